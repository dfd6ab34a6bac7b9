//! Top-k by block-max MaxScore (Turtle and Flood's MaxScore, with Ding and Suel's block maxima), in which
//! the blocks are subtrees. That makes it the paper's `aug_filter`, with a predicate that tightens.
//!
//! Each list of the cover leads a pass, rarest first, and so does any optional word that is rarer still:
//!
//! 1. `aug_filter` descends its tree, and drops every subtree whose maximum, plus the most that the other
//!    words can add, is below the collector's threshold.
//! 2. [`Engine::collect_candidates`] scores a surviving leaf, and adds its competitive documents to a batch.
//! 3. [`Engine::prune`] looks the batch up in the other lists, and each bound gives way to what was found.
//! 4. [`Engine::score_batch`] gives what is left its exact score, and hands it to the collector.
//!
//! The invariant: a candidate's margin, plus the bounds of the words still to be looked up, is never less than
//! its exact score minus the threshold. The threshold only rises, so nothing that is dropped could be wanted.

use std::hint::select_unpredictable;
use std::ops::ControlFlow;

use augmap::raw::borrowed::{Filter, NodeRef, aug_filter};

use super::batch::{CandidateBatch, ROOM};
use super::collector::Collector;
use super::cursors::Cursors;
use super::evaluate::{Candidates, Evaluator};
use super::lead::{LeadBounds, LeadLeaf, saturate, weight};
use super::pass::{self, Pass, Step};
use super::phrase::Phrases;
use super::plan::{Clause, ListId, NAMES, Plan, TEXT};
use super::results::Effort;
use super::scan;
use crate::Result;
use crate::deadline;
use crate::index::documents::DocStats;
use crate::trees::postings::{
    BLOCK, DocNumber, Finder, LeafStub, Node, PostingList, Subtree, TWIG,
};
use crate::trees::vector::{Isa, eight, vectorized};

/// Bounds are worked out in single precision, and widened by this share so that they stay bounds.
const SLACK: f32 = 2e-5;

pub(super) struct Engine<'a> {
    plan: &'a Plan<'a>,
    pub(super) evaluator: Evaluator<'a>,
    cursors: Cursors<'a>,
    phrases: Phrases<'a>,
    finder: Finder,
    lead: LeadLeaf,
    batch: CandidateBatch,
    /// What the last lookups in the names and in the text found, by index in the batch.
    looked_up: [[u32; ROOM]; 2],
    drift: f32,
    slack: f32,
    effort: Effort,
}

/// The predicate of one pass, which follows the collector's threshold.
struct Descent<'p, 'a, C> {
    engine: &'p mut Engine<'a>,
    pass: &'p Pass,
    collector: &'p mut C,
}

impl<C: Collector> Filter<Subtree<'_>> for Descent<'_, '_, C> {
    #[inline(always)]
    fn keep(&mut self, node: &Subtree<'_>) -> Result<bool> {
        let kept = self
            .engine
            .can_reach(self.pass, node.aug(), self.collector.threshold());
        self.engine.effort.subtrees_visited += u64::from(kept);
        Ok(kept)
    }

    #[inline(always)]
    fn right_first(&self, left: &Subtree<'_>, right: &Subtree<'_>) -> bool {
        self.pass.is_unordered() && right.aug() > left.aug()
    }

    fn visit(&mut self, twig: Node) -> Result<ControlFlow<()>> {
        self.engine
            .visit_twig(self.pass, twig, self.collector)
            .map(ControlFlow::Continue)
    }
}

impl<'a> Engine<'a> {
    #[inline(always)]
    pub(super) fn new(plan: &'a Plan<'a>, explain: bool) -> Self {
        let total: f32 = plan.words.iter().map(|word| word.role.share).sum();
        let parts = plan.words.len() + plan.phrases.len();
        Self {
            plan,
            evaluator: Evaluator::new(plan),
            cursors: Cursors::new(plan, explain),
            phrases: Phrases::new(plan),
            finder: Finder::new(),
            lead: LeadLeaf::new(),
            batch: CandidateBatch::new(),
            looked_up: [[0; _]; 2],
            drift: plan.drift(),
            slack: total * SLACK * (1.0 + parts as f32 / 64.0),
            effort: Effort::default(),
        }
    }

