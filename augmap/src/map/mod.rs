//! The map in memory.

use crate::raw::{Memory, Tree};
use crate::{Augmentation, Balance, WeightBalanced};

/// A persistent ordered map that keeps an augmented value for every subtree.
pub struct AugMap<A: Augmentation, B: Balance = WeightBalanced>(Tree<Memory<A, B>>);

/// The entries of a map, in key order.
pub struct Iter<'a, A: Augmentation, B: Balance>(&'a AugMap<A, B>, usize);

impl<'a, A: Augmentation, B: Balance> Iterator for Iter<'a, A, B> {
    type Item = (&'a A::Key, &'a A::Value);
    fn next(&mut self) -> Option<Self::Item> {
        self.1 += 1;
        self.0
            .0
            .select_in_memory(self.1 - 1)
            .map(|(key, value)| (key, value))
    }
}

impl<A: Augmentation, B: Balance> AugMap<A, B> {
    /// The empty map.
    pub fn new() -> Self {
        Self(Tree::default())
    }
    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }
    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
    /// The value at `key`.
    pub fn get(&self, key: &A::Key) -> Option<&A::Value> {
        self.0.find_in_memory(key).map(|entry| &entry.1)
    }
    /// The entries in key order.
    pub fn iter(&self) -> Iter<'_, A, B> {
        Iter(self, 0)
    }
    /// The entries of either map.
    pub fn union(
        self,
        other: Self,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        let Ok(tree) = self.0.union(&(), other.0, combine);
        Self(tree)
    }
    /// The keys in both maps.
    pub fn intersect(
        self,
        other: Self,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        let Ok(tree) = self.0.intersect(&(), other.0, combine);
        Self(tree)
    }
    /// The entries whose keys are not in `other`.
    pub fn difference(self, other: Self) -> Self {
        let Ok(tree) = self.0.difference(&(), other.0);
        Self(tree)
    }
    /// The entries whose augmented value passes `keep`.
    pub fn aug_filter(&self, keep: impl Fn(&A::Aug) -> bool + Sync) -> Self {
        let Ok(tree) = self.0.aug_filter(&(), keep);
        Self(tree)
    }
    /// The augmented value of all the entries.
    pub fn aug_val(&self) -> A::Aug {
        self.0.aug()
    }
    /// The `k` entries of highest priority, best first, and in key order among equals.
    pub fn top_k<P: Ord>(
        &self,
        k: usize,
        priority: impl Fn(&A::Aug) -> P,
    ) -> Vec<(A::Key, A::Value)> {
        let Ok(best) = self.0.top_k(&(), k, priority);
        best
    }
}

impl<A: Augmentation, B: Balance> Default for AugMap<A, B> {
    fn default() -> Self {
        Self::new()
    }
}

impl<A: Augmentation, B: Balance> Clone for AugMap<A, B> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A: Augmentation, B: Balance> FromIterator<(A::Key, A::Value)> for AugMap<A, B> {
    fn from_iter<I: IntoIterator<Item = (A::Key, A::Value)>>(entries: I) -> Self {
        let Ok(tree) = Tree::build(&(), entries.into_iter().collect(), |_, last: &A::Value| {
            last.clone()
        });
        Self(tree)
    }
}
