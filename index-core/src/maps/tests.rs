//! Maps against brute force through histories of random writes, and at the edges of their types.

use std::fs;

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::{DataFolder, Error, SnapshotId};

/// Group, three numbers and label, which sort as a map's rows do.
type Plain = (&'static str, [i64; 3], &'static str);

const KINDS: [MapKind; 3] = [MapKind::Sum, MapKind::Interval, MapKind::Points];

fn random_row(kind: MapKind, rng: &mut Rng, span: i64) -> Plain {
    let at = if rng.u8(..5) == 0 {
        3
    } else {
        rng.i64(-span..=span)
    };
    let label = ["", "", "é"][rng.usize(..3)];
    match kind {
        MapKind::Sum => ("", [at, rng.i64(-3..4), 0], label),
        MapKind::Interval => (
            ["", "a", "b"][rng.usize(..3)],
            [at, at + rng.i64(0..=span / 2), 0],
            label,
        ),
        MapKind::Points => ("", [at, rng.i64(-span..=span), rng.i64(-1..3)], label),
    }
}

fn batch(kind: MapKind, rows: &[Plain]) -> Batch {
    let mut batch = Batch::new(Shape::new(kind));
    for (group, numbers, label) in rows {
        batch
            .push(
                &numbers.map(Scalar::from)[..kind.parts().len()],
                group,
                label,
            )
            .unwrap();
    }
    batch
}

fn ask(map: &MapSnapshot, query: Value) -> Value {
    let answer = map.answer(&serde_json::from_value(query).unwrap()).unwrap();
    serde_json::to_value(answer).unwrap()
}

/// Every page of a list.
fn list(map: &MapSnapshot, mut query: Value, member: &str) -> Vec<Value> {
    query["limit"] = json!(7);
    let mut rows = Vec::new();
    loop {
        let page = ask(map, query.clone());
        rows.extend(page[member].as_array().unwrap().iter().cloned());
        if page["next"].is_null() {
            assert!(
                page["count"]
                    .as_u64()
                    .is_none_or(|count| count == rows.len() as u64),
                "{query}"
            );
            return rows;
        }
        query["cursor"] = page["next"].clone();
    }
}

fn shown(kind: MapKind, rows: impl IntoIterator<Item = Plain>) -> Vec<Value> {
    let text = |text: &'static str| Some(text).filter(|text| !text.is_empty());
    let show = |(group, [a, b, c], label): Plain| match kind {
        MapKind::Sum => json!({"key": a, "value": b, "label": text(label)}),
        MapKind::Interval => {
            json!({"start": a, "end": b, "group": text(group), "label": text(label)})
        }
        MapKind::Points => json!({"x": a, "y": b, "weight": c, "label": text(label)}),
    };
    rows.into_iter().map(show).collect()
}

fn edges(bucket: &Value) -> [i64; 2] {
    ["from", "to"].map(|edge| bucket[edge].as_i64().unwrap())
}

