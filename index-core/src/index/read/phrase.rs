//! Counts a phrase in each candidate of a batch, from its words' positions.

use smallvec::SmallVec;

use super::batch::{CandidateBatch, ROOM};
use super::cursors::{Cursor, Cursors};
use super::lead::weight;
use super::plan::{NAMES, Phrase, Plan, TEXT};
use crate::Result;
use crate::deadline;
use crate::trees::postings::{DocNumber, Span};
use crate::trees::vector::{Isa, vectorized};

/// One document can take long: a phrase of thousands of words, each at a million positions.
const POSITIONS_PER_TICK: usize = 32;

/// By slot: a phrase's impact in the names, and its frequency in the text.
pub(super) type Counts = [[u32; ROOM]; 2];

/// Buffers that serve one batch after another.
#[derive(Default)]
pub(super) struct Phrases<'a> {
    /// For each phrase of the plan.
    pub(super) counts: Vec<Counts>,
    /// Slots, each with the positions of the two rarest words.
    located: Vec<(usize, [Span<'a>; 2])>,
    positions: Vec<u32>,
    starts: Vec<u32>,
}

impl<'a> Phrases<'a> {
    pub(super) fn new(plan: &Plan<'_>) -> Self {
        Self {
            counts: vec![[[0; _]; 2]; plan.phrases.len()],
            ..Self::default()
        }
    }

    /// Takes a phrase to be as frequent as its least frequent word.
    pub(super) fn bound(
        &mut self,
        number: usize,
        phrase: &Phrase,
        cursors: &Cursors<'_>,
        batch: &CandidateBatch,
    ) {
        let (counts, slots) = (&mut self.counts[number], batch.slots_used);
        for zone in [NAMES, TEXT] {
            let least = &mut counts[zone][..slots];
            least.copy_from_slice(&cursors.found(phrase.anchor, zone)[..slots]);
            for &word in phrase.words.iter().filter(|&&word| word != phrase.anchor) {
                for (least, &found) in least.iter_mut().zip(cursors.found(word, zone)) {
                    *least = found.min(*least);
                }
            }
        }
    }

    /// Lowers the margins to what [`Self::bound`] left. Until then they hold the weight of the phrase's rarest word.
    pub(super) fn lower_margins(
        &self,
        number: usize,
        phrase: &Phrase,
        cursors: &Cursors<'_>,
        batch: &mut CandidateBatch,
    ) {
        let counts = &self.counts[number];
        let anchor = [NAMES, TEXT].map(|zone| cursors.found(phrase.anchor, zone));
        for index in 0..batch.len {
            let (slot, norm) = (batch.slot(index), batch.norms[index]);
            let least = weight(counts[TEXT][slot], counts[NAMES][slot], norm);
            let counted = weight(anchor[TEXT][slot], anchor[NAMES][slot], norm);
            batch.margins[index] += phrase.share * (least - counted);
        }
    }

    /// Turns what [`Self::bound`] left into exact counts. A candidate without a required phrase stops being competitive.
    pub(super) fn count(
        &mut self,
        number: usize,
        plan: &Plan<'_>,
        cursors: &Cursors<'a>,
        batch: &mut CandidateBatch,
    ) -> Result<()> {
        let phrase = &plan.phrases[number];
        deadline::tick(phrase.words.len() * batch.len / 32)?;
        let words = phrase.words.iter().map(|&word| cursors.get(word, TEXT));
        if let Some(mut words) = words
            .zip(0..)
            .map(|(cursor, offset)| Some((cursor?, offset)))
            .collect::<Option<SmallVec<[_; 8]>>>()
        {
            if phrase.slop > 0 {
                self.count_with_slop(number, phrase.slop, &words, batch)?;
            } else {
                // Most candidates fail on the two rarest words.
                words.sort_by_key(|(cursor, _)| cursor.list.root.len);
                vectorized!(|isa| self.count_adjacent(isa, number, &words, batch))?;
            }
        }
        for index in 0..batch.len {
            let slot = batch.slot(index);
            if self.counts[number][NAMES][slot] > 0
                && !self.in_names(phrase, plan, batch.docs[index])?
            {
                self.counts[number][NAMES][slot] = 0;
            }
            let [impacts, frequencies] = &self.counts[number];
            let lacking = phrase.required & (impacts[slot] | frequencies[slot] == 0);
            batch.margins[index] =
                std::hint::select_unpredictable(lacking, f32::NEG_INFINITY, batch.margins[index]);
        }
        Ok(())
    }

    /// `words` are cursors, each with its word's offset in the phrase.
    #[inline(always)]
    fn count_adjacent(
        &mut self,
        isa: impl Isa,
        number: usize,
        words: &[(&Cursor<'a>, u32)],
        batch: &CandidateBatch,
    ) -> Result<()> {
        let (frequencies, [(first, base), (second, _)]) =
            (&mut self.counts[number][TEXT], [words[0], words[1]]);
        self.located.clear();
        for index in 0..batch.len {
            let slot = batch.slot(index);
            if frequencies[slot] > 0 {
                let spans = [first.locate(slot)?, second.locate(slot)?];
                spans[0].prefetch(first.list);
                spans[1].prefetch(second.list);
                self.located.push((slot, spans));
            }
        }
        for &(slot, [lead, mut span]) in &self.located {
            let mut left = lead.positions(isa, first.list, u32::MAX, &mut self.starts)?;
            for (step, &(cursor, offset)) in words[1..].iter().enumerate() {
                if step > 0 {
                    if left == 0 {
                        break;
                    }
                    span = cursor.locate(slot)?;
                }
                let distance = offset.wrapping_sub(base);
                let last = self.starts[left.saturating_sub(1)]
                    .saturating_add_signed(distance.cast_signed());
                let read = span.positions(isa, cursor.list, last, &mut self.positions)?;
                deadline::tick((read + left) / POSITIONS_PER_TICK)?;
                left = keep_followed(isa, &mut self.starts[..left], &self.positions, distance);
            }
            frequencies[slot] = left as u32;
        }
        Ok(())
    }

    fn count_with_slop(
        &mut self,
        number: usize,
        slop: u32,
        words: &[(&Cursor<'a>, u32)],
        batch: &CandidateBatch,
    ) -> Result<()> {
        for slot in (0..batch.len).map(|index| batch.slot(index)) {
            let read = |offset: usize, out: &mut Vec<u32>| {
                let (cursor, _) = words[offset];
                let span = cursor.locate(slot)?;
                let count = vectorized!(|isa| span.positions(isa, cursor.list, u32::MAX, out))?;
                out.truncate(count);
                deadline::tick(count / POSITIONS_PER_TICK)
            };
            let frequency = &mut self.counts[number][TEXT][slot];
            if *frequency > 0 {
                *frequency = count_in_order(words.len(), slop, &mut self.positions, read)?;
            }
        }
        Ok(())
    }

    /// Whether the title or one of its redirects holds the phrase. Names are short, and keep no positions.
    fn in_names(&mut self, phrase: &Phrase, plan: &Plan<'_>, doc: DocNumber) -> Result<bool> {
        for name in plan.version.names(doc)? {
            let terms = plan.version.analyzer.terms(name);
            let read = |offset: usize, out: &mut Vec<u32>| {
                out.clear();
                out.extend(
                    (0..)
                        .zip(&terms)
                        .filter(|(_, term)| **term == plan.words[phrase.words[offset]].label)
                        .map(|(position, _)| position),
                );
                deadline::tick(1)
            };
            if count_in_order(phrase.words.len(), phrase.slop, &mut self.positions, read)? > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Moves to the front the starts that have one of `positions` at `distance` from them, and gives their number.
/// The positions end in sixteen of `u32::MAX`.
#[inline(always)]
fn keep_followed(isa: impl Isa, starts: &mut [u32], positions: &[u32], distance: u32) -> usize {
    let (mut at, mut kept) = (0, 0);
    for index in 0..starts.len() {
        // Before the start of the text, it is negative: below every position, and equal to none.
        let wanted = starts[index].wrapping_add(distance);
        while i64::from(positions[at + 15]) < i64::from(wanted.cast_signed()) {
            at += 16;
        }
        starts[kept] = starts[index];
        let next = positions[at..].first_chunk().expect("the padding is there");
        kept += usize::from(isa.contains(next, wanted) & (wanted != u32::MAX));
    }
    kept
}

/// Counts the positions where the words end, in order, with at most `slop` others among them.
/// Each start takes the nearest next word; starts that meet count once.
fn count_in_order(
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_start_is_kept_only_with_a_position_at_the_distance() {
        let positions = [&[1, 4, 6, 9, 12, 15, 18, 21, 24, 30][..], &[u32::MAX; 16]].concat();
        for (distance, expected) in [(1, vec![0, 3, 5, 29]), (-1i32, vec![5, 25])] {
            let mut starts = [0, 3, 5, 25, 29, 40];
            let kept = vectorized!(|isa| keep_followed(
                isa,
                &mut starts,
                &positions,
                distance.cast_unsigned()
            ));
            assert_eq!(starts[..kept], expected);
        }
    }

    #[test]
    fn slop_counts_words_in_order_and_starts_that_meet_once() {
        let count = |slop| {
            let lists = [[0, 1, 10, 21], [2, 9, 14, 20]];
            let read = |word: usize, out: &mut Vec<u32>| {
                *out = lists[word].to_vec();
                Ok(())
            };
            count_in_order(2, slop, &mut Vec::new(), read).unwrap()
        };
        assert_eq!([0, 2, 3, 50].map(count), [1, 1, 2, 2]);
    }
}
