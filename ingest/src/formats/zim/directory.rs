//! The header of a ZIM file and its directory, whose entries are sorted by namespace and path.
//! Entries are read as they are asked for, since a Wikipedia has tens of millions.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;

use crate::error::Fault;
use crate::source::container::faults::corrupt;
use crate::source::seekable::Seekable;

/// The longest path, title or MIME type.
const STRING_BYTES: u64 = 64 << 10;
/// The numbers that stand in a MIME type's place in entries without content.
const REDIRECT: u16 = 0xffff;
const OBSOLETE: u16 = 0xfffd;

pub(super) fn damaged(detail: impl std::fmt::Display, byte: u64) -> Fault {
    corrupt("ZIM", detail).at_byte(byte)
}

/// The length of the file has been checked, so whatever ends too soon is damaged.
pub(super) fn unreadable(error: &io::Error, byte: u64) -> Fault {
    match Fault::inside(error).filter(|fault| !fault.salvageable) {
        Some(fault) => fault.clone().at_byte(byte),
        None => damaged("a part of it ends too soon", byte),
    }
}

#[derive(Clone)]
pub(super) struct Header {
    pub(super) file: Seekable,
    pub(super) entries: u32,
    clusters: u32,
    entry_pointers: u64,
    cluster_pointers: u64,
    /// Where the MD5 of all before it lies.
    pub(super) checksum: u64,
    /// For each MIME type, whether it is HTML.
    is_html: Arc<[bool]>,
}

pub(super) struct Entry {
    pub(super) namespace: u8,
    pub(super) path: String,
    /// Empty if it is the same as the path.
    pub(super) title: String,
    pub(super) target: Target,
}

#[derive(Clone, Copy)]
pub(super) enum Target {
    Blob {
        cluster: u32,
        blob: u32,
        is_html: bool,
    },
    Entry(u32),
    Nothing,
}

impl Entry {
    /// Articles were in `A` until version 6.1, which has all content in `C`.
    pub(super) fn is_content(&self) -> bool {
        matches!(self.namespace, b'A' | b'C')
    }
}

fn number<const N: usize>(reader: &mut impl Read) -> io::Result<u64> {
    let mut bytes = [0; 8];
    reader
        .read_exact(&mut bytes[..N])
        .map(|()| u64::from_le_bytes(bytes))
}

fn string(reader: &mut impl BufRead) -> io::Result<String> {
    let mut bytes = Vec::new();
    reader.take(STRING_BYTES).read_until(0, &mut bytes)?;
    match bytes.pop() {
        Some(0) => Ok(String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())),
        _ => Err(io::ErrorKind::UnexpectedEof.into()),
    }
}

/// Moves within the buffer if it can.
fn go_to(reader: &mut BufReader<Seekable>, position: u64) -> io::Result<()> {
    match position.checked_signed_diff(reader.stream_position()?) {
        Some(offset) if offset.unsigned_abs() <= reader.capacity() as u64 => {
            reader.seek_relative(offset)
        }
        _ => reader.seek(SeekFrom::Start(position)).map(drop),
    }
}

impl Header {
    pub(super) fn read(file: Seekable) -> Result<Self, Fault> {
        let (mut bytes, length) = ([0; 80], file.length());
        let cut = |detail: String| Fault::truncated(detail).at_byte(length);
        file.at(0)
            .read_exact(&mut bytes)
            .map_err(|_| cut("the ZIM file ends within its header".into()))?;
        let long = |at: usize| u64::from_le_bytes(std::array::from_fn(|i| bytes[at + i]));
        let (version, checksum) = (long(4) as u16, long(72));
        if !(5..=6).contains(&version) {
            return Err(Fault::malformed(format!(
                "it is a ZIM file of version {version}, and only 5 and 6 are known"
            )));
        }
        if length < checksum.saturating_add(16) {
            let whole = checksum.saturating_add(16);
            return Err(cut(format!(
                "the ZIM file has {length} of its {whole} bytes (if it is split in parts, join them first)"
            )));
        }
        let (mut types, mut is_html) = (BufReader::new(file.at(long(56))), Vec::new());
        while is_html.len() < usize::from(OBSOLETE) {
            match string(&mut types).map_err(|error| unreadable(&error, long(56)))? {
                name if name.is_empty() => break,
                name => is_html
                    .push(name.starts_with("text/html") || name.starts_with("application/xhtml")),
            }
        }
        let header = Self {
            file,
            entries: long(24) as u32,
            clusters: long(28) as u32,
            entry_pointers: long(32),
            cluster_pointers: long(48),
            checksum,
            is_html: is_html.into(),
        };
        let lists = [
            (header.entry_pointers, header.entries),
            (header.cluster_pointers, header.clusters),
        ];
        if lists
            .iter()
            .any(|&(start, count)| start.saturating_add(8 * u64::from(count)) > checksum)
        {
            return Err(damaged("a list of pointers lies beyond the end", 24));
        }
        Ok(header)
    }

