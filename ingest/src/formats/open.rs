//! Opens one input, as a single file of pages or as a collection of files.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use crate::error::Fault;
use crate::formats::collection::Collection;
use crate::formats::format::Format;
use crate::formats::notes::{Alone, Markup};
use crate::formats::roles;
use crate::formats::single::{Content, Unwrapped, with_blocks};
use crate::options::ReadOptions;
use crate::source::archive::Entries;
use crate::source::folder::Folder;
use crate::source::input::Raw;
use crate::source::meter::Meter;

pub(crate) enum Opening {
    Pages(Box<dyn Format>),
    /// A checksum list or an index, with the error for having asked for it.
    Sidecar(Fault),
}

/// `decompressed` counts the bytes of all inputs against the options' limit.
pub(crate) fn open(
    raw: Raw,
    options: &ReadOptions,
    decompressed: &Arc<AtomicU64>,
) -> Result<Opening, Fault> {
    let limit = options.max_decompressed;
    let meter = Meter::new(raw.tally.clone(), Arc::clone(decompressed), limit);
    let collection =
        |entries: Box<dyn Entries>| Box::new(Collection::new(entries, options, &meter));
    if let Some(folder) = raw.folder {
        let folder = Folder::open(&folder, raw.tally)?;
        return Ok(Opening::Pages(collection(Box::new(folder))));
    }
    let file = Unwrapped::new(Box::new(raw.tally), raw.file, false, options, &meter)?;
    // Plain text on its own is far more often a mistake than a note.
    if let Some(markup @ (Markup::Markdown | Markup::Html)) = Markup::of_name(&raw.name)
        && roles::check_dump(&file.bytes, Some(markup), options).is_err()
    {
        let note = Alone::read(raw.name.trim_start_matches("./"), markup, file.bytes)?;
        return Ok(Opening::Pages(Box::new(note)));
    }
    let blocks = file.blocks.clone();
    Ok(match file.open(options, &meter)? {
        Content::Pages(format) => Opening::Pages(format),
        Content::Archive(entries) => Opening::Pages(with_blocks(collection(entries), blocks)),
        Content::Sidecar(fault) => Opening::Sidecar(fault),
    })
}
