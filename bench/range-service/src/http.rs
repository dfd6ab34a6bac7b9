//! One aggregate over HTTP, on a large map and on a small one.

use fastrand::Rng;
use harness::{Server, interleave, seconds};
use sumac_index_core::DataFolder;
use sumac_index_core::maps::MapKind;

use crate::{SPAN, random_rows};

const REQUESTS: usize = 1000;

fn random_query(kind: MapKind, rng: &mut Rng) -> String {
    let [[a, b], [c, d]] = [(); 2].map(|()| {
        let [a, b] = [(); 2].map(|()| rng.i64(0..SPAN));
        [a.min(b), a.max(b)]
    });
    match kind {
        MapKind::Sum => format!("range?from={a}&to={b}"),
        MapKind::Interval => format!("overlap?from={a}&to={b}&limit=0"),
        MapKind::Points => format!("window?x_min={a}&x_max={b}&y_min={c}&y_max={d}"),
    }
}

/// Seconds a request at 10^7 rows and at 10^5, on one connection. No query is asked twice.
pub fn aggregates(kind: MapKind) -> [f64; 2] {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), Rng::with_seed(1));
    for (name, rows) in [("large", 10_000_000), ("small", 100_000)] {
        let map = DataFolder::new(folder.path()).map(name).unwrap();
        map.add(random_rows(kind, rows, &mut rng)).unwrap();
    }
    let server = Server::start(folder.path(), &[]);
    let agent = ureq::Agent::config_builder()
        .proxy(None)
        .build()
        .new_agent();
    let ask = |name: &str, rng: &mut Rng| {
        let urls = (0..REQUESTS).map(|_| {
            format!(
                "{}/api/v1/maps/{name}/{}",
                server.url,
                random_query(kind, rng)
            )
        });
        let urls: Vec<_> = urls.collect();
        let time = seconds(|| {
            for url in &urls {
                let reply = agent
                    .get(url)
                    .call()
                    .unwrap()
                    .body_mut()
                    .read_to_string()
                    .unwrap();
                assert!(reply.contains("\"count\""), "{reply}");
            }
        });
        time / REQUESTS as f64
    };
    let mut same = rng.clone();
    interleave(
        9,
        [&mut || ask("large", &mut rng), &mut || {
            ask("small", &mut same)
        }],
    )
}
