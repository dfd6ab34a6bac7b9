//! Titles as people type them: one key for all the spellings of a title,
//! and a measure of which spelling is closest.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use super::characters::{CharacterRole, character};
use super::for_each_word;

/// The key under which a title is looked up and completed: its folded words, with one space
/// between them. Apostrophes vanish, as they do in hasty typing. A title without any word
/// keeps its symbols. The key holds no control character.
///
/// ```
/// use sumac_text::analysis::fold_title;
/// assert_eq!(fold_title("Pierre-Robin"), "pierre robin");
/// assert_eq!(fold_title("Schindler's_List"), "schindlers list");
/// assert_eq!(fold_title("!!!"), "!!!");
/// ```
pub fn fold_title(title: &str) -> String {
    let is_apostrophe = |c: char| match c {
        '\0'..='\x7f' => c == '\'',
        _ => character(c).role == CharacterRole::Apostrophe,
    };
    let joined: Cow<str> = if title.contains(is_apostrophe) {
        title.replace(is_apostrophe, "").into()
    } else {
        title.into()
    };
    let mut key = String::with_capacity(title.len());
    for_each_word(&joined, |word, _| {
        for part in word.split(['.', ',']) {
            if !key.is_empty() {
                key.push(' ');
            }
            key.push_str(part);
        }
    });
    if key.is_empty() {
        return tidy(title);
    }
    key
}

/// Evens out what MediaWiki itself does not tell apart.
fn tidy(title: &str) -> String {
    let parts = title.split(|c: char| c == '_' || c.is_whitespace() || c.is_control());
    let parts: Vec<&str> = parts.filter(|part| !part.is_empty()).collect();
    parts.join(" ").nfc().collect()
}

/// How far a title is from what was typed, for choosing among titles with the same
/// [`fold_title`]. Exact is 0; then come a difference in the first letter's case, other
/// differences of case, and differences of accents or punctuation, fewer before more.
pub fn spelling_distance(query: &str, title: &str) -> u32 {
    /// The longest title that MediaWiki allows. Bounds the quadratic work below.
    const COMPARED: usize = 255;
    if query == title {
        return 0;
    }
    let (query, title) = (tidy(query), tidy(title));
    if query == title {
        return 0;
    }
    let lower_first = |text: &str| -> String {
        let mut rest = text.chars();
        let first = rest.next().into_iter().flat_map(char::to_lowercase);
        first.chain(rest).take(COMPARED).collect()
    };
    let (query, title) = (lower_first(&query), lower_first(&title));
    let in_all = strsim::levenshtein(&query, &title);
    let beyond_case = strsim::levenshtein(&query.to_lowercase(), &title.to_lowercase());
    (1 + in_all + beyond_case * (COMPARED + 1)) as u32
}
