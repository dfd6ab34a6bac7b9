//! The stored form of a long page: its body in parts that are compressed one by one, and their directory.
//! The first two parts are the body's facts and its lists. The others are the pieces of its text.

use std::borrow::Cow;
use std::ops::Range;

use text::passage::Piece;
use zstd::zstd_safe::CCtx;

use super::compression::CompressionDictionary;
use super::decompression::{StoredDictionary, decompress};
use crate::store::bytes::{Put, Reader};
use crate::store::{Address, PackBuffer, Packs};
use crate::{Page, Result};

/// Larger pieces compress better, and make every snippet and passage decompress more.
pub(crate) const PIECE_BYTES: usize = if cfg!(test) { 120 } else { 3 << 10 };
/// A shorter part gains nothing from a frame.
const WORTH_COMPRESSING: usize = 64;

/// The part of a body before its lists.
pub(super) const FACTS: usize = 0;
/// The part that holds the first piece of the text.
pub(super) const FIRST_PIECE: usize = 2;

/// Where the parts of one body lie.
pub(crate) struct Directory<'a> {
    /// Of the first part. The others follow it.
    address: Address,
    /// For each part: where it lies after `address`, and its size once it is decompressed.
    parts: Vec<(Range<u32>, usize)>,
    pub(crate) pieces: Vec<Piece<'a>>,
}

/// Appends the parts of `body` to `pack`, and gives their directory. The lists begin at the byte `lists`.
pub(super) fn write(
    body: &[u8],
    lists: usize,
    pieces: &[Piece<'_>],
    context: &mut CCtx<'static>,
    dictionary: &CompressionDictionary,
    pack: &mut PackBuffer,
) -> Vec<u8> {
    let (mut directory, mut frame) = (Vec::with_capacity(16 + 12 * pieces.len()), Vec::new());
    pack.next_address().put(&mut directory);
    let mut put_part = |part: &[u8], directory: &mut Vec<u8>| {
        let mut stored = part;
        if part.len() >= WORTH_COMPRESSING {
            dictionary.compress(context, part, &mut frame);
            stored = if frame.len() < part.len() {
                &frame
            } else {
                part
            };
        }
        pack.append(stored);
        directory.put_varint(part.len() as u64);
        directory.put_varint(stored.len() as u64);
    };
    let text = body.len() - pieces.last().map_or(0, |last| last.bytes.end);
    put_part(&body[..lists], &mut directory);
    put_part(&body[lists..text], &mut directory);
    let mut before = &Piece::default();
    for piece in pieces {
        put_part(&body[text..][piece.bytes.clone()], &mut directory);
        directory.put_varint((before.bytes.len() - (piece.characters - before.characters)) as u64);
        let heading = piece
            .heading
            .as_ref()
            .filter(|_| piece.heading != before.heading);
        directory.put_varint(
            u64::from(piece.position - before.position) << 1 | u64::from(heading.is_some()),
        );
        if let Some(heading) = heading {
            directory.put_bytes(heading.as_bytes());
        }
        before = piece;
    }
    directory
}

impl<'a> Directory<'a> {
    pub(super) fn parse(bytes: &'a [u8]) -> Option<Self> {
        let mut reader = Reader(bytes);
        let mut directory = Self {
            address: Address::take(&mut reader)?,
            parts: Vec::with_capacity(bytes.len() / 6),
            pieces: Vec::with_capacity(bytes.len() / 7),
        };
        let (mut end, mut total, mut before) = (0u32, 0usize, Piece::default());
        while !reader.is_empty() {
            let (size, start) = (reader.number::<usize>()?, end);
            end = start.checked_add(reader.number()?)?;
            total = total
                .checked_add(size)
                .filter(|&total| total <= Page::MAX_BYTES * 2)?;
            directory.parts.push((start..end, size));
            if directory.parts.len() <= FIRST_PIECE {
                continue;
            }
            let characters = before.bytes.len().checked_sub(reader.number()?)?;
            let step = reader.varint()?;
            before = Piece {
                bytes: before.bytes.end..before.bytes.end + size,
                characters: before.characters + characters,
                position: before.position.checked_add((step >> 1).try_into().ok()?)?,
                heading: match step & 1 {
                    0 => before.heading,
                    _ => Some(Cow::Borrowed(reader.text()?)),
                },
            };
            directory.pieces.push(before.clone());
        }
        directory.address.offset.checked_add(end)?;
        (!directory.pieces.is_empty()).then_some(directory)
    }

    pub(super) fn len(&self) -> usize {
        self.parts.len()
    }

    /// Replaces `out` by some neighbouring parts.
    pub(super) fn read(
        &self,
        packs: &Packs,
        dictionary: Option<StoredDictionary<'_>>,
        parts: Range<usize>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let pack = packs.get(self.address.pack)?;
        out.clear();
        for (bytes, size) in &self.parts[parts] {
            let offset = self.address.offset + bytes.start;
            pack.prefetch(offset, bytes.len().min(PIECE_BYTES));
            let stored = pack.read(offset, bytes.len())?;
            if stored.len() == *size {
                out.extend_from_slice(stored);
            } else {
                decompress(stored, *size, dictionary, out).ok_or_else(|| pack.malformed(offset))?;
            }
            crate::deadline::tick(1 + size / 1024)?;
        }
        Ok(())
    }
}

/// The pieces that hold the words at `positions`.
pub(crate) fn covering(
    pieces: &[Piece<'_>],
    positions: std::ops::RangeInclusive<u32>,
) -> Range<usize> {
    let up_to = |position| {
        pieces
            .partition_point(|piece| piece.position <= position)
            .max(1)
    };
    up_to(*positions.start()) - 1..up_to(*positions.end())
}
