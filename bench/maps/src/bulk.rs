//! The bulk operations, and what a second thread adds to them.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use augmap::{MaxMap, SumMap};
use harness::{Report, Target, Unit, interleave, seconds};
use maps::{LARGE, SMALL, entries};

use crate::{CLOSE_ROUNDS, ENTRIES, MAP, ROUNDS, Row, add, pool, race};

pub const ROWS: &[Row] = &[
    ("build / sort_unstable", build),
    ("union n, n / Vec merge", union_equal),
    ("union n, 10^4 / imbl", union_small),
    ("filter half / BTreeMap", filter),
    ("aug_filter 10^4 / Vec scan", aug_filter),
    ("two threads / one: build", |report, name| {
        speedup(report, name, time_build)
    }),
    ("two threads / one: union", |report, name| {
        speedup(report, name, time_union)
    }),
    ("two threads / one: filter", |report, name| {
        speedup(report, name, time_filter)
    }),
];

static OTHER: LazyLock<SumMap<u64, u64>> =
    LazyLock::new(|| entries(LARGE, 2).into_iter().collect());

fn listed(map: &SumMap<u64, u64>) -> Vec<(u64, u64)> {
    map.clone().into_iter().collect()
}

fn time_build() -> f64 {
    let input = ENTRIES.clone();
    seconds(|| SumMap::build(input, add))
}

fn time_union() -> f64 {
    let (left, right) = (MAP.clone(), OTHER.clone());
    seconds(|| left.union(right, add))
}

fn time_filter() -> f64 {
    let map = &*MAP;
    seconds(|| map.filter(|_, value| value % 2 == 0))
}

fn build(report: &mut Report, name: &str) {
    let mut sort = || {
        let mut input = ENTRIES.clone();
        seconds(|| input.sort_unstable_by_key(|entry| entry.0))
    };
    let times = interleave(ROUNDS, [&mut time_build, &mut sort]);
    report.row(name, Unit::Seconds, times, Target::AtMost(2.0));
}

fn merge(left: &[(u64, u64)], right: &[(u64, u64)]) -> Vec<(u64, u64)> {
    let mut merged = Vec::with_capacity(left.len() + right.len());
    let (mut i, mut j) = (0, 0);
    while let (Some(a), Some(b)) = (left.get(i), right.get(j)) {
        let order = a.0.cmp(&b.0);
        merged.push(match order {
            Ordering::Less => *a,
            Ordering::Equal => (a.0, a.1 + b.1),
            Ordering::Greater => *b,
        });
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
    }
    merged.extend_from_slice(&left[i..]);
    merged.extend_from_slice(&right[j..]);
    merged
}

fn union_equal(report: &mut Report, name: &str) {
    let (left, right) = (listed(&MAP), listed(&OTHER));
    let ours = || MAP.clone().union(OTHER.clone(), add);
    assert!(ours().into_iter().eq(merge(&left, &right)));
    race(report, name, 1.4, ours, || merge(&left, &right));
}

fn union_small(report: &mut Report, name: &str) {
    let small = SumMap::from_iter(entries(SMALL, 3));
    let [peer, small_peer] =
        [&*MAP, &small].map(|map| listed(map).into_iter().collect::<imbl::OrdMap<u64, u64>>());
    let ours = || MAP.clone().union(small.clone(), |first, _| *first);
    let theirs = || peer.clone().union(small_peer.clone());
    assert!(ours().into_iter().eq(theirs()));
    race(report, name, 1.2, ours, theirs);
}

fn filter(report: &mut Report, name: &str) {
    let peer = BTreeMap::from_iter(listed(&MAP));
    let ours = || MAP.filter(|_, value| value % 2 == 0);
    let theirs = || -> BTreeMap<u64, u64> {
        peer.iter()
            .filter(|(_, value)| *value % 2 == 0)
            .map(|(key, value)| (*key, *value))
            .collect()
    };
    assert!(ours().into_iter().eq(theirs()));
    race(report, name, 2.0, ours, theirs);
}

fn aug_filter(report: &mut Report, name: &str) {
    let list = listed(&MAP);
    let map = MaxMap::from_iter(list.clone());
    let least = map.top_k(SMALL, |max| *max)[SMALL - 1].1;
    let ours = || map.aug_filter(|max| *max >= Some(least));
    let theirs = || -> Vec<_> {
        list.iter()
            .filter(|entry| entry.1 >= least)
            .copied()
            .collect()
    };
    assert!(ours().into_iter().eq(theirs()));
    race(report, name, 1.5, ours, theirs);
}

fn speedup(report: &mut Report, name: &str, time: fn() -> f64) {
    let (two, one) = (pool(2), pool(1));
    let times = interleave(
        CLOSE_ROUNDS,
        [&mut || two.install(time), &mut || one.install(time)],
    );
    report.row(name, Unit::Seconds, times, Target::Faster(1.7));
}
