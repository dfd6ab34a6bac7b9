//! A row, its number of copies, and the monoid over them.

use std::sync::Arc;

use augmap::Augmentation;

use super::summary::Summary;

/// A whole row. Parts that a kind of map lacks are zero or `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub(crate) group: Option<Arc<str>>,
    /// The key, the start, or x.
    pub(crate) at: i64,
    pub(crate) y: i64,
    /// The value, the end, or the weight.
    pub(crate) value: i64,
    pub(crate) label: Option<Arc<str>>,
}

impl Key {
    /// A row of two numbers alone.
    pub(crate) fn new(at: i64, value: i64) -> Self {
        Self {
            at,
            value,
            ..Self::default()
        }
    }
    /// The least key of a group whose `at` is not below `cut`.
    pub(crate) fn before(group: &str, cut: i128) -> Self {
        let (group, at) = match i64::try_from(cut) {
            Ok(at) => (Self::text(group), at),
            Err(_) => (Self::text(&format!("{group}\0")), i64::MIN),
        };
        Self {
            group,
            at,
            y: i64::MIN,
            value: i64::MIN,
            label: None,
        }
    }

    pub(crate) fn text(text: &str) -> Option<Arc<str>> {
        (!text.is_empty()).then(|| text.into())
    }

    pub(crate) fn group(&self) -> &str {
        self.group.as_deref().unwrap_or_default()
    }

    pub(crate) fn label(&self) -> &str {
        self.label.as_deref().unwrap_or_default()
    }
}

/// How often a row is held, and whether its value is to be summed as a decimal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Copies {
    pub(crate) count: u64,
    pub(crate) decimal: bool,
}

impl Copies {
    pub(crate) const ONE: Self = Self {
        count: 1,
        decimal: false,
    };
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self {
            count: self.count.saturating_add(other.count),
            ..*self
        }
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        Self {
            count: self.count.saturating_sub(other.count),
            ..*self
        }
    }

    pub(crate) fn fewer(&self, other: &Self) -> Self {
        Self {
            count: self.count.min(other.count),
            ..*self
        }
    }
}

pub(crate) type Entry = (Key, Copies);

pub(crate) struct Rows;

impl Augmentation for Rows {
    type Key = Key;
    type Value = Copies;
    type Aug = Summary;

    fn identity() -> Summary {
        Summary::EMPTY
    }

    fn base(key: &Key, copies: &Copies) -> Summary {
        Summary::of(key.at, key.value, copies.count, copies.decimal)
    }

    fn combine(left: &Summary, right: &Summary) -> Summary {
        left.plus(right)
    }
}
