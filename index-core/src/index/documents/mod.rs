//! What is kept for each document number: a few numbers in columns, and the page itself, compressed.

mod columns;
mod compression;
mod decompression;
mod pieces;
mod stored;

pub(crate) use columns::{ChunkBits, Columns, DocStats, NewColumns, id_order};
pub(crate) use compression::{CompressionDictionary, Sample};
pub(crate) use decompression::StoredDictionary;
pub(crate) use pieces::{Directory, PIECE_BYTES, covering};
pub(crate) use stored::{BodyReader, BodySource, Document, Head, StoredWriter, put_body};
