//! Intervals ordered by their left ends, augmented by the furthest right end.

use std::marker::PhantomData;
use std::ops::{ControlFlow, Range, RangeBounds};

use crate::{AugMap, Augmentation};

struct FurthestEnd<C, V>(PhantomData<(C, V)>);

impl<C, V> Augmentation for FurthestEnd<C, V>
where
    C: Ord + Copy + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    /// The left end, and a serial number that keeps equal left ends apart.
    type Key = (C, u64);
    type Value = (C, V);
    type Aug = Option<C>;

    fn identity() -> Option<C> {
        None
    }

    fn base(&(start, _): &(C, u64), &(end, _): &(C, V)) -> Option<C> {
        (start < end).then_some(end)
    }

    fn combine(left: &Option<C>, right: &Option<C>) -> Option<C> {
        *left.max(right)
    }
}

/// Half-open intervals, each with a value. All are kept, even equal ones. An interval with
/// `start >= end` holds no point and overlaps nothing. Cloning takes O(1).
///
/// ```
/// # use augmap::IntervalMap;
/// let reigns = IntervalMap::from_iter([(-27..14, "Augustus"), (14..37, "Tiberius")]);
/// assert_eq!(reigns.report_all(-5), [(-27..14, "Augustus")]);
/// ```
#[derive(Clone)]
pub struct IntervalMap<C, V = ()>
where
    C: Ord + Copy + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    map: AugMap<FurthestEnd<C, V>>,
    next_serial: u64,
}

impl<C: Ord + Copy + Send + Sync, V: Clone + Send + Sync> IntervalMap<C, V> {
    /// No intervals. O(1).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert!(!IntervalMap::<i32>::new().stab(0));
    /// ```
    pub fn new() -> Self {
        Self {
            map: AugMap::new(),
            next_serial: 0,
        }
    }

    /// The number of intervals. O(1).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert_eq!(IntervalMap::from_iter([(1..5, 'a'), (1..5, 'b')]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.map.len()
    }

    /// Whether there are no intervals. O(1).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert!(IntervalMap::<i32>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.map.is_empty()
    }

    /// Adds an interval. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let mut map = IntervalMap::new();
    /// map.insert(1..5, 'a');
    /// assert!(map.stab(4));
    /// ```
    pub fn insert(&mut self, interval: Range<C>, value: V) {
        self.map
            .insert((interval.start, self.next_serial), (interval.end, value));
        self.next_serial += 1;
    }

    /// Removes the oldest copy of this interval with this value, and says whether there was one.
    /// Work and span O(log n + k) if k intervals share its left end.
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let mut map = IntervalMap::from_iter([(1..5, 'a'), (1..5, 'b')]);
    /// assert!(map.remove(1..5, &'a'));
    /// assert_eq!(map.report_all(1), [(1..5, 'b')]);
    /// ```
    pub fn remove(&mut self, interval: Range<C>, value: &V) -> bool
    where
        V: PartialEq,
    {
        let mut peers = self
            .map
            .iter_range((interval.start, 0)..(interval.start, u64::MAX));
        let found = peers.find(|(_, (end, other))| *end == interval.end && other == value);
        found
            .map(|(key, _)| *key)
            .is_some_and(|key| self.map.remove(&key).is_some())
    }

    /// Whether some interval holds `point`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let map = IntervalMap::from_iter([(1..5, ())]);
    /// assert_eq!((map.stab(1), map.stab(5)), (true, false));
    /// ```
    pub fn stab(&self, point: C) -> bool {
        self.map.aug_left(&(point, u64::MAX)) > Some(point)
    }

    /// How many intervals hold `point`. Work and span O(log n + k log(n/k + 1)) for an answer of k.
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert_eq!(IntervalMap::from_iter([(1..5, ()), (3..9, ()), (6..7, ())]).count(4), 2);
    /// ```
    pub fn count(&self, point: C) -> usize {
        let mut count = 0;
        self.ending_after(point, ..=(point, u64::MAX), |_, _| count += 1);
        count
    }

    /// The intervals that hold `point`, by left end and then oldest first.
    /// Work and span O(log n + k log(n/k + 1)) for k intervals.
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let map = IntervalMap::from_iter([(1..5, 'a'), (3..9, 'b')]);
    /// assert_eq!(map.report_all(5), [(3..9, 'b')]);
    /// ```
    pub fn report_all(&self, point: C) -> Vec<(Range<C>, V)> {
        self.report(point, ..=(point, u64::MAX))
    }

    /// The intervals that overlap `window`, by left end and then oldest first.
    /// Work and span O(log n + k log(n/k + 1)) for k intervals.
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let map = IntervalMap::from_iter([(1..5, 'a'), (3..9, 'b')]);
    /// assert_eq!(map.overlaps(0..3), [(1..5, 'a')]);
    /// ```
    pub fn overlaps(&self, window: Range<C>) -> Vec<(Range<C>, V)> {
        match window.is_empty() {
            true => Vec::new(),
            false => self.report(window.start, ..(window.end, 0)),
        }
    }

    /// All the intervals, by left end and then oldest first. Costs as [`AugMap::iter`].
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert!(IntervalMap::from_iter([(1..5, 'a')]).iter().eq([(1..5, &'a')]));
    /// ```
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Range<C>, &V)> + ExactSizeIterator {
        self.map
            .iter()
            .map(|((start, _), (end, value))| (*start..*end, value))
    }

    fn report(&self, point: C, keys: impl RangeBounds<(C, u64)>) -> Vec<(Range<C>, V)> {
        let mut found = Vec::new();
        self.ending_after(point, keys, |interval, value| {
            found.push((interval, value.clone()))
        });
        found
    }

    fn ending_after(
        &self,
        point: C,
        keys: impl RangeBounds<(C, u64)>,
        mut visit: impl FnMut(Range<C>, &V),
    ) {
        let reaches = |end: &Option<C>| *end > Some(point);
        self.map
            .aug_for_each(keys, reaches, |(start, _), (end, value)| {
                visit(*start..*end, value);
                ControlFlow::Continue(())
            });
    }
}

impl<C: Ord + Copy + Send + Sync, V: Clone + Send + Sync> Default for IntervalMap<C, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C: Ord + Copy + Send + Sync, V: Clone + Send + Sync> Extend<(Range<C>, V)>
    for IntervalMap<C, V>
{
    fn extend<I: IntoIterator<Item = (Range<C>, V)>>(&mut self, intervals: I) {
        self.map
            .extend(intervals.into_iter().map(|(interval, value)| {
                self.next_serial += 1;
                (
                    (interval.start, self.next_serial - 1),
                    (interval.end, value),
                )
            }));
    }
}

impl<C: Ord + Copy + Send + Sync, V: Clone + Send + Sync> FromIterator<(Range<C>, V)>
    for IntervalMap<C, V>
{
    fn from_iter<I: IntoIterator<Item = (Range<C>, V)>>(intervals: I) -> Self {
        let mut map = Self::new();
        map.extend(intervals);
        map
    }
}
