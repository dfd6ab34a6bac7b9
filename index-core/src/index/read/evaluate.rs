//! The exact scores of a batch: the query's tree, in double precision and in the query's own order.
//! Nothing here depends on how a candidate was found, so equal documents score equally.

use std::hint::select_unpredictable;

use super::TermScore;
use super::batch::CandidateBatch;
use super::cursors::Cursors;
use super::phrase::Counts;
use super::plan::{Clause, NAMES, Plan, TEXT};
use crate::Ranking;
use crate::index::documents::DocStats;
use crate::index::ranking::{CLASSES, Norm, name_strength};

/// The score of a candidate that does not match. Any sum with it is the same.
const NO_MATCH: f64 = f64::NEG_INFINITY;

pub(super) struct Evaluator<'a> {
    plan: &'a Plan<'a>,
    pub(super) norm: Norm,
    /// See [`super::lead::LeadBounds`].
    pub(super) discounts: Option<&'a [f32; CLASSES]>,
    /// The importance factor of the most linked page.
    pub(super) greatest_factor: f32,
    /// A score for each candidate. While a clause is worked out, its parts' scores follow its own.
    pub(super) sums: Vec<f64>,
    /// Where to note the terms that match the first candidate, if anywhere.
    pub(super) notes: Option<Vec<TermScore>>,
}

/// A batch that has been looked up in every list.
pub(super) struct Candidates<'a, 'b> {
    pub(super) batch: &'b CandidateBatch,
    /// By index in the batch.
    pub(super) doc_stats: &'b [u32],
    pub(super) cursors: &'b Cursors<'a>,
    pub(super) phrases: &'b [Counts],
}

/// BM25's weight, with a name's strength added to the text's.
#[inline(always)]
fn exact_weight(frequency: u32, impact: u32, norm: f64) -> f64 {
    let frequency = f64::from(frequency) + f64::from(name_strength(impact)) * norm;
    frequency / (frequency + norm)
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Self {
        let importance = (plan.ranking == Ranking::Wiki)
            .then(|| plan.version.importance())
            .flatten();
        Self {
            plan,
            norm: plan.norm,
            discounts: importance.map(|importance| &importance.discounts),
            greatest_factor: importance.map_or(1.0, |importance| importance.greatest),
            sums: Vec::with_capacity(512),
            notes: None,
        }
    }

    #[inline]
    pub(super) fn factor(&self, stats: DocStats) -> f64 {
        match self.discounts {
            Some(_) => crate::index::ranking::importance_factor(
                stats.class(),
                self.plan.version.contents.documents,
            ),
            None => 1.0,
        }
    }

    /// Replaces the sums by each candidate's score for `clause`, before importance; negative if it does not match.
    pub(super) fn score(&mut self, clause: &Clause, candidates: &Candidates<'_, '_>) {
        self.sums.clear();
        self.push(clause, candidates);
    }

    /// Appends each candidate's score for `clause` to the sums.
    fn push(&mut self, clause: &Clause, candidates: &Candidates<'_, '_>) {
        let (start, len) = (self.sums.len(), candidates.doc_stats.len());
        let (must, should, must_not) = match clause {
            Clause::Everything => return self.sums.resize(start + len, 0.0),
            Clause::Words {
                words, idf, phrase, ..
            } => {
                return self.push_words(words, *phrase, *idf, candidates);
            }
            Clause::Boolean {
                must,
                should,
                must_not,
            } => (must, should, must_not),
        };
        let noted = self.notes.as_ref().map_or(0, Vec::len);
        self.sums
            .resize(start + len, if must.is_empty() { NO_MATCH } else { 0.0 });
        self.fold(must, candidates, |sum, part| sum + part);
        if must.is_empty() {
            self.fold(should, candidates, |sum, part| {
                select_unpredictable(part >= 0.0, sum.max(0.0) + part, sum)
            });
        } else {
            self.fold(should, candidates, |sum, part| sum + part.max(0.0));
        }
        self.fold(must_not, candidates, |sum, part| {
            select_unpredictable(part >= 0.0, NO_MATCH, sum)
        });
        if let Some(notes) = self.notes.as_mut().filter(|_| self.sums[start] < 0.0) {
            notes.truncate(noted);
        }
    }

    /// Combines the last sums with the scores of each of `parts` in turn.
    #[inline(always)]
    fn fold(
        &mut self,
        parts: &[Clause],
        candidates: &Candidates<'_, '_>,
        combine: impl Fn(f64, f64) -> f64,
    ) {
        let (end, len) = (self.sums.len(), candidates.doc_stats.len());
        for part in parts {
            self.push(part, candidates);
            let (sums, scores) = self.sums[end - len..].split_at_mut(len);
            for (sum, &score) in sums.iter_mut().zip(&*scores) {
                *sum = combine(*sum, score);
            }
            self.sums.truncate(end);
        }
    }

    fn push_words(
        &mut self,
        words: &[usize],
        phrase: Option<usize>,
        idf: f64,
        candidates: &Candidates<'_, '_>,
    ) {
        let [impacts, frequencies] = [NAMES, TEXT].map(|zone| match phrase {
            Some(phrase) => &candidates.phrases[phrase][zone],
            None => candidates.cursors.found(words[0], zone),
        });
        let (start, norm) = (self.sums.len(), self.norm);
        self.sums.extend(
            candidates
                .doc_stats
                .iter()
                .enumerate()
                .map(|(index, &stats)| {
                    let slot = candidates.batch.slot(index);
                    let (frequency, impact) = (frequencies[slot], impacts[slot]);
                    let score =
                        idf * exact_weight(frequency, impact, norm.of(DocStats(stats).length()));
                    select_unpredictable(frequency | impact > 0, score, NO_MATCH)
                }),
        );
        if let Some(notes) = self.notes.as_mut().filter(|_| self.sums[start] >= 0.0) {
            let slot = candidates.batch.slot(0);
            notes.push(TermScore {
                term: itertools::join(words.iter().map(|&word| &self.plan.words[word].label), " "),
                idf,
                frequency: frequencies[slot],
                in_title: impacts[slot] > 0,
                score: self.sums[start],
            });
        }
    }
}
