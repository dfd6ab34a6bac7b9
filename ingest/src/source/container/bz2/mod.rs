//! bz2, with its blocks decoded in parallel on the write pool.
//! The file is split at every marker; the stream then checks, in order, that the pieces fit.

mod bits;
mod block;
mod huffman;
mod split;
mod unsort;

use std::collections::VecDeque;
use std::io::Read;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex};

use index_core::{WritePool, lock};

use self::block::{Block, BlockError, Decoder};
use self::split::{Marker, Piece, Splitter};
use super::{corrupt, cut};
use crate::error::Fault;
use crate::source::stream::{Buffers, Stream};

/// A marker's 48 bits turn up by chance once in 16 TB, but a block's table of the bytes
/// that it uses can spell a few.
const MAX_FALSE_MARKERS: usize = 16;

/// The blocks of one file, between being split off and being read.
pub(crate) struct Blocks {
    queue: Mutex<Queue>,
    ahead: usize,
    idle_decoders: Arc<Mutex<Vec<Decoder>>>,
}

type Decoded = (Piece, Result<Block, BlockError>);

struct Queue {
    splitter: Splitter,
    pool: WritePool,
    /// The pieces that are decoded or being decoded, in file order.
    decoding: VecDeque<Receiver<Decoded>>,
    /// What follows them, once the splitter has ended or failed.
    end: Option<Result<(), Fault>>,
    ignored_bytes: u64,
}

impl Blocks {
    /// At most `ahead` blocks are decoded, or being decoded, and not yet read.
    pub(crate) fn new(raw: Stream, ahead: usize) -> Self {
        let queue = Queue {
            splitter: Splitter::new(raw),
            pool: WritePool::default(),
            decoding: VecDeque::new(),
            end: None,
            ignored_bytes: 0,
        };
        Self {
            queue: Mutex::new(queue),
            ahead,
            idle_decoders: Arc::default(),
        }
    }

    /// From now on blocks are decoded ahead of the reader, which must not be a thread of `pool`.
    pub(crate) fn decode_on(&self, pool: &WritePool) {
        lock(&self.queue).pool = pool.clone();
    }

    /// How many bytes after the last stream were not bz2.
    pub(crate) fn ignored_bytes(&self) -> u64 {
        lock(&self.queue).ignored_bytes
    }

    fn take(&self) -> Result<Option<Decoded>, Fault> {
        let queue = &mut *lock(&self.queue);
        let ahead = if queue.pool.threads() > 1 {
            self.ahead.max(1)
        } else {
            1
        };
        while queue.end.is_none() && queue.decoding.len() < ahead {
            match queue.splitter.next_piece() {
                Ok(Some(piece)) => {
                    let idle = self.idle_decoders.clone();
                    queue.decoding.push_back(queue.pool.spawn(move || {
                        let mut decoder = lock(&idle).pop().unwrap_or_default();
                        let block = decoder.decode(&piece);
                        lock(&idle).push(decoder);
                        (piece, block)
                    }));
                }
                end => queue.end = Some(end.map(drop)),
            }
        }
        match queue.decoding.pop_front() {
            Some(decoded) => decoded
                .recv()
                .map(Some)
                .map_err(|_| corrupt("bz2", "the decoder stopped")),
            None => queue.end.replace(Ok(())).transpose().map(|_| None),
        }
    }
}

/// The decompressed bytes. No byte is given out before its block's checksum has held.
pub(crate) fn stream(blocks: Arc<Blocks>) -> impl Read + Send {
    let mut joiner = Joiner {
        blocks,
        checksum: 0,
        in_stream: false,
        fault: None,
    };
    Buffers::new(move || joiner.next_block())
}

/// Follows the grammar of the file: streams, each a header, blocks and an end marker.
struct Joiner {
    blocks: Arc<Blocks>,
    /// Combines the checksums of the current stream's blocks.
    checksum: u32,
    in_stream: bool,
    /// Found just after a good block, which is given out first.
    fault: Option<Fault>,
}

impl Joiner {
    fn next_block(&mut self) -> Result<Option<Vec<u8>>, Fault> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        while let Some((piece, block)) = self.blocks.take()? {
            match piece.marker {
                Marker::Block if self.in_stream => return self.block(piece, block).map(Some),
                Marker::End if self.in_stream => self.end_of_stream(&piece)?,
                _ if piece.offset == 0 => self.between_streams(&piece, 0)?,
                Marker::None => self.ignore(&piece, 0),
                _ => return Err(damaged(piece.offset, "a stream has no header")),
            }
        }
        if self.in_stream {
            return Err(cut("bz2"));
        }
        Ok(None)
    }

    fn block(
        &mut self,
        mut piece: Piece,
        mut block: Result<Block, BlockError>,
    ) -> Result<Vec<u8>, Fault> {
        // A block that runs out of bits may have been split at a false marker.
        for _ in 0..MAX_FALSE_MARKERS {
            if !matches!(block, Err(BlockError::Incomplete)) {
                break;
            }
            let Some((next, _)) = self.blocks.take()? else {
                return Err(cut("bz2"));
            };
            piece.append(&next);
            block = Decoder::default().decode(&piece);
        }
        let block = block.map_err(|error| damaged(piece.offset, error))?;
        self.checksum = self.checksum.rotate_left(1) ^ block.checksum;
        if block.end_bit != piece.end_bit {
            self.fault = Some(if piece.is_last && piece.end_bit - block.end_bit < 48 {
                cut("bz2")
            } else {
                let offset = piece.offset + block.end_bit as u64 / 8;
                damaged(offset, "no marker follows a block")
            });
        }
        Ok(block.bytes)
    }

    fn end_of_stream(&mut self, piece: &Piece) -> Result<(), Fault> {
        let mut bits = piece.bits_after_marker();
        let expected = bits.take(32);
        if bits.position() > piece.end_bit {
            return Err(cut("bz2"));
        }
        if std::mem::take(&mut self.checksum) != expected {
            return Err(corrupt("bz2", "a stream's checksum does not match"));
        }
        self.between_streams(piece, bits.position().div_ceil(8))
    }

    /// Reads what lies between two streams: from `start` to the end of the piece.
    fn between_streams(&mut self, piece: &Piece, start: usize) -> Result<(), Fault> {
        self.in_stream = false;
        match &piece.bytes[start..] {
            [] if piece.is_last => {}
            [b'B', b'Z', b'h', b'1'..=b'9'] if piece.end_bit.is_multiple_of(8) => {
                self.in_stream = true;
            }
            rest @ ([b'B'] | [b'B', b'Z'] | [b'B', b'Z', b'h', ..]) => {
                return Err(if piece.is_last && rest.len() < 10 {
                    cut("bz2")
                } else {
                    damaged(piece.offset + start as u64, "no marker follows a header")
                });
            }
            _ => self.ignore(piece, start),
        }
        Ok(())
    }

    fn ignore(&self, piece: &Piece, start: usize) {
        lock(&self.blocks.queue).ignored_bytes += (piece.bytes.len() - start) as u64;
    }
}

fn damaged(offset: u64, detail: impl std::fmt::Display) -> Fault {
    Fault {
        // Each block before this one has passed its own checksum.
        salvageable: true,
        ..corrupt(
            "bz2",
            format_args!("{detail}, at byte {offset} of the file"),
        )
    }
}
