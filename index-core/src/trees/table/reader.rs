//! Reads a table straight from the mapped packs: by key, in order, or by weight.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use augmap::raw::borrowed::{Leaves, NodeRef, Opened};
use smallvec::SmallVec;

use super::node::{Branch, Entry, Fork, Node, shared_prefix};
use crate::store::bytes::Reader;
use crate::store::{Address, Packs};
use crate::{Error, Result, deadline};

/// About how many bytes nodes take, for prefetching.
const USUAL_BRANCH: u32 = 36;
const USUAL_LEAF: usize = 384;
/// A subtree of this many leaves has so few branches that they are fetched together.
const NEAR: u32 = 16;

/// One version of a table.
#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(crate) packs: &'a Packs,
    pub(crate) root: Option<Node>,
}

/// An entry's weight and value.
#[derive(Clone, Copy)]
pub(crate) struct Found<'a> {
    pub(crate) weight: u64,
    pub(crate) value: &'a [u8],
    pub(crate) packs: &'a Packs,
    /// Its leaf, for errors to name.
    pub(crate) home: Address,
}

impl<'a> Found<'a> {
    pub(crate) fn decode<T>(&self, decode: impl FnOnce(&mut Reader<'a>) -> Option<T>) -> Result<T> {
        decode(&mut Reader(self.value)).ok_or_else(|| self.packs.malformed(self.home))
    }
}

/// A number that sorts as the first four bytes do, with zeroes for any that are missing.
#[inline(always)]
fn first_bytes(key: &[u8]) -> u32 {
    let short = || {
        (0..4).fold(0, |all, at| {
            all << 8 | key.get(at).map_or(0, |&byte| u32::from(byte))
        })
    };
    key.first_chunk()
        .map_or_else(short, |&four| u32::from_be_bytes(four))
}

impl<'a> Table<'a> {
    pub(crate) fn len(&self) -> u64 {
        self.root.map_or(0, |root| root.len)
    }

    fn found(&self, entry: &Entry<'a>, home: Address) -> Found<'a> {
        Found {
            weight: entry.weight,
            value: entry.value,
            packs: self.packs,
            home,
        }
    }

    pub(crate) fn get(&self, key: &[u8]) -> Result<Option<Found<'a>>> {
        Ok(self.get_each([key])?.pop().flatten())
    }

    /// Looks several keys up. They go down the tree in step, so that their cache misses overlap.
    pub(crate) fn get_each<'k>(
        &self,
        keys: impl IntoIterator<Item = &'k [u8]>,
    ) -> Result<SmallVec<[Option<Found<'a>>; 8]>> {
        let Some(root) = self.root else {
            return Ok(keys.into_iter().map(|_| None).collect());
        };
        let start = |key| (key, first_bytes(key), (root.address, root.leaves));
        let mut ways: SmallVec<[_; 8]> = keys.into_iter().map(start).collect();
        let (mut home, mut descending) = (
            (root.address.pack, self.packs.get(root.address.pack)?),
            true,
        );
        while std::mem::take(&mut descending) {
            for (key, start, node) in ways.iter_mut().filter(|(.., (_, leaves))| *leaves > 1) {
                let (address, leaves) = *node;
                if home.0 != address.pack {
                    home = (address.pack, self.packs.get(address.pack)?);
                }
                let fork = Fork::take(&mut Reader(home.1.record(address.offset)?), leaves);
                let fork = fork.ok_or_else(|| home.1.malformed(address.offset))?;
                let is_right = match first_bytes(fork.pivot) {
                    same if same == *start => *key >= fork.pivot,
                    other => *start > other,
                };
                *node = std::hint::select_unpredictable(is_right, fork.sides[1], fork.sides[0]);
                let (child, beneath) = *node;
                if beneath <= 1 {
                    self.packs.prefetch(child, USUAL_LEAF);
                } else if beneath <= NEAR && leaves > NEAR {
                    // A subtree's branches lie just before its root, so the last levels come at once.
                    let offset = child.offset.saturating_sub(beneath * USUAL_BRANCH);
                    self.packs.prefetch(
                        Address { offset, ..child },
                        (NEAR * USUAL_BRANCH) as usize + 64,
                    );
                }
                descending = true;
            }
        }
        ways.iter()
            .map(|&(key, _, (leaf, _))| self.find_in_leaf(leaf, key))
            .collect()
    }

