//! `sumac fetch`: a wiki's newest dump, in a folder that is ready to be indexed.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, ensure};
use indicatif::HumanBytes;
use serde_json::json;
use url::Url;

use super::contact::Contact;
use crate::arguments::{Globals, parse_duration, parse_size};
use crate::live::client::{Client, Redirects, parse_url};
use crate::live::download::download;
use crate::live::exports::{self, is_plain_name};
use crate::output::Output;
use crate::progress;
use crate::text::{self, counted};

/// Download a wiki's newest complete dump
///
/// It checks each file against its checksum. Run it again to go on after an interruption.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac fetch simplewiki --contact you@example.org
  sumac fetch dewiktionary --to dumps --mirror https://mirror.example.org/wikimedia")]
pub(crate) struct Arguments {
    /// The wiki's database name, such as enwiki, simplewiki or dewiktionary
    #[arg(value_name = "WIKI", value_parser = parse_wiki)]
    wiki: String,
    /// Where to make the dump's folder
    #[arg(long, value_name = "DIR", default_value = ".")]
    to: PathBuf,
    /// The server to download from
    #[arg(long, value_name = "URL", env = "SUMAC_MIRROR", hide_env_values = true, default_value = "https://dumps.wikimedia.org", value_parser = parse_url)]
    mirror: Url,
    /// Take the dump that has every revision, which is far larger
    #[arg(long)]
    history: bool,
    /// Refuse a file that is larger than this
    #[arg(long, value_name = "SIZE", default_value = "64GiB", value_parser = parse_size)]
    max_file: u64,
    /// How long to keep trying a request whose failure may pass
    #[arg(long, value_name = "TIME", default_value = "5m", value_parser = parse_duration)]
    retry_for: Duration,
    #[command(flatten)]
    contact: Contact,
}

fn parse_wiki(name: &str) -> Result<String, &'static str> {
    let fits = is_plain_name(name) && !name.contains('.') && name.len() <= 64;
    fits.then(|| name.to_owned())
        .ok_or("give a wiki's database name, such as enwiki, simplewiki or dewiktionary")
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let (wiki, to, history) = (&arguments.wiki, &arguments.to, arguments.history);
    let contact = arguments.contact.get();
    let client = Client::new(contact, arguments.retry_for, Redirects::AnyHost)?;
    let export = progress::with_spinner("Looking for the newest dump", || {
        exports::newest(&client, &arguments.mirror, wiki, history)
    })?;

    let date = export.date.to_string();
    let (suffix, option) = match history {
        true => ("-history", "--history month "),
        false => ("", ""),
    };
    // Indexing some of the shards would remove the other pages, so the folder gets its name last.
    let name = format!("{wiki}-{date}{suffix}");
    let (folder, partial) = (to.join(&name), to.join(format!("{name}.partial")));
    let working = if folder.is_dir() { &folder } else { &partial };
    let cannot_make = || format!("cannot make {}", folder.display());
    fs::create_dir_all(working).with_context(cannot_make)?;
    let mut bytes = 0;
    for (number, file) in (1..).zip(&export.files) {
        let label = format!("file {number} of {}", export.files.len());
        bytes += progress::with_transfer(&label, |observe| {
            download(&client, file, working, arguments.max_file, observe)
        })?;
    }
    if *working != folder {
        // The folder is indexed as a whole, so a file from an earlier list must not stay in it.
        for entry in fs::read_dir(working).with_context(cannot_make)? {
            let entry = entry.with_context(cannot_make)?;
            let name = entry.file_name();
            ensure!(
                name.as_encoded_bytes().starts_with(b".")
                    || export.files.iter().any(|file| name == *file.name),
                "{} is not part of this dump; remove it, and run the command again",
                entry.path().display()
            );
        }
        fs::rename(working, &folder).with_context(cannot_make)?;
    }

    let path = folder.to_string_lossy();
    let command = format!("sumac index {option}{}", shell_word(&path));
    if globals.json {
        let files = Vec::from_iter(export.files.iter().map(|file| &file.name));
        return out.json(&json!({"wiki": wiki, "date": date, "folder": path, "files": files, "bytes": bytes, "command": command}));
    }
    let files = counted(export.files.len() as u64, "file");
    let size = HumanBytes(bytes);
    let sentences =
        format!("The dump of {wiki} from {date} is here: {files}, {size}. Index it with:");
    Ok(writeln!(out, "{sentences}\n  {}", text::line(&command))?)
}

/// A path as a shell takes it for one word.
fn shell_word(path: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "/._-".contains(c);
    if path.chars().all(is_plain) {
        path.to_owned()
    } else {
        format!("'{}'", path.replace('\'', r"'\''"))
    }
}
