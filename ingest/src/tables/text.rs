//! From a table's bytes to its lines, whatever its container, encoding and line ends.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::atomic::AtomicU64;

use std::sync::{Arc, OnceLock};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, SHIFT_JIS, WINDOWS_1252};

use super::options::TableOptions;
use crate::error::Fault;
use crate::source::container;
use crate::source::encoding::{to_utf8, transcode};
use crate::source::stream::{Peeked, Stream, count_within, counted};

/// How much is looked at to tell an encoding or a format.
const SAMPLE: u64 = 64 << 10;
/// The longest row, in bytes.
pub(super) const LONGEST_ROW: usize = 4 << 20;

pub(crate) type Doubt = Arc<OnceLock<&'static Encoding>>;

/// The table as UTF-8, with its first bytes open to view. `doubt` is told of a code page that was guessed from little.
pub(super) fn open(raw: Stream, options: &TableOptions, doubt: &Doubt) -> Result<Peeked, Fault> {
    let stream = container::open(raw, None, 1)?.stream;
    let limit = options.max_decompressed.unwrap_or(u64::MAX);
    let used = AtomicU64::new(0);
    let stream = counted(stream, move |bytes| count_within(&used, bytes, limit));
    let bytes = Peeked::new(stream, 4);
    if matches!(bytes.head(), b"PK\x03\x04" | b"\xd0\xcf\x11\xe0") {
        return Err(Fault::malformed(
            "it is a workbook or a zip archive; save the table as CSV",
        ));
    }
    let text = match (options.encoding, Encoding::for_bom(bytes.head())) {
        (Some(encoding), None) => transcode(bytes, encoding),
        _ => with_code_page(to_utf8(Box::new(bytes))?, doubt),
    };
    let text = Peeked::new(text, SAMPLE);
    if text.head().contains(&0) {
        return Err(Fault::malformed(
            "it has NUL bytes, so it is not text; give CSV, JSON, JSON Lines or BED",
        ));
    }
    Ok(text)
}

/// Text that may be in a legacy code page, as UTF-8.
pub(crate) fn with_code_page(text: Stream, doubt: &Doubt) -> Stream {
    Box::new(CodePage::Unknown(BufReader::new(text), doubt.clone()))
}

/// Passes ASCII on, and chooses an encoding when the first other byte comes, however late.
enum CodePage {
    Unknown(BufReader<Stream>, Doubt),
    Known(Stream),
}

impl Read for CodePage {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stream = match self {
            Self::Known(text) => return text.read(buffer),
            Self::Unknown(stream, _) => stream,
        };
        let bytes = stream.fill_buf()?;
        let ascii = Encoding::ascii_valid_up_to(bytes);
        // The word that has the first other byte is held back, since the detector goes by neighbours.
        let word = bytes[..ascii]
            .iter()
            .rposition(|byte| !byte.is_ascii_alphabetic());
        let clear = if ascii == bytes.len() {
            ascii
        } else {
            word.map_or(0, |before| before + 1)
        };
        if clear > 0 || bytes.is_empty() {
            return stream.take(clear as u64).read(buffer);
        }
        if let Self::Unknown(stream, doubt) =
            std::mem::replace(self, Self::Known(Box::new(io::empty())))
        {
            *self = Self::Known(decode(Peeked::new(Box::new(stream), SAMPLE), &doubt));
        }
        self.read(buffer)
    }
}

/// What is left as it is must be UTF-8, or its first bad line is refused with a word on the option.
fn decode(bytes: Peeked, doubt: &Doubt) -> Stream {
    // With less to go by, the double-byte encodings of Chinese and Korean pass for one another.
    const ENOUGH: usize = 200;
    let head = bytes.head();
    if is_mostly_utf8(head) {
        return Box::new(bytes);
    }
    let guess = guess_encoding(head);
    let evidence = head.iter().filter(|byte| !byte.is_ascii()).count();
    if guess.is_single_byte() || guess == SHIFT_JIS || evidence >= ENOUGH {
        if evidence < ENOUGH {
            doubt.get_or_init(|| guess);
        }
        return transcode(bytes, guess);
    }
    Box::new(bytes)
}

