//! Sums over ranges of keys: a map augmented by the sum of its values.

use std::borrow::Borrow;
use std::ops::{Add, RangeBounds};

use crate::{AugMap, Augmentation, Sum, SumMap};

/// Amounts at ordered keys. Amounts given for the same key add up. Cloning takes O(1).
///
/// ```
/// # use augmap::RangeSum;
/// let sales: RangeSum<_, _> = [(900, 30), (1200, 45), (900, 5)].into_iter().collect();
/// assert_eq!(sales.sum(..1000), 35);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RangeSum<K, V>(SumMap<K, V>)
where
    K: Ord + Clone + Send + Sync + 'static,
    V: Add<Output = V> + Default + Clone + Send + Sync + 'static;

impl<K, V> RangeSum<K, V>
where
    K: Ord + Clone + Send + Sync,
    V: Add<Output = V> + Default + Clone + Send + Sync,
{
    /// No amounts. O(1).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// assert_eq!(RangeSum::<u32, i64>::new().sum(..), 0);
    /// ```
    pub fn new() -> Self {
        Self(AugMap::new())
    }

    /// Adds `amount` at `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// let mut sums = RangeSum::new();
    /// sums.add(7, 10);
    /// sums.add(7, -3);
    /// assert_eq!(sums.sum(7..=7), 7);
    /// ```
    pub fn add(&mut self, key: K, amount: V) {
        self.0.insert_with(key, amount, Sum::<K, V>::combine);
    }

    /// Removes `key`, and gives its amount. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// assert_eq!(RangeSum::from_iter([(7, 10)]).remove(&7), Some(10));
    /// ```
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> Option<V>
    where
        K: Borrow<Q>,
    {
        self.0.remove(key)
    }

    /// The sum of the amounts in `range`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// assert_eq!(RangeSum::from_iter([(1, 10), (2, 20), (3, 40)]).sum(2..), 60);
    /// ```
    pub fn sum<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> V
    where
        K: Borrow<Q>,
    {
        self.0.aug_range(range)
    }

    /// The number of distinct keys in `range`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// assert_eq!(RangeSum::from_iter([(1, 10), (2, 20), (3, 40)]).count(2..), 2);
    /// ```
    pub fn count<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> usize
    where
        K: Borrow<Q>,
    {
        self.0.iter_range(range).len()
    }

    /// The map from each key to its amount. O(1).
    ///
    /// ```
    /// # use augmap::RangeSum;
    /// assert_eq!(RangeSum::from_iter([(1, 10), (1, 5)]).as_map()[&1], 15);
    /// ```
    pub fn as_map(&self) -> &SumMap<K, V> {
        &self.0
    }
}

impl<K, V> Default for RangeSum<K, V>
where
    K: Ord + Clone + Send + Sync,
    V: Add<Output = V> + Default + Clone + Send + Sync,
{
    fn default() -> Self {
        Self::new()
    }
}

impl<K, V> Extend<(K, V)> for RangeSum<K, V>
where
    K: Ord + Clone + Send + Sync,
    V: Add<Output = V> + Default + Clone + Send + Sync,
{
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, amounts: I) {
        // From a clone, so that a sum that overflows and panics loses nothing.
        self.0 = self.0.clone().multi_insert(amounts, Sum::<K, V>::combine);
    }
}

impl<K, V> FromIterator<(K, V)> for RangeSum<K, V>
where
    K: Ord + Clone + Send + Sync,
    V: Add<Output = V> + Default + Clone + Send + Sync,
{
    fn from_iter<I: IntoIterator<Item = (K, V)>>(amounts: I) -> Self {
        Self(AugMap::build(amounts, Sum::<K, V>::combine))
    }
}
