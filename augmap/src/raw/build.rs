//! Making a tree from an array of entries or of leaves.

use std::convert::Infallible;
use std::ops::Range;

use super::{Entry, Key, Layout, Stub, Tree, Value, fork, sort};
use crate::balance::Scheme;

impl<L: Layout> Tree<L> {
    /// The tree of entries whose keys strictly ascend. Every leaf but the last is full.
    /// Work O(n), span O(log n).
    pub fn from_sorted(entries: Vec<Entry<L>>) -> Self {
        debug_assert!(entries.is_sorted_by(|a, b| a.0 < b.0));
        Self::pack(&entries)
    }

    /// The tree of entries in any order. The values of equal keys are folded by `combine`, in input
    /// order. Work O(n log n), span O(log² n) plus the most entries that share a key.
    pub fn build(
        store: &L::Store,
        entries: Vec<Entry<L>>,
        combine: impl Fn(&Value<L>, &Value<L>) -> Value<L> + Sync,
    ) -> Result<Self, L::Error> {
        let runs = sort::into_runs(entries, &combine, &Self::spread);
        Self::join_all(&runs, store)
    }

    fn join_all(trees: &[Self], store: &L::Store) -> Result<Self, L::Error> {
        let (left, right) = match trees {
            [] => return Ok(Self::default()),
            [tree] => return Ok(tree.clone()),
            _ => trees.split_at(trees.len() / 2),
        };
        let (left, right) = fork(
            trees.len() * L::LEAF,
            || Self::join_all(left, store),
            || Self::join_all(right, store),
        )?;
        Self::join2(left, right, store)
    }

    /// A balanced tree over stored leaves, each given with its first key, in key order.
    /// It loads none of them. Work O(leaves), span O(log n).
    pub fn from_leaves(leaves: Vec<(Key<L>, Stub<L>)>) -> Self {
        let leaf = |index: usize| Self::from_stub(leaves[index].1.clone());
        Self::over(0..leaves.len(), None, 1, &leaf, &|index| {
            leaves[index].0.clone()
        })
    }

    /// Cuts sorted entries into full leaves and a remainder.
    pub(super) fn pack(entries: &[Entry<L>]) -> Self {
        Self::cut(entries, |leaf| entries.len().min(leaf * L::LEAF))
    }

    /// Cuts sorted entries into as few leaves as possible, of equal size.
    pub(super) fn spread(entries: &[Entry<L>]) -> Self {
        if entries.len() <= L::LEAF {
            return Self::leaf(entries.into());
        }
        let leaves = entries.len().div_ceil(L::LEAF);
        let (size, larger) = (entries.len() / leaves, entries.len() % leaves);
        Self::cut(entries, |leaf| leaf * size + leaf.min(larger))
    }

    fn cut(entries: &[Entry<L>], start: impl Fn(usize) -> usize + Sync) -> Self {
        let leaf = |index| Self::leaf(entries[start(index)..start(index + 1)].into());
        let leaves = 0..entries.len().div_ceil(L::LEAF);
        Self::over(leaves, None, L::LEAF, &leaf, &|index| {
            entries[start(index)].0.clone()
        })
    }

    /// The tree over the numbered leaves, each of which takes `work` to make.
    fn over(
        leaves: Range<usize>,
        parent: Option<u32>,
        work: usize,
        leaf: &(impl Fn(usize) -> Self + Sync),
        first_key: &(impl Fn(usize) -> Key<L> + Sync),
    ) -> Self {
        let (on_left, rank) = match leaves.len() {
            0 => return Self::default(),
            1 => return leaf(leaves.start),
            count => L::Balance::plan(count, parent),
        };
        let middle = leaves.start + on_left;
        let side =
            |leaves| Ok::<_, Infallible>(Self::over(leaves, Some(rank), work, leaf, first_key));
        let Ok((left, right)) = fork(
            leaves.len() * work,
            || side(leaves.start..middle),
            || side(middle..leaves.end),
        );
        Self::branch(left, first_key(middle), right, rank)
    }
}
