//! JSON Lines and JSON arrays, of plain records or of those that wikis publish.
//! One thread at a time finds where records end; any thread parses them.

mod enterprise;
mod fields;
mod optional_keys;
mod record;
mod research;

use std::io::{Cursor, Read};
use std::ops::Range;

use index_core::Site;
use serde::de::IgnoredAny;
use serde::{Serialize, Serializer};

use self::fields::{Fields, Key, Names};
use self::optional_keys::OptionalKey;
use crate::error::{Fault, InputErrorKind, Place, page_label, quote};
use crate::formats::format::{Chunk, Flow, Format, Parsed};
use crate::limits;
use crate::options::ReadOptions;
use crate::source::encoding::check_utf8;
use crate::source::json::{Obstacle, Scanner, first_too_deep, too_deep};
use crate::source::stream::Stream;

/// How far an action line may be, when looking at it only to keep it with its record.
const ACTION_BYTES: usize = 8 << 10;
/// How many records are searched for the keys that the user named.
const KEY_SAMPLE: usize = 1000;

pub(crate) struct Reader {
    stream: Stream,
    /// Read, and not yet in a chunk. It starts at `place`.
    buffer: Vec<u8>,
    place: Place,
    scanner: Scanner,
    /// Set once the stream has ended or failed.
    end: Option<Result<(), Fault>>,
    /// The named keys that no record has had so far, and how many records have been searched.
    unseen: Vec<OptionalKey>,
    searched: usize,
}

/// Whole records.
struct Records {
    bytes: Vec<u8>,
    place: Place,
    records: Vec<Range<usize>>,
}

impl Reader {
    pub(crate) fn new(stream: Stream, start: Place, options: &ReadOptions) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            place: start,
            scanner: Scanner::default(),
            end: None,
            unseen: OptionalKey::all(options),
            searched: 0,
        }
    }

    fn read(&mut self, bytes: usize) -> Option<Result<(), Fault>> {
        self.buffer.reserve(bytes);
        let mut more = self.stream.by_ref().take(bytes as u64);
        let read = more.read_to_end(&mut self.buffer);
        let ended = !matches!(read, Ok(length) if length == bytes);
        if let Err((at, obstacle)) = self.scanner.scan(&self.buffer, ended, limits::PAGE_BYTES) {
            let fault = match obstacle {
                Obstacle::TooDeep => too_deep(),
                Obstacle::TooLong => limits::page_too_large("a record"),
                Obstacle::NotARecord => not_a_record(&self.buffer[at..]),
            };
            return Some(Err(fault.at(self.place.after(&self.buffer[..at]))));
        }
        let end = match read {
            _ if !ended => return None,
            Err(error) => Err(error.into()),
            Ok(_) if self.complete_records() < self.scanner.records.len() => {
                Err(Fault::truncated("an action line has no record after it"))
            }
            Ok(_) => self.scanner.check_closed(),
        };
        Some(end.map_err(|fault: Fault| fault.at(self.place.after(&self.buffer))))
    }

    /// The records found, less a last one that is the action line of a record to come.
    fn complete_records(&self) -> usize {
        let records = &self.scanner.records;
        let is_action = records.last().is_some_and(|range| {
            range.len() < ACTION_BYTES
                && Fields::of_bytes(&self.buffer[range.clone()], Names::default())
                    .is_some_and(|fields| record::action(&fields).is_some())
        });
        records.len() - usize::from(is_action)
    }

    fn look_for_keys(&mut self, records: &Records) {
        for range in records.records.iter().take(KEY_SAMPLE - self.searched) {
            self.unseen
                .retain(|key| !key.is_in(&records.bytes[range.clone()]));
            self.searched += 1;
        }
    }
}

impl Format for Reader {
    /// Reads the first record. Only those that a wiki wrote say anything of their wiki.
    fn read_site(&mut self) -> Result<Site, Fault> {
        while self.end.is_none()
            && self.complete_records() == 0
            && self.buffer.len() < limits::PAGE_BYTES
        {
            self.end = self.read(4 << 10);
        }
        let first =
            self.scanner.records.iter().take(2).filter_map(|range| {
                Fields::of_bytes(&self.buffer[range.clone()], Names::default())
            });
        Ok(first.filter_map(record::site).next().unwrap_or_default())
    }

    /// Reads about `bytes` more. Once the outcome is the end or a fault, it stays so.
    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        if self.end.is_none() {
            self.end = self.read(bytes);
        }
        self.end
            .clone()
            .map_or(Ok(Flow::More), |end| end.map(|()| Flow::End))
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        let (records, length) = self.scanner.take(self.complete_records());
        if length == 0 {
            return None;
        }
        let rest = self.buffer.split_off(length);
        let bytes = std::mem::replace(&mut self.buffer, rest);
        let place = self.place;
        self.place = place.after(&bytes);
        let records = Records {
            bytes,
            place,
            records,
        };
        self.look_for_keys(&records);
        (!records.records.is_empty()).then(|| Chunk::new(|options| records.parse(options)))
    }

    fn warnings(&self) -> Vec<String> {
        let unseen = self.unseen.iter().filter(|_| self.searched > 0);
        unseen
            .map(|key| format!("none of its first records has the key {}", key.describe()))
            .collect()
    }
}

