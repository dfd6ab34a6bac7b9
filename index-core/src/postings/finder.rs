//! Looks a batch of ascending documents up in one posting tree: the paper's `multi_find`.
//! It goes a level at a time, for the whole batch, so that the cache misses of a level overlap,
//! and in loops whose branches do not depend on the documents.

use super::{BATCH, DocNumber, Leaf, LeafStub, Node, Occurrences, PostingList, TWIG};
use crate::Result;
use crate::vector::Isa;

/// A document of the batch, by its place there, in one of the leaves that were opened.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(crate) struct Probe {
    pub(crate) document: u8,
    leaf: u8,
    /// Its place in the leaf, once it is found.
    place: u8,
}

/// Buffers that serve one lookup after another.
pub(crate) struct Finder<'a> {
    /// Each with the end of its documents in the batch.
    twigs: Vec<(Node, usize)>,
    stubs: Vec<LeafStub>,
    leaves: Vec<Leaf<'a>>,
    probes: [Probe; BATCH],
    found: usize,
    /// Branches and twigs.
    pub(crate) nodes_read: u64,
}

impl<'a> Finder<'a> {
    pub(crate) fn new() -> Self {
        Self {
            twigs: Vec::with_capacity(64),
            stubs: Vec::with_capacity(BATCH),
            leaves: Vec::with_capacity(BATCH),
            probes: [Probe::default(); BATCH],
            found: 0,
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

    /// Finds which of `docs` the list has. `worthwhile` is told a document's place in the batch and the
    /// strength of the leaf that would hold it, and may have it taken for absent unread.
    #[inline(always)]
    pub(crate) fn find(
        &mut self,
        isa: impl Isa,
        list: &'a PostingList<'a>,
        docs: &[DocNumber],
        worthwhile: impl Fn(u8, f32) -> bool,
    ) -> Result<()> {
        self.twigs.clear();
        self.stubs.clear();
        self.leaves.clear();
        self.descend(list, list.root, docs, 0)?;

        let (mut from, mut probes) = (0, 0);
        for (node, to) in &self.twigs {
            let twig = list.twig(node)?;
            let (firsts, earlier) = (twig.firsts(), self.stubs.len());
            let mut wanted = 0u32;
            for (document, &doc) in (from..).zip(&docs[from..*to]) {
                // Before the first leaf, this is one past the last.
                let place = (TWIG - 1).wrapping_sub(isa.count_above(&firsts, doc));
                let read = (place < twig.len) & worthwhile(document as u8, twig.strength(place));
                wanted |= u32::from(read) << (place % TWIG);
                self.probes[probes % BATCH] = Probe {
                    document: document as u8,
                    leaf: (earlier + wanted.count_ones() as usize).wrapping_sub(1) as u8,
                    place: 0,
                };
                probes += usize::from(read);
            }
            while wanted != 0 {
                let stub = twig.leaf(wanted.trailing_zeros() as usize);
                list.prefetch_leaf(&stub);
                self.stubs.push(stub);
                wanted &= wanted - 1;
            }
            from = *to;
        }

        for stub in &self.stubs {
            self.leaves.push(list.leaf(stub)?);
        }
        let mut found = 0;
        for at in 0..probes.min(BATCH) {
            let probe = self.probes[at];
            let doc = docs[usize::from(probe.document)];
            let (here, place) = self.leaves[usize::from(probe.leaf)].find(isa, doc);
            self.probes[found % BATCH] = Probe {
                place: place as u8,
                ..probe
            };
            found += usize::from(here);
        }
        self.found = found;
        Ok(())
    }

    /// The documents that the last lookup found, in order.
    #[inline(always)]
    pub(crate) fn found(&self) -> &[Probe] {
        &self.probes[..self.found]
    }

    /// The frequency of a document that was found, and where its positions are.
    #[inline(always)]
    pub(crate) fn posting(&self, isa: impl Isa, found: Probe) -> (u32, Occurrences) {
        self.leaves[usize::from(found.leaf)].posting(isa, found.place.into())
    }

    /// The leaves that the last lookup read, by their first documents.
    pub(crate) fn leaves_read(&self) -> impl Iterator<Item = DocNumber> {
        self.stubs.iter().map(|stub| stub.first)
    }
}
