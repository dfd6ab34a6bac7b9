//! `sumac delete`: a snapshot without some pages.

use index_core::{Edit, PageId};

use super::index::describe;
use crate::arguments::Globals;
use crate::output::{self, Output};

/// Publish a snapshot without these documents
///
/// Earlier snapshots still hold them. An id that is not there gets a warning.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac delete 736 12")]
pub(crate) struct Arguments {
    /// The ids of documents or redirects
    #[arg(value_name = "ID", required = true)]
    ids: Vec<PageId>,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let index = globals.index()?;
    let before = index.newest()?;
    for id in &arguments.ids {
        if before.page(id)?.is_none() {
            let id = id.as_str();
            output::warn(format_args!("there is no document with the id {id:?}"));
        }
    }
    let outcome = index.edit(Edit::Delete(arguments.ids))?;
    out.report(&outcome, &(describe(&outcome) + "."))
}
