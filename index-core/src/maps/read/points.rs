//! The queries of a map of points.

use std::ops::ControlFlow;

use smallvec::{SmallVec, smallvec};

use super::bounds::{Bounds, End};
use super::page::Page;
use crate::Result;
use crate::maps::answer::{Answer, Cells, Edges, Points, WindowSum};
use crate::maps::{MapKind, MapSnapshot, Paging, Window};
use crate::trees::rows::{ALL, Copies, Cuts, Entry, Grid, Key, Summary};

impl Window {
    /// The window itself; or, if it wraps round, its part from `x_min` up and its part up to `x_max`.
    fn parts(&self, wrap: bool) -> SmallVec<[Self; 2]> {
        match self.x_min.zip(self.x_max) {
            Some((least, greatest)) if wrap && least.exceeds(greatest) => {
                let (mut east, mut west) = (*self, *self);
                (east.x_max, west.x_min) = (None, None);
                smallvec![east, west]
            }
            _ => smallvec![*self],
        }
    }

    fn bounds(&self) -> [Bounds; 2] {
        let end = End::Included;
        [
            Bounds {
                part: 0,
                from: ("x_min", self.x_min),
                to: ("x_max", self.x_max),
                end,
            },
            Bounds {
                part: 1,
                from: ("y_min", self.y_min),
                to: ("y_max", self.y_max),
                end,
            },
        ]
    }
}

impl MapSnapshot {
    fn window_cuts(&self, window: &Window) -> Result<[[i128; 2]; 2]> {
        self.require(MapKind::Points)?;
        let [x, y] = window.bounds();
        Ok([self.cuts(&x, ALL)?, self.cuts(&y, ALL)?])
    }

    pub(crate) fn summary_by_y(&self) -> Result<Summary> {
        let trees = self.contents.slabs.zip(self.contents.rows);
        trees.map_or(Ok(Summary::EMPTY), |(slabs, rows)| {
            slabs.summary(self.packs(), &rows)
        })
    }

