//! Sumac's HTTP API and job runner. [`Server`] serves a data folder and the dashboard;
//! the reply types let the command line print the same objects as the routes.

mod agents;
mod error;
mod http;
mod jobs;
mod maps;
mod mediawiki;
mod openapi;
mod options;
mod parts;
mod rerank;
mod router;
mod routes;
mod server;
mod sync_monitor;
mod upkeep;

pub use agents::answer::PassagesReply;
pub use agents::mcp::serve_mcp;
pub use error::ServerError;
pub use options::ServerOptions;
pub use rerank::{RerankError, Reranker};
pub use routes::documents::DocumentReply;
pub use routes::search::SearchReply;
pub use server::Server;
pub use sync_monitor::SyncMonitor;
