//! Single pages: reading one by id or title, writing a batch, and deleting one.
//! A write is answered once it is durable; concurrent ones share a commit.

use axum::Json;
use index_core::{Coordinates, Edit, Outcome, Page, PageId, Snapshot, SnapshotId};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{At, IndexPath, Params, Path, Payload};
use crate::http::limits;
use crate::http::state::Routes;
use crate::http::target::Target;
use crate::parts::{Part, parts};

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_document, delete_document))
        .routes(routes!(find_document, put_documents))
}

/// A page, with what the index knows of it.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct DocumentReply {
    snapshot: SnapshotId,
    id: PageId,
    /// Its title.
    title: String,
    /// Its MediaWiki namespace; 0 for articles.
    namespace: i32,
    /// For a redirect, the title of its target.
    redirect: Option<String>,
    /// Its revision's id.
    revision: Option<u64>,
    /// The id of the revision before.
    parent_revision: Option<u64>,
    /// When the revision was made.
    #[schema(value_type = Option<String>)]
    timestamp: Option<jiff::Timestamp>,
    /// Where it can be read.
    url: Option<String>,
    /// Its plain text. A heading is a line `== Name ==`.
    text: String,
    /// The same text, cut at its headings.
    sections: Vec<DocumentSection>,
    /// The names of its categories.
    categories: Vec<String>,
    /// The titles that it links to.
    links: Vec<String>,
    /// How many links lead to it, through redirects too.
    in_links: u64,
    /// The titles that redirect to it.
    redirects: Vec<String>,
    coordinates: Option<Coordinates>,
    /// Whether it only lists pages of a like name.
    disambiguation: bool,
    /// Every other key of its record.
    #[schema(value_type = Object)]
    fields: serde_json::Map<String, serde_json::Value>,
}

/// A heading, and the text from there to the next heading of any level.
#[derive(Clone, Debug, Serialize, ToSchema)]
struct DocumentSection {
    /// From 2 to 6; 1 for the text before the first heading.
    level: u8,
    /// The heading; null for the text before the first.
    name: Option<String>,
    /// The text, without the heading.
    text: String,
}

fn outline(text: &str) -> Vec<DocumentSection> {
    let section = |(heading, body): Part<'_>| {
        let (level, name) = heading.map_or((1, None), |(level, name)| (level, Some(name)));
        let text = body.to_owned();
        (name.is_some() || !text.is_empty()).then_some(DocumentSection { level, name, text })
    };
    parts(text).into_iter().filter_map(section).collect()
}

impl DocumentReply {
    /// Describes a page of `snapshot`, looking up its in-links and redirects.
    pub fn new(snapshot: &Snapshot, page: Page) -> index_core::Result<Self> {
        Ok(Self {
            snapshot: snapshot.id(),
            sections: outline(&page.text),
            in_links: snapshot.in_links(&page.title)?,
            redirects: snapshot.redirects_to(&page.title)?,
            timestamp: page
                .timestamp
                .and_then(|seconds| jiff::Timestamp::from_second(seconds).ok()),
            id: page.id,
            title: page.title,
            namespace: page.namespace,
            redirect: page.redirect,
            revision: page.revision,
            parent_revision: page.parent_revision,
            url: page.url,
            text: page.text,
            categories: page.categories,
            links: page.links,
            coordinates: page.coordinates,
            disambiguation: page.disambiguation,
            fields: page.fields,
        })
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct DocumentPath {
    /// The page's id.
    #[param(example = "4", value_type = String)]
    pub(super) id: PageId,
}

fn no_document(id: &PageId) -> ApiError {
    ApiError::not_found(format!(
        "there is no document with the id {:?}",
        id.as_str()
    ))
}

/// Get a document by id
#[utoipa::path(get, path = "/api/v1/indexes/{index}/documents/{id}", tag = "Documents",
    params(IndexPath, DocumentPath, At),
    responses((status = 200, description = "The document or redirect.", body = DocumentReply)))]
async fn get_document(
    target: Target,
    Path(DocumentPath { id }): Path<DocumentPath>,
    Params(at): Params<At>,
) -> ApiResult<Json<DocumentReply>> {
    let found = target.read(move |target| {
        let snapshot = target.snapshot(&at.selector())?;
        let page = snapshot.page(&id)?.ok_or_else(|| no_document(&id))?;
        Ok(DocumentReply::new(&snapshot, page)?)
    });
    found.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct ByTitle {
    /// A title or a redirect, in any case and punctuation.
    #[param(example = "Alan Turing")]
    title: String,
}

/// Get a document by title
///
/// Redirects are followed, and the closest spelling wins.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/documents", tag = "Documents", params(IndexPath, ByTitle, At),
    responses((status = 200, description = "The document.", body = DocumentReply)))]
async fn find_document(
    target: Target,
    Params(ByTitle { title }): Params<ByTitle>,
    Params(at): Params<At>,
) -> ApiResult<Json<DocumentReply>> {
    let found = target.read(move |target| {
        let snapshot = target.snapshot(&at.selector())?;
        let missing = || ApiError::not_found(format!("there is no document titled {title:?}"));
        let page = snapshot.find_title(&title)?.ok_or_else(missing)?;
        Ok(DocumentReply::new(&snapshot, page)?)
    });
    found.await
}

#[derive(Serialize, ToSchema)]
struct PutReply {
    #[serde(flatten)]
    outcome: Outcome,
    /// What you should know of the records, such as that their ids collide.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Vec<String>,
}

/// Add or replace documents
///
/// The body is a JSON array or JSON Lines, of up to 10,000 records and 16 MiB. A record has an `id` and
/// a `text` or a `redirect`, and may have the other fields that a document is read with. All are written
/// or none, and no page is replaced by an older `revision`. A missing index is made.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/documents", tag = "Documents", params(IndexPath),
    request_body(content(
        (Vec<Object> = "application/json",
            example = json!([{"id": "otter", "title": "Otter", "text": "Otters hold hands.", "categories": ["Mammals"]}])),
        (String = "application/x-ndjson"))),
    responses((status = 200, description = "The write is durable.", body = PutReply)))]
async fn put_documents(
    target: Target,
    Payload(body): Payload<{ limits::BATCH_BYTES }>,
) -> ApiResult<Json<PutReply>> {
    // Tiny records swell when parsed, so few bodies are parsed at once.
    let pages = target
        .state
        .read(move |_| match ingest::parse_json(&body)? {
            pages if pages.len() <= limits::BATCH_DOCUMENTS => Ok(pages),
            _ => Err(ApiError::too_large(format!(
                "one request takes up to {} documents; send several, or start a job",
                limits::BATCH_DOCUMENTS
            ))),
        });
    let edit = Edit::Put(pages.await?);
    let reply = target.write(move |Target { state, name, .. }| {
        let warnings = edit.warnings();
        let outcome = state.indexes.existing_or_new(name)?.edit(edit)?;
        Ok(PutReply { outcome, warnings })
    });
    reply.await
}

/// Delete a document
///
/// Earlier snapshots still hold it.
#[utoipa::path(delete, path = "/api/v1/indexes/{index}/documents/{id}", tag = "Documents",
    params(IndexPath, DocumentPath),
    responses((status = 200, description = "The deletion is durable.", body = Outcome)))]
async fn delete_document(
    target: Target,
    Path(DocumentPath { id }): Path<DocumentPath>,
) -> ApiResult<Json<Outcome>> {
    let deleted = target.write(move |target| {
        let index = target.index()?;
        index.newest()?.page(&id)?.ok_or_else(|| no_document(&id))?;
        Ok(index.edit(Edit::Delete(vec![id]))?)
    });
    deleted.await
}
