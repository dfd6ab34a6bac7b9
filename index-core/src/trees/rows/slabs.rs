//! The range tree: the plane cut by x into slabs within slabs, each augmented by a tree of its points by y.
//! A change edits the trees of the slabs that it falls in, and slabs that grow lopsided are cut anew.

use serde::{Deserialize, Serialize};

use super::{Change, Entry, Key, Node, Saver, Summary, collect, open, sort};
use crate::Result;
use crate::store::bytes::Reader;
use crate::store::{Address, Packs};

/// How many slabs one is cut into. Each level stores every point again, so two would be wasteful.
const FAN: u64 = 8;
/// No slab is cut smaller than this, and one of up to twice as many points is read row by row.
const THIN: u64 = if cfg!(test) { 2 } else { 128 };

/// A stored list of slabs, in order of x.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Slabs(Address);

#[derive(Clone, Copy)]
pub(super) struct Slab {
    /// Bounds on its points' x, which deletions may leave loose.
    pub(super) first: i64,
    pub(super) last: i64,
    /// `None` only while a slab is new or has just been emptied.
    pub(super) by_y: Option<Node>,
    pub(super) within: Option<Slabs>,
}

impl Slab {
    pub(super) fn count(&self) -> u64 {
        self.by_y.map_or(0, |root| root.summary.count)
    }

    /// No window takes a part of a slab that has one x, however many points it holds.
    fn needs_cutting(&self, count: u64) -> bool {
        self.first < self.last && count > 2 * THIN
    }

    /// Bounds the depth of the tree. A fresh cut gives a third of this share, so cuts are rare.
    fn is_lopsided(&self, count: u64, total: u64) -> bool {
        self.needs_cutting(count) && count > total / FAN * 3
    }
}

fn count(entries: &[Entry]) -> u64 {
    entries
        .iter()
        .fold(0, |sum, (_, copies)| sum.saturating_add(copies.count))
}

fn total(slabs: &[Slab]) -> u64 {
    slabs
        .iter()
        .fold(0, |sum, slab| sum.saturating_add(slab.count()))
}

fn share(total: u64) -> u64 {
    total.div_ceil(FAN).max(THIN)
}

fn by_y(points: &[Entry]) -> Vec<Entry> {
    let turn = |(key, copies): &Entry| (Key::new(key.y, key.value), *copies);
    sort(points.iter().map(turn).collect())
}

impl Slabs {
    /// `held` is the number of points that the list must hold.
    pub(super) fn read(self, packs: &Packs, held: u64) -> Result<Vec<Slab>> {
        packs.decode(self.0, |bytes| {
            let (mut reader, mut slabs) = (Reader(bytes), Vec::with_capacity(2 * FAN as usize));
            while !reader.is_empty() {
                let slab = Slab {
                    first: reader.u64()?.cast_signed(),
                    last: reader.u64()?.cast_signed(),
                    by_y: Some(Node::take(&mut reader)?),
                    within: match reader.u8()? {
                        0 => None,
                        _ => Some(Self(Address::take(&mut reader)?)),
                    },
                };
                let sound = slab.within.is_some() == slab.needs_cutting(slab.count())
                    && !slab.is_lopsided(slab.count(), held);
                slabs.push(sound.then_some(slab)?);
            }
            (total(&slabs) == held).then_some(slabs)
        })
    }

    fn write(slabs: &[Slab], saver: &mut Saver<'_>) -> Result<Option<Self>> {
        for slab in slabs {
            let Some(root) = slab.by_y else { continue };
            let out = &mut saver.record;
            out.extend([slab.first, slab.last].map(i64::to_le_bytes).as_flattened());
            root.put(out);
            out.push(slab.within.is_some().into());
            if let Some(within) = slab.within {
                within.0.put(out);
            }
        }
        (!saver.record.is_empty())
            .then(|| saver.append().map(Self))
            .transpose()
    }

