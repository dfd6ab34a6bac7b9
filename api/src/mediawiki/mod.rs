//! The read-only parts of MediaWiki's Action API and REST APIs that `docs/mediawiki-api.md` lists.
//! This file is the route `/w/api.php`; `action::answer` goes from an index and parameters to JSON.

mod action;
mod batch;
mod completion;
mod extract;
mod failure;
mod form;
mod html;
mod listings;
mod nearby;
mod page_set;
mod parameters;
mod properties;
mod query;
mod request;
mod rest;
mod search;
mod site;
#[cfg(test)]
mod tests;
mod titles;

use axum::Json;
use axum::extract::RawQuery;
use axum::http::HeaderMap;
use axum::routing::get;
use serde_json::Value;

use self::failure::Result;
use crate::http::error::ApiResult;
use crate::http::extract::Payload;
use crate::http::state::Routes;
use crate::http::target::Target;

pub(crate) fn routes() -> Routes {
    rest::routes()
        .route("/w/api.php", get(call).post(call))
        .route("/{index}/w/api.php", get(call).post(call))
}

async fn call(
    Target { state, name, .. }: Target,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    body: ApiResult<Payload>,
) -> Result<Json<Value>> {
    let parameters = form::parameters(&query.unwrap_or_default(), &headers, body?.0).await?;
    let origin = form::origin(&state.options, &headers);
    let reply =
        state.read(move |state| Ok(action::answer(&*state.index(&name)?, &parameters, &origin)));
    reply.await?.map(Json)
}
