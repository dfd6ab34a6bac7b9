//! An input that is read out of order, as zip, ZIM and Parquet are.
//! A plain file is read where it lies; a pipe, an archive's entry or compressed bytes are first copied.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use index_core::lock;

use crate::error::Fault;
use crate::source::meter::Meter;
use crate::source::stream::{Stream, skip};

/// A position in a file. Clones move on their own, and any thread may read through one.
#[derive(Clone)]
pub(crate) struct Seekable {
    file: Arc<File>,
    length: u64,
    position: u64,
    /// The same bytes in order. As many are taken from it as from the file, to move the progress on.
    progress: Option<Arc<Mutex<Stream>>>,
}

impl Seekable {
    /// `file` is a second handle on the bytes of `stream`, if there is one.
    pub(crate) fn new(stream: Stream, file: Option<File>, meter: &Meter) -> Result<Self, Fault> {
        let (file, progress) = match file {
            Some(file) => {
                meter.add_sought(file.metadata()?.len());
                (file, Some(Arc::new(Mutex::new(stream))))
            }
            None => (copy(meter.watch(stream))?, None),
        };
        Ok(Self {
            length: file.metadata()?.len(),
            file: Arc::new(file),
            position: 0,
            progress,
        })
    }

    pub(crate) fn length(&self) -> u64 {
        self.length
    }

    /// A reader from `position` on.
    pub(crate) fn at(&self, position: u64) -> Self {
        Self {
            position,
            progress: None,
            file: Arc::clone(&self.file),
            length: self.length,
        }
    }

    /// A reader from `position` on, whose reads count as progress. Only the thread that cuts chunks may use it.
    pub(crate) fn progressing_at(&self, position: u64) -> Self {
        Self {
            position,
            ..self.clone()
        }
    }
}

fn copy(mut stream: Stream) -> Result<File, Fault> {
    let copied =
        tempfile::tempfile().and_then(|mut file| io::copy(&mut stream, &mut file).map(|_| file));
    copied.map_err(|error| {
        Fault::inside(&error).cloned().unwrap_or_else(|| {
            let message = format!(
                "cannot copy it to a temporary file: {error}; set TMPDIR to a folder with room"
            );
            Fault::unreadable(message)
        })
    })
}

impl Read for Seekable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&*self.file, buffer, self.position);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(&*self.file, buffer, self.position);
        let length = read.map_err(Fault::from)?;
        self.position += length as u64;
        if let Some(progress) = &self.progress {
            skip(&mut lock(progress), length as u64)?;
        }
        Ok(length)
    }
}

impl Seek for Seekable {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
