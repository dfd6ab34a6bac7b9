//! The remote listings that a history has pushed or pulled, and so is known to continue.
//! Each is an empty file named by its remote and its checksum, which outlasts pruned snapshots.

use std::path::PathBuf;

use xxhash_rust::xxh3::xxh3_64;

use super::Remote;
use super::listing::Listing;
use crate::Result;
use crate::store::{History, disk};

pub(super) struct Leases {
    folder: PathBuf,
    remote: String,
}

impl Leases {
    pub(super) fn new(history: &History, remote: &dyn Remote) -> Self {
        Self {
            folder: history.folder.join("remotes"),
            remote: format!("{:016x}", xxh3_64(remote.location().as_bytes())),
        }
    }

    fn names(&self) -> impl Iterator<Item = String> {
        let entries = self.folder.read_dir().into_iter().flatten().flatten();
        entries.filter_map(|entry| entry.file_name().into_string().ok())
    }

    fn name(&self, listing: &Listing) -> String {
        format!("{}-{:016x}", self.remote, listing.checksum())
    }

    /// Any remote's lease counts, since one place has many spellings.
    pub(super) fn cover(&self, listing: &Listing) -> bool {
        let checksum = format!("-{:016x}", listing.checksum());
        self.names().any(|name| name.ends_with(&checksum))
    }

    pub(super) fn add(&self, listing: &Listing) -> Result<()> {
        let path = self.folder.join(self.name(listing));
        if path.exists() {
            return Ok(());
        }
        disk::create_folder(&self.folder)?;
        disk::write_durably(&path, &[])?;
        disk::sync_folder(&self.folder)
    }

    /// Makes this the only lease on the remote.
    pub(super) fn settle(&self, listing: &Listing) -> Result<()> {
        self.add(listing)?;
        let current = self.name(listing);
        let mut stale = self
            .names()
            .filter(|name| name.starts_with(&self.remote) && *name != current);
        stale.try_for_each(|name| disk::remove(&self.folder.join(name)).map(drop))
    }
}
