//! The bytes of a posting leaf: four that say how it is coded, its documents, and its frequencies.
//! One document is looked up in it as it lies; only the leading list of a query is decoded.

use super::bitmap::{self, Bitmap};
use super::sequence::{self, Sequence, Shape};
use super::{BATCH, BLOCK, Block, DocNumber, LeafStub, Occurrences};
use crate::store::Address;
use crate::trees::vector::{BitOffsets, Isa, eight};

const HEADER: usize = 4;
/// Set in the frequencies' width if the leaf is followed by the directory of its positions.
const POSITIONAL: u8 = 0x80;
/// Documents that are on average no farther apart are kept as a bitmap.
pub(super) const DENSE: u32 = if cfg!(test) { 2 } else { 32 };

/// Writes a leaf, but for its first document and its length, which its twig holds.
pub(super) fn put(docs: &[DocNumber], frequencies: &[u32], positional: bool, out: &mut Vec<u8>) {
    let (start, len, mut values) = (out.len(), docs.len(), [0; BLOCK + 1]);
    out.extend([0; HEADER]);
    let documents = if docs[len - 1] - docs[0] < len as u32 * DENSE {
        [0, bitmap::put(docs, out)]
    } else {
        for (value, doc) in values.iter_mut().zip(docs) {
            *value = doc - docs[0];
        }
        let shape = sequence::put(&mut values[..len], 1, out);
        [shape.width, shape.buckets]
    };
    // Running sums give both a posting's frequency and where its positions start.
    let mut repeats = 0;
    for (value, frequency) in values[1..].iter_mut().zip(frequencies) {
        repeats += frequency - 1;
        *value = repeats;
    }
    let shape = sequence::put(&mut values[..=len], 0, out);
    let flag = if positional { POSITIONAL } else { 0 };
    out[start..start + HEADER]
        .copy_from_slice([documents, [shape.width | flag, shape.buckets]].as_flattened());
}

/// A document that a leaf has: its index among those that were looked for, and in the leaf.
#[derive(Clone, Copy, Default)]
#[repr(align(2))]
pub(crate) struct Hit {
    pub(crate) document: u8,
    index: u8,
}

/// A leaf whose header has been read.
#[derive(Clone, Copy)]
pub(crate) struct Leaf<'a> {
    /// From the documents on, and past the leaf's end.
    bytes: &'a [u8],
    pub(crate) first: DocNumber,
    len: u8,
    /// A width of zero is a bitmap, with words for buckets.
    documents: Shape,
    frequencies: Shape,
    pub(super) positional: bool,
    documents_size: u16,
    /// Of the first byte after it.
    pub(crate) end: Address,
}

impl<'a> Leaf<'a> {
    /// `bytes` starts with the leaf.
    #[inline(always)]
    pub(super) fn parse(bytes: &'a [u8], stub: &LeafStub) -> Option<Self> {
        let (&[width, buckets, flags, sums], bytes) = bytes.split_first_chunk::<HEADER>()?;
        let (len, documents) = (stub.len as usize, Shape { width, buckets });
        let frequencies = Shape {
            width: flags & !POSITIONAL,
            buckets: sums,
        };
        let documents_size = match width {
            0 => bitmap::size(buckets.into()),
            _ => documents.size(len),
        };
        let size = HEADER + documents_size + frequencies.size(len + 1);
        (1..=BLOCK).contains(&len).then_some(Self {
            bytes,
            first: stub.first,
            len: len as u8,
            documents,
            frequencies,
            positional: flags & POSITIONAL != 0,
            documents_size: documents_size as u16,
            end: Address {
                offset: stub.address.offset.saturating_add(size as u32),
                ..stub.address
            },
        })
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        usize::from(self.len).min(BLOCK)
    }

