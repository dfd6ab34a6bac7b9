//! `sumac merge`: one index from parts that were built apart.

use std::path::PathBuf;

use index_core::{DataFolder, Source};

use super::index::{describe_snapshot, with_warnings};
use crate::arguments::{Globals, Memory};
use crate::output::Output;
use crate::progress;

/// Publish the union of parts that were built apart
///
/// The snapshot holds exactly the parts' pages, and ranks as one build of them all would. Of pages
/// with one id the newer revision stays, else the later part's.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac index shard-1.xml.bz2 --data part-1
  sumac index shard-2.xml.bz2 --data part-2
  sumac merge part-1 part-2")]
pub(crate) struct Arguments {
    /// Data folders, each with an index of the same name as the one to write
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,
    #[command(flatten)]
    memory: Memory,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (index, options) = (globals.index()?, arguments.memory.options(globals));
    let mut parts = Vec::new();
    for path in &arguments.parts {
        let (folder, name) = (DataFolder::new(path), path.display().to_string());
        let part = folder.index(globals.index_name())?.newest()?;
        let source = Source::new(name, part.stats().bytes, part.checksum());
        parts.push((source, part));
    }
    let outcome = progress::with_steps("Merging", &options, |cancelled| {
        index.merge(&parts, &options, cancelled)
    })?;
    let sentence = format!("{}, merged.", describe_snapshot(&outcome));
    out.report(&with_warnings(outcome, &options)?, &sentence)
}
