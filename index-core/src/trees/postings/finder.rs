//! Looks a batch of ascending documents up in one posting tree: the paper's `multi_find`.
//! It goes a level at a time, for the whole batch, so that the cache misses of a level overlap.

use std::ops::Range;

use super::{BATCH, DocNumber, END, Hit, Leaf, LeafStub, Node, PostingList, TWIG};
use crate::Result;
use crate::trees::vector::{BitOffsets, Isa};

/// Up to a batch of documents, and room to compare the last with a vector.
pub(crate) type Documents = [DocNumber; BATCH + 32];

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

    /// Notes and prefetches the twigs beneath `node` in which `docs` fall. `before` others come first.
    fn descend(
        &mut self,
        list: &PostingList<'_>,
        mut node: Node,
        mut docs: &[DocNumber],
        mut before: usize,
    ) -> Result<()> {
        while !docs.is_empty() {
            self.nodes_read += 1;
            if node.is_twig() {
                list.prefetch(&node);
                self.twigs.push((node, before + docs.len()));
                break;
            }
            let branch = list.branch(&node)?;
            let (left, right) = docs.split_at(docs.partition_point(|&doc| doc < branch.pivot));
            if !left.is_empty() {
                self.descend(list, branch.left, left, before)?;
            }
            (node, docs, before) = (branch.right, right, before + left.len());
        }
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
        self.descend(list, list.root, &docs[..len], 0)?;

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
