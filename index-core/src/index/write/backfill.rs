//! Writes the past: revisions come in any order, and each period with a change gets a dated snapshot.
//! They are sorted on disk by period and id, and each period is then an ordinary update.

use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use super::commit::Plan;
use super::options::Outcome;
use super::sorter::Sorter;
use super::writer::Writer;
use crate::index::calendar::Calendar;
use crate::index::catalog;
use crate::pool::{WritePool, lock};
use crate::{Action, Coordinates, Error, History, Page, PageId, Result, Source, Timestamp};

/// How many pages one task adds.
const SHARE: usize = 16;

/// A page while it waits to be sorted. It never outlives the process.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Page")]
struct SortedPage {
    id: PageId,
    title: String,
    namespace: i32,
    redirect: Option<String>,
    text: String,
    revision: Option<u64>,
    parent_revision: Option<u64>,
    timestamp: Option<i64>,
    url: Option<String>,
    categories: Vec<String>,
    links: Vec<String>,
    coordinates: Option<Coordinates>,
    disambiguation: bool,
    fields: serde_json::Map<String, serde_json::Value>,
}

fn encode(page: &Page) -> std::io::Result<Vec<u8>> {
    let mut json = Vec::with_capacity(page.text.len() * 2);
    SortedPage::serialize(page, &mut serde_json::Serializer::new(&mut json))?;
    zstd::bulk::compress(&json, 1)
}

fn decode(bytes: &[u8]) -> std::io::Result<Page> {
    let json = zstd::decode_all(bytes)?;
    Ok(SortedPage::deserialize(
        &mut serde_json::Deserializer::from_slice(&json),
    )?)
}

/// Bytes that sort as the numbers do.
fn sortable(number: i64) -> [u8; 8] {
    (number ^ i64::MIN).to_be_bytes()
}

/// Bytes that sort revisions from old to new. Time comes first, since an imported revision has a new id.
fn age(timestamp: Option<i64>, revision: Option<u64>) -> Vec<u8> {
    [
        sortable(timestamp.unwrap_or(i64::MIN)),
        revision.unwrap_or(0).to_be_bytes(),
    ]
    .concat()
}

/// A sorted value is the revision's [`age`], its batch and its position there, and then the page.
const AGE_BYTES: usize = 16;
const HEADER_BYTES: usize = AGE_BYTES + 16;

/// The snapshots that a history was published as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DatedSnapshots {
    /// How many there are.
    pub snapshots: u64,
    /// The date of the first.
    pub from: Option<Timestamp>,
    /// The date of the last.
    pub to: Option<Timestamp>,
}

/// Begins an update of the index.
type Begin<'a> = &'a (dyn Fn() -> Result<Writer<'a>> + Sync);

/// Gathers revisions from any number of threads, and then publishes them period by period.
pub struct Backfill<'a> {
    revisions: Mutex<Sorter<'a>>,
    replay: Replay<'a>,
}

impl<'a> Backfill<'a> {
    /// Takes the index's lock. Revisions past `memory` bytes wait on disk.
    pub fn new(
        history: &'a History,
        calendar: Calendar,
        memory: usize,
        begin: Begin<'a>,
    ) -> Result<Self> {
        let replay = Replay {
            history,
            calendar,
            begin,
            writer: Some(begin()?),
            pending: Vec::new(),
            pending_bytes: 0,
            most_pending_bytes: memory / 4,
            batch: 0,
            outcome: None,
            dated: DatedSnapshots::default(),
        };
        Ok(Self {
            revisions: Mutex::new(Sorter::new(history.path(), memory / 4 * 3)),
            replay,
        })
    }

    /// Adds revisions. Of a page's revisions in one period the latest counts, and failing that the last added.
    pub fn add(&self, batch: u64, pages: &[Page]) -> Result<()> {
        for (position, page) in (0u64..).zip(pages) {
            page.check()?;
            let period = self.replay.calendar.period_end(page.timestamp);
            let key = [&sortable(period)[..], &catalog::id_key(&page.id)].concat();
            let encoded =
                encode(page).map_err(Error::io("sort pages in", self.replay.history.path()))?;
            let mut value = age(page.timestamp, page.revision);
            value.extend([batch, position].map(u64::to_be_bytes).as_flattened());
            value.extend(encoded);
            lock(&self.revisions).push(&key, &value)?;
        }
        Ok(())
    }

