//! Prints pages as JSON Lines, in input order.
//! Reading the output back gives the same pages.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Mutex;

use index_core::{Coordinates, Page, lock};
use serde::Serialize;

use crate::error::Error;
use crate::inputs::Inputs;
use crate::ledger::Report;
use crate::pipeline::Batch;
use crate::progress::{Progress, Stage};

#[derive(Serialize)]
struct Line<'a> {
    id: &'a str,
    title: &'a str,
    namespace: i32,
    redirect: Option<&'a str>,
    /// A reader takes a `#` for the start of a section's name, unless this says that it is part of the title.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    redirect_is_exact: bool,
    revision: Option<u64>,
    parent_revision: Option<u64>,
    timestamp: Option<Time>,
    url: Option<&'a str>,
    text: &'a str,
    categories: &'a [String],
    links: &'a [String],
    coordinates: Option<Coordinates>,
    disambiguation: bool,
    #[serde(skip_serializing_if = "serde_json::Map::is_empty")]
    fields: &'a serde_json::Map<String, serde_json::Value>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Time {
    Written(String),
    /// Beyond the year 9999.
    Seconds(i64),
}

impl<'a> From<&'a Page> for Line<'a> {
    fn from(page: &'a Page) -> Self {
        let time = |at| crate::time::format(at).map_or(Time::Seconds(at), Time::Written);
        Self {
            id: page.id.as_str(),
            title: &page.title,
            namespace: page.namespace,
            redirect: page.redirect.as_deref(),
            redirect_is_exact: page
                .redirect
                .as_ref()
                .is_some_and(|target| target.contains('#')),
            revision: page.revision,
            parent_revision: page.parent_revision,
            timestamp: page.timestamp.map(time),
            url: page.url.as_deref(),
            text: &page.text,
            categories: &page.categories,
            links: &page.links,
            coordinates: page.coordinates,
            disambiguation: page.disambiguation,
            fields: &page.fields,
        }
    }
}

/// Holds back a batch until those before it have been written.
struct InOrder<W> {
    out: W,
    next: u64,
    early: BTreeMap<u64, Vec<u8>>,
}

impl<W: Write> InOrder<W> {
    fn write(&mut self, sequence: u64, lines: Vec<u8>) -> io::Result<()> {
        self.early.insert(sequence, lines);
        while let Some(lines) = self.early.remove(&self.next) {
            self.out.write_all(&lines)?;
            self.next += 1;
        }
        Ok(())
    }
}

/// Writes a line of JSON for each page, redirects and repeated ids included, in input order.
///
/// `out` is written in large pieces, so it needs no buffer. Lines will have been written
/// before an error is found.
pub fn extract(
    inputs: Inputs,
    progress: &Progress,
    out: impl Write + Send,
) -> Result<Report, Error> {
    let lead = 2 * inputs.options().threads.max(1) as u64;
    let out = Mutex::new(InOrder {
        out,
        next: 0,
        early: BTreeMap::new(),
    });
    let print = |(): &mut (), batch: Batch| {
        let text: usize = batch.pages.iter().map(|page| page.text.len() + 256).sum();
        let mut lines = Vec::with_capacity(text + text / 4);
        for page in &batch.pages {
            serde_json::to_writer(&mut lines, &Line::from(page))
                .map_err(|e| Error::Write(e.into()))?;
            lines.push(b'\n');
        }
        lock(&out)
            .write(batch.sequence, lines)
            .map_err(Error::Write)
    };
    let (_, report) = inputs.read_within(lead, progress, || (), print)?;
    lock(&out).out.flush().map_err(Error::Write)?;
    progress.enter(Stage::Done);
    Ok(report)
}
