//! `/retrieve` and `/colbert`: passages in the shapes that Search-R1 and DSPy's `ColBERTv2` client expect.
//! Their bodies may hold other keys, since forks of those programs add their own.

use std::sync::Arc;

use axum::Json;
use index_core::{PageId, Passage, SnapshotId};
use serde::{Deserialize, Serialize};
use tokio::task::JoinSet;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::answer::{self, PassagesReply};
use super::any_index::at_root_and_under_index;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, JsonBody, Params};
use crate::http::state::Routes;
use crate::http::target::Target;

/// The most questions in one batch, and the most words that its passages may come to.
const BATCH_QUESTIONS: usize = 10_000;
const BATCH_WORDS: usize = 5_000_000;
/// A batch is shared among threads in parts of at least this many questions.
const LEAST_SHARE: usize = 8;

pub(super) fn routes() -> Routes {
    at_root_and_under_index(routes!(retrieve))
        .merge(at_root_and_under_index(routes!(colbert, colbert_by_body)))
}

#[derive(Deserialize, ToSchema)]
#[schema(example = json!({"queries": ["What keeps a search tree balanced?"], "topk": 3, "return_scores": true}))]
struct RetrieveRequest {
    /// Up to 10,000 questions.
    queries: Vec<String>,
    /// How many passages to give for each. By default 3.
    topk: Option<usize>,
    /// The most words in one passage. By default 100.
    words: Option<usize>,
    /// Whether each document comes with its score.
    return_scores: Option<bool>,
}

#[derive(Serialize, ToSchema)]
struct RetrieveReply {
    snapshot: SnapshotId,
    /// For each question, its passages.
    result: Vec<Vec<Retrieved>>,
}

#[derive(Serialize, ToSchema)]
#[serde(untagged)]
enum Retrieved {
    Scored {
        document: RetrievedDocument,
        score: f32,
    },
    Bare(RetrievedDocument),
}

#[derive(Serialize, ToSchema)]
struct RetrievedDocument {
    id: PageId,
    title: String,
    /// The passage.
    text: String,
    /// The title in double quotes, a new line and the passage.
    contents: String,
}

impl Retrieved {
    fn new(passage: Passage, with_score: bool) -> Self {
        // Clients take the first line for the title.
        let (title, score) = (passage.title.replace(['\n', '\r'], " "), passage.score);
        let document = RetrievedDocument {
            contents: format!("\"{title}\"\n{}", passage.text),
            id: passage.id,
            title: passage.title,
            text: passage.text,
        };
        match with_score {
            true => Self::Scored { document, score },
            false => Self::Bare(document),
        }
    }
}

/// Retrieve for Search-R1
///
/// Answers a batch of questions from one snapshot, within one query timeout. It needs no token.
#[utoipa::path(post, path = "/retrieve", tag = "Passages", params(At), request_body = RetrieveRequest,
    responses((status = 200, description = "The passages of each question.", body = RetrieveReply)))]
async fn retrieve(
    Target { state, name, .. }: Target,
    Params(at): Params<At>,
    JsonBody(request): JsonBody<RetrieveRequest>,
) -> ApiResult<Json<RetrieveReply>> {
    let mut options = answer::options(request.topk.or(Some(3)), request.words)?;
    options.deadline = std::time::Instant::now().checked_add(state.options.query_timeout);
    let (questions, with_scores) = (request.queries, request.return_scores.unwrap_or_default());
    if questions.len() > BATCH_QUESTIONS
        || questions.len() * options.limit * options.words > BATCH_WORDS
    {
        return Err(ApiError::invalid(format!(
            "a batch may have {BATCH_QUESTIONS} queries at most, and queries times topk times words may come to {BATCH_WORDS}; send smaller batches"
        )));
    }
    let snapshot = state
        .read(move |state| state.snapshot(&name, &at.selector()))
        .await?;
    let share = questions
        .len()
        .div_ceil(state.options.threads)
        .max(LEAST_SHARE);
    // Dropping the set, as when the client leaves, stops every part.
    let mut parts = JoinSet::new();
    for (number, part) in questions.chunks(share).map(<[String]>::to_vec).enumerate() {
        let (state, snapshot, options) = (state.clone(), Arc::clone(&snapshot), options.clone());
        parts.spawn(async move {
            let found = state.read(move |state| {
                let ask = |question: &String| {
                    let reply =
                        PassagesReply::ask(&snapshot, question, &options, state.reranker())?;
                    let retrieved = |passage| Retrieved::new(passage, with_scores);
                    Ok(Vec::from_iter(reply.passages.into_iter().map(retrieved)))
                };
                part.iter().map(ask).collect::<ApiResult<Vec<_>>>()
            });
            found.await.map(|found| (number, found))
        });
    }
    let mut answered = std::collections::BTreeMap::new();
    while let Some(part) = parts.join_next().await {
        answered.extend([part.map_err(|_| ApiError::panicked())??]);
    }
    Ok(Json(RetrieveReply {
        snapshot: snapshot.id(),
        result: answered.into_values().flatten().collect(),
    }))
}

