//! The tree's representation, and the few ways in which the algorithms look inside a node.
//! A subtree's summary lies in its parent, so passing a subtree by never touches its memory.

use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::mem;

use ecow::EcoVec;
use triomphe::Arc;

use super::prefetch::{self, Hint};
use super::{Aug, Entry, Key, Layout, Level, Stub};
use crate::Augmentation;
use crate::balance::Scheme;

/// A persistent augmented tree, any part of which may be stored. Cloning takes O(1).
pub struct Tree<L: Layout>(pub(super) Node<L>);

pub(super) enum Node<L: Layout> {
    Empty,
    Leaf {
        aug: Aug<L>,
        entries: EcoVec<Entry<L>>,
    },
    Branch {
        rank: u32,
        aug: Aug<L>,
        branch: Arc<Branch<L>>,
        len: usize,
        /// Where the two children lie.
        ahead: [Hint; 2],
    },
    Stored(Stub<L>),
}

/// Neither side is empty, and keys of `left` < `pivot` <= keys of `right`.
// The pivot lies between the children so that a search often reads one cache line, not two.
#[repr(C)]
pub(crate) struct Branch<L: Layout> {
    pub(crate) left: Tree<L>,
    pub(crate) pivot: Key<L>,
    pub(crate) right: Tree<L>,
}

impl<L: Layout> Branch<L> {
    /// The side that a search goes on to. No jump depends on which.
    #[inline]
    pub(super) fn side(&self, right: bool) -> &Tree<L> {
        let side = select_unpredictable(right, &self.right, &self.left);
        side.look_ahead();
        side
    }
}

