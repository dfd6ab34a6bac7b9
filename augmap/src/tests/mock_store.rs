//! A store in a `Vec`, which counts its loads and can be told to fail.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Ordered;
use crate::Balance;
use crate::raw::{Layout, Level, Sink, Stub, Tree};

pub(super) struct Mock<B>(PhantomData<B>);

pub(super) const LEAF: usize = 4;

#[derive(Debug, PartialEq)]
pub(super) struct Failed;

pub(super) struct Store<B: Balance> {
    pub(super) nodes: Vec<Level<Mock<B>>>,
    pub(super) loads: AtomicUsize,
    pub(super) leaf_loads: AtomicUsize,
    /// The one load, counting from zero, that fails.
    pub(super) failing_load: Option<usize>,
    /// Writes fail once there are this many nodes.
    pub(super) capacity: usize,
}

impl<B: Balance> Layout for Mock<B> {
    type Augmentation = Ordered<LEAF>;
    type Balance = B;
    type Address = usize;
    type Store = Store<B>;
    type Error = Failed;

    const LEAF: usize = LEAF;

    fn load(store: &Store<B>, stub: &Stub<Self>) -> Result<Level<Self>, Failed> {
        if Some(store.loads.fetch_add(1, Relaxed)) == store.failing_load {
            return Err(Failed);
        }
        store
            .leaf_loads
            .fetch_add(usize::from(stub.rank == 1), Relaxed);
        Ok(store.nodes[stub.address].clone())
    }
}

impl<B: Balance> Sink<Mock<B>> for Store<B> {
    fn leaf(&mut self, entries: &[(u32, u32)]) -> Result<usize, Failed> {
        self.write(Level::Leaf(entries.to_vec()))
    }

    fn branch(
        &mut self,
        left: &Stub<Mock<B>>,
        pivot: &u32,
        right: &Stub<Mock<B>>,
    ) -> Result<usize, Failed> {
        self.write(Level::Branch {
            left: left.clone(),
            pivot: *pivot,
            right: right.clone(),
        })
    }
}

impl<B: Balance> Store<B> {
    pub(super) fn new() -> Self {
        Self {
            nodes: Vec::new(),
            loads: AtomicUsize::new(0),
            leaf_loads: AtomicUsize::new(0),
            failing_load: None,
            capacity: usize::MAX,
        }
    }

    fn write(&mut self, node: Level<Mock<B>>) -> Result<usize, Failed> {
        if self.nodes.len() == self.capacity {
            return Err(Failed);
        }
        self.nodes.push(node);
        Ok(self.nodes.len() - 1)
    }

    /// Saves the tree, and gives it back as one stub.
    pub(super) fn keep(&mut self, tree: &Tree<Mock<B>>) -> Tree<Mock<B>> {
        tree.save(self)
            .unwrap()
            .map(Tree::from_stub)
            .unwrap_or_default()
    }

    /// The loads since the last call.
    pub(super) fn take_loads(&self) -> usize {
        self.loads.swap(0, Relaxed)
    }
}