fn check_sums(map: &MapSnapshot, rows: &[Plain], [from, to, least, _]: [i64; 4]) {
    let within = |from, to| {
        rows.iter()
            .copied()
            .filter(move |row| (from..=to).contains(&row.1[0]))
    };
    let aggregate = |from, to| {
        let values = within(from, to).map(|row| row.1[1]);
        json!({"count": values.clone().count(), "sum": values.clone().sum::<i64>(), "min": values.clone().min(), "max": values.max()})
    };
    assert_eq!(
        ask(map, json!({"op": "range", "from": from, "to": to})),
        aggregate(from, to)
    );
    assert_eq!(
        ask(map, json!({"op": "range", "from": from as f64 - 0.5})),
        aggregate(from, i64::MAX)
    );
    let query = json!({"op": "entries", "from": from, "to": to, "min_value": least % 4});
    assert_eq!(
        list(map, query, "entries"),
        shown(
            MapKind::Sum,
            within(from, to).filter(|row| row.1[1] >= least % 4)
        )
    );
    let mut best: Vec<_> = within(from, to).collect();
    best.sort_by_key(|row| -row.1[1]);
    let top = ask(map, json!({"op": "top", "from": from, "to": to, "k": 5}));
    assert_eq!(
        top["entries"],
        json!(shown(MapKind::Sum, best.into_iter().take(5)))
    );
    let rank = within(i64::MIN, from - 1).count();
    assert_eq!(ask(map, json!({"op": "rank", "key": from}))["rank"], rank);
    let selected = ask(map, json!({"op": "select", "rank": rank + 1}));
    assert_eq!(
        selected["entry"],
        json!(shown(MapKind::Sum, rows.get(rank + 1).copied()).pop())
    );
    let mut counted = 0;
    for bucket in ask(map, json!({"op": "histogram", "buckets": 6, "to": to}))["buckets"]
        .as_array()
        .unwrap()
    {
        let [from, to] = edges(bucket);
        let mut expected = aggregate(from, to);
        (expected["from"], expected["to"]) = (json!(from), json!(to));
        assert_eq!(*bucket, expected);
        counted += within(from, to).count();
    }
    assert_eq!(counted, within(i64::MIN, to).count());
}

fn check_intervals(map: &MapSnapshot, rows: &[Plain], [from, to, pick, _]: [i64; 4]) {
    let group = [None, Some("a"), Some("b"), Some("c")][pick.rem_euclid(4) as usize];
    let meeting = |from: i64, to: i64| {
        let meets = |&(own, [start, end, _], _): &Plain| {
            group.is_none_or(|group| group == own) && from < to && start < to && from < end
        };
        shown(MapKind::Interval, rows.iter().copied().filter(meets))
    };
    assert_eq!(
        list(
            map,
            json!({"op": "overlap", "from": from, "to": to, "group": group}),
            "intervals"
        ),
        meeting(from, to)
    );
    let fractions =
        json!({"op": "overlap", "from": from as f64 + 0.25, "to": to as f64 + 0.5, "group": group});
    assert_eq!(list(map, fractions, "intervals"), meeting(from, to + 1));
    assert_eq!(
        list(
            map,
            json!({"op": "stab", "at": from, "group": group}),
            "intervals"
        ),
        meeting(from, from + 1)
    );
    for bucket in ask(
        map,
        json!({"op": "density", "buckets": 5, "from": from, "group": group}),
    )["buckets"]
        .as_array()
        .unwrap()
    {
        let [from, to] = edges(bucket);
        assert_eq!(bucket["count"], meeting(from, to).len());
    }
    let groups = map
        .describe()
        .unwrap()
        .groups
        .into_iter()
        .map(|group| (group.group, group.rows));
    let expected = ["a", "b"].map(|name| {
        (
            name.to_owned(),
            rows.iter().filter(|row| row.0 == name).count() as u64,
        )
    });
    assert!(groups.eq(expected.into_iter().filter(|group| group.1 > 0)));
}

fn check_points(map: &MapSnapshot, rows: &[Plain], [x_min, x_max, y_min, y_max]: [i64; 4]) {
    let within = |x: [i64; 2], y: [i64; 2]| {
        rows.iter().copied().filter(move |row| {
            (x[0]..=x[1]).contains(&row.1[0]) && (y[0]..=y[1]).contains(&row.1[1])
        })
    };
    let query =
        |op| json!({"op": op, "x_min": x_min, "x_max": x_max, "y_min": y_min, "y_max": y_max});
    let found = within([x_min, x_max], [y_min, y_max]);
    let sum: i64 = found.clone().map(|row| row.1[2]).sum();
    assert_eq!(
        ask(map, query("window")),
        json!({"count": found.clone().count(), "sum": sum})
    );
    assert_eq!(
        list(map, query("points"), "points"),
        shown(MapKind::Points, found)
    );
    let grid = ask(
        map,
        json!({"op": "grid", "columns": 3, "rows": 4, "x_min": x_min}),
    );
    let mut counted = 0;
    for (row, y) in grid["y"].as_array().unwrap().iter().enumerate() {
        for (column, x) in grid["x"].as_array().unwrap().iter().enumerate() {
            let cell = within(edges(x), edges(y));
            assert_eq!(
                grid["sums"][row][column],
                cell.clone().map(|row| row.1[2]).sum::<i64>()
            );
            assert_eq!(grid["counts"][row][column], cell.clone().count());
            counted += cell.count();
        }
    }
    assert_eq!(counted, rows.iter().filter(|row| row.1[0] >= x_min).count());
}

