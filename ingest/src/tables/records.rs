//! A table of any format as headings and rows of text. Finds the format, and the header among the first rows.

use std::collections::VecDeque;
use std::io::BufReader;

use index_core::maps::MapKind;

use super::bed;
use super::cells::looks_scalar;
use super::columns::{Wanted, same_heading};
use super::delimited::{Delimited, guess_delimiter};
use super::json::JsonRows;
use super::options::{Format, TableOptions};
use super::record::{MOST_CELLS, Record};
use super::text::{self, Doubt, at_line};
use crate::error::Fault;
use crate::source::stream::{Peeked, Stream};

/// How many rows are read before the columns are chosen.
const FIRST_ROWS: usize = 64;
/// Fewer rows are read ahead if they take this much memory.
pub(super) const FIRST_BYTES: usize = 16 << 20;

enum Rows {
    Delimited(Delimited<BufReader<Peeked>>),
    Json(JsonRows<BufReader<Peeked>>),
}

pub(super) struct Records {
    pub(super) format: Format,
    /// The headings, if there are any. Those of JSON objects grow as rows are read.
    pub(super) names: Vec<String>,
    /// The most cells in any of the first rows.
    pub(super) width: usize,
    /// The code page that was guessed from little text, once that text has been read.
    pub(super) doubtful_encoding: Doubt,
    /// The first line that was passed over as a title, though it is as wide as a row.
    pub(super) doubtful_title: Option<u64>,
    rows: Rows,
    /// Rows that were read ahead, and the fault that followed them.
    ahead: VecDeque<Record>,
    fault: Option<Fault>,
}

impl Records {
    /// `kind` and the columns that it wants help to find the format and the header.
    pub(super) fn open(
        raw: Stream,
        options: &TableOptions,
        kind: Option<MapKind>,
        wanted: &[Wanted],
    ) -> Result<Self, Fault> {
        let doubtful_encoding = Doubt::default();
        let text = text::open(raw, options, &doubtful_encoding)?;
        let sample = String::from_utf8_lossy(text.head()).into_owned();
        if sample.trim().is_empty() && sample.len() < 1024 && text.fault().is_none() {
            return Err(Fault::empty("it is empty"));
        }
        let format = options
            .format
            .unwrap_or_else(|| guess_format(&sample, kind));
        let text = BufReader::with_capacity(64 << 10, text);
        let rows = match format {
            Format::Json => Rows::Json(JsonRows::new(text)),
            Format::Bed => Rows::Delimited(Delimited::bed(text)),
            Format::Csv => {
                let guess = || guess_delimiter(&sample);
                Rows::Delimited(Delimited::csv(
                    text,
                    options.delimiter.unwrap_or_else(guess),
                ))
            }
        };
        let mut records = Self {
            format,
            names: Vec::new(),
            width: 0,
            doubtful_encoding,
            doubtful_title: None,
            rows,
            ahead: VecDeque::new(),
            fault: None,
        };
        let mut record = Record::default();
        while records.ahead.len() < FIRST_ROWS
            && records.ahead.iter().map(Record::bytes).sum::<usize>() < FIRST_BYTES
        {
            match records.read_on(&mut record) {
                Ok(true) => records.ahead.push_back(record.clone()),
                Ok(false) => break,
                Err(fault) if records.ahead.is_empty() => return Err(fault),
                Err(fault) => {
                    records.fault = Some(fault);
                    break;
                }
            }
        }
        if records.names.is_empty() && records.ahead.front().is_none_or(|row| row.flaw.is_none()) {
            records.take_header(wanted);
        }
        let widths = records.ahead.iter().map(Record::len);
        records.width = widths.fold(records.names.len(), usize::max);
        if format == Format::Bed && records.names.is_empty() {
            records.names = bed::COLUMNS
                .iter()
                .take(records.width.max(3))
                .map(|&name| name.into())
                .collect();
        }
        Ok(records)
    }

    /// The column of a part. With `all_seen` false, members of JSON objects may yet turn up.
    pub(super) fn column(&self, wanted: &Wanted, all_seen: bool) -> Result<Option<usize>, Fault> {
        let growing = !all_seen && self.format == Format::Json;
        wanted.find(&self.names, self.width, growing)
    }

    pub(super) fn delimiter(&self) -> Option<u8> {
        match &self.rows {
            Rows::Delimited(rows) => Some(rows.delimiter),
            Rows::Json(_) => None,
        }
    }

