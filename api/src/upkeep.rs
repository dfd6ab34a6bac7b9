//! What the server does for its indexes and maps unasked, between jobs: it lets go of snapshots that another
//! process has replaced, and with `keep` it prunes, and compacts when that pays.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use index_core::subject::{HistoryLine, Subject};
use index_core::{Action, Error, Result, SnapshotId, SnapshotInfo, Timestamp};

use crate::ServerOptions;
use crate::http::registry::Registry;
use crate::http::state::Shared;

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
    /// For each one, whether the snapshot published at a time removed over half of the one before.
    losses: HashMap<String, HashMap<Timestamp, bool>>,
}

/// Says that the snapshot before `remover` is spared, and what to do with it.
pub(crate) fn sparing_notice(remover: SnapshotId, options: &ServerOptions) -> String {
    let before = remover.0 - 1;
    let time = jiff::SignedDuration::try_from(options.spare_for).unwrap_or_default();
    format!(
        "snapshot {remover} removed over half of the data, so snapshot {before} is spared from pruning for {time:#}; \
         roll back to it if that was a mistake, or tag it to keep it"
    )
}

impl Upkeep {
    pub(crate) fn round(&mut self, state: &Shared) {
        self.indexes.round(state, &state.indexes);
        self.maps.round(state, &state.maps);
    }
}

impl Rounds {
    fn round<T: Subject>(&mut self, state: &Shared, registry: &Registry<T>) {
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
            if self.failed.contains_key(&name) || state.is_stopping() {
                continue;
            }
            let Ok(subject) = registry.existing(&name) else {
                continue;
            };
            match self.tend(state, &*subject, keep.max(1)) {
                // Someone else's `gc` may prune a snapshot that this round has listed.
                Ok(())
                | Err(Error::Busy(_) | Error::NotFound(_) | Error::Gone(_) | Error::Cancelled) => {}
                Err(error) => {
                    tracing::error!(kind = subject.noun(), name, %error, "upkeep failed");
                    self.failed.insert(name, Instant::now() + RETRY);
                }
            }
        }
    }

    /// The snapshots on both sides of each recent loss of over half the data. The later one stays
    /// too, since it is what shows the loss after a restart. `lines` has the newest first.
    fn spared(
        &mut self,
        state: &Shared,
        subject: &dyn Subject,
        lines: &[HistoryLine],
    ) -> Result<Vec<SnapshotId>> {
        let name = subject.history().name();
        let known = self.losses.remove(name).unwrap_or_default();
        let (mut losses, mut spared) = (HashMap::new(), Vec::new());
        for pair in lines.windows(2) {
            let (newer, older) = (&pair[0].info, &pair[1].info);
            let age =
                Duration::try_from(Timestamp::now().duration_since(newer.time)).unwrap_or_default();
            if age >= state.options.spare_for
                || newer.action == Action::Compact
                || newer.snapshot.0 != older.snapshot.0 + 1
            {
                continue;
            }
            let is_loss = known
                .get(&newer.time)
                .map_or_else(|| subject.lost_most(&pair[1], &pair[0]), |&known| Ok(known))?;
            losses.insert(newer.time, is_loss);
            if is_loss {
                spared.extend([newer.snapshot, older.snapshot]);
                if !known.contains_key(&newer.time) {
                    let notice = sparing_notice(newer.snapshot, &state.options);
                    tracing::warn!(kind = subject.noun(), name, "{notice}");
                }
            }
        }
        if !losses.is_empty() {
            self.losses.insert(name.to_owned(), losses);
        }
        Ok(spared)
    }

    /// Takes the writer's lock only if there is work, since a writer in another process would be turned away.
    fn tend(&mut self, state: &Shared, subject: &dyn Subject, keep: usize) -> Result<()> {
        let name = subject.history().name();
        // A replica's snapshots are numbered by its source, so it publishes none of its own.
        let compacted = if !state.options.read_only && subject.is_worth_compacting()? {
            state.compact(subject).map(drop)
        } else {
            Ok(())
        };
        let lines = match subject.history().kept()? > keep {
            true => subject.lines(None, usize::MAX)?,
            false => Vec::new(),
        };
        let spared = self.spared(state, subject, &lines)?;
        let is_surplus =
            |old: &SnapshotInfo| old.tags.is_empty() && !spared.contains(&old.snapshot);
        let has_surplus = lines.iter().skip(keep).any(|line| is_surplus(&line.info));
        let retry = self.lingering.get(name);
        if has_surplus || retry.is_some_and(|retry| *retry <= Instant::now()) {
            subject.refresh()?;
            // What was published since the list was read has not been looked at, and may have removed much.
            let examined = lines.first().map(|newest| newest.info.snapshot);
            let collected = subject.history().gc_sparing(keep, |snapshot| {
                Some(snapshot) >= examined || spared.contains(&snapshot)
            })?;
            let (snapshots, bytes) = (collected.snapshots_removed, collected.bytes_freed);
            tracing::debug!(kind = subject.noun(), name, snapshots, bytes, "pruned");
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
