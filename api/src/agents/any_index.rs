//! A route for programs answers from the index in its URL, or else from the server's own.

use utoipa::IntoParams;
use utoipa_axum::router::UtoipaMethodRouter;

use crate::http::extract::IndexPath;
use crate::http::state::{AppState, Routes};

/// Serves and describes a route both as it is, for the server's own index, and under `/{index}`.
pub(super) fn at_root_and_under_index(route: UtoipaMethodRouter<AppState>) -> Routes {
    let (schemas, mut paths, handlers) = route.clone();
    paths.paths = (paths.paths.into_iter())
        .map(|(path, mut item)| {
            for operation in [&mut item.get, &mut item.post].into_iter().flatten() {
                let index = IndexPath::into_params(|| None).into_iter().map(Into::into);
                let parameters = operation.parameters.get_or_insert_default();
                parameters.splice(..0, index);
                *operation.operation_id.get_or_insert_default() += "_in_index";
                *operation.summary.get_or_insert_default() += ", in any index";
            }
            (format!("/{{index}}{path}"), item)
        })
        .collect();
    Routes::new()
        .routes(route)
        .routes((schemas, paths, handlers))
}
