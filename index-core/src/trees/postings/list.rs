//! One term's posting list, as the dictionary refers to it.
//! A short list, or one that a query makes for itself, is laid out in memory as it would be in a pack.

use std::ops::ControlFlow;

use augmap::raw::Tree;
use augmap::raw::borrowed::{Leaves, NodeRef, Opened};

use super::node::{self, Branch, Node};
use super::twig::Twig;
use super::{DocNumber, END, LEAF, Leaf, LeafStub, Postings, bitmap, inline, leaf, positions};
use crate::store::bytes::Put;
use crate::store::{Address, Pack, Packs, SLACK};
use crate::trees::table::Found;
use crate::trees::vector::vectorized;
use crate::{Error, Result, deadline};

/// No pack has this number: addresses with it point into the list's own bytes.
const OWN: u32 = 0;
/// Stands for the strength of a list too short to be worth storing one for.
const UNBOUNDED: f32 = 1e9;

/// A posting tree, read where it lies.
pub(crate) struct PostingList<'a> {
    pub(crate) root: Node,
    /// How many of its documents are not retired.
    pub(crate) live: u64,
    packs: &'a Packs,
    own: Vec<u8>,
    /// Where the root or the list's own bytes came from. Most nodes are in this pack.
    home: Address,
    home_pack: Option<&'a Pack>,
}

/// Writes the dictionary's value for a list kept in packs.
pub(super) fn put_stored(root: &Node, out: &mut Vec<u8>) {
    out.put_varint(u64::from(root.len) << 1);
    out.put_varint(root.leaves.into());
    out.put_varint(root.twigs.into());
    out.extend(root.strength.to_le_bytes());
    root.address.put(out);
}

fn own_address(own: &[u8]) -> Address {
    Address {
        pack: OWN,
        offset: own.len() as u32,
    }
}

/// Adds a leaf to a list's own bytes, and gives its entry in the tree.
fn put_own(postings: &Postings, strength: f32, own: &mut Vec<u8>) -> (DocNumber, LeafStub) {
    let Postings {
        docs,
        frequencies,
        gaps,
    } = postings;
    let mut directory = Vec::new();
    if !gaps.is_empty() {
        positions::put(gaps, own.len() as u32, &mut directory, own);
    }
    let stub = LeafStub {
        first: docs[0],
        len: docs.len() as u32,
        strength,
        address: own_address(own),
    };
    leaf::put(docs, frequencies, !gaps.is_empty(), own);
    own.extend(directory);
    (stub.first, stub)
}

impl<'a> PostingList<'a> {
    pub(super) fn stored(packs: &'a Packs, root: Node, live: u64) -> Self {
        let list = Self {
            root,
            live,
            packs,
            own: Vec::new(),
            home: root.address,
            // If the pack cannot be opened, the first read says why.
            home_pack: packs.get(root.address.pack).ok(),
        };
        list.prefetch(&root);
        list
    }

    /// A list whose leaves are in `own`. `None` if it has none.
    fn in_memory(
        packs: &'a Packs,
        leaves: Vec<(DocNumber, LeafStub)>,
        mut own: Vec<u8>,
    ) -> Result<Option<Self>> {
        let root = node::save(&Tree::from_sorted(leaves), |bytes| {
            let address = own_address(&own);
            own.extend_from_slice(bytes);
            address
        })?;
        own.extend([0; SLACK]);
        Ok(root.map(|root| Self {
            root,
            live: root.len.into(),
            packs,
            own,
            home: Address::default(),
            home_pack: None,
        }))
    }

    /// The list of a dictionary entry, whose weight is the number of live documents.
    pub(crate) fn open(entry: Found<'a>) -> Result<Self> {
        entry.decode(|reader| {
            let tag = reader.varint()?;
            if tag & 1 == 0 {
                let root = Node {
                    len: u32::try_from(tag >> 1).ok()?,
                    leaves: reader.number()?,
                    twigs: reader.number()?,
                    strength: f32::from_bits(reader.u32()?),
                    address: Address::take(reader)?,
                };
                return Some(Self::stored(entry.packs, root, entry.weight));
            }
            let mut own = Vec::with_capacity(2 * SLACK);
            let leaf = put_own(&inline::take(tag, reader)?, UNBOUNDED, &mut own);
            Some(Self {
                live: entry.weight,
                home: entry.home,
                ..Self::in_memory(entry.packs, vec![leaf], own).ok()??
            })
        })
    }

