//! `sumac map list`: the maps of a data folder.

use index_core::maps::Description;
use indicatif::HumanCount;
use serde_json::json;

use crate::arguments::Globals;
use crate::output::{self, Output};

/// List the maps
#[derive(clap::Args)]
#[command(after_help = "Examples:
  sumac map list --json")]
pub(crate) struct Arguments {}

pub(super) fn run(_: Arguments, globals: &Globals, out: &mut Output) -> anyhow::Result<()> {
    let describe = |name: &String| globals.data().map(name)?.newest()?.describe();
    let names = globals.data().map_names()?;
    let maps = names
        .iter()
        .filter_map(|name| describe(name).map_err(output::warn).ok());
    let maps: Vec<_> = maps.collect();
    if globals.json {
        return out.json(&json!({ "maps": maps }));
    }
    let mut rows = vec![["map", "kind", "snapshot", "rows", "extent"].map(String::from)];
    rows.extend(maps.iter().map(row));
    Ok(out.table(&rows)?)
}

fn row(map: &Description) -> [String; 5] {
    let extents = map.extent.iter().flatten();
    let extents = extents.map(|(part, extent)| format!("{part} {} to {}", extent.min, extent.max));
    [
        map.name.clone(),
        map.kind.to_string(),
        map.snapshot.to_string(),
        HumanCount(map.rows).to_string(),
        Vec::from_iter(extents).join(", "),
    ]
}
