//! One term's posting list, as the dictionary refers to it.
//! A short list lies in the dictionary itself; a query may also make one of its own.

use std::borrow::Cow;
use std::ops::ControlFlow;

use super::node::{Branch, Node};
use super::{BLOCK, DocNumber, LEAF, Leaf, leaf};
use crate::store::bytes::{Put, Reader};
use crate::store::{Address, Pack, Packs};
use crate::table::Found;
use crate::{Error, Result};

/// No pack has this number: addresses with it point into the list's own bytes.
const OWN: u32 = 0;
/// Stands for the strength of a list too short to be worth storing one for.
const UNBOUNDED: f32 = 1e9;

/// A subtree of this many leaves has so few branches that they are fetched together.
const NEAR: u32 = 24;

/// A posting tree, read in place.
pub(crate) struct PostingList<'a> {
    pub(crate) root: Node,
    /// How many of its documents are not retired.
    pub(crate) live: u64,
    packs: &'a Packs,
    own: Cow<'a, [u8]>,
    /// Where the root or the list's own bytes came from. Most nodes are in this pack.
    home: Address,
    home_pack: Option<&'a Pack>,
}

/// Writes the dictionary's value for a list kept in packs.
pub(super) fn put_stored(root: &Node, out: &mut Vec<u8>) {
    out.put_varint(u64::from(root.len) << 1);
    out.put_varint(root.leaves.into());
    out.extend(root.strength.to_le_bytes());
    root.address.put(out);
}

/// Writes the dictionary's value for a single leaf kept inline, whose positions are at offset 0.
pub(super) fn put_inline(len: usize, positions: &[u8], leaf: &[u8], out: &mut Vec<u8>) {
    out.put_varint((len as u64) << 1 | 1);
    out.put_bytes(positions);
    out.put_bytes(leaf);
}

impl<'a> PostingList<'a> {
    pub(super) fn stored(packs: &'a Packs, root: Node, live: u64) -> Self {
        // If the pack cannot be opened, the first read says why.
        let home_pack = packs.get(root.address.pack).ok();
        home_pack.inspect(|pack| pack.prefetch(root.address.offset, 64));
        Self {
            root,
            live,
            packs,
            own: Cow::Borrowed(&[]),
            home: root.address,
            home_pack,
        }
    }

    /// The list of a dictionary entry, whose weight is the number of live documents.
    pub(crate) fn open(entry: Found<'a>) -> Result<Self> {
        entry.decode(|reader| {
            let tagged = reader.varint()?;
            let len = u32::try_from(tagged >> 1).ok()?;
            if tagged & 1 == 0 {
                let (leaves, strength) = (reader.number()?, f32::from_bits(reader.u32()?));
                let root = Node {
                    len,
                    leaves,
                    strength,
                    address: Address::take(reader)?,
                };
                return Some(Self::stored(entry.packs, root, entry.weight));
            }
            let own = reader.0;
            reader.bytes()?;
            let address = Address {
                pack: OWN,
                offset: (own.len() - reader.0.len()) as u32,
            };
            let root = Node {
                len,
                leaves: 1,
                strength: UNBOUNDED,
                address,
            };
            Some(Self {
                root,
                live: entry.weight,
                packs: entry.packs,
                own: own.into(),
                home: entry.home,
                home_pack: None,
            })
        })
    }

    /// A list in memory, of live documents in order, each with its frequency and its strength.
    pub(crate) fn gather(
        packs: &'a Packs,
        postings: impl Iterator<Item = Result<(DocNumber, u32, f32)>>,
    ) -> Result<Option<Self>> {
        let (mut own, mut record, mut leaves) = (Vec::new(), Vec::new(), Vec::new());
        let mut postings = postings.peekable();
        while postings.peek().is_some() {
            let (mut docs, mut frequencies, mut len, mut greatest) =
                ([0; BLOCK], [0; BLOCK], 0, 0f32);
            for posting in postings.by_ref().take(LEAF) {
                let (doc, frequency, strength) = posting?;
                (docs[len], frequencies[len], greatest) = (doc, frequency, greatest.max(strength));
                len += 1;
            }
            record.clear();
            leaf::put(&docs[..len], &frequencies[..len], None, &mut record);
            let address = Address {
                pack: OWN,
                offset: own.len() as u32,
            };
            own.put_bytes(&record);
            leaves.push((
                docs[0],
                Node {
                    len: len as u32,
                    leaves: 1,
                    strength: greatest,
                    address,
                },
            ));
        }
        if leaves.is_empty() {
            return Ok(None);
        }
        let root = put_branches(&leaves, &mut own);
        Ok(Some(Self {
            root,
            live: root.len.into(),
            packs,
            own: own.into(),
            home: Address::default(),
            home_pack: None,
        }))
    }

    pub(crate) fn is_inline(&self) -> bool {
        self.root.address.pack == OWN
    }

