//! `sumac trend`: a query's matches in each snapshot.

use clap::builder::{NonEmptyStringValueParser, TypedValueParser};
use index_core::query::{Operator, Syntax};
use index_core::{Ranking, SearchOptions, Selector, SnapshotId};
use indicatif::HumanCount;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

/// The length of the longest bar, in characters.
const BAR: u64 = 30;

/// Count a query's matches in each kept snapshot, oldest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac trend smartphone
  sumac trend '\"climate change\"' --snapshot 2015-12-31 --limit 24 --json")]
pub(crate) struct Arguments {
    /// The query, as for `sumac search`; several arguments are joined by spaces
    #[arg(required = true)]
    query: Vec<String>,
    /// Whether all bare words must match, or any: and, or
    #[arg(long, default_value = "and", value_parser = as_in_the_api::<Operator>())]
    operator: Operator,
    /// Whether titles and redirects match too, or only the text: wiki, bm25
    #[arg(long, default_value = "wiki", value_parser = as_in_the_api::<Ranking>())]
    ranking: Ranking,
    /// How the query is read, as for `sumac search`
    #[arg(long, default_value = "full", value_parser = as_in_the_api::<Syntax>())]
    syntax: Syntax,
    /// The last snapshot to count in: a number, a tag or a time
    #[arg(long, value_name = "S", default_value = "latest")]
    snapshot: Selector,
    /// Count only in the newest N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let index = globals.index()?;
    let snapshot = index.history().info(&arguments.snapshot)?.snapshot;
    let mut options = SearchOptions::default();
    options.operator = arguments.operator;
    options.ranking = arguments.ranking;
    options.syntax = arguments.syntax;
    let before = snapshot.0.checked_add(1).map(SnapshotId);
    let limit = arguments.limit.unwrap_or(usize::MAX);
    let points = index.trend(&arguments.query.join(" "), &options, before, limit)?;
    if globals.json {
        return out.json(&json!({ "snapshot": snapshot, "points": points }));
    }
    let most = points.iter().map(|point| point.count).fold(1, u64::max);
    let mut rows = vec![["snapshot", "time", "documents", "matches", ""].map(String::from)];
    rows.extend(points.iter().map(|point| {
        [
            point.snapshot.to_string(),
            format!("{:.0}", point.time),
            HumanCount(point.documents).to_string(),
            HumanCount(point.count).to_string(),
            "█".repeat((point.count * BAR).div_ceil(most) as usize),
        ]
    }));
    Ok(out.table(&rows)?)
}

fn as_in_the_api<T: DeserializeOwned + Clone + Send + Sync + 'static>()
-> impl TypedValueParser<Value = T> {
    NonEmptyStringValueParser::new()
        .try_map(|word| serde_json::from_value(word.to_lowercase().into()))
}