/// The pages of a chunk's records, as they are parsed.
pub(crate) struct Pages<'a> {
    options: &'a ReadOptions,
    parsed: Parsed,
    /// The position among the pages of the last record's own.
    last: Option<usize>,
}

impl<'a> Pages<'a> {
    pub(crate) fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            parsed: Parsed::default(),
            last: None,
        }
    }

    fn add(&mut self, fields: Fields<'_>, action: Option<record::Action<'_>>) -> Result<(), Fault> {
        let first = self.parsed.pages.len();
        let is_of_wiki = action.is_some() || record::is_of_wiki(&fields);
        record::pages(fields, action, Names::of(self.options), &mut self.parsed)?;
        if let Some(page) = self.parsed.pages.get(first) {
            if self.options.namespaces.contains(page.namespace) {
                let fitting = self.options.schema.check(page);
                fitting.map_err(|error| Fault::malformed(error.to_string()))?;
            } else {
                self.parsed.unwanted += u64::from(!is_of_wiki);
            }
            self.parsed.seen += 1;
            self.last = Some(first);
        }
        Ok(())
    }

    /// Reads a table's row as the record that has its columns for keys.
    pub(crate) fn add_row<'c>(
        &mut self,
        cells: impl Iterator<Item = (&'c String, impl Serialize)>,
    ) -> Result<(), Fault> {
        let record = write_record(cells)?;
        if record.len() > limits::PAGE_BYTES {
            return Err(limits::page_too_large("a row"));
        }
        let names = Names::of(self.options);
        let fields = Fields::of_bytes(&record, names).ok_or_else(|| {
            Fault::malformed("the column of the text holds no strings or lists of strings")
                .advise(record::NAME_THE_TEXT)
        })?;
        // Unlike a record, a row has every column.
        if fields.lacks_title {
            let message = format!(
                "there is no column {}, only {}",
                quote(names.title.unwrap_or_default()),
                fields.list()
            );
            return Err(Fault::malformed(message).advise(record::NAME_THE_TITLE));
        }
        self.add(fields, None)
    }

    /// `outcome` is the fault that stopped the parsing, if any did.
    pub(crate) fn finish(self, outcome: Result<(), Fault>) -> Result<Parsed, Fault> {
        let mut parsed = self.parsed;
        let last = self.last.map(|at| &parsed.pages[at]);
        parsed.last_seen = last.map(|page| page_label(page.id.as_str(), &page.title));
        parsed
            .pages
            .retain(|page| self.options.namespaces.contains(page.namespace));
        match outcome {
            Ok(()) => Ok(parsed),
            Err(fault) => Err(Fault {
                last_good: parsed.last_seen,
                ..fault
            }),
        }
    }
}

impl Records {
    fn parse(self, options: &ReadOptions) -> Result<Parsed, Fault> {
        let mut pages = Pages::new(options);
        pages.parsed.pages.reserve(self.records.len());
        let outcome = self.parse_into(&mut pages);
        pages.finish(outcome)
    }

    fn parse_into(&self, pages: &mut Pages<'_>) -> Result<(), Fault> {
        let names = Names::of(pages.options);
        let mut action = None;
        for range in &self.records {
            let place = || self.place.after(&self.bytes[..range.start]);
            let line = &self.bytes[range.clone()];
            let fields = match parse_fields(line, names, place) {
                Ok(fields) => match first_too_deep(line) {
                    Some(at) => return Err(too_deep().at(place().after(&line[..at]))),
                    None => fields,
                },
                Err(mut fault) => {
                    let is_malformed = fault.kind == InputErrorKind::Malformed;
                    let Some(rest) = after_half_record(line, names).filter(|_| is_malformed) else {
                        return Err(fault);
                    };
                    if !pages.options.allow_truncated {
                        fault.message += "; if the file was cut there and resumed, \
                            --allow-truncated takes the complete records";
                        return Err(fault);
                    }
                    pages.parsed.halves += 1;
                    let Some(whole) = rest else { continue };
                    whole
                }
            };
            if let Some(next) = record::action(&fields) {
                action = Some(next);
            } else if action.is_none()
                && !record::is_of_wiki(&fields)
                && let Some(enclosed) = fields.enclosed()
            {
                for record in enclosed.iter().map(|record| record.get().as_bytes()) {
                    let start = record.as_ptr().addr() - self.bytes.as_ptr().addr();
                    let place = || self.place.after(&self.bytes[..start]);
                    pages
                        .add(parse_fields(record, names, place)?, None)
                        .map_err(|fault| fault.at(place()))?;
                }
            } else {
                pages
                    .add(fields, action.take())
                    .map_err(|fault| fault.at(place()))?;
            }
        }
        Ok(())
    }
}

