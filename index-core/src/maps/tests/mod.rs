//! Random rows, and the check of every query against brute force.

mod edges;
mod histories;

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;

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