    pub(super) fn cluster_start(&self, cluster: u32) -> Result<u64, Fault> {
        let pointer = self.cluster_pointers + 8 * u64::from(cluster);
        match number::<8>(&mut self.file.at(pointer)) {
            Ok(start) if start < self.checksum => Ok(start),
            Ok(_) => Err(damaged(
                format_args!("cluster {cluster} lies beyond the end"),
                pointer,
            )),
            Err(error) => Err(unreadable(&error, pointer)),
        }
    }

    /// A reader of entries. A large buffer suits reading them in order, and a small one jumping about.
    pub(super) fn directory(&self, buffer: usize) -> Directory {
        let reader = || BufReader::with_capacity(buffer, self.file.at(0));
        Directory {
            header: self.clone(),
            pointers: reader(),
            entries: reader(),
        }
    }
}

pub(super) struct Directory {
    header: Header,
    pointers: BufReader<Seekable>,
    entries: BufReader<Seekable>,
}

impl Directory {
    /// `index` must be below the number of entries, as those that entries lead to are.
    pub(super) fn entry(&mut self, index: u32) -> Result<Entry, Fault> {
        let pointer = self.header.entry_pointers + 8 * u64::from(index);
        let start =
            go_to(&mut self.pointers, pointer).and_then(|()| number::<8>(&mut self.pointers));
        let start = start.map_err(|error| unreadable(&error, pointer))?;
        let entry = self
            .read_entry(start)
            .map_err(|error| unreadable(&error, pointer))?;
        entry.ok_or_else(|| {
            damaged(
                format_args!("entry {index} leads to something that is not there"),
                start,
            )
        })
    }

    fn read_entry(&mut self, start: u64) -> io::Result<Option<Entry>> {
        let (reader, header) = (&mut self.entries, &self.header);
        go_to(reader, start)?;
        // A MIME type, the length of unused parameters, a namespace and an unused revision.
        let [low, high, _, namespace, ..] = number::<8>(reader)?.to_le_bytes();
        let target = match u16::from_le_bytes([low, high]) {
            REDIRECT => Some(number::<4>(reader)? as u32)
                .filter(|&index| index < header.entries)
                .map(Target::Entry),
            OBSOLETE.. => Some(Target::Nothing),
            mime_type => {
                let (cluster, blob) = (number::<4>(reader)? as u32, number::<4>(reader)? as u32);
                let is_html = header
                    .is_html
                    .get(usize::from(mime_type))
                    .filter(|_| cluster < header.clusters);
                is_html.map(|&is_html| Target::Blob {
                    cluster,
                    blob,
                    is_html,
                })
            }
        };
        let (path, title) = (string(reader)?, string(reader)?);
        Ok(target.map(|target| Entry {
            namespace,
            path,
            title,
            target,
        }))
    }

    pub(super) fn find(&mut self, namespace: u8, path: &str) -> Result<Option<Entry>, Fault> {
        let (mut low, mut high) = (0, self.header.entries);
        while low < high {
            let middle = low.midpoint(high);
            let entry = self.entry(middle)?;
            match (entry.namespace, &*entry.path).cmp(&(namespace, path)) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Ok(Some(entry)),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        Ok(None)
    }
}
