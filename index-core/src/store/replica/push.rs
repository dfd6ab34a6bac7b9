//! Sending a history to a remote. To the history this is a reader: writers and collectors go on.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use xxhash_rust::xxh3::xxh3_64;

use super::lease::Leases;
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
        let (_, newest) = self.head()?;
        let (folder, leases) = (RemoteFolder::new(remote, self), Leases::new(self, remote));
        let conflict = || {
            Error::Exists(format!(
                "{} holds a push of {:?} that this data folder has not pulled; pull first, or push to another place",
                remote.location(),
                self.name(),
            ))
        };
        let (generation, theirs) = folder.listings()?.next().transpose()?.unzip();
        if theirs.as_ref().is_some_and(|theirs| !leases.cover(theirs)) {
            return Err(conflict());
        }

        let mut present = folder.list("packs")?;
        present.extend(folder.list("snapshots")?);
        let mut upload = Upload {
            history: self,
            folder,
            present,
            transfer: Transfer::nothing(newest),
        };
        let ours = loop {
            match upload.all(self.head()?.0) {
                // Pruned meanwhile. What has been sent is not sent again.
                Err(Error::Gone(_)) => {}
                listing => break listing?,
            }
        };
        let Upload {
            folder,
            mut transfer,
            ..
        } = upload;
        transfer.snapshot = ours.newest();
        transfer.published = theirs.is_none_or(|theirs| theirs.checksum() != ours.checksum());
        if transfer.published {
            // The lease comes first, or a crash just after publishing would lock this history out.
            leases.add(&ours)?;
            if !folder.publish(generation.unwrap_or(0) + 1, &ours)? {
                return Err(conflict());
            }
        }
        leases.settle(&ours)?;
        Ok(transfer)
    }
}

struct Upload<'a> {
    history: &'a History,
    folder: RemoteFolder<'a>,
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
        let pack = Pack::open(&pack_path(&self.history.folder, number), number)?;
        let name = pack_name(number, pack.digest());
        if self.present.insert(name.clone()) {
            // Damage must not reach the backup.
            self.transfer.bytes += pack.verify()?.1;
            self.transfer.packs += 1;
            self.folder.create(&name, pack.unchecked(0))?;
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
            self.folder.create(&name, &bytes)?;
        }
        Ok(checksum)
    }
}
