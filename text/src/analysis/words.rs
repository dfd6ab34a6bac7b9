//! Cuts text into folded words. Plain ASCII words are found 64 bytes at a time;
//! the stretch around any other character is read one character at a time.

use std::ops::Range;

use super::AnalyzerVersion;
use super::reader::{CharacterReader, MAX_WORD_BYTES};

pub(crate) const BLOCK: usize = u64::BITS as usize;
// A word that ends within its block never needs cutting.
const _: () = assert!(BLOCK <= MAX_WORD_BYTES);

/// Calls `f` with each word of `text`, and the bytes of `text` that it came from.
///
/// A word is normalised and folded in case and accents, but not stemmed. It is never empty,
/// and holds no space or control character. Words end at Unicode's word boundaries and at all
/// punctuation but a point or comma between digits. A possessive `'s` is left out. Each
/// character of Chinese, Japanese, Korean, Thai and the like is a word, with its marks.
///
/// These are the rules of version 1. [`Analyzer::for_each_word`](super::Analyzer::for_each_word) follows an index's own.
pub fn for_each_word(text: &str, f: impl FnMut(&str, Range<usize>)) {
    scan(text, CharacterReader::default(), f);
}

/// Finds the words that `reader` would, and leaves to it only the stretches that are not plain.
#[inline]
pub(super) fn scan(text: &str, mut reader: CharacterReader, mut f: impl FnMut(&str, Range<usize>)) {
    // The padding lets every block look one byte past each of its ends.
    let mut padded = String::with_capacity(text.len() + BLOCK + 2);
    padded.push(' ');
    padded.push_str(text);
    padded.push_str(const { blanks() });
    padded.make_ascii_lowercase();
    let lower = &padded[1..];

    let mut base = 0;
    while base < text.len() {
        let window = padded.as_bytes()[base..].first_chunk();
        let window = window.expect("the text is padded");
        let (inside, mut special) = match reader.version {
            AnalyzerVersion::V1 => classify::<false>(window),
            AnalyzerVersion::V2 => classify::<true>(window),
        };
        if inside == u64::MAX {
            let rest = &text.as_bytes()[base..];
            let end = base + memchr::memchr2(b' ', b'\n', rest).unwrap_or(rest.len());
            reader.read(text, base..end, &mut f);
            base = end;
            continue;
        }
        let mut starts = inside & !(inside << 1);
        let mut ends = !inside & (inside << 1);
        while ends != 0 {
            let start = base + starts.trailing_zeros() as usize;
            let end = base + ends.trailing_zeros() as usize;
            let so_far = ends ^ (ends - 1);
            if special & so_far == 0 {
                f(&lower[start..end], start..end);
            } else {
                special &= !so_far;
                reader.read(text, start..end, &mut f);
            }
            starts &= starts - 1;
            ends &= ends - 1;
        }
        // A stretch that runs off this block starts the next one.
        base += BLOCK - inside.leading_ones() as usize;
    }
}

const fn blanks() -> &'static str {
    match str::from_utf8(&[b' '; BLOCK + 1]) {
        Ok(blanks) => blanks,
        Err(_) => unreachable!(),
    }
}

/// For the middle 64 bytes of a lower-cased window: which may be part of a word, and which of
/// those need the character reader. Free of branches, so that it compiles to vector code.
/// `SIGNS` also hands the reader the signs that may belong to a word, as in `U.S.A.`, `10,000` and `C++`.
#[inline]
fn classify<const SIGNS: bool>(window: &[u8; BLOCK + 2]) -> (u64, u64) {
    let is_digit = |byte: u8| byte.wrapping_sub(b'0') < 10;
    let is_letter = |byte: u8| byte.wrapping_sub(b'a') < 26;
    let is_wordy = |byte: u8| is_letter(byte) | is_digit(byte) | (byte >= 0x80);
    let mut inside = [0; BLOCK];
    let mut special = [0; BLOCK];
    for i in 0..BLOCK {
        let byte = window[i + 1];
        let in_number = (byte | 2 == b'.') & is_digit(window[i]) & is_digit(window[i + 2]);
        let is_joining = (byte | 2 == b'.') & is_wordy(window[i]) & is_wordy(window[i + 2]);
        let is_sign = is_joining | (byte == b'+') | (byte == b'#');
        let is_special = (byte >= 0x80) | (byte == b'\'') | (SIGNS & is_sign);
        inside[i] = u8::from(is_letter(byte) | is_digit(byte) | in_number | is_special);
        special[i] = u8::from(is_special);
    }
    (pack_bits(&inside), pack_bits(&special))
}

#[inline]
pub(crate) fn pack_bits(flags: &[u8; BLOCK]) -> u64 {
    // The product gathers the low bit of each of eight bytes in its top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut bits = 0;
    for (i, eight) in flags.as_chunks().0.iter().enumerate() {
        bits |= (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56) << (8 * i);
    }
    bits
}
