//! The sentences, table rows and headings of a piece of text, and the growing of one into a passage.

use std::ops::Range;

use super::Piece;
use super::boundaries::{has_ordinal_points, starts};
use crate::analysis::{Analyzer, BLOCK, pack_bits};
use crate::snippet::heading;

/// So many bytes count as a word at least, so that a limit on words also limits a passage's size.
const BYTES_PER_WORD: usize = 32;

/// A sentence, a table row, a heading, or a part of a sentence that is too long for a passage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sentence {
    /// Where it lies in the page's text, with the white space after it.
    pub bytes: Range<usize>,
    /// From its first word's position to just after its last word's.
    pub positions: Range<u32>,
    /// Its terms, or its stretches between spaces if those are more.
    pub words: usize,
    /// Whether it begins a paragraph, an item or a row.
    pub starts_line: bool,
    /// If it is a heading, the bytes of the page's text that are its name.
    pub heading: Option<Range<usize>>,
}

/// The sentences of a piece, whose own text is `text`. None has more than `most_words`, unless it is a heading.
pub fn sentences(
    analyzer: &Analyzer,
    text: &str,
    piece: &Piece<'_>,
    most_words: usize,
) -> Vec<Sentence> {
    let mut words = Vec::with_capacity(text.len() / 5);
    analyzer.for_each_position(text, |_, bytes, position| {
        words.push((bytes.start, piece.position.saturating_add(position)));
    });
    let mut splitter = Splitter {
        text,
        piece,
        words,
        ordinal_points: has_ordinal_points(analyzer.language()),
        sentences: Vec::with_capacity(text.len() / 80),
    };
    let line_starts = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
    let mut start = 0;
    for end in line_starts.chain([text.len()]) {
        if end > start
            && (end == text.len() || starts(text, end, false) || text[start..].starts_with("=="))
        {
            splitter.add_line(start..end, most_words);
            start = end;
        }
    }
    splitter.sentences
}

struct Splitter<'a> {
    text: &'a str,
    piece: &'a Piece<'a>,
    /// Each word's first byte in `text`, and its position.
    words: Vec<(usize, u32)>,
    ordinal_points: bool,
    sentences: Vec<Sentence>,
}

impl Splitter<'_> {
    fn add_line(&mut self, bytes: Range<usize>, most_words: usize) {
        let (line, first) = (&self.text[bytes.clone()], self.sentences.len());
        if let Some((_, name)) = heading(line) {
            let start = self.piece.bytes.start + (name.as_ptr().addr() - self.text.as_ptr().addr());
            let heading = Some(start..start + name.len());
            let sentence = self.measure(bytes);
            return self.sentences.push(Sentence {
                heading,
                ..sentence
            });
        }
        let mut start = 0;
        // Tabs part the cells of a row, which stays whole.
        if !line.trim_start().contains('\t') {
            let ordinal_points = self.ordinal_points;
            for end in possible_starts(line).filter(|&at| starts(line, at, ordinal_points)) {
                self.add(
                    bytes.start + start..bytes.start + end,
                    most_words,
                    most_words,
                );
                start = end;
            }
        }
        self.add(bytes.start + start..bytes.end, most_words, most_words);
        self.sentences[first].starts_line = true;
    }

    /// Adds `bytes` whole if it has at most `limit` words, and else in parts that leave a passage room to centre on one.
    fn add(&mut self, bytes: Range<usize>, limit: usize, most_words: usize) {
        let sentence = self.measure(bytes.clone());
        if sentence.words <= limit {
            return self.sentences.push(sentence);
        }
        let words = &self.words[self.words_in(&bytes)];
        let by_character = self
            .text
            .floor_char_boundary(bytes.start.midpoint(bytes.end));
        let middle = match words.len() {
            2.. => {
                // An opening quote or bracket stays with its word.
                let (before, word) = (words[words.len() / 2 - 1].0, words[words.len() / 2].0);
                self.text[before..word]
                    .rfind(' ')
                    .map_or(word, |space| before + space + 1)
            }
            _ => {
                let own = self.text[bytes.clone()].trim_end();
                let spaces = own
                    .match_indices(char::is_whitespace)
                    .map(|(at, space)| bytes.start + at + space.len());
                // Only a space near the middle keeps the halving shallow.
                let mut near = spaces.filter(|at| {
                    at.abs_diff(by_character) <= (bytes.len() / 4).max(BYTES_PER_WORD)
                });
                near.next().unwrap_or(by_character)
            }
        };
        if middle == bytes.start {
            return self.sentences.push(sentence);
        }
        let limit = (most_words / 3).max(1);
        self.add(bytes.start..middle, limit, most_words);
        self.add(middle..bytes.end, limit, most_words);
    }

    fn words_in(&self, bytes: &Range<usize>) -> Range<usize> {
        let before = |at| self.words.partition_point(|&(start, _)| start < at);
        before(bytes.start)..before(bytes.end)
    }

    fn measure(&self, bytes: Range<usize>) -> Sentence {
        let words = self.words_in(&bytes);
        let end = words.end.checked_sub(1);
        let end = end.map_or(self.piece.position, |last| {
            self.words[last].1.saturating_add(1)
        });
        let start = self.words[words.clone()]
            .first()
            .map_or(end, |&(_, position)| position);
        let offset = self.piece.bytes.start;
        Sentence {
            words: (words.len().max(count_spaced(&self.text[bytes.clone()])))
                .max(bytes.len().div_ceil(BYTES_PER_WORD)),
            bytes: offset + bytes.start..offset + bytes.end,
            positions: start..end,
            starts_line: false,
            heading: None,
        }
    }
}

