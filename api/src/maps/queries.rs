//! The routes that question a map. [`Query`] reads the parameters, so they all share one handler.

use std::collections::BTreeMap;

use axum::Json;
use index_core::maps::answer::*;
use index_core::maps::{Query, Question};
use index_core::{Selector, SnapshotId};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::parameters::*;
use crate::http::error::ApiResult;
use crate::http::extract::{At, Params, Payload, SnapshotName};
use crate::http::limits;
use crate::http::state::Routes;
use crate::http::target::Target;

type Parameters = BTreeMap<String, String>;

async fn ask(
    target: Target,
    operation: &str,
    mut parameters: Parameters,
) -> ApiResult<Json<Reply<Answer>>> {
    let selector = Selector::from(parameters.remove("snapshot").unwrap_or_default().as_str());
    let question = Question::parse(operation, parameters)?;
    let reply =
        target.read(move |target| Ok(target.map()?.ask_with_warnings(&question, &selector)?));
    reply.await
}

/// A handler and its description for each query.
macro_rules! queries {
    ($($summary:literal, $name:ident $path:literal ($($parameters:ident),*) -> $answer:ident;)*) => {
        $(
            #[utoipa::path(get, path = $path, tag = "Maps", summary = $summary,
                params(MapPath, $($parameters,)* At),
                responses((status = 200, description = "The answer.", body = Reply<$answer>)))]
            async fn $name(
                target: Target,
                Params(parameters): Params<Parameters>,
            ) -> ApiResult<Json<Reply<Answer>>> {
                ask(target, stringify!($name), parameters).await
            }
        )*

        pub(super) fn routes() -> Routes {
            Routes::new()$(.routes(routes!($name)))*.routes(routes!(ask_many))
        }
    };
}

queries! {
    "Sum a range of keys", range "/api/v1/maps/{name}/range" (Keys) -> Aggregate;
    "List the rows in a range of keys", entries "/api/v1/maps/{name}/entries" (Keys, LeastValue, Page) -> Entries;
    "Find the greatest values", top "/api/v1/maps/{name}/top" (Keys, Best) -> Top;
    "Sum equal parts of a range of keys", histogram "/api/v1/maps/{name}/histogram" (Keys, Buckets) -> Histogram;
    "Count the rows below a key", rank "/api/v1/maps/{name}/rank" (Below) -> Rank;
    "Find the row of a rank", select "/api/v1/maps/{name}/select" (Position) -> Selected;
    "Find the intervals that cover a point", stab "/api/v1/maps/{name}/stab" (Point, InGroup, Page) -> Intervals;
    "Find the intervals that meet a range", overlap "/api/v1/maps/{name}/overlap" (HalfOpen, InGroup, Page) -> Intervals;
    "Count the intervals along a range", density "/api/v1/maps/{name}/density" (HalfOpen, InGroup, Buckets) -> Density;
    "Sum the points in a window", window "/api/v1/maps/{name}/window" (Sides) -> WindowSum;
    "List the points in a window", points "/api/v1/maps/{name}/points" (Sides, Page) -> Points;
    "Sum equal cells of a window", grid "/api/v1/maps/{name}/grid" (Sides, Division) -> Cells;
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"queries": [{"op": "range", "from": "2020-01-01"}, {"op": "top", "k": 3}]}))]
struct ManyQueries {
    /// Each has the parameters of a route, and as `op` the last word of its path.
    #[schema(value_type = Vec<Object>)]
    queries: Vec<Question>,
    snapshot: Option<SnapshotName>,
}

#[derive(Serialize, ToSchema)]
struct ManyAnswers {
    snapshot: SnapshotId,
    /// What each query's route replies, in order.
    #[schema(value_type = Vec<Object>)]
    results: Vec<Answer>,
    /// What may not have been meant, each with the number of its query.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

/// Ask many queries at once
///
/// They run in parallel, on one snapshot.
#[utoipa::path(post, path = "/api/v1/maps/{name}/queries", tag = "Maps", params(MapPath, At), request_body = ManyQueries,
    responses((status = 200, description = "The answers.", body = ManyAnswers)))]
async fn ask_many(
    target: Target,
    Params(at): Params<At>,
    body: Payload<{ limits::BATCH_BYTES }>,
) -> ApiResult<Json<ManyAnswers>> {
    let answers = target.read(move |target| {
        let request: ManyQueries = body.json()?;
        let questions = request.queries;
        let queries = Vec::from_iter(questions.iter().map(|question| question.query.clone()));
        let snapshot = request.snapshot.or(at.snapshot.map(SnapshotName::Text));
        let named = SnapshotName::selector(snapshot.as_ref());
        let continued = queries.iter().find_map(Query::continues);
        let continued = continued.filter(|_| named == Selector::Newest);
        let map = target.map()?.snapshot(&continued.unwrap_or(named))?;
        let warnings = questions.iter().zip(1..).flat_map(|(question, number)| {
            map.warnings(question)
                .into_iter()
                .map(move |warning| format!("query {number}: {warning}"))
        });
        Ok(ManyAnswers {
            snapshot: map.id(),
            results: map.answer_all(&queries)?,
            warnings: warnings.collect(),
        })
    });
    answers.await
}
