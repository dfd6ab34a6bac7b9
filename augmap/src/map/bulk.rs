//! Operations on many entries at once. Those that do more than O(log n) work run in parallel.

use std::borrow::Borrow;
use std::ops::Bound::{Included, Unbounded};
use std::ops::{ControlFlow, RangeBounds};

use rayon::prelude::*;

use crate::raw::Tree;
use crate::{AugMap, Augmentation, Balance, Map};

/// How one key differs between two maps. See [`AugMap::diff`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Diff<K, V> {
    /// Only the new map has the key.
    Added(K, V),
    /// Only the old map has the key.
    Removed(K, V),
    /// The key, its old value, and its new value.
    Changed(K, V, V),
}

impl<A: Augmentation, B: Balance> AugMap<A, B> {
    /// The map of entries in any order. The values of equal keys are folded by `combine`, in input
    /// order. Work O(n log n), or O(n) if they are sorted; span O(log² n) plus the most entries
    /// that share a key.
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::build([('b', 10), ('a', 1), ('b', 3)], |first, next| first - next);
    /// assert_eq!(map, Map::from([('a', 1), ('b', 7)]));
    /// ```
    pub fn build(
        entries: impl IntoIterator<Item = (A::Key, A::Value)>,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        let Ok(tree) = Tree::build(&(), entries.into_iter().collect(), combine);
        Self(tree)
    }

    /// The entries of either map. A key in both gets `combine(ours, theirs)`, whichever map is the
    /// larger. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let both = Map::from([(1, 10), (2, 20)]).union(Map::from([(2, 5), (3, 30)]), |a, b| a - b);
    /// assert_eq!(both, Map::from([(1, 10), (2, 15), (3, 30)]));
    /// ```
    #[must_use]
    pub fn union(
        self,
        other: Self,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        let Ok(tree) = self.0.union(&(), other.0, combine);
        Self(tree)
    }

    /// The keys in both maps, each with `combine(ours, theirs)`.
    /// Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let common = Map::from([(1, 10), (2, 20)]).intersect(Map::single(2, 5), |a, b| a - b);
    /// assert_eq!(common, Map::single(2, 15));
    /// ```
    #[must_use]
    pub fn intersect(
        self,
        other: Self,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        let Ok(tree) = self.0.intersect(&(), other.0, combine);
        Self(tree)
    }

