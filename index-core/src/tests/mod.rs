//! Tests of the whole index. They live in the crate because it is built for them with
//! tiny leaves, chunks and blocks, and with a disk that fails on request.

mod damage;
mod faults;
mod fields;
mod histories;
mod model;
mod names;
mod natural;
mod passages;
mod pieces;
mod random;
mod searching;
mod threads;
mod writing;

use std::sync::Arc;

use crate::{
    DataFolder, Index, Mode, Outcome, Page, Result, SearchOptions, Snapshot, WriteOptions,
};

/// A data folder that goes when the test ends.
pub(crate) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn index(&self, name: &str) -> Index {
        DataFolder::new(self.0.path()).index(name).unwrap()
    }

    pub(crate) fn with(&self, pages: &[Page]) -> Index {
        let index = self.index("test");
        write(&index, Mode::Replace, pages, 1 << 20).unwrap();
        index
    }
}

fn write_options(mode: Mode, memory: usize) -> WriteOptions {
    WriteOptions {
        mode,
        memory,
        threads: 2,
        ..WriteOptions::default()
    }
}

fn write(index: &Index, mode: Mode, pages: &[Page], memory: usize) -> Result<Outcome> {
    let writer = index.writer(&write_options(mode, memory))?;
    // Backwards, since the batches' numbers must decide and not their arrival.
    for (batch, pages) in pages.chunks(9).enumerate().rev() {
        writer.add(batch as u64, pages)?;
    }
    writer.commit(Vec::new(), &|| false)
}

pub(crate) fn page(id: &str, title: &str, text: &str) -> Page {
    Page::new(id, title, text)
}

pub(crate) fn redirect(id: &str, title: &str, target: &str) -> Page {
    Page {
        redirect: Some(target.into()),
        ..page(id, title, "")
    }
}

fn ids(snapshot: &Arc<Snapshot>, query: &str) -> Vec<String> {
    let hits = snapshot
        .search(query, &SearchOptions::default())
        .unwrap()
        .hits;
    hits.iter().map(|hit| hit.id.to_string()).collect()
}

/// The files beneath a folder, in order.
fn files(folder: &std::path::Path) -> Vec<std::path::PathBuf> {
    let mut paths: Vec<_> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}
