//! Parquet, as Hugging Face's data sets come. Rows are decoded a page of each column at a time,
//! however large their group is, and each is then read as the JSON record with those keys.

mod guard;
mod metadata;
mod thrift;
mod value;

use std::io::{self, BufRead, BufReader, Read};

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{ChunkReader, FileReader, Length, SerializedFileReader};
use parquet::record::Row;
use parquet::record::reader::{ReaderIter, TreeBuilder};
use parquet::schema::types::TypePtr;

use self::guard::{damaged, guarded};
use self::value::Cell;
use crate::error::{Fault, Place};
use crate::formats::format::{Chunk, Flow, Format, Parsed};
use crate::formats::json::Pages;
use crate::limits;
use crate::options::ReadOptions;
use crate::source::meter::Meter;
use crate::source::seekable::Seekable;

/// How many rows' values are decoded at once.
const BATCH_ROWS: usize = 32;
/// What a value takes in memory, apart from a string's bytes.
const VALUE_BYTES: usize = size_of::<parquet::record::Field>();

pub(super) struct Reader {
    file: SerializedFileReader<Source>,
    meter: Meter,
    next_group: usize,
    rows: Option<ReaderIter>,
    /// Where the open row group starts.
    place: Place,
    rows_read: u64,
    ready: Vec<(Place, Row)>,
}

struct Source(Seekable);

/// The crate also asks for readers that it never uses, so a fault waits for the first read.
struct PageHeader(Result<BufReader<Seekable>, Fault>);

impl Read for PageHeader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.as_mut().map_err(|fault| fault.clone())?.read(buffer)
    }
}

impl Length for Source {
    fn len(&self) -> u64 {
        self.0.length()
    }
}

impl ChunkReader for Source {
    type T = PageHeader;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        let mut bytes = BufReader::new(self.0.at(start));
        let checked = metadata::check_page(bytes.fill_buf()?, self.len());
        Ok(PageHeader(checked.map(|()| bytes)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(ParquetError::EOF("a page lies beyond the end".into()));
        }
        let mut bytes = vec![0; length];
        self.0.progressing_at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}

impl Reader {
    pub(super) fn open(file: Seekable, meter: &Meter) -> Result<Self, Fault> {
        let place = metadata::check_footer(&file)?;
        let file =
            guarded(|| SerializedFileReader::new(Source(file))).map_err(|fault| fault.at(place))?;
        Ok(Self {
            file,
            meter: meter.clone(),
            next_group: 0,
            rows: None,
            place,
            rows_read: 0,
            ready: Vec::new(),
        })
    }

    fn next_row(&mut self) -> Result<Option<Row>, Fault> {
        loop {
            if let Some(rows) = &mut self.rows
                && let Some(row) = guarded(|| rows.next().transpose())?
            {
                return Ok(Some(row));
            }
            let metadata = self.file.metadata();
            let Some(group) = metadata.row_groups().get(self.next_group) else {
                return match u64::try_from(metadata.file_metadata().num_rows()) {
                    Ok(rows) if rows == self.rows_read => Ok(None),
                    _ => Err(damaged("the footer counts another number of rows")),
                };
            };
            if let Some(column) = group.columns().first() {
                let start = column
                    .dictionary_page_offset()
                    .unwrap_or(column.data_page_offset());
                self.place = Place::of_byte(start.try_into().unwrap_or(0));
            }
            check_group(group)?;
            self.rows = Some(guarded(|| {
                let schema = metadata.file_metadata().schema_descr_ptr();
                let group = self.file.get_row_group(self.next_group)?;
                TreeBuilder::new()
                    .with_batch_size(BATCH_ROWS)
                    .as_iter(schema, &*group)
            })?);
            self.next_group += 1;
        }
    }
}

/// Refuses a row group by what the footer says of it, before any of it is decoded.
fn check_group(group: &RowGroupMetaData) -> Result<(), Fault> {
    let mut bytes = 0;
    for column in group.columns() {
        if matches!(
            column.compression(),
            Compression::BROTLI(_) | Compression::LZO
        ) {
            let message = "the Parquet file is compressed with Brotli or LZO; write it with Snappy, zstd, gzip or LZ4";
            return Err(Fault::unreadable(message));
        }
        bytes += i128::from(column.uncompressed_size())
            + i128::from(column.num_values()) * VALUE_BYTES as i128;
    }
    match bytes > i128::from(group.num_rows().max(1)) * limits::PAGE_BYTES as i128 {
        true => Err(limits::page_too_large("a row")),
        false => Ok(()),
    }
}

fn in_row(mut fault: Fault, number: u64, group: Place) -> Fault {
    fault.message = format!("row {number}: {}", fault.message);
    fault.at(group)
}

impl Format for Reader {
    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        let mut read = 0;
        while read < bytes {
            let row = self.next_row().and_then(|row| {
                let size = row.as_ref().map_or(0, value::row_bytes);
                read += size;
                self.meter.count(size).map(|()| row)
            });
            match row.map_err(|fault| in_row(fault, self.rows_read + 1, self.place))? {
                Some(row) => self.ready.push((self.place, row)),
                None => return Ok(Flow::End),
            }
            self.rows_read += 1;
        }
        Ok(Flow::More)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        let rows = std::mem::take(&mut self.ready);
        let first = self.rows_read + 1 - rows.len() as u64;
        let metadata = self.file.metadata().file_metadata();
        let schema = metadata.schema_descr().root_schema_ptr();
        (!rows.is_empty()).then(|| Chunk::new(move |options| parse(rows, first, &schema, options)))
    }
}

fn parse(
    rows: Vec<(Place, Row)>,
    first: u64,
    schema: &TypePtr,
    options: &ReadOptions,
) -> Result<Parsed, Fault> {
    let mut pages = Pages::new(options);
    let outcome = (first..).zip(rows).try_for_each(|(number, (place, row))| {
        let columns = row.get_column_iter().zip(schema.get_fields());
        let cells = columns.map(|((name, field), column)| (name, Cell::new(field, column)));
        pages
            .add_row(cells)
            .map_err(|fault| in_row(fault, number, place))
    });
    pages.finish(outcome)
}
