//! `sumac map load`: a table's rows into a map.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::Context;
use index_core::maps::{MapKind, Type};
use indicatif::HumanCount;
use ingest::table::{self, TableOptions};

use super::named::{Named, Names};
use crate::arguments::Globals;
use crate::output::{self, Output};
use crate::progress;

/// Add the rows of a table to a map, making the map if need be
///
/// The table is CSV, JSON, JSON Lines or BED, compressed or not. A column is named by its heading,
/// or by its number from 1. One bad row refuses the whole table.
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
        ["dates", "ORDER", "dmy or mdy, for dates such as 03/04/2021"],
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
    Ok((
        part.to_owned(),
        declared.parse().map_err(|error| format!("{error}"))?,
    ))
}

pub(super) fn run(arguments: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let Arguments {
        name,
        file,
        kind,
        types,
        table,
    } = arguments;
    let mut options = TableOptions::default();
    for (option, value) in &table.0 {
        options.set(option, value)?;
    }
    let map = globals.data().map(&name)?;
    let shape = map.shape_for_rows(kind, &types)?;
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
    let summed = shape
        .kind()
        .summed_part()
        .map(|part| shape.kind().parts()[part]);
    if let Some(part) =
        summed.filter(|&part| !rows.columns.is_empty() && !rows.columns.contains_key(part))
    {
        output::warn(format_args!(
            "no column is named {part}, so each row counts as 1; name one with --{part}"
        ));
    }
    let written = progress::with_spinner("Writing", || map.add(rows))?;
    let sentence = format!(
        "{}, {} of them new.",
        super::describe(&written),
        HumanCount(written.added)
    );
    out.either(globals.json, &written, &sentence)
}
