//! The routes of jobs: starting one from an upload or from files on the server, watching, and cancelling.
//! All that can be refused is refused before an upload is read.

use std::sync::Arc;

use axum::extract::{FromRequest, Request, State};
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use axum::{Extension, Json};
use index_core::Mode;
use index_core::analysis::Analyzer;
use ingest::{IndexOptions, ReadOptions};
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncWriteExt, BufWriter};
use tokio::time::Instant;
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::import;
use super::record::{Job, io_error};
use super::runner::{Jobs, Origin};
use crate::ServerOptions;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{JsonBody, Params, Path, Pieces, list_limit, media_type};
use crate::http::limits;
use crate::http::list::List;
use crate::http::state::{AppState, Routes};

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_jobs, start_job))
        .routes(routes!(get_job, cancel_job))
}

/// Files on the server, and how to index them. An option here overrides the query string's.
// A mistyped `update` must not pass for a replacement of the whole index.
#[derive(Deserialize, IntoParams, ToSchema)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
#[schema(example = json!({"index": "wiki", "paths": ["enwiki-latest-pages-articles.xml.bz2"]}))]
struct JobRequest {
    /// The index to write, which need not exist. By default the server's own.
    #[param(example = "wiki")]
    index: Option<String>,
    /// Leaves the pages that the inputs lack. Without it the snapshot holds exactly the inputs.
    update: Option<bool>,
    /// The language to stem in, or `none`. By default the dump's.
    language: Option<String>,
    /// Fields to declare, such as `year:number,genre:keyword`. The index remembers them.
    #[param(value_type = Option<String>)]
    fields: Option<List>,
    /// Another name for `fields`.
    #[param(value_type = Option<String>)]
    field: Option<List>,
    /// The namespaces to take, such as `0,14` or `all`. By default `0`.
    namespaces: Option<String>,
    /// Takes the complete pages of a cut file, with a warning.
    allow_truncated: Option<bool>,
    /// The key or column of a record's id. `a.b` is the key `b` within `a`.
    id_field: Option<String>,
    /// The key or column of a record's title.
    title_field: Option<String>,
    /// The key or column of a record's text, or several with commas between them.
    text_field: Option<String>,
    /// Publishes nothing if more than this share of the documents would go, such as `0.5` or `50%`.
    #[param(value_type = Option<String>)]
    max_removed: Option<Share>,
    /// What the job and the snapshot call an upload.
    name: Option<String>,
    /// Files or folders under the server's `--import-dir`. Also called `inputs` or `files`.
    #[param(ignore)]
    #[serde(alias = "inputs", alias = "files")]
    paths: Option<Vec<String>>,
}

#[derive(Deserialize, ToSchema)]
#[serde(untagged, expecting = "expected a share such as 0.5 or 50%")]
enum Share {
    Number(f64),
    Text(String),
}

impl JobRequest {
    fn or(self, other: Self) -> Self {
        Self {
            index: self.index.or(other.index),
            update: self.update.or(other.update),
            language: self.language.or(other.language),
            fields: self.fields.or(other.fields),
            field: self.field.or(other.field),
            namespaces: self.namespaces.or(other.namespaces),
            allow_truncated: self.allow_truncated.or(other.allow_truncated),
            id_field: self.id_field.or(other.id_field),
            title_field: self.title_field.or(other.title_field),
            text_field: self.text_field.or(other.text_field),
            max_removed: self.max_removed.or(other.max_removed),
            ..self
        }
    }

    fn options(&self, server: &ServerOptions) -> ApiResult<IndexOptions> {
        let given = |text: &Option<String>| text.clone().filter(|text| !text.is_empty());
        let mut options = IndexOptions::default();
        options.mode = if self.update == Some(true) {
            Mode::Update
        } else {
            Mode::Replace
        };
        options.language = given(&self.language);
        Analyzer::new(options.language.as_deref())
            .map_err(|error| ApiError::invalid(error.to_string()))?;
        options.fields = List::join([&self.fields, &self.field]).parse()?;
        if let Some(namespaces) = given(&self.namespaces) {
            options.read.namespaces = namespaces
                .parse()
                .map_err(|error| ApiError::invalid(format!("{error}")))?;
        }
        let share = match &self.max_removed {
            Some(Share::Number(share)) => Some(IndexOptions::parse_share(&share.to_string())),
            Some(Share::Text(share)) if !share.is_empty() => Some(IndexOptions::parse_share(share)),
            _ => server.max_removed.map(Ok),
        };
        options.max_removed = share
            .transpose()
            .map_err(|advice| ApiError::invalid(format!("for max_removed, {advice}")))?;
        options.read.allow_truncated = self.allow_truncated == Some(true);
        let field = |option: &str, name| {
            let name = given(name)
                .map(|name| ReadOptions::parse_field(&name))
                .transpose();
            name.map_err(|advice| ApiError::invalid(format!("for {option}, {advice}")))
        };
        options.read.id_field = field("id_field", &self.id_field)?;
        options.read.title_field = field("title_field", &self.title_field)?;
        options.read.text_field = field("text_field", &self.text_field)?;
        (options.read.threads, options.read.memory) = (server.threads, server.memory);
        Ok(options)
    }
}

/// Start a job
///
/// The body is the dump itself, in any format that Sumac reads. Or it is JSON that names `paths` on the
/// server: so it is read if its type is `application/json` and no `name` is given. Jobs run one at a
/// time. Searches go on meanwhile, and switch to the new snapshot all at once.
#[utoipa::path(post, path = "/api/v1/jobs", tag = "Jobs", params(JobRequest),
    request_body(content((JobRequest = "application/json"), (String = "application/octet-stream"))),
    responses((status = 202, description = "The job is queued, and `Location` says where to watch it.", body = Job)))]
