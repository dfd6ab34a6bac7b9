//! An external merge sort: it takes more records than fit in memory, and hands them back grouped by key.

use std::path::Path;

use itertools::{Either, Itertools};

use crate::Result;
use crate::store::bytes::{Put, Reader};
use crate::store::disk;
use crate::store::mapping::Mapping;

/// The first bytes of a key as a number that sorts as they do, which decides most comparisons.
#[inline]
pub(super) fn sort_prefix(key: &[u8]) -> u128 {
    let mut prefix = [0; 16];
    let len = key.len().min(15);
    prefix[..len].copy_from_slice(&key[..len]);
    prefix[15] = key.len().min(16) as u8;
    u128::from_be_bytes(prefix)
}

/// Whether the key is longer than its [`sort_prefix`] can tell, so that equal prefixes prove nothing.
#[inline]
pub(super) fn is_truncated(prefix: u128) -> bool {
    prefix as u8 == 16
}

/// The key that a [`sort_prefix`] was made of, unless it is truncated.
#[inline]
pub(super) fn whole_key(prefix: &[u8; 16]) -> Option<&[u8]> {
    prefix[..15].get(..usize::from(prefix[15]))
}

/// Sorts items by key, given each one's [`sort_prefix`].
pub(super) fn sort_by_prefix<'a, T>(items: &mut [(u128, T)], key: impl Fn(&T) -> &'a [u8]) {
    items.sort_unstable_by_key(|&(prefix, _)| prefix);
    for tied in items
        .chunk_by_mut(|a, b| a.0 == b.0)
        .filter(|tied| is_truncated(tied[0].0))
    {
        tied.sort_unstable_by_key(|(_, item)| key(item));
    }
}

pub(super) struct Sorter<'a> {
    folder: &'a Path,
    memory: usize,
    /// Keys and values, each behind its length.
    records: Vec<u8>,
    starts: Vec<(u128, usize)>,
    spilled: Vec<Mapping>,
    len: usize,
}

/// A key and a value.
pub(super) type Record<'a> = (&'a [u8], &'a [u8]);

fn take_record<'a>(reader: &mut Reader<'a>) -> Option<Record<'a>> {
    Some((reader.bytes()?, reader.bytes()?))
}

impl<'a> Sorter<'a> {
    pub(super) fn new(folder: &'a Path, memory: usize) -> Self {
        Self {
            folder,
            memory,
            records: Vec::new(),
            starts: Vec::new(),
            spilled: Vec::new(),
            len: 0,
        }
    }

    /// How many records it holds.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// Moves the records into a new sorter.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.folder, self.memory))
    }

    pub(super) fn push(&mut self, key: &[u8], value: &[u8]) -> Result<()> {
        self.starts.push((sort_prefix(key), self.records.len()));
        self.len += 1;
        self.records.put_bytes(key);
        self.records.put_bytes(value);
        if self.records.len() + size_of_val(self.starts.as_slice()) > self.memory {
            self.spill()?;
        }
        Ok(())
    }

    fn sort(&mut self) {
        sort_by_prefix(&mut self.starts, |&start| {
            Reader(&self.records[start..]).bytes().unwrap_or_default()
        });
    }

    fn spill(&mut self) -> Result<()> {
        self.sort();
        self.spilled.push(disk::spill(self.folder, |file| {
            self.starts.iter().try_for_each(|&(_, start)| {
                let mut rest = Reader(&self.records[start..]);
                take_record(&mut rest);
                file.write_all(&self.records[start..self.records.len() - rest.0.len()])
            })
        })?);
        self.records.clear();
        self.starts.clear();
        Ok(())
    }

    /// Takes over the records of another sorter.
    pub(super) fn append(&mut self, mut other: Self) -> Result<()> {
        self.spilled.append(&mut other.spilled);
        self.len += other.len - other.starts.len();
        let mut records = Reader(&other.records);
        std::iter::from_fn(|| take_record(&mut records))
            .try_for_each(|(key, value)| self.push(key, value))
    }

    /// The keys and values in order of key. The values of one key are in no order.
    pub(super) fn sorted(&mut self) -> Result<impl Iterator<Item = Record<'_>>> {
        if self.spilled.is_empty() {
            self.sort();
            let record =
                |&(_, start): &(_, usize)| take_record(&mut Reader(&self.records[start..]));
            return Ok(Either::Left(self.starts.iter().filter_map(record)));
        }
        self.spill()?;
        (self.records, self.starts) = Default::default();
        let runs = self.spilled.iter().map(|run| {
            let mut reader = Reader(run);
            std::iter::from_fn(move || take_record(&mut reader))
        });
        Ok(Either::Right(
            runs.kmerge_by(|a: &Record<'_>, b: &Record<'_>| a.0 < b.0),
        ))
    }

    /// Visits each key in order, with its values in no order.
    pub(super) fn for_each_group(
        mut self,
        mut visit: impl FnMut(&[u8], &[&[u8]]) -> Result<()>,
    ) -> Result<()> {
        let (mut current, mut values): (&[u8], _) = (&[], Vec::new());
        for (key, value) in self.sorted()? {
            if key != current && !values.is_empty() {
                visit(current, &values)?;
                values.clear();
            }
            current = key;
            values.push(value);
        }
        if values.is_empty() {
            Ok(())
        } else {
            visit(current, &values)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::Sorter;

    #[test]
    fn groups_come_in_order_whether_or_not_they_were_spilled() {
        let folder = tempfile::tempdir().unwrap();
        for memory in [0, 300, usize::MAX] {
            let mut random = fastrand::Rng::with_seed(1);
            let (mut sorter, mut expected) = (
                Sorter::new(folder.path(), memory),
                BTreeMap::<_, Vec<_>>::new(),
            );
            let mut other = Sorter::new(folder.path(), memory / 2);
            for value in 0..200 {
                // Keys on both sides of the prefix's length, which differ only in zeroes and ones.
                let key = [vec![0; random.usize(12..18)], vec![random.u8(..2)]].concat();
                let either = if random.bool() {
                    &mut sorter
                } else {
                    &mut other
                };
                either.push(&key, &[value]).unwrap();
                expected.entry(key).or_default().push(value);
            }
            sorter.append(other).unwrap();
            assert_eq!(sorter.len(), 200);
            let mut found = Vec::new();
            sorter
                .for_each_group(|key, values| {
                    let mut values = values.concat();
                    values.sort_unstable();
                    found.push((key.to_vec(), values));
                    Ok(())
                })
                .unwrap();
            assert_eq!(found, Vec::from_iter(expected));
        }
    }
}
