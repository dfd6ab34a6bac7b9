//! Making a tree from an array of entries or of leaves.

use std::convert::Infallible;

use rayon::prelude::*;

use super::{Entry, GRAIN, Key, Layout, Stub, Tree, Value, fork, sort};
use crate::balance::Scheme;

impl<L: Layout> Tree<L> {
    /// The tree of entries whose keys strictly ascend. Every leaf but the last is full.
    /// Work O(n), span O(log n).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// assert_eq!(Tree::from_sorted(vec![(1, 10), (2, 20)]).aug(), 30);
    /// ```
    pub fn from_sorted(entries: Vec<Entry<L>>) -> Self {
        debug_assert!(entries.is_sorted_by(|a, b| a.0 < b.0));
        Self::pack(&entries)
    }

    /// The tree of entries in any order. The values of equal keys are folded by `combine`, in input
    /// order. Work O(n log n), span O(log² n) plus the most entries that share a key.
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::build(&(), vec![(2, 9), (1, 1), (2, 4)], |first, next| first - next)?;
    /// assert_eq!(tree.get(&(), &2)?, Some(5));
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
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
    /// The [module's example](crate::raw#example) shows it in use.
    pub fn from_leaves(leaves: Vec<(Key<L>, Stub<L>)>) -> Self {
        let (keys, mut leaves): (Vec<_>, Vec<_>) = leaves
            .into_iter()
            .map(|(key, stub)| (key, Self::from_stub(stub)))
            .unzip();
        Self::over(&mut leaves, &|index| keys[index].clone())
    }

    /// Cuts sorted entries into full leaves and a remainder.
    pub(super) fn pack(entries: &[Entry<L>]) -> Self {
        let leaves = entries.len().div_ceil(L::LEAF);
        Self::cut(entries, leaves, |leaf| entries.len().min(leaf * L::LEAF))
    }

    /// Cuts sorted entries into leaves of equal size, with room so that the next insert splits none.
    pub(super) fn spread(entries: &[Entry<L>]) -> Self {
        if entries.len() <= L::LEAF {
            return Self::leaf(entries.into());
        }
        let leaves = entries.len().div_ceil(L::LEAF - L::LEAF / 8);
        let (size, larger) = (entries.len() / leaves, entries.len() % leaves);
        Self::cut(entries, leaves, |leaf| leaf * size + leaf.min(larger))
    }

    fn cut(entries: &[Entry<L>], leaves: usize, start: impl Fn(usize) -> usize + Sync) -> Self {
        // All leaves are allocated before any branch. The branches then lie together, several levels
        // to a page, where otherwise each step of a search would miss the TLB.
        let leaf = |index| Self::leaf(entries[start(index)..start(index + 1)].into());
        let mut leaves: Vec<Self> = match entries.len() <= GRAIN {
            true => (0..leaves).map(leaf).collect(),
            false => (0..leaves).into_par_iter().map(leaf).collect(),
        };
        Self::over(&mut leaves, &|index| entries[start(index)].0.clone())
    }

    /// The tree over `leaves`, which it takes. Its upper branches are made last and so lie together.
    /// Made as recursion comes to them, each would lie on a page of its own, and cost a search a TLB miss.
    fn over(leaves: &mut [Self], first_key: &(impl Fn(usize) -> Key<L> + Sync)) -> Self {
        Self::grow(leaves, 0, None, first_key).finish()
    }

    /// Makes the lower branches over `leaves`, which are numbered from `first`.
    fn grow(
        leaves: &mut [Self],
        first: usize,
        parent: Option<u32>,
        first_key: &(impl Fn(usize) -> Key<L> + Sync),
    ) -> Growing<L> {
        let (count, (middle, rank)) = match leaves {
            [] => return Growing::Made(Self::default()),
            [leaf] => return Growing::Made(std::mem::take(leaf)),
            _ => (leaves.len(), L::Balance::plan(leaves.len(), parent)),
        };
        let (left, right) = leaves.split_at_mut(middle);
        let Ok((left, right)) = fork::<_, _, Infallible>(
            count * L::LEAF,
            || Ok(Self::grow(left, first, Some(rank), first_key)),
            || Ok(Self::grow(right, first + middle, Some(rank), first_key)),
        );
        let pivot = first_key(first + middle);
        if count <= LOWER {
            return Growing::Made(Self::branch(left.finish(), pivot, right.finish(), rank));
        }
        Growing::Planned(Box::new((left, pivot, right)), rank, count * L::LEAF)
    }
}

/// The most leaves beneath a lower branch. The branches over so many take about a page.
const LOWER: usize = 32;

enum Growing<L: Layout> {
    Made(Tree<L>),
    /// An upper branch, its rank, and about how many entries it has.
    Planned(Box<(Self, Key<L>, Self)>, u32, usize),
}

impl<L: Layout> Growing<L> {
    fn finish(self) -> Tree<L> {
        match self {
            Self::Made(tree) => tree,
            Self::Planned(branch, rank, work) => {
                let (left, pivot, right) = *branch;
                let Ok((left, right)) =
                    fork::<_, _, Infallible>(work, || Ok(left.finish()), || Ok(right.finish()));
                Tree::branch(left, pivot, right, rank)
            }
        }
    }
}
