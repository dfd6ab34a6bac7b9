//! Keeps the best matches. Equal scores are ordered by id, never by document number,
//! so the order does not depend on how the index came to be.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::engine::Goal;
use crate::documents::id_order;
use crate::postings::DocNumber;
use crate::version::Version;
use crate::{PageId, Result};

/// Below every score.
pub(super) const NO_THRESHOLD: f32 = -1.0;

/// A place in the ranking; the lesser comes first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    /// The score's bits, inverted. Scores are never negative, so their bits sort as they do.
    inverted: u32,
    order: u64,
    /// Only where `order` does not settle it.
    id: Option<Box<PageId>>,
}

impl Rank {
    pub(super) fn new(score: f32, id: &PageId) -> Self {
        let order = id_order(id);
        Self {
            inverted: !score.to_bits(),
            order,
            id: (order == u64::MAX).then(|| Box::new(id.clone())),
        }
    }

    pub(super) fn of(version: &Version, doc: DocNumber, score: f32) -> Result<Self> {
        let order = version.columns.order(doc)?;
        let id = if order == u64::MAX {
            Some(Box::new(version.head(doc)?.id.into()))
        } else {
            None
        };
        Ok(Self {
            inverted: !score.to_bits(),
            order,
            id,
        })
    }

    fn score(&self) -> f32 {
        f32::from_bits(!self.inverted)
    }
}

pub(super) struct Collector<'a> {
    version: &'a Version,
    wanted: usize,
    threshold: f32,
    after: Option<Rank>,
    /// A document that has been offered already, with a score of its own.
    pub(super) pinned: Option<DocNumber>,
    /// The worst on top.
    best: BinaryHeap<(Rank, DocNumber)>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(
        version: &'a Version,
        wanted: usize,
        min_score: Option<f32>,
        after: Option<Rank>,
    ) -> Self {
        let threshold = min_score.map_or(NO_THRESHOLD, |least| least.max(NO_THRESHOLD));
        Self {
            version,
            wanted,
            threshold,
            after,
            pinned: None,
            best: BinaryHeap::with_capacity(wanted.min(1024)),
        }
    }

    /// Best first.
    pub(super) fn finish(self) -> Vec<(DocNumber, f32)> {
        self.best
            .into_sorted_vec()
            .into_iter()
            .map(|(rank, doc)| (doc, rank.score()))
            .collect()
    }
}

impl Goal for Collector<'_> {
    #[inline]
    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn offer(&mut self, doc: DocNumber, score: f32) -> Result<()> {
        if score < self.threshold
            || self.pinned == Some(doc)
            || self
                .after
                .as_ref()
                .is_some_and(|after| score > after.score())
        {
            return Ok(());
        }
        let rank = Rank::of(self.version, doc, score)?;
        if self
            .after
            .as_ref()
            .is_some_and(|after| rank.cmp(after) != Ordering::Greater)
        {
            return Ok(());
        }
        if self.best.len() < self.wanted {
            self.best.push((rank, doc));
        } else if let Some(mut worst) = self.best.peek_mut().filter(|worst| rank < worst.0) {
            *worst = (rank, doc);
        }
        if let Some((worst, _)) = self.best.peek().filter(|_| self.best.len() == self.wanted) {
            self.threshold = worst.score();
        }
        Ok(())
    }
}
