//! Zip archives, read by the directory at their end.
//! Each file is checked against the size and the checksum that the directory gives.

use std::io::{self, Read};

use rawzip::{CompressionMethod, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::entry::{Entries, Entry, check_count, path_of};
use crate::error::{Fault, InputErrorKind};
use crate::source::container::{self, faults::corrupt};
use crate::source::meter::Meter;
use crate::source::seekable::Seekable;
use crate::source::stream::Stream;

pub(crate) struct Zip {
    file: Seekable,
    archive: ZipArchive<Seekable>,
    listed: std::vec::IntoIter<Listed>,
    meter: Meter,
}

struct Listed {
    path: String,
    start: u64,
    wayfinder: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
    is_encrypted: bool,
    is_link: bool,
}

impl ReaderAt for Seekable {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        self.at(offset).read(buffer)
    }
}

impl Zip {
    pub(crate) fn open(file: Seekable, meter: &Meter) -> Result<Self, Fault> {
        let mut buffer = vec![0; rawzip::MAX_CENTRAL_DIRECTORY_RECORD_SIZE];
        let archive = ZipLocator::new()
            .locate_in_reader(file.at(0), &mut buffer, file.length())
            .map_err(|(_, error)| {
                let fault = match error.kind() {
                    rawzip::ErrorKind::MissingEndOfCentralDirectory | rawzip::ErrorKind::Eof => {
                        Fault::truncated("the zip archive lacks the directory at its end")
                    }
                    _ => corrupt("zip", error),
                };
                fault.at_byte(file.length())
            })?;
        check_count(archive.entries_hint())?;
        let damaged = |detail: &dyn std::fmt::Display| {
            corrupt("zip", detail).at_byte(archive.directory_offset())
        };
        let (mut listed, mut count) = (Vec::new(), 0);
        let mut entries = archive.entries(&mut buffer);
        while let Some(entry) = entries.next_entry().map_err(|error| damaged(&error))? {
            count += 1;
            check_count(count)?;
            if !entry.is_dir() {
                listed.push(Listed {
                    path: path_of(entry.file_path().as_ref()),
                    start: entry.local_header_offset(),
                    wayfinder: entry.wayfinder(),
                    method: entry.compression_method(),
                    checksum: entry.crc32(),
                    is_encrypted: entry.flags().is_encrypted(),
                    is_link: entry.mode().is_symlink(),
                });
            }
        }
        // Old writers let the count wrap round, or stop, at sixteen bits.
        if count < archive.entries_hint() && archive.entries_hint() != u64::from(u16::MAX) {
            return Err(damaged(&"its directory lacks entries"));
        }
        if listed
            .iter()
            .any(|entry| entry.path == "[Content_Types].xml")
        {
            let message = "not a dump: this is an Office document; save it as CSV, HTML or text";
            return Err(Fault::new(InputErrorKind::NotADump, message));
        }
        Ok(Self {
            file,
            archive,
            listed: listed.into_iter(),
            meter: meter.clone(),
        })
    }

    fn content(&self, listed: &Listed) -> Result<Stream, Fault> {
        let unreadable =
            |why: &str| Fault::unreadable(format!("{why}; unpack the zip archive first"));
        let damaged = |error| corrupt("zip", error);
        if listed.is_encrypted {
            return Err(unreadable("it is encrypted"));
        }
        let entry = self.archive.get_entry(listed.wayfinder).map_err(damaged)?;
        // No checksum covers a name, but it is written twice.
        let mut buffer = vec![0; 2 << 16];
        let header = entry.local_header(&mut buffer).map_err(damaged)?;
        if path_of(header.file_path().as_ref()) != listed.path {
            return Err(corrupt(
                "zip",
                "the file and the directory differ on its name",
            ));
        }
        let (start, end) = entry.compressed_data_range();
        let packed = self.file.progressing_at(start);
        let packed: Stream = Box::new(packed.take(end.saturating_sub(start)));
        let stream = match listed.method {
            CompressionMethod::STORE => packed,
            CompressionMethod::DEFLATE => Box::new(flate2::read::DeflateDecoder::new(packed)),
            CompressionMethod::BZIP2 | CompressionMethod::ZSTD | CompressionMethod::XZ => {
                container::open_one(packed)?
            }
            other => {
                return Err(unreadable(&format!(
                    "it is compressed by the method {other}"
                )));
            }
        };
        let checked = Checked {
            stream: self.meter.watch(self.meter.limit(stream)),
            left: listed.wayfinder.uncompressed_size_hint(),
            hasher: crc32fast::Hasher::new(),
            checksum: listed.checksum,
        };
        Ok(Box::new(checked))
    }
}

impl Entries for Zip {
    fn next_entry(&mut self) -> Result<Option<Entry>, Fault> {
        let Some(listed) = self.listed.next() else {
            return Ok(None);
        };
        let content = (!listed.is_link)
            .then(|| self.content(&listed))
            .transpose()
            .map_err(|fault| fault.within(&listed.path).at_byte(listed.start))?;
        Ok(Some(Entry {
            path: listed.path,
            content,
            file: None,
        }))
    }
}

struct Checked {
    stream: Stream,
    left: u64,
    hasher: crc32fast::Hasher,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The directory was found, so data that ends too soon is damaged and not cut.
        let length = self.stream.read(buffer).map_err(|error| {
            let fault = Fault::inside(&error).filter(|fault| !fault.salvageable);
            fault.cloned().unwrap_or_else(|| corrupt("zip", error))
        })?;
        self.hasher.update(&buffer[..length]);
        self.left = self
            .left
            .checked_sub(length as u64)
            .ok_or_else(|| corrupt("zip", "a file is longer than the directory says"))?;
        if length == 0
            && !buffer.is_empty()
            && (self.left > 0 || self.hasher.clone().finalize() != self.checksum)
        {
            return Err(corrupt("zip", "a file fails its checksum").into());
        }
        Ok(length)
    }
}
