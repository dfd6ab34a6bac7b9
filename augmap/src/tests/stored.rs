//! The same algorithms on trees in a mock store: right answers, few loads and writes, and errors.

use std::ops::{ControlFlow, RangeBounds};
use std::sync::atomic::Ordering::Relaxed;

use super::against_btreemap::{Operation, Step, expected_diff, folded, histories};
use super::mock_store::{Failed, LEAF, Mock, Store};
use super::{Invariant, Model, audit, entries_of, for_all, mix, summary_of};
use crate::raw::{Level, Tree};
use crate::{Avl, Diff, RedBlack, Treap, WeightBalanced};

type Stored<B = WeightBalanced> = Tree<Mock<B>>;

fn run<B: Invariant>(
    step: &Step,
    tree: Stored<B>,
    other: Stored<B>,
    store: &Store<B>,
) -> Result<Stored<B>, Failed> {
    use Operation::*;
    let mut batch = step.batch.iter();
    match step.operation {
        Insert => batch.try_fold(tree, |tree, &(key, value)| tree.insert(store, key, value)),
        Remove => batch.try_fold(tree, |tree, (key, _)| tree.remove(store, key)),
        InsertWith | Update | MultiInsert | MultiDelete => {
            let outcome = step.expected(&read(&tree, store, ..)?.into_iter().collect());
            let edits = folded(&step.batch)
                .into_keys()
                .map(|key| (key, outcome.get(&key).copied()));
            tree.apply(store, edits.collect())
        }
        Union => tree.union(store, other, mix),
        UnionInto => other.union(store, tree, mix),
        Intersect => tree.intersect(store, other, mix),
        IntersectInto => other.intersect(store, tree, mix),
        Difference => tree.difference(store, other),
        DifferenceFrom => other.difference(store, tree),
        Filter => tree.filter(store, |key, value| mix(key, value) >= step.value),
        AugFilter => tree.aug_filter(store, |summary| summary.max >= Some(step.value)),
        MapValues => tree.map_values(store, store, mix),
        Range => tree.range(store, step.bounds),
        Join => {
            let (below, _, above) = tree.split(store, &step.key)?;
            Tree::join(below, step.key, step.value, above, store)
        }
        Join2 => Tree::join2(
            tree.range(store, ..step.key)?,
            tree.range(store, step.key + step.value..)?,
            store,
        ),
    }
}

fn read<B: Invariant>(
    tree: &Stored<B>,
    store: &Store<B>,
    range: impl RangeBounds<u32>,
) -> Result<Vec<(u32, u32)>, Failed> {
    let mut entries = Vec::new();
    tree.for_each_in(store, range, |&key, &value| {
        entries.push((key, value));
        ControlFlow::Continue(())
    })?;
    Ok(entries)
}

fn diff<B: Invariant>(
    old: &Stored<B>,
    new: &Stored<B>,
    store: &Store<B>,
) -> Result<Vec<Diff<u32, u32>>, Failed> {
    let mut changes = Vec::new();
    Tree::diff(old, store, new, store, |&key, old, new| {
        let side = |value: Option<&u32>| value.map(|&value| (key, value)).into_iter().collect();
        changes.extend(expected_diff(&side(old), &side(new)));
        ControlFlow::Continue(())
    })?;
    Ok(changes)
}

fn assert_queries<B: Invariant>(
    tree: &Stored<B>,
    store: &Store<B>,
    model: &Model,
    step: &Step,
) -> Result<(), Failed> {
    let all = entries_of(model);
    let inside: Vec<_> = all
        .iter()
        .copied()
        .filter(|(key, _)| step.bounds.contains(key))
        .collect();
    assert_eq!(read(tree, store, step.bounds)?, inside);
    assert_eq!(tree.aug_range(store, step.bounds)?, summary_of(&inside));
    assert_eq!(tree.get(store, &step.key)?, model.get(&step.key).copied());
    assert_eq!(
        tree.rank(store, &step.key)?,
        model.range(..step.key).count()
    );
    assert_eq!(
        tree.select(store, step.key as usize)?,
        all.get(step.key as usize).copied()
    );
    let high = all.iter().position(|entry| entry.1 > step.value);
    assert_eq!(
        tree.aug_select(store, |summary| summary.max > Some(step.value))?,
        high
    );
    let best = all.iter().copied().rev().max_by_key(|entry| entry.1);
    assert_eq!(tree.top_k(store, 1, |summary| summary.max)?.pop(), best);
    Ok(())
}

/// Each step runs twice: with one of its loads failing, which must be reported, and then cleanly.
fn stored_histories_match<B: Invariant>() {
    for_all(60, histories(400), |(start, steps)| {
        let mut store = Store::<B>::new();
        let mut model = folded(&start);
        let mut tree = store.keep(&Tree::from_sorted(entries_of(&model)));
        for step in steps {
            let other = store.keep(&Tree::build(&store, step.batch.clone(), mix).unwrap());
            let expected = step.expected(&model);
            let attempt = |store: &Store<B>| {
                let new = run(&step, tree.clone(), other.clone(), store)?;
                assert_queries(&new, store, &expected, &step)?;
                assert_eq!(diff(&tree, &new, store)?, expected_diff(&model, &expected));
                Ok::<_, Failed>(new)
            };
            store.take_loads();
            let new = attempt(&store).unwrap();
            let failing = step.value as usize % store.take_loads().max(1);
            store.failing_load = Some(failing);
            assert_eq!(attempt(&store).is_err(), store.take_loads() > failing);
            store.failing_load = None;

            assert_eq!(audit(&tree, &store).concat(), entries_of(&model));
            assert_eq!(audit(&new, &store).concat(), entries_of(&expected));
            (tree, model) = (if step.keep_old { store.keep(&new) } else { new }, expected);
        }
    });
}

