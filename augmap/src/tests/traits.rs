//! Rust's habits: equality, iterators, borrowed keys, sets and serde.

use std::collections::{BTreeSet, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::ops::Bound::{Excluded, Included};

use proptest::prelude::*;
use rayon::prelude::*;

use super::{Model, Ordered, entries, entries_of, for_all, scattered};
use crate::{AugMap, IntervalMap, Map, RangeTree, Set, SharedMap, Sum, SumMap};

#[test]
fn equality_looks_at_values_and_not_at_shape() {
    let built: Map<u32, u32> = (0..500).map(|key| (key, key)).collect();
    let mut grown = Map::new();
    (0..500)
        .rev()
        .for_each(|key| assert_eq!(grown.insert(key, key), None));
    let hasher = RandomState::new();
    assert_eq!(built, grown);
    assert_eq!(hasher.hash_one(&built), hasher.hash_one(&grown));
    grown.insert(250, 0);
    assert_ne!(built, grown);
    assert!(grown < built);
}

#[test]
fn iterators_meet_in_the_middle() {
    for_all(40, (entries(200), any::<u64>()), |(entries, seed)| {
        let map: AugMap<Ordered<3>> = entries.iter().copied().collect();
        let mut expected = VecDeque::from(entries_of(&Model::from_iter(entries)));
        let (mut borrowed, mut owned) = (map.iter(), map.clone().into_iter());
        for draw in scattered(seed).take(map.len() + 2) {
            assert_eq!(
                (borrowed.len(), owned.len()),
                (expected.len(), expected.len())
            );
            let (reference, entry, wanted) = match draw % 2 {
                0 => (borrowed.next(), owned.next(), expected.pop_front()),
                _ => (borrowed.next_back(), owned.next_back(), expected.pop_back()),
            };
            assert_eq!(
                (reference.map(|(key, value)| (*key, *value)), entry),
                (wanted, wanted)
            );
        }
    });
}

#[test]
fn parallel_iterators_keep_order() {
    let mut map: Map<u32, u32> = (0..3000u32)
        .into_par_iter()
        .map(|index| (index % 1000, index))
        .collect();
    map.par_extend((900..1100u32).into_par_iter().map(|key| (key, key + 2000)));
    let entries: Vec<_> = map
        .par_iter()
        .with_max_len(7)
        .map(|(key, value)| (*key, *value))
        .collect();
    assert!(
        entries
            .into_iter()
            .eq((0..1100).map(|key| (key, key + 2000)))
    );
}

#[test]
fn string_keys_are_queried_by_str() {
    let mut map = SumMap::new();
    (0..300).for_each(|index| assert_eq!(map.insert(format!("{:03}", index * 7 % 300), 1), None));
    assert_eq!(map.remove("150"), Some(1));
    assert_eq!(map.aug_range::<str>((Included("100"), Excluded("200"))), 99);
    assert_eq!((map.rank("2"), map.aug_left("009")), (199, 10));
    assert_eq!(map.multi_find(["007", "150"]), [Some(&1), None]);
}

#[test]
fn sets_match_btreeset() {
    for_all(20, (entries(600), entries(600)), |(a, b)| {
        let keys = |entries: Vec<(u32, u32)>| entries.into_iter().map(|(key, _)| key);
        let (a, b) = (BTreeSet::from_iter(keys(a)), BTreeSet::from_iter(keys(b)));
        let set = |keys: &BTreeSet<u32>| Set::from_iter(keys.iter().copied());
        assert!(set(&a).union(set(&b)).iter().eq(a.union(&b)));
        assert!(set(&a).intersect(set(&b)).iter().eq(a.intersection(&b)));
        assert!(set(&a).difference(set(&b)).into_iter().eq(&a - &b));
        assert_eq!(set(&a).par_iter().sum::<u32>(), a.iter().sum::<u32>());
    });
}

#[test]
fn debug_and_serde_look_like_the_standard_collections() {
    let map: SumMap<String, u32> = serde_json::from_str(r#"{"b": 1, "a": 2, "b": 5}"#).unwrap();
    assert_eq!(map.aug_val(), 7);
    assert_eq!(serde_json::to_string(&map).unwrap(), r#"{"a":2,"b":5}"#);
    assert_eq!(format!("{map:?}"), r#"{"a": 2, "b": 5}"#);
    let set: Set<u32> = serde_json::from_str("[3, 1, 3]").unwrap();
    assert_eq!(serde_json::to_string(&set).unwrap(), "[1,3]");
    assert_eq!(format!("{set:?}"), "{1, 3}");
    assert!(serde_json::from_str::<Map<String, u32>>(r#"{"a": "b"}"#).is_err());
}

const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(Map<String, u32>, Set<u32>, SharedMap<Sum<u32, u32>>)>();
    crosses_threads::<(IntervalMap<i64, String>, RangeTree<i32, f64>)>();
};
