//! Rows of cells between delimiters, and the guessing of the delimiter.
//! The `csv` crate would take an unclosed quote, and with it every later row, for one cell.

use std::io::BufRead;

use super::bed;
use super::record::Record;
use super::text::{LONGEST_ROW, Lines, at_line};
use crate::error::Fault;

pub(crate) struct Delimited<R> {
    lines: Lines<R>,
    /// A space stands for any run of white space.
    pub(super) delimiter: u8,
    bed: bool,
    row: String,
    /// The byte at which the last row began.
    pub(crate) row_start: u64,
}

impl<R: BufRead> Delimited<R> {
    pub(crate) fn csv(text: R, delimiter: u8) -> Self {
        Self {
            lines: Lines::new(text),
            delimiter,
            bed: false,
            row: String::new(),
            row_start: 0,
        }
    }

    pub(super) fn bed(text: R) -> Self {
        Self {
            bed: true,
            ..Self::csv(text, b'\t')
        }
    }

    /// Whether the text ended within the last row, before any line end.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.lines.is_exhausted
    }

    /// Reads the next row that is not empty, and says whether there was one.
    pub(crate) fn read(&mut self, record: &mut Record) -> Result<bool, Fault> {
        loop {
            record.clear(self.lines.number + 1);
            self.row_start = self.lines.position()?;
            let Some(line) = self.lines.next()? else {
                return Ok(false);
            };
            if self.bed && bed::is_header(line) {
                continue;
            }
            let delimiter = self.delimiter;
            if self.bed {
                bed::split(line, record);
            } else if line.contains('"') {
                line.clone_into(&mut self.row);
                self.split_quoted(record)?;
            } else if delimiter == b' ' {
                line.split_whitespace().for_each(|cell| record.push(cell));
            } else {
                line.split(char::from(delimiter))
                    .for_each(|cell| record.push(cell));
            }
            if record.filled() > 0 || record.is_too_wide() {
                return Ok(true);
            }
        }
    }

    fn split_quoted(&mut self, record: &mut Record) -> Result<(), Fault> {
        let delimiter = char::from(self.delimiter);
        let mut start = 0;
        loop {
            start = self.row.len() - self.row[start..].trim_start_matches(' ').len();
            let cell_end = |row: &str, from: usize| {
                row[from..]
                    .find(delimiter)
                    .map_or(row.len(), |end| from + end)
            };
            let mut end = cell_end(&self.row, start);
            if self.row[start..].starts_with('"') {
                let close = self.closing_quote(start, record.line)?;
                end = cell_end(&self.row, close);
                if self.row[close + 1..end].trim().is_empty() {
                    record.push(&self.row[start + 1..close].replace("\"\"", "\""));
                } else if self.row[start..end].contains('\n') {
                    return Err(unclosed(record.line));
                } else {
                    // Text that only begins with a quotation.
                    record.push(&self.row[start..end]);
                }
            } else {
                record.push(&self.row[start..end]);
            }
            if end == self.row.len() {
                return Ok(());
            }
            start = end + 1;
        }
    }

    /// Finds the quote that closes the one at `open`, taking in more lines if need be.
    fn closing_quote(&mut self, open: usize, line: u64) -> Result<usize, Fault> {
        let mut from = open + 1;
        loop {
            match self.row[from..].find('"').map(|quote| from + quote) {
                Some(quote) if self.row[quote + 1..].starts_with('"') => from = quote + 2,
                Some(quote) => return Ok(quote),
                None => {
                    from = self.row.len();
                    let more = self.lines.next()?.filter(|_| from < LONGEST_ROW);
                    self.row.extend(["\n", more.ok_or_else(|| unclosed(line))?]);
                }
            }
        }
    }
}

fn unclosed(line: u64) -> Fault {
    at_line(line, "a quote is opened and never closed")
}

/// The rows of a table's start, up to the first that cannot be read.
pub(crate) fn sample_rows(sample: &str, delimiter: u8) -> impl Iterator<Item = Record> {
    let mut rows = Delimited::csv(sample.as_bytes(), delimiter);
    let mut row = Record::default();
    std::iter::from_fn(move || rows.read(&mut row).ok()?.then(|| row.clone()))
}

/// The delimiter that gives the most rows of one width. The comma loses ties, since it is also a decimal mark.
pub(crate) fn guess_delimiter(sample: &str) -> u8 {
    if let [b's' | b'S', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] = sample.as_bytes() {
        return *delimiter;
    }
    let lines = sample.split_inclusive(['\n', '\r']);
    let comments: usize = lines
        .take_while(|line| line.starts_with('#'))
        .map(str::len)
        .sum();
    let sample = &sample[if comments < sample.len() { comments } else { 0 }..];
    let widths = |delimiter| {
        let rows = sample_rows(sample, delimiter).take(200);
        Vec::from_iter(rows.map(|row| row.len()))
    };
    let agreeing = |delimiter: &u8| {
        let widths = widths(*delimiter);
        let alike = |&width: &usize| widths.iter().filter(|&&other| other == width).count();
        widths
            .iter()
            .filter(|&&width| width > 1)
            .map(alike)
            .max()
            .unwrap_or(0)
    };
    let best = b",|;\t"
        .iter()
        .copied()
        .max_by_key(agreeing)
        .filter(|best| agreeing(best) > 0);
    // Dates and times have spaces within them, so only plain numbers are taken to lie between spaces.
    let last = sample
        .lines()
        .take(20)
        .filter(|line| !line.trim().is_empty())
        .last()
        .unwrap_or_default();
    let is_number = |word: &&str| word.parse::<f64>().is_ok();
    let spaced = last.split_whitespace().filter(is_number).count() > 1
        && agreeing(&b' ') == widths(b' ').len();
    best.unwrap_or(if spaced { b' ' } else { b'\t' })
}
