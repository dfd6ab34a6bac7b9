//! Makes the next version of a posting list: new leaves joined on at the right edge.
//! What the old version had stays where it is, but for a last leaf that has room.

use std::collections::BTreeMap;

use augmap::raw::{Sink, Stub, Tree};

use super::node::{Branch, Node, PostingTree};
use super::{BLOCK, DocNumber, LEAF, Leaf, PositionReader, PostingList, leaf, list, positions};
use crate::Result;
use crate::ranking::name_strength;
use crate::store::bytes::Put;
use crate::store::{Address, Lease, PackBuffer, Packs};

/// A list this small stays in the dictionary. Most terms are rare, and so need no second read.
const INLINE_BYTES: usize = if cfg!(test) { 14 } else { 24 };
/// Leaves are held back until they take this much, so that they lie together and not among positions.
const LEAVES_TOGETHER: usize = if cfg!(test) { 40 } else { 1 << 18 };

/// Decoded postings, in order of document.
#[derive(Default)]
pub(crate) struct Postings {
    pub(crate) docs: Vec<DocNumber>,
    pub(crate) frequencies: Vec<u32>,
    /// The position gaps of each posting in turn. Empty for a term without positions.
    pub(crate) gaps: Vec<u32>,
}

impl Postings {
    /// Appends a leaf of `list`.
    pub(crate) fn extend_from_leaf(
        &mut self,
        list: &PostingList<'_>,
        leaf: &Leaf<'_>,
    ) -> Result<()> {
        let mut block = [0; BLOCK];
        leaf.docs(&mut block);
        self.docs.extend_from_slice(&block[..leaf.len]);
        leaf.frequencies(&mut block);
        self.frequencies.extend_from_slice(&block[..leaf.len]);
        if leaf.positions().is_some() {
            PositionReader::read_gaps(list, leaf, &mut self.gaps)?;
        }
        Ok(())
    }

    /// Gives new numbers to the postings from `from` on, and drops those that get none.
    pub(crate) fn renumber(
        &mut self,
        from: usize,
        number: impl Fn(DocNumber) -> Option<DocNumber>,
    ) {
        let positional = !self.gaps.is_empty();
        let gaps_of = |frequency: u32| if positional { frequency as usize } else { 0 };
        let mut read = self.gaps.len()
            - self.frequencies[from..]
                .iter()
                .map(|&frequency| gaps_of(frequency))
                .sum::<usize>();
        let (mut kept, mut written) = (from, read);
        for place in from..self.docs.len() {
            let frequency = self.frequencies[place];
            if let Some(doc) = number(self.docs[place]) {
                (self.docs[kept], self.frequencies[kept]) = (doc, frequency);
                if read != written {
                    self.gaps
                        .copy_within(read..read + gaps_of(frequency), written);
                }
                kept += 1;
                written += gaps_of(frequency);
            }
            read += gaps_of(frequency);
        }
        self.truncate(kept, written);
    }

    fn truncate(&mut self, postings: usize, gaps: usize) {
        self.docs.truncate(postings);
        self.frequencies.truncate(postings);
        self.gaps.truncate(gaps);
    }
}

/// Gives the greatest strength among postings.
pub(crate) type Strongest<'a> = &'a dyn Fn(&[DocNumber], &[u32]) -> Result<f32>;

/// Writes one list after another: `begin`, add to `pending`, `finish`.
pub(crate) struct PostingsWriter<'a> {
    /// Postings that are in no leaf yet.
    pub(crate) pending: Postings,
    pack: Lease<'a>,
    packs: &'a Packs,
    /// What remains of the old version.
    old: Tree<PostingTree>,
    /// New leaves, each with its first document. Those from `placed` on are still in `held`.
    leaves: Vec<(DocNumber, Stub<PostingTree>)>,
    placed: usize,
    held: Vec<u8>,
    record: Vec<u8>,
    positions: Vec<u8>,
}

impl<'a> PostingsWriter<'a> {
    pub(crate) fn new(pack: Lease<'a>, packs: &'a Packs) -> Self {
        let [held, record, positions] = Default::default();
        Self {
            pending: Postings::default(),
            pack,
            packs,
            old: Tree::default(),
            leaves: Vec::new(),
            placed: 0,
            held,
            record,
            positions,
        }
    }

    /// Starts a list that continues `old`.
    pub(crate) fn begin(&mut self, old: Option<&PostingList<'_>>) -> Result<()> {
        self.pending.truncate(0, 0);
        self.old = Tree::default();
        let Some(old) = old else {
            return Ok(());
        };
        let mut last = old.root;
        while !last.is_leaf() {
            last = old.branch(&last)?.right;
        }
        if !old.is_inline() {
            self.old = Tree::from_stub(old.root.to_stub());
            if last.len as usize >= LEAF {
                return Ok(());
            }
            self.old = std::mem::take(&mut self.old).pop_last_leaf(old.packs())?.0;
        }
        self.pending.extend_from_leaf(old, &old.leaf(&last)?)
    }

    /// Writes as many full leaves as `pending` makes.
    #[inline]
    pub(crate) fn write_full_leaves(&mut self, strongest: Strongest<'_>) -> Result<()> {
        match self.pending.docs.len() / LEAF * LEAF {
            0 => Ok(()),
            full => self.write_leaves(full, strongest),
        }
    }

