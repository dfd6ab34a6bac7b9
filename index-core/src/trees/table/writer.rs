//! Changes a table through the tree's own algorithms, and saves the nodes that changed.

use std::ops::{ControlFlow, Deref};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use augmap::raw::{Layout, Level, Sink, Stub, Tree};
use augmap::{Augmentation, WeightBalanced};
use smallvec::SmallVec;

use super::node::{Branch, Entry, Node, shared_prefix};
use super::reader::Table;
use crate::store::bytes::Reader;
use crate::store::{Address, Lease, Output, Packs};
use crate::{Error, Result};

/// A byte string that is usually short enough to need no allocation.
#[derive(Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Bytes(SmallVec<[u8; 24]>);

impl From<&[u8]> for Bytes {
    #[inline]
    fn from(bytes: &[u8]) -> Self {
        Self(SmallVec::from_slice(bytes))
    }
}

impl Clone for Bytes {
    /// `SmallVec` would clone byte by byte.
    #[inline]
    fn clone(&self) -> Self {
        Self::from(&**self)
    }
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.0
    }
}

/// What a table holds under a key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Row {
    pub(crate) weight: u64,
    pub(crate) value: Bytes,
}

impl Row {
    pub(crate) fn new(weight: u64, value: &[u8]) -> Self {
        Self {
            weight,
            value: value.into(),
        }
    }
}

/// A key with its new row, or with `None` to remove it.
pub(crate) type Edit = (Bytes, Option<Row>);

struct Rows;

impl Augmentation for Rows {
    type Key = Bytes;
    type Value = Row;
    type Aug = u64;

    fn identity() -> u64 {
        0
    }

    fn base(_: &Bytes, row: &Row) -> u64 {
        row.weight
    }

    fn combine(left: &u64, right: &u64) -> u64 {
        *left.max(right)
    }
}

struct Store {
    packs: Arc<Packs>,
    /// Entries decoded so far, which is how a writer knows what it holds in memory.
    loaded: AtomicUsize,
}

impl Layout for Rows {
    type Augmentation = Self;
    type Balance = WeightBalanced;
    type Address = Address;
    type Store = Store;
    type Error = Error;
    const LEAF: usize = if cfg!(test) { 4 } else { 16 };

    fn load(store: &Store, stub: &Stub<Self>) -> Result<Level<Self>> {
        let node = to_node(stub);
        if !node.is_leaf() {
            let Branch { left, pivot, right } = node.branch(&store.packs)?;
            return Ok(Level::Branch {
                left: to_stub(left),
                pivot: pivot.into(),
                right: to_stub(right),
            });
        }
        store.loaded.fetch_add(stub.len, Ordering::Relaxed);
        store.packs.decode(node.address, |leaf| {
            let (mut leaf, mut key) = (Reader(leaf), Vec::with_capacity(64));
            let mut entries = Vec::with_capacity(stub.len.min(<Self as Layout>::LEAF));
            while !leaf.is_empty() {
                let entry = Entry::take(&mut leaf)?;
                entry.update(&mut key);
                entries.push((key.as_slice().into(), Row::new(entry.weight, entry.value)));
            }
            (!entries.is_empty() && entries.len() == stub.len).then_some(Level::Leaf(entries))
        })
    }
}

fn to_node(stub: &Stub<Rows>) -> Node {
    Node {
        len: stub.len as u64,
        leaves: stub.rank,
        weight: stub.aug,
        address: stub.address,
    }
}

fn to_stub(node: Node) -> Stub<Rows> {
    Stub {
        len: node.len as usize,
        rank: node.leaves,
        aug: node.weight,
        address: node.address,
    }
}

struct Saver<'a> {
    pack: Lease<'a>,
    record: Vec<u8>,
}

impl Saver<'_> {
    fn append(&mut self) -> Result<Address> {
        self.pack.roll_if_full()?;
        let address = self.pack.append_record(&self.record);
        self.record.clear();
        Ok(address)
    }
}

impl Sink<Rows> for Saver<'_> {
    fn leaf(&mut self, entries: &[(Bytes, Row)]) -> Result<Address> {
        let mut before: &[u8] = &[];
        for (key, row) in entries {
            let shared = shared_prefix(before, key);
            Entry {
                shared,
                suffix: &key[shared..],
                weight: row.weight,
                value: &row.value,
            }
            .put(&mut self.record);
            before = key;
        }
        self.append()
    }

    fn branch(&mut self, left: &Stub<Rows>, pivot: &Bytes, right: &Stub<Rows>) -> Result<Address> {
        Branch {
            left: to_node(left),
            pivot,
            right: to_node(right),
        }
        .put(&mut self.record);
        self.append()
    }
}