    fn find_in_leaf(&self, address: Address, key: &[u8]) -> Result<Option<Found<'a>>> {
        self.packs.decode(address, |leaf| {
            // No key is rebuilt: it is enough to know how far the last one agreed with ours.
            let (mut leaf, mut matched) = (Reader(leaf), 0);
            while !leaf.is_empty() {
                let entry = Entry::take(&mut leaf)?;
                match entry.shared.cmp(&matched) {
                    Ordering::Greater => continue,
                    Ordering::Less => break,
                    Ordering::Equal => {}
                }
                let agreed = shared_prefix(entry.suffix, &key[matched..]);
                matched += agreed;
                match entry.suffix.get(agreed).cmp(&key.get(matched)) {
                    Ordering::Less => {}
                    Ordering::Equal => return Some(Some(self.found(&entry, address))),
                    Ordering::Greater => break,
                }
            }
            Some(None)
        })
    }

    /// A cursor on the first entry whose key is not below `from`.
    pub(crate) fn cursor(&self, from: &[u8]) -> Result<Cursor<'a>> {
        self.heavy_cursor(from, 0)
    }

    /// As [`Self::cursor`], over the entries that weigh `least` or more. Lighter subtrees are not opened.
    pub(crate) fn heavy_cursor(&self, from: &[u8], least: u64) -> Result<Cursor<'a>> {
        let mut cursor = Cursor {
            table: *self,
            least,
            leaves: Leaves::new(self.root.map(|root| Subtree(self.packs, root, least))),
            leaf: Reader::default(),
            home: Address::default(),
            key: Vec::new(),
            found: None,
        };
        cursor.seek(from)?;
        Ok(cursor)
    }

    /// Calls `visit` on each entry whose key starts with `prefix`, in order.
    pub(crate) fn for_each(
        &self,
        prefix: &[u8],
        mut visit: impl FnMut(&[u8], Found<'a>) -> Result<()>,
    ) -> Result<()> {
        let mut cursor = self.cursor(prefix)?;
        while let Some((key, found)) = cursor.current().filter(|(key, _)| key.starts_with(prefix)) {
            visit(key, found)?;
            cursor.advance()?;
        }
        Ok(())
    }

    /// Visits the entries whose keys start with `prefix` and are at least `least`, heaviest first and equal weights in key order.
    /// Opens only the subtrees whose maximum could come next. Each entry comes with its slot in its leaf, for [`Self::key_at`].
    pub(crate) fn heaviest(
        &self,
        (prefix, least): (&[u8], &[u8]),
        mut visit: impl FnMut(u64, Found<'a>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        enum Item<'a> {
            Subtree(Node),
            Entry(u64, Found<'a>),
        }
        // The queue orders by weight and then by rank in the table; `items` holds what it stands for.
        let mut items = Vec::new();
        let mut queue = BinaryHeap::new();
        if let Some(root) = self.root {
            items.push(Item::Subtree(root));
            queue.push((root.weight, Reverse(0), 0));
        }
        let (from, is_bounded) = (prefix.max(least), least > prefix);
        let mut key = Vec::with_capacity(64);
        while let Some((_, Reverse(rank), item)) = queue.pop() {
            let node = match items[item] {
                Item::Entry(slot, found) if visit(slot, found)?.is_break() => break,
                Item::Entry(..) => continue,
                Item::Subtree(node) => node,
            };
            deadline::tick(1)?;
            let mut push = |weight, offset: u64, item| {
                queue.push((weight, Reverse(offset.wrapping_add(rank)), items.len()));
                items.push(item);
            };
            if node.is_leaf() {
                let mut leaf = Reader(self.packs.record(node.address)?);
                for offset in 0..node.len {
                    let entry =
                        Entry::take(&mut leaf).ok_or_else(|| self.packs.malformed(node.address))?;
                    entry.update(&mut key);
                    if key.starts_with(prefix) && (!is_bounded || *key >= *least) {
                        let found = self.found(&entry, node.address);
                        push(entry.weight, offset, Item::Entry(offset, found));
                    }
                }
            } else {
                let branch = node.branch(self.packs)?;
                if from < branch.pivot {
                    push(branch.left.weight, 0, Item::Subtree(branch.left));
                }
                if branch.pivot <= prefix || branch.pivot.starts_with(prefix) {
                    push(
                        branch.right.weight,
                        branch.left.len,
                        Item::Subtree(branch.right),
                    );
                }
            }
        }
        Ok(())
    }

    /// The key of the entry at `slot` in a leaf.
    pub(crate) fn key_at(&self, leaf: Address, slot: u64) -> Result<Vec<u8>> {
        self.packs.decode(leaf, |leaf| {
            let (mut leaf, mut key) = (Reader(leaf), Vec::new());
            for _ in 0..=slot {
                Entry::take(&mut leaf)?.update(&mut key);
            }
            Some(key)
        })
    }
}

/// A part of a table as `augmap`'s borrowed node, with the least weight that is wanted.
struct Subtree<'a>(&'a Packs, Node, u64);

impl<'a> NodeRef for Subtree<'a> {
    type Aug = u64;
    type Key = &'a [u8];
    /// `None` stands for a subtree that is too light.
    type Leaf = Option<Address>;
    type Error = Error;

    fn aug(&self) -> u64 {
        self.1.weight
    }

    #[inline]
    fn open(&self) -> Result<Opened<Self>> {
        let Self(packs, node, least) = *self;
        if node.is_leaf() || node.weight < least {
            return Ok(Opened::Leaf((node.weight >= least).then_some(node.address)));
        }
        let Branch { left, pivot, right } = node.branch(packs)?;
        let [left, right] = [left, right].map(|child| Self(packs, child, least));
        Ok(Opened::Branch(left, pivot, right))
    }
}

/// A position in a table, which only moves forward.
pub(crate) struct Cursor<'a> {
    table: Table<'a>,
    least: u64,
    leaves: Leaves<Subtree<'a>>,
    leaf: Reader<'a>,
    home: Address,
    key: Vec<u8>,
    found: Option<Found<'a>>,
}

