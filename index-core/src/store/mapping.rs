//! Maps files into memory.
//! The only unsafe code of the store.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::{Deref, Range};
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;

/// Linux allows a process 65,530 mappings by default. Past this many, small files are read instead.
const MOST_MAPPINGS: usize = 32_768;
const SMALL_FILE: u64 = 1 << 20;

static MAPPINGS: AtomicUsize = AtomicUsize::new(0);

/// The bytes of a file that no longer changes. Holds no file descriptor.
pub(crate) enum Mapping {
    Mapped(Mmap),
    Read(Vec<u8>),
}

impl Mapping {
    pub(crate) fn new(mut file: &File) -> io::Result<Self> {
        if MAPPINGS.load(Ordering::Relaxed) >= MOST_MAPPINGS && file.metadata()?.len() < SMALL_FILE
        {
            let mut bytes = Vec::new();
            file.rewind()?;
            file.read_to_end(&mut bytes)?;
            return Ok(Self::Read(bytes));
        }
        // SAFETY: packs and spilled runs are written once, before they are mapped, and
        // afterwards only unlinked, which leaves a mapping as it is.
        let map = unsafe { Mmap::map(file) }?;
        MAPPINGS.fetch_add(1, Ordering::Relaxed);
        Ok(Self::Mapped(map))
    }

    /// Starts reading these bytes from the disk. It is only a hint, and may fail.
    #[cfg_attr(not(unix), expect(unused_variables))]
    pub(crate) fn will_need(&self, bytes: Range<usize>) {
        #[cfg(unix)]
        if let Self::Mapped(map) = self
            && let len @ 1.. = bytes.end.min(map.len()).saturating_sub(bytes.start)
        {
            map.advise_range(memmap2::Advice::WillNeed, bytes.start, len)
                .ok();
        }
    }
}

impl Deref for Mapping {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(map) => map,
            Self::Read(bytes) => bytes,
        }
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if let Self::Mapped(_) = self {
            MAPPINGS.fetch_sub(1, Ordering::Relaxed);
        }
    }
}
