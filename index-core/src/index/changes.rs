//! Counts how two versions of an index differ, for a write and for a comparison of snapshots.

use serde::{Deserialize, Serialize};

use crate::index::catalog::{PageRole, PageRow};

/// How many pages a write touched. A page that becomes a redirect is
/// one document removed and one redirect added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Changes {
    /// New documents.
    pub added: u64,
    /// Documents replaced.
    pub changed: u64,
    /// Documents that are gone.
    pub removed: u64,
    /// New redirects.
    pub redirects_added: u64,
    /// Redirects replaced.
    pub redirects_changed: u64,
    /// Redirects that are gone.
    pub redirects_removed: u64,
    /// Pages that were left out because the index has a newer revision.
    pub outdated: u64,
}

impl Changes {
    /// Adds the counts of a later write.
    #[doc(hidden)]
    pub fn add(&mut self, other: Self) {
        self.added += other.added;
        self.changed += other.changed;
        self.removed += other.removed;
        self.redirects_added += other.redirects_added;
        self.redirects_changed += other.redirects_changed;
        self.redirects_removed += other.redirects_removed;
        self.outdated += other.outdated;
    }

    /// Counts one page's passage from `old` to `new`, and says whether they differ.
    pub(crate) fn count(&mut self, old: Option<&PageRow<'_>>, new: Option<&PageRow<'_>>) -> bool {
        if old.map(|row| row.hash) == new.map(|row| row.hash) {
            return false;
        }
        let is_document = |row: &PageRow<'_>| matches!(row.role, PageRole::Document(_));
        let (old, new) = (old.map(is_document), new.map(is_document));
        if old == new {
            *if new == Some(true) {
                &mut self.changed
            } else {
                &mut self.redirects_changed
            } += 1;
        } else {
            self.removed += u64::from(old == Some(true));
            self.redirects_removed += u64::from(old == Some(false));
            self.added += u64::from(new == Some(true));
            self.redirects_added += u64::from(new == Some(false));
        }
        true
    }
}
