//! The edges of the types, rows that do not fit, and damage.

use std::fs;

use super::*;
use crate::DataFolder;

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

#[test]
fn a_write_needs_no_thread_of_the_pool_that_queries_use() {
    static QUERIES: std::sync::RwLock<()> = std::sync::RwLock::new(());
    let running = QUERIES.write().unwrap();
    rayon::spawn_broadcast(|_| drop(QUERIES.read()));
    let (done, finished) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(1));
        let rows = Vec::from_iter((0..5000).map(|_| random_row(MapKind::Sum, &mut rng, 1 << 30)));
        let [map, twice] =
            ["map", "twice"].map(|name| DataFolder::new(folder.path()).map(name).unwrap());
        for _ in 0..2 {
            map.add(batch(MapKind::Sum, &rows)).unwrap();
        }
        let map = map.newest().unwrap();
        done.send(twice.combine(SetOperation::Union, &map, &map).unwrap().rows)
    });
    let rows = finished.recv_timeout(std::time::Duration::from_secs(120));
    drop(running);
    assert_eq!(rows, Ok(20_000));
}
