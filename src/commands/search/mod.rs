//! `sumac search`: one query for a person, or a file of them for a program.

mod batch;
mod facets;
pub(super) mod hits;
pub(super) mod queries;

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::time::Instant;

use api::SearchReply;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use index_core::query::{Operator, Syntax};
use index_core::{Facet, PageCursor, Ranking, SearchOptions, Selector, Sort};
use serde::de::DeserializeOwned;

use crate::arguments::Globals;
use crate::output::{self, Output};

/// Search an index
///
/// A query has words, "phrases", +required and -excluded words, AND, OR, NOT and parentheses, word*,
/// word~, word^2, "a phrase"~2, intitle:, incategory:, linksto: and prefix:. Filters on fields look like
/// year:1990..1999, genre:"cool jazz", lasteditdate:>2020-06 and nearcoord:50km,48.85,2.35.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac search ada lovelace
  sumac search --syntax natural 'who discovered radium?'
  sumac search '\"binary search\" -tree' --count --explain
  sumac search --snapshot january 'intitle:river'
  sumac search 'year:>=1990' --sort year:desc --facet genre
  sumac search --queries topics.tsv --format trec --operator or --limit 100 > run.txt")]
pub(crate) struct Arguments {
    /// The query; several arguments are joined by spaces
    #[arg(required_unless_present_any = ["queries", "sort", "facet"])]
    query: Vec<String>,
    /// How many hits to give
    #[arg(long, value_name = "N", default_value = "10", value_parser = RangedU64ValueParser::<usize>::new().range(0..=SearchOptions::MAX_HITS as u64))]
    limit: usize,
    /// How many hits to pass over first
    #[arg(long, value_name = "N", default_value = "0")]
    offset: usize,
    /// Whether all bare words must match, or any
    #[arg(long, default_value = "and", ignore_case = true, value_parser = one_of::<Operator>(&["and", "or"]))]
    operator: Operator,
    /// Text, titles and in-links together, or BM25 of the text alone
    #[arg(long, default_value = "wiki", ignore_case = true, value_parser = one_of::<Ranking>(&["wiki", "bm25"]))]
    ranking: Ranking,
    /// Whether the query has operators, is only words, or is whatever a person types
    #[arg(long, default_value = "full", ignore_case = true, value_parser = one_of::<Syntax>(&["full", "plain", "natural"]))]
    syntax: Syntax,
    /// The snapshot to read: a number, a tag or a time
    #[arg(long, value_name = "S", default_value = "latest")]
    snapshot: Selector,
    /// Leave out the hits that score less
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true, value_parser = parse_score)]
    min_score: Option<f32>,
    /// Count all matches, exactly
    #[arg(long)]
    count: bool,
    /// Order by a field and then by id. With this or --facet, no query means every document
    #[arg(long, value_name = "FIELD[:asc|:desc]")]
    sort: Option<Sort>,
    /// Count a field's values over all matches; a number or a time gives a histogram
    #[arg(
        long,
        value_name = "FIELD[:INTERVAL]",
        value_delimiter = ',',
        conflicts_with = "queries"
    )]
    facet: Vec<Facet>,
    /// The most values or buckets of each facet
    #[arg(long, value_name = "N", default_value = "100", value_parser = RangedU64ValueParser::<usize>::new().range(0..=SearchOptions::MAX_FACET_VALUES as u64))]
    facet_limit: usize,
    /// Go on after an earlier page, on its snapshot: the `next` that --json printed
    #[arg(long, conflicts_with = "queries")]
    cursor: Option<PageCursor>,
    /// Show each score by term, and how much of the trees was skipped
    #[arg(long)]
    explain: bool,
    /// Run the `name<TAB>query` lines of a file, or of standard input with -
    #[arg(long, value_name = "FILE", conflicts_with_all = ["query", "count", "explain"])]
    queries: Option<PathBuf>,
    /// How to print the hits of --queries: trec is `name Q0 id rank score sumac`
    #[arg(long, requires = "queries", conflicts_with_all = ["query", "json"], value_parser = ["trec"])]
    format: Option<String>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let selector = match (&arguments.cursor, arguments.snapshot) {
        (Some(cursor), Selector::Newest | Selector::Name(_)) => cursor.snapshot().into(),
        (_, selector) => selector,
    };
    // The process ends with the search, and unmaps all packs at once sooner than a drop does one by one.
    let snapshot = ManuallyDrop::new(globals.index()?.snapshot(&selector)?);
    let mut options = SearchOptions::default();
    options.limit = arguments.limit;
    options.offset = arguments.offset;
    options.operator = arguments.operator;
    options.ranking = arguments.ranking;
    options.syntax = arguments.syntax;
    options.min_score = arguments.min_score;
    options.count = arguments.count;
    options.sort = arguments.sort;
    options.facets = arguments.facet;
    options.facet_limit = arguments.facet_limit;
    options.after = arguments.cursor;
    options.explain = arguments.explain;
    options.details = arguments.queries.is_none();
    options.titles = options.details;
    if let Some(path) = &arguments.queries {
        return batch::run(&snapshot, path, &options, globals, out);
    }
    let start = Instant::now();
    let results = snapshot.search(&arguments.query.join(" "), &options)?;
    results.warnings.iter().for_each(output::warn);
    if globals.json {
        return out.json(&SearchReply::new(results, start.elapsed()));
    }
    Ok(hits::print(&results, &options, start.elapsed(), out)?)
}

/// Takes the words that the HTTP API takes for the same choice.
fn one_of<T>(words: &[&'static str]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: DeserializeOwned + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(words.iter().copied())
        .try_map(|word| serde_json::from_value(word.to_lowercase().into()))
}

fn parse_score(text: &str) -> Result<f32, &'static str> {
    let score = text.parse().ok().filter(|score: &f32| score.is_finite());
    score.ok_or("give a number such as 7.5")
}
