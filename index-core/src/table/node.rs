//! The bytes of a table's branches and leaves.
//! The tree's algorithms and the allocation-free reader both go through here.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::store::bytes::{Put, Reader};
use crate::store::{Address, Packs};

/// The summary of a stored subtree. A manifest holds one for each table's root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Node {
    pub(crate) len: u64,
    pub(super) leaves: u32,
    /// The largest weight beneath it.
    pub(crate) weight: u64,
    pub(super) address: Address,
}

/// Keys of the left are below the pivot, and keys of the right are not.
pub(super) struct Branch<'a> {
    pub(super) left: Node,
    pub(super) pivot: &'a [u8],
    pub(super) right: Node,
}

impl Node {
    pub(super) fn is_leaf(&self) -> bool {
        self.leaves <= 1
    }

    #[inline]
    pub(super) fn branch<'a>(&self, packs: &'a Packs) -> Result<Branch<'a>> {
        packs.decode(self.address, |bytes| {
            let mut reader = Reader(bytes);
            let [left_address, right_address] =
                [reader.u64()?, reader.u64()?].map(Address::from_bits);
            let left = Node {
                len: reader.varint()?,
                leaves: reader.number()?,
                weight: reader.varint()?,
                address: left_address,
            };
            let right = Node {
                len: self.len.checked_sub(left.len)?,
                leaves: self.leaves.checked_sub(left.leaves)?,
                weight: reader.varint()?,
                address: right_address,
            };
            // Holds in any weight-balanced tree, and bounds the depth of a forged one.
            (left.leaves.min(right.leaves) > self.leaves / 8).then_some(Branch {
                left,
                pivot: reader.0,
                right,
            })
        })
    }
}

impl Branch<'_> {
    /// The right's size is left out: it is the parent's less the left's.
    pub(super) fn put(&self, out: &mut Vec<u8>) {
        out.extend(self.left.address.to_bits().to_le_bytes());
        out.extend(self.right.address.to_bits().to_le_bytes());
        for number in [
            self.left.len,
            self.left.leaves.into(),
            self.left.weight,
            self.right.weight,
        ] {
            out.put_varint(number);
        }
        out.extend_from_slice(self.pivot);
    }
}

/// One entry of a leaf. Its key is the first `shared` bytes of the key before, then `suffix`.
pub(super) struct Entry<'a> {
    pub(super) shared: usize,
    pub(super) suffix: &'a [u8],
    pub(super) weight: u64,
    pub(super) value: &'a [u8],
}

impl<'a> Entry<'a> {
    #[inline]
    pub(super) fn put(&self, out: &mut Vec<u8>) {
        out.put_varint(self.shared as u64);
        out.put_bytes(self.suffix);
        out.put_varint(self.weight);
        out.put_bytes(self.value);
    }

    #[inline]
    pub(super) fn take(leaf: &mut Reader<'a>) -> Option<Self> {
        Some(Self {
            shared: leaf.number()?,
            suffix: leaf.bytes()?,
            weight: leaf.varint()?,
            value: leaf.bytes()?,
        })
    }

    /// Turns the key before into this entry's key.
    #[inline]
    pub(super) fn update(&self, key: &mut Vec<u8>) {
        key.truncate(self.shared);
        key.extend_from_slice(self.suffix);
    }
}

#[inline]
pub(super) fn shared_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}
