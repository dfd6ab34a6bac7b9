//! Three arrays indexed by document number: statistics, id order, and the address of the stored page.
//! Each is split into chunks that a table points to, so a change rewrites only the chunks it touches.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::index::catalog::id_number;
use crate::index::fields::Extracted;
use crate::store::{Address, Output, Packs};
use crate::trees::postings::DocNumber;
use crate::trees::table::{Node, Row, Table, TableTree, TableWriter};
use crate::{PageId, Result, deadline};

/// How many documents a chunk holds, as a power of two. It is fixed when an index is written whole.
/// Larger chunks make a small write larger; smaller ones scatter over more packs, each of which a first query opens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32")]
pub(crate) struct ChunkBits(u32);

impl ChunkBits {
    const LEAST: u32 = if cfg!(test) { 1 } else { 7 };
    const MOST: u32 = if cfg!(test) { 3 } else { 12 };

    /// Makes 16 to 32 chunks of so many documents, so that one chunk is a small part of the index.
    pub(crate) fn for_documents(count: usize) -> Self {
        Self((count / 16).max(1).ilog2().clamp(Self::LEAST, Self::MOST))
    }
}

/// Format 1 has only the largest.
impl Default for ChunkBits {
    fn default() -> Self {
        Self(Self::MOST)
    }
}

impl TryFrom<u32> for ChunkBits {
    type Error = &'static str;

    fn try_from(bits: u32) -> Result<Self, Self::Error> {
        (Self::LEAST..=Self::MOST)
            .contains(&bits)
            .then_some(Self(bits))
            .ok_or("the size of a chunk is out of range")
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    DocStats,
    Order,
    Record,
}

impl Column {
    fn key(self, chunk: usize) -> [u8; 5] {
        let [a, b, c, d] = (chunk as u32).to_be_bytes();
        [self as u8, a, b, c, d]
    }

    fn width(self) -> usize {
        if self == Self::DocStats { 4 } else { 8 }
    }
}

/// What scoring needs of a document, in one word: its length plus one, and its class of importance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DocStats(pub(crate) u32);

impl DocStats {
    pub(crate) const CLASS_SHIFT: u32 = 25;
    pub(crate) const LENGTH_MASK: u32 = (1 << Self::CLASS_SHIFT) - 1;
    pub(crate) const MAX_LENGTH: u32 = Self::LENGTH_MASK - 2;
    /// A document that was changed or deleted. Its postings stay until a compaction.
    pub(crate) const RETIRED: Self = Self(u32::MAX);

    pub(crate) fn new(length: u32, class: u32) -> Self {
        Self(class << Self::CLASS_SHIFT | (length + 1))
    }

    #[inline]
    pub(crate) fn is_live(self) -> bool {
        self != Self::RETIRED
    }

    #[inline]
    pub(crate) fn length(self) -> u32 {
        (self.0 & Self::LENGTH_MASK).wrapping_sub(1)
    }

    #[inline]
    pub(crate) fn class(self) -> u32 {
        self.0 >> Self::CLASS_SHIFT
    }
}

/// Orders as the id does, except that the ids which give `u64::MAX` must be compared in full.
pub(crate) fn id_order(id: &PageId) -> u64 {
    id_number(id).unwrap_or(u64::MAX)
}

/// The columns of one snapshot.
pub(crate) struct Columns {
    packs: Arc<Packs>,
    root: Option<Node>,
    len: usize,
    bits: u32,
    /// The statistics in one flat array, each chunk copied in when first needed. Zero until then.
    doc_stats: OnceLock<Box<[AtomicU32]>>,
    /// The addresses of the other columns' chunks, likewise.
    chunks: Box<[AtomicU64]>,
    live: OnceLock<Vec<u64>>,
}

impl Columns {
    pub(crate) fn new(
        packs: &Arc<Packs>,
        root: Option<Node>,
        numbers: DocNumber,
        ChunkBits(bits): ChunkBits,
    ) -> Self {
        let chunks = bytemuck::zeroed_slice_box((numbers as usize).div_ceil(1 << bits) * 2);
        Self {
            packs: packs.clone(),
            root,
            len: numbers as usize,
            bits,
            doc_stats: OnceLock::new(),
            chunks,
            live: OnceLock::new(),
        }
    }

