//! Spelling correction by the noisy channel (Kernighan, Church and Gale, 1990): of the words near a typed one,
//! the likeliest is the one whose frequency best outweighs the cost of the typo.

use std::ops::{ControlFlow, Range};

use super::fuzzy::{self, Extent};
use crate::analysis::{OMISSION, SLIP, is_unspaced, typo_cost};
use crate::index::documents::BodyReader;
use crate::index::version::Version;
use crate::{Result, Snapshot};

/// Longer queries are pasted, not typed.
const MOST_WORDS: usize = 12;
/// A word in this many documents is taken as meant, unless the index is so large that it must hold misspellings.
const KNOWN: u64 = 3;
const DOCUMENTS_PER_MISSPELLING: u64 = 2000;
/// How much more frequent a word must be to replace one that does occur.
const ODDS: u64 = 20;
/// Shorter words are within two edits of too many others.
const LETTERS_FOR_TWO_EDITS: usize = 6;
/// How much text is read in search of a spelling, and what opening a document counts as.
const MOST_BYTES: usize = 2 << 20;
const BYTES_PER_DOCUMENT: usize = 32 << 10;

/// A word of the index that may have been meant.
pub(super) struct Correction {
    /// Folded. It is a stem in a snapshot that does not have its words as written.
    pub(super) word: String,
    /// See [`typo_cost`].
    pub(super) cost: f32,
    /// The logarithm of its count, less the cost.
    likelihood: f32,
}

impl Snapshot {
    /// The query with its likely misspellings mended; `None` if it has none, or is a title.
    pub fn did_you_mean(&self, text: &str) -> Result<Option<String>> {
        let (version, mut words) = (&self.version, Vec::new());
        version
            .analyzer
            .for_each_word(text, |word, bytes| words.push((word.to_owned(), bytes)));
        if words.len() > MOST_WORDS {
            return Ok(None);
        }
        let mut replacements = Vec::new();
        for (word, bytes) in words {
            let is_syntax = text[bytes.end..].starts_with([':', '*', '~'])
                || ["AND", "NOT"].contains(&&text[bytes.clone()]);
            if !is_syntax && let Some(correction) = correct(version, &word)? {
                replacements.push((bytes, spell(version, &correction, &word)?));
            }
        }
        if replacements.is_empty() || version.closest_title(text, false)?.is_some() {
            return Ok(None);
        }
        Ok(Some(replace(text, &replacements)))
    }
}

/// `text` with other words at these bytes, which must be in order and apart.
pub(super) fn replace(text: &str, replacements: &[(Range<usize>, String)]) -> String {
    let (mut mended, mut copied) = (String::new(), 0);
    for (bytes, word) in replacements {
        mended.extend([&text[copied..bytes.start], word]);
        copied = bytes.end;
    }
    mended + &text[copied..]
}

