//! Counts a phrase in one document, from its words' positions.

use smallvec::SmallVec;

use super::lanes::Lanes;
use super::plan::{Plan, TEXT};
use crate::Result;
use crate::postings::DocNumber;

/// Buffers that serve one candidate after another.
#[derive(Default)]
pub(super) struct Phrases {
    positions: Vec<u32>,
    starts: Vec<u32>,
}

impl Phrases {
    /// How often the text holds the phrase. It must hold every word.
    pub(super) fn in_text(
        &mut self,
        words: &[usize],
        slop: u32,
        lanes: &mut Lanes<'_>,
        doc: DocNumber,
        slot: usize,
    ) -> Result<u32> {
        let mut order: SmallVec<[(u32, u32); 8]> = (0..)
            .zip(words)
            .map(|(offset, &word)| {
                (
                    lanes[word][TEXT]
                        .as_ref()
                        .map_or(0, |lane| lane.found[slot]),
                    offset,
                )
            })
            .collect();
        let mut read = |offset: usize, out: &mut Vec<u32>| {
            lanes[words[offset]][TEXT]
                .as_mut()
                .map_or(Ok(()), |lane| lane.positions(doc, slot, out))
        };
        if slop > 0 {
            return count_in_order(words.len(), slop, &mut self.positions, read);
        }
        // The least frequent words first: most candidates fail on the first two.
        order.sort_unstable();
        read(order[0].1 as usize, &mut self.starts)?;
        for &(_, offset) in &order[1..] {
            read(offset as usize, &mut self.positions)?;
            keep_followed(
                &mut self.starts,
                &self.positions,
                i64::from(offset) - i64::from(order[0].1),
            );
            if self.starts.is_empty() {
                break;
            }
        }
        Ok(self.starts.len() as u32)
    }

    /// Whether the title or one of its redirects holds the phrase. Names are short, and keep no positions.
    pub(super) fn in_names(
        &mut self,
        words: &[usize],
        slop: u32,
        plan: &Plan<'_>,
        doc: DocNumber,
    ) -> Result<bool> {
        for name in plan.version.names(doc)? {
            let terms = plan.version.analyzer.terms(name);
            let read = |offset: usize, out: &mut Vec<u32>| {
                out.clear();
                out.extend(
                    (0..)
                        .zip(&terms)
                        .filter(|(_, term)| **term == plan.words[words[offset]].label)
                        .map(|(position, _)| position),
                );
                Ok(())
            };
            if count_in_order(words.len(), slop, &mut self.positions, read)? > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Keeps the starts that have one of `positions` at `distance` from them.
#[inline]
fn keep_followed(starts: &mut Vec<u32>, positions: &[u32], distance: i64) {
    let (mut start, mut position, mut kept) = (0, 0, 0);
    while start < starts.len() && position < positions.len() {
        let (wanted, found) = (
            i64::from(starts[start]) + distance,
            i64::from(positions[position]),
        );
        starts[kept] = starts[start];
        kept += usize::from(wanted == found);
        start += usize::from(wanted <= found);
        position += usize::from(wanted >= found);
    }
    starts.truncate(kept);
}

/// Counts the places where the words end, in order, with at most `slop` others among them.
/// Each start takes the nearest next word; starts that meet count once.
pub(super) fn count_in_order(
    words: usize,
    slop: u32,
    positions: &mut Vec<u32>,
    mut read: impl FnMut(usize, &mut Vec<u32>) -> Result<()>,
) -> Result<u32> {
    read(0, positions)?;
    let mut chains: SmallVec<[(u32, u32); 16]> = positions
        .iter()
        .map(|&position| (position, position))
        .collect();
    for offset in 1..words {
        if chains.is_empty() {
            break;
        }
        read(offset, positions)?;
        let mut rest = positions.as_slice();
        chains.retain(|(start, last)| {
            rest = &rest[rest
                .iter()
                .take_while(|&&position| position <= *last)
                .count()..];
            *last = rest.first().copied().unwrap_or(u32::MAX);
            !rest.is_empty()
                && u64::from(last.wrapping_sub(*start)) <= offset as u64 + u64::from(slop)
        });
    }
    chains.dedup_by_key(|&mut (_, last)| last);
    Ok(chains.len() as u32)
}
