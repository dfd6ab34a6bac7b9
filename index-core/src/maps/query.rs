//! The questions that maps answer, and how they are read from named parameters.
//! A URL's query string, a JSON object and the command line all come through here.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Deserializer, de};
use serde_json::Value;

use super::Scalar;
use super::cursor::Cursor;
use crate::{Error, Result, Selector};

const MOST_ROWS: usize = 10_000;
const MOST_BUCKETS: usize = 10_000;
const MOST_CELLS: usize = 65_536;

/// A question to a map. `docs/maps.md` gives the meaning of each parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are the parameters of the routes")]
pub enum Query {
    /// Count, sum and extremes of the values in a range of keys, both ends included.
    Range {
        from: Option<Scalar>,
        to: Option<Scalar>,
    },
    /// The rows in such a range whose value is at least `min_value`.
    Entries {
        from: Option<Scalar>,
        to: Option<Scalar>,
        min_value: Option<Scalar>,
        paging: Paging,
    },
    /// The rows in such a range with the greatest values.
    Top {
        from: Option<Scalar>,
        to: Option<Scalar>,
        k: usize,
    },
    /// The aggregates of equal parts of such a range.
    Histogram {
        from: Option<Scalar>,
        to: Option<Scalar>,
        buckets: usize,
    },
    /// How many rows have a smaller key.
    Rank { key: Scalar },
    /// The row that has `rank` rows before it.
    Select { rank: u64 },
    /// The intervals that cover a point.
    Stab {
        at: Scalar,
        group: Option<String>,
        paging: Paging,
    },
    /// The intervals that meet a half-open range.
    Overlap {
        from: Option<Scalar>,
        to: Option<Scalar>,
        group: Option<String>,
        paging: Paging,
    },
    /// How many intervals meet each of the equal parts of such a range.
    Density {
        from: Option<Scalar>,
        to: Option<Scalar>,
        group: Option<String>,
        buckets: usize,
    },
    /// Count and sum of the points in a window.
    Window(Window),
    /// The points in a window.
    Points { window: Window, paging: Paging },
    /// Count and sum of each of the equal cells of a window.
    Grid {
        window: Window,
        columns: usize,
        rows: usize,
    },
    /// A query of a window whose `x_min` may lie above its `x_max`, and which then takes both ends of the map.
    Wrapped(Box<Query>),
}

/// A query as a user put it. [`MapSnapshot::warnings`](super::MapSnapshot::warnings) says what they may not have meant.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Question {
    /// The query.
    pub query: Query,
    /// A warning for each pair of reversed bounds.
    pub(super) reversed: Vec<String>,
    /// For each date that ends a range at the start of its day: a query for the rest of that day, and the warning.
    pub(super) cut_days: Vec<(Query, String)>,
}

impl Question {
    /// Reads a query as [`Query::parse`] does.
    pub fn parse(
        operation: &str,
        parameters: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Self> {
        let given: BTreeMap<_, _> = parameters.into_iter().collect();
        let query = Query::parse(operation, given.clone())?;
        let (mut reversed, mut cut_days) = (Vec::new(), Vec::new());
        for [low, high] in [["from", "to"], ["x_min", "x_max"], ["y_min", "y_max"]] {
            let bound = |name| {
                given
                    .get(name)
                    .and_then(|text| Some((text.trim(), text.parse::<Scalar>().ok()?)))
            };
            let Some((written, end)) = bound(high) else {
                continue;
            };
            let wraps = low == "x_min" && matches!(query, Query::Wrapped(_));
            if let Some((_, start)) = bound(low).filter(|(_, start)| start.exceeds(end) && !wraps) {
                let advice = if low == "x_min" {
                    ", or add --wrap to take both ends"
                } else {
                    ""
                };
                reversed.push(format!(
"{low} ({start}) lies above {high} ({end}), so the range is empty; swap them{advice}"));
            }
            let is_inclusive = !matches!(query, Query::Overlap { .. } | Query::Density { .. });
            if let (Scalar::Time(midnight), true) =
                (end, is_inclusive && !written.contains(['T', 't', ' ']))
            {
                let after = |micros| midnight.checked_add(Duration::from_micros(micros)).ok();
                let [from, to] =
                    [1, 86_400_000_000 - 1].map(|micros| after(micros).map(Scalar::Time));
                let rest_of_day = match high {
                    "to" => Query::Range { from, to },
                    "x_max" => Query::Window(Window {
                        x_min: from,
                        x_max: to,
                        ..Window::default()
                    }),
                    _ => Query::Window(Window {
                        y_min: from,
                        y_max: to,
                        ..Window::default()
                    }),
                };
                let warning = format!(
                    "{high} is a date alone, which means its first instant; to take in the whole day, write {written}T23:59:59.999999"
                );
                cut_days.push((rest_of_day, warning));
            }
        }
        Ok(Self {
            query,
            reversed,
            cut_days,
        })
    }
}

/// A rectangle with its edges. A side without a bound is open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Window {
    /// The least x.
    pub x_min: Option<Scalar>,
    /// The greatest x.
    pub x_max: Option<Scalar>,
    /// The least y.
    pub y_min: Option<Scalar>,
    /// The greatest y.
    pub y_max: Option<Scalar>,
}

