//! Walking two versions of a tree side by side, stepping over what they share.

use std::cmp::Ordering;
use std::ops::ControlFlow;

use super::{Entry, Key, Layout, Tree, Value};

impl<L: Layout> Tree<L> {
    /// Calls `visit(key, old value, new value)` in key order until it breaks, for every key outside
    /// the subtrees that the two share by pointer or by address. A key may come with equal values:
    /// comparing them is up to the caller. Work and span O(d log n) if one tree came from the other
    /// by d changes, and O(n + m) at most.
    ///
    /// ```
    /// # use augmap::{Sum, raw::Memory};
    /// # type Tree = augmap::raw::Tree<Memory<Sum<u32, u32>>>;
    /// # use std::ops::ControlFlow;
    /// let tree = Tree::from_sorted(vec![(1, 10), (2, 20), (3, 40)]);
    /// let mut removed = Vec::new();
    /// Tree::diff(&tree, &(), &tree.range(&(), 2..)?, &(), |key, _, new| {
    ///     ControlFlow::Continue(removed.extend(new.is_none().then_some(*key)))
    /// })?;
    /// assert_eq!(removed, [1]);
    /// # Ok::<(), std::convert::Infallible>(())
    /// ```
    pub fn diff(
        old: &Self,
        old_store: &L::Store,
        new: &Self,
        new_store: &L::Store,
        mut visit: impl FnMut(&Key<L>, Option<&Value<L>>, Option<&Value<L>>) -> ControlFlow<()>,
    ) -> Result<(), L::Error> {
        let (mut old, mut new) = (Cursor::new(old, old_store), Cursor::new(new, new_store));
        while !(old.top.is_empty() && new.top.is_empty()) {
            if old.passed == 0 && new.passed == 0 && old.top.same(&new.top) {
                old.pop();
                new.pop();
            } else if old.top.is_branch()
                && (!new.top.is_branch() || old.top.len() >= new.top.len())
            {
                old.descend()?;
            } else if new.top.is_branch() {
                new.descend()?;
            } else {
                let (olds, news) = (old.entries()?, new.entries()?);
                let ControlFlow::Continue((from_old, from_new)) = zip(olds, news, &mut visit)
                else {
                    break;
                };
                old.advance(from_old);
                new.advance(from_new);
            }
        }
        Ok(())
    }
}

/// Visits two runs in key order until one runs out, and says how much of each was used.
/// A run that is empty from the start belongs to a tree that is finished.
fn zip<K: Ord, V>(
    olds: &[(K, V)],
    news: &[(K, V)],
    visit: &mut impl FnMut(&K, Option<&V>, Option<&V>) -> ControlFlow<()>,
) -> ControlFlow<(), (usize, usize)> {
    let (mut i, mut j) = (0, 0);
    loop {
        let order = match (olds.get(i), news.get(j)) {
            (Some(old), Some(new)) => old.0.cmp(&new.0),
            (Some(_), None) if news.is_empty() => Ordering::Less,
            (None, Some(_)) if olds.is_empty() => Ordering::Greater,
            _ => return ControlFlow::Continue((i, j)),
        };
        match order {
            Ordering::Less => visit(&olds[i].0, Some(&olds[i].1), None)?,
            Ordering::Equal => visit(&olds[i].0, Some(&olds[i].1), Some(&news[j].1))?,
            Ordering::Greater => visit(&news[j].0, None, Some(&news[j].1))?,
        }
        i += usize::from(order.is_le());
        j += usize::from(order.is_ge());
    }
}

/// What remains of one tree: `top`, less its first `passed` entries, and then `later` from its end.
struct Cursor<'a, L: Layout> {
    store: &'a L::Store,
    top: Tree<L>,
    /// `top` in memory, once it is a leaf that has been read.
    opened: Option<Tree<L>>,
    passed: usize,
    later: Vec<Tree<L>>,
}

impl<'a, L: Layout> Cursor<'a, L> {
    fn new(tree: &Tree<L>, store: &'a L::Store) -> Self {
        Self {
            store,
            top: tree.clone(),
            opened: None,
            passed: 0,
            later: Vec::new(),
        }
    }

    fn pop(&mut self) {
        self.top = self.later.pop().unwrap_or_default();
        self.opened = None;
        self.passed = 0;
    }

    fn descend(&mut self) -> Result<(), L::Error> {
        let branch = std::mem::take(&mut self.top).expose(self.store)?;
        self.top = branch.left;
        self.later.push(branch.right);
        Ok(())
    }

    fn entries(&mut self) -> Result<&[Entry<L>], L::Error> {
        let opened = match self.opened.take() {
            Some(opened) => opened,
            None => self.top.open(self.store)?.into_owned(),
        };
        Ok(&self.opened.insert(opened).entries()[self.passed..])
    }

    fn advance(&mut self, count: usize) {
        self.passed += count;
        if self
            .opened
            .as_ref()
            .is_some_and(|leaf| self.passed == leaf.len())
        {
            self.pop();
        }
    }
}
