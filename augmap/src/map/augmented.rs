//! The operations that augmentation makes fast.

use std::borrow::Borrow;
use std::ops::Bound::{Included, Unbounded};
use std::ops::{ControlFlow, RangeBounds};

use crate::raw::Tree;
use crate::{AugMap, Augmentation, Balance};

impl<A: Augmentation, B: Balance> AugMap<A, B> {
    /// The augmented value of all the entries. O(1).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// assert_eq!(SumMap::from([(1, 10), (2, 20)]).aug_val(), 30);
    /// ```
    pub fn aug_val(&self) -> A::Aug {
        self.0.aug()
    }

    /// The augmented value of the entries whose keys are at most `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// assert_eq!(SumMap::from([(1, 10), (2, 20), (3, 40)]).aug_left(&2), 30);
    /// ```
    pub fn aug_left<Q: Ord + ?Sized>(&self, key: &Q) -> A::Aug
    where
        A::Key: Borrow<Q>,
    {
        self.aug_range::<Q>((Unbounded, Included(key)))
    }

    /// The augmented value of the entries whose keys are at least `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// assert_eq!(SumMap::from([(1, 10), (2, 20), (3, 40)]).aug_right(&2), 60);
    /// ```
    pub fn aug_right<Q: Ord + ?Sized>(&self, key: &Q) -> A::Aug
    where
        A::Key: Borrow<Q>,
    {
        self.aug_range::<Q>((Included(key), Unbounded))
    }

    /// The augmented value of the entries in `range`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// assert_eq!(SumMap::from([(1, 10), (2, 20), (3, 40)]).aug_range(1..3), 30);
    /// ```
    pub fn aug_range<Q: Ord + ?Sized>(&self, range: impl RangeBounds<Q>) -> A::Aug
    where
        A::Key: Borrow<Q>,
    {
        let Ok(aug) = self.0.aug_range(&(), range);
        aug
    }

    /// [`aug_range`](Self::aug_range) of each map and range given, in their order. The searches go
    /// down together, so in maps too large for the processor's cache they wait for memory together.
    /// It suits a cheap `combine`, which it calls twice a level and in another grouping: sums of
    /// floats may round differently. Work and span O(m log n) for m ranges.
    ///
    /// ```
    /// # use augmap::SumMap;
    /// let (may, june) = (SumMap::from([(1, 10), (2, 20)]), SumMap::from([(2, 5)]));
    /// assert_eq!(SumMap::aug_ranges([(&may, 1..3), (&may, 2..3), (&june, 1..3)]), [30, 20, 5]);
    /// ```
    pub fn aug_ranges<'a, Q: Ord + ?Sized>(
        queries: impl IntoIterator<Item = (&'a Self, impl RangeBounds<Q>)>,
    ) -> Vec<A::Aug>
    where
        A::Key: Borrow<Q>,
    {
        Tree::ranges_in_memory(queries.into_iter().map(|(map, range)| (&map.0, range)))
    }

    /// The entries whose own augmented value passes `keep`. Subtrees that fail it are skipped, so
    /// `keep` must pass `combine(a, b)` whenever it passes `a` or `b`, as "above a threshold" does
    /// for a maximum. Work O(k log(n/k + 1)) for k entries kept, span O(log² n).
    ///
    /// ```
    /// # use augmap::MaxMap;
    /// let tall = MaxMap::from([("ash", 30), ("box", 4)]).aug_filter(|max| *max > Some(10));
    /// assert_eq!(tall, MaxMap::single("ash", 30));
    /// ```
    #[must_use]
    pub fn aug_filter(&self, keep: impl Fn(&A::Aug) -> bool + Sync) -> Self {
        let Ok(tree) = self.0.aug_filter(&(), keep);
        Self(tree)
    }

    /// Whether [`aug_filter`](Self::aug_filter) would keep any entry whose key satisfies `before`, which
    /// must hold for a prefix of all possible keys. `keep` must pass `combine(a, b)` just if it passes
    /// `a` or `b`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::MaxMap;
    /// let map = MaxMap::from([(1, 5), (2, 4), (3, 30)]);
    /// assert!(map.aug_any(|&key| key <= 3, |max| *max > Some(10)));
    /// assert!(!map.aug_any(|&key| key <= 2, |max| *max > Some(10)));
    /// ```
    pub fn aug_any(
        &self,
        before: impl Fn(&A::Key) -> bool,
        keep: impl Fn(&A::Aug) -> bool,
    ) -> bool {
        self.0.any_in_memory(before, keep)
    }

