//! `sumac map query`: one question to a map.

use std::fmt::Display;

use clap::builder::PossibleValuesParser;
use index_core::Selector;
use index_core::maps::answer::*;
use index_core::maps::{Query, Question};

use super::named::{Named, Names};
use crate::arguments::Globals;
use crate::output::{self, Output};
use crate::text::counted;

/// Ask a map a question
///
/// A sum map answers range, entries, top, histogram, rank and select; an interval map stab, overlap
/// and density; a map of points window, points and grid.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac map query sales range --from 2021-01-01 --to 2021-07-01
  sumac map query exons stab --group chr1 --at 12000
  sumac map query cities window --x-min -10 --x-max 2 --y-min 50 --y-max 59")]
pub(crate) struct Arguments {
    /// The map
    name: String,
    /// The question
    #[arg(value_parser = PossibleValuesParser::new(Query::OPERATIONS))]
    query: String,
    /// The snapshot to read: a number, a tag or a time
    #[arg(long, value_name = "S", default_value = "latest")]
    snapshot: Selector,
    /// With --x-min above --x-max, take both ends of the map, as across the antimeridian
    #[arg(long)]
    wrap: bool,
    #[command(flatten)]
    parameters: Named<Parameters>,
}

struct Parameters;

impl Names for Parameters {
    const OPTIONS: &[[&str; 3]] = &[
        ["from", "KEY", "The lower end of a range"],
        [
            "to",
            "KEY",
            "Its upper end: included for sums, and not for intervals",
        ],
        ["min-value", "VALUE", "entries: the least value"],
        ["k", "N", "top: how many rows [default: 10]"],
        [
            "buckets",
            "N",
            "histogram, density: how many parts [default: 50]",
        ],
        ["key", "KEY", "rank: count the rows below this key"],
        ["rank", "N", "select: the row with this many before it"],
        ["at", "KEY", "stab: the point"],
        ["group", "NAME", "The group of intervals [default: all]"],
        ["x-min", "X", "The left edge of a window"],
        ["x-max", "X", "Its right edge"],
        ["y-min", "Y", "Its lower edge"],
        ["y-max", "Y", "Its upper edge"],
        ["columns", "N", "grid: how many columns [default: 32]"],
        ["rows", "N", "grid: how many rows [default: 32]"],
        ["limit", "N", "The most rows to list [default: 100]"],
        ["cursor", "CURSOR", "Carry on where an earlier list stopped"],
    ];
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let wrap = arguments.wrap.then(|| ("wrap".into(), "true".into()));
    let parameters = arguments.parameters.0.into_iter().chain(wrap);
    let question = Question::parse(&arguments.query, parameters)?;
    let map = globals.data().map(&arguments.name)?;
    let reply = map.ask_with_warnings(&question, &arguments.snapshot)?;
    reply.warnings.iter().for_each(output::warn);
    if globals.json {
        return out.json(&reply);
    }
    let (heading, mut rows) = tabulate(&reply.answer);
    rows.insert(0, heading.split(' ').map(String::from).collect());
    out.table(&rows)?;
    if let Answer::Intervals(Intervals { count, .. }) | Answer::Points(Points { count, .. }) =
        reply.answer
    {
        output::note(format_args!("{} in all.", counted(count, "row")));
    }
    if let Answer::Entries(Entries { next, .. })
    | Answer::Intervals(Intervals { next, .. })
    | Answer::Points(Points { next, .. }) = &reply.answer
        && let Some(next) = next
    {
        output::note(format_args!("For more, add --cursor {next}"));
    }
    Ok(())
}

/// The headings, between spaces, and the rows.
fn tabulate(answer: &Answer) -> (&'static str, Vec<Vec<String>>) {
    let rows = |rows: &[Row]| rows.iter().map(row).collect();
    let edges = |edges: &Edges| cells(&[&edges.from, &edges.to]);
    match answer {
        Answer::Range(found) => ("count sum min max", vec![aggregate(found)]),
        Answer::Entries(Entries { entries, .. }) | Answer::Top(Top { entries, .. }) => {
            ("key value label", rows(entries))
        }
        Answer::Select(Selected { entry, .. }) => ("key value label", rows(entry.as_slice())),
        Answer::Rank(Rank { rank, .. }) => ("rank", vec![vec![rank.to_string()]]),
        Answer::Histogram(Histogram { buckets, .. }) => {
            let line = |part: &Bucket| [edges(&part.edges), aggregate(&part.values)].concat();
            let heading = "from to count sum min max";
            (heading, buckets.iter().map(line).collect())
        }
        Answer::Intervals(Intervals { intervals, .. }) => {
            ("group start end label", rows(intervals))
        }
        Answer::Density(Density { buckets, .. }) => {
            let line = |part: &Stretch| cells(&[&part.edges.from, &part.edges.to, &part.count]);
            ("from to count", buckets.iter().map(line).collect())
        }
        Answer::Window(WindowSum { count, sum, .. }) => ("count sum", vec![cells(&[count, sum])]),
        Answer::Points(Points { points, .. }) => ("x y weight label", rows(points)),
        Answer::Grid(Cells {
            x, y, counts, sums, ..
        }) => {
            let mut lines = Vec::new();
            for (row, y) in y.iter().enumerate() {
                for (column, x) in x.iter().enumerate() {
                    let (count, sum) = (counts[row][column], sums[row][column]);
                    lines.push(cells(&[&x.from, &x.to, &y.from, &y.to, &count, &sum]));
                }
            }
            ("x_min x_max y_min y_max count sum", lines)
        }
        other => ("answer", vec![vec![serde_json::json!(other).to_string()]]),
    }
}

fn cells(values: &[&dyn Display]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

fn or_blank(cell: &Option<impl ToString>) -> String {
    cell.as_ref().map(ToString::to_string).unwrap_or_default()
}

fn aggregate(found: &Aggregate) -> Vec<String> {
    let [min, max] = [&found.min, &found.max].map(or_blank);
    cells(&[&found.count, &found.sum, &min, &max])
}

fn row(row: &Row) -> Vec<String> {
    match row {
        Row::Entry {
            key, value, label, ..
        } => cells(&[key, value, &or_blank(label)]),
        Row::Interval {
            start,
            end,
            group,
            label,
            ..
        } => cells(&[&or_blank(group), start, end, &or_blank(label)]),
        Row::Point {
            x,
            y,
            weight,
            label,
            ..
        } => cells(&[x, y, weight, &or_blank(label)]),
    }
}
