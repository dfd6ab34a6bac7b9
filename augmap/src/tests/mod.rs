//! Property tests against `BTreeMap` and brute force. They live inside the crate so that they can
//! check the tree's shape; this file has what they share.

mod against_btreemap;
mod costs;
mod mock_store;
mod stored;
mod traits;

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::ops::Bound;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::raw::{Aug, Entry, Layout, Tree, View};
use crate::{Augmentation, Avl, Balance, RedBlack, Treap, WeightBalanced};

type Model = BTreeMap<u32, u32>;
type Bounds = (Bound<u32>, Bound<u32>);

/// A polynomial hash of the entries, which changes if any two swap, and their greatest value.
struct Ordered<const LEAF: usize>;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Summary {
    hash: u64,
    scale: u64,
    max: Option<u32>,
}

impl<const LEAF: usize> Augmentation for Ordered<LEAF> {
    type Key = u32;
    type Value = u32;
    type Aug = Summary;

    const LEAF: usize = LEAF;

    fn identity() -> Summary {
        Summary {
            hash: 0,
            scale: 1,
            max: None,
        }
    }

    fn base(&key: &u32, &value: &u32) -> Summary {
        let hash = (u64::from(key) << 32 | u64::from(value)) + 1;
        Summary {
            hash,
            scale: 0x9E37_79B9_7F4A_7C15,
            max: Some(value),
        }
    }

    fn combine(left: &Summary, right: &Summary) -> Summary {
        Summary {
            hash: left.hash.wrapping_mul(right.scale).wrapping_add(right.hash),
            scale: left.scale.wrapping_mul(right.scale),
            max: left.max.max(right.max),
        }
    }
}

fn summary_of(entries: &[(u32, u32)]) -> Summary {
    Ordered::<1>::fold(entries)
}

/// Neither commutative nor associative.
fn mix(old: &u32, new: &u32) -> u32 {
    (old * 31 + new + 7) % 1000
}

/// Each scheme's invariant, stated apart from the code that keeps it.
trait Invariant: Balance {
    fn holds(left: u32, right: u32, own: u32) -> bool;
}

impl Invariant for WeightBalanced {
    fn holds(left: u32, right: u32, own: u32) -> bool {
        own == left + right && f64::from(left.min(right)) / f64::from(own) >= 0.29
    }
}

impl Invariant for Avl {
    fn holds(left: u32, right: u32, own: u32) -> bool {
        own == left.max(right) + 1 && own - left.min(right) <= 2
    }
}

impl Invariant for RedBlack {
    fn holds(left: u32, right: u32, own: u32) -> bool {
        // A red node has black children of its height; a black one has any of the height below.
        let allowed = own - 1 - own % 2..own;
        allowed.contains(&left) && allowed.contains(&right)
    }
}

impl Invariant for Treap {
    fn holds(left: u32, right: u32, own: u32) -> bool {
        own > 1 && own >= left && own >= right
    }
}

/// Checks order, balance, sizes and augmented values at every node. Gives the leaves.
fn audit<L>(tree: &Tree<L>, store: &L::Store) -> Vec<Vec<Entry<L>>>
where
    L: Layout<Balance: Invariant, Error: Debug>,
    Aug<L>: PartialEq + Debug,
{
    let opened = tree.open(store).unwrap();
    let (leaves, aug) = match opened.view() {
        View::Leaf([]) => (Vec::new(), L::Augmentation::identity()),
        View::Leaf(entries) => {
            assert!(entries.len() <= L::LEAF && entries.is_sorted_by(|a, b| a.0 < b.0));
            assert_eq!(tree.balance(), 1);
            (vec![entries.to_vec()], L::Augmentation::fold(entries))
        }
        View::Branch(branch) => {
            let ranks = (
                branch.left.balance(),
                branch.right.balance(),
                tree.balance(),
            );
            assert!(
                L::Balance::holds(ranks.0, ranks.1, ranks.2),
                "unbalanced: {ranks:?}"
            );
            let (mut left, right) = (audit(&branch.left, store), audit(&branch.right, store));
            assert!(left.last().unwrap().last().unwrap().0 < branch.pivot);
            assert!(branch.pivot <= right[0][0].0);
            left.extend(right);
            (
                left,
                L::Augmentation::combine(&branch.left.aug(), &branch.right.aug()),
            )
        }
    };
    assert_eq!(tree.len(), leaves.iter().map(Vec::len).sum::<usize>());
    assert_eq!(tree.aug(), aug);
    leaves
}

fn entries_of(model: &Model) -> Vec<(u32, u32)> {
    model.iter().map(|(&key, &value)| (key, value)).collect()
}

/// Runs a property on the same inputs every time.
fn for_all<S: Strategy>(cases: u32, inputs: S, property: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        property(input);
        Ok(())
    });
    outcome.unwrap();
}

/// Entries with keys below `keys`: few or many, and spread out or in one cluster.
fn entries(keys: u32) -> impl Strategy<Value = Vec<(u32, u32)>> {
    let count = prop_oneof![0..4u32, 0..keys / 8, 0..keys];
    let shape = (
        count,
        0..keys,
        prop_oneof![Just(keys), 1..keys],
        any::<u32>(),
    );
    shape.prop_map(move |(count, start, width, seed)| {
        let draws = scattered(seed.into()).take(count as usize);
        draws
            .map(|draw| ((start + draw % width) % keys, (draw >> 16) % 1000))
            .collect()
    })
}

/// Any two bounds, inverted ones too.
fn bounds(keys: u32) -> impl Strategy<Value = Bounds> {
    let bound = || {
        let (included, excluded) = (
            (0..keys).prop_map(Bound::Included),
            (0..keys).prop_map(Bound::Excluded),
        );
        prop_oneof![3 => included, 3 => excluded, 1 => Just(Bound::Unbounded)]
    };
    (bound(), bound())
}

/// An endless pseudo-random sequence, cheaper than a strategy for long inputs.
fn scattered(mut state: u64) -> impl Iterator<Item = u32> {
    std::iter::repeat_with(move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 32) as u32
    })
}
