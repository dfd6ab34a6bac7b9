//! Finds a wiki's newest complete dump on a server that is laid out as Wikimedia's.

use std::sync::Once;

use anyhow::{Context, bail, ensure};
use jiff::civil::Date;
use jiff::{Timestamp, ToSpan, tz::TimeZone};
use reqwest::StatusCode;
use ring::digest::{self, Algorithm};
use url::Url;

use super::client::{Client, public};
use crate::output;

const LIST_BYTES: u64 = 4 << 20;
/// How many exports to look at, from the newest back.
const MAX_DATES: usize = 12;

/// The files of one dump.
pub(crate) struct Export {
    pub(crate) date: Date,
    pub(crate) files: Vec<RemoteFile>,
}

pub(crate) struct RemoteFile {
    /// A plain name, with no folder in it.
    pub(crate) name: String,
    /// Where it may be, the likeliest place first.
    pub(super) urls: Vec<Url>,
    pub(super) algorithm: &'static Algorithm,
    /// In lower-case hexadecimal.
    pub(super) checksum: String,
}

/// The newest content export that has its `SHA256SUMS`, which is written last. Failing that, the classic dump.
pub(crate) fn newest(
    client: &Client,
    mirror: &Url,
    wiki: &str,
    history: bool,
) -> anyhow::Result<Export> {
    let kind = if history {
        "mediawiki_content_history"
    } else {
        "mediawiki_content_current"
    };
    let listing = read_text(client, &below(mirror, &["other", kind, wiki, ""]))?;
    for date in dates(&listing) {
        let day = date.to_string();
        let url = |name: &str| below(mirror, &["other", kind, wiki, &day, "xml", "bzip2", name]);
        let mut files = listed_files(client, &url("SHA256SUMS"), &digest::SHA256)?;
        for file in &mut files {
            file.urls = vec![url(&file.name)];
        }
        if !files.is_empty() {
            return Ok(Export { date, files });
        }
    }
    if !history && let Some(export) = classic(client, mirror, wiki)? {
        return Ok(export);
    }
    bail!(
        "{} has no complete dump of {wiki}; a wiki goes by its database's name, such as enwiki or dewiktionary",
        public(mirror)
    )
}

/// The one file of articles. The list of checksums has it under its dated name.
fn classic(client: &Client, mirror: &Url, wiki: &str) -> anyhow::Result<Option<Export>> {
    const ARTICLES: &str = "-pages-articles.xml.bz2";
    let latest = |end: &str| below(mirror, &[wiki, "latest", &format!("{wiki}-latest{end}")]);
    let (url, algorithm) = (latest("-sha1sums.txt"), &digest::SHA1_FOR_LEGACY_USE_ONLY);
    let listed = listed_files(client, &url, algorithm)?;
    Ok(listed.into_iter().find_map(|mut file| {
        let day = file
            .name
            .strip_prefix(wiki)?
            .strip_prefix('-')?
            .strip_suffix(ARTICLES)?;
        let date = Date::strptime("%Y%m%d", day).ok()?;
        // `latest` may point at a newer run already, whose checksums are not listed yet.
        file.urls = vec![below(mirror, &[wiki, day, &file.name]), latest(ARTICLES)];
        let files = vec![file];
        Some(Export { date, files })
    }))
}

/// The files in the list of checksums at `url`, still without their own URLs. A missing list has none.
fn listed_files(
    client: &Client,
    url: &Url,
    algorithm: &'static Algorithm,
) -> anyhow::Result<Vec<RemoteFile>> {
    let list = read_text(client, url)?;
    let checksums =
        parse_checksums(&list, algorithm).with_context(|| format!("cannot use {}", public(url)))?;
    let file = |(checksum, name)| RemoteFile {
        name,
        urls: Vec::new(),
        algorithm,
        checksum,
    };
    Ok(checksums.into_iter().map(file).collect())
}

