//! Sending a history to a remote. To the history this is a reader: writers and collectors go on.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::ErrorKind;

use xxhash_rust::xxh3::xxh3_64;

use super::lease::{Leases, is_unwritable};
use super::listing::{Listing, RemoteFolder, manifest_name, pack_name};
use super::{Remote, Transfer};
use crate::store::manifest::{Head, Manifest};
use crate::store::packs::pack_path;
use crate::store::spans::Spans;
use crate::store::{History, Pack, SnapshotId};
use crate::{Error, Result};

impl History {
    /// Gives the remote the kept snapshots and the tags, copying only the files that it lacks.
    /// Refuses if the remote holds a push that this history has neither made nor pulled.
    pub fn push(&self, remote: &dyn Remote) -> Result<Transfer> {
        self.push_to(remote, false)
    }

    /// Pushes, and then removes from the remote all that no kept snapshot needs. Pulls may go on meanwhile.
    pub fn push_and_prune(&self, remote: &dyn Remote) -> Result<Transfer> {
        self.push_to(remote, true)
    }

    fn push_to(&self, remote: &dyn Remote, prune: bool) -> Result<Transfer> {
        let (_, newest) = self.head()?;
        let (folder, leases) = (RemoteFolder::new(remote, self), Leases::new(self, remote));
        let conflict = || {
            Error::Exists(format!(
                "{} holds a push of {:?} that this data folder has not pulled; pull first, or push to another place",
                remote.location(),
                self.name(),
            ))
        };
        let generation =
            folder.newest_generation(leases.agreement().map_or(0, |known| known.generation))?;
        let theirs = generation
            .map(|generation| folder.listing(generation))
            .transpose()?;
        if let Some(theirs) = theirs.as_ref().filter(|theirs| !leases.cover(theirs))
            && (leases.can_be_kept() || !self.continues(theirs)?)
        {
            return Err(conflict());
        }
        if !prune {
            folder.check_not_pruning()?;
        }

        let mut upload = Upload {
            history: self,
            present: folder.files()?,
            folder: &folder,
            transfer: Transfer::nothing(newest),
        };
        let ours = loop {
            match upload.all(self.head()?.0) {
                // Pruned meanwhile. What has been sent is not sent again.
                Err(Error::Gone(_)) => {}
                listing => break listing?,
            }
        };
        let mut transfer = upload.transfer;
        transfer.snapshot = ours.newest();
        transfer.published = theirs.is_none_or(|theirs| theirs.checksum() != ours.checksum());

        let unless_unwritable = |error| match is_unwritable(&error) {
            true => Ok(()),
            false => Err(error),
        };
        let publish = |is_due: bool| {
            let generation = generation.unwrap_or(0) + u64::from(is_due);
            if is_due {
                if let Some(missing) = ours.files().difference(&folder.files()?).next() {
                    return Err(Error::io("find", &folder.path(missing))(
                        ErrorKind::NotFound.into(),
                    ));
                }
                // The lease comes first, or a crash just after publishing would lock this history out.
                leases.add(&ours).or_else(unless_unwritable)?;
                if !folder.publish(generation, &ours)? {
                    return Err(conflict());
                }
            }
            let confirmed = leases.confirm(generation, &ours);
            confirmed.or_else(unless_unwritable).map(|()| generation)
        };
        if prune {
            transfer.files_removed = Some(folder.while_marked(|| {
                let unneeded = folder.unneeded(&ours)?;
                let generation = publish(transfer.published || !unneeded.is_empty())?;
                folder.remove_all(generation, unneeded)
            })?);
        } else {
            publish(transfer.published)?;
        }
        Ok(transfer)
    }

    /// Whether this history holds the listing's newest snapshot, or the last pack written for it.
    /// That stands in for a lease where none can be written.
    fn continues(&self, theirs: &Listing) -> Result<bool> {
        let (head, newest) = self.head()?;
        let same_manifest = match self.manifest_checksum(theirs.newest()) {
            Ok(ours) => theirs.newest_checksum() == Some(ours),
            Err(_) => theirs
                .packs
                .last_key_value()
                .is_some_and(|(&number, &digest)| self.pack_digest(number) == Some(digest)),
        };
        Ok(head.identity == theirs.head.identity && newest >= theirs.newest() && same_manifest)
    }

    pub(super) fn manifest_checksum(&self, number: SnapshotId) -> Result<u64> {
        let path = Manifest::path(&self.folder, number);
        Ok(xxh3_64(&fs::read(&path).map_err(Error::io("read", &path))?))
    }

    pub(super) fn pack_digest(&self, number: u32) -> Option<u64> {
        Some(self.open_pack(number).ok()?.digest())
    }

    fn open_pack(&self, number: u32) -> Result<Pack> {
        Pack::open(&pack_path(&self.folder, number), number)
    }
}

struct Upload<'a> {
    history: &'a History,
    folder: &'a RemoteFolder<'a>,
    /// The names of the remote's packs and manifests.
    present: HashSet<String>,
    transfer: Transfer,
}

impl Upload<'_> {
    /// Pins one snapshot at a time, so that few files are open however long the history.
    fn all(&mut self, head: Head) -> Result<Listing> {
        let (mut manifests, mut packs, mut sent) =
            (BTreeMap::new(), BTreeMap::new(), Spans::default());
        for number in head.kept.iter() {
            let pinned = self.history.pin(&SnapshotId(number).into())?;
            if pinned.identity() != head.identity {
                return Err(Error::NotFound(format!(
                    "{} has been deleted",
                    self.history.folder.display()
                )));
            }
            let needed = &pinned.manifest.lineage.packs;
            for pack in needed.iter().filter(|&pack| !sent.contains(pack)) {
                packs.insert(pack, self.pack(pack)?);
            }
            sent.add_all(needed);
            manifests.insert(number, self.manifest(number)?);
        }
        Ok(Listing {
            head,
            manifests,
            packs,
        })
    }

    /// Sends a pack if need be, and gives its digest.
    fn pack(&mut self, number: u32) -> Result<u64> {
        let pack = self.history.open_pack(number)?;
        let name = pack_name(number, pack.digest());
        if self.present.insert(name.clone()) {
            // Damage must not reach the backup.
            self.transfer.bytes += pack.verify()?.1;
            self.transfer.packs += 1;
            self.folder.ensure(&name, pack.unchecked(0))?;
        }
        Ok(pack.digest())
    }

    /// Sends a pinned manifest if need be, and gives its checksum.
    fn manifest(&mut self, number: u32) -> Result<u64> {
        let path = Manifest::path(&self.history.folder, SnapshotId(number));
        let bytes = fs::read(&path).map_err(Error::io("read", &path))?;
        let checksum = xxh3_64(&bytes);
        let name = manifest_name(number, checksum);
        if self.present.insert(name.clone()) {
            self.folder.ensure(&name, &bytes)?;
        }
        Ok(checksum)
    }
}