/// A version of a table that may be partly in memory. Cloning it is free.
#[derive(Clone)]
pub(crate) struct TableTree {
    tree: Tree<Rows>,
    store: Arc<Store>,
}

impl TableTree {
    pub(crate) fn new(packs: &Arc<Packs>, root: Option<Node>) -> Self {
        let tree = root
            .map(|root| Tree::from_stub(to_stub(root)))
            .unwrap_or_default();
        Self {
            tree,
            store: Arc::new(Store {
                packs: packs.clone(),
                loaded: AtomicUsize::new(0),
            }),
        }
    }

    /// The sum of these keys' weights.
    pub(crate) fn weigh(&self, keys: &[Vec<u8>]) -> Result<u64> {
        // A tree that is wholly saved is read in place, which decodes no node.
        let Some(root) = self.tree.as_stub() else {
            let row = |key: &Vec<u8>| self.tree.get(&self.store, &Bytes::from(&key[..]));
            return (keys.iter().map(row))
                .map(|row| Ok(row?.map_or(0, |row| row.weight)))
                .sum();
        };
        let table = Table {
            packs: &self.store.packs,
            root: Some(to_node(root)),
        };
        let found = table.get_each(keys.iter().map(Vec::as_slice))?;
        Ok(found.iter().flatten().map(|found| found.weight).sum())
    }

    /// Visits in key order the entries that lie outside the subtrees shared with `new`.
    pub(crate) fn diff(
        &self,
        new: &Self,
        mut visit: impl FnMut(&[u8], Option<&Row>, Option<&Row>) -> ControlFlow<()>,
    ) -> Result<()> {
        Tree::diff(
            &self.tree,
            &self.store,
            &new.tree,
            &new.store,
            |key, old, new| visit(key, old, new),
        )
    }
}

/// Makes the next version of a table, within a memory budget.
pub(crate) struct TableWriter<'a> {
    table: TableTree,
    output: &'a Output<'a>,
    pending: Vec<Edit>,
    /// Entries in memory, and how many there may be.
    unsaved: usize,
    most_unsaved: usize,
    has_spilled: bool,
}

impl<'a> TableWriter<'a> {
    /// How many edits are worth one pass over the tree.
    pub(crate) const BATCH: usize = if cfg!(test) { 50 } else { 8192 };

    pub(crate) fn new(table: TableTree, output: &'a Output<'a>, memory: usize) -> Self {
        // Half as much again as an entry, for long strings and for branches.
        let most_unsaved = memory / (size_of::<(Bytes, Row)>() * 3 / 2);
        Self {
            table,
            output,
            pending: Vec::new(),
            unsaved: 0,
            most_unsaved,
            has_spilled: false,
        }
    }

    /// Queues one edit. Keys must ascend.
    pub(crate) fn push(&mut self, key: &[u8], row: Option<Row>) -> Result<()> {
        self.pending.push((key.into(), row));
        if self.pending.len() >= Self::BATCH {
            let edits = std::mem::take(&mut self.pending);
            self.apply(edits)?;
        }
        Ok(())
    }

    /// Applies edits whose keys ascend.
    pub(crate) fn apply(&mut self, edits: Vec<Edit>) -> Result<()> {
        let TableTree { tree, store } = &mut self.table;
        self.unsaved += edits.len();
        *tree = std::mem::take(tree).apply(store, edits)?;
        self.unsaved += store.loaded.swap(0, Ordering::Relaxed);
        if self.unsaved > self.most_unsaved {
            self.spill()?;
        }
        Ok(())
    }

    fn spill(&mut self) -> Result<()> {
        let mut saver = self.saver();
        let root = self.table.tree.save(&mut saver)?;
        saver.pack.roll()?;
        self.table.tree = root.map(Tree::from_stub).unwrap_or_default();
        (self.unsaved, self.has_spilled) = (0, true);
        Ok(())
    }

    /// The table with the edits applied so far. One that has outgrown its memory is saved whole, for quick lookups.
    pub(crate) fn current(&mut self) -> Result<TableTree> {
        if self.has_spilled {
            self.spill()?;
        }
        Ok(TableTree {
            tree: self.table.tree.clone(),
            ..TableTree::new(&self.table.store.packs, None)
        })
    }

    fn saver(&self) -> Saver<'a> {
        Saver {
            pack: self.output.lease(),
            record: Vec::new(),
        }
    }

    /// Saves the table, and gives its root.
    pub(crate) fn finish(mut self) -> Result<Option<Node>> {
        let edits = std::mem::take(&mut self.pending);
        self.apply(edits)?;
        Ok(self
            .table
            .tree
            .save(&mut self.saver())?
            .as_ref()
            .map(to_node))
    }
}
