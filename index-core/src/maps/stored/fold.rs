//! `aug_range` on the mapped bytes, for any number of adjacent ranges in one descent.
//! A subtree that lies within one range gives its summary, and is not read.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use super::leaf::Leaf;
use super::{Node, Summary};
use crate::Result;
use crate::store::Packs;

/// The cuts of the one bucket that holds every code.
pub(crate) const ALL: [i128; 2] = [i64::MIN as i128, i64::MAX as i128 + 1];

/// Ascending codes. Bucket `i` reaches from cut `i` up to, and without, cut `i + 1`.
#[derive(Clone, Copy)]
pub(crate) struct Cuts<'a>(pub(crate) &'a [i128]);

impl Cuts<'_> {
    /// How many cuts a code has passed: one more than its bucket, if it is in one.
    #[inline]
    pub(super) fn passed(self, code: i64) -> usize {
        self.0.partition_point(|&cut| cut <= code.into())
    }

    #[inline]
    pub(super) fn bucket(self, passed: usize) -> Option<usize> {
        (1..self.0.len()).contains(&passed).then(|| passed - 1)
    }

    /// Adds the rows of one group to the buckets that their `at` lies in.
    pub(crate) fn fold(
        self,
        packs: &Packs,
        root: Option<&Node>,
        group: &str,
        buckets: &mut [Summary],
    ) -> Result<()> {
        let mut fold = Fold {
            packs,
            group: group.as_bytes(),
            cuts: self,
            buckets,
        };
        root.map_or(Ok(()), |root| fold.visit(root, 0, self.0.len()))
    }
}

struct Fold<'a> {
    packs: &'a Packs,
    group: &'a [u8],
    cuts: Cuts<'a>,
    buckets: &'a mut [Summary],
}

impl Fold<'_> {
    /// Every row of `node` has passed from `least` to `most` cuts.
    fn visit(&mut self, node: &Node, least: usize, most: usize) -> Result<()> {
        if least == most {
            if let Some(bucket) = self.cuts.bucket(least) {
                self.buckets[bucket] = self.buckets[bucket].plus(&node.summary);
            }
            return Ok(());
        }
        if node.is_leaf() {
            return self.visit_leaf(node, least, most);
        }
        let branch = node.branch(self.packs)?;
        let middle = match branch.group.cmp(self.group) {
            Ordering::Less => least,
            Ordering::Equal => least + Cuts(&self.cuts.0[least..most]).passed(branch.at),
            Ordering::Greater => most,
        };
        self.visit(&branch.left, least, middle)?;
        self.visit(&branch.right, middle, most)
    }

    fn visit_leaf(&mut self, node: &Node, least: usize, most: usize) -> Result<()> {
        let leaf = Leaf::read(node, self.packs)?;
        let rows = leaf.rows_of(self.group);
        let mut rows = rows.ok_or_else(|| self.packs.malformed(node.address))?;
        let cuts = Cuts(&self.cuts.0[least..most]);
        while !rows.is_empty() {
            let passed = cuts.passed(leaf.at.get(rows.start));
            let next = cuts.0.get(passed);
            let end = next.map_or(rows.end, |&cut| leaf.at.find(rows.start + 1..rows.end, cut));
            if let Some(bucket) = self.cuts.bucket(least + passed) {
                let add = |sum: Summary, row| sum.plus(&leaf.summary(row));
                self.buckets[bucket] = (rows.start..end).fold(self.buckets[bucket], add);
            }
            rows.start = end;
        }
        Ok(())
    }
}

impl Node {
    /// Visits the leaves that may hold rows whose `at` lies in `range`.
    pub(super) fn for_each_leaf(
        &self,
        packs: &Packs,
        range: &RangeInclusive<i64>,
        visit: &mut impl FnMut(&Leaf<'_>),
    ) -> Result<()> {
        if self.summary.last < *range.start() || *range.end() < self.summary.first {
            return Ok(());
        }
        if self.is_leaf() {
            return Leaf::read(self, packs).map(|leaf| visit(&leaf));
        }
        let branch = self.branch(packs)?;
        branch.left.for_each_leaf(packs, range, visit)?;
        branch.right.for_each_leaf(packs, range, visit)
    }
}
