//! Reads of the range tree: `aug_project` over the slabs by x, whose projection is `aug_range` by y.

use std::ops::{ControlFlow, RangeInclusive};

use augmap::raw::borrowed::{Filter, NodeRef, Opened, aug_filter, aug_project};

use super::fold::{Cuts, Subtree};
use super::leaf::Leaf;
use super::slabs::Slabs;
use super::{Node, Summary};
use crate::store::Packs;
use crate::{Error, Result};

/// A slab, or the whole plane, as a borrowed node.
struct SlabRef<'a> {
    packs: &'a Packs,
    x: RangeInclusive<i64>,
    points: u64,
    /// `None` for the whole plane.
    by_y: Option<Node>,
    within: Option<Slabs>,
}

impl NodeRef for SlabRef<'_> {
    /// The tree of its points by y.
    type Aug = Option<Node>;
    type Key = i64;
    /// A thin slab holds no points of its own: they are the map's rows in this range of x.
    type Leaf = RangeInclusive<i64>;
    type Error = Error;

    fn aug(&self) -> Option<Node> {
        self.by_y
    }

    fn open(&self) -> Result<Opened<Self>> {
        let Some(slabs) = self.within else {
            return Ok(Opened::Leaf(self.x.clone()));
        };
        let children = slabs
            .read(self.packs, self.points)?
            .into_iter()
            .map(|slab| {
                let child = Self {
                    packs: self.packs,
                    x: slab.first..=slab.last,
                    points: slab.count(),
                    by_y: slab.by_y,
                    within: slab.within,
                };
                (slab.first, child, slab.last)
            });
        Ok(Opened::Wide(children.collect()))
    }
}

/// A window, cut into cells.
pub(crate) struct Grid<'a> {
    pub(crate) packs: &'a Packs,
    /// The points by x, and their slabs.
    pub(crate) rows: Node,
    pub(crate) slabs: Slabs,
    pub(crate) x: Cuts<'a>,
    pub(crate) y: Cuts<'a>,
}

impl<'a> Grid<'a> {
    fn plane(&self) -> SlabRef<'a> {
        SlabRef {
            packs: self.packs,
            x: i64::MIN..=i64::MAX,
            points: self.rows.summary.count,
            by_y: None,
            within: Some(self.slabs),
        }
    }

    /// The x that a slab and the window have in common.
    fn overlap(&self, slab: &RangeInclusive<i64>) -> Option<RangeInclusive<i64>> {
        let first = i64::try_from(*self.x.0.first()?).ok()?.max(*slab.start());
        let last = i64::try_from(*self.x.0.last()? - 1).ok()?.min(*slab.end());
        (first <= last).then_some(first..=last)
    }

    /// Adds the points to their cells, which lie column by column.
    pub(crate) fn fold(&self, cells: &mut [Summary]) -> Result<()> {
        let (packs, height) = (self.packs, self.y.0.len() - 1);
        aug_project(
            &self.plane(),
            &self.x,
            cells,
            |cells, slab, column| {
                let column = &mut cells[column * height..][..height];
                self.y.fold(packs, slab.by_y.as_ref(), "", column)
            },
            |cells, thin, _| {
                let Some(x) = self.overlap(&thin) else {
                    return Ok(());
                };
                let (grid, node) = (self, self.rows);
                aug_filter(&Subtree { packs, node }, &mut ThinSlab { grid, x, cells }).map(drop)
            },
        )
    }

    /// Visits in order the thin ranges of x that may hold points of a window of one cell.
    pub(crate) fn for_each_range(
        &self,
        visit: impl FnMut(RangeInclusive<i64>) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        aug_filter(&self.plane(), &mut Occupied { grid: self, visit }).map(drop)
    }
}

/// Adds the rows in a range of x to their cells, one by one.
struct ThinSlab<'g> {
    grid: &'g Grid<'g>,
    x: RangeInclusive<i64>,
    cells: &'g mut [Summary],
}

impl Filter<Subtree<'_>> for ThinSlab<'_> {
    fn keep(&mut self, rows: &Subtree<'_>) -> Result<bool> {
        Ok(*self.x.start() <= rows.aug().last && rows.aug().first <= *self.x.end())
    }

    fn visit(&mut self, node: Node) -> Result<ControlFlow<()>> {
        let Grid { packs, x, y, .. } = *self.grid;
        let (leaf, height) = (Leaf::read(&node, packs)?, y.0.len() - 1);
        let start = leaf.at.find(0..leaf.len, (*self.x.start()).into());
        for row in start..leaf.at.find(start..leaf.len, i128::from(*self.x.end()) + 1) {
            if let Some(y) = y.bucket(leaf.y.get(row))
                && let Some(x) = x.bucket(leaf.at.get(row))
            {
                let cell = &mut self.cells[x * height + y];
                *cell = cell.plus(&leaf.summary(row));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

/// Keeps the slabs that have a point in the window's range of y.
struct Occupied<'g, V> {
    grid: &'g Grid<'g>,
    visit: V,
}

impl<V: FnMut(RangeInclusive<i64>) -> Result<ControlFlow<()>>> Filter<SlabRef<'_>>
    for Occupied<'_, V>
{
    fn keep(&mut self, slab: &SlabRef<'_>) -> Result<bool> {
        let (grid, mut found) = (self.grid, [Summary::EMPTY]);
        if grid.overlap(&slab.x).is_none() {
            return Ok(false);
        }
        grid.y
            .fold(grid.packs, slab.by_y.as_ref(), "", &mut found)?;
        Ok(slab.by_y.is_none() || found[0].count > 0)
    }

    fn visit(&mut self, thin: RangeInclusive<i64>) -> Result<ControlFlow<()>> {
        self.grid
            .overlap(&thin)
            .map_or(Ok(ControlFlow::Continue(())), &mut self.visit)
    }
}
