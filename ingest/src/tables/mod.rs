//! Tables as people save them, read into the rows of a range map: CSV, JSON, JSON Lines and BED.
//! The text is streamed, and a guess that may be wrong gives a warning. `docs/tables.md` lists what is taken.

mod bed;
mod cells;
mod columns;
pub(crate) mod delimited;
mod doubts;
mod json;
mod numbers;
mod options;
mod preview;
pub(crate) mod record;
mod records;
mod rows;
pub(crate) mod text;
mod waiting;

use std::io::Read;

use index_core::Source;
use index_core::maps::{Batch, Shape};

pub use options::{Format, TableOptions};
pub use preview::{Preview, PreviewColumn, preview};

use crate::error::Error;
use crate::source::stream::Tally;

/// Reads a table, compressed or not, as rows for a map of this shape. `name` is for messages and the history.
///
/// ```
/// use index_core::maps::{MapKind, Shape};
/// use sumac_ingest::table::{TableOptions, read};
///
/// let mut options = TableOptions::default();
/// options.set("key", "day")?;
/// let table = "Day;Value\n24.12.2020;1,5\n";
/// assert_eq!(read(table.as_bytes(), "rain.csv", Shape::new(MapKind::Sum), &options)?.len(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read(
    table: impl Read + Send + 'static,
    name: &str,
    shape: Shape,
    options: &TableOptions,
) -> Result<Batch, Error> {
    let tally = Tally::new(Box::new(table));
    let batch = rows::read(Box::new(tally.clone()), shape, options);
    let mut batch = batch.map_err(|fault| fault.in_file(name))?;
    let bytes = Tally::bytes(&tally);
    batch.source = Some(Source::new(name.to_owned(), bytes, tally.checksum()));
    Ok(batch)
}
