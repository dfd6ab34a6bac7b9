//! A small index and its plans, for the tests beside the query algorithms.

use super::collector::Collector;
use super::plan::Plan;
use super::planner;
use crate::query::{self, Operator, Syntax};
use crate::tests::{Scratch, page};
use crate::trees::postings::DocNumber;
use crate::{Ranking, Result};

/// Plans a query on 600 pages. Page n has "two" if 2 divides n, and likewise "three", "five" and "fifty".
/// The pages differ in length, and the first has "fifty" as its title.
pub(super) fn with_plan(text: &str, check: impl FnOnce(&Plan<'_>)) {
    let pages = (0..600).map(|number| {
        let words = [(2, "two "), (3, "three "), (5, "five "), (50, "fifty ")];
        let words = words.iter().filter(|(divisor, _)| number % divisor == 0);
        let text = String::from_iter(words.map(|&(_, word)| word)) + &"and ".repeat(number / 20);
        page(
            &number.to_string(),
            if number == 0 { "fifty" } else { "" },
            &text,
        )
    });
    let scratch = Scratch::new();
    let snapshot = scratch.with(&Vec::from_iter(pages)).newest().unwrap();
    let query = query::parse(text, Syntax::Full, Operator::Or).unwrap();
    check(&planner::plan(&snapshot.version, &query, Ranking::Wiki).unwrap());
}

/// Keeps all that it is given, under a threshold that does not move.
pub(super) struct Recorder {
    threshold: f32,
    pub(super) found: Vec<(DocNumber, f32)>,
}

impl Recorder {
    pub(super) fn new(threshold: f32) -> Self {
        Self {
            threshold,
            found: Vec::new(),
        }
    }

    /// The numbers of the pages that were found, in order.
    pub(super) fn pages(&self, plan: &Plan<'_>) -> Vec<u32> {
        let number = |&(doc, _): &(_, _)| plan.version.id(doc).unwrap().as_str().parse().unwrap();
        let mut pages = Vec::from_iter(self.found.iter().map(number));
        pages.sort_unstable();
        pages
    }
}

impl Collector for Recorder {
    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn collect(&mut self, doc: DocNumber, score: f32) -> Result<()> {
        self.found.push((doc, score));
        Ok(())
    }
}
