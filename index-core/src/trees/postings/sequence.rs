//! A short ascending sequence in the Elias-Fano code, in which a value is found, or read, without the others.
//! A value's low bits are packed. Its high bits name a bucket: each is a 0, then a 1 for each value in it.

use super::{BLOCK, Block, packing};
use crate::trees::vector::{BitOffsets, Isa, bits_at, eight};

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
    for (index, value) in values.iter_mut().enumerate() {
        let bit = ((*value >> width) as usize + index + 1) % HIGH_BITS;
        highs[bit / 8] |= 1 << (bit % 8);
        *value &= (1 << width) - 1;
    }
    out.extend_from_slice(&highs[..shape.high_bytes(len)]);
    packing::pack(values, width, out);
    shape
}

/// As many fields of one width as a load gives: their lowest bits, their highest, and their number.
static FIELDS: [(u64, u64, u8); 32] = {
    let (mut table, mut width) = ([(0, 0, 0); 32], 1);
    while width < 32 {
        let count = 56 / width;
        let lowest = ((1 << (count * width)) - 1) / ((1 << width) - 1);
        table[width] = (lowest, lowest << (width - 1), count as u8);
        width += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub(super) struct Sequence<'a> {
    /// Both run on past the sequence, into bytes on which no result depends.
    highs: &'a [u8; HIGH_BITS / 8],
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

    /// Lists where each value's 1 is, for [`Self::pair`].
    #[inline(always)]
    pub(super) fn list_values(&self, isa: impl Isa, ones: &mut BitOffsets) {
        isa.set_bits(self.highs, self.shape.high_bytes(self.len), ones);
    }

    /// The values at `index` and after it. Their low bits must fit one load: 28 each at most.
    #[inline(always)]
    pub(super) fn pair(&self, ones: &BitOffsets, index: u8) -> [u32; 2] {
        let (width, at) = (self.width(), usize::from(index));
        let (lows, mask) = (bits_at(self.lows, at * width), (1 << width) - 1);
        let bucket = |at: usize| u32::from(ones[at]).wrapping_sub(at as u32 + 1);
        [
            bucket(at) << width | lows as u32 & mask,
            bucket(at + 1) << width | (lows >> width) as u32 & mask,
        ]
    }

    /// Lists where each bucket's 0 is, for [`Self::find`]. Two more follow: an empty bucket past the last.
    #[inline(always)]
    pub(super) fn list_buckets(&self, isa: impl Isa, zeros: &mut BitOffsets) {
        let flipped = std::array::from_fn(|byte| !self.highs[byte]);
        isa.set_bits(&flipped, self.shape.high_bytes(self.len), zeros);
        let buckets = usize::from(self.shape.buckets);
        zeros[buckets] = (buckets + self.len) as u8;
        zeros[buckets + 1] = (buckets + self.len + 1) as u8;
    }

    /// Whether `value` is here, and then its index. There must be low bits.
    /// No branch depends on the answer, which no processor could predict.
    #[inline(always)]
    pub(super) fn find(&self, zeros: &BitOffsets, value: u32) -> (bool, u8) {
        let width = self.width();
        let bucket = (value >> width).min(self.shape.buckets.into()) as u8;
        let (bit, next) = (zeros[usize::from(bucket)], zeros[usize::from(bucket) + 1]);
        let (start, held) = (
            bit.wrapping_sub(bucket),
            next.wrapping_sub(bit).wrapping_sub(1),
        );
        let (low, (lowest, highest, fields)) =
            (u64::from(value) & ((1 << width) - 1), FIELDS[width]);
        if held > fields {
            return find_in_crowd(self.lows, width, (start, held), low);
        }
        // The lowest field that is zero is the first to borrow.
        let differences = bits_at(self.lows, usize::from(start) * width) ^ (low * lowest);
        let equal = differences.wrapping_sub(lowest) & !differences & highest;
        let passed = (equal.wrapping_sub(1) & !equal & highest).count_ones() as u8;
        (passed < held, start.wrapping_add(passed))
    }

    /// Fills `out[..len]` with each value plus `base`. The rest may be overwritten.
    #[inline(always)]
    pub(super) fn decode(&self, isa: impl Isa, base: u32, out: &mut Block) {
        let (width, mut bits) = (self.width(), [0; _]);
        self.list_values(isa, &mut bits);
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

/// [`Sequence::find`] in a bucket that holds more than a load gives.
#[cold]
fn find_in_crowd(lows: &[u8], width: usize, (start, held): (u8, u8), low: u64) -> (bool, u8) {
    let get = |index: u8| bits_at(lows, usize::from(index) * width) & ((1 << width) - 1);
    let index = (start..start.saturating_add(held)).find(|&index| get(index) >= low);
    index.map_or((false, 0), |index| (get(index) == low, index))
}
