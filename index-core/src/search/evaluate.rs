//! The exact score of one candidate: the query's tree, in double precision and in the query's own order.
//! Nothing here depends on how the candidate was found, so equal documents score equally.

use super::TermScore;
use super::lanes::Lanes;
use super::phrase::Phrases;
use super::plan::{Clause, NAMES, Plan, TEXT};
use crate::documents::Profile;
use crate::postings::DocNumber;
use crate::ranking::{CLASSES, Norm, name_strength};
use crate::{Ranking, Result};

pub(super) struct Evaluator<'a> {
    plan: &'a Plan<'a>,
    pub(super) norm: Norm,
    /// See [`super::lead::Cut`].
    pub(super) discounts: Option<&'a [f32; CLASSES]>,
    /// The importance factor of the most linked page.
    pub(super) greatest_factor: f32,
    has_phrases: bool,
    phrases: Phrases,
    /// Where to note the terms that match, if anywhere.
    pub(super) notes: Option<Vec<TermScore>>,
}

#[derive(Clone, Copy)]
struct Candidate {
    doc: DocNumber,
    slot: usize,
    norm: f64,
    /// Whether to take each phrase to be as frequent as its rarest word, and read no positions.
    hopeful: bool,
}

/// BM25's weight, with a name's strength added to the text's.
#[inline]
pub(super) fn exact_weight(frequency: u32, impact: u32, norm: f64) -> f64 {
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
            norm: Norm::new(plan.version.contents.average_length()),
            discounts: importance.map(|importance| &importance.discounts),
            greatest_factor: importance.map_or(1.0, |importance| importance.greatest),
            has_phrases: plan.words.iter().any(|word| word.role.positional),
            phrases: Phrases::default(),
            notes: None,
        }
    }

    pub(super) fn factor(&self, profile: Profile) -> f64 {
        match self.discounts {
            Some(_) => crate::ranking::importance_factor(
                profile.class(),
                self.plan.version.contents.documents,
            ),
            None => 1.0,
        }
    }

    /// `None` if the candidate does not match, or scores less than `threshold`.
    #[inline]
    pub(super) fn score(
        &mut self,
        lanes: &mut Lanes<'_>,
        doc: DocNumber,
        slot: usize,
        profile: u32,
        threshold: f32,
    ) -> Result<Option<f32>> {
        let (norm, factor) = (
            self.norm.of(Profile(profile).length()),
            self.factor(Profile(profile)),
        );
        let has_phrases = self.has_phrases;
        let mut score = |hopeful| -> Result<Option<f32>> {
            let sum = self.clause(
                &self.plan.root,
                lanes,
                Candidate {
                    doc,
                    slot,
                    norm,
                    hopeful,
                },
            )?;
            Ok(sum
                .map(|sum| (sum * factor) as f32)
                .filter(|&score| score >= threshold))
        };
        // Positions are read last, for documents that could otherwise enter the top.
        if threshold > 0.0 && has_phrases && score(true)?.is_none() {
            return Ok(None);
        }
        score(false)
    }

    /// What one clause scores for the document in slot 0, before importance.
    pub(super) fn part(
        &mut self,
        clause: &Clause,
        lanes: &mut Lanes<'_>,
        doc: DocNumber,
    ) -> Result<Option<f64>> {
        let norm = self
            .norm
            .of(self.plan.version.columns.profile(doc)?.length());
        self.clause(
            clause,
            lanes,
            Candidate {
                doc,
                slot: 0,
                norm,
                hopeful: false,
            },
        )
    }

    fn clause(
        &mut self,
        clause: &Clause,
        lanes: &mut Lanes<'_>,
        candidate: Candidate,
    ) -> Result<Option<f64>> {
        let (must, should, must_not) = match clause {
            Clause::Everything => return Ok(Some(0.0)),
            Clause::Words { words, slop, idf } => {
                return self.words(words, *slop, *idf, lanes, candidate);
            }
            Clause::Boolean {
                must,
                should,
                must_not,
            } => (must, should, must_not),
        };
        let noted = self.notes.as_ref().map_or(0, Vec::len);
        let (mut sum, mut matches) = (0.0, !must.is_empty());
        'parts: {
            for (place, part) in must.iter().chain(should).enumerate() {
                match self.clause(part, lanes, candidate)? {
                    Some(score) => (sum, matches) = (sum + score, true),
                    None if place < must.len() => break 'parts,
                    None => {}
                }
            }
            for part in must_not.iter().filter(|_| matches && !candidate.hopeful) {
                if self.clause(part, lanes, candidate)?.is_some() {
                    break 'parts;
                }
            }
            if matches {
                return Ok(Some(sum));
            }
        }
        self.notes
            .iter_mut()
            .for_each(|notes| notes.truncate(noted));
        Ok(None)
    }

    #[inline]
    fn words(
        &mut self,
        words: &[usize],
        slop: u32,
        idf: f64,
        lanes: &mut Lanes<'_>,
        candidate: Candidate,
    ) -> Result<Option<f64>> {
        let Candidate {
            doc,
            slot,
            norm,
            hopeful,
        } = candidate;
        let least = |place: usize| {
            words
                .iter()
                .map(|&word| {
                    lanes[word][place]
                        .as_ref()
                        .map_or(0, |lane| lane.found[slot])
                })
                .min()
                .unwrap_or(0)
        };
        let (mut impact, mut frequency) = (least(NAMES), least(TEXT));
        if words.len() > 1 && !hopeful {
            if frequency > 0 {
                frequency = self.phrases.in_text(words, slop, lanes, doc, slot)?;
            }
            if impact > 0 && !self.phrases.in_names(words, slop, self.plan, doc)? {
                impact = 0;
            }
        }
        if frequency == 0 && impact == 0 {
            return Ok(None);
        }
        let score = idf * exact_weight(frequency, impact, norm);
        if let Some(notes) = &mut self.notes {
            let term = itertools::join(words.iter().map(|&word| &self.plan.words[word].label), " ");
            notes.push(TermScore {
                term,
                idf,
                frequency,
                in_title: impact > 0,
                score,
            });
        }
        Ok(Some(score))
    }
}
