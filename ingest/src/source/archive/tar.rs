//! Tar archives, read as they stream by. The `tar` crate parses the headers; its own reader
//! cannot pass between threads, and takes a cut between two entries for the end.

use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex};

use index_core::lock;
use tar::{EntryType, Header, PaxExtensions};

use super::entry::{Entries, Entry, check_count, path_of};
use crate::error::{Fault, quote};
use crate::limits;
use crate::source::container::faults::{corrupt, cut};
use crate::source::stream::Stream;

const BLOCK: u64 = 512;

/// The archive's bytes, which the reader of an entry shares.
struct Shared {
    stream: BufReader<Stream>,
    position: u64,
}

pub(crate) struct Tar {
    shared: Arc<Mutex<Shared>>,
    next_header: u64,
    headers: u64,
}

/// The archive's bytes from where it stands up to `end`, all of which must be there.
struct Content {
    shared: Arc<Mutex<Shared>>,
    end: u64,
}

impl Read for Content {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Shared { stream, position } = &mut *lock(&self.shared);
        let left = self.end.saturating_sub(*position);
        let length = stream.by_ref().take(left).read(buffer)?;
        if length == 0 && left > 0 && !buffer.is_empty() {
            return Err(cut("tar").into());
        }
        *position += length as u64;
        Ok(length)
    }
}

impl Tar {
    pub(crate) fn new(stream: Stream) -> Self {
        let stream = BufReader::with_capacity(64 << 10, stream);
        Self {
            shared: Arc::new(Mutex::new(Shared {
                stream,
                position: 0,
            })),
            next_header: 0,
            headers: 0,
        }
    }

    fn up_to(&self, end: u64) -> Content {
        Content {
            shared: Arc::clone(&self.shared),
            end,
        }
    }

    /// Blocks of zeros end an archive. Reading goes on past them, to an archive that was joined on,
    /// and to the checksum of a compressor.
    fn read_header(&mut self) -> Result<Option<Header>, Fault> {
        io::copy(&mut self.up_to(self.next_header), &mut io::sink())?;
        let Shared { stream, position } = &mut *lock(&self.shared);
        let mut block = Vec::with_capacity(BLOCK as usize);
        loop {
            block.clear();
            stream.by_ref().take(BLOCK).read_to_end(&mut block)?;
            let is_zero = block.iter().all(|&byte| byte == 0);
            if block.len() < BLOCK as usize {
                let has_ended = is_zero && *position > self.next_header;
                return if has_ended { Ok(None) } else { Err(cut("tar")) };
            }
            if !is_zero {
                break;
            }
            *position += BLOCK;
        }
        let header = Header::from_byte_slice(&block).clone();
        block[148..156].fill(b' ');
        if header.cksum().ok() != Some(block.iter().map(|&byte| u32::from(byte)).sum()) {
            return Err(corrupt("tar", "a header fails its checksum"));
        }
        *position += BLOCK;
        self.next_header = *position;
        Ok(Some(header))
    }

    fn read_entry(&mut self) -> Result<Option<Entry>, Fault> {
        // What GNU's and POSIX's extended headers say of the entry that follows them.
        let (mut long_name, mut long_size, mut is_sparse) = (None, None, false);
        while let Some(header) = self.read_header()? {
            self.headers += 1;
            let kind = header.entry_type();
            let size = match long_size.take() {
                Some(size) => size,
                None => header
                    .entry_size()
                    .map_err(|_| corrupt("tar", "a size is no number"))?,
            };
            let end = self.next_header.saturating_add(size);
            self.next_header = end
                .checked_next_multiple_of(BLOCK)
                .ok_or_else(|| corrupt("tar", "a size is too large"))?;
            let mut content = self.up_to(end);
            if matches!(kind, EntryType::GNULongName | EntryType::XHeader) {
                if size > limits::MARKUP_BYTES as u64 {
                    return Err(Fault::too_large(
                        "a tar header is longer than the limit of 1 MiB",
                    ));
                }
                let mut bytes = Vec::new();
                content.read_to_end(&mut bytes)?;
                self.headers -= 1;
                if kind == EntryType::GNULongName {
                    long_name = bytes.split(|&byte| byte == 0).next().map(path_of);
                    continue;
                }
                for extension in PaxExtensions::new(&bytes).flatten() {
                    match extension.key_bytes() {
                        b"path" => long_name = Some(path_of(extension.value_bytes())),
                        b"size" => {
                            long_size = extension.value().ok().and_then(|size| size.parse().ok())
                        }
                        key => is_sparse |= key.starts_with(b"GNU.sparse."),
                    }
                }
                continue;
            }
            check_count(self.headers)?;
            if matches!(kind, EntryType::GNULongLink | EntryType::XGlobalHeader) {
                continue;
            }
            let path = long_name
                .take()
                .unwrap_or_else(|| path_of(&header.path_bytes()));
            if is_sparse || kind == EntryType::GNUSparse {
                let message = format!(
                    "{} is stored as a sparse file; unpack the archive first",
                    quote(&path)
                );
                return Err(Fault::unreadable(message));
            }
            if kind != EntryType::Directory {
                let is_file = matches!(kind, EntryType::Regular | EntryType::Continuous);
                let content = is_file.then(|| Box::new(content) as Stream);
                return Ok(Some(Entry {
                    path,
                    content,
                    file: None,
                }));
            }
        }
        Ok(None)
    }
}

impl Entries for Tar {
    fn next_entry(&mut self) -> Result<Option<Entry>, Fault> {
        self.read_entry()
            .map_err(|fault| fault.at_byte(lock(&self.shared).position))
    }
}
