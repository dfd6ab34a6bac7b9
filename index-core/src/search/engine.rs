//! Top-k as the paper's `aug_filter` with a rising threshold, run lazily.
//!
//! Each list of the cover leads in turn, rarest first. Its tree is descended, dropping every subtree
//! whose maximum cannot reach the threshold; a surviving leaf is scored at once, and its hopeful
//! documents are looked up in the other trees. A list that has led is absent from all later matches.

use super::Effort;
use super::evaluate::Evaluator;
use super::lanes::{Batch, Lanes, lanes};
use super::lead::{Cut, saturate, weight};
use super::options::Clock;
use super::plan::{NAMES, Plan, TEXT};
use crate::Result;
use crate::postings::{BLOCK, Block, DocNumber, END, Node};

/// Bounds are worked out in single precision, and widened by this share so that they stay bounds.
const SLACK: f32 = 2e-5;

/// Takes the matches that reach its threshold.
pub(super) trait Goal {
    /// Never falls. A document that scores exactly this may still be wanted.
    fn threshold(&self) -> f32;
    fn offer(&mut self, doc: DocNumber, score: f32) -> Result<()>;
}

/// One word to look the candidates up in.
struct Step {
    word: usize,
    /// Which of its lists to look in, and whether the names are the leading list.
    looks: [bool; 2],
    names_lead: bool,
    /// The most that the word can add, and that the words after it can.
    most: f32,
    rest: f32,
}

/// The work of one leading list.
struct Pass {
    lead: (usize, usize),
    /// For a lead of names, the greatest strength of the same word in the text.
    text_strength: f32,
    /// The most that the other words can add.
    rest: f32,
    steps: Vec<Step>,
    /// Lists that no match of this pass is in.
    excluded: Vec<(usize, usize)>,
}

pub(super) struct Engine<'a> {
    plan: &'a Plan<'a>,
    pub(super) evaluator: Evaluator<'a>,
    pub(super) lanes: Lanes<'a>,
    batch: Batch,
    profiles: Block,
    drift: f32,
    slack: f32,
    effort: Effort,
}

