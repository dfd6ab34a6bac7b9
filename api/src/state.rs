//! What all requests share: the options, the open indexes, and the lanes for blocking work.
//! Handlers take it as `State(state): State<AppState>`.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Instant;

use index_core::{Index, Selector, Snapshot};
use tokio::sync::Semaphore;

use crate::error::{ApiError, ApiResult};
use crate::guard::Guard;
use crate::jobs::Jobs;
use crate::lane::Lane;
use crate::metrics::Metrics;
use crate::{ServerOptions, limits};

pub(crate) type AppState = Arc<Shared>;

pub(crate) struct Shared {
    pub(crate) options: ServerOptions,
    pub(crate) guard: Guard,
    pub(crate) metrics: Metrics,
    pub(crate) jobs: Jobs,
    /// Held while compacting, since each compaction may take the whole memory budget.
    pub(crate) compacting: Mutex<()>,
    /// A permit for each byte of request body that may be held.
    pub(crate) body_bytes: Arc<Semaphore>,
    indexes: Mutex<Indexes>,
    reads: Lane,
    writes: Lane,
}

#[derive(Default)]
struct Indexes {
    /// Those known to exist.
    open: HashMap<String, Arc<Index>>,
    /// Also those that a first write is making, whose writers must take turns as well.
    in_use: HashMap<String, Weak<Index>>,
}

/// Locks what a panic cannot leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub(crate) fn new(options: ServerOptions, guard: Guard) -> Self {
        Self {
            guard,
            metrics: Metrics::new(),
            jobs: Jobs::new(&options.data),
            compacting: Mutex::default(),
            body_bytes: Arc::new(Semaphore::new(limits::BODIES_BYTES)),
            indexes: Mutex::default(),
            // More than the cores, so that a few slow queries or page faults do not hold up the rest.
            reads: Lane::new(limits::READS, (2 * options.threads).max(8)),
            writes: Lane::new(limits::WRITES, limits::WRITES),
            options,
        }
    }

    /// Runs a read on a thread that may block, or answers 503 if too many wait.
    pub(crate) async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let state = self.clone();
        self.reads.run(move || work(&state)).await
    }

    /// The same for a write.
    pub(crate) async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let state = self.clone();
        self.writes.run(move || work(&state)).await
    }

    /// The one value for an index that exists. It may touch the disk.
    pub(crate) fn index(&self, name: &str) -> ApiResult<Arc<Index>> {
        if let Some(index) = lock(&self.indexes).open.get(name) {
            return Ok(index.clone());
        }
        let index = self.index_or_new(name)?;
        // A damaged index exists: `verify` and deletion must reach it.
        if let Ok(false) = index.history().exists() {
            return Err(ApiError::not_found(format!(
                "there is no index named {name:?}"
            )));
        }
        lock(&self.indexes)
            .open
            .insert(name.to_owned(), index.clone());
        Ok(index)
    }

    /// The one value for an index that the caller may be about to make.
    pub(crate) fn index_or_new(&self, name: &str) -> ApiResult<Arc<Index>> {
        let mut indexes = lock(&self.indexes);
        if let Some(index) = indexes.in_use.get(name).and_then(Weak::upgrade) {
            return Ok(index);
        }
        let index = Arc::new(self.options.data.index(name)?);
        indexes.in_use.retain(|_, index| index.strong_count() > 0);
        indexes
            .in_use
            .insert(name.to_owned(), Arc::downgrade(&index));
        Ok(index)
    }

    pub(crate) fn open_indexes(&self) -> HashMap<String, Arc<Index>> {
        lock(&self.indexes).open.clone()
    }

    /// Lets go of a deleted index's files.
    pub(crate) fn forget(&self, name: &str) {
        let _unmapped_after_the_lock = lock(&self.indexes).open.remove(name);
    }

    pub(crate) fn snapshot(&self, index: &str, selector: &Selector) -> ApiResult<Arc<Snapshot>> {
        Ok(self.index(index)?.snapshot(selector)?)
    }

    /// When a query that arrives now must have ended.
    pub(crate) fn deadline(&self) -> Option<Instant> {
        Instant::now().checked_add(self.options.query_timeout)
    }
}
