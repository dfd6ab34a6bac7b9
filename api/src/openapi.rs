//! The parts of the OpenAPI document that all routes share: its front matter, the errors and the token.
//! The rest is generated from the handlers and their types.

use axum::http::Method;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, ResponseBuilder};

use crate::http::error::ErrorReply;
use crate::http::extract::SnapshotName;
use crate::http::guard;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "Sumac",
        description = "Search over wikis and documents, with every version kept. Every read takes `snapshot`, and every reply names the snapshot that answered."
    ),
    tags(
        (name = "Search", description = "Ranked search and title completion."),
        (name = "Passages", description = "Passages that answer a question, for people, language models and retrieval programs."),
        (name = "Documents", description = "Reading and writing single pages."),
        (name = "Indexes", description = "Making, describing and removing indexes."),
        (name = "History", description = "Snapshots, their differences, tags, rollback and branches."),
        (name = "Upkeep", description = "Pruning, compacting and checking an index's files."),
        (name = "Terms", description = "The dictionary and its posting trees."),
        (name = "Jobs", description = "Indexing dumps in the background."),
        (name = "Maps", description = "Range maps: sums over keys, intervals, and weighted points."),
        (name = "Wikipedia", description = "Routes in the shapes that Wikipedia's clients expect, for the default index. With `/{index}` before them they serve any other."),
        (name = "Server", description = "Health and metrics."),
    ),
    components(schemas(
        ErrorReply,
        SnapshotName,
        index_core::Ranking,
        index_core::query::Operator,
        index_core::query::Syntax
    ))
)]
struct FrontMatter;

const ERRORS: [(&str, &str); 2] = [
    ("4XX", "The request cannot be met: `error.code` says why."),
    (
        "5XX",
        "The server is overloaded, ran out of time, or cannot read or write its files.",
    ),
];

pub(crate) fn complete(routes: openapi::OpenApi) -> openapi::OpenApi {
    let mut document = FrontMatter::openapi().merge_from(routes);
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document
        .components
        .get_or_insert_default()
        .add_security_scheme("token", bearer);
    for (route, item) in &mut document.paths.paths {
        let operations = [
            (Method::GET, &mut item.get),
            (Method::POST, &mut item.post),
            (Method::PUT, &mut item.put),
            (Method::DELETE, &mut item.delete),
        ];
        for (method, operation) in operations {
            let Some(operation) = operation else { continue };
            if guard::is_write(&method, route) {
                operation.security = Some(vec![SecurityRequirement::new("token", [""; 0])]);
            }
            for (statuses, description) in ERRORS {
                let content = Content::new(Some(Ref::from_schema_name("ErrorReply")));
                let response = ResponseBuilder::new()
                    .description(description)
                    .content("application/json", content);
                let responses = &mut operation.responses.responses;
                responses.entry(statuses.into()).or_insert(response.into());
            }
        }
    }
    document
}
