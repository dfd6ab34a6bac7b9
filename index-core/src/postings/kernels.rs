//! The inner loops over one leaf. Each has a portable form here,
//! and uses vector instructions instead where the processor has them.

#[cfg(target_arch = "x86_64")]
use super::avx2::Avx2;
use super::packing::Packed;
use super::{BLOCK, Block};

/// Fills `out[..len]` with each value plus one. The rest of `out` may be overwritten.
#[inline]
pub(super) fn unpack_counts(packed: Packed<'_>, len: usize, out: &mut Block) {
    #[cfg(target_arch = "x86_64")]
    if Avx2::detect().is_some_and(|avx2| avx2.unpack_counts(packed, len, out)) {
        return;
    }
    portable::unpack_counts(packed, len, out);
}

/// Fills `out[..len]` with the running sum, from `start`, of each value plus one.
#[inline]
pub(super) fn unpack_sums(packed: Packed<'_>, len: usize, start: u32, out: &mut Block) {
    #[cfg(target_arch = "x86_64")]
    if Avx2::detect().is_some_and(|avx2| avx2.unpack_sums(packed, len, start, out)) {
        return;
    }
    portable::unpack_sums(packed, len, start, out);
}

/// For each wanted value, the place of the first in `sorted` that is not below it, or the last place.
#[inline]
pub(super) fn lower_bounds(sorted: &Block, wanted: &[u32], places: &mut [u8]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Avx2::detect() {
        return avx2.lower_bounds(sorted, wanted, places);
    }
    portable::lower_bounds(sorted, wanted, places);
}

mod portable {
    use super::{BLOCK, Block, Packed};

    pub(super) fn unpack_counts(packed: Packed<'_>, len: usize, out: &mut Block) {
        for (index, count) in out[..len].iter_mut().enumerate() {
            *count = packed.get(index).wrapping_add(1);
        }
    }

    pub(super) fn unpack_sums(packed: Packed<'_>, len: usize, mut sum: u32, out: &mut Block) {
        for (index, out) in out[..len].iter_mut().enumerate() {
            sum = sum.wrapping_add(packed.get(index)).wrapping_add(1);
            *out = sum;
        }
    }

    pub(super) fn lower_bounds(sorted: &Block, wanted: &[u32], places: &mut [u8]) {
        for (&value, out) in wanted.iter().zip(places) {
            let mut place = 0;
            for step in [64, 32, 16, 8, 4, 2, 1] {
                place += step * usize::from(sorted[(place + step - 1) % BLOCK] < value);
            }
            *out = place as u8;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::packing::pack;
    use super::*;

    #[test]
    fn every_width_and_length_unpacks_as_packed_on_both_paths() {
        let mut random = fastrand::Rng::with_seed(1);
        for (width, len, slack) in
            (0..=32u8).flat_map(|w| (0..=BLOCK).flat_map(move |n| [(w, n, 0), (w, n, 64)]))
        {
            let values: Vec<u32> = (0..len).map(|_| random.u64(..1 << width) as u32).collect();
            let mut bytes = Vec::new();
            pack(&values, width, &mut bytes);
            bytes.resize(bytes.len() + slack, 0xff);
            let packed = Packed {
                bytes: &bytes,
                width,
            };
            let counts: Vec<u32> = values.iter().map(|value| value.wrapping_add(1)).collect();
            let sums: Vec<u32> = (1..=len)
                .map(|n| {
                    counts[..n]
                        .iter()
                        .fold(7, |sum: u32, &c| sum.wrapping_add(c))
                })
                .collect();
            for unpack in [unpack_counts, portable::unpack_counts] {
                let mut out = [0; BLOCK];
                unpack(packed, len, &mut out);
                assert_eq!(out[..len], counts);
            }
            for unpack in [unpack_sums, portable::unpack_sums] {
                let mut out = [0; BLOCK];
                unpack(packed, len, 7, &mut out);
                assert_eq!(out[..len], sums);
            }
        }
    }

    #[test]
    fn lower_bounds_agree_with_a_binary_search_on_both_paths() {
        let sorted: Block = std::array::from_fn(|place| 5 + 3 * place as u32);
        let wanted: Vec<u32> = (0..400).collect();
        let expected: Vec<u8> = wanted
            .iter()
            .map(|&w| sorted.partition_point(|&s| s < w).min(127) as u8)
            .collect();
        for search in [lower_bounds, portable::lower_bounds] {
            let mut places = vec![0; wanted.len()];
            search(&sorted, &wanted, &mut places);
            assert_eq!(places, expected);
        }
    }
}