impl<'a> Cursor<'a> {
    /// `None` past the end.
    #[inline]
    pub(crate) fn current(&self) -> Option<(&[u8], Found<'a>)> {
        self.found.map(|found| (self.key.as_slice(), found))
    }

    pub(crate) fn advance(&mut self) -> Result<()> {
        loop {
            while self.leaf.is_empty() {
                let Some(leaf) = self.leaves.advance()? else {
                    self.found = None;
                    return Ok(());
                };
                self.enter(leaf)?;
            }
            let entry = Entry::take(&mut self.leaf);
            let entry = entry.ok_or_else(|| self.table.packs.malformed(self.home))?;
            entry.update(&mut self.key);
            if entry.weight >= self.least {
                self.found = Some(self.table.found(&entry, self.home));
                return Ok(());
            }
        }
    }

    /// Moves to the first entry whose key is not below `key`, in time that follows the distance.
    pub(crate) fn seek(&mut self, key: &[u8]) -> Result<()> {
        if let Some(leaf) = self.leaves.seek(|&pivot| pivot <= key)? {
            self.enter(leaf)?;
            self.advance()?;
        }
        while self.found.is_some() && self.key.as_slice() < key {
            self.advance()?;
        }
        Ok(())
    }

    fn enter(&mut self, leaf: Option<Address>) -> Result<()> {
        self.leaf = Reader::default();
        if let Some(leaf) = leaf {
            (self.home, self.leaf) = (leaf, Reader(self.table.packs.record(leaf)?));
        }
        deadline::tick(1)
    }
}

#[cfg(test)]
mod tests {
    use crate::tests::{Scratch, page};

    #[test]
    fn a_heavy_cursor_gives_exactly_the_entries_that_weigh_enough() {
        let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
        let mut word = || format!("w{} ", random.u32(..20).pow(2) * random.u32(..9));
        let mut text = || (0..30).map(|_| word()).collect::<String>();
        let pages = Vec::from_iter((0..40).map(|id| page(&id.to_string(), "", &text())));
        let snapshot = scratch.with(&pages).newest().unwrap();
        let table = snapshot.version.dictionary();
        let mut all = Vec::new();
        let listed = table.for_each(b"", |key, found| {
            all.push((key.to_vec(), found.weight));
            Ok(())
        });
        assert!(listed.is_ok() && table.root.unwrap().leaves > 8);
        for least in [0, 5, 12, 30, 41] {
            let mut cursor = table.heavy_cursor(b"", least).unwrap();
            for (slot, (key, _)) in all.iter().enumerate().step_by(3) {
                cursor.seek(key).unwrap();
                let expected = all[slot..].iter().find(|(_, weight)| *weight >= least);
                let found = cursor
                    .current()
                    .map(|(key, found)| (key.to_vec(), found.weight));
                assert_eq!(found.as_ref(), expected, "{least}");
            }
        }
    }
}
