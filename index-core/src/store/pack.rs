//! A pack: one immutable file of records, written once and then mapped.
//! Each region's checksum is checked when a record in it is first read.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::bytes::{Put, Reader};
use super::mapping::Mapping;
use super::record::{self, Magic};
use crate::{Error, Result};

const MAGIC: &Magic = b"SUMACPAK";
const REGION: usize = 8192;
/// The length of the data, and a checksum of the regions' checksums.
const FOOTER: usize = 16;

/// Zeroes after the last record, so that any can be read with loads of a fixed width.
pub(crate) const SLACK: usize = 256;

/// Where a record starts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Address {
    pub(crate) pack: u32,
    pub(crate) offset: u32,
}

impl Address {
    #[inline]
    pub(crate) fn to_bits(self) -> u64 {
        u64::from(self.pack) << 32 | u64::from(self.offset)
    }

    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self {
            pack: (bits >> 32) as u32,
            offset: bits as u32,
        }
    }

    /// Writes the compact form, for records whose width need not be fixed.
    pub(crate) fn put(self, out: &mut Vec<u8>) {
        out.put_varint(self.pack.into());
        out.extend(self.offset.to_le_bytes());
    }

    #[inline]
    pub(crate) fn take(reader: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            pack: reader.number()?,
            offset: reader.u32()?,
        })
    }
}

/// A pack being filled. Its number is fixed first, so addresses are final as they are given out.
pub(crate) struct PackBuffer {
    number: u32,
    bytes: Vec<u8>,
}

impl PackBuffer {
    const HEADER: usize = 16;

    /// Starts a pack in `bytes`, whose allocation may come from an earlier one.
    pub(super) fn new(number: u32, mut bytes: Vec<u8>) -> Self {
        bytes.clear();
        bytes.extend(record::header(MAGIC));
        bytes.extend(number.to_le_bytes());
        Self { number, bytes }
    }

    pub(super) fn number(&self) -> u32 {
        self.number
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.len() == Self::HEADER
    }

    /// Adds bytes whose length the reader will know.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> Address {
        let address = self.next_address();
        self.bytes.extend_from_slice(bytes);
        address
    }

    /// Adds bytes behind their length, for [`Pack::record`].
    pub(crate) fn append_record(&mut self, bytes: &[u8]) -> Address {
        let address = self.next_address();
        self.bytes.put_bytes(bytes);
        address
    }

    pub(crate) fn next_address(&self) -> Address {
        let offset = self
            .len()
            .try_into()
            .expect("writers start a new pack long before 4 GiB");
        Address {
            pack: self.number,
            offset,
        }
    }

    /// The finished file, and its digest.
    pub(super) fn seal(mut self) -> (Vec<u8>, u64) {
        self.bytes.reserve_exact(SLACK);
        self.bytes.extend([0; SLACK]);
        let data_len = self.len() as u64;
        let checksums: Vec<u8> = self
            .bytes
            .chunks(REGION)
            .flat_map(|region| xxh3_64(region).to_le_bytes())
            .collect();
        let digest = xxh3_64(&checksums);
        self.bytes.reserve_exact(checksums.len() + FOOTER);
        self.bytes.extend(checksums);
        self.bytes.extend(data_len.to_le_bytes());
        self.bytes.extend(digest.to_le_bytes());
        (self.bytes, digest)
    }
}

/// A mapped pack.
pub(crate) struct Pack {
    path: PathBuf,
    bytes: Mapping,
    data_len: usize,
    digest: u64,
    checked: Box<[AtomicBool]>,
}

impl Pack {
    pub(super) fn open(path: &Path, number: u32) -> Result<Self> {
        let bytes = File::open(path)
            .and_then(|file| Mapping::new(&file))
            .map_err(Error::io("read", path))?;
        // A page fault at each end would read far more than the header and the checksums.
        let (end, checksums) = (bytes.len(), bytes.len() / REGION * 8);
        bytes.will_need(0..PackBuffer::HEADER);
        bytes.will_need(end.saturating_sub(checksums + FOOTER)..end);
        if Reader(record::after_header(MAGIC, &bytes, path)?).u32() != Some(number) {
            return Err(Error::damaged(path, "it holds another pack's number"));
        }
        let footer = || {
            let mut footer = Reader(bytes.last_chunk::<FOOTER>()?);
            let data_len = usize::try_from(footer.u64()?)
                .ok()
                .filter(|&len| len < bytes.len())?;
            let whole = data_len + data_len.div_ceil(REGION) * 8 + FOOTER == bytes.len();
            whole.then_some((data_len, footer.u64()?))
        };
        let (data_len, digest) = footer()
            .ok_or_else(|| Error::damaged(path, "it is cut short, or its footer is wrong"))?;
        let checked = (0..data_len.div_ceil(REGION))
            .map(|_| AtomicBool::new(false))
            .collect();
        Ok(Self {
            path: path.to_owned(),
            bytes,
            data_len,
            digest,
            checked,
        })
    }

