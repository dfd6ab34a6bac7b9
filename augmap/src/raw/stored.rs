//! Between a tree and its stored form: stubs in, stubs out.

use super::tree::Node;
use super::{Layout, Sink, Stub, Tree};

impl<L: Layout> Tree<L> {
    /// The tree that a stub stands for. Nothing is loaded. O(1).
    /// The [module's example](crate::raw#example) shows it in use.
    pub fn from_stub(stub: Stub<L>) -> Self {
        Self(Node::Stored(stub))
    }

    /// The stub, if the whole tree is stored. O(1).
    /// The [module's example](crate::raw#example) shows it in use.
    pub fn as_stub(&self) -> Option<&Stub<L>> {
        match &self.0 {
            Node::Stored(stub) => Some(stub),
            _ => None,
        }
    }

    /// Writes the nodes that are in memory, and gives the root's stub unless the tree is empty.
    /// All leaves come first, in key order; then all branches, children before parents.
    /// Stubs keep their addresses. Work and span are linear in what is written.
    /// The [module's example](crate::raw#example) shows it in use.
    pub fn save(&self, sink: &mut impl Sink<L>) -> Result<Option<Stub<L>>, L::Error> {
        let mut leaves = Vec::new();
        self.save_leaves(sink, &mut leaves)?;
        let root = (!self.is_empty()).then(|| self.save_branches(sink, &mut leaves.into_iter()));
        root.transpose()
    }

    fn save_leaves(
        &self,
        sink: &mut impl Sink<L>,
        addresses: &mut Vec<L::Address>,
    ) -> Result<(), L::Error> {
        match &self.0 {
            Node::Leaf { entries, .. } => addresses.push(sink.leaf(entries)?),
            Node::Branch { branch, .. } => {
                branch.left.save_leaves(sink, addresses)?;
                branch.right.save_leaves(sink, addresses)?;
            }
            Node::Empty | Node::Stored(_) => {}
        }
        Ok(())
    }

    fn save_branches(
        &self,
        sink: &mut impl Sink<L>,
        leaves: &mut impl Iterator<Item = L::Address>,
    ) -> Result<Stub<L>, L::Error> {
        let address = match &self.0 {
            Node::Stored(stub) => return Ok(stub.clone()),
            Node::Branch { branch, .. } => {
                let left = branch.left.save_branches(sink, leaves)?;
                let right = branch.right.save_branches(sink, leaves)?;
                sink.branch(&left, &branch.pivot, &right)?
            }
            _ => leaves.next().expect("every leaf was saved"),
        };
        Ok(Stub {
            len: self.len(),
            rank: self.balance(),
            aug: self.aug(),
            address,
        })
    }
}
