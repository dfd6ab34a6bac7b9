//! Reads wiki dumps and JSON documents for Sumac.

pub mod wikitext;
