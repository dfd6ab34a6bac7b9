//! What each file of a folder or an archive is there for: a dump, a note, or something beside them.
//! `README.md` and `index.html` are pages among notes, and are passed over beside a dump.

use std::fs::File;
use std::io::{Cursor, Read};

use crate::error::{Fault, InputErrorKind};
use crate::formats::notes::Markup;
use crate::formats::sniff::{self, Signature};
use crate::formats::{delimited, json};
use crate::options::ReadOptions;
use crate::source::folder::Listed;
use crate::source::sidecar::{is_hidden, is_sidecar};
use crate::source::stream::Peeked;
use crate::source::{container, encoding};

/// What a file's path suggests. Its content may still show it to be a dump.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FileRole {
    Hidden,
    /// It describes a dump, as a list of checksums does.
    Sidecar,
    Note(Markup),
    /// A note with a name that also stands beside dumps.
    Readme(Markup),
    /// It is meant as a dump, so it is an error if it is none.
    Dump,
    /// It may be a dump or, among notes, a program's settings.
    Data,
    /// A picture, a style sheet or the like.
    Attachment,
}

impl FileRole {
    pub(super) fn of(path: &str) -> Self {
        if path.split('/').any(is_hidden) {
            return Self::Hidden;
        }
        let name = path
            .rsplit('/')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        let has_ending = |list: &str| {
            name.split('.')
                .skip(1)
                .any(|part| list.split(' ').any(|known| part == known))
        };
        match (Markup::of_name(&name), path.split('/').any(is_sidecar)) {
            (Some(markup), false) => Self::Note(markup),
            (Some(markup), true) => Self::Readme(markup),
            (None, true) => Self::Sidecar,
            _ if has_ending("jsonl ndjson zim parquet bz2 7z zst xz") => Self::Dump,
            _ if !name.contains('.') || has_ending("json xml csv tsv gz tgz tar zip") => Self::Data,
            _ => Self::Attachment,
        }
    }
}

/// Counts files by role, to tell whether they are a set of notes.
#[derive(Default)]
pub(super) struct Census {
    pub(super) notes: u64,
    pub(super) readmes: u64,
    pub(super) dumps: u64,
    /// Sidecars, and data that is no dump.
    pub(super) others: u64,
}

impl Census {
    /// More files than this named like `index.html` are a web site, and not the trappings of a dump.
    pub(super) const FEW_READMES: u64 = 8;

    /// Whether these are notes, whatever other files may follow.
    pub(super) fn surely_notes(&self) -> bool {
        self.notes > 0 || (self.readmes > Self::FEW_READMES && self.dumps == 0)
    }

    /// Whether these are notes, once all files are counted.
    pub(super) fn are_notes(&self) -> bool {
        self.surely_notes() || (self.readmes > 0 && self.dumps + self.others == 0)
    }
}

/// Whether a folder holds notes, and so is one input. Otherwise each of its shards is one.
pub(crate) fn holds_notes(files: &[Listed], options: &ReadOptions) -> bool {
    let is_prose = |file: &Listed| {
        let opened = File::open(&file.path)
            .ok()
            .and_then(|raw| container::open(Box::new(raw), None, 1).ok());
        opened.is_some_and(|opened| {
            let bytes = Peeked::new(opened.stream, sniff::SAMPLE_BYTES);
            sniff::sidecar(bytes.head()).is_none()
                && check_dump(&bytes, Some(Markup::Text), options).is_err()
        })
    };
    let mut census = Census::default();
    for file in files {
        match FileRole::of(&file.relative) {
            FileRole::Note(Markup::Text) if !file.path.is_file() || !is_prose(file) => {
                census.dumps += 1
            }
            FileRole::Readme(Markup::Text) if !file.path.is_file() || !is_prose(file) => {
                census.others += 1
            }
            FileRole::Note(_) => return true,
            FileRole::Readme(_) => census.readmes += 1,
            FileRole::Dump => census.dumps += 1,
            FileRole::Sidecar | FileRole::Data => census.others += 1,
            FileRole::Hidden | FileRole::Attachment => {}
        }
    }
    census.are_notes()
}

/// Whether a file's first bytes show it to be a dump or an archive; if not, the fault says what it is.
/// `markup` is what its name suggests, which only clear evidence overrules.
pub(super) fn check_dump(
    file: &Peeked,
    markup: Option<Markup>,
    options: &ReadOptions,
) -> Result<(), Fault> {
    // Whatever a damaged file is, opening it reports the damage.
    if Signature::of(file.head()).is_some() || (markup.is_none() && file.fault().is_some()) {
        return Ok(());
    }
    let mut sample = Vec::new();
    // The sample may end within a character, and then all before it has been read.
    let _ =
        encoding::to_utf8(Box::new(Cursor::new(file.head().to_vec())))?.read_to_end(&mut sample);
    let head = sample.trim_ascii_start();
    let has = |within: usize, tag: &[u8]| {
        memchr::memmem::find(&head[..within.min(head.len())], tag).is_some()
    };
    match (head, markup) {
        ([b'<', ..], _) if head.starts_with(b"<page>") || has(256, b"<mediawiki") => Ok(()),
        ([b'<', ..], None) if has(head.len(), b"<page>") && has(head.len(), b"<revision>") => {
            Ok(())
        }
        // A note may open with a sample of JSON, and go on in words.
        ([b'{' | b'[', ..], Some(_))
            if head
                .windows(2)
                .any(|pair| pair[0] == b'\n' && pair[1].is_ascii_alphabetic()) =>
        {
            Err(sniff::not_a_dump("a note"))
        }
        ([b'{' | b'[', ..], _) => json::check_sample(head, options),
        (_, None) => delimited::check_sample(&sample, options),
        // Text has a header only as its first line, and a table drawn with bars is no data.
        ([first, ..], Some(Markup::Text)) if *first != b'|' => delimited::check_sample(
            head.split(|&byte| byte == b'\n').next().unwrap_or_default(),
            options,
        ),
        _ => Err(Fault::new(InputErrorKind::NotADump, "it is a note")),
    }
}