    /// The header is the row that has the wanted headings, or else the one above the first row of data.
    /// What lies above it is a title. Without a header nothing is passed over but comments.
    fn take_header(&mut self, wanted: &[Wanted]) {
        let named: Vec<_> = wanted
            .iter()
            .filter(|wanted| wanted.is_needed_by_name())
            .collect();
        let has = |row: &Record, wanted: &Wanted| {
            row.cells()
                .any(|cell| wanted.headings().any(|name| same_heading(cell, name)))
        };
        let by_name = self
            .ahead
            .iter()
            .position(|row| !named.is_empty() && named.iter().all(|wanted| has(row, wanted)));
        let mut filled: Vec<_> = self.ahead.iter().map(Record::filled).collect();
        filled.sort_unstable();
        let usual = filled.get(filled.len() / 2).copied().unwrap_or_default();
        let is_comment = |row: &Record| row.cell(0).starts_with('#') && row.filled() != usual;
        let is_wide = |row: &Record| row.filled() * 2 > usual && !is_comment(row);
        let is_data =
            |row: &Record| row.cells().any(looks_scalar) || (is_wide(row) && is_placeholder(row));
        let above_data = || {
            let first = self
                .ahead
                .iter()
                .position(|row| is_wide(row) && is_data(row));
            self.ahead
                .range(..first.unwrap_or(self.ahead.len().min(1)))
                .rposition(|row| is_wide(row) && !is_data(row))
        };
        match by_name.or_else(above_data) {
            Some(header) => {
                let is_doubtful =
                    |row: &&Record| is_wide(row) && (by_name.is_none() || is_data(row));
                self.doubtful_title = self
                    .ahead
                    .range(..header)
                    .find(is_doubtful)
                    .map(|row| row.line);
                let header = self.ahead.drain(..=header).next_back().unwrap_or_default();
                self.names = header.cells().map(str::to_owned).collect();
            }
            None => {
                let is_title = |row: &&Record| is_comment(row) || !is_data(row);
                let titles = self.ahead.iter().take_while(is_title).count();
                self.ahead
                    .drain(..if titles < self.ahead.len() { titles } else { 0 });
            }
        }
    }

    fn read_on(&mut self, record: &mut Record) -> Result<bool, Fault> {
        let found = match &mut self.rows {
            Rows::Delimited(rows) => rows.read(record)?,
            Rows::Json(rows) => rows.read(record, &mut self.names)?,
        };
        if record.is_too_wide() {
            let line = record.line;
            return Err(Fault::too_large(format!(
                "line {line}: the row has more than {MOST_CELLS} cells"
            )));
        }
        Ok(found)
    }

    /// The cells of a column in the rows that were read ahead.
    pub(super) fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.ahead.iter().map(move |row| row.cell(column))
    }

    /// The first flaw among those rows.
    pub(super) fn first_flaw(&self) -> Option<&Fault> {
        self.ahead.iter().find_map(|row| row.flaw.as_ref())
    }

    /// Reads the next row of data, and says whether there was one.
    pub(super) fn read(&mut self, record: &mut Record) -> Result<bool, Fault> {
        let found = match self.ahead.pop_front() {
            Some(next) => {
                *record = next;
                true
            }
            None => self
                .fault
                .take()
                .map_or_else(|| self.read_on(record), Err)?,
        };
        let headings = self.names.len();
        if found && self.format == Format::Csv && headings > 0 && record.is_filled_beyond(headings)
        {
            let problem = format!(
                "column {} lies beyond the {headings} of the header; put quotes round a cell that holds the delimiter",
                record.len()
            );
            record.flaw = Some(at_line(record.line, problem));
        }
        Ok(found)
    }
}

fn guess_format(sample: &str, kind: Option<MapKind>) -> Format {
    let mut marks = sample.chars().filter(|mark| !mark.is_whitespace());
    if let (Some('{' | '['), None | Some('{' | '}' | '[' | ']' | '"' | '-' | '0'..='9')) =
        (marks.next(), marks.next())
    {
        return Format::Json;
    }
    // JSON below a stray line is refused as JSON, which names that line.
    if sample.lines().take(3).any(|line| line.starts_with("{\"")) {
        return Format::Json;
    }
    match bed::recognise(sample, kind.map(|kind| kind == MapKind::Interval)) {
        true => Format::Bed,
        false => Format::Csv,
    }
}

/// Whether a row holds only what stands in for missing values, as no header does.
fn is_placeholder(row: &Record) -> bool {
    const MISSING: &str =
        "n/a na n.a. #n/a nan null none nil missing unknown tbd error #value! #ref! #div/0! \\n";
    let is_missing = |cell: &str| {
        !cell.contains(char::is_alphanumeric)
            || MISSING
                .split(' ')
                .any(|word| word.eq_ignore_ascii_case(cell))
    };
    // A line of dashes is the rule under a title.
    row.cells().all(is_missing)
        && !row
            .cells()
            .any(|cell| cell.starts_with("---") || cell.starts_with("==="))
}
