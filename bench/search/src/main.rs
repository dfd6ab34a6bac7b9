//! Indexing and searching the corpus, beside tantivy. Both get parsed queries, and neither caches results.
//! A run of some rows only reuses the indexes of the last run.

use std::path::Path;
use std::process::ExitCode;

use engines::{compare, mean, options};
use harness::{Report, Target, Unit, interleave, wanted};
use index_core::{Ranking, Snapshot};
use peer::Peer;

const ROUNDS: usize = 9;

fn main() -> ExitCode {
    let mut report = Report::new("tantivy");
    let (ours, theirs) = (engines::scratch("sumac"), engines::scratch("tantivy"));
    if wanted("index") || !ours.exists() || !theirs.exists() {
        indexing(&mut report, &ours, &theirs);
    }
    let snapshot = engines::open(&ours).newest().expect("the index opens");
    querying(
        &mut report,
        &snapshot,
        &Peer::open(&theirs, snapshot.analyzer()),
    );
    println!("beside Sumac itself:");
    within(&mut report, &snapshot, &ours);
    report.finish()
}

fn indexing(report: &mut Report, ours: &Path, theirs: &Path) {
    let corpus = engines::corpus();
    let [one, two, peer] = interleave(
        3,
        [
            &mut || engines::build(ours, &corpus, 1),
            &mut || engines::build(ours, &corpus, 2),
            &mut || peer::time_build(theirs, &corpus),
        ],
    );
    let snapshot = engines::open(ours).newest().expect("the index opens");
    peer::build(theirs, &corpus, snapshot.analyzer());
    report.row(
        "index, two threads",
        Unit::Seconds,
        [two, peer],
        Target::Faster(1.8),
    );
    report.row(
        "index, two threads beside our one",
        Unit::Seconds,
        [two, one],
        Target::Faster(1.7),
    );
    report.row(
        "index size",
        Unit::Bytes,
        [ours, theirs].map(engines::size),
        Target::AtMost(1.0),
    );
    let reordered = engines::scratch("sumac-reordered");
    engines::build(&reordered, &corpus, 2);
    let index = engines::open(&reordered);
    println!("  reordering takes {:.1} s", engines::reorder(&index));
    index.gc(1).expect("the first snapshot is pruned");
    report.row(
        "index size, reordered",
        Unit::Bytes,
        [&reordered, theirs].map(engines::size),
        Target::AtMost(1.0),
    );
}

fn querying(report: &mut Report, snapshot: &Snapshot, peer: &Peer) {
    for row in peer::ROWS.iter().filter(|row| wanted(&row.name())) {
        let (name, times) = (row.name(), peer.beside(snapshot, row));
        report.row(
            &name,
            Unit::Seconds,
            times.each_ref().map(|times| mean(times)),
            Target::Faster(row.target),
        );
        if row.limit == 10 {
            let slow = times.map(|mut times| {
                times.sort_by(f64::total_cmp);
                times[(times.len() * 99).div_ceil(100) - 1]
            });
            report.row(
                &format!("{name}, 99th percentile"),
                Unit::Seconds,
                slow,
                Target::Faster(1.0),
            );
        }
    }
}

fn within(report: &mut Report, snapshot: &Snapshot, folder: &Path) {
    let typed = |queries: &[String], ranking| {
        let mut options = options(10);
        options.ranking = ranking;
        engines::latencies(queries, |text| {
            snapshot
                .search(text, &options)
                .expect("the query is answered")
        })
    };
    for kind in ["and", "or", "phrase"] {
        let (name, queries) = (
            format!("wiki ranking beside bm25, {kind}"),
            engines::queries(kind),
        );
        if wanted(&name) {
            let times = compare(
                ROUNDS,
                [&|| typed(&queries, Ranking::Wiki), &|| {
                    typed(&queries, Ranking::Bm25)
                }],
            );
            report.row(
                &name,
                Unit::Seconds,
                times.map(|times| mean(&times)),
                Target::AtMost(2.0),
            );
        }
    }
    let and = engines::queries("and");
    if wanted("completion") {
        // Every 20th title as someone types it: cut after 1 to 12 letters.
        let titles = snapshot
            .documents()
            .step_by(20)
            .take(1200)
            .map(|document| document.expect("the index is sound").0.title);
        let starts: Vec<String> = titles
            .enumerate()
            .map(|(place, title)| title.chars().take(1 + place % 12).collect())
            .collect();
        let complete = || {
            engines::latencies(&starts, |start| {
                snapshot.complete(start, 10).expect("the index is sound")
            })
        };
        let times = compare(ROUNDS, [&complete, &|| typed(&and, Ranking::Bm25)]);
        report.row(
            "completion beside an AND query",
            Unit::Seconds,
            times.map(|times| mean(&times)),
            Target::AtMost(1.0),
        );
    }
    if wanted("second thread") {
        let all: Vec<_> = ["and", "or", "phrase"]
            .iter()
            .flat_map(|kind| engines::parse(&engines::queries(kind)))
            .collect();
        let on = |threads: usize| {
            let share = || {
                (0..4 / threads).for_each(|_| drop(engines::search(snapshot, &all, &options(10))))
            };
            harness::seconds(|| {
                std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(share))))
            })
        };
        report.row(
            "queries, second thread",
            Unit::Seconds,
            interleave(ROUNDS, [&mut || on(2), &mut || on(1)]),
            Target::Faster(1.7),
        );
    }
    if wanted("first query") {
        let times = engines::queries("or")
            .iter()
            .step_by(10)
            .map(|query| engines::first_answer(folder, query))
            .collect();
        report.limit(
            "first query of a new process",
            Unit::Seconds,
            harness::median(times),
            0.05,
        );
    }
}