fn below(mirror: &Url, segments: &[&str]) -> Url {
    let mut url = mirror.clone();
    url.path_segments_mut()
        .expect("an HTTP URL has a path")
        .pop_if_empty()
        .extend(segments);
    url
}

/// Empty if the server has no such file.
fn read_text(client: &Client, url: &Url) -> anyhow::Result<String> {
    client.retrying(url, || match client.read(url, LIST_BYTES) {
        Ok(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Err(failed) if failed.is_absent() => {
            static WARNING: Once = Once::new();
            if failed.status == Some(StatusCode::FORBIDDEN) {
                WARNING.call_once(|| output::warn(format_args!(
                    "{} answers 403 Forbidden, so it is taken to be missing; the server may also have blocked this client",
                    public(url)
                )));
            }
            Ok(String::new())
        }
        Err(failed) => Err(failed),
    })
}

/// The dated folders that a listing links to, newest first. Where it shows none, the first days of the last months.
fn dates(listing: &str) -> Vec<Date> {
    let links = listing.split("href=").skip(1);
    let folders = links.filter_map(|link| {
        link.split(['"', '\'', '>'])
            .find(|part| !part.is_empty())?
            .trim_end_matches('/')
            .rsplit('/')
            .next()
    });
    let mut dates =
        Vec::from_iter(folders.filter_map(|name| Date::strptime("%Y-%m-%d", name).ok()));
    if dates.is_empty() {
        let month = TimeZone::UTC
            .to_datetime(Timestamp::now())
            .date()
            .first_of_month();
        dates.extend(month.series((-1).month()).take(MAX_DATES));
    }
    dates.sort_unstable_by(|a, b| b.cmp(a));
    dates.dedup();
    dates.truncate(MAX_DATES);
    dates
}

/// The checksums and names in the output of `sha256sum` or `sha1sum`.
fn parse_checksums(list: &str, algorithm: &Algorithm) -> anyhow::Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for line in list.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let is_checksum = |word: &str| {
            word.len() == 2 * algorithm.output_len()
                && word.bytes().all(|byte| byte.is_ascii_hexdigit())
        };
        let Some((checksum, name)) = line
            .split_once(char::is_whitespace)
            .filter(|(word, _)| is_checksum(word))
        else {
            bail!(
                "{:?} is not a checksum and a file's name",
                format!("{line:.100}")
            );
        };
        let name = name
            .trim_start()
            .trim_start_matches('*')
            .trim_start_matches("./");
        ensure!(
            is_plain_name(name),
            "{:?} is not a plain file name",
            format!("{name:.100}")
        );
        files.push((checksum.to_ascii_lowercase(), name.to_owned()));
    }
    Ok(files)
}

/// Whether the name can only mean a file within a folder, on any system.
pub(crate) fn is_plain_name(name: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"._-".contains(&byte);
    (1..=200).contains(&name.len()) && !name.starts_with(['.', '-']) && name.bytes().all(is_plain)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_listing_gives_its_folders_and_not_the_dates_beside_them() {
        let listing = r#"<a href="../">../</a> <a href="2026-01-01/">x</a> 2026-01-09 <a href='/a/b/2026-02-01/'>"#;
        let found = Vec::from_iter(dates(listing).iter().map(Date::to_string));
        assert_eq!(found, ["2026-02-01", "2026-01-01"]);
        assert_eq!(dates("").len(), MAX_DATES);
    }

    #[test]
    fn only_plain_names_are_taken() {
        let parse =
            |name: &str| parse_checksums(&format!("{} {name}\n", "A".repeat(64)), &digest::SHA256);
        for name in [" a.xml.bz2", "*a.xml.bz2", " ./a.xml.bz2"] {
            assert_eq!(
                parse(name).unwrap(),
                [("a".repeat(64), "a.xml.bz2".to_owned())]
            );
        }
        for name in [
            "../a", "/a", "a/b", "a\\b", "C:a", "..", ".a", "-a", "a b", "a\u{1b}",
        ] {
            assert!(parse(name).is_err(), "{name}");
        }
    }
}
