//! Just enough of Thrift's compact protocol to look at Parquet's metadata before the crate acts on it.

use crate::limits;

/// The unread bytes of a message in Thrift's compact protocol.
pub(super) struct Thrift<'a>(pub(super) &'a [u8]);

impl Thrift<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    pub(super) fn signed(&mut self) -> Option<i64> {
        self.unsigned()
            .map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// A list's length and the kind of its items.
    pub(super) fn list(&mut self) -> Option<(u64, u8)> {
        let byte = self.byte()?;
        let length = match byte >> 4 {
            15 => self.unsigned()?,
            short => short.into(),
        };
        Some((length, byte & 15))
    }

    /// Hands each field of a struct, by its number and kind, to `read`.
    pub(super) fn fields(
        &mut self,
        mut read: impl FnMut(&mut Self, i64, u8) -> Option<()>,
    ) -> Option<()> {
        let mut id: i64 = 0;
        loop {
            let byte = self.byte()?;
            id = match (byte >> 4, byte & 15) {
                (_, 0) => return Some(()),
                (0, _) => i16::try_from(self.signed()?).ok()?.into(),
                (step, _) => id + i64::from(step),
            };
            read(self, id, byte & 15)?;
        }
    }

    pub(super) fn skip(&mut self, kind: u8, depth: usize) -> Option<()> {
        let length = match kind {
            _ if depth > limits::DEPTH => return None,
            // A field's kind is its truth value.
            1 | 2 => 0,
            3 => 1,
            4..=6 => return self.unsigned().map(drop),
            7 => 8,
            8 => self.unsigned()?.try_into().ok()?,
            9 | 10 => {
                // In a list a truth value takes a byte.
                let (count, kind) = self.list()?;
                return (0..count).try_for_each(|_| self.skip(kind.max(3), depth + 1));
            }
            12 => return self.fields(|thrift, _, kind| thrift.skip(kind, depth + 1)),
            // Parquet has no maps.
            _ => return None,
        };
        self.0.split_off(..length).map(drop)
    }
}
