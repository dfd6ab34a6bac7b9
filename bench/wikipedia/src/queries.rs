//! The times of each kind of request to a server on a large index, with its files in the page cache and without.

use std::fs::{self, File};
use std::path::Path;
use std::time::{Duration, Instant};

use harness::{Report, Server, Unit};
use rustix::fs::{Advice, fadvise};

/// How many requests of a kind are timed cold, unless that takes too long.
const COLD_QUERIES: usize = 100;
const COLD_TIME: Duration = Duration::from_secs(30);

pub fn measure(report: &mut Report, folder: &Path) {
    let (keywords, questions) = (engines::queries("or"), engines::queries("questions"));
    let snapshot = engines::open(folder).newest().expect("the index opens");
    let titles = snapshot
        .documents()
        .take(keywords.len())
        .map(|found| found.expect("the index is sound").0.title);
    let starts = Vec::from_iter(
        titles
            .enumerate()
            .map(|(place, title)| title.chars().take(1 + place % 12).collect()),
    );
    drop(snapshot);

    for (name, route, queries, most) in [
        ("keywords", "search", &keywords, Some(0.005)),
        (
            "keywords, any",
            "search?operator=or",
            &keywords,
            Some(0.005),
        ),
        (
            "natural questions",
            "search?syntax=natural",
            &questions,
            None,
        ),
        ("ask", "passages", &questions, Some(0.03)),
        ("completion", "suggest", &starts, None),
        (
            "keywords with a facet",
            "search?facet=category",
            &keywords,
            None,
        ),
    ] {
        let [warm, cold] = time(folder, route, queries);
        let count = cold.len();
        let [warm, cold] = [warm, cold].map(|mut times| {
            times.sort_by(f64::total_cmp);
            [50, 99].map(|percent| times[(times.len() * percent).div_ceil(100) - 1] * 1e3)
        });
        println!(
            "{name}, median and 99th percentile in ms: warm {warm:.2?}, {count} cold {cold:.1?}"
        );
        if let Some(most) = most {
            let name = format!("{name}, warm median");
            report.limit(&name, Unit::Seconds, warm[0] / 1e3, most);
        }
    }
}

/// The seconds of each request, warm and cold. A cold one is the first that a new server gets,
/// since the system keeps the pages of a file that is mapped.
fn time(folder: &Path, route: &str, queries: &[String]) -> [Vec<f64>; 2] {
    let client = ureq::Agent::config_builder()
        .proxy(None)
        .build()
        .new_agent();
    let ask = |server: &Server, text: &String| {
        let url = format!("{}/api/v1/indexes/default/{route}", server.url);
        let mut reply = client
            .get(url)
            .query("q", text)
            .call()
            .expect("it is answered");
        reply.body_mut().read_to_string().expect("it is text")
    };
    let start = Instant::now();
    let cold = queries.iter().take(COLD_QUERIES).map_while(|text| {
        (start.elapsed() < COLD_TIME).then(|| {
            evict(folder);
            let server = Server::start(folder, &[]);
            harness::seconds(|| ask(&server, text))
        })
    });
    let (cold, server) = (cold.collect(), Server::start(folder, &[]));
    let [_, warm] = [(); 2].map(|()| engines::latencies(queries, |text| ask(&server, text)));
    [warm, cold]
}

fn evict(path: &Path) {
    match fs::read_dir(path) {
        Ok(entries) => {
            entries.for_each(|entry| evict(&entry.expect("scratch can be listed").path()))
        }
        Err(_) => fadvise(
            File::open(path).expect("it opens"),
            0,
            None,
            Advice::DontNeed,
        )
        .expect("it is a file"),
    }
}
