//! The parameters of the maps' routes, for the OpenAPI document.
//! They are read by `Target`, and by `Query::parse` and `TableOptions::set`, which the command line shares.
#![expect(dead_code, reason = "these types are only described")]

use utoipa::IntoParams;

/// The map that a path names.
#[derive(IntoParams)]
#[into_params(parameter_in = Path)]
pub(super) struct MapPath {
    /// The map's name.
    #[param(
        example = "demo-edits",
        pattern = "^[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9_-])?$"
    )]
    name: String,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Keys {
    /// The least key. By default the map's.
    from: Option<String>,
    /// The greatest key, which is included. By default the map's.
    to: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct HalfOpen {
    /// The start of the range. By default the map's.
    from: Option<String>,
    /// Its end, which is not included. By default the map's.
    to: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct LeastValue {
    /// Leaves out the rows with a smaller value.
    min_value: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Page {
    /// The most rows to list.
    #[param(default = 100, maximum = 10000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    cursor: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Best {
    /// How many rows.
    #[param(default = 10, maximum = 10000)]
    k: Option<usize>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Buckets {
    /// How many parts, at most.
    #[param(default = 50, minimum = 1, maximum = 10000)]
    buckets: Option<usize>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Below {
    /// The key.
    #[param(example = "2020-01-01")]
    key: String,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Position {
    /// How many rows come before it.
    #[param(example = 0)]
    rank: u64,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Point {
    /// The point.
    #[param(example = "1850")]
    at: String,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct InGroup {
    /// The group, such as a chromosome. By default all.
    group: Option<String>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Sides {
    /// The least x, which is included.
    x_min: Option<String>,
    /// The greatest x, which is included.
    x_max: Option<String>,
    /// The least y, which is included.
    y_min: Option<String>,
    /// The greatest y, which is included.
    y_max: Option<String>,
    /// With `x_min` above `x_max`, takes both ends of the map, as across the antimeridian.
    wrap: Option<bool>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Division {
    /// How many parts along x, at most.
    #[param(default = 32, minimum = 1)]
    columns: Option<usize>,
    /// How many along y. There are at most 65,536 cells.
    #[param(default = 32, minimum = 1)]
    rows: Option<usize>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Writing {
    /// `csv`, `json`, `jsonl` or `bed`. By default told from the content.
    format: Option<String>,
    /// `dmy`, `mdy` or `ymd`, for dates such as 03/04/21; or `epoch`, for seconds since 1970.
    dates: Option<String>,
    /// `point` or `comma`, for numbers such as 1,234.
    decimal: Option<String>,
    /// One character, `tab` or `space`. By default told from the content.
    delimiter: Option<String>,
    /// Such as `windows-1251`. By default told from the content.
    encoding: Option<String>,
    /// Leaves out the rows that cannot be read, and counts them.
    skip_bad_rows: Option<bool>,
}

#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Columns {
    /// Makes the map if it is missing: `sum`, `interval` or `points`.
    kind: Option<String>,
    /// The column of the keys: a heading, or a number from 1.
    key: Option<String>,
    /// The column of the values.
    value: Option<String>,
    /// The column of the starts.
    start: Option<String>,
    /// The column of the ends.
    end: Option<String>,
    /// The column of the groups.
    group: Option<String>,
    /// The column of the points' x.
    x: Option<String>,
    /// The column of the points' y.
    y: Option<String>,
    /// The column of the weights.
    weight: Option<String>,
    /// The column of the labels.
    label: Option<String>,
}