fn random_bounds(rng: &mut Rng, span: i64) -> [i64; 4] {
    let [x, y] = [(); 2].map(|()| rng.i64(-span - 2..=span));
    [x, x + rng.i64(-1..2 * span), y, y + rng.i64(-1..2 * span)]
}

fn check(map: &MapSnapshot, rows: &[Plain], rng: &mut Rng, span: i64) {
    assert_eq!(map.rows(), rows.len() as u64);
    for _ in 0..3 {
        let bounds = random_bounds(rng, span);
        match map.shape().kind() {
            MapKind::Sum => check_sums(map, rows, bounds),
            MapKind::Interval => check_intervals(map, rows, bounds),
            MapKind::Points => check_points(map, rows, bounds),
        }
    }
}

/// Takes one equal row out for each of `doomed`, and gives those that were there.
fn take(rows: &mut Vec<Plain>, doomed: &[Plain]) -> Vec<Plain> {
    let take_one = |row| Some(rows.remove(rows.iter().position(|held| held == row)?));
    doomed.iter().filter_map(take_one).collect()
}

fn write_at_random(
    map: &RangeMap,
    kind: MapKind,
    rows: &mut Vec<Plain>,
    rng: &mut Rng,
    span: i64,
) -> Written {
    let most = [2, 10, 150][rng.usize(..3)];
    let mut some: Vec<_> = (0..rng.usize(1..most))
        .map(|_| random_row(kind, rng, span))
        .collect();
    match rng.u8(..10) {
        0 => map.compact(),
        1 | 2 => {
            some.extend(rows.iter().filter(|_| rng.u8(..6) == 0));
            take(rows, &some);
            map.delete(Deletion::Rows(batch(kind, &some)))
        }
        3 => {
            let [from, to, low, high] = random_bounds(rng, span);
            let group = (kind == MapKind::Interval && rng.bool()).then_some("a");
            rows.retain(|&(own, [at, y, _], _)| match kind {
                MapKind::Sum => !(from..=to).contains(&at),
                MapKind::Interval => {
                    !(from..to).contains(&at) || group.is_some_and(|group| group != own)
                }
                MapKind::Points => !(from..=to).contains(&at) || !(low..=high).contains(&y),
            });
            let [from, to, y_min, y_max] = [from, to, low, high].map(|bound| Some(bound.into()));
            map.delete(match kind {
                MapKind::Points => Deletion::Window(Window {
                    x_min: from,
                    x_max: to,
                    y_min,
                    y_max,
                }),
                _ => Deletion::Range {
                    from,
                    to,
                    group: group.map(Into::into),
                },
            })
        }
        _ => {
            rows.extend(&some);
            rows.sort_unstable();
            map.add(batch(kind, &some))
        }
    }
    .unwrap()
}

#[test]
fn every_snapshot_of_a_random_history_equals_brute_force_also_when_opened_again() {
    for (seed, kind) in (0..9).zip(KINDS.into_iter().cycle()) {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(seed));
        let span = [4, 40, 1000][seed as usize / 3];
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        assert!(map.create(Shape::new(kind)).unwrap());
        let mut history = vec![Vec::new()];
        for _ in 0..30 {
            let mut rows = history.last().unwrap().clone();
            let written = write_at_random(&map, kind, &mut rows, &mut rng, span);
            assert_eq!(
                written.rows + written.removed - written.added,
                history.last().unwrap().len() as u64
            );
            check(&map.newest().unwrap(), &rows, &mut rng, span);
            history.push(rows);
        }
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        for (rows, number) in history.iter().zip(1..).step_by(3) {
            check(
                &map.snapshot(&SnapshotId(number).into()).unwrap(),
                rows,
                &mut rng,
                span,
            );
        }
        map.history().rollback(&SnapshotId(9).into()).unwrap();
        map.gc(1).unwrap();
        assert_eq!(map.history().verify().unwrap().problems, [""; 0]);
        check(&map.newest().unwrap(), &history[8], &mut rng, span);
    }
}