    /// The range tree, to be read between these cuts. `None` if the map has no points.
    fn grid_of<'a>(&'a self, x: &'a [i128], y: &'a [i128]) -> Option<Grid<'a>> {
        Some(Grid {
            packs: self.packs(),
            rows: self.contents.rows?,
            slabs: self.contents.slabs?,
            x: Cuts(x),
            y: Cuts(y),
        })
    }

    /// The summaries of the cells between cuts, column by column.
    fn cells(&self, x: &[i128], y: &[i128]) -> Result<Vec<Summary>> {
        let mut cells = vec![Summary::EMPTY; x.len().saturating_sub(1) * y.len().saturating_sub(1)];
        if let Some(grid) = self.grid_of(x, y).filter(|_| !cells.is_empty()) {
            grid.fold(&mut cells)?;
        }
        Ok(cells)
    }

    pub(crate) fn window(&self, window: &Window, wrap: bool) -> Result<Answer> {
        let found = self.sum_of(&window.parts(wrap))?;
        Ok(Answer::Window(WindowSum {
            count: found.count,
            sum: self.total(&found),
        }))
    }

    fn sum_of(&self, parts: &[Window]) -> Result<Summary> {
        parts.iter().try_fold(Summary::EMPTY, |sum, part| {
            let [x, y] = self.window_cuts(part)?;
            Ok(sum.plus(&self.cells(&x, &y)?[0]))
        })
    }

    pub(crate) fn grid(
        &self,
        window: &Window,
        wrap: bool,
        columns: usize,
        rows: usize,
    ) -> Result<Answer> {
        self.require(MapKind::Points)?;
        let (by_x, by_y, parts) = (self.summary(), self.summary_by_y()?, window.parts(wrap));
        let (y_cuts, y) = self.divide(&window.bounds()[1], [by_y.first, by_y.last], rows)?;
        let (mut x, mut cells) = (Vec::new(), Vec::new());
        for (part, share) in parts.iter().zip(self.share_columns(&parts, columns)?) {
            let (x_cuts, edges) = self.divide(&part.bounds()[0], [by_x.first, by_x.last], share)?;
            x.extend(edges);
            cells.extend(self.cells(&x_cuts, &y_cuts)?);
        }
        if let (1, [east, west]) = (columns, x.as_slice()) {
            x = vec![Edges {
                from: east.from,
                to: west.to,
            }];
            let (east, west) = cells.split_at(y.len());
            cells = east
                .iter()
                .zip(west)
                .map(|(east, west)| east.plus(west))
                .collect();
        }
        let (columns, rows) = (x.len(), y.len());
        let line = |row| cells.iter().skip(row).step_by(rows);
        let counts = (0..rows)
            .map(|row| line(row).map(|cell| cell.count).collect())
            .collect();
        let sums = (0..rows)
            .map(|row| line(row).map(|cell| self.total(cell)).collect())
            .collect();
        Ok(Answer::Grid(Cells {
            columns,
            rows,
            x,
            y,
            counts,
            sums,
        }))
    }

    /// How many columns each part of a window gets: by its width within the map, and at least one.
    fn share_columns(&self, parts: &[Window], columns: usize) -> Result<[usize; 2]> {
        let [east, west] = parts else {
            return Ok([columns, 0]);
        };
        let all = self.summary();
        let width = |part: &Window| -> Result<Option<f64>> {
            let (_, whole) = self.divide(&part.bounds()[0], [all.first, all.last], 1)?;
            Ok(whole
                .first()
                .map(|edges| edges.to.magnitude() - edges.from.magnitude()))
        };
        let Some((east, west)) = width(east)?.zip(width(west)?).filter(|_| columns > 1) else {
            return Ok([columns; 2]);
        };
        let share =
            ((columns as f64 * east / (east + west)).round() as usize).clamp(1, columns - 1);
        Ok([share, columns - share])
    }

    pub(crate) fn points(&self, window: &Window, wrap: bool, paging: &Paging) -> Result<Answer> {
        let parts = window.parts(wrap);
        let count = self.sum_of(&parts)?.count;
        let mut page = Page::new(self, paging)?;
        // A cursor counts in order of x, so the part with the least x comes first.
        for part in parts.iter().rev() {
            let [x, y] = self.window_cuts(part)?;
            if !page.is_full() {
                let start = page.start(Key::before("", x[0]));
                self.for_each_point(&start, x, y, &mut |key, copies| page.offer(key, copies))?;
            }
        }
        let (points, next) = page.finish()?;
        Ok(Answer::Points(Points {
            count,
            points,
            next,
        }))
    }

    pub(crate) fn lying_in(&self, window: &Window) -> Result<Vec<Entry>> {
        let [x, y] = self.window_cuts(window)?;
        let mut found = Vec::new();
        self.for_each_point(&Key::before("", x[0]), x, y, &mut |key, copies| {
            found.push((key.clone(), *copies));
            ControlFlow::Continue(())
        })?;
        Ok(found)
    }

    /// Visits a window's points in order, from `start` on.
    fn for_each_point(
        &self,
        start: &Key,
        x: [i128; 2],
        y: [i128; 2],
        visit: &mut dyn FnMut(&Key, &Copies) -> ControlFlow<()>,
    ) -> Result<()> {
        let (x, tree) = ([x[0].max(start.at.into()), x[1]], self.tree());
        let (Some(grid), Ok(y_min)) = (self.grid_of(&x, &y), i64::try_from(y[0])) else {
            return Ok(());
        };
        grid.for_each_range(|range| {
            let first = Key {
                y: y_min,
                ..Key::before("", (*range.start()).into())
            };
            let mut flow = ControlFlow::Continue(());
            tree.for_each_in(self.packs(), first.max(start.clone()).., |key, copies| {
                if (key.at, key.y.into()) >= (*range.end(), y[1]) {
                    return ControlFlow::Break(());
                }
                if (y[0]..y[1]).contains(&key.y.into()) {
                    flow = visit(key, copies);
                }
                flow
            })?;
            Ok(flow)
        })
    }
}
