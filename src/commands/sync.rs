//! `sumac sync`, and the loop by which it and `serve --sync` keep up with a wiki.

use std::io::Write;
use std::thread;
use std::time::Duration;

use api::{Server, SyncMonitor};
use index_core::{Index, Timestamp};
use ingest::{IndexOptions, Namespaces};
use url::Url;

use super::contact::Contact;
use super::index::{self, parse_language};
use crate::arguments::{Globals, Memory, parse_duration};
use crate::live::client::{Client, Redirects, parse_url};
use crate::live::sync::{Event, SyncOptions, Synced, Syncer};
use crate::output::{self, Output};
use crate::progress;
use crate::text::counted;

/// For each request of a server, which shows a failure sooner and tries again in any case.
const SERVER_PATIENCE: Duration = Duration::from_secs(30);
/// Failed rounds make the pause longer, up to this.
const LONGEST_BACKOFF: Duration = Duration::from_mins(10);

/// Bring the index up to a live wiki's state
///
/// It fills an empty index, or updates one that was built from a dump or synced before: edits, new
/// pages, moves, deletions and restores. It can be stopped at any time, and goes on from there.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac sync https://wiki.example.org/w/api.php
  sumac sync https://simple.wikipedia.org/w/api.php --every 1m --contact you@example.org")]
pub(crate) struct Arguments {
    /// The wiki's api.php
    #[arg(value_name = "API_URL", value_parser = parse_url)]
    url: Url,
    /// Go on, with this pause between rounds, such as 1m
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    every: Option<Duration>,
    /// Compare all pages, which also finds what the recent changes do not show
    #[arg(long)]
    compare: bool,
    /// The namespaces to hold, such as 0,14, or all [default: those that the index has, or 0]
    #[arg(long, value_name = "LIST")]
    namespaces: Option<Namespaces>,
    /// The language to stem in, or none; fixed when the index is made [default: the wiki's]
    #[arg(long, value_name = "CODE", value_parser = parse_language)]
    language: Option<String>,
    /// Stop if more than this share of the pages would go, such as 0.5 or 50%
    #[arg(long, value_name = "SHARE", value_parser = IndexOptions::parse_share)]
    max_removed: Option<f64>,
    /// How long to keep trying a request whose failure may pass
    #[arg(long, value_name = "TIME", default_value = "5m", value_parser = parse_duration)]
    retry_for: Duration,
    #[command(flatten)]
    contact: Contact,
    #[command(flatten)]
    memory: Memory,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let mut write = arguments.memory.options(globals);
    (write.language, write.max_removed) = (arguments.language, arguments.max_removed);
    let options = SyncOptions {
        namespaces: arguments.namespaces,
        compare: arguments.compare,
        write,
    };
    let contact = arguments.contact.get();
    let client = Client::new(contact, arguments.retry_for, Redirects::SameHost)?;
    let index = globals.index()?;
    let mut syncer = Syncer::new(client, arguments.url, options);
    let mut round = || {
        progress::with_status("Asking the wiki", |show| {
            syncer.round(&index, &|event| match event {
                Event::Listed(pages) => show(format!("Compared {}", counted(pages, "page"))),
                Event::Fetched(pages) => show(format!("Downloaded {}", counted(pages, "page"))),
                Event::Reached(_) => {}
            })
        })
    };
    let mut print = |synced: &Synced| {
        out.report(synced, &describe(synced))?;
        Ok(out.flush()?)
    };
    match arguments.every {
        Some(pause) => repeat(pause, round, print),
        None => {
            let synced = round()?;
            synced.warnings.iter().for_each(output::warn);
            print(&synced)
        }
    }
}

/// Runs rounds until `report` fails. It hears of the first that succeeds, and of each that publishes.
fn repeat(
    pause: Duration,
    mut round: impl FnMut() -> anyhow::Result<Synced>,
    mut report: impl FnMut(&Synced) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let (mut failures, mut last_warnings) = (0, None);
    loop {
        match round() {
            Ok(synced) => {
                failures = 0;
                if last_warnings.as_ref() != Some(&synced.warnings) {
                    synced.warnings.iter().for_each(output::warn);
                }
                if synced.outcome.published || last_warnings.is_none() {
                    report(&synced)?;
                }
                last_warnings = Some(synced.warnings);
            }
            Err(error) => {
                failures += 1;
                output::warn(format_args!("{error:#}"));
            }
        }
        let backoff = (pause * (1 << failures.min(4))).min(LONGEST_BACKOFF);
        thread::sleep(backoff.max(pause));
    }
}

/// Keeps the server's index up to date on a thread of its own, for as long as the process lives.
pub(super) fn beside(
    server: &Server,
    monitor: SyncMonitor,
    url: Url,
    pause: Duration,
    contact: &Contact,
    options: SyncOptions,
) -> anyhow::Result<()> {
    let index = server.index()?;
    let client = Client::new(contact.get(), SERVER_PATIENCE, Redirects::SameHost)?;
    let mut syncer = Syncer::new(client, url, options);
    if let Some(time) = stored_time(&index) {
        monitor.reached(time);
    }
    thread::Builder::new()
        .name("sumac-sync".into())
        .spawn(move || {
            let round = || {
                // By this machine's clock, since the wiki's may differ from it by more than the lag.
                let began = Timestamp::now();
                let synced = syncer.round(&index, &|event| {
                    if let Event::Reached(time) = event {
                        monitor.reached(time);
                    }
                });
                match &synced {
                    Ok(_) => monitor.reached(began),
                    Err(error) => monitor.failed(format!("{error:#}")),
                }
                synced
            };
            repeat(pause, round, |synced| {
                tracing::info!(index = index.history().name(), "{}", describe(synced));
                Ok(())
            })
        })?;
    Ok(())
}

fn stored_time(index: &Index) -> Option<Timestamp> {
    index.newest().ok()?.sync_position()?.time
}

fn describe(synced: &Synced) -> String {
    let outcome = index::describe(&synced.outcome);
    format!("{outcome}, as of {}.", synced.as_of)
}
