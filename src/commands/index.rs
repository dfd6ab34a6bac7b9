//! `sumac index`: inputs in, a snapshot out.
//! Also the words in which every write reports what it changed.

use std::path::PathBuf;

use index_core::analysis::{Analyzer, UnknownLanguage};
use index_core::{Changes, Index, Mode, Outcome, Period, WriteOptions};
use indicatif::HumanCount;
use ingest::{IndexOptions, Indexed, Input, Progress};
use serde_json::Value;

use crate::arguments::{Globals, Reading};
use crate::live::sync::SyncOptions;
use crate::output::{self, Output};
use crate::text::counted;
use crate::{interrupt, progress};

/// Publish a snapshot that holds exactly these inputs
///
/// An input is a MediaWiki XML, CirrusSearch or Enterprise dump, a ZIM file, records in JSON, CSV
/// or Parquet, or a folder of Markdown, HTML and text files. It may be compressed, or in a tar or
/// zip archive. Only the pages that changed are worked on. If anything fails, nothing is published.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac index enwiki-latest-pages-articles.xml.bz2
  sumac index --update changes.jsonl
  sumac index --history month chwiki-latest-pages-meta-history.xml.7z
  sumac index films.csv --id-field imdb --title-field name --text-field plot
  sumac index albums.jsonl --field year:number --field genre:keyword
  zcat notes.jsonl.gz | sumac index - --index notes --language en")]
pub(crate) struct Arguments {
    /// Files, folders, or - for standard input
    #[arg(value_name = "INPUT", required_unless_present = "field")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    indexing: Indexing,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    if arguments.inputs.is_empty() {
        return declare(&arguments.indexing.options(globals)?, globals, out);
    }
    let inputs = arguments.inputs.into_iter().map(Input::from_argument);
    let (index, options) = (globals.index()?, arguments.indexing.options(globals)?);
    let indexed = publish(&index, inputs.collect(), &options)?;
    let mut sentences = describe(&indexed.outcome) + ".";
    if let Some(dated) = indexed.history
        && let Some((from, to)) = dated.from.zip(dated.to)
    {
        let count = counted(dated.snapshots, "snapshot");
        let [from, to] = [from, to].map(|time| time.strftime("%F"));
        sentences = format!("Published {count}, from {from} to {to}. {sentences}");
    }
    out.report(&indexed, &sentences)
}

/// Declares fields, and leaves the pages as they are.
fn declare(asked: &IndexOptions, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (index, mut options) = (globals.index()?, WriteOptions::default());
    (options.threads, options.memory) = (asked.read.threads, asked.read.memory);
    (options.fields, options.language) = (asked.fields.clone(), asked.language.clone());
    let outcome = index.writer(&options)?.commit(Vec::new(), &|| false)?;
    let reply = with_warnings(outcome, &options)?;
    let fields = index.newest()?.fields().to_string();
    out.report(
        &reply,
        &format!("{}. Fields: {fields}.", describe(&outcome)),
    )
}

/// Prints the warnings that a write left in its `options`, and gives its outcome as JSON with them.
pub(super) fn with_warnings(outcome: Outcome, options: &WriteOptions) -> serde_json::Result<Value> {
    let (mut json, warnings) = (serde_json::to_value(outcome)?, options.warnings.take());
    warnings.iter().for_each(output::warn);
    if !warnings.is_empty() {
        json["warnings"] = warnings.into();
    }
    Ok(json)
}

#[derive(clap::Args)]
pub(super) struct Indexing {
    /// Add and replace pages by id, and leave the rest
    #[arg(long)]
    update: bool,
    /// Publish a dated snapshot for each day, month or year in which a history dump has a change
    #[arg(long, value_name = "day|month|year")]
    history: Option<Period>,
    /// The language to stem in, or none; fixed when the index is made [default: the dump's]
    #[arg(long, value_name = "CODE", value_parser = parse_language)]
    language: Option<String>,
    /// Make a key of the records a keyword, number, time or point field. The index remembers it.
    /// Without an input, it is built from the stored documents
    #[arg(long, value_name = "NAME:KIND")]
    field: Vec<String>,
    /// Publish nothing if more than this share of the documents would go, such as 0.5 or 50%
    #[arg(long, value_name = "SHARE", value_parser = IndexOptions::parse_share)]
    max_removed: Option<f64>,
    #[command(flatten)]
    reading: Reading,
}

impl Indexing {
    pub(super) fn options(&self, globals: &Globals) -> index_core::Result<IndexOptions> {
        let mut options = IndexOptions::default();
        options.read = self.reading.options(globals);
        options.mode = if self.update {
            Mode::Update
        } else {
            Mode::Replace
        };
        options.max_removed = self.max_removed;
        options.history = self.history;
        options.language.clone_from(&self.language);
        options.fields = self.field.join(",").parse()?;
        Ok(options)
    }

    /// The same choices, for `serve --sync`.
    pub(super) fn sync_options(&self, globals: &Globals) -> SyncOptions {
        let mut write = self.reading.memory.options(globals);
        (write.language, write.max_removed) = (self.language.clone(), self.max_removed);
        SyncOptions {
            namespaces: self.reading.namespaces.clone(),
            compare: false,
            write,
        }
    }
}

pub(super) fn parse_language(code: &str) -> Result<String, UnknownLanguage> {
    Analyzer::new(Some(code)).map(|_| code.to_owned())
}

/// Indexes under a progress bar, and prints the warnings.
pub(super) fn publish(
    index: &Index,
    inputs: Vec<Input>,
    options: &IndexOptions,
) -> anyhow::Result<Indexed> {
    let progress = Progress::new();
    let indexed = interrupt::tidily(&progress.cancel_flag(), || {
        progress::with_bar(&progress, || {
            ingest::index(index, inputs, options, &progress)
        })
    })?;
    indexed.warnings.iter().for_each(output::warn);
    Ok(indexed)
}

/// What a write changed, without the last full stop.
pub(super) fn describe(outcome: &Outcome) -> String {
    let snapshot = describe_snapshot(outcome);
    match outcome.published {
        true => format!("{snapshot} ({})", describe_changes(&outcome.changes)),
        false => format!("Nothing changed. {snapshot}"),
    }
}

/// `Snapshot 3: 10 documents, 1 redirect`.
pub(super) fn describe_snapshot(outcome: &Outcome) -> String {
    let documents = counted(outcome.documents, "document");
    let redirects = counted(outcome.redirects, "redirect");
    format!("Snapshot {}: {documents}, {redirects}", outcome.snapshot)
}

pub(super) fn describe_changes(changes: &Changes) -> String {
    let list = |counts: [u64; 3]| {
        let [added, changed, removed] = counts.map(HumanCount);
        format!("{added} added, {changed} changed, {removed} removed")
    };
    let documents = list([changes.added, changes.changed, changes.removed]);
    match [
        changes.redirects_added,
        changes.redirects_changed,
        changes.redirects_removed,
    ] {
        [0, 0, 0] => documents,
        redirects => format!("{documents}; redirects: {}", list(redirects)),
    }
}
