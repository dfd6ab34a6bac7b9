//! The branches of a posting tree, and the tree as the `augmap` algorithms see it.

use augmap::raw::{Layout, Level, Stub};
use augmap::{Augmentation, WeightBalanced};

use super::{BLOCK, DocNumber, LEAF, PostingList};
use crate::ranking::name_strength;
use crate::store::bytes::Reader;
use crate::store::{Address, Packs};
use crate::{Error, Result};

/// The summary of a stored subtree.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Node {
    pub(crate) len: u32,
    pub(crate) leaves: u32,
    /// No posting beneath it is stronger, at the snapshot's reference length.
    pub(crate) strength: f32,
    pub(super) address: Address,
}

/// Documents of the left are below the pivot, and those of the right are not.
#[derive(Clone, Copy)]
pub(crate) struct Branch {
    pub(crate) left: Node,
    pub(crate) pivot: DocNumber,
    pub(crate) right: Node,
}

impl Node {
    #[inline]
    pub(crate) fn is_leaf(&self) -> bool {
        self.leaves <= 1
    }

    pub(super) fn to_stub(self) -> Stub<PostingTree> {
        Stub {
            len: self.len as usize,
            rank: self.leaves,
            aug: self.strength,
            address: self.address,
        }
    }

    pub(super) fn from_stub(stub: &Stub<PostingTree>) -> Self {
        Self {
            len: stub.len as u32,
            leaves: stub.rank,
            strength: stub.aug,
            address: stub.address,
        }
    }
}

impl Branch {
    /// Branches have one size, so that reading one takes no decision.
    pub(super) const SIZE: usize = 36;

    /// The right's size is left out: it is the parent's less the left's.
    pub(super) fn to_bytes(self) -> [u8; Self::SIZE] {
        let Self { left, pivot, right } = self;
        let words = [
            pivot,
            left.len,
            left.leaves,
            left.strength.to_bits(),
            right.strength.to_bits(),
            left.address.offset,
            left.address.pack,
            right.address.offset,
            right.address.pack,
        ];
        let bytes = words.map(u32::to_le_bytes);
        bytes.as_flattened().try_into().expect("nine words")
    }

    #[inline(always)]
    pub(super) fn parse(bytes: &[u8], parent: &Node) -> Option<Self> {
        let mut reader = Reader(bytes.get(..Self::SIZE)?);
        let (pivot, len, leaves) = (reader.u32()?, reader.u32()?, reader.u32()?);
        let strengths = [reader.u32()?, reader.u32()?].map(f32::from_bits);
        let addresses = [reader.u64()?, reader.u64()?].map(Address::from_bits);
        let left = Node {
            len,
            leaves,
            strength: strengths[0],
            address: addresses[0],
        };
        let right = Node {
            len: parent.len.wrapping_sub(len),
            leaves: parent.leaves.saturating_sub(leaves),
            strength: strengths[1],
            address: addresses[1],
        };
        // Holds in any weight-balanced tree, and bounds the depth of a forged one.
        (left.leaves.min(right.leaves) > parent.leaves / 8).then_some(Self { left, pivot, right })
    }
}

/// The layout of posting trees. Only names are edited entry by entry; the leaves of text,
/// whose strengths need the documents' lengths, are written whole and joined on as stubs.
pub(super) struct PostingTree;

impl Augmentation for PostingTree {
    type Key = DocNumber;
    type Value = u32;
    type Aug = f32;

    fn identity() -> f32 {
        0.0
    }

    fn base(_: &DocNumber, &impact: &u32) -> f32 {
        name_strength(impact)
    }

    fn combine(left: &f32, right: &f32) -> f32 {
        left.max(*right)
    }
}

impl Layout for PostingTree {
    type Augmentation = Self;
    type Balance = WeightBalanced;
    type Address = Address;
    type Store = Packs;
    type Error = Error;
    const LEAF: usize = LEAF;

    fn load(packs: &Packs, stub: &Stub<Self>) -> Result<Level<Self>> {
        let node = Node::from_stub(stub);
        let list = PostingList::stored(packs, node, 0);
        if !node.is_leaf() {
            let Branch { left, pivot, right } = list.branch(&node)?;
            return Ok(Level::Branch {
                left: left.to_stub(),
                pivot,
                right: right.to_stub(),
            });
        }
        let (leaf, mut docs) = (list.leaf(&node)?, [0; BLOCK]);
        leaf.docs(&mut docs);
        Ok(Level::Leaf(
            (0..leaf.len)
                .map(|place| (docs[place], leaf.frequency(place)))
                .collect(),
        ))
    }
}
