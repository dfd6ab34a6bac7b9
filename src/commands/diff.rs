//! `sumac diff`: the pages that differ between two snapshots.

use std::io::Write;

use console::style;
use index_core::{Changes, Difference, PageSummary, Selector, SnapshotId};
use serde::Serialize;

use super::index::describe_changes;
use crate::arguments::Globals;
use crate::output::Output;
use crate::text;

/// List the pages added (+), changed (~) and removed (-) from one snapshot to another
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac diff 1 2
  sumac diff 2026-01-31 latest --limit 0")]
pub(crate) struct Arguments {
    /// The snapshot to start from: a number, a tag or a time
    #[arg(value_name = "A")]
    from: Selector,
    /// The snapshot to compare it with
    #[arg(value_name = "B", default_value = "latest")]
    to: Selector,
    /// List only the first N pages; all are counted
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let index = globals.index()?;
    let from = index.snapshot(&arguments.from)?;
    let to = index.snapshot(&arguments.to)?;
    let (changes, pages) = from.diff(&to, None, arguments.limit.unwrap_or(usize::MAX))?;
    let (from, to) = (from.id(), to.id());
    if globals.json {
        return out.json(&Report {
            from,
            to,
            changes,
            pages,
        });
    }
    for page in pages {
        let id = text::line(page.id.as_str());
        let (sign, title) = match (page.before.map(name), page.after.map(name)) {
            (None, after) => (style('+').green(), after.unwrap_or_default()),
            (Some(before), None) => (style('-').red(), before),
            (Some(before), Some(after)) if before == after => (style('~').yellow(), after),
            (Some(before), Some(after)) => (style('~').yellow(), format!("{after} (was {before})")),
        };
        writeln!(out, "{sign} {id}\t{}", text::line(&title))?;
    }
    let changes = describe_changes(&changes);
    Ok(writeln!(out, "From snapshot {from} to {to}: {changes}.")?)
}

#[derive(Serialize)]
struct Report {
    from: SnapshotId,
    to: SnapshotId,
    #[serde(flatten)]
    changes: Changes,
    pages: Vec<Difference>,
}

fn name(page: PageSummary) -> String {
    match page.redirect {
        Some(target) => format!("{} -> {target}", page.title),
        None => page.title,
    }
}
