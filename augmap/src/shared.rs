//! A map shared between threads, with snapshot isolation.
//! Writers queue their entries; whoever has the turn commits the whole queue as one batch.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arc_swap::ArcSwap;

use crate::{AugMap, Augmentation, Balance, WeightBalanced};

/// A cell that holds the current version of a map. Readers never wait. Each write is atomic, and is
/// in every snapshot taken after it returns. A write that panics changes nothing.
///
/// ```
/// # use augmap::{SharedMap, SumMap};
/// let shared = SharedMap::new(SumMap::new());
/// let before = shared.snapshot();
/// std::thread::scope(|scope| {
///     scope.spawn(|| shared.insert('a', 1));
///     scope.spawn(|| shared.insert('b', 2));
/// });
/// assert_eq!((before.aug_val(), shared.snapshot().aug_val()), (0, 3));
/// ```
pub struct SharedMap<A: Augmentation, B: Balance = WeightBalanced> {
    current: ArcSwap<AugMap<A, B>>,
    /// Held only briefly. `current` changes only under this lock.
    queue: Mutex<Queue<A>>,
    /// Saves writers from doing the same work at once. Correctness does not rest on it.
    turn: Mutex<()>,
}

type Write<A> = Arc<[(<A as Augmentation>::Key, <A as Augmentation>::Value)]>;

struct Queue<A: Augmentation> {
    next_ticket: u64,
    waiting: BTreeMap<u64, Write<A>>,
}

impl<A: Augmentation, B: Balance> SharedMap<A, B> {
    /// A cell that starts with `map`. O(1).
    ///
    /// ```
    /// # use augmap::{Map, SharedMap};
    /// assert_eq!(SharedMap::new(Map::single(1, 'a')).snapshot().len(), 1);
    /// ```
    pub fn new(map: AugMap<A, B>) -> Self {
        Self {
            current: ArcSwap::from_pointee(map),
            queue: Mutex::new(Queue {
                next_ticket: 0,
                waiting: BTreeMap::new(),
            }),
            turn: Mutex::new(()),
        }
    }

    /// The current version, which later writes do not touch. O(1), and takes no lock.
    ///
    /// ```
    /// # use augmap::{Map, SharedMap};
    /// let shared = SharedMap::new(Map::single(1, 'a'));
    /// let snapshot = shared.snapshot();
    /// shared.insert(1, 'z');
    /// assert_eq!(snapshot[&1], 'a');
    /// ```
    pub fn snapshot(&self) -> AugMap<A, B> {
        AugMap::clone(&self.current.load())
    }

    /// Sets the value at `key`, in one batch with other threads' inserts.
    /// The batch costs as [`AugMap::multi_insert`].
    ///
    /// ```
    /// # use augmap::{Map, SharedMap};
    /// let shared = SharedMap::new(Map::new());
    /// shared.insert(1, 'a');
    /// assert_eq!(shared.snapshot()[&1], 'a');
    /// ```
    pub fn insert(&self, key: A::Key, value: A::Value) {
        self.multi_insert([(key, value)]);
    }

    /// Sets several values at once, in one batch with other threads' inserts. The last value for a
    /// key wins. The batch costs as [`AugMap::multi_insert`].
    ///
    /// ```
    /// # use augmap::{Map, SharedMap};
    /// let shared = SharedMap::new(Map::new());
    /// shared.multi_insert([(1, 'a'), (2, 'b')]);
    /// assert_eq!(shared.snapshot().len(), 2);
    /// ```
    pub fn multi_insert(&self, entries: impl IntoIterator<Item = (A::Key, A::Value)>) {
        let ticket = self.enqueue(entries.into_iter().collect());
        let _turn = self.wait_for_turn();
        // A panic may be due to another writer's entries, so try ours alone before giving up.
        let attempt = |alone| catch_unwind(AssertUnwindSafe(|| self.commit_queue(ticket, alone)));
        if let Err(panic) = attempt(false).or_else(|_| attempt(true)) {
            lock(&self.queue).waiting.remove(&ticket);
            resume_unwind(panic);
        }
    }

