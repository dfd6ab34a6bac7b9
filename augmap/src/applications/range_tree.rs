//! A two-dimensional range tree: an outer map by x, whose augmented value is an inner map by y.
//! Inner maps are keyed by a point's rank in y, which is unique and four bytes whatever the coordinates.

use std::cell::RefCell;
use std::fmt::{self, Debug};
use std::hint::select_unpredictable;
use std::marker::PhantomData;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::{Add, Range, RangeBounds};
use std::sync::Arc;

use rayon::slice::ParallelSliceMut;

use crate::{AugMap, Augmentation};

type Rank = u32;

/// A weight that is aligned as a rank is, so that no padding lies between them.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Packed<W: Copy>(W);

struct ByY<W>(PhantomData<W>);

impl<W: Add<Output = W> + Default + Copy + Send + Sync + 'static> Augmentation for ByY<W> {
    type Key = Rank;
    type Value = Packed<W>;
    type Aug = W;

    /// A window reads two leaves of each inner map, all of them far apart.
    const LEAF: usize = 64;

    fn identity() -> W {
        W::default()
    }

    fn base(_: &Rank, &Packed(weight): &Packed<W>) -> W {
        weight
    }

    fn combine(&left: &W, &right: &W) -> W {
        left + right
    }
}

struct ByX<C, W>(PhantomData<(C, W)>);

impl<C, W> Augmentation for ByX<C, W>
where
    C: Ord + Copy + Send + Sync + 'static,
    W: Add<Output = W> + Default + Copy + Send + Sync + 'static,
{
    type Key = (C, Rank);
    type Value = W;
    type Aug = AugMap<ByY<W>>;

    /// Each level of the outer tree holds every point once more, and scanning a leaf is as fast as
    /// searching the levels that it replaces.
    const LEAF: usize = 256;

    fn identity() -> Self::Aug {
        AugMap::new()
    }

    fn base(&(_, rank): &(C, Rank), &weight: &W) -> Self::Aug {
        AugMap::single(rank, Packed(weight))
    }

    fn combine(left: &Self::Aug, right: &Self::Aug) -> Self::Aug {
        // No rank is in both. Collecting the union lays its branches side by side, where searches find them sooner.
        let union = left.clone().union(right.clone(), |&weight, _| weight);
        union.into_iter().collect()
    }

    fn fold(entries: &[((C, Rank), W)]) -> Self::Aug {
        entries
            .iter()
            .map(|&((_, rank), weight)| (rank, Packed(weight)))
            .collect()
    }
}

/// A range tree over a fixed set of points.
#[derive(Clone)]
struct Layer<C, W>
where
    C: Ord + Copy + Send + Sync + 'static,
    W: Add<Output = W> + Default + Copy + Send + Sync + 'static,
{
    by_rank: Arc<[(C, C)]>,
    outer: AugMap<ByX<C, W>>,
}

