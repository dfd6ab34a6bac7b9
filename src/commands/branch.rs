//! `sumac branch`: a new index from a snapshot.

use index_core::Selector;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

/// Start a new index from a snapshot, without copying its data
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac branch trial
  sumac branch frozen january --index wiki")]
pub(crate) struct Arguments {
    /// The name of the new index
    new_index: String,
    /// The snapshot: a number, a tag or a time
    #[arg(value_name = "S", default_value = "latest")]
    snapshot: Selector,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (index, name) = (globals.index()?, arguments.new_index);
    let origin = index.history().info(&arguments.snapshot)?.snapshot;
    let snapshot = index.history().branch(&name, &origin.into())?;
    let report = json!({ "index": name, "snapshot": snapshot, "origin": origin });
    let sentence = format!(
        "The index {name} starts from snapshot {origin} of {}.",
        globals.index_name()
    );
    out.either(globals.json, &report, &sentence)
}
