//! Queries that read augmented values instead of the entries under them.

use std::borrow::Borrow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::RangeBounds;

use super::span::Span;
use super::{Aug, Entry, Key, Layout, Tree, View};
use crate::Augmentation;

impl<L: Layout> Tree<L> {
    /// The augmented value of the entries in `range`. Work and span O(log n).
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
        self.cover(
            store,
            Span::of(&range),
            &project,
            &project_entries,
            &combine,
        )
    }

    fn cover<Q: Ord + ?Sized, T>(
        &self,
        store: &L::Store,
        span: Span<Q>,
        project: &impl Fn(&Aug<L>) -> T,
        project_entries: &impl Fn(&[Entry<L>]) -> T,
        combine: &impl Fn(T, T) -> T,
    ) -> Result<T, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        if span.is_everything() {
            return Ok(project(&self.summary()));
        }
        let cover = |side: &Self, span| side.cover(store, span, project, project_entries, combine);
        match self.open(store)?.view() {
            View::Leaf(entries) => Ok(project_entries(&entries[span.within(entries)])),
            View::Branch(branch) => match span.divide(branch.pivot.borrow()) {
                (Some(left), Some(right)) => Ok(combine(
                    cover(&branch.left, left)?,
                    cover(&branch.right, right)?,
                )),
                (Some(left), None) => cover(&branch.left, left),
                (None, Some(right)) => cover(&branch.right, right),
                (None, None) => Ok(project_entries(&[])),
            },
        }
    }

    /// The position of the first entry at which the running augmented value, that entry included,
    /// satisfies `reached`. Once satisfied, it must stay so. Work and span O(log n).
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
