//! The API through a real server on loopback.

mod documents;
mod guard;
mod history;
mod jobs;
mod search;
mod served;
mod server;
