//! The operations in AVX2 and BMI2, and in AVX-512 where that has a better instruction.
//! They give what the portable ones give.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use bytemuck::cast;

use super::portable::{BIT_OFFSETS, BitOffsets, Isa, Portable, eight, sums_by_eight};

/// The widest value that lies within four bytes wherever it starts.
const WIDEST: usize = 25;

/// For each width and first bit: which bytes hold each of eight values, and how far to shift them.
/// The upper half is loaded from the byte in which the fifth value starts.
static LAYOUTS: [[[[u32; 8]; 2]; 8]; WIDEST + 1] = {
    let mut layouts = [[[[0; 8]; 2]; 8]; WIDEST + 1];
    let mut cell = 0;
    while cell < layouts.len() * 64 {
        let (width, first, lane) = (cell / 64, cell / 8 % 8, cell % 8);
        let bit = (first + lane / 4 * 4 * width) % 8 + lane % 4 * width;
        layouts[width][first][0][lane] = (bit / 8) as u32 * 0x0101_0101 + 0x0302_0100;
        layouts[width][first][1][lane] = (bit % 8) as u32;
        cell += 1;
    }
    layouts
};

/// Proof that the processor has AVX2 and its companions, and with `WIDE` AVX-512 too.
#[derive(Clone, Copy)]
pub(crate) struct X86<const WIDE: bool>(());

pub(crate) type Avx2 = X86<false>;
pub(crate) type Avx512 = X86<true>;

/// Gives a type the instructions named: one list serves both the check and the compiler.
macro_rules! instructions {
    ($isa:ident, $level:literal, $($feature:tt),*) => {
        impl $isa {
            #[inline]
            pub(crate) fn detect() -> Option<Self> {
                #[cfg(test)]
                if super::portable::LEVEL.get() < $level {
                    return None;
                }
                static FOUND: std::sync::LazyLock<bool> =
                    std::sync::LazyLock::new(|| $(is_x86_feature_detected!($feature))&&*);
                FOUND.then_some(Self(()))
            }

            #[inline(always)]
            pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])*
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `self` shows that the instructions exist.
                unsafe { enabled(work) }
            }
        }
    };
}

instructions!(Avx2, 1, "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");
instructions!(
    Avx512,
    2,
    "avx2",
    "bmi1",
    "bmi2",
    "lzcnt",
    "popcnt",
    "avx512f",
    "avx512bw",
    "avx512dq",
    "avx512vl",
    "avx512vbmi",
    "avx512vbmi2"
);

impl<const WIDE: bool> Isa for X86<WIDE> {
    #[inline(always)]
    fn set_bits(self, bytes: &[u8; 32], len: usize, out: &mut BitOffsets) {
        if !WIDE {
            return Portable.set_bits(bytes, len, out);
        }
        let mut listed = 0;
        for (part, word) in cast::<_, [u64; 4]>(*bytes).into_iter().enumerate() {
            let all: [u8; 64] = std::array::from_fn(|bit| (part * 64 + bit) as u8);
            // SAFETY: `self` shows that the instruction exists.
            let offsets = unsafe { _mm512_maskz_compress_epi8(word, cast(all)) };
            out[listed..][..64].copy_from_slice(&cast::<_, [u8; 64]>(offsets));
            listed += word.count_ones() as usize;
        }
    }

