//! The one writer of a history: it fills packs, and commits by replacing the head.
//! Whatever it leaves unpublished is removed, by itself or by the next writer.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Arc, LazyLock, Mutex};

use jiff::Timestamp;

use super::disk;
use super::history::{History, Pinned};
use super::lock::WriterLock;
use super::manifest::{Action, Head, Lineage, Manifest, numbered_files};
use super::pack::PackBuffer;
use super::packs::{Packs, pack_path};
use crate::SnapshotId;
use crate::pool::{WritePool, lock};
use crate::{Error, Result, Source};

/// Exists while a writer works. Finding it means that the last writer died.
const UNFINISHED: &str = "UNFINISHED";
/// A pack this large is synced in the background, while the writer continues.
const LARGE_PACK: usize = 1 << 20;

/// How many packs may be waiting for that, each with an open file, before the writer waits too.
const MOST_SYNCING: usize = 32;

/// The few threads that sync packs, for all the writers of the process.
static SYNCERS: LazyLock<WritePool> = LazyLock::new(|| WritePool::new(4));

fn await_sync(sync: Receiver<Result<()>>) -> Result<()> {
    sync.recv().expect("syncing a file does not panic")
}

/// A snapshot to publish.
pub(crate) struct Commit<'a> {
    pub(crate) action: Action,
    pub(crate) inputs: Vec<Source>,
    /// Its date, if not now. That must not lie before the newest snapshot's.
    pub(crate) time: Option<Timestamp>,
    /// The snapshot whose packs the new one points into, if any.
    pub(crate) base: Option<&'a Pinned>,
    /// An encoded record.
    pub(crate) content: Vec<u8>,
}

#[derive(Default)]
struct Written {
    lineage: Lineage,
    syncing: VecDeque<Receiver<Result<()>>>,
}

impl History {
    /// Becomes the one writer, making the folder if need be.
    pub(crate) fn begin(&self) -> Result<Transaction<'_>> {
        Transaction::begin(self)
    }

    /// Becomes the one writer of a history that has a snapshot.
    pub(crate) fn begin_existing(&self) -> Result<Transaction<'_>> {
        self.head()?;
        self.begin()
    }
}

/// The right to change a history. Threads may fill packs through it side by side.
pub(crate) struct Transaction<'a> {
    history: &'a History,
    head: Head,
    next_pack: AtomicU32,
    written: Mutex<Written>,
    finished: bool,
    _lock: WriterLock<'a>,
}

impl<'a> Transaction<'a> {
    pub(super) fn begin(history: &'a History) -> Result<Self> {
        let transaction = Self::begin_without_space(history)?;
        disk::write(&history.folder.join(UNFINISHED), &[])?;
        Ok(transaction)
    }

    /// For a writer that adds no pack and no manifest, and so needs no marker. It works on a full disk.
    pub(super) fn begin_without_space(history: &'a History) -> Result<Self> {
        let folder = &history.folder;
        disk::create_folder(folder)?;
        let lock = history.turns.take(folder)?;
        let head = match Head::read(folder)? {
            Some(head) => head,
            None => {
                let head = Head::fresh();
                head.write(folder)?;
                head
            }
        };
        disk::create_folder(&folder.join("packs"))?;
        disk::create_folder(&folder.join("snapshots"))?;
        if folder.join(UNFINISHED).exists() {
            remove_unpublished(folder)?;
        }
        let next_pack = AtomicU32::new(head.next_pack);
        Ok(Self {
            history,
            head,
            next_pack,
            written: Mutex::default(),
            finished: false,
            _lock: lock,
        })
    }

    pub(super) fn head(&self) -> &Head {
        &self.head
    }

    /// Where scratch files go: on the same disk as the packs.
    pub(crate) fn folder(&self) -> &Path {
        &self.history.folder
    }

    /// Reads the packs of `base`, and those that this transaction has written.
    pub(crate) fn packs(&self, base: Option<&Pinned>) -> Arc<Packs> {
        let first = base.and_then(|base| base.manifest.lineage.packs.first());
        self.history
            .packs(self.head.identity, first.unwrap_or(self.head.next_pack))
    }

    pub(crate) fn new_pack(&self) -> PackBuffer {
        PackBuffer::new(self.next_pack.fetch_add(1, Ordering::Relaxed), Vec::new())
    }

    /// Writes a pack, which makes its records readable, and leaves an empty one in its place.
    pub(crate) fn roll(&self, pack: &mut PackBuffer) -> Result<()> {
        if !pack.is_empty() {
            let bytes = self.write(std::mem::replace(pack, PackBuffer::new(0, Vec::new())))?;
            *pack = PackBuffer::new(self.next_pack.fetch_add(1, Ordering::Relaxed), bytes);
        }
        Ok(())
    }

    /// Writes a last pack.
    pub(crate) fn finish_pack(&self, pack: PackBuffer) -> Result<()> {
        if !pack.is_empty() {
            self.write(pack)?;
        }
        Ok(())
    }

