//! The commands, a file each. Every file has its `Arguments`, whose comment is the help text,
//! and a `run`.

mod ask;
mod branch;
mod compact;
mod completions;
mod contact;
mod delete;
mod diff;
mod extract;
mod fetch;
mod follow;
mod gc;
mod get;
mod index;
mod map;
mod mcp;
mod merge;
mod pull;
mod push;
mod rollback;
mod search;
mod serve;
mod snapshots;
mod stats;
mod sync;
mod tag;
mod trend;
mod upgrade;
mod verify;
mod versions;

use crate::arguments::Globals;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Serve(Box<serve::Arguments>),
    Index(index::Arguments),
    Fetch(fetch::Arguments),
    Sync(sync::Arguments),
    Delete(delete::Arguments),
    Search(search::Arguments),
    Ask(ask::Arguments),
    Mcp(mcp::Arguments),
    Get(get::Arguments),
    Extract(extract::Arguments),
    Stats(stats::Arguments),
    Snapshots(snapshots::Arguments),
    Diff(diff::Arguments),
    Trend(trend::Arguments),
    Versions(versions::Arguments),
    Tag(tag::Arguments),
    Rollback(rollback::Arguments),
    Branch(branch::Arguments),
    Gc(gc::Arguments),
    Compact(compact::Arguments),
    Upgrade(upgrade::Arguments),
    Verify(verify::Arguments),
    Merge(merge::Arguments),
    Map(map::Arguments),
    Push(push::Arguments),
    Pull(pull::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// The grammar of [`Self::Search`] alone.
    pub(crate) fn search() -> clap::Command {
        <search::Arguments as clap::Args>::augment_args(clap::Command::new("search"))
    }

    /// `grammar` describes the whole command line.
    pub(crate) fn run(
        self,
        globals: &Globals,
        out: &mut Output,
        grammar: fn() -> clap::Command,
    ) -> anyhow::Result<()> {
        match self {
            Self::Serve(arguments) => serve::run(*arguments, globals, out),
            Self::Index(arguments) => index::run(arguments, globals, out),
            Self::Fetch(arguments) => fetch::run(arguments, globals, out),
            Self::Sync(arguments) => sync::run(arguments, globals, out),
            Self::Delete(arguments) => delete::run(arguments, globals, out),
            Self::Search(arguments) => search::run(arguments, globals, out),
            Self::Ask(arguments) => ask::run(arguments, globals, out),
            Self::Mcp(arguments) => mcp::run(arguments, globals, out),
            Self::Get(arguments) => get::run(arguments, globals, out),
            Self::Extract(arguments) => extract::run(arguments, globals, out),
            Self::Stats(arguments) => stats::run(arguments, globals, out),
            Self::Snapshots(arguments) => snapshots::run(arguments, globals, out),
            Self::Diff(arguments) => diff::run(arguments, globals, out),
            Self::Trend(arguments) => trend::run(arguments, globals, out),
            Self::Versions(arguments) => versions::run(arguments, globals, out),
            Self::Tag(arguments) => tag::run(arguments, globals, out),
            Self::Rollback(arguments) => rollback::run(arguments, globals, out),
            Self::Branch(arguments) => branch::run(arguments, globals, out),
            Self::Gc(arguments) => gc::run(arguments, globals, out),
            Self::Compact(arguments) => compact::run(arguments, globals, out),
            Self::Upgrade(arguments) => upgrade::run(arguments, globals, out),
            Self::Verify(arguments) => verify::run(arguments, globals, out),
            Self::Merge(arguments) => merge::run(arguments, globals, out),
            Self::Map(arguments) => map::run(arguments, globals, out),
            Self::Push(arguments) => push::run(arguments, globals, out),
            Self::Pull(arguments) => pull::run(arguments, globals, out),
            Self::Completions(arguments) => completions::run(arguments, grammar(), out),
        }
    }
}