    /// Publishes the periods in order. The outcome is that of the last, with the changes of all.
    /// After a failure the earlier periods stay, and the same revisions can be given again.
    pub fn commit(
        self,
        inputs: &[Source],
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<(Outcome, DatedSnapshots)> {
        let (mut replay, revisions) = (self.replay, lock(&self.revisions).take());
        let (base, warnings) = {
            let writer = replay.writer()?;
            (
                writer.workspace.start.snapshot().cloned(),
                writer.options.warnings.clone(),
            )
        };
        let since = replay.calendar.since;
        let (mut open, mut undated, mut known) = (None, 0u64, 0);
        revisions.for_each_group(|key, revisions| {
            let (period, id) = key.split_first_chunk().expect("written by `add`");
            let period = i64::from_be_bytes(*period) ^ i64::MIN;
            match open.replace(period).filter(|&open| open != period) {
                // Pages without a time join the first period.
                Some(Calendar::UNDATED) => replay.add_pending()?,
                Some(ended) => replay.publish(ended, inputs, cancelled)?,
                None => {}
            }
            undated += u64::from(period == Calendar::UNDATED);
            let latest = revisions.iter().max_by_key(|value| &value[..HEADER_BYTES]);
            let latest = latest.expect("a group is not empty");
            // The index may have been made from a dump that stopped short of its newest snapshot's
            // date. Only what it then lacked is added: the past keeps its titles and its rendering.
            if let Some(base) = base
                .as_ref()
                .filter(|_| since.map(Timestamp::as_second) == Some(period))
                && let Some(row) = base.version.page_row(id)?
            {
                known += 1;
                if age(row.timestamp, row.revision)[..] >= latest[..AGE_BYTES] {
                    return Ok(());
                }
            }
            replay.push(&latest[HEADER_BYTES..])
        })?;
        let last = open.filter(|&last| last != Calendar::UNDATED).ok_or_else(|| {
            Error::Invalid("no page of the input has a timestamp, so it has no history; give a pages-meta-history dump, or leave out --history".into())
        })?;
        replay.publish(last, inputs, cancelled)?;

        warnings.add((undated > 0).then(|| {
            format!("{undated} of the pages have no timestamp, and were put in the first snapshot")
        }));
        if let Some((base, since)) = base.zip(since) {
            let absent = base.version.contents.documents + base.version.contents.redirects - known;
            warnings.add((absent > 0).then(|| format!(
                "{absent} of the index's pages have no revision up to {since:.0} in the input, and were kept; if the wiki deleted them, index its newest dump without --history"
            )));
            let is_of_the_past =
                since.as_microsecond().rem_euclid(86_400_000_000) == 86_399_000_000;
            warnings.add((!is_of_the_past).then(|| format!(
                "the index has a snapshot of {since:.0}, so no earlier period can be added; give a new --index for the whole past"
            )));
        }
        Ok((
            replay.outcome.expect("a period was committed"),
            replay.dated,
        ))
    }
}

/// Turns sorted revisions into snapshots.
struct Replay<'a> {
    history: &'a History,
    calendar: Calendar,
    begin: Begin<'a>,
    /// Of the open period.
    writer: Option<Writer<'a>>,
    /// Encoded pages with different ids, which the writer has yet to get.
    pending: Vec<Vec<u8>>,
    pending_bytes: usize,
    most_pending_bytes: usize,
    batch: u64,
    outcome: Option<Outcome>,
    dated: DatedSnapshots,
}

impl<'a> Replay<'a> {
    fn writer(&mut self) -> Result<&Writer<'a>> {
        let writer = self.writer.take().map_or_else(self.begin, Ok)?;
        Ok(self.writer.insert(writer))
    }

    fn push(&mut self, encoded: &[u8]) -> Result<()> {
        self.pending.push(encoded.to_vec());
        self.pending_bytes += encoded.len();
        if self.pending_bytes > self.most_pending_bytes {
            self.add_pending()?;
        }
        Ok(())
    }

    fn add_pending(&mut self) -> Result<()> {
        let (pending, batch, folder) = (
            std::mem::take(&mut self.pending),
            self.batch,
            self.history.path(),
        );
        (self.pending_bytes, self.batch) = (0, batch + 2);
        let writer = self.writer()?;
        let add = |share: &[Vec<u8>]| {
            share.iter().try_for_each(|encoded| {
                let page = decode(encoded).map_err(Error::io("sort pages in", folder))?;
                // Deleting it first lets a later revision replace one with a higher id.
                writer.delete(batch, std::slice::from_ref(&page.id))?;
                writer.add(batch + 1, &[page])
            })
        };
        let budget = writer.workspace.budget;
        let threads = if pending.len() > SHARE {
            budget.threads
        } else {
            1
        };
        WritePool::with(threads, |pool| {
            pool.for_each(budget.workers, pending.chunks(SHARE), add, Ok)
        })
    }

    fn publish(
        &mut self,
        period: i64,
        inputs: &[Source],
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<()> {
        self.add_pending()?;
        let mut writer = self.writer.take().expect("`add_pending` has begun one");
        // A dump may bring back what the wiki has deleted since, so the next sync must compare.
        writer.contents.additions.sync = None;
        let time = Timestamp::from_second(period).ok().max(self.calendar.since);
        // The lock is let go between two periods.
        if self.history.newest_time()? != self.dated.to.or(self.calendar.since) {
            return Err(Error::Busy(self.history.path().to_owned()));
        }
        let is_first = writer.workspace.start.snapshot().is_none();
        let action = if is_first {
            Action::Build
        } else {
            Action::Update
        };
        let mut plan = Plan::new(action, inputs.to_vec(), cancelled);
        plan.time = time;
        let (mut outcome, _) = writer.publish(plan)?;
        if outcome.published {
            self.dated = DatedSnapshots {
                snapshots: self.dated.snapshots + 1,
                from: self.dated.from.or(time),
                to: time,
            };
        }
        if let Some(before) = self.outcome {
            outcome.published |= before.published;
            outcome.changes.add(before.changes);
        }
        self.outcome = Some(outcome);
        Ok(())
    }
}
