//! The packs of one folder, each mapped when it is first needed.
//! Snapshots share this, so a new one neither maps nor checks anything again.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::manifest::Head;
use super::pack::{Address, Pack};
use crate::{Error, Result};

type Bucket = OnceLock<Box<[OnceLock<Box<Pack>>]>>;

/// A table from pack number to pack that grows without moving, so that readers take no lock.
pub(crate) struct Packs {
    folder: PathBuf,
    /// The identity of the history that the packs belong to.
    identity: u64,
    /// The lowest number in use. Compaction raises it, and so lets go of the old mappings.
    first: u32,
    /// Bucket `b` has `2^b` places.
    buckets: [Bucket; 33],
}

pub(super) fn pack_path(folder: &Path, number: u32) -> PathBuf {
    folder.join("packs").join(format!("{number:08}.pack"))
}

impl Packs {
    pub(super) fn new(folder: &Path, identity: u64, first: u32) -> Self {
        Self {
            folder: folder.to_owned(),
            identity,
            first,
            buckets: [const { OnceLock::new() }; 33],
        }
    }

    pub(super) fn serves(&self, identity: u64, first: u32) -> bool {
        (self.identity, self.first) == (identity, first)
    }

    #[inline]
    pub(crate) fn get(&self, number: u32) -> Result<&Pack> {
        let (bucket, slot) = self.locate(number);
        match self.buckets[bucket]
            .get()
            .and_then(|bucket| bucket[slot].get())
        {
            Some(pack) => Ok(pack),
            None => self.open(number),
        }
    }

    #[inline]
    fn locate(&self, number: u32) -> (usize, usize) {
        let index = u64::from(number.wrapping_sub(self.first)) + 1;
        let bucket = index.ilog2();
        (bucket as usize, (index - (1 << bucket)) as usize)
    }

    #[cold]
    fn open(&self, number: u32) -> Result<&Pack> {
        let path = pack_path(&self.folder, number);
        if number < self.first {
            return Err(Error::damaged(
                &path,
                "a snapshot that does not include it points into it",
            ));
        }
        let pack = Pack::open(&path, number);
        // A history made later under the same name has sound packs with the same numbers.
        if Head::read(&self.folder)?.is_none_or(|head| head.identity != self.identity) {
            return Err(Error::NotFound(format!(
                "{:?} has been deleted",
                self.folder.file_name().unwrap_or_default()
            )));
        }
        let pack = Box::new(pack?);
        let (bucket, slot) = self.locate(number);
        let bucket = self.buckets[bucket]
            .get_or_init(|| (0..1usize << bucket).map(|_| OnceLock::new()).collect());
        Ok(bucket[slot].get_or_init(|| pack))
    }

    /// The bytes that [`super::PackBuffer::append_record`] wrote.
    #[inline]
    pub(crate) fn record(&self, address: Address) -> Result<&[u8]> {
        self.get(address.pack)?.record(address.offset)
    }

    /// See [`Pack::prefetch`].
    #[inline]
    pub(crate) fn prefetch(&self, address: Address, len: usize) {
        if let Ok(pack) = self.get(address.pack) {
            pack.prefetch(address.offset, len);
        }
    }

    /// Decodes a record; `None` from `decode` becomes an error that names the file.
    #[inline]
    pub(crate) fn decode<'a, T>(
        &'a self,
        address: Address,
        decode: impl FnOnce(&'a [u8]) -> Option<T>,
    ) -> Result<T> {
        decode(self.record(address)?).ok_or_else(|| self.malformed(address))
    }

    /// The error for a record that makes no sense.
    #[cold]
    pub(crate) fn malformed(&self, address: Address) -> Error {
        self.get(address.pack)
            .map_or_else(|error| error, |pack| pack.malformed(address.offset))
    }

    /// The error for records that are each well formed, and contradict one another.
    #[cold]
    pub(crate) fn inconsistent(&self, problem: &str) -> Error {
        Error::damaged(&self.folder, problem)
    }
}
