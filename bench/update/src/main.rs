//! What changing an index costs, beside building it afresh from the same pages.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use engines::{compare, mean, options, scratch, size};
use harness::{Report, Target, Unit, median, wanted};
use index_core::{Edit, Mode, Page, WriteOptions};

const ROUNDS: usize = 50;
const SINGLE_WRITES: usize = 10_000;

fn main() -> ExitCode {
    let pages = engines::pages();
    let mut report = Report::new("fresh build");
    if wanted("rounds") {
        rounds(&mut report, pages.clone());
    }
    if wanted("single") {
        single_writes(&mut report, pages);
    }
    report.finish()
}

/// An edit as people make them: the page gains a sentence of another's.
fn edit(pages: &mut [Page], place: usize) {
    let other = &pages[(place * 7 + 1) % pages.len()].text;
    let sentence: String = other
        .chars()
        .take_while(|&letter| letter != '.')
        .take(200)
        .collect();
    pages[place].text += &format!(" {sentence}.");
}

fn save<'a>(pages: impl Iterator<Item = &'a Page>) -> PathBuf {
    engines::clear(&scratch("update-input"));
    let path = scratch("update-input/pages.jsonl");
    let mut file =
        std::io::BufWriter::new(std::fs::File::create(&path).expect("scratch can be written"));
    for Page {
        id, title, text, ..
    } in pages
    {
        writeln!(
            file,
            "{}",
            serde_json::json!({"id": id, "title": title, "text": text})
        )
        .expect("scratch can be written");
    }
    // Synced now, so that the index's own syncs do not wait for it.
    file.into_inner()
        .expect("scratch can be written")
        .sync_all()
        .expect("scratch can be synced");
    path
}

fn rounds(report: &mut Report, mut pages: Vec<Page>) {
    let (updated, fresh) = (scratch("updated"), scratch("fresh"));
    let mut builds = vec![engines::build(&updated, &engines::corpus(), 2)];
    let (built, mut times, mut growth) = (size(&updated), Vec::new(), Vec::new());
    for round in 0..ROUNDS {
        (round..pages.len())
            .step_by(100)
            .for_each(|place| edit(&mut pages, place));
        let (input, before) = (save(pages.iter().skip(round).step_by(100)), size(&updated));
        times.push(engines::index(&updated, &input, Mode::Update, 2));
        growth.push(size(&updated) - before);
        if round % 20 == 19 {
            builds.push(engines::build(&fresh, &engines::corpus(), 2));
        }
    }
    report.row(
        "rounds: time for every 100th page",
        Unit::Seconds,
        [median(times), median(builds)],
        Target::AtMost(0.15),
    );
    report.row(
        "rounds: disk for every 100th page",
        Unit::Bytes,
        [median(growth), built],
        Target::AtMost(0.15),
    );

    engines::build(&fresh, &save(pages.iter()), 2);
    report.row(
        "rounds: queries after 50",
        Unit::Seconds,
        query_times(&updated, &fresh),
        Target::None,
    );
    let index = engines::open(&updated);
    index
        .compact(&WriteOptions::default(), &|| false)
        .expect("the index is compacted");
    index.gc(1).expect("the index is collected");
    report.row(
        "rounds: size after compact and gc",
        Unit::Bytes,
        [size(&updated), size(&fresh)],
        Target::AtMost(1.1),
    );
    report.row(
        "rounds: queries after compact and gc",
        Unit::Seconds,
        query_times(&updated, &fresh),
        Target::AtMost(1.1),
    );
}

fn single_writes(report: &mut Report, mut pages: Vec<Page>) {
    let (updated, fresh) = (scratch("updated"), scratch("fresh"));
    engines::build(&updated, &engines::corpus(), 2);
    let (index, before) = (engines::open(&updated), size(&updated));
    let open_files = || {
        std::fs::read_dir("/proc/self/fd")
            .expect("this suite needs Linux")
            .count() as f64
    };
    let (mut times, mut most_files) = (Vec::new(), 0f64);
    for write in 0..SINGLE_WRITES {
        let place = write * 7919 % pages.len();
        edit(&mut pages, place);
        times.push(harness::seconds(|| {
            index
                .edit(Edit::Put(vec![pages[place].clone()]))
                .expect("the page is written")
        }));
        most_files = most_files.max(open_files());
    }
    drop(index);
    let (each, bytes) = (
        median(times) * 1e3,
        (size(&updated) - before) / SINGLE_WRITES as f64 / 1e3,
    );
    println!(
        "single: each of {SINGLE_WRITES} durable writes took {each:.1} ms and added {bytes:.0} kB"
    );
    report.limit("single: most open files", Unit::Count, most_files, 16.0);

    engines::build(&fresh, &save(pages.iter()), 2);
    let queries: Vec<String> = engines::queries("or").into_iter().step_by(10).collect();
    let first = |folder: &Path| {
        queries
            .iter()
            .map(|query| engines::first_answer(folder, query))
            .collect()
    };
    let times = compare(3, [&|| first(&updated), &|| first(&fresh)]);
    report.row(
        "single: first query of a new process",
        Unit::Seconds,
        times.map(|times| mean(&times)),
        Target::AtMost(2.0),
    );
    report.row(
        "single: queries",
        Unit::Seconds,
        query_times(&updated, &fresh),
        Target::AtMost(2.0),
    );
}

/// The mean time for the top 10 of all the queries, on two indexes that must give the same hits.
fn query_times(updated: &Path, fresh: &Path) -> [f64; 2] {
    let queries = engines::parse(&engines::all_queries());
    let snapshots =
        [updated, fresh].map(|folder| engines::open(folder).newest().expect("the index opens"));
    for query in &queries {
        let [ours, theirs] = snapshots.each_ref().map(|snapshot| {
            let hits = snapshot
                .search_tree(query, &options(10))
                .expect("the query is answered")
                .hits;
            hits.into_iter()
                .map(|hit| (hit.id, hit.score))
                .collect::<Vec<_>>()
        });
        assert_eq!(ours, theirs, "{query:?}");
    }
    let run = |side: usize| engines::search(&snapshots[side], &queries, &options(10));
    compare(15, [&|| run(0), &|| run(1)]).map(|times| mean(&times))
}
