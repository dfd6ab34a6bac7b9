//! Looking after the files of an index or a map on request: pruning, compacting and verifying.
//! All three count as writes, since even verifying reads every byte.

use std::num::NonZeroUsize;

use axum::Json;
use index_core::subject::Compacted;
use index_core::{Collected, Outcome, SnapshotId, Verified};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::http::error::ApiResult;
use crate::http::extract::{IndexPath, JsonBody};
use crate::http::state::Routes;
use crate::http::target::Target;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(gc))
        .routes(routes!(compact))
        .routes(routes!(verify))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"keep": 10}))]
pub(crate) struct Pruning {
    /// How many of the newest snapshots stay, beside the tagged ones.
    #[schema(value_type = usize, minimum = 1)]
    keep: NonZeroUsize,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct GcReply {
    snapshot: SnapshotId,
    #[serde(flatten)]
    collected: Collected,
}

/// Prune old snapshots
///
/// Removes the files that no kept snapshot and no reader needs. Most space comes back only after a compaction.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/gc", tag = "Upkeep", params(IndexPath), request_body = Pruning,
    responses((status = 200, description = "What went, and what stays.", body = GcReply)))]
pub(crate) async fn gc(
    target: Target,
    JsonBody(body): JsonBody<Pruning>,
) -> ApiResult<Json<GcReply>> {
    let reply = target.write(move |target| {
        let subject = target.subject()?;
        let collected = subject.prune(body.keep.get())?;
        Ok(GcReply {
            snapshot: subject.refresh()?,
            collected,
        })
    });
    reply.await
}

/// Compact an index
///
/// Publishes the same pages without dead weight, and answers when that is done. Searches go on meanwhile.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/compact", tag = "Upkeep", params(IndexPath),
    responses((status = 200, description = "The new snapshot.", body = Outcome)))]
pub(crate) async fn compact(target: Target) -> ApiResult<Json<Compacted>> {
    let compacted = target.write(|target| Ok(target.state.compact(&*target.subject()?)?));
    compacted.await
}

#[derive(Serialize, ToSchema)]
pub(crate) struct VerifyReply {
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
pub(crate) async fn verify(target: Target) -> ApiResult<Json<VerifyReply>> {
    let reply = target.write(|target| {
        let subject = target.subject()?;
        let snapshot = subject.refresh().ok().map(|newest| newest.0);
        let mut verified = subject.history().verify()?;
        let folder = subject.history().path();
        let data = target.state.options.data.path();
        let within = folder.strip_prefix(data).unwrap_or(folder);
        for problem in &mut verified.problems {
            *problem = problem.replace(&*folder.to_string_lossy(), &within.to_string_lossy());
        }
        Ok(VerifyReply {
            snapshot,
            ok: verified.problems.is_empty(),
            verified,
        })
    });
    reply.await
}