impl<'a> Engine<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, explain: bool) -> Self {
        let total: f32 = plan.words.iter().map(|word| word.role.share).sum();
        Self {
            plan,
            evaluator: Evaluator::new(plan),
            lanes: lanes(plan, explain),
            batch: Batch::new(),
            profiles: [0; BLOCK],
            drift: plan.version.contents.drift(),
            slack: total * SLACK * (1.0 + plan.words.len() as f32 / 64.0),
            effort: Effort::default(),
        }
    }

    /// Offers `goal` every match that reaches its threshold, once.
    pub(super) fn run(&mut self, goal: &mut impl Goal, clock: &mut Clock) -> Result<()> {
        let words = &self.plan.words;
        // An optional word that is rarer than the cover leads first: the best hits have it,
        // and without it the bounds of the cover's pass are far lower.
        let cheapest = self
            .plan
            .cover
            .first()
            .map_or(0, |&word| words[word].cost());
        let optional = |&word: &usize| {
            words[word].role.share > 0.0
                && !words[word].role.required
                && words[word].cost() < cheapest
        };
        let mut leaders: Vec<usize> = (0..words.len()).filter(optional).collect();
        leaders.sort_unstable_by_key(|&word| words[word].cost());
        leaders.extend(&self.plan.cover);

        let mut absent = vec![[false; 2]; words.len()];
        for lead in leaders
            .into_iter()
            .flat_map(|word| [(word, NAMES), (word, TEXT)])
        {
            if let Some(list) = &words[lead.0].lists[lead.1] {
                clock.tick(words.len())?;
                if let Some(pass) = self.pass(lead, &absent) {
                    self.lanes
                        .iter_mut()
                        .flatten()
                        .flatten()
                        .for_each(|lane| lane.cursor.rewind());
                    self.descend(&pass, list.root, END, goal, clock)?;
                }
                absent[lead.0][lead.1] = true;
            }
        }
        Ok(())
    }

    /// The greatest strength in a list, for this snapshot's average length.
    fn strength(&self, node: &Node, place: usize) -> f32 {
        node.strength * if place == TEXT { self.drift } else { 1.0 }
    }

    /// `None` if no document can match.
    fn pass(&self, lead: (usize, usize), absent: &[[bool; 2]]) -> Option<Pass> {
        let (mut steps, mut excluded, mut text_strength) =
            (Vec::with_capacity(absent.len()), Vec::new(), 0.0);
        for (number, word) in self.plan.words.iter().enumerate() {
            let (mut looks, mut strength) = ([false; 2], 0.0);
            for (place, list) in word
                .lists
                .iter()
                .enumerate()
                .filter_map(|(place, list)| Some((place, list.as_ref()?)))
            {
                if absent[number][place] || word.role.forbidden {
                    excluded.push((number, place));
                } else if (number, place) != lead {
                    looks[place] = true;
                    strength += self.strength(&list.root, place);
                }
            }
            let names_lead = lead == (number, NAMES);
            if names_lead {
                text_strength = strength;
            }
            if number == lead.0 && word.role.forbidden
                || number != lead.0 && word.role.required && looks == [false; 2]
            {
                return None;
            }
            if names_lead || looks != [false; 2] {
                let most = if names_lead {
                    0.0
                } else {
                    word.role.share * saturate(strength)
                };
                steps.push(Step {
                    word: number,
                    looks,
                    names_lead,
                    most,
                    rest: 0.0,
                });
            }
        }
        // The leading word's own text first, then the rarest word, which rules out the most.
        steps.sort_unstable_by_key(|step| (!step.names_lead, self.plan.words[step.word].cost()));
        let mut rest = self.slack;
        for step in steps.iter_mut().rev() {
            step.rest = rest;
            rest += step.most;
        }
        Some(Pass {
            lead,
            text_strength,
            rest,
            steps,
            excluded,
        })
    }

    fn descend(
        &mut self,
        pass: &Pass,
        node: Node,
        end: DocNumber,
        goal: &mut impl Goal,
        clock: &mut Clock,
    ) -> Result<()> {
        let word = &self.plan.words[pass.lead.0];
        let most = word.role.share
            * saturate(self.strength(&node, pass.lead.1) + pass.text_strength)
            + pass.rest;
        if most * self.evaluator.greatest_factor < goal.threshold() {
            self.effort.subtrees_skipped += 1;
            return Ok(());
        }
        if node.is_leaf() {
            clock.tick(1 + pass.steps.len())?;
            return self.leaf(pass, &node, end, goal);
        }
        self.effort.subtrees_visited += 1;
        let list = word.lists[pass.lead.1].as_ref().expect("a list leads");
        let branch = list.branch(&node)?;
        for child in [&branch.left, &branch.right] {
            if child.is_leaf() {
                list.prefetch(child);
            } else {
                list.approach(&node, child);
            }
        }
        let mut children = [(branch.left, branch.pivot), (branch.right, end)];
        // Cursors only move forward; without any, the stronger side can raise the threshold first.
        if pass.steps.is_empty()
            && pass.excluded.is_empty()
            && branch.right.strength > branch.left.strength
        {
            children.reverse();
        }
        children
            .into_iter()
            .try_for_each(|(child, end)| self.descend(pass, child, end, goal, clock))
    }

    #[inline(never)]
    fn leaf(
        &mut self,
        pass: &Pass,
        node: &Node,
        end: DocNumber,
        goal: &mut impl Goal,
    ) -> Result<()> {
        let (word, place) = pass.lead;
        let lane = self.lanes[word][place].as_mut().expect("a list leads");
        let (leaf, batch) = (lane.list.leaf(node)?, &mut self.batch);
        batch.len = leaf.len;
        leaf.docs(&mut batch.docs);
        leaf.frequencies(&mut lane.found);
        lane.lead(end, &leaf);
        self.plan
            .version
            .columns
            .profiles(&batch.docs[..leaf.len], &mut self.profiles)?;
        let cut = Cut {
            norm_base: self.evaluator.norm.base as f32,
            norm_slope: self.evaluator.norm.slope as f32,
            discounts: self.evaluator.discounts,
            threshold: goal.threshold(),
            share: self.plan.words[word].role.share,
            rest: pass.rest,
        };
        if place == TEXT {
            cut.text(batch, &self.profiles, &lane.found);
        } else {
            cut.names(batch, &self.profiles, &lane.found, pass.text_strength);
        }

        for step in &pass.steps {
            if self.batch.len == 0 {
                return Ok(());
            }
            self.look_up(step)?;
        }
        for &(word, place) in &pass.excluded {
            if let (Some(lane), 1..) = (&mut self.lanes[word][place], self.batch.len) {
                lane.find_all(&mut self.batch)?;
                self.batch
                    .retain(|batch, place| batch.matches.frequencies[place] == 0);
            }
        }
        for lane in self.lanes.iter().flatten().flatten() {
            lane.prefetch_positions(&self.batch);
        }
        for place in 0..self.batch.len {
            // The threshold may have risen past the candidate since the leaf began.
            let risen = (goal.threshold() - cut.threshold) / self.evaluator.greatest_factor;
            if self.batch.margins[place] + self.slack < risen {
                continue;
            }
            let (doc, slot) = (self.batch.docs[place], self.batch.slot(place));
            self.effort.documents_scored += 1;
            if let Some(score) = self.evaluator.score(
                &mut self.lanes,
                doc,
                slot,
                self.profiles[slot],
                goal.threshold(),
            )? {
                goal.offer(doc, score)?;
            }
        }
        Ok(())
    }

    /// Adds one word to the margins, and drops the candidates that it leaves without hope.
    fn look_up(&mut self, step: &Step) -> Result<()> {
        let (role, batch, drift) = (self.plan.words[step.word].role, &mut self.batch, self.drift);
        let [names, text] = &mut self.lanes[step.word];
        if let (Some(names), true) = (names.as_mut(), step.looks[NAMES]) {
            names.find_all(batch)?;
        }
        let impacts = names
            .as_ref()
            .filter(|_| step.looks[NAMES] || step.names_lead)
            .map(|names| &names.found);
        let mut unused = None;
        let found = match text.as_mut().filter(|_| step.looks[TEXT]) {
            Some(text) => {
                let slots = batch.slots;
                text.find(batch, |strength, places, margins| {
                    let most = role.share * saturate(strength * drift) + step.rest;
                    let named = |impacts: &Block| {
                        slots[places.clone()]
                            .iter()
                            .any(|&slot| impacts[usize::from(slot) % BLOCK] > 0)
                    };
                    margins[places.clone()]
                        .iter()
                        .any(|margin| margin + most >= 0.0)
                        || impacts.is_some_and(named)
                })?;
                &mut text.found
            }
            None => {
                batch.matches.frequencies.fill(0);
                unused.insert([0; BLOCK])
            }
        };
        let (len, mut named) = (batch.len.min(BLOCK), [0; BLOCK]);
        for place in 0..len {
            found[batch.slot(place)] = batch.matches.frequencies[place];
        }
        if let Some(impacts) = impacts {
            (0..len).for_each(|place| named[place] = impacts[batch.slot(place)]);
        }
        for (place, &impact) in named[..len].iter().enumerate() {
            batch.margins[place] +=
                role.share * weight(batch.matches.frequencies[place], impact, batch.norms[place]);
        }
        let (rest, optional) = (step.rest, !role.required);
        batch.retain(|batch, place| {
            (batch.margins[place] + rest >= 0.0)
                & (optional | (batch.matches.frequencies[place] | named[place] > 0))
        });
        Ok(())
    }

    /// Looks one document up in the lists of some words, into slot 0.
    pub(super) fn focus(
        &mut self,
        doc: DocNumber,
        words: impl IntoIterator<Item = usize>,
    ) -> Result<()> {
        (self.batch.len, self.batch.docs[0], self.batch.slots[0]) = (1, doc, 0);
        for word in words {
            for lane in self.lanes[word].iter_mut().flatten() {
                lane.cursor.rewind();
                lane.find_all(&mut self.batch)?;
            }
        }
        Ok(())
    }

    /// What has been read so far. The engine must have been made to explain.
    pub(super) fn effort(&mut self) -> Effort {
        let mut effort = self.effort;
        for lane in self.lanes.iter_mut().flatten().flatten() {
            let mut decoded = lane.decoded.take().unwrap_or_default();
            decoded.sort_unstable();
            decoded.dedup();
            effort.subtrees_visited += lane.cursor.branches_read;
            effort.leaves_visited += decoded.len() as u64;
            effort.leaves_skipped +=
                u64::from(lane.list.root.leaves).saturating_sub(decoded.len() as u64);
        }
        effort
    }
}
