//! Answers queries on one snapshot: exact top-k by a lazy `aug_filter`, exact counts, and help with spelling.

mod batch;
mod collector;
mod columns;
mod completion;
mod condition;
mod count;
mod cursors;
mod engine;
mod evaluate;
mod expand;
mod facets;
mod feedback;
mod filters;
mod fuzzy;
mod histogram;
pub(crate) mod inspect;
mod lead;
mod literal;
mod natural;
mod nearby;
mod options;
mod pass;
mod passages;
mod phrase;
mod plan;
mod planner;
mod positions;
mod rescoring;
mod results;
mod scan;
mod searcher;
mod snippets;
mod suggestion;
#[cfg(test)]
mod testing;
mod top_by_field;
mod top_docs;

pub use completion::Completion;
pub use literal::{ScoredDocuments, Scores};
pub use options::{Facet, PageCursor, SearchOptions, Sort};
pub use passages::{Passage, PassageOptions, Passages};
pub use results::{Bonuses, Effort, Explanation, FacetCount, Hit, Results, TermScore};
