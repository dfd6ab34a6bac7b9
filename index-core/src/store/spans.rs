//! A set of numbers kept as runs.
//! Pack and snapshot numbers are mostly consecutive, so a manifest stays small however long the history.

use serde::{Deserialize, Serialize};

/// Ascending runs that neither touch nor overlap, each with both ends included.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Spans(Vec<(u32, u32)>);

impl Spans {
    pub(super) fn contains(&self, number: u32) -> bool {
        let after = self.0.partition_point(|&(_, last)| last < number);
        self.0.get(after).is_some_and(|&(first, _)| first <= number)
    }

    pub(super) fn first(&self) -> Option<u32> {
        self.0.first().map(|&(first, _)| first)
    }

    pub(super) fn last(&self) -> Option<u32> {
        self.0.last().map(|&(_, last)| last)
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = u32> + '_ {
        self.0.iter().flat_map(|&(first, last)| first..=last)
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        self.add_runs(other.0.iter().copied());
    }

    fn add_runs(&mut self, runs: impl Iterator<Item = (u32, u32)>) {
        self.0.extend(runs);
        self.0.sort_unstable();
        self.0.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
    }
}

impl Extend<u32> for Spans {
    fn extend<I: IntoIterator<Item = u32>>(&mut self, numbers: I) {
        self.add_runs(numbers.into_iter().map(|number| (number, number)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_and_repeats_fuse_into_one_run() {
        let mut spans = Spans::default();
        spans.extend([7, 1, 3, 2, 2, 9]);
        assert_eq!(spans.0, [(1, 3), (7, 7), (9, 9)]);
        spans.add_all(&Spans(vec![(5, 8)]));
        assert_eq!(spans.0, [(1, 3), (5, 9)]);
        assert_eq!(
            (0..11).filter(|&n| !spans.contains(n)).collect::<Vec<_>>(),
            [0, 4, 10]
        );
    }
}
