//! A history as it lies on a remote: numbered heads, and the packs and manifests that they list.
//! Those are named by number and checksum, since histories that diverge give out the same numbers.

use std::collections::{BTreeMap, HashSet};
use std::io::ErrorKind;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::Remote;
use crate::store::manifest::Head;
use crate::store::{History, SnapshotId, record};
use crate::{Error, Result};

/// What one push published.
#[derive(Serialize, Deserialize)]
pub(super) struct Listing {
    pub(super) head: Head,
    /// The checksum of each kept snapshot's manifest.
    pub(super) manifests: BTreeMap<u32, u64>,
    /// The digest of each pack that they need.
    pub(super) packs: BTreeMap<u32, u64>,
}

impl Listing {
    const MAGIC: &record::Magic = b"SUMACREM";

    pub(super) fn newest(&self) -> SnapshotId {
        self.head.newest().unwrap_or(SnapshotId(0))
    }

    pub(super) fn checksum(&self) -> u64 {
        xxh3_64(&record::encode(self))
    }
}

pub(super) fn pack_name(number: u32, digest: u64) -> String {
    format!("packs/{number:08}-{digest:016x}.pack")
}

pub(super) fn manifest_name(number: u32, checksum: u64) -> String {
    format!("snapshots/{number:08}-{checksum:016x}.snapshot")
}

fn head_name(generation: u64) -> String {
    format!("heads/{generation:010}.head")
}

/// One history's folder on a remote.
pub(super) struct RemoteFolder<'a> {
    pub(super) remote: &'a dyn Remote,
    folder: String,
}

impl<'a> RemoteFolder<'a> {
    pub(super) fn new(remote: &'a dyn Remote, history: &History) -> Self {
        Self {
            remote,
            folder: history.relative_path(),
        }
    }

    /// What messages call a file.
    pub(super) fn path(&self, name: &str) -> PathBuf {
        let location = self.remote.location().trim_end_matches('/');
        format!("{location}/{}/{name}", self.folder).into()
    }

    /// The files in a subfolder, each named with it.
    pub(super) fn list(&self, subfolder: &str) -> Result<HashSet<String>> {
        let names = self.remote.list(&format!("{}/{subfolder}", self.folder));
        let names = names.map_err(Error::io("list", &self.path(subfolder)))?;
        Ok(names
            .iter()
            .map(|name| format!("{subfolder}/{name}"))
            .collect())
    }

    pub(super) fn read(&self, name: &str) -> Result<Vec<u8>> {
        let bytes = self.remote.read(&format!("{}/{name}", self.folder));
        bytes.map_err(Error::io("read", &self.path(name)))
    }

    /// Whether the name was free.
    pub(super) fn create(&self, name: &str, bytes: &[u8]) -> Result<bool> {
        match self
            .remote
            .create(&format!("{}/{name}", self.folder), bytes)
        {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            Err(error) => Err(Error::io("write", &self.path(name))(error)),
        }
    }

    /// The listings with their generations, newest first. Each is read when it is reached.
    pub(super) fn listings(&self) -> Result<impl Iterator<Item = Result<(u64, Listing)>>> {
        let generation = |name: &String| {
            name.strip_prefix("heads/")?
                .strip_suffix(".head")?
                .parse()
                .ok()
        };
        let mut generations: Vec<u64> = self.list("heads")?.iter().filter_map(generation).collect();
        generations.sort_unstable();
        Ok(generations.into_iter().rev().map(|generation| {
            let name = head_name(generation);
            Ok((
                generation,
                record::from_file(Listing::MAGIC, &self.read(&name)?, &self.path(&name))?,
            ))
        }))
    }

    /// Whether the listing became that generation. Of two pushers, only one can make it so.
    pub(super) fn publish(&self, generation: u64, listing: &Listing) -> Result<bool> {
        let (name, bytes) = (
            head_name(generation),
            record::to_file(Listing::MAGIC, listing),
        );
        // A request that was sent again may find what its first attempt wrote.
        Ok(self.create(&name, &bytes)? || self.read(&name)? == bytes)
    }
}
