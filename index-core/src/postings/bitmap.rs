//! The documents of a dense leaf: a bit for each number, in words that line up with those of any other bitmap.
//! Before the words lies, for each, how many documents the earlier ones hold.

use super::{BLOCK, Block, DocNumber};
use crate::vector::{Isa, bits_at, eight};

/// The bytes that a bitmap takes.
#[inline(always)]
pub(super) fn size(words: u8) -> usize {
    usize::from(words) * 9
}

/// Writes ascending documents that lie close together, and gives the number of words.
pub(super) fn put(docs: &[DocNumber], out: &mut Vec<u8>) -> u8 {
    let base = docs[0] & !63;
    let words = (docs[docs.len() - 1] - base) / 64 + 1;
    out.extend((0..words).map(|word| docs.partition_point(|&doc| doc < base + word * 64) as u8));
    let start = out.len();
    out.resize(start + words as usize * 8, 0);
    for doc in docs {
        out[start + (doc - base) as usize / 8] |= 1 << (doc % 8);
    }
    words as u8
}

#[derive(Clone, Copy)]
pub(super) struct Bitmap<'a> {
    /// They run on past the bitmap, into bytes on which no result depends.
    pub(super) bytes: &'a [u8],
    pub(super) words: usize,
    pub(super) first: DocNumber,
}

impl Bitmap<'_> {
    #[inline(always)]
    fn word(&self, word: usize) -> u64 {
        bits_at(self.bytes, (self.words + word * 8) * 8)
    }

    #[inline(always)]
    fn before(&self, word: usize) -> usize {
        self.bytes.get(word).map_or(0, |&count| count.into())
    }

    /// Whether `doc` is here, and then its place.
    #[inline(always)]
    pub(super) fn find(&self, doc: DocNumber) -> (bool, usize) {
        let word = (doc / 64).wrapping_sub(self.first / 64) as usize;
        let (within, word) = (word < self.words, word.min(self.words));
        let up_to = self.word(word) << (63 - doc % 64);
        let place = self.before(word) + (up_to << 1).count_ones() as usize;
        (within & (up_to >> 63 == 1), place)
    }

    /// Fills `out[..len]`. The rest may be overwritten.
    #[inline(always)]
    pub(super) fn decode(&self, isa: impl Isa, len: usize, out: &mut Block) {
        let mut bits = [0; _];
        for word in (0..self.words).step_by(4) {
            let rest = self.bytes.get(self.words + word * 8..).unwrap_or_default();
            let bytes = rest.first_chunk().unwrap_or(&[0; _]);
            isa.set_bits(bytes, (self.words - word) * 8, &mut bits);
            let (from, more) = (self.before(word), word + 4 < self.words);
            let to = if more { self.before(word + 4) } else { len };
            let base = (self.first & !63).wrapping_add(word as u32 * 64);
            for at in (from..to.min(BLOCK)).step_by(8) {
                let docs = eight(&bits, at - from).map(|bit| base.wrapping_add(bit.into()));
                out[at..at + 8].copy_from_slice(&docs);
            }
        }
    }

    /// Sets its documents' bits in a bitmap of all documents.
    #[inline(always)]
    pub(super) fn add_to(&self, all: &mut [u64]) {
        let all = all.get_mut(self.first as usize / 64..).unwrap_or_default();
        let bytes = self.bytes.get(self.words..self.words * 9);
        for (all, &word) in all.iter_mut().zip(bytes.unwrap_or_default().as_chunks().0) {
            *all |= u64::from_le_bytes(word);
        }
    }
}
