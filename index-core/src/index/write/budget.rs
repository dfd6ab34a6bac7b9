//! How a writer's memory is shared out among its parts.
//!
//! The sizes of runs and packs follow from the memory alone. A task draws a whole run or pack from
//! the budget, so more threads mean more tasks only for as long as the budget lasts.

#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub(super) threads: usize,
    /// How many tasks may invert pages at once, each with a run and a pack.
    pub(super) workers: usize,
    /// How many tasks may fill a pack at once, when no pages are being inverted.
    pub(super) open_packs: usize,
    /// The size at which a pack is written.
    pub(super) pack: usize,
    /// The words that a worker inverts at once. More would not fit the processor's caches.
    pub(super) run_words: usize,
    /// Finished runs past this size go to disk.
    pub(super) runs: usize,
    /// For each sorter, and for each table but the dictionary. At most four are in use at once.
    pub(super) table: usize,
    pub(super) dictionary: usize,
}

impl Budget {
    /// Tests go far lower, so that a few documents take every path that spills.
    const LEAST: usize = if cfg!(test) { 2 << 10 } else { 8 << 20 };
    /// What a worker holds for each word of its run: two arrays, the vocabulary and the run itself.
    const BYTES_PER_WORD: usize = 22;

    pub(super) fn new(memory: usize, threads: usize) -> Self {
        let memory = memory.max(Self::LEAST);
        let pack = (memory / 56).min(16 << 20);
        // The merge meets a common term once in every run, so a small budget gives up workers to keep its runs long.
        let run_words = (memory / 256).clamp((memory / 128).min(2 << 20), 4 << 20);
        Self {
            threads,
            workers: (memory / 8 * 5 / (run_words * Self::BYTES_PER_WORD + pack))
                .min(threads.max(1)),
            open_packs: memory / 4 / pack,
            pack,
            run_words,
            runs: memory / 6,
            table: (memory / 16).min(1 << 30),
            dictionary: memory / 8,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Budget;

    #[test]
    fn more_threads_mean_neither_smaller_runs_nor_more_memory() {
        for memory in [0, 10_000, 1 << 20, 512 << 20, usize::MAX] {
            let [few, many] = [2, 1000].map(|threads| Budget::new(memory, threads));
            assert_eq!(
                (few.pack, few.run_words, few.workers),
                (many.pack, many.run_words, 2)
            );
            let worker = many.run_words * Budget::BYTES_PER_WORD + many.pack;
            assert!(many.workers * worker + many.runs + many.table <= memory.max(Budget::LEAST));
        }
    }
}
