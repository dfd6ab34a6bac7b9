//! `sumac snapshots`: the history of an index or a map.

use index_core::{SnapshotInfo, Source};
use indicatif::{HumanBytes, HumanCount};
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;
use crate::subject::{Choice, Subject};

/// List the kept snapshots, newest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac snapshots
  sumac snapshots --limit 5 --json")]
pub(crate) struct Arguments {
    /// List only the newest N
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    subject: Choice,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let limit = arguments.limit.unwrap_or(usize::MAX);
    match arguments.subject.open(globals)? {
        Subject::Index(index) => {
            let snapshots = index.snapshots(None, limit)?;
            if globals.json {
                return out.json(&json!({ "snapshots": snapshots }));
            }
            let lines = snapshots
                .iter()
                .map(|line| (&line.info, [line.documents, line.redirects]));
            table(out, ["documents", "redirects"], lines)
        }
        Subject::Map(map) => {
            let snapshots = map.snapshots(None, limit)?;
            if globals.json {
                return out.json(&json!({ "snapshots": snapshots }));
            }
            table(
                out,
                ["rows"],
                snapshots.iter().map(|line| (&line.info, [line.rows])),
            )
        }
    }
}

/// Prints a line for each snapshot, with its counts of what it holds.
fn table<'a, const N: usize>(
    out: &mut Output,
    counted: [&str; N],
    lines: impl Iterator<Item = (&'a SnapshotInfo, [u64; N])>,
) -> anyhow::Result<()> {
    let heading = [
        &["snapshot", "time", "action"][..],
        &counted,
        &["added", "tags", "inputs"],
    ];
    let mut rows = vec![Vec::from_iter(
        heading.concat().into_iter().map(String::from),
    )];
    rows.extend(lines.map(|(info, counts)| row(info, &counts)));
    Ok(out.table(&rows)?)
}

fn row(info: &SnapshotInfo, counts: &[u64]) -> Vec<String> {
    let action = format!("{:?}", info.action).to_lowercase();
    let mut cells = vec![
        info.snapshot.to_string(),
        format!("{:.0}", info.time),
        match info.origin {
            Some(origin) => format!("{action} ({origin})"),
            None => action,
        },
    ];
    cells.extend(counts.iter().map(|&count| HumanCount(count).to_string()));
    cells.extend([
        HumanBytes(info.bytes_added).to_string(),
        info.tags.join(","),
        describe_inputs(&info.inputs),
    ]);
    cells
}

fn describe_inputs(inputs: &[Source]) -> String {
    let Some((
        Source {
            name,
            bytes,
            checksum,
            ..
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
