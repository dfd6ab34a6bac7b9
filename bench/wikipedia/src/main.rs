//! Builds and searches a made-up dump of English Wikipedia's shape, which never touches the disk.
//!
//! The row `growth` compares two sizes, and one thread with two. The row `full` runs only when it is named:
//! it takes 7 million articles, or as many as `SUMAC_BENCH_ARTICLES` says. `bench/run wikipedia dump` prints that dump,
//! and `dump update` prints its update.
//! With `keep` among the arguments the index stays, and `bench/run wikipedia requests keep` times it again.

mod build;
mod dump;
mod paragraphs;
mod queries;
mod terminal;

use std::path::Path;
use std::process::ExitCode;

use harness::{Report, Target, Unit, wanted};

use crate::build::Build;
use crate::dump::Dump;
use crate::paragraphs::Sample;

const SMALL: u64 = 70_000;
const FULL: u64 = 7_000_000;
/// An update takes every 101st page. Unlike 100, that has no factor in common with the pattern of articles and redirects.
const UPDATE_STEP: usize = 101;

fn main() -> ExitCode {
    let is_named = |row: &str| std::env::args().any(|argument| argument == row);
    let articles = std::env::var("SUMAC_BENCH_ARTICLES")
        .map_or(FULL, |count| count.parse().expect("a number of articles"));
    let (sample, folder) = (&Sample::read(), &engines::scratch("wikipedia"));
    if is_named("dump") {
        let (step, revision) = if is_named("update") {
            (UPDATE_STEP, 2)
        } else {
            (1, 1)
        };
        let written = Dump { sample, articles }.write(step, revision, std::io::stdout().lock());
        return ExitCode::from(u8::from(written.is_err()));
    }
    let mut report = Report::new("the other");
    if wanted("growth") {
        let build = |articles, threads| {
            let build = build::run(folder, &Dump { sample, articles }, 1, threads);
            describe(&build, folder, threads);
            build.seconds()
        };
        let [two, one] = harness::interleave(3, [&mut || build(SMALL, 2), &mut || build(SMALL, 1)]);
        report.row(
            "two threads beside one",
            Unit::Seconds,
            [two, one],
            Target::Faster(1.8),
        );
        let times = [build(10 * SMALL, 2), two];
        report.row(
            "ten times the dump",
            Unit::Seconds,
            times,
            Target::AtMost(11.0),
        );
    }
    let dump = Dump { sample, articles };
    let build = is_named("full").then(|| build::run(folder, &dump, 1, 2));
    if let Some(build) = &build {
        describe(build, folder, 2);
        report.limit("build", Unit::Seconds, build.seconds(), 40.0 * 60.0);
        report.limit(
            "build: memory",
            Unit::Bytes,
            build.memory,
            f64::from(1536 << 20),
        );
    }
    if build.is_some() || is_named("requests") {
        queries::measure(&mut report, folder);
    }
    if let Some(build) = &build {
        let update = build::run(folder, &dump, UPDATE_STEP, 2);
        describe(&update, folder, 2);
        report.row(
            "update of 1%, beside the build",
            Unit::Seconds,
            [update.seconds(), build.seconds()],
            Target::AtMost(0.05),
        );
    }
    if !is_named("keep") {
        engines::clear(folder);
    }
    report.finish()
}

fn describe(build: &Build, folder: &Path, threads: usize) {
    let stats = engines::open(folder)
        .newest()
        .expect("the index opens")
        .stats();
    println!(
        "{} articles, {} redirects, {} words, {} terms, {:.2} GB: {:.1} s on {threads} threads, in {:.0} MiB and {:.1} GB of disk",
        stats.documents,
        stats.redirects,
        stats.words,
        stats.terms,
        stats.bytes as f64 / 1e9,
        build.seconds(),
        build.memory / f64::from(1 << 20),
        build.disk / 1e9
    );
    if threads == 1 {
        return;
    }
    for (name, times) in &build.steps {
        let (net, serial) = (build.net(times), build.serial(times));
        println!(
            "  {name:<30}{net:>8.1} s, of which {serial:.1} s serial; {:.1} s of work, and the generator's {:.1} s",
            times.working, times.generator
        );
    }
    // The serial part of a step goes on beside the rest, so the longer of the two decides.
    let [sixteen, sixty_four] = [16.0, 64.0].map(|cores| {
        let steps = build
            .steps
            .iter()
            .map(|(_, times)| build.serial(times).max(times.working / cores));
        build.seconds() / steps.sum::<f64>()
    });
    println!(
        "  an estimate: 16 cores would be {sixteen:.1} times as fast as these, and 64 cores {sixty_four:.1} times"
    );
}