    fn write_leaves(&mut self, count: usize, strongest: Strongest<'_>) -> Result<()> {
        let mut pending = std::mem::take(&mut self.pending);
        let mut gaps = pending.gaps.as_slice();
        for (docs, frequencies) in pending.docs[..count]
            .chunks(LEAF)
            .zip(pending.frequencies[..count].chunks(LEAF))
        {
            let total = frequencies
                .iter()
                .map(|&frequency| frequency as usize)
                .sum();
            let offset = gaps.split_off(..total).map(|gaps| {
                self.positions.clear();
                positions::put(gaps, &mut self.positions);
                self.pack.append_record(&self.positions).offset
            });
            self.record.clear();
            leaf::put(docs, frequencies, offset, &mut self.record);
            let address = Address {
                pack: 0,
                offset: self.held.len() as u32,
            };
            self.held.put_bytes(&self.record);
            self.leaves.push((
                docs[0],
                Stub {
                    len: docs.len(),
                    rank: 1,
                    aug: strongest(docs, frequencies)?,
                    address,
                },
            ));
            if self.held.len() >= LEAVES_TOGETHER || self.pack.is_full() {
                self.place_held_leaves()?;
            }
        }
        let gaps_written = pending.gaps.len() - gaps.len();
        pending.docs.drain(..count);
        pending.frequencies.drain(..count);
        pending.gaps.drain(..gaps_written);
        self.pending = pending;
        Ok(())
    }

    /// A leaf must share a pack with its positions, so this is the only time that a pack may end.
    fn place_held_leaves(&mut self) -> Result<()> {
        let start = self.pack.append(&self.held);
        for (_, leaf) in &mut self.leaves[self.placed..] {
            leaf.address = Address {
                pack: start.pack,
                offset: start.offset + leaf.address.offset,
            };
        }
        self.placed = self.leaves.len();
        self.held.clear();
        self.pack.roll_if_full()
    }

    /// Ends the list, and writes its value for the dictionary. It must have a posting.
    pub(crate) fn finish(&mut self, strongest: Strongest<'_>, value: &mut Vec<u8>) -> Result<()> {
        if self.old.is_empty() && self.leaves.is_empty() && self.put_inline(value) {
            return Ok(());
        }
        self.write_leaves(self.pending.docs.len(), strongest)?;
        self.place_held_leaves()?;
        self.placed = 0;
        if let ([(_, only)], true) = (self.leaves.as_slice(), self.old.is_empty()) {
            list::put_stored(&Node::from_stub(only), value);
            self.leaves.clear();
            return Ok(());
        }
        let leaves = std::mem::take(&mut self.leaves);
        let pivot = leaves.first().map_or(0, |&(first, _)| first);
        let tree = Tree::link(
            std::mem::take(&mut self.old),
            pivot,
            Tree::from_leaves(leaves),
            self.packs,
        )?;
        self.save(&tree, value)
    }

    fn put_inline(&mut self, value: &mut Vec<u8>) -> bool {
        let Postings {
            docs,
            frequencies,
            gaps,
        } = &self.pending;
        if docs.len() > LEAF.min(INLINE_BYTES) || gaps.len() > INLINE_BYTES {
            return false;
        }
        self.positions.clear();
        positions::put(gaps, &mut self.positions);
        self.record.clear();
        leaf::put(
            docs,
            frequencies,
            (!gaps.is_empty()).then_some(0),
            &mut self.record,
        );
        let fits = 3 + self.positions.len() + self.record.len() <= INLINE_BYTES;
        if fits {
            list::put_inline(docs.len(), &self.positions, &self.record, value);
        }
        fits
    }

    fn save(&mut self, tree: &Tree<PostingTree>, value: &mut Vec<u8>) -> Result<()> {
        if let Some(root) = tree.save(&mut Saver(&mut self.pack))? {
            list::put_stored(&Node::from_stub(&root), value);
        }
        self.pack.roll_if_full()
    }

    /// Sets or removes documents anywhere in a name's list, writes its value, and gives its length.
    pub(crate) fn edit_names(
        &mut self,
        old: Option<&PostingList<'_>>,
        edits: Vec<(DocNumber, Option<u32>)>,
        value: &mut Vec<u8>,
    ) -> Result<u64> {
        if let Some(old) = old.filter(|old| !old.root.is_leaf()) {
            let tree = Tree::from_stub(old.root.to_stub()).apply(self.packs, edits)?;
            self.save(&tree, value)?;
            return Ok(tree.len() as u64);
        }
        self.begin(None)?;
        let mut edits = edits;
        if let Some(old) = old {
            let mut merged = BTreeMap::from_iter(edits);
            old.for_each(|doc, impact| {
                merged.entry(doc).or_insert(Some(impact));
                Ok(())
            })?;
            edits = merged.into_iter().collect();
        }
        for (doc, impact) in edits
            .into_iter()
            .filter_map(|(doc, impact)| Some((doc, impact?)))
        {
            self.pending.docs.push(doc);
            self.pending.frequencies.push(impact);
        }
        let len = self.pending.docs.len();
        if len > 0 {
            self.finish(
                &|_, impacts| Ok(name_strength(impacts.iter().copied().max().unwrap_or(0))),
                value,
            )?;
        }
        Ok(len as u64)
    }
}

struct Saver<'a>(&'a mut PackBuffer);

impl Sink<PostingTree> for Saver<'_> {
    fn leaf(&mut self, entries: &[(DocNumber, u32)]) -> Result<Address> {
        let (docs, impacts): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
        let mut record = Vec::new();
        leaf::put(&docs, &impacts, None, &mut record);
        Ok(self.0.append_record(&record))
    }

    fn branch(
        &mut self,
        left: &Stub<PostingTree>,
        &pivot: &DocNumber,
        right: &Stub<PostingTree>,
    ) -> Result<Address> {
        Ok(self.0.append(
            &Branch {
                left: Node::from_stub(left),
                pivot,
                right: Node::from_stub(right),
            }
            .to_bytes(),
        ))
    }
}
