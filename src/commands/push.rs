//! `sumac push`: snapshots copied to a folder or to S3.

use index_core::Transfer;
use indicatif::HumanBytes;

use crate::arguments::Globals;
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
    /// A folder, or s3://BUCKET/PREFIX
    url: String,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (subject, store) = (
        arguments.subject.open(globals)?,
        Store::open(&arguments.url)?,
    );
    let transfer = progress::with_spinner("Pushing", || subject.history().push(&store))?;
    out.either(globals.json, &transfer, &describe("Pushed", &transfer))
}

pub(super) fn describe(verb: &str, transfer: &Transfer) -> String {
    let snapshot = transfer.snapshot;
    if !transfer.published && transfer.packs == 0 {
        return format!("Up to date, at snapshot {snapshot}.");
    }
    let (packs, bytes) = (counted(transfer.packs, "pack"), HumanBytes(transfer.bytes));
    format!("{verb} snapshot {snapshot}: {packs}, {bytes}.")
}
