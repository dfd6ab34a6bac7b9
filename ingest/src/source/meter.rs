//! Counts what an input unpacks to, against two limits: the caller's on all inputs together,
//! and the one on expansion that stops a small archive from filling the disk or taking hours.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::error::Fault;
use crate::limits;
use crate::source::stream::{Stream, Tally, count_within, counted};

/// The meter of one input. Clones share their counts.
#[derive(Clone)]
pub(crate) struct Meter {
    decompressed: Arc<AtomicU64>,
    max_decompressed: u64,
    input: Tally,
    /// The sizes of the files that are read by seeking, and so ahead of `input`.
    sought: Arc<AtomicU64>,
    unpacked: Arc<AtomicU64>,
}

impl Meter {
    pub(crate) fn new(input: Tally, decompressed: Arc<AtomicU64>, limit: Option<u64>) -> Self {
        Self {
            decompressed,
            max_decompressed: limit.unwrap_or(u64::MAX),
            input,
            sought: Arc::default(),
            unpacked: Arc::default(),
        }
    }

    pub(super) fn add_sought(&self, file_bytes: u64) {
        self.sought.fetch_add(file_bytes, Relaxed);
    }

    /// Counts a stream against the caller's limit.
    pub(crate) fn limit(&self, stream: Stream) -> Stream {
        let (used, limit) = (Arc::clone(&self.decompressed), self.max_decompressed);
        counted(stream, move |bytes| count_within(&used, bytes, limit))
    }

    /// Counts a stream against the limit on expansion.
    pub(crate) fn watch(&self, stream: Stream) -> Stream {
        let meter = self.clone();
        counted(stream, move |bytes| meter.expand(bytes as u64))
    }

    /// Counts bytes against both.
    pub(crate) fn count(&self, bytes: usize) -> Result<(), Fault> {
        count_within(&self.decompressed, bytes, self.max_decompressed)?;
        self.expand(bytes as u64)
    }

    fn expand(&self, bytes: u64) -> Result<(), Fault> {
        let packed = Tally::bytes(&self.input).max(self.sought.load(Relaxed));
        limits::check_expansion(self.unpacked.fetch_add(bytes, Relaxed) + bytes, packed)
    }
}
