//! The operations as every processor can do them. A faster form must give what these give.

/// The bits from `bit` on: 57 at least, then zeroes. All zeroes if the bytes run out.
#[inline(always)]
pub(crate) fn bits_at(bytes: &[u8], bit: usize) -> u64 {
    let word = bytes.get(bit / 8..bit / 8 + 8);
    word.map_or(0, |word| {
        u64::from_le_bytes(word.try_into().expect("eight bytes")) >> (bit % 8)
    })
}

/// The eight values from `at` on.
#[inline(always)]
pub(crate) fn eight<T: Copy>(values: &[T], at: usize) -> [T; 8] {
    values[at..at + 8].try_into().expect("eight values")
}

/// For each byte, the offsets of its set bits, a byte each from the low end.
pub(super) static BIT_OFFSETS: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    table
};

/// The offsets of up to 256 set bits, and room for a vector's overrun.
pub(crate) type BitOffsets = [u8; 256 + 64];

/// A set of instructions. A mask has a bit for each of eight values, the first one lowest.
pub(crate) trait Isa: Copy {
    /// Lists the set bits of the first `len` bytes. What follows them in `out` has no meaning.
    #[inline(always)]
    fn set_bits(self, bytes: &[u8; 32], len: usize, out: &mut BitOffsets) {
        let (mut listed, mut base) = (0u8, 0u64);
        for &byte in &bytes[..len.min(32)] {
            let offsets = BIT_OFFSETS[usize::from(byte)].wrapping_add(base);
            out[listed.into()..][..8].copy_from_slice(&offsets.to_le_bytes());
            listed = listed.wrapping_add(byte.count_ones() as u8);
            base = base.wrapping_add(0x0808_0808_0808_0808);
        }
    }

    /// Lists the set bits of a word, each plus `base`, as far as `out` has room for them in sixteens.
    /// What follows them has no meaning.
    #[inline(always)]
    fn list_word(self, mut word: u64, base: u32, out: &mut [u32]) {
        for four in out.as_chunks_mut::<4>().0 {
            for offset in four {
                *offset = base.wrapping_add(word.trailing_zeros());
                word &= word.wrapping_sub(1);
            }
            if word == 0 {
                break;
            }
        }
    }

    /// Eight values of `width` bits, at most 32, from `bit` on.
    #[inline(always)]
    fn unpack(self, bytes: &[u8], bit: usize, width: usize) -> [u32; 8] {
        std::array::from_fn(|lane| (bits_at(bytes, bit + lane * width) & ((1 << width) - 1)) as u32)
    }

    /// The running sums, from `start`, of each value plus one.
    #[inline(always)]
    fn advance(self, mut start: u32, gaps: [u32; 8]) -> [u32; 8] {
        gaps.map(|gap| {
            start = start.wrapping_add(gap).wrapping_add(1);
            start
        })
    }

    /// [`Self::advance`] over sixteen packed values.
    #[inline(always)]
    fn unpack_sums(self, start: u32, bytes: &[u8], bit: usize, width: usize) -> [u32; 16] {
        sums_by_eight(self, start, bytes, bit, width)
    }

    /// How many of `values` are above `bound`, all taken as signed.
    #[inline(always)]
    fn count_above(self, values: &[u32; 32], bound: u32) -> usize {
        let above = |&value: &u32| u32::from(value.cast_signed() > bound.cast_signed());
        values.iter().map(above).sum::<u32>() as usize
    }

    #[inline(always)]
    fn contains(self, values: &[u32; 16], wanted: u32) -> bool {
        values
            .iter()
            .fold(false, |any, &value| any | (value == wanted))
    }

    /// The mask of the values that are at least `least`.
    #[inline(always)]
    fn reaching(self, values: [f32; 8], least: f32) -> u8 {
        (0..8).fold(0, |mask, lane| {
            mask | u8::from(values[lane] >= least) << lane
        })
    }

    /// Moves the values in `mask` to the front. What follows them has no meaning.
    #[inline(always)]
    fn compress(self, values: [u32; 8], mask: u8) -> [u32; 8] {
        let offsets = BIT_OFFSETS[usize::from(mask)].to_le_bytes();
        offsets.map(|offset| values[usize::from(offset) % 8])
    }

    #[inline(always)]
    fn compress_floats(self, values: [f32; 8], mask: u8) -> [f32; 8] {
        bytemuck::cast(self.compress(bytemuck::cast(values), mask))
    }
}

#[inline(always)]
pub(super) fn sums_by_eight(
    isa: impl Isa,
    start: u32,
    bytes: &[u8],
    bit: usize,
    width: usize,
) -> [u32; 16] {
    let low = isa.advance(start, isa.unpack(bytes, bit, width));
    let high = isa.advance(low[7], isa.unpack(bytes, bit + 8 * width, width));
    bytemuck::cast([low, high])
}

/// What every processor has.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Portable {
    /// Out of line, so that it does not crowd the faster forms.
    #[inline(never)]
    pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Isa for Portable {}

#[cfg(test)]
thread_local! {
    /// The best instructions that this thread may use: 0 portable, 1 AVX2, 2 AVX-512.
    pub(crate) static LEVEL: std::cell::Cell<u8> = const { std::cell::Cell::new(2) };
}
