//! Unites sorted sources of postings with the old dictionary, a range of terms at a time.
//! A term's count is always that of its live documents, though its list may still hold retired ones.

use super::budget::Budget;
use super::source::{Receiver, Source, Union};
use crate::Result;
use crate::index::documents::DocStats;
use crate::index::ranking::Norm;
use crate::index::term::{self, FIRST_WORD};
use crate::index::version::Version;
use crate::store::Output;
use crate::trees::postings::{DocNumber, PostingList, Postings, PostingsWriter};
use crate::trees::table::{Edit, Row};

/// Less than this is not worth a thread, or a pack of its own.
const LEAST_VOLUME: u64 = if cfg!(test) { 500 } else { 1 << 18 };

/// Terms from the first on, up to the second if there is one.
pub(super) type TermRange = (Vec<u8>, Option<Vec<u8>>);

pub(super) struct Merge<'a> {
    pub(super) base: &'a Version,
    pub(super) sources: Vec<&'a dyn Source>,
    /// Of the documents being added.
    pub(super) doc_stats: &'a [DocStats],
    /// Whether one of them lost to another of the same id.
    pub(super) any_superseded: bool,
    /// The base's documents that this write retires, a bit for each.
    pub(super) retired: Vec<u64>,
    pub(super) norm: Norm,
    pub(super) output: &'a Output<'a>,
}

impl Merge<'_> {
    /// Splits the terms into ranges of like volume, several to a thread: those of the
    /// other fields, and those of words.
    pub(super) fn ranges(&self, budget: Budget) -> Result<[Vec<TermRange>; 2]> {
        let mut samples = Vec::new();
        self.sources
            .iter()
            .try_for_each(|source| source.sample(&mut samples))?;
        samples.sort_unstable();
        let total: u64 = samples.iter().map(|(_, volume)| volume).sum();
        let tasks = budget.open_packs.min(budget.threads.max(1)) as u64;
        // A task holds its edits until it ends: at worst two bytes for each unit of volume.
        let affordable = budget.dictionary as u64 / tasks / 4;
        let share = (total / (tasks * 16)).min(affordable).max(LEAST_VOLUME);
        let (mut starts, mut volume) = (vec![Vec::new(), FIRST_WORD.to_vec()], 0);
        for (term, more) in samples {
            if volume >= share {
                starts.push(term);
                volume = 0;
            }
            volume += more;
        }
        starts.sort_unstable();
        starts.dedup();
        let ranges = starts
            .iter()
            .zip(1..)
            .map(|(from, next)| (from.clone(), starts.get(next).cloned()));
        Ok(<[_; 2]>::from(
            ranges.partition(|(from, _)| from.as_slice() < FIRST_WORD),
        ))
    }

    /// The bits of [`Self::retired`] for these documents.
    pub(super) fn bits(docs: &[DocNumber]) -> Vec<u64> {
        let mut bits = vec![0; docs.iter().max().map_or(0, |&last| last as usize / 64 + 1)];
        for &doc in docs {
            bits[doc as usize / 64] |= 1 << (doc % 64);
        }
        bits
    }

    #[inline]
    fn retires(&self, doc: DocNumber) -> bool {
        (self.retired.get(doc as usize / 64)).is_some_and(|bits| bits >> (doc % 64) & 1 == 1)
    }

    #[inline]
    fn stats(&self, doc: DocNumber) -> Result<DocStats> {
        match self
            .doc_stats
            .get(doc.wrapping_sub(self.base.contents.numbers) as usize)
        {
            Some(&stats) => Ok(stats),
            None => self.base.columns.stats(doc),
        }
    }

    /// An upper bound on the strength of these postings, by which a search skips their leaf.
    fn strongest(&self, docs: &[DocNumber], frequencies: &[u32]) -> Result<f32> {
        let (base, slope, mut greatest) = (self.norm.base as f32, self.norm.slope as f32, 0f32);
        for (&doc, &frequency) in docs.iter().zip(frequencies) {
            let strength = frequency as f32 / (base + slope * self.stats(doc)?.length() as f32);
            greatest = if strength > greatest {
                strength
            } else {
                greatest
            };
        }
        // Rounded up, past the error of the arithmetic above.
        Ok(greatest * (1.0 + 4.0 * f32::EPSILON))
    }

    /// Writes the new posting lists of one range, and gives the dictionary's edits.
    /// `recounted` hears of each term whose document frequency changes.
    pub(super) fn range(
        &self,
        (from, to): &TermRange,
        mut recounted: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<Vec<Edit>> {
        let mut sources = Union::new(&self.sources, from)?;
        let mut old_terms = self.base.dictionary().cursor(from)?;
        let writer = PostingsWriter::new(self.output.lease(), &self.base.packs);
        let mut list = List {
            merge: self,
            writer,
            old: None,
            begun: false,
            added: 0,
            retired: 0,
        };
        let (mut edits, mut value) = (Vec::new(), Vec::new());
        while sources.advance() && to.as_ref().is_none_or(|to| sources.term < *to) {
            old_terms.seek(&sources.term)?;
            let old = old_terms
                .current()
                .filter(|&(key, _)| key == sources.term)
                .map(|(_, found)| found);
            let is_count = term::is_written(&sources.term);
            list.old = old
                .filter(|_| !is_count)
                .map(PostingList::open)
                .transpose()?;
            (list.begun, list.added, list.retired) = (false, 0, 0);
            sources.take(&mut list)?;
            let live = (old.map_or(0, |old| old.weight) + list.added).checked_sub(list.retired);
            let live = live.ok_or_else(|| {
                self.base
                    .packs
                    .inconsistent("a stored page holds a term that the dictionary does not count")
            })?;
            let row = match old {
                _ if live == 0 => None,
                _ if is_count => Some(Row::new(live, &[])),
                Some(old) if list.added == 0 => Some(Row::new(live, old.value)),
                _ => {
                    value.clear();
                    list.writer.finish(
                        &|docs, frequencies| self.strongest(docs, frequencies),
                        &mut value,
                    )?;
                    Some(Row::new(live, &value))
                }
            };
            edits.push((sources.term.as_slice().into(), row));
            if list.added != list.retired {
                recounted(&sources.term)?;
            }
        }
        Ok(edits)
    }
}

