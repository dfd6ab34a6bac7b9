//! Brings an index up to a live wiki's state, a round at a time.
//!
//! The recent changes, or else the list of all pages, only say which pages to look at. What the
//! index gets is always the page as it is now. So the order of changes does not matter, seeing one
//! twice does no harm, and a page goes only when the wiki says of that very page that it is gone.

use std::collections::{BTreeSet, HashMap};

use anyhow::ensure;
use index_core::{Changes, Index, Outcome, Snapshot, SyncPosition, WriteOptions};
use ingest::Namespaces;
use jiff::{SignedDuration, Timestamp};
use serde::Serialize;
use url::Url;

use super::action_api::{ActionApi, Change, PAGES_PER_REQUEST, PageInfo, WikiPageId, WikiState};
use super::batch::{ChangeBatch, wiki_id};
use super::client::Client;
use crate::text::counted;

/// A change is dated before it is saved, and reaches the wiki's replicas later still.
/// So each round starts this long before the end of the last.
const OVERLAP: SignedDuration = SignedDuration::from_secs(60);
/// No wiki is taken to forget a change within this time.
const SHORTEST_MEMORY: SignedDuration = SignedDuration::from_hours(1);
/// How many pages the wiki may withhold before that counts as a fault.
const MAX_PENDING: usize = 500;
/// A comparison that would lose over half of the pages is refused, if they are this many, or all.
const SUSPICIOUS_LOSS: u64 = 10;

pub(crate) struct SyncOptions {
    /// By default those of the last sync, else those that the index has pages in, else the articles.
    pub(crate) namespaces: Option<Namespaces>,
    /// Makes the first round compare all pages, whatever the recent changes say.
    pub(crate) compare: bool,
    pub(crate) write: WriteOptions,
}

/// What a round tells as it goes.
pub(crate) enum Event {
    /// It has compared this many pages.
    Listed(u64),
    /// It has downloaded this many pages.
    Fetched(u64),
    /// It has published every change up to this time.
    Reached(Timestamp),
}

/// What a round came to.
#[derive(Serialize)]
pub(crate) struct Synced {
    /// Its changes are the sum over the snapshots that the round published.
    #[serde(flatten)]
    pub(crate) outcome: Outcome,
    /// Whether it compared the list of all pages.
    pub(crate) compared: bool,
    /// The index has every change up to this time, by the wiki's clock.
    pub(crate) as_of: Timestamp,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) warnings: Vec<String>,
}

pub(crate) struct Syncer {
    api: ActionApi,
    options: SyncOptions,
    last_round: Option<LastRound>,
}

/// A round that finds nothing publishes nothing, so only this process knows how far it came.
struct LastRound {
    /// The snapshot's position then. If that has changed, the rest no longer applies.
    stored: Option<SyncPosition>,
    reached: SyncPosition,
    saw_no_changes: bool,
}

impl Syncer {
    pub(crate) fn new(client: Client, url: Url, options: SyncOptions) -> Self {
        Self {
            api: ActionApi::new(client, url),
            options,
            last_round: None,
        }
    }

    /// Takes in every change that the wiki had when the call began. A failure keeps what was published before it.
    pub(crate) fn round(
        &mut self,
        index: &Index,
        observe: &dyn Fn(Event),
    ) -> anyhow::Result<Synced> {
        let wiki = self.api.state()?;
        let batch = ChangeBatch::new(index)?;
        let last = self
            .last_round
            .as_ref()
            .filter(|last| last.stored.as_ref() == batch.stored());
        let known = last.map(|last| &last.reached).or(batch.stored());
        let namespaces = self.namespaces(&wiki, known, batch.base.as_deref())?;
        let fresh = SyncPosition::new(self.api.location(), namespaces);
        let position = match known {
            Some(known) if follows_the_same(known, &fresh) => known.clone(),
            _ => fresh,
        };
        let is_covered = |since: &Timestamp| {
            let was_quiet = last.is_some_and(|last| last.saw_no_changes)
                && wiki.now.duration_since(*since) < SHORTEST_MEMORY;
            *since <= wiki.now
                && (was_quiet || wiki.oldest_change.is_some_and(|oldest| oldest < *since))
        };
        // An index that is empty may be so because of one bad reply.
        let has_pages = batch
            .base
            .as_ref()
            .is_some_and(|base| base.stats().documents > 0);
        let since = position.time.filter(is_covered);
        let since = since.filter(|_| has_pages && !self.options.compare);

        let mut round = Round {
            api: &self.api,
            options: &self.options.write,
            index,
            observe,
            batch,
            position,
            fetched: 0,
            changes: Changes::default(),
            published: false,
            warnings: Vec::new(),
        };
        let is_caught_up = match since {
            // An empty list may be a fault too, so the next round asks for that time again.
            Some(since) => round.follow(since, wiki.now)? || wiki.oldest_change.is_none(),
            None => round.compare().map(|()| true)?,
        };
        if is_caught_up {
            round.position.time = Some(wiki.now);
        }
        let stored = round.batch.stored().filter(|stored| stored.time.is_some());
        let is_placed = stored.is_some_and(|stored| follows_the_same(stored, &round.position));
        if !round.batch.is_empty() || !is_placed {
            round.publish()?;
        }
        if let Some(first) = round.position.pending.first() {
            let pages = counted(round.position.pending.len() as u64, "page");
            round.warnings.push(format!("the wiki withholds the text of {pages}, such as the one with the id {first}; each sync asks again"));
        }
        let mut outcome = index.newest()?.unchanged();
        (outcome.published, outcome.changes) = (round.published, round.changes);
        let warnings = round.warnings;
        let (stored, reached) = (round.batch.stored().cloned(), round.position);
        self.options.compare = false;
        self.last_round = Some(LastRound {
            stored,
            reached,
            saw_no_changes: wiki.oldest_change.is_none(),
        });
        Ok(Synced {
            outcome,
            compared: since.is_none(),
            as_of: wiki.now,
            warnings,
        })
    }

