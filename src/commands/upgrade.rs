//! `sumac upgrade`: the newest snapshot's pages, indexed again by this release.

use super::index::describe_snapshot;
use crate::arguments::{Globals, Memory};
use crate::output::Output;
use crate::progress;

/// Publish the same pages under the current analyzer and format
///
/// An index keeps the analyzer that it was made with until it is upgraded. The pages come from the
/// index itself, so its input is not needed. Older snapshots stay as they are until `sumac gc` prunes them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac upgrade && sumac gc --keep 1")]
pub(crate) struct Arguments {
    #[command(flatten)]
    memory: Memory,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (index, options) = (globals.index()?, arguments.memory.options(globals));
    let outcome = progress::with_steps("Upgrading", &options, |cancelled| {
        index.upgrade(&options, cancelled)
    })?;
    let sentence = if outcome.published {
        format!("{}, upgraded.", describe_snapshot(&outcome))
    } else {
        format!("Snapshot {} is up to date.", outcome.snapshot)
    };
    out.report(&outcome, &sentence)
}