async fn start_job(
    State(state): State<AppState>,
    Extension(jobs): Extension<Arc<Jobs>>,
    Params(mut wanted): Params<JobRequest>,
    request: Request,
) -> ApiResult<impl IntoResponse> {
    let media_type = media_type(request.headers()).to_ascii_lowercase();
    let (origin, upload) = match (&*media_type, wanted.name.take()) {
        ("multipart/form-data", _) => {
            return Err(ApiError::invalid(
                "send the dump as the whole body, not in a form: curl --data-binary @FILE",
            ));
        }
        ("application/json", None) => {
            let JsonBody(body) = JsonBody::<JobRequest>::from_request(request, &state).await?;
            wanted = body.or(wanted);
            let paths = wanted.paths.take().filter(|paths| !paths.is_empty());
            let paths = paths
                .ok_or_else(|| ApiError::invalid("give `paths`, or upload a dump with `name=`"))?;
            (Origin::Import { paths }, None)
        }
        (_, name) => {
            let name = name
                .filter(|name| !name.is_empty())
                .map_or("upload".into(), |name| name.chars().take(255).collect());
            let upload = Pieces::new(request.into_body(), state.options.max_upload);
            (Origin::Upload { name }, Some(upload))
        }
    };
    let mut options = wanted.options(&state.options)?;
    let index = wanted.index.unwrap_or_else(|| state.options.index.clone());
    let queue = jobs.clone();
    let admitted = state.write(move |state| {
        state.indexes.existing_or_new(&index)?;
        if let Origin::Import { paths } = &origin {
            import::resolve_all(&state.options, paths)?;
        }
        Ok((queue.ticket()?, index, origin))
    });
    let (ticket, index, origin) = admitted.await?;
    if let Some(upload) = upload {
        let bytes = spool(upload, &ticket.claim.upload()).await?;
        let expanded = bytes.saturating_mul(limits::EXPANSION);
        options.read.max_decompressed = Some(expanded.max(limits::EXPANDED_BYTES));
    }
    let job = state
        .write(move |_| jobs.submit(ticket, index, origin, options))
        .await?;
    let location = format!("{}/api/v1/jobs/{}", state.options.base_path, job.id);
    let headers = [(header::LOCATION, location)];
    Ok((StatusCode::ACCEPTED, headers, Json(job)))
}

/// Streams an upload to a file, and gives its size.
async fn spool(mut upload: Pieces, path: &std::path::Path) -> ApiResult<u64> {
    let file = tokio::fs::File::create(path)
        .await
        .map_err(io_error("create", path))?;
    let (mut file, mut bytes) = (BufWriter::with_capacity(1 << 20, file), 0);
    while let Some(piece) = upload.next(Instant::now() + limits::PATIENCE).await? {
        file.write_all(&piece)
            .await
            .map_err(io_error("write", path))?;
        bytes += piece.len() as u64;
    }
    file.flush().await.map_err(io_error("write", path))?;
    match bytes {
        0 => Err(ApiError::invalid(
            "the body is empty; send a dump, or JSON that names `paths`",
        )),
        _ => Ok(bytes),
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct JobsWanted {
    /// Lists only the jobs of this index.
    index: Option<String>,
    /// How many to list. The last 1,000 are kept.
    #[param(default = 100, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct JobList {
    /// Newest first.
    jobs: Vec<Job>,
}

/// List the jobs
///
/// Those from before a restart are listed too.
#[utoipa::path(get, path = "/api/v1/jobs", tag = "Jobs", params(JobsWanted),
    responses((status = 200, description = "The jobs.", body = JobList)))]
async fn list_jobs(
    State(state): State<AppState>,
    Extension(jobs): Extension<Arc<Jobs>>,
    Params(wanted): Params<JobsWanted>,
) -> ApiResult<Json<JobList>> {
    let list = state.read(move |_| {
        let index = wanted.index.as_ref();
        let is_wanted = |job: &Job| index.is_none_or(|index| *index == job.index);
        let jobs = jobs.list().filter(is_wanted);
        Ok(JobList {
            jobs: jobs.take(list_limit(wanted.limit, 100)?).collect(),
        })
    });
    list.await.map(Json)
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct JobPath {
    /// The job's number.
    #[param(example = "1")]
    id: String,
}

impl JobPath {
    fn number(&self) -> ApiResult<u64> {
        self.id
            .parse()
            .map_err(|_| ApiError::not_found(format!("there is no job {:?}", self.id)))
    }
}

/// Watch a job
#[utoipa::path(get, path = "/api/v1/jobs/{id}", tag = "Jobs", params(JobPath),
    responses((status = 200, description = "Its stage, progress, rate and time left; or how it ended.", body = Job)))]
async fn get_job(
    State(state): State<AppState>,
    Extension(jobs): Extension<Arc<Jobs>>,
    Path(path): Path<JobPath>,
) -> ApiResult<Json<Job>> {
    let job = state.read(move |_| jobs.get(path.number()?));
    job.await.map(Json)
}

/// Cancel a job
///
/// A queued job ends at once, and a running one soon, publishing nothing. One that has ended stays as it is.
#[utoipa::path(delete, path = "/api/v1/jobs/{id}", tag = "Jobs", params(JobPath),
    responses((status = 200, description = "The job as it stands.", body = Job)))]
async fn cancel_job(
    State(state): State<AppState>,
    Extension(jobs): Extension<Arc<Jobs>>,
    Path(path): Path<JobPath>,
) -> ApiResult<Json<Job>> {
    let job = state.write(move |_| jobs.cancel(path.number()?));
    job.await.map(Json)
}
