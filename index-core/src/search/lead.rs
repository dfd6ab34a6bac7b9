//! The first cut: which documents of a leading leaf could still reach the threshold.

use super::lanes::Batch;
use crate::documents::Profile;
use crate::postings::{BLOCK, Block};
use crate::ranking::{CLASSES, name_strength};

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

/// What the cut needs to know, all of it the same for a whole leaf.
pub(super) struct Cut<'a> {
    pub(super) norm_base: f32,
    pub(super) norm_slope: f32,
    /// For each class of importance, one over its factor; `None` if every factor is one.
    pub(super) discounts: Option<&'a [f32; CLASSES]>,
    pub(super) threshold: f32,
    /// What the leading word's weight is multiplied by.
    pub(super) share: f32,
    /// The most that the other words can add.
    pub(super) rest: f32,
}

impl Cut<'_> {
    /// Sets the norm and, to minus the score needed, the margin of each document in the batch.
    #[inline(always)]
    fn prepare(&self, batch: &mut Batch, profiles: &Block) {
        let len = batch.len.min(BLOCK);
        batch.slots = std::array::from_fn(|slot| slot as u8);
        for (place, &profile) in profiles[..len].iter().enumerate() {
            batch.norms[place] =
                self.norm_base + self.norm_slope * Profile(profile).length() as i32 as f32;
            batch.margins[place] = if Profile(profile).is_live() {
                -self.threshold
            } else {
                f32::NEG_INFINITY
            };
        }
        if let Some(discounts) = self.discounts {
            for (margin, &profile) in batch.margins.iter_mut().zip(&profiles[..len]) {
                *margin *= discounts[Profile(profile).class() as usize];
            }
        }
    }

    /// For a leaf of the text, whose part of the score goes into the margins.
    pub(super) fn text(&self, batch: &mut Batch, profiles: &Block, frequencies: &Block) {
        self.prepare(batch, profiles);
        let len = batch.len.min(BLOCK);
        for ((margin, &frequency), &norm) in batch.margins[..len]
            .iter_mut()
            .zip(frequencies)
            .zip(&batch.norms)
        {
            let frequency = frequency as i32 as f32;
            *margin += self.share * frequency / (frequency + norm);
        }
        batch.retain(|batch, place| batch.margins[place] + self.rest >= 0.0);
    }

    /// For a leaf of the names. The word's part is only estimated, with `text_strength`, until its text is looked up.
    pub(super) fn names(
        &self,
        batch: &mut Batch,
        profiles: &Block,
        impacts: &Block,
        text_strength: f32,
    ) {
        self.prepare(batch, profiles);
        batch.retain(|batch, place| {
            batch.margins[place]
                + self.share * saturate(name_strength(impacts[place]) + text_strength)
                + self.rest
                >= 0.0
        });
    }
}
