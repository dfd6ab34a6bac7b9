//! Searches with snippets over HTTP under wrk, beside the same searches in process. Both have two cores, which wrk shares.

use std::fmt::Write;
use std::path::Path;
use std::process::{Command, ExitCode};

use harness::{Report, Server, Target, Unit, interleave};
use index_core::query::Operator;
use index_core::{SearchOptions, Snapshot};

const THREADS: usize = 2;

fn main() -> ExitCode {
    let folder = engines::scratch("sumac");
    engines::build(&folder, &engines::corpus(), THREADS);
    let snapshot = engines::open(&folder).newest().expect("the index opens");
    let (server, queries) = (Server::start(&folder, &[]), engines::all_queries());
    let script = engines::scratch("queries.lua");
    std::fs::write(&script, wrk_script(&queries)).expect("scratch can be written");

    let mut report = Report::new("in process");
    let rates = interleave(
        5,
        [&mut || under_wrk(&server, &script), &mut || {
            in_process(&snapshot, &queries)
        }],
    );
    report.row(
        "searches a second",
        Unit::Count,
        rates,
        Target::AtLeast(0.5),
    );
    report.finish()
}

/// Asks the queries in turn.
fn wrk_script(queries: &[String]) -> String {
    let mut paths = String::new();
    for query in queries {
        let encoded: String = query.bytes().map(|byte| format!("%{byte:02X}")).collect();
        writeln!(
            paths,
            "'/api/v1/indexes/default/search?operator=or&q={encoded}',"
        )
        .expect("it is a string");
    }
    format!(
        "local paths, requests, turn = {{{paths}}}, {{}}, 0
         function init() for i, path in ipairs(paths) do requests[i] = wrk.format('GET', path) end end
         function request() turn = turn % #requests + 1; return requests[turn] end"
    )
}

fn under_wrk(server: &Server, script: &Path) -> f64 {
    let mut wrk = Command::new("wrk");
    wrk.args(["-t1", "-c16", "-d3s", "-s"])
        .arg(script)
        .arg(&server.url);
    let output = wrk.output().expect("this suite needs wrk on the PATH");
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(
        !printed.contains("Non-2xx") && !printed.contains("Socket errors"),
        "{printed}"
    );
    let rate = printed
        .lines()
        .find_map(|line| line.strip_prefix("Requests/sec:")?.trim().parse().ok());
    rate.expect("wrk prints its rate")
}

fn in_process(snapshot: &Snapshot, queries: &[String]) -> f64 {
    const ROUNDS: usize = 10;
    let mut options = SearchOptions::default();
    options.operator = Operator::Or;
    let share = || {
        for query in queries.iter().cycle().take(ROUNDS * queries.len()) {
            let results = snapshot
                .search(query, &options)
                .expect("the query is answered");
            let snippets = results.hits.iter().flat_map(|hit| &hit.snippet);
            snippets
                .for_each(|snippet| drop(std::hint::black_box(snippet.html("<mark>", "</mark>"))));
        }
    };
    let seconds = harness::seconds(|| {
        std::thread::scope(|scope| (0..THREADS).for_each(|_| drop(scope.spawn(share))))
    });
    (THREADS * ROUNDS * queries.len()) as f64 / seconds
}
