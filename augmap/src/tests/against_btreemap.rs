//! Every operation of `AugMap`, under every scheme, in random histories beside a `BTreeMap`.

use std::cmp::Reverse;
use std::ops::{Bound, ControlFlow, RangeBounds};

use proptest::collection::vec;
use proptest::prelude::*;

use super::{
    Bounds, Invariant, Model, Ordered, Summary, audit, bounds, entries, entries_of, for_all, mix,
    scattered, summary_of,
};
use crate::{AugMap, Augmentation, Avl, Diff, RedBlack, Treap, WeightBalanced};

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Insert,
    InsertWith,
    Update,
    Remove,
    Union,
    UnionInto,
    Intersect,
    IntersectInto,
    Difference,
    DifferenceFrom,
    MultiInsert,
    MultiDelete,
    Filter,
    AugFilter,
    MapValues,
    Range,
    Join,
    Join2,
}

/// An operation with every argument that any operation could need.
#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) batch: Vec<(u32, u32)>,
    pub(super) bounds: Bounds,
    pub(super) key: u32,
    pub(super) value: u32,
    /// Whether the old version stays alive, which decides between copying and reuse in place.
    pub(super) keep_old: bool,
}

pub(super) fn histories(keys: u32) -> impl Strategy<Value = (Vec<(u32, u32)>, Vec<Step>)> {
    use Operation::*;
    let operation = proptest::sample::select(
        &[
            Insert,
            InsertWith,
            Update,
            Remove,
            Union,
            UnionInto,
            Intersect,
            IntersectInto,
            Difference,
            DifferenceFrom,
            MultiInsert,
            MultiDelete,
            Filter,
            AugFilter,
            MapValues,
            Range,
            Join,
            Join2,
        ][..],
    );
    let step = (
        operation,
        entries(keys),
        bounds(keys),
        0..keys,
        0..1000u32,
        any::<bool>(),
    );
    let step = step.prop_map(|(operation, batch, bounds, key, value, keep_old)| Step {
        operation,
        batch,
        bounds,
        key,
        value,
        keep_old,
    });
    (entries(keys), vec(step, 8))
}

pub(super) fn folded(entries: &[(u32, u32)]) -> Model {
    let mut model = Model::new();
    insert_with(&mut model, entries.iter().copied());
    model
}

fn insert_with(model: &mut Model, entries: impl IntoIterator<Item = (u32, u32)>) {
    for (key, value) in entries {
        model
            .entry(key)
            .and_modify(|old| *old = mix(old, &value))
            .or_insert(value);
    }
}

impl Step {
    /// What the step should do.
    pub(super) fn expected(&self, model: &Model) -> Model {
        use Operation::*;
        let (mut model, mut other) = (model.clone(), folded(&self.batch));
        if matches!(self.operation, UnionInto | IntersectInto | DifferenceFrom) {
            std::mem::swap(&mut model, &mut other);
        }
        match self.operation {
            Insert => model.extend(self.batch.iter().copied()),
            InsertWith => insert_with(&mut model, self.batch.iter().copied()),
            Update => {
                for (key, value) in &self.batch {
                    model.entry(*key).and_modify(|old| *old = mix(old, value));
                }
            }
            Union | UnionInto | MultiInsert => insert_with(&mut model, other),
            Intersect | IntersectInto => {
                model.retain(|key, value| {
                    other.get(key).map(|new| *value = mix(value, new)).is_some()
                });
            }
            Remove | Difference | DifferenceFrom | MultiDelete => {
                model.retain(|key, _| !other.contains_key(key))
            }
            Filter => model.retain(|key, value| mix(key, value) >= self.value),
            AugFilter => model.retain(|_, value| *value >= self.value),
            MapValues => model
                .iter_mut()
                .for_each(|(key, value)| *value = mix(key, value)),
            Range => model.retain(|key, _| self.bounds.contains(key)),
            Join => model.extend([(self.key, self.value)]),
            Join2 => model.retain(|key, _| !(self.key..self.key + self.value).contains(key)),
        }
        model
    }

