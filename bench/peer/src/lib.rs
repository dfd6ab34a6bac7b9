//! tantivy, doing the same job: positions, stored text, a searchable title, one segment.

use std::path::Path;

use index_core::Snapshot;
use tantivy::collector::{Count, TopDocs};
use tantivy::indexer::NoMergePolicy;
use tantivy::query::{Query, QueryParser};
use tantivy::schema::{STORED, STRING, Schema, TEXT};
use tantivy::{Index, IndexWriter, Searcher, doc};

/// Some queries, and how many times as fast as tantivy Sumac should answer them.
pub struct Row {
    kind: &'static str,
    /// Zero asks for the count.
    pub limit: usize,
    pub target: f64,
}

pub const ROWS: [Row; 9] = [
    Row::new("and", 10, 2.0),
    Row::new("or", 10, 3.5),
    Row::new("phrase", 10, 1.6),
    Row::new("mixed", 10, 1.5),
    Row::new("and", 100, 1.5),
    Row::new("or", 100, 1.5),
    Row::new("phrase", 100, 1.5),
    Row::new("and", 0, 1.3),
    Row::new("or", 0, 2.5),
];

impl Row {
    const fn new(kind: &'static str, limit: usize, target: f64) -> Self {
        Self {
            kind,
            limit,
            target,
        }
    }

    pub fn name(&self) -> String {
        match self.limit {
            0 => format!("count, {}", self.kind),
            limit => format!("top {limit}, {}", self.kind),
        }
    }
}

/// Indexes on two threads with 1 GiB, fed by Sumac's reader, and gives the seconds.
pub fn build(folder: &Path, input: &Path) -> f64 {
    engines::clear(folder);
    harness::seconds(|| try_build(folder, input).expect("tantivy indexes"))
}

fn try_build(folder: &Path, input: &Path) -> tantivy::Result<()> {
    let mut schema = Schema::builder();
    let id = schema.add_text_field("id", STRING | STORED);
    let [title, text] = ["title", "text"].map(|name| schema.add_text_field(name, TEXT | STORED));
    let index = Index::create_in_dir(folder, schema.build())?;
    let mut writer: IndexWriter = index.writer_with_num_threads(2, 1 << 30)?;
    writer.set_merge_policy(Box::new(NoMergePolicy));
    engines::read(input, |pages| {
        for page in pages {
            let document = doc!(id => page.id.as_str(), title => page.title, text => page.text);
            writer
                .add_document(document)
                .expect("tantivy takes the document");
        }
    });
    writer.commit()?;
    writer.merge(&index.searchable_segment_ids()?).wait()?;
    writer.garbage_collect_files().wait()?;
    writer.wait_merging_threads()
}

pub struct Peer {
    searcher: Searcher,
    parser: QueryParser,
}

impl Peer {
    pub fn open(folder: &Path) -> Self {
        let index = Index::open_in_dir(folder).expect("tantivy opens");
        let searcher = index.reader().expect("tantivy reads").searcher();
        assert_eq!(searcher.segment_readers().len(), 1);
        let text = index
            .schema()
            .get_field("text")
            .expect("the field is there");
        Self {
            searcher,
            parser: QueryParser::for_index(&index, vec![text]),
        }
    }

    /// Sumac's and then tantivy's seconds for each query of a row: the median of nine rounds.
    pub fn beside(&self, snapshot: &Snapshot, row: &Row) -> [Vec<f64>; 2] {
        let (queries, options) = (engines::queries(row.kind), engines::options(row.limit));
        let (ours, theirs) = (engines::parse(&queries), self.parse(&queries));
        engines::compare(
            9,
            [&|| engines::search(snapshot, &ours, &options), &|| {
                self.search(&theirs, row.limit)
            }],
        )
    }

    fn parse(&self, queries: &[String]) -> Vec<Box<dyn Query>> {
        queries
            .iter()
            .map(|text| self.parser.parse_query(text).expect("tantivy parses"))
            .collect()
    }

    /// The seconds of each query for the best `limit`; with a limit of zero, for the count.
    fn search(&self, queries: &[Box<dyn Query>], limit: usize) -> Vec<f64> {
        engines::latencies(queries, |query| {
            let found = match limit {
                0 => self.searcher.search(query, &Count),
                _ => self
                    .searcher
                    .search(query, &TopDocs::with_limit(limit).order_by_score())
                    .map(|hits| hits.len()),
            };
            found.expect("tantivy answers")
        })
    }
}
