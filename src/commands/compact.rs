//! `sumac compact`: the newest snapshot written again, whole.

use index_core::subject::Compacted;

use super::index::describe_snapshot;
use crate::arguments::{Globals, Memory};
use crate::output::Output;
use crate::progress;
use crate::subject::Choice;
use crate::text::counted;

/// Publish the newest snapshot again, without the dead weight of changed and deleted pages
///
/// The old files go when `sumac gc` prunes the snapshots that need them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac compact && sumac gc --keep 1
  sumac compact --reorder")]
pub(crate) struct Arguments {
    /// Also number similar pages together, which makes queries faster. It takes longer than a build
    #[arg(long, conflicts_with = "map")]
    reorder: bool,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let options = arguments.memory.options(globals);
    let subject = arguments.subject.open(globals)?;
    let compacted = progress::with_steps("Compacting", &options, |cancelled| {
        if !arguments.reorder {
            return subject.rewrite(&options, cancelled);
        }
        let outcome = globals.index()?.reorder(&options, cancelled)?;
        Ok(Compacted::Index(outcome.into()))
    })?;
    let snapshot = match &compacted {
        Compacted::Index(outcome) => describe_snapshot(outcome),
        Compacted::Map(map) => format!("Snapshot {}: {}", map.snapshot, counted(map.rows, "row")),
    };
    out.report(&compacted, &format!("{snapshot}, compacted."))
}
