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

    /// The checksum of its newest snapshot's manifest.
    pub(super) fn newest_checksum(&self) -> Option<u64> {
        self.manifests.get(&self.newest().0).copied()
    }

    /// The names of the files that it needs.
    pub(super) fn files(&self) -> HashSet<String> {
        let packs = self
            .packs
            .iter()
            .map(|(&number, &digest)| pack_name(number, digest));
        let manifests = self
            .manifests
            .iter()
            .map(|(&number, &sum)| manifest_name(number, sum));
        packs.chain(manifests).collect()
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

pub(super) fn head_name(generation: u64) -> String {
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

    /// What the remote calls a file.
    fn key(&self, name: &str) -> String {
        format!("{}/{name}", self.folder)
    }

    /// What messages call a file.
    pub(super) fn path(&self, name: &str) -> PathBuf {
        let location = self.remote.location().trim_end_matches('/');
        format!("{location}/{}/{name}", self.folder).into()
    }

    /// The files in a subfolder, each named with it.
    pub(super) fn list(&self, subfolder: &str) -> Result<HashSet<String>> {
        let names = self.remote.list(&self.key(subfolder));
        let names = names.map_err(Error::io("list", &self.path(subfolder)))?;
        Ok(names
            .iter()
            .map(|name| format!("{subfolder}/{name}"))
            .collect())
    }

    /// The packs and the manifests.
    pub(super) fn files(&self) -> Result<HashSet<String>> {
        Ok(&self.list("packs")? | &self.list("snapshots")?)
    }

    pub(super) fn read(&self, name: &str) -> Result<Vec<u8>> {
        let bytes = self.remote.read(&self.key(name));
        bytes.map_err(Error::io("read", &self.path(name)))
    }

    /// Whether the name was free.
    pub(super) fn create(&self, name: &str, bytes: &[u8]) -> Result<bool> {
        match self.remote.create(&self.key(name), bytes) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            Err(error) => Err(Error::io("write", &self.path(name))(error)),
        }
    }

    /// Creates a file whose name stands for its content, or sees that it is there.
    pub(super) fn ensure(&self, name: &str, bytes: &[u8]) -> Result<()> {
        // A store may say that a name is taken while a write to it is under way, and that write may fail.
        if self.create(name, bytes)? || self.read(name)? == bytes {
            return Ok(());
        }
        Err(Error::damaged(
            &self.path(name),
            "it differs from the file that was pushed",
        ))
    }

    pub(super) fn remove(&self, name: &str) -> Result<()> {
        let removed = self.remote.remove(&self.key(name));
        removed.map_err(Error::io("remove", &self.path(name)))
    }

    /// The generations of the heads, ascending. Those before `least` may be left out.
    pub(super) fn generations(&self, least: u64) -> Result<Vec<u64>> {
        let start = format!("{least:010}");
        let names = self.remote.list_after(&self.key("heads"), &start);
        let names = names.map_err(Error::io("list", &self.path("heads")))?;
        let generation = |name: &String| name.strip_suffix(".head")?.parse().ok();
        let mut generations: Vec<u64> = names.iter().filter_map(generation).collect();
        generations.sort_unstable();
        Ok(generations)
    }

    pub(super) fn listing(&self, generation: u64) -> Result<Listing> {
        let name = head_name(generation);
        record::from_file(Listing::MAGIC, &self.read(&name)?, &self.path(&name))
    }

    /// The generation of the newest head. Listing starts at one that is `known`, unless the remote was emptied since.
    pub(super) fn newest_generation(&self, known: u64) -> Result<Option<u64>> {
        match self.generations(known)?.pop() {
            None if known > 0 => self.newest_generation(0),
            newest => Ok(newest),
        }
    }

    /// Whether the listing became the newest, as that generation. Of two pushers, only one can make it so.
    pub(super) fn publish(&self, generation: u64, listing: &Listing) -> Result<bool> {
        let name = head_name(generation);
        let bytes = record::to_file(Listing::MAGIC, listing);
        // A request that was sent again may find what its first attempt wrote.
        let is_ours = self.create(&name, &bytes)? || self.read(&name)? == bytes;
        // The name is also free if the head that had it has been pruned, and a later head then shows that.
        // If this check cannot be made, the head is there all the same.
        let overtaken = |later: Vec<u64>| later.last() > Some(&generation);
        Ok(is_ours && !self.generations(generation).is_ok_and(overtaken))
    }
}