/// A sentence can start only after a space behind a sign, or after a character that is not ASCII.
fn possible_starts(line: &str) -> impl Iterator<Item = usize> {
    let raw = line.as_bytes();
    let is_possible = |before: u8, last: u8| {
        let is_plain = ((before | 0x20).wrapping_sub(b'a') < 26)
            | (before.wrapping_sub(b'0') < 10)
            | (before == b',');
        (last >= 0x80) | ((last == b' ') & !is_plain)
    };
    (2..raw.len())
        .step_by(BLOCK)
        .flat_map(move |first| {
            // Padded with a letter, and without a branch, so that a block compiles to a few vector instructions.
            let (mut block, own) = ([b'a'; BLOCK + 1], &raw[first - 2..raw.len() - 1]);
            let own = &own[..own.len().min(block.len())];
            block[..own.len()].copy_from_slice(own);
            let flags = std::array::from_fn(|at| u8::from(is_possible(block[at], block[at + 1])));
            let mut mask = pack_bits(&flags);
            std::iter::from_fn(move || {
                let at = (mask != 0).then(|| first + mask.trailing_zeros() as usize)?;
                mask &= mask - 1;
                Some(at)
            })
        })
        .filter(|&at| line.is_char_boundary(at))
}

/// The number of stretches between white space.
fn count_spaced(text: &str) -> usize {
    let bytes = text.as_bytes();
    // The first bytes of the spaces that are not ASCII.
    let is_wide_space = |at| text[at..].starts_with(char::is_whitespace);
    if !text.is_ascii()
        && (memchr::memchr3_iter(0xC2, 0xE2, 0xE3, bytes).chain(memchr::memchr_iter(0xE1, bytes)))
            .any(is_wide_space)
    {
        return text.split_whitespace().count();
    }
    // A chunk's count fits a byte, so that sixteen are summed at once.
    let pairs = bytes
        .chunks(240)
        .zip(bytes.get(1..).unwrap_or_default().chunks(240));
    let later = pairs.map(|(before, after)| {
        let starts = before
            .iter()
            .zip(after)
            .map(|(&before, &byte)| u8::from((before <= b' ') & (byte > b' ')));
        usize::from(starts.fold(0, u8::wrapping_add))
    });
    later.sum::<usize>() + usize::from(bytes.first().is_some_and(|&byte| byte > b' '))
}

/// Grows `sentences[core]` by whole neighbours, to at most `most_words`. A passage holds no heading and nothing
/// that `is_taken`. Its own paragraph comes first, then the neighbour of greater `worth`, then the shorter side.
pub fn grow(
    sentences: &[Sentence],
    core: usize,
    most_words: usize,
    is_taken: impl Fn(&Sentence) -> bool,
    worth: impl Fn(&Sentence) -> f32,
) -> Range<usize> {
    let (mut chosen, mut words) = (core..core + 1, sentences[core].words);
    // For the left and the right: the lines crossed, and the words added.
    let (mut lines, mut added) = ([0; 2], [0; 2]);
    loop {
        let neighbours = [chosen.start.wrapping_sub(1), chosen.end];
        let offer = |side: usize| {
            let next = sentences.get(neighbours[side])?;
            let fits =
                next.heading.is_none() && words + next.words <= most_words && !is_taken(next);
            let crosses = [&sentences[chosen.start], next][side].starts_line;
            fits.then(|| (side, lines[side] + usize::from(crosses), worth(next)))
        };
        let best = [1, 0].into_iter().filter_map(offer).min_by(|a, b| {
            let by_worth = b.2.total_cmp(&a.2);
            a.1.cmp(&b.1)
                .then(by_worth)
                .then(added[a.0].cmp(&added[b.0]))
        });
        let Some((side, crossed, _)) = best else {
            return chosen;
        };
        let next = neighbours[side];
        (lines[side], chosen) = (crossed, chosen.start.min(next)..chosen.end.max(next + 1));
        added[side] += sentences[next].words;
        words += sentences[next].words;
    }
}
