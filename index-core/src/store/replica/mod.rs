//! Copying a history to and from a remote: the files that the other side lacks, and then the head.
//! Nothing on a remote is ever replaced, so all it must offer is "create unless the name is taken".

mod lease;
mod listing;
mod pull;
mod push;
#[cfg(test)]
mod tests;

use std::io;

use serde::Serialize;

use super::SnapshotId;

/// A place that holds immutable files under names such as `indexes/default/heads/1.head`.
pub trait Remote {
    /// What messages call it, such as its URL.
    fn location(&self) -> &str;
    /// The names, without the folder, of the files in `folder`. A missing folder is empty.
    fn list(&self, folder: &str) -> io::Result<Vec<String>>;
    /// A whole file.
    fn read(&self, path: &str) -> io::Result<Vec<u8>>;
    /// Makes a file appear, whole and durable, or fails with [`io::ErrorKind::AlreadyExists`].
    fn create(&self, path: &str, bytes: &[u8]) -> io::Result<()>;
}

/// What a push or a pull came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Transfer {
    /// The receiving side's newest snapshot afterwards.
    pub snapshot: SnapshotId,
    /// False if the receiving side had these snapshots and tags already.
    pub published: bool,
    /// How many packs were copied.
    pub packs: u64,
    /// Their size.
    pub bytes: u64,
}

impl Transfer {
    fn nothing(snapshot: SnapshotId) -> Self {
        Self {
            snapshot,
            published: false,
            packs: 0,
            bytes: 0,
        }
    }
}
