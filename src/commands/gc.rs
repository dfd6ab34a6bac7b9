//! `sumac gc`: pruning of old snapshots.

use std::num::NonZeroUsize;

use indicatif::HumanBytes;

use crate::arguments::Globals;
use crate::output::{self, Output};
use crate::subject::Choice;
use crate::text::counted;

/// Prune old snapshots, and remove the files that nothing needs
///
/// Tagged snapshots are always kept, and nothing is taken from under a reader. Run `sumac compact`
/// first to free the space of changed and deleted pages too.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac gc --keep 5
  sumac compact && sumac gc --keep 1")]
pub(crate) struct Arguments {
    /// How many of the newest snapshots to keep
    #[arg(long, value_name = "N")]
    keep: NonZeroUsize,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let subject = arguments.subject.open(globals)?;
    let collected = subject.prune(arguments.keep.get())?;
    if collected.snapshots_in_use > 0 {
        let in_use = counted(collected.snapshots_in_use as u64, "pruned snapshot");
        output::note(format_args!(
            "Readers still hold {in_use}; a later gc frees the files."
        ));
    }
    let sentence = format!(
        "Pruned {}, kept {}, and freed {}.",
        counted(collected.snapshots_removed as u64, "snapshot"),
        collected.snapshots_kept,
        HumanBytes(collected.bytes_freed),
    );
    out.report(&collected, &sentence)
}
