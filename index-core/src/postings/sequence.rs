//! A short ascending sequence in the Elias-Fano code, in which a value is found, or read, without the others.
//! A value's low bits are packed. Its high bits name a bucket: each is a 0, then a 1 for each value in it.

use super::{BLOCK, Block, packing};
use crate::vector::{Isa, bits_at, eight};

/// The buckets and the values together take no more bits.
const HIGH_BITS: usize = 256;

/// How a sequence is coded.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// Of the low bits; below 32.
    pub(super) width: u8,
    pub(super) buckets: u8,
}

impl Shape {
    #[inline(always)]
    fn high_bytes(self, len: usize) -> usize {
        (usize::from(self.buckets) + len).div_ceil(8)
    }

    /// The bytes that `len` values take.
    #[inline(always)]
    pub(super) fn size(self, len: usize) -> usize {
        self.high_bytes(len) + packing::packed_len(len, self.width)
    }
}

/// Writes from one to `BLOCK + 1` values, with at least `least_width` low bits, and leaves only those in `values`.
pub(super) fn put(values: &mut [u32], least_width: u8, out: &mut Vec<u8>) -> Shape {
    let (len, last) = (values.len(), values[values.len() - 1]);
    let most_buckets = (HIGH_BITS - len).min(2 * len) as u32;
    let width = packing::width(&[last / most_buckets]).max(least_width);
    let shape = Shape {
        width,
        buckets: (last >> width) as u8 + 1,
    };
    let mut highs = [0u8; HIGH_BITS / 8];
    for (place, value) in values.iter_mut().enumerate() {
        let bit = ((*value >> width) as usize + place + 1) % HIGH_BITS;
        highs[bit / 8] |= 1 << (bit % 8);
        *value &= (1 << width) - 1;
    }
    out.extend_from_slice(&highs[..shape.high_bytes(len)]);
    packing::pack(values, width, out);
    shape
}

/// As many fields of one width as a load gives: their lowest bits, their highest, and their number.
static FIELDS: [(u64, u64, usize); 32] = {
    let (mut table, mut width) = ([(0, 0, 0); 32], 1);
    while width < 32 {
        let count = 56 / width;
        let lowest = ((1 << (count * width)) - 1) / ((1 << width) - 1);
        table[width] = (lowest, lowest << (width - 1), count);
        width += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub(super) struct Sequence<'a> {
    /// Both run on past the sequence, into bytes on which no result depends.
    highs: &'a [u8; 40],
    lows: &'a [u8],
    shape: Shape,
    len: usize,
}

impl<'a> Sequence<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a [u8], shape: Shape, len: usize) -> Self {
        Self {
            highs: bytes.first_chunk().unwrap_or(&[0; _]),
            lows: bytes.get(shape.high_bytes(len)..).unwrap_or_default(),
            shape,
            len,
        }
    }

    #[inline(always)]
    fn width(&self) -> usize {
        usize::from(self.shape.width) % 32
    }

    /// Where the 1 is that has `rank` others before it, once all bits are flipped by `flip`.
    #[inline(always)]
    fn select(&self, isa: impl Isa, rank: usize, flip: u64) -> usize {
        let words = self.highs.as_chunks().0;
        let word = |part: usize| u64::from_le_bytes(words[part]) ^ flip;
        let one = word(0).count_ones();
        let two = one + word(1).count_ones();
        let three = two + word(2).count_ones();
        let rank = rank as u32;
        let part = usize::from(rank >= one) + usize::from(rank >= two) + usize::from(rank >= three);
        let before = (one << 8 | two << 16 | three << 24) >> (8 * part) & 0xff;
        (part * 64 + isa.select(word(part), rank - before) as usize) % HIGH_BITS
    }

    /// The value at `place`, whose 1 is at `bit`.
    #[inline(always)]
    fn value(&self, bit: usize, place: usize, lows: u64) -> u32 {
        (bit.wrapping_sub(place + 1) << self.width()) as u32
            | lows as u32 & ((1 << self.width()) - 1)
    }

    #[inline(always)]
    fn get(&self, isa: impl Isa, place: usize) -> u32 {
        let lows = bits_at(self.lows, place * self.width());
        self.value(self.select(isa, place, 0), place, lows)
    }

    /// The values at `place` and after it. Their low bits must fit one load: 28 each at most.
    #[inline(always)]
    pub(super) fn pair(&self, isa: impl Isa, place: usize) -> [u32; 2] {
        let bit = self.select(isa, place, 0);
        let next = match bits_at(self.highs, bit + 1) {
            0 => self.select(isa, place + 1, 0),
            rest => bit + 1 + rest.trailing_zeros() as usize,
        };
        let lows = bits_at(self.lows, place * self.width());
        [
            self.value(bit, place, lows),
            self.value(next, place + 1, lows >> self.width()),
        ]
    }

    /// Whether `value` is here, and then its place. There must be low bits.
    /// No branch depends on the answer, which no processor could predict.
    #[inline(always)]
    pub(super) fn find(&self, isa: impl Isa, value: u32) -> (bool, usize) {
        let (width, bucket) = (self.width(), (value >> self.width()) as usize);
        let bit = self.select(isa, bucket, u64::MAX);
        let start = bit.wrapping_sub(bucket) % HIGH_BITS;
        let held = bits_at(self.highs, bit + 1).trailing_ones() as usize;
        // The lowest field that is zero is the first to borrow.
        let (lowest, highest, fields) = FIELDS[width];
        let low = u64::from(value & ((1 << width) - 1));
        let differences = bits_at(self.lows, start * width) ^ (low * lowest);
        let equal = differences.wrapping_sub(lowest) & !differences & highest;
        let mut passed = (equal.wrapping_sub(1) & !equal & highest).count_ones() as usize;
        let within = bucket < self.shape.buckets.into();
        if (held > fields) & (passed == fields) & within {
            std::hint::cold_path();
            while start + passed < self.len && self.get(isa, start + passed) < value {
                passed += 1;
            }
            let place = start + passed;
            return (place < self.len && self.get(isa, place) == value, place);
        }
        let place = start + passed;
        (within & (passed < held) & (place < self.len), place)
    }

    /// Fills `out[..len]` with each value plus `base`. The rest may be overwritten.
    #[inline(always)]
    pub(super) fn decode(&self, isa: impl Isa, base: u32, out: &mut Block) {
        let (mut bits, width) = ([0; _], self.width());
        let highs = self.highs.first_chunk().expect("it is longer");
        isa.set_bits(highs, self.shape.high_bytes(self.len), &mut bits);
        let mut before: [u32; 8] = std::array::from_fn(|lane| lane as u32 + 1);
        for group in 0..self.len.min(BLOCK + 1).div_ceil(8) {
            let lows = isa.unpack(self.lows, group * width * 8, width);
            let bits = eight(&bits, group * 8);
            out.as_chunks_mut().0[group] = std::array::from_fn::<_, 8, _>(|lane| {
                let bucket = u32::from(bits[lane]).wrapping_sub(before[lane]);
                (bucket << width | lows[lane]).wrapping_add(base)
            });
            before = before.map(|count| count + 8);
        }
    }
}