/// Which page of a list is wanted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paging {
    /// The most rows to give.
    pub limit: usize,
    /// The `next` of the page before.
    pub cursor: Option<String>,
}

impl Default for Paging {
    fn default() -> Self {
        Self {
            limit: 100,
            cursor: None,
        }
    }
}

/// Parameters that have not been taken yet, and the names that were asked for.
struct Parameters {
    given: BTreeMap<String, String>,
    known: Vec<&'static str>,
}

impl Parameters {
    fn text(&mut self, name: &'static str) -> Option<String> {
        self.known.push(name);
        self.given.remove(name).filter(|text| !text.is_empty())
    }

    fn scalar(&mut self, name: &'static str) -> Result<Option<Scalar>> {
        let scalar = self.text(name).map(|text| text.parse()).transpose();
        scalar.map_err(|error| Error::Invalid(format!("{name}: {error}")))
    }

    fn count<T: std::str::FromStr>(&mut self, name: &'static str) -> Result<Option<T>> {
        let count = self.text(name).map(|text| text.parse()).transpose();
        count
            .map_err(|_| Error::Invalid(format!("{name} must be a whole number, and not negative")))
    }

    fn paging(&mut self) -> Result<Paging> {
        let limit = self.count("limit")?.unwrap_or(Paging::default().limit);
        Ok(Paging {
            limit,
            cursor: self.text("cursor"),
        })
    }

    fn window(&mut self) -> Result<Window> {
        Ok(Window {
            x_min: self.scalar("x_min")?,
            x_max: self.scalar("x_max")?,
            y_min: self.scalar("y_min")?,
            y_max: self.scalar("y_max")?,
        })
    }
}

impl Query {
    /// The names of the queries.
    pub const OPERATIONS: &[&str] = &[
        "range",
        "entries",
        "top",
        "histogram",
        "rank",
        "select",
        "stab",
        "overlap",
        "density",
        "window",
        "points",
        "grid",
    ];

