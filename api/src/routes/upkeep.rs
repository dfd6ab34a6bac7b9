//! Looking after an index's files on request: pruning, compacting and verifying.
//! All three count as writes, since even verifying reads every byte.

use std::num::NonZeroUsize;

use axum::Json;
use axum::extract::State;
use index_core::{Collected, Outcome, SnapshotId, Verified};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::error::ApiResult;
use crate::extract::{IndexPath, JsonBody, Path};
use crate::router::Routes;
use crate::state::AppState;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(gc))
        .routes(routes!(compact))
        .routes(routes!(verify))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"keep": 10}))]
struct Pruning {
    /// How many of the newest snapshots stay, beside the tagged ones.
    #[schema(value_type = usize, minimum = 1)]
    keep: NonZeroUsize,
}

#[derive(Serialize, ToSchema)]
struct GcReply {
    snapshot: SnapshotId,
    #[serde(flatten)]
    collected: Collected,
}

/// Prune old snapshots
///
/// Removes the files that no kept snapshot and no reader needs. Most space comes back only after a compaction.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/gc", tag = "Upkeep", params(IndexPath), request_body = Pruning,
    responses((status = 200, description = "What went, and what stays.", body = GcReply)))]
async fn gc(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
    JsonBody(Pruning { keep }): JsonBody<Pruning>,
) -> ApiResult<Json<GcReply>> {
    let reply = state.write(move |state| {
        let index = state.index(&index)?;
        let collected = index.gc(keep.get())?;
        Ok(GcReply {
            snapshot: index.newest()?.id(),
            collected,
        })
    });
    reply.await.map(Json)
}

/// Compact an index
///
/// Publishes the same pages without dead weight, and answers when that is done. Searches go on meanwhile.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/compact", tag = "Upkeep", params(IndexPath),
    responses((status = 200, description = "The new snapshot.", body = Outcome)))]
async fn compact(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
) -> ApiResult<Json<Outcome>> {
    state
        .write(move |state| Ok(crate::upkeep::compact(state, &*state.index(&index)?)?))
        .await
        .map(Json)
}

#[derive(Serialize, ToSchema)]
struct VerifyReply {
    /// The newest snapshot, unless damage hides it.
    snapshot: Option<u32>,
    /// Whether there are no problems.
    ok: bool,
    #[serde(flatten)]
    verified: Verified,
}

/// Verify an index
///
/// Checks every byte of every file that a kept snapshot needs.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/verify", tag = "Upkeep", params(IndexPath),
    responses((status = 200, description = "What was checked, and each damaged file.", body = VerifyReply)))]
async fn verify(
    State(state): State<AppState>,
    Path(IndexPath { index }): Path<IndexPath>,
) -> ApiResult<Json<VerifyReply>> {
    let reply = state.write(move |state| {
        let index = state.index(&index)?;
        let snapshot = index.newest().ok().map(|newest| newest.id().0);
        let verified = index.history().verify()?;
        Ok(VerifyReply {
            snapshot,
            ok: verified.problems.is_empty(),
            verified,
        })
    });
    reply.await.map(Json)
}
