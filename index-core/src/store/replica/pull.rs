//! Fetching a history from a remote. To the history this is a writer, which commits by the head.
//! Packs wait in a folder of their own, where an interrupted pull finds them again.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use super::lease::Leases;
use super::listing::{Listing, RemoteFolder, manifest_name, pack_name};
use super::{Remote, Transfer};
use crate::store::manifest::{Head, Manifest};
use crate::store::packs::pack_path;
use crate::store::spans::Spans;
use crate::store::{History, Pack, SnapshotId, disk, record};
use crate::{Error, Result};

const INCOMING: &str = "incoming";

impl History {
    /// Adds the remote's newer snapshots and its tags, all at once, copying only the packs that are
    /// lacking. With `prune`, the kept snapshots and the tags become exactly the remote's.
    /// Refuses if the history has been written to since it last agreed with the remote, and the remote too.
    pub fn pull(&self, remote: &dyn Remote, prune: bool) -> Result<Transfer> {
        let (folder, leases) = (RemoteFolder::new(remote, self), Leases::new(self, remote));
        let known = leases.agreement().map_or(0, |known| known.generation);
        let Some(mut generation) = folder.newest_generation(known)? else {
            let (location, name) = (remote.location(), self.name());
            return Err(Error::NotFound(format!(
                "nothing named {name:?} has been pushed to {location}"
            )));
        };
        loop {
            match self.pull_generation(&folder, generation, prune) {
                // A later push has pruned a file. The packs that have arrived are not fetched again.
                Err(error) if error.io_kind() == Some(ErrorKind::NotFound) => {
                    generation = folder
                        .newest_generation(generation)?
                        .filter(|&newest| newest > generation)
                        .ok_or(error)?;
                }
                pulled => return pulled,
            }
        }
    }

    fn pull_generation(
        &self,
        folder: &RemoteFolder<'_>,
        generation: u64,
        prune: bool,
    ) -> Result<Transfer> {
        let (remote, theirs) = (folder.remote, folder.listing(generation)?);
        let leases = Leases::new(self, remote);
        // A follower asks often, and need not take the lock to learn that there is no news.
        if let Some(ours) = Head::read(&self.folder)?
            && let Some(newest) = ours.newest()
            && leases.cover(&theirs)
            && (!prune || record::encode(&ours) == record::encode(&theirs.head))
        {
            // This only lets the next poll list fewer heads.
            leases.confirm(generation, &theirs).ok();
            return Ok(Transfer::nothing(newest));
        }

        let mut transaction = self.begin()?;
        let ours = transaction.head().clone();
        if !self.can_take(&ours, &theirs, folder, prune)? {
            return Err(Error::Exists(format!(
                "{} has changes that {} lacks; pull into another data folder",
                self.folder.display(),
                remote.location(),
            )));
        }
        let head = match ours.newest() {
            Some(newest) if !prune => unite(&ours, newest, &theirs.head),
            _ => theirs.head.clone(),
        };
        let mut transfer = Transfer::nothing(head.newest().unwrap_or(theirs.newest()));
        transfer.published = record::encode(&head) != record::encode(&ours);

        let mut needed = Spans::default();
        for (&number, &checksum) in &theirs.manifests {
            if head.kept.contains(number) && !ours.kept.contains(number) {
                needed.add_all(&self.fetch_manifest(folder, number, checksum)?.lineage.packs);
            }
        }
        for (&number, &digest) in &theirs.packs {
            let path = pack_path(&self.folder, number);
            if needed.contains(number) && (number >= ours.next_pack || !path.exists()) {
                let staged = self
                    .folder
                    .join(INCOMING)
                    .join(format!("{number:08}-{digest:016x}"));
                if !is_sound(&staged, number, digest) {
                    transfer.bytes += self.fetch_pack(folder, number, digest, &staged)?;
                    transfer.packs += 1;
                }
                disk::remove(&path)?;
                disk::link(&staged, &path)?;
            }
        }
        disk::sync_folder(&self.folder.join("packs"))?;
        disk::sync_folder(&self.folder.join("snapshots"))?;
        transaction.replace_head(|ours| *ours = head)?;
        leases.confirm(generation, &theirs)?;
        // If this fails, the next pull that brings something tries again.
        fs::remove_dir_all(self.folder.join(INCOMING)).ok();
        Ok(transfer)
    }

