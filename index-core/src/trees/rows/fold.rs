//! A tree of rows as `augmap`'s borrowed nodes, and its sums between cuts, read from the mapped bytes.

use std::cmp::Ordering;
use std::ops::Range;

use augmap::raw::borrowed::{self, Cuts as _, NodeRef, Opened};

use super::key::Rows;
use super::leaf::Leaf;
use super::{Node, Summary};
use crate::store::Packs;
use crate::{Error, Result};

/// The cuts of the one bucket that holds every code.
pub(crate) const ALL: [i128; 2] = [i64::MIN as i128, i64::MAX as i128 + 1];

pub(crate) struct Subtree<'a> {
    pub(crate) packs: &'a Packs,
    pub(crate) node: Node,
}

impl<'a> NodeRef for Subtree<'a> {
    type Aug = Summary;
    /// A group, and `at`.
    type Key = (&'a [u8], i64);
    /// A leaf, still unread.
    type Leaf = Node;
    type Error = Error;

    #[inline(always)]
    fn aug(&self) -> Summary {
        self.node.summary
    }

    #[inline(always)]
    fn open(&self) -> Result<Opened<Self>> {
        if self.node.is_leaf() {
            return Ok(Opened::Leaf(self.node));
        }
        let (packs, branch) = (self.packs, self.node.branch(self.packs)?);
        let child = |node| Self { packs, node };
        let (left, right) = (child(branch.left), child(branch.right));
        Ok(Opened::Branch(left, (branch.group, branch.at), right))
    }
}

/// Ascending codes. Bucket `i` reaches from cut `i` up to, and without, cut `i + 1`.
#[derive(Clone, Copy)]
pub(crate) struct Cuts<'a>(pub(crate) &'a [i128]);

impl borrowed::Cuts<i64> for Cuts<'_> {
    #[inline]
    fn count(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn passed(&self, &code: &i64, among: Range<usize>) -> usize {
        self.0.passed(&code.into(), among)
    }
}

/// Cuts among the rows of one group.
struct GroupCuts<'a>(&'a [u8], Cuts<'a>);

impl borrowed::Cuts<(&[u8], i64)> for GroupCuts<'_> {
    #[inline]
    fn count(&self) -> usize {
        self.1.count()
    }

    #[inline]
    fn passed(&self, (group, at): &(&[u8], i64), among: Range<usize>) -> usize {
        // Most maps have only the empty group, and a loop tells that sooner than a call to `memcmp`.
        match group.iter().cmp(self.0) {
            Ordering::Less => among.start,
            Ordering::Equal => self.1.passed(at, among),
            Ordering::Greater => among.end,
        }
    }
}

impl Cuts<'_> {
    /// The bucket that a code lies in, if any.
    #[inline]
    pub(super) fn bucket(self, code: i64) -> Option<usize> {
        self.range(self.passed(&code, 0..self.0.len()))
    }

    /// Adds the rows of one group to the buckets that their `at` lies in.
    pub(crate) fn fold(
        self,
        packs: &Packs,
        root: Option<&Node>,
        group: &str,
        buckets: &mut [Summary],
    ) -> Result<()> {
        let Some(&node) = root else { return Ok(()) };
        let add_leaf = |buckets: &mut [Summary], node: Node, among: Range<usize>| {
            let leaf = Leaf::read(&node, packs)?;
            let mut rows = leaf
                .rows_of(group.as_bytes())
                .ok_or_else(|| packs.malformed(node.address))?;
            while !rows.is_empty() {
                let passed = self.passed(&leaf.at.get(rows.start), among.clone());
                let next = self.0[..among.end].get(passed);
                let end = next.map_or(rows.end, |&cut| leaf.at.find(rows.start + 1..rows.end, cut));
                if let Some(bucket) = self.range(passed) {
                    let add = |sum: Summary, row| sum.plus(&leaf.summary(row));
                    buckets[bucket] = (rows.start..end).fold(buckets[bucket], add);
                }
                rows.start = end;
            }
            Ok(())
        };
        let cuts = GroupCuts(group.as_bytes(), self);
        borrowed::aug_range::<Rows, _>(&Subtree { packs, node }, &cuts, buckets, add_leaf)
    }
}
