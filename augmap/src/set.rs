//! The set: a plain map whose values are `()`, with a set's signatures.

use std::borrow::Borrow;
use std::fmt::{self, Debug};
use std::iter;
use std::ops::RangeBounds;

use rayon::prelude::*;

use crate::{IntoIter, Iter, Map, ParIter, Plain};

/// A persistent ordered set. For the rest of the map's interface, see [`as_map`](Self::as_map).
///
/// ```
/// # use augmap::Set;
/// let primes = Set::from([2, 3, 5]);
/// assert_eq!(primes.clone().difference(Set::from([2])), Set::from([3, 5]));
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<K: Ord + Clone + Send + Sync + 'static>(Map<K, ()>);

impl<K: Ord + Clone + Send + Sync> Set<K> {
    /// The empty set. O(1).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert!(Set::<u32>::new().is_empty());
    /// ```
    pub fn new() -> Self {
        Self(Map::new())
    }

    /// The number of keys. O(1).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2, 1]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no keys. O(1).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert!(!Set::from([1]).is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `key` is present. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert!(Set::from([String::from("oak")]).contains("oak"));
    /// ```
    pub fn contains<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.contains_key(key)
    }

    /// Adds `key`, and says whether it is new. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Set;
    /// let mut set = Set::new();
    /// assert_eq!((set.insert(1), set.insert(1)), (true, false));
    /// ```
    pub fn insert(&mut self, key: K) -> bool {
        self.0.insert(key, ()).is_none()
    }

    /// Removes `key`, and says whether it was present. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Set;
    /// let mut set = Set::from([1]);
    /// assert_eq!((set.remove(&1), set.remove(&1)), (true, false));
    /// ```
    pub fn remove<Q: Ord + ?Sized>(&mut self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.0.remove(key).is_some()
    }

    /// The keys in either set. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2]).union(Set::from([2, 3])), Set::from([1, 2, 3]));
    /// ```
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0.union(other.0, |(), ()| ()))
    }

    /// The keys in both sets. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2]).intersect(Set::from([2, 3])), Set::from([2]));
    /// ```
    #[must_use]
    pub fn intersect(self, other: Self) -> Self {
        Self(self.0.intersect(other.0, |(), ()| ()))
    }

    /// The keys that are not in `other`. Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2]).difference(Set::from([2, 3])), Set::from([1]));
    /// ```
    #[must_use]
    pub fn difference(self, other: Self) -> Self {
        Self(self.0.difference(other.0))
    }

    /// The keys that `keep` accepts. Work O(n), span O(log² n).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2, 3]).filter(|key| key % 2 == 1), Set::from([1, 3]));
    /// ```
    #[must_use]
    pub fn filter(&self, keep: impl Fn(&K) -> bool + Sync) -> Self {
        Self(self.0.filter(|key, ()| keep(key)))
    }

    /// The set of the keys in `range`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([1, 2, 3]).range(2..), Set::from([2, 3]));
    /// ```
    #[must_use]
    pub fn range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Self
    where
        K: Borrow<Q>,
    {
        Self(self.0.range(range))
    }

    /// The keys in order, from either end. Each leaf reached takes O(log n), each key O(1).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert!(Set::from([2, 1]).iter().eq(&[1, 2]));
    /// ```
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.0.iter().map(|(key, ())| key)
    }

    /// The set as a map, for `rank`, `select`, `next`, `diff` and the like. O(1).
    ///
    /// ```
    /// # use augmap::Set;
    /// assert_eq!(Set::from([10, 20]).as_map().rank(&15), 1);
    /// ```
    pub fn as_map(&self) -> &Map<K, ()> {
        &self.0
    }
}

impl<K: Ord + Clone + Send + Sync> Default for Set<K> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord + Clone + Send + Sync + Debug> Debug for Set<K> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_set().entries(self).finish()
    }
}

impl<K: Ord + Clone + Send + Sync> From<Map<K, ()>> for Set<K> {
    fn from(map: Map<K, ()>) -> Self {
        Self(map)
    }
}

impl<K: Ord + Clone + Send + Sync, const N: usize> From<[K; N]> for Set<K> {
    fn from(keys: [K; N]) -> Self {
        Self::from_iter(keys)
    }
}

impl<K: Ord + Clone + Send + Sync> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        Self(keys.into_iter().map(|key| (key, ())).collect())
    }
}

impl<K: Ord + Clone + Send + Sync> Extend<K> for Set<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        self.0.extend(keys.into_iter().map(|key| (key, ())));
    }
}

impl<'a, K: Ord + Clone + Send + Sync> IntoIterator for &'a Set<K> {
    type Item = &'a K;
    type IntoIter = iter::Map<Iter<'a, Plain<K, ()>>, fn((&'a K, &'a ())) -> &'a K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<K: Ord + Clone + Send + Sync> IntoIterator for Set<K> {
    type Item = K;
    type IntoIter = iter::Map<IntoIter<Plain<K, ()>>, fn((K, ())) -> K>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().map(|(key, ())| key)
    }
}

impl<'a, K: Ord + Clone + Send + Sync> IntoParallelIterator for &'a Set<K> {
    type Item = &'a K;
    type Iter = rayon::iter::Map<ParIter<'a, Plain<K, ()>>, fn((&'a K, &'a ())) -> &'a K>;

    fn into_par_iter(self) -> Self::Iter {
        self.0.par_iter().map(|(key, ())| key)
    }
}
