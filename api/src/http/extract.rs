//! Takes a request apart: path, query string and body.
//! These stand in for axum's extractors, so that every refusal is a JSON error and every body is bounded.

use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex};

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode, header};
use http_body_util::BodyExt;
use index_core::{History, Selector, SnapshotId, lock};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{Instant, timeout_at};
use utoipa::IntoParams;

use crate::http::error::{ApiError, ApiResult};
use crate::http::limits;
use crate::http::list::gather_repeats;
use crate::http::state::AppState;

/// The path's parameters.
pub(crate) struct Path<T>(pub(crate) T);

impl<T: DeserializeOwned + Send> FromRequestParts<AppState> for Path<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        match axum::extract::Path::from_request_parts(parts, state).await {
            Ok(axum::extract::Path(value)) => Ok(Self(value)),
            Err(rejection) => Err(ApiError::invalid(rejection.body_text())),
        }
    }
}

/// The query string's parameters.
pub(crate) struct Params<T>(pub(crate) T);

impl<T: DeserializeOwned> FromRequestParts<AppState> for Params<T> {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let gathered = parts.uri.query().and_then(gather_repeats);
        let uri = gathered.and_then(|query| format!("/?{query}").parse().ok());
        let query = axum::extract::Query::try_from_uri(uri.as_ref().unwrap_or(&parts.uri))
            .map_err(|rejection| {
                let text = rejection.body_text();
                let cause = text.split_once(": ").map_or(&*text, |(_, cause)| cause);
                ApiError::invalid(format!("in the query string, {cause}"))
            })?;
        Ok(Self(query.0))
    }
}

/// The `snapshot` parameter that every read takes.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct At {
    /// The snapshot to read: a number, a tag or a time. By default the newest.
    #[param(example = "latest")]
    pub(crate) snapshot: Option<String>,
}

impl At {
    pub(crate) fn selector(&self) -> Selector {
        self.snapshot.as_deref().unwrap_or_default().into()
    }
}

/// Where a list of snapshots starts: the one that answers, and the first that is too new to be listed.
pub(crate) fn list_start(
    history: &History,
    snapshot: Option<&str>,
    before: Option<u32>,
) -> ApiResult<(SnapshotId, Option<SnapshotId>)> {
    let snapshot = history.info(&snapshot.unwrap_or_default().into())?.snapshot;
    let before = before.unwrap_or(u32::MAX).min(snapshot.0.saturating_add(1));
    Ok((snapshot, Some(SnapshotId(before))))
}

/// A request's content type, without its parameters. Empty if it has none.
pub(crate) fn media_type(headers: &HeaderMap) -> &str {
    let value = headers.get(header::CONTENT_TYPE);
    let media_type = value.and_then(|value| value.to_str().ok()?.split(';').next());
    media_type.unwrap_or_default().trim()
}

/// Checks the `limit` of a list.
pub(crate) fn list_limit(limit: Option<usize>, default: usize) -> ApiResult<usize> {
    match limit.unwrap_or(default) {
        limit if limit <= limits::LIST_ITEMS => Ok(limit),
        _ => Err(ApiError::invalid(format!(
            "limit may be {} at most",
            limits::LIST_ITEMS
        ))),
    }
}

/// Cuts a list that was asked for with one item to spare, and says where the next page starts if there is one.
pub(crate) fn page_of<T, K>(
    mut items: Vec<T>,
    limit: usize,
    key: impl FnOnce(&T) -> K,
) -> (Vec<T>, Option<K>) {
    let has_more = items.len() > limit;
    items.truncate(limit);
    let next = items.last().filter(|_| has_more).map(key);
    (items, next)
}

/// A request's share of the memory for bodies, held until it has been answered.
#[derive(Clone, Default)]
pub(crate) struct BodyShare(Arc<Mutex<Option<OwnedSemaphorePermit>>>);

impl BodyShare {
    fn grow(&self, state: &AppState, bytes: usize) -> ApiResult<()> {
        let bytes = bytes.try_into().map_err(|_| ApiError::overloaded())?;
        let more = state.body_bytes.clone().try_acquire_many_owned(bytes)?;
        match &mut *lock(&self.0) {
            Some(held) => held.merge(more),
            none => *none = Some(more),
        }
        Ok(())
    }
}

/// A body as it arrives, refused once it is known to be longer than its limit.
pub(crate) struct Pieces {
    body: Body,
    limit: u64,
    read: u64,
}

impl Pieces {
    pub(crate) fn new(body: Body, limit: u64) -> Self {
        Self {
            body,
            limit,
            read: 0,
        }
    }

    pub(crate) async fn next(&mut self, deadline: Instant) -> ApiResult<Option<Bytes>> {
        self.check(self.body.size_hint().lower())?;
        let frame = timeout_at(deadline, self.body.frame()).await.map_err(|_| {
            ApiError::new(
                StatusCode::REQUEST_TIMEOUT,
                "timeout",
                "the body came too slowly",
            )
        })?;
        let frame = frame
            .transpose()
            .map_err(|error| ApiError::invalid(format!("the body was cut short: {error}")))?;
        let piece = frame.map(|frame| frame.into_data().unwrap_or_default());
        self.read += piece.as_ref().map_or(0, |piece| piece.len() as u64);
        self.check(0).map(|()| piece)
    }

