//! Decodes HTML character references.
//! As in MediaWiki, one without its semicolon is plain text.

use crate::markup::html;
use crate::markup::scan::count_while;

/// The character of the reference that `text` starts with, and the reference's length.
pub(super) fn decode(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('&')?;
    let length = count_while(rest.as_bytes(), |b| b.is_ascii_alphanumeric() || b == b'#');
    let (name, rest) = rest.split_at(length);
    rest.strip_prefix(';')?;
    let letter = match name.strip_prefix('#') {
        Some(number) => numbered(number)?,
        None if name == "nbsp" => '\u{a0}',
        None => named(&text[..length + 2])?,
    };
    Some((letter, length + 2))
}

fn named(reference: &str) -> Option<char> {
    let decoded = html::unescape(reference);
    // An unknown name stays as it is, and HTML would read `&not#;` as `¬#;`.
    let is_known = decoded != reference && !reference.contains('#');
    decoded.chars().next().filter(|_| is_known)
}

fn numbered(number: &str) -> Option<char> {
    let code = match number.strip_prefix(['x', 'X']) {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => number.parse().ok()?,
    };
    // Browsers read this range as Windows-1252, and old articles rely on it.
    let windows = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
    match code {
        0x80..=0x9f => windows.chars().nth(code as usize - 0x80),
        _ => char::from_u32(code),
    }
}

/// The characters of `text`, with references decoded.
pub(super) fn chars(mut text: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let (letter, length) = decode(text).unwrap_or((first, first.len_utf8()));
        text = &text[length..];
        Some(letter)
    })
}