    /// Gives `collector` every match that reaches its threshold, once.
    pub(super) fn run(&mut self, collector: &mut impl Collector) -> Result<()> {
        if self.plan.is_wordless() {
            return scan::scan(self.plan, collector);
        }
        let mut absent = vec![[false; 2]; self.plan.words.len()];
        for lead in pass::leads(self.plan) {
            deadline::tick(absent.len())?;
            if let Some(pass) = Pass::new(self.plan, lead, &absent, self.drift, self.slack) {
                let root = Subtree::root_of(self.list(&pass));
                let _ = aug_filter(
                    &root,
                    &mut Descent {
                        engine: self,
                        pass: &pass,
                        collector,
                    },
                )?;
                self.score_batch(&pass, collector)?;
            }
            absent[lead.word][lead.zone] = true;
        }
        Ok(())
    }

    fn list(&self, pass: &Pass) -> &'a PostingList<'a> {
        let ListId { word, zone } = pass.lead;
        let list = self.plan.words[word].lists[zone].as_ref();
        list.expect("a list leads")
    }

    /// Whether a part of the leading list with this greatest strength can hold a match that is wanted.
    #[inline(always)]
    fn can_reach(&mut self, pass: &Pass, strength: f32, threshold: f32) -> bool {
        let ListId { word, zone } = pass.lead;
        let strength = strength * if zone == TEXT { self.drift } else { 1.0 };
        let most = self.plan.words[word].role.share * saturate(strength + pass.text_strength);
        let skipped = (most + pass.rest) * self.evaluator.greatest_factor < threshold;
        self.effort.subtrees_skipped += u64::from(skipped);
        !skipped
    }

