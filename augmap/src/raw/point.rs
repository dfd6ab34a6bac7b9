//! Changing one entry, in place wherever the path is not shared.

use std::borrow::Borrow;
use std::mem;

use ecow::EcoVec;

use super::tree::{Change, Node};
use super::{Entry, Key, Layout, Tree, Value, leaf, prefetch};

impl<L: Layout> Tree<L> {
    /// Sets the value at `key`. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// assert_eq!(Tree::default().insert(&(), 1, 10)?.aug(), 10);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn insert(
        mut self,
        store: &L::Store,
        key: Key<L>,
        value: Value<L>,
    ) -> Result<Self, L::Error> {
        self.put(store, key, value, |_, new| new)?;
        Ok(self)
    }

    /// Removes the entry at `key`, if there is one. Work and span O(log n).
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// assert_eq!(tree.remove(&(), &3)?.aug(), 30);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn remove<Q: Ord + ?Sized>(mut self, store: &L::Store, key: &Q) -> Result<Self, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        self.alter(store, key, |_| None)?;
        Ok(self)
    }

    /// Reads the path to `key` if it is about to be copied, in a tree that is wholly in memory. Cloning a key that
    /// owns memory is often an atomic write, which waits out its cache miss alone. The misses of reads overlap.
    #[inline]
    pub(crate) fn fetch_shared_path(&self, key: &Key<L>) {
        if mem::needs_drop::<Key<L>>()
            && matches!(&self.0, Node::Branch { branch, .. } if !branch.is_unique())
        {
            std::hint::black_box(self.find_in_memory(key));
        }
    }

    /// Sets the value at `key`, to `combine(old, value)` if there is an old one, and gives that.
    /// Nothing has changed yet when `combine` runs, so its panic loses nothing.
    pub(crate) fn put(
        &mut self,
        store: &L::Store,
        key: Key<L>,
        value: Value<L>,
        combine: impl FnOnce(&Value<L>, Value<L>) -> Value<L>,
    ) -> Result<Option<Value<L>>, L::Error> {
        let mut old = None;
        let go_right = |pivot: &Key<L>, key: &Key<L>| pivot <= key;
        self.edit_leaf(store, key, &go_right, |leaf, key| {
            match leaf::find(leaf.entries(), &key) {
                Ok(index) => {
                    let value = combine(&leaf.entries()[index].1, value);
                    old = Some(leaf.replace_value(index, value));
                }
                Err(index) => leaf.rewrite(|entries| leaf::insert(entries, index, (key, value))),
            }
            Change::Edited
        })?;
        Ok(old)
    }

    /// If `key` is present, replaces its value by what `change` gives, or removes it on `None`.
    /// Gives the old value. Nothing has changed yet when `change` runs.
    pub(crate) fn alter<Q: Ord + ?Sized>(
        &mut self,
        store: &L::Store,
        key: &Q,
        change: impl FnOnce(&Value<L>) -> Option<Value<L>>,
    ) -> Result<Option<Value<L>>, L::Error>
    where
        Key<L>: Borrow<Q>,
    {
        let mut old = None;
        let go_right = |pivot: &Key<L>, key: &&Q| pivot.borrow() <= *key;
        self.edit_leaf(store, key, &go_right, |leaf, key| {
            let Ok(index) = leaf::find(leaf.entries(), key) else {
                return Change::None;
            };
            old = Some(match change(&leaf.entries()[index].1) {
                Some(value) => leaf.replace_value(index, value),
                None => leaf.rewrite(|entries| entries.remove(index).1),
            });
            Change::Edited
        })?;
        Ok(old)
    }

    /// Follows `key` to a leaf, hands both to `edit`, and mends the path.
    fn edit_leaf<K>(
        &mut self,
        store: &L::Store,
        key: K,
        go_right: &impl Fn(&Key<L>, &K) -> bool,
        edit: impl FnOnce(&mut Self, K) -> Change,
    ) -> Result<Change, L::Error> {
        if self.is_branch() {
            return self.edit_children(store, |branch| {
                let right = go_right(&branch.pivot, &key);
                let side =
                    std::hint::select_unpredictable(right, &mut branch.right, &mut branch.left);
                side.edit_leaf(store, key, go_right, edit)
            });
        }
        if self.as_stub().is_none() {
            prefetch::array(self.entries());
            return Ok(edit(self, key));
        }
        let mut loaded = self.open(store)?.into_owned();
        let change = edit(&mut loaded, key);
        if change != Change::None {
            *self = loaded;
        }
        Ok(change)
    }

    fn replace_value(&mut self, index: usize, value: Value<L>) -> Value<L> {
        self.rewrite(|entries| mem::replace(&mut entries.make_mut()[index].1, value))
    }

    /// Lets `edit` change the array of this leaf, and splits the leaf if it overflows.
    fn rewrite<R>(&mut self, edit: impl FnOnce(&mut EcoVec<Entry<L>>) -> R) -> R {
        let mut entries = match mem::take(self).0 {
            Node::Leaf { entries, .. } => entries,
            _ => EcoVec::new(),
        };
        let outcome = edit(&mut entries);
        *self = match entries.len() <= L::LEAF {
            true => Self::leaf(entries),
            false => Self::spread(&entries),
        };
        outcome
    }
}
