//! Prints the bytes that the suite's structures hold, a figure a line. It is a program of its own
//! so that counting allocations slows none of the timed rows.

use std::alloc::System;

use augmap::{RangeTree, SumMap};
use maps::{LARGE, MILLION, SMALL, entries, points};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// Charged for each live allocation: glibc's header of 8 bytes, and rounding up to 16.
const OVERHEAD: usize = 16;

/// What `make` gives, and the bytes that it added to the heap.
fn weigh<T>(make: impl FnOnce() -> T) -> (T, f64) {
    let region = Region::new(ALLOCATOR);
    let made = make();
    let change = region.change();
    let gained = change.bytes_allocated + OVERHEAD * change.allocations;
    let lost = change.bytes_deallocated + OVERHEAD * change.deallocations;
    (made, gained as f64 - lost as f64)
}

fn main() {
    let (large, bytes) = weigh(|| SumMap::from_iter(entries(LARGE, 1)));
    println!("{}", bytes / large.len() as f64);

    let (_, bytes_of_points) = weigh(|| RangeTree::from_iter(points()));
    println!("{}", bytes_of_points / MILLION as f64);

    let (small, small_bytes) = weigh(|| SumMap::from_iter(entries(SMALL, 3)));
    let (union, added) = weigh(|| large.clone().union(small.clone(), |a, b| a + b));
    let (_, unshared) = weigh(|| -> SumMap<_, _> { union.map_values(|_, value| *value) });
    println!(
        "{}\n{}",
        bytes + small_bytes + added,
        bytes + small_bytes + unshared
    );
}
