//! The few requests to MediaWiki's Action API that following a wiki needs.
//! A reply that lacks what was asked for is a failure, never an empty answer.

use std::cell::Cell;
use std::collections::BTreeMap;

use anyhow::{anyhow, ensure};
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use super::client::{Client, Failed, public};
use crate::text::shown;

/// The most pages that one request may name, for a client that is not logged in.
pub(super) const PAGES_PER_REQUEST: usize = 50;
/// Servers refuse a URL of more than 8 KiB, and encoding makes up to three bytes of one.
const TITLE_BYTES_PER_REQUEST: usize = 2000;
const LIST_BYTES: u64 = 16 << 20;
/// Fifty pages of MediaWiki's greatest size, with room for their escapes.
const EXPORT_BYTES: u64 = 256 << 20;
/// How many replies in a row may be empty and yet promise more.
const MAX_EMPTY_REPLIES: usize = 1000;

/// A page's id on the wiki.
pub(super) type WikiPageId = u32;

type Continuation = BTreeMap<String, Value>;

#[derive(Deserialize)]
struct Reply {
    error: Option<Refusal>,
    curtimestamp: Option<Timestamp>,
    /// Marks the reply that finishes the pages which it names.
    #[serde(default)]
    batchcomplete: bool,
    #[serde(rename = "continue")]
    continuation: Option<Continuation>,
    #[serde(default)]
    query: Query,
}

#[derive(Deserialize)]
struct Refusal {
    code: String,
    #[serde(default)]
    info: String,
}

#[derive(Default, Deserialize)]
struct Query {
    namespaces: Option<BTreeMap<i32, serde::de::IgnoredAny>>,
    recentchanges: Option<Vec<Change>>,
    #[serde(default)]
    pages: Vec<PageInfo>,
    export: Option<String>,
}

/// What the wiki says of a page now.
#[derive(Deserialize)]
pub(super) struct PageInfo {
    /// Absent for a title that no page has.
    pub(super) pageid: Option<WikiPageId>,
    pub(super) ns: Option<i32>,
    pub(super) title: Option<String>,
    pub(super) lastrevid: Option<u64>,
    #[serde(default)]
    pub(super) missing: bool,
}

/// An entry of the recent changes. A log entry whose details are hidden has little but its time.
#[derive(Deserialize)]
pub(super) struct Change {
    #[serde(rename = "type")]
    kind: String,
    pub(super) timestamp: Timestamp,
    ns: Option<i32>,
    title: Option<String>,
    #[serde(default)]
    pub(super) pageid: WikiPageId,
    #[serde(default)]
    pub(super) revid: u64,
    #[serde(default)]
    logparams: Value,
}

impl Change {
    pub(super) fn is_log(&self) -> bool {
        self.kind == "log"
    }

    /// The titles that it touched, with their namespaces: its own, and where a move or a merge led.
    pub(super) fn titles(&self) -> impl Iterator<Item = (i32, &str)> {
        let other = |namespace: &str, title: &str| {
            let namespace = self.logparams[namespace].as_i64()?.try_into().ok()?;
            Some((namespace, self.logparams[title].as_str()?))
        };
        let own = self.ns.zip(self.title.as_deref());
        let moved = other("target_ns", "target_title");
        let merged = other("dest_ns", "dest_title");
        own.into_iter().chain(moved).chain(merged)
    }
}

/// The wiki at the start of a round.
pub(super) struct WikiState {
    /// By the wiki's own clock.
    pub(super) now: Timestamp,
    /// Those that can hold pages.
    pub(super) namespaces: Vec<i32>,
    /// How far back the recent changes reach; `None` if there are none.
    pub(super) oldest_change: Option<Timestamp>,
}

pub(super) struct ActionApi {
    client: Client,
    url: Url,
    /// Whether the URL has ever answered as MediaWiki does. A strange reply is then a passing fault.
    is_confirmed: Cell<bool>,
}

impl ActionApi {
    pub(super) fn new(client: Client, url: Url) -> Self {
        Self {
            client,
            url,
            is_confirmed: Cell::new(false),
        }
    }

    pub(super) fn location(&self) -> String {
        public(&self.url)
    }

    /// Makes a query. `take` picks out what was asked for, or gives `None` if the reply lacks it.
    fn query<T>(
        &self,
        parameters: &[(&str, &str)],
        limit: u64,
        take: impl Fn(Reply) -> Option<T>,
    ) -> anyhow::Result<T> {
        let mut url = self.url.clone();
        let always = [
            ("action", "query"),
            ("format", "json"),
            ("formatversion", "2"),
            ("maxlag", "5"),
        ];
        url.query_pairs_mut()
            .extend_pairs(always)
            .extend_pairs(parameters);
        self.client.retrying(&url, || {
            let mut reply = serde_json::from_slice::<Reply>(&self.client.read(&url, limit)?).ok();
            if let Some(Refusal { code, info }) = reply.as_mut().and_then(|reply| reply.error.take()) {
                let passes = ["maxlag", "ratelimited", "readonly", "internal_api_error"].iter().any(|start| code.starts_with(start));
                let error = anyhow!("the wiki refuses with {code:.50}: {info:.300}");
                return Err(if passes { Failed::passing(error) } else { Failed::for_good(error) });
            }
            match reply.and_then(&take) {
                Some(taken) => {
                    self.is_confirmed.set(true);
                    Ok(taken)
                }
                None if self.is_confirmed.get() => Err(Failed::passing(anyhow!("the reply lacks what was asked for"))),
                None => Err(Failed::for_good(anyhow!(
                    "it does not answer as MediaWiki's API does; give the URL of the wiki's api.php, which its page Special:Version shows"
                ))),
            }
        })
    }

