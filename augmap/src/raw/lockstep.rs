//! Several range queries that go down their trees together, a level at a time.
//! One query is a chain of cache misses, but a processor can wait for dozens at once.

use std::borrow::Borrow;
use std::hint::select_unpredictable;
use std::ops::Bound::Unbounded;
use std::ops::RangeBounds;

use super::span::Span;
use super::{Aug, Key, Layout, Tree, prefetch};
use crate::Augmentation;

/// How many queries go together. Each has two ends, and each end waits for about two cache lines.
const ABREAST: usize = 16;

impl<L: Layout> Tree<L> {
    /// [`AugMap::aug_ranges`](crate::AugMap::aug_ranges), in trees that are wholly in memory.
    pub(crate) fn ranges_in_memory<'a, Q: Ord + ?Sized>(
        mut queries: impl Iterator<Item = (&'a Self, impl RangeBounds<Q>)>,
    ) -> Vec<Aug<L>>
    where
        Key<L>: Borrow<Q>,
    {
        let mut answers = Vec::with_capacity(queries.size_hint().0);
        let mut descents = Vec::with_capacity(ABREAST);
        loop {
            descents.extend(queries.by_ref().take(ABREAST).map(Descent::new));
            let last = descents.len() < ABREAST;
            let mut moved = true;
            while moved {
                moved = false;
                for descent in &mut descents {
                    moved |= descent.step();
                }
            }
            for descent in &descents {
                prefetch::array(descent.low.entries());
                prefetch::array(descent.high.entries());
            }
            answers.extend(descents.drain(..).map(Descent::finish));
            if last {
                return answers;
            }
        }
    }
}

/// The two ends of a range on their way down. They are one subtree until a pivot parts them.
struct Descent<'a, L: Layout, R> {
    range: R,
    low: &'a Tree<L>,
    high: &'a Tree<L>,
    /// The augmented value of all that lies between `low` and `high`.
    between: Aug<L>,
}

impl<'a, L: Layout, R> Descent<'a, L, R> {
    #[inline]
    fn new((tree, range): (&'a Tree<L>, R)) -> Self {
        tree.prefetch_branch();
        Self {
            range,
            low: tree,
            high: tree,
            between: L::Augmentation::identity(),
        }
    }

    /// Takes each end down one level, and says whether either could go. No jump depends on the way.
    #[inline]
    fn step<Q: Ord + ?Sized>(&mut self) -> bool
    where
        Key<L>: Borrow<Q>,
        R: RangeBounds<Q>,
    {
        let span = Span::of(&self.range);
        let apart = !std::ptr::eq(self.low, self.high);
        let (low, high) = (self.low.as_branch(), self.high.as_branch());
        let nothing = L::Augmentation::identity();
        if let Some(branch) = low {
            let right = span.starts_after(branch.pivot.borrow());
            let passed = branch.right.summary();
            let passed = select_unpredictable(apart & !right, &*passed, &nothing);
            self.between = L::Augmentation::combine(passed, &self.between);
            self.low = select_unpredictable(right, &branch.right, &branch.left);
            self.low.prefetch_branch();
        }
        if let Some(branch) = high {
            // The ends of a range that runs backwards must not cross.
            let pivot = branch.pivot.borrow();
            let right = span.reaches(pivot) | span.starts_after(pivot);
            let passed = branch.left.summary();
            let passed = select_unpredictable(apart & right, &*passed, &nothing);
            self.between = L::Augmentation::combine(&self.between, passed);
            self.high = select_unpredictable(right, &branch.right, &branch.left);
            self.high.prefetch_branch();
        }
        low.is_some() | high.is_some()
    }

    /// The answer, once both ends are at leaves.
    #[inline]
    fn finish<Q: Ord + ?Sized>(self) -> Aug<L>
    where
        Key<L>: Borrow<Q>,
        R: RangeBounds<Q>,
    {
        let span = Span::of(&self.range);
        let run = |leaf: &Tree<L>, span: Span<Q>| {
            L::Augmentation::fold(&leaf.entries()[span.within(leaf.entries())])
        };
        if std::ptr::eq(self.low, self.high) {
            return run(self.low, span);
        }
        let (mut onwards, mut up_to) = (span, span);
        (onwards.end, up_to.start) = (Unbounded, Unbounded);
        let most = L::Augmentation::combine(&run(self.low, onwards), &self.between);
        L::Augmentation::combine(&most, &run(self.high, up_to))
    }
}
