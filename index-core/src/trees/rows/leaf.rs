//! The bytes of a leaf: four columns of numbers, then groups and labels.
//! Any row's numbers can be read without decoding another's.

use std::ops::Range;

use super::{Copies, Entry, Key, Node, Summary};
use crate::store::Packs;
use crate::store::bytes::{Put, Reader};
use crate::{Result, deadline};

/// Numbers as their excess over the least of them, each in as many bytes as the largest needs.
#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    least: i64,
    width: usize,
    mask: u64,
    /// Runs on for eight bytes or more past the last number, so every number is one load.
    bytes: &'a [u8],
}

impl<'a> Column<'a> {
    fn put(numbers: impl Iterator<Item = i64> + Clone, out: &mut Vec<u8>) {
        let least = numbers.clone().min().unwrap_or_default();
        let spread = numbers.clone().max().unwrap_or_default().abs_diff(least);
        let width = (u64::BITS - spread.leading_zeros()).div_ceil(8) as usize;
        out.extend(least.to_le_bytes());
        out.push(width as u8);
        if width > 0 {
            for number in numbers {
                out.extend(number.abs_diff(least).to_le_bytes());
                out.truncate(out.len() - 8 + width);
            }
        }
    }

    #[inline]
    fn take(reader: &mut Reader<'a>, len: usize) -> Option<Self> {
        let (least, width) = (reader.u64()?.cast_signed(), usize::from(reader.u8()?));
        let bytes = reader.0;
        reader.take(len.checked_mul(width)?)?;
        (width <= 8 && reader.0.len() >= 8).then(|| {
            let mask = u64::MAX.unbounded_shr(64 - 8 * width as u32);
            Self {
                least,
                width,
                mask,
                bytes,
            }
        })
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> i64 {
        let word = self.bytes[row * self.width..].first_chunk();
        let excess = word.map_or(0, |word| u64::from_le_bytes(*word) & self.mask);
        self.least.wrapping_add_unsigned(excess)
    }

    /// The first of `rows` whose number is not below `cut`. Their numbers must ascend.
    #[inline]
    pub(super) fn find(&self, mut rows: Range<usize>, cut: i128) -> usize {
        while rows.start < rows.end {
            let middle = rows.start.midpoint(rows.end);
            match i128::from(self.get(middle)) < cut {
                true => rows.start = middle + 1,
                false => rows.end = middle,
            }
        }
        rows.start
    }
}

pub(super) struct Leaf<'a> {
    pub(super) len: usize,
    decimal: bool,
    pub(super) at: Column<'a>,
    pub(super) y: Column<'a>,
    pub(super) value: Column<'a>,
    count: Column<'a>,
    /// Each group's name and number of rows.
    groups: &'a [u8],
    /// Empty if no row has a label.
    labels: &'a [u8],
}

impl<'a> Leaf<'a> {
    pub(super) const MOST: usize = if cfg!(test) { 4 } else { 128 };

    pub(super) fn put(entries: &[Entry], out: &mut Vec<u8>) {
        let keys = entries.iter().map(|(key, _)| key);
        out.push(entries.iter().any(|(_, copies)| copies.decimal).into());
        Column::put(keys.clone().map(|key| key.at), out);
        Column::put(keys.clone().map(|key| key.y), out);
        Column::put(keys.clone().map(|key| key.value), out);
        Column::put(
            entries.iter().map(|(_, copies)| copies.count.cast_signed()),
            out,
        );
        let mut groups = Vec::new();
        for run in entries.chunk_by(|a, b| a.0.group == b.0.group) {
            groups.put_bytes(run[0].0.group().as_bytes());
            groups.put_varint(run.len() as u64);
        }
        // Its width is what lets the last column be read by whole words.
        out.extend((groups.len() as u64).to_le_bytes());
        out.extend(groups);
        if keys.clone().any(|key| key.label.is_some()) {
            keys.for_each(|key| out.put_bytes(key.label().as_bytes()));
        }
    }

    #[inline]
    pub(super) fn read(node: &Node, packs: &'a Packs) -> Result<Self> {
        deadline::tick(1)?;
        packs.decode(node.address, |bytes| {
            let mut reader = Reader(bytes);
            let len = Some(node.len).filter(|len| (1..=Self::MOST).contains(len))?;
            Some(Self {
                len,
                decimal: reader.u8()? != 0,
                at: Column::take(&mut reader, len)?,
                y: Column::take(&mut reader, len)?,
                value: Column::take(&mut reader, len)?,
                count: Column::take(&mut reader, len)?,
                groups: reader
                    .u64()
                    .and_then(|len| reader.take(len.try_into().ok()?))?,
                labels: reader.0,
            })
        })
    }

    /// The rows of one group, or `None` if the leaf is malformed.
    #[inline]
    pub(super) fn rows_of(&self, group: &[u8]) -> Option<Range<usize>> {
        let (mut groups, mut start) = (Reader(self.groups), 0usize);
        while !groups.is_empty() {
            let name = groups.bytes()?;
            let end = start
                .checked_add(groups.number()?)
                .filter(|&end| end <= self.len)?;
            if name.iter().eq(group) {
                return Some(start..end);
            }
            start = end;
        }
        Some(0..0)
    }

    #[inline]
    pub(super) fn summary(&self, row: usize) -> Summary {
        let count = self.count.get(row).cast_unsigned();
        Summary::of(self.at.get(row), self.value.get(row), count, self.decimal)
    }

    pub(super) fn entries(&self) -> Option<Vec<Entry>> {
        let (mut groups, mut labels) = (Reader(self.groups), Reader(self.labels));
        let mut entries = Vec::with_capacity(self.len);
        while !groups.is_empty() {
            let group = Key::text(groups.text()?);
            let end = entries.len().checked_add(groups.number()?);
            for row in entries.len()..end.filter(|&end| end <= self.len)? {
                let key = Key {
                    group: group.clone(),
                    at: self.at.get(row),
                    y: self.y.get(row),
                    value: self.value.get(row),
                    label: match self.labels {
                        [] => None,
                        _ => Key::text(labels.text()?),
                    },
                };
                let (count, decimal) = (self.count.get(row).cast_unsigned(), self.decimal);
                entries.push((key, Copies { count, decimal }));
            }
        }
        (entries.len() == self.len).then_some(entries)
    }
}
