//! Looks a batch of ascending documents up in one posting tree: the paper's `multi_find`.
//! It finds all their twigs, then all their leaves, and then reads those, so that the cache misses of a stage overlap.

use std::cell::Cell;
use std::ops::Range;

use augmap::raw::borrowed::{Cuts, aug_project};

use super::{BATCH, DocNumber, END, Hit, Leaf, LeafStub, Node, PostingList, Subtree, TWIG};
use crate::Result;
use crate::trees::vector::{BitOffsets, Isa};

/// Up to a batch of documents, and room to compare the last with a vector.
pub(crate) type Documents = [DocNumber; BATCH + 32];

/// The documents as cuts, each just after its number, so that `aug_project` opens only the subtrees in which they fall.
struct Sought<'a> {
    docs: &'a [DocNumber],
    /// How many branches have shared them out.
    branches: Cell<u64>,
}

impl Cuts<DocNumber> for Sought<'_> {
    fn count(&self) -> usize {
        self.docs.len()
    }

    #[inline]
    fn passed(&self, pivot: &DocNumber, among: Range<usize>) -> usize {
        self.branches.update(|branches| branches + 1);
        among.start + self.docs[among].partition_point(|doc| doc < pivot)
    }
}

/// Buffers that serve one lookup after another.
pub(crate) struct Finder {
    /// Each with the end of its documents in the batch.
    twigs: Vec<(Node, usize)>,
    /// Each with its documents in the batch.
    leaves: Vec<(LeafStub, Range<u16>)>,
    hits: [Hit; BATCH],
    scratch: BitOffsets,
    /// Branches and twigs.
    pub(crate) nodes_read: u64,
}

impl Finder {
    pub(crate) fn new() -> Self {
        Self {
            twigs: Vec::with_capacity(32),
            leaves: Vec::with_capacity(BATCH),
            hits: [Hit::default(); _],
            scratch: [0; _],
            nodes_read: 0,
        }
    }

    /// Notes and prefetches the twigs in which `docs` fall.
    fn find_twigs(&mut self, list: &PostingList<'_>, docs: &[DocNumber]) -> Result<()> {
        let sought = Sought {
            docs,
            branches: Cell::new(0),
        };
        aug_project(
            &Subtree::root_of(list),
            &sought,
            &mut self.twigs,
            |_, _, _| Ok(()),
            |twigs, twig, within| {
                list.prefetch(&twig);
                twigs.push((twig, within.end));
                Ok(())
            },
        )?;
        self.nodes_read += sought.branches.get() + self.twigs.len() as u64;
        Ok(())
    }

    /// Finds which of the first `len` documents the list has, and gives `visit` each leaf that has some, with those.
    /// `worthwhile` is told which fall in a leaf, and its strength, and may have them taken for absent unread.
    #[inline(always)]
    pub(crate) fn find<'a>(
        &mut self,
        isa: impl Isa,
        list: &'a PostingList<'a>,
        (docs, len): (&mut Documents, usize),
        worthwhile: impl Fn(Range<usize>, f32) -> bool,
        mut visit: impl FnMut(&Leaf<'a>, &[Hit], &mut BitOffsets),
    ) -> Result<()> {
        self.twigs.clear();
        self.leaves.clear();
        docs[len..len + 32].fill(END);
        self.find_twigs(list, &docs[..len])?;

        let mut from = 0;
        for &(ref node, end) in &self.twigs {
            let twig = list.twig(node)?;
            let firsts = twig.firsts();
            while from < end {
                let next = TWIG - isa.count_above(&firsts, docs[from]);
                let (bound, mut to) = (firsts.get(next).map_or(END, |&first| first), from + 1);
                loop {
                    let beyond = isa.count_above(
                        docs[to..].first_chunk().expect("there is room"),
                        bound.wrapping_sub(1),
                    );
                    to += 32 - beyond;
                    if beyond > 0 || to >= end {
                        break;
                    }
                }
                let (within, leaf) = (from..to.min(end), twig.leaf(next.wrapping_sub(1)));
                from = within.end;
                if (1..=twig.len).contains(&next) && worthwhile(within.clone(), leaf.strength) {
                    list.prefetch_part(&leaf, bound, [docs[within.start], docs[from - 1]]);
                    self.leaves.push((leaf, within.start as u16..from as u16));
                }
            }
        }

        for (stub, within) in &self.leaves {
            let (leaf, from) = (list.leaf(stub)?, within.start.into());
            let docs = &docs[from..within.end.into()];
            let count = leaf.find(isa, docs, from, &mut self.scratch, &mut self.hits);
            if count > 0 {
                visit(&leaf, &self.hits[..count], &mut self.scratch);
            }
        }
        Ok(())
    }

    /// The leaves that the last lookup read, by their first documents.
    pub(crate) fn leaves_read(&self) -> impl Iterator<Item = DocNumber> {
        self.leaves.iter().map(|(stub, _)| stub.first)
    }
}
