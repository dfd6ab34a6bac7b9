//! `sumac map load`: a table's rows into a map.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::Context;
use index_core::maps::{MapKind, Type, Written};
use indicatif::HumanCount;
use ingest::table::{self, TableOptions};

use super::named::{Named, Names};
use crate::arguments::Globals;
use crate::output::{self, Output};
use crate::progress;
use crate::text::counted;

/// Add the rows of a table to a map, making the map if need be
///
/// The table is CSV, JSON, JSON Lines or BED, compressed or not. A column is named by its heading,
/// or by its number from 1. One bad row refuses the whole table, unless you skip bad rows.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac map load sales sales.csv --kind sum --key date --value amount
  sumac map load exons exons.bed.gz --kind interval
  sumac map load cities cities.csv --kind points --x longitude --y latitude --weight population")]
pub(crate) struct Arguments {
    /// The map
    name: String,
    /// The table, or - for standard input
    file: PathBuf,
    /// For a new map: sum, interval or points
    #[arg(long)]
    kind: Option<MapKind>,
    /// For a new map, declare a type instead of inferring it, such as value=decimal
    #[arg(long = "type", value_name = "PART=TYPE", value_delimiter = ',', value_parser = parse_type)]
    types: Vec<(String, Type)>,
    /// Leave out the rows that cannot be read, and count them
    #[arg(long)]
    skip_bad_rows: bool,
    #[command(flatten)]
    table: Named<TableNames>,
}

struct TableNames;

impl Names for TableNames {
    const OPTIONS: &[[&str; 3]] = &[
        ["key", "COLUMN", "The keys of a sum map"],
        ["value", "COLUMN", "Their values"],
        ["start", "COLUMN", "The starts of intervals"],
        ["end", "COLUMN", "Their ends, which they do not include"],
        ["group", "COLUMN", "Their groups"],
        ["x", "COLUMN", "The x of points"],
        ["y", "COLUMN", "Their y"],
        ["weight", "COLUMN", "Their weights"],
        ["label", "COLUMN", "Text to keep with each row"],
        [
            "format",
            "FORMAT",
            "csv, json, jsonl or bed [default: by the content]",
        ],
        [
            "dates",
            "ORDER",
            "dmy, mdy or ymd, for dates such as 03/04/21; or epoch",
        ],
        [
            "decimal",
            "MARK",
            "point or comma, for numbers such as 1,234",
        ],
        [
            "delimiter",
            "CHARACTER",
            "What lies between cells [default: by the content]",
        ],
        [
            "encoding",
            "NAME",
            "Such as windows-1251 [default: by the content]",
        ],
    ];
}

fn parse_type(text: &str) -> Result<(String, Type), String> {
    let (part, declared) = text
        .split_once('=')
        .ok_or("give a part and its type, such as key=time")?;
    let declared = declared.parse().map_err(|error| format!("{error}"))?;
    Ok((part.to_owned(), declared))
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let file = arguments.file;
    let mut options = TableOptions::default();
    for (option, value) in &arguments.table.0 {
        options.set(option, value)?;
    }
    options.set("skip_bad_rows", &arguments.skip_bad_rows.to_string())?;
    let map = globals.data().map(&arguments.name)?;
    let shape = map.shape_for_rows(arguments.kind, &arguments.types)?;
    let reader: Box<dyn Read + Send> = match file.as_os_str() == "-" {
        true => Box::new(io::stdin()),
        false => {
            Box::new(File::open(&file).with_context(|| format!("cannot read {}", file.display()))?)
        }
    };
    let source = file
        .file_name()
        .unwrap_or(file.as_os_str())
        .to_string_lossy();
    let rows = progress::with_spinner("Reading", || table::read(reader, &source, shape, &options))?;
    let written = progress::with_spinner("Writing", || map.add(rows))?;
    written.warnings.iter().for_each(output::warn);
    let added = HumanCount(written.added);
    let sentence = format!("{}, {added} of them new.", describe(&written));
    out.report(&written, &sentence)
}

pub(super) fn describe(written: &Written) -> String {
    let (name, rows) = (&written.name, counted(written.rows, "row"));
    format!("Snapshot {} of {name} has {rows}", written.snapshot)
}
