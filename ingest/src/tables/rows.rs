//! From records to a batch of rows. A row that can be read in two ways waits until the table has ended.

use index_core::maps::{Batch, MapKind, Scalar, Shape};

use super::cells::{Habits, looks_scalar};
use super::columns::{Wanted, heading};
use super::doubts::{Doubts, is_date_heading, is_serial_date};
use super::options::TableOptions;
use super::record::Record;
use super::records::Records;
use super::waiting::{Picked, Waiting};
use crate::error::{Fault, escape_controls, quote};
use crate::source::stream::Stream;

struct Loader<'a> {
    options: &'a TableOptions,
    records: Records,
    wanted: Vec<Wanted>,
    /// The column of each wanted part.
    columns: Vec<Option<usize>>,
    declared: Shape,
    habits: [Habits; 3],
    doubts: Doubts,
    first_skipped: Option<Fault>,
    batch: Batch,
}

pub(super) fn read(raw: Stream, shape: Shape, options: &TableOptions) -> Result<Batch, Fault> {
    let wanted = Wanted::all(shape.kind(), options)?;
    let mut loader = Loader {
        options,
        records: Records::open(raw, options, Some(shape.kind()), &wanted)?,
        wanted,
        columns: Vec::new(),
        declared: shape,
        habits: [Habits::given(options); 3],
        doubts: Doubts::new(options.dates.is_some()),
        first_skipped: None,
        batch: Batch::new(shape),
    };
    // A malformed row may be why a column is missing.
    loader
        .find_columns(false)
        .map_err(|fault| loader.records.first_flaw().cloned().unwrap_or(fault))?;
    loader.check_groups();
    loader.check_serial_dates();
    let waiting = loader.read_rows()?;
    loader.find_columns(true)?;
    let table = loader
        .habits
        .into_iter()
        .fold(Habits::default(), Habits::or);
    loader.habits = loader.habits.map(|column| column.or(table));
    waiting.drain(|row| loader.push(row, true).map(drop))?;
    loader.finish()
}

