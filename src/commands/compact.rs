//! `sumac compact`: the newest snapshot written again, whole.

use super::index::describe_contents;
use crate::arguments::{Globals, Memory};
use crate::output::Output;
use crate::progress;

/// Publish the newest snapshot again, without the dead weight of changed and deleted pages
///
/// The old files go when `sumac gc` prunes the snapshots that need them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac compact && sumac gc --keep 1")]
pub(crate) struct Arguments {
    #[command(flatten)]
    memory: Memory,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (index, options) = (globals.index()?, arguments.memory.options(globals));
    let outcome = progress::with_spinner("Compacting", || index.compact(&options, &|| false))?;
    let sentence = format!(
        "Snapshot {}: {}, compacted.",
        outcome.snapshot,
        describe_contents(&outcome)
    );
    out.either(globals.json, &outcome, &sentence)
}
