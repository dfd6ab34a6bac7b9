//! Recursion stays shallow on a large map, even when work stealing nests it.

use augmap::{AugMap, Balance, Sum, Treap, WeightBalanced};

const ENTRIES: u32 = 10_000_000;

fn works_on_small_stacks<B: Balance>() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(4)
        .stack_size(2 << 20)
        .build()
        .unwrap();
    pool.install(|| {
        let all: AugMap<Sum<u32, u32>, B> = (0..ENTRIES).map(|key| (key, 1)).collect();
        let sparse = all.filter(|key, _| key % 500 == 0);
        let doubled = all.clone().union(sparse.clone(), |a, b| a + b);
        assert_eq!(doubled.aug_val(), ENTRIES + ENTRIES / 500);
        let (below, _, above) = doubled.split(&(ENTRIES / 3));
        let rejoined = AugMap::join(below, ENTRIES / 3, 1, above);
        assert!(doubled.diff(&rejoined).is_empty());
        assert_eq!(all.intersect(sparse.clone(), |a, _| *a), sparse);
    });
}

#[test]
fn ten_million_entries_fit_two_mebibyte_stacks() {
    works_on_small_stacks::<WeightBalanced>();
}

#[test]
fn ten_million_entries_fit_in_the_deepest_scheme_too() {
    works_on_small_stacks::<Treap>();
}
