//! Holds every set of instructions equal to plain loops, and lets other tests choose the set.

pub(crate) use super::portable::LEVEL;
use super::{Isa, vectorized};

/// Runs `test` with each set of instructions. One that the processor lacks gives way to the next.
pub(crate) fn on_every_level(mut test: impl FnMut()) {
    for level in 0..=2 {
        LEVEL.set(level);
        test();
    }
}

#[test]
fn bits_are_listed_as_a_loop_finds_them() {
    let mut random = fastrand::Rng::with_seed(1);
    on_every_level(|| {
        for density in 0..=16 {
            let bit = |_| random.u8(..16) < density;
            let bits: [bool; 256] = std::array::from_fn(bit);
            let bytes: [u8; 32] = std::array::from_fn(|byte| {
                (0..8)
                    .map(|bit| u8::from(bits[byte * 8 + bit]) << bit)
                    .sum()
            });
            let set: Vec<u8> = (0..=255).filter(|&bit| bits[usize::from(bit)]).collect();
            let mut offsets = [0; _];
            vectorized!(|isa| isa.set_bits(&bytes, 32, &mut offsets));
            assert_eq!(offsets[..set.len()], set);

            let (word, mut listed) = (u64::from_le_bytes(*bytes.first_chunk().unwrap()), [0; 64]);
            vectorized!(|isa| isa.list_word(word, 1000, &mut listed));
            let expected = set
                .iter()
                .take_while(|&&bit| bit < 64)
                .map(|&bit| 1000 + u32::from(bit));
            assert!(expected.eq(listed.into_iter().take(word.count_ones() as usize)));
        }
    });
}

#[test]
fn every_width_unpacks_from_every_bit() {
    let mut random = fastrand::Rng::with_seed(2);
    let bytes: [u8; 120] = std::array::from_fn(|_| random.u8(..));
    let bit = |at: usize| u32::from(bytes[at / 8] >> (at % 8) & 1);
    on_every_level(|| {
        for (width, from) in itertools::iproduct!(0..=32, 0..40) {
            let expected: [u32; 16] = std::array::from_fn(|lane| {
                (0..width)
                    .map(|at| bit(from + lane * width + at) << at)
                    .sum()
            });
            assert_eq!(
                vectorized!(|isa| isa.unpack(&bytes, from, width)),
                expected[..8]
            );
            let mut sum = 9u32;
            let sums = expected.map(|gap| {
                sum = sum.wrapping_add(gap).wrapping_add(1);
                sum
            });
            assert_eq!(
                vectorized!(|isa| isa.unpack_sums(9, &bytes, from, width)),
                sums
            );
        }
    });
}

#[test]
fn lanes_are_summed_compared_and_compressed() {
    let values = [3, 0, 9, 4, 4, 70, 1, 2];
    let many = std::array::from_fn(|lane| lane as u32 * 2);
    on_every_level(|| {
        vectorized!(|isa| {
            assert_eq!(
                isa.advance(u32::MAX, values),
                [3, 4, 14, 19, 24, 95, 97, 100]
            );
            for bound in 0..80 {
                let sixteen = many.first_chunk().unwrap();
                assert_eq!(isa.contains(sixteen, bound), sixteen.contains(&bound));
                let above = many.iter().filter(|&&value| value > bound).count();
                assert_eq!(isa.count_above(&many, bound), above);
            }
            assert_eq!(
                isa.reaching(values.map(|value| value as f32), 4.0),
                0b0011_1100
            );
            for mask in 0..=255 {
                let kept = (0..8).filter(|lane| mask >> lane & 1 == 1);
                let kept: Vec<u32> = kept.map(|lane| values[lane]).collect();
                assert_eq!(isa.compress(values, mask)[..kept.len()], kept);
            }
        });
    });
}
