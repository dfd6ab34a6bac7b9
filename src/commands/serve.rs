//! `sumac serve`: the API and the dashboard.
//! Standard output gets one line, with the URL; the log goes to standard error.

use std::io::{self, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use api::{Server, ServerOptions, SyncMonitor};
use clap::builder::NonEmptyStringValueParser;
use ingest::{IndexOptions, Input};
use serde_json::json;
use tracing::level_filters::LevelFilter;
use url::Url;

use super::ask::Reranking;
use super::contact::Contact;
use super::index::{Indexing, describe, publish};
use crate::arguments::{Globals, parse_duration, parse_size};
use crate::live::client::{parse_url, public};
use crate::output::Output;

const DEMO: &str = "demo";

/// Serve the API and the dashboard
///
/// Any inputs are indexed first, as by `sumac index`.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac serve --demo
  sumac serve enwiki-latest-pages-articles.xml.bz2
  SUMAC_TOKEN=secret sumac serve --listen 0.0.0.0:7700 --keep 10 --import-dir dumps
  sumac serve --sync https://wiki.example.org/w/api.php --keep 100
  sumac serve --follow s3://my-bucket/search")]
pub(crate) struct Arguments {
    /// Files, folders of shards, or - for standard input
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Serve the built-in wiki, as the index `demo` with its three maps
    #[arg(long)]
    demo: bool,
    /// The address to listen on; port 0 takes any free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7700")]
    listen: String,
    /// The secret that every write must carry; without one, only a loopback server takes writes
    #[arg(long, env = "SUMAC_TOKEN", hide_env_values = true, value_parser = NonEmptyStringValueParser::new())]
    token: Option<String>,
    /// Refuse every write
    #[arg(long)]
    read_only: bool,
    /// Be a read-only replica of what is pushed to this folder or s3:// URL
    #[arg(long, value_name = "URL", conflicts_with_all = ["inputs", "demo", "keep"])]
    follow: Option<String>,
    /// How often to look for a new push
    #[arg(long, value_name = "TIME", default_value = "10s", requires = "follow", value_parser = parse_duration)]
    follow_every: Duration,
    /// Keep the index up to date with the wiki that has this api.php, as `sumac sync` does
    #[arg(long, value_name = "API_URL", conflicts_with_all = ["follow", "demo"], value_parser = parse_url)]
    sync: Option<Url>,
    /// How often to ask the wiki for changes
    #[arg(long, value_name = "TIME", default_value = "1m", requires = "sync", value_parser = parse_duration)]
    sync_every: Duration,
    #[command(flatten)]
    contact: Contact,
    /// The folder whose files jobs may index
    #[arg(long, value_name = "DIR")]
    import_dir: Option<PathBuf>,
    /// Keep only the newest N snapshots and the tagged ones, and compact when it pays
    #[arg(long, value_name = "N")]
    keep: Option<NonZeroUsize>,
    /// How long --keep spares the snapshot before one that removed over half of the data [default: 24h]
    #[arg(long, value_name = "TIME", requires = "keep", value_parser = parse_long_duration)]
    spare_for: Option<Duration>,
    /// The prefix under which a proxy shows this server, such as /wiki
    #[arg(long, value_name = "PATH")]
    base_path: Option<String>,
    /// Let the pages of these origins read, or of any with *
    #[arg(long, value_name = "ORIGIN", value_delimiter = ',')]
    cors: Vec<String>,
    /// Answer to these host names too, beside localhost and IP addresses
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    allow_host: Vec<String>,
    /// How long a query may take, such as 500ms [default: 10s]
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    query_timeout: Option<Duration>,
    /// The largest dump that can be uploaded [default: 32GiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_upload: Option<u64>,
    /// The least severe events to log: off, error, warn, info or debug
    #[arg(long, value_name = "LEVEL", env = "SUMAC_LOG", default_value = "info")]
    log: LevelFilter,
    #[command(flatten)]
    indexing: Indexing,
    #[command(flatten)]
    reranking: Reranking,
}

pub(super) fn run(arguments: Arguments, globals: &Globals, _: &mut Output) -> anyhow::Result<()> {
    start_log(arguments.log, globals.json);
    let indexing = arguments.indexing.options(globals)?;
    let read_only = arguments.read_only || arguments.follow.is_some();
    let mut options = ServerOptions::new(globals.data());
    options.index = match arguments.demo && globals.index.is_none() {
        true => DEMO.into(),
        false => globals.index_name().into(),
    };
    options.listen = arguments.listen;
    options.token = arguments.token;
    options.read_only = read_only;
    options.import_dir = arguments.import_dir;
    options.keep = arguments.keep.map(usize::from);
    options.spare_for = arguments.spare_for.unwrap_or(options.spare_for);
    options.base_path = arguments.base_path.unwrap_or_default();
    options.max_removed = indexing.max_removed;
    options.threads = indexing.read.threads;
    options.memory = indexing.read.memory;
    options.cors = arguments.cors;
    options.allowed_hosts = arguments.allow_host;
    options.query_timeout = arguments.query_timeout.unwrap_or(options.query_timeout);
    options.max_upload = arguments.max_upload.unwrap_or(options.max_upload);
    options.reranker = arguments.reranking.load()?.map(std::sync::Arc::new);
    let monitor = arguments.sync.as_ref().map(public).map(SyncMonitor::new);
    options.sync = monitor.clone();
    // A port that is taken should be found before an hour of indexing, not after.
    let server = Server::bind(options)?;

    let index_first = |name: &str, inputs, options: &IndexOptions| -> anyhow::Result<()> {
        let outcome = publish(&globals.data().index(name)?, inputs, options)?.outcome;
        tracing::info!(index = name, "{}.", describe(&outcome));
        Ok(())
    };
    if arguments.demo {
        let input = |name: &str, bytes: &'static [u8]| Input::Bytes {
            name: name.into(),
            bytes: bytes.into(),
        };
        let wiki = input("the demo wiki", ingest::DEMO_WIKI);
        // The past cannot be added to an index that exists, so that one is only restored.
        let (mut inputs, mut options) = (vec![wiki], IndexOptions::default());
        if !globals.data().index(DEMO)?.history().exists()? {
            inputs.push(input("its made-up history", ingest::DEMO_HISTORY));
            options.history = Some(index_core::Period::Year);
        }
        index_first(DEMO, inputs, &options)?;
        let wiki = globals.data().index(DEMO)?.newest()?;
        for (name, rows) in index_core::maps::derive(DEMO, &wiki)? {
            globals.data().map(&name)?.replace(rows)?;
        }
    }
    if !arguments.inputs.is_empty() {
        let inputs = arguments.inputs.into_iter().map(Input::from_argument);
        index_first(globals.index_name(), inputs.collect(), &indexing)?;
    }
    if let Some((url, monitor)) = arguments.sync.zip(monitor) {
        let options = arguments.indexing.sync_options(globals);
        let (pause, contact) = (arguments.sync_every, &arguments.contact);
        super::sync::beside(&server, monitor, url, pause, contact, options)?;
    }
    if server.is_read_only() && !read_only {
        tracing::warn!(
            "the server is read-only, since other machines can reach it; set --token or SUMAC_TOKEN to allow writes"
        );
    }
    let url = url(server.address()) + server.base_path();
    let report =
        json!({ "url": url, "address": server.address(), "read_only": server.is_read_only() });
    let json = globals.json;
    let announce = move || {
        // The server is of use also where no one reads this.
        let mut out = Output::new(json);
        out.report(&report, &format!("Listening on {url}")).ok();
        out.flush().ok();
    };
    match &arguments.follow {
        Some(remote) => {
            super::follow::follow(globals.index()?, remote, arguments.follow_every, announce)?
        }
        None => announce(),
    }
    Ok(server.run()?)
}

fn start_log(level: LevelFilter, json: bool) {
    let log = tracing_subscriber::fmt()
        .with_max_level(level)
        .with_target(false)
        .with_writer(io::stderr)
        .log_internal_errors(false);
    if json {
        log.json().flatten_event(true).init();
    } else {
        log.init();
    }
}

/// A URL that a browser on this machine can open.
fn url(mut address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
        });
    }
    format!("http://{address}")
}

fn parse_long_duration(text: &str) -> Result<Duration, &'static str> {
    let signed = text.parse::<jiff::SignedDuration>().ok();
    let duration = signed.and_then(|duration| duration.try_into().ok());
    duration.ok_or("give a time in hours, minutes or seconds, such as 72h or 0s")
}
