//! One writer at a time. Writers of one process take turns;
//! a writer in another process is told at once that the history is busy.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::pool::lock;
use crate::{Error, Result};

/// Long enough for any small write to end, short enough not to hang behind a whole reindexing.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(super) struct Turns {
    taken: Mutex<bool>,
    freed: Condvar,
}

/// The right to write. It ends on drop, or with the process.
pub(super) struct WriterLock<'a> {
    turns: &'a Turns,
    file: Option<File>,
}

impl Turns {
    pub(super) fn take(&self, folder: &Path) -> Result<WriterLock<'_>> {
        let taken = lock(&self.taken);
        let waited = self
            .freed
            .wait_timeout_while(taken, PATIENCE, |taken| *taken);
        if std::mem::replace(&mut *waited.unwrap_or_else(PoisonError::into_inner).0, true) {
            return Err(Error::Busy(folder.to_owned()));
        }
        let mut lock = WriterLock {
            turns: self,
            file: None,
        };
        let path = folder.join("LOCK");
        let file = File::options()
            .create(true)
            .read(true)
            .append(true)
            .open(&path)
            .map_err(Error::io("create", &path))?;
        match file.try_lock() {
            Ok(()) => lock.file = Some(file),
            Err(TryLockError::WouldBlock) => return Err(Error::Busy(folder.to_owned())),
            Err(TryLockError::Error(error)) => return Err(Error::io("lock", &path)(error)),
        }
        Ok(lock)
    }
}

impl Drop for WriterLock<'_> {
    fn drop(&mut self) {
        // Closing is not enough while a child process, forked meanwhile, still holds a copy.
        if let Some(file) = self.file.take() {
            file.unlock().ok();
        }
        *lock(&self.turns.taken) = false;
        self.turns.freed.notify_one();
    }
}
