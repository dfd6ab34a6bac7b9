//! The routes that delete rows, and those that make maps from other maps or from a wiki.

use std::io::Cursor;

use axum::Json;
use index_core::SnapshotId;
use index_core::maps::{
    Deletion, MapKind, Question, Scalar, SetOperation, Shape, Window, Written, derive,
};
use ingest::table::{self, TableOptions};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::parameters::MapPath;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, JsonBody, Params, Payload, SnapshotName};
use crate::http::limits;
use crate::http::state::Routes;
use crate::http::target::Target;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(delete_rows))
        .routes(routes!(union))
        .routes(routes!(intersect))
        .routes(routes!(difference))
        .routes(routes!(derive_maps))
}

/// Either rows, or bounds.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"from": "2001-01-01", "to": "2001-02-01"}))]
struct Doomed {
    /// One equal row goes for each of these. Its group and label must be equal too.
    #[schema(value_type = Option<Vec<Object>>)]
    rows: Option<Box<RawValue>>,
    /// The least key, or the least start of an interval.
    from: Option<Scalar>,
    /// The greatest key; or the start that is the first to stay.
    to: Option<Scalar>,
    /// The group of intervals.
    group: Option<String>,
    x_min: Option<Scalar>,
    x_max: Option<Scalar>,
    y_min: Option<Scalar>,
    y_max: Option<Scalar>,
}

impl Doomed {
    fn deletion(self, shape: Shape) -> ApiResult<Deletion> {
        let (from, to, group) = (self.from, self.to, self.group);
        let window = Window {
            x_min: self.x_min,
            x_max: self.x_max,
            y_min: self.y_min,
            y_max: self.y_max,
        };
        let has_range = from.is_some() || to.is_some() || group.is_some();
        let has_window = window != Window::default();
        match (self.rows, has_range, has_window, shape.kind()) {
            (Some(rows), false, false, _) => {
                let mut options = TableOptions::default();
                options.set("format", "json")?;
                let rows = Cursor::new(rows.get().to_owned());
                Ok(Deletion::Rows(table::read(rows, "rows", shape, &options)?))
            }
            (None, true, false, MapKind::Sum | MapKind::Interval) => {
                Ok(Deletion::Range { from, to, group })
            }
            (None, false, true, MapKind::Points) => Ok(Deletion::Window(window)),
            (.., kind) => Err(ApiError::invalid(format!(
                "give either rows, or some of {}",
                match kind {
                    MapKind::Sum => "from and to",
                    MapKind::Interval => "from, to and group",
                    MapKind::Points => "x_min, x_max, y_min and y_max",
                }
            ))),
        }
    }
}

/// Delete rows from a map
#[utoipa::path(post, path = "/api/v1/maps/{name}/delete", tag = "Maps", params(MapPath), request_body = Doomed,
    responses((status = 200, description = "The new snapshot.", body = Written)))]
async fn delete_rows(
    target: Target,
    body: Payload<{ limits::BATCH_BYTES }>,
) -> ApiResult<Json<Written>> {
    let deleted = target.write(move |target| {
        let map = target.map()?;
        let newest = map.newest()?;
        let deletion = body.json::<Doomed>()?.deletion(newest.shape())?;
        let warnings = match &deletion {
            Deletion::Rows(rows) => rows.warnings.clone(),
            _ => {
                let mut bounds: serde_json::Value = body.json()?;
                bounds["op"] = match newest.shape().kind() {
                    MapKind::Sum => "range",
                    MapKind::Interval => "overlap",
                    MapKind::Points => "window",
                }
                .into();
                Question::deserialize(bounds)
                    .map_or(Vec::new(), |question| newest.warnings(&question))
            }
        };
        let mut written = map.delete(deletion)?;
        written.warnings = warnings;
        Ok(written)
    });
    deleted.await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"with": "demo-edits", "with_snapshot": 1, "into": "combined"}))]
struct Operands {
    /// The other map, which has the same kind and types.
    with: String,
    /// The name of the new map.
    into: String,
    /// The snapshot of the map in the path.
    snapshot: Option<SnapshotName>,
    /// The snapshot of the other.
    with_snapshot: Option<SnapshotName>,
}

async fn combine(
    target: Target,
    operation: SetOperation,
    operands: Operands,
) -> ApiResult<Json<Written>> {
    let combined = target.write(move |target| {
        let maps = &target.state.maps;
        let open = |name: &str, snapshot: Option<SnapshotName>| {
            let selector = SnapshotName::selector(snapshot.as_ref());
            ApiResult::Ok(maps.existing(name)?.snapshot(&selector)?)
        };
        let left = open(&target.name, operands.snapshot)?;
        let right = open(&operands.with, operands.with_snapshot)?;
        let into = maps.existing_or_new(&operands.into)?;
        Ok(into.combine(operation, &left, &right)?)
    });
    combined.await
}

macro_rules! set_operation {
    ($name:ident $path:literal, $operation:ident, $summary:literal, $description:literal) => {
        #[utoipa::path(post, path = $path, tag = "Maps", summary = $summary, description = $description,
                    params(MapPath), request_body = Operands,
                    responses((status = 200, description = "The new map.", body = Written)))]
        async fn $name(
            target: Target,
            JsonBody(operands): JsonBody<Operands>,
        ) -> ApiResult<Json<Written>> {
            combine(target, SetOperation::$operation, operands).await
        }
    };
}

set_operation!(union "/api/v1/maps/{name}/union", Union,
    "Unite two maps", "The new map holds every row of both.");
set_operation!(intersect "/api/v1/maps/{name}/intersect", Intersect,
    "Intersect two maps", "The new map holds each row as often as both do.");
set_operation!(difference "/api/v1/maps/{name}/difference", Difference,
    "Subtract a map", "The new map holds this one's rows, less one for each equal row of the other.");

#[derive(Serialize, ToSchema)]
struct Derived {
    /// The snapshot of the index.
    snapshot: SnapshotId,
    maps: Vec<Written>,
}

/// Derive maps from a wiki
///
/// Makes or replaces `{index}-edits` (words by the time of the last edit), `{index}-lifespans` and `{index}-places`.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/derive", tag = "Maps", params(IndexPath, At),
    responses((status = 200, description = "The three maps.", body = Derived)))]
async fn derive_maps(target: Target, Params(at): Params<At>) -> ApiResult<Json<Derived>> {
    let derived = target.write(move |Target { state, name, .. }| {
        let wiki = state.snapshot(name, &at.selector())?;
        let maps = derive(name, &wiki)?.into_iter();
        let maps = maps.map(|(name, rows)| Ok(state.maps.existing_or_new(&name)?.replace(rows)?));
        Ok(Derived {
            snapshot: wiki.id(),
            maps: maps.collect::<ApiResult<_>>()?,
        })
    });
    derived.await
}
