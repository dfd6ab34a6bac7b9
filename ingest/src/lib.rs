//! Reads wiki dumps and JSON documents for Sumac.
//!
//! [`Inputs`] turns files, folders and streams into batches of pages on all cores: container,
//! then encoding, then XML or JSON, then [`wikitext`]. `docs/inputs.md` lists what is taken.

mod chunk;
mod container;
mod demo;
mod encoding;
mod error;
mod extract;
mod feed;
mod folder;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod indexing;
mod inputs;
mod json;
mod ledger;
mod limits;
mod options;
mod pipeline;
mod progress;
mod sniff;
mod source;
mod stream;
pub mod table;
mod time;
pub mod wikitext;
mod xml;

pub use container::decompress;
pub use demo::DEMO_WIKI;
pub use error::{Error, InputError, InputErrorKind};
pub use extract::extract;
pub use indexing::{IndexOptions, Indexed, index};
pub use inputs::{Input, Inputs, parse_json};
pub use ledger::Report;
pub use options::{Namespaces, ParseNamespacesError, ReadOptions};
pub use pipeline::Batch;
pub use progress::{Progress, Stage};
