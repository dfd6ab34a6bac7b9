//! A page's text, divided at its headings.

use index_core::snippet::sections;

/// A heading's level and name, unless this is what precedes the first heading, and the text under it.
pub(crate) type Part<'a> = (Option<(u8, String)>, &'a str);

/// The text before the first heading, then each section.
pub(crate) fn parts(text: &str) -> Vec<Part<'_>> {
    let sections = sections(text);
    let end = sections
        .first()
        .map_or(text.len(), |first| first.range.start);
    let mut parts = vec![(None, text[..end].trim())];
    for section in sections {
        let body = text[section.range].split_once('\n').unwrap_or_default().1;
        parts.push((Some((section.level, section.name)), body.trim()));
    }
    parts
}
