//! The positions of one leaf's postings: gaps, packed in groups that each have their own width.
//! A document's first gap is its first position; later ones count the words skipped.

use super::packing::{self, Packed};
use super::{BLOCK, Block, Leaf, PostingList, kernels};
use crate::Result;
use crate::store::Address;

const GROUP: usize = 32;

/// Writes the width of each group, then the groups.
pub(super) fn put(gaps: &[u32], out: &mut Vec<u8>) {
    let widths = out.len();
    out.extend(gaps.chunks(GROUP).map(packing::width));
    for (group, gaps) in gaps.chunks(GROUP).enumerate() {
        packing::pack(gaps, out[widths + group], out);
    }
}

/// Reads the positions of single postings, quickest when they are asked for in order.
pub(crate) struct PositionReader<'a> {
    leaf: Option<Address>,
    /// For each posting, how many positions there are up to its end.
    ends: Block,
    widths: &'a [u8],
    groups: &'a [u8],
    /// A group, and the byte at which it starts.
    group: usize,
    offset: usize,
}

impl<'a> PositionReader<'a> {
    /// A reader serves one list.
    pub(crate) fn new() -> Self {
        Self {
            leaf: None,
            ends: [0; BLOCK],
            widths: &[],
            groups: &[],
            group: 0,
            offset: 0,
        }
    }

    fn open(&mut self, list: &'a PostingList<'a>, leaf: &Leaf<'a>) -> Result<()> {
        let malformed = || list.malformed(leaf.address);
        let (bytes, size) = list.record(leaf.positions().ok_or_else(malformed)?)?;
        kernels::unpack_sums(leaf.counts, leaf.len, 0, &mut self.ends);
        let groups = (self.ends[leaf.len - 1] as usize).div_ceil(GROUP);
        if groups > size {
            return Err(malformed());
        }
        (self.widths, self.groups) = bytes.split_at(groups);
        (self.leaf, self.group, self.offset) = (Some(leaf.address), 0, 0);
        Ok(())
    }

    /// Replaces `out` by the positions of the posting at `place` in `leaf`.
    #[inline]
    pub(crate) fn read(
        &mut self,
        list: &'a PostingList<'a>,
        leaf: &Leaf<'a>,
        place: usize,
        out: &mut Vec<u32>,
    ) -> Result<()> {
        if self.leaf != Some(leaf.address) {
            self.open(list, leaf)?;
        }
        let start = if place == 0 { 0 } else { self.ends[place - 1] };
        let mut position = u32::MAX;
        out.clear();
        let read = self.gaps(start as usize, self.ends[place] as usize, out, |gap| {
            position = position.wrapping_add(gap).wrapping_add(1);
            position
        });
        read.ok_or_else(|| list.malformed(leaf.address))
    }

    /// Appends the gaps of all of a leaf's postings.
    pub(super) fn read_gaps(
        list: &'a PostingList<'a>,
        leaf: &Leaf<'a>,
        out: &mut Vec<u32>,
    ) -> Result<()> {
        let mut reader = Self::new();
        reader.open(list, leaf)?;
        let read = reader.gaps(0, reader.ends[leaf.len - 1] as usize, out, |gap| gap);
        read.ok_or_else(|| list.malformed(leaf.address))
    }

    #[inline]
    fn gaps(
        &mut self,
        mut from: usize,
        to: usize,
        out: &mut Vec<u32>,
        mut convert: impl FnMut(u32) -> u32,
    ) -> Option<()> {
        if from / GROUP < self.group {
            (self.group, self.offset) = (0, 0);
        }
        while from < to {
            let group = from / GROUP;
            let passed: usize = self
                .widths
                .get(self.group..group)?
                .iter()
                .map(|&width| usize::from(width))
                .sum();
            (self.group, self.offset) = (group, self.offset + passed * (GROUP / 8));
            let width = *self.widths.get(group).filter(|&&width| width <= 32)?;
            let packed = Packed {
                bytes: self.groups.get(self.offset..)?,
                width,
            };
            let end = GROUP.min(to - group * GROUP);
            out.extend((from % GROUP..end).map(|index| convert(packed.get(index))));
            from = group * GROUP + end;
        }
        Some(())
    }
}