#[test]
fn stored_histories_match_and_report_failed_loads() {
    stored_histories_match::<WeightBalanced>();
    stored_histories_match::<Avl>();
    stored_histories_match::<RedBlack>();
    stored_histories_match::<Treap>();
}

/// 1024 full leaves under ten levels of branches. The keys are even.
fn thousand_leaves() -> (Stored, Store<WeightBalanced>) {
    let mut store = Store::new();
    let entries = (0..1024 * LEAF as u32).map(|index| (2 * index, index % 1000));
    (store.keep(&Tree::from_sorted(entries.collect())), store)
}

#[test]
fn operations_that_change_nothing_give_back_the_stub() -> Result<(), Failed> {
    let (tree, store) = thousand_leaves();
    let odd = || (0..3000).map(|index| 2 * index + 1);
    let outcomes = [
        tree.clone().remove(&store, &7)?,
        tree.clone()
            .apply(&store, odd().map(|key| (key, None)).collect())?,
        tree.clone().difference(
            &store,
            Tree::from_sorted(odd().map(|key| (key, 0)).collect()),
        )?,
        tree.clone().union(&store, Tree::default(), mix)?,
        Tree::default().union(&store, tree.clone(), mix)?,
        tree.filter(&store, |_, _| true)?,
        tree.aug_filter(&store, |_| true)?,
        tree.range(&store, 0..1_000_000)?,
        tree.split(&store, &1_000_000)?.0,
    ];
    for (index, outcome) in outcomes.iter().enumerate() {
        assert!(
            outcome.as_stub().is_some() && outcome.same(&tree),
            "operation {index}"
        );
    }
    Ok(())
}

#[test]
fn one_edit_loads_writes_and_diffs_one_path() -> Result<(), Failed> {
    let (old, mut store) = thousand_leaves();
    let written = store.nodes.len();
    let new = old.clone().apply(&store, vec![(4000, Some(5))])?;
    assert_eq!(store.take_loads(), 11);
    let new = store.keep(&new);
    assert_eq!(store.nodes.len() - written, 11);
    assert_eq!(diff(&old, &new, &store)?, [Diff::Changed(4000, 0, 5)]);
    assert_eq!(store.take_loads(), 22);
    Ok(())
}

#[test]
fn aggregate_queries_load_few_nodes() -> Result<(), Failed> {
    let (tree, store) = thousand_leaves();
    tree.aug_range(&store, 101..8001)?;
    assert_eq!(store.take_loads(), 21);
    assert_eq!(tree.top_k(&store, 1, |summary| summary.max)?, [(1998, 999)]);
    assert_eq!(store.take_loads(), 11);
    assert_eq!(
        tree.aug_filter(&store, |summary| summary.max == Some(999))?
            .len(),
        4
    );
    assert!(store.take_loads() <= 44);
    Ok(())
}

#[test]
fn a_walk_stops_loading_when_told_to_break() -> Result<(), Failed> {
    let (tree, store) = thousand_leaves();
    tree.for_each_in(&store, .., |_, _| ControlFlow::Break(()))?;
    assert_eq!(store.take_loads(), 11);
    Tree::diff(&tree, &store, &Tree::default(), &store, |_, _, _| {
        ControlFlow::Break(())
    })?;
    assert_eq!(store.take_loads(), 11);
    Ok(())
}

#[test]
fn appending_leaves_every_leaf_but_the_last_full() -> Result<(), Failed> {
    let (mut tree, mut store) = (Stored::<WeightBalanced>::default(), Store::new());
    for (round, count) in [1, 1, 3, 4, 1, 17, 2, 40, 1, 1, 1, 1, 6]
        .into_iter()
        .cycle()
        .take(52)
        .enumerate()
    {
        let next = tree.len() as u32;
        tree = tree.apply(
            &store,
            (next..next + count).map(|key| (key, Some(0))).collect(),
        )?;
        if round % 3 > 0 {
            tree = store.keep(&tree);
        }
        assert!(
            audit(&tree, &store)
                .iter()
                .rev()
                .skip(1)
                .all(|leaf| leaf.len() == LEAF)
        );
    }
    Ok(())
}

#[test]
fn leaves_are_linked_without_being_loaded() -> Result<(), Failed> {
    let mut store = Store::<WeightBalanced>::new();
    let leaves: Vec<_> = (0..50)
        .map(|key| store.keep(&Tree::from_sorted(vec![(key, 0)])))
        .collect();
    let stubs = (0..)
        .zip(&leaves[..20])
        .map(|(key, leaf)| (key, leaf.as_stub().unwrap().clone()));
    let mut tree = Tree::from_leaves(stubs.collect());
    for (key, leaf) in (20..).zip(&leaves[20..]) {
        tree = store.keep(&Tree::link(tree, key, leaf.clone(), &store)?);
    }
    assert_eq!(store.leaf_loads.load(Relaxed), 0);
    assert_eq!(audit(&tree, &store).len(), 50);
    Ok(())
}

#[test]
fn save_writes_leaves_first_and_reports_a_full_store() {
    let (_, store) = thousand_leaves();
    assert_eq!(store.nodes.len(), 2047);
    assert!(
        store
            .nodes
            .is_sorted_by_key(|node| matches!(node, Level::Branch { .. }))
    );
    let tree = Stored::<WeightBalanced>::from_sorted((0..16).map(|key| (key, 0)).collect());
    for capacity in 0..7 {
        assert!(
            tree.save(&mut Store {
                capacity,
                ..Store::new()
            })
            .is_err()
        );
    }
}
