//! What a map's manifest holds: its shape and the roots of its trees, which change together.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::scalar::places_for;
use super::{MapKind, Shape};
use crate::store::record::Content;
use crate::trees::rows::{Change, Entry, Key, Node, Saver, Slabs, decimal_of, sort};
use crate::{Error, Result};

/// Keeps every count exact as a decimal, and every integer sum within 128 bits.
const MOST_ROWS: u64 = 1 << 53;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Contents {
    pub(super) shape: Shape,
    pub(super) columns: BTreeMap<String, String>,
    /// The rows themselves.
    pub(super) rows: Option<Node>,
    /// For counting intervals: their ends by group, and their starts and ends whatever the group.
    pub(super) ends: Option<Node>,
    pub(super) all_starts: Option<Node>,
    pub(super) all_ends: Option<Node>,
    /// For points.
    pub(super) slabs: Option<Slabs>,
    /// Its size and its rows when it was last written whole.
    pub(super) whole_bytes: u64,
    pub(super) whole_rows: u64,
    #[serde(skip)]
    pub(super) additions: Additions,
}

/// What format 2 adds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Additions {
    /// No summed decimal has more places than this, so neither has a sum. `None` if that is not known.
    pub(super) places: Option<u32>,
}

impl Content for Contents {
    type Additions = Additions;

    fn additions(&mut self) -> &mut Additions {
        &mut self.additions
    }
}

impl Contents {
    pub(super) fn new(shape: Shape) -> Self {
        Self {
            shape,
            columns: BTreeMap::new(),
            rows: None,
            ends: None,
            all_starts: None,
            all_ends: None,
            slabs: None,
            whole_bytes: 0,
            whole_rows: 0,
            additions: Additions::default(),
        }
    }

    pub(super) fn count(&self) -> u64 {
        self.rows.map_or(0, |root| root.summary.count)
    }

    /// Adds sorted rows, or removes sorted rows that are all there.
    pub(super) fn change(
        &mut self,
        saver: &mut Saver<'_>,
        change: Change,
        entries: &[Entry],
    ) -> Result<()> {
        if entries.is_empty() {
            return Ok(());
        }
        let held = self.count();
        if change == Change::Add && self.shape.sums_decimals() {
            let known = self.additions.places.or((held == 0).then_some(0));
            let mut values = entries.iter().map(|(key, _)| decimal_of(key.value));
            self.additions.places = known.and_then(|known| values.try_fold(known, places_for));
        }
        self.rows = saver.change(self.rows, change, entries)?;
        if self.count() > MOST_ROWS {
            return Err(Error::Invalid(format!(
                "a map holds at most {MOST_ROWS} rows"
            )));
        }
        match (self.shape.kind(), self.slabs) {
            (MapKind::Sum, _) => {}
            (MapKind::Interval, _) => {
                for (root, grouped, end) in [
                    (&mut self.ends, true, true),
                    (&mut self.all_starts, false, false),
                    (&mut self.all_ends, false, true),
                ] {
                    let edge = |(key, copies): &Entry| {
                        let mut edge = Key::new(if end { key.value } else { key.at }, 0);
                        edge.group = grouped.then(|| key.group.clone()).flatten();
                        (edge, *copies)
                    };
                    *root =
                        saver.change(*root, change, &sort(entries.iter().map(edge).collect()))?;
                }
            }
            (MapKind::Points, None) => self.slabs = Slabs::build(saver, entries)?,
            (MapKind::Points, Some(slabs)) => {
                self.slabs = slabs.change(saver, held, self.rows, change, entries)?;
            }
        }
        Ok(())
    }
}
