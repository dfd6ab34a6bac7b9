//! `sumac branch`: a new index from a snapshot.

use index_core::Selector;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;
use crate::subject::Choice;

/// Start a new index from a snapshot, without copying its data
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac branch trial
  sumac branch frozen january --index wiki")]
pub(crate) struct Arguments {
    /// The name of the new index or map
    new_index: String,
    /// The snapshot: a number, a tag or a time
    #[arg(value_name = "S", default_value = "latest")]
    snapshot: Selector,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (subject, name) = (arguments.subject.open(globals)?, arguments.new_index);
    let origin = subject.history().info(&arguments.snapshot)?.snapshot;
    let snapshot = subject.history().branch(&name, &origin.into())?;
    let (noun, source) = (subject.noun(), subject.history().name());
    let report = json!({ noun: name, "snapshot": snapshot, "origin": origin });
    let sentence = format!("The {noun} {name} starts from snapshot {origin} of {source}.");
    out.report(&report, &sentence)
}