    #[inline(always)]
    fn list_word(self, word: u64, base: u32, out: &mut [u32]) {
        if !WIDE {
            return Portable.list_word(word, base, out);
        }
        let all: [u8; 64] = std::array::from_fn(|bit| bit as u8);
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let mut offsets = _mm512_maskz_compress_epi8(word, cast(all));
            for (part, out) in (1..).zip(out.as_chunks_mut::<16>().0) {
                let sixteen = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(offsets));
                *out = cast(_mm512_add_epi32(sixteen, cast([base; 16])));
                if word.count_ones() <= part * 16 {
                    break;
                }
                offsets = _mm512_alignr_epi32::<4>(offsets, offsets);
            }
        }
    }

    #[inline(always)]
    fn unpack(self, bytes: &[u8], bit: usize, width: usize) -> [u32; 8] {
        #[cold]
        fn slowly(bytes: &[u8], bit: usize, width: usize) -> [u32; 8] {
            Portable.unpack(bytes, bit, width)
        }
        let (Some(window), Some(layouts)) = (bytes.get(bit / 8..bit / 8 + 32), LAYOUTS.get(width))
        else {
            return slowly(bytes, bit, width);
        };
        let [shuffle, shifts] = layouts[bit % 8];
        let half =
            |at: usize| cast::<[u8; 16], _>(window[at..at + 16].try_into().expect("sixteen"));
        let (low, high) = (half(0), half((bit % 8 + 4 * width) / 8 % 16));
        // SAFETY: `self` shows that the instructions exist.
        cast(unsafe {
            let words = _mm256_shuffle_epi8(_mm256_set_m128i(high, low), cast(shuffle));
            let values = _mm256_srlv_epi32(words, cast(shifts));
            _mm256_and_si256(values, _mm256_set1_epi32((1 << width) - 1))
        })
    }

    #[inline(always)]
    fn advance(self, start: u32, gaps: [u32; 8]) -> [u32; 8] {
        // SAFETY: `self` shows that the instructions exist.
        cast(unsafe {
            let mut sums = _mm256_add_epi32(cast(gaps), _mm256_set1_epi32(1));
            sums = _mm256_add_epi32(sums, _mm256_slli_si256::<4>(sums));
            sums = _mm256_add_epi32(sums, _mm256_slli_si256::<8>(sums));
            let halves = _mm256_shuffle_epi32::<0xff>(sums);
            sums = _mm256_add_epi32(sums, _mm256_permute2x128_si256::<0x08>(halves, halves));
            _mm256_add_epi32(sums, cast([start; 8]))
        })
    }

    #[inline(always)]
    fn unpack_sums(self, start: u32, bytes: &[u8], bit: usize, width: usize) -> [u32; 16] {
        let window = bytes.get(bit / 8..).and_then(<[u8]>::first_chunk::<64>);
        let Some(&window) = window.filter(|_| WIDE && width <= WIDEST) else {
            return sums_by_eight(self, start, bytes, bit, width);
        };
        let lanes: [u32; 16] = std::array::from_fn(|lane| lane as u32);
        let all = |value: usize| cast([value as u32; 16]);
        // SAFETY: `self` shows that the instructions exist.
        cast(unsafe {
            let bits = _mm512_add_epi32(_mm512_mullo_epi16(cast(lanes), all(width)), all(bit % 8));
            let firsts = _mm512_mullo_epi32(_mm512_srli_epi32::<3>(bits), all(0x0101_0101));
            let offsets = _mm512_add_epi32(firsts, all(0x0302_0100));
            let words = _mm512_permutexvar_epi8(offsets, cast(window));
            let values = _mm512_srlv_epi32(words, _mm512_and_si512(bits, all(7)));
            let mut sums = _mm512_and_si512(values, all((1 << width) - 1));
            sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<15>(sums, all(0)));
            sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<14>(sums, all(0)));
            sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<12>(sums, all(0)));
            sums = _mm512_add_epi32(sums, _mm512_alignr_epi32::<8>(sums, all(0)));
            sums = _mm512_add_epi32(sums, cast(lanes.map(|lane| lane + 1)));
            _mm512_add_epi32(sums, cast([start; 16]))
        })
    }

    #[inline(always)]
    fn count_above(self, values: &[u32; 32], bound: u32) -> usize {
        // SAFETY: `self` shows that the instructions exist.
        let mask = unsafe {
            if WIDE {
                let ([low, high], bound) = (cast::<_, [__m512i; 2]>(*values), cast([bound; 16]));
                u32::from(_mm512_cmpgt_epi32_mask(low, bound))
                    | u32::from(_mm512_cmpgt_epi32_mask(high, bound)) << 16
            } else {
                let bound = cast([bound; 8]);
                let first = _mm256_packs_epi32(
                    _mm256_cmpgt_epi32(cast(eight(values, 0)), bound),
                    _mm256_cmpgt_epi32(cast(eight(values, 8)), bound),
                );
                let second = _mm256_packs_epi32(
                    _mm256_cmpgt_epi32(cast(eight(values, 16)), bound),
                    _mm256_cmpgt_epi32(cast(eight(values, 24)), bound),
                );
                _mm256_movemask_epi8(_mm256_packs_epi16(first, second)).cast_unsigned()
            }
        };
        mask.count_ones() as usize
    }

    #[inline(always)]
    fn contains(self, values: &[u32; 16], wanted: u32) -> bool {
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            if WIDE {
                return _mm512_cmpeq_epi32_mask(cast(*values), cast([wanted; 16])) != 0;
            }
            let ([low, high], wanted) = (cast::<_, [__m256i; 2]>(*values), cast([wanted; 8]));
            let equal = _mm256_or_si256(
                _mm256_cmpeq_epi32(low, wanted),
                _mm256_cmpeq_epi32(high, wanted),
            );
            _mm256_movemask_epi8(equal) != 0
        }
    }

    #[inline(always)]
    fn reaching(self, values: [f32; 8], least: f32) -> u8 {
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GE_OQ>(cast(values), cast([least; 8]))) as u8
        }
    }

    #[inline(always)]
    fn compress(self, values: [u32; 8], mask: u8) -> [u32; 8] {
        // SAFETY: `self` shows that the instructions exist.
        cast(unsafe {
            let offsets = _mm_cvtsi64_si128(BIT_OFFSETS[usize::from(mask)].cast_signed());
            _mm256_permutevar8x32_epi32(cast(values), _mm256_cvtepu8_epi32(offsets))
        })
    }
}
