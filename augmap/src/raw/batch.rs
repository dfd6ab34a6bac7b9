//! Taking a sorted array down a tree in one pass, dividing it at each pivot.

use super::tree::Change;
use super::{Entry, Key, Layout, Tree, Value, fork, leaf};

/// How many items have their paths fetched together.
const SCOUTED: usize = 32;

/// What a sorted array of keyed items does to the tree that it is taken down.
pub(super) trait Batch<L: Layout, T>: Sync {
    /// Whether entries that no item names survive.
    fn keeps_others(&self) -> bool;

    /// The new entries of a leaf, or `None` if they are the old ones.
    fn merge(&self, entries: &[Entry<L>], items: &[(Key<L>, T)]) -> Option<Vec<Entry<L>>>;
}

/// Puts and removals.
struct Edits;

impl<L: Layout> Batch<L, Option<Value<L>>> for Edits {
    fn keeps_others(&self) -> bool {
        true
    }

    fn merge(
        &self,
        mut entries: &[Entry<L>],
        edits: &[(Key<L>, Option<Value<L>>)],
    ) -> Option<Vec<Entry<L>>> {
        let mut merged = Vec::with_capacity(entries.len() + edits.len());
        let mut changed = false;
        for (key, edit) in edits {
            let before = entries.iter().take_while(|entry| entry.0 < *key).count();
            let present = entries.get(before).is_some_and(|entry| entry.0 == *key);
            merged.extend_from_slice(&entries[..before]);
            merged.extend(edit.iter().map(|value| (key.clone(), value.clone())));
            entries = &entries[before + usize::from(present)..];
            changed |= present || edit.is_some();
        }
        merged.extend_from_slice(entries);
        changed.then_some(merged)
    }
}

impl<L: Layout> Tree<L> {
    /// Applies edits whose keys strictly ascend: `Some` puts a value and `None` removes the key.
    /// Untouched subtrees stay stubs, and appending at the right edge fills each leaf but the last.
    /// Work O(m log(n/m + 1)), span O(log n log m).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.apply(&(), vec![(1, None), (7, Some(5))])?.aug(), 65);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn apply(
        mut self,
        store: &L::Store,
        edits: Vec<(Key<L>, Option<Value<L>>)>,
    ) -> Result<Self, L::Error> {
        debug_assert!(edits.is_sorted_by(|a, b| a.0 < b.0));
        self.patch(store, &edits, &Edits, true)?;
        Ok(self)
    }

    /// `pack_last` says that this tree's last leaf is the one that appends fill.
    pub(super) fn patch<T: Sync>(
        &mut self,
        store: &L::Store,
        items: &[(Key<L>, T)],
        batch: &impl Batch<L, T>,
        pack_last: bool,
    ) -> Result<Change, L::Error> {
        if items.is_empty() {
            if batch.keeps_others() {
                return Ok(Change::None);
            }
            *self = Self::default();
            return Ok(Change::Edited);
        }
        if !self.is_branch() {
            return self.patch_leaf(store, items, batch, pack_last);
        }
        let work = self.len().min(items.len().saturating_mul(L::LEAF)) + items.len();
        self.edit_children(store, |branch| {
            let (below, rest) =
                items.split_at(leaf::count_before(items, |key| *key < branch.pivot));
            let patch = |side: &mut Self, share: &[_], pack_last| {
                if items.len() > SCOUTED && share.len() <= SCOUTED {
                    side.scout_keys(share);
                }
                side.patch(store, share, batch, pack_last)
            };
            let (left, right) = fork(
                if below.is_empty() || rest.is_empty() {
                    0
                } else {
                    work
                },
                || patch(&mut branch.left, below, false),
                || patch(&mut branch.right, rest, pack_last),
            )?;
            Ok(left.max(right))
        })
    }

    #[inline(never)]
    fn patch_leaf<T>(
        &mut self,
        store: &L::Store,
        items: &[(Key<L>, T)],
        batch: &impl Batch<L, T>,
        pack_last: bool,
    ) -> Result<Change, L::Error> {
        let Some(merged) = batch.merge(self.open(store)?.entries(), items) else {
            return Ok(Change::None);
        };
        if pack_last && merged.len() >= self.len() {
            *self = Self::pack(&merged);
            return Ok(Change::Appended);
        }
        *self = Self::spread(&merged);
        Ok(Change::Edited)
    }
}
