//! Tables as request bodies: loading one into a map as it arrives, and looking at the start of one.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use axum::Json;
use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::HeaderMap;
use index_core::maps::Written;
use ingest::table::{self, Preview, TableOptions};
use tokio::sync::mpsc::{self, Receiver};
use tokio::time::Instant;
use utoipa_axum::routes;

use super::parameters::{Columns, MapPath, Writing};
use crate::http::error::ApiResult;
use crate::http::extract::{Params, Pieces, RawPayload, media_type};
use crate::http::limits;
use crate::http::state::{AppState, Routes};
use crate::http::target::Target;

pub(super) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(add_rows))
        .routes(routes!(preview_table))
}

/// Clients send all sorts of content types by default, so only BED's, which content cannot always show, is heeded.
fn options(headers: &HeaderMap, parameters: &BTreeMap<String, String>) -> ApiResult<TableOptions> {
    let mut options = TableOptions::default();
    options.max_decompressed = Some(limits::TABLE_BYTES);
    options.max_rows = Some(limits::TABLE_ROWS);
    if media_type(headers).ends_with("bed") {
        options.set("format", "bed")?;
    }
    for (name, value) in parameters {
        options.set(name, value)?;
    }
    Ok(options)
}

/// A body, for a thread that may block. `None` marks its end, so that a lost client cannot pass for one.
struct Arriving {
    pieces: Receiver<Option<Bytes>>,
    piece: Option<Cursor<Bytes>>,
}

impl Read for Arriving {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(piece) = &mut self.piece {
            match piece.read(buffer)? {
                0 if !buffer.is_empty() => {}
                read => return Ok(read),
            }
            let next = self
                .pieces
                .blocking_recv()
                .ok_or_else(|| io::Error::other("the body was cut short"))?;
            self.piece = next.map(Cursor::new);
        }
        Ok(0)
    }
}

/// Add rows to a map
///
/// The body is CSV, JSON, JSON Lines or BED, compressed or not. One bad row refuses all of it, unless `skip_bad_rows` is set.
#[utoipa::path(post, path = "/api/v1/maps/{name}/entries", tag = "Maps", params(MapPath, Columns, Writing),
    request_body(content((String = "text/csv", example = "key,value\n2021-03-04,12\n"))),
    responses((status = 200, description = "The rows are durable.", body = Written)))]
async fn add_rows(
    target: Target,
    Params(mut parameters): Params<BTreeMap<String, String>>,
    headers: HeaderMap,
    body: Body,
) -> ApiResult<Json<Written>> {
    let (sender, pieces) = mpsc::channel(4);
    let mut body = Pieces::new(
        body,
        target.state.options.max_upload.min(limits::TABLE_BYTES),
    );
    // The body is read to its end even after a bad row: many clients hear no reply before then.
    let receive = async move {
        loop {
            let piece = body.next(Instant::now() + limits::PATIENCE).await?;
            let ended = piece.is_none();
            sender.send(piece).await.ok();
            if ended {
                return ApiResult::Ok(());
            }
        }
    };
    let load = target.write(move |target| {
        let table = Arriving {
            pieces,
            piece: Some(Cursor::default()),
        };
        let kind = parameters.remove("kind").filter(|kind| !kind.is_empty());
        let map = target.state.maps.existing_or_new(&target.name)?;
        let shape = map.shape_for_rows(kind.map(|kind| kind.parse()).transpose()?, &[])?;
        let options = options(&headers, &parameters)?;
        Ok(map.add(table::read(table, "upload", shape, &options)?)?)
    });
    let (received, loaded) = tokio::join!(receive, load);
    loaded.map_err(|error| received.err().unwrap_or(error))
}

/// Preview a table
///
/// Gives the columns and first rows of a table, or of its first megabyte or so. Nothing is stored.
/// It takes the parameters of an upload, of which `kind` and the columns have no effect here.
#[utoipa::path(post, path = "/api/v1/tables/preview", tag = "Maps", params(Columns, Writing),
    request_body(content((String = "text/csv", example = "day,amount\n2021-03-04,12\n"))),
    responses((status = 200, description = "Its `format`, its `columns` with `name` and `type`, and its first `rows`.", body = Object)))]
async fn preview_table(
    State(state): State<AppState>,
    Params(mut parameters): Params<BTreeMap<String, String>>,
    headers: HeaderMap,
    RawPayload(table): RawPayload<{ limits::BATCH_BYTES }>,
) -> ApiResult<Json<Preview>> {
    parameters.remove("kind");
    let mut options = options(&headers, &parameters)?;
    options.max_decompressed = Some(limits::BATCH_BYTES as u64);
    let preview = state.read(move |_| Ok(table::preview(Cursor::new(table), "upload", &options)?));
    preview.await.map(Json)
}
