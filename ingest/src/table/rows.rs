//! From records to a batch of rows. A row that can be read in two ways waits until the table has ended.

use index_core::maps::{Batch, MapKind, Scalar, Shape};

use super::TableOptions;
use super::cells::Habits;
use super::columns::{Wanted, heading};
use super::records::{Record, Records};
use crate::error::{Fault, quote};
use crate::stream::Stream;

struct Loader {
    records: Records,
    wanted: Vec<Wanted>,
    /// The column of each wanted part.
    columns: Vec<Option<usize>>,
    declared: Shape,
    habits: [Habits; 3],
    batch: Batch,
}

pub(super) fn read(raw: Stream, shape: Shape, options: &TableOptions) -> Result<Batch, Fault> {
    let wanted = Wanted::all(shape.kind(), options)?;
    let mut loader = Loader {
        records: Records::open(raw, options, Some(shape.kind()), &wanted)?,
        wanted,
        columns: Vec::new(),
        declared: shape,
        habits: [Habits::given(options); 3],
        batch: Batch::new(shape),
    };
    loader.find_columns(false)?;
    let (mut record, mut waiting, mut names) =
        (Record::default(), Vec::new(), loader.records.names.len());
    while loader.records.read(&mut record)? {
        if std::mem::replace(&mut names, loader.records.names.len()) != names {
            loader.find_columns(false)?;
        }
        if !loader.push(&record, false)? {
            waiting.push(record.clone());
        }
        if let Some(most) = options
            .max_rows
            .filter(|&most| loader.batch.len() + waiting.len() > most)
        {
            return Err(Fault::too_large(format!(
                "it has more than {most} rows; load it in parts"
            )));
        }
    }
    loader.find_columns(true)?;
    let table = loader
        .habits
        .into_iter()
        .fold(Habits::default(), Habits::or);
    loader.habits = loader.habits.map(|column| column.or(table));
    for record in waiting {
        loader.push(&record, true)?;
    }
    let Loader {
        records,
        wanted,
        columns,
        mut batch,
        ..
    } = loader;
    let headings = wanted
        .iter()
        .zip(columns)
        .filter(|_| !records.names.is_empty());
    batch.columns = headings
        .filter_map(|(wanted, column)| Some((wanted.part.into(), heading(&records.names, column?))))
        .collect();
    Ok(batch)
}

impl Loader {
    fn find_columns(&mut self, all_seen: bool) -> Result<(), Fault> {
        let columns = self
            .wanted
            .iter()
            .map(|wanted| wanted.find(&self.records, all_seen));
        self.columns = columns.collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Adds a row, unless it can be read in two ways and this is not the `last_chance`.
    fn push(&mut self, record: &Record, last_chance: bool) -> Result<bool, Fault> {
        let refuse = |part: usize, problem: String| {
            let column = self.columns[part].map_or(self.wanted[part].part.into(), |column| {
                heading(&self.records.names, column)
            });
            Fault::malformed(format!(
                "line {}, column {}: {problem}",
                record.line,
                quote(&column)
            ))
        };
        let kind = self.declared.kind();
        let parts = kind.parts().len();
        let (mut scalars, mut decided) = ([Scalar::Integer(1); 3], true);
        for (part, &column) in self.columns[..parts].iter().enumerate() {
            let Some(column) = column else {
                if kind.summed_part() == Some(part) {
                    continue;
                }
                return Err(refuse(part, "the cell is missing".into()));
            };
            let (text, habits) = (record.cell(column), &mut self.habits[part]);
            let scalar =
                match habits.read(text, record.is_literal(column), self.declared.type_of(part)) {
                    Ok(None) if last_chance => habits
                        .read_by_custom(text, self.records.delimiter())
                        .map(Some),
                    read => read,
                };
            match scalar.map_err(|problem| refuse(part, problem))? {
                Some(scalar) => scalars[part] = scalar,
                None => decided = false,
            }
        }
        if decided {
            let text =
                |position: usize| self.columns[position].map_or("", |column| record.cell(column));
            let group = if kind == MapKind::Interval {
                text(parts)
            } else {
                ""
            };
            let pushed = self
                .batch
                .push(&scalars[..parts], group, text(self.columns.len() - 1));
            pushed.map_err(|cell| refuse(cell.part, cell.problem))?;
        }
        Ok(decided)
    }
}
