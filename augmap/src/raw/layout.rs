//! How a tree meets its storage: the traits that load and save one level, and what they exchange.

use std::convert::Infallible;
use std::marker::PhantomData;

use crate::{Augmentation, Balance, WeightBalanced};

pub(crate) type Key<L> = <<L as Layout>::Augmentation as Augmentation>::Key;
pub(crate) type Value<L> = <<L as Layout>::Augmentation as Augmentation>::Value;
pub(crate) type Aug<L> = <<L as Layout>::Augmentation as Augmentation>::Aug;
pub(crate) type Entry<L> = (Key<L>, Value<L>);

/// A kind of tree: what it holds, how it is balanced, and how its stored nodes are read.
pub trait Layout: Sized + 'static {
    /// The keys, the values and the monoid.
    type Augmentation: Augmentation;
    /// The balancing scheme.
    type Balance: Balance;
    /// Where a stored node lies. Equal addresses must mean equal subtrees.
    type Address: Clone + Eq + Send + Sync;
    /// What nodes are loaded from.
    type Store: Sync + ?Sized;
    /// Why a node could not be loaded or saved.
    type Error: Send;

    /// The most entries that a leaf holds.
    const LEAF: usize;

    /// Reads the node at `stub.address`: a leaf if `stub.rank` is 1, otherwise a branch.
    ///
    /// The tree trusts the answer to be what the [`Sink`] was given, so report damage as an error.
    fn load(store: &Self::Store, stub: &Stub<Self>) -> Result<Level<Self>, Self::Error>;
}

/// A stored subtree: its summary and its address.
pub struct Stub<L: Layout> {
    /// The number of entries, at least one.
    pub len: usize,
    /// The scheme's measure of balance, which is 1 for a leaf and only for a leaf.
    /// Under [`WeightBalanced`] it is the number of leaves.
    pub rank: u32,
    /// The augmented value of all the entries.
    pub aug: Aug<L>,
    /// Where the root lies.
    pub address: L::Address,
}

impl<L: Layout> Clone for Stub<L> {
    fn clone(&self) -> Self {
        Self {
            len: self.len,
            rank: self.rank,
            aug: self.aug.clone(),
            address: self.address.clone(),
        }
    }
}

/// One stored node, decoded.
pub enum Level<L: Layout> {
    /// At least one entry, in key order.
    Leaf(Vec<Entry<L>>),
    /// Two subtrees.
    Branch {
        /// The entries whose keys are below the pivot.
        left: Stub<L>,
        /// The dividing key, which need not be in the tree.
        pivot: Key<L>,
        /// The other entries.
        right: Stub<L>,
    },
}

impl<L: Layout> Clone for Level<L> {
    fn clone(&self) -> Self {
        match self {
            Self::Leaf(entries) => Self::Leaf(entries.clone()),
            Self::Branch { left, pivot, right } => Self::Branch {
                left: left.clone(),
                pivot: pivot.clone(),
                right: right.clone(),
            },
        }
    }
}

/// Where [`Tree::save`](super::Tree::save) writes nodes.
pub trait Sink<L: Layout> {
    /// Writes a leaf and gives its address.
    fn leaf(&mut self, entries: &[Entry<L>]) -> Result<L::Address, L::Error>;

    /// Writes a branch and gives its address.
    fn branch(
        &mut self,
        left: &Stub<L>,
        pivot: &Key<L>,
        right: &Stub<L>,
    ) -> Result<L::Address, L::Error>;
}

/// The layout of a tree that is wholly in memory. It has no addresses, so no stub can exist.
pub struct Memory<A, B = WeightBalanced>(PhantomData<(A, B)>);

impl<A: Augmentation, B: Balance> Layout for Memory<A, B> {
    type Augmentation = A;
    type Balance = B;
    type Address = Infallible;
    type Store = ();
    type Error = Infallible;

    const LEAF: usize = A::LEAF;

    fn load((): &(), stub: &Stub<Self>) -> Result<Level<Self>, Infallible> {
        match stub.address {}
    }
}
