//! Looks up ascending documents in one posting tree.
//! It reads each branch once at most, and decodes a leaf only when a document in it still matters.

use std::ops::Range;

use smallvec::SmallVec;

use super::{BLOCK, Block, DocNumber, END, Leaf, Node, PostingList, kernels};
use crate::Result;

/// What a cursor found for each document of a batch.
pub(crate) struct Matches {
    /// Zero where the list lacks the document.
    pub(crate) frequencies: Block,
    /// Where in its leaf the posting is.
    pub(crate) places: [u8; BLOCK],
}

/// A place in a posting tree, which only moves forward.
pub(crate) struct Cursor<'a> {
    list: &'a PostingList<'a>,
    /// The subtree that the cursor is in, and the first document past it.
    node: Node,
    end: DocNumber,
    /// Right siblings still to come, each with its end.
    pending: SmallVec<[(Node, DocNumber); 16]>,
    /// `node`, if it has been decoded into `docs`.
    leaf: Option<Leaf<'a>>,
    docs: Block,
    pub(crate) branches_read: u64,
}

impl<'a> Cursor<'a> {
    pub(crate) fn new(list: &'a PostingList<'a>) -> Self {
        let pending = SmallVec::new();
        Self {
            list,
            node: list.root,
            end: END,
            pending,
            leaf: None,
            docs: [END; BLOCK],
            branches_read: 0,
        }
    }

    /// Goes back to the start.
    pub(crate) fn rewind(&mut self) {
        if !self.list.root.is_leaf() {
            (self.node, self.end, self.leaf) = (self.list.root, END, None);
            self.pending.clear();
        }
    }

    /// Moves to the leaf that would hold `doc`.
    #[inline]
    fn seek(&mut self, doc: DocNumber) -> Result<()> {
        let (mut node, mut end) = (self.node, self.end);
        while end <= doc
            && let Some(next) = self.pending.pop()
        {
            (node, end) = next;
            self.leaf = None;
        }
        while !node.is_leaf() {
            let branch = self.list.branch(&node)?;
            self.branches_read += 1;
            if doc < branch.pivot {
                self.pending.push((branch.right, end));
                (node, end) = (branch.left, branch.pivot);
            } else {
                node = branch.right;
            }
        }
        (self.node, self.end) = (node, end);
        Ok(())
    }

    /// Moves to the leaf for `docs[from]`, and gives the end of the documents that fall in it.
    #[inline]
    fn seek_run(&mut self, docs: &[DocNumber], from: usize) -> Result<usize> {
        self.seek(docs[from])?;
        Ok(from
            + 1
            + docs[from + 1..]
                .iter()
                .take_while(|&&doc| doc < self.end)
                .count())
    }

    #[inline]
    fn open(&mut self) -> Result<Leaf<'a>> {
        if let Some(leaf) = self.leaf {
            return Ok(leaf);
        }
        let leaf = self.list.leaf(&self.node)?;
        leaf.docs(&mut self.docs);
        self.docs[leaf.len..].fill(END);
        Ok(*self.leaf.insert(leaf))
    }

    /// Sets the flag of each of `docs` that the list has.
    pub(crate) fn mark(&mut self, docs: &[DocNumber], present: &mut [bool; BLOCK]) -> Result<()> {
        let (mut from, mut places) = (0, [0; BLOCK]);
        while from < docs.len() {
            let to = self.seek_run(docs, from)?;
            self.open()?;
            kernels::lower_bounds(&self.docs, &docs[from..to], &mut places);
            for ((present, &place), &doc) in present[from..to]
                .iter_mut()
                .zip(&places)
                .zip(&docs[from..to])
            {
                *present |= self.docs[usize::from(place) % BLOCK] == doc;
            }
            from = to;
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
        mut worthwhile: impl FnMut(f32, Range<usize>) -> bool,
        mut opened: impl FnMut(DocNumber, &Leaf<'a>),
    ) -> Result<()> {
        let mut from = 0;
        while from < docs.len() {
            let to = self.seek_run(docs, from)?;
            let (frequencies, places) = (
                &mut matches.frequencies[from..to],
                &mut matches.places[from..to],
            );
            if worthwhile(self.node.strength, from..to) {
                let leaf = self.open()?;
                opened(self.end, &leaf);
                kernels::lower_bounds(&self.docs, &docs[from..to], places);
                for ((frequency, &place), &doc) in
                    frequencies.iter_mut().zip(&*places).zip(&docs[from..to])
                {
                    let place = usize::from(place) % BLOCK;
                    *frequency = leaf.frequency(place) * u32::from(self.docs[place] == doc);
                }
            } else {
                frequencies.fill(0);
            }
            from = to;
        }
        Ok(())
    }
}