/// Whether the bytes are UTF-8 with some damage, rather than another encoding.
pub(crate) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk
            .valid()
            .chars()
            .filter(|letter| !letter.is_ascii())
            .count();
        stray += usize::from(!chunk.invalid().is_empty());
    }
    stray <= sound
}

/// The detector goes by letters, and takes the `£` of `£3` for the Polish `Ł`. So it is not shown
/// signs that stand apart from words, and Windows-1252 wins if it spells the rest as the guess does.
pub(crate) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let mut words = bytes.to_vec();
    for at in 0..bytes.len() {
        let [before, after] =
            [at.wrapping_sub(1), at + 1].map(|at| bytes.get(at).copied().unwrap_or(b' '));
        let is_gap = |byte: u8| (byte.is_ascii() && !byte.is_ascii_alphabetic()) || byte == 0xa0;
        let stands_apart =
            is_gap(after) && (is_gap(before) || (before.is_ascii() && after.is_ascii_digit()));
        if matches!(bytes[at], 0x80..=0xbf | 0xd7) && stands_apart {
            words[at] = b' ';
        }
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&words, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let [western, guessed] =
        [WINDOWS_1252, guess].map(|encoding| encoding.decode_without_bom_handling(&words).0);
    if western == guessed {
        WINDOWS_1252
    } else {
        guess
    }
}

pub(super) fn at_line(line: u64, problem: impl std::fmt::Display) -> Fault {
    Fault::malformed(format!("line {line}: {problem}"))
}

pub(super) fn utf8(bytes: &[u8], line: u64) -> Result<&str, Fault> {
    str::from_utf8(bytes).map_err(|_| {
        at_line(line, "the text is not valid UTF-8")
            .advise("name its encoding with the option encoding")
    })
}

/// Numbered lines, ended by a line feed, a carriage return or both.
pub(super) struct Lines<R> {
    text: R,
    bytes: Vec<u8>,
    after_return: bool,
    /// The number of the last line given.
    pub(super) number: u64,
    position: u64,
    /// Whether the end of the text has been met.
    pub(super) is_exhausted: bool,
}

impl<R: BufRead> Lines<R> {
    pub(super) fn new(text: R) -> Self {
        Self {
            text,
            bytes: Vec::new(),
            after_return: false,
            number: 0,
            position: 0,
            is_exhausted: false,
        }
    }

    /// The byte at which the next line starts.
    pub(super) fn position(&mut self) -> Result<u64, Fault> {
        if std::mem::take(&mut self.after_return) && self.text.fill_buf()?.starts_with(b"\n") {
            self.text.consume(1);
            self.position += 1;
        }
        Ok(self.position)
    }

    pub(super) fn next(&mut self) -> Result<Option<&str>, Fault> {
        self.bytes.clear();
        self.position()?;
        loop {
            let ahead = self.text.fill_buf()?;
            self.is_exhausted = ahead.is_empty();
            if ahead.is_empty() && self.bytes.is_empty() {
                return Ok(None);
            }
            let end = memchr::memchr2(b'\n', b'\r', ahead);
            self.bytes.extend(&ahead[..end.unwrap_or(ahead.len())]);
            self.after_return = end.is_some_and(|end| ahead[end] == b'\r');
            let taken = end.map_or(ahead.len(), |end| end + 1);
            self.text.consume(taken);
            self.position += taken as u64;
            if self.bytes.len() > LONGEST_ROW {
                return Err(at_line(self.number + 1, "the line is longer than 4 MiB"));
            }
            if end.is_some() || taken == 0 {
                self.number += 1;
                let line = utf8(&self.bytes, self.number)?;
                // Ctrl-Z ends some Windows files.
                return Ok(Some(
                    line.trim_start_matches('\u{feff}')
                        .trim_end_matches('\u{1a}'),
                ));
            }
        }
    }
}
