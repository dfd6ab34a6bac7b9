//! What the server does for its indexes and maps unasked, between jobs: it lets go of snapshots that another
//! process has replaced, and with `keep` it prunes, and compacts when that pays.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use index_core::maps::RangeMap;
use index_core::{Error, Index, Result};

use crate::state::Shared;
use crate::subject::Subject;

/// The rest between two rounds.
pub(crate) const INTERVAL: Duration = Duration::from_secs(1);
/// Before trying again what failed, or what a reader held up.
const RETRY: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(crate) struct Upkeep {
    indexes: Rounds,
    maps: Rounds,
}

#[derive(Default)]
struct Rounds {
    /// When each one that failed may be tried again.
    failed: HashMap<String, Instant>,
    /// When to look again at each one whose pruned snapshots a reader still had open.
    lingering: HashMap<String, Instant>,
}

impl Upkeep {
    pub(crate) fn round(&mut self, state: &Shared) {
        self.indexes.round::<Index>(state);
        self.maps.round::<RangeMap>(state);
    }
}

impl Rounds {
    fn round<T: Subject>(&mut self, state: &Shared) {
        let registry = T::registry(state);
        // A reader that stays on an old snapshot would keep another process from freeing its files.
        for (name, subject) in registry.all_open() {
            if let Err(Error::NotFound(_)) = subject.refresh() {
                registry.forget(&name);
            }
        }
        let Some(keep) = state.options.keep else {
            return;
        };
        self.failed.retain(|_, retry| Instant::now() < *retry);
        for name in T::names(&state.options.data).unwrap_or_default() {
            if self.failed.contains_key(&name) || state.jobs.is_stopping() {
                continue;
            }
            match registry
                .existing(&name)
                .map(|subject| self.tend(state, &*subject, keep.max(1)))
            {
                Err(_)
                | Ok(Ok(()) | Err(Error::Busy(_) | Error::NotFound(_) | Error::Cancelled)) => {}
                Ok(Err(error)) => {
                    tracing::error!(kind = T::NOUN, name, %error, "upkeep failed");
                    self.failed.insert(name, Instant::now() + RETRY);
                }
            }
        }
    }

    /// Takes the writer's lock only if there is work, since a writer in another process would be turned away.
    fn tend<T: Subject>(&mut self, state: &Shared, subject: &T, keep: usize) -> Result<()> {
        let name = subject.history().name();
        // A replica's snapshots are numbered by its source, so it publishes none of its own.
        let compacted = if !state.options.read_only && subject.is_worth_compacting()? {
            subject.compact_in_turn(state).map(drop)
        } else {
            Ok(())
        };
        let has_surplus = subject.history().kept()? > keep
            && subject
                .lines(None, usize::MAX)?
                .iter()
                .skip(keep)
                .any(|old| T::info(old).tags.is_empty());
        if has_surplus
            || self
                .lingering
                .get(name)
                .is_some_and(|retry| *retry <= Instant::now())
        {
            let collected = subject.prune(keep)?;
            let (snapshots, bytes) = (collected.snapshots_removed, collected.bytes_freed);
            tracing::debug!(kind = T::NOUN, name, snapshots, bytes, "pruned");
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
