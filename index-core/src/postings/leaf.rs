//! The bytes of a posting leaf: its first document, then packed gaps and packed frequencies.

use super::packing::{self, Packed};
use super::{BLOCK, Block, DocNumber, kernels};
use crate::store::Address;
use crate::store::bytes::{Put, Reader};

/// Writes a leaf. `positions` is the offset of its positions in the same pack.
pub(super) fn put(
    docs: &[DocNumber],
    frequencies: &[u32],
    positions: Option<u32>,
    out: &mut Vec<u8>,
) {
    let (mut gaps, mut counts) = ([0; BLOCK], [0; BLOCK]);
    let (gaps, counts) = (&mut gaps[..docs.len()], &mut counts[..docs.len()]);
    for ((gap, doc), before) in gaps[1..].iter_mut().zip(&docs[1..]).zip(docs) {
        *gap = doc.wrapping_sub(*before).wrapping_sub(1);
    }
    for (count, frequency) in counts.iter_mut().zip(frequencies) {
        *count = frequency.wrapping_sub(1);
    }
    let (gap_width, count_width) = (packing::width(gaps), packing::width(counts));
    out.extend(docs[0].to_le_bytes());
    out.extend([gap_width, count_width]);
    packing::pack(gaps, gap_width, out);
    packing::pack(counts, count_width, out);
    if let Some(offset) = positions {
        out.put_varint(offset.into());
    }
}

/// A leaf whose header has been read.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leaf<'a> {
    pub(crate) len: usize,
    pub(super) address: Address,
    first: DocNumber,
    gaps: Packed<'a>,
    pub(super) counts: Packed<'a>,
    /// The varint that says where its positions are; empty if it has none.
    tail: &'a [u8],
}

impl<'a> Leaf<'a> {
    /// `bytes` starts with the leaf, which takes `size` of them.
    #[inline]
    pub(super) fn parse(
        bytes: &'a [u8],
        size: usize,
        len: usize,
        address: Address,
    ) -> Option<Self> {
        let mut reader = Reader(bytes);
        let (first, [gap_width, count_width]) = (reader.u32()?, reader.array()?);
        let gaps = Packed {
            bytes: reader.0,
            width: gap_width,
        };
        if gaps.width > 32 || count_width > 32 || !(1..=BLOCK).contains(&len) {
            return None;
        }
        reader.take(packing::packed_len(len, gaps.width))?;
        let counts = Packed {
            bytes: reader.0,
            width: count_width,
        };
        reader.take(packing::packed_len(len, counts.width))?;
        let tail = bytes.get(bytes.len() - reader.0.len()..size)?;
        Some(Self {
            len,
            address,
            first,
            gaps,
            counts,
            tail,
        })
    }

    /// Decodes the documents into `out[..len]`.
    #[inline]
    pub(crate) fn docs(&self, out: &mut Block) {
        kernels::unpack_sums(self.gaps, self.len, self.first.wrapping_sub(1), out);
    }

    /// Decodes the frequencies into `out[..len]`.
    #[inline]
    pub(crate) fn frequencies(&self, out: &mut Block) {
        kernels::unpack_counts(self.counts, self.len, out);
    }

    #[inline]
    pub(super) fn frequency(&self, place: usize) -> u32 {
        self.counts.get(place).wrapping_add(1)
    }

    /// Where its positions are, if it has any.
    pub(super) fn positions(&self) -> Option<Address> {
        Some(Address {
            pack: self.address.pack,
            offset: Reader(self.tail).number()?,
        })
    }
}
