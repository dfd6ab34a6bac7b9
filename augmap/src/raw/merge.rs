//! Union, intersection and difference: one divide-and-conquer, with array merges at the bottom.

use std::hint::select_unpredictable;
use std::mem;

use super::batch::Batch;
use super::tree::{Change, Node};
use super::{Entry, Layout, Tree, Value, fork, leaf};

/// Two trees with this many leaves' worth of entries between them are merged as arrays.
const FLAT_LEAVES: usize = 32;

/// A set operation. `LEFT` and `RIGHT` say whether keys found only on that side are kept, and
/// `both` decides for the others. `swapped` says that the operands now come right first.
struct Operation<'a, F, const LEFT: bool, const RIGHT: bool> {
    both: &'a F,
    swapped: bool,
}

impl<F, const LEFT: bool, const RIGHT: bool> Operation<'_, F, LEFT, RIGHT> {
    /// Difference is the one operation that can only take entries away from its left operand.
    const ONLY_REMOVES: bool = LEFT && !RIGHT;

    fn swap(&self) -> Self {
        Self {
            both: self.both,
            swapped: !self.swapped,
        }
    }

    /// The union of a leaf and far fewer items: the runs between them are copied whole.
    fn merge_few<K: Ord + Clone, V: Clone>(
        &self,
        mut ours: &[(K, V)],
        theirs: &[(K, V)],
    ) -> Vec<(K, V)>
    where
        F: Fn(&V, &V) -> Option<V>,
    {
        let mut merged = Vec::with_capacity(ours.len() + theirs.len());
        for (key, value) in theirs {
            let (before, after, value) = match leaf::find(ours, key) {
                Err(index) => (index, index, Some(value.clone())),
                Ok(index) if self.swapped => (index, index + 1, (self.both)(value, &ours[index].1)),
                Ok(index) => (index, index + 1, (self.both)(&ours[index].1, value)),
            };
            merged.extend_from_slice(&ours[..before]);
            merged.extend(value.map(|value| (key.clone(), value)));
            ours = &ours[after..];
        }
        merged.extend_from_slice(ours);
        merged
    }

    /// Merges two sequences of sorted arrays.
    fn merge_runs<K: Ord + Clone, V: Clone>(
        &self,
        ours: &[&[(K, V)]],
        theirs: &[&[(K, V)]],
    ) -> Vec<(K, V)>
    where
        F: Fn(&V, &V) -> Option<V>,
    {
        let mut merged = Vec::with_capacity(ours.iter().chain(theirs).map(|run| run.len()).sum());
        let (lefts, rights) = if self.swapped {
            (theirs, ours)
        } else {
            (ours, theirs)
        };
        let (mut lefts, mut rights) = (lefts.iter().copied(), rights.iter().copied());
        let (mut left, mut right): (&[_], &[_]) = (&[], &[]);
        loop {
            if left.is_empty() {
                let Some(next) = lefts.next() else { break };
                left = next;
            }
            if right.is_empty() {
                let Some(next) = rights.next() else { break };
                right = next;
            }
            while let (Some(a), Some(b)) = (left.first(), right.first()) {
                if a.0 == b.0 {
                    if let Some(value) = (self.both)(&a.1, &b.1) {
                        merged.push((a.0.clone(), value));
                    }
                    (left, right) = (&left[1..], &right[1..]);
                    continue;
                }
                let from_left = a.0 < b.0;
                if if from_left { LEFT } else { RIGHT } {
                    merged.push(select_unpredictable(from_left, a, b).clone());
                }
                (left, right) = (
                    &left[usize::from(from_left)..],
                    &right[usize::from(!from_left)..],
                );
            }
        }
        let lefts = [left].into_iter().chain(lefts).filter(|_| LEFT);
        let rights = [right].into_iter().chain(rights).filter(|_| RIGHT);
        lefts
            .chain(rights)
            .for_each(|run| merged.extend_from_slice(run));
        merged
    }
}

impl<L: Layout, F, const LEFT: bool, const RIGHT: bool> Batch<L, Value<L>>
    for Operation<'_, F, LEFT, RIGHT>
where
    F: Fn(&Value<L>, &Value<L>) -> Option<Value<L>> + Sync,
{
    fn keeps_others(&self) -> bool {
        if self.swapped { RIGHT } else { LEFT }
    }

    fn merge(&self, entries: &[Entry<L>], items: &[Entry<L>]) -> Option<Vec<Entry<L>>> {
        let few = LEFT && RIGHT && items.len() * 8 < entries.len();
        let merged = match few {
            true => self.merge_few(entries, items),
            false => self.merge_runs(&[entries], &[items]),
        };
        let unchanged = Self::ONLY_REMOVES && !self.swapped && merged.len() == entries.len();
        (!unchanged).then_some(merged)
    }
}

