//! Passages for people, language models and retrieval programs: `/passages`, MCP, `/retrieve` and `/colbert`.

pub(crate) mod answer;
mod any_index;
pub(crate) mod mcp;
mod passages;
mod retrieval;
mod tools;

use crate::http::state::Routes;

pub(crate) fn routes() -> Routes {
    passages::routes()
        .merge(retrieval::routes())
        .merge(mcp::routes())
}
