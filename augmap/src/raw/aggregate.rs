//! Queries that read augmented values instead of the entries under them.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeBounds;

use super::span::Span;
use super::tree::{Branch, Node};
use super::{Aug, Entry, Key, Layout, Tree, View, prefetch};
use crate::Augmentation;

impl<L: Layout> Tree<L> {
    /// The augmented value of the entries in `range`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.aug_range(&(), 2..=3)?, 60);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn aug_range<Q: Ord + ?Sized>(
        &self,
        store: &L::Store,
        range: impl RangeBounds<Q>,
    ) -> Result<Aug<L>, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        let combine = |left, right| L::Augmentation::combine(&left, &right);
        self.aug_project(store, range, Clone::clone, L::Augmentation::fold, combine)
    }

    /// `project(aug_range(range))`, without ever combining augmented values. The range is covered
    /// by whole subtrees, which go to `project`, and by at most two runs of a leaf, which go to
    /// `project_entries` and may be empty. `combine` joins their results in key order.
    /// Work and span O(log n) calls.
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// let any = |entries: &[(u32, u32)]| entries.iter().any(|entry| entry.1 > 0);
    /// assert!(tree.aug_project(&(), 2.., |sum| *sum > 0, any, |a, b| a || b)?);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn aug_project<Q: Ord + ?Sized, T>(
        &self,
        store: &L::Store,
        range: impl RangeBounds<Q>,
        project: impl Fn(&Aug<L>) -> T,
        project_entries: impl Fn(&[Entry<L>]) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> Result<T, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        let projection = Projection {
            project,
            project_entries,
            combine,
        };
        self.cover_loading(store, Span::of(&range), &projection)
    }

    /// [`aug_project`](Self::aug_project) in a tree that is wholly in memory, whose parts the
    /// callbacks may therefore keep.
    pub(crate) fn project_in_memory<'a, Q: Ord + ?Sized, T>(
        &'a self,
        range: impl RangeBounds<Q>,
        project: impl Fn(&'a Aug<L>) -> T,
        project_entries: impl Fn(&'a [Entry<L>]) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> Result<T, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        let projection = Projection {
            project,
            project_entries,
            combine,
        };
        let cover_stub = |_: &Self, _: Span<Q>| unreachable!("a tree in memory has no stubs");
        self.cover(Span::of(&range), &projection, &cover_stub)
    }

    fn cover_loading<Q: Ord + ?Sized, T>(
        &self,
        store: &L::Store,
        span: Span<Q>,
        projection: &Projection<
            impl Fn(&Aug<L>) -> T,
            impl Fn(&[Entry<L>]) -> T,
            impl Fn(T, T) -> T,
        >,
    ) -> Result<T, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        self.cover(span, projection, &|stub, span| {
            stub.open(store)?.cover_loading(store, span, projection)
        })
    }

    /// Projects what is in memory, and leaves the stubs that `span` cuts to `cover_stub`.
    fn cover<'a, Q: Ord + ?Sized, T>(
        &'a self,
        span: Span<Q>,
        projection: &Projection<
            impl Fn(&'a Aug<L>) -> T,
            impl Fn(&'a [Entry<L>]) -> T,
            impl Fn(T, T) -> T,
        >,
        cover_stub: &impl Fn(&Self, Span<Q>) -> Result<T, L::Error>,
    ) -> Result<T, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        let Projection {
            project,
            project_entries,
            combine,
        } = projection;
        let whole = |tree: &'a Self| {
            tree.kept_aug()
                .map_or_else(|| project_entries(&[]), project)
        };
        if span.is_everything() {
            return Ok(whole(self));
        }
        if self.as_stub().is_some() {
            return cover_stub(self, span);
        }
        self.look_ahead();
        let branch = match self.view() {
            View::Leaf(entries) => return Ok(project_entries(&entries[span.within(entries)])),
            View::Branch(branch) => branch,
        };
        let (low_span, high_span) = match span.divide(branch.pivot.borrow()) {
            (Some(left), Some(right)) => (left, right),
            (Some(left), None) => return branch.left.cover(left, projection, cover_stub),
            (None, Some(right)) => return branch.right.cover(right, projection, cover_stub),
            (None, None) => return Ok(project_entries(&[])),
        };
        // The two ends go down in step, and find their places in their leaves before anything is
        // combined, so that the cache misses of one overlap those of the other.
        let (mut low, mut high) = (
            Edge::new(&branch.left, low_span),
            Edge::new(&branch.right, high_span),
        );
        while low.step(false, |pivot| span.starts_after(pivot.borrow()))
            | high.step(true, |pivot| span.reaches(pivot.borrow()))
        {}
        low.prefetch_leaf();
        high.prefetch_leaf();
        let (low_run, high_run) = (low.run(low_span), high.run(high_span));
        let finish = |edge: &Edge<'a, L>, run: Option<&'a [Entry<L>]>, span| match run {
            Some(run) => Ok(project_entries(run)),
            None => edge.tree.cover(span, projection, cover_stub),
        };
        let inner = low.passed().iter().rev().chain(high.passed());
        let inner = inner.map(|tree| whole(tree));
        let most = inner.fold(finish(&low, low_run, low_span)?, combine);
        Ok(combine(most, finish(&high, high_run, high_span)?))
    }

    /// The position of the first entry at which the running augmented value, that entry included,
    /// satisfies `reached`. Once satisfied, it must stay so. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.aug_select(&(), |sum| *sum > 25)?, Some(1));
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn aug_select(
        &self,
        store: &L::Store,
        reached: impl Fn(&Aug<L>) -> bool,
    ) -> Result<Option<usize>, L::Error> {
        self.first_reaching(store, L::Augmentation::identity(), &reached)
    }

    fn first_reaching(
        &self,
        store: &L::Store,
        mut before: Aug<L>,
        reached: &impl Fn(&Aug<L>) -> bool,
    ) -> Result<Option<usize>, L::Error> {
        match self.open(store)?.view() {
            View::Leaf(entries) => Ok(entries.iter().position(|(key, value)| {
                before = L::Augmentation::combine(&before, &L::Augmentation::base(key, value));
                reached(&before)
            })),
            View::Branch(branch) => {
                let through_left = L::Augmentation::combine(&before, &branch.left.summary());
                // Rounding can make a sum reach its mark as a whole and not entry by entry.
                if reached(&through_left) {
                    let found = branch.left.first_reaching(store, before, reached)?;
                    return Ok(found.or(Some(branch.left.len() - 1)));
                }
                let found = branch.right.first_reaching(store, through_left, reached)?;
                Ok(found.map(|index| branch.left.len() + index))
            }
        }
    }

    /// The `k` entries of highest priority, best first, and in key order among equals. The priority
    /// of `combine(a, b)` must be at least that of `a` and of `b`, and the search is fastest when it
    /// is the greater of the two. Work and span are then O(k log n) heap operations.
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.top_k(&(), 2, |sum| *sum)?, [(3, 40), (2, 20)]);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn top_k<P: Ord>(
        &self,
        store: &L::Store,
        k: usize,
        priority: impl Fn(&Aug<L>) -> P,
    ) -> Result<Vec<Entry<L>>, L::Error> {
        // A candidate is a subtree, by its index in `trees`, or one entry of an opened leaf there.
        let mut trees = vec![self.clone()];
        let mut candidates = BinaryHeap::from([(priority(&self.summary()), Reverse(0), 0, None)]);
        let mut best = Vec::with_capacity(k.min(self.len()));
        while best.len() < k
            && let Some((_, Reverse(position), slot, entry)) = candidates.pop()
        {
            if let Some(index) = entry {
                best.push(Entry::<L>::clone(&trees[slot].entries()[index]));
                continue;
            }
            let tree = trees[slot].open(store)?.into_owned();
            match tree.view() {
                View::Leaf(entries) => {
                    candidates.extend(entries.iter().enumerate().map(|(index, (key, value))| {
                        let priority = priority(&L::Augmentation::base(key, value));
                        (priority, Reverse(position + index), slot, Some(index))
                    }));
                }
                View::Branch(branch) => {
                    for (side, offset) in [(&branch.left, 0), (&branch.right, branch.left.len())] {
                        let position = Reverse(position + offset);
                        candidates.push((priority(&side.summary()), position, trees.len(), None));
                        trees.push(side.clone());
                    }
                }
            }
            trees[slot] = tree;
        }
        Ok(best)
    }
}

