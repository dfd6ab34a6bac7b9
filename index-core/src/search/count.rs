//! Counts matches exactly. A query of plain words needs no scores for it, only membership.

use super::collector::NO_THRESHOLD;
use super::engine::{Engine, Goal};
use super::lanes::{Batch, lanes};
use super::options::Clock;
use super::plan::Plan;
use crate::Result;
use crate::documents::Profile;
use crate::postings::{BLOCK, DocNumber};

struct Counter {
    threshold: f32,
    count: u64,
}

impl Goal for Counter {
    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn offer(&mut self, _: DocNumber, _: f32) -> Result<()> {
        self.count += 1;
        Ok(())
    }
}

pub(super) fn count(plan: &Plan<'_>, min_score: Option<f32>, clock: &mut Clock) -> Result<u64> {
    if min_score.is_none() && plan.root.is_flat() {
        return count_flat(plan, clock);
    }
    let mut counter = Counter {
        threshold: min_score.map_or(NO_THRESHOLD, |least| least.max(NO_THRESHOLD)),
        count: 0,
    };
    Engine::new(plan, false).run(&mut counter, clock)?;
    Ok(counter.count)
}

/// Each list of the cover counts the documents that no longer list has. So the longest, which needs
/// no lookups in a plain union, is counted by its document frequency without being read.
fn count_flat(plan: &Plan<'_>, clock: &mut Clock) -> Result<u64> {
    let words = &plan.words;
    // Settled here, since a cursor cannot look one batch up twice.
    if words
        .iter()
        .any(|word| word.role.required && word.role.forbidden)
    {
        return Ok(0);
    }
    let lists = |word: usize| {
        (0..2).filter_map(move |place| Some((word, place, words[word].lists[place].as_ref()?)))
    };
    let mut leads: Vec<_> = plan.cover.iter().flat_map(|&word| lists(word)).collect();
    leads.sort_by_key(|(.., list)| std::cmp::Reverse(list.root.len));
    let mut required: Vec<usize> = (0..words.len())
        .filter(|&word| words[word].role.required && plan.cover != [word])
        .collect();
    required.sort_unstable_by_key(|&word| words[word].cost());
    let mut excluded: Vec<_> = (0..words.len())
        .filter(|&word| words[word].role.forbidden)
        .flat_map(lists)
        .collect();

    let (mut lanes, mut batch, mut profiles, mut total) =
        (lanes(plan, false), Batch::new(), [0; BLOCK], 0);
    for lead @ (.., list) in leads {
        if required.is_empty() && excluded.is_empty() {
            total += list.live;
            excluded.push(lead);
            continue;
        }
        lanes
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|lane| lane.cursor.rewind());
        list.for_each_leaf(|leaf| {
            clock.tick(1 + required.len() + excluded.len())?;
            batch.len = leaf.len;
            leaf.docs(&mut batch.docs);
            for &word in &required {
                let mut present = [false; BLOCK];
                for lane in lanes[word].iter_mut().flatten() {
                    lane.cursor.mark(&batch.docs[..batch.len], &mut present)?;
                }
                keep(&mut batch, &present, true);
            }
            for &(word, place, _) in &excluded {
                if let (Some(lane), 1..) = (&mut lanes[word][place], batch.len) {
                    let mut present = [false; BLOCK];
                    lane.cursor.mark(&batch.docs[..batch.len], &mut present)?;
                    keep(&mut batch, &present, false);
                }
            }
            if list.live < u64::from(list.root.len) {
                plan.version
                    .columns
                    .profiles(&batch.docs[..batch.len], &mut profiles)?;
                batch.len = profiles[..batch.len]
                    .iter()
                    .filter(|&&profile| Profile(profile).is_live())
                    .count();
            }
            total += batch.len as u64;
            Ok(())
        })?;
        excluded.push(lead);
    }
    Ok(total)
}

fn keep(batch: &mut Batch, present: &[bool; BLOCK], wanted: bool) {
    let mut kept = 0;
    for (place, &present) in present.iter().enumerate().take(batch.len) {
        batch.docs[kept % BLOCK] = batch.docs[place];
        kept += usize::from(present == wanted);
    }
    batch.len = kept;
}