    #[inline]
    fn flat(&self) -> &[AtomicU32] {
        self.doc_stats
            .get_or_init(|| bytemuck::zeroed_slice_box(self.len))
    }

    fn chunk_address(&self, column: Column, chunk: usize) -> Result<Address> {
        let found = Table {
            packs: &self.packs,
            root: self.root,
        }
        .get(&column.key(chunk))?;
        found
            .ok_or_else(|| self.out_of_range())?
            .decode(Address::take)
    }

    fn chunk(&self, column: Column, chunk: usize) -> Result<&[u8]> {
        let len = self
            .len
            .saturating_sub(chunk << self.bits)
            .min(1 << self.bits);
        if len == 0 {
            return Ok(&[]);
        }
        let Address { pack, offset } = self.chunk_address(column, chunk)?;
        self.packs.get(pack)?.read(offset, len * column.width())
    }

    #[cold]
    fn out_of_range(&self) -> crate::Error {
        self.packs.inconsistent("a document number is out of range")
    }

    #[inline]
    pub(crate) fn stats(&self, doc: DocNumber) -> Result<DocStats> {
        match self
            .flat()
            .get(doc as usize)
            .map(|stats| stats.load(Relaxed))
        {
            None | Some(0) => self.load_stats(doc as usize),
            Some(stats) => Ok(DocStats(stats)),
        }
    }

    /// Writes the statistics of each of `docs` to `out`.
    #[inline(always)]
    pub(crate) fn stats_of_each(&self, docs: &[DocNumber], out: &mut [u32]) -> Result<()> {
        // No branch between the loads, so that their cache misses overlap.
        let doc_stats = self.flat();
        for (out, &doc) in out.iter_mut().zip(docs) {
            *out = doc_stats
                .get(doc as usize)
                .map_or(0, |stats| stats.load(Relaxed));
        }
        if out[..docs.len()]
            .iter()
            .fold(false, |any, &stats| any | (stats == 0))
        {
            for (out, &doc) in out.iter_mut().zip(docs) {
                *out = self.stats(doc)?.0;
            }
        }
        Ok(())
    }

    #[cold]
    fn load_stats(&self, doc: usize) -> Result<DocStats> {
        deadline::tick((1 << self.bits) / 128)?;
        let stats = self.flat().get(doc).ok_or_else(|| self.out_of_range())?;
        let (words, _) = self.chunk(Column::DocStats, doc >> self.bits)?.as_chunks();
        for (stats, &word) in self.flat()[doc >> self.bits << self.bits..]
            .iter()
            .zip(words)
        {
            stats.store(u32::from_le_bytes(word), Relaxed);
        }
        Ok(DocStats(stats.load(Relaxed)))
    }

    /// Where a document's value in one of the 64-bit columns is.
    #[inline]
    fn cell(&self, column: Column, doc: DocNumber) -> Result<Address> {
        let (chunk, slot) = (doc as usize >> self.bits, doc & ((1 << self.bits) - 1));
        let known = self
            .chunks
            .get(chunk * 2 + column as usize - 1)
            .ok_or_else(|| self.out_of_range())?;
        if known.load(Relaxed) == 0 {
            known.store(self.chunk_address(column, chunk)?.to_bits(), Relaxed);
        }
        let Address { pack, offset } = Address::from_bits(known.load(Relaxed));
        Ok(Address {
            pack,
            offset: offset.saturating_add(slot * 8),
        })
    }

    #[inline]
    fn wide(&self, column: Column, doc: DocNumber) -> Result<u64> {
        let Address { pack, offset } = self.cell(column, doc)?;
        let bytes = self.packs.get(pack)?.read(offset, 8)?;
        Ok(u64::from_le_bytes(bytes.try_into().expect("eight bytes")))
    }

    fn prefetch(&self, column: Column, mut docs: impl Iterator<Item = DocNumber>) -> Result<()> {
        docs.try_for_each(|doc| {
            self.cell(column, doc)
                .map(|cell| self.packs.prefetch(cell, 8))
        })
    }

    pub(crate) fn prefetch_orders(&self, docs: impl Iterator<Item = DocNumber>) -> Result<()> {
        self.prefetch(Column::Order, docs)
    }

