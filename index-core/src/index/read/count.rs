//! Finds all matches, to count them or to hand them to a collector that needs no scores.
//! A query of plain words needs only membership for that.

use super::batch::first;
use super::collector::{Collector, threshold_for};
use super::engine::Engine;
use super::plan::Plan;
use super::scan;
use crate::Result;
use crate::deadline;
use crate::index::version::Version;
use crate::trees::postings::{BATCH, BLOCK, DocNumber, Documents, Finder, PostingList};
use crate::trees::vector::{Isa, eight, vectorized};

struct Counter {
    threshold: f32,
    count: u64,
}

impl Collector for Counter {
    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn collect(&mut self, _: DocNumber, _: f32) -> Result<()> {
        self.count += 1;
        Ok(())
    }

    fn collect_unscored(&mut self, docs: &[DocNumber]) -> Result<()> {
        self.count += docs.len() as u64;
        Ok(())
    }
}

pub(super) fn count(plan: &Plan<'_>, min_score: Option<f32>) -> Result<u64> {
    let threshold = threshold_for(min_score);
    let mut counter = Counter {
        threshold,
        count: 0,
    };
    if threshold <= 0.0 && plan.root.is_flat() && plan.conditions.is_empty() {
        let (leads, conjunction) = Conjunction::new(plan);
        if conjunction.is_union() {
            if bitmap_is_quicker(plan.version, &leads) {
                return vectorized!(|isa| {
                    let mut count = 0;
                    for word in union(isa, plan.version, &leads)? {
                        count += u64::from(word.count_ones());
                    }
                    Ok(count)
                });
            }
            // The longest list is counted by its document frequency, without being read.
            counter.count = leads.first().map_or(0, |longest| longest.live);
            conjunction.collect(&leads, 1, &mut counter)?;
        } else {
            conjunction.collect(&leads, 0, &mut counter)?;
        }
    } else {
        collect_matches(plan, &mut counter)?;
    }
    Ok(counter.count)
}

/// Gives `collector` every match that reaches its threshold, though maybe not with its score.
pub(super) fn collect_matches(plan: &Plan<'_>, collector: &mut impl Collector) -> Result<()> {
    if collector.threshold() > 0.0 || !plan.root.is_flat() {
        return Engine::new(plan, false).run(collector);
    }
    let (leads, conjunction) = Conjunction::new(plan);
    if !conjunction.is_union() || !bitmap_is_quicker(plan.version, &leads) {
        return conjunction.collect(&leads, 0, collector);
    }
    vectorized!(|isa| {
        let (mut docs, mut len): (Documents, _) = ([0; _], 0);
        for (word, first) in union(isa, plan.version, &leads)?
            .into_iter()
            .zip((0..).step_by(64))
        {
            isa.list_word(word, first, &mut docs[len..len + 64]);
            len += word.count_ones() as usize;
            if len > BATCH - 64 {
                deadline::tick(1)?;
                scan::offer(plan, &mut docs[..std::mem::take(&mut len)], collector)?;
            }
        }
        scan::offer(plan, &mut docs[..len], collector)
    })
}

/// The lists of one word.
type Lists<'a> = smallvec::SmallVec<[&'a PostingList<'a>; 2]>;

/// Whether setting the bits of all lists costs less than looking up all but the first. Costs are in bits set.
fn bitmap_is_quicker(version: &Version, lists: &[&PostingList<'_>]) -> bool {
    let [longest, others @ ..] = lists else {
        return false;
    };
    const LOOKUP: u64 = 6;
    let numbers = version.contents.numbers;
    let setting = |list: &PostingList<'_>| {
        u64::from(list.root.len) / if list.is_dense(numbers) { 6 } else { 1 }
    };
    let lookups = (1..)
        .zip(others)
        .map(|(lists, list)| lists * LOOKUP * u64::from(list.root.len));
    let bitmap = u64::from(numbers) / 128
        + setting(longest)
        + others.iter().map(|list| setting(list)).sum::<u64>();
    bitmap < lookups.sum()
}

/// A bit for each live document of any of the lists.
#[inline(always)]
fn union(isa: impl Isa, version: &Version, lists: &[&PostingList<'_>]) -> Result<Vec<u64>> {
    let (mut all, mut scratch) = (
        vec![0; version.contents.numbers.div_ceil(64) as usize],
        [0; _],
    );
    for list in lists {
        for twig in list.twigs() {
            let twig = twig?;
            for stub in twig.leaves() {
                list.leaf(&stub)?.add_to(isa, &mut scratch, &mut all);
            }
        }
    }
    if lists.iter().any(|list| list.live < list.root.len.into()) {
        (all.iter_mut().zip(version.columns.live()?)).for_each(|(word, live)| *word &= live);
    }
    Ok(all)
}

/// What a document of the cover must have, and must lack, to match.
struct Conjunction<'a> {
    plan: &'a Plan<'a>,
    required: Vec<Lists<'a>>,
    excluded: Vec<&'a PostingList<'a>>,
    finder: Finder,
}