    #[inline(always)]
    fn bitmap(&self) -> Option<Bitmap<'a>> {
        let Shape { width, buckets } = self.documents;
        (width == 0).then(|| Bitmap::new(self.bytes, buckets, self.first))
    }

    #[inline(always)]
    fn offsets(&self) -> Sequence<'a> {
        Sequence::new(self.bytes, self.documents, self.len.into())
    }

    #[inline(always)]
    fn repeats(&self) -> Sequence<'a> {
        let bytes = self.bytes.get(self.documents_size.into()..);
        let len = usize::from(self.len) + 1;
        Sequence::new(bytes.unwrap_or_default(), self.frequencies, len)
    }

    /// Lists which of `docs` it has, counting them from `from`, and gives their number.
    #[inline(always)]
    pub(super) fn find(
        &self,
        isa: impl Isa,
        docs: &[DocNumber],
        from: usize,
        scratch: &mut BitOffsets,
        hits: &mut [Hit; BATCH],
    ) -> usize {
        let mut count = 0u8;
        let mut note = |document: usize, (here, index)| {
            hits[usize::from(count)] = Hit {
                document: document as u8,
                index,
            };
            count = count.wrapping_add(u8::from(here));
        };
        if let Some(bitmap) = self.bitmap() {
            for (document, &doc) in (from..).zip(docs) {
                note(document, bitmap.find(doc));
            }
        } else {
            let offsets = self.offsets();
            offsets.list_buckets(isa, scratch);
            for (document, &doc) in (from..).zip(docs) {
                note(
                    document,
                    offsets.find(scratch, doc.wrapping_sub(self.first)),
                );
            }
        }
        count.into()
    }

    /// For each hit: its document, its frequency, and where its positions are.
    #[inline(always)]
    pub(crate) fn postings(
        &self,
        isa: impl Isa,
        hits: &[Hit],
        scratch: &mut BitOffsets,
        mut visit: impl FnMut(usize, u32, Occurrences),
    ) {
        let repeats = self.repeats();
        repeats.list_values(isa, scratch);
        for hit in hits {
            let [before, after] = repeats.pair(scratch, hit.index);
            let occurrences = Occurrences {
                directory: self.end,
                start: before.wrapping_add(hit.index.into()),
            };
            visit(
                hit.document.into(),
                after.wrapping_sub(before).wrapping_add(1),
                occurrences,
            );
        }
    }

    /// Decodes the documents into `out[..len]`.
    #[inline(always)]
    pub(crate) fn docs(&self, isa: impl Isa, out: &mut Block) {
        match self.bitmap() {
            Some(bitmap) => bitmap.decode(isa, out),
            None => self.offsets().decode(isa, self.first, out),
        }
    }

    /// Decodes the frequencies into `out[..len]`. `repeats[index] + index` is then where a posting's positions start.
    #[inline(always)]
    pub(crate) fn frequencies(&self, isa: impl Isa, repeats: &mut Block, out: &mut Block) {
        self.repeats().decode(isa, 0, repeats);
        for group in 0..self.len().div_ceil(8) {
            let (before, after) = (eight(repeats, group * 8), eight(repeats, group * 8 + 1));
            out.as_chunks_mut().0[group] = std::array::from_fn::<_, 8, _>(|lane| {
                after[lane].wrapping_sub(before[lane]).wrapping_add(1)
            });
        }
    }

    /// Sets its documents' bits in a bitmap of all documents.
    #[inline(always)]
    pub(crate) fn add_to(&self, isa: impl Isa, scratch: &mut Block, all: &mut [u64]) {
        if let Some(bitmap) = self.bitmap() {
            return bitmap.add_to(all);
        }
        self.offsets().decode(isa, self.first, scratch);
        for &doc in &scratch[..self.len()] {
            if let Some(word) = all.get_mut(doc as usize / 64) {
                *word |= 1 << (doc % 64);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::SLACK;
    use crate::trees::vector::tests::on_every_level;
    use crate::trees::vector::vectorized;

    fn check(docs: &[DocNumber], frequencies: &[u32], filler: u8) {
        let mut bytes = Vec::new();
        put(docs, frequencies, false, &mut bytes);
        let size = bytes.len();
        bytes.resize(size + SLACK, filler);
        let stub = LeafStub {
            first: docs[0],
            len: docs.len() as u32,
            ..LeafStub::default()
        };
        let leaf = Leaf::parse(&bytes, &stub).unwrap();
        assert_eq!(leaf.end.offset as usize, size);
        vectorized!(|isa| {
            let (mut block, mut repeats) = ([0; _], [0; _]);
            leaf.docs(isa, &mut block);
            assert_eq!(&block[..docs.len()], docs);
            leaf.frequencies(isa, &mut repeats, &mut block);
            assert_eq!(&block[..docs.len()], frequencies);
            let (mut scratch, mut hits) = ([filler; _], [Hit::default(); _]);
            for further in [0, 1, 64, 256, 1 << 20, 1 << 30] {
                let wanted: Vec<_> = docs.iter().map(|doc| doc + further).collect();
                let count = leaf.find(isa, &wanted, 0, &mut scratch, &mut hits);
                let mut found = Vec::new();
                leaf.postings(
                    isa,
                    &hits[..count],
                    &mut scratch,
                    |document, frequency, occurrences| {
                        found.push((document, frequency, occurrences.start));
                    },
                );
                let expected = wanted.iter().enumerate().filter_map(|(document, doc)| {
                    let index = docs.binary_search(doc).ok()?;
                    Some((
                        document,
                        frequencies[index],
                        frequencies[..index].iter().sum(),
                    ))
                });
                assert_eq!(found, expected.collect::<Vec<_>>());
            }
        });
    }

    #[test]
    fn leaves_of_every_length_density_and_skew_read_as_written_whatever_follows_them() {
        let mut random = fastrand::Rng::with_seed(1);
        on_every_level(|| {
            for (len, bits, skewed) in itertools::iproduct!(
                [1, 2, 7, 8, 9, 63, 64, 65, 127, 128],
                [0, 1, 2, 3, 6, 11, 22],
                [false, true]
            ) {
                let mut step = || match skewed && random.u8(..32) > 0 {
                    true => 1,
                    false => random.u32(1..=1 << bits),
                };
                let mut doc = step() - 1;
                let next = |_| {
                    doc += step();
                    doc
                };
                let docs: Vec<_> = (0..len).map(next).collect();
                let frequencies: Vec<_> = (0..len).map(|_| step()).collect();
                for filler in [0, 0xff, 0x5a] {
                    check(&docs, &frequencies, filler);
                }
            }
        });
    }
}
