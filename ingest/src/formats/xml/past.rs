//! Picks from a page's earlier revisions the last of each period, in whatever order they come.
//! A long history does not fit in memory, so the earliest periods are handed on before the page ends.

use std::collections::{BTreeMap, HashMap};

use super::chunk::Revision;

/// The text that may wait for a later revision of its period.
const HELD_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Past {
    /// The latest revision so far, by the end of its period.
    held: BTreeMap<i64, Revision>,
    held_bytes: usize,
    /// Those that were handed on, without their text. Only a later one of the period is handed on
    /// too, and whoever sorts them drops the earlier.
    released: HashMap<i64, Revision>,
}

impl Past {
    pub(super) fn offer(&mut self, period: i64, revision: Revision) {
        let rival = self.held.get(&period).or(self.released.get(&period));
        if !rival.is_some_and(|rival| revision.is_older_than(rival)) {
            self.held_bytes += revision.text.len();
            let replaced = self.held.insert(period, revision);
            self.held_bytes -= replaced.map_or(0, |replaced| replaced.text.len());
        }
    }

    /// A revision to hand on: any once the page has ended, and before that only if too much is held.
    pub(super) fn release(&mut self, has_ended: bool) -> Option<Revision> {
        let is_due = has_ended || self.held_bytes > HELD_BYTES;
        let (period, revision) = self.held.first_entry().filter(|_| is_due)?.remove_entry();
        self.held_bytes -= revision.text.len();
        let text = Vec::new();
        self.released.insert(period, Revision { text, ..revision });
        Some(revision)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The times of the revisions that are handed on, with ten seconds to a period.
    fn picked(times: impl Iterator<Item = i64>, bytes: usize) -> Vec<i64> {
        let (mut past, mut picked) = (Past::default(), Vec::new());
        for time in times {
            past.offer(
                time / 10,
                Revision {
                    timestamp: Some(time),
                    text: vec![0; bytes],
                    ..Revision::default()
                },
            );
            picked.extend(std::iter::from_fn(|| past.release(false)?.timestamp));
            assert!(past.held_bytes <= HELD_BYTES);
        }
        picked.extend(std::iter::from_fn(|| past.release(true)?.timestamp));
        picked.sort_unstable();
        picked
    }

    #[test]
    fn only_the_last_revision_of_each_period_is_handed_on() {
        let shuffled = || (0..50).map(|number| number * 37 % 50);
        assert_eq!(picked(shuffled(), 10), [9, 19, 29, 39, 49]);
        assert_eq!(picked(0..50, HELD_BYTES / 2), [9, 19, 29, 39, 49]);
        assert_eq!(picked((0..50).rev(), HELD_BYTES / 2), [9, 19, 29, 39, 49]);
        let with_little_room = picked(shuffled(), HELD_BYTES / 2);
        assert!(
            [9, 19, 29, 39, 49]
                .iter()
                .all(|last| with_little_room.contains(last))
        );
    }
}
