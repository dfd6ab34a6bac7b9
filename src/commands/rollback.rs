//! `sumac rollback`: an old snapshot published again.

use index_core::Selector;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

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
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let index = globals.index()?;
    let origin = index.snapshot(&arguments.snapshot)?.stats();
    let snapshot = index.history().rollback(&origin.snapshot.into())?;
    let report = json!({
        "snapshot": snapshot,
        "origin": origin.snapshot,
        "documents": origin.documents,
        "redirects": origin.redirects,
    });
    let sentence = format!(
        "Snapshot {snapshot} holds what snapshot {} held.",
        origin.snapshot
    );
    out.either(globals.json, &report, &sentence)
}