/// The root of a tree that is not a stub. The empty tree looks like a leaf with no entries.
pub(crate) enum View<'a, L: Layout> {
    Leaf(&'a [Entry<L>]),
    Branch(&'a Branch<L>),
}

impl<L: Layout> Tree<L> {
    /// The number of entries. O(1).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.len(), 3);
    /// ```
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            Node::Empty => 0,
            Node::Leaf { entries, .. } => entries.len(),
            Node::Branch { len, .. } => *len,
            Node::Stored(stub) => stub.len,
        }
    }

    /// Whether there are no entries. O(1).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// assert!(Tree::default().is_empty());
    /// ```
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Node::Empty)
    }

    /// The augmented value of all the entries. O(1).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.aug(), 70);
    /// ```
    pub fn aug(&self) -> Aug<L> {
        self.summary().into_owned()
    }

    #[inline]
    pub(super) fn summary(&self) -> Cow<'_, Aug<L>> {
        self.kept_aug()
            .map_or_else(|| Cow::Owned(L::Augmentation::identity()), Cow::Borrowed)
    }

    /// The augmented value where it lies. The empty tree keeps none.
    #[inline]
    pub(super) fn kept_aug(&self) -> Option<&Aug<L>> {
        match &self.0 {
            Node::Empty => None,
            Node::Leaf { aug, .. } | Node::Branch { aug, .. } => Some(aug),
            Node::Stored(stub) => Some(&stub.aug),
        }
    }

    /// The scheme's rank: 0 for the empty tree and 1 for a leaf.
    #[inline]
    pub(crate) fn balance(&self) -> u32 {
        match &self.0 {
            Node::Empty => 0,
            Node::Leaf { .. } => 1,
            Node::Branch { rank, .. } => *rank,
            Node::Stored(stub) => stub.rank,
        }
    }

    pub(super) fn is_branch(&self) -> bool {
        self.balance() > 1
    }

    /// The root, if it is a branch in memory.
    #[inline]
    pub(super) fn as_branch(&self) -> Option<&Branch<L>> {
        match &self.0 {
            Node::Branch { branch, .. } => Some(branch),
            _ => None,
        }
    }

    /// Where the root's allocation begins. Its reference count comes before the entries or children.
    #[inline]
    fn hint(&self) -> Hint {
        let contents = match &self.0 {
            Node::Leaf { entries, .. } => entries.as_ptr().addr(),
            Node::Branch { branch, .. } => Arc::as_ptr(branch).addr(),
            Node::Empty | Node::Stored(_) => return Hint::default(),
        };
        Hint::to(contents.wrapping_sub(size_of::<usize>()))
    }

    /// Starts fetching the root, if it is a branch in memory.
    #[inline]
    pub(super) fn prefetch_branch(&self) {
        if let Some(branch) = self.as_branch() {
            prefetch::array(std::slice::from_ref(branch));
        }
    }

    /// Starts fetching the root's children, without waiting for the root.
    #[inline]
    pub(super) fn look_ahead(&self) {
        if let Node::Branch { branch, ahead, .. } = &self.0 {
            for hint in ahead {
                hint.follow(Arc::as_ptr(branch).addr(), size_of::<(usize, Branch<L>)>());
            }
        }
    }

    /// Whether the two are one subtree, by pointer or by address.
    pub(crate) fn same(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Node::Empty, Node::Empty) => true,
            (Node::Leaf { entries: a, .. }, Node::Leaf { entries: b, .. }) => {
                std::ptr::eq(a.as_slice(), b.as_slice())
            }
            (Node::Branch { branch: a, .. }, Node::Branch { branch: b, .. }) => Arc::ptr_eq(a, b),
            (Node::Stored(a), Node::Stored(b)) => a.address == b.address,
            _ => false,
        }
    }

    /// One leaf, or the empty tree.
    #[inline]
    pub(super) fn leaf(entries: EcoVec<Entry<L>>) -> Self {
        const { assert!(L::LEAF > 0, "a leaf must hold at least one entry") };
        if entries.is_empty() {
            return Self::default();
        }
        let aug = L::Augmentation::fold(&entries);
        Self(Node::Leaf { aug, entries })
    }

    /// A branch over two trees that are in balance.
    #[inline]
    pub(crate) fn branch(left: Self, pivot: Key<L>, right: Self, rank: u32) -> Self {
        Self(Node::Branch {
            rank,
            len: left.len() + right.len(),
            aug: L::Augmentation::combine(&left.summary(), &right.summary()),
            ahead: [left.hint(), right.hint()],
            branch: Arc::new(Branch { left, pivot, right }),
        })
    }

    fn load(stub: &Stub<L>, store: &L::Store) -> Result<Self, L::Error> {
        let aug = stub.aug.clone();
        Ok(Self(match L::load(store, stub)? {
            Level::Leaf(entries) => Node::Leaf {
                aug,
                entries: entries.into(),
            },
            Level::Branch { left, pivot, right } => Node::Branch {
                rank: stub.rank,
                len: stub.len,
                ahead: Default::default(),
                aug,
                branch: Arc::new(Branch {
                    left: Self::from_stub(left),
                    pivot,
                    right: Self::from_stub(right),
                }),
            },
        }))
    }

    /// This tree with its root in memory.
    #[inline]
    pub(crate) fn open(&self, store: &L::Store) -> Result<Cow<'_, Self>, L::Error> {
        Ok(match &self.0 {
            Node::Stored(stub) => Cow::Owned(Self::load(stub, store)?),
            _ => Cow::Borrowed(self),
        })
    }

    /// The root, which must be in memory.
    #[inline]
    pub(crate) fn view(&self) -> View<'_, L> {
        match &self.0 {
            Node::Empty => View::Leaf(&[]),
            Node::Leaf { entries, .. } => View::Leaf(entries),
            Node::Branch { branch, .. } => View::Branch(branch),
            Node::Stored(_) => unreachable!("a stub is opened before it is viewed"),
        }
    }

    /// The entries of a leaf that is in memory.
    #[inline]
    pub(crate) fn entries(&self) -> &[Entry<L>] {
        match self.view() {
            View::Leaf(entries) => entries,
            View::Branch(_) => panic!("a node of rank 1 must load as a leaf"),
        }
    }

    /// Takes a branch apart.
    pub(crate) fn expose(self, store: &L::Store) -> Result<Branch<L>, L::Error> {
        match self.0 {
            Node::Branch { branch, .. } => Ok(Arc::unwrap_or_clone(branch)),
            Node::Stored(stub) => Self::load(&stub, store)?.expose(store),
            _ => panic!("a node of rank above 1 must load as a branch"),
        }
    }

    /// Lets `edit` work on the children of this branch, then restores balance and summary. `edit`
    /// says whether it changed anything; if not, a shared or stored branch stays as it was.
    #[inline]
    pub(super) fn edit_children(
        &mut self,
        store: &L::Store,
        edit: impl FnOnce(&mut Branch<L>) -> Result<Change, L::Error>,
    ) -> Result<Change, L::Error> {
        self.look_ahead();
        let former = self.balance();
        let mut copy = None;
        let branch = match &mut self.0 {
            Node::Branch { branch, .. } => match branch.is_unique() {
                true => Arc::make_mut(branch),
                false => copy.insert(Branch::clone(branch)),
            },
            _ => copy.insert(self.clone().expose(store)?),
        };
        let change = edit(branch)?;
        if change == Change::None {
            return Ok(change);
        }
        let Branch { left, right, .. } = &*branch;
        let sound = !left.is_scrap() && !right.is_scrap();
        let new_rank = L::Balance::rank(left.balance(), right.balance(), former).filter(|_| sound);
        if let (Some(new_rank), None) = (new_rank, &copy)
            && let Node::Branch {
                rank,
                len,
                aug,
                ahead,
                branch,
            } = &mut self.0
        {
            *aug = L::Augmentation::combine(&branch.left.summary(), &branch.right.summary());
            *len = branch.left.len() + branch.right.len();
            *ahead = [branch.left.hint(), branch.right.hint()];
            *rank = new_rank;
            return Ok(change);
        }
        self.rebuild(copy, change, store)?;
        Ok(change)
    }

    /// Replaces this branch by the join of its children, or of those of `copy`.
    #[inline(never)]
    fn rebuild(
        &mut self,
        copy: Option<Branch<L>>,
        change: Change,
        store: &L::Store,
    ) -> Result<(), L::Error> {
        let former = Some(self.balance());
        let Branch { left, pivot, right } = match copy {
            Some(copy) => copy,
            None => mem::take(self).expose(store)?,
        };
        *self = match change == Change::Appended && !left.is_scrap() {
            true => Self::relink(left, pivot, right, former, store)?,
            false => Self::concat(left, pivot, right, former, store)?,
        };
        Ok(())
    }
}

/// What an edit did to a subtree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    None,
    Edited,
    /// The last leaf was packed, and is left short on purpose for the next append to fill.
    Appended,
}

impl<L: Layout> Default for Tree<L> {
    fn default() -> Self {
        Self(Node::Empty)
    }
}

impl<L: Layout> Clone for Tree<L> {
    #[inline]
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Node::Empty => Node::Empty,
            Node::Leaf { aug, entries } => Node::Leaf {
                aug: aug.clone(),
                entries: entries.clone(),
            },
            Node::Branch {
                rank,
                len,
                aug,
                ahead,
                branch,
            } => Node::Branch {
                ahead: *ahead,
                rank: *rank,
                len: *len,
                aug: aug.clone(),
                branch: branch.clone(),
            },
            Node::Stored(stub) => Node::Stored(stub.clone()),
        })
    }
}

impl<L: Layout> Clone for Branch<L> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            left: self.left.clone(),
            pivot: self.pivot.clone(),
            right: self.right.clone(),
        }
    }
}
