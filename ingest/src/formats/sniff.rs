//! Tells binary formats by their first bytes, and names the things that get mistaken for a dump.

use crate::error::{Fault, InputErrorKind, quote};
use crate::source::encoding::marked;

/// How much of a file is looked at to tell what it is.
pub(crate) const SAMPLE_BYTES: u64 = 64 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signature {
    Tar,
    Zip,
    Zim,
    Parquet,
}

impl Signature {
    pub(crate) fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            // First, since a tar archive begins with a file's name, which may be anything.
            _ if matches!(head.get(257..265), Some(b"ustar\x0000" | b"ustar  \0")) => Self::Tar,
            [b'P', b'K', 3, 4, _, ..] | [b'P', b'K', 5, 6, 0, ..] => Self::Zip,
            [b'Z', b'I', b'M', 4, ..] => Self::Zim,
            // The first field of a page's header or of the footer follows. `PARE` is encrypted.
            [b'P', b'A', b'R', b'1' | b'E', 0..=8 | 14..=31, ..] => Self::Parquet,
            _ => return None,
        })
    }
}

/// Whether a file is no text. A few NUL bytes in sound UTF-8 are what some exports leave.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let zeros = memchr::memchr_iter(0, head).count();
    let is_invalid = || str::from_utf8(head).is_err_and(|error| error.error_len().is_some());
    zeros > 0 && marked(head).is_none() && (zeros > head.len() / 8 || is_invalid())
}

/// The error for a checksum list or an index, which lie beside dumps.
pub(crate) fn sidecar(head: &[u8]) -> Option<Fault> {
    let line = first_line(head);
    if is_multistream_index(&line) {
        return Some(not_a_dump(
            "the index of a multistream dump; give the -multistream.xml.bz2 file",
        ));
    }
    is_checksum(&line).then(|| not_a_dump("a list of checksums"))
}

fn first_line(head: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(
        head.trim_ascii_start()
            .split(|&b| b == b'\n')
            .next()
            .unwrap_or_default(),
    )
}

/// The error for an input of no known format.
pub(crate) fn refusal(head: &[u8]) -> Fault {
    let line = first_line(head);
    not_a_dump(&match head.trim_ascii_start() {
        [] => return Fault::empty("the input is empty"),
        head if head.starts_with(b"<doc id=") => {
            "WikiExtractor's <doc> output; give the dump itself, or extract it with --json".into()
        }
        b"PK\x03\x04" => "the signature of a zip archive, and nothing more".into(),
        head if head.starts_with(b"version https://git-lfs") => {
            "a Git LFS pointer; fetch the file itself with git lfs pull".into()
        }
        _ if line.starts_with("-- MySQL")
            || line.contains("MariaDB")
            || line.starts_with("/*M!") =>
        {
            "an SQL dump; give a pages-articles XML dump".into()
        }
        _ => format!(
            "not MediaWiki XML, JSON, a table, ZIM, Parquet or an archive (give text files as a folder); it begins {}",
            quote(&line)
        ),
    })
}

pub(crate) fn not_a_dump(what: &str) -> Fault {
    let message = format!("not a dump: this is {what}");
    Fault::new(InputErrorKind::NotADump, message)
}

/// `offset:id:title`
fn is_multistream_index(line: &str) -> bool {
    let is_number = |text: &str| text.parse::<u64>().is_ok();
    let parts = Vec::from_iter(line.splitn(3, ':'));
    matches!(parts[..], [offset, id, _] if is_number(offset) && is_number(id))
}

fn is_checksum(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    [32, 40, 64, 128].contains(&word.len()) && word.bytes().all(|b| b.is_ascii_hexdigit())
}

/// The warning for text whose encoding had to be guessed.
pub(crate) fn guessed_encoding(encoding: &'static encoding_rs::Encoding) -> String {
    format!(
        "it is not UTF-8, and was read as {}; if that is wrong, save it as UTF-8",
        encoding.name()
    )
}
