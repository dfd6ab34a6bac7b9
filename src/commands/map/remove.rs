//! `sumac map remove`: the end of a map.

use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

/// Remove a map with all its snapshots, the tagged ones too
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac map remove sales")]
pub(crate) struct Arguments {
    /// The map
    name: String,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let name = arguments.name;
    globals.data().map(&name)?.history().destroy()?;
    let sentence = format!("The map {name} is removed.");
    out.report(&json!({ "removed": name }), &sentence)
}