    fn run<const LEAF: usize, B: Invariant>(&self, mut map: Tested<LEAF, B>) -> Tested<LEAF, B> {
        use Operation::*;
        let batch = self.batch.iter().copied();
        let other = AugMap::build(batch.clone(), mix);
        match self.operation {
            Insert | InsertWith | Update | Remove => {
                for (key, value) in batch {
                    let before = map.get(&key).copied();
                    let old = match self.operation {
                        Insert => map.insert(key, value),
                        InsertWith => map.insert_with(key, value, mix),
                        Update => map.update(&key, |old| mix(old, &value)),
                        _ => map.remove(&key),
                    };
                    assert_eq!(old, before);
                }
                map
            }
            Union => map.union(other, mix),
            UnionInto => other.union(map, mix),
            Intersect => map.intersect(other, mix),
            IntersectInto => other.intersect(map, mix),
            Difference => map.difference(other),
            DifferenceFrom => other.difference(map),
            MultiInsert => map.multi_insert(batch, mix),
            MultiDelete => map.multi_delete(batch.map(|(key, _)| key)),
            Filter => map.filter(|key, value| mix(key, value) >= self.value),
            AugFilter => map.aug_filter(|summary| summary.max >= Some(self.value)),
            MapValues => map.map_values(mix),
            Range => map.range(self.bounds),
            Join => {
                let (below, value, above) = map.split(&self.key);
                assert_eq!(value.as_ref(), map.get(&self.key));
                AugMap::join(below, self.key, self.value, above)
            }
            Join2 => AugMap::join2(map.range(..self.key), map.down_to(&(self.key + self.value))),
        }
    }
}

type Tested<const LEAF: usize, B> = AugMap<Ordered<LEAF>, B>;

fn assert_holds<const LEAF: usize, B: Invariant>(map: &Tested<LEAF, B>, model: &Model) {
    let leaves = audit(&map.0, &());
    assert_eq!(leaves.concat(), entries_of(model));
    assert!(
        leaves.len() < 2 || leaves.iter().all(|leaf| 3 * leaf.len() >= LEAF),
        "a leaf has dwindled"
    );
}

fn assert_key_queries<const LEAF: usize, B: Invariant>(
    map: &Tested<LEAF, B>,
    model: &Model,
    key: u32,
) {
    assert_eq!(map.get(&key), model.get(&key));
    assert_eq!(map.previous(&key), model.range(..key).next_back());
    assert_eq!(map.next(&key), model.range(key + 1..).next());
    assert_eq!(map.rank(&key), model.range(..key).count());
    assert_eq!(map.select(map.rank(&key)), model.range(key..).next());
    assert!(map.up_to(&key).iter().eq(model.range(..=key)));
    assert_eq!(map.aug_left(&key), map.up_to(&key).aug_val());
    assert_eq!(map.aug_right(&key), map.down_to(&key).aug_val());
}

fn assert_range_queries<const LEAF: usize, B: Invariant>(
    map: &Tested<LEAF, B>,
    model: &Model,
    bounds: Bounds,
) {
    let mut inside = entries_of(model);
    inside.retain(|(key, _)| bounds.contains(key));
    let references = || inside.iter().map(|(key, value)| (key, value));
    assert!(map.range(bounds).into_iter().eq(inside.iter().copied()));
    assert!(map.iter_range(bounds).rev().eq(references().rev()));
    assert_eq!(map.iter_range(bounds).len(), inside.len());
    assert_eq!(map.aug_range(bounds), summary_of(&inside));
    assert_eq!(AugMap::aug_ranges([(map, bounds)]), [summary_of(&inside)]);
    let parts = map.aug_project(bounds, |part| vec![*part], |a, b| [a, b].concat());
    let whole = parts
        .into_iter()
        .reduce(|a, b| Ordered::<LEAF>::combine(&a, &b));
    assert_eq!(whole, Some(summary_of(&inside)));
    let before = |key: &u32| (std::ops::Bound::Unbounded, bounds.end_bound()).contains(key);
    let greatest = model
        .iter()
        .filter(|(key, _)| before(key))
        .map(|(_, &value)| value)
        .max();
    assert_eq!(
        map.aug_any(before, |summary| summary.max >= greatest),
        greatest.is_some()
    );
    assert!(!map.aug_any(before, |summary| summary.max > greatest));
}

