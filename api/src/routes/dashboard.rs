//! Serves the dashboard's files: its page at `/`, and the rest under `/assets/`.
//! The policy lets the page load and call this server alone, and run nothing inline.

use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::Path;
use crate::http::state::{AppState, Routes};

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; \
    connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub(crate) fn routes() -> Routes {
    Routes::new()
        .route(
            "/",
            get(async |State(state): State<AppState>, headers: HeaderMap| {
                file("index.html", &state.options.base_path, &headers)
            }),
        )
        .route(
            "/assets/{*path}",
            get(async |Path(path): Path<String>, headers: HeaderMap| file(&path, "", &headers)),
        )
}

/// `base` is put before the links of the file, if it is not empty. The scripts find it from their own address.
fn file(path: &str, base: &str, request: &HeaderMap) -> ApiResult<Response> {
    let mut asset = web::asset(path)
        .ok_or_else(|| ApiError::not_found(format!("the dashboard has no file {path:?}")))?;
    if !base.is_empty() {
        asset.bytes = String::from_utf8_lossy(&asset.bytes)
            .replace("=\"/", &format!("=\"{base}/"))
            .into_bytes()
            .into();
    }
    let tag = format!("\"{:x}{base}\"", asset.hash);
    let headers = [
        (header::CONTENT_TYPE, asset.media_type),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::ETAG, &tag),
    ];
    Ok(match request.get(header::IF_NONE_MATCH) {
        Some(known) if *known == tag => (StatusCode::NOT_MODIFIED, headers).into_response(),
        _ => (headers, asset.bytes).into_response(),
    })
}