    pub(crate) fn prefetch_records(&self, docs: impl Iterator<Item = DocNumber>) -> Result<()> {
        self.prefetch(Column::Record, docs)
    }

    /// A bit for each document number, set if it is live.
    pub(crate) fn live(&self) -> Result<&[u64]> {
        if let Some(live) = self.live.get() {
            return Ok(live);
        }
        let mut live = vec![0; self.len.div_ceil(64)];
        for doc in 0..self.len {
            live[doc / 64] |= u64::from(self.stats(doc as DocNumber)?.is_live()) << (doc % 64);
        }
        Ok(self.live.get_or_init(|| live))
    }

    /// Moves the live documents to the front, and counts them.
    pub(crate) fn retain_live(&self, docs: &mut [DocNumber]) -> Result<usize> {
        let mut len = 0;
        for index in 0..docs.len() {
            docs[len] = docs[index];
            len += usize::from(self.stats(docs[index])?.is_live());
        }
        Ok(len)
    }

    /// The document's [`id_order`].
    pub(crate) fn order(&self, doc: DocNumber) -> Result<u64> {
        self.wide(Column::Order, doc)
    }

    pub(crate) fn record(&self, doc: DocNumber) -> Result<Address> {
        self.wide(Column::Record, doc).map(Address::from_bits)
    }
}

/// The columns of the documents that a commit adds.
#[derive(Default)]
pub(crate) struct NewColumns {
    pub(crate) doc_stats: Vec<DocStats>,
    pub(crate) orders: Vec<u64>,
    pub(crate) records: Vec<Address>,
    /// The values of their fields, with the documents numbered from zero.
    pub(crate) values: Extracted,
}

impl NewColumns {
    pub(crate) fn append(&mut self, other: &mut Self) {
        self.values.append(
            std::mem::take(&mut other.values),
            self.doc_stats.len() as DocNumber,
        );
        self.doc_stats.append(&mut other.doc_stats);
        self.orders.append(&mut other.orders);
        self.records.append(&mut other.records);
    }

    /// Saves `old` with these documents added and then some statistics replaced, and gives the root.
    /// The size of a chunk must be that of `old`, unless that is empty.
    pub(crate) fn save(
        &self,
        old: &Columns,
        ChunkBits(bits): ChunkBits,
        replaced: &[(DocNumber, DocStats)],
        output: &Output<'_>,
    ) -> Result<Option<Node>> {
        let size = 1 << bits;
        let (first, end) = (old.len, old.len + self.doc_stats.len());
        let mut touched: BTreeMap<(Column, usize), Vec<(DocNumber, DocStats)>> = BTreeMap::new();
        for &(doc, stats) in replaced {
            touched
                .entry((Column::DocStats, doc as usize / size))
                .or_default()
                .push((doc, stats));
        }
        for chunk in (first / size..end.div_ceil(size)).filter(|_| first < end) {
            for column in [Column::DocStats, Column::Order, Column::Record] {
                touched.entry((column, chunk)).or_default();
            }
        }
        let (mut pack, mut edits) = (output.lease(), Vec::new());
        for ((column, chunk), replaced) in touched {
            let mut bytes = old.chunk(column, chunk)?.to_vec();
            for new in (chunk * size).max(first)..(chunk * size + size).min(end) {
                match column {
                    Column::DocStats => bytes.extend(self.doc_stats[new - first].0.to_le_bytes()),
                    Column::Order => bytes.extend(self.orders[new - first].to_le_bytes()),
                    Column::Record => {
                        bytes.extend(self.records[new - first].to_bits().to_le_bytes())
                    }
                }
            }
            for (doc, stats) in replaced {
                bytes.as_chunks_mut().0[doc as usize % size] = stats.0.to_le_bytes();
            }
            let mut value = Vec::new();
            pack.roll_if_full()?;
            pack.append(&bytes).put(&mut value);
            edits.push((
                column.key(chunk).as_slice().into(),
                Some(Row::new(0, &value)),
            ));
        }
        drop(pack);
        let mut table = TableWriter::new(TableTree::new(&old.packs, old.root), output, usize::MAX);
        table.apply(edits)?;
        table.finish()
    }
}
