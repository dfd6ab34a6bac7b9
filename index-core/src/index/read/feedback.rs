//! Pseudo-relevance feedback, after Rocchio and Lavrenko's RM3: the words that the best matches share say what the
//! query is about in other words. They only reorder the candidates, so no page becomes a match by them.

use std::ops::Range;

use foldhash::HashMap;

use super::plan::Plan;
use super::positions::Positions;
use crate::Result;
use crate::index::ranking::{self, Norm};
use crate::trees::postings::DocNumber;

/// How many of the best matches are learnt from, and how much of the start of each.
pub(super) const PAGES: usize = 5;
pub(super) const BYTES: usize = 2 << 10;
/// Among fewer documents, how many have a word says too little of what it is worth.
pub(super) const FEWEST_DOCUMENTS: u64 = if cfg!(test) { 20 } else { 500 };
/// How many of the shared words are looked up, and how many of those are used.
const WORDS: usize = 50;
const TERMS: usize = 10;
/// The most that a candidate gains, as a share of the best score.
pub(super) const SHARE: f64 = 0.15;

/// How often each of the best matches has each word.
#[derive(Default)]
pub(super) struct Feedback {
    /// The pages' words end to end, and for each its bytes there and its page.
    letters: String,
    words: Vec<(Range<usize>, usize)>,
    /// Each page's length, as far as it was read.
    lengths: Vec<u32>,
}

impl Feedback {
    /// Takes the text, or the start of the text, of the next best match.
    pub(super) fn learn(&mut self, plan: &Plan<'_>, text: &str) {
        let mut length = 0;
        plan.version
            .analyzer
            .for_each_word(&text[..text.floor_char_boundary(BYTES)], |word, _| {
                length += 1;
                // Nearly all shorter words are stop words, and in Chinese they are single characters.
                if word.len() > 3 {
                    self.words.push((
                        self.letters.len()..self.letters.len() + word.len(),
                        self.lengths.len(),
                    ));
                    self.letters.push_str(word);
                }
            });
        self.lengths.push(length);
    }

    /// The terms that at least two of the pages share and that weigh most in them, each with its share of that weight.
    fn terms(&self, plan: &Plan<'_>) -> Result<(Vec<Vec<String>>, Vec<f64>)> {
        let (version, analyzer) = (plan.version, &plan.version.analyzer);
        let mut counts = HashMap::<&str, [u16; PAGES]>::with_capacity_and_hasher(
            self.words.len(),
            Default::default(),
        );
        for (bytes, page) in &self.words {
            counts.entry(&self.letters[bytes.clone()]).or_default()[*page] += 1;
        }
        let norm = Norm::new(version.contents.average_length());
        let weight = |counts: &[u16; PAGES]| -> f64 {
            let pages = counts.iter().zip(&self.lengths);
            pages
                .map(|(&count, &length)| f64::from(count) / (f64::from(count) + norm.of(length)))
                .sum()
        };
        let is_shared =
            |counts: &[u16; PAGES]| counts.iter().filter(|&&count| count > 0).count() > 1;
        let shared = counts
            .iter()
            .filter(|(word, counts)| is_shared(counts) && !analyzer.is_stop_word(word));
        let mut words = Vec::from_iter(shared.map(|(word, counts)| (weight(counts), *word)));
        words.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));

        let mut terms = Vec::<(f64, String)>::with_capacity(WORDS);
        for &(weight, word) in words.iter().take(WORDS) {
            let stem = analyzer.stem(word);
            if terms.iter().all(|(_, other)| *other != stem) {
                terms.push((weight, stem.into_owned()));
            }
        }
        let entries = version
            .dictionary()
            .get_each(terms.iter().map(|(_, term)| term.as_bytes()))?;
        for ((weight, _), entry) in terms.iter_mut().zip(entries) {
            *weight *= entry.map_or(0.0, |found| {
                ranking::idf(version.contents.documents, found.weight)
            });
        }
        terms.retain(|(weight, _)| *weight > 0.0);
        terms.sort_by(|a, b| b.0.total_cmp(&a.0));
        terms.truncate(TERMS);
        let total: f64 = terms.iter().map(|(weight, _)| weight).sum();
        Ok(terms
            .into_iter()
            .map(|(weight, term)| (vec![term], weight / total))
            .unzip())
    }

    /// How well each document has those terms, from 0 to 1.
    pub(super) fn agreement(&self, plan: &Plan<'_>, docs: &[DocNumber]) -> Result<Vec<f64>> {
        let (version, (terms, shares)) = (plan.version, self.terms(plan)?);
        let (positions, norm) = (
            Positions::find(version, &terms, docs)?,
            Norm::new(version.contents.average_length()),
        );
        let agreement = |(index, &doc): (usize, &DocNumber)| {
            let norm = norm.of(version.columns.stats(doc)?.length());
            let frequencies =
                (0..terms.len()).map(|term| f64::from(positions.frequency(index, term)));
            Ok(frequencies
                .zip(&shares)
                .map(|(frequency, share)| share * frequency / (frequency + norm))
                .fold(0.0, |sum, part| sum + part))
        };
        docs.iter().enumerate().map(agreement).collect()
    }
}
