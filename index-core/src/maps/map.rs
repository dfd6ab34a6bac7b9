//! A map: the door to its snapshots.

use std::sync::{Arc, Mutex};

use serde::Serialize;

use super::answer::Reply;
use super::contents::Contents;
use super::{Answer, MapSnapshot, Query, Question};
use crate::pool::lock;
use crate::{Collected, DataFolder, History, Result, Selector, SnapshotId, SnapshotInfo};

/// A named map in a data folder. Share one value among a process's threads, so that their writes take turns.
///
/// ```
/// use sumac_index_core::DataFolder;
/// use sumac_index_core::maps::{Batch, MapKind, Shape, Total};
///
/// let folder = tempfile::tempdir()?;
/// let map = DataFolder::new(folder.path()).map("rainfall")?;
/// let mut rows = Batch::new(Shape::new(MapKind::Sum));
/// for (day, millimetres) in [(1, 4), (2, 0), (3, 11)] {
///     rows.push(&[day.into(), millimetres.into()], "", "")?;
/// }
/// map.add(rows)?;
/// assert_eq!(map.newest()?.range(Some(2.into()), None)?.sum, Total::Integer(11));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RangeMap {
    pub(super) history: History,
    /// The newest snapshot when last asked, which keeps its packs mapped and checked.
    newest: Mutex<Option<Arc<MapSnapshot>>>,
}

/// One line of a map's history.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct MapSnapshotInfo {
    /// When and how it was made.
    #[serde(flatten)]
    pub info: SnapshotInfo,
    /// How many rows it holds.
    pub rows: u64,
}

impl DataFolder {
    /// The map of this name. It need not exist: the first write makes it.
    pub fn map(&self, name: &str) -> Result<RangeMap> {
        Ok(RangeMap {
            history: self.history(Self::MAPS, name)?,
            newest: Mutex::default(),
        })
    }

    /// The names of the maps, in order.
    pub fn map_names(&self) -> Result<Vec<String>> {
        self.names(Self::MAPS)
    }
}

impl RangeMap {
    /// Tags, rollback, branches, verification and the rest of what concerns snapshots as such.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// The newest snapshot, whichever process published it.
    pub fn newest(&self) -> Result<Arc<MapSnapshot>> {
        self.snapshot(&Selector::Newest)
    }

    /// Opens a snapshot, which maps files and rebuilds nothing. Its files stay while the value lives.
    pub fn snapshot(&self, selector: &Selector) -> Result<Arc<MapSnapshot>> {
        let wanted = self.history.resolve(selector)?;
        let cached = lock(&self.newest).clone();
        if let Some(cached) =
            cached.filter(|cached| (cached.pinned.identity(), cached.id()) == wanted)
        {
            return Ok(cached);
        }
        let pinned = self.history.pin(selector)?;
        let snapshot = Arc::new(MapSnapshot::open(self.history.name(), pinned)?);
        if *selector == Selector::Newest {
            let _dropped_after_the_lock = lock(&self.newest).replace(snapshot.clone());
        }
        Ok(snapshot)
    }

    /// The newest snapshot, if the map exists.
    pub(super) fn existing(&self) -> Result<Option<Arc<MapSnapshot>>> {
        self.history.exists()?.then(|| self.newest()).transpose()
    }

    /// Describes up to `limit` kept snapshots older than `before`, newest first.
    pub fn snapshots(
        &self,
        before: Option<SnapshotId>,
        limit: usize,
    ) -> Result<Vec<MapSnapshotInfo>> {
        let listed = self.history.list::<Contents>(before, limit)?.into_iter();
        Ok(listed
            .map(|(info, contents)| MapSnapshotInfo {
                info,
                rows: contents.count(),
            })
            .collect())
    }

    /// Answers a query from the selected snapshot. A cursor's own snapshot stands in for the newest.
    pub fn ask(&self, query: &Query, selector: &Selector) -> Result<Reply<Answer>> {
        let question = Question {
            query: query.clone(),
            reversed: Vec::new(),
            cut_days: Vec::new(),
        };
        self.ask_with_warnings(&question, selector)
    }

    /// As [`Self::ask`], and the reply has [`MapSnapshot::warnings`].
    pub fn ask_with_warnings(
        &self,
        question: &Question,
        selector: &Selector,
    ) -> Result<Reply<Answer>> {
        let continued = question
            .query
            .continues()
            .filter(|_| *selector == Selector::Newest);
        let snapshot = self.snapshot(continued.as_ref().unwrap_or(selector))?;
        Ok(Reply {
            snapshot: snapshot.id(),
            answer: snapshot.answer(&question.query)?,
            warnings: snapshot.warnings(question),
        })
    }

    /// [`History::gc`], after letting go of any older snapshot that this value had open.
    pub fn gc(&self, keep: usize) -> Result<Collected> {
        self.newest()?;
        self.history.gc(keep)
    }
}