    fn write(&self, pack: PackBuffer) -> Result<Vec<u8>> {
        let number = pack.number();
        let path = pack_path(self.folder(), number);
        let (bytes, digest) = pack.seal();
        // A leftover of this name may be a hard link to another history's pack: never write through it.
        disk::remove(&path)?;
        let file = disk::write(&path, &bytes)?;
        if bytes.len() < LARGE_PACK {
            disk::sync(&file, &path)?;
        } else {
            let sync = SYNCERS.spawn(move || disk::sync(&file, &path));
            let mut written = lock(&self.written);
            written.syncing.push_back(sync);
            if written.syncing.len() > MOST_SYNCING {
                written.syncing.pop_front().map_or(Ok(()), await_sync)?;
            }
        }
        let mut written = lock(&self.written);
        written.lineage.packs.extend([number]);
        written.lineage.bytes += bytes.len() as u64;
        written.lineage.digest = written.lineage.digest.wrapping_add(digest);
        Ok(bytes)
    }

    /// The size of the packs written so far.
    pub(crate) fn bytes_written(&self) -> u64 {
        lock(&self.written).lineage.bytes
    }

    /// Makes the written packs durable, and then the new snapshot the newest.
    pub(crate) fn publish(self, commit: Commit<'_>) -> Result<SnapshotId> {
        let added = lock(&self.written).lineage.clone();
        let syncing = std::mem::take(&mut lock(&self.written).syncing);
        syncing.into_iter().try_for_each(await_sync)?;
        disk::sync_folder(&self.folder().join("packs"))?;
        let mut lineage = commit
            .base
            .map(|base| base.manifest.lineage.clone())
            .unwrap_or_default();
        lineage.packs.add_all(&added.packs);
        lineage.bytes += added.bytes;
        lineage.digest = lineage.digest.wrapping_add(added.digest);
        let (number, now) = self.next_snapshot()?;
        self.commit(&Manifest {
            number,
            time: commit.time.map_or(now, Timestamp::as_microsecond),
            action: commit.action,
            origin: None,
            inputs: commit.inputs,
            lineage,
            bytes_added: added.bytes,
            content: commit.content,
        })
    }

    /// Publishes what `origin` holds under a new number.
    pub(super) fn publish_again(self, origin: &Pinned, action: Action) -> Result<SnapshotId> {
        let (number, time) = self.next_snapshot()?;
        let manifest = origin.manifest.clone();
        self.commit(&Manifest {
            number,
            time,
            action,
            origin: Some(origin.number()),
            bytes_added: 0,
            ..manifest
        })
    }

    /// Times ascend even if the clock is set back, so that they can be searched.
    fn next_snapshot(&self) -> Result<(SnapshotId, i64)> {
        let now = Timestamp::now().as_microsecond();
        let Some(newest) = self.head.newest() else {
            return Ok((SnapshotId(1), now));
        };
        let number = newest.0.checked_add(1);
        let number = number
            .ok_or_else(|| Error::Invalid("snapshot numbers have run out; make a branch".into()))?;
        // A rollback must work even when the newest manifest is the damaged one.
        let earliest =
            Manifest::read(self.folder(), newest).map_or(now, |manifest| manifest.time + 1);
        Ok((SnapshotId(number), now.max(earliest)))
    }

    fn commit(self, manifest: &Manifest) -> Result<SnapshotId> {
        manifest.write(self.folder())?;
        self.change_head(|head| {
            head.kept.extend([manifest.number.0]);
            head.next_pack = head
                .next_pack
                .max(manifest.lineage.packs.last().map_or(1, |last| last + 1));
        })?;
        Ok(manifest.number)
    }

    /// Replaces the head, and ends the transaction.
    pub(super) fn change_head(mut self, change: impl FnOnce(&mut Head)) -> Result<()> {
        self.replace_head(change)?;
        self.finished = true;
        Ok(())
    }

    pub(super) fn replace_head(&mut self, change: impl FnOnce(&mut Head)) -> Result<()> {
        change(&mut self.head);
        self.head.write(&self.history.folder)
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        if !self.finished && lock(&self.written).lineage.bytes > 0 {
            self.history.forget_packs();
        }
        // If tidying fails the marker stays, and the next writer tries again.
        if self.finished || remove_unpublished(self.folder()).is_ok() {
            disk::remove(&self.folder().join(UNFINISHED)).ok();
        }
    }
}

/// Removes what no published snapshot can have used. Goes by the head on disk,
/// since a commit that reported a failure may have got as far as replacing it.
fn remove_unpublished(folder: &Path) -> Result<()> {
    let Some(head) = Head::read(folder)? else {
        return Ok(());
    };
    disk::sync_folder(folder)?;
    let next_snapshot = head.newest().map_or(1, |newest| newest.0.saturating_add(1));
    for (subfolder, first_unused) in [("snapshots", next_snapshot), ("packs", head.next_pack)] {
        for (number, path) in numbered_files(&folder.join(subfolder))? {
            if number >= first_unused {
                disk::remove(&path)?;
            }
        }
    }
    disk::remove(&folder.join(Head::NEXT)).map(drop)
}
