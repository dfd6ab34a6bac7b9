//! The stable parallel sample sort behind `build`. Dealing entries into buckets does the work of
//! the sort's first levels, so it adds none; each bucket is then finished while it is in cache.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rayon::prelude::*;

/// A run this short is sorted by one thread.
const SEQUENTIAL: usize = 1 << 17;
const BUCKETS: usize = 256;
const SAMPLES_PER_BUCKET: usize = 32;
/// How many entries one task deals.
const HAND: usize = 1 << 17;

/// Sorts the entries, folds the values of equal keys in input order, and gives `finish` of each of
/// some consecutive runs of the outcome.
pub(super) fn into_runs<K: Ord + Clone + Send + Sync, V: Send + Sync, R: Send>(
    mut entries: Vec<(K, V)>,
    combine: &(impl Fn(&V, &V) -> V + Sync),
    finish: &(impl Fn(&[(K, V)]) -> R + Sync),
) -> Vec<R> {
    let count = entries.len();
    if count <= SEQUENTIAL {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        return vec![finish_sorted(entries, combine, finish)];
    }
    if entries.par_windows(2).all(|pair| pair[0].0 <= pair[1].0) {
        return vec![finish_sorted(entries, combine, finish)];
    }
    let buckets = deal(entries).into_par_iter().with_max_len(1);
    let runs = buckets.flat_map_iter(|hands| {
        let mut bucket = Vec::with_capacity(hands.iter().map(Vec::len).sum());
        hands.into_iter().for_each(|hand| bucket.extend(hand));
        if bucket.len() <= count / 2 {
            return into_runs(bucket, combine, finish);
        }
        // So many keys are equal that dealing again might not divide them.
        bucket.par_sort_by(|a, b| a.0.cmp(&b.0));
        vec![finish_sorted(bucket, combine, finish)]
    });
    runs.collect()
}

fn finish_sorted<K: Ord, V, R>(
    mut entries: Vec<(K, V)>,
    combine: impl Fn(&V, &V) -> V,
    finish: impl Fn(&[(K, V)]) -> R,
) -> R {
    entries.dedup_by(|later, earlier| {
        let equal = later.0 == earlier.0;
        if equal {
            earlier.1 = combine(&earlier.1, &later.1);
        }
        equal
    });
    finish(&entries)
}

/// Buckets in key order, each in pieces that are in input order.
fn deal<K: Ord + Clone + Send + Sync, V: Send>(entries: Vec<(K, V)>) -> Vec<Vec<Vec<(K, V)>>> {
    let splitters = splitters(&entries);
    let empty_hand = || -> Vec<Vec<(K, V)>> {
        (0..BUCKETS)
            .map(|_| Vec::with_capacity(HAND / BUCKETS * 5 / 4))
            .collect()
    };
    let hands = entries
        .into_par_iter()
        .fold_chunks(HAND, empty_hand, |mut hand, entry| {
            hand[bucket_of(&entry.0, &splitters)].push(entry);
            hand
        });
    let mut buckets: Vec<_> = (0..BUCKETS).map(|_| Vec::new()).collect();
    for hand in hands.collect::<Vec<_>>() {
        buckets
            .iter_mut()
            .zip(hand)
            .for_each(|(bucket, piece)| bucket.push(piece));
    }
    buckets
}

/// The least key of each bucket, from a sample.
fn splitters<K: Ord + Clone, V>(entries: &[(K, V)]) -> [K; BUCKETS] {
    let scatter = BuildHasherDefault::<DefaultHasher>::new();
    let mut sample: Vec<&K> = (0..BUCKETS * SAMPLES_PER_BUCKET)
        .map(|draw| &entries[scatter.hash_one(draw) as usize % entries.len()].0)
        .collect();
    sample.sort_unstable();
    std::array::from_fn(|bucket| sample[bucket * SAMPLES_PER_BUCKET].clone())
}

#[inline]
fn bucket_of<K: Ord>(key: &K, splitters: &[K; BUCKETS]) -> usize {
    let mut bucket = 0;
    for level in (0..BUCKETS.ilog2()).rev() {
        let probe = bucket + (1 << level);
        bucket = std::hint::select_unpredictable(splitters[probe] <= *key, probe, bucket);
    }
    bucket
}
