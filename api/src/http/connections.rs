//! How many connections the server holds, and which one makes way when it is full.
//! Connections must leave file descriptors for the indexes, or searches would fail.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use index_core::lock;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::time::timeout;

use crate::http::limits;

type Open = Arc<Mutex<BTreeMap<u64, oneshot::Sender<()>>>>;

pub(crate) struct Connections {
    places: Arc<Semaphore>,
    /// By age. Dropping a sender asks its connection to close.
    open: Open,
    accepted: AtomicU64,
}

/// The right to hold a connection.
pub(crate) struct Place {
    /// Ready when the connection should close after the request in flight.
    pub(crate) evicted: oneshot::Receiver<()>,
    number: u64,
    open: Open,
    _permit: Option<OwnedSemaphorePermit>,
}

impl Drop for Place {
    fn drop(&mut self) {
        lock(&self.open).remove(&self.number);
    }
}

/// Raises the process's limit on open files as far as is allowed and of use, and gives it.
#[cfg(unix)]
fn raise_file_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit, setrlimit};
    let mut limit = getrlimit(Resource::Nofile);
    // macOS refuses more than this, even under an unlimited maximum.
    let wanted = limit.maximum.unwrap_or(u64::MAX).min(10_240);
    if limit.current? < wanted {
        limit.current = Some(wanted);
        setrlimit(Resource::Nofile, limit).ok();
    }
    getrlimit(Resource::Nofile).current
}

#[cfg(not(unix))]
fn raise_file_limit() -> Option<u64> {
    None
}

impl Connections {
    pub(crate) fn new() -> Self {
        let most =
            (raise_file_limit().unwrap_or(u64::MAX) / 2).clamp(1, limits::CONNECTIONS as u64);
        Self {
            places: Arc::new(Semaphore::new(most as usize)),
            open: Open::default(),
            accepted: AtomicU64::new(0),
        }
    }

    /// How many are open, and have not been asked to close.
    pub(crate) fn len(&self) -> usize {
        lock(&self.open).len()
    }

    /// Waits for a place. While there is none, the oldest connections are asked to close: an idle one does so at once.
    pub(crate) async fn admit(&self) -> Place {
        let mut permit = self.places.clone().try_acquire_owned().ok();
        while permit.is_none() {
            lock(&self.open).pop_first();
            let freed = self.places.clone().acquire_owned();
            let freed = timeout(Duration::from_millis(10), freed).await;
            permit = freed.ok().and_then(Result::ok);
        }
        let (sender, evicted) = oneshot::channel();
        let number = self.accepted.fetch_add(1, Ordering::Relaxed);
        lock(&self.open).insert(number, sender);
        Place {
            evicted,
            number,
            open: self.open.clone(),
            _permit: permit,
        }
    }
}
