//! Reads that span snapshots: a query's trend, and a page's versions.

use axum::Json;
use index_core::query::{Operator, Syntax};
use index_core::{PageId, PageVersion, Ranking, SearchOptions, SnapshotId, TrendPoint};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::documents::DocumentPath;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{IndexPath, Params, Path, list_limit, list_start, page_of};
use crate::http::state::Routes;
use crate::http::target::Target;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(trend))
        .routes(routes!(versions))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Stretch {
    /// Looks at this snapshot and older ones: a number, a tag or a time.
    snapshot: Option<String>,
    /// Looks only at those with a smaller number: a reply's `next`.
    before: Option<u32>,
    /// How many to give. The newest are given first.
    #[param(default = 10_000, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct TrendQuery {
    /// The query, as for a search.
    #[param(example = "tree")]
    q: String,
    /// What bare words mean side by side.
    #[param(inline)]
    operator: Option<Operator>,
    /// Under `bm25`, titles and redirects do not count as matches.
    #[param(inline)]
    ranking: Option<Ranking>,
    /// How the query is read.
    #[param(inline)]
    syntax: Option<Syntax>,
}

#[derive(Serialize, ToSchema)]
struct TrendReply {
    snapshot: SnapshotId,
    /// Oldest first.
    points: Vec<TrendPoint>,
    /// The `before` that gives the earlier points, or null.
    next: Option<u32>,
}

/// Count matches over time
///
/// Gives the number of matches in each kept snapshot. All counts together must fit in the query timeout.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/trend", tag = "History", params(IndexPath, TrendQuery, Stretch),
    responses((status = 200, description = "A point for each snapshot.", body = TrendReply)))]
async fn trend(
    target: Target,
    Params(query): Params<TrendQuery>,
    Params(stretch): Params<Stretch>,
) -> ApiResult<Json<TrendReply>> {
    let reply = target.read(move |target| {
        let index = target.index()?;
        let (snapshot, before) =
            list_start(index.history(), stretch.snapshot.as_deref(), stretch.before)?;
        let limit = list_limit(stretch.limit, 10_000)?;
        let mut options = SearchOptions::default();
        options.operator = query.operator.unwrap_or_default();
        options.ranking = query.ranking.unwrap_or_default();
        options.syntax = query.syntax.unwrap_or_default();
        let mut points = index.trend(&query.q, &options, before, limit + 1)?;
        points.reverse();
        let (mut points, next) = page_of(points, limit, |oldest| oldest.snapshot.0);
        points.reverse();
        Ok(TrendReply {
            snapshot,
            points,
            next,
        })
    });
    reply.await
}

#[derive(Serialize, ToSchema)]
struct VersionsReply {
    snapshot: SnapshotId,
    id: PageId,
    /// Newest first.
    versions: Vec<PageVersion>,
    /// The `before` of the following page, or null.
    next: Option<u32>,
}

/// List a document's versions
///
/// Gives the kept snapshots in which the page was added, changed or removed. Read one with `snapshot`.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/documents/{id}/versions", tag = "History",
    params(IndexPath, DocumentPath, Stretch),
    responses((status = 200, description = "The page's versions.", body = VersionsReply)))]
async fn versions(
    target: Target,
    Path(DocumentPath { id }): Path<DocumentPath>,
    Params(stretch): Params<Stretch>,
) -> ApiResult<Json<VersionsReply>> {
    let reply = target.read(move |target| {
        let index = target.index()?;
        let (snapshot, before) =
            list_start(index.history(), stretch.snapshot.as_deref(), stretch.before)?;
        let limit = list_limit(stretch.limit, 10_000)?;
        let versions = index.versions(&id, before, limit + 1)?;
        if versions.is_empty() && stretch.before.is_none() {
            let message = format!(
                "no kept snapshot up to {snapshot} has a document with the id {:?}",
                id.as_str()
            );
            return Err(ApiError::not_found(message));
        }
        let (versions, next) = page_of(versions, limit, |last| last.snapshot.0);
        Ok(VersionsReply {
            snapshot,
            id,
            versions,
            next,
        })
    });
    reply.await
}