fn write_record<'c>(
    cells: impl Iterator<Item = (&'c String, impl Serialize)>,
) -> Result<Vec<u8>, Fault> {
    let mut record = Vec::new();
    let written = serde_json::Serializer::new(&mut record).collect_map(cells);
    written
        .map(|()| record)
        .map_err(|error| Fault::malformed(error.to_string()))
}

/// What a table with these columns lacks to be one of documents, and the advice on it.
pub(crate) fn missing_column(
    columns: &[String],
    options: &ReadOptions,
) -> Option<(String, &'static str)> {
    let names = Names::of(options);
    let record = write_record(columns.iter().map(|name| (name, "x"))).unwrap_or_default();
    let fields = Fields::of_bytes(&record, names).unwrap_or_default();
    if fields.raw(Key::Id).is_none() {
        return Some((record::wanted_id(names), record::NAME_THE_ID));
    }
    if fields.text.is_none() {
        return Some((record::wanted_text(names), record::NAME_THE_TEXT));
    }
    let mut parts = OptionalKey::parts_of_text(options).into_iter();
    let missing = parts.find(|key| !key.is_in(&record))?;
    Some((missing.describe(), record::NAME_THE_TEXT))
}

/// Whether a file that begins so holds documents; if not, the fault says why.
pub(crate) fn check_sample(sample: &[u8], options: &ReadOptions) -> Result<(), Fault> {
    let text = Box::new(Cursor::new(sample.to_vec()));
    let mut reader = Reader::new(text, Place::START, options);
    let flow = reader.advance(sample.len() + 1);
    let has_text_key = || {
        let keys = [
            "text",
            "contents",
            "body",
            "is_part_of",
            "article_body",
            "index",
        ];
        options.text_field.is_some()
            || keys
                .iter()
                .any(|key| memchr::memmem::find(sample, format!("\"{key}\"").as_bytes()).is_some())
    };
    match (reader.take_chunk().map(|chunk| chunk.parse(options)), flow) {
        (Some(Err(fault)), _) if fault.last_good.is_none() => Err(fault),
        (Some(_), _) => Ok(()),
        // The first record is longer than the sample.
        (None, Err(fault)) if fault.salvageable && has_text_key() => Ok(()),
        (None, Err(fault)) if fault.salvageable => Err(Fault::malformed(
            "its first record is cut short, or has no text",
        )
        .advise(record::NAME_THE_TEXT)),
        (None, Err(fault)) => Err(fault),
        (None, Ok(_)) => Err(Fault::empty("there is no record in it")),
    }
}

fn not_a_record(rest: &[u8]) -> Fault {
    let found = String::from_utf8_lossy(&rest[..rest.len().min(30)]);
    let found = quote(found.lines().next().unwrap_or_default());
    Fault::malformed(format!(
        "expected a JSON object with an id and a text, found {found}"
    ))
}

fn parse_fields<'a>(
    record: &'a [u8],
    names: Names<'_>,
    place: impl Fn() -> Place,
) -> Result<Fields<'a>, Fault> {
    if record.len() > limits::PAGE_BYTES {
        return Err(limits::page_too_large("a record").at(place()));
    }
    Fields::parse(check_utf8(record, &place)?, names).map_err(|error| {
        let lines = record.split_inclusive(|&byte| byte == b'\n');
        let before: usize = lines
            .take(error.line().saturating_sub(1))
            .map(<[u8]>::len)
            .sum();
        let at = (before + error.column().saturating_sub(1)).min(record.len());
        let text = error.to_string();
        let detail = text
            .rsplit_once(" at line ")
            .map_or(&*text, |(what, _)| what);
        let detail = String::from_iter(detail.chars().take(200));
        let found = String::from_utf8_lossy(&record[at..record.len().min(at + 20)]);
        Fault::malformed(format!(
            "the JSON is malformed: {detail}, at {}",
            quote(&found)
        ))
        .at(place().after(&record[..at]))
    })
}

/// If a line starts with half a record, as a resumed download leaves it: the whole record that follows, if any.
fn after_half_record<'a>(line: &'a [u8], names: Names<'_>) -> Option<Option<Fields<'a>>> {
    let is_cut = |half: &[u8]| {
        let valid = half.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        valid.len() + 4 > half.len()
            && serde_json::from_str::<IgnoredAny>(valid).is_err_and(|error| error.is_eof())
    };
    // Each try reads the line again, so only the first few are made.
    let mut starts = memchr::memmem::find_iter(line, b"{\"")
        .filter(|&at| at > 0)
        .take(16);
    let whole = starts.find_map(|at| {
        let fields = Fields::of_bytes(&line[at..], names)?;
        (fields.text.is_some() && is_cut(line[..at].trim_ascii_end())).then_some(fields)
    });
    (whole.is_some() || is_cut(line)).then_some(whole)
}
