//! Reads on all cores. The caller's thread cuts the inputs into chunks, and the write pool parses
//! and consumes them. Each chunk travels with one of the consumer's states, so no more chunks are in
//! flight than there are threads.

use std::collections::BTreeMap;

use index_core::{Page, PageId, WritePool};

use crate::error::{Error, Fault};
use crate::feed::{Feed, Job};
use crate::ledger::{Entry, Ledger, Report};
use crate::options::ReadOptions;
use crate::progress::Progress;

/// Consecutive pages of one input: about a megabyte of it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Batch {
    /// The batch's place in input order over all inputs: 0, 1, 2 and so on, with no gap.
    pub sequence: u64,
    /// The pages in the chosen namespaces, in input order. There may be none.
    pub pages: Vec<Page>,
    pub(crate) superseded: Vec<PageId>,
}

enum Failure<E> {
    Input(usize, Fault),
    Consumer(E),
}

/// Reads all of `feed`. At most `lead` batches are begun from the earliest unfinished one on.
pub(crate) fn run<W: Send, E: From<Error> + Send>(
    mut feed: Feed,
    options: &ReadOptions,
    progress: &Progress,
    lead: u64,
    make_worker: impl Fn() -> W + Sync,
    consume: impl Fn(&mut W, Batch) -> Result<(), E> + Sync,
) -> Result<(Vec<W>, Report), E> {
    let (mut ledger, mut failures, consume) = (Ledger::default(), BTreeMap::new(), &consume);
    let workers = WritePool::with(options.threads, |pool| {
        let mut idle = Vec::from_iter((0..pool.threads()).map(|_| make_worker()));
        // The next chunk is cut while the tasks run, and is ready when one of them ends.
        let mut waiting = None;
        pool.scope(|mut tasks| {
            loop {
                let is_stopped = !failures.is_empty() || progress.is_cancelled();
                if !is_stopped && waiting.is_none() && !feed.is_finished() {
                    waiting = feed.step(pool);
                    progress.set_bytes_read(feed.bytes_read());
                    continue;
                }
                let limit = ledger.settled.saturating_add(lead);
                let can_start = !is_stopped && !idle.is_empty();
                if let Some(job) = waiting.take_if(|job| can_start && job.sequence < limit)
                    && let Some(mut worker) = idle.pop()
                {
                    tasks.spawn(move || {
                        let sequence = job.sequence;
                        let consume = |batch| consume(&mut worker, batch);
                        let outcome = process(job, options, progress, consume);
                        (worker, sequence, outcome)
                    });
                    if pool.threads() > 1 {
                        continue;
                    }
                }
                let Some((worker, sequence, outcome)) = tasks.next() else {
                    return idle;
                };
                idle.push(worker);
                match outcome {
                    Ok(entry) => ledger.enter(sequence, entry),
                    Err(failure) => drop(failures.insert(sequence, failure)),
                }
            }
        })
    });
    // The earliest in input order, so that the error does not depend on timing.
    let report = match failures.into_values().next() {
        Some(Failure::Consumer(error)) => return Err(error),
        _ if progress.is_cancelled() => return Err(Error::Cancelled.into()),
        Some(Failure::Input(input, fault)) => Err(ledger.error(&feed, input, fault)),
        None => ledger.report(&feed, &options.namespaces),
    };
    Ok((workers, report.map_err(Error::from)?))
}

fn process<E>(
    job: Job,
    options: &ReadOptions,
    progress: &Progress,
    consume: impl FnOnce(Batch) -> Result<(), E>,
) -> Result<Entry, Failure<E>> {
    let (sequence, input) = (job.sequence, job.input);
    let parsed = job.chunk.parse(options);
    let parsed = parsed.map_err(|fault| Failure::Input(input, fault))?;
    let entry = Entry {
        input,
        seen: parsed.seen,
        kept: parsed.pages.len() as u64,
        last_seen: parsed.last_seen,
        halves: parsed.halves,
        unwanted: parsed.unwanted,
    };
    progress.add_pages(parsed.seen);
    consume(Batch {
        sequence,
        pages: parsed.pages,
        superseded: parsed.superseded,
    })
    .map_err(Failure::Consumer)?;
    Ok(entry)
}
