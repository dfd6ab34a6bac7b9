//! A batch of candidates from one leaf, and what each list of the query has for them.

use std::ops::Range;

use super::plan::{Plan, TEXT, Word};
use crate::Result;
use crate::postings::{
    BLOCK, Block, Cursor, DocNumber, Leaf, Matches, PositionReader, PostingList,
};

/// The candidates that are left, in order. Each keeps its slot: its place in the leaf that it came from.
pub(super) struct Batch {
    pub(super) len: usize,
    pub(super) docs: Block,
    pub(super) slots: [u8; BLOCK],
    /// The score so far, less the score needed.
    pub(super) margins: [f32; BLOCK],
    pub(super) norms: [f32; BLOCK],
    /// What the last lookup found, in the order of `docs`.
    pub(super) matches: Matches,
}

impl Batch {
    pub(super) fn new() -> Self {
        let matches = Matches {
            frequencies: [0; BLOCK],
            places: [0; BLOCK],
        };
        Self {
            len: 0,
            docs: [0; BLOCK],
            slots: [0; BLOCK],
            margins: [0.0; BLOCK],
            norms: [0.0; BLOCK],
            matches,
        }
    }

    /// Keeps the candidates for whose place `keep` says so. All are judged before any is moved:
    /// that loop compiles to vector code, and most batches then have few to move.
    #[inline(always)]
    pub(super) fn retain(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        let (len, mut flags) = (self.len.min(BLOCK), [0u8; BLOCK]);
        for (place, flag) in flags[..len].iter_mut().enumerate() {
            *flag = u8::from(keep(self, place));
        }
        let mut kept = 0;
        for (half, flags) in flags
            .as_chunks::<64>()
            .0
            .iter()
            .enumerate()
            .take(len.div_ceil(64))
        {
            // The product gathers the low bit of each of eight bytes in its top byte.
            let gather = |eight: &[u8; 8]| {
                u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
            };
            let mut bits = flags
                .as_chunks()
                .0
                .iter()
                .rev()
                .fold(0, |bits, eight| bits << 8 | gather(eight));
            while bits != 0 {
                let (from, to) = (
                    (half * 64 + bits.trailing_zeros() as usize) % BLOCK,
                    kept % BLOCK,
                );
                (self.docs[to], self.slots[to]) = (self.docs[from], self.slots[from]);
                (self.margins[to], self.norms[to]) = (self.margins[from], self.norms[from]);
                kept += 1;
                bits &= bits - 1;
            }
        }
        self.len = kept;
    }

    #[inline(always)]
    pub(super) fn slot(&self, place: usize) -> usize {
        usize::from(self.slots[place]) % BLOCK
    }
}

/// One list of one word, while a query runs.
pub(super) struct Lane<'a> {
    pub(super) list: &'a PostingList<'a>,
    pub(super) cursor: Cursor<'a>,
    /// By slot: the frequency or the impact, or zero.
    pub(super) found: Block,
    positions: Option<Box<Positions<'a>>>,
    /// The leaves that were decoded, by their ends, if an explanation needs them.
    pub(super) decoded: Option<Vec<DocNumber>>,
}

/// What it takes to find a candidate's positions again.
struct Positions<'a> {
    /// The leaves that the batch touched, each with its end.
    leaves: Vec<(DocNumber, Leaf<'a>)>,
    /// By slot: the place in its leaf.
    places: [u8; BLOCK],
    reader: PositionReader<'a>,
}

/// For each word, its lane for the names and its lane for the text.
pub(super) type Lanes<'a> = Vec<[Option<Box<Lane<'a>>>; 2]>;

pub(super) fn lanes<'a>(plan: &'a Plan<'a>, explain: bool) -> Lanes<'a> {
    let lane = |word: &'a Word<'a>, place: usize| {
        let list = word.lists[place].as_ref()?;
        let positions = (word.role.positional && place == TEXT).then(|| {
            Box::new(Positions {
                leaves: Vec::new(),
                places: [0; BLOCK],
                reader: PositionReader::new(),
            })
        });
        Some(Box::new(Lane {
            list,
            cursor: Cursor::new(list),
            found: [0; BLOCK],
            positions,
            decoded: explain.then(Vec::new),
        }))
    };
    plan.words
        .iter()
        .map(|word| [lane(word, 0), lane(word, 1)])
        .collect()
}

impl<'a> Lane<'a> {
    /// Notes that the batch is this lane's own leaf.
    #[inline]
    pub(super) fn lead(&mut self, end: DocNumber, leaf: &Leaf<'a>) {
        self.decoded
            .iter_mut()
            .for_each(|decoded| decoded.push(end));
        if let Some(positions) = &mut self.positions {
            positions.leaves.clear();
            positions.leaves.push((end, *leaf));
            positions.places = std::array::from_fn(|slot| slot as u8);
        }
    }

    /// Looks the batch up, into its `matches`. See [`Cursor::find`] for `worthwhile`, which gets the margins too.
    #[inline]
    pub(super) fn find(
        &mut self,
        batch: &mut Batch,
        mut worthwhile: impl FnMut(f32, Range<usize>, &[f32; BLOCK]) -> bool,
    ) -> Result<()> {
        let Self {
            cursor,
            positions,
            decoded,
            ..
        } = self;
        positions
            .iter_mut()
            .for_each(|positions| positions.leaves.clear());
        let opened = |end, leaf: &Leaf<'a>| {
            positions
                .iter_mut()
                .for_each(|positions| positions.leaves.push((end, *leaf)));
            decoded.iter_mut().for_each(|decoded| decoded.push(end));
        };
        cursor.find(
            &batch.docs[..batch.len],
            &mut batch.matches,
            |strength, range| worthwhile(strength, range, &batch.margins),
            opened,
        )?;
        if let Some(positions) = positions {
            (0..batch.len).for_each(|place| {
                positions.places[batch.slot(place)] = batch.matches.places[place]
            });
        }
        Ok(())
    }

    /// Looks the whole batch up, into `found`.
    pub(super) fn find_all(&mut self, batch: &mut Batch) -> Result<()> {
        self.find(batch, |_, _, _| true)?;
        (0..batch.len)
            .for_each(|place| self.found[batch.slot(place)] = batch.matches.frequencies[place]);
        Ok(())
    }

    /// Prefetches what [`Self::positions`] will need first for the batch.
    pub(super) fn prefetch_positions(&self, batch: &Batch) {
        let leaves = self
            .positions
            .iter()
            .flat_map(|positions| &positions.leaves);
        let mut docs = &batch.docs[..batch.len];
        for (end, leaf) in leaves {
            let within = docs.iter().take_while(|&doc| doc < end).count();
            if within > 0 {
                self.list.prefetch_positions(leaf);
            }
            docs = &docs[within..];
        }
    }

    /// Replaces `out` by the positions of a candidate that this lane has.
    pub(super) fn positions(
        &mut self,
        doc: DocNumber,
        slot: usize,
        out: &mut Vec<u32>,
    ) -> Result<()> {
        let Positions {
            leaves,
            places,
            reader,
        } = &mut **self
            .positions
            .as_mut()
            .expect("the words of a phrase are positional");
        let (_, leaf) = &leaves[leaves
            .partition_point(|&(end, _)| end <= doc)
            .min(leaves.len() - 1)];
        reader.read(self.list, leaf, places[slot].into(), out)
    }
}