impl<C, W> Layer<C, W>
where
    C: Ord + Copy + Send + Sync,
    W: Add<Output = W> + Default + Copy + Send + Sync,
{
    fn new(mut points: Vec<((C, C), W)>) -> Self {
        assert!(
            points.len() < Rank::MAX as usize,
            "a range tree must hold fewer than 2^32 points"
        );
        points.par_sort_unstable_by_key(|&((_, y), _)| y);
        let by_rank = points.iter().map(|&(point, _)| point).collect();
        let ranked = points.into_iter().zip(0..);
        let mut entries: Vec<_> = ranked
            .map(|(((x, _), weight), rank)| ((x, rank), weight))
            .collect();
        // Sorted entries are built into a tree with no rotations, each of which would cost unions.
        entries.par_sort_unstable_by_key(|&(key, _)| key);
        Self {
            by_rank,
            outer: entries.into_iter().collect(),
        }
    }

    /// Adds up `inner` of the inner maps that the window covers, and `single` of each loose point beside them,
    /// which is told whether the point is inside. No jump need depend on that.
    fn window<T: Default>(
        &self,
        (xs, ys): (&impl RangeBounds<C>, &impl RangeBounds<C>),
        inner: impl Fn(Vec<&AugMap<ByY<W>>>, Range<Rank>) -> T,
        single: impl Fn(bool, Rank, W) -> T,
        add: impl Fn(T, T) -> T,
    ) -> T {
        let ranks = self.ranks(ys);
        let start = match xs.start_bound() {
            Excluded(&x) => Excluded((x, Rank::MAX)),
            bound => bound.map(|&x| (x, 0)),
        };
        let end = match xs.end_bound() {
            Included(&x) => Included((x, Rank::MAX)),
            bound => bound.map(|&x| (x, 0)),
        };
        let loose = |entries: &[((C, Rank), W)]| {
            let inside = |rank| (ranks.start <= rank) & (rank < ranks.end);
            entries
                .iter()
                .map(|&((_, rank), weight)| single(inside(rank), rank, weight))
                .fold(T::default(), &add)
        };
        // The inner maps are set aside, so that they can be searched together.
        let maps = RefCell::new(Vec::with_capacity(Rank::BITS as usize));
        let set_aside = |map| {
            maps.borrow_mut().push(map);
            T::default()
        };
        let loose = self
            .outer
            .aug_project_with((start, end), set_aside, loose, &add);
        add(loose, inner(maps.into_inner(), ranks))
    }

    fn ranks(&self, ys: &impl RangeBounds<C>) -> Range<Rank> {
        let start = (ys.start_bound(), Unbounded);
        let end = (Unbounded, ys.end_bound());
        let before = |side, y: &C| {
            if side == 0 {
                !start.contains(y)
            } else {
                end.contains(y)
            }
        };
        // Both ends are searched in step and by eighths, so that their cache misses overlap.
        let mut rests = [0..self.by_rank.len(), 0..self.by_rank.len()];
        while !rests.iter().all(Range::is_empty) {
            for (side, rest) in rests.iter_mut().enumerate() {
                let step = rest.len().div_ceil(8).max(1);
                let runs = self.by_rank[rest.clone()].chunks_exact(step);
                rest.start += step * runs.filter(|run| before(side, &run[step - 1].1)).count();
                rest.end = rest.end.min(rest.start + step - 1);
            }
        }
        rests[0].start as Rank..rests[1].start as Rank
    }

    fn point(&self, rank: Rank, weight: W) -> ((C, C), W) {
        (self.by_rank[rank as usize], weight)
    }
}

/// Weighted points `((x, y), weight)` in the plane. All are kept, even equal ones. It holds fewer than 2^32.
///
/// Weights are added in no fixed order, so `+` must be associative and commute, with `W::default()`
/// as zero. Building adds them too, and overflows as `+` does.
///
/// Building takes O(n log n) work and memory, and O(n) span. Adding to the outer map would redo the
/// union at its root, in O(n), so points lie in layers instead: separate trees, each more than twice
/// the size of the next. A batch is rebuilt together with the layers that are at most twice its size.
/// A point's layer then grows by half, which can happen O(log n) times, so a point costs O(log² n)
/// amortised. Queries ask each of the l layers: one after `collect`, and never more than log n + 1.
/// Cloning takes O(l).
///
/// ```
/// # use augmap::RangeTree;
/// let mut towns = RangeTree::from_iter([((1, 1), 500), ((4, 2), 80)]);
/// towns.extend([((3, -6), 20)]);
/// assert_eq!(towns.sum(2..=4, ..), 100);
/// ```
#[derive(Clone)]
pub struct RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync + 'static,
    W: Add<Output = W> + Default + Copy + Send + Sync + 'static,
{
    layers: Vec<Layer<C, W>>,
}

