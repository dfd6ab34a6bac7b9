//! Iterators, sequential and parallel. Each is a range of positions, read a leaf at a time.

use std::borrow::Borrow;
use std::fmt::{self, Debug};
use std::iter::{Flatten, FusedIterator};
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::{Range, RangeBounds};

use rayon::iter::plumbing::{Consumer, Producer, ProducerCallback, UnindexedConsumer, bridge};
use rayon::prelude::*;

use crate::{AugMap, Augmentation, Balance, WeightBalanced};

impl<A: Augmentation, B: Balance> AugMap<A, B> {
    /// The entries in key order, from either end. Each leaf reached takes O(log n), each entry O(1).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(1, 'a'), (2, 'b')]);
    /// assert!(map.iter().rev().eq([(&2, &'b'), (&1, &'a')]));
    /// ```
    pub fn iter(&self) -> Iter<'_, A, B> {
        self.stretch(0..self.len()).entries()
    }

    /// The entries in `range`, of which there are none if it is inverted. The iterator knows its
    /// length. It takes O(log n) to make, and then costs as [`iter`](Self::iter).
    ///
    /// ```
    /// # use augmap::Map;
    /// let map = Map::from([(1, 'a'), (2, 'b'), (3, 'c')]);
    /// assert_eq!(map.iter_range(2..).len(), 2);
    /// ```
    pub fn iter_range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> Iter<'_, A, B>
    where
        A::Key: Borrow<Q>,
    {
        let start = match range.start_bound() {
            Included(key) => self.rank(key),
            Excluded(key) => self.rank_after(key),
            Unbounded => 0,
        };
        let end = match range.end_bound() {
            Included(key) => self.rank_after(key),
            Excluded(key) => self.rank(key),
            Unbounded => self.len(),
        };
        self.stretch(start..end).entries()
    }

    /// The keys in order, at the cost of [`iter`](Self::iter).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert!(Map::from([(2, 'b'), (1, 'a')]).keys().eq(&[1, 2]));
    /// ```
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &A::Key> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// The values in key order, at the cost of [`iter`](Self::iter).
    ///
    /// ```
    /// # use augmap::Map;
    /// assert!(Map::from([(2, 'b'), (1, 'a')]).values().eq(&['a', 'b']));
    /// ```
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &A::Value> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }

    fn stretch(&self, positions: Range<usize>) -> Stretch<'_, A, B> {
        Stretch {
            map: self,
            positions,
        }
    }

    /// Takes from the front of `positions` those that lie in one leaf.
    fn front_run(&self, positions: &mut Range<usize>) -> Option<&[(A::Key, A::Value)]> {
        let (leaf, index) = self.0.locate_in_memory(positions.clone().next()?);
        let run = &leaf[index..leaf.len().min(index + positions.len())];
        positions.start += run.len();
        Some(run)
    }

    /// Takes from the back of `positions` those that lie in one leaf.
    fn back_run(&self, positions: &mut Range<usize>) -> Option<&[(A::Key, A::Value)]> {
        let (leaf, index) = self.0.locate_in_memory(positions.clone().next_back()?);
        let run = &leaf[(index + 1).saturating_sub(positions.len())..=index];
        positions.end -= run.len();
        Some(run)
    }
}

/// Consecutive entries of a map, as an iterator over their runs.
struct Stretch<'a, A: Augmentation, B: Balance> {
    map: &'a AugMap<A, B>,
    positions: Range<usize>,
}

impl<'a, A: Augmentation, B: Balance> Stretch<'a, A, B> {
    fn entries(self) -> Iter<'a, A, B> {
        Iter {
            len: self.positions.len(),
            entries: self.flatten(),
        }
    }
}

impl<A: Augmentation, B: Balance> Clone for Stretch<'_, A, B> {
    fn clone(&self) -> Self {
        self.map.stretch(self.positions.clone())
    }
}

impl<'a, A: Augmentation, B: Balance> Iterator for Stretch<'a, A, B> {
    type Item = &'a [(A::Key, A::Value)];

    fn next(&mut self) -> Option<Self::Item> {
        self.map.front_run(&mut self.positions)
    }
}

impl<A: Augmentation, B: Balance> DoubleEndedIterator for Stretch<'_, A, B> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.map.back_run(&mut self.positions)
    }
}

/// A [`Stretch`] that owns its map, and so gives copies.
struct OwnedStretch<A: Augmentation, B: Balance> {
    map: AugMap<A, B>,
    positions: Range<usize>,
}

impl<A: Augmentation, B: Balance> Iterator for OwnedStretch<A, B> {
    type Item = Vec<(A::Key, A::Value)>;

    fn next(&mut self) -> Option<Self::Item> {
        self.map.front_run(&mut self.positions).map(<[_]>::to_vec)
    }
}

impl<A: Augmentation, B: Balance> DoubleEndedIterator for OwnedStretch<A, B> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.map.back_run(&mut self.positions).map(<[_]>::to_vec)
    }
}