    /// Removes the entry at `key`, and gives its value. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::{Map, SharedMap};
    /// assert_eq!(SharedMap::new(Map::single(1, 'a')).remove(&1), Some('a'));
    /// ```
    pub fn remove<Q: Ord + ?Sized>(&self, key: &Q) -> Option<A::Value>
    where
        A::Key: Borrow<Q>,
    {
        self.update(|map| map.remove(key))
    }

    /// Runs `change` on the current version and publishes the outcome, as one transaction. It runs
    /// again if another write got in first, and must not itself write to this cell.
    /// Costs what `change` does.
    ///
    /// ```
    /// # use augmap::{SharedMap, SumMap};
    /// let accounts = SharedMap::new(SumMap::from([("from", 10), ("to", 0)]));
    /// accounts.update(|map| {
    ///     map.update("from", |balance| balance - 4);
    ///     map.update("to", |balance| balance + 4);
    /// });
    /// assert_eq!(accounts.snapshot()["to"], 4);
    /// ```
    pub fn update<T>(&self, mut change: impl FnMut(&mut AugMap<A, B>) -> T) -> T {
        let _turn = self.wait_for_turn();
        loop {
            let base = self.current.load_full();
            let mut map = AugMap::clone(&base);
            let outcome = change(&mut map);
            if self.publish(&base, map, &[]) {
                return outcome;
            }
        }
    }

    fn enqueue(&self, write: Write<A>) -> u64 {
        let mut queue = lock(&self.queue);
        let ticket = queue.next_ticket;
        queue.next_ticket += 1;
        queue.waiting.insert(ticket, write);
        ticket
    }

    /// A rayon worker must not wait: the turn's holder may need that worker for its batch, or be
    /// further down the same stack. It goes ahead instead, and retries if it loses the race.
    fn wait_for_turn(&self) -> Option<MutexGuard<'_, ()>> {
        rayon::current_thread_index()
            .is_none()
            .then(|| lock(&self.turn))
    }

    /// Returns once the write with `ticket` is committed, by this thread or by another.
    fn commit_queue(&self, ticket: u64, alone: bool) {
        loop {
            let queue = lock(&self.queue);
            if !queue.waiting.contains_key(&ticket) {
                return;
            }
            let base = self.current.load_full();
            let batch = queue
                .waiting
                .range(if alone { ticket..=ticket } else { 0..=u64::MAX });
            let (tickets, writes): (Vec<_>, Vec<_>) = batch
                .map(|(ticket, write)| (*ticket, Arc::clone(write)))
                .unzip();
            drop(queue);
            let entries = writes.iter().flat_map(|write| write.iter().cloned());
            let map = AugMap::clone(&base).multi_insert(entries, |_, last| last.clone());
            self.publish(&base, map, &tickets);
        }
    }

    /// Makes `map` current and strikes off `tickets`, unless `base` has been replaced meanwhile.
    fn publish(&self, base: &Arc<AugMap<A, B>>, map: AugMap<A, B>, tickets: &[u64]) -> bool {
        let mut queue = lock(&self.queue);
        let fresh = Arc::ptr_eq(base, &self.current.load());
        if fresh {
            self.current.store(Arc::new(map));
            for ticket in tickets {
                queue.waiting.remove(ticket);
            }
        }
        fresh
    }
}

impl<A: Augmentation<Key: Debug, Value: Debug>, B: Balance> Debug for SharedMap<A, B> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.snapshot().fmt(formatter)
    }
}

impl<A: Augmentation, B: Balance> Default for SharedMap<A, B> {
    fn default() -> Self {
        Self::new(AugMap::new())
    }
}

/// No panic leaves what these locks guard half changed, so poison means nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