/// The callbacks of `aug_project`.
struct Projection<P, E, C> {
    project: P,
    project_entries: E,
    combine: C,
}

/// How many subtrees an `Edge` remembers. If it passes more, recursion takes over.
const PASSED: usize = 16;

/// One end of a range on its way down the branches in memory.
struct Edge<'a, L: Layout> {
    tree: &'a Tree<L>,
    root: Option<&'a Branch<L>>,
    /// The first `count` are the subtrees passed that lie inside the range, highest first.
    inside: [&'a Tree<L>; PASSED],
    count: usize,
}

impl<'a, L: Layout> Edge<'a, L> {
    #[inline]
    fn new<Q: Ord + ?Sized>(tree: &'a Tree<L>, span: Span<Q>) -> Self {
        tree.look_ahead();
        Self {
            tree,
            root: tree.as_branch().filter(|_| !span.is_everything()),
            inside: [tree; PASSED],
            count: 0,
        }
    }

    /// Goes down one level if it can. No jump depends on the way taken.
    #[inline]
    fn step(&mut self, is_high: bool, go_right: impl Fn(&Key<L>) -> bool) -> bool {
        let (Some(branch), Some(slot)) = (self.root, self.inside.get_mut(self.count)) else {
            return false;
        };
        let right = go_right(&branch.pivot);
        *slot = if is_high { &branch.left } else { &branch.right };
        self.count += usize::from(right == is_high);
        self.tree = branch.side(right);
        self.root = self.tree.as_branch();
        true
    }

    #[inline]
    fn prefetch_leaf(&self) {
        if let Node::Leaf { entries, .. } = &self.tree.0 {
            prefetch::array(entries);
        }
    }

    fn passed(&self) -> &[&'a Tree<L>] {
        &self.inside[..self.count]
    }

    /// The entries in `span`, if this end has come to a leaf in memory that it cuts.
    #[inline]
    fn run<Q: Ord + ?Sized>(&self, span: Span<Q>) -> Option<&'a [Entry<L>]>
    where
        Key<L>: Borrow<Q>,
    {
        match &self.tree.0 {
            Node::Leaf { entries, .. } if !span.is_everything() => {
                Some(&entries[span.within(entries)])
            }
            _ => None,
        }
    }
}
