//! `sumac push`: snapshots copied to a folder or to S3.

use std::time::Duration;

use index_core::Transfer;
use index_core::subject::Subject;
use indicatif::HumanBytes;

use crate::arguments::{Globals, parse_duration};
use crate::output::Output;
use crate::progress;
use crate::remote::Store;
use crate::subject::Choice;
use crate::text::counted;

/// Copy the kept snapshots and the tags to a folder or to S3
///
/// Only the packs that are missing there are sent. For S3, set AWS_ACCESS_KEY_ID,
/// AWS_SECRET_ACCESS_KEY, and AWS_REGION or AWS_ENDPOINT_URL.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac push /mnt/backup/sumac
  sumac push s3://my-bucket/search --index wiki")]
pub(crate) struct Arguments {
    #[command(flatten)]
    sides: Sides,
    /// Also remove from there what no kept snapshot needs
    #[arg(long)]
    prune: bool,
}

// The two sides of a push or a pull.
#[derive(clap::Args)]
pub(super) struct Sides {
    /// A folder, or s3://BUCKET/PREFIX
    url: String,
    #[command(flatten)]
    subject: Choice,
    /// How long to keep trying a request to S3 whose failure may pass
    #[arg(long, value_name = "TIME", default_value = "5m", value_parser = parse_duration)]
    retry_for: Duration,
}

impl Sides {
    pub(super) fn open(&self, globals: &Globals) -> anyhow::Result<(Box<dyn Subject>, Store)> {
        let subject = self.subject.open(globals)?;
        Ok((subject, Store::open(&self.url, self.retry_for)?))
    }
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (subject, store) = arguments.sides.open(globals)?;
    let transfer = progress::with_spinner("Pushing", || match arguments.prune {
        true => subject.history().push_and_prune(&store),
        false => subject.history().push(&store),
    })?;
    let mut sentences = describe("Pushed", &transfer);
    if let Some(files) = transfer.files_removed {
        sentences += &format!(" Removed {}.", counted(files, "file"));
    }
    out.report(&transfer, &sentences)
}

pub(super) fn describe(verb: &str, transfer: &Transfer) -> String {
    let snapshot = transfer.snapshot;
    if !transfer.published && transfer.packs == 0 {
        return format!("Up to date, at snapshot {snapshot}.");
    }
    let (packs, bytes) = (counted(transfer.packs, "pack"), HumanBytes(transfer.bytes));
    format!("{verb} snapshot {snapshot}: {packs}, {bytes}.")
}
