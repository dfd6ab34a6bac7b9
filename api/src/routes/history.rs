//! An index's snapshots: listing and comparing them, and naming them again. All but `diff` serve maps too.
//! Nothing here changes a snapshot; a rollback publishes a new one.

use axum::Json;
use axum::http::StatusCode;
use index_core::maps::Description;
use index_core::subject::HistoryLine;
use index_core::{Changes, Difference, IndexSnapshotInfo, PageId, SnapshotId};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::routes;

use super::indexes::IndexReply;
use crate::http::error::ApiResult;
use crate::http::extract::{
    IndexPath, JsonBody, Params, Path, SnapshotName, list_limit, list_start, page_of,
};
use crate::http::state::Routes;
use crate::http::target::Target;

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_snapshots))
        .routes(routes!(diff))
        .routes(routes!(add_tag))
        .routes(routes!(remove_tag))
        .routes(routes!(roll_back))
        .routes(routes!(branch))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct SnapshotsWanted {
    /// Lists this snapshot and older ones: a number, a tag or a time.
    snapshot: Option<String>,
    /// Lists only those with a smaller number: a reply's `next`.
    before: Option<u32>,
    /// How many to list.
    #[param(default = 1000, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct SnapshotList<Line> {
    snapshot: SnapshotId,
    /// Newest first.
    snapshots: Vec<Line>,
    /// The `before` of the following page, or null.
    next: Option<u32>,
}

/// List the snapshots
///
/// Each has its time, inputs, counts and tags, and the bytes that it added.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/snapshots", tag = "History", params(IndexPath, SnapshotsWanted),
    responses((status = 200, description = "The kept snapshots.", body = SnapshotList<IndexSnapshotInfo>)))]
pub(crate) async fn list_snapshots(
    target: Target,
    Params(wanted): Params<SnapshotsWanted>,
) -> ApiResult<Json<SnapshotList<HistoryLine>>> {
    let list = target.read(move |target| {
        let subject = target.subject()?;
        let limit = list_limit(wanted.limit, 1000)?;
        let (snapshot, before) =
            list_start(subject.history(), wanted.snapshot.as_deref(), wanted.before)?;
        let listed = subject.lines(before, limit + 1)?;
        let (snapshots, next) = page_of(listed, limit, |last| last.info.snapshot.0);
        Ok(SnapshotList {
            snapshot,
            snapshots,
            next,
        })
    });
    list.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct DiffWanted {
    /// The snapshot to start from: a number, a tag or a time.
    #[param(example = "1")]
    from: String,
    /// The snapshot to compare it with. By default the newest.
    #[serde(alias = "snapshot")]
    to: Option<String>,
    /// Lists only the pages after this id: a reply's `next`.
    after: Option<String>,
    /// How many pages to list. The counts cover them all.
    #[param(default = 100, maximum = 10_000)]
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
struct DiffReply {
    snapshot: SnapshotId,
    from: SnapshotId,
    to: SnapshotId,
    #[serde(flatten)]
    changes: Changes,
    /// The pages that differ, in order of id.
    pages: Vec<Difference>,
    /// The `after` of the following page, or null.
    next: Option<String>,
}

/// Compare two snapshots
///
/// The time follows the size of the change, unless a compaction lies between the two.
#[utoipa::path(get, path = "/api/v1/indexes/{index}/diff", tag = "History", params(IndexPath, DiffWanted),
    responses((status = 200, description = "What was added, changed and removed.", body = DiffReply)))]
async fn diff(target: Target, Params(wanted): Params<DiffWanted>) -> ApiResult<Json<DiffReply>> {
    let reply = target.read(move |target| {
        let limit = list_limit(wanted.limit, 100)?;
        let from = target.snapshot(&wanted.from.as_str().into())?;
        let to = target.snapshot(&wanted.to.unwrap_or_default().as_str().into())?;
        let after = wanted.after.filter(|id| !id.is_empty()).map(PageId::from);
        let (changes, listed) = from.diff(&to, after.as_ref(), limit + 1)?;
        let (pages, next) = page_of(listed, limit, |last| last.id.to_string());
        Ok(DiffReply {
            snapshot: to.id(),
            from: from.id(),
            to: to.id(),
            changes,
            pages,
            next,
        })
    });
    reply.await
}

