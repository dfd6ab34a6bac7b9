//! Rows as the tree's own algorithms see them, and the saving of the nodes that changed.

use std::ops::{Bound, ControlFlow, RangeBounds};

use augmap::raw::{Layout, Level, Sink, Stub, Tree};
use augmap::{Augmentation, WeightBalanced};
use rayon::slice::ParallelSliceMut;

use super::key::{Copies, Entry, Key, Rows};
use super::leaf::Leaf;
use super::node::Branch;
use super::{Node, Summary};
use crate::store::{Address, Lease, Packs};
use crate::{Error, Result};

pub(crate) type RowTree = Tree<Rows>;

/// What is done with some rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Add,
    Remove,
}

impl Layout for Rows {
    type Augmentation = Self;
    type Balance = WeightBalanced;
    type Address = Address;
    type Store = Packs;
    type Error = Error;
    const LEAF: usize = Leaf::MOST;

    fn load(packs: &Packs, stub: &Stub<Self>) -> Result<Level<Self>> {
        let node = to_node(stub);
        let level = if node.is_leaf() {
            Leaf::read(&node, packs)?.entries().map(Level::Leaf)
        } else {
            let branch = node.branch(packs)?;
            let (left, right) = (to_stub(branch.left), to_stub(branch.right));
            branch
                .pivot()
                .map(|pivot| Level::Branch { left, pivot, right })
        };
        level.ok_or_else(|| packs.malformed(node.address))
    }
}

fn to_node(stub: &Stub<Rows>) -> Node {
    Node {
        len: stub.len,
        leaves: stub.rank,
        address: stub.address,
        summary: stub.aug,
    }
}

fn to_stub(node: Node) -> Stub<Rows> {
    Stub {
        len: node.len,
        rank: node.leaves,
        aug: node.summary,
        address: node.address,
    }
}

/// The tree with this root. Nothing is read.
pub(crate) fn open(root: Option<Node>) -> RowTree {
    root.map(to_stub).map(Tree::from_stub).unwrap_or_default()
}

/// Sorts rows, and makes equal ones copies of one.
pub(crate) fn sort(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
    entries.dedup_by(|next, kept| {
        let equal = next.0 == kept.0;
        if equal {
            kept.1 = kept.1.plus(&next.1);
        }
        equal
    });
    entries
}

pub(crate) fn collect(
    tree: &RowTree,
    packs: &Packs,
    range: impl RangeBounds<Key>,
) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    tree.for_each_in(packs, range, |key, copies| {
        entries.push((key.clone(), *copies));
        ControlFlow::Continue(())
    })?;
    Ok(entries)
}

/// `aug_filter`, run lazily: visits in order the rows in `range` whose own summary passes `keep`.
pub(crate) fn for_each_kept(
    tree: &RowTree,
    packs: &Packs,
    range: (Bound<Key>, Bound<Key>),
    keep: &dyn Fn(&Summary) -> bool,
    visit: &mut dyn FnMut(&Key, &Copies) -> ControlFlow<()>,
) -> Result<()> {
    tree.for_each_where::<Key>(packs, range, keep, |key, copies| {
        match keep(&Rows::base(key, copies)) {
            true => visit(key, copies),
            false => ControlFlow::Continue(()),
        }
    })
}

/// Writes nodes into a transaction's packs.
pub(crate) struct Saver<'a> {
    pub(crate) packs: &'a Packs,
    pack: Lease<'a>,
    pub(super) record: Vec<u8>,
}

impl<'a> Saver<'a> {
    pub(crate) fn new(packs: &'a Packs, pack: Lease<'a>) -> Self {
        Self {
            packs,
            pack,
            record: Vec::new(),
        }
    }

    pub(super) fn append(&mut self) -> Result<Address> {
        self.pack.roll_if_full()?;
        let address = self.pack.append_record(&self.record);
        self.record.clear();
        Ok(address)
    }

    /// Makes all that was saved readable.
    pub(super) fn flush(&mut self) -> Result<()> {
        self.pack.roll()
    }

    pub(crate) fn save(&mut self, tree: &RowTree) -> Result<Option<Node>> {
        Ok(tree.save(self)?.as_ref().map(to_node))
    }

    /// Saves the tree of sorted rows a leaf at a time, so that they are never in memory twice.
    pub(super) fn build(&mut self, entries: &[Entry]) -> Result<Option<Node>> {
        let leaves = entries.chunks(Leaf::MOST).map(|leaf| {
            let stub = Stub {
                len: leaf.len(),
                rank: 1,
                aug: Rows::fold(leaf),
                address: self.leaf(leaf)?,
            };
            Ok((leaf[0].0.clone(), stub))
        });
        let tree = Tree::from_leaves(leaves.collect::<Result<_>>()?);
        self.save(&tree)
    }

    /// Saves the tree that results from adding or removing sorted rows.
    pub(crate) fn change(
        &mut self,
        root: Option<Node>,
        change: Change,
        entries: &[Entry],
    ) -> Result<Option<Node>> {
        if root.is_none() && change == Change::Add {
            return self.build(entries);
        }
        let (tree, batch) = (open(root), Tree::from_sorted(entries.to_vec()));
        let changed = match change {
            Change::Add => tree.union(self.packs, batch, Copies::plus)?,
            Change::Remove => {
                let left = tree.clone().intersect(self.packs, batch, Copies::minus)?;
                let edits = collect(&left, self.packs, ..)?.into_iter();
                let edits = edits.map(|(key, left)| (key, (left.count > 0).then_some(left)));
                tree.apply(self.packs, edits.collect())?
            }
        };
        self.save(&changed)
    }
}

impl Sink<Rows> for Saver<'_> {
    fn leaf(&mut self, entries: &[Entry]) -> Result<Address> {
        Leaf::put(entries, &mut self.record);
        self.append()
    }

    fn branch(&mut self, left: &Stub<Rows>, pivot: &Key, right: &Stub<Rows>) -> Result<Address> {
        Branch::put(&to_node(left), pivot, &to_node(right), &mut self.record);
        self.append()
    }
}