impl<C, W> RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync,
    W: Add<Output = W> + Default + Copy + Send + Sync,
{
    /// No points. O(1).
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// assert_eq!(RangeTree::<i32, u64>::new().sum(.., ..), 0);
    /// ```
    pub fn new() -> Self {
        Self { layers: Vec::new() }
    }

    /// The number of points. O(l).
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// assert_eq!(RangeTree::from_iter([((1, 1), 5), ((1, 1), 5)]).len(), 2);
    /// ```
    pub fn len(&self) -> usize {
        self.layers.iter().map(|layer| layer.outer.len()).sum()
    }

    /// Whether there are no points. O(1).
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// assert!(RangeTree::<i32, u64>::new().is_empty());
    /// ```
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// The total weight of the points in the window. Work and span O(l log² n).
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// assert_eq!(RangeTree::from_iter([((1, 1), 5), ((2, 9), 7)]).sum(0..3, 0..3), 5);
    /// ```
    pub fn sum(&self, xs: impl RangeBounds<C>, ys: impl RangeBounds<C>) -> W {
        let inner = |maps: Vec<&AugMap<ByY<W>>>, ranks: Range<Rank>| {
            let sums = AugMap::aug_ranges(maps.into_iter().map(|map| (map, ranks.clone())));
            sums.into_iter().fold(W::default(), W::add)
        };
        let single = |inside, _, weight| select_unpredictable(inside, weight, W::default());
        let sum = |layer: &Layer<C, W>| layer.window((&xs, &ys), inner, single, W::add);
        self.layers.iter().map(sum).fold(W::default(), W::add)
    }

    /// The number of points in the window. Work and span O(l log² n).
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// assert_eq!(RangeTree::from_iter([((1, 1), 5), ((2, 9), 7)]).count(.., 1..), 2);
    /// ```
    pub fn count(&self, xs: impl RangeBounds<C>, ys: impl RangeBounds<C>) -> usize {
        let inner = |maps: Vec<&AugMap<ByY<W>>>, ranks: Range<Rank>| {
            maps.iter()
                .map(|map| map.iter_range(ranks.clone()).len())
                .sum()
        };
        let single = |inside, _, _| usize::from(inside);
        let count = |layer: &Layer<C, W>| layer.window((&xs, &ys), inner, single, usize::add);
        self.layers.iter().map(count).sum()
    }

    /// The points in the window, in no fixed order. Work and span O(l log² n + k) for k points.
    ///
    /// ```
    /// # use augmap::RangeTree;
    /// let tree = RangeTree::from_iter([((1, 1), 5), ((2, 9), 7)]);
    /// assert_eq!(tree.report_all(.., 5..), [((2, 9), 7)]);
    /// ```
    pub fn report_all(&self, xs: impl RangeBounds<C>, ys: impl RangeBounds<C>) -> Vec<((C, C), W)> {
        let found = RefCell::new(Vec::new());
        for layer in &self.layers {
            let single = |inside: bool, rank, weight| {
                found
                    .borrow_mut()
                    .extend(inside.then(|| layer.point(rank, weight)))
            };
            let inner = |maps: Vec<&AugMap<ByY<W>>>, ranks: Range<Rank>| {
                maps.iter()
                    .flat_map(|map| map.iter_range(ranks.clone()))
                    .for_each(|(&rank, &Packed(weight))| single(true, rank, weight));
            };
            layer.window((&xs, &ys), inner, single, |(), ()| ());
        }
        found.into_inner()
    }
}

impl<C, W> Extend<((C, C), W)> for RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync,
    W: Add<Output = W> + Default + Copy + Send + Sync,
{
    fn extend<I: IntoIterator<Item = ((C, C), W)>>(&mut self, points: I) {
        let mut points: Vec<_> = points.into_iter().collect();
        if points.is_empty() {
            return;
        }
        let mut kept = self.layers.len();
        while let [.., layer] = &self.layers[..kept]
            && layer.outer.len() <= 2 * points.len()
        {
            points.extend(
                layer
                    .outer
                    .iter()
                    .map(|(&(_, rank), &weight)| layer.point(rank, weight)),
            );
            kept -= 1;
        }
        let merged = Layer::new(points);
        self.layers.truncate(kept);
        self.layers.push(merged);
    }
}

impl<C, W> FromIterator<((C, C), W)> for RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync,
    W: Add<Output = W> + Default + Copy + Send + Sync,
{
    fn from_iter<I: IntoIterator<Item = ((C, C), W)>>(points: I) -> Self {
        let mut tree = Self::new();
        tree.extend(points);
        tree
    }
}

impl<C, W> Debug for RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync + Debug,
    W: Add<Output = W> + Default + Copy + Send + Sync + Debug,
{
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_map()
            .entries(self.report_all(.., ..))
            .finish()
    }
}

impl<C, W> Default for RangeTree<C, W>
where
    C: Ord + Copy + Send + Sync,
    W: Add<Output = W> + Default + Copy + Send + Sync,
{
    fn default() -> Self {
        Self::new()
    }
}
