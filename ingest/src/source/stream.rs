//! Small readers that the layers of an input are stacked with.
//! They look ahead, count and hash, and enforce a limit.

use std::io::{self, Cursor, Read};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use index_core::lock;
use xxhash_rust::xxh3::Xxh3;

use crate::error::Fault;

pub(crate) type Stream = Box<dyn Read + Send>;

/// Reads and drops so many bytes, or as many as there are.
pub(crate) fn skip(stream: &mut Stream, bytes: u64) -> io::Result<u64> {
    io::copy(&mut stream.take(bytes), &mut io::sink())
}

/// A stream whose first bytes can be looked at before they are read.
pub(crate) struct Peeked {
    head: Cursor<Vec<u8>>,
    fault: Option<Fault>,
    rest: Stream,
}

impl Peeked {
    pub(crate) fn new(mut rest: Stream, length: u64) -> Self {
        let mut head = Vec::new();
        let fault = rest.by_ref().take(length).read_to_end(&mut head).err();
        Self {
            head: Cursor::new(head),
            fault: fault.map(Fault::from),
            rest,
        }
    }

    pub(crate) fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    /// The fault that follows the head, if one cut it short.
    pub(crate) fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }

    /// Leaves out the whole head, and looks at what follows.
    pub(crate) fn next_head(self, length: u64) -> Self {
        Self::new(self.rest, length)
    }

    /// Leaves out the first bytes of the head.
    pub(crate) fn skip(&mut self, length: usize) {
        self.head.get_mut().drain(..length);
    }
}

impl Read for Peeked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match (self.head.read(buffer)?, &self.fault) {
            (0, Some(fault)) => Err(fault.clone().into()),
            (0, None) => self.rest.read(buffer),
            (length, _) => Ok(length),
        }
    }
}

/// The raw bytes of an input, counted and hashed as they are read. Clones share a position.
#[derive(Clone)]
pub(crate) struct Tally(Arc<TallyState>);

struct TallyState {
    raw: Mutex<(Stream, Xxh3)>,
    bytes: AtomicU64,
}

impl Tally {
    pub(crate) fn new(raw: Stream) -> Self {
        Self(Arc::new(TallyState {
            raw: Mutex::new((raw, Xxh3::new())),
            bytes: AtomicU64::new(0),
        }))
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.0.bytes.load(Relaxed)
    }

    /// Goes on with other bytes, as from one file of a folder to the next.
    pub(crate) fn switch_to(&self, raw: Stream) {
        lock(&self.0.raw).0 = raw;
    }

    pub(crate) fn checksum(&self) -> String {
        format!("xxh3:{:016x}", lock(&self.0.raw).1.digest())
    }
}

impl Read for Tally {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (raw, hash) = &mut *lock(&self.0.raw);
        let length = loop {
            match raw.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // As a fault, the error is not mistaken for a decompressor's own.
                result => break result.map_err(Fault::from)?,
            }
        };
        hash.update(&buffer[..length]);
        self.0.bytes.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

/// A stream that tells `count` the length of each read, and fails if that does.
pub(crate) fn counted(
    stream: Stream,
    count: impl Fn(usize) -> Result<(), Fault> + Send + 'static,
) -> Stream {
    Box::new(Counted(stream, count))
}

struct Counted<F>(Stream, F);

impl<F: Fn(usize) -> Result<(), Fault>> Read for Counted<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self(stream, count) = self;
        let length = stream.read(buffer)?;
        count(length)?;
        Ok(length)
    }
}

/// Adds `bytes` to those `used`, and fails once they come to more than `limit`.
pub(crate) fn count_within(used: &AtomicU64, bytes: usize, limit: u64) -> Result<(), Fault> {
    if used.fetch_add(bytes as u64, Relaxed) + bytes as u64 <= limit {
        return Ok(());
    }
    Err(Fault::too_large(format!(
        "decompressed, it is over the limit of {limit} bytes"
    )))
}

/// Turns a source of whole buffers into a stream.
pub(crate) struct Buffers<F> {
    current: Cursor<Vec<u8>>,
    next: F,
    end: Option<Result<(), Fault>>,
}

impl<F: FnMut() -> Result<Option<Vec<u8>>, Fault>> Buffers<F> {
    pub(crate) fn new(next: F) -> Self {
        Self {
            current: Cursor::default(),
            next,
            end: None,
        }
    }
}

impl<F: FnMut() -> Result<Option<Vec<u8>>, Fault>> Read for Buffers<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.position() == self.current.get_ref().len() as u64 {
            if let Some(end) = self.end.clone() {
                return Ok(end.map(|()| 0)?);
            }
            match (self.next)() {
                Ok(Some(bytes)) => self.current = Cursor::new(bytes),
                end => self.end = Some(end.map(drop)),
            }
        }
        self.current.read(buffer)
    }
}