impl<'a> Conjunction<'a> {
    /// With the lists of the cover, longest first. The plan must be flat.
    fn new(plan: &'a Plan<'a>) -> (Vec<&'a PostingList<'a>>, Self) {
        let words = &plan.words;
        let lists = |word: usize| words[word].lists.iter().flatten();
        let mut leads: Vec<_> = plan.cover.iter().flat_map(|&word| lists(word)).collect();
        leads.sort_by_key(|list| std::cmp::Reverse(list.root.len));
        let mut required: Vec<usize> = (0..words.len())
            .filter(|&word| words[word].role.required && plan.cover != [word])
            .collect();
        required.sort_unstable_by_key(|&word| words[word].cost());
        let required = required.into_iter().map(|word| lists(word).collect());
        let forbidden = (0..words.len()).filter(|&word| words[word].role.forbidden);
        let conjunction = Self {
            plan,
            required: required.collect(),
            excluded: forbidden.flat_map(lists).collect(),
            finder: Finder::new(),
        };
        (leads, conjunction)
    }

    fn is_union(&self) -> bool {
        self.required.is_empty() && self.excluded.is_empty()
    }

    /// Each list, from the one at `start` on, gives the matches that no list before it has.
    fn collect(
        mut self,
        leads: &[&'a PostingList<'a>],
        start: usize,
        collector: &mut impl Collector,
    ) -> Result<()> {
        for (index, &list) in leads.iter().enumerate() {
            if index >= start {
                vectorized!(|isa| self.collect_list(isa, list, collector))?;
            }
            self.excluded.push(list);
        }
        Ok(())
    }

    #[inline(always)]
    fn collect_list(
        &mut self,
        isa: impl Isa,
        list: &PostingList<'_>,
        collector: &mut impl Collector,
    ) -> Result<()> {
        let (mut docs, mut len): (Documents, _) = ([0; _], 0);
        let any_retired = list.live < list.root.len.into();
        for twig in list.twigs() {
            let twig = twig?;
            deadline::tick(twig.len * (1 + self.required.len() + self.excluded.len()))?;
            for (index, stub) in twig.leaves().enumerate() {
                list.prefetch_leaf(&twig.leaf((index + 2).min(twig.len - 1)));
                let leaf = list.leaf(&stub)?;
                leaf.docs(
                    isa,
                    docs[len..]
                        .first_chunk_mut()
                        .expect("there is room for a leaf"),
                );
                len += leaf.len();
                if len > BATCH - BLOCK {
                    self.prune(&mut docs, std::mem::take(&mut len), any_retired, collector)?;
                }
            }
        }
        self.prune(&mut docs, len, any_retired, collector)
    }

    fn prune(
        &mut self,
        docs: &mut Documents,
        len: usize,
        any_retired: bool,
        collector: &mut impl Collector,
    ) -> Result<()> {
        let mut len = scan::narrow(self.plan, &mut docs[..len], collector)?;
        let required = self.required.iter().map(|lists| (lists.as_slice(), true));
        for (lists, wanted) in required.chain(self.excluded.chunks(1).map(|list| (list, false))) {
            let mut present = [0u64; BATCH / 64];
            for list in lists {
                vectorized!(|isa| self.finder.find(
                    isa,
                    list,
                    (docs, len),
                    |_, _| true,
                    |_, hits, _| {
                        for hit in hits {
                            present[usize::from(hit.document / 64)] |= 1 << (hit.document % 64);
                        }
                    }
                ))?;
            }
            let flip = if wanted { 0 } else { u8::MAX };
            len = vectorized!(|isa| {
                let mut kept = 0;
                for at in (0..len).step_by(8) {
                    let mask = ((present[at / 64] >> (at % 64)) as u8 ^ flip) & first(len - at);
                    let values = isa.compress(eight(docs, at), mask);
                    docs[kept..kept + 8].copy_from_slice(&values);
                    kept += mask.count_ones() as usize;
                }
                kept
            });
        }
        if any_retired {
            len = self.plan.version.columns.retain_live(&mut docs[..len])?;
        }
        collector.collect_unscored(&docs[..len])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::read::testing::{Recorder, with_plan};

    #[test]
    fn bitmaps_lookups_and_the_engine_find_the_same_matches() {
        let check = |query: &str, is_match: fn(&u32) -> bool| {
            with_plan(query, |plan| {
                let (expected, mut all) = (
                    Vec::from_iter((0..600).filter(is_match)),
                    Recorder::new(-1.0),
                );
                collect_matches(plan, &mut all).unwrap();
                assert_eq!(all.pages(plan), expected, "{query}");
                assert_eq!(count(plan, None).unwrap(), expected.len() as u64, "{query}");
            });
        };
        // The first union is set in a bitmap, and the second has so short a list that it is looked up.
        check("two three", |n| n % 2 == 0 || n % 3 == 0);
        check("three intitle:fifty", |n| n % 3 == 0);
        check("+two +three -five", |n| n % 6 == 0 && n % 5 != 0);
        check("fifty OR (two AND three)", |n| n % 50 == 0 || n % 6 == 0);
    }
}