    /// A list in memory, of live documents in order, each with its frequency and its strength.
    pub(crate) fn gather(
        packs: &'a Packs,
        postings: impl Iterator<Item = Result<(DocNumber, u32, f32)>>,
    ) -> Result<Option<Self>> {
        let (mut own, mut leaves, mut leaf) = (Vec::new(), Vec::new(), Postings::default());
        let mut postings = postings.peekable();
        while postings.peek().is_some() {
            deadline::tick(1)?;
            let mut greatest = 0f32;
            leaf.truncate(0, 0);
            for posting in postings.by_ref().take(LEAF) {
                let (doc, frequency, strength) = posting?;
                leaf.push(doc, frequency);
                greatest = greatest.max(strength);
            }
            leaves.push(put_own(&leaf, greatest, &mut own));
        }
        Self::in_memory(packs, leaves, own)
    }

    pub(crate) fn is_inline(&self) -> bool {
        self.root.address.pack == OWN
    }

    /// Whether its leaves are mostly bitmaps, among so many documents.
    pub(crate) fn is_dense(&self, numbers: DocNumber) -> bool {
        self.root.len > numbers / leaf::DENSE
    }

    /// `None` for its own bytes.
    #[inline(always)]
    fn pack(&self, number: u32) -> Result<Option<&'a Pack>> {
        match number {
            _ if number == self.home.pack && self.home_pack.is_some() => Ok(self.home_pack),
            OWN => Ok(None),
            _ => self.packs.get(number).map(Some),
        }
    }

    /// The bytes from `address` on. Those that a result depends on must go through [`Self::read`].
    #[inline(always)]
    pub(super) fn unchecked(&self, address: Address) -> Result<&[u8]> {
        Ok(match self.pack(address.pack)? {
            Some(pack) => pack.unchecked(address.offset),
            None => self.own.get(address.offset as usize..).unwrap_or_default(),
        })
    }

    /// The bytes from `address` on, of which the first `len` are checked.
    #[inline(always)]
    pub(super) fn read(&self, address: Address, len: usize) -> Result<&[u8]> {
        match self.pack(address.pack)? {
            Some(pack) => pack.read_on(address.offset, len),
            None => (self.own.get(address.offset as usize..))
                .filter(|bytes| bytes.len() >= len)
                .ok_or_else(|| self.malformed(address)),
        }
    }

    #[inline(always)]
    pub(super) fn prefetch_bytes(&self, address: Address, len: usize) {
        if let Ok(Some(pack)) = self.pack(address.pack) {
            pack.prefetch(address.offset, len);
        }
    }

    /// Prefetches a twig, or the last of a subtree's branches, which lie just before its root.
    #[inline]
    pub(crate) fn prefetch(&self, node: &Node) {
        let before = node.twigs.min(12).saturating_sub(2) * Branch::SIZE as u32;
        let own = match node.is_twig() {
            true => Twig::size(node.leaves.min(super::TWIG as u32)),
            false => Branch::SIZE,
        };
        let address = Address {
            offset: node.address.offset.saturating_sub(before),
            ..node.address
        };
        self.prefetch_bytes(address, before as usize + own + 63);
    }

    #[inline(always)]
    pub(crate) fn prefetch_leaf(&self, leaf: &LeafStub) {
        self.prefetch_bytes(leaf.address, 256);
    }

    /// Prefetches what it takes to find the documents between two in a leaf that ends before `bound`.
    #[inline(always)]
    pub(super) fn prefetch_part(&self, leaf: &LeafStub, bound: DocNumber, docs: [DocNumber; 2]) {
        let Ok(Some(pack)) = self.pack(leaf.address.pack) else {
            return;
        };
        let start = leaf.address.offset;
        if bound.wrapping_sub(leaf.first) > leaf.len * leaf::DENSE {
            return pack.prefetch(start, 256);
        }
        // Likely a bitmap: its header, the words of the first and the last, and the frequencies after it.
        let word = |doc: DocNumber| {
            start.wrapping_add(bitmap::size(doc.wrapping_sub(leaf.first) as usize / 64) as u32)
        };
        pack.prefetch(start, 64);
        pack.prefetch(
            word(docs[0]),
            (word(docs[1]).wrapping_sub(word(docs[0])) as usize).min(512) + 64,
        );
        pack.prefetch(word(bound), 128);
    }

    #[inline(always)]
    pub(crate) fn branch(&self, node: &Node) -> Result<Branch> {
        Branch::parse(self.read(node.address, Branch::SIZE)?, node)
            .ok_or_else(|| self.malformed(node.address))
    }

    #[inline(always)]
    pub(crate) fn twig(&self, node: &Node) -> Result<Twig<'_>> {
        let bytes = self.read(node.address, Twig::size(node.leaves))?;
        Twig::parse(bytes, node.leaves as usize).ok_or_else(|| self.malformed(node.address))
    }

    #[inline(always)]
    pub(crate) fn leaf(&self, stub: &LeafStub) -> Result<Leaf<'_>> {
        let leaf = Leaf::parse(self.unchecked(stub.address)?, stub)
            .ok_or_else(|| self.malformed(stub.address))?;
        self.read(
            stub.address,
            (leaf.end.offset - stub.address.offset) as usize,
        )?;
        Ok(leaf)
    }

    /// Appends a leaf's postings to `out`, without their positions.
    pub(super) fn decode(&self, leaf: &Leaf<'_>, out: &mut Postings) -> Result<()> {
        let [mut docs, mut repeats, mut frequencies] = [[0; _]; 3];
        vectorized!(|isa| {
            leaf.docs(isa, &mut docs);
            leaf.frequencies(isa, &mut repeats, &mut frequencies);
        });
        let (docs, frequencies) = (&docs[..leaf.len()], &frequencies[..leaf.len()]);
        // The coders rely on this, and a checksum does not show that a pack was written well.
        if !docs.is_sorted_by(|a, b| a < b) || docs.last() >= Some(&END) || frequencies.contains(&0)
        {
            return Err(self.malformed(leaf.end));
        }
        out.docs.extend_from_slice(docs);
        out.frequencies.extend_from_slice(frequencies);
        Ok(())
    }

    #[cold]
    pub(super) fn malformed(&self, address: Address) -> Error {
        self.packs.malformed(if address.pack == OWN {
            self.home
        } else {
            address
        })
    }

    /// The leaf that holds `doc` or would take it, and the first document of the next if there is one.
    pub(super) fn leaf_for(&self, doc: DocNumber) -> Result<(LeafStub, Option<DocNumber>)> {
        let mut twigs = Leaves::new(Some(Subtree::root_of(self)));
        let node = twigs.seek(|&pivot| pivot <= doc)?.unwrap_or(self.root);
        let twig = self.twig(&node)?;
        let later = twig.leaves().skip(1);
        let index = later.take_while(|leaf| leaf.first <= doc).count();
        let next = (index + 1 < twig.len).then(|| twig.leaf(index + 1).first);
        Ok((twig.leaf(index), next.or(twigs.bound().copied())))
    }

    /// The twigs, in order.
    pub(crate) fn twigs(&self) -> impl Iterator<Item = Result<Twig<'_>>> {
        let mut twigs = Leaves::new(Some(Subtree::root_of(self)));
        std::iter::from_fn(move || twigs.advance().transpose()).map(|node| {
            let node = node?;
            deadline::tick(node.leaves as usize)?;
            self.twig(&node)
        })
    }

    /// Visits every leaf, in order.
    #[inline(always)]
    pub(crate) fn for_each_leaf<'b>(
        &'b self,
        mut visit: impl FnMut(Leaf<'b>) -> Result<()>,
    ) -> Result<()> {
        for twig in self.twigs() {
            for stub in twig?.leaves() {
                visit(self.leaf(&stub)?)?;
            }
        }
        Ok(())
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
        let mut postings = Postings::default();
        for twig in self.twigs() {
            for stub in twig?.leaves() {
                postings.truncate(0, 0);
                self.decode(&self.leaf(&stub)?, &mut postings)?;
                for (&doc, &frequency) in postings.docs.iter().zip(&postings.frequencies) {
                    if visit(doc, frequency)?.is_break() {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}

/// A part of a list as `augmap`'s borrowed node. To those reads a twig is a leaf.
#[derive(Clone, Copy)]
pub(crate) struct Subtree<'a> {
    list: &'a PostingList<'a>,
    node: Node,
}

impl<'a> Subtree<'a> {
    pub(crate) fn root_of(list: &'a PostingList<'a>) -> Self {
        Self {
            list,
            node: list.root,
        }
    }
}

impl NodeRef for Subtree<'_> {
    /// The greatest strength.
    type Aug = f32;
    type Key = DocNumber;
    /// A twig, still unread, so that the caller can prefetch many before it waits for one.
    type Leaf = Node;
    type Error = Error;

    #[inline(always)]
    fn aug(&self) -> f32 {
        self.node.strength
    }

    #[inline(always)]
    fn open(&self) -> Result<Opened<Self>> {
        if self.node.is_twig() {
            return Ok(Opened::Leaf(self.node));
        }
        let Branch { left, pivot, right } = self.list.branch(&self.node)?;
        Ok(Opened::Branch(
            Self {
                node: left,
                ..*self
            },
            pivot,
            Self {
                node: right,
                ..*self
            },
        ))
    }

    #[inline(always)]
    fn prefetch(&self) {
        self.list.prefetch(&self.node);
    }
}
