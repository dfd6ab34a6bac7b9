//! Sumac's persistent search index.

mod page;
pub mod query;

pub use page::{Coordinates, Page, PageId, Site, Source};
