//! Opens one file: unwraps its containers, and tells its format by its first bytes.
//! A new format gets its line in [`Unwrapped::open`].

use std::fs::File;
use std::sync::Arc;

use index_core::Site;

use crate::error::{Fault, Place};
use crate::formats::format::{Chunk, Flow, Format};
use crate::formats::sniff::{self, Signature};
use crate::formats::{delimited, json, parquet, xml, zim};
use crate::options::ReadOptions;
use crate::source::archive::{Entries, Tar, Zip};
use crate::source::container::{self, bz2::Blocks};
use crate::source::encoding;
use crate::source::meter::Meter;
use crate::source::seekable::Seekable;
use crate::source::stream::{Peeked, Stream};

/// How much is looked at to tell a format.
const HEAD_BYTES: u64 = 4096;

/// A file's bytes, decompressed, with the first of them open to view.
pub(super) struct Unwrapped {
    pub(super) bytes: Peeked,
    pub(super) blocks: Option<Arc<Blocks>>,
    file: Option<File>,
}

pub(super) enum Content {
    Pages(Box<dyn Format>),
    Archive(Box<dyn Entries>),
    /// A checksum list or an index, with the error for having asked for it.
    Sidecar(Fault),
}

impl Unwrapped {
    /// A file that `is_packed` in an archive has been counted as it is stored there.
    pub(super) fn new(
        raw: Stream,
        file: Option<File>,
        is_packed: bool,
        options: &ReadOptions,
        meter: &Meter,
    ) -> Result<Self, Fault> {
        let opened = container::open(raw, file, options.blocks_ahead())?;
        let stream = match (is_packed, opened.is_compressed) {
            (false, _) => meter.limit(opened.stream),
            (true, true) => meter.watch(meter.limit(opened.stream)),
            (true, false) => opened.stream,
        };
        Ok(Self {
            bytes: Peeked::new(stream, sniff::SAMPLE_BYTES),
            blocks: opened.blocks,
            file: opened.file,
        })
    }

    pub(super) fn open(self, options: &ReadOptions, meter: &Meter) -> Result<Content, Fault> {
        let signature = Signature::of(self.bytes.head());
        let bytes: Stream = Box::new(self.bytes);
        let seekable = |bytes| Seekable::new(bytes, self.file, meter);
        let format: Box<dyn Format> = match signature {
            Some(Signature::Tar) => {
                return Ok(Content::Archive(Box::new(Tar::new(meter.watch(bytes)))));
            }
            Some(Signature::Zip) => {
                let zip = Zip::open(seekable(bytes)?, meter)?;
                return Ok(Content::Archive(Box::new(zip)));
            }
            Some(Signature::Zim) => Box::new(zim::Reader::open(seekable(bytes)?, options, meter)?),
            Some(Signature::Parquet) => Box::new(parquet::Reader::open(seekable(bytes)?, meter)?),
            None => {
                let (text, start) = first_text(encoding::to_utf8(bytes)?);
                match text.head().trim_ascii_start() {
                    head @ [b'<', ..] if !head.starts_with(b"<doc id=") => {
                        Box::new(xml::Reader::new(Box::new(text), start, options))
                    }
                    [b'{' | b'[', ..] => {
                        Box::new(json::Reader::new(Box::new(text), start, options))
                    }
                    head if let Some(fault) = sniff::sidecar(head) => {
                        return Ok(Content::Sidecar(fault));
                    }
                    _ => Box::new(delimited::Reader::open(text, start, options)?),
                }
            }
        };
        Ok(Content::Pages(with_blocks(format, self.blocks)))
    }
}

pub(super) fn with_blocks(format: Box<dyn Format>, blocks: Option<Arc<Blocks>>) -> Box<dyn Format> {
    match blocks {
        Some(blocks) => Box::new(InBz2 { format, blocks }),
        None => format,
    }
}

/// A format whose bytes come from bz2 blocks.
struct InBz2 {
    format: Box<dyn Format>,
    blocks: Arc<Blocks>,
}

impl Format for InBz2 {
    fn read_site(&mut self) -> Result<Site, Fault> {
        self.format.read_site()
    }

    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        self.format.advance(bytes)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        self.format.take_chunk()
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.format.warnings();
        if let ignored @ 1.. = self.blocks.ignored_bytes() {
            warnings.push(format!("ignored {ignored} bytes after the bz2 data"));
        }
        warnings
    }

    fn blocks(&self) -> Option<Arc<Blocks>> {
        Some(Arc::clone(&self.blocks))
    }
}

/// Passes over leading white space, however much, and says where the rest starts.
fn first_text(stream: Stream) -> (Peeked, Place) {
    let mut text = Peeked::new(stream, HEAD_BYTES);
    let mut place = Place::START;
    while text.head().len() as u64 == HEAD_BYTES && text.head().trim_ascii().is_empty() {
        place = place.after(text.head());
        text = text.next_head(HEAD_BYTES);
    }
    (text, place)
}
