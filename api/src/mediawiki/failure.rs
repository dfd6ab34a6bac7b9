//! Errors in MediaWiki's shape: a code and a sentence.
//! Clients expect status 200; only the server's own faults and overload keep theirs.

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use index_core::Error;
use serde_json::{Value, json};

use crate::http::error::ApiError;

pub(super) type Result<T, E = Failure> = std::result::Result<T, E>;

/// The REST routes answer with the error inside.
#[derive(Debug)]
pub(super) struct Failure(ApiError);

impl Failure {
    pub(super) fn new(code: &'static str, info: impl Into<String>) -> Self {
        Self(ApiError::new(StatusCode::BAD_REQUEST, code, info))
    }

    /// `badvalue` is what MediaWiki says of a module that it does not have.
    pub(super) fn unsupported(name: &str, value: &str, supported: &[&str]) -> Self {
        Self::new("badvalue", not_supported(name, value, supported))
    }

    pub(super) fn reply(&self) -> Value {
        let code = match self.0.code {
            "invalid" => "badvalue",
            "invalid_query" => "search-error",
            "not_found" => "notfound",
            "gone" => "badcontinue",
            "deadline" => "timeout",
            code => code,
        };
        json!({"error": {"code": code, "info": self.0.message}})
    }
}

pub(super) fn not_supported(name: &str, value: &str, supported: &[&str]) -> String {
    let supported = supported.join(", ");
    format!("{name}={value:.80} is not supported by Sumac; {name} may be: {supported}.")
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        ApiError::from(error).into()
    }
}

impl From<ApiError> for Failure {
    fn from(error: ApiError) -> Self {
        Self(error)
    }
}

impl From<Failure> for ApiError {
    fn from(failure: Failure) -> Self {
        failure.0
    }
}

impl IntoResponse for Failure {
    fn into_response(mut self) -> Response {
        if self.0.status.is_client_error() || self.0.status == StatusCode::GATEWAY_TIMEOUT {
            self.0.status = StatusCode::OK;
        }
        let reply = Json(self.reply());
        // The status, the headers and the log's line are those of any other error.
        let (head, _) = self.0.into_response().into_parts();
        (head, reply).into_response()
    }
}
