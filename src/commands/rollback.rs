//! `sumac rollback`: an old snapshot published again.

use index_core::Selector;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;
use crate::subject::Choice;

/// Publish a new snapshot that holds what an earlier one held
///
/// Nothing is copied, and the snapshots in between stay.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac rollback 3
  sumac rollback 2026-01-31T12:00:00Z")]
pub(crate) struct Arguments {
    /// The snapshot: a number, a tag or a time
    #[arg(value_name = "S")]
    snapshot: Selector,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let subject = arguments.subject.open(globals)?;
    let (origin, counts) = subject.counts(&arguments.snapshot)?;
    let snapshot = subject.history().rollback(&origin.into())?;
    let mut report = json!(counts);
    (report["snapshot"], report["origin"]) = (json!(snapshot), json!(origin));
    let sentence = format!("Snapshot {snapshot} holds what snapshot {origin} held.");
    out.report(&report, &sentence)
}
