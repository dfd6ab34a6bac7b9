//! Search, by a typed query or a JSON tree, and title completion.
//! A cursor names its snapshot, so later pages come from where the first did.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::State;
use index_core::query::{self, Operator, Syntax};
use index_core::{
    Completion, Deadline, Effort, Error, Explanation, FacetCount, Hit, PageCursor, PageId, Ranking,
    Results, SearchOptions, Selector, SnapshotId,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, Params, Path, Payload, SnapshotName, list_limit};
use crate::http::list::List;
use crate::http::state::Routes;
use crate::http::state::{AppState, Shared};

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(search, search_by_body))
        .routes(routes!(suggest))
}

/// One page of hits.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct SearchReply {
    snapshot: SnapshotId,
    /// How long the search took, in microseconds.
    took_us: u64,
    /// The exact number of matches with `count`, else null.
    total: Option<u64>,
    /// The cursor of the following page, or null.
    next: Option<String>,
    /// The query that was searched, if the natural syntax corrected a word of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    searched: Option<String>,
    /// What was left out of the query, and why.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
    /// The query as it may have been meant, if it seems misspelled.
    suggestion: Option<String>,
    /// Best first; equal scores in order of id.
    hits: Vec<SearchHit>,
    /// For each facet that was asked for, its values over all matches, most frequent first.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    #[schema(required = false)]
    facets: BTreeMap<String, Vec<FacetCount>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    effort: Option<Effort>,
}

/// A matching document.
#[derive(Clone, Debug, Serialize, ToSchema)]
struct SearchHit {
    id: PageId,
    /// Its title, as plain text.
    title: String,
    /// Its score.
    score: f32,
    /// Where it can be read.
    url: Option<String>,
    /// Its best passage, as escaped HTML with each match in `<mark>`.
    snippet: Option<String>,
    /// The heading that the passage stands under, as plain text.
    section: Option<String>,
    /// Every other key of its record.
    #[schema(value_type = Object)]
    fields: Map<String, Value>,
    /// With `sort`, the value that gave it its place; null if it has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    sort_value: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<Explanation>,
}

impl SearchReply {
    /// The reply for a search that took this long.
    pub fn new(results: Results, took: Duration) -> Self {
        let hit = |hit: Hit| SearchHit {
            id: hit.id,
            title: hit.title,
            score: hit.score,
            url: hit.url,
            snippet: hit
                .snippet
                .as_ref()
                .map(|snippet| snippet.html("<mark>", "</mark>")),
            section: hit.snippet.and_then(|snippet| snippet.section),
            fields: hit.fields,
            sort_value: hit.sort_value,
            explanation: hit.explanation,
        };
        Self {
            snapshot: results.snapshot,
            took_us: took.as_micros() as u64,
            total: results.total,
            next: results.next.map(|cursor| cursor.to_string()),
            searched: results.searched,
            warnings: results.warnings,
            suggestion: results.suggestion,
            hits: results.hits.into_iter().map(hit).collect(),
            facets: results.facets,
            effort: results.effort,
        }
    }
}

/// A query, and how to answer it.
#[derive(Clone, Deserialize, IntoParams, ToSchema)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
#[schema(example = json!({"query": {"and": [{"term": "tree"}, {"not": {"phrase": "binary search"}}]}, "count": true}))]
struct SearchRequest {
    /// The query: words, "phrases", `+`, `-`, `AND`, `OR`, `NOT`, `word*`, `word~`, `intitle:` and more.
    /// In a body it may also be a tree of `and`, `or`, `not`, `term` and `phrase`.
    #[param(example = "balanced tree", value_type = String)]
    q: Option<Value>,
    /// Another name for `q`.
    #[param(value_type = Option<String>)]
    query: Option<Value>,
    /// How many hits to give. With `offset`, at most 10,000.
    #[param(default = 10, maximum = 10_000)]
    limit: Option<usize>,
    /// How many hits to pass over first.
    #[param(maximum = 10_000)]
    offset: Option<usize>,
    /// A reply's `next`, to go on from there on the same snapshot. Repeat the query with it.
    cursor: Option<String>,
    /// What bare words mean side by side.
    #[param(inline)]
    operator: Option<Operator>,
    /// How hits are scored.
    #[param(inline)]
    ranking: Option<Ranking>,
    /// `natural` takes keywords, a question or a paragraph, and is never refused. `plain` reads words only.
    #[param(inline)]
    syntax: Option<Syntax>,
    /// Leaves out hits that score less, from the count too.
    min_score: Option<f32>,
    /// Counts all matches.
    count: Option<bool>,
    /// Orders by a field and then by id: `FIELD`, `FIELD:asc` or `FIELD:desc`.
    /// With this or a facet, a missing or empty query, or `*`, matches every document.
    sort: Option<String>,
    /// Fields whose values are counted over all matches, such as `genre,year:10`. Up to 32.
    #[param(value_type = Option<String>)]
    facet: Option<List>,
    /// Another name for `facet`.
    #[param(value_type = Option<String>)]
    facets: Option<List>,
    /// The most values or buckets that each facet gives.
    #[param(default = 100, maximum = 10_000)]
    facet_limit: Option<usize>,
    /// Gives each hit's score by term, and how much of the trees was skipped.
    explain: Option<bool>,
    /// The snapshot to search: a number, a tag or a time. By default the newest.
    #[param(value_type = Option<String>)]
    snapshot: Option<SnapshotName>,
}

