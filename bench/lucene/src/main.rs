//! Top 10 by BM25 on one thread, beside Lucene. Both engines hold the same terms, with the documents in
//! the order that `compact --reorder` gives. A run of all rows draws `docs/lucene.svg`.

mod chart;
mod peer;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use engines::{compare, mean, scratch};
use harness::{Report, Target, Unit, wanted};
use index_core::Snapshot;

use crate::peer::Lucene;

const ROUNDS: usize = 9;
/// Lucene rounds each document's length down by up to a ninth, so scores that are close may change places.
/// No hit of its own can then score less than this share of Sumac's tenth.
const LEAST_SCORE: f32 = 8.0 / 9.0;
const LEAST_SHARED_HITS: f64 = 0.9;
/// Each file of queries, and how Lucene is to join their terms.
const KINDS: [(&str, &str); 4] = [
    ("and", "and"),
    ("or", "or"),
    ("phrase", "phrase"),
    ("questions", "or"),
];

struct Collection {
    name: &'static str,
    input: fn() -> PathBuf,
    /// For each of [`KINDS`].
    targets: [f64; 4],
}

const COLLECTIONS: [Collection; 3] = [
    Collection {
        name: "corpus",
        input: engines::corpus,
        targets: [1.7, 2.7, 2.7, 2.1],
    },
    Collection {
        name: "long articles",
        input: engines::sample,
        targets: [1.7, 2.7, 2.7, 2.1],
    },
    Collection {
        name: "ten times",
        input: engines::larger::folder,
        targets: [1.3; 4],
    },
];

fn main() -> ExitCode {
    let (mut report, mut bars) = (Report::new("Lucene"), Vec::new());
    for collection in COLLECTIONS
        .iter()
        .filter(|collection| wanted(collection.name))
    {
        let folder = scratch("sumac-reordered");
        let building = engines::build(&folder, &(collection.input)(), 2);
        let index = engines::open(&folder);
        let as_built = index.newest().expect("the index opens");
        let reordering = engines::reorder(&index);
        let reordered = index.newest().expect("the index opens");
        let [before, after] =
            [&as_built, &reordered].map(|snapshot| snapshot.stats().bytes as f64 / 1e6);
        println!(
            "{}: built in {building:.1} s, {before:.0} MB; reordered in {reordering:.1} s, {after:.0} MB",
            collection.name
        );
        let lucene = Lucene::new(&reordered, &scratch("lucene"));
        for (kind, target) in KINDS.into_iter().zip(collection.targets) {
            let name = format!("{}, {}", collection.name, kind.0);
            let [fast, slow, theirs] = race([&reordered, &as_built], &lucene, kind);
            report.row(&name, Unit::Seconds, [fast, theirs], Target::Faster(target));
            println!("  without reordering Sumac is {:.2}x faster", theirs / slow);
            bars.push((name, theirs / fast));
        }
    }
    if bars.len() == COLLECTIONS.len() * KINDS.len() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/lucene.svg");
        std::fs::write(path, chart::draw(&bars)).expect("the chart can be written");
    }
    report.finish()
}

/// Checks the hits, and gives the mean seconds of a query in each snapshot and in Lucene.
fn race(ours: [&Snapshot; 2], lucene: &Lucene, (file, joining): (&str, &str)) -> [f64; 3] {
    let (texts, options) = (engines::queries(file), engines::options(10));
    let terms = Vec::from_iter(texts.iter().map(|text| ours[0].analyzer().terms(text)));
    let (queries, theirs) = (engines::parse(&texts), lucene.load(joining, &terms));
    let (mut all, mut shared) = (0, 0);
    for ((text, query), theirs) in texts.iter().zip(&queries).zip(theirs) {
        let [reordered, as_built] = ours.map(|snapshot| {
            let found = snapshot
                .search_tree(query, &options)
                .expect("Sumac answers");
            Vec::from_iter(found.hits.into_iter().map(|hit| (hit.id, hit.score)))
        });
        assert_eq!(reordered, as_built, "reordering changed the hits of {text}");
        assert_eq!(
            reordered.len(),
            theirs.len(),
            "the engines' hits of {text} differ"
        );
        let deeper = ours[0].search_tree(query, &engines::options(1000));
        let deeper = deeper.expect("Sumac answers").hits;
        let least = reordered
            .last()
            .map_or(0.0, |(_, score)| score * LEAST_SCORE);
        let is_close = |id: &&_| {
            deeper
                .iter()
                .any(|hit| hit.id == **id && hit.score >= least)
        };
        assert!(
            theirs.iter().all(is_close),
            "Lucene has a hit of {text} that is no near tie"
        );
        all += theirs.len();
        shared += reordered
            .iter()
            .filter(|(id, _)| theirs.contains(&id))
            .count();
    }
    println!("  the engines share {shared} of {all} hits");
    assert!(shared as f64 >= LEAST_SHARED_HITS * all as f64);
    let search = |side: usize| engines::search(ours[side], &queries, &options);
    compare(ROUNDS, [&|| search(0), &|| search(1), &|| lucene.time()]).map(|times| mean(&times))
}
