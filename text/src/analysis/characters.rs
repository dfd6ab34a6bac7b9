//! What each character does in a word, and what it folds to.
//! Both are worked out from Unicode's rules when a character is first met.

use std::iter::once;
use std::sync::OnceLock;

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};
use unicode_segmentation::UnicodeSegmentation;

use super::AnalyzerVersion;
use super::variants::{is_emoji, unify};

/// The part that a character plays in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CharacterRole {
    /// A letter or digit, which joins its neighbours.
    Letter,
    /// A word by itself: a character of a script that does not space its words.
    Single,
    /// Belongs to the character before it.
    Mark,
    /// Separates words, and may start a possessive ending.
    Apostrophe,
    /// Separates words.
    Separator,
}

pub(super) struct Character {
    pub(super) role: CharacterRole,
    /// Never empty for a `Letter` or a `Single`.
    pub(super) folded: Box<str>,
}

const PAGE: usize = 128;
const PAGES: usize = (char::MAX as usize + 1) / PAGE;

/// What version 1 makes of `c`.
#[inline]
pub(super) fn character(c: char) -> &'static Character {
    character_in(AnalyzerVersion::V1, c)
}

#[inline]
pub(super) fn character_in(version: AnalyzerVersion, c: char) -> &'static Character {
    type Table = [OnceLock<Box<[OnceLock<Character>; PAGE]>>; PAGES];
    static TABLES: [Table; 2] = [const { [const { OnceLock::new() }; PAGES] }; 2];
    let page = TABLES[version as usize - 1][c as usize / PAGE]
        .get_or_init(|| Box::new([const { OnceLock::new() }; PAGE]));
    page[c as usize % PAGE].get_or_init(|| match version {
        AnalyzerVersion::V1 => describe(c),
        AnalyzerVersion::V2 => describe_unified(c),
    })
}

fn describe_unified(c: char) -> Character {
    let Character { role, folded } = describe(c);
    if role == CharacterRole::Separator && is_emoji(c) {
        return Character {
            role: CharacterRole::Single,
            folded: c.to_string().into(),
        };
    }
    let folded: Box<str> = folded.chars().map(unify).collect();
    let role = match (role, c) {
        // Thai and Lao write the vowel "am" as one character, or as a ring and the vowel "aa".
        // The two come to the same word once both vowels belong to their consonant.
        (_, '\u{E32}' | '\u{E33}' | '\u{EB2}' | '\u{EB3}') => CharacterRole::Mark,
        (CharacterRole::Single, _) if folded.is_ascii() => CharacterRole::Letter,
        _ => role,
    };
    Character { role, folded }
}

fn describe(c: char) -> Character {
    let unfolded = |role| Character {
        role,
        folded: Box::default(),
    };
    if matches!(c, '\'' | '‘' | '’' | 'ʼ' | '＇') {
        return unfolded(CharacterRole::Apostrophe);
    }
    // Hangul vowels and finals complete the syllable before them.
    let is_mark = clings(c) || matches!(c, '\u{1160}'..='\u{11FF}');
    if !is_mark && c.encode_utf8(&mut [0; 4]).unicode_words().next().is_none() {
        return unfolded(CharacterRole::Separator);
    }
    let folded = fold(c);
    let role = if is_mark || folded.is_empty() {
        CharacterRole::Mark
    } else if folded.is_ascii() || (is_one_segment('a', c) && !folded.starts_with(is_hangul)) {
        CharacterRole::Letter
    } else {
        CharacterRole::Single
    };
    Character {
        role,
        folded: folded.into(),
    }
}

fn is_one_segment(first: char, second: char) -> bool {
    let mut bytes = [0; 8];
    let middle = first.encode_utf8(&mut bytes).len();
    let end = middle + second.encode_utf8(&mut bytes[middle..]).len();
    str::from_utf8(&bytes[..end]).is_ok_and(|pair| pair.split_word_bounds().count() == 1)
}

/// Whether no word boundary ever comes before `c`: a combining mark or a format character.
fn clings(c: char) -> bool {
    is_one_segment('!', c)
}

/// Korean is spaced, but particles are written onto the words that they follow.
fn is_hangul(c: char) -> bool {
    matches!(c, '\u{1100}'..='\u{11FF}' | '\u{A960}'..='\u{A97F}' | '\u{AC00}'..='\u{D7FF}')
}

fn fold(c: char) -> String {
    let mut folded = String::new();
    for part in once(c).nfkd().default_case_fold().nfkd() {
        restore_letter(&mut folded, part);
        match part {
            'æ' => folded.push_str("ae"),
            'œ' => folded.push_str("oe"),
            'þ' => folded.push_str("th"),
            'đ' | 'ð' => folded.push('d'),
            'ħ' => folded.push('h'),
            'ı' => folded.push('i'),
            'ł' => folded.push('l'),
            'ø' => folded.push('o'),
            'ŧ' => folded.push('t'),
            _ if is_dropped(part) => {}
            _ => folded.push(part),
        }
    }
    folded.nfc().collect()
}

/// Puts `mark` on the last letter of `word` where the two make a Cyrillic letter in its own
/// right, which nobody types without its mark.
pub(super) fn restore_letter(word: &mut String, mark: char) {
    let letter = word.chars().next_back().and_then(|c| compose(c, mark));
    if let Some(letter @ ('й' | 'ї' | 'ў' | 'ѓ' | 'ќ')) = letter {
        word.pop();
        word.push(letter);
    }
}

/// Accents and other signs that writers may leave out. Indic, Thai and kana marks are not.
fn is_dropped(c: char) -> bool {
    match c {
        // Latin, Greek and Cyrillic accents.
        '\u{300}'..='\u{36F}' | '\u{483}'..='\u{489}' | '\u{1AB0}'..='\u{1AFF}' => true,
        '\u{1DC0}'..='\u{1DFF}' | '\u{20D0}'..='\u{20FF}' | '\u{FE20}'..='\u{FE2F}' => true,
        // The ʻokina, and the primes, half rings and dots of transliteration.
        '\u{2B9}'..='\u{2BF}' | '·' => true,
        // Hebrew points, Arabic vowel signs and the stretching stroke.
        '\u{591}'..='\u{5C7}' | '\u{610}'..='\u{61A}' | '\u{64B}'..='\u{65F}' => true,
        '\u{640}' | '\u{670}' | '\u{6D6}'..='\u{6ED}' => true,
        // Variation selectors.
        '\u{180B}'..='\u{180F}' | '\u{FE00}'..='\u{FE0F}' | '\u{E0100}'..='\u{E01EF}' => true,
        _ if c.is_ascii() => !c.is_ascii_alphanumeric(),
        _ => clings(c) && !is_combining_mark(c),
    }
}

/// Whether `word` is a character of a script that does not space its words.
#[doc(hidden)]
pub fn is_unspaced(word: &str) -> bool {
    word.starts_with(|c: char| !c.is_ascii() && character(c).role == CharacterRole::Single)
}
