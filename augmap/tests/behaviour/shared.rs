//! The shared cell: isolation, no lost writes, and no deadlock on rayon's threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::thread;

use augmap::{Augmentation, SharedMap, Sum};
use rayon::prelude::*;

type Shared = SharedMap<Sum<u32, i64>>;

#[test]
fn snapshots_hold_whole_writes_and_every_finished_one() {
    let shared = Shared::default();
    let write = |writer: u32| {
        for key in (0..200).map(|index| 1000 * writer + 2 * index) {
            shared.multi_insert([(key, 7), (key + 1, -7)]);
            let snapshot = shared.snapshot();
            assert_eq!((snapshot.aug_val(), snapshot.get(&key)), (0, Some(&7)));
        }
    };
    thread::scope(|scope| (0..4).for_each(|writer| drop(scope.spawn(move || write(writer)))));
    assert_eq!(shared.snapshot().len(), 1600);
}

#[test]
fn transactions_and_inserts_from_both_kinds_of_thread_lose_nothing() {
    let shared = Shared::default();
    let write = |writer: u32| {
        // Large enough that the batch itself forks.
        shared.multi_insert((0..5000).map(|index| (1 + 16 * index + writer, 0)));
        for _ in 0..50 {
            shared.update(|map| map.insert_with(0, 1, |a, b| a + b));
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| (0..4).for_each(write));
        (4..16).into_par_iter().for_each(write);
    });
    let snapshot = shared.snapshot();
    assert_eq!((snapshot.len(), snapshot[&0]), (80_001, 800));
}

#[test]
fn a_reader_does_not_wait_for_a_writer() {
    let (shared, barrier) = (Shared::default(), Barrier::new(2));
    thread::scope(|scope| {
        scope.spawn(|| {
            shared.update(|map| {
                map.insert(1, 1);
                barrier.wait();
                barrier.wait();
            });
        });
        barrier.wait();
        let during = shared.snapshot();
        barrier.wait();
        assert!(during.is_empty());
    });
    assert_eq!(shared.snapshot().len(), 1);
}

#[test]
fn a_write_that_panics_fails_alone() {
    struct NoThirteen;
    impl Augmentation for NoThirteen {
        type Key = u32;
        type Value = ();
        type Aug = ();
        fn identity() {}
        fn base(key: &u32, (): &()) {
            assert_ne!(key % 100, 13, "planned");
        }
        fn combine((): &(), (): &()) {}
    }
    let shared = SharedMap::<NoThirteen>::default();
    let write = |writer: u32| {
        for key in 100 * writer..100 * (writer + 1) {
            let outcome = catch_unwind(AssertUnwindSafe(|| shared.insert(key, ())));
            assert_eq!(outcome.is_err(), key % 100 == 13);
        }
    };
    thread::scope(|scope| (0..4).for_each(|writer| drop(scope.spawn(move || write(writer)))));
    assert_eq!(shared.snapshot().len(), 396);
}
