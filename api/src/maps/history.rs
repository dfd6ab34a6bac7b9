//! The routes of a map's history and upkeep. Each has a description of its own, and the handler of the index's route.

use axum::Json;
use axum::http::StatusCode;
use index_core::maps::{Description, MapSnapshotInfo, Written};
use index_core::subject::{Compacted, HistoryLine};
use utoipa_axum::routes;

use super::parameters::MapPath;
use crate::http::error::ApiResult;
use crate::http::extract::{JsonBody, Params, Path};
use crate::http::state::Routes;
use crate::http::target::Target;
use crate::routes::history::{
    self, Described, Naming, Rollback, SnapshotList, SnapshotsWanted, TagPath, Tagged,
};
use crate::routes::upkeep::{self, GcReply, Pruning, VerifyReply};

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_map_snapshots))
        .routes(routes!(add_map_tag))
        .routes(routes!(remove_map_tag))
        .routes(routes!(roll_back_map))
        .routes(routes!(branch_map))
        .routes(routes!(gc_map))
        .routes(routes!(compact_map))
        .routes(routes!(verify_map))
}

/// List a map's snapshots
#[utoipa::path(get, path = "/api/v1/maps/{name}/snapshots", tag = "Maps", params(MapPath, SnapshotsWanted),
    responses((status = 200, description = "The kept snapshots.", body = SnapshotList<MapSnapshotInfo>)))]
async fn list_map_snapshots(
    map: Target,
    wanted: Params<SnapshotsWanted>,
) -> ApiResult<Json<SnapshotList<HistoryLine>>> {
    history::list_snapshots(map, wanted).await
}

/// Tag a map's snapshot
#[utoipa::path(post, path = "/api/v1/maps/{name}/tags", tag = "Maps", params(MapPath), request_body = Naming,
    responses((status = 200, description = "The tag and its snapshot.", body = Tagged)))]
async fn add_map_tag(map: Target, body: JsonBody<Naming>) -> ApiResult<Json<Tagged>> {
    history::add_tag(map, body).await
}

/// Remove a map's tag
#[utoipa::path(delete, path = "/api/v1/maps/{name}/tags/{tag}", tag = "Maps", params(MapPath, TagPath),
    responses((status = 200, description = "The tag, and the snapshot that had it.", body = Tagged)))]
async fn remove_map_tag(map: Target, tag: Path<TagPath>) -> ApiResult<Json<Tagged>> {
    history::remove_tag(map, tag).await
}

/// Roll a map back
#[utoipa::path(post, path = "/api/v1/maps/{name}/rollback", tag = "Maps", params(MapPath), request_body = Rollback,
    responses((status = 200, description = "The map, as of the new snapshot.", body = Description)))]
async fn roll_back_map(map: Target, body: JsonBody<Rollback>) -> ApiResult<Json<Described>> {
    history::roll_back(map, body).await
}

/// Branch a map
#[utoipa::path(post, path = "/api/v1/maps/{name}/branches", tag = "Maps", params(MapPath),
    request_body(content = Naming, example = json!({"name": "trial"})),
    responses((status = 201, description = "The new map.", body = Description)))]
async fn branch_map(
    map: Target,
    body: JsonBody<Naming>,
) -> ApiResult<(StatusCode, Json<Described>)> {
    history::branch(map, body).await
}

/// Prune a map's old snapshots
#[utoipa::path(post, path = "/api/v1/maps/{name}/gc", tag = "Maps", params(MapPath), request_body = Pruning,
    responses((status = 200, description = "What went, and what stays.", body = GcReply)))]
async fn gc_map(map: Target, body: JsonBody<Pruning>) -> ApiResult<Json<GcReply>> {
    upkeep::gc(map, body).await
}

/// Compact a map
#[utoipa::path(post, path = "/api/v1/maps/{name}/compact", tag = "Maps", params(MapPath),
    responses((status = 200, description = "The new snapshot.", body = Written)))]
async fn compact_map(map: Target) -> ApiResult<Json<Compacted>> {
    upkeep::compact(map).await
}

/// Verify a map
#[utoipa::path(post, path = "/api/v1/maps/{name}/verify", tag = "Maps", params(MapPath),
    responses((status = 200, description = "What was checked, and each damaged file.", body = VerifyReply)))]
async fn verify_map(map: Target) -> ApiResult<Json<VerifyReply>> {
    upkeep::verify(map).await
}
