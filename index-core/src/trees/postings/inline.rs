//! A list so short that it lies in the dictionary, as plain varints.
//! Most terms are rare, and so need no second read.

use super::{LEAF, Postings};
use crate::store::bytes::{Put, Reader};

const MOST_BYTES: usize = if cfg!(test) { 8 } else { 24 };

/// Writes the dictionary's value, if the list is short enough.
pub(super) fn put(postings: &Postings, out: &mut Vec<u8>) -> bool {
    let (start, len, positional) = (out.len(), postings.docs.len(), !postings.gaps.is_empty());
    if len > LEAF || len + postings.gaps.len() > MOST_BYTES {
        return false;
    }
    out.put_varint((len as u64) << 2 | u64::from(positional) << 1 | 1);
    let mut before = 0;
    for (&doc, &frequency) in postings.docs.iter().zip(&postings.frequencies) {
        out.put_varint(u64::from(doc - before) << 1 | u64::from(frequency > 1));
        if frequency > 1 {
            out.put_varint(frequency.into());
        }
        before = doc;
    }
    for &gap in &postings.gaps {
        out.put_varint(gap.into());
    }
    let fits = out.len() - start <= MOST_BYTES;
    if !fits {
        out.truncate(start);
    }
    fits
}

/// Reads what follows the first varint, which is `tag`.
pub(super) fn take(tag: u64, reader: &mut Reader<'_>) -> Option<Postings> {
    let len = Some(tag >> 2).filter(|len| (1..=LEAF as u64).contains(len))?;
    let (mut postings, mut doc, mut total) = (Postings::default(), 0u32, 0u32);
    for index in 0..len {
        let step: u32 = reader.number().filter(|&step| step > 1 || index == 0)?;
        let frequency = match step & 1 {
            0 => 1,
            _ => reader.number().filter(|&frequency| frequency > 1)?,
        };
        (doc, total) = (doc.checked_add(step >> 1)?, total.checked_add(frequency)?);
        postings.docs.push(doc);
        postings.frequencies.push(frequency);
    }
    for _ in (0..total).take_while(|_| tag & 2 != 0) {
        postings.gaps.push(reader.number()?);
    }
    (doc < super::END).then_some(postings)
}
