//! Sumac as its users meet it: through the binary, and over HTTP.
//! The modules make one test binary, so that it links once.

mod asking;
mod bad_input;
mod connections;
mod crashes;
mod fetching;
mod fields;
mod format_2;
mod formats;
mod history;
mod indexing;
mod maps;
mod mock_server;
mod past;
mod processes;
mod real_data;
mod real_maps;
mod real_past;
mod real_threads;
mod replication;
mod sandbox;
mod searching;
mod server;
mod serving;
mod syncing;
mod terminal;
