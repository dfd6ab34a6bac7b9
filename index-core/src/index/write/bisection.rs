//! Orders documents so that those with the same words are neighbours, by recursive graph bisection
//! (Dhulipala et al., 2016), with the cheaper gain and the cooling of Mackenzie, Petri and Moffat (2021).
//!
//! A term's postings then come in clusters, so that a query skips more leaves, and finds more in those it reads.

use rayon::prelude::*;

use super::commit::Plan;
use super::options::WriteOptions;
use crate::Result;
use crate::index::term;
use crate::index::version::Version;
use crate::pool::WritePool;
use crate::trees::postings::DocNumber;

/// A term in fewer than one of so many documents fills too few leaves for their order to matter.
const RAREST: u64 = 1000;
/// So few documents lie in one leaf of any list, whatever their order.
const SMALLEST_PART: usize = if cfg!(test) { 4 } else { 32 };
/// A part this large is worth a task and counts of its own.
const PARALLEL_PART: usize = if cfg!(test) { 20 } else { 4096 };
const MOST_ROUNDS: u32 = 20;
/// What each document takes beside its terms: where they start, its place in the order, and a [`Slot`].
const BYTES_PER_DOCUMENT: usize = 4 + 4 + size_of::<Slot>();

/// Each document's terms, as small numbers.
struct ForwardIndex {
    /// By document number, and one more for the end.
    starts: Vec<u32>,
    terms: Vec<u16>,
    distinct: usize,
}

/// A document in the order that is being made.
#[derive(Clone, Copy)]
struct Slot {
    doc: DocNumber,
    /// How much more it belongs in the right half than in the left.
    bias: f32,
    is_right: bool,
}

/// The live documents, in their new order.
pub(super) fn order(
    version: &Version,
    options: &WriteOptions,
    plan: &Plan<'_>,
) -> Result<Vec<DocNumber>> {
    let room = options
        .memory
        .saturating_sub(version.contents.numbers as usize * BYTES_PER_DOCUMENT);
    let forward = ForwardIndex::new(
        version,
        (room / 2).min(u32::MAX as usize) as u64,
        options,
        plan,
    )?;
    let mut slots = Vec::with_capacity(version.contents.documents as usize);
    for doc in 0..version.contents.numbers {
        if version.columns.stats(doc)?.is_live() {
            slots.push(Slot {
                doc,
                bias: 0.0,
                is_right: false,
            });
        }
    }
    options.steps.begin("ordering documents", slots.len());
    let bisection = Bisection {
        forward: &forward,
        options,
        plan,
    };
    WritePool::with(options.threads, |pool| {
        let is_parallel = pool.threads() > 1;
        pool.install(|| {
            bisection.split(&mut slots, &mut Counts::new(forward.distinct), is_parallel)
        })
    })?;
    Ok(slots.iter().map(|slot| slot.doc).collect())
}

impl ForwardIndex {
    /// Holds at most `most` postings. The commonest terms are the first to be left out, since they say least.
    fn new(version: &Version, most: u64, options: &WriteOptions, plan: &Plan<'_>) -> Result<Self> {
        let (least, mut chosen) = ((version.contents.documents / RAREST).max(2), Vec::new());
        let mut cursor = version.dictionary().cursor(term::FIRST_WORD)?;
        while let Some((key, found)) = cursor.current() {
            if found.weight >= least {
                chosen.push((found.weight, key.to_vec()));
            }
            cursor.advance()?;
        }
        chosen.sort_unstable();
        chosen.drain(..chosen.len().saturating_sub(1 << u16::BITS));
        let mut total = 0;
        chosen.retain(|(documents, _)| {
            total += documents;
            total <= most
        });

        // A counting sort: the first pass sizes each document's part, and the second fills it from its end.
        options.steps.begin("reading words", 2 * chosen.len());
        let each_posting = |visit: &mut dyn FnMut(usize, u16)| {
            for (number, (_, key)) in chosen.iter().enumerate() {
                plan.check_cancelled()?;
                if let Some(list) = version.postings(key)? {
                    list.for_each(|doc, _| {
                        if version.columns.stats(doc)?.is_live() {
                            visit(doc as usize, number as u16);
                        }
                        Ok(())
                    })?;
                }
                options.steps.advance(1);
            }
            Result::<()>::Ok(())
        };
        let mut starts = vec![0u32; version.contents.numbers as usize + 1];
        each_posting(&mut |doc, _| starts[doc] += 1)?;
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut terms = vec![0; end as usize];
        each_posting(&mut |doc, term| {
            starts[doc] -= 1;
            terms[starts[doc] as usize] = term;
        })?;
        Ok(Self {
            starts,
            terms,
            distinct: chosen.len(),
        })
    }

    fn of(&self, slot: &Slot) -> impl Iterator<Item = usize> {
        let [start, end] = [slot.doc, slot.doc + 1].map(|doc| self.starts[doc as usize] as usize);
        self.terms[start..end].iter().map(|&term| usize::from(term))
    }
}

