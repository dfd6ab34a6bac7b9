//! `sumac get`: one document.

use std::io::Write;

use anyhow::Context;
use api::DocumentReply;
use console::style;
use index_core::{Page, PageId, Selector, Snapshot};
use jiff::Timestamp;

use crate::arguments::Globals;
use crate::output::Output;
use crate::text;

/// Print one document, by id or by title
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac get 736
  sumac get --title 'albert einstein' --snapshot 2026-01-31 --json")]
pub(crate) struct Arguments {
    /// The document's id
    #[arg(required_unless_present = "title", conflicts_with = "title")]
    id: Option<PageId>,
    /// Its title, or a redirect to it, in any case and punctuation
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,
    /// The snapshot to read: a number, a tag or a time
    #[arg(long, value_name = "S", default_value = "latest")]
    snapshot: Selector,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let snapshot = globals.index()?.snapshot(&arguments.snapshot)?;
    let (page, wanted) = match (arguments.id, arguments.title.unwrap_or_default()) {
        (Some(id), _) => (snapshot.page(&id)?, format!("id {:?}", id.as_str())),
        (None, title) => (find(&snapshot, &title)?, format!("title {title:?}")),
    };
    let number = snapshot.id();
    let page =
        page.with_context(|| format!("snapshot {number} has no document with the {wanted}"))?;
    if globals.json {
        return out.json(&DocumentReply::new(&snapshot, page)?);
    }
    print(&page, out)
}

/// The document that the title leads to; failing that, a redirect that leads nowhere.
fn find(snapshot: &Snapshot, title: &str) -> index_core::Result<Option<Page>> {
    match snapshot.page_titled(title)? {
        Some(page) if page.redirect.is_none() => Ok(Some(page)),
        redirect => Ok(snapshot.find_title(title)?.or(redirect)),
    }
}

fn print(page: &Page, out: &mut Output) -> anyhow::Result<()> {
    if !page.title.is_empty() {
        writeln!(out, "{}", style(text::line(&page.title)).bold())?;
    }
    let time = page
        .timestamp
        .and_then(|at| Timestamp::from_second(at).ok());
    let place = page.coordinates.map(|at| format!("{}, {}", at.lat, at.lon));
    let categories = (!page.categories.is_empty()).then(|| page.categories.join("; "));
    let facts = [
        ("id", Some(page.id.to_string())),
        ("redirects to", page.redirect.clone()),
        ("url", page.url.clone()),
        ("revision", page.revision.map(|id| id.to_string())),
        ("time", time.map(|time| time.to_string())),
        ("coordinates", place),
        ("categories", categories),
    ];
    let mut rows = Vec::new();
    for (name, value) in facts {
        rows.extend(value.map(|value| [name.to_owned(), value]));
    }
    for (name, value) in &page.fields {
        rows.push([name.clone(), text::shown(value)]);
    }
    out.table(&rows)?;
    if !page.text.is_empty() {
        writeln!(out, "\n{}", text::lines(page.text.trim_end()))?;
    }
    Ok(())
}
