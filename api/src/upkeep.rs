//! What the server does for its indexes unasked, between jobs: it lets go of snapshots that another
//! process has replaced, and with `keep` it prunes, and compacts when that pays.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use index_core::{Error, Index, Outcome, Result};

use crate::state::{Shared, lock};

/// The rest between two rounds.
pub(crate) const INTERVAL: Duration = Duration::from_secs(1);
/// Before trying again what failed, or what a reader held up.
const RETRY: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(crate) struct Upkeep {
    /// When each index that failed may be tried again.
    failed: HashMap<String, Instant>,
    /// When to look again at each index whose pruned snapshots a reader still had open.
    lingering: HashMap<String, Instant>,
}

/// Compacts within the server's memory budget, and gives up if the server stops.
pub(crate) fn compact(state: &Shared, index: &Index) -> Result<Outcome> {
    let _turn = lock(&state.compacting);
    let outcome = index.compact(&state.options.writing(), &|| state.jobs.is_stopping())?;
    tracing::info!(
        index = index.history().name(),
        snapshot = outcome.snapshot.0,
        "compacted"
    );
    Ok(outcome)
}

impl Upkeep {
    pub(crate) fn round(&mut self, state: &Shared) {
        // A reader that stays on an old snapshot would keep another process from freeing its files.
        for (name, index) in state.open_indexes() {
            if let Err(Error::NotFound(_)) = index.newest() {
                state.forget(&name);
            }
        }
        let Some(keep) = state.options.keep else {
            return;
        };
        self.failed.retain(|_, retry| Instant::now() < *retry);
        for name in state.options.data.index_names().unwrap_or_default() {
            if self.failed.contains_key(&name) || state.jobs.is_stopping() {
                continue;
            }
            match state
                .index(&name)
                .map(|index| self.tend(state, &index, keep.max(1)))
            {
                Err(_)
                | Ok(Ok(()) | Err(Error::Busy(_) | Error::NotFound(_) | Error::Cancelled)) => {}
                Ok(Err(error)) => {
                    tracing::error!(index = name, %error, "upkeep failed");
                    self.failed.insert(name, Instant::now() + RETRY);
                }
            }
        }
    }

    /// Takes the writer's lock only if there is work, since a writer in another process would be turned away.
    fn tend(&mut self, state: &Shared, index: &Index, keep: usize) -> Result<()> {
        let name = index.history().name();
        // A replica's snapshots are numbered by its source, so it publishes none of its own.
        let compacted = if !state.options.read_only && index.newest()?.is_worth_compacting() {
            compact(state, index).map(drop)
        } else {
            Ok(())
        };
        let has_surplus = index.history().kept()? > keep
            && index
                .snapshots(None, usize::MAX)?
                .iter()
                .skip(keep)
                .any(|old| old.info.tags.is_empty());
        if has_surplus
            || self
                .lingering
                .get(name)
                .is_some_and(|retry| *retry <= Instant::now())
        {
            let collected = index.gc(keep)?;
            let (snapshots, bytes) = (collected.snapshots_removed, collected.bytes_freed);
            tracing::debug!(index = name, snapshots, bytes, "pruned");
            match collected.snapshots_in_use {
                0 => self.lingering.remove(name),
                _ => self
                    .lingering
                    .insert(name.to_owned(), Instant::now() + RETRY),
            };
        }
        // Only now, because on a full disk pruning is what helps.
        compacted
    }
}
