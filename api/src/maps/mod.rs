//! The routes of range maps. This file has those for maps as wholes.

mod history;
mod parameters;
mod queries;
mod tables;
mod writes;

use std::collections::BTreeMap;

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use index_core::Selector;
use index_core::maps::{Description, MapKind, Shape, Type};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use self::parameters::MapPath;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, JsonBody, Params};
use crate::http::state::{AppState, Routes, Shared};
use crate::http::target::Target;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_maps))
        .routes(routes!(get_map, create_map, delete_map))
        .merge(tables::routes())
        .merge(writes::routes())
        .merge(queries::routes())
        .merge(history::routes())
}

/// A map that cannot be opened.
#[derive(Serialize, ToSchema)]
struct UnreadableMap {
    /// Its name.
    name: String,
    error: ApiError,
}

#[derive(Default, Serialize, ToSchema)]
struct MapList {
    /// The maps, by name.
    maps: Vec<Description>,
    /// Those whose files are damaged, or come from a later release.
    unreadable: Vec<UnreadableMap>,
}

/// List the maps
#[utoipa::path(get, path = "/api/v1/maps", tag = "Maps",
    responses((status = 200, description = "Each map as of its newest snapshot.", body = MapList)))]
async fn list_maps(State(state): State<AppState>) -> ApiResult<Json<MapList>> {
    let list = state.read(|state| {
        let mut list = MapList::default();
        for name in state.options.data.map_names()? {
            match describe(state, &name, &Selector::Newest) {
                Ok(map) => list.maps.push(map),
                Err(deleted) if deleted.status == StatusCode::NOT_FOUND => {}
                Err(error) => list.unreadable.push(UnreadableMap { name, error }),
            }
        }
        Ok(list)
    });
    list.await.map(Json)
}

/// Describe a map
#[utoipa::path(get, path = "/api/v1/maps/{name}", tag = "Maps", params(MapPath, At),
    responses((status = 200, description = "Its kind, types, size and extent.", body = Description)))]
async fn get_map(target: Target, Params(at): Params<At>) -> ApiResult<Json<Description>> {
    let described =
        target.read(move |target| describe(&target.state, &target.name, &at.selector()));
    described.await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"kind": "sum", "types": {"key": "time"}}))]
struct MapSettings {
    kind: MapKind,
    /// The types of `key` and `value`, or of `x`, `y` and `weight`. The first rows settle those left out.
    #[serde(default)]
    #[schema(value_type = BTreeMap<String, Type>)]
    types: BTreeMap<String, Option<Type>>,
}

/// Make an empty map
#[utoipa::path(put, path = "/api/v1/maps/{name}", tag = "Maps", params(MapPath), request_body = MapSettings,
    responses(
        (status = 201, description = "It was made.", body = Description),
        (status = 200, description = "It exists in this shape, and is left as it is.", body = Description)))]
async fn create_map(
    target: Target,
    JsonBody(settings): JsonBody<MapSettings>,
) -> ApiResult<(StatusCode, Json<Description>)> {
    let mut shape = Shape::new(settings.kind);
    for (part, declared) in settings.types {
        shape = declared.map_or(Ok(shape), |declared| shape.declare(&part, declared))?;
    }
    let created = target.write(move |Target { state, name, .. }| {
        let status = match state.maps.existing_or_new(name)?.create(shape)? {
            true => StatusCode::CREATED,
            false => StatusCode::OK,
        };
        Ok((status, describe(state, name, &Selector::Newest)?))
    });
    let Json((status, map)) = created.await?;
    Ok((status, Json(map)))
}

/// Remove a map
///
/// All its snapshots go, the tagged ones too.
#[utoipa::path(delete, path = "/api/v1/maps/{name}", tag = "Maps", params(MapPath),
    responses((status = 204, description = "It is gone.")))]
async fn delete_map(target: Target) -> ApiResult<StatusCode> {
    let deleted = target.write(|target| {
        target.map()?.history().destroy()?;
        target.state.maps.forget(&target.name);
        tracing::info!(map = target.name, "map removed");
        Ok(())
    });
    deleted.await.map(|_| StatusCode::NO_CONTENT)
}

fn describe(state: &Shared, name: &str, selector: &Selector) -> ApiResult<Description> {
    Ok(state.maps.existing(name)?.snapshot(selector)?.describe()?)
}
