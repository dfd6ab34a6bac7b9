//! What all requests share: the options, the open indexes, and the queues for blocking work.
//! Handlers take it as `State(state): State<AppState>`, or as part of their `Target`.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use index_core::lock;
use index_core::maps::RangeMap;
use index_core::subject::{Compacted, Subject};
use index_core::{Deadline, Index, Selector, Snapshot};
use tokio::sync::Semaphore;

use crate::ServerOptions;
use crate::http::connections::Connections;
use crate::http::error::ApiResult;
use crate::http::guard::Guard;
use crate::http::limits;
use crate::http::metrics::Metrics;
use crate::http::queue::WorkQueue;
use crate::http::registry::Registry;
use crate::rerank::Reranker;

pub(crate) type AppState = Arc<Shared>;

/// Routes with their full paths, and their description.
pub(crate) type Routes = utoipa_axum::router::OpenApiRouter<AppState>;

pub(crate) struct Shared {
    pub(crate) options: ServerOptions,
    pub(crate) guard: Guard,
    pub(crate) metrics: Metrics,
    pub(crate) connections: Connections,
    stopping: AtomicBool,
    /// Held while compacting, since each compaction may take the whole memory budget.
    compacting: Mutex<()>,
    /// A permit for each byte of request body that may be held.
    pub(crate) body_bytes: Arc<Semaphore>,
    pub(crate) indexes: Registry<Index>,
    pub(crate) maps: Registry<RangeMap>,
    reads: WorkQueue,
    writes: WorkQueue,
}

struct CancelOnDrop(Deadline);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Shared {
    pub(crate) fn new(options: ServerOptions, guard: Guard) -> Self {
        Self {
            guard,
            metrics: Metrics::new(),
            connections: Connections::new(),
            stopping: AtomicBool::new(false),
            compacting: Mutex::default(),
            body_bytes: Arc::new(Semaphore::new(limits::BODIES_BYTES)),
            indexes: Registry::new(&options.data),
            maps: Registry::new(&options.data),
            // More than the cores, so that a few slow queries or page faults do not hold up the rest.
            reads: WorkQueue::new(limits::READS, (2 * options.threads).max(8)),
            writes: WorkQueue::new(limits::WRITES, limits::WRITES),
            options,
        }
    }

    /// Tells long work, such as a compaction, to give up.
    pub(crate) fn stop(&self) {
        self.stopping.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::Relaxed)
    }

    /// Runs a read on a thread that may block, or answers 503 if too many wait.
    /// It stops at the query timeout, which counts from now, and when its client leaves.
    pub(crate) async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let state = self.clone();
        let deadline = Deadline::new(Instant::now().checked_add(self.options.query_timeout));
        // The server drops this future when the connection ends.
        let _client = CancelOnDrop(deadline.clone());
        let read = move || deadline.enforce(|| work(&state));
        self.reads.run(read).await
    }

    /// As [`Self::read`], for work that mostly takes little longer than waking a thread and being woken by it.
    /// It is first tried on the spot. There it cannot see its client leave, so after a moment it starts over in the queue.
    pub(crate) async fn read_quickly<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl Fn(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let moment = Duration::from_millis(2).min(self.options.query_timeout);
        let deadline = Deadline::new(Some(Instant::now() + moment));
        let attempt = || deadline.enforce(|| work(self));
        // Moving tokio's other tasks to another thread costs a wake-up too, and a lone connection has none to move.
        let answer = match self.connections.len() {
            1 => Some(attempt()),
            _ => self.reads.run_here(attempt),
        };
        match answer {
            Some(Ok(answer)) => Ok(answer),
            _ => self.read(work).await,
        }
    }

    /// Runs a write on a thread that may block. Once begun, it goes on to its end.
    pub(crate) async fn write<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let state = self.clone();
        self.writes.run(move || work(&state)).await
    }

    /// The model that orders passages, if the server has one.
    pub(crate) fn reranker(&self) -> Option<&Reranker> {
        self.options.reranker.as_deref()
    }

    /// Compacts, after any other compaction has ended.
    pub(crate) fn compact(&self, subject: &dyn Subject) -> index_core::Result<Compacted> {
        let _turn = lock(&self.compacting);
        let compacted = subject.rewrite(&self.options.writing(), &|| self.is_stopping())?;
        let (kind, name) = (subject.noun(), subject.history().name());
        tracing::info!(kind, name, "compacted");
        Ok(compacted)
    }

    /// The one value for an index that exists. It may touch the disk.
    pub(crate) fn index(&self, name: &str) -> ApiResult<Arc<Index>> {
        self.indexes.existing(name)
    }

    pub(crate) fn snapshot(&self, index: &str, selector: &Selector) -> ApiResult<Arc<Snapshot>> {
        Ok(self.index(index)?.snapshot(selector)?)
    }
}
