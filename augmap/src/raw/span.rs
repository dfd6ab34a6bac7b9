//! A range of keys on its way down a tree. A bound is dropped once a whole subtree satisfies it.

use std::borrow::Borrow;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{Range, RangeBounds};

use super::leaf;

pub(super) struct Span<'a, Q: ?Sized> {
    pub(super) start: Bound<&'a Q>,
    pub(super) end: Bound<&'a Q>,
}

impl<Q: ?Sized> Clone for Span<'_, Q> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Q: ?Sized> Copy for Span<'_, Q> {}

impl<'a, Q: Ord + ?Sized> Span<'a, Q> {
    pub(super) fn of(range: &'a impl RangeBounds<Q>) -> Self {
        Self {
            start: range.start_bound(),
            end: range.end_bound(),
        }
    }

    pub(super) fn is_everything(self) -> bool {
        matches!((self.start, self.end), (Unbounded, Unbounded))
    }

    #[inline]
    pub(super) fn starts_after(self, key: &Q) -> bool {
        match self.start {
            Included(start) => key < start,
            Excluded(start) => key <= start,
            Unbounded => false,
        }
    }

    #[inline]
    pub(super) fn reaches(self, key: &Q) -> bool {
        match self.end {
            Included(end) => key <= end,
            Excluded(end) => key < end,
            Unbounded => true,
        }
    }

    /// What is left of the span for each side of a branch, or `None` for a side that it misses.
    #[inline]
    pub(super) fn divide(self, pivot: &Q) -> (Option<Self>, Option<Self>) {
        let (mut left, mut right) = (self, self);
        if !matches!(self.end, Included(end) | Excluded(end) if end < pivot) {
            left.end = Unbounded;
        }
        if !self.starts_after(pivot) {
            right.start = Unbounded;
        }
        let misses_left = matches!(self.start, Included(start) | Excluded(start) if start >= pivot);
        (
            (!misses_left).then_some(left),
            self.reaches(pivot).then_some(right),
        )
    }

    /// The indices of a leaf's entries that lie in the span.
    #[inline]
    pub(super) fn within<K: Borrow<Q>, V>(self, entries: &[(K, V)]) -> Range<usize> {
        let below = |bound: &Q| leaf::count_before(entries, |key| key.borrow() < bound);
        let through = |bound: &Q| leaf::count_before(entries, |key| key.borrow() <= bound);
        let start = match self.start {
            Included(start) => below(start),
            Excluded(start) => through(start),
            Unbounded => 0,
        };
        let end = match self.end {
            Included(end) => through(end),
            Excluded(end) => below(end),
            Unbounded => entries.len(),
        };
        start..end.max(start)
    }
}
