//! A cluster of a ZIM file: a table of offsets and then the blobs, compressed together.
//! It is decoded as a stream, so only the blob at hand is in memory.

use std::io::{BufReader, Read};

use super::directory::{Header, damaged, unreadable};
use crate::error::Fault;
use crate::limits;
use crate::source::container;
use crate::source::meter::Meter;
use crate::source::stream::{Stream, skip};

/// The largest table of offsets. Clusters have a few hundred blobs.
const TABLE_BYTES: u64 = 16 << 20;

pub(super) struct Cluster {
    /// Where it lies in the file.
    pub(super) start: u64,
    stream: Stream,
    /// How much of `stream` has been read.
    position: u64,
    /// Where each blob starts, and where the last ends.
    offsets: Vec<u64>,
    blob: Vec<u8>,
    /// The number of the blob in `blob`.
    held: Option<u32>,
}

impl Cluster {
    pub(super) fn open(header: &Header, number: u32, meter: &Meter) -> Result<Self, Fault> {
        let start = header.cluster_start(number)?;
        let unreadable = |error| unreadable(&error, start);
        let damaged = |problem| damaged(format_args!("cluster {number} {problem}"), start);
        let mut raw = BufReader::with_capacity(32 << 10, header.file.at(start));
        let mut kind = [0];
        raw.read_exact(&mut kind).map_err(unreadable)?;
        let stream = match kind[0] & 0x0f {
            0 | 1 => Box::new(raw),
            4 | 5 => container::open_one(Box::new(raw)).map_err(|fault| fault.at_byte(start))?,
            2 | 3 => {
                let message = "the ZIM file is compressed with zlib or bzip2, which Kiwix no longer reads either; fetch a newer one";
                return Err(Fault::unreadable(message).at_byte(start));
            }
            _ => {
                return Err(damaged("is of no known kind"));
            }
        };
        let mut stream = meter.watch(meter.limit(stream));
        let width = if kind[0] & 0x10 == 0 { 4 } else { 8 };
        let offset = |bytes: &[u8]| {
            bytes
                .iter()
                .rfold(0, |offset, &byte| offset << 8 | u64::from(byte))
        };
        let mut table = vec![0; width];
        stream.read_exact(&mut table).map_err(unreadable)?;
        let position = offset(&table);
        if !(width as u64..=TABLE_BYTES).contains(&position) {
            return Err(damaged("has no table of its blobs"));
        }
        table.resize(position as usize, 0);
        stream.read_exact(&mut table[width..]).map_err(unreadable)?;
        let offsets = table.chunks_exact(width).map(offset).collect();
        Ok(Self {
            start,
            stream,
            position,
            offsets,
            blob: Vec::new(),
            held: None,
        })
    }

    /// Blobs are asked for in ascending order. Several entries may share one.
    pub(super) fn blob(&mut self, number: u32) -> Result<&[u8], Fault> {
        if self.held == Some(number) {
            return Ok(&self.blob);
        }
        let (begin, end) = match self.offsets.get(number as usize..) {
            Some(&[begin, end, ..]) if self.position <= begin && begin <= end => (begin, end),
            _ => {
                let problem = format!("the cluster has no blob {number}");
                return Err(damaged(problem, self.start));
            }
        };
        if end - begin > limits::PAGE_BYTES as u64 {
            return Err(limits::page_too_large("a page").at_byte(self.start));
        }
        self.blob.resize((end - begin) as usize, 0);
        let skipped = skip(&mut self.stream, begin - self.position);
        let read = skipped.and_then(|_| self.stream.read_exact(&mut self.blob));
        read.map_err(|error| unreadable(&error, self.start))?;
        (self.position, self.held) = (end, Some(number));
        Ok(&self.blob)
    }
}
