//! A callback that panics loses no version and leaks no entry.

use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use augmap::{IntervalMap, Map, RangeSum, Set};

fn panics<T>(work: impl FnOnce() -> T) -> bool {
    catch_unwind(AssertUnwindSafe(work)).is_err()
}

#[test]
fn a_panic_in_a_bulk_operation_reaches_the_caller_and_leaks_nothing() {
    let token = Arc::new(());
    let entries = || (0..30_000).map(|key| (key, (key, Arc::clone(&token))));
    let map: Map<u32, (u32, Arc<()>)> = entries().collect();
    let trip = |value: &(u32, Arc<()>)| {
        assert_ne!(value.0, 20_000, "planned");
        value.clone()
    };
    assert!(panics(|| map.clone().union(map.clone(), |a, _| trip(a))));
    assert!(panics(
        || Map::from_iter(entries()).union(entries().collect(), |a, _| trip(a))
    ));
    assert!(panics(|| map
        .clone()
        .intersect(map.clone(), |a, _| trip(a))));
    assert!(panics(|| map.filter(|_, value| trip(value).0 % 2 == 0)));
    assert!(panics(|| -> Map<_, _> {
        map.map_values(|_, value| trip(value))
    }));
    assert!(panics(|| Map::build(entries().chain(entries()), |a, _| {
        trip(a)
    })));
    assert!(map.clone().into_iter().eq(entries()));
    drop(map);
    assert_eq!(Arc::strong_count(&token), 1);
}

#[test]
fn a_panic_in_an_update_leaves_the_map_as_it_was() {
    let entries = || (0..1000).map(|key| (key, key));
    let mut map: Map<u32, u32> = entries().collect();
    for shared in [false, true] {
        let _other = shared.then(|| map.clone());
        assert!(panics(|| map.insert_with(500, 0, |_, _| panic!("planned"))));
        assert!(panics(|| map.update(&500, |_| panic!("planned"))));
        assert!(panics(|| map.extend((0..9).map(|key| (key, 8 / (8 - key))))));
        assert_eq!(map, entries().collect());
    }
}

/// A float that cannot be compared if it is NaN, nor cloned if it is infinite.
#[derive(Debug, PartialEq)]
struct Touchy(f64);

impl Eq for Touchy {}

impl Ord for Touchy {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).expect("planned")
    }
}

impl PartialOrd for Touchy {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Clone for Touchy {
    fn clone(&self) -> Self {
        assert!(!self.0.is_infinite(), "planned");
        Self(self.0)
    }
}

#[test]
fn a_panic_in_extend_loses_nothing() {
    fn survives<T, C: FromIterator<T> + Extend<T> + std::fmt::Debug>(
        item: impl Fn(i32) -> T,
        bad: T,
    ) {
        let whole = || (0..1000).map(&item).collect::<C>();
        let mut extended = whole();
        assert!(panics(|| extended.extend([bad])));
        assert_eq!(format!("{extended:?}"), format!("{:?}", whole()));
    }
    let sound = |at: i32| Touchy(at.into());
    for bad in [f64::NAN, f64::INFINITY] {
        survives::<_, Set<_>>(sound, Touchy(bad));
        survives::<_, Map<_, _>>(|at| (sound(at), at), (Touchy(bad), 0));
        survives::<_, RangeSum<_, _>>(|at| (sound(at), at), (Touchy(bad), 0));
    }
    for interval in [0..5, 1..5] {
        survives::<_, IntervalMap<_, _>>(
            |at| (0..at / 2, sound(at)),
            (interval, Touchy(f64::INFINITY)),
        );
    }
}

#[test]
fn joins_refuse_maps_that_are_out_of_order() {
    let one = |key| Map::single(key, ());
    assert!(panics(|| Map::join(one(2), 2, (), one(3))));
    assert!(panics(|| Map::join(one(1), 3, (), one(3))));
    assert!(panics(|| Map::join2(one(1), one(1))));
}