    /// The wiki's namespaces that the index is to hold.
    fn namespaces(
        &self,
        wiki: &WikiState,
        known: Option<&SyncPosition>,
        base: Option<&Snapshot>,
    ) -> anyhow::Result<Vec<i32>> {
        let wanted = match (&self.options.namespaces, known, base) {
            (Some(chosen), ..) => chosen.clone(),
            (None, Some(known), _) => known.namespaces.iter().copied().collect(),
            (None, None, Some(base)) => namespaces_in(base)?,
            (None, None, None) => Namespaces::default(),
        };
        let mut found = wiki.namespaces.clone();
        found.retain(|&number| wanted.contains(number));
        ensure!(
            !found.is_empty(),
            "the wiki has none of the namespaces {wanted}; choose others with --namespaces"
        );
        Ok(found)
    }
}

/// Whether two positions are in the same namespaces of the same wiki.
fn follows_the_same(a: &SyncPosition, b: &SyncPosition) -> bool {
    a.api == b.api && a.namespaces == b.namespaces
}

/// The namespaces that a snapshot has pages in, going by their titles; the articles if it is empty.
fn namespaces_in(snapshot: &Snapshot) -> index_core::Result<Namespaces> {
    let names = snapshot.site().namespaces.iter();
    let numbers: HashMap<&str, i32> = names
        .map(|(&number, name)| (name.as_str(), number))
        .collect();
    let mut found = BTreeSet::new();
    snapshot.for_each_page_summary(|_, page| {
        let number = page
            .title
            .split_once(':')
            .and_then(|(prefix, _)| numbers.get(prefix));
        found.insert(number.copied().unwrap_or(0));
    })?;
    Ok(if found.is_empty() {
        Namespaces::default()
    } else {
        found.into_iter().collect()
    })
}

struct Round<'a> {
    api: &'a ActionApi,
    options: &'a WriteOptions,
    index: &'a Index,
    observe: &'a dyn Fn(Event),
    batch: ChangeBatch,
    /// It never runs ahead of the batch, so the two can be published together at any moment.
    position: SyncPosition,
    fetched: u64,
    changes: Changes,
    published: bool,
    warnings: Vec<String>,
}

