//! What can go wrong with an input, and how it is told to the user.
//! A [`Fault`] arises where bytes are read; it becomes an [`Error`] once the file is known.

use std::{fmt, io};

/// Why reading stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input is missing, cut, damaged or of no known format.
    #[error(transparent)]
    Input(#[from] InputError),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("cancelled")]
    Cancelled,
    /// The output of [`extract`](crate::extract()) could not be written.
    #[error("cannot write the output: {0}")]
    Write(io::Error),
    /// The index refused the pages, or could not be written.
    #[error(transparent)]
    Index(index_core::Error),
}

impl From<index_core::Error> for Error {
    fn from(error: index_core::Error) -> Self {
        match error {
            index_core::Error::Cancelled => Self::Cancelled,
            error => Self::Index(error),
        }
    }
}

/// The kinds of bad input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputErrorKind {
    /// The file is missing, or the system cannot read it.
    Unreadable,
    /// There is nothing in it.
    Empty,
    /// It is of no format that Sumac reads.
    NotADump,
    /// It is a dump of pages without their text.
    Stub,
    /// It ends too soon.
    Truncated,
    /// Its compressed bytes are damaged.
    Corrupt,
    /// Its text breaks the rules of its encoding or format.
    Malformed,
    /// It exceeds a limit.
    TooLarge,
}

/// A bad input. The message names the file, the position and the last good page.
#[derive(Debug)]
pub struct InputError {
    name: String,
    fault: Box<Fault>,
}

impl InputError {
    /// What kind of fault this is.
    pub fn kind(&self) -> InputErrorKind {
        self.fault.kind
    }

    /// The fault, with the file as a place within a larger input.
    pub(crate) fn into_fault(self) -> Fault {
        self.fault.within(&self.name)
    }

    /// The message without advice, for a fault that is only warned of.
    pub(crate) fn describe(&self) -> String {
        let mut message = escape_controls(&self.name);
        if let Some(entry) = &self.fault.entry {
            message += &format!(", in {}", quote_path(entry));
        }
        match self.fault.place {
            Some(Place { line: 0, byte }) => message += &format!(", byte {byte}"),
            Some(Place { line, byte }) => {
                message += &format!(", line {line} (byte {byte} of the text)")
            }
            None => {}
        }
        message += &format!(": {}", escape_controls(&self.fault.message));
        if let Some(page) = &self.fault.last_good {
            message += &format!("; the last good page is {page}");
        }
        message
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe())?;
        if let Some(advice) = self.fault.advice {
            write!(f, "; {advice}")?;
        }
        match (self.fault.salvageable, &self.fault.last_good) {
            (true, Some(_)) => f.write_str(
                "; fetch the file again, or pass --allow-truncated to take the complete pages",
            ),
            (true, None) => f.write_str("; no page in it is complete"),
            (false, _) => Ok(()),
        }
    }
}

impl std::error::Error for InputError {}

/// A position in an input's text, after decompression and as UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// 0 in a file that is not text.
    pub(crate) line: u64,
    pub(crate) byte: u64,
}

impl Place {
    pub(crate) const START: Self = Self { line: 1, byte: 0 };

    pub(crate) fn of_byte(byte: u64) -> Self {
        Self { line: 0, byte }
    }

    /// The position reached by reading `bytes` from here.
    pub(crate) fn after(self, bytes: &[u8]) -> Self {
        Self {
            line: self.line + memchr::memchr_iter(b'\n', bytes).count() as u64,
            byte: self.byte + bytes.len() as u64,
        }
    }
}

/// Something wrong with an input whose name is known further up.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Fault {
    pub(crate) kind: InputErrorKind,
    pub(crate) message: String,
    /// The file of an archive or folder that it lies in.
    pub(crate) entry: Option<Box<str>>,
    pub(crate) place: Option<Place>,
    pub(crate) last_good: Option<String>,
    /// The option that would help, for a caller who has options.
    pub(crate) advice: Option<&'static str>,
    /// Whether all that came before can be trusted, so that `--allow-truncated` may take it.
    pub(crate) salvageable: bool,
}

impl Fault {
    pub(crate) fn new(kind: InputErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            entry: None,
            place: None,
            last_good: None,
            advice: None,
            salvageable: kind == InputErrorKind::Truncated,
        }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::new(InputErrorKind::Malformed, message)
    }

    pub(crate) fn unreadable(message: impl Into<String>) -> Self {
        Self::new(InputErrorKind::Unreadable, message)
    }

    pub(crate) fn empty(message: impl Into<String>) -> Self {
        Self::new(InputErrorKind::Empty, message)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::new(InputErrorKind::TooLarge, message)
    }

    pub(crate) fn truncated(detail: impl fmt::Display) -> Self {
        let message = format!("the input is truncated: {detail}");
        Self::new(InputErrorKind::Truncated, message)
    }

    /// Whether `--allow-truncated` lets the reading go on after it.
    pub(crate) fn may_be_passed(&self) -> bool {
        self.salvageable || self.kind == InputErrorKind::Empty
    }

    /// As [`Self::at`], in a file that is not text.
    pub(crate) fn at_byte(self, byte: u64) -> Self {
        self.at(Place::of_byte(byte))
    }

    /// Gives the fault a position, unless it has a more exact one.
    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place.get_or_insert(place);
        self
    }

    /// Says that the fault lies in this file of an archive or folder.
    pub(crate) fn within(mut self, path: &str) -> Self {
        self.entry = Some(match self.entry {
            Some(inner) => format!("{path}/{inner}").into(),
            None => path.into(),
        });
        self
    }

    pub(crate) fn advise(mut self, advice: &'static str) -> Self {
        self.advice = Some(advice);
        self
    }

    pub(crate) fn in_file(self, name: &str) -> InputError {
        InputError {
            name: name.to_owned(),
            fault: Box::new(self),
        }
    }

    /// The fault that an I/O error carries through a stack of readers, if any.
    pub(crate) fn inside(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl From<&io::Error> for Fault {
    fn from(error: &io::Error) -> Self {
        let carried = Self::inside(error).cloned();
        carried.unwrap_or_else(|| Self::unreadable(format!("cannot read: {error}")))
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::from(&error)
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::new(io::ErrorKind::InvalidData, fault)
    }
}

/// Users' text for a message: in quotes, shortened, and harmless to a terminal.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("\"{}…\"", escape_controls(&text[..end])),
        None => format!("\"{}\"", escape_controls(text)),
    }
}

/// Like [`quote`], but it is the end that is kept.
pub(crate) fn quote_path(path: &str) -> String {
    match path.char_indices().nth_back(200) {
        Some((start, _)) => format!("\"…{}\"", escape_controls(&path[start..])),
        None => format!("\"{}\"", escape_controls(path)),
    }
}

/// The first few of some names, each in quotes.
pub(crate) fn quote_all<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let list = Vec::from_iter(names.by_ref().take(20).map(quote)).join(", ");
    match names.count() {
        0 if list.is_empty() => "none".to_owned(),
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

pub(crate) fn escape_controls(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            escaped.extend(c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// How a message names a page.
pub(crate) fn page_label(id: &str, title: &str) -> String {
    match (id, title) {
        (id, "") => format!("id {}", quote(id)),
        ("", title) => quote(title),
        (id, title) => format!("{} (id {})", quote(title), escape_controls(id)),
    }
}