    /// Visits in key order the entries of `range` that [`aug_filter`](Self::aug_filter) would keep,
    /// until `visit` breaks, and builds no map. Work and span O(log n + k log(n/k + 1)).
    ///
    /// ```
    /// # use augmap::MaxMap;
    /// # use std::ops::ControlFlow;
    /// let map = MaxMap::from([(1, 50), (2, 4), (3, 30), (4, 90)]);
    /// let mut keys = Vec::new();
    /// map.aug_for_each(..4, |max| *max > Some(10), |key, _| ControlFlow::Continue(keys.push(*key)));
    /// assert_eq!(keys, [1, 3]);
    /// ```
    pub fn aug_for_each<Q: Ord + ?Sized>(
        &self,
        range: impl RangeBounds<Q>,
        keep: impl Fn(&A::Aug) -> bool,
        mut visit: impl FnMut(&A::Key, &A::Value) -> ControlFlow<()>,
    ) where
        A::Key: Borrow<Q>,
    {
        let Ok(()) = self.0.for_each_where(&(), range, &keep, |key, value| {
            match keep(&A::base(key, value)) {
                true => visit(key, value),
                false => ControlFlow::Continue(()),
            }
        });
    }

    /// `project(aug_range(range))`, for augmented values that are dear to combine: the range's
    /// O(log n) parts are projected first, and then joined by `combine`. That must agree with the
    /// monoid: `combine(project(a), project(b)) == project(A::combine(a, b))`.
    /// Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// let map = SumMap::from([(1, 10), (2, 21), (3, 40)]);
    /// assert!(map.aug_project(2.., |sum| sum % 2 == 1, |a, b| a != b));
    /// ```
    pub fn aug_project<Q: Ord + ?Sized, T>(
        &self,
        range: impl RangeBounds<Q>,
        project: impl Fn(&A::Aug) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> T
    where
        A::Key: Borrow<Q>,
    {
        self.aug_project_with(
            range,
            &project,
            |entries| project(&A::fold(entries)),
            combine,
        )
    }

    /// Like [`aug_project`](Self::aug_project), but the entries of the leaves in which the range
    /// begins and ends go straight to `project_entries`. It may be given none. Both callbacks may
    /// keep the references that they are given.
    /// Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// let map = SumMap::from([(1, 10), (2, 21), (3, 40)]);
    /// let odd = |entries: &[(i32, i32)]| entries.iter().fold(false, |odd, e| odd != (e.1 % 2 == 1));
    /// assert!(map.aug_project_with(2.., |sum| sum % 2 == 1, odd, |a, b| a != b));
    /// ```
    pub fn aug_project_with<'a, Q: Ord + ?Sized, T>(
        &'a self,
        range: impl RangeBounds<Q>,
        project: impl Fn(&'a A::Aug) -> T,
        project_entries: impl Fn(&'a [(A::Key, A::Value)]) -> T,
        combine: impl Fn(T, T) -> T,
    ) -> T
    where
        A::Key: Borrow<Q>,
    {
        let Ok(projection) = self
            .0
            .project_in_memory(range, project, project_entries, combine);
        projection
    }

    /// The first entry whose [`aug_left`](Self::aug_left) satisfies `reached`. Once satisfied, it
    /// must stay so for all later entries. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::SumMap;
    /// let weights = SumMap::from([('a', 10), ('b', 20), ('c', 40)]);
    /// assert_eq!(weights.aug_select(|sum| *sum > 25), Some((&'b', &20)));
    /// ```
    pub fn aug_select(&self, reached: impl Fn(&A::Aug) -> bool) -> Option<(&A::Key, &A::Value)> {
        let Ok(index) = self.0.aug_select(&(), reached);
        self.select(index?)
    }

    /// The `k` entries of highest priority, best first, and in key order among equals. The priority
    /// of `combine(a, b)` must be at least that of `a` and of `b`. If it is the greater of the two,
    /// work and span are O(k log n) heap operations.
    ///
    /// ```
    /// # use augmap::MinMap;
    /// let map = MinMap::from([('a', 7), ('b', 2), ('c', 5)]);
    /// assert_eq!(map.top_k(2, |min| min.map(std::cmp::Reverse)), [('b', 2), ('c', 5)]);
    /// ```
    pub fn top_k<P: Ord>(
        &self,
        k: usize,
        priority: impl Fn(&A::Aug) -> P,
    ) -> Vec<(A::Key, A::Value)> {
        let Ok(best) = self.0.top_k(&(), k, priority);
        best
    }
}
