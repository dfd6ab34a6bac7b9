//! Puts the routes together, and wraps every request in the guard, the metrics and the log.
//! Each module's routes bring their own part of the OpenAPI document.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::http::base_path;
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::{BodyShare, check_encoding};
use crate::http::guard;
use crate::http::parameters::Known;
use crate::http::state::{AppState, Routes};
use crate::jobs::Jobs;
use crate::openapi;
use crate::routes;

fn all_routes(jobs: Arc<Jobs>) -> Routes {
    Routes::new()
        .merge(routes::search::routes())
        .merge(crate::agents::routes())
        .merge(routes::documents::routes())
        .merge(routes::indexes::routes())
        .merge(routes::history::routes())
        .merge(routes::past::routes())
        .merge(routes::upkeep::routes())
        .merge(routes::terms::routes())
        .merge(crate::jobs::routes().layer(axum::Extension(jobs)))
        .merge(crate::mediawiki::routes())
        .merge(crate::maps::routes())
        .merge(routes::monitoring::routes())
        .merge(routes::dashboard::routes())
}

pub(crate) fn router(state: AppState, jobs: Arc<Jobs>) -> Result<Router, String> {
    let (router, described) = all_routes(jobs).split_for_parts();
    let mut document = openapi::complete(described);
    let base = state.options.base_path.clone();
    document.servers = (!base.is_empty()).then(|| vec![utoipa::openapi::Server::new(&base)]);
    let known = Arc::new(Known::new(&document));
    let document = Bytes::from(document.to_json().map_err(|error| error.to_string())?);
    let mut router = router
        .route(
            "/openapi.json",
            get(([(header::CONTENT_TYPE, "application/json")], document)),
        )
        .fallback(no_route)
        .method_not_allowed_fallback(wrong_method)
        .layer(CatchPanicLayer::custom(|_| {
            ApiError::panicked().into_response()
        }))
        .layer(from_fn_with_state((state.clone(), known), oversee));
    if !state.options.cors.is_empty() {
        router = router.layer(cors(&state.options.cors)?);
    }
    Ok(base_path::strip(&base, router.with_state(state)))
}

async fn no_route(uri: Uri) -> ApiError {
    ApiError::not_found(format!(
        "there is no route {}; /openapi.json lists them",
        uri.path()
    ))
}

async fn wrong_method(method: Method, uri: Uri) -> ApiError {
    let message = format!("{} does not take {method}", uri.path());
    ApiError::new(
        StatusCode::METHOD_NOT_ALLOWED,
        "method_not_allowed",
        message,
    )
}

/// `POST` is for the routes that read by it: the guard refuses another origin's writes regardless.
fn cors(origins: &[String]) -> Result<CorsLayer, String> {
    let parse = |origin: &String| {
        let bare = origin.trim_end_matches('/').to_ascii_lowercase();
        let has_host_alone = bare
            .split_once("://")
            .is_some_and(|(_, host)| !host.contains(['/', '*']));
        let value = HeaderValue::from_str(&bare).ok().filter(|_| has_host_alone);
        value
            .ok_or_else(|| format!("{origin:?} is not an origin such as https://example.org, or *"))
    };
    let allowed = if origins.iter().any(|origin| origin == "*") {
        AllowOrigin::any()
    } else {
        AllowOrigin::list(origins.iter().map(parse).collect::<Result<Vec<_>, _>>()?)
    };
    Ok(CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([
            header::CONTENT_TYPE,
            header::USER_AGENT,
            header::HeaderName::from_static("api-user-agent"),
        ]))
}

fn admit(state: &AppState, known: &Known, request: &Request, route: Option<&str>) -> ApiResult<()> {
    if route != Some("/healthz") {
        state.guard.check_host(request.headers())?;
    }
    if route.is_some_and(|route| guard::is_write(request.method(), route)) {
        state.guard.check_write(request.headers())?;
    }
    check_encoding(request.headers())?;
    match (route, request.uri().query()) {
        (Some(route), Some(query)) => known.check(request.method(), route, query),
        _ => Ok(()),
    }
}

async fn oversee(
    State((state, known)): State<(AppState, Arc<Known>)>,
    mut request: Request,
    next: Next,
) -> Response {
    let began = Instant::now();
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let matched = request.extensions().get::<MatchedPath>().cloned();
    let route = matched.as_ref().map(MatchedPath::as_str);
    let share = (!method.is_safe()).then(BodyShare::default);
    if let Some(share) = &share {
        request.extensions_mut().insert(share.clone());
    }
    let mut response = match admit(&state, &known, &request, route) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    response.headers_mut().insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );

    let took = began.elapsed();
    state
        .metrics
        .record(&method, route.unwrap_or("none"), response.status(), took);
    let status = response.status().as_u16();
    let (path, took_us) = (uri.path(), took.as_micros() as u64);
    let error = response
        .extensions()
        .get::<ApiError>()
        .map(|error| error.message.as_str());
    match status {
        // A line for each refusal would add to an overload; the metrics count them.
        500.. if status != 503 => {
            tracing::error!(%method, path, status, took_us, error, "request failed")
        }
        401 | 403 => tracing::warn!(%method, path, status, error, "request refused"),
        _ => tracing::debug!(%method, path, status, took_us, error, "request"),
    }
    response
}