impl Loader<'_> {
    fn find_columns(&mut self, all_seen: bool) -> Result<(), Fault> {
        let columns = self
            .wanted
            .iter()
            .map(|wanted| self.records.column(wanted, all_seen));
        self.columns = columns.collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Warns of a column that seems to hold the groups of intervals, and is not taken for them.
    fn check_groups(&mut self) {
        let (records, columns) = (&self.records, &self.columns);
        if self.declared.kind() != MapKind::Interval || columns[2].is_some() {
            return;
        }
        let is_chromosome = |cell: &str| {
            cell.get(..3)
                .is_some_and(|start| start.eq_ignore_ascii_case("chr"))
        };
        let holds = |column, fits: &dyn Fn(&str) -> bool| {
            records.first_cells(column).next().is_some() && records.first_cells(column).all(fits)
        };
        let mut unused = (0..records.width).filter(|&column| !columns.contains(&Some(column)));
        if records.names.is_empty() && !self.wanted[0].is_named() && holds(2, &looks_scalar) {
            self.batch.warnings.push(
                "the table has no header, so columns 1 and 2 were taken as start and end; \
                 if column 1 is the group, give --group 1 --start 2 --end 3"
                    .into(),
            );
        } else if let Some(column) = unused.find(|&column| holds(column, &is_chromosome)) {
            self.batch.warnings.push(format!(
                "the column {} seems to hold chromosomes, but no column is named group; name it with --group",
                quote(&heading(&records.names, column))
            ));
        }
    }

    /// Warns of dates that a spreadsheet saved as its own count of days, which are read as numbers.
    fn check_serial_dates(&mut self) {
        let parts = self.declared.kind().parts().len();
        for &column in self.columns[..parts].iter().flatten() {
            let name = heading(&self.records.names, column);
            let mut cells = self.records.first_cells(column).peekable();
            if is_date_heading(&name) && cells.peek().is_some() && cells.all(is_serial_date) {
                self.batch.warnings.push(format!(
                    "the column {} seems to hold a spreadsheet's day numbers, which were read as plain numbers; \
                     format it as dates and save it again",
                    quote(&name)
                ));
            }
        }
    }

    /// Adds the rows that have one reading, and gives the others.
    fn read_rows(&mut self) -> Result<Waiting, Fault> {
        let mut record = Record::default();
        let mut waiting = Waiting::default();
        let mut names = self.records.names.len();
        while self.records.read(&mut record)? {
            if let Some(flaw) = record.flaw.take() {
                self.skip(flaw)?;
                continue;
            }
            if std::mem::replace(&mut names, self.records.names.len()) != names {
                self.find_columns(false)?;
            }
            let mut row = Picked {
                line: record.line,
                ..Picked::default()
            };
            for (cell, column) in row.cells.iter_mut().zip(&self.columns) {
                *cell = column.map_or(("", false), |column| {
                    (record.cell(column), record.is_literal(column))
                });
            }
            let skipped = self.batch.skipped;
            if !self.push(&row, false)? {
                waiting.push(&row);
            }
            if self.batch.skipped == skipped {
                self.doubts.check_row(&record);
            }
            let most = self.options.max_rows.unwrap_or(usize::MAX);
            if self.batch.len() + waiting.len > most {
                return Err(Fault::too_large(format!(
                    "it has more than {most} rows; load it in parts"
                )));
            }
        }
        Ok(waiting)
    }

    /// Leaves out a bad row, if the options allow that.
    fn skip(&mut self, mut fault: Fault) -> Result<(), Fault> {
        if !self.options.skip_bad_rows {
            fault.message += "; --skip-bad-rows leaves out such rows";
            return Err(fault);
        }
        self.batch.skipped += 1;
        self.first_skipped.get_or_insert(fault);
        Ok(())
    }

    fn fault(&self, row: &Picked<'_>, part: usize, problem: &str) -> Fault {
        let column = self.columns[part].map_or(self.wanted[part].part.into(), |column| {
            heading(&self.records.names, column)
        });
        Fault::malformed(format!(
            "line {}, column {}: {problem}",
            row.line,
            quote(&column)
        ))
    }

    /// Adds or skips a row, and says so, unless it can be read in two ways and this is not the `last_chance`.
    fn push(&mut self, row: &Picked<'_>, last_chance: bool) -> Result<bool, Fault> {
        let kind = self.declared.kind();
        let parts = kind.parts().len();
        let (mut scalars, mut decided) = ([Scalar::Integer(1); 3], true);
        for (part, &(text, literal)) in row.cells[..parts].iter().enumerate() {
            let declared = self.declared.type_of(part);
            let read = match self.columns[part] {
                None if kind.summed_part() == Some(part) => continue,
                None => Err("the cell is missing".into()),
                Some(_) => self.habits[part].read(text, literal, declared),
            };
            match read {
                Ok(Some(scalar)) => scalars[part] = scalar,
                // A cell in doubt is no bad row: skipping it would drop rows that an option can save.
                Ok(None) if last_chance => scalars[part] = self.read_by_custom(row, part)?,
                Ok(None) => decided = false,
                Err(problem) => return self.skip(self.fault(row, part, &problem)).map(|()| true),
            }
        }
        if !decided {
            return Ok(false);
        }
        let group = if kind == MapKind::Interval {
            row.cells[parts].0
        } else {
            ""
        };
        let label = row.cells[self.columns.len() - 1].0;
        match self.batch.push(&scalars[..parts], group, label) {
            Ok(()) => (0..parts).for_each(|part| {
                self.doubts
                    .check_cell(row.line, part, row.cells[part].0, scalars[part])
            }),
            Err(cell) => self.skip(self.fault(row, cell.part, &cell.problem))?,
        }
        Ok(true)
    }

    fn read_by_custom(&mut self, row: &Picked<'_>, part: usize) -> Result<Scalar, Fault> {
        let (text, delimiter) = (row.cells[part].0, self.records.delimiter());
        let read = self.habits[part].read_by_custom(text, self.declared.type_of(part), delimiter);
        let scalar = read.map_err(|problem| self.fault(row, part, &problem))?;
        // Between commas, a bare `1.234` is what every program writes.
        let is_usual = delimiter == Some(b',') && text.parse::<f64>().is_ok();
        if !is_usual && !matches!(scalar, Scalar::Time(_)) {
            self.doubts.guessed_mark(row.line, text, scalar);
        }
        Ok(scalar)
    }

    fn finish(self) -> Result<Batch, Fault> {
        let (records, wanted, columns) = (self.records, self.wanted, self.columns);
        let mut batch = self.batch;
        if let Some(mut first) = self.first_skipped {
            if batch.is_empty() {
                first.message += "; no row of the table can be read";
                return Err(first);
            }
            let (count, first) = (batch.skipped, escape_controls(&first.message));
            let rows = if count == 1 { "row" } else { "rows" };
            batch.warnings.push(format!(
                "left out {count} bad {rows}; the first is at {first}"
            ));
        }
        batch.warnings.extend(records.doubtful_title.map(|line| {
            format!("line {line} was passed over as a title, since a later line looks like the header; name the columns by their headings to be sure")
        }));
        batch.warnings.extend(records.doubtful_encoding.get().map(|encoding| {
            format!("the text is not UTF-8, and was read as {}; if the labels look wrong, give --encoding", encoding.name())
        }));
        batch.warnings.extend(self.doubts.into_warnings());
        if !records.names.is_empty() {
            let summed = self.declared.kind().summed_part();
            if let Some(summed) = summed.filter(|&part| columns[part].is_none()) {
                let part = wanted[summed].part;
                batch.warnings.push(format!(
                    "no column is named {part}, so each row counts as 1; name one with --{part}"
                ));
            }
            let headings = wanted.iter().zip(columns);
            batch.columns = headings
                .filter_map(|(wanted, column)| {
                    Some((wanted.part.into(), heading(&records.names, column?)))
                })
                .collect();
        }
        Ok(batch)
    }
}
