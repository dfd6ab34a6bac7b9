//! The one rayon pool on which inputs are read and snapshots are written.
//!
//! The caller stays outside the pool: it spawns a bounded number of tasks and collects what they
//! return. A rayon thread that waits in `join` runs other tasks meanwhile, so a task must hold no
//! lock across a call that may fork, and must never wait for a task that has yet to start.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use rayon::{Scope, ThreadPool, ThreadPoolBuilder};

use crate::Result;

/// Locks a mutex, even if a thread panicked while it held it. It suits what a panic cannot leave
/// half changed, and what belongs to a write, which is abandoned whole after a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Threads that may block on files, which is why no query runs on them.
/// The default has none, and runs every task on the caller's thread.
#[derive(Clone, Default)]
pub struct WritePool(Option<Arc<ThreadPool>>);

impl WritePool {
    /// If the system refuses the threads, the caller does the work alone.
    pub(crate) fn new(threads: usize) -> Self {
        let builder = ThreadPoolBuilder::new()
            .num_threads(threads)
            .thread_name(|_| "sumac-write".into());
        Self(builder.build().ok().map(Arc::new))
    }

    /// Lends `work` the process's pool, with this many threads (at most 1,024).
    ///
    /// While the pool is lent, a second caller gets one of its own: the first one's tasks run the
    /// application's code, which may be waiting for the second.
    pub fn with<R: Send>(threads: usize, work: impl FnOnce(&Self) -> R + Send) -> R {
        static KEPT: Mutex<Option<WritePool>> = Mutex::new(None);
        let (threads, on_rayon) = (
            threads.clamp(1, 1024),
            rayon::current_thread_index().is_some(),
        );
        if threads == 1 && !on_rayon {
            return work(&Self::default());
        }
        let kept = lock(&KEPT).take_if(|pool| pool.threads() == threads);
        let pool = kept.unwrap_or_else(|| Self::new(threads));
        let result = if on_rayon {
            // Waiting for a plain thread, the caller cannot be handed a task that wants its locks.
            thread::scope(|scope| scope.spawn(|| work(&pool)).join())
                .unwrap_or_else(|panic| resume_unwind(panic))
        } else {
            work(&pool)
        };
        *lock(&KEPT) = Some(pool);
        result
    }

    /// How many tasks can run at once.
    pub fn threads(&self) -> usize {
        self.0.as_ref().map_or(1, |pool| pool.current_num_threads())
    }

    /// Runs `work` so that whatever it forks stays in this pool.
    pub(crate) fn install<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Starts a task that nothing need wait for. If it panics, the receiver gives an error.
    pub fn spawn<R: Send + 'static>(
        &self,
        task: impl FnOnce() -> R + Send + 'static,
    ) -> Receiver<R> {
        let (sender, receiver) = channel();
        let task = move || drop(catch_unwind(AssertUnwindSafe(|| sender.send(task()))));
        match &self.0 {
            Some(pool) => pool.spawn(task),
            None => task(),
        }
        receiver
    }

    /// Runs `feed` on the caller's thread, and returns once the tasks that it spawned have ended.
    pub fn scope<'scope, T, R>(&self, feed: impl FnOnce(Tasks<'_, 'scope, T>) -> R) -> R {
        let (sender, results) = channel();
        let tasks = Tasks {
            scope: None,
            sender,
            results,
            running: 0,
        };
        match &self.0 {
            Some(pool) => pool.in_place_scope(|scope| {
                feed(Tasks {
                    scope: Some(scope),
                    ..tasks
                })
            }),
            None => feed(tasks),
        }
    }

    /// Starts `work` on the items in order, at most `limit` at a time, and gives each result to
    /// `collect` on the caller's thread as it comes. After an error no more are started.
    pub(crate) fn for_each<T: Send, R: Send>(
        &self,
        limit: usize,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> Result<R> + Sync,
        mut collect: impl FnMut(R) -> Result<()>,
    ) -> Result<()> {
        let (limit, work) = (limit.min(self.threads()), &work);
        self.scope(|mut tasks| {
            for item in items {
                let finished = (tasks.running >= limit)
                    .then(|| tasks.next())
                    .flatten()
                    .transpose()?;
                // The freed thread gets its next task before the caller turns to the result.
                tasks.spawn(move || work(item));
                finished.map_or(Ok(()), &mut collect)?;
            }
            tasks.try_for_each(|result| collect(result?))
        })
    }
}

/// The tasks of a [`WritePool::scope`]. Iterating waits for their results, in the order in which
/// they finish, and passes on their panics.
pub struct Tasks<'a, 'scope, T> {
    scope: Option<&'a Scope<'scope>>,
    sender: Sender<thread::Result<T>>,
    results: Receiver<thread::Result<T>>,
    /// The tasks whose results have not been taken.
    running: usize,
}

impl<'scope, T: Send + 'scope> Tasks<'_, 'scope, T> {
    /// Starts a task.
    pub fn spawn(&mut self, task: impl FnOnce() -> T + Send + 'scope) {
        let sender = self.sender.clone();
        let task = move || drop(sender.send(catch_unwind(AssertUnwindSafe(task))));
        self.running += 1;
        match self.scope {
            Some(scope) => scope.spawn(|_| task()),
            None => task(),
        }
    }
}

impl<T> Iterator for Tasks<'_, '_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.running = self.running.checked_sub(1)?;
        Some(
            self.results
                .recv()
                .ok()?
                .unwrap_or_else(|panic| resume_unwind(panic)),
        )
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;
    use crate::Error;

    #[test]
    fn no_more_tasks_run_than_the_limit_and_an_error_stops_the_rest() {
        let (running, started) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |item: usize| {
            started.fetch_add(1, SeqCst);
            assert!(running.fetch_add(1, SeqCst) < 3);
            thread::yield_now();
            running.fetch_sub(1, SeqCst);
            if item >= 50 {
                Err(Error::Cancelled)
            } else {
                Ok(())
            }
        };
        let result = WritePool::with(8, |pool| pool.for_each(3, 0..1000, work, Ok));
        assert!(matches!(result, Err(Error::Cancelled)));
        assert!((51..=53).contains(&started.into_inner()));
    }
}