    fn check(&self, announced: u64) -> ApiResult<()> {
        if self.read.saturating_add(announced) <= self.limit {
            return Ok(());
        }
        Err(ApiError::too_large(format!(
            "the body is larger than this route's limit of {} bytes",
            self.limit
        )))
    }
}

/// Refuses a body in an encoding that cannot be decoded. The others are told by their first bytes.
pub(crate) fn check_encoding(headers: &HeaderMap) -> ApiResult<()> {
    let known = ["", "identity", "gzip", "x-gzip", "zstd"].map(str::as_bytes);
    let is_known = |name: &[u8]| known.iter().any(|known| name.eq_ignore_ascii_case(known));
    let mut names = headers.get_all(header::CONTENT_ENCODING).iter();
    if names.all(|name| is_known(name.as_bytes())) {
        return Ok(());
    }
    Err(ApiError::new(
        StatusCode::UNSUPPORTED_MEDIA_TYPE,
        "unsupported_encoding",
        "the body's Content-Encoding must be gzip or zstd, or none",
    ))
}

/// A whole body, of at most `LIMIT` bytes both before and after gzip or zstd is decoded.
pub(crate) struct Payload<const LIMIT: usize = { limits::JSON_BYTES }>(pub(crate) Vec<u8>);

impl<const LIMIT: usize> FromRequest<AppState> for Payload<LIMIT> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        let share: BodyShare = request.extensions().get().cloned().unwrap_or_default();
        let RawPayload::<LIMIT>(bytes) = RawPayload::from_request(request, state).await?;
        if !matches!(bytes[..], [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..]) {
            return Ok(Self(bytes));
        }
        let decode = state.read(|_| {
            let mut decoded = Vec::new();
            let read = ingest::decompress(Cursor::new(bytes))
                .and_then(|text| text.take(LIMIT as u64 + 1).read_to_end(&mut decoded));
            read.map_err(|error| {
                ApiError::invalid(format!("the body cannot be decompressed: {error}"))
            })?;
            Ok(decoded)
        });
        let decoded = decode.await?;
        if decoded.len() > LIMIT {
            return Err(ApiError::too_large(format!(
                "decompressed, the body is larger than this route's limit of {LIMIT} bytes"
            )));
        }
        share.grow(state, decoded.len())?;
        Ok(Self(decoded))
    }
}

/// A whole body of at most `LIMIT` bytes, as it was sent.
pub(crate) struct RawPayload<const LIMIT: usize>(pub(crate) Vec<u8>);

impl<const LIMIT: usize> FromRequest<AppState> for RawPayload<LIMIT> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        let share: BodyShare = request.extensions().get().cloned().unwrap_or_default();
        let deadline = Instant::now() + limits::PATIENCE;
        let mut pieces = Pieces::new(request.into_body(), LIMIT as u64);
        let mut bytes = Vec::new();
        while let Some(piece) = pieces.next(deadline).await? {
            share.grow(state, piece.len())?;
            bytes.extend_from_slice(&piece);
        }
        Ok(Self(bytes))
    }
}

impl<const LIMIT: usize> Payload<LIMIT> {
    /// Reads the body as a JSON object, whatever its content type. No body at all is `{}`.
    pub(crate) fn json<T: DeserializeOwned>(&self) -> ApiResult<T> {
        let invalid =
            |error: &dyn std::fmt::Display| ApiError::invalid(format!("in the body, {error}"));
        let unmarked = self.0.strip_prefix("\u{feff}".as_bytes());
        let bytes = match unmarked.unwrap_or(&self.0).trim_ascii() {
            [] => b"{}",
            bytes @ [b'{', ..] => bytes,
            _ => return Err(ApiError::invalid("the body must be a JSON object")),
        };
        let mut reader = serde_json::Deserializer::from_slice(bytes);
        let value =
            serde_path_to_error::deserialize(&mut reader).map_err(|error| invalid(&error))?;
        reader.end().map_err(|error| invalid(&error))?;
        Ok(value)
    }
}

/// A small JSON body.
pub(crate) struct JsonBody<T>(pub(crate) T);

impl<T: DeserializeOwned> FromRequest<AppState> for JsonBody<T> {
    type Rejection = ApiError;

    async fn from_request(request: Request, state: &AppState) -> ApiResult<Self> {
        let body = <Payload>::from_request(request, state).await?;
        body.json().map(Self)
    }
}

/// The index that a path names.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub(crate) struct IndexPath {
    /// The index's name.
    #[param(
        example = "demo",
        pattern = "^[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_-])?$"
    )]
    pub(crate) index: String,
}

/// A snapshot, as a body names it.
#[derive(Clone, Deserialize, utoipa::ToSchema)]
#[serde(untagged, expecting = "expected a snapshot's number, a tag or a time")]
pub(crate) enum SnapshotName {
    /// Its number.
    Number(u32),
    /// A number, a tag, a time, or `latest`.
    Text(String),
}

impl SnapshotName {
    /// No name means the newest.
    pub(crate) fn selector(name: Option<&Self>) -> Selector {
        match name {
            None => Selector::Newest,
            Some(Self::Number(number)) => SnapshotId(*number).into(),
            Some(Self::Text(text)) => text.as_str().into(),
        }
    }
}
