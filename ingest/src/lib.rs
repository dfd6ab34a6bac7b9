//! Reads wiki dumps and JSON documents for Sumac.

mod demo;
pub mod wikitext;

pub use demo::DEMO_WIKI;
