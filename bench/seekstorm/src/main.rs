//! The top 10 of phrases on one thread, beside SeekStorm with its pairs and triples of frequent words.
//! Both engines hold the same terms, with the documents in the order that `compact --reorder` gives.

use std::process::ExitCode;

use engines::{compare, mean, scratch};
use harness::{Report, Target, Unit, wanted};
use index_core::{PageId, Snapshot};
use seekstorm::commit::Commit;
use seekstorm::index::{
    AccessType, Close, Clustering, DocumentCompression, FileType, FrequentwordType, IndexArc,
    IndexDocument, IndexMetaObject, LexicalSimilarity, NgramSet, StemmerType, StopwordType,
    TokenizerType, create_index, open_index,
};
use seekstorm::search::{QueryRewriting, QueryType, ResultType, Search, SearchMode};
use seekstorm::vector::Inference;

/// SeekStorm rounds lengths, and scores a phrase by its words and not as one term, so only the matches are the same.
const LEAST_EQUAL_COUNTS: f64 = 0.95;

fn main() -> ExitCode {
    let (mut report, runtime) = (
        Report::new("SeekStorm"),
        tokio::runtime::Runtime::new().expect("threads start"),
    );
    for (name, input) in [
        ("corpus", engines::corpus()),
        ("long articles", engines::sample()),
    ] {
        if !wanted(name) {
            continue;
        }
        engines::build(&scratch("sumac-reordered"), &input, 2);
        let index = engines::open(&scratch("sumac-reordered"));
        engines::reorder(&index);
        let snapshot = index.newest().expect("the index opens");
        let (peer, ids) = runtime.block_on(build(&snapshot));
        let texts = engines::queries("phrase");
        let quoted = |text: &String| format!("\"{}\"", snapshot.analyzer().terms(text).join(" "));
        let (ours, theirs) = (
            engines::parse(&texts),
            Vec::from_iter(texts.iter().map(quoted)),
        );
        let best = |query: &String| runtime.block_on(best(&peer, query));

        let options = engines::options(10);
        let agrees = |&(ours, theirs): &(_, _)| {
            let (ours, theirs) = (
                snapshot
                    .search_tree(ours, &options)
                    .expect("Sumac answers")
                    .hits,
                best(theirs),
            );
            let is_ours = |&doc: &usize| ours.iter().any(|hit| hit.id == ids[doc]);
            ours.len() == theirs.len() && (ours.len() == 10 || theirs.iter().all(is_ours))
        };
        let equal = ours.iter().zip(&theirs).filter(agrees).count();
        println!("  the matches agree for {equal} of {} phrases", texts.len());
        assert!(equal as f64 >= LEAST_EQUAL_COUNTS * texts.len() as f64);
        let times = compare(
            9,
            [&|| engines::search(&snapshot, &ours, &options), &|| {
                engines::latencies(&theirs, best)
            }],
        );
        report.row(
            &format!("{name}, phrase"),
            Unit::Seconds,
            times.map(|times| mean(&times)),
            Target::Faster(1.7),
        );
    }
    report.finish()
}

/// One shard, in memory. Gives the ids by its document numbers.
async fn build(snapshot: &Snapshot) -> (IndexArc, Vec<PageId>) {
    let folder = scratch("seekstorm");
    engines::clear(&folder);
    let schema =
        r#"[{"field": "text", "field_type": "Text", "store": false, "index_lexical": true}]"#;
    let schema = serde_json::from_str(schema).expect("the schema is sound");
    let meta = IndexMetaObject {
        id: 0,
        name: "peer".into(),
        lexical_similarity: LexicalSimilarity::Bm25f,
        tokenizer: TokenizerType::UnicodeAlphanumeric,
        stemmer: StemmerType::None,
        stop_words: StopwordType::None,
        frequent_words: FrequentwordType::English,
        ngram_indexing: NgramSet::NgramFF as u8 | NgramSet::NgramFFF as u8,
        document_compression: DocumentCompression::None,
        access_type: AccessType::Ram,
        spelling_correction: None,
        query_completion: None,
        clustering: Clustering::None,
        inference: Inference::None,
        segment_number_bits: 11,
    };
    let index = create_index(&folder, meta, &schema, &Vec::new(), true, Some(1))
        .await
        .expect("SeekStorm starts");
    let (analyzer, mut ids) = (snapshot.analyzer(), Vec::new());
    for document in snapshot.documents() {
        let (page, mut text) = (document.expect("the index is sound").0, String::new());
        analyzer.for_each_gap(&page.text, |word, _, gap| {
            text.extend([
                if gap > 0 { " zzbreak " } else { " " },
                &*analyzer.stem(word),
            ]);
        });
        let document =
            serde_json::from_value(serde_json::json!({ "text": text })).expect("it is an object");
        index.index_document(document, FileType::None).await;
        ids.push(page.id);
    }
    index.commit().await;
    index.close().await;
    (open_index(&folder).await.expect("SeekStorm opens"), ids)
}

async fn best(index: &IndexArc, query: &str) -> Vec<usize> {
    let (kind, mode, results) = (QueryType::Phrase, SearchMode::Lexical, ResultType::Topk);
    let rewriting = QueryRewriting::SearchOnly;
    let found = index.search(
        query.to_owned(),
        None,
        kind,
        mode,
        false,
        0,
        10,
        results,
        false,
        vec![],
        vec![],
        vec![],
        vec![],
        rewriting,
    );
    found.await.results.iter().map(|hit| hit.doc_id).collect()
}
