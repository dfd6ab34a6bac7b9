//! What the tasks of one write share: its base, its budget, its packs, and what has been flushed so far.

use std::sync::{Arc, Mutex};

use super::budget::Budget;
use super::run::Run;
use super::sorter::Sorter;
use crate::analysis::Analyzer;
use crate::index::documents::{CompressionDictionary, NewColumns};
use crate::index::fields::Schema;
use crate::index::version::Version;
use crate::pool::lock;
use crate::store::Output;
use crate::trees::postings::{DocNumber, END};
use crate::{Error, Result, Snapshot};

pub(super) struct Workspace<'a> {
    pub(super) start: Start,
    pub(super) budget: Budget,
    pub(super) analyzer: Analyzer,
    /// The fields of the new snapshot.
    pub(super) schema: Schema,
    pub(super) compression_dictionary: CompressionDictionary,
    pub(super) gathered: Mutex<Gathered<'a>>,
    pub(super) output: Output<'a>,
}

impl Workspace<'_> {
    pub(super) fn base(&self) -> &Version {
        self.start.version()
    }

    /// Keeps a run for the merge, on disk if memory is short.
    pub(super) fn keep_run(&self, mut run: Run) -> Result<()> {
        let fits = {
            let mut gathered = lock(&self.gathered);
            let fits = gathered.in_memory + run.size() <= self.budget.runs;
            match fits {
                true => gathered.in_memory += run.size(),
                false => gathered.spilled += run.size() as u64,
            }
            fits
        };
        if !fits {
            run.spill(self.output.transaction().folder())?;
        }
        lock(&self.gathered).runs.push(run);
        Ok(())
    }
}

/// What a write builds on.
pub(super) enum Start {
    Snapshot(Arc<Snapshot>),
    Nothing(Box<Version>),
}

impl Start {
    pub(super) fn snapshot(&self) -> Option<&Arc<Snapshot>> {
        match self {
            Self::Snapshot(snapshot) => Some(snapshot),
            Self::Nothing(_) => None,
        }
    }

    pub(super) fn version(&self) -> &Version {
        match self {
            Self::Snapshot(snapshot) => &snapshot.version,
            Self::Nothing(version) => version,
        }
    }
}

/// What the workers have flushed.
pub(super) struct Gathered<'a> {
    pub(super) columns: NewColumns,
    pub(super) mentions: Sorter<'a>,
    pub(super) runs: Vec<Run>,
    /// The size of the runs that are not spilled.
    pub(super) in_memory: usize,
    /// The size of the others.
    pub(super) spilled: u64,
}

impl<'a> Gathered<'a> {
    /// Takes everything but the runs, to which those of retired documents are still to be added.
    pub(super) fn take_pages(&mut self) -> (NewColumns, Sorter<'a>) {
        (std::mem::take(&mut self.columns), self.mentions.take())
    }

    /// Gives the next numbers to some documents, and the first of them back.
    pub(super) fn number(
        &mut self,
        base: DocNumber,
        columns: &mut NewColumns,
    ) -> Result<DocNumber> {
        let first = base as usize + self.columns.doc_stats.len();
        if first + columns.doc_stats.len() >= END as usize {
            return Err(Error::Invalid(
                "document numbers have run out; compact the index".into(),
            ));
        }
        self.columns.append(columns);
        Ok(first as DocNumber)
    }
}
