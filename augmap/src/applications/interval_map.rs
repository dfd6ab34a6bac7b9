//! Intervals ordered by their left ends, augmented by the furthest right end.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range, RangeBounds};

use crate::{AugMap, Augmentation};

/// An interval as a key. It is ordered by its left end and then by a serial number, which keeps
/// equal left ends apart.
#[derive(Clone, Copy)]
struct Span<C> {
    start: C,
    end: C,
    serial: u64,
}

impl<C: Copy> Span<C> {
    /// The first and the last key that can start at `start`.
    fn limits(start: C) -> [Self; 2] {
        [0, u64::MAX].map(|serial| Self {
            start,
            end: start,
            serial,
        })
    }

    fn range(&self) -> Range<C> {
        self.start..self.end
    }
}

impl<C: Ord> Ord for Span<C> {
    fn cmp(&self, other: &Self) -> Ordering {
        (&self.start, self.serial).cmp(&(&other.start, other.serial))
    }
}

impl<C: Ord> PartialOrd for Span<C> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<C: Ord> PartialEq for Span<C> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<C: Ord> Eq for Span<C> {}

struct FurthestEnd<C, V>(PhantomData<(C, V)>);

impl<C, V> Augmentation for FurthestEnd<C, V>
where
    C: Ord + Copy + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    type Key = Span<C>;
    type Value = V;
    type Aug = Option<C>;

    /// A stab reads one leaf whole.
    const LEAF: usize = 48;

    fn identity() -> Option<C> {
        None
    }

    fn base(span: &Span<C>, _: &V) -> Option<C> {
        (span.start < span.end).then_some(span.end)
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
            .insert(number(interval, &mut self.next_serial), value);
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
        let [first, last] = Span::limits(interval.start);
        let mut peers = self.map.iter_range(first..=last);
        let found = peers.find(|(span, other)| span.end == interval.end && *other == value);
        found
            .map(|(span, _)| *span)
            .is_some_and(|span| self.map.remove(&span).is_some())
    }

    /// Whether some interval holds `point`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// let map = IntervalMap::from_iter([(1..5, ())]);
    /// assert_eq!((map.stab(1), map.stab(5)), (true, false));
    /// ```
    pub fn stab(&self, point: C) -> bool {
        // This is `aug_left(point) > point`, except that no maximum has to be worked out.
        self.map
            .aug_any(|span| span.start <= point, |end| *end > Some(point))
    }

    /// How many intervals hold `point`. Work and span O(log n + k log(n/k + 1)) for an answer of k.
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert_eq!(IntervalMap::from_iter([(1..5, ()), (3..9, ()), (6..7, ())]).count(4), 2);
    /// ```
    pub fn count(&self, point: C) -> usize {
        let mut count = 0;
        self.ending_after(point, ..=Span::limits(point)[1], |_, _| count += 1);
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
        self.report(point, ..=Span::limits(point)[1])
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
            false => self.report(window.start, ..Span::limits(window.end)[0]),
        }
    }

    /// All the intervals, by left end and then oldest first. Costs as [`AugMap::iter`].
    ///
    /// ```
    /// # use augmap::IntervalMap;
    /// assert!(IntervalMap::from_iter([(1..5, 'a')]).iter().eq([(1..5, &'a')]));
    /// ```
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Range<C>, &V)> + ExactSizeIterator {
        self.map.iter().map(|(span, value)| (span.range(), value))
    }

    fn report(&self, point: C, keys: impl RangeBounds<Span<C>>) -> Vec<(Range<C>, V)> {
        let mut found = Vec::new();
        self.ending_after(point, keys, |interval, value| {
            found.push((interval, value.clone()))
        });
        found
    }

    fn ending_after(
        &self,
        point: C,
        keys: impl RangeBounds<Span<C>>,
        mut visit: impl FnMut(Range<C>, &V),
    ) {
        let reaches = |end: &Option<C>| *end > Some(point);
        self.map.aug_for_each(keys, reaches, |span, value| {
            visit(span.range(), value);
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
        let intervals = intervals.into_iter();
        self.map.extend(
            intervals.map(|(interval, value)| (number(interval, &mut self.next_serial), value)),
        );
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

fn number<C>(Range { start, end }: Range<C>, next_serial: &mut u64) -> Span<C> {
    let serial = std::mem::replace(next_serial, *next_serial + 1);
    Span { start, end, serial }
}