/// A new name for a snapshot, by default the newest.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"name": "v1", "snapshot": 1}))]
pub(crate) struct Naming {
    /// Up to 64 ASCII letters, digits, `_`, `-` and `.`. Also called `tag`.
    #[serde(alias = "tag")]
    name: String,
    snapshot: Option<SnapshotName>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Tagged {
    /// The tag.
    name: String,
    snapshot: SnapshotId,
}

/// Tag a snapshot
///
/// A tagged snapshot is never pruned. A tag that exists moves.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/tags", tag = "History", params(IndexPath), request_body = Naming,
    responses((status = 200, description = "The tag and its snapshot.", body = Tagged)))]
pub(crate) async fn add_tag(
    target: Target,
    JsonBody(Naming { name, snapshot }): JsonBody<Naming>,
) -> ApiResult<Json<Tagged>> {
    let tagged = target.write(move |target| {
        let selector = SnapshotName::selector(snapshot.as_ref());
        let snapshot = target.subject()?.history().tag(&name, &selector)?;
        Ok(Tagged { name, snapshot })
    });
    tagged.await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(crate) struct TagPath {
    /// The tag.
    #[param(example = "v1")]
    tag: String,
}

/// Remove a tag
#[utoipa::path(delete, path = "/api/v1/indexes/{index}/tags/{tag}", tag = "History", params(IndexPath, TagPath),
    responses((status = 200, description = "The tag, and the snapshot that had it.", body = Tagged)))]
pub(crate) async fn remove_tag(
    target: Target,
    Path(TagPath { tag: name }): Path<TagPath>,
) -> ApiResult<Json<Tagged>> {
    let untagged = target.write(move |target| {
        let snapshot = target.subject()?.history().untag(&name)?;
        Ok(Tagged { name, snapshot })
    });
    untagged.await
}

/// What the route of an index or of a map replies for one of its snapshots.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Described {
    Index(IndexReply),
    Map(Description),
}

/// Describes the index or the map `name`, which is of the target's kind.
fn describe(target: &Target, name: &str, snapshot: SnapshotId) -> ApiResult<Described> {
    let (state, selector) = (&target.state, snapshot.into());
    Ok(match target.is_map {
        true => Described::Map(state.maps.existing(name)?.snapshot(&selector)?.describe()?),
        false => Described::Index(IndexReply::new(state, name, &selector)?),
    })
}

/// The snapshot to go back to.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"snapshot": 1}))]
pub(crate) struct Rollback {
    snapshot: SnapshotName,
}

/// Roll back
///
/// Publishes a new snapshot that holds what the named one does. The later ones stay in the history.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/rollback", tag = "History", params(IndexPath), request_body = Rollback,
    responses((status = 200, description = "The index, as of the new snapshot.", body = IndexReply)))]
pub(crate) async fn roll_back(
    target: Target,
    JsonBody(body): JsonBody<Rollback>,
) -> ApiResult<Json<Described>> {
    let reply = target.write(move |target| {
        let subject = target.subject()?;
        let selector = SnapshotName::selector(Some(&body.snapshot));
        let published = subject.history().rollback(&selector)?;
        let (kind, name) = (subject.noun(), &target.name);
        tracing::info!(kind, name, snapshot = published.0, "rolled back");
        describe(target, name, published)
    });
    reply.await
}

/// Branch an index
///
/// Starts a new index from a snapshot, without copying its data.
#[utoipa::path(post, path = "/api/v1/indexes/{index}/branches", tag = "History", params(IndexPath),
    request_body(content = Naming, example = json!({"name": "trial"})),
    responses((status = 201, description = "The new index.", body = IndexReply)))]
pub(crate) async fn branch(
    target: Target,
    JsonBody(body): JsonBody<Naming>,
) -> ApiResult<(StatusCode, Json<Described>)> {
    let reply = target.write(move |target| {
        let subject = target.subject()?;
        let selector = SnapshotName::selector(body.snapshot.as_ref());
        let first = subject.history().branch(&body.name, &selector)?;
        let (kind, name) = (subject.noun(), &target.name);
        tracing::info!(kind, name, branch = body.name, "branched");
        describe(target, &body.name, first)
    });
    Ok((StatusCode::CREATED, reply.await?))
}
