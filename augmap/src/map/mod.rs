//! The map in memory: a front on the raw tree, whose loads cannot fail because there are none.
//! This file has the operations on one key.

mod augmented;
mod bulk;
mod iter;
mod traits;

pub use bulk::Diff;
pub use iter::{IntoIter, Iter, ParIter};

use std::borrow::Borrow;

use crate::raw::{Memory, Tree};
use crate::{Augmentation, Balance, Max, Min, Plain, Sum, WeightBalanced};

/// A persistent ordered map with no augmentation.
pub type Map<K, V> = AugMap<Plain<K, V>>;
/// A map that keeps sums of values.
pub type SumMap<K, V> = AugMap<Sum<K, V>>;
/// A map that keeps least values.
pub type MinMap<K, V> = AugMap<Min<K, V>>;
/// A map that keeps greatest values.
pub type MaxMap<K, V> = AugMap<Max<K, V>>;

/// A persistent ordered map that keeps an augmented value for every subtree.
///
/// A clone takes O(1), shares all its nodes with the original, and is independent of it.
///
/// ```
/// # use augmap::{AugMap, Sum};
/// let mut stock = AugMap::<Sum<&str, u32>>::from([("nails", 40), ("screws", 25)]);
/// let before = stock.clone();
/// stock.insert("bolts", 10);
/// assert_eq!((before.aug_val(), stock.aug_val()), (65, 75));
/// ```
pub struct AugMap<A: Augmentation, B: Balance = WeightBalanced>(pub(crate) Tree<Memory<A, B>>);

impl<A: Augmentation, B: Balance> AugMap<A, B> {
    /// The empty map. O(1).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert!(Map::<u32, char>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self(Tree::default())
    }

    /// The map of one entry. O(1).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::single(1, 'a')[&1], 'a');
    /// ```
    pub fn single(key: A::Key, value: A::Value) -> Self {
        Self(Tree::from_sorted(vec![(key, value)]))
    }

    /// The number of entries. O(1).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no entries. O(1).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert!(!Map::single(1, 'a').is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value at `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::single(String::from("oak"), 3);
    /// assert_eq!((map.get("oak"), map.get("elm")), (Some(&3), None));
    /// ```
    #[doc(alias = "find")]
    #[inline]
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&A::Value>
    where
        A::Key: Borrow<Q>,
    {
        self.0.find_in_memory(key).map(|(_, value)| value)
    }

    /// Whether there is an entry at `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert!(Map::single(1, 'a').contains_key(&1));
    /// ```
    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        A::Key: Borrow<Q>,
    {
        self.get(key).is_some()
    }

    /// Sets the value at `key`, and gives the old one. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let mut map = Map::new();
    /// assert_eq!(map.insert(1, 'a'), None);
    /// assert_eq!(map.insert(1, 'b'), Some('a'));
    /// ```
    pub fn insert(&mut self, key: A::Key, value: A::Value) -> Option<A::Value> {
        self.0.fetch_shared_path(&key);
        let Ok(old) = self.0.put(&(), key, value, |_, new| new);
        old
    }

    /// Like [`insert`](Self::insert), but a key that is present gets `combine(old, value)`.
    /// Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let mut map = Map::single("oak", 3);
    /// map.insert_with("oak", 4, |old, new| old + new);
    /// assert_eq!(map["oak"], 7);
    /// ```
    pub fn insert_with(
        &mut self,
        key: A::Key,
        value: A::Value,
        combine: impl FnOnce(&A::Value, &A::Value) -> A::Value,
    ) -> Option<A::Value> {
        self.0.fetch_shared_path(&key);
        let Ok(old) = self.0.put(&(), key, value, |old, new| combine(old, &new));
        old
    }

    /// Replaces the value at `key`, if there is one, by `change` of it. Gives the old value.
    /// Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let mut map = Map::single("oak", 3);
    /// assert_eq!(map.update("oak", |count| count + 1), Some(3));
    /// assert_eq!(map["oak"], 4);
    /// ```
    pub fn update<Q: Ord + ?Sized>(
        &mut self,
        key: &Q,
        change: impl FnOnce(&A::Value) -> A::Value,
    ) -> Option<A::Value>
    where
        A::Key: Borrow<Q>,
    {
        let Ok(old) = self.0.alter(&(), key, |old| Some(change(old)));
        old
    }

    /// Removes the entry at `key`, and gives its value. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let mut map = Map::single(1, 'a');
    /// assert_eq!((map.remove(&1), map.remove(&1)), (Some('a'), None));
    /// ```
    #[doc(alias = "delete")]
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<A::Value>
    where
        A::Key: Borrow<Q>,
    {
        let Ok(old) = self.0.alter(&(), key, |_| None);
        old
    }

    /// The entry with the least key. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).first(), Some((&1, &'a')));
    /// ```
    pub fn first(&self) -> Option<(&A::Key, &A::Value)> {
        self.select(0)
    }

    /// The entry with the greatest key. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).last(), Some((&2, &'b')));
    /// ```
    pub fn last(&self) -> Option<(&A::Key, &A::Value)> {
        self.select(self.len().checked_sub(1)?)
    }

    /// The last entry whose key is below `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).previous(&2), Some((&1, &'a')));
    /// ```
    pub fn previous<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&A::Key, &A::Value)>
    where
        A::Key: Borrow<Q>,
    {
        self.select(self.rank(key).checked_sub(1)?)
    }

    /// The first entry whose key is above `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(1, 'a'), (2, 'b')]).next(&1), Some((&2, &'b')));
    /// ```
    pub fn next<Q: Ord + ?Sized>(&self, key: &Q) -> Option<(&A::Key, &A::Value)>
    where
        A::Key: Borrow<Q>,
    {
        self.select(self.rank_after(key))
    }

    /// How many keys are below `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(10, 'a'), (20, 'b')]);
    /// assert_eq!((map.rank(&20), map.rank(&25)), (1, 2));
    /// ```
    pub fn rank<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        A::Key: Borrow<Q>,
    {
        let Ok(rank) = self.0.rank(&(), key);
        rank
    }

    fn rank_after<Q: Ord + ?Sized>(&self, key: &Q) -> usize
    where
        A::Key: Borrow<Q>,
    {
        let Ok(rank) = self.0.count_before(&(), |other| other.borrow() <= key);
        rank
    }

    /// The entry with `index` entries before it. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert_eq!(Map::from([(10, 'a'), (20, 'b')]).select(1), Some((&20, &'b')));
    /// ```
    pub fn select(&self, index: usize) -> Option<(&A::Key, &A::Value)> {
        let (leaf, index) = self.0.locate_in_memory(index);
        leaf.get(index).map(|(key, value)| (key, value))
    }
}