    /// Takes the competitive leaves of a twig of the leading list.
    fn visit_twig(
        &mut self,
        pass: &Pass,
        node: Node,
        collector: &mut impl Collector,
    ) -> Result<()> {
        let (list, best_first) = (self.list(pass), pass.is_unordered());
        let mut leaves = smallvec::SmallVec::<[LeafStub; TWIG]>::new();
        for leaf in list.twig(&node)?.leaves() {
            if self.can_reach(pass, leaf.strength, collector.threshold()) {
                leaves.push(leaf);
            }
        }
        if best_first {
            leaves.sort_unstable_by(|a, b| b.strength.total_cmp(&a.strength));
        }
        leaves
            .iter()
            .take(2)
            .for_each(|leaf| list.prefetch_leaf(leaf));
        for (index, leaf) in leaves.iter().enumerate() {
            leaves
                .get(index + 2)
                .inspect(|later| list.prefetch_leaf(later));
            if self.can_reach(pass, leaf.strength, collector.threshold()) {
                deadline::tick(1)?;
                self.collect_candidates(pass, leaf, collector.threshold())?;
                if best_first || self.batch.is_full() {
                    self.score_batch(pass, collector)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the competitive documents of a leading leaf to the batch.
    fn collect_candidates(&mut self, pass: &Pass, stub: &LeafStub, threshold: f32) -> Result<()> {
        let ListId { word, zone } = pass.lead;
        let cursor = self.cursors.get_mut(word, zone).expect("a list leads");
        cursor
            .read
            .iter_mut()
            .for_each(|read| read.push(stub.first));
        let bounds = LeadBounds {
            columns: &self.plan.version.columns,
            norm_base: self.evaluator.norm.base as f32,
            norm_slope: self.evaluator.norm.slope as f32,
            discounts: self.evaluator.discounts,
            threshold,
            share: self.plan.words[word].role.share,
            rest: pass.rest,
            text_strength: (zone == NAMES).then_some(pass.text_strength),
        };
        let leaf = cursor.list.leaf(stub)?;
        vectorized!(|isa| self.lead.collect_candidates(
            isa,
            &bounds,
            &leaf,
            cursor,
            &mut self.batch
        ))
    }

    /// Takes the batch through the other lists, collects what is left of it, and empties it.
    fn score_batch(&mut self, pass: &Pass, collector: &mut impl Collector) -> Result<()> {
        if self.batch.len == 0 {
            return Ok(());
        }
        deadline::tick(self.plan.words.len() + self.plan.phrases.len() * 8)?;
        self.batch.number_slots();
        self.prune(pass, collector)?;
        if self.batch.len > 0 {
            self.effort.documents_scored += self.batch.len as u64;
            self.score(&self.plan.root)?;
            for (index, &doc) in self.batch.docs[..self.batch.len].iter().enumerate() {
                let factor = self.evaluator.factor(DocStats(self.lead.doc_stats[index]));
                let score = (self.evaluator.sums[index] * factor) as f32;
                if score >= collector.threshold() {
                    collector.collect(doc, score)?;
                }
            }
        }
        self.batch.len = 0;
        Ok(())
    }

    /// Drops candidates as they stop being competitive, the cheapest evidence first. Positions are read last.
    fn prune<C: Collector>(&mut self, pass: &Pass, collector: &C) -> Result<()> {
        let (threshold, mut steps) = (collector.threshold(), pass.steps.iter());
        if C::NARROWS || !self.plan.conditions.is_empty() {
            // The step of a leading name must be the first to drop a candidate.
            for step in steps.by_ref().take(usize::from(pass.lead.zone == NAMES)) {
                vectorized!(|isa| self.look_up(isa, step))?;
            }
            let mut docs = self.batch.docs;
            let len = scan::narrow(self.plan, &mut docs[..self.batch.len], collector)?;
            self.batch.keep_only(&docs[..len]);
            if len == 0 {
                return Ok(());
            }
        }
        for step in steps {
            vectorized!(|isa| self.look_up(isa, step))?;
            if self.batch.len == 0 {
                return Ok(());
            }
        }
        for &ListId { word, zone } in &pass.excluded {
            self.find_all(word, zone)?;
            let margins = &mut self.batch.margins[..self.batch.len];
            for (margin, &found) in margins.iter_mut().zip(&self.looked_up[zone]) {
                *margin = if found > 0 {
                    f32::NEG_INFINITY
                } else {
                    *margin
                };
            }
            if !self.retain_competitive() {
                return Ok(());
            }
        }
        for (number, phrase) in self.plan.phrases.iter().enumerate() {
            self.phrases
                .bound(number, phrase, &self.cursors, &self.batch);
            if threshold > 0.0 {
                self.phrases
                    .lower_margins(number, phrase, &self.cursors, &mut self.batch);
            }
        }
        for number in 0..self.plan.phrases.len() {
            if !self.retain_competitive() {
                return Ok(());
            }
            self.phrases
                .count(number, self.plan, &self.cursors, &mut self.batch)?;
        }
        if !self.plan.phrases.is_empty() {
            self.retain_competitive();
        }
        Ok(())
    }

    /// Once no word is left to add anything. Says whether any candidate remains.
    fn retain_competitive(&mut self) -> bool {
        vectorized!(|isa| self.batch.retain(isa, self.slack));
        self.batch.len > 0
    }

    fn find_all(&mut self, word: usize, zone: usize) -> Result<()> {
        let Some(cursor) = self.cursors.get_mut(word, zone) else {
            return Ok(());
        };
        let out = &mut self.looked_up[zone];
        vectorized!(|isa| cursor.find(isa, &mut self.finder, &mut self.batch, out, |_, _, _| true))
    }

    /// Adds one word to the margins, and drops the candidates that are no longer competitive.
    #[inline(always)]
    fn look_up(&mut self, isa: impl Isa, step: &Step) -> Result<()> {
        let (role, drift, len) = (self.plan.words[step.word].role, self.drift, self.batch.len);
        if step.looks[NAMES] {
            self.find_all(step.word, NAMES)?;
        } else if step.names_lead {
            // This is the first step, so slots are still indices.
            self.looked_up[NAMES][..len]
                .copy_from_slice(&self.cursors.found(step.word, NAMES)[..len]);
        }
        let ([impacts, frequencies], batch) = (&mut self.looked_up, &mut self.batch);
        let impacts = if step.looks[NAMES] || step.names_lead {
            &*impacts
        } else {
            &[0; _]
        };
        match self
            .cursors
            .get_mut(step.word, TEXT)
            .filter(|_| step.looks[TEXT])
        {
            Some(text) => text.find(
                isa,
                &mut self.finder,
                batch,
                frequencies,
                |margins, within, strength| {
                    let most = role.share * saturate(strength * drift) + step.rest;
                    margins[within.clone()]
                        .iter()
                        .zip(&impacts[within])
                        .any(|(margin, &impact)| margin + most >= 0.0 || impact > 0)
                },
            )?,
            None => frequencies[..len].fill(0),
        }
        let lacking = if role.required {
            f32::NEG_INFINITY
        } else {
            0.0
        };
        for at in (0..len).step_by(8) {
            let (frequencies, impacts) = (eight(frequencies, at), eight(impacts, at));
            let (margins, norms) = (eight(&batch.margins, at), eight(&batch.norms, at));
            batch.margins[at..at + 8].copy_from_slice(&std::array::from_fn::<_, 8, _>(|lane| {
                let (frequency, impact) = (frequencies[lane], impacts[lane]);
                let part = role.share * weight(frequency, impact, norms[lane]);
                margins[lane] + select_unpredictable(frequency | impact > 0, part, lacking)
            }));
        }
        batch.retain(isa, step.rest);
        Ok(())
    }

    /// Leaves each candidate's exact score for a clause, before importance, in the evaluator's sums.
    fn score(&mut self, clause: &Clause) -> Result<()> {
        let (docs, doc_stats) = (&self.batch.docs[..self.batch.len], &mut self.lead.doc_stats);
        self.plan.version.columns.stats_of_each(docs, doc_stats)?;
        let candidates = Candidates {
            batch: &self.batch,
            doc_stats: &doc_stats[..docs.len()],
            cursors: &self.cursors,
            phrases: &self.phrases.counts,
        };
        self.evaluator.score(clause, &candidates);
        Ok(())
    }

    /// What one document scores for a clause, before importance. `None` if it does not match, or fails a condition.
    pub(super) fn score_alone(&mut self, clause: &Clause, doc: DocNumber) -> Result<Option<f64>> {
        if !self.plan.admits(doc)? {
            return Ok(None);
        }
        self.score_together(clause, &[doc])?;
        Ok(Some(self.evaluator.sums[0]).filter(|&sum| sum >= 0.0))
    }

    /// Some matches, in the same order, each with its score.
    pub(super) fn scores(&mut self, docs: &[DocNumber]) -> Result<Vec<(DocNumber, f32)>> {
        let (mut ascending, mut scores) = (docs.to_vec(), Vec::with_capacity(docs.len()));
        ascending.sort_unstable();
        for batch in ascending.chunks(BLOCK) {
            deadline::tick(self.plan.words.len())?;
            self.score_together(&self.plan.root, batch)?;
            for (sum, &stats) in self.evaluator.sums.iter().zip(&self.lead.doc_stats) {
                scores.push((sum.max(0.0) * self.evaluator.factor(DocStats(stats))) as f32);
            }
        }
        let scored = |&doc| (doc, scores[ascending.partition_point(|&other| other < doc)]);
        Ok(docs.iter().map(scored).collect())
    }

    /// As [`Self::score`], for ascending documents that no list has led to.
    fn score_together(&mut self, clause: &Clause, docs: &[DocNumber]) -> Result<()> {
        self.batch.len = docs.len();
        self.batch.docs[..docs.len()].copy_from_slice(docs);
        self.batch.number_slots();
        for word in 0..self.plan.words.len() {
            self.find_all(word, NAMES)?;
            self.find_all(word, TEXT)?;
        }
        for (number, phrase) in self.plan.phrases.iter().enumerate() {
            self.phrases
                .bound(number, phrase, &self.cursors, &self.batch);
            self.phrases
                .count(number, self.plan, &self.cursors, &mut self.batch)?;
        }
        self.score(clause)?;
        self.batch.len = 0;
        Ok(())
    }

    /// What has been read so far. The engine must have been made to explain.
    pub(super) fn effort(&mut self) -> Effort {
        let mut effort = self.effort;
        effort.subtrees_visited += self.finder.nodes_read;
        for cursor in &mut self.cursors.all {
            let mut read = cursor.read.take().unwrap_or_default();
            read.sort_unstable();
            read.dedup();
            effort.leaves_visited += read.len() as u64;
            effort.leaves_skipped +=
                u64::from(cursor.list.root.leaves).saturating_sub(read.len() as u64);
        }
        effort
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::read::testing::{Recorder, with_plan};

    #[test]
    fn every_match_that_reaches_the_threshold_is_collected_once_with_one_score() {
        for query in [
            "two three fifty",
            "+two five -three",
            "\"two three\" fifty^3",
        ] {
            with_plan(query, |plan| {
                let run = |threshold| {
                    let mut recorder = Recorder::new(threshold);
                    Engine::new(plan, false).run(&mut recorder).unwrap();
                    recorder.found.sort_by_key(|&(doc, _)| doc);
                    recorder.found
                };
                let all = run(-1.0);
                assert!(all.len() > 100 && all.is_sorted_by(|a, b| a.0 < b.0));
                // A threshold that equals a score is the case that rounding would lose.
                for &(_, threshold) in all.iter().step_by(7) {
                    let wanted = all.iter().copied().filter(|&(_, score)| score >= threshold);
                    assert_eq!(run(threshold), Vec::from_iter(wanted), "{query}");
                }
            });
        }
    }

    #[test]
    fn a_threshold_above_a_subtrees_maximum_skips_it() {
        with_plan("two", |plan| {
            let (mut all, mut engine) = (Recorder::new(-1.0), Engine::new(plan, true));
            engine.run(&mut all).unwrap();
            assert_eq!(engine.effort().leaves_skipped, 0);
            let best = all
                .found
                .iter()
                .map(|&(_, score)| score)
                .fold(0.0, f32::max);
            let mut engine = Engine::new(plan, true);
            engine.run(&mut Recorder::new(best)).unwrap();
            let effort = engine.effort();
            assert!(effort.leaves_skipped > effort.leaves_visited, "{effort:?}");
        });
    }
}
