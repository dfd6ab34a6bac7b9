//! Looks up ascending documents in one posting tree.
//! It reads each branch once at most, and decodes a leaf only when a document in it still matters.

use std::ops::Range;

use super::{BLOCK, Block, DocNumber, END, Leaf, Node, PostingList, kernels};
use crate::Result;

/// What a cursor found for each document of a batch.
pub(crate) struct Matches {
    /// Zero where the list lacks the document.
    pub(crate) frequencies: Block,
    /// Where in its leaf the posting is.
    pub(crate) places: [u8; BLOCK],
}

/// Some documents of a batch that fall in one leaf.
struct Stop {
    leaf: Node,
    end: DocNumber,
    docs: Range<usize>,
}

/// A place in a posting tree, which only moves forward.
pub(crate) struct Cursor<'a> {
    list: &'a PostingList<'a>,
    /// The subtree that the cursor is in, and the first document past it.
    node: Node,
    end: DocNumber,
    /// Right siblings still to come, each with its end.
    pending: Vec<(Node, DocNumber)>,
    stops: Vec<Stop>,
    /// The leaf that is decoded into `docs`, known by its end; `u32::MAX` for none.
    decoded: DocNumber,
    leaf: Leaf<'a>,
    docs: Block,
    pub(crate) branches_read: u64,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(list: &'a PostingList<'a>) -> Self {
        list.prefetch(&list.root);
        Self {
            list,
            node: list.root,
            end: END,
            pending: Vec::with_capacity(16),
            stops: Vec::with_capacity(32),
            decoded: u32::MAX,
            leaf: Leaf::default(),
            docs: [END; BLOCK],
            branches_read: 0,
        }
    }

    /// Goes back to the start.
    pub(crate) fn rewind(&mut self) {
        (self.node, self.end) = (self.list.root, END);
        self.pending.clear();
    }

    /// Finds the leaves for all of `docs` and prefetches the wanted ones, before any is read.
    #[inline]
    fn plan_stops(
        &mut self,
        docs: &[DocNumber],
        mut wanted: impl FnMut(f32, Range<usize>) -> bool,
    ) -> Result<()> {
        let (mut node, mut end, mut from) = (self.node, self.end, 0);
        self.stops.clear();
        while let Some(&doc) = docs.get(from) {
            while end <= doc
                && let Some(next) = self.pending.pop()
            {
                (node, end) = next;
            }
            while !node.is_leaf() {
                let branch = self.list.branch(&node)?;
                self.branches_read += 1;
                self.list.approach(&node, &branch.right);
                if doc < branch.pivot {
                    self.list.approach(&node, &branch.left);
                    self.pending.push((branch.right, end));
                    (node, end) = (branch.left, branch.pivot);
                } else {
                    node = branch.right;
                }
            }
            let to = from
                + 1
                + docs[from + 1..]
                    .iter()
                    .take_while(|&&doc| doc < end)
                    .count();
            if wanted(node.strength, from..to) {
                self.list.prefetch(&node);
                self.stops.push(Stop {
                    leaf: node,
                    end,
                    docs: from..to,
                });
            }
            from = to;
        }
        (self.node, self.end) = (node, end);
        Ok(())
    }

    /// Decodes a stop's leaf, finds the places of its documents, and gives their range.
    #[inline]
    fn visit(
        &mut self,
        stop: usize,
        docs: &[DocNumber],
        places: &mut [u8; BLOCK],
    ) -> Result<Range<usize>> {
        let stop = &self.stops[stop];
        if self.decoded != stop.end {
            self.leaf = self.list.leaf(&stop.leaf)?;
            self.leaf.docs(&mut self.docs);
            self.docs[self.leaf.len..].fill(END);
            self.decoded = stop.end;
        }
        kernels::lower_bounds(
            &self.docs,
            &docs[stop.docs.clone()],
            &mut places[stop.docs.clone()],
        );
        Ok(stop.docs.clone())
    }

    /// Sets the flag of each of `docs` that the list has.
    pub(crate) fn mark(&mut self, docs: &[DocNumber], present: &mut [bool; BLOCK]) -> Result<()> {
        let mut places = [0; BLOCK];
        self.plan_stops(docs, |_, _| true)?;
        for stop in 0..self.stops.len() {
            for at in self.visit(stop, docs, &mut places)? {
                present[at] |= self.docs[usize::from(places[at]) % BLOCK] == docs[at];
            }
        }
        Ok(())
    }

    /// Looks up `docs`. For each leaf, `worthwhile` is told its strength and which of `docs` fall in it,
    /// and may have them reported as absent unread; `opened` is told of each leaf that is read, and its end.
    #[inline]
    pub(crate) fn find(
        &mut self,
        docs: &[DocNumber],
        matches: &mut Matches,
        worthwhile: impl FnMut(f32, Range<usize>) -> bool,
        mut opened: impl FnMut(DocNumber, &Leaf<'a>),
    ) -> Result<()> {
        self.plan_stops(docs, worthwhile)?;
        matches.frequencies[..docs.len()].fill(0);
        for stop in 0..self.stops.len() {
            let range = self.visit(stop, docs, &mut matches.places)?;
            let leaf = self.leaf;
            opened(self.decoded, &leaf);
            let (frequencies, places) = (
                &mut matches.frequencies[range.clone()],
                &matches.places[range.clone()],
            );
            for ((frequency, &place), &doc) in frequencies.iter_mut().zip(places).zip(&docs[range])
            {
                let place = usize::from(place) % BLOCK;
                *frequency = leaf.frequency(place) * u32::from(self.docs[place] == doc);
            }
        }
        Ok(())
    }
}
