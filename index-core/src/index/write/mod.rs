//! Makes the next snapshot. A first build, an update, a compaction and a merge of parts
//! are one operation: the union of sorted sources of postings into the stored trees.
//!
//! It is sort-based inversion with a multiway merge (Moffat and Bell, 1995), in these steps:
//!
//! 1. Each `worker` stores pages and inverts them into sorted `run`s.
//! 2. `resolve` decides which revision of each id stays.
//! 3. `merge` appends the runs' postings to the old lists. New documents have higher numbers than
//!    old ones, so a list only ever grows at its end and shares the rest with the old snapshot.
//! 4. `naming` updates what depends on several pages: titles, redirects and in-links.
//!
//! `commit` runs steps 2 to 4 and publishes the result.

mod backfill;
mod bisection;
mod budget;
mod commit;
mod family;
mod fields;
mod group;
mod inverter;
mod merge;
mod naming;
mod options;
mod rebuild;
mod reindex;
mod resolve;
mod run;
mod sorter;
mod source;
mod steps;
mod stream;
#[cfg(test)]
mod testing;
mod vocabulary;
mod warnings;
mod worker;
mod workspace;
mod writer;

pub use backfill::{Backfill, DatedSnapshots};
pub use group::Edit;
pub(crate) use group::Group;
pub use options::{Mode, Outcome, WriteOptions};
pub(crate) use rebuild::rebuild;
pub(crate) use reindex::{Order, reindex};
pub use steps::{Step, Steps};
pub use warnings::Warnings;
pub use writer::Writer;
