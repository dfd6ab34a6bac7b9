//! Reads positions: those of one posting for a query, and those of a whole leaf for a merge.

use super::positions::GROUP;
use super::{Leaf, Occurrences, PostingList, Postings};
use crate::Result;
use crate::store::Address;
use crate::trees::vector::{Isa, vectorized};

/// Some gaps whose address in the pack is known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span<'a> {
    /// The first group, and the widths from it on.
    address: Address,
    widths: &'a [u8],
    /// How many gaps of that group come before.
    skipped: u32,
    count: u32,
}

/// Sums `widths[..count]` in steps of one size, since a loop's end is hard to predict. The bytes run on.
#[inline(always)]
fn sum(widths: &[u8], count: usize) -> usize {
    static KEEP: [[u8; 32]; 2] = [[0xff; 32], [0; 32]];
    let mut sum = 0;
    for (part, widths) in widths.as_chunks::<32>().0.iter().enumerate() {
        let left = count - part * 32;
        let keep = &KEEP.as_flattened()[32 - left.min(32)..][..32];
        let kept = widths.iter().zip(keep).map(|(width, keep)| width & keep);
        sum += kept.map(u32::from).sum::<u32>() as usize;
        if left <= 32 {
            break;
        }
    }
    sum
}

impl<'a> Span<'a> {
    /// Finds the `count` positions of a posting.
    #[inline(always)]
    pub(crate) fn locate(list: &'a PostingList<'a>, of: Occurrences, count: u32) -> Result<Self> {
        let start = of.start as usize;
        let (first, end) = (start / GROUP, (start + count as usize).div_ceil(GROUP));
        let bytes = list.read(of.directory, 4 + end)?;
        let (&offset, widths) = bytes.split_first_chunk().expect("they were read");
        let passed = sum(widths, first) * (GROUP / 8);
        Ok(Self {
            address: Address {
                offset: u32::from_le_bytes(offset).saturating_add(passed as u32),
                ..of.directory
            },
            widths: &widths[first..end],
            skipped: of.start % GROUP as u32,
            count,
        })
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, list: &PostingList<'_>) {
        let width = self.widths.first().map_or(0, |&width| u32::from(width));
        let offset = self.address.offset.wrapping_add(self.skipped * width / 8);
        let address = Address {
            offset,
            ..self.address
        };
        list.prefetch_bytes(address, 128);
    }

    /// Writes the positions to the start of `out`, and sixteen of `u32::MAX` after them. Gives their number.
    /// Those beyond `last` may be left out.
    #[inline(always)]
    pub(crate) fn positions(
        &self,
        isa: impl Isa,
        list: &PostingList<'_>,
        last: u32,
        out: &mut Vec<u32>,
    ) -> Result<usize> {
        let count = self.read::<true>(isa, list, last, out, 0)?;
        out[count..count + 16].fill(u32::MAX);
        Ok(count)
    }

    /// Writes the gaps, or with `SUM` the positions, to `out` from `at` on. Gives their end, and leaves room for sixteen more.
    #[inline(always)]
    fn read<const SUM: bool>(
        &self,
        isa: impl Isa,
        list: &PostingList<'_>,
        last: u32,
        out: &mut Vec<u32>,
        mut at: usize,
    ) -> Result<usize> {
        let end = at + self.count as usize;
        if out.len() < end + 16 {
            out.resize(end + 16, 0);
        }
        let bytes = list.unchecked(self.address)?;
        let mut next = self.skipped as usize;
        let mut bit = next * self.widths.first().map_or(0, |&width| usize::from(width));
        let mut position = u32::MAX;
        while at < end {
            let width = usize::from(self.widths[next / GROUP]).min(32);
            let values = match SUM {
                true => isa.unpack_sums(position, bytes, bit, width),
                false => bytemuck::cast([
                    isa.unpack(bytes, bit, width),
                    isa.unpack(bytes, bit + 8 * width, width),
                ]),
            };
            out[at..at + 16].copy_from_slice(&values);
            let taken = (GROUP - next % GROUP).min(end - at).min(16);
            (at, next, bit) = (at + taken, next + taken, bit + taken * width);
            position = out[at - 1];
            if SUM && (at == end) | (position >= last) {
                break;
            }
        }
        list.read(self.address, bit.div_ceil(8)).map(|_| at)
    }
}

/// Appends the gaps of all of a leaf's postings, of which there are `count`.
fn read_gaps(
    list: &PostingList<'_>,
    leaf: &Leaf<'_>,
    count: u32,
    out: &mut Vec<u32>,
) -> Result<()> {
    let all = Occurrences {
        directory: leaf.end,
        start: 0,
    };
    let (span, at) = (Span::locate(list, all, count)?, out.len());
    vectorized!(|isa| span.read::<false>(isa, list, u32::MAX, out, at))?;
    out.truncate(at + count as usize);
    Ok(())
}

impl Postings {
    /// Appends a leaf of `list`.
    pub(crate) fn extend_from_leaf(
        &mut self,
        list: &PostingList<'_>,
        leaf: &Leaf<'_>,
    ) -> Result<()> {
        let from = self.docs.len();
        if from > 0 && leaf.positional == self.gaps.is_empty() {
            return Err(list.malformed(leaf.end));
        }
        list.decode(leaf, self)?;
        if leaf.positional {
            let frequencies = self.frequencies[from..].iter().copied();
            let count = frequencies.fold(0, u32::saturating_add);
            read_gaps(list, leaf, count, &mut self.gaps)?;
        }
        Ok(())
    }
}
