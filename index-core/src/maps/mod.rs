//! Range maps: sums over key ranges, intervals, and weighted points, on the index's tree and store.
//! Start at [`DataFolder::map`](crate::DataFolder::map). `docs/maps.md` describes the files.

mod batch;
mod contents;
mod derive;
mod map;
mod query;
mod read;
mod scalar;
mod shape;
mod snapshot;
mod stored;
#[cfg(test)]
mod tests;

pub use batch::{BadCell, Batch};
pub use derive::derive;
pub use map::{Deletion, MapSnapshotInfo, RangeMap, SetOperation, Written};
pub use query::{Paging, Query, Window};
pub use read::answer::{Aggregate, Answer, Bucket, Edges, Reply, Row};
pub use scalar::{Scalar, Total, Type};
pub use shape::{MapKind, Shape};
pub use snapshot::{Description, Extent, Group, MapSnapshot};
