//! Markdown, HTML and text files, each of which is one page with its path for an id.
//! Any text can be any of the three, so this is the one format that goes by a file's name.

use std::borrow::Cow;
use std::io::Read;
use std::mem::take;

use encoding_rs::{Encoding, UTF_8};
use index_core::Page;

use crate::error::{Fault, Place};
use crate::formats::format::{Chunk, Flow, Format, Parsed};
use crate::formats::sniff::{self, is_binary};
use crate::limits;
use crate::markup::{html, markdown};
use crate::source::encoding::{check_utf8, marked};
use crate::source::stream::Peeked;
use crate::tables::text::{guess_encoding, is_mostly_utf8};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Markup {
    Markdown,
    Html,
    Text,
}

impl Markup {
    pub(super) fn of_name(path: &str) -> Option<Self> {
        Some(match &*path.rsplit_once('.')?.1.to_ascii_lowercase() {
            "md" | "markdown" | "mdown" | "mkd" | "mdx" => Self::Markdown,
            "html" | "htm" | "xhtml" => Self::Html,
            "txt" | "text" | "rst" | "org" | "adoc" => Self::Text,
            _ => return None,
        })
    }

    /// Fills in the page from `source`. A page without a title gets its first heading, or else `name`.
    pub(super) fn render(self, source: &str, name: &str, page: &mut Page) {
        match self {
            Self::Markdown => markdown::render(&with_line_feeds(source), page),
            Self::Html => html::render(source, page),
            Self::Text => with_line_feeds(source).trim().clone_into(&mut page.text),
        }
        if page.title.is_empty() {
            name.clone_into(&mut page.title);
        }
        // A heading has no limit of its own, and its writer has done nothing wrong.
        for title in [&mut page.title].into_iter().chain(&mut page.redirect) {
            title.truncate(title.floor_char_boundary(limits::TITLE_BYTES));
        }
        if let Some(target) = page.redirect.take() {
            *page = Page::new(take(&mut page.id), take(&mut page.title), "");
            page.redirect = Some(target);
        }
    }
}

/// The text with one kind of line end, and without the Ctrl-Z that ends some Windows files.
fn with_line_feeds(text: &str) -> Cow<'_, str> {
    match text.trim_end_matches('\u{1a}') {
        text if text.contains('\r') => text.replace("\r\n", "\n").replace('\r', "\n").into(),
        text => text.into(),
    }
}

pub(super) struct Note {
    pub(super) path: String,
    markup: Markup,
    pub(super) source: String,
    /// The encoding, if it had to be guessed.
    pub(super) guessed: Option<&'static Encoding>,
}

impl Note {
    pub(super) fn read(path: &str, markup: Markup, file: Peeked) -> Result<Self, Fault> {
        limits::check_id(path)?;
        let mut bytes = Vec::with_capacity(file.head().len());
        let read = file
            .take(limits::PAGE_BYTES as u64 + 1)
            .read_to_end(&mut bytes);
        read.map_err(|error| Fault::from(error).at(Place::START.after(&bytes)))?;
        if bytes.len() > limits::PAGE_BYTES {
            return Err(limits::page_too_large("the file"));
        }
        let (source, guessed) = decode(&bytes, markup)?;
        Ok(Self {
            path: path.to_owned(),
            markup,
            source: source.into_owned(),
            guessed,
        })
    }

    fn into_page(self) -> Page {
        let name = self.path.rsplit('/').next().unwrap_or_default();
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let mut page = Page::new(&*self.path, "", "");
        self.markup.render(&self.source, stem, &mut page);
        page
    }
}

pub(super) fn chunk(notes: Vec<Note>) -> Option<Chunk> {
    (!notes.is_empty()).then(|| {
        Chunk::new(|options| {
            let pages = notes.into_iter().map(Note::into_page).collect();
            Ok(Parsed::of(pages, options))
        })
    })
}

/// The text, and its encoding if that was guessed. A byte-order mark decides; then UTF-8, if the
/// bytes are that; then what an HTML page declares.
pub(super) fn decode(
    bytes: &[u8],
    markup: Markup,
) -> Result<(Cow<'_, str>, Option<&'static Encoding>), Fault> {
    let (encoding, mark, is_guess) = match marked(bytes) {
        Some((encoding, mark)) => (encoding, mark, false),
        None if let Ok(text) = simdutf8::basic::from_utf8(bytes) => return Ok((text.into(), None)),
        None if markup == Markup::Html
            && let Some(encoding) = declared(bytes) =>
        {
            (encoding, 0, false)
        }
        None if is_mostly_utf8(bytes) => (UTF_8, 0, false),
        None => (guess_encoding(bytes), 0, true),
    };
    let bytes = &bytes[mark..];
    if encoding == UTF_8 {
        return Ok((check_utf8(bytes, || Place::START)?.into(), None));
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    let invalid = || {
        Fault::malformed(format!(
            "the text is not valid {}; save it as UTF-8",
            encoding.name()
        ))
    };
    Ok((text.ok_or_else(invalid)?, is_guess.then_some(encoding)))
}

/// The encoding other than UTF-8 that a `charset=` near the start names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(4096)].to_ascii_lowercase();
    let value = &head[memchr::memmem::find(&head, b"charset=")? + 8..];
    let label = value
        .split(|byte| b"\"'; />".contains(byte))
        .find(|label| !label.is_empty())?;
    Encoding::for_label_no_replacement(label)
        .map(Encoding::output_encoding)
        .filter(|&encoding| encoding != UTF_8)
}

/// A note that is an input of its own.
pub(super) struct Alone {
    note: Option<Note>,
    guessed: Option<&'static Encoding>,
}

impl Alone {
    pub(super) fn read(path: &str, markup: Markup, file: Peeked) -> Result<Self, Fault> {
        if is_binary(file.head()) {
            return Err(Fault::malformed("it has NUL bytes, so it is not text"));
        }
        let note = Note::read(path, markup, file)?;
        if note.source.trim().is_empty() {
            return Err(sniff::refusal(b""));
        }
        Ok(Self {
            guessed: note.guessed,
            note: Some(note),
        })
    }
}

impl Format for Alone {
    fn advance(&mut self, _: usize) -> Result<Flow, Fault> {
        Ok(Flow::End)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        chunk(Vec::from_iter(self.note.take()))
    }

    fn warnings(&self) -> Vec<String> {
        Vec::from_iter(self.guessed.map(sniff::guessed_encoding))
    }
}
