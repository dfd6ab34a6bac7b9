//! Range maps as they are stored and served: beside SQLite, as they grow, and under single writes.
//! Needs the system's SQLite library (Debian's `libsqlite3-dev`).

mod http;
mod sqlite;

use std::process::ExitCode;

use fastrand::Rng;
use harness::{Report, Target, Unit, interleave, seconds, wanted};
use sumac_index_core::DataFolder;
use sumac_index_core::maps::{Batch, MapKind, Scalar, Shape};

/// Keys and coordinates are uniform below this.
const SPAN: i64 = 1_000_000_000;

fn main() -> ExitCode {
    let mut report = Report::new("beside");
    let name = "range sum of the sales / SQLite";
    if wanted(name) {
        report.row(
            name,
            Unit::Seconds,
            sqlite::range_sums(),
            Target::Faster(100.0),
        );
    }
    for kind in [MapKind::Sum, MapKind::Interval, MapKind::Points] {
        let name = format!("HTTP {kind}, 10^7 rows / 10^5");
        if wanted(&name) {
            report.row(
                &name,
                Unit::Seconds,
                http::aggregates(kind),
                Target::AtMost(3.0),
            );
        }
        let name = format!("add one row to 10^6 {kind} / build");
        if wanted(&name) {
            report.row(
                &name,
                Unit::Seconds,
                single_rows(kind),
                Target::AtMost(0.01),
            );
        }
    }
    report.finish()
}

fn random_rows(kind: MapKind, count: usize, rng: &mut Rng) -> Batch {
    let mut batch = Batch::new(Shape::new(kind));
    for _ in 0..count {
        let (at, value) = (rng.i64(0..SPAN), rng.i64(1..1000));
        let row = match kind {
            MapKind::Sum => [at, value, 0],
            MapKind::Interval => [at, at + value * 100, 0],
            MapKind::Points => [at, rng.i64(0..SPAN), value],
        };
        batch
            .push(&row.map(Scalar::from)[..kind.parts().len()], "", "")
            .unwrap();
    }
    batch
}

/// The mean time of a write of one row, each a snapshot, and the time of building from rows in memory.
/// The files are on a memory file system, where syncing waits for no disk.
fn single_rows(kind: MapKind) -> [f64; 2] {
    const WRITES: usize = 1000;
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| {
        eprintln!("there is no /dev/shm, so these times include the disk's");
        tempfile::tempdir()
    });
    let (folder, mut rng) = (folder.unwrap(), Rng::with_seed(1));
    let rows = random_rows(kind, 1_000_000, &mut rng);
    let map = |name| DataFolder::new(folder.path()).map(name).unwrap();
    let mut add = || {
        let map = map("grown");
        map.add(rows.clone()).unwrap();
        let singles: Vec<_> = (0..WRITES)
            .map(|_| random_rows(kind, 1, &mut rng))
            .collect();
        let time = seconds(|| {
            singles
                .into_iter()
                .for_each(|row| drop(map.add(row).unwrap()))
        });
        assert_eq!(map.newest().unwrap().rows(), (rows.len() + WRITES) as u64);
        map.history().destroy().unwrap();
        time / WRITES as f64
    };
    let mut build = || {
        let (map, rows) = (map("built"), rows.clone());
        let time = seconds(|| map.add(rows).unwrap());
        map.history().destroy().unwrap();
        time
    };
    interleave(3, [&mut add, &mut build])
}
