//! CSV and TSV with a header, as spreadsheets save them and as DPR's passages come.
//! The tables' reader splits the rows, and each is then read as the JSON record with those keys.

use std::collections::HashSet;
use std::io::BufReader;

use crate::error::{Fault, InputErrorKind, Place, quote_all};
use crate::formats::format::{Chunk, Flow, Format, Parsed};
use crate::formats::json::{self, Pages};
use crate::formats::sniff;
use crate::options::ReadOptions;
use crate::source::stream::Peeked;
use crate::tables::delimited::{Delimited, guess_delimiter, sample_rows};
use crate::tables::record::{MOST_CELLS, Record};
use crate::tables::text::{self, Doubt};

/// How many rows of a title or of comments may stand above the header.
const TITLE_ROWS: usize = 32;

pub(super) struct Reader {
    rows: Delimited<BufReader<Peeked>>,
    /// Where the text that `rows` reads starts.
    start: Place,
    header: Header,
    row: Record,
    ready: Vec<(Place, Record)>,
    doubtful_encoding: Doubt,
    /// The line of the first row that is narrower than the header, and how many are.
    narrow: Option<(u64, u64)>,
    /// The line of the first row with a quoted cell that seems to hold other rows.
    swallowing: Option<u64>,
}

struct Header {
    delimiter: u8,
    row: Record,
    /// A name for each column, no two alike.
    names: Vec<String>,
}

/// Whether the text begins as a table of documents does; if not, the fault says what it is.
pub(super) fn check_sample(sample: &[u8], options: &ReadOptions) -> Result<(), Fault> {
    Header::find(sample, options).map(drop)
}

impl Header {
    /// The first row that names a column of ids and one of text, by any of the delimiters.
    fn find(sample: &[u8], options: &ReadOptions) -> Result<Self, Fault> {
        if sniff::is_binary(sample) {
            return Err(sniff::refusal(sample));
        }
        let text = String::from_utf8_lossy(sample);
        let first_rows = |delimiter| Vec::from_iter(sample_rows(&text, delimiter).take(TITLE_ROWS));
        let likeliest = guess_delimiter(&text);
        for delimiter in [likeliest, b'\t', b',', b';', b'|'] {
            for row in first_rows(delimiter) {
                let names = column_names(&row);
                if json::missing_column(&names, options).is_none() {
                    return Ok(Self {
                        delimiter,
                        row,
                        names,
                    });
                }
            }
        }
        let rows = first_rows(likeliest);
        let mut pairs = rows.windows(2);
        let header = pairs.find(|pair| pair[0].filled() > 1 && pair[0].len() == pair[1].len());
        let header = header.map(|pair| &pair[0]);
        let missing = header.and_then(|row| json::missing_column(&column_names(row), options));
        // XML, SQL, or JSON below a stray line.
        let is_other_format =
            text.trim_start().starts_with(['<', '-', '/']) || text.contains("\n{\"");
        Err(match header.zip(missing).filter(|_| !is_other_format) {
            Some((row, (column, advice))) => {
                let message = format!(
                    "the table has no column {column}; its header, on line {}, has {}",
                    row.line,
                    quote_all(row.cells())
                );
                Fault::new(InputErrorKind::NotADump, message).advise(advice)
            }
            None => sniff::refusal(sample),
        })
    }
}

fn column_names(header: &Record) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |(number, heading): (usize, &str)| match heading {
        "" => format!("column {number}"),
        _ if taken.insert(heading.to_lowercase()) => heading.to_owned(),
        _ => format!("{heading} (column {number})"),
    };
    (1..).zip(header.cells()).map(name).collect()
}

impl Reader {
    pub(super) fn open(text: Peeked, start: Place, options: &ReadOptions) -> Result<Self, Fault> {
        // Text that is cut or damaged may look like anything.
        let cause = |text: &Peeked, refusal| {
            text.fault()
                .map_or(refusal, |fault| fault.clone().at(start.after(text.head())))
        };
        if sniff::is_binary(text.head()) {
            return Err(cause(&text, sniff::refusal(text.head())));
        }
        let doubtful_encoding = Doubt::default();
        let text = text::with_code_page(Box::new(text), &doubtful_encoding);
        let text = Peeked::new(text, sniff::SAMPLE_BYTES);
        let header = Header::find(text.head(), options).map_err(|refusal| cause(&text, refusal))?;
        let rows = Delimited::csv(BufReader::with_capacity(64 << 10, text), header.delimiter);
        Ok(Self {
            rows,
            start,
            header,
            row: Record::default(),
            ready: Vec::new(),
            doubtful_encoding,
            narrow: None,
            swallowing: None,
        })
    }

