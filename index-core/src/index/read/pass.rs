//! The order of work: which lists lead, and for each, what its candidates are looked up in.
//!
//! A match is found in the pass of the first leading list that holds it. So a pass excludes the lists that
//! have led, and they add nothing to its bounds. Once those bounds are below the threshold, the lists
//! that are left are MaxScore's *non-essential* ones: their passes end at the root.

use super::lead::saturate;
use super::plan::{ListId, NAMES, Plan, TEXT};

/// One word to look the candidates up in.
pub(super) struct Step {
    pub(super) word: usize,
    /// Which of its lists to look in, and whether the names are the leading list.
    pub(super) looks: [bool; 2],
    pub(super) names_lead: bool,
    /// The most that the word can add, and that the words after it can.
    most: f32,
    pub(super) rest: f32,
}

/// The work of one leading list.
pub(super) struct Pass {
    pub(super) lead: ListId,
    /// For a lead of names, the greatest strength of the same word in the text.
    pub(super) text_strength: f32,
    /// The most that the other words can add.
    pub(super) rest: f32,
    pub(super) steps: Vec<Step>,
    /// Lists that no match of this pass is in.
    pub(super) excluded: Vec<ListId>,
}

/// The lists that lead, in turn. An optional word that is rarer than the cover comes first:
/// the best hits have it, and without it the bounds of the cover's pass are far lower.
pub(super) fn leads(plan: &Plan<'_>) -> impl Iterator<Item = ListId> {
    let words = &plan.words;
    let cheapest = plan.cover.first().map_or(0, |&word| words[word].cost());
    let optional = |&word: &usize| {
        words[word].role.share > 0.0 && !words[word].role.required && words[word].cost() < cheapest
    };
    let mut leaders: Vec<usize> = (0..words.len()).filter(optional).collect();
    leaders.sort_unstable_by_key(|&word| words[word].cost());
    leaders
        .into_iter()
        .chain(plan.cover.iter().copied())
        .flat_map(|word| [NAMES, TEXT].map(|zone| ListId { word, zone }))
        .filter(|&ListId { word, zone }| words[word].lists[zone].is_some())
}

impl Pass {
    /// Lookups need their documents in order. A pass without any may take its strongest leaves first,
    /// which raises the threshold soonest.
    #[inline(always)]
    pub(super) fn is_unordered(&self) -> bool {
        self.steps.is_empty() && self.excluded.is_empty()
    }

    /// `absent` marks the lists that have led, `drift` is what a text's stored strengths may have grown by,
    /// and `slack` is added to every bound. `None` if no document can match.
    pub(super) fn new(
        plan: &Plan<'_>,
        lead: ListId,
        absent: &[[bool; 2]],
        drift: f32,
        slack: f32,
    ) -> Option<Self> {
        let (mut steps, mut excluded, mut text_strength) =
            (Vec::with_capacity(absent.len()), Vec::new(), 0.0);
        for (number, word) in plan.words.iter().enumerate() {
            let (mut looks, mut strength) = ([false; 2], 0.0);
            for (zone, list) in word.lists.iter().enumerate() {
                let Some(list) = list else { continue };
                if absent[number][zone] || word.role.forbidden {
                    excluded.push(ListId { word: number, zone });
                } else if (number, zone) != (lead.word, lead.zone) {
                    looks[zone] = true;
                    strength += list.root.strength * if zone == TEXT { drift } else { 1.0 };
                }
            }
            let names_lead = lead.word == number && lead.zone == NAMES;
            if names_lead {
                text_strength = strength;
            }
            if number == lead.word && (word.role.forbidden || absent[number][lead.zone])
                || number != lead.word && word.role.required && looks == [false; 2]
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
        steps.sort_unstable_by_key(|step| (!step.names_lead, plan.words[step.word].cost()));
        let mut rest = slack;
        for step in steps.iter_mut().rev() {
            step.rest = rest;
            rest += step.most;
        }
        Some(Self {
            lead,
            text_strength,
            rest,
            steps,
            excluded,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::read::testing::with_plan;

    #[test]
    fn an_optional_word_leads_only_if_it_is_rarer_than_the_cover() {
        with_plan("two +three fifty", |plan| {
            let leads = leads(plan).map(|lead| (&*plan.words[lead.word].label, lead.zone));
            assert_eq!(
                Vec::from_iter(leads),
                [("fifty", NAMES), ("fifty", TEXT), ("three", TEXT)]
            );
        });
    }

    #[test]
    fn a_list_that_has_led_is_excluded_and_adds_nothing_to_later_bounds() {
        with_plan("two three five", |plan| {
            let (mut absent, mut rests) = ([[false; 2]; 3], Vec::new());
            for (done, lead) in leads(plan).enumerate() {
                let pass = Pass::new(plan, lead, &absent, 1.0, 0.0).unwrap();
                assert_eq!((pass.excluded.len(), pass.steps.len()), (done, 2 - done));
                assert!(
                    pass.steps
                        .is_sorted_by_key(|step| plan.words[step.word].cost())
                );
                let most: f32 = pass.steps.iter().map(|step| step.most).sum();
                assert_eq!(pass.rest, most);
                rests.push(pass.rest);
                absent[lead.word][lead.zone] = true;
            }
            assert!(
                rests[0] > rests[1] && rests[1] > 0.0 && rests[2] == 0.0,
                "{rests:?}"
            );
        });
    }
}
