//! Reads words one character at a time. This is the definition of a word, in each version of the analyzer.

use std::ops::Range;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

use super::AnalyzerVersion;
use super::characters::{CharacterRole, character, character_in, restore_letter};
use super::numbers::separators_of_thousands;
use super::variants::is_digit;

/// Longer words are cut to this many bytes, at a character boundary.
pub const MAX_WORD_BYTES: usize = 128;

#[derive(Default)]
pub(super) struct CharacterReader {
    pub(super) version: AnalyzerVersion,
    /// Whether the language writes ten thousand as `10.000`.
    groups_by_points: bool,
    word: String,
    composed: String,
}

impl CharacterReader {
    pub(super) fn new(version: AnalyzerVersion, groups_by_points: bool) -> Self {
        Self {
            version,
            groups_by_points,
            ..Self::default()
        }
    }

    pub(super) fn read(
        &mut self,
        text: &str,
        stretch: Range<usize>,
        f: &mut dyn FnMut(&str, Range<usize>),
    ) {
        let mut rest = &text[stretch.clone()];
        while let Some(first) = rest.chars().next() {
            let role = character_in(self.version, first).role;
            if !matches!(role, CharacterRole::Letter | CharacterRole::Single) {
                rest = &rest[first.len_utf8()..];
                continue;
            }
            let start = stretch.end - rest.len();
            let mut length = self.take_word(rest, role == CharacterRole::Letter);
            if self.version >= AnalyzerVersion::V2
                && role == CharacterRole::Letter
                && self.word.chars().nth(1).is_none()
                && first.is_alphabetic()
            {
                length += self.extend_letter(&rest[length..]);
            }
            let word = &self.word[..self.word.floor_char_boundary(MAX_WORD_BYTES)];
            f(word, start..start + length);
            rest = skip_possessive(&rest[length..]);
        }
    }

    /// Folds the word at the start of `text` into `self.word`, and returns its length in `text`.
    fn take_word(&mut self, text: &str, joins: bool) -> usize {
        self.word.clear();
        self.word.reserve(MAX_WORD_BYTES);
        let is_first_version = self.version == AnalyzerVersion::V1;
        let is_ascii_digit = |at: usize| text.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
        let mut separators_left = 0;
        let mut length = text.len();
        let mut has_marks = false;
        for (at, c) in text.char_indices() {
            if joins && c.is_ascii_alphanumeric() {
                self.word.push(c.to_ascii_lowercase());
                continue;
            }
            let found = character_in(self.version, c);
            match found.role {
                CharacterRole::Letter if joins => {}
                CharacterRole::Single if at == 0 => {}
                // Two of the Thai vowel "e" look just like its "ae".
                CharacterRole::Single if c == 'เ' && self.word == "เ" && !is_first_version => {
                    self.word.replace_range(.., "แ");
                    continue;
                }
                // The ring of Thai and Lao "am" may be typed before or after a tone mark.
                CharacterRole::Mark
                    if matches!(c, '\u{E48}'..='\u{E4B}' | '\u{EC8}'..='\u{ECB}')
                        && self.word.ends_with(['\u{E4D}', '\u{ECD}'])
                        && !is_first_version =>
                {
                    self.word.insert(self.word.len() - '\u{E4D}'.len_utf8(), c);
                    continue;
                }
                CharacterRole::Mark => {
                    restore_letter(&mut self.word, c);
                    has_marks |= !found.folded.is_empty();
                }
                _ if is_first_version
                    && matches!(c, '.' | ',')
                    && is_ascii_digit(at - 1)
                    && is_ascii_digit(at + 1) =>
                {
                    self.word.push(c);
                }
                _ if !is_first_version
                    && self.take_separator(c, text, at, &mut separators_left) => {}
                _ => {
                    length = at;
                    break;
                }
            }
            self.word.push_str(&found.folded);
        }
        if has_marks {
            self.compose();
        }
        length
    }

    /// Whether `sign`, at byte `at` of `text`, is part of a number. A decimal point is kept, and a
    /// separator of thousands is left out. `left` counts those that are known to come.
    fn take_separator(&mut self, sign: char, text: &str, at: usize, left: &mut usize) -> bool {
        let (is_point, is_comma) = (
            matches!(sign, '.' | '\u{66B}'),
            matches!(sign, ',' | '\u{66C}'),
        );
        if !(is_point || is_comma)
            || !text[..at].ends_with(is_digit)
            || !text[at + sign.len_utf8()..].starts_with(is_digit)
        {
            return false;
        }
        if *left == 0 && (is_comma || self.groups_by_points) && self.word.len() <= MAX_WORD_BYTES {
            *left = separators_of_thousands(&self.word, sign, &text[at..]);
        }
        if *left > 0 {
            *left -= 1;
            return true;
        }
        if is_point {
            self.word.push('.');
        }
        is_point
    }

    /// Adds to a word of one letter what makes it a name, as in `C++`, `F#` and `U.S.A.`
    /// Gives the number of bytes that it took from `after`.
    fn extend_letter(&mut self, after: &str) -> usize {
        let version = self.version;
        let role = |c| character_in(version, c).role;
        let is_letter = |c: char| role(c) == CharacterRole::Letter && !is_digit(c);
        for (written, sign) in [("++", "++"), ("#", "#"), ("♯", "#")] {
            if after
                .strip_prefix(written)
                .is_some_and(|rest| !rest.starts_with(is_letter))
            {
                self.word.push_str(sign);
                return written.len();
            }
        }
        let mut rest = after;
        while let Some(mut next) = rest.strip_prefix('.').map(str::chars)
            && let Some(letter) = next.next().filter(|&c| is_letter(c))
            && !next
                .as_str()
                .starts_with(|c| matches!(role(c), CharacterRole::Letter | CharacterRole::Mark))
        {
            self.word.push_str(&character_in(version, letter).folded);
            rest = next.as_str();
        }
        after.len() - rest.len()
    }

    fn compose(&mut self) {
        // Composing shrinks a word to no less than a third.
        let enough = self.word.floor_char_boundary(4 * MAX_WORD_BYTES);
        self.word.truncate(enough);
        if is_nfc_quick(self.word.chars()) != IsNormalized::Yes {
            self.composed.clear();
            self.composed.extend(self.word.nfc());
            std::mem::swap(&mut self.word, &mut self.composed);
        }
    }
}

fn skip_possessive(after_word: &str) -> &str {
    let role = |c| character(c).role;
    after_word
        .strip_prefix(|c| role(c) == CharacterRole::Apostrophe)
        .and_then(|rest| rest.strip_prefix(['s', 'S']))
        .filter(|rest| {
            !rest.starts_with(|c| matches!(role(c), CharacterRole::Letter | CharacterRole::Mark))
        })
        .unwrap_or(after_word)
}