fn assert_whole_queries<const LEAF: usize, B: Invariant>(
    map: &Tested<LEAF, B>,
    model: &Model,
    step: &Step,
) {
    assert_eq!(
        (map.first(), map.last()),
        (model.first_key_value(), model.last_key_value())
    );
    let keys = || step.batch.iter().map(|(key, _)| key);
    assert!(
        map.multi_find(keys())
            .into_iter()
            .eq(keys().map(|key| model.get(key)))
    );
    let reduce = |a, b| Ordered::<LEAF>::combine(&a, &b);
    let mut all = entries_of(model);
    assert_eq!(
        map.map_reduce(Ordered::<LEAF>::base, reduce, summary_of(&[])),
        summary_of(&all)
    );

    let high = |summary: &Summary| summary.max >= Some(step.value);
    let highs = || model.iter().filter(|(_, value)| **value >= step.value);
    assert_eq!(map.aug_select(high), highs().next());
    let mut visited = Vec::new();
    map.aug_for_each(step.bounds, high, |key, _| {
        visited.push(*key);
        if visited.len() < 9 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    assert!(
        visited.iter().eq(highs()
            .map(|(key, _)| key)
            .filter(|key| step.bounds.contains(key))
            .take(9))
    );

    all.sort_by_key(|&(_, value)| Reverse(value));
    all.truncate(step.key as usize / 4);
    assert_eq!(map.top_k(step.key as usize / 4, |summary| summary.max), all);
}

pub(super) fn expected_diff(old: &Model, new: &Model) -> Vec<Diff<u32, u32>> {
    let keys: std::collections::BTreeSet<_> = old.keys().chain(new.keys()).collect();
    let compare = |&key| match (old.get(&key), new.get(&key)) {
        (None, Some(&new)) => Some(Diff::Added(key, new)),
        (Some(&old), None) => Some(Diff::Removed(key, old)),
        (Some(&old), Some(&new)) if old != new => Some(Diff::Changed(key, old, new)),
        _ => None,
    };
    keys.into_iter().filter_map(compare).collect()
}

fn histories_match<const LEAF: usize, B: Invariant>(cases: u32, keys: u32) {
    for_all(cases, histories(keys), |(start, steps)| {
        let mut map = Tested::<LEAF, B>::build(start.clone(), mix);
        let mut model = folded(&start);
        assert_holds(&map, &model);
        let mut versions = Vec::new();
        for step in steps {
            if step.keep_old {
                versions.push((map.clone(), model.clone()));
            }
            (map, model) = (step.run(map), step.expected(&model));
            assert_holds(&map, &model);
            assert_key_queries(&map, &model, step.key);
            assert_range_queries(&map, &model, step.bounds);
            assert_whole_queries(&map, &model, &step);
            if let Some((old, old_model)) = versions.last() {
                assert_eq!(old.diff(&map), expected_diff(old_model, &model));
            }
        }
        versions
            .iter()
            .for_each(|(old, model)| assert_holds(old, model));
    });
}

/// Even keys are present and odd ones absent, so each edge of each leaf is met from both sides.
fn every_pair_of_bounds_matches<B: Invariant>() {
    let model: Model = (1..12).map(|key| (2 * key, key)).collect();
    let map: Tested<3, B> = model.clone().into_iter().collect();
    let bounds = || {
        (0..25)
            .flat_map(|key| [Bound::Included(key), Bound::Excluded(key)])
            .chain([Bound::Unbounded])
    };
    for start in bounds() {
        bounds().for_each(|end| assert_range_queries(&map, &model, (start, end)));
    }
    (0..25).for_each(|key| assert_key_queries(&map, &model, key));

    // Maps of different heights, so that some searches arrive before others of their batch.
    let maps = [map.clone(), AugMap::new(), map.range(..5), map.range(9..)];
    let ranges = bounds().flat_map(|start| bounds().map(move |end| (start, end)));
    let queries: Vec<_> = ranges
        .flat_map(|range| maps.iter().map(move |map| (map, range)))
        .collect();
    for count in [0, 1, 16, 17, queries.len()] {
        let queries = queries.iter().rev().take(count).copied();
        let one_by_one = queries.clone().map(|(map, range)| map.aug_range(range));
        assert_eq!(AugMap::aug_ranges(queries), Vec::from_iter(one_by_one));
    }
}

fn joins_of_all_sizes_balance<B: Invariant>() {
    let grown = |keys: std::ops::Range<u32>| {
        let mut map = Tested::<1, B>::new();
        keys.for_each(|key| assert_eq!(map.insert(key, 0), None));
        map
    };
    let rights: Vec<_> = (0..40).map(|size| grown(100..100 + size)).collect();
    for left in (0..40).map(|size| grown(0..size)) {
        for right in &rights {
            let joined = AugMap::join2(left.clone(), right.clone());
            assert_eq!(audit(&joined.0, &()).len(), left.len() + right.len());
        }
    }
}

macro_rules! for_each_scheme {
    ($($module:ident: $scheme:ty),*) => {$(
        mod $module {
            use super::*;

            #[test]
            fn histories_match_with_tiny_leaves() {
                histories_match::<2, $scheme>(60, 300);
                histories_match::<4, $scheme>(60, 500);
            }

            #[test]
            fn histories_match_with_real_leaves() {
                histories_match::<{ <crate::Plain<u32, u32>>::LEAF }, $scheme>(12, 6000);
            }

            #[test]
            fn bounds_present_absent_and_at_leaf_edges_match() {
                every_pair_of_bounds_matches::<$scheme>();
            }

            #[test]
            fn joins_of_all_sizes_stay_balanced() {
                joins_of_all_sizes_balance::<$scheme>();
            }
        }
    )*};
}

for_each_scheme!(weight_balanced: WeightBalanced, avl: Avl, red_black: RedBlack, treap: Treap);

#[test]
fn histories_match_above_the_grain_of_parallel_work() {
    histories_match::<16, WeightBalanced>(5, 60_000);
}

#[test]
fn a_large_build_folds_duplicates_in_input_order() {
    let spread = |draw| draw % 50_000;
    let mostly_one_key = |draw| if draw % 4 == 0 { draw % 1000 } else { 500 };
    for key_of in [spread, mostly_one_key] {
        let entries: Vec<_> = scattered(1)
            .take(200_000)
            .map(|draw| (key_of(draw), draw >> 22))
            .collect();
        let map = Tested::<64, WeightBalanced>::build(entries.clone(), mix);
        assert_holds(&map, &folded(&entries));
    }
}

#[test]
fn combiners_keep_operand_order_whichever_is_smaller() {
    let large: Tested<4, WeightBalanced> = (0..500).map(|key| (key, 1)).collect();
    for size in [1, 40, 499] {
        let small: Tested<4, WeightBalanced> = (0..size).map(|key| (key, 2)).collect();
        for (left, right, value) in [(&large, &small, 12), (&small, &large, 21)] {
            let digits = |a: &u32, b: &u32| 10 * a + b;
            let expected = small.map_values(|_, _| value);
            assert_eq!(left.clone().intersect(right.clone(), digits), expected);
            assert_eq!(
                left.clone().union(right.clone(), digits).range(..size),
                expected
            );
        }
    }
}

#[test]
fn aug_filter_drops_entries_inside_a_leaf_that_passes() {
    let map = Tested::<64, WeightBalanced>::from([(1, 5), (2, 90), (3, 7)]);
    assert_eq!(
        map.aug_filter(|summary| summary.max > Some(50)),
        AugMap::single(2, 90)
    );
}

#[test]
fn every_position_in_a_wide_leaf_is_found() {
    for size in [255, 256, 257, 1000, 1024, 1025] {
        let map: Tested<2048, WeightBalanced> = (0..size).map(|key| (2 * key + 1, 0)).collect();
        assert!((0..=2 * size).all(|key| map.rank(&key) == key as usize / 2));
    }
}
