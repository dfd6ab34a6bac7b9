//! The pages that were read from a wiki and are not yet published, laid over the newest snapshot.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::ensure;
use index_core::{
    Index, Outcome, Page, PageId, Site, Snapshot, Source, SyncPosition, WriteOptions,
};
use ingest::{Input, Inputs, Namespaces, Progress, ReadOptions};
use xxhash_rust::xxh3::Xxh3;

use super::action_api::WikiPageId;

/// A long round publishes this often, which is the most work that a kill can waste.
const CHECKPOINT: Duration = Duration::from_secs(30);
const MAX_BYTES: u64 = 64 << 20;

pub(super) fn index_id(id: WikiPageId) -> PageId {
    u64::from(id).into()
}

/// `None` for an id that no page of a wiki can have.
pub(super) fn wiki_id(id: &PageId) -> Option<WikiPageId> {
    id.as_str()
        .parse()
        .ok()
        .filter(|&number| number > 0 && index_id(number) == *id)
}

pub(super) struct ChangeBatch {
    /// `None` until the index exists.
    pub(super) base: Option<Arc<Snapshot>>,
    /// `None` removes.
    pages: BTreeMap<WikiPageId, Option<Page>>,
    site: Site,
    bytes: u64,
    checksum: Xxh3,
    began: Instant,
}

impl ChangeBatch {
    pub(super) fn new(index: &Index) -> index_core::Result<Self> {
        Ok(Self {
            base: newest(index)?,
            pages: BTreeMap::new(),
            site: Site::default(),
            bytes: 0,
            checksum: Xxh3::new(),
            began: Instant::now(),
        })
    }

    /// The position that is stored with the snapshot.
    pub(super) fn stored(&self) -> Option<&SyncPosition> {
        self.base.as_ref()?.sync_position()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pages.is_empty()
    }

    pub(super) fn is_due(&self, memory: usize) -> bool {
        !self.is_empty()
            && (self.bytes > MAX_BYTES.min(memory as u64 / 4) || self.began.elapsed() > CHECKPOINT)
    }

    /// The title and revision that the index will have under this id.
    pub(super) fn held(&self, id: WikiPageId) -> index_core::Result<Option<(String, Option<u64>)>> {
        Ok(match (self.pages.get(&id), &self.base) {
            (Some(page), _) => page
                .as_ref()
                .map(|page| (page.title.clone(), page.revision)),
            (None, Some(base)) => base
                .page_summary(&index_id(id))?
                .map(|page| (page.title, page.revision)),
            (None, None) => None,
        })
    }

    /// The pages that the index will have under this title.
    pub(super) fn titled(&self, title: &str) -> index_core::Result<Vec<WikiPageId>> {
        let stored = match &self.base {
            Some(base) => base.page_titled(title)?,
            None => None,
        };
        let stored = stored
            .and_then(|page| wiki_id(&page.id))
            .filter(|id| !self.pages.contains_key(id));
        let waiting = self
            .pages
            .iter()
            .filter(|(_, page)| page.as_ref().is_some_and(|page| page.title == title));
        Ok(waiting.map(|(&id, _)| id).chain(stored).collect())
    }

    /// Reads an export with the reader of dumps, so that its pages are those that a dump would give.
    pub(super) fn parse(&mut self, name: String, export: String) -> anyhow::Result<Vec<Page>> {
        self.bytes += export.len() as u64;
        self.checksum.update(export.as_bytes());
        let mut options = ReadOptions::default();
        (options.namespaces, options.threads) = (Namespaces::ALL, 1);
        let bytes = export.into_bytes().into();
        let inputs = Inputs::open([Input::Bytes { name, bytes }], &options)?;
        self.site = inputs.site().clone();
        let (pages, _) = inputs.read(&Progress::new(), Vec::new, |pages, batch| {
            pages.extend(batch.pages);
            Ok::<(), ingest::Error>(())
        })?;
        Ok(pages.into_iter().flatten().collect())
    }

    /// Replaces a page, or with `None` removes it.
    pub(super) fn set(&mut self, id: WikiPageId, page: Option<Page>) -> index_core::Result<()> {
        if page.is_some() || self.held(id)?.is_some() {
            self.pages.insert(id, page);
        }
        Ok(())
    }

    /// Publishes the pages and the position in one snapshot, and begins the next batch.
    pub(super) fn publish(
        &mut self,
        index: &Index,
        options: &WriteOptions,
        position: SyncPosition,
    ) -> anyhow::Result<Outcome> {
        let checksum = format!("xxh3:{:016x}", self.checksum.digest());
        let source = Source::new(position.api.clone(), self.bytes, checksum);
        let mut options = options.clone();
        (options.site, options.sync_position) = (self.site.clone(), Some(position));
        let writer = index.writer(&options)?;
        let newest = newest(index)?;
        // After a rollback or a new build, the pages in between would be passed over for good.
        ensure!(
            newest.as_deref().and_then(Snapshot::sync_position) == self.stored(),
            "another writer replaced the index meanwhile; sync again"
        );
        // Deleting first lets an older revision in, which a page has after a partial restore.
        let ids = Vec::from_iter(self.pages.keys().copied().map(index_id));
        writer.delete(0, &ids)?;
        let pages = std::mem::take(&mut self.pages).into_values().flatten();
        writer.add(1, &Vec::from_iter(pages))?;
        let outcome = writer.commit(vec![source], &|| false)?;
        *self = Self::new(index)?;
        Ok(outcome)
    }
}

fn newest(index: &Index) -> index_core::Result<Option<Arc<Snapshot>>> {
    let exists = index.history().exists()?;
    exists.then(|| index.newest()).transpose()
}
