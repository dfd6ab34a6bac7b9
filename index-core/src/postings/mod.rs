//! Posting lists: for each term, the stored tree from document to frequency, augmented by the
//! greatest strength beneath each node. Leaves are bit-packed, and positions lie apart.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod cursor;
mod kernels;
mod leaf;
mod list;
mod node;
mod packing;
mod positions;
mod writer;

pub(crate) use cursor::{Cursor, Matches};
pub(crate) use leaf::Leaf;
pub(crate) use list::PostingList;
pub(crate) use node::Node;
pub(crate) use positions::PositionReader;
pub(crate) use writer::{Postings, PostingsWriter};

/// A document's place in one lineage of snapshots. Numbers only grow, until a compaction.
/// It stays a bare integer because the kernels work on arrays of them.
pub(crate) type DocNumber = u32;

/// Above every document number. It fits a signed integer, as vector comparisons need.
pub(crate) const END: DocNumber = i32::MAX as u32;

/// The size of the arrays that a leaf is decoded into.
pub(crate) const BLOCK: usize = 128;

/// The most postings in a leaf. Tiny in tests, so that a few documents make a deep tree.
const LEAF: usize = if cfg!(test) { 4 } else { BLOCK };

/// One value for each posting of a leaf.
pub(crate) type Block = [u32; BLOCK];
