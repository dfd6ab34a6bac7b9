//! The leaf kernels in AVX2, chosen at run time.
//! They give what the portable ones in `kernels` give.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::Block;
use super::packing::Packed;

/// The widest value that lies within four bytes wherever it starts.
const WIDEST: usize = 25;

/// For each width: which bytes hold each of eight values, and how far to shift them.
/// The upper half is loaded from the byte in which the fifth value starts.
static LAYOUTS: [([u32; 8], [u32; 8]); WIDEST + 1] = {
    let mut layouts = [([0; 8], [0; 8]); WIDEST + 1];
    let mut cell = 0;
    while cell < layouts.len() * 8 {
        let (width, lane) = (cell / 8, cell % 8);
        let bit = lane * width - lane / 4 * (width / 2 * 8);
        layouts[width].0[lane] = (bit / 8) as u32 * 0x0101_0101 + 0x0302_0100;
        layouts[width].1[lane] = (bit % 8) as u32;
        cell += 1;
    }
    layouts
};

/// Proof that the processor has the instructions.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }

    /// False if the values are too wide, or too near the end of their bytes.
    #[inline]
    pub(super) fn unpack_counts(self, packed: Packed<'_>, len: usize, out: &mut Block) -> bool {
        // SAFETY: `self` shows that the instructions exist.
        unsafe { unpack::<false>(packed, len, 0, out) }
    }

    /// False if the values are too wide, or too near the end of their bytes.
    #[inline]
    pub(super) fn unpack_sums(
        self,
        packed: Packed<'_>,
        len: usize,
        start: u32,
        out: &mut Block,
    ) -> bool {
        // SAFETY: `self` shows that the instructions exist.
        unsafe { unpack::<true>(packed, len, start, out) }
    }

    #[inline]
    pub(super) fn lower_bounds(self, sorted: &Block, wanted: &[u32], places: &mut [u8]) {
        // SAFETY: `self` shows that the instructions exist.
        unsafe { lower_bounds(sorted, wanted, places) }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load(values: &[u32; 8]) -> __m256i {
    // SAFETY: the array is 32 bytes, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(values.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
fn unpack<const SUM: bool>(packed: Packed<'_>, len: usize, start: u32, out: &mut Block) -> bool {
    let (width, groups) = (usize::from(packed.width), len.div_ceil(8));
    if width > WIDEST || packed.bytes.len() < groups * width + 16 {
        return false;
    }
    let (shuffle, shifts) = (load(&LAYOUTS[width].0), load(&LAYOUTS[width].1));
    let (mask, one) = (_mm256_set1_epi32((1 << width) - 1), _mm256_set1_epi32(1));
    let mut carry = _mm256_set1_epi32(start as i32);
    for (group, out) in out
        .as_chunks_mut::<8>()
        .0
        .iter_mut()
        .take(groups)
        .enumerate()
    {
        // SAFETY: the loads end before `groups * width + 16`, which was checked above.
        let bytes = unsafe {
            let low = packed.bytes.as_ptr().add(group * width);
            _mm256_loadu2_m128i(low.add(width / 2).cast(), low.cast())
        };
        let values = _mm256_srlv_epi32(_mm256_shuffle_epi8(bytes, shuffle), shifts);
        let mut values = _mm256_add_epi32(_mm256_and_si256(values, mask), one);
        if SUM {
            values = _mm256_add_epi32(values, _mm256_slli_si256::<4>(values));
            values = _mm256_add_epi32(values, _mm256_slli_si256::<8>(values));
            let halves = _mm256_shuffle_epi32::<0xff>(values);
            values = _mm256_add_epi32(values, _mm256_permute2x128_si256::<0x08>(halves, halves));
            let total = _mm256_permutevar8x32_epi32(values, _mm256_set1_epi32(7));
            values = _mm256_add_epi32(values, carry);
            carry = _mm256_add_epi32(carry, total);
        }
        // SAFETY: the array is 32 bytes, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), values) };
    }
    true
}

/// Two steps for each value: which sixteen, then which of them. No step waits for another value's.
#[target_feature(enable = "avx2,popcnt")]
fn lower_bounds(sorted: &Block, wanted: &[u32], places: &mut [u8]) {
    let below = |value, eight| {
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(value, eight))) as u32
    };
    let lasts = load(&std::array::from_fn(|part| sorted[part * 16 + 15]));
    let eights = sorted.as_chunks::<8>().0;
    for (&value, place) in wanted.iter().zip(places) {
        let value = _mm256_set1_epi32(value as i32);
        let part = (below(value, lasts) & 0x7f).count_ones() as usize;
        let within =
            below(value, load(&eights[part * 2])) | below(value, load(&eights[part * 2 + 1])) << 8;
        *place = (part * 16) as u8 + (within & 0x7fff).count_ones() as u8;
    }
}
