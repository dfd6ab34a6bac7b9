//! `sumac compact`: the newest snapshot written again, whole.

use super::index::describe_contents;
use crate::arguments::{Globals, Memory};
use crate::output::Output;
use crate::progress;
use crate::subject::{Choice, Subject};
use crate::text::counted;

/// Publish the newest snapshot again, without the dead weight of changed and deleted pages
///
/// The old files go when `sumac gc` prunes the snapshots that need them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac compact && sumac gc --keep 1")]
pub(crate) struct Arguments {
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let options = arguments.memory.options(globals);
    let index = match arguments.subject.open(globals)? {
        Subject::Index(index) => index,
        Subject::Map(map) => {
            let written = progress::with_spinner("Compacting", || map.compact())?;
            let sentence = format!(
                "Snapshot {}: {}, compacted.",
                written.snapshot,
                counted(written.rows, "row")
            );
            return out.either(globals.json, &written, &sentence);
        }
    };
    let outcome = progress::with_spinner("Compacting", || index.compact(&options, &|| false))?;
    let sentence = format!(
        "Snapshot {}: {}, compacted.",
        outcome.snapshot,
        describe_contents(&outcome)
    );
    out.either(globals.json, &outcome, &sentence)
}
