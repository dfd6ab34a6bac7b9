//! `sumac verify`: a check of every stored byte.

use anyhow::bail;
use indicatif::HumanBytes;

use crate::arguments::Globals;
use crate::output::{self, Output};
use crate::progress;
use crate::subject::Choice;
use crate::text::counted;

/// Check every file of every kept snapshot against its checksums
///
/// Each damaged or missing file is named, and the exit status is then 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac verify
  sumac verify --index notes --json
  sumac verify --map sales")]
pub(crate) struct Arguments {
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let subject = arguments.subject.open(globals)?;
    let verified = progress::with_spinner("Verifying", || subject.history().verify())?;
    if verified.problems.is_empty() {
        let sentence = format!(
            "All is sound: {}, {}, {}.",
            counted(verified.snapshots as u64, "snapshot"),
            counted(verified.packs as u64, "pack"),
            HumanBytes(verified.bytes),
        );
        return out.report(&verified, &sentence);
    }
    if globals.json {
        // The damage decides the exit status, whatever becomes of the output.
        out.json(&verified).ok();
    }
    verified.problems.iter().for_each(output::error);
    bail!(
        "the {} {} has {}",
        subject.noun(),
        subject.history().name(),
        counted(verified.problems.len() as u64, "problem")
    )
}