/// The list of the term being merged.
struct List<'a> {
    merge: &'a Merge<'a>,
    writer: PostingsWriter<'a>,
    old: Option<PostingList<'a>>,
    /// The old list's last leaf is read only if something is to follow it.
    begun: bool,
    added: u64,
    retired: u64,
}

impl Receiver for List<'_> {
    fn postings(&mut self) -> Result<&mut Postings> {
        if !self.begun {
            self.writer.begin(self.old.as_ref())?;
            self.begun = true;
            // The last leaf is written again anyway, so it can drop its retired documents.
            let (merge, any_retired_now) = (self.merge, self.retired > 0);
            if (self.old.as_ref())
                .is_some_and(|old| any_retired_now || old.live < old.root.len.into())
            {
                self.writer.pending.renumber(0, |doc| {
                    let is_retired = merge.stats(doc).is_ok_and(|stats| !stats.is_live())
                        || any_retired_now && merge.retires(doc);
                    (!is_retired).then_some(doc)
                });
            }
        }
        Ok(&mut self.writer.pending)
    }

    fn added(&mut self, count: usize) -> Result<()> {
        let (merge, pending) = (self.merge, &mut self.writer.pending);
        let from = pending.docs.len() - count;
        if merge.any_superseded {
            pending.renumber(from, |doc| {
                merge.stats(doc).is_ok_and(DocStats::is_live).then_some(doc)
            });
        }
        if pending.docs.len() == from {
            return Ok(());
        }
        self.added += (pending.docs.len() - from) as u64;
        self.writer
            .write_full_leaves(&|docs, frequencies| merge.strongest(docs, frequencies))
    }

    fn retire(&mut self, count: u64) {
        self.retired += count;
    }

    fn count(&mut self, count: u64) {
        self.added += count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::write::testing::{inverter, run};
    use crate::store::Address;
    use crate::tests::{Scratch, page};
    use crate::trees::table::Found;

    #[test]
    fn lists_gain_the_live_new_documents_and_counts_lose_the_retired() {
        let scratch = Scratch::new();
        let index = scratch.with(&[page("1", "", "elm oak"), page("2", "", "ash elm")]);
        let base = &index.newest().unwrap().version;
        let mut retired = run(&mut inverter(), 0, &["elm oak"]);
        retired.first = None;
        let added = run(&mut inverter(), 2, &["elm yew elm", "elm fir"]);
        let merge = Merge {
            base,
            sources: vec![&retired, &added],
            doc_stats: &[DocStats::new(3, 0), DocStats::RETIRED],
            any_superseded: true,
            retired: Merge::bits(&[0]),
            norm: Norm::new(2.0),
            output: &Output::new(index.history().begin().unwrap(), 1 << 20),
        };
        let list = |row: Row| {
            let found = Found {
                weight: row.weight,
                value: &row.value,
                packs: &base.packs,
                home: Address::default(),
            };
            let mut postings = Vec::new();
            let keep = |doc, frequency| {
                postings.push((doc, frequency));
                Ok(())
            };
            PostingList::open(found).unwrap().for_each(keep).unwrap();
            (row.weight, postings)
        };
        let mut recounted = Vec::new();
        let edits = merge.range(&(FIRST_WORD.to_vec(), None), |term| {
            recounted.push(term.to_vec());
            Ok(())
        });
        let edits = edits.unwrap().into_iter();
        assert_eq!(
            Vec::from_iter(edits.map(|(term, row)| (term.to_vec(), row.map(list)))),
            [
                (b"elm".to_vec(), Some((2, vec![(1, 1), (2, 2)]))),
                (b"fir".to_vec(), None),
                (b"oak".to_vec(), None),
                (b"yew".to_vec(), Some((1, vec![(2, 1)]))),
            ]
        );
        assert_eq!(recounted, [b"oak", b"yew"]);
    }
}
