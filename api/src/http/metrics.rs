//! What `/metrics` reports: requests and their times, by route, and the size of each index.
//! A route is its pattern, so the number of series does not depend on what clients ask.

use std::sync::atomic::AtomicU64;
use std::time::Duration;

use axum::http::{Method, StatusCode};
use index_core::Stats;
use prometheus_client::encoding::{EncodeLabelSet, text};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::{Registry, Unit};

use crate::sync_monitor::SyncStatus;

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Route {
    method: &'static str,
    route: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct Answer {
    status: u16,
    #[prometheus(flatten)]
    route: Route,
}

pub(crate) struct Metrics {
    requests: Family<Answer, Counter>,
    durations: Family<Route, Histogram>,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        Self {
            requests: Family::default(),
            durations: Family::new_with_constructor(|| {
                Histogram::new(exponential_buckets(1e-4, 4.0, 10))
            }),
        }
    }

    pub(crate) fn record(&self, method: &Method, route: &str, status: StatusCode, took: Duration) {
        let known = ["GET", "POST", "PUT", "DELETE", "HEAD"].into_iter();
        let method = { known }.find(|known| method == known).unwrap_or("other");
        let (route, status) = (route.to_owned(), status.as_u16());
        let route = Route { method, route };
        self.durations
            .get_or_create(&route)
            .observe(took.as_secs_f64());
        self.requests.get_or_create(&Answer { status, route }).inc();
    }

    /// The OpenMetrics text, which Prometheus reads.
    pub(crate) fn render(
        &self,
        indexes: &[(String, Stats)],
        sync: Option<(&str, SyncStatus)>,
    ) -> String {
        let mut registry = Registry::with_prefix("sumac");
        registry.register("http_requests", "Requests answered", self.requests.clone());
        registry.register_with_unit(
            "http_request_duration",
            "The time from a request's head to its reply",
            Unit::Seconds,
            self.durations.clone(),
        );
        let mut gauge = |name: &str, help: &str, value: fn(&Stats) -> u64| {
            let family = Family::<[(&str, String); 1], Gauge>::default();
            for (index, stats) in indexes {
                family
                    .get_or_create(&[("index", index.clone())])
                    .set(value(stats).cast_signed());
            }
            registry.register(name, help, family);
        };
        gauge("index_snapshot", "The newest snapshot's number", |stats| {
            stats.snapshot.0.into()
        });
        gauge("index_documents", "Live documents", |stats| stats.documents);
        gauge(
            "index_retired",
            "Documents that wait for a compaction",
            |stats| stats.retired,
        );
        gauge(
            "index_bytes",
            "The size of the newest snapshot's packs",
            |stats| stats.bytes,
        );
        if let Some((index, status)) = sync {
            let label = [("index", index.to_owned())];
            let lag = Family::<_, Gauge<f64, AtomicU64>>::default();
            if let Some(seconds) = status.lag_seconds {
                lag.get_or_create(&label).set(seconds);
            }
            let failures = Family::<_, Counter>::default();
            failures.get_or_create(&label).inc_by(status.failures);
            registry.register_with_unit(
                "sync_lag",
                "How far the index may be behind its wiki",
                Unit::Seconds,
                lag,
            );
            registry.register("sync_failures", "Rounds of syncing that failed", failures);
        }
        let mut out = String::new();
        text::encode(&mut out, &registry).expect("writing to a string cannot fail");
        out
    }
}
