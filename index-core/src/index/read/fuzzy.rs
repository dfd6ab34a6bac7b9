//! Finds the keys of a table that are within a few edits of a word, seeking past all that cannot be.
//! An edit inserts, deletes or changes a character, or swaps two neighbours: the optimal string alignment distance.
//! The walk keeps a row of the Wagner-Fischer table for each letter of the key. No later row has a smaller
//! least entry, so once a row is past the limit, every key that starts so can be skipped.

use crate::Result;
use crate::index::term::FIRST_WORD;
use crate::trees::table::{Found, Table};

/// No character's UTF-8 starts with this byte, or with a greater one.
const AFTER_ALL_TEXT: u8 = u8::MAX;

/// How much of a key must be near the word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// Some start of it. Of the keys that share such a start, only the first is visited, as that start.
    Start,
}

/// Visits the keys that are `field` and then text within `edits` of `word`, each with its distance.
/// A key's text ends at its first control character. Keys that weigh less than `least_weight` are passed over.
pub(super) fn walk<'a>(
    table: Table<'a>,
    field: &[u8],
    word: &str,
    (edits, least_weight): (u8, u64),
    extent: Extent,
    mut visit: impl FnMut(&[u8], Found<'a>, u8) -> Result<()>,
) -> Result<()> {
    let mut distances = Distances::new(word);
    let mut cursor = table.heavy_cursor(&[field, FIRST_WORD].concat(), least_weight)?;
    let mut next = Vec::new();
    // `starts_with` would call `memcmp` for every key, even with an empty field.
    let is_inside = |key: &[u8]| field.is_empty() || key.starts_with(field);
    while let Some((key, found)) = cursor.current().filter(|(key, _)| is_inside(key)) {
        let text = &key[field.len()..];
        let text = &text[..text
            .iter()
            .position(|&byte| byte < FIRST_WORD[0])
            .unwrap_or(text.len())];
        // `next` stays empty unless some keys can be skipped.
        next.clear();
        let mut depth = 0;
        for (at, letter) in str::from_utf8(text).unwrap_or_default().char_indices() {
            let least = distances.step(depth, letter);
            depth += 1;
            let (before, through) = (
                &key[..field.len() + at],
                &key[..field.len() + at + letter.len_utf8()],
            );
            if least > edits {
                // No edit was left for this place, so it takes a letter that goes on with the word.
                next.extend_from_slice(before);
                match distances
                    .sequels(depth - 1, edits)
                    .filter(|&own| own > letter)
                    .min()
                {
                    Some(own) => next.extend(own.encode_utf8(&mut [0; 4]).bytes()),
                    None => next.push(AFTER_ALL_TEXT),
                }
                break;
            }
            if extent == Extent::Start && distances.to_word(depth) <= edits {
                visit(through, found, distances.to_word(depth))?;
                next.extend(through.iter().chain(&[AFTER_ALL_TEXT]));
                break;
            }
        }
        if !next.is_empty() {
            cursor.seek(&next)?;
            continue;
        }
        if extent == Extent::Whole && distances.to_word(depth) <= edits {
            visit(key, found, distances.to_word(depth))?;
        }
        cursor.advance()?;
    }
    Ok(())
}

/// The edit distances from each start of the current key to each start of the word.
/// Neighbouring keys share their first rows.
struct Distances {
    word: Vec<char>,
    letters: Vec<char>,
    /// Row `n` is for the first `n` letters.
    rows: Vec<u8>,
    least: Vec<u8>,
}

impl Distances {
    fn new(word: &str) -> Self {
        let word: Vec<char> = word.chars().collect();
        let rows = (0..=word.len())
            .map(|length| length.min(255) as u8)
            .collect();
        Self {
            word,
            letters: Vec::new(),
            rows,
            least: Vec::new(),
        }
    }

    fn to_word(&self, depth: usize) -> u8 {
        self.rows[(depth + 1) * (self.word.len() + 1) - 1]
    }

    /// The letters that follow those starts of the word which are within `edits` of the first `depth` letters.
    /// The second letter of a swap is among them, since dropping the first costs one edit too.
    fn sequels(&self, depth: usize, edits: u8) -> impl Iterator<Item = char> {
        let row = &self.rows[depth * (self.word.len() + 1)..];
        let letters = self.word.iter().zip(row);
        letters.filter_map(move |(&own, &distance)| (distance <= edits).then_some(own))
    }

    /// Puts `letter` after the first `depth` letters, and gives the least distance in its row.
    fn step(&mut self, depth: usize, letter: char) -> u8 {
        if self.letters.get(depth) == Some(&letter) {
            return self.least[depth];
        }
        let width = self.word.len() + 1;
        self.letters.truncate(depth);
        self.least.truncate(depth);
        self.rows.truncate((depth + 1) * width);
        let above = depth * width;
        self.rows.push(self.rows[above].saturating_add(1));
        for (column, &own) in self.word.iter().enumerate() {
            let changed = self.rows[above + column].saturating_add(u8::from(own != letter));
            let mut distance = changed.min(
                self.rows[above + column + 1]
                    .min(self.rows[above + width + column])
                    .saturating_add(1),
            );
            if column > 0 && self.letters.last() == Some(&own) && self.word[column - 1] == letter {
                distance = distance.min(self.rows[above - width + column - 1].saturating_add(1));
            }
            self.rows.push(distance);
        }
        self.letters.push(letter);
        self.least.extend(self.rows[above + width..].iter().min());
        self.least[depth]
    }
}

#[cfg(test)]
mod tests {
    use super::Distances;

    #[test]
    fn rows_that_keys_share_give_each_key_its_own_distance() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut word = || -> String {
            (0..random.usize(1..7))
                .map(|_| random.char('a'..='c'))
                .collect()
        };
        let typed = word();
        let mut distances = Distances::new(&typed);
        for key in (0..500).map(|_| word()) {
            let least: Vec<_> = key
                .chars()
                .enumerate()
                .map(|(depth, letter)| distances.step(depth, letter))
                .collect();
            assert!(least.is_sorted(), "{key}");
            assert_eq!(
                usize::from(distances.to_word(key.len())),
                strsim::osa_distance(&typed, &key),
                "{key}"
            );
        }
    }
}
