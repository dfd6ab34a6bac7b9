//! `sumac tag`: names for snapshots.

use index_core::Selector;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;
use crate::subject::Choice;

/// Name a snapshot, which keeps it from being pruned
///
/// A tag that exists moves.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac tag january
  sumac tag before-cleanup 4
  sumac tag --delete january")]
pub(crate) struct Arguments {
    /// The tag
    name: String,
    /// The snapshot: a number, a tag or a time
    #[arg(value_name = "S", default_value = "latest")]
    snapshot: Selector,
    /// Remove the tag instead
    #[arg(long, visible_alias = "remove", conflicts_with = "snapshot")]
    delete: bool,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (subject, tag) = (arguments.subject.open(globals)?, arguments.name);
    let (snapshot, now) = if arguments.delete {
        (subject.history().untag(&tag)?, "no longer tagged")
    } else {
        (subject.history().tag(&tag, &arguments.snapshot)?, "tagged")
    };
    let report = json!({ "tag": tag, "snapshot": snapshot });
    out.report(&report, &format!("Snapshot {snapshot} is {now} {tag}."))
}
