//! Posting lists: for each term, the stored tree from document to frequency, augmented by the
//! greatest strength beneath each node. Branches lead to twigs, which list leaves; positions lie apart.

mod bitmap;
mod decoded;
mod finder;
mod impact;
mod inline;
mod leaf;
mod list;
mod node;
mod packing;
mod positions;
mod sequence;
mod span;
mod twig;
mod writer;

pub(crate) use decoded::Postings;
pub(crate) use finder::{Documents, Finder};
pub(crate) use impact::{IMPACT_STEPS, K1, name_strength};
pub(crate) use leaf::{Hit, Leaf};
pub(crate) use list::{PostingList, Subtree};
pub(crate) use node::Node;
pub(crate) use positions::Occurrences;
pub(crate) use span::Span;
pub(crate) use twig::{LeafStub, TWIG};
pub(crate) use writer::PostingsWriter;

/// A document's number in one lineage of snapshots. Numbers only grow, until a compaction.
/// It stays a bare integer because the kernels work on arrays of them.
pub(crate) type DocNumber = u32;

/// Above every document number. It fits a signed integer, as vector comparisons need.
pub(crate) const END: DocNumber = i32::MAX as u32;

/// The most postings that a reader takes in a leaf.
pub(crate) const BLOCK: usize = 128;

/// The most that a writer puts there. Tiny in tests, so that a few documents make a deep tree.
const LEAF: usize = if cfg!(test) { 4 } else { BLOCK };

/// One value for each posting of a leaf, and room for a vector's overrun.
pub(crate) type Block = [u32; BLOCK + 16];

/// The most documents that are looked up at once: a byte can tell them apart.
pub(crate) const BATCH: usize = 256;
