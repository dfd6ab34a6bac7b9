//! The standard traits. As in `BTreeMap`, the last of several values for a key wins.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::ops::Index;

use rayon::prelude::*;

use crate::{AugMap, Augmentation, Balance};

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

impl<A: Augmentation<Key: Debug, Value: Debug>, B: Balance> Debug for AugMap<A, B> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_map().entries(self).finish()
    }
}

impl<A: Augmentation<Value: PartialEq>, B: Balance> PartialEq for AugMap<A, B> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<A: Augmentation<Value: Eq>, B: Balance> Eq for AugMap<A, B> {}

impl<A: Augmentation<Value: PartialOrd>, B: Balance> PartialOrd for AugMap<A, B> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other)
    }
}

impl<A: Augmentation<Value: Ord>, B: Balance> Ord for AugMap<A, B> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other)
    }
}

impl<A: Augmentation<Key: Hash, Value: Hash>, B: Balance> Hash for AugMap<A, B> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.len().hash(hasher);
        self.iter().for_each(|entry| entry.hash(hasher));
    }
}

impl<A: Augmentation<Key: Borrow<Q>>, B: Balance, Q: Ord + ?Sized> Index<&Q> for AugMap<A, B> {
    type Output = A::Value;

    fn index(&self, key: &Q) -> &A::Value {
        self.get(key).expect("the key is not in the map")
    }
}

impl<A: Augmentation, B: Balance> FromIterator<(A::Key, A::Value)> for AugMap<A, B> {
    fn from_iter<I: IntoIterator<Item = (A::Key, A::Value)>>(entries: I) -> Self {
        Self::build(entries, |_, last| last.clone())
    }
}

impl<A: Augmentation, B: Balance, const N: usize> From<[(A::Key, A::Value); N]> for AugMap<A, B> {
    fn from(entries: [(A::Key, A::Value); N]) -> Self {
        Self::from_iter(entries)
    }
}

impl<A: Augmentation, B: Balance> Extend<(A::Key, A::Value)> for AugMap<A, B> {
    fn extend<I: IntoIterator<Item = (A::Key, A::Value)>>(&mut self, entries: I) {
        // From a clone, so that a panic loses nothing.
        *self = self
            .clone()
            .union(Self::from_iter(entries), |_, new| new.clone());
    }
}

impl<A: Augmentation, B: Balance> FromParallelIterator<(A::Key, A::Value)> for AugMap<A, B> {
    fn from_par_iter<I: IntoParallelIterator<Item = (A::Key, A::Value)>>(entries: I) -> Self {
        Self::from_iter(Vec::from_par_iter(entries))
    }
}

impl<A: Augmentation, B: Balance> ParallelExtend<(A::Key, A::Value)> for AugMap<A, B> {
    fn par_extend<I: IntoParallelIterator<Item = (A::Key, A::Value)>>(&mut self, entries: I) {
        self.extend(Vec::from_par_iter(entries));
    }
}
