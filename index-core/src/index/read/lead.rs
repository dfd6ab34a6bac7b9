//! Scores a leaf of the leading list, eight documents at a time, and keeps those that are *competitive*:
//! their own score, plus the most that the other words can add, reaches the threshold.

use std::array::from_fn;

use super::batch::{CandidateBatch, first};
use super::cursors::Cursor;
use crate::Result;
use crate::index::documents::{Columns, DocStats};
use crate::index::ranking::{CLASSES, name_strength};
use crate::trees::postings::{BATCH, Block, Leaf, Occurrences};
use crate::trees::vector::{Isa, eight};

/// BM25's weight for a strength.
#[inline(always)]
pub(super) fn saturate(strength: f32) -> f32 {
    strength / (1.0 + strength)
}

/// A word's weight in a document.
#[inline(always)]
pub(super) fn weight(frequency: u32, impact: u32, norm: f32) -> f32 {
    let frequency = frequency as i32 as f32 + name_strength(impact) * norm;
    frequency / (frequency + norm)
}

/// What bounds the scores of a leading leaf's documents.
pub(super) struct LeadBounds<'a> {
    pub(super) columns: &'a Columns,
    pub(super) norm_base: f32,
    pub(super) norm_slope: f32,
    /// For each class of importance, one over its factor; `None` if every factor is one.
    pub(super) discounts: Option<&'a [f32; CLASSES]>,
    pub(super) threshold: f32,
    /// What the leading word's weight is multiplied by.
    pub(super) share: f32,
    /// The most that the other words can add.
    pub(super) rest: f32,
    /// For a leaf of the names, the greatest strength of the same word in the text.
    pub(super) text_strength: Option<f32>,
}

/// A leading leaf, decoded.
pub(super) struct LeadLeaf {
    docs: Block,
    repeats: Block,
    frequencies: Block,
    pub(super) doc_stats: [u32; BATCH],
}

impl LeadLeaf {
    pub(super) fn new() -> Self {
        Self {
            docs: [0; _],
            repeats: [0; _],
            frequencies: [0; _],
            doc_stats: [0; _],
        }
    }

    /// Adds a leaf's competitive documents to the batch, which must not be full, and their postings to its cursor.
    /// A text's part of the score goes into the margins. A name's waits until its text is looked up.
    #[inline(always)]
    pub(super) fn collect_candidates(
        &mut self,
        isa: impl Isa,
        bounds: &LeadBounds<'_>,
        leaf: &Leaf<'_>,
        cursor: &mut Cursor<'_>,
        batch: &mut CandidateBatch,
    ) -> Result<()> {
        let (len, mut kept) = (leaf.len(), batch.len);
        leaf.docs(isa, &mut self.docs);
        bounds
            .columns
            .stats_of_each(&self.docs[..len], &mut self.doc_stats)?;
        leaf.frequencies(isa, &mut self.repeats, &mut self.frequencies);
        for at in (0..len).step_by(8) {
            let doc_stats = eight(&self.doc_stats, at).map(DocStats);
            let frequencies = eight(&self.frequencies, at);
            let norms: [f32; 8] = from_fn(|lane| {
                bounds.norm_base + bounds.norm_slope * doc_stats[lane].length() as i32 as f32
            });
            let mut margins: [f32; 8] = from_fn(|lane| match doc_stats[lane].is_live() {
                true => -bounds.threshold,
                false => f32::NEG_INFINITY,
            });
            if let Some(discounts) = bounds.discounts {
                margins =
                    from_fn(|lane| margins[lane] * discounts[doc_stats[lane].class() as usize]);
            }
            let upper_bounds = match bounds.text_strength {
                None => {
                    margins = from_fn(|lane| {
                        let frequency = frequencies[lane] as i32 as f32;
                        margins[lane] + bounds.share * frequency / (frequency + norms[lane])
                    });
                    margins
                }
                Some(text) => from_fn(|lane| {
                    margins[lane] + bounds.share * saturate(name_strength(frequencies[lane]) + text)
                }),
            };
            let (mask, to) = (
                isa.reaching(upper_bounds, -bounds.rest) & first(len - at),
                kept % BATCH,
            );
            batch.docs[to..to + 8].copy_from_slice(&isa.compress(eight(&self.docs, at), mask));
            cursor.found[to..to + 8].copy_from_slice(&isa.compress(frequencies, mask));
            batch.margins[to..to + 8].copy_from_slice(&isa.compress_floats(margins, mask));
            batch.norms[to..to + 8].copy_from_slice(&isa.compress_floats(norms, mask));
            if let Some(occurrences) = cursor.occurrences.get_mut(to..to + 8) {
                let repeats = eight(&self.repeats, at);
                let starts = from_fn(|lane| repeats[lane].wrapping_add((at + lane) as u32));
                occurrences.copy_from_slice(&isa.compress(starts, mask).map(|start| Occurrences {
                    directory: leaf.end,
                    start,
                }));
            }
            kept += mask.count_ones() as usize;
        }
        batch.len = kept;
        Ok(())
    }
}