    fn place(&self) -> Place {
        Place {
            line: self.start.line + self.row.line - 1,
            byte: self.start.byte + self.rows.row_start,
        }
    }

    /// Reads a row, and says whether there was one.
    fn read_row(&mut self) -> Result<bool, Fault> {
        let found = self.rows.read(&mut self.row);
        if !found.map_err(|fault| self.explain(fault))? {
            return Ok(false);
        }
        let (row, header) = (&self.row, &self.header.row);
        // Files that were joined repeat their header.
        if row.line <= header.line || row.cells().eq(header.cells()) {
            return Ok(true);
        }
        if row.is_too_wide() {
            return Err(Fault::too_large(format!(
                "the row has more than {MOST_CELLS} cells"
            )));
        }
        if row.is_filled_beyond(header.len()) {
            return Err(Fault::malformed(format!(
                "the row has {} cells, and the header {}; put quotes round a cell that holds the delimiter",
                row.len(),
                header.len()
            )));
        }
        if header.is_filled_beyond(row.len()) {
            if self.rows.is_exhausted() {
                return Err(Fault::truncated("it ends within a row"));
            }
            let line = self.place().line;
            self.narrow.get_or_insert((line, 0)).1 += 1;
        }
        // Prose has commas on every line, but hardly a row's worth of tabs.
        let is_row = |line: &str| line.matches('\t').count() + 1 == header.len();
        if self.header.delimiter == b'\t'
            && row.cells().any(|cell| cell.lines().skip(1).any(is_row))
        {
            self.swallowing.get_or_insert(self.place().line);
        }
        self.ready.push((self.place(), self.row.clone()));
        Ok(true)
    }

    /// Puts a fault of the tables' reader in the terms of an input.
    fn explain(&self, mut fault: Fault) -> Fault {
        let line = format!("line {}: ", self.row.line);
        if let Some(problem) = fault.message.strip_prefix(&line) {
            fault.message = problem.to_owned();
        }
        match fault.kind {
            _ if fault.advice.is_some() => fault.advise("save it as UTF-8"),
            InputErrorKind::Malformed if self.rows.is_exhausted() => {
                Fault::truncated(fault.message)
            }
            _ => fault,
        }
    }
}

impl Format for Reader {
    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        // Each record repeats the names, so they count towards its size.
        let names: usize = self.header.names.iter().map(String::len).sum();
        let mut read = 0;
        while read < bytes {
            if !self.read_row().map_err(|fault| fault.at(self.place()))? {
                return Ok(Flow::End);
            }
            read += self.row.bytes() + names;
        }
        Ok(Flow::More)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        let (rows, names) = (std::mem::take(&mut self.ready), self.header.names.clone());
        (!rows.is_empty()).then(|| Chunk::new(move |options| parse(&rows, &names, options)))
    }

    fn warnings(&self) -> Vec<String> {
        let narrow = self.narrow.map(|(line, count)| {
            format!("{count} of its rows have fewer cells than the header, the first on line {line}; the missing cells were taken as empty")
        });
        let guessed = self.doubtful_encoding.get().copied();
        let swallowing = self.swallowing.map(|line| {
            format!("a quote opens a cell on line {line}, and the rows up to the next quote became part of it; if the quote belongs to the text, put the cell in quotes and double it")
        });
        let all = [narrow, swallowing, guessed.map(sniff::guessed_encoding)];
        all.into_iter().flatten().collect()
    }
}

fn parse(
    rows: &[(Place, Record)],
    names: &[String],
    options: &ReadOptions,
) -> Result<Parsed, Fault> {
    let mut pages = Pages::new(options);
    let outcome = rows.iter().try_for_each(|(place, row)| {
        let cells = names.iter().zip((0..).map(|column| row.cell(column)));
        pages.add_row(cells).map_err(|fault| fault.at(*place))
    });
    let mut parsed = pages.finish(outcome)?;
    for page in &mut parsed.pages {
        // An empty cell is how a table says that there is no value.
        page.fields.retain(|_, value| value != "");
    }
    Ok(parsed)
}