    /// The entries whose keys are not in `other`. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let rest = Map::from([(1, 'a'), (2, 'b')]).difference(Map::single(2, 'z'));
    /// assert_eq!(rest, Map::single(1, 'a'));
    /// ```
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        let Ok(tree) = self.0.difference(&(), other.0);
        Self(tree)
    }

    /// Adds a batch in any order. Its equal keys are first folded as by [`build`](Self::build);
    /// then a key that is present gets `combine(old, new)`.
    /// Work O(m log m + m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::single('a', 1).multi_insert([('b', 2), ('a', 3), ('b', 4)], |a, b| a + b);
    /// assert_eq!(map, Map::from([('a', 4), ('b', 6)]));
    /// ```
    #[must_use]
    pub fn multi_insert(
        self,
        entries: impl IntoIterator<Item = (A::Key, A::Value)>,
        combine: impl Fn(&A::Value, &A::Value) -> A::Value + Sync,
    ) -> Self {
        self.union(Self::build(entries, &combine), &combine)
    }

    /// Removes a batch of keys in any order. Work O(m log m + m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(1, 'a'), (2, 'b'), (3, 'c')]).multi_delete([3, 1, 9]);
    /// assert_eq!(map, Map::single(2, 'b'));
    /// ```
    #[must_use]
    pub fn multi_delete(self, keys: impl IntoIterator<Item = A::Key>) -> Self {
        let keys: Map<A::Key, ()> = keys.into_iter().map(|key| (key, ())).collect();
        let removals = keys
            .par_iter()
            .with_min_len(1 << 12)
            .map(|(key, ())| (key.clone(), None));
        let Ok(tree) = self.0.apply(&(), removals.collect());
        Self(tree)
    }

    /// The values at `keys`, in the order asked. Work O(m log n), span O(log n + log m).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(1, 'a'), (2, 'b')]);
    /// assert_eq!(map.multi_find(&[2, 7]), [Some(&'b'), None]);
    /// ```
    pub fn multi_find<'k, Q: Ord + Sync + ?Sized + 'k>(
        &self,
        keys: impl IntoIterator<Item = &'k Q>,
    ) -> Vec<Option<&A::Value>>
    where
        A::Key: Borrow<Q>,
    {
        let keys: Vec<&Q> = keys.into_iter().collect();
        keys.into_par_iter()
            .with_min_len(1 << 8)
            .map(|key| self.get(key))
            .collect()
    }

    /// The entries that `keep` accepts. It sees them in no fixed order. Work O(n), span O(log² n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let even = Map::from([(1, 'a'), (2, 'b')]).filter(|key, _| key % 2 == 0);
    /// assert_eq!(even, Map::single(2, 'b'));
    /// ```
    #[must_use]
    pub fn filter(&self, keep: impl Fn(&A::Key, &A::Value) -> bool + Sync) -> Self {
        let Ok(tree) = self.0.filter(&(), keep);
        Self(tree)
    }

    /// The same keys with new values, under any augmentation. Work O(n), span O(log n).
    ///
    /// ```
    /// # use augmap::{Map, SumMap};
    /// let lengths: SumMap<_, _> = Map::from([(1, "oak"), (2, "sumac")]).map_values(|_, w| w.len());
    /// assert_eq!(lengths.aug_val(), 8);
    /// ```
    pub fn map_values<T: Augmentation<Key = A::Key>>(
        &self,
        map: impl Fn(&A::Key, &A::Value) -> T::Value + Sync,
    ) -> AugMap<T, B> {
        let Ok(tree) = self.0.map_values(&(), &(), map);
        AugMap(tree)
    }

    /// Maps each entry and reduces the results in key order. `reduce` must be associative, with
    /// `identity` as its unit. Work O(n), span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(1, "su"), (2, "mac")]);
    /// assert_eq!(map.map_reduce(|_, s| s.to_string(), |a, b| a + &b, String::new()), "sumac");
    /// ```
    pub fn map_reduce<T: Send>(
        &self,
        map: impl Fn(&A::Key, &A::Value) -> T + Sync,
        reduce: impl Fn(T, T) -> T + Sync,
        identity: T,
    ) -> T {
        let Ok(reduced) = self.0.map_reduce(&(), map, reduce);
        reduced.unwrap_or(identity)
    }

    /// The map of the entries in `range`, which is empty if the range is inverted.
    /// To read them, [`iter_range`](Self::iter_range) is cheaper. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b'), (3, 'c')]).range(2..3), Map::single(2, 'b'));
    /// ```
    #[must_use]
    pub fn range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Self
    where
        A::Key: Borrow<Q>,
    {
        let Ok(tree) = self.0.range(&(), range);
        Self(tree)
    }

    /// The entries whose keys are at most `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).up_to(&1), Map::single(1, 'a'));
    /// ```
    #[must_use]
    pub fn up_to<Q: Ord + ?Sized>(&self, key: &Q) -> Self
    where
        A::Key: Borrow<Q>,
    {
        self.range::<Q>((Unbounded, Included(key)))
    }

    /// The entries whose keys are at least `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).down_to(&2), Map::single(2, 'b'));
    /// ```
    #[must_use]
    pub fn down_to<Q: Ord + ?Sized>(&self, key: &Q) -> Self
    where
        A::Key: Borrow<Q>,
    {
        self.range::<Q>((Included(key), Unbounded))
    }

    /// The entries below `key`, the value at it, and the entries above. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let (below, at, above) = Map::from([(1, 'a'), (2, 'b'), (3, 'c')]).split(&2);
    /// assert_eq!((below.len(), at, above.len()), (1, Some('b'), 1));
    /// ```
    pub fn split<Q: Ord + ?Sized>(&self, key: &Q) -> (Self, Option<A::Value>, Self)
    where
        A::Key: Borrow<Q>,
    {
        let Ok((below, value, above)) = self.0.split(&(), key);
        (Self(below), value, Self(above))
    }

    /// The entries of `left`, the given one, and those of `right`. Work and span O(log n): the
    /// rebalancing takes O(log n - log m), but the entry has to reach a leaf.
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::join(Map::single(1, 'a'), 2, 'b', Map::single(3, 'c')).len(), 3);
    /// ```
    ///
    /// # Panics
    /// If the keys do not strictly ascend from `left` through `key` to `right`.
    #[must_use]
    pub fn join(left: Self, key: A::Key, value: A::Value, right: Self) -> Self {
        assert!(
            left.last().is_none_or(|(last, _)| *last < key)
                && right.first().is_none_or(|(first, _)| key < *first),
            "join needs the key to lie between the two maps; use union for maps that overlap"
        );
        let Ok(tree) = Tree::join(left.0, key, value, right.0, &());
        Self(tree)
    }

    /// The entries of `left`, then those of `right`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::join2(Map::single(1, 'a'), Map::single(2, 'b')).len(), 2);
    /// ```
    ///
    /// # Panics
    /// If some key of `left` is not below every key of `right`.
    #[must_use]
    pub fn join2(left: Self, right: Self) -> Self {
        assert!(
            left.last()
                .zip(right.first())
                .is_none_or(|(last, first)| last.0 < first.0),
            "join2 needs the left map to end before the right begins; use union for maps that overlap"
        );
        let Ok(tree) = Tree::join2(left.0, right.0, &());
        Self(tree)
    }

    /// What changed from this map to `new`, in key order. Subtrees that they share are skipped, so
    /// work and span are O(d log n) if the two are d updates apart, and O(n + m) at most.
    ///
    /// ```
    /// # use augmap::{Diff, Map};
    /// let old = Map::from([(1, 'a'), (2, 'b')]);
    /// let mut new = old.clone();
    /// new.insert(2, 'z');
    /// assert_eq!(old.diff(&new), [Diff::Changed(2, 'b', 'z')]);
    /// ```
    pub fn diff(&self, new: &Self) -> Vec<Diff<A::Key, A::Value>>
    where
        A::Value: PartialEq,
    {
        let mut changes = Vec::new();
        let Ok(()) = Tree::diff(&self.0, &(), &new.0, &(), |key, old, new| {
            changes.extend(match (old, new) {
                (None, Some(new)) => Some(Diff::Added(key.clone(), new.clone())),
                (Some(old), None) => Some(Diff::Removed(key.clone(), old.clone())),
                (Some(old), Some(new)) if old != new => {
                    Some(Diff::Changed(key.clone(), old.clone(), new.clone()))
                }
                _ => None,
            });
            ControlFlow::Continue(())
        });
        changes
    }
}
