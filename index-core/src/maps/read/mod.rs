//! Answering queries: a file for each kind of map, and what they share.

mod bounds;
mod intervals;
mod page;
mod points;
mod sums;

pub(super) use page::Cursor;