    /// Hands `visit` each part of a list that takes many replies.
    fn list<T>(
        &self,
        parameters: &[(&str, &str)],
        take: impl Fn(Reply) -> Option<Vec<T>>,
        mut visit: impl FnMut(Vec<T>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (mut seen, mut empty_replies) = (std::collections::HashSet::new(), 0);
        let mut resume: Vec<(String, String)> = Vec::new();
        loop {
            let mut all = parameters.to_vec();
            all.extend(resume.iter().map(|(name, value)| (&**name, &**value)));
            let (continuation, items) = self.query(&all, LIST_BYTES, |mut reply| {
                Some((reply.continuation.take(), take(reply)?))
            })?;
            empty_replies = if items.is_empty() {
                empty_replies + 1
            } else {
                0
            };
            visit(items)?;
            let Some(continuation) = continuation else {
                return Ok(());
            };
            let as_text = |(name, value)| (name, shown(&value));
            resume = continuation.into_iter().map(as_text).collect();
            ensure!(
                seen.insert(resume.clone()) && empty_replies < MAX_EMPTY_REPLIES,
                "{} gives a list that never ends",
                self.location()
            );
        }
    }

    pub(super) fn state(&self) -> anyhow::Result<WikiState> {
        let parameters = [
            ("curtimestamp", "1"),
            ("meta", "siteinfo"),
            ("siprop", "namespaces"),
            ("list", "recentchanges"),
            ("rcdir", "newer"),
            ("rclimit", "1"),
            ("rcprop", "timestamp"),
            ("rctype", "edit|new|log"),
        ];
        self.query(&parameters, LIST_BYTES, |reply| {
            let (namespaces, changes) = (reply.query.namespaces?, reply.query.recentchanges?);
            Some(WikiState {
                now: reply.curtimestamp?,
                namespaces: namespaces.range(0..).map(|(&number, _)| number).collect(),
                oldest_change: changes.first().map(|change| change.timestamp),
            })
        })
    }

    /// The edits, new pages and log entries between two times, both included, oldest first.
    pub(super) fn recent_changes(
        &self,
        start: Timestamp,
        end: Timestamp,
        visit: impl FnMut(Vec<Change>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let (start, end) = (start.to_string(), end.to_string());
        let parameters = [
            ("list", "recentchanges"),
            ("rcdir", "newer"),
            ("rcstart", &start),
            ("rcend", &end),
            ("rclimit", "max"),
            ("rcprop", "title|ids|timestamp|loginfo"),
            ("rctype", "edit|new|log"),
        ];
        self.list(&parameters, |reply| reply.query.recentchanges, visit)
    }

    /// Every page of a namespace, redirects too.
    pub(super) fn all_pages(
        &self,
        namespace: i32,
        visit: impl FnMut(Vec<PageInfo>) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let namespace = namespace.to_string();
        let parameters = [
            ("generator", "allpages"),
            ("gapnamespace", &namespace),
            ("gaplimit", "max"),
            ("prop", "info"),
        ];
        // The reply for an empty namespace has no list at all, only `batchcomplete`.
        let take = |reply: Reply| {
            (reply.batchcomplete || !reply.query.pages.is_empty()).then_some(reply.query.pages)
        };
        self.list(&parameters, take, visit)
    }

    /// What is at these titles now.
    pub(super) fn pages_titled(&self, mut titles: &[&str]) -> anyhow::Result<Vec<PageInfo>> {
        let mut pages = Vec::new();
        while !titles.is_empty() {
            let mut bytes = 0;
            let fitting = titles.iter().take(PAGES_PER_REQUEST).take_while(|title| {
                bytes += title.len() + 1;
                bytes <= TITLE_BYTES_PER_REQUEST
            });
            let (these, rest) = titles.split_at(fitting.count().max(1));
            let parameters = [("titles", &*these.join("|")), ("prop", "info")];
            let take = |reply: Reply| Some(reply.query.pages).filter(|pages| !pages.is_empty());
            pages.extend(self.query(&parameters, LIST_BYTES, take)?);
            titles = rest;
        }
        Ok(pages)
    }

    /// What has become of each of these pages, and a dump of those that exist.
    pub(super) fn export(&self, ids: &[WikiPageId]) -> anyhow::Result<(Vec<PageInfo>, String)> {
        let list = Vec::from_iter(ids.iter().map(ToString::to_string)).join("|");
        let parameters = [("pageids", &*list), ("export", "1")];
        self.query(&parameters, EXPORT_BYTES, |reply| {
            let (mut pages, export) = (reply.query.pages, reply.query.export?);
            pages.retain(|page| page.pageid.is_some_and(|id| ids.contains(&id)));
            let is_told = |&id: &WikiPageId| pages.iter().any(|page| page.pageid == Some(id));
            ids.iter().all(is_told).then_some((pages, export))
        })
    }
}
