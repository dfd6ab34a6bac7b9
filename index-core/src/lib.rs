//! Sumac's persistent search index: term to document to weight, on one stored, augmented tree.
//! Start at [`DataFolder`], which gives an [`Index`], which gives [`Snapshot`]s.

mod deadline;
mod derive;
mod error;
mod index;
pub mod maps;
mod numbers;
mod pool;
mod store;
#[doc(hidden)]
pub mod subject;
#[cfg(test)]
mod tests;
mod trees;

pub use deadline::Deadline;
pub use error::{Error, Result};
pub use index::calendar::Period;
pub use index::changes::Changes;
pub use index::fields::{FieldKind, Schema};
pub use index::handle::{Index, IndexSnapshotInfo};
pub use index::listing::{Listed, Listing};
pub use index::page::{Coordinates, Page, PageId, Site};
pub use index::past::{PageChange, PageVersion, TrendPoint};
pub use index::ranking::Ranking;
pub use index::read::inspect::{TermCount, TermDetails, TermPosting, TreeNode};
pub use index::read::{
    Bonuses, Completion, Effort, Explanation, Facet, FacetCount, Hit, PageCursor, Passage,
    PassageOptions, Passages, Results, ScoredDocuments, Scores, SearchOptions, Sort, TermScore,
};
pub use index::snapshot::{Difference, PageSummary, Snapshot, Stats};
pub use index::sync_position::SyncPosition;
pub use index::write::DatedSnapshots;
pub use index::write::{Edit, Mode, Outcome, Step, Steps, Warnings, WriteOptions, Writer};
pub use jiff::Timestamp;
pub use numbers::{FORMAT_VERSION, SnapshotId};
pub use store::{
    Action, Collected, DataFolder, History, Remote, Selector, SnapshotInfo, Source, Transfer,
    Verified,
};
pub use text::{analysis, query, snippet};
/// Shared with `sumac-ingest`. Not part of the interface.
#[doc(hidden)]
pub use {index::calendar::Calendar, index::write::Backfill, pool::WritePool, pool::lock};
