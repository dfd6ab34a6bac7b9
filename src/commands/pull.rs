//! `sumac pull`: snapshots copied from a folder or from S3.

use super::push::{Sides, describe};
use crate::arguments::Globals;
use crate::output::Output;
use crate::progress;

/// Copy the newer snapshots and the tags from where they were pushed
///
/// Only the packs that are missing here are fetched, and readers switch over all at once.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac pull /mnt/backup/sumac --data restored
  sumac pull s3://my-bucket/search --index wiki --prune")]
pub(crate) struct Arguments {
    #[command(flatten)]
    sides: Sides,
    /// Also drop the snapshots and tags that the last push lacks
    #[arg(long)]
    prune: bool,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (subject, store) = arguments.sides.open(globals)?;
    let transfer = progress::with_spinner("Pulling", || {
        subject.history().pull(&store, arguments.prune)
    })?;
    out.report(&transfer, &describe("Pulled", &transfer))
}