impl Round<'_> {
    fn wants(&self, namespace: i32) -> bool {
        self.position.namespaces.contains(&namespace)
    }

    /// Works through the recent changes, and says whether there were any.
    fn follow(&mut self, since: Timestamp, until: Timestamp) -> anyhow::Result<bool> {
        self.fetch(&self.position.pending.clone())?;
        let (api, mut any) = (self.api, false);
        api.recent_changes(since.checked_sub(OVERLAP)?, until, |changes| {
            self.fetch(&self.touched_by(&changes)?)?;
            let reached = changes.last().map(|change| change.timestamp.min(until));
            self.position.time = self.position.time.max(reached);
            any |= reached.is_some();
            Ok(())
        })?;
        Ok(any)
    }

    /// The pages of which the index may have another state than these changes left.
    fn touched_by(&self, changes: &[Change]) -> anyhow::Result<Vec<WikiPageId>> {
        let (mut stale, mut titles) = (BTreeSet::new(), BTreeSet::new());
        for change in changes {
            let mut wanted = change
                .titles()
                .filter(|&(namespace, _)| self.wants(namespace));
            if change.is_log() {
                // A log entry's page id is not always there, and a move concerns up to three pages.
                titles.extend(wanted.map(|(_, title)| title));
            } else if wanted.next().is_some() && change.pageid > 0 {
                let held = self.batch.held(change.pageid)?;
                let revision = held.and_then(|(_, revision)| revision);
                stale.extend((revision < Some(change.revid)).then_some(change.pageid));
            }
        }
        let titles = Vec::from_iter(titles);
        let mut in_place = BTreeSet::new();
        for page in self.api.pages_titled(&titles)? {
            match page.pageid {
                Some(id) if self.is_current(id, &page)? => in_place.insert(id),
                Some(id) => stale.insert(id),
                None => continue,
            };
        }
        // Whatever else the index has under those titles was moved or deleted.
        for title in titles {
            let held = self.batch.titled(title)?;
            stale.extend(held.iter().filter(|id| !in_place.contains(id)));
        }
        Ok(Vec::from_iter(stale))
    }

    fn is_current(&self, id: WikiPageId, page: &PageInfo) -> index_core::Result<bool> {
        let held = self.batch.held(id)?;
        Ok(held.is_some_and(|(title, revision)| {
            (Some(&title), revision) == (page.title.as_ref(), page.lastrevid)
        }))
    }

    /// Sets the wiki's list of pages and revisions beside the index's, and fetches what differs.
    fn compare(&mut self) -> anyhow::Result<()> {
        let (mut listed, mut stale, mut retitled) = (Vec::new(), Vec::new(), 0);
        for &namespace in &self.position.namespaces {
            self.api.all_pages(namespace, |pages| {
                for (id, page) in pages.iter().filter_map(|page| Some((page.pageid?, page))) {
                    listed.push(id);
                    if !self.is_current(id, page)? {
                        stale.push(id);
                        let held = self.batch.held(id)?;
                        retitled += u64::from(
                            held.is_some_and(|(title, _)| Some(&title) != page.title.as_ref()),
                        );
                    }
                }
                (self.observe)(Event::Listed(listed.len() as u64));
                Ok(())
            })?;
        }
        listed.sort_unstable();
        let (mut held, mut unlisted, mut foreign) = (0, 0, 0);
        if let Some(base) = &self.batch.base {
            base.for_each_page_summary(|id, _| match wiki_id(&id) {
                Some(id) => {
                    held += 1;
                    if listed.binary_search(&id).is_err() {
                        unlisted += 1;
                        stale.push(id);
                    }
                }
                None => foreign += 1,
            })?;
        }
        drop(listed);
        self.check_loss(unlisted + retitled, held)?;
        if foreign > 0 {
            self.warnings.push(format!(
                "left {} in the index whose ids no wiki gives out",
                counted(foreign, "page")
            ));
        }
        stale.sort_unstable();
        stale.dedup();
        // Should this be cut short, the next round compares again, and finds less to fetch.
        (self.position.time, self.position.pending) = (None, Vec::new());
        self.fetch(&stale)
    }

    /// Another wiki has other pages under the same ids, and a broken one lists too few.
    fn check_loss(&self, lost: u64, held: u64) -> anyhow::Result<()> {
        let is_too_much = match self.options.max_removed {
            Some(share) => lost as f64 > share * held as f64,
            None => lost * 2 > held && lost >= SUSPICIOUS_LOSS.min(held),
        };
        ensure!(
            !is_too_much,
            "{} lacks {lost} of the index's {}, or has them under other titles, so nothing was changed; \
             if this is the right wiki, allow it with --max-removed 1",
            self.api.location(),
            counted(held, "page")
        );
        Ok(())
    }

    /// Puts the present state of these pages into the batch.
    fn fetch(&mut self, ids: &[WikiPageId]) -> anyhow::Result<()> {
        for ids in ids.chunks(PAGES_PER_REQUEST) {
            if self.batch.is_due(self.options.memory) {
                self.publish()?;
            }
            let (infos, export) = self.api.export(ids)?;
            let pages = self.batch.parse(self.api.location(), export)?.into_iter();
            let mut pages: HashMap<_, _> = pages.map(|page| (wiki_id(&page.id), page)).collect();
            self.position.pending.retain(|id| !ids.contains(id));
            for (id, info) in infos.iter().filter_map(|info| Some((info.pageid?, info))) {
                match pages.remove(&Some(id)) {
                    Some(page) => {
                        let page = self.wants(page.namespace).then_some(page);
                        self.batch.set(id, page)?;
                    }
                    None if info.missing
                        || info.ns.is_some_and(|namespace| !self.wants(namespace)) =>
                    {
                        self.batch.set(id, None)?
                    }
                    None => self.position.pending.push(id),
                }
            }
            ensure!(
                self.position.pending.len() <= MAX_PENDING,
                "{} withholds the text of more than {MAX_PENDING} pages",
                self.api.location()
            );
            self.fetched += ids.len() as u64;
            (self.observe)(Event::Fetched(self.fetched));
        }
        Ok(())
    }

    fn publish(&mut self) -> anyhow::Result<()> {
        let outcome = self
            .batch
            .publish(self.index, self.options, self.position.clone())?;
        self.published |= outcome.published;
        self.changes.add(outcome.changes);
        if let Some(time) = self.position.time {
            (self.observe)(Event::Reached(time));
        }
        Ok(())
    }
}
