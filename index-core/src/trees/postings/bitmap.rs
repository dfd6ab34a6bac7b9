//! The documents of a dense leaf: a bit for each number, in words that line up with those of any other bitmap.
//! After each word lies a byte that says how many documents the earlier ones hold.

use super::{BLOCK, Block, DocNumber};
use crate::trees::vector::Isa;

/// A word and its byte.
type Entry = [u8; 9];

/// The bytes that some words take.
#[inline(always)]
pub(super) fn size(words: usize) -> usize {
    words * size_of::<Entry>()
}

/// Writes ascending documents that lie close together, and gives the number of words.
pub(super) fn put(docs: &[DocNumber], out: &mut Vec<u8>) -> u8 {
    let (base, start) = (docs[0] / 64, out.len());
    let words = (docs[docs.len() - 1] / 64 - base) as usize + 1;
    out.resize(start + size(words), 0);
    let (entries, mut before): (&mut [Entry], _) = (out[start..].as_chunks_mut().0, 0);
    for doc in docs {
        entries[(doc / 64 - base) as usize][*doc as usize / 8 % 8] |= 1 << (doc % 8);
    }
    for entry in entries {
        entry[8] = before;
        before += word(entry).count_ones() as u8;
    }
    words as u8
}

#[inline(always)]
fn word(entry: &Entry) -> u64 {
    u64::from_le_bytes(*entry.first_chunk().expect("it is longer"))
}

#[derive(Clone, Copy)]
pub(super) struct Bitmap<'a> {
    entries: &'a [Entry],
    /// The number of its first word, among all.
    base: u32,
}

impl<'a> Bitmap<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], words: u8, first: DocNumber) -> Self {
        let entries = bytes.as_chunks().0.get(..words.into());
        Self {
            entries: entries.unwrap_or_default(),
            base: first / 64,
        }
    }

    /// Whether `doc` is here, and then its index.
    #[inline(always)]
    pub(super) fn find(&self, doc: DocNumber) -> (bool, u8) {
        let entry = self
            .entries
            .get((doc / 64).wrapping_sub(self.base) as usize);
        let entry = entry.unwrap_or(&[0; _]);
        let up_to = word(entry) << (!doc % 64);
        (
            up_to >> 63 == 1,
            entry[8].wrapping_add((up_to << 1).count_ones() as u8),
        )
    }

    /// Fills the start of `out`. The rest may be overwritten.
    #[inline(always)]
    pub(super) fn decode(&self, isa: impl Isa, out: &mut Block) {
        for (number, entry) in (self.base..).zip(self.entries) {
            isa.list_word(
                word(entry),
                number << 6,
                &mut out[usize::from(entry[8]) % BLOCK..],
            );
        }
    }

    /// Sets its documents' bits in a bitmap of all documents.
    #[inline(always)]
    pub(super) fn add_to(&self, all: &mut [u64]) {
        let all = all.get_mut(self.base as usize..).unwrap_or_default();
        for (all, entry) in all.iter_mut().zip(self.entries) {
            *all |= word(entry);
        }
    }
}