    /// Saves the range tree of sorted points.
    pub(crate) fn build(saver: &mut Saver<'_>, mut points: &[Entry]) -> Result<Option<Self>> {
        let share = share(count(points));
        let mut slabs = Vec::new();
        while !points.is_empty() {
            let (mut len, mut held) = (0, 0);
            for run in points.chunk_by(|a, b| a.0.at == b.0.at) {
                let more = held + count(run);
                if len > 0 && more > share {
                    break;
                }
                (len, held) = (len + run.len(), more);
            }
            let (own, rest) = points.split_at(len);
            let by_y = saver.build(&by_y(own))?;
            let mut slab = Slab {
                first: own[0].0.at,
                last: own[len - 1].0.at,
                by_y,
                within: None,
            };
            if slab.needs_cutting(held) {
                slab.within = Self::build(saver, own)?;
            }
            slabs.push(slab);
            points = rest;
        }
        Self::write(&slabs, saver)
    }

    /// Cuts the points of `rows` that lie in a range of x.
    fn rebuild(
        saver: &mut Saver<'_>,
        rows: Option<Node>,
        first: i64,
        last: i64,
    ) -> Result<Option<Self>> {
        saver.flush()?;
        let range = Key::before("", first.into())..Key::before("", i128::from(last) + 1);
        let points = collect(&open(rows), saver.packs, range)?;
        Self::build(saver, &points)
    }

    /// Adds sorted points, or removes some of the `held` that are there. `rows` has changed already.
    pub(crate) fn change(
        self,
        saver: &mut Saver<'_>,
        held: u64,
        rows: Option<Node>,
        change: Change,
        mut points: &[Entry],
    ) -> Result<Option<Self>> {
        let after = |held: u64, points| match change {
            Change::Add => held.saturating_add(count(points)),
            Change::Remove => held.saturating_sub(count(points)),
        };
        let total = after(held, points);
        let mut slabs = self.read(saver.packs, held)?;
        for (point, _) in points {
            make_room(&mut slabs, point.at, total);
        }
        let mut shares = Vec::with_capacity(slabs.len());
        for slab in &slabs {
            let own;
            (own, points) = points.split_at(points.partition_point(|(key, _)| key.at <= slab.last));
            shares.push((own, after(slab.count(), own)));
        }
        let lopsided = |(slab, &(_, count)): (&Slab, &(_, u64))| slab.is_lopsided(count, total);
        if slabs.len() as u64 > 4 * FAN || slabs.iter().zip(&shares).any(lopsided) {
            return Self::rebuild(saver, rows, slabs[0].first, slabs[slabs.len() - 1].last);
        }
        for (slab, (own, count)) in slabs.iter_mut().zip(shares) {
            if own.is_empty() {
                continue;
            }
            slab.within = match slab.within {
                _ if !slab.needs_cutting(count) => None,
                Some(within) => within.change(saver, slab.count(), rows, change, own)?,
                None => Self::rebuild(saver, rows, slab.first, slab.last)?,
            };
            slab.by_y = saver.change(slab.by_y, change, &by_y(own))?;
        }
        Self::write(&slabs, saver)
    }

    /// The summary of all the points, by y.
    pub(crate) fn summary(self, packs: &Packs, rows: &Node) -> Result<Summary> {
        let slabs = self.read(packs, rows.summary.count)?;
        let roots = slabs.iter().filter_map(|slab| slab.by_y);
        Ok(roots.fold(Summary::EMPTY, |sum, root| sum.plus(&root.summary)))
    }
}

/// Sees that some slab covers `x`. A large slab of one x is not widened: it would have to be cut.
fn make_room(slabs: &mut Vec<Slab>, x: i64, total: u64) {
    let next = slabs.partition_point(|slab| slab.last < x);
    if slabs.get(next).is_some_and(|slab| slab.first <= x) {
        return;
    }
    let may_widen = |slab: &Slab| slab.first < slab.last || slab.count() <= share(total);
    if next > 0 && may_widen(&slabs[next - 1]) {
        slabs[next - 1].last = x;
    } else if slabs.get(next).is_some_and(may_widen) {
        slabs[next].first = x;
    } else {
        let empty = Slab {
            first: x,
            last: x,
            by_y: None,
            within: None,
        };
        slabs.insert(next, empty);
    }
}
