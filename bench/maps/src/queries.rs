//! A million operations on single keys and ranges, beside `BTreeMap`.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use harness::{Report, Target, Unit, interleave, seconds};
use maps::{MILLION, entries};

use crate::{ENTRIES, MAP, ROUNDS, Row, race};

pub const ROWS: &[Row] = &[
    ("10^6 finds / BTreeMap::get", finds),
    ("10^6 inserts / BTreeMap::insert", inserts),
    ("10^6 aug_range / BTreeMap::get", aug_ranges),
];

/// Collected, which packs its nodes full and makes it the faster to search.
static PEER: LazyLock<BTreeMap<u64, u64>> = LazyLock::new(|| ENTRIES.iter().copied().collect());
pub static PROBES: LazyLock<Vec<(u64, u64)>> = LazyLock::new(|| entries(MILLION, 4));

fn peer_finds() -> u64 {
    let peer = &*PEER;
    PROBES.iter().filter_map(|(key, _)| peer.get(key)).sum()
}

fn finds(report: &mut Report, name: &str) {
    let map = &*MAP;
    let ours = || {
        PROBES
            .iter()
            .filter_map(|(key, _)| map.get(key))
            .sum::<u64>()
    };
    assert_eq!(ours(), peer_finds());
    race(report, name, 1.3, ours, peer_finds);
}

/// The original map stays alive, so ours copies each path that it first touches while the clock
/// runs. `BTreeMap` is copied before its clock starts.
fn inserts(report: &mut Report, name: &str) {
    let probes = &*PROBES;
    let mut ours = || {
        let mut map = MAP.clone();
        seconds(|| {
            probes
                .iter()
                .filter_map(|&(key, value)| map.insert(key, value))
                .count()
        })
    };
    let mut theirs = || {
        let mut map = PEER.clone();
        seconds(|| {
            probes
                .iter()
                .filter_map(|&(key, value)| map.insert(key, value))
                .count()
        })
    };
    let times = interleave(ROUNDS, [&mut ours, &mut theirs]);
    report.row(name, Unit::Seconds, times, Target::AtMost(1.5));
}

fn aug_ranges(report: &mut Report, name: &str) {
    let ends = PROBES.iter().zip(entries(MILLION, 5));
    let ranges: Vec<RangeInclusive<u64>> = ends.map(|(a, b)| a.0.min(b.0)..=a.0.max(b.0)).collect();
    let map = &*MAP;
    for range in &ranges[..5] {
        assert_eq!(
            map.aug_range(range.clone()),
            PEER.range(range.clone()).map(|entry| entry.1).sum()
        );
    }
    let ours = || {
        ranges
            .iter()
            .fold(0, |all, range| all ^ map.aug_range(range.clone()))
    };
    race(report, name, 2.2, ours, peer_finds);
}