    pub(super) fn packs(&self) -> &'a Packs {
        self.packs
    }

    #[inline(always)]
    fn pack(&self, number: u32) -> Result<&'a Pack> {
        match self.home_pack {
            Some(pack) if number == self.home.pack => Ok(pack),
            _ => self.packs.get(number),
        }
    }

    /// The bytes from a record's start on, and how many of them are the record.
    #[inline]
    pub(super) fn record(&self, address: Address) -> Result<(&[u8], usize)> {
        let pack = (address.pack != OWN)
            .then(|| self.pack(address.pack))
            .transpose()?;
        let all = match pack {
            Some(pack) => pack.unchecked(address.offset),
            None => self.own.get(address.offset as usize..).unwrap_or_default(),
        };
        let mut reader = Reader(all);
        let size = reader
            .number()
            .filter(|&size| size <= reader.0.len())
            .ok_or_else(|| self.malformed(address))?;
        if let Some(pack) = pack {
            pack.read(address.offset, all.len() - reader.0.len() + size)?;
        }
        Ok((reader.0, size))
    }

    /// Prefetches a leaf, or the last of a subtree's branches, which lie just before its root.
    #[inline]
    pub(crate) fn prefetch(&self, node: &Node) {
        let Address { pack, offset } = node.address;
        if let Some(Ok(pack)) = (pack != OWN).then(|| self.pack(pack)) {
            let before = node.leaves.min(NEAR).saturating_sub(2) * Branch::SIZE as u32;
            let len = if node.is_leaf() {
                64 + 2 * node.len.min(BLOCK as u32)
            } else {
                before + 100
            };
            pack.prefetch(offset.saturating_sub(before), len as usize);
        }
    }

    /// Prefetches the start of a leaf's positions.
    pub(crate) fn prefetch_positions(&self, leaf: &Leaf<'_>) {
        if let Some(address) = leaf.positions().filter(|address| address.pack != OWN) {
            self.packs.prefetch(address, 64 + 3 * leaf.len);
        }
    }

    /// Prefetches `child` if it is the first small subtree on the way down from `parent`.
    #[inline]
    pub(crate) fn approach(&self, parent: &Node, child: &Node) {
        if parent.leaves > NEAR && child.leaves <= NEAR {
            self.prefetch(child);
        }
    }

    #[inline(always)]
    pub(crate) fn branch(&self, node: &Node) -> Result<Branch> {
        let Address { pack, offset } = node.address;
        let bytes = match pack {
            OWN => self.own.get(offset as usize..).unwrap_or_default(),
            _ => self.pack(pack)?.read(offset, Branch::SIZE)?,
        };
        Branch::parse(bytes, node).ok_or_else(|| self.malformed(node.address))
    }

    #[inline]
    pub(crate) fn leaf(&self, node: &Node) -> Result<Leaf<'_>> {
        let (bytes, size) = self.record(node.address)?;
        Leaf::parse(bytes, size, node.len as usize, node.address)
            .ok_or_else(|| self.malformed(node.address))
    }

    #[cold]
    pub(super) fn malformed(&self, address: Address) -> Error {
        self.packs.malformed(if address.pack == OWN {
            self.home
        } else {
            address
        })
    }

    /// The leaves, in order.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = Result<Leaf<'_>>> {
        let mut pending = smallvec::SmallVec::<[Node; 16]>::from_slice(&[self.root]);
        std::iter::from_fn(move || {
            let mut node = pending.pop()?;
            while !node.is_leaf() {
                match self.branch(&node) {
                    Ok(branch) => {
                        pending.push(branch.right);
                        node = branch.left;
                    }
                    Err(error) => return Some(Err(error)),
                }
            }
            Some(self.leaf(&node))
        })
    }

    /// Visits every leaf, in order.
    pub(crate) fn for_each_leaf<'b>(
        &'b self,
        mut visit: impl FnMut(Leaf<'b>) -> Result<()>,
    ) -> Result<()> {
        self.leaves().try_for_each(|leaf| visit(leaf?))
    }

    /// Visits every document, retired ones too, with its frequency.
    pub(crate) fn for_each(
        &self,
        mut visit: impl FnMut(DocNumber, u32) -> Result<()>,
    ) -> Result<()> {
        self.try_for_each(|doc, frequency| visit(doc, frequency).map(ControlFlow::Continue))
    }

    /// Like [`Self::for_each`], until `visit` has seen enough.
    pub(crate) fn try_for_each(
        &self,
        mut visit: impl FnMut(DocNumber, u32) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        let (mut docs, mut frequencies) = ([0; BLOCK], [0; BLOCK]);
        for leaf in self.leaves() {
            let leaf = leaf?;
            leaf.docs(&mut docs);
            leaf.frequencies(&mut frequencies);
            for place in 0..leaf.len {
                if visit(docs[place], frequencies[place])?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// Writes a balanced tree over leaves, each given with its first document.
fn put_branches(leaves: &[(DocNumber, Node)], own: &mut Vec<u8>) -> Node {
    if let [(_, leaf)] = leaves {
        return *leaf;
    }
    let (before, after) = leaves.split_at(leaves.len() / 2);
    let (left, right) = (put_branches(before, own), put_branches(after, own));
    let address = Address {
        pack: OWN,
        offset: own.len() as u32,
    };
    own.extend(
        Branch {
            left,
            pivot: after[0].0,
            right,
        }
        .to_bytes(),
    );
    Node {
        len: left.len + right.len,
        leaves: left.leaves + right.leaves,
        strength: left.strength.max(right.strength),
        address,
    }
}
