//! What queries give. Each serialises as the reply of its route.
#![expect(
    missing_docs,
    reason = "the fields are the members of the replies in docs/maps.md"
)]

use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::maps::stored::{Key, Summary};
use crate::maps::{MapKind, MapSnapshot, Scalar, Total};

/// An answer, and the snapshot that gave it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Reply {
    pub snapshot: crate::SnapshotId,
    #[serde(flatten)]
    pub answer: Answer,
}

/// The answer to a [`Query`](crate::maps::Query).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Answer {
    Range(Aggregate),
    Entries {
        entries: Vec<Row>,
        next: Option<String>,
    },
    Top {
        entries: Vec<Row>,
    },
    Histogram {
        buckets: Vec<Bucket<Aggregate>>,
    },
    Rank {
        rank: u64,
    },
    Select {
        entry: Option<Row>,
    },
    Intervals {
        count: u64,
        intervals: Vec<Row>,
        next: Option<String>,
    },
    Density {
        #[serde(serialize_with = "as_counts")]
        buckets: Vec<Bucket<u64>>,
    },
    Window {
        count: u64,
        sum: Total,
    },
    Points {
        count: u64,
        points: Vec<Row>,
        next: Option<String>,
    },
    /// `counts` and `sums` are indexed by row, then by column.
    Grid {
        columns: usize,
        rows: usize,
        x: Vec<Edges>,
        y: Vec<Edges>,
        counts: Vec<Vec<u64>>,
        sums: Vec<Vec<Total>>,
    },
}

/// A row of a map.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Row {
    Entry {
        key: Scalar,
        value: Scalar,
        label: Option<String>,
    },
    Interval {
        start: Scalar,
        end: Scalar,
        group: Option<String>,
        label: Option<String>,
    },
    Point {
        x: Scalar,
        y: Scalar,
        weight: Scalar,
        label: Option<String>,
    },
}

/// What is known of some values. No values have no extremes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Aggregate {
    pub count: u64,
    pub sum: Total,
    pub min: Option<Scalar>,
    pub max: Option<Scalar>,
}

/// The bounds of a bucket, a column or a row of cells.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Edges {
    pub from: Scalar,
    pub to: Scalar,
}

/// A part of a range, and what lies in it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Bucket<T> {
    #[serde(flatten)]
    pub edges: Edges,
    #[serde(flatten)]
    pub holds: T,
}

fn as_counts<S: Serializer>(buckets: &[Bucket<u64>], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Count {
        count: u64,
    }
    serializer.collect_seq(buckets.iter().map(|&Bucket { edges, holds }| Bucket {
        edges,
        holds: Count { count: holds },
    }))
}

impl MapSnapshot {
    pub(super) fn row(&self, key: &Key) -> Row {
        let text = |text: &Option<Arc<str>>| text.as_deref().map(str::to_owned);
        let (at, label) = (self.scalar(0, key.at), text(&key.label));
        match self.shape().kind() {
            MapKind::Sum => Row::Entry {
                key: at,
                value: self.scalar(1, key.value),
                label,
            },
            MapKind::Interval => Row::Interval {
                start: at,
                end: self.scalar(1, key.value),
                group: text(&key.group),
                label,
            },
            MapKind::Points => Row::Point {
                x: at,
                y: self.scalar(1, key.y),
                weight: self.scalar(2, key.value),
                label,
            },
        }
    }

    pub(super) fn aggregate(&self, summary: &Summary) -> Aggregate {
        let extreme = |code| (summary.count > 0).then(|| self.scalar(1, code));
        Aggregate {
            count: summary.count,
            sum: summary.total(),
            min: extreme(summary.min),
            max: extreme(summary.max),
        }
    }
}
