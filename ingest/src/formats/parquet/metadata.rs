//! Checks a Parquet file's footer and page headers against the limits, before the crate reads them.
//! The crate follows a schema by recursion, and allocates whatever a header asks for.

use std::io::Read;

use super::guard::damaged;
use super::thrift::Thrift;
use crate::error::{Fault, Place};
use crate::limits::{self, check_expansion};
use crate::source::json::too_deep;
use crate::source::seekable::Seekable;

/// The footer describes every column of every row group, and is held in memory.
const FOOTER_BYTES: u64 = 64 << 20;
/// Thrift's numbers for `FileMetaData.schema` and `SchemaElement.num_children`.
const SCHEMA: i64 = 2;
const CHILDREN: i64 = 5;
/// Those for `PageHeader.uncompressed_page_size`, its `dictionary_page_header`, and that one's `num_values`.
const PAGE_SIZE: i64 = 2;
const DICTIONARY: i64 = 7;
const VALUES: i64 = 1;

/// Says where the footer starts.
pub(super) fn check_footer(file: &Seekable) -> Result<Place, Fault> {
    let (mut tail, end) = ([0; 8], file.length());
    let read = file.at(end.saturating_sub(8)).read_exact(&mut tail);
    let [a, b, c, d, signature @ ..] = tail;
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    if signature == *b"PARE" {
        return Err(Fault::unreadable("the Parquet file is encrypted"));
    } else if read.is_err() || signature != *b"PAR1" {
        return Err(Fault::truncated("the Parquet file lacks the footer at its end").at_byte(end));
    } else if length + 12 > end {
        return Err(damaged("the footer is longer than the file").at_byte(end - 8));
    }
    let place = Place::of_byte(end - 8 - length);
    if length > FOOTER_BYTES {
        let message = format!(
            "the footer is larger than the limit of {} MiB",
            FOOTER_BYTES >> 20
        );
        return Err(Fault::too_large(message).at(place));
    }
    let mut footer = vec![0; length as usize];
    file.at(place.byte).read_exact(&mut footer)?;
    match schema_depth(&footer) {
        Some(..=limits::DEPTH) => Ok(place),
        Some(_) => Err(too_deep().at(place)),
        None => Err(damaged("the footer cannot be read").at(place)),
    }
}

/// The schema is a tree written in preorder, each element with the number of its children.
fn schema_depth(footer: &[u8]) -> Option<usize> {
    let mut deepest = 0;
    Thrift(footer).fields(|thrift, id, kind| {
        if id != SCHEMA {
            return thrift.skip(kind, 0);
        }
        let (count, _) = thrift.list()?;
        // For each open group, how many of its children are still to come.
        let mut open: Vec<u64> = Vec::new();
        for _ in 0..count {
            while open.pop_if(|left| *left == 0).is_some() {}
            if let Some(left) = open.last_mut() {
                *left -= 1;
            }
            thrift.fields(|thrift, id, kind| match id {
                CHILDREN => {
                    let children = u64::try_from(thrift.signed()?).ok()?;
                    open.push((children < count).then_some(children)?);
                    Some(())
                }
                _ => thrift.skip(kind, 0),
            })?;
            deepest = deepest.max(open.len());
        }
        Some(())
    })?;
    Some(deepest)
}

/// `bytes` begin with a page's header. What cannot be read of it is left for the crate to report.
pub(super) fn check_page(bytes: &[u8], file_bytes: u64) -> Result<(), Fault> {
    let (mut size, mut values) = (0, 0);
    Thrift(bytes).fields(|thrift, id, kind| match id {
        PAGE_SIZE => thrift.signed().map(|number| size = number.unsigned_abs()),
        DICTIONARY => thrift.fields(|thrift, id, kind| match id {
            VALUES => thrift.signed().map(|number| values = number.unsigned_abs()),
            _ => thrift.skip(kind, 0),
        }),
        _ => thrift.skip(kind, 0),
    });
    // No two values of a dictionary are alike, so all but the first few take several bytes.
    if values > size / 3 + (1 << 16) {
        return Err(damaged("a dictionary has more values than fit in it"));
    }
    check_expansion(size, file_bytes)
}
