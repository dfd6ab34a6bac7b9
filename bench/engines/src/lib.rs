//! Sumac as the search suites drive it, with the corpus and its queries.

pub mod larger;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use index_core::query::{self, Operator, Query, Syntax};
use index_core::{DataFolder, Index, Mode, Page, Ranking, SearchOptions, Snapshot, WriteOptions};
use ingest::{IndexOptions, Input, Inputs, Progress, ReadOptions};

/// The product's allocator, for the peer too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The 200,000 articles.
pub fn corpus() -> PathBuf {
    harness::data().join("corpus")
}

/// The 3,861 long articles, as a dump.
pub fn sample() -> PathBuf {
    harness::data().join("enwiki-sample.xml.bz2")
}

/// A place on the disk that holds the build, since the system's temporary folder may be memory.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../target/scratch")
        .join(name)
}

/// Leaves an empty folder at `path`.
pub fn clear(path: &Path) {
    if path.exists() {
        fs::remove_dir_all(path).expect("scratch can be removed");
    }
    fs::create_dir_all(path).expect("scratch can be made");
}

/// The bytes of all files beneath `path`.
pub fn size(path: &Path) -> f64 {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .map(|entry| size(&entry.expect("scratch can be listed").path()))
            .sum(),
        Err(_) => fs::metadata(path).map_or(0, |metadata| metadata.len()) as f64,
    }
}

/// Reads an input with Sumac's reader on one thread.
pub fn read(input: &Path, consume: impl Fn(Vec<Page>) + Sync) {
    let mut options = ReadOptions::default();
    options.threads = 1;
    let inputs = Inputs::open(vec![Input::Path(input.into())], &options).expect("the input opens");
    let read = inputs.read(
        &Progress::new(),
        || (),
        |(), batch| {
            consume(batch.pages);
            Ok::<_, ingest::Error>(())
        },
    );
    read.expect("the input is sound");
}

/// The pages of the corpus.
pub fn pages() -> Vec<Page> {
    let pages = Mutex::new(Vec::new());
    read(&corpus(), |batch| {
        pages.lock().expect("no panic").extend(batch)
    });
    pages.into_inner().expect("no panic")
}

/// The index in the data folder `folder`.
pub fn open(folder: &Path) -> Index {
    DataFolder::new(folder)
        .index("default")
        .expect("a valid name")
}

/// Indexes as `sumac index` does, and gives the seconds.
pub fn index(folder: &Path, input: &Path, mode: Mode, threads: usize) -> f64 {
    let mut options = IndexOptions::default();
    (options.mode, options.read.threads) = (mode, threads);
    let inputs = vec![Input::Path(input.into())];
    harness::seconds(|| {
        ingest::index(&open(folder), inputs, &options, &Progress::new())
            .expect("the input is indexed")
    })
}

/// Indexes into an empty folder, and gives the seconds.
pub fn build(folder: &Path, input: &Path, threads: usize) -> f64 {
    clear(folder);
    index(folder, input, Mode::Replace, threads)
}

/// Does what `compact --reorder` does, and gives the seconds.
pub fn reorder(index: &Index) -> f64 {
    harness::seconds(|| {
        (index.reorder(&WriteOptions::default(), &|| false)).expect("it is reordered")
    })
}

/// The seconds from starting a process to its having printed ten hits with snippets.
pub fn first_answer(folder: &Path, query: &str) -> f64 {
    let mut command = Command::new(harness::sumac());
    command
        .args(["search", "--operator", "or", "--data"])
        .arg(folder)
        .args(["--", query])
        .stdout(Stdio::null());
    harness::seconds(|| assert!(command.status().expect("sumac starts").success()))
}

/// The queries of one kind: `and`, `or`, `phrase`, `mixed` or `questions`.
pub fn queries(kind: &str) -> Vec<String> {
    let file = fs::read_to_string(harness::data().join(format!("queries/{kind}.tsv")))
        .expect("the queries are there");
    file.lines()
        .filter_map(|line| Some(line.split_once('\t')?.1.to_owned()))
        .collect()
}

/// The queries of every kind.
pub fn all_queries() -> Vec<String> {
    ["and", "or", "phrase", "mixed"].map(queries).concat()
}

/// Parses queries whose bare words are optional.
pub fn parse(queries: &[String]) -> Vec<Query> {
    queries
        .iter()
        .map(|text| query::parse(text, Syntax::Full, Operator::Or).expect("the query parses"))
        .collect()
}

/// Ids and BM25 scores of the best `limit`; with a limit of zero, the count.
pub fn options(limit: usize) -> SearchOptions {
    let mut options = SearchOptions::default();
    (options.limit, options.count) = (limit, limit == 0);
    (options.details, options.titles) = (false, false);
    (options.ranking, options.operator) = (Ranking::Bm25, Operator::Or);
    options
}

/// The seconds of each query in turn.
pub fn latencies<Q, T>(queries: &[Q], run: impl Fn(&Q) -> T) -> Vec<f64> {
    queries
        .iter()
        .map(|query| harness::seconds(|| run(query)))
        .collect()
}

/// The seconds of each query on a snapshot.
pub fn search(snapshot: &Snapshot, queries: &[Query], options: &SearchOptions) -> Vec<f64> {
    latencies(queries, |query| {
        snapshot
            .search_tree(query, options)
            .expect("the query is answered")
    })
}

/// Each side's median time for each query, over interleaved rounds of the whole set.
pub fn compare<const N: usize>(rounds: usize, sides: [&dyn Fn() -> Vec<f64>; N]) -> [Vec<f64>; N] {
    let mut samples = [const { Vec::new() }; N];
    for turn in 0..rounds * N {
        let side = (turn / N + turn) % N;
        samples[side].push(sides[side]());
    }
    samples.map(|rounds| {
        (0..rounds[0].len())
            .map(|query| harness::median(rounds.iter().map(|round| round[query]).collect()))
            .collect()
    })
}

/// The mean of some times.
pub fn mean(times: &[f64]) -> f64 {
    times.iter().sum::<f64>() / times.len() as f64
}
