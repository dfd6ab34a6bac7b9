//! Questions that span an index's snapshots: how a query's matches grew, and when a page changed.

use std::sync::Arc;

use serde::Serialize;

use crate::index::catalog;
use crate::query::Query;
use crate::{
    Error, Index, PageId, PageSummary, Result, SearchOptions, Snapshot, SnapshotId, Timestamp,
    deadline,
};

/// How many documents match a query in one snapshot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct TrendPoint {
    /// The snapshot.
    pub snapshot: SnapshotId,
    /// Its date.
    #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
    pub time: Timestamp,
    /// The matches.
    pub count: u64,
    /// All of its documents.
    pub documents: u64,
}

/// What a snapshot did to a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum PageChange {
    /// The kept snapshot before it lacks the page, or there is none.
    Added,
    /// It holds another version.
    Changed,
    /// It no longer holds the page.
    Removed,
}

/// A snapshot in which a page differs from the kept snapshot before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PageVersion {
    /// The snapshot.
    pub snapshot: SnapshotId,
    /// Its date.
    #[cfg_attr(feature = "openapi", schema(value_type = String, format = DateTime))]
    pub time: Timestamp,
    /// What it did to the page.
    pub change: PageChange,
    /// The page's title; for a removal, the one that it had.
    pub title: String,
    /// For a redirect, its target.
    pub redirect: Option<String>,
    /// Its revision's id.
    pub revision: Option<u64>,
}

impl Index {
    /// The kept snapshots older than `before`, newest first. Each is opened while the one before
    /// is still held, so that the packs which they share are mapped and checked once.
    fn walk_back(
        &self,
        before: Option<SnapshotId>,
    ) -> Result<impl Iterator<Item = Result<Arc<Snapshot>>> + '_> {
        let mut held = None;
        let numbers = self.history().numbers(before)?.into_iter();
        Ok(numbers.filter_map(move |number| {
            match deadline::check().and_then(|()| self.snapshot(&number.into())) {
                Ok(snapshot) => Some(Ok(held.insert(snapshot).clone())),
                Err(Error::Gone(_)) => None,
                Err(error) => Some(Err(error)),
            }
        }))
    }

    /// Counts a query's matches in the newest `limit` kept snapshots older than `before`, and gives
    /// them oldest first. Each count is the `total` of that search; no hits are ranked. `*` counts every document.
    /// It goes back only as far as the snapshots have the fields that the query filters by.
    pub fn trend(
        &self,
        query: &str,
        options: &SearchOptions,
        before: Option<SnapshotId>,
        limit: usize,
    ) -> Result<Vec<TrendPoint>> {
        let mut options = options.clone();
        (options.limit, options.offset, options.after) = (0, 0, None);
        (options.count, options.details) = (true, false);
        let (mut points, mut newest) = (Vec::new(), None);
        for snapshot in self.walk_back(before)?.take(limit) {
            let snapshot = snapshot?;
            // Where `year` is no field, `year:1990` is two words, and their count would mislead.
            let (fields, analyzer) = (
                &*newest.get_or_insert_with(|| snapshot.fields().clone()),
                snapshot.analyzer(),
            );
            let read = |fields| {
                crate::query::parse_for(query, options.syntax, options.operator, analyzer, fields)
                    .ok()
            };
            if fields != snapshot.fields() && read(fields) != read(snapshot.fields()) {
                break;
            }
            let found = match query.trim() {
                "*" => snapshot.search_tree(&Query::All, &options)?,
                _ => snapshot.search(query, &options)?,
            };
            points.push(TrendPoint {
                snapshot: snapshot.id(),
                time: snapshot.pinned.time(),
                count: found.total.unwrap_or_default(),
                documents: snapshot.version.contents.documents,
            });
        }
        points.reverse();
        Ok(points)
    }

    /// Up to `limit` of the kept snapshots older than `before` in which a page changed, newest first.
    pub fn versions(
        &self,
        id: &PageId,
        before: Option<SnapshotId>,
        limit: usize,
    ) -> Result<Vec<PageVersion>> {
        let (key, mut versions) = (catalog::id_key(id), Vec::new());
        let mut snapshots = self.walk_back(before)?;
        let mut next = snapshots.next().transpose()?;
        while let Some(newer) = next.filter(|_| versions.len() < limit) {
            next = snapshots.next().transpose()?;
            let new = newer.version.page_row(&key)?;
            let old = next
                .as_ref()
                .map_or(Ok(None), |older| older.version.page_row(&key))?;
            let (change, page) = match (next.as_ref().zip(old), new) {
                (None, _) => (PageChange::Added, newer.summary(new)?),
                (Some((older, _)), None) => (PageChange::Removed, older.summary(old)?),
                (Some((_, old)), Some(new)) if old.hash == new.hash => continue,
                (Some(_), Some(_)) => (PageChange::Changed, newer.summary(new)?),
            };
            versions.extend(page.map(
                |PageSummary {
                     title,
                     redirect,
                     revision,
                 }| PageVersion {
                    snapshot: newer.id(),
                    time: newer.pinned.time(),
                    change,
                    title,
                    redirect,
                    revision,
                },
            ));
        }
        Ok(versions)
    }
}