#[derive(Deserialize, IntoParams, ToSchema)]
#[into_params(parameter_in = Query)]
#[schema(example = json!({"query": "What keeps a search tree balanced?", "k": 3}))]
struct ColbertRequest {
    /// The question.
    #[param(example = "What keeps a search tree balanced?")]
    query: String,
    /// How many passages to give.
    #[param(default = 10, maximum = 1000)]
    k: Option<usize>,
    /// The most words in one passage.
    #[param(default = 100, minimum = 1, maximum = 1000)]
    words: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct ColbertReply {
    snapshot: SnapshotId,
    query: String,
    topk: Vec<ColbertPassage>,
}

#[derive(Serialize, ToSchema)]
struct ColbertPassage {
    /// The title, ` | ` and the passage.
    text: String,
    /// The same.
    long_text: String,
    /// A number for the passage, made from its document's id and its offsets.
    pid: u64,
    /// From 1.
    rank: usize,
    score: f32,
    /// Its document's id.
    id: PageId,
}

impl ColbertRequest {
    async fn answer(self, target: Target, at: At) -> ApiResult<Json<ColbertReply>> {
        let options = answer::options(self.k.or(Some(10)), self.words)?;
        let reply = target.read(move |target| {
            let snapshot = target.snapshot(&at.selector())?;
            let reranker = target.state.reranker();
            let found = PassagesReply::ask(&snapshot, &self.query, &options, reranker)?;
            let ranked = (1..).zip(found.passages).map(|(rank, passage)| {
                let text = format!("{} | {}", passage.title, passage.text);
                let place = format!("{} {} {}", passage.start, passage.end, passage.id);
                ColbertPassage {
                    long_text: text.clone(),
                    text,
                    // JavaScript holds 53 bits exactly.
                    pid: xxhash_rust::xxh3::xxh3_64(place.as_bytes()) >> 11,
                    rank,
                    score: passage.score,
                    id: passage.id,
                }
            });
            Ok(ColbertReply {
                snapshot: found.snapshot,
                topk: ranked.collect(),
                query: self.query,
            })
        });
        reply.await
    }
}

/// Retrieve for DSPy
///
/// Answers as a ColBERTv2 server does.
#[utoipa::path(get, path = "/colbert", tag = "Passages", params(ColbertRequest, At),
    responses((status = 200, description = "The best passages.", body = ColbertReply)))]
async fn colbert(
    target: Target,
    Params(at): Params<At>,
    Params(request): Params<ColbertRequest>,
) -> ApiResult<Json<ColbertReply>> {
    request.answer(target, at).await
}

/// Retrieve for DSPy with a body
///
/// It needs no token.
#[utoipa::path(post, path = "/colbert", tag = "Passages", params(At), request_body = ColbertRequest,
    responses((status = 200, description = "The best passages.", body = ColbertReply)))]
async fn colbert_by_body(
    target: Target,
    Params(at): Params<At>,
    JsonBody(request): JsonBody<ColbertRequest>,
) -> ApiResult<Json<ColbertReply>> {
    request.answer(target, at).await
}
