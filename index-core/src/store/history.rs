//! The snapshots of one index or map: finding them and pinning them.
//! Any number of readers, in any process, work beside the one writer.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};

use super::lock::Turns;
use super::manifest::{Head, Manifest, SnapshotInfo};
use super::names::{Kind, check_name};
use super::packs::Packs;
use super::record::Content;
use super::{Selector, disk};
use crate::SnapshotId;
use crate::pool::lock;
use crate::{Error, Result};

/// The snapshots of one index or map. Every call sees what other processes have published.
pub struct History {
    /// The data folder.
    pub(super) data: PathBuf,
    pub(super) kind: Kind,
    name: String,
    pub(super) folder: PathBuf,
    pub(super) turns: Turns,
    /// The pack tables in use.
    tables: Mutex<Vec<Weak<Packs>>>,
}

/// A snapshot whose files stay while this lives: it holds a shared lock on the manifest,
/// which never makes anyone wait, and which garbage collection looks for.
pub(crate) struct Pinned {
    pub(super) manifest: Manifest,
    identity: u64,
    path: PathBuf,
    pub(crate) packs: Arc<Packs>,
    _lock: File,
}

impl Pinned {
    pub(crate) fn number(&self) -> SnapshotId {
        self.manifest.number
    }

    /// Its date.
    pub(crate) fn time(&self) -> jiff::Timestamp {
        jiff::Timestamp::from_microsecond(self.manifest.time).unwrap_or_default()
    }

    /// With the number, tells this snapshot from every other, also of a deleted namesake.
    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    /// The size of the packs that it needs.
    pub(crate) fn bytes(&self) -> u64 {
        self.manifest.lineage.bytes
    }

    /// The sum of the digests of the packs that it needs.
    pub(crate) fn digest(&self) -> u64 {
        self.manifest.lineage.digest
    }

    pub(crate) fn content<T: Content>(&self) -> Result<T> {
        T::from_bytes(&self.manifest.content, &self.path)
    }
}

impl History {
    pub(super) fn new(data: &Path, kind: Kind, name: &str) -> Result<Self> {
        check_name(kind.noun, name)?;
        let folder = data.join(kind.folder).join(name);
        if folder.is_symlink() {
            let folder = kind.folder;
            return Err(Error::Invalid(format!(
                "{folder}/{name} is a symbolic link; link the whole data folder instead"
            )));
        }
        Ok(Self {
            data: data.to_owned(),
            kind,
            name: name.to_owned(),
            folder,
            turns: Turns::default(),
            tables: Mutex::default(),
        })
    }

    /// The name of the index or map.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The folder that holds its files.
    pub fn path(&self) -> &Path {
        &self.folder
    }

    /// Its folder within a data folder or a remote.
    pub(super) fn relative_path(&self) -> String {
        format!("{}/{}", self.kind.folder, self.name)
    }

    /// Whether it has a snapshot.
    pub fn exists(&self) -> Result<bool> {
        Ok(Head::read(&self.folder)?.is_some_and(|head| head.newest().is_some()))
    }

    /// The head, and the newest snapshot's number.
    pub(super) fn head(&self) -> Result<(Head, SnapshotId)> {
        let head = Head::read(&self.folder)?.and_then(|head| Some((head.newest()?, head)));
        head.map(|(newest, head)| (head, newest)).ok_or_else(|| {
            let (noun, data) = (self.kind.noun, self.data.display());
            Error::NotFound(format!(
                "there is no {noun} named {:?} in {data}",
                self.name
            ))
        })
    }

    /// The identity of the history, and the number of the selected snapshot.
    pub(crate) fn resolve(&self, selector: &Selector) -> Result<(u64, SnapshotId)> {
        let (head, newest) = self.head()?;
        Ok((
            head.identity,
            selector.resolve(&head, newest, &self.folder)?,
        ))
    }

