//! The inputs of the `maps` suite, shared by its timing and its memory programs.

use std::ops::Range;

/// The number of keys drawn for a large map.
pub const LARGE: usize = 10_000_000;
/// The number of keys drawn for a small map.
pub const SMALL: usize = 10_000;
/// The number of queries, and of points in the plane.
pub const MILLION: usize = 1_000_000;

/// Keys drawn from [0, 2^26), so some repeat, with values below 2^32.
pub fn entries(count: usize, seed: u64) -> Vec<(u64, u64)> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count)
        .map(|_| (random.u64(..1 << 26), random.u64(..1 << 32)))
        .collect()
}

/// Coordinates drawn from [0, 2^30).
pub fn coordinates(seed: u64) -> impl Iterator<Item = i32> {
    let mut random = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || random.i32(0..1 << 30))
}

/// Intervals of length 1 to 200.
pub fn intervals() -> Vec<Range<i32>> {
    let mut random = fastrand::Rng::with_seed(10);
    coordinates(11)
        .take(LARGE)
        .map(|start| start..start + random.i32(1..=200))
        .collect()
}

/// Uniform points with 64-bit weights.
pub fn points() -> Vec<((i32, i32), i64)> {
    let weights = coordinates(12).map(i64::from);
    coordinates(13)
        .zip(coordinates(14))
        .zip(weights)
        .take(MILLION)
        .collect()
}
