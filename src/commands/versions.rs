//! `sumac versions`: the snapshots in which one page changed.

use anyhow::{Context, ensure};
use index_core::{PageId, Selector, SnapshotId};
use serde_json::json;

use crate::arguments::Globals;
use crate::output::Output;

/// List the kept snapshots in which a page changed, newest first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac versions 736
  sumac versions --title 'albert einstein' --limit 5")]
pub(crate) struct Arguments {
    /// The page's id
    #[arg(required_unless_present = "title", conflicts_with = "title")]
    id: Option<PageId>,
    /// Its exact title; failing that, a title or a redirect to it in any case and punctuation
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The last snapshot to look at: a number, a tag or a time
    #[arg(long, value_name = "S", default_value = "latest")]
    snapshot: Selector,
    /// List only the newest N
    #[arg(long, value_name = "N")]
    limit: Option<std::num::NonZeroUsize>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let index = globals.index()?;
    let snapshot = index.snapshot(&arguments.snapshot)?;
    let last = snapshot.id();
    let id = match (arguments.id, arguments.title.unwrap_or_default()) {
        (Some(id), _) => id,
        (None, title) => {
            let page = snapshot
                .page_titled(&title)?
                .or(snapshot.find_title(&title)?);
            page.with_context(|| format!("snapshot {last} has no page with the title {title:?}"))?
                .id
        }
    };
    let limit = arguments.limit.map_or(usize::MAX, usize::from);
    let versions = index.versions(&id, last.0.checked_add(1).map(SnapshotId), limit)?;
    ensure!(
        !versions.is_empty(),
        "no kept snapshot up to {last} has a document with the id {:?}",
        id.as_str()
    );
    if globals.json {
        return out.json(&json!({ "snapshot": last, "id": id, "versions": versions }));
    }
    let mut rows = vec![["snapshot", "time", "change", "revision", "title"].map(String::from)];
    rows.extend(versions.into_iter().map(|version| {
        let revision = version.revision.map(|id| id.to_string());
        [
            version.snapshot.to_string(),
            format!("{:.0}", version.time),
            format!("{:?}", version.change).to_lowercase(),
            revision.unwrap_or_default(),
            match version.redirect {
                Some(target) => format!("{} (redirects to {target})", version.title),
                None => version.title,
            },
        ]
    }));
    Ok(out.table(&rows)?)
}