/// The word that was likelier meant than this folded one, if there is such.
pub(super) fn correct(version: &Version, typed: &str) -> Result<Option<Correction>> {
    let letters = typed.chars().count();
    // A question word is spelled right, though an encyclopedia may never use it.
    if letters < 3
        || typed.contains(char::is_numeric)
        || is_unspaced(typed)
        || version.analyzer.is_stop_word(typed)
    {
        return Ok(None);
    }
    // Among stems, the typed word is tried as it is too, since a typo can hide an ending from the stemmer.
    let (field, stem) = match version.written_field() {
        Some(field) => (field, typed.into()),
        None => (&[][..], version.analyzer.stem(typed)),
    };
    let dictionary = version.dictionary();
    let count = dictionary
        .get(&[field, stem.as_bytes()].concat())?
        .map_or(0, |found| found.weight);
    if count >= KNOWN.max(version.contents.documents / DOCUMENTS_PER_MISSPELLING) {
        return Ok(None);
    }
    // Another form of a known word is no misspelling, unless it is a slip such as "begining". "Swim" is not "swims".
    let is_inflection = count == 0
        && dictionary
            .get(version.analyzer.stem(typed).as_bytes())?
            .is_some();
    let mut best: Option<Correction> = None;
    for spelling in itertools::Itertools::dedup([&*stem, typed].into_iter()) {
        let first = spelling.chars().next().map_or(0, char::len_utf8);
        // With two edits the first letter must be right, which spares most of the table.
        // A word that the index has is seldom wrong in its first letter, and a common one seldom in two places.
        for (edits, fixed) in [(1, if count == 0 { 0 } else { first }), (2, first)] {
            if edits == 2 && (letters < LETTERS_FOR_TWO_EDITS || count >= KNOWN || is_inflection) {
                break;
            }
            // The table is augmented by its greatest count, so words too rare to win are skipped by the subtree.
            let mut least = count * ODDS;
            if edits == 2 {
                // Two edits cost at least two slips. The hundredth makes up for rounding.
                let to_beat = best.as_ref().map_or(0.0, |best| best.likelihood.exp());
                let to_beat = to_beat.max(count as f32);
                least = least.max((0.99 * to_beat * (2.0 * SLIP).exp()) as u64);
            }
            let start = [field, &spelling.as_bytes()[..fixed]].concat();
            fuzzy::walk(
                dictionary,
                &start,
                &spelling[fixed..],
                (edits, least),
                Extent::Whole,
                |key, found, distance| {
                    let word = String::from_utf8_lossy(&key[field.len()..]);
                    let cost = typo_cost(spelling, &word);
                    let likelihood = (found.weight as f32).ln() - cost;
                    // A word that does occur competes too, at no cost.
                    let beats_typed = match count {
                        0 if is_inflection => {
                            cost <= OMISSION
                                && !matches!(word.strip_prefix(spelling), Some("s" | "d"))
                        }
                        0 => true,
                        _ => {
                            found.weight > count * ODDS
                                && ((count < KNOWN && distance == 1)
                                    || likelihood > (count as f32).ln())
                        }
                    };
                    if beats_typed
                        && best
                            .as_ref()
                            .is_none_or(|best| likelihood > best.likelihood)
                    {
                        best = Some(Correction {
                            word: word.into_owned(),
                            cost,
                            likelihood,
                        });
                    }
                    Ok(())
                },
            )?;
        }
    }
    Ok(best)
}

/// How documents spell a correction, with its accents. Of a stem's spellings, this is the nearest to `typed`.
pub(super) fn spell(
    version: &Version,
    Correction { word: wanted, .. }: &Correction,
    typed: &str,
) -> Result<String> {
    let (analyzer, is_written) = (&version.analyzer, version.written_field().is_some());
    let term = if is_written {
        analyzer.stem(wanted)
    } else {
        wanted.as_str().into()
    };
    let Some(list) = version.postings(term.as_bytes())? else {
        return Ok(wanted.clone());
    };
    let (mut bodies, mut nearest, mut spelling, mut read) =
        (BodyReader::default(), usize::MAX, None, 0);
    list.try_for_each(|doc, _| {
        if version.columns.stats(doc)?.is_live() {
            let (_, text) = bodies.text(version, &version.head(doc)?)?;
            analyzer.for_each_word(text, |word, bytes| {
                let distance = match is_written {
                    true if word == wanted => 0,
                    false
                        if word.bytes().take(2).eq(wanted.bytes().take(2))
                            && analyzer.stem(word) == *wanted =>
                    {
                        strsim::osa_distance(word, typed)
                    }
                    _ => return,
                };
                if distance < nearest {
                    (nearest, spelling) = (distance, Some(text[bytes].to_lowercase()));
                }
            });
            read += text.len() + BYTES_PER_DOCUMENT;
        }
        Ok(if nearest <= 1 || read > MOST_BYTES {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    })?;
    // Lower-casing can change how a word folds.
    let is_same = |spelling: &String| analyzer.terms(spelling) == [&*term];
    Ok(spelling.filter(is_same).unwrap_or_else(|| wanted.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{Scratch, page};

    #[test]
    fn frequency_decides_between_equal_typos_and_a_known_word_stays() {
        let words = [("heron", 30), ("heroy", 3), ("marsh", 3), ("harsh", 30)];
        let texts = words.iter().flat_map(|&(word, pages)| vec![word; pages]);
        let pages = texts
            .enumerate()
            .map(|(id, text)| page(&id.to_string(), "", text));
        let scratch = Scratch::new();
        let snapshot = scratch.with(&Vec::from_iter(pages)).newest().unwrap();
        let meant = |typed| Some(correct(&snapshot.version, typed).unwrap()?.word);
        assert_eq!(meant("heroq").as_deref(), Some("heron"));
        assert_eq!(meant("mrash").as_deref(), Some("marsh"));
        assert_eq!([meant("marsh"), meant("otter")], [None, None]);
    }
}