    /// Whether the remote continues this history or, unless it is to be mirrored, the other way round.
    fn can_take(
        &self,
        ours: &Head,
        theirs: &Listing,
        folder: &RemoteFolder<'_>,
        prune: bool,
    ) -> Result<bool> {
        let Some(newest) = ours.newest() else {
            return Ok(true);
        };
        let shares = |listing: &Listing, number: SnapshotId| -> Result<bool> {
            match listing.manifests.get(&number.0) {
                Some(&checksum) if ours.kept.contains(number.0) => {
                    Ok(self.manifest_checksum(number)? == checksum)
                }
                _ => Ok(false),
            }
        };
        if ours.identity != theirs.head.identity {
            return Ok(false);
        }
        if newest > theirs.newest() {
            return Ok(!prune && shares(theirs, theirs.newest())?);
        }
        if shares(theirs, newest)? {
            return Ok(true);
        }
        // The remote may have pruned it since, but each of its listings continues the one before.
        // So it is enough that our newest snapshot was once the remote's, and that no pack says otherwise.
        if let Some(agreement) = Leases::new(self, folder.remote).agreement()
            && newest < theirs.newest()
            && agreement.newest == self.manifest_checksum(newest)?
        {
            let mut shared = theirs.packs.range(..ours.next_pack);
            return Ok(shared.all(|(&number, &digest)| {
                self.pack_digest(number).is_none_or(|ours| ours == digest)
            }));
        }
        for generation in folder.generations(0)?.into_iter().rev() {
            let listing = folder.listing(generation)?;
            if listing.newest() < newest || listing.head.kept.contains(newest.0) {
                return shares(&listing, newest);
            }
        }
        Ok(false)
    }

    fn fetch_manifest(
        &self,
        folder: &RemoteFolder<'_>,
        number: u32,
        checksum: u64,
    ) -> Result<Manifest> {
        let path = Manifest::path(&self.folder, SnapshotId(number));
        // It may be there still, pruned and pinned by a reader.
        if !fs::read(&path).is_ok_and(|bytes| xxh3_64(&bytes) == checksum) {
            let name = manifest_name(number, checksum);
            let bytes = folder.read(&name)?;
            if xxh3_64(&bytes) != checksum {
                return Err(Error::damaged(
                    &folder.path(&name),
                    "its checksum does not match",
                ));
            }
            disk::write_durably(&path, &bytes)?;
        } else {
            let file = fs::File::options()
                .append(true)
                .open(&path)
                .map_err(Error::io("sync", &path))?;
            disk::sync(&file, &path)?;
        }
        Manifest::read(&self.folder, SnapshotId(number))
    }

    /// Gives the pack's size. It gets its name only once it is checked and durable.
    fn fetch_pack(
        &self,
        folder: &RemoteFolder<'_>,
        number: u32,
        digest: u64,
        staged: &Path,
    ) -> Result<u64> {
        let (name, partial) = (pack_name(number, digest), staged.with_file_name("partial"));
        let bytes = folder.read(&name)?;
        disk::create_folder(&self.folder.join(INCOMING))?;
        disk::write_durably(&partial, &bytes)?;
        if !is_sound(&partial, number, digest) {
            return Err(Error::damaged(
                &folder.path(&name),
                "its checksums do not match",
            ));
        }
        disk::rename(&partial, staged)?;
        Ok(bytes.len() as u64)
    }
}

fn is_sound(path: &Path, number: u32, digest: u64) -> bool {
    let verified = Pack::open(path, number).and_then(|pack| pack.verify());
    verified.is_ok_and(|(found, _)| found == digest)
}

/// Our head, with their newer and their tagged snapshots. Others that we have pruned stay pruned.
fn unite(ours: &Head, newest: SnapshotId, theirs: &Head) -> Head {
    let mut head = ours.clone();
    head.kept
        .extend(theirs.kept.iter().filter(|&number| number > newest.0));
    head.kept
        .extend(theirs.tags.values().map(|number| number.0));
    head.tags.extend(theirs.tags.clone());
    head.next_pack = ours.next_pack.max(theirs.next_pack);
    head
}
