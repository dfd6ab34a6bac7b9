//! `sumac snapshots`: the history of an index or a map.

use index_core::Source;
use index_core::subject::HistoryLine;
use indicatif::{HumanBytes, HumanCount};
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;
use crate::subject::Choice;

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
    let subject = arguments.subject.open(globals)?;
    let lines = subject.lines(None, limit)?;
    if globals.json {
        return out.json(&json!({ "snapshots": lines }));
    }
    let counted = lines.iter().take(1).flat_map(|line| line.counts.keys());
    let heading = ["snapshot", "time", "action"].iter().chain(counted);
    let heading = heading.chain(&["added", "tags", "inputs"]);
    let mut rows = vec![Vec::from_iter(heading.map(|&name| name.to_owned()))];
    rows.extend(lines.iter().map(row));
    Ok(out.table(&rows)?)
}

fn row(HistoryLine { info, counts }: &HistoryLine) -> Vec<String> {
    let action = format!("{:?}", info.action).to_lowercase();
    let mut cells = vec![
        info.snapshot.to_string(),
        format!("{:.0}", info.time),
        match info.origin {
            Some(origin) => format!("{action} ({origin})"),
            None => action,
        },
    ];
    cells.extend(counts.values().map(|&count| HumanCount(count).to_string()));
    cells.extend([
        HumanBytes(info.bytes_added).to_string(),
        info.tags.join(","),
        describe_inputs(&info.inputs),
    ]);
    cells
}

fn describe_inputs(inputs: &[Source]) -> String {
    let [first, others @ ..] = inputs else {
        return String::new();
    };
    let size = HumanBytes(first.bytes);
    let first = format!("{} ({size}, {})", first.name, first.checksum);
    match others.len() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
