//! The applications against brute force, on coordinates that are negative and often equal.

use std::ops::{Add, Bound, RangeBounds};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use augmap::{IntervalMap, RangeSum, RangeTree};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

fn bounds() -> impl Strategy<Value = (Bound<i32>, Bound<i32>)> {
    let bound = |at: std::ops::Range<i32>| {
        prop_oneof![
            at.clone().prop_map(Bound::Included),
            at.prop_map(Bound::Excluded),
            Just(Bound::Unbounded)
        ]
    };
    (bound(-52..20), bound(-20..52))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn range_sums_match(amounts in vec((-50..50, -9..9i64), 0..400), ranges in vec(bounds(), 30)) {
        let mut thirds = amounts.chunks(amounts.len() / 3 + 1).map(<[_]>::to_vec);
        let mut sums = RangeSum::from_iter(thirds.next().unwrap_or_default());
        sums.extend(thirds.next().unwrap_or_default());
        thirds.flatten().for_each(|(key, amount)| sums.add(key, amount));
        for range in ranges {
            let inside = amounts.iter().filter(|(key, _)| range.contains(key));
            prop_assert_eq!(sums.sum(range), inside.clone().map(|entry| entry.1).sum::<i64>());
            let keys: std::collections::BTreeSet<_> = inside.map(|entry| entry.0).collect();
            prop_assert_eq!(sums.count(range), keys.len());
        }
    }

    #[test]
    fn interval_queries_match(
        spans in vec((-200..200i32, -2..9, 0..3), 0..900),
        copies in vec((any::<Index>(), 0..3), 0..900),
        width in 0..9,
    ) {
        let mut all: Vec<_> = spans.iter().map(|&(start, len, tag)| (start..start + len, tag)).collect();
        for (of, tag) in copies.into_iter().take(spans.len()) {
            let at = of.index(all.len());
            all.insert((at * 7) % all.len(), (all[at].0.clone(), tag));
        }
        let mut quarters = all.chunks(all.len() / 4 + 1).map(<[_]>::to_vec);
        let mut next = || quarters.next().unwrap_or_default();
        let mut map = IntervalMap::from_iter(next());
        next().into_iter().for_each(|(interval, tag)| map.insert(interval, tag));
        map.extend(next());
        next().into_iter().for_each(|(interval, tag)| map.insert(interval, tag));
        all.sort_by_key(|(interval, _)| (interval.start, interval.end));
        let (old, old_all) = (map.clone(), all.clone());
        for (start, len, tag) in spans.into_iter().step_by(2) {
            // A tag of 3 is on no interval.
            let unwanted = (start..start + len, tag + start.rem_euclid(2));
            let oldest = all.iter().position(|entry| *entry == unwanted);
            prop_assert_eq!(map.remove(unwanted.0, &unwanted.1), oldest.is_some());
            oldest.map(|at| all.remove(at));
        }
        for (map, all) in [(&old, &old_all), (&map, &all)] {
            let listed = || all.iter().map(|(interval, tag)| (interval.clone(), tag));
            prop_assert_eq!(map.len(), all.len());
            prop_assert!(map.iter().eq(listed()) && map.iter().rev().eq(listed().rev()));
        }
        for point in -205..215 {
            let meeting = |points: std::ops::Range<i32>| -> Vec<_> {
                let meets = |entry: &&(std::ops::Range<i32>, i32)| points.clone().any(|p| entry.0.contains(&p));
                all.iter().filter(meets).cloned().collect()
            };
            let holding = meeting(point..point + 1);
            prop_assert_eq!((map.stab(point), map.count(point)), (!holding.is_empty(), holding.len()));
            prop_assert_eq!(map.report_all(point), holding);
            prop_assert_eq!(map.overlaps(point..point + width), meeting(point..point + width));
        }
    }

    #[test]
    fn range_tree_queries_match(
        points in vec(((-50..50, -50..50), -9..9i64), 0..12_000),
        batch in 1..400usize,
        windows in vec((bounds(), bounds()), 20),
    ) {
        let (built, added) = points.split_at(points.len() * 3 / 4);
        let mut tree = RangeTree::from_iter(built.to_vec());
        let old = tree.clone();
        added.chunks(batch).for_each(|batch| tree.extend(batch.to_vec()));
        for (xs, ys) in windows {
            for (tree, points) in [(&old, built), (&tree, &points[..])] {
                let mut inside = points.to_vec();
                inside.retain(|((x, y), _)| xs.contains(x) && ys.contains(y));
                prop_assert_eq!(tree.sum(xs, ys), inside.iter().map(|point| point.1).sum::<i64>());
                prop_assert_eq!(tree.count(xs, ys), inside.len());
                let mut reported = tree.report_all(xs, ys);
                reported.sort_unstable();
                inside.sort_unstable();
                prop_assert_eq!(reported, inside);
            }
        }
    }
}

#[test]
fn small_batches_do_not_rebuild_a_large_range_tree() {
    static ADDITIONS: AtomicUsize = AtomicUsize::new(0);
    #[derive(Clone, Copy, Default)]
    struct Watched;
    impl Add for Watched {
        type Output = Self;
        fn add(self, _: Self) -> Self {
            ADDITIONS.fetch_add(1, Relaxed);
            self
        }
    }
    let point = |index: i32| ((index * 7919 % 10_007, index % 991), Watched);
    let mut tree: RangeTree<_, _> = (0..30_000).map(point).collect();
    let one_build = ADDITIONS.swap(0, Relaxed);
    (0..200).for_each(|batch| tree.extend((10 * batch..10 * batch + 10).map(point)));
    assert_eq!(tree.len(), 32_000);
    assert!(ADDITIONS.load(Relaxed) < one_build / 4);
}

#[test]
fn applications_print_their_contents_and_take_borrowed_bounds() {
    let intervals = IntervalMap::from_iter([(1..5, 'b'), (1..2, 'c'), (1..5, 'a')]);
    assert_eq!(
        format!("{intervals:?}"),
        "{1..2: 'c', 1..5: 'b', 1..5: 'a'}"
    );
    let relisted = intervals.iter().map(|(interval, tag)| (interval, *tag));
    assert_eq!(intervals, relisted.collect());
    assert_ne!(
        intervals,
        IntervalMap::from_iter([(1..5, 'b'), (1..2, 'c'), (1..5, 'z')])
    );
    assert_eq!(
        format!("{:?}", RangeTree::from_iter([((1, 2), 3)])),
        "{(1, 2): 3}"
    );

    let stock = RangeSum::from_iter([("ash".to_owned(), 2), ("oak".to_owned(), 5)]);
    let late = (Bound::Included("m"), Bound::Unbounded);
    assert_eq!((stock.sum::<str>(late), stock.count::<str>(late)), (5, 1));
}
