//! Fetching the nodes that a bulk operation is about to visit. The operation goes depth first, and
//! so would wait for each in turn. A scout goes breadth first, and waits once for each level.

use super::tree::{Branch, Node};
use super::{Aug, Key, Layout, Tree, leaf, prefetch};

impl<L: Layout> Tree<L> {
    /// Fetches the subtrees whose augmented value passes `enter`.
    pub(super) fn scout_where(&self, enter: impl Fn(&Aug<L>) -> bool) {
        self.scout((), |branch, ()| {
            [&branch.left, &branch.right].map(|side| enter(&side.summary()).then_some(()))
        });
    }

    /// Fetches the paths to the keys of `items`, which are sorted.
    pub(super) fn scout_keys<T>(&self, items: &[(Key<L>, T)]) {
        self.scout(items, |branch, items| {
            let (below, rest) =
                items.split_at(leaf::count_before(items, |key| *key < branch.pivot));
            [below, rest].map(|items| (!items.is_empty()).then_some(items))
        });
    }

    /// `divide` shares out the errand at a branch between its sides, and so chooses those to fetch.
    /// Nothing is loaded from a store.
    #[inline(never)]
    fn scout<E: Copy>(&self, errand: E, divide: impl Fn(&Branch<L>, E) -> [Option<E>; 2]) {
        let Some(root) = self.as_branch() else { return };
        let mut queue = Vec::with_capacity(128);
        queue.push((root, errand));
        let mut next = 0;
        while let Some(&(branch, errand)) = queue.get(next) {
            next += 1;
            for (side, errand) in [&branch.left, &branch.right]
                .into_iter()
                .zip(divide(branch, errand))
            {
                match (&side.0, errand) {
                    (Node::Leaf { entries, .. }, Some(_)) => prefetch::array(entries),
                    (Node::Branch { branch, .. }, Some(errand)) => {
                        side.look_ahead();
                        queue.push((branch, errand));
                    }
                    _ => {}
                }
            }
        }
    }
}
