//! Fields: which of a record's keys can be searched, and how their values are held.
//! A keyword is a term. A number, a time or a point is a *code*: an integer that sorts as the value does, in a column.

mod codes;
mod column;
mod extract;
mod schema;

pub(crate) use codes::{Circle, MISSING, SECOND, number_span, number_value, time_value};
pub(crate) use column::{Column, ColumnCache, Extent, Part};
pub(crate) use extract::{Extracted, keyword_key, keyword_of, keyword_prefix};
pub(crate) use schema::{Field, StoredFields};
pub use schema::{FieldKind, Schema};
