//! Indexes as wholes: listing, describing, making and removing them.
//! The list also tells a client what it may do here.

use axum::Json;
use axum::extract::State;
use axum::http::StatusCode;
use index_core::analysis::Analyzer;
use index_core::{Error, Selector, Stats};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, JsonBody, Params, Path};
use crate::http::guard::Writes;
use crate::http::list::List;
use crate::http::state::{AppState, Routes, Shared};
use crate::http::target::Target;
use crate::sync_monitor::{SyncMonitor, SyncStatus};

pub(crate) fn routes() -> Routes {
    Routes::new().routes(routes!(list_indexes)).routes(routes!(
        get_index,
        create_index,
        delete_index
    ))
}

/// An index, as of one snapshot.
#[derive(Serialize, ToSchema)]
pub(crate) struct IndexReply {
    /// Its name.
    name: String,
    #[serde(flatten)]
    stats: Stats,
    /// When the snapshot was published.
    #[schema(value_type = String, format = DateTime)]
    time: jiff::Timestamp,
    /// How many snapshots are kept.
    snapshots: usize,
}

impl IndexReply {
    pub(crate) fn new(state: &Shared, name: &str, selector: &Selector) -> ApiResult<Self> {
        let index = state.index(name)?;
        loop {
            let snapshot = index.snapshot(selector)?;
            let time = match index.history().info(&snapshot.id().into()) {
                // Pruned just now, so the selector names another snapshot, or none.
                Err(Error::Gone(_)) => continue,
                info => info?.time,
            };
            let snapshots = index.history().kept()?;
            return Ok(Self {
                name: name.to_owned(),
                stats: snapshot.stats(),
                time,
                snapshots,
            });
        }
    }
}

/// An index that cannot be opened.
#[derive(Serialize, ToSchema)]
struct UnreadableIndex {
    /// Its name.
    name: String,
    error: ApiError,
}

#[derive(Serialize, ToSchema)]
struct IndexList {
    /// The indexes, by name.
    indexes: Vec<IndexReply>,
    /// Those whose files are damaged, or come from a later release.
    unreadable: Vec<UnreadableIndex>,
    /// The index that the server was started for. It need not exist.
    default: String,
    writes: Writes,
    /// Whether jobs may name files on the server.
    imports: bool,
    /// The largest dump that can be uploaded, in bytes.
    max_upload: u64,
    /// Present if the default index follows a live wiki.
    #[serde(skip_serializing_if = "Option::is_none")]
    sync: Option<SyncStatus>,
}

/// List the indexes
///
/// Also says which is the default, and what a write needs.
#[utoipa::path(get, path = "/api/v1/indexes", tag = "Indexes",
    responses((status = 200, description = "Each index as of its newest snapshot.", body = IndexList)))]
async fn list_indexes(State(state): State<AppState>) -> ApiResult<Json<IndexList>> {
    let list = state.read(|state| {
        let (mut indexes, mut unreadable) = (Vec::new(), Vec::new());
        for name in state.options.data.index_names()? {
            match IndexReply::new(state, &name, &Selector::Newest) {
                Ok(index) => indexes.push(index),
                Err(deleted) if deleted.status == StatusCode::NOT_FOUND => {}
                Err(error) => unreadable.push(UnreadableIndex { name, error }),
            }
        }
        Ok(IndexList {
            indexes,
            unreadable,
            default: state.options.index.clone(),
            writes: state.guard.writes,
            imports: state.options.import_dir.is_some(),
            max_upload: state.options.max_upload,
            sync: state.options.sync.as_ref().map(SyncMonitor::status),
        })
    });
    list.await.map(Json)
}

/// Describe an index
#[utoipa::path(get, path = "/api/v1/indexes/{index}", tag = "Indexes", params(IndexPath, At),
    responses((status = 200, description = "Its sizes and counts.", body = IndexReply)))]
async fn get_index(target: Target, Params(at): Params<At>) -> ApiResult<Json<IndexReply>> {
    let described =
        target.read(move |target| IndexReply::new(&target.state, &target.name, &at.selector()));
    described.await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"language": "en", "fields": {"year": "number"}}))]
struct IndexSettings {
    /// The language to stem in, or `none`. It cannot change later. By default that of the first dump.
    language: Option<String>,
    /// Fields to declare, such as `{"year": "number"}`. The kinds are `keyword`, `number`, `time` and `point`.
    fields: Option<List>,
}

/// Make an empty index, or declare fields
///
/// Needed only to choose a language or fields: the first write to a name also makes an index.
/// In an index that exists, a new field is built from the stored documents, as a new snapshot.
#[utoipa::path(put, path = "/api/v1/indexes/{index}", tag = "Indexes", params(IndexPath),
    request_body = Option<IndexSettings>,
    responses(
        (status = 201, description = "It was made.", body = IndexReply),
        (status = 200, description = "It exists, and is left as it is but for new fields.", body = IndexReply)))]
async fn create_index(
    State(state): State<AppState>,
    Path(IndexPath { index: name }): Path<IndexPath>,
    JsonBody(settings): JsonBody<IndexSettings>,
) -> ApiResult<(StatusCode, Json<IndexReply>)> {
    let created = state.write(move |state| {
        let index = state.indexes.existing_or_new(&name)?;
        let asked = Analyzer::new(settings.language.as_deref())
            .map_err(|error| ApiError::invalid(error.to_string()))?;
        let mut options = state.options.writing();
        options.fields = List::join([&settings.fields]).parse()?;
        let status = if index.history().exists()? {
            let newest = index.newest()?;
            if settings.language.is_some() && asked.language() != newest.language() {
                let language = newest.language().unwrap_or("none");
                let message =
                    format!("the index {name:?} exists already, with the language {language}");
                return Err(Error::Exists(message).into());
            }
            if !options.fields.is_empty() {
                index.writer(&options)?.commit(Vec::new(), &|| false)?;
            }
            StatusCode::OK
        } else {
            options.language = settings.language;
            index.writer(&options)?.commit(Vec::new(), &|| false)?;
            tracing::info!(index = name, "index made");
            StatusCode::CREATED
        };
        let reply = IndexReply::new(state, &name, &Selector::Newest)?;
        Ok((status, Json(reply)))
    });
    created.await
}

/// Remove an index
///
/// All its snapshots go, the tagged ones too. Its branches stay.
#[utoipa::path(delete, path = "/api/v1/indexes/{index}", tag = "Indexes", params(IndexPath),
    responses((status = 204, description = "It is gone.")))]
async fn delete_index(target: Target) -> ApiResult<StatusCode> {
    let deleted = target.write(|target| {
        target.index()?.history().destroy()?;
        target.state.indexes.forget(&target.name);
        tracing::info!(index = target.name, "index removed");
        Ok(())
    });
    deleted.await.map(|_| StatusCode::NO_CONTENT)
}