    /// Reads a query from its name and parameters. An empty parameter counts as absent; an unknown one is refused.
    pub fn parse(
        operation: &str,
        parameters: impl IntoIterator<Item = (String, String)>,
    ) -> Result<Self> {
        let mut p = Parameters {
            given: parameters.into_iter().collect(),
            known: Vec::new(),
        };
        let missing = |name| Error::Invalid(format!("{operation} needs the parameter {name}"));
        let query = match operation {
            "range" => Self::Range {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
            },
            "entries" => Self::Entries {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
                min_value: p.scalar("min_value")?,
                paging: p.paging()?,
            },
            "top" => Self::Top {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
                k: p.count("k")?.unwrap_or(10),
            },
            "histogram" => Self::Histogram {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
                buckets: p.count("buckets")?.unwrap_or(50),
            },
            "rank" => Self::Rank {
                key: p.scalar("key")?.ok_or_else(|| missing("key"))?,
            },
            "select" => Self::Select {
                rank: p.count("rank")?.ok_or_else(|| missing("rank"))?,
            },
            "stab" => Self::Stab {
                at: p.scalar("at")?.ok_or_else(|| missing("at"))?,
                group: p.text("group"),
                paging: p.paging()?,
            },
            "overlap" => Self::Overlap {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
                group: p.text("group"),
                paging: p.paging()?,
            },
            "density" => Self::Density {
                from: p.scalar("from")?,
                to: p.scalar("to")?,
                group: p.text("group"),
                buckets: p.count("buckets")?.unwrap_or(50),
            },
            "window" => Self::Window(p.window()?),
            "points" => Self::Points {
                window: p.window()?,
                paging: p.paging()?,
            },
            "grid" => Self::Grid {
                window: p.window()?,
                columns: p.count("columns")?.unwrap_or(32),
                rows: p.count("rows")?.unwrap_or(32),
            },
            _ => {
                let known = Self::OPERATIONS.join(", ");
                return Err(Error::Invalid(format!(
                    "there is no query {operation:?}; there are {known}"
                )));
            }
        };
        let wrap = match query {
            Self::Window(_) | Self::Points { .. } | Self::Grid { .. } => p.text("wrap"),
            _ => None,
        };
        let query = match wrap.as_deref() {
            None | Some("false") => query,
            Some("true") => Self::Wrapped(Box::new(query)),
            Some(_) => return Err(Error::Invalid("wrap must be true or false".into())),
        };
        match p.given.keys().next() {
            None => Ok(query),
            Some(name) => Err(Error::Invalid(format!(
                "{operation} has no parameter {name:?}; it has {}",
                p.known.join(", ")
            ))),
        }
    }

    /// The snapshot that the query's cursor came from, which is the one to ask.
    pub fn continues(&self) -> Option<Selector> {
        let cursor: Cursor = self.paging()?.cursor.as_ref()?.parse().ok()?;
        Some(cursor.snapshot.into())
    }

    fn paging(&self) -> Option<&Paging> {
        match self {
            Self::Entries { paging, .. }
            | Self::Stab { paging, .. }
            | Self::Overlap { paging, .. }
            | Self::Points { paging, .. } => Some(paging),
            Self::Wrapped(query) => query.paging(),
            _ => None,
        }
    }

    /// How many rows, buckets or cells the answer may have, if that is allowed.
    pub(super) fn size(&self) -> Result<usize> {
        let (name, size, allowed) = match self {
            Self::Wrapped(query) => return query.size(),
            Self::Top { k, .. } => ("k", *k, 0..=MOST_ROWS),
            Self::Histogram { buckets, .. } | Self::Density { buckets, .. } => {
                ("buckets", *buckets, 1..=MOST_BUCKETS)
            }
            Self::Grid { columns, rows, .. } => {
                let cells = columns.saturating_mul(*rows);
                ("columns times rows", cells, 1..=MOST_CELLS)
            }
            _ if let Some(paging) = self.paging() => ("limit", paging.limit, 0..=MOST_ROWS),
            _ => return Ok(1),
        };
        if allowed.contains(&size) {
            return Ok(size);
        }
        let (least, most) = allowed.into_inner();
        Err(Error::Invalid(format!(
            "{name} must be from {least} to {most}"
        )))
    }
}

/// An object of parameters, with the query's name as `op`.
impl<'de> Deserialize<'de> for Query {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Question::deserialize(deserializer).map(|question| question.query)
    }
}

impl<'de> Deserialize<'de> for Question {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut parameters = BTreeMap::new();
        for (name, value) in BTreeMap::<String, Value>::deserialize(deserializer)? {
            let text = match value {
                Value::Null => continue,
                Value::String(text) => text,
                Value::Number(number) => number.to_string(),
                Value::Bool(choice) if name == "wrap" => choice.to_string(),
                _ => {
                    return Err(de::Error::custom(format!(
                        "{name:?} must be a number or a string"
                    )));
                }
            };
            parameters.insert(name, text);
        }
        let operation = parameters
            .remove("op")
            .ok_or_else(|| de::Error::missing_field("op"))?;
        Self::parse(&operation, parameters).map_err(de::Error::custom)
    }
}
