//! The routes that watch the server: health and metrics.
//! Both answer under overload, when the metrics leave out the indexes.

use axum::Json;
use axum::extract::State;
use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use crate::http::state::{AppState, Routes};

pub(crate) fn routes() -> Routes {
    Routes::new()
        .routes(routes!(health))
        .routes(routes!(metrics))
}

#[derive(Serialize, ToSchema)]
struct Health {
    /// Always `ok`.
    #[schema(example = "ok")]
    status: &'static str,
    /// Sumac's version.
    version: &'static str,
}

/// Check that the server is up
#[utoipa::path(get, path = "/healthz", tag = "Server", responses((status = 200, description = "It is.", body = Health)))]
async fn health() -> Json<Health> {
    Json(Health {
        status: "ok",
        version: env!("CARGO_PKG_VERSION"),
    })
}

/// Read the metrics
///
/// Requests and their times by route, and the size of each index, for Prometheus.
#[utoipa::path(get, path = "/metrics", tag = "Server",
    responses((status = 200, description = "The metrics.", body = String, content_type = "application/openmetrics-text")))]
async fn metrics(State(state): State<AppState>) -> impl IntoResponse {
    let sizes = state.read(|state| {
        let stats = |name: &str| Some(state.index(name).ok()?.newest().ok()?.stats());
        let names = state.options.data.index_names()?.into_iter();
        Ok(names
            .filter_map(|name| stats(&name).map(|stats| (name, stats)))
            .collect())
    });
    let sizes: Vec<_> = sizes.await.unwrap_or_default();
    let monitor = state.options.sync.as_ref();
    let sync = monitor.map(|monitor| (state.options.index.as_str(), monitor.status()));
    let media_type = "application/openmetrics-text; version=1.0.0; charset=utf-8";
    let text = state.metrics.render(&sizes, sync);
    ([(header::CONTENT_TYPE, media_type)], text)
}
