//! `sumac snapshots`: the history of an index.

use index_core::{IndexSnapshotInfo, Source};
use indicatif::{HumanBytes, HumanCount};
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

/// List the kept snapshots, newest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac snapshots
  sumac snapshots --limit 5 --json")]
pub(crate) struct Arguments {
    /// List only the newest N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let snapshots = globals
        .index()?
        .snapshots(None, arguments.limit.unwrap_or(usize::MAX))?;
    if globals.json {
        return out.json(&json!({ "snapshots": snapshots }));
    }
    let heading = [
        "snapshot",
        "time",
        "action",
        "documents",
        "redirects",
        "added",
        "tags",
        "inputs",
    ];
    let mut rows = vec![heading.map(String::from)];
    rows.extend(snapshots.iter().map(row));
    Ok(out.table(&rows)?)
}

fn row(snapshot: &IndexSnapshotInfo) -> [String; 8] {
    let info = &snapshot.info;
    let action = format!("{:?}", info.action).to_lowercase();
    [
        info.snapshot.to_string(),
        format!("{:.0}", info.time),
        match info.origin {
            Some(origin) => format!("{action} ({origin})"),
            None => action,
        },
        HumanCount(snapshot.documents).to_string(),
        HumanCount(snapshot.redirects).to_string(),
        HumanBytes(info.bytes_added).to_string(),
        info.tags.join(","),
        describe_inputs(&info.inputs),
    ]
}

fn describe_inputs(inputs: &[Source]) -> String {
    let Some((
        Source {
            name,
            bytes,
            checksum,
        },
        others,
    )) = inputs.split_first()
    else {
        return String::new();
    };
    let first = format!("{name} ({}, {checksum})", HumanBytes(*bytes));
    match others.len() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
