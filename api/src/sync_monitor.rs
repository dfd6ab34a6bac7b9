//! How well the default index keeps up with a live wiki, for the metrics and the dashboard.
//! The server only shows this: whoever does the syncing reports to it.

use std::sync::{Arc, Mutex};

use index_core::lock;
use jiff::Timestamp;
use serde::Serialize;
use utoipa::ToSchema;

/// Receives the news of a sync that runs beside the server. Its clones share one state.
#[derive(Clone)]
pub struct SyncMonitor(Arc<Mutex<SyncStatus>>);

/// How well an index keeps up with its wiki.
#[derive(Clone, Serialize, ToSchema)]
pub(crate) struct SyncStatus {
    /// The wiki's API.
    url: String,
    /// The index has every change up to this time. Null until it has been filled or compared.
    #[schema(value_type = Option<String>, format = DateTime)]
    as_of: Option<Timestamp>,
    /// How long ago that was.
    pub(crate) lag_seconds: Option<f64>,
    /// Why the last round failed, if it did.
    error: Option<String>,
    /// How many rounds have failed since the server started.
    pub(crate) failures: u64,
}

impl SyncMonitor {
    /// Every client can see `url`, so it must hold no password.
    pub fn new(url: String) -> Self {
        Self(Arc::new(Mutex::new(SyncStatus {
            url,
            as_of: None,
            lag_seconds: None,
            error: None,
            failures: 0,
        })))
    }

    /// Notes that the index has every change up to `time`.
    pub fn reached(&self, time: Timestamp) {
        let mut status = lock(&self.0);
        (status.as_of, status.error) = (Some(time), None);
    }

    /// Notes that a round failed.
    pub fn failed(&self, error: String) {
        let mut status = lock(&self.0);
        (status.error, status.failures) = (Some(error), status.failures + 1);
    }

    pub(crate) fn status(&self) -> SyncStatus {
        let mut status = lock(&self.0).clone();
        let lag = |time| Timestamp::now().duration_since(time).as_secs_f64().max(0.0);
        status.lag_seconds = status.as_of.map(lag);
        status
    }
}