impl<L: Layout> Tree<L> {
    /// The entries of either tree. A key in both gets `combine(ours, theirs)`.
    /// Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// let other = Tree::from_sorted(vec![(3, 5), (4, 6)]);
    /// assert_eq!(tree.union(&(), other, |a, b| a - b)?.aug(), 71);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn union(
        self,
        store: &L::Store,
        other: Self,
        combine: impl Fn(&Value<L>, &Value<L>) -> Value<L> + Sync,
    ) -> Result<Self, L::Error> {
        self.operate::<true, true>(store, other, |a, b| Some(combine(a, b)))
    }

    /// The keys in both trees, each with `combine(ours, theirs)`.
    /// Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// let other = Tree::from_sorted(vec![(3, 5), (4, 6)]);
    /// assert_eq!(tree.intersect(&(), other, |a, b| a - b)?.aug(), 35);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn intersect(
        self,
        store: &L::Store,
        other: Self,
        combine: impl Fn(&Value<L>, &Value<L>) -> Value<L> + Sync,
    ) -> Result<Self, L::Error> {
        self.operate::<false, false>(store, other, |a, b| Some(combine(a, b)))
    }

    /// The entries whose keys are not in `other`. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// let other = Tree::from_sorted(vec![(3, 5), (4, 6)]);
    /// assert_eq!(tree.difference(&(), other)?.aug(), 30);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn difference(self, store: &L::Store, other: Self) -> Result<Self, L::Error> {
        self.operate::<true, false>(store, other, |_, _| None)
    }

    fn operate<const LEFT: bool, const RIGHT: bool>(
        mut self,
        store: &L::Store,
        mut other: Self,
        both: impl Fn(&Value<L>, &Value<L>) -> Option<Value<L>> + Sync,
    ) -> Result<Self, L::Error> {
        // The result takes its shape from the tree that is descended, so let that be the larger.
        let swapped = LEFT == RIGHT && self.len() < other.len();
        if swapped {
            mem::swap(&mut self, &mut other);
        }
        let both = &both;
        self.merge(store, other, &Operation::<_, LEFT, RIGHT> { both, swapped })?;
        Ok(self)
    }

    fn merge<F, const LEFT: bool, const RIGHT: bool>(
        &mut self,
        store: &L::Store,
        other: Self,
        operation: &Operation<F, LEFT, RIGHT>,
    ) -> Result<Change, L::Error>
    where
        F: Fn(&Value<L>, &Value<L>) -> Option<Value<L>> + Sync,
    {
        if !other.is_branch() && !self.is_empty() {
            return self.patch(store, other.open(store)?.entries(), operation, false);
        }
        if let Some(merged) = self.merge_small(store, &other, operation)? {
            if LEFT && !RIGHT && merged.len() == self.len() {
                return Ok(Change::None);
            }
            *self = merged;
            return Ok(Change::Edited);
        }
        let work = (self.len() + other.len()).min(other.len().saturating_mul(L::LEAF));
        self.edit_children(store, |branch| {
            let below = other.range(store, ..&branch.pivot)?;
            let rest = other.range(store, &branch.pivot..)?;
            drop(other);
            let (left, right) = fork(
                work,
                || branch.left.merge(store, below, operation),
                || branch.right.merge(store, rest, operation),
            )?;
            Ok(left.max(right))
        })
    }

    /// The result, if this tree is too small to be worth dividing.
    #[inline(never)]
    fn merge_small<F, const LEFT: bool, const RIGHT: bool>(
        &self,
        store: &L::Store,
        other: &Self,
        operation: &Operation<F, LEFT, RIGHT>,
    ) -> Result<Option<Self>, L::Error>
    where
        F: Fn(&Value<L>, &Value<L>) -> Option<Value<L>> + Sync,
    {
        if !self.is_branch() {
            let mut merged = other.clone();
            merged.patch(store, self.open(store)?.entries(), &operation.swap(), false)?;
            return Ok(Some(merged));
        }
        if self.len() + other.len() > FLAT_LEAVES * L::LEAF {
            return Ok(None);
        }
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        let in_memory = self.list_leaves(&mut ours) && other.list_leaves(&mut theirs);
        Ok(in_memory.then(|| Self::spread(&operation.merge_runs(&ours, &theirs))))
    }

    /// Lists the leaves in order, or gives up at a stub.
    fn list_leaves<'a>(&'a self, leaves: &mut Vec<&'a [Entry<L>]>) -> bool {
        match &self.0 {
            Node::Empty => true,
            Node::Leaf { entries, .. } => {
                leaves.push(entries);
                true
            }
            Node::Branch { branch, .. } => {
                branch.left.list_leaves(leaves) && branch.right.list_leaves(leaves)
            }
            Node::Stored(_) => false,
        }
    }
}
