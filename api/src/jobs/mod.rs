//! Reindexing in the background: a queue that one thread works through, and a record of each job on disk.
//! The same thread does the upkeep between jobs, so the two never compete for an index or for memory.

mod import;
mod record;
mod routes;
mod runner;

pub(crate) use routes::routes;
pub(crate) use runner::{Jobs, work};