/// References to a map's entries, in key order.
pub struct Iter<'a, A: Augmentation, B: Balance = WeightBalanced> {
    entries: Flatten<Stretch<'a, A, B>>,
    len: usize,
}

/// Clones of a map's entries, in key order.
pub struct IntoIter<A: Augmentation, B: Balance = WeightBalanced> {
    entries: Flatten<OwnedStretch<A, B>>,
    len: usize,
}

/// The iterator traits, for a type that counts down `len` as it goes through `entries`.
macro_rules! counted_iterator {
    ($name:ident $(<$life:lifetime>)?, $item:ty) => {
        impl<$($life,)? A: Augmentation, B: Balance> Iterator for $name<$($life,)? A, B> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.len = self.len.checked_sub(1)?;
                self.entries.next().map(|(key, value)| (key, value))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.len, Some(self.len))
            }

            fn fold<T, F: FnMut(T, $item) -> T>(self, start: T, mut step: F) -> T {
                self.entries.fold(start, |folded, (key, value)| step(folded, (key, value)))
            }
        }

        impl<$($life,)? A: Augmentation, B: Balance> DoubleEndedIterator for $name<$($life,)? A, B> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.len = self.len.checked_sub(1)?;
                self.entries.next_back().map(|(key, value)| (key, value))
            }
        }

        impl<$($life,)? A: Augmentation, B: Balance> ExactSizeIterator for $name<$($life,)? A, B> {}
        impl<$($life,)? A: Augmentation, B: Balance> FusedIterator for $name<$($life,)? A, B> {}
    };
}

counted_iterator!(Iter<'a>, (&'a A::Key, &'a A::Value));
counted_iterator!(IntoIter, (A::Key, A::Value));

impl<A: Augmentation<Key: Debug, Value: Debug>, B: Balance> Debug for Iter<'_, A, B> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}

impl<A: Augmentation, B: Balance> Clone for Iter<'_, A, B> {
    fn clone(&self) -> Self {
        Self {
            entries: self.entries.clone(),
            len: self.len,
        }
    }
}

impl<'a, A: Augmentation, B: Balance> IntoIterator for &'a AugMap<A, B> {
    type Item = (&'a A::Key, &'a A::Value);
    type IntoIter = Iter<'a, A, B>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<A: Augmentation, B: Balance> IntoIterator for AugMap<A, B> {
    type Item = (A::Key, A::Value);
    type IntoIter = IntoIter<A, B>;

    fn into_iter(self) -> Self::IntoIter {
        let len = self.len();
        let entries = OwnedStretch {
            map: self,
            positions: 0..len,
        }
        .flatten();
        IntoIter { entries, len }
    }
}

/// A map's entries as an indexed rayon iterator. Work O(n), span O(log n).
///
/// ```
/// # use augmap::Map;
/// use rayon::prelude::*;
/// let map: Map<u32, u32> = (0..100).map(|key| (key, 2)).collect();
/// assert_eq!(map.par_iter().map(|(key, value)| key * value).sum::<u32>(), 9900);
/// ```
pub struct ParIter<'a, A: Augmentation, B: Balance = WeightBalanced>(Stretch<'a, A, B>);

impl<'a, A: Augmentation, B: Balance> IntoParallelIterator for &'a AugMap<A, B> {
    type Item = (&'a A::Key, &'a A::Value);
    type Iter = ParIter<'a, A, B>;

    fn into_par_iter(self) -> Self::Iter {
        ParIter(self.stretch(0..self.len()))
    }
}

impl<'a, A: Augmentation, B: Balance> ParallelIterator for ParIter<'a, A, B> {
    type Item = (&'a A::Key, &'a A::Value);

    fn drive_unindexed<C: UnindexedConsumer<Self::Item>>(self, consumer: C) -> C::Result {
        bridge(self, consumer)
    }

    fn opt_len(&self) -> Option<usize> {
        Some(self.len())
    }
}

impl<A: Augmentation, B: Balance> IndexedParallelIterator for ParIter<'_, A, B> {
    fn len(&self) -> usize {
        self.0.positions.len()
    }

    fn drive<C: Consumer<Self::Item>>(self, consumer: C) -> C::Result {
        bridge(self, consumer)
    }

    fn with_producer<C: ProducerCallback<Self::Item>>(self, callback: C) -> C::Output {
        callback.callback(self.0)
    }
}

impl<'a, A: Augmentation, B: Balance> Producer for Stretch<'a, A, B> {
    type Item = (&'a A::Key, &'a A::Value);
    type IntoIter = Iter<'a, A, B>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries()
    }

    fn split_at(self, index: usize) -> (Self, Self) {
        let Range { start, end } = self.positions;
        (
            self.map.stretch(start..start + index),
            self.map.stretch(start + index..end),
        )
    }
}
