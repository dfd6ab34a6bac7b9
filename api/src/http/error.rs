//! The one shape of every error, and the status and code of each kind of failure.
//! Programs act on the code; the message is for people.

use std::io::ErrorKind;

use axum::Json;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use index_core::Error;
use serde::Serialize;
use tokio::sync::TryAcquireError;
use utoipa::ToSchema;

pub(crate) type ApiResult<T> = Result<T, ApiError>;

/// Why a request failed.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub(crate) struct ApiError {
    #[serde(skip)]
    pub(crate) status: StatusCode,
    /// The kind of failure, for programs.
    #[schema(example = "invalid_query")]
    pub(crate) code: &'static str,
    /// What failed and what to do, for people.
    pub(crate) message: String,
    /// For a malformed query, the place, in characters from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) position: Option<usize>,
}

/// The body of every reply with a status of 400 or more.
#[derive(Serialize, ToSchema)]
pub(crate) struct ErrorReply {
    error: ApiError,
}

impl ApiError {
    pub(crate) fn new(status: StatusCode, code: &'static str, message: impl Into<String>) -> Self {
        Self {
            status,
            code,
            message: message.into(),
            position: None,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "invalid", message)
    }

    pub(crate) fn not_found(message: impl Into<String>) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", message)
    }

    pub(crate) fn forbidden(code: &'static str, message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, code, message)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", message)
    }

    pub(crate) fn overloaded() -> Self {
        let message = "the server has more work than it can take; try again in a moment";
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "overloaded", message)
    }

    pub(crate) fn panicked() -> Self {
        let message = "this request met a fault in Sumac; the server's log has the details";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", message)
    }
}

/// Takes the data folder's path out of an error: where it lies is no business of a client's.
fn hide_data_folder(error: &mut Error) {
    match error {
        Error::Io { path, .. }
        | Error::Damaged { path, .. }
        | Error::NewerFormat { path, .. }
        | Error::Busy(path) => {
            // Nothing lies deeper than `indexes/NAME/packs/FILE`, and no name in it but the second is the user's.
            let parts: Vec<_> = path.iter().collect();
            let is_top = |&at: &usize| {
                ["indexes", "maps", "jobs"]
                    .iter()
                    .any(|top| parts[at] == *top)
            };
            let top = (parts.len().saturating_sub(4)..parts.len()).rfind(is_top);
            let top = top.map(|at| {
                at.checked_sub(1)
                    .filter(is_top)
                    .filter(|_| parts.len() - at <= 3)
                    .unwrap_or(at)
            });
            *path = top.map_or("the data folder".into(), |top| {
                parts[top..].iter().collect()
            });
        }
        Error::NotFound(message) if message.starts_with("there is no ") => {
            if let Some(quote) = message.find("\" in ") {
                message.truncate(quote + 1);
            }
        }
        _ => {}
    }
}

impl From<Error> for ApiError {
    fn from(mut error: Error) -> Self {
        hide_data_folder(&mut error);
        let (status, code) = match &error {
            Error::Invalid(_) => (StatusCode::BAD_REQUEST, "invalid"),
            Error::Query(_) => (StatusCode::BAD_REQUEST, "invalid_query"),
            Error::NotFound(_) => (StatusCode::NOT_FOUND, "not_found"),
            Error::Exists(_) => (StatusCode::CONFLICT, "exists"),
            Error::Busy(_) => (StatusCode::CONFLICT, "busy"),
            Error::TooManyRemoved { .. } => (StatusCode::CONFLICT, "too_many_removed"),
            Error::Gone(_) => (StatusCode::GONE, "gone"),
            Error::Cancelled => (StatusCode::SERVICE_UNAVAILABLE, "cancelled"),
            Error::Deadline => (StatusCode::GATEWAY_TIMEOUT, "deadline"),
            Error::Damaged { .. } => (StatusCode::INTERNAL_SERVER_ERROR, "damaged"),
            Error::NewerFormat { .. } => (StatusCode::INTERNAL_SERVER_ERROR, "newer_format"),
            Error::Io { cause, .. }
                if matches!(
                    cause.kind(),
                    ErrorKind::StorageFull | ErrorKind::QuotaExceeded
                ) =>
            {
                (StatusCode::INSUFFICIENT_STORAGE, "disk_full")
            }
            _ => (StatusCode::INTERNAL_SERVER_ERROR, "internal"),
        };
        let position = match &error {
            Error::Query(query) => query.position,
            _ => None,
        };
        Self {
            position,
            ..Self::new(status, code, error.to_string())
        }
    }
}

/// A semaphore with no permit left is one of the server's limits.
impl From<TryAcquireError> for ApiError {
    fn from(_: TryAcquireError) -> Self {
        Self::overloaded()
    }
}

impl From<ingest::Error> for ApiError {
    fn from(error: ingest::Error) -> Self {
        match error {
            ingest::Error::Index(error) => error.into(),
            ingest::Error::Cancelled => Error::Cancelled.into(),
            ingest::Error::Input(input) if input.kind() == ingest::InputErrorKind::TooLarge => {
                Self::too_large(input.to_string())
            }
            error => Self::new(StatusCode::BAD_REQUEST, "invalid_input", error.to_string()),
        }
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let error = self.clone();
        let mut response = (self.status, Json(ErrorReply { error })).into_response();
        let advice = match (self.status, self.code) {
            (StatusCode::SERVICE_UNAVAILABLE, _) | (_, "busy") => Some((header::RETRY_AFTER, "1")),
            (StatusCode::UNAUTHORIZED, _) => Some((header::WWW_AUTHENTICATE, "Bearer")),
            _ => None,
        };
        let advice = advice.map(|(name, value)| (name, HeaderValue::from_static(value)));
        response.headers_mut().extend(advice);
        // For the log, which knows the route.
        response.extensions_mut().insert(self);
        response
    }
}