/// What is known of each term in the part that is being split. Between parts, all is zero.
struct Counts {
    /// How many documents of the left half and of the right half have it.
    documents: Vec<[u32; 2]>,
    /// The logarithm of the right's count over the left's: about the bits that a posting saves by moving right.
    bias: Vec<f32>,
    /// The terms that the part has.
    present: Vec<usize>,
}

impl Counts {
    fn new(terms: usize) -> Self {
        Self {
            documents: vec![[0; 2]; terms],
            bias: vec![0.0; terms],
            present: Vec::new(),
        }
    }
}

/// The base-2 logarithm plus a constant, to within 0.05, read off the bits of a float. Zero counts as one.
fn rough_log(count: u32) -> f32 {
    (count.max(1) as f32).to_bits() as f32 / (1 << 23) as f32
}

struct Bisection<'a> {
    forward: &'a ForwardIndex,
    options: &'a WriteOptions,
    plan: &'a Plan<'a>,
}

impl Bisection<'_> {
    fn split(&self, slots: &mut [Slot], counts: &mut Counts, is_parallel: bool) -> Result<()> {
        if slots.len() <= SMALLEST_PART {
            slots.sort_unstable_by_key(|slot| slot.doc);
            self.options.steps.advance(slots.len());
            return Ok(());
        }
        let is_parallel = is_parallel && slots.len() >= PARALLEL_PART;
        self.separate(slots, counts, is_parallel)?;
        let (left, right) = slots.split_at_mut(slots.len() / 2);
        if is_parallel {
            let (left, right) = rayon::join(
                || self.split(left, counts, true),
                || self.split(right, &mut Counts::new(self.forward.distinct), true),
            );
            return left.and(right);
        }
        self.split(left, counts, false)?;
        self.split(right, counts, false)
    }

    /// Moves documents between the two halves, until each term is as much on one side as it will go.
    fn separate(&self, slots: &mut [Slot], counts: &mut Counts, is_parallel: bool) -> Result<()> {
        let half = slots.len() / 2;
        // The terms lie in order of document, so this order reads them without a cache miss.
        slots[..half].sort_unstable_by_key(|slot| slot.doc);
        slots[half..].sort_unstable_by_key(|slot| slot.doc);
        for (index, slot) in slots.iter_mut().enumerate() {
            slot.is_right = index >= half;
            for term in self.forward.of(slot) {
                if counts.documents[term] == [0; 2] {
                    counts.present.push(term);
                }
                counts.documents[term][usize::from(slot.is_right)] += 1;
            }
        }
        for round in 0..MOST_ROUNDS {
            self.plan.check_cancelled()?;
            for &term in &counts.present {
                let [left, right] = counts.documents[term].map(rough_log);
                counts.bias[term] = right - left;
            }
            let weigh = |slot: &mut Slot| {
                slot.bias = self.forward.of(slot).map(|term| counts.bias[term]).sum()
            };
            match is_parallel {
                true => slots.par_iter_mut().for_each(weigh),
                false => slots.iter_mut().for_each(weigh),
            }
            // Cooling: each round asks more of the best swap, so that two documents cannot trade places for ever.
            let keenest_left = slots[..half]
                .iter()
                .map(|slot| slot.bias)
                .fold(f32::MIN, f32::max);
            let keenest_right = slots[half..]
                .iter()
                .map(|slot| slot.bias)
                .fold(f32::MAX, f32::min);
            if keenest_left - keenest_right <= round as f32 {
                break;
            }
            slots.select_nth_unstable_by(half, |a, b| a.bias.total_cmp(&b.bias));
            for (index, slot) in slots.iter_mut().enumerate() {
                if slot.is_right != (index >= half) {
                    slot.is_right = !slot.is_right;
                    for term in self.forward.of(slot) {
                        counts.documents[term][usize::from(slot.is_right)] += 1;
                        counts.documents[term][usize::from(!slot.is_right)] -= 1;
                    }
                }
            }
        }
        for term in counts.present.drain(..) {
            counts.documents[term] = [0; 2];
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Action;

    #[test]
    fn documents_with_the_same_terms_become_neighbours() {
        let mut topics = Vec::from_iter((0..64).map(|doc| doc % 2));
        fastrand::Rng::with_seed(1).shuffle(&mut topics);
        let forward = ForwardIndex {
            starts: Vec::from_iter((0..=64).map(|doc| 3 * doc)),
            terms: Vec::from_iter(
                topics
                    .iter()
                    .flat_map(|&topic| [topic, topic + 2, topic + 4]),
            ),
            distinct: 6,
        };
        let bisection = Bisection {
            forward: &forward,
            options: &WriteOptions::default(),
            plan: &Plan::new(Action::Compact, Vec::new(), &|| false),
        };
        let mut slots = Vec::from_iter((0..64).map(|doc| Slot {
            doc,
            bias: 0.0,
            is_right: false,
        }));
        let mut counts = Counts::new(6);
        bisection.split(&mut slots, &mut counts, false).unwrap();
        let topics = Vec::from_iter(slots.iter().map(|slot| topics[slot.doc as usize]));
        assert_eq!(topics.chunk_by(u16::eq).count(), 2, "{topics:?}");
        assert_eq!(counts.documents, [[0; 2]; 6]);
    }
}
