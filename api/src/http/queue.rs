//! Runs blocking work off tokio's threads, and refuses what there is no room for.
//! Reads and writes have a queue each, so that neither starves the other.

use std::sync::Arc;

use tokio::runtime::{Handle, RuntimeFlavor};
use tokio::sync::Semaphore;

use crate::http::error::{ApiError, ApiResult};

pub(crate) struct WorkQueue {
    slots: Arc<Semaphore>,
    threads: Arc<Semaphore>,
}

impl WorkQueue {
    /// A queue that holds `slots` pieces of work, and runs `threads` of them at once.
    pub(crate) fn new(slots: usize, threads: usize) -> Self {
        let [slots, threads] = [slots, threads].map(|count| Arc::new(Semaphore::new(count)));
        Self { slots, threads }
    }

    /// Runs `work` on this thread, while tokio moves its other tasks to another. `None` if the queue is busy.
    pub(crate) fn run_here<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let _held = (
            self.slots.try_acquire().ok()?,
            self.threads.try_acquire().ok()?,
        );
        let can_move = Handle::current().runtime_flavor() == RuntimeFlavor::MultiThread;
        can_move.then(|| tokio::task::block_in_place(work))
    }

    /// Work that still waits is dropped if its client leaves; work that has begun keeps its slot to the end.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<T> {
        let slot = self.slots.clone().try_acquire_owned()?;
        let thread = self.threads.clone().acquire_owned().await;
        let running = tokio::task::spawn_blocking(move || {
            let _held = (slot, thread);
            work()
        });
        running.await.unwrap_or_else(|_| Err(ApiError::panicked()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_its_own_work_and_frees_its_place() {
        let queue = WorkQueue::new(1, 1);
        let failed = queue.run::<()>(|| panic!("planned")).await;
        assert_eq!(failed.unwrap_err().code, "internal");
        assert_eq!(queue.run(|| Ok(7)).await.unwrap(), 7);
    }

    #[tokio::test]
    async fn work_waits_while_there_is_a_place_and_is_refused_after() {
        let queue = WorkQueue::new(2, 1);
        let (release, released) = std::sync::mpsc::channel();
        let (running, waiting, refused) = tokio::join!(
            biased;
            queue.run(move || Ok(released.recv().is_ok())),
            queue.run(|| Ok(2)),
            async {
                let refused = queue.run(|| Ok(3)).await;
                release.send(()).unwrap();
                refused
            }
        );
        assert_eq!((running.unwrap(), waiting.unwrap()), (true, 2));
        assert_eq!(refused.unwrap_err().code, "overloaded");
    }
}