#[test]
fn set_operations_count_repeated_rows() {
    let mut rng = Rng::with_seed(1);
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        let map = |name| DataFolder::new(folder.path()).map(name).unwrap();
        let [(a, left), (b, right)] = ["a", "b"].map(|name| {
            let rows: Vec<_> = (0..200).map(|_| random_row(kind, &mut rng, 3)).collect();
            map(name).add(batch(kind, &rows)).unwrap();
            (rows, map(name).newest().unwrap())
        });
        let mut rest = a.clone();
        let common = take(&mut rest, &b);
        for (name, operation, mut expected) in [
            ("u", SetOperation::Union, [a, b].concat()),
            ("i", SetOperation::Intersect, common),
            ("d", SetOperation::Difference, rest),
        ] {
            map(name).combine(operation, &left, &right).unwrap();
            expected.sort_unstable();
            check(&map(name).newest().unwrap(), &expected, &mut rng, 3);
            assert!(matches!(
                map(name).combine(operation, &left, &right),
                Err(Error::Exists(_))
            ));
        }
    }
}

#[test]
fn one_more_row_writes_a_small_part_of_the_map() {
    let mut rng = Rng::with_seed(2);
    for kind in KINDS {
        let folder = tempfile::tempdir().unwrap();
        let map = DataFolder::new(folder.path()).map("m").unwrap();
        let rows: Vec<_> = (0..5000)
            .map(|_| random_row(kind, &mut rng, 100_000))
            .collect();
        map.add(batch(kind, &rows[20..])).unwrap();
        for row in &rows[..20] {
            map.add(batch(kind, &[*row])).unwrap();
        }
        let sizes: Vec<_> = map
            .snapshots(None, 99)
            .unwrap()
            .iter()
            .map(|line| line.info.bytes_added)
            .collect();
        assert!(
            sizes[..20].iter().sum::<u64>() < sizes[20] / 3,
            "{kind}: {sizes:?}"
        );
    }
}

fn map_of(folder: &tempfile::TempDir, kind: MapKind, rows: &[&[Scalar]]) -> RangeMap {
    let mut batch = Batch::new(Shape::new(kind));
    rows.iter().for_each(|row| batch.push(row, "", "").unwrap());
    let map = DataFolder::new(folder.path())
        .map(&kind.to_string())
        .unwrap();
    map.add(batch).unwrap();
    map
}