    pub(crate) fn pin(&self, selector: &Selector) -> Result<Pinned> {
        loop {
            let (identity, number) = self.resolve(selector)?;
            let pinned = self.pin_number(identity, number);
            // A collector drops a snapshot from the head before it looks for locks. So one
            // that is still listed after it was locked is safe; otherwise, choose again.
            let (head, _) = self.head()?;
            if head.identity == identity && head.kept.contains(number.0) {
                return pinned;
            }
        }
    }

    pub(super) fn pin_number(&self, identity: u64, number: SnapshotId) -> Result<Pinned> {
        let path = Manifest::path(&self.folder, number);
        let lock = File::open(&path).map_err(Error::io("read", &path))?;
        match lock.lock_shared() {
            Err(error) if error.kind() != io::ErrorKind::Unsupported => {
                return Err(Error::io("lock", &path)(error));
            }
            _ => {}
        }
        let manifest = Manifest::read(&self.folder, number)?;
        let packs = self.packs(identity, manifest.lineage.packs.first().unwrap_or(1));
        Ok(Pinned {
            manifest,
            identity,
            path,
            packs,
            _lock: lock,
        })
    }

    /// The shared table of the packs from `first` on.
    pub(super) fn packs(&self, identity: u64, first: u32) -> Arc<Packs> {
        let mut tables = lock(&self.tables);
        tables.retain(|table| table.strong_count() > 0);
        let shared = tables
            .iter()
            .filter_map(Weak::upgrade)
            .find(|table| table.serves(identity, first));
        shared.unwrap_or_else(|| {
            let table = Arc::new(Packs::new(&self.folder, identity, first));
            tables.push(Arc::downgrade(&table));
            table
        })
    }

    /// Stops sharing the tables in use: they may hold packs that were never published,
    /// whose numbers will be given out again.
    pub(super) fn forget_packs(&self) {
        lock(&self.tables).clear();
    }

    /// Describes one snapshot.
    pub fn info(&self, selector: &Selector) -> Result<SnapshotInfo> {
        Ok(self.pin(selector)?.manifest.info(&self.head()?.0))
    }

    /// Describes up to `limit` kept snapshots older than `before`, newest first, each with its content.
    pub(crate) fn list<T: Content>(
        &self,
        before: Option<SnapshotId>,
        limit: usize,
    ) -> Result<Vec<(SnapshotInfo, T)>> {
        let (head, _) = self.head()?;
        let mut listed = Vec::new();
        for number in self.numbers(before)?.into_iter().take(limit) {
            match Manifest::read(&self.folder, number) {
                Ok(manifest) => {
                    let content =
                        T::from_bytes(&manifest.content, &Manifest::path(&self.folder, number))?;
                    listed.push((manifest.info(&head), content));
                }
                Err(error) if self.head()?.0.kept.contains(number.0) => return Err(error),
                Err(_) => {} // Pruned since the head was read.
            }
        }
        Ok(listed)
    }

    /// The kept snapshots older than `before`, newest first.
    pub(crate) fn numbers(&self, before: Option<SnapshotId>) -> Result<Vec<SnapshotId>> {
        let (head, _) = self.head()?;
        let kept = head.kept.iter().rev().map(SnapshotId);
        Ok(kept
            .filter(|&number| before.is_none_or(|before| number < before))
            .collect())
    }

    /// How many snapshots are kept.
    pub fn kept(&self) -> Result<usize> {
        Ok(self.head()?.0.kept.iter().count())
    }

    /// Removes the history, with all its snapshots.
    pub fn destroy(&self) -> Result<()> {
        if let Err(error @ Error::NotFound(_)) = self.head() {
            return Err(error);
        }
        let _lock = self.turns.take(&self.folder)?;
        // One rename makes it vanish whole; no valid name starts with a dot.
        let doomed = self
            .folder
            .with_file_name(format!(".{}.deleted", self.name));
        if doomed.exists() {
            std::fs::remove_dir_all(&doomed).map_err(Error::io("remove", &doomed))?;
        }
        disk::rename(&self.folder, &doomed)?;
        disk::sync_folder(doomed.parent().unwrap_or(&doomed))?;
        std::fs::remove_dir_all(&doomed).map_err(Error::io("remove", &doomed))
    }
}