impl SearchRequest {
    fn answer(self, state: &Shared, index: &str) -> ApiResult<SearchReply> {
        let began = Instant::now();
        Deadline::current().check()?;
        let mut options = SearchOptions::default();
        options.limit = self.limit.unwrap_or(options.limit);
        options.offset = self.offset.unwrap_or_default();
        let cursor = self.cursor.filter(|cursor| !cursor.is_empty());
        options.after = cursor
            .map(|cursor| cursor.parse::<PageCursor>())
            .transpose()?;
        options.operator = self.operator.unwrap_or_default();
        options.ranking = self.ranking.unwrap_or_default();
        options.syntax = self.syntax.unwrap_or_default();
        options.min_score = self.min_score;
        options.count = self.count.unwrap_or_default();
        options.sort = self
            .sort
            .filter(|sort| !sort.is_empty())
            .map(|sort| sort.parse())
            .transpose()?;
        options.facets = List::parse(&List::join([&self.facet, &self.facets]))?;
        options.facet_limit = self.facet_limit.unwrap_or(options.facet_limit);
        options.explain = self.explain.unwrap_or_default();

        let index = state.index(index)?;
        let snapshot = match (
            &options.after,
            SnapshotName::selector(self.snapshot.as_ref()),
        ) {
            // A tag may have moved since the first page, so the cursor decides; a number must agree with it.
            (Some(cursor), Selector::Newest | Selector::Name(_)) => index
                .snapshot(&cursor.snapshot().into())
                .map_err(|error| match error {
                    Error::NotFound(_) => Error::Gone(cursor.snapshot()),
                    error => error,
                })?,
            (_, selector) => index.snapshot(&selector)?,
        };
        let results = match (self.q, self.query) {
            (Some(Value::String(text)), None) | (None, Some(Value::String(text))) => {
                snapshot.search(&text, &options)?
            }
            (Some(tree), None) | (None, Some(tree)) => {
                snapshot.search_tree(&query::from_json(&tree).map_err(Error::from)?, &options)?
            }
            (None, None) if options.sort.is_some() || !options.facets.is_empty() => {
                snapshot.search("", &options)?
            }
            _ => return Err(ApiError::invalid("give one query, as `q`")),
        };
        Ok(SearchReply::new(results, began.elapsed()))
    }
}

/// Search
///
/// A malformed query gets a 400 with its `position`; a cursor whose snapshot has been pruned gets a 410.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/search", tag = "Search", params(IndexPath, SearchRequest),
    responses((status = 200, description = "The best hits.", body = SearchReply)))]
async fn search(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
    Params(request): Params<SearchRequest>,
) -> ApiResult<Json<SearchReply>> {
    state
        .read_quickly(move |state| request.clone().answer(state, &index))
        .await
        .map(Json)
}

/// Search with a body
///
/// Takes the same options, and a query that may be a tree, in which no text is ever an operator. It needs no token.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/search", tag = "Search", params(IndexPath, At),
    request_body = SearchRequest,
    responses((status = 200, description = "The best hits.", body = SearchReply)))]
async fn search_by_body(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
    Params(at): Params<At>,
    body: Payload,
) -> ApiResult<Json<SearchReply>> {
    let reply = state.read(move |state| {
        let mut request: SearchRequest = body.json()?;
        request.snapshot = request.snapshot.or(at.snapshot.map(SnapshotName::Text));
        request.answer(state, &index)
    });
    reply.await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Typed {
    /// The start of a title.
    #[param(example = "ala")]
    q: String,
    /// How many titles to give.
    #[param(default = 10, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct SuggestReply {
    snapshot: SnapshotId,
    /// How long it took, in microseconds.
    took_us: u64,
    /// The page so named, then the most linked to.
    suggestions: Vec<Completion>,
}

/// Complete a title
///
/// Redirects count as titles. If no title starts so, one typo is allowed.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/suggest", tag = "Search", params(IndexPath, Typed, At),
    responses((status = 200, description = "Pages whose names start so.", body = SuggestReply)))]
async fn suggest(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
    Params(typed): Params<Typed>,
    Params(at): Params<At>,
) -> ApiResult<Json<SuggestReply>> {
    let reply = state.read_quickly(move |state| {
        let began = Instant::now();
        let snapshot = state.snapshot(&index, &at.selector())?;
        let suggestions = snapshot.complete(&typed.q, list_limit(typed.limit, 10)?)?;
        Ok(SuggestReply {
            snapshot: snapshot.id(),
            took_us: began.elapsed().as_micros() as u64,
            suggestions,
        })
    });
    reply.await.map(Json)
}
