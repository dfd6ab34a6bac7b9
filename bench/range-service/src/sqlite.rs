//! The quantity sold between two times, in process: from a stored map, and from SQLite with a covering index.

use std::fs::File;

use fastrand::Rng;
use harness::{interleave, seconds};
use rusqlite::Connection;
use sumac_index_core::DataFolder;
use sumac_index_core::maps::answer::{Entries, Row};
use sumac_index_core::maps::{Answer, MapKind, Query, Scalar, Shape, Total};
use sumac_ingest::table::{self, TableOptions};

const SUM: &str = "SELECT coalesce(sum(quantity), 0) FROM sales WHERE time BETWEEN ?1 AND ?2";

/// Seconds a query, ours and SQLite's, on the same ranges with uniform ends.
pub fn range_sums() -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    let mut options = TableOptions::default();
    options.set("key", "InvoiceDate").unwrap();
    options.set("value", "Quantity").unwrap();
    let file = File::open(harness::data().join("maps/sales.csv.gz")).unwrap();
    let map = DataFolder::new(folder.path()).map("sales").unwrap();
    map.add(table::read(file, "sales", Shape::new(MapKind::Sum), &options).unwrap())
        .unwrap();
    let sales = map.newest().unwrap();

    let mut database = Connection::open_in_memory().unwrap();
    let filling = database.transaction().unwrap();
    filling
        .execute_batch("CREATE TABLE sales (time INTEGER, quantity INTEGER)")
        .unwrap();
    let mut insert = filling
        .prepare("INSERT INTO sales VALUES (?1, ?2)")
        .unwrap();
    let (mut cursor, mut times) = (Some(String::new()), Vec::new());
    while let Some(page) = cursor {
        let query = Query::parse(
            "entries",
            [("limit".into(), "10000".into()), ("cursor".into(), page)],
        );
        let Answer::Entries(Entries { entries, next, .. }) = sales.answer(&query.unwrap()).unwrap()
        else {
            unreachable!()
        };
        for entry in entries {
            let Row::Entry {
                key: Scalar::Time(time),
                value: Scalar::Integer(quantity),
                ..
            } = entry
            else {
                unreachable!()
            };
            insert.execute([time.as_second(), quantity]).unwrap();
            times.push(time);
        }
        cursor = next;
    }
    drop(insert);
    filling
        .execute_batch("CREATE INDEX by_time ON sales (time, quantity)")
        .unwrap();
    filling.commit().unwrap();
    let plan: String = database
        .query_row(&format!("EXPLAIN QUERY PLAN {SUM}"), [0, 0], |row| {
            row.get(3)
        })
        .unwrap();
    assert!(plan.contains("COVERING INDEX"), "{plan}");

    let (mut rng, first) = (Rng::with_seed(1), times[0]);
    let span = (times[times.len() - 1].as_second() - first.as_second()) as u64;
    let mut range = || {
        let [a, b] = [(); 2].map(|()| first + std::time::Duration::from_secs(rng.u64(..=span)));
        [a.min(b), a.max(b)]
    };
    let ranges: Vec<_> = (0..100).map(|_| range()).collect();
    let ours = || {
        let sums = ranges.iter().map(|&[from, to]| {
            sales
                .range(Some(Scalar::Time(from)), Some(Scalar::Time(to)))
                .unwrap()
                .sum
        });
        sums.collect::<Vec<_>>()
    };
    let mut statement = database.prepare(SUM).unwrap();
    let mut theirs = || {
        let sums = ranges.iter().map(|range| {
            statement.query_row(range.map(|end| end.as_second()), |row| row.get::<_, i64>(0))
        });
        sums.map(|sum| Total::Integer(sum.unwrap().into()))
            .collect::<Vec<_>>()
    };
    assert_eq!(ours(), theirs());
    interleave(5, [&mut || seconds(ours), &mut || seconds(&mut theirs)])
        .map(|time| time / ranges.len() as f64)
}
