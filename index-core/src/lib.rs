//! Sumac's persistent search index.

pub mod analysis;
mod page;
pub mod query;
pub mod snippet;

pub use page::{Coordinates, Page, PageId, Site, Source};