    /// The checked bytes at `offset`.
    #[inline]
    pub(crate) fn read(&self, offset: u32, len: usize) -> Result<&[u8]> {
        Ok(&self.read_on(offset, len)?[..len])
    }

    /// Everything from `offset` on, of which the first `len` bytes are checked.
    #[inline(always)]
    pub(crate) fn read_on(&self, offset: u32, len: usize) -> Result<&[u8]> {
        let (start, end) = (offset as usize, (offset as usize).saturating_add(len));
        // Relaxed is enough: the flag publishes no data, and at worst a region is checked twice.
        let checked = |at| {
            (self.checked.get(at / REGION))
                .is_some_and(|flag: &AtomicBool| flag.load(Ordering::Relaxed))
        };
        if !(len <= REGION && end < self.data_len && checked(start) && checked(end)) {
            self.check(start, end)?;
        }
        Ok(&self.bytes[start..])
    }

    /// The checked bytes that [`PackBuffer::append_record`] wrote.
    #[inline(always)]
    pub(crate) fn record(&self, offset: u32) -> Result<&[u8]> {
        let all = self.unchecked(offset);
        let mut reader = Reader(all);
        let record = reader.bytes().ok_or_else(|| self.malformed(offset))?;
        self.read_on(offset, all.len() - reader.0.len())?;
        Ok(record)
    }

    /// Everything from `offset` on, to learn a record's length or to let wide loads run past its end.
    /// The part that is used must go through [`Self::read`].
    #[inline]
    pub(crate) fn unchecked(&self, offset: u32) -> &[u8] {
        self.bytes.get(offset as usize..).unwrap_or_default()
    }

    /// Asks the processor for some bytes that will soon be read. Cache misses are most of a
    /// query's time, and those asked for together are waited for once.
    #[inline(always)]
    pub(crate) fn prefetch(&self, offset: u32, len: usize) {
        let bytes: &[u8] = &self.bytes;
        for line in 0..len.div_ceil(64) {
            prefetch_index::prefetch_index(bytes, offset as usize + line * 64);
        }
    }

    /// Asks the system for the regions of these offsets. A page fault would read up to megabytes around them.
    pub(crate) fn read_ahead(&self, offsets: Range<u32>) {
        let start = offsets.start as usize / REGION * REGION;
        let end = (offsets.end as usize + 1).next_multiple_of(REGION) + REGION;
        self.bytes.will_need(start..end);
    }

    #[inline(never)]
    fn check(&self, start: usize, end: usize) -> Result<()> {
        if end > self.data_len {
            return Err(self.malformed(start as u32));
        }
        for region in start / REGION..end.div_ceil(REGION) {
            if !self.checked[region].load(Ordering::Relaxed) {
                self.check_region(region)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn check_region(&self, region: usize) -> Result<()> {
        let start = region * REGION;
        let found = xxh3_64(&self.bytes[start..self.data_len.min(start + REGION)]);
        // A fuzzer could never guess a checksum, and would test nothing behind it.
        if !cfg!(fuzzing) && Reader(&self.bytes[self.data_len + region * 8..]).u64() != Some(found)
        {
            return Err(Error::damaged(
                &self.path,
                format!("the checksum of the region at byte {start} does not match"),
            ));
        }
        self.checked[region].store(true, Ordering::Relaxed);
        Ok(())
    }

    /// The error for a record that makes no sense.
    #[cold]
    pub(crate) fn malformed(&self, offset: u32) -> Error {
        Error::damaged(
            &self.path,
            format!("the record at byte {offset} is malformed"),
        )
    }

    /// What its footer says its digest is.
    pub(super) fn digest(&self) -> u64 {
        self.digest
    }

    /// Checks every byte, and gives the digest and the file's size.
    pub(super) fn verify(&self) -> Result<(u64, u64)> {
        self.check(0, self.data_len)?;
        if xxh3_64(&self.bytes[self.data_len..self.bytes.len() - FOOTER]) != self.digest {
            return Err(Error::damaged(&self.path, "its digest does not match"));
        }
        Ok((self.digest, self.bytes.len() as u64))
    }
}
