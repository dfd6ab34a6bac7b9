//! What all routes share: errors, extractors, guards, limits and the server's state. It knows no route and no job.

pub(crate) mod base_path;
pub(crate) mod connections;
pub(crate) mod error;
pub(crate) mod extract;
pub(crate) mod guard;
pub(crate) mod limits;
pub(crate) mod list;
pub(crate) mod metrics;
pub(crate) mod parameters;
pub(crate) mod queue;
pub(crate) mod registry;
pub(crate) mod state;
pub(crate) mod target;
