//! Cuts a long text into pieces, each of which can be analysed without the others.
//! Where the cuts fall depends on nothing but the text.

use std::borrow::Cow;
use std::ops::Range;

use super::boundaries::starts;
use crate::snippet::headings;

/// What a piece keeps of the heading before it.
const HEADING_BYTES: usize = 512;

/// A part of a text, with what a reader of that part alone cannot know.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Piece<'a> {
    /// Where it lies in the text.
    pub bytes: Range<usize>,
    /// How many characters come before it.
    pub characters: usize,
    /// The position of the first word from its start on. If there is none, a position after every word.
    pub position: u32,
    /// The last heading before it.
    pub heading: Option<Cow<'a, str>>,
}

/// Cuts `text` into one or more pieces of about `size` bytes, between lines or sentences where it can.
/// Their positions are left to a [`PositionNoter`].
pub fn split_into_pieces(text: &str, size: usize) -> Vec<Piece<'_>> {
    let mut pieces = Vec::with_capacity(text.len() / size + 1);
    let (mut start, mut characters, mut heading) = (0, 0, None);
    loop {
        let length = first_cut(&text[start..], size);
        let own = &text[start..length.map_or(text.len(), |length| start + length)];
        pieces.push(Piece {
            bytes: start..start + own.len(),
            characters,
            position: 0,
            heading: heading.map(Cow::Borrowed),
        });
        start += own.len();
        if start == text.len() {
            return pieces;
        }
        characters += own.chars().count();
        if let Some(last) = headings(own).last() {
            heading = Some(&last.name[..last.name.floor_char_boundary(HEADING_BYTES)]);
        }
    }
}

/// `None` if the rest is one piece. No cut splits a word or a heading, or makes a line look like a heading.
/// None follows what is an ordinal in some language.
fn first_cut(text: &str, size: usize) -> Option<usize> {
    if text.len() <= size * 3 / 2 {
        return None;
    }
    let (bytes, least) = (text.as_bytes(), text.ceil_char_boundary(size * 3 / 4));
    let near = &text[..text.ceil_char_boundary(size * 3 / 2)];
    let line_ends = || memchr::memchr_iter(b'\n', &bytes[least..near.len()]);
    // A heading stays with the text under it.
    let is_sentence = |&at: &usize| {
        at < text.len() && starts(text, at, true) && !text[..at].trim_end().ends_with("==")
    };
    if let Some(at) = line_ends().map(|at| least + at + 1).find(is_sentence) {
        return Some(at);
    }
    let line = memchr::memrchr(b'\n', &bytes[..least]).map_or(0, |at| at + 1);
    let mut in_heading = text[line..].starts_with("==");
    let (mut between_words, mut previous) = (None, text[..least].chars().next_back());
    for (at, c) in text[least..].char_indices().map(|(at, c)| (least + at, c)) {
        if at >= near.len() && between_words.is_some() {
            break;
        }
        if previous == Some('\n') {
            in_heading = text[at..].starts_with("==");
            between_words.get_or_insert(at);
        } else if !in_heading && c.is_alphanumeric() {
            if starts(text, at, true) {
                return Some(at);
            }
            if matches!(previous, Some(' ' | '\t' | '，' | '、')) {
                between_words.get_or_insert(at);
            }
        }
        previous = Some(c);
    }
    between_words
}

/// Gives pieces their positions, while their text is analysed for some other purpose.
pub struct PositionNoter<'p, 'a> {
    waiting: &'p mut [Piece<'a>],
    /// Where the first of `waiting` starts.
    next: usize,
}

impl<'p, 'a> PositionNoter<'p, 'a> {
    /// `pieces` are all those of one text.
    pub fn new(pieces: &'p mut [Piece<'a>]) -> Self {
        Self {
            next: if pieces.is_empty() { usize::MAX } else { 0 },
            waiting: pieces,
        }
    }

    /// Takes each word's first byte and position, in order.
    #[inline(always)]
    pub fn word(&mut self, start: usize, position: u32) {
        if start >= self.next {
            self.reach(start, position);
        }
    }

    /// Takes the position after the last word.
    pub fn finish(mut self, end: u32) {
        self.reach(usize::MAX, end);
    }

    #[cold]
    fn reach(&mut self, start: usize, position: u32) {
        let count = (self.waiting).partition_point(|piece| piece.bytes.start <= start);
        for piece in self.waiting.split_off_mut(..count).unwrap_or_default() {
            piece.position = position;
        }
        self.next = (self.waiting.first()).map_or(usize::MAX, |piece| piece.bytes.start);
    }
}
