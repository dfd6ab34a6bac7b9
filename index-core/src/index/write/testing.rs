//! Makes runs and reads them back, for the tests beside the algorithms that write.

use super::inverter::Inverter;
use super::run::Run;
use super::source::{Receiver, Source, Union};
use crate::analysis::Analyzer;
use crate::trees::postings::{DocNumber, Postings};
use crate::{Page, Result};

/// A term, with its documents, its frequencies and its position gaps.
pub(super) type Listed = (String, [Vec<u32>; 3]);

pub(super) fn inverter() -> Inverter {
    Inverter::new(Analyzer::new(None).unwrap(), 1000)
}

/// The run of some texts, whose documents are numbered from `first`.
pub(super) fn run(inverter: &mut Inverter, first: DocNumber, texts: &[impl AsRef<str>]) -> Run {
    for text in texts {
        inverter.add(&Page::new("1", "", text.as_ref()), &[]);
    }
    let mut run = inverter.finish_run();
    run.first = Some(first);
    run
}

/// The terms of some runs at and after `from`.
pub(super) fn list(runs: &[Run], from: &str) -> Vec<Listed> {
    let sources = Vec::from_iter(runs.iter().map(|run| run as &dyn Source));
    let (mut union, mut listed) = (Union::new(&sources, from.as_bytes()).unwrap(), Vec::new());
    while union.advance() {
        let mut kept = Kept::default();
        union.take(&mut kept).unwrap();
        let term = String::from_utf8(union.term.clone()).unwrap();
        listed.push((term, [kept.0.docs, kept.0.frequencies, kept.0.gaps]));
    }
    listed
}

#[derive(Default)]
struct Kept(Postings);

impl Receiver for Kept {
    fn postings(&mut self) -> Result<&mut Postings> {
        Ok(&mut self.0)
    }
    fn added(&mut self, _: usize) -> Result<()> {
        Ok(())
    }
    fn retire(&mut self, _: u64) {}
    fn count(&mut self, _: u64) {}
}
