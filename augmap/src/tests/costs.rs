//! The cost bounds, counted in calls and nodes, never in time.

use std::cell::Cell;

use crate::raw::{Layout, Tree, View};
use crate::{AugMap, Augmentation, Avl, Balance, Map, Plain, RedBlack, Treap, WeightBalanced};

thread_local!(static CALLS: Cell<usize> = const { Cell::new(0) });

/// Counts the monoid's calls on this thread.
struct Counted;

impl Augmentation for Counted {
    type Key = u32;
    type Value = ();
    type Aug = ();

    const LEAF: usize = 4;

    fn identity() {}
    fn base(_: &u32, (): &()) {}
    fn combine((): &(), (): &()) {
        CALLS.set(CALLS.get() + 1);
    }
}

fn calls<T>(work: impl FnOnce() -> T + Send) -> usize {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .unwrap();
    pool.install(|| {
        work();
        CALLS.get()
    })
}

fn small_operations_are_logarithmic<B: Balance>() {
    let large: AugMap<Counted, B> = (0..1 << 16).map(|key| (2 * key, ())).collect();
    let small: AugMap<Counted, B> = (0..16).map(|key| (8000 * key + 1, ())).collect();
    assert!(calls(|| large.clone().union(small.clone(), |(), ()| ())) < 2500);
    assert!(calls(|| small.clone().union(large.clone(), |(), ()| ())) < 2500);
    assert!(calls(|| small.clone().difference(large.clone())) < 2500);
    assert!(calls(|| large.aug_range(1001..99_999)) < 150);
    assert!(calls(|| large.split(&55_555)) < 600);
    assert!(calls(|| large.clone().insert(777, ())) < 150);
}

#[test]
fn small_operations_on_a_large_map_touch_little_of_it() {
    small_operations_are_logarithmic::<WeightBalanced>();
    small_operations_are_logarithmic::<Avl>();
    small_operations_are_logarithmic::<RedBlack>();
    small_operations_are_logarithmic::<Treap>();
}

fn height<L: Layout>(tree: &Tree<L>) -> usize {
    match tree.view() {
        View::Leaf(_) => 0,
        View::Branch(branch) => 1 + height(&branch.left).max(height(&branch.right)),
    }
}

#[test]
fn a_treap_stays_shallow_under_ordered_input() {
    let mut inserted = AugMap::<Counted, Treap>::new();
    let mut joined = inserted.clone();
    for run in 0..1000 {
        let keys = 16 * run..16 * (run + 1);
        keys.clone()
            .for_each(|key| assert_eq!(inserted.insert(key, ()), None));
        joined = AugMap::join2(joined, keys.map(|key| (key, ())).collect());
    }
    assert!(height(&inserted.0) < 60 && height(&joined.0) < 60);
}

#[test]
fn an_unshared_map_is_updated_in_place() {
    let mut map: Map<u32, u32> = (0..1000).map(|key| (key, 0)).collect();
    let place = std::ptr::from_ref(&map[&500]);
    map.insert(500, 1);
    assert_eq!(std::ptr::from_ref(&map[&500]), place);
}

#[test]
fn diff_compares_only_the_leaves_that_differ() {
    #[derive(Clone)]
    struct Watched;
    impl PartialEq for Watched {
        fn eq(&self, _: &Self) -> bool {
            CALLS.set(CALLS.get() + 1);
            true
        }
    }
    let old: Map<u32, Watched> = (0..50_000).map(|key| (key, Watched)).collect();
    let mut new = old.range(3..);
    new.remove(&20_000);
    new.insert(60_000, Watched);
    assert!(calls(|| assert_eq!(old.diff(&new).len(), 5)) <= 3 * <Plain<u32, u32>>::LEAF);
}