#[test]
fn the_ends_of_the_integers_are_keys_and_their_sums_do_not_overflow() {
    let folder = tempfile::tempdir().unwrap();
    let [min, max] = [i64::MIN, i64::MAX].map(Scalar::from);
    let sums = map_of(
        &folder,
        MapKind::Sum,
        &[&[min, max], &[max, max], &[max, max]],
    )
    .newest()
    .unwrap();
    let all = serde_json::to_string(&sums.range(Some(min), Some(1e30.into())).unwrap()).unwrap();
    assert!(
        all.starts_with(r#"{"count":3,"sum":27670116110564327421,"min":9223372036854775807"#),
        "{all}"
    );
    assert_eq!(sums.range(Some(max), Some(max)).unwrap().count, 2);
    assert_eq!(
        list(&sums, json!({"op": "entries", "from": i64::MAX}), "entries").len(),
        2
    );
    assert_eq!(
        list(&sums, json!({"op": "entries", "from": 1e30}), "entries").len(),
        0
    );
    let spans = map_of(&folder, MapKind::Interval, &[&[min, max]])
        .newest()
        .unwrap();
    for (at, count) in [(i64::MIN, 1), (i64::MAX - 1, 1), (i64::MAX, 0)] {
        assert_eq!(
            list(&spans, json!({"op": "stab", "at": at}), "intervals").len(),
            count
        );
    }
    let one = Scalar::from(1);
    let points = map_of(
        &folder,
        MapKind::Points,
        &[&[min, max, one], &[max, min, one], &[max, max, one]],
    );
    let points = points.newest().unwrap();
    assert_eq!(
        ask(&points, json!({"op": "grid", "columns": 2, "rows": 2}))["counts"],
        json!([[0, 1], [1, 1]])
    );
    assert_eq!(list(&points, json!({"op": "points"}), "points").len(), 3);
}

#[test]
fn decimals_sum_without_drift_and_a_deleted_weight_leaves_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    let mut rows: Vec<_> = (0..100)
        .map(|x| [Scalar::from(x), (-0.0).into(), 0.1.into()])
        .collect();
    let giant = [Scalar::from(2.5), 0.into(), 1e200.into()];
    rows.push(giant);
    let map = map_of(
        &folder,
        MapKind::Points,
        &rows.iter().map(|row| &row[..]).collect::<Vec<_>>(),
    );
    let mut doomed = Batch::new(map.newest().unwrap().shape());
    doomed.push(&giant, "", "").unwrap();
    assert_eq!(map.delete(Deletion::Rows(doomed)).unwrap().removed, 1);
    let map = map.newest().unwrap();
    assert_eq!(
        ask(&map, json!({"op": "window", "y_min": 0})),
        json!({"count": 100, "sum": 10.0})
    );
    let grid = ask(
        &map,
        json!({"op": "grid", "x_min": -50, "x_max": 100, "columns": 3}),
    );
    assert_eq!(grid["counts"], json!([[0, 50, 50]]));
}

#[test]
fn rows_that_do_not_fit_are_refused_by_their_part() {
    let time: Scalar = "2021-03-04 12:00".parse().unwrap();
    let integers = Shape::new(MapKind::Sum)
        .declare("key", Type::Integer)
        .unwrap();
    for (shape, row, part, problem) in [
        (integers, [1.5.into(), 1.into()], 0, "declared as decimal"),
        (integers, [time, 1.into()], 0, "a number is needed"),
        (integers, [1.into(), time], 1, "a number is needed"),
        (integers, [1.into(), f64::NAN.into()], 1, "finite"),
        (integers, [1.into(), f64::MAX.into()], 1, "too large"),
        (
            Shape::new(MapKind::Interval),
            [2.into(), 1.5.into()],
            1,
            "before the start",
        ),
    ] {
        let refused = Batch::new(shape).push(&row, "", "").unwrap_err();
        assert!(
            refused.part == part && refused.problem.contains(problem),
            "{refused:?}"
        );
    }
}

#[test]
fn a_damaged_pack_gives_an_error_that_names_it() {
    let mut rng = Rng::with_seed(3);
    for (kind, op) in KINDS.into_iter().zip(["entries", "overlap", "points"]) {
        let folder = tempfile::tempdir().unwrap();
        let map = || DataFolder::new(folder.path()).map("m").unwrap();
        let rows: Vec<_> = (0..12).map(|_| random_row(kind, &mut rng, 50)).collect();
        map().add(batch(kind, &rows)).unwrap();
        let pack = map().history().path().join("packs/00000001.pack");
        let (sound, query) = (fs::read(&pack).unwrap(), Query::parse(op, []).unwrap());
        for at in (12..sound.len() - 8).step_by(37) {
            let mut bytes = sound.clone();
            bytes[at] ^= 0x55;
            fs::write(&pack, bytes).unwrap();
            let error = map()
                .newest()
                .unwrap()
                .answer(&query)
                .unwrap_err()
                .to_string();
            assert!(error.contains("00000001.pack"), "{error}");
        }
    }
}
