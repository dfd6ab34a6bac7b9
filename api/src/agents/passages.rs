//! `/passages`: the stretches of text that best answer a question.

use axum::Json;
use serde::Deserialize;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::answer::{self, PassagesReply};
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, Params, Payload, SnapshotName};
use crate::http::state::{Routes, Shared};
use crate::http::target::Target;
use crate::rerank::Reranker;

pub(super) fn routes() -> Routes {
    Routes::new().routes(routes!(passages, passages_by_body))
}

/// Whether to rerank. A query string has only text, and a model's name stands for `true` if the server has that model.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected true or false")]
enum Rerank {
    Switch(bool),
    Text(String),
}

impl Rerank {
    fn model<'a>(choice: Option<&Self>, state: &'a Shared) -> ApiResult<Option<&'a Reranker>> {
        let model = state.reranker();
        let name = match choice {
            None => return Ok(model),
            Some(Self::Switch(true)) => "true",
            Some(Self::Switch(false)) => "false",
            Some(Self::Text(text)) => text,
        };
        match (name, model) {
            ("false", _) => Ok(None),
            (_, None) => Err(ApiError::invalid(
                "this server has no model to rerank with; start it with --rerank MODEL",
            )),
            (_, Some(model)) if name == "true" || name == model.name() => Ok(Some(model)),
            _ => Err(ApiError::invalid(
                "rerank must be true or false; only the server's own --rerank chooses a model",
            )),
        }
    }
}

/// A question, and how to answer it.
#[derive(Deserialize, IntoParams, ToSchema)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
#[schema(example = json!({"q": "What keeps a search tree balanced?", "limit": 3}))]
struct PassagesRequest {
    /// The question, or some keywords.
    #[param(example = "What keeps a search tree balanced?")]
    #[serde(alias = "query")]
    q: String,
    /// How many passages to give.
    #[param(default = 5, maximum = 1000)]
    limit: Option<usize>,
    /// The most words in one passage.
    #[param(default = 100, minimum = 1, maximum = 1000)]
    words: Option<usize>,
    /// Whether the server's model orders the passages. By default it does, if the server has one.
    #[param(value_type = Option<bool>)]
    rerank: Option<Rerank>,
    /// The snapshot to read: a number, a tag or a time. By default the newest.
    #[param(value_type = Option<String>)]
    snapshot: Option<SnapshotName>,
}

impl PassagesRequest {
    fn answer(self, target: &Target) -> ApiResult<PassagesReply> {
        let options = answer::options(self.limit, self.words)?;
        let model = Rerank::model(self.rerank.as_ref(), &target.state)?;
        let snapshot = target.snapshot(&SnapshotName::selector(self.snapshot.as_ref()))?;
        Ok(PassagesReply::ask(&snapshot, &self.q, &options, model)?)
    }
}

/// Ask for passages
///
/// Gives stretches of whole sentences or table rows, with their offsets in each document's text.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/passages", tag = "Passages", params(IndexPath, PassagesRequest),
    responses((status = 200, description = "The best passages.", body = PassagesReply)))]
async fn passages(
    target: Target,
    Params(request): Params<PassagesRequest>,
) -> ApiResult<Json<PassagesReply>> {
    target.read(move |target| request.answer(target)).await
}

/// Ask for passages with a body
///
/// Takes the same options. It needs no token.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/passages", tag = "Passages", params(IndexPath, At),
    request_body = PassagesRequest,
    responses((status = 200, description = "The best passages.", body = PassagesReply)))]
async fn passages_by_body(
    target: Target,
    Params(at): Params<At>,
    body: Payload,
) -> ApiResult<Json<PassagesReply>> {
    let reply = target.read(move |target| {
        let mut request: PassagesRequest = body.json()?;
        request.snapshot = request.snapshot.or(at.snapshot.map(SnapshotName::Text));
        request.answer(target)
    });
    reply.await
}
