//! The remote listings that a history has pushed or pulled, and so is known to continue.
//! Each is a file named by its remote and its checksum, which outlasts pruned snapshots.

use std::fs;
use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Remote;
use super::listing::Listing;
use crate::store::{History, disk};
use crate::{Error, Result};

/// What a lease holds once its listing is known to be on the remote. Until then it is empty.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Agreement {
    pub(super) generation: u64,
    /// The checksum of the manifest of the listing's newest snapshot.
    pub(super) newest: u64,
}

pub(super) struct Leases {
    folder: PathBuf,
    remote: String,
}

/// Whether the folder takes no writes. It can be backed up all the same.
pub(super) fn is_unwritable(error: &Error) -> bool {
    error.is_disk_full()
        || matches!(
            error.io_kind(),
            Some(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
        )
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

    /// Where this history and the remote last agreed, if that is recorded.
    pub(super) fn agreement(&self) -> Option<Agreement> {
        let mut ours = self.names().filter(|name| name.starts_with(&self.remote));
        ours.find_map(|name| serde_json::from_slice(&fs::read(self.folder.join(name)).ok()?).ok())
    }

    pub(super) fn can_be_kept(&self) -> bool {
        let probe = self.folder.join("probe");
        let tried = disk::create_folder(&self.folder).and_then(|()| disk::write(&probe, b"?"));
        disk::remove(&probe).ok();
        !tried.is_err_and(|error| is_unwritable(&error))
    }

    pub(super) fn add(&self, listing: &Listing) -> Result<()> {
        match self.folder.join(self.name(listing)).exists() {
            true => Ok(()),
            false => self.write(listing, &[]),
        }
    }

    fn write(&self, listing: &Listing, bytes: &[u8]) -> Result<()> {
        disk::create_folder(&self.folder)?;
        disk::write_durably(&self.folder.join(self.name(listing)), bytes)?;
        disk::sync_folder(&self.folder)
    }

    /// Makes this the only lease on the remote, where the listing has this generation.
    pub(super) fn confirm(&self, generation: u64, listing: &Listing) -> Result<()> {
        let newest = listing.newest_checksum().unwrap_or_default();
        let agreement = Agreement { generation, newest };
        if self.agreement() != Some(agreement) {
            let bytes = serde_json::to_vec(&agreement).expect("it is two numbers");
            self.write(listing, &bytes)?;
        }
        let current = self.name(listing);
        let mut stale = self
            .names()
            .filter(|name| name.starts_with(&self.remote) && *name != current);
        stale.try_for_each(|name| disk::remove(&self.folder.join(name)).map(drop))
    }
}
