//! The index or the map that a request is about, through which its handler reads and writes.

use std::sync::Arc;

use axum::Json;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use index_core::maps::RangeMap;
use index_core::subject::Subject;
use index_core::{Index, Selector, Snapshot};
use serde::Deserialize;

use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::Path;
use crate::http::state::AppState;

/// What a path names: an index as `{index}`, or a map as `{name}`. With neither, it is the server's own index.
/// It need not exist.
#[derive(Clone)]
pub(crate) struct Target {
    pub(crate) state: AppState,
    pub(crate) name: String,
    pub(crate) is_map: bool,
}

#[derive(Deserialize)]
struct Names {
    index: Option<String>,
    name: Option<String>,
}

impl FromRequestParts<AppState> for Target {
    type Rejection = ApiError;

    async fn from_request_parts(parts: &mut Parts, state: &AppState) -> ApiResult<Self> {
        let Path(Names { index, name: map }) = Path::from_request_parts(parts, state).await?;
        Ok(Self {
            state: state.clone(),
            is_map: map.is_some(),
            name: map.or(index).unwrap_or_else(|| state.options.index.clone()),
        })
    }
}

impl Target {
    /// Replies with what `work` gives, which runs in the queue for reads.
    pub(crate) async fn read<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<Json<T>> {
        let state = self.state.clone();
        state.read(move |_| work(&self)).await.map(Json)
    }

    /// Replies with what `work` gives, which runs in the queue for writes.
    pub(crate) async fn write<T: Send + 'static>(
        self,
        work: impl FnOnce(&Self) -> ApiResult<T> + Send + 'static,
    ) -> ApiResult<Json<T>> {
        let state = self.state.clone();
        state.write(move |_| work(&self)).await.map(Json)
    }

    pub(crate) fn index(&self) -> ApiResult<Arc<Index>> {
        self.state.index(&self.name)
    }

    pub(crate) fn snapshot(&self, selector: &Selector) -> ApiResult<Arc<Snapshot>> {
        self.state.snapshot(&self.name, selector)
    }

    pub(crate) fn map(&self) -> ApiResult<Arc<RangeMap>> {
        self.state.maps.existing(&self.name)
    }

    /// The index or the map, for a route that treats both alike.
    pub(crate) fn subject(&self) -> ApiResult<Arc<dyn Subject>> {
        match self.is_map {
            true => Ok(self.map()?),
            false => Ok(self.index()?),
        }
    }
}
