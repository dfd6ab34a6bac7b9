//! The routes of indexes and of the server itself, a file for each subject.
//! A handler takes the request apart, calls the index through a work queue, and names the reply's fields.

pub(crate) mod dashboard;
pub(crate) mod documents;
pub(crate) mod history;
pub(crate) mod indexes;
pub(crate) mod monitoring;
pub(crate) mod past;
pub(crate) mod search;
pub(crate) mod terms;
pub(crate) mod upkeep;
