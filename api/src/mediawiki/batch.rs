//! One reply's share of a longer list, and the values of the parameter with which a client goes on.

use index_core::PageId;
use serde_json::Value;

/// A page, and what its list says of it.
pub(super) type Item = (PageId, Value);

pub(super) struct ListBatch<T> {
    pub(super) items: Vec<T>,
    /// How many came before these, if the list is ranked.
    pub(super) offset: Option<usize>,
    /// The position that gives this batch again; `None` if it needs none.
    pub(super) start: Option<Value>,
    /// The position of the next batch, if there is one.
    pub(super) next: Option<Value>,
}

impl<T> ListBatch<T> {
    /// A stretch of a ranked list.
    pub(super) fn of(all: impl IntoIterator<Item = T>, offset: usize, limit: usize) -> Self {
        let mut rest = all.into_iter().skip(offset);
        Self {
            items: rest.by_ref().take(limit).collect(),
            offset: Some(offset),
            start: Some(offset.into()),
            next: rest.next().map(|_| (offset + limit).into()),
        }
    }

    /// The same stretch of the list, in other terms.
    pub(super) fn with<U>(&self, items: impl IntoIterator<Item = U>) -> ListBatch<U> {
        ListBatch {
            items: items.into_iter().collect(),
            offset: self.offset,
            start: self.start.clone(),
            next: self.next.clone(),
        }
    }
}
