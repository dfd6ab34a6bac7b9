//! The account of which chunks are done, kept in input order though they finish in any.
//! From it come the last good page of an error, and the report of a run.

use std::collections::BTreeMap;

use index_core::Source;

use crate::error::{Fault, InputError, escape_controls};
use crate::feed::Feed;
use crate::options::Namespaces;

/// What a run read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// The inputs, in order, with their sizes and checksums.
    pub sources: Vec<Source>,
    /// What the user should know, a line each.
    pub warnings: Vec<String>,
    /// The complete pages in the inputs, in every namespace.
    pub pages_seen: u64,
    /// The pages that were handed on: documents and redirects, repeats included.
    pub pages_kept: u64,
}

/// What one chunk came to.
pub(crate) struct Entry {
    pub(crate) input: usize,
    pub(crate) seen: u64,
    pub(crate) kept: u64,
    pub(crate) last_seen: Option<String>,
    pub(crate) halves: u64,
    pub(crate) unwanted: u64,
}

#[derive(Default)]
pub(crate) struct Ledger {
    /// Every chunk before this one is done.
    pub(crate) settled: u64,
    early: BTreeMap<u64, Entry>,
    seen: u64,
    kept: u64,
    /// By input, among the settled chunks.
    last_good: BTreeMap<usize, String>,
    halves: BTreeMap<usize, u64>,
    unwanted: BTreeMap<usize, u64>,
}

impl Ledger {
    pub(crate) fn enter(&mut self, sequence: u64, entry: Entry) {
        self.early.insert(sequence, entry);
        while let Some(entry) = self.early.remove(&self.settled) {
            self.settled += 1;
            self.seen += entry.seen;
            self.kept += entry.kept;
            *self.halves.entry(entry.input).or_default() += entry.halves;
            *self.unwanted.entry(entry.input).or_default() += entry.unwanted;
            if let Some(page) = entry.last_seen {
                self.last_good.insert(entry.input, page);
            }
        }
    }

    /// Completes a fault with its file and, unless it knows a later one, the last good page.
    pub(crate) fn error(&self, feed: &Feed, input: usize, mut fault: Fault) -> InputError {
        if fault.last_good.is_none() && fault.place.is_some() {
            fault.last_good = self.last_good.get(&input).cloned();
        }
        fault.in_file(&feed.outcomes[input].source.name)
    }

    pub(crate) fn report(
        &self,
        feed: &Feed,
        namespaces: &Namespaces,
    ) -> Result<Report, InputError> {
        if let Some(fault) = &feed.fault {
            return Err(self.error(feed, feed.outcomes.len() - 1, fault.clone()));
        }
        let mut report = Report {
            pages_seen: self.seen,
            pages_kept: self.kept,
            ..Report::default()
        };
        for (input, outcome) in feed.outcomes.iter().enumerate() {
            let name = escape_controls(&outcome.source.name);
            let warnings = outcome.warnings.iter();
            report
                .warnings
                .extend(warnings.map(|warning| format!("{name}: {warning}")));
            if let Some(count @ 1..) = self.halves.get(&input) {
                report.warnings.push(format!("{name}: {count} of its lines broke off within a record; only the complete records were taken"));
            }
            if let (Some(count @ 1..), 1..) = (self.unwanted.get(&input), self.kept) {
                report.warnings.push(format!(
                    "{name}: left out {count} of its records, whose `ns` or `namespace` is not among the chosen \
                     namespaces ({namespaces}); to take them, pass --namespaces all"
                ));
            }
            if let Some(fault) = &outcome.cut {
                let error = self.error(feed, input, fault.clone());
                // With no page at all there is nothing to salvage, only an index to lose.
                if self.seen == 0 {
                    return Err(error);
                }
                let warning = format!("{}; only the complete pages were taken", error.describe());
                report.warnings.push(warning);
            }
            report.sources.push(outcome.source.clone());
        }
        match (self.seen, self.kept) {
            (0, _) => report.warnings.push("the input holds no pages".to_owned()),
            (seen, 0) if *namespaces != Namespaces::ALL => report.warnings.push(format!(
                "no page is in the chosen namespaces ({namespaces}), though the input holds {seen}; \
                 choose others with --namespaces, such as --namespaces all"
            )),
            _ => {}
        }
        Ok(report)
    }
}
