//! A callback that panics loses no version and leaks no entry.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use augmap::Map;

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

#[test]
fn joins_refuse_maps_that_are_out_of_order() {
    let one = |key| Map::single(key, ());
    assert!(panics(|| Map::join(one(2), 2, (), one(3))));
    assert!(panics(|| Map::join(one(1), 3, (), one(3))));
    assert!(panics(|| Map::join2(one(1), one(1))));
}
