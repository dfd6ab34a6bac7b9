//! Cuts the text around a passage down to one line that starts and ends well.

use std::ops::Range;

use crate::analysis::is_unspaced;

/// The most characters of a page that a snippet shows.
pub(super) const LENGTH: usize = 240;
/// How far back a snippet starts when its sentence starts too early to be shown whole.
const RUN_UP: usize = 60;
/// How many characters may be given up in order to end with a sentence or a word.
const SLACK: usize = 40;

/// Up to [`LENGTH`] characters of `body` that hold `focus`, or as much of its start as fits.
pub(super) fn excerpt(body: &str, focus: Range<usize>) -> String {
    let room = LENGTH.saturating_sub(body[focus.clone()].chars().count());
    let earliest = back(body, focus.start, room);
    // Near the end of a section, earlier sentences fill the room that is left.
    let filling = back(body, body.len(), LENGTH).clamp(earliest, focus.start);
    let is_sentence = |&at: &usize| starts_sentence(body, at);
    let is_word = |&at: &usize| starts_word(body, at);
    let start = Some(0)
        .filter(|_| earliest == 0 && room > 0 && focus.end <= LENGTH - SLACK)
        .or_else(|| (filling..focus.start).find(is_sentence))
        .or_else(|| (earliest..=focus.start).rfind(is_sentence))
        .or_else(|| {
            (back(body, focus.start, RUN_UP.min(room / 2)).min(filling)..focus.start).find(is_word)
        })
        .unwrap_or(focus.start);
    let start = body.len() - body[start..].trim_start().len();

    let latest = forward(body, start, LENGTH);
    let ends = back(body, latest, SLACK).max(focus.end)..=latest;
    let end = Some(latest)
        .filter(|&latest| latest == body.len())
        .or_else(|| ends.clone().rfind(is_sentence))
        .or_else(|| ends.clone().rfind(is_word))
        .unwrap_or(latest);

    let mut line = String::with_capacity(end - start + 8);
    if !starts_sentence(body, start) && !body[..start].trim_end().is_empty() {
        line.push('…');
    }
    push_on_one_line(&mut line, body[start..end].trim_end());
    if !starts_sentence(body, end) && !body[end..].trim_start().is_empty() {
        line.push('…');
    }
    line
}

fn push_on_one_line(line: &mut String, text: &str) {
    // Most passages have nothing to replace, and this test compiles to vector code.
    let unusual = |found, byte| found | !(b' '..=b'~').contains(&byte);
    if !text.bytes().fold(false, unusual) && !text.contains("  ") {
        return line.push_str(text);
    }
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    for (i, word) in words.filter(|word| !word.is_empty()).enumerate() {
        if i > 0 {
            line.push(' ');
        }
        line.push_str(word);
    }
}

fn back(text: &str, from: usize, chars: usize) -> usize {
    let least = from.saturating_sub(chars);
    if text.as_bytes()[least..from].is_ascii() {
        return least;
    }
    let taken = text[..from].char_indices().rev().take(chars);
    taken.last().map_or(from, |(at, _)| at)
}

fn forward(text: &str, from: usize, chars: usize) -> usize {
    let (rest, most) = (&text[from..], text.len().min(from + chars));
    if text.as_bytes()[from..most].is_ascii() {
        return most;
    }
    text.len()
        - rest
            .char_indices()
            .nth(chars)
            .map_or(0, |(at, _)| rest.len() - at)
}

fn starts_word(text: &str, at: usize) -> bool {
    text.split_at_checked(at)
        .is_some_and(|(before, after)| before.ends_with(char::is_whitespace) || is_unspaced(after))
}

/// The bytes at which the sentences of `text` begin. A new line begins one; an initial's full stop does not.
pub fn sentence_starts(text: &str) -> impl Iterator<Item = usize> {
    let has_words = |rest: &str| {
        let rest = rest.trim_start_matches([' ', '\t', '\r']);
        rest.starts_with(|next| next != '\n')
    };
    let starts = text.char_indices().map(|(at, _)| at);
    starts.filter(move |&at| starts_sentence(text, at) && has_words(&text[at..]))
}

/// It is asked of every byte in turn, and most are ruled out by the two before them.
#[inline(always)]
pub(crate) fn starts_sentence(text: &str, at: usize) -> bool {
    match text.as_bytes()[..at] {
        [] | [.., b'\n'] => true,
        [.., b'!' | b'?', b' '] => true,
        [.., b'.', b' '] => is_full_stop(&text[..at - 2], &text[at..]),
        [.., 0x80..=0xFF] => text
            .get(..at)
            .is_some_and(|before| before.ends_with(['。', '！', '？', '।', '؟'])),
        _ => false,
    }
}

/// Of a point and a space. "J. Smith" and "St. Louis" go on, and so does "e.g. this".
fn is_full_stop(before: &str, after: &str) -> bool {
    let word = before.rsplit([' ', '.', '\n']).next().unwrap_or_default();
    let abbreviated = word.len() <= 2 && word.starts_with(char::is_uppercase);
    !abbreviated && !after.starts_with(|c: char| c.is_lowercase() || c.is_numeric())
}
