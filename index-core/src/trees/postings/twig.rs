//! A twig: the lowest node of a posting tree, which lists some leaves.
//! One vector comparison finds a document's leaf in it, where branches would take five decisions.

use super::{DocNumber, END};
use crate::store::Address;

/// The most leaves in a twig.
pub(crate) const TWIG: usize = 32;

/// What a twig knows of a leaf.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LeafStub {
    pub(crate) first: DocNumber,
    pub(crate) len: u32,
    /// No posting in it is stronger, at the snapshot's reference length.
    pub(crate) strength: f32,
    pub(super) address: Address,
}

/// Writes the first documents, the strengths, the addresses, and the lengths.
pub(super) fn put(leaves: impl Iterator<Item = LeafStub> + Clone, out: &mut Vec<u8>) {
    out.extend(leaves.clone().flat_map(|leaf| leaf.first.to_le_bytes()));
    out.extend(leaves.clone().flat_map(|leaf| leaf.strength.to_le_bytes()));
    for leaf in leaves.clone() {
        out.extend(leaf.address.to_bits().to_le_bytes());
    }
    out.extend(leaves.map(|leaf| leaf.len as u8));
}

#[derive(Clone, Copy)]
pub(crate) struct Twig<'a> {
    /// Each runs on past its `len` values.
    firsts: &'a [[u8; 4]; TWIG],
    strengths: &'a [[u8; 4]; TWIG],
    addresses: &'a [[u8; 8]; TWIG],
    lens: &'a [u8; TWIG],
    pub(crate) len: usize,
}

impl<'a> Twig<'a> {
    #[inline(always)]
    pub(super) fn size(len: u32) -> usize {
        len as usize * 17
    }

    /// `bytes` starts with the twig.
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], len: usize) -> Option<Self> {
        (1..=TWIG).contains(&len).then_some(())?;
        Some(Self {
            firsts: bytes.as_chunks().0.first_chunk()?,
            strengths: bytes.get(len * 4..)?.as_chunks().0.first_chunk()?,
            addresses: bytes.get(len * 8..)?.as_chunks().0.first_chunk()?,
            lens: bytes.get(len * 16..)?.first_chunk()?,
            len,
        })
    }

    /// Each leaf's first document, and then [`END`].
    #[inline(always)]
    pub(super) fn firsts(&self) -> [DocNumber; TWIG] {
        let mut firsts = [END; TWIG];
        for (index, (first, &bytes)) in (0..).zip(firsts.iter_mut().zip(self.firsts)) {
            let stored = u32::from_le_bytes(bytes);
            *first = if index < self.len as i32 { stored } else { END };
        }
        firsts
    }

    #[inline(always)]
    pub(crate) fn strength(&self, index: usize) -> f32 {
        f32::from_le_bytes(self.strengths[index % TWIG])
    }

    #[inline(always)]
    pub(crate) fn leaf(&self, index: usize) -> LeafStub {
        LeafStub {
            first: u32::from_le_bytes(self.firsts[index % TWIG]),
            len: self.lens[index % TWIG].into(),
            strength: self.strength(index),
            address: Address::from_bits(u64::from_le_bytes(self.addresses[index % TWIG])),
        }
    }

    pub(crate) fn leaves(self) -> impl Iterator<Item = LeafStub> {
        (0..self.len).map(move |index| self.leaf(index))
    }
}
