//! The natural syntax, which takes whatever a person types. Quotes, signs and filters are obeyed,
//! and all the rest is words, of which a match needs only one.

use std::ops::Range;

use super::clauses::{Clauses, join, nothing, phrase};
use super::keywords::{Keyword, Sentence};
use super::{Field, Operator, Query, QueryError};
use crate::analysis::Analyzer;

/// Prose has more words than the first, and if it has more than the second it was pasted.
const SHORTEST_SENTENCE: usize = 3;
const LONGEST_TYPED: usize = 25;

/// A query in the natural syntax, taken apart. An index adds what it knows of the words, and ranks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Natural {
    /// The typed text, with spaces in place of its filters and exclusions.
    pub text: String,
    /// The words of `text` that matter.
    pub keywords: Vec<Keyword>,
    /// How many words `text` has, stop words included.
    pub words: usize,
    /// Whether `text` has nothing but stop words, which are then its keywords.
    pub has_only_stop_words: bool,
    /// The stretches of `text` that are meant as they are spelled: those in quotes or with a sign.
    pub literal: Vec<Range<usize>>,
    /// Words and phrases with `+`.
    pub required: Vec<Query>,
    /// Other quoted phrases. They are required too, until [`Self::loosen_quotes`].
    pub quoted: Vec<Query>,
    /// Words with `*`, `~` or `^`.
    pub optional: Vec<Query>,
    /// What every match must pass, such as `incategory:` and `intitle:`.
    pub filters: Vec<Query>,
    /// What follows a `-`.
    pub excluded: Vec<Query>,
    /// What was wrong with the first part that had to be read as words.
    pub fault: Option<QueryError>,
    /// Whether the end of the query was left out, because it passed a limit.
    pub is_shortened: bool,
}

impl Natural {
    /// Puts spaces in place of a stretch of `text` that holds no words of the query.
    pub(super) fn blank(&mut self, bytes: Range<usize>) {
        let spaces = " ".repeat(bytes.len());
        self.text.replace_range(bytes, &spaces);
    }

    /// Fills in the keywords, once `text` holds only words.
    /// Keeps the words that are neither stop words nor question words, or else all of them.
    /// A stop word stays where capitals make it a name, as in "vitamin A" or "songs by The Who".
    pub(super) fn find_keywords(&mut self, analyzer: &Analyzer) {
        let sentence = Sentence::new(&self.text, analyzer);
        self.words = sentence.len();
        self.keywords = sentence.keywords(true);
        if self.keywords.is_empty() {
            self.keywords = sentence.keywords(false);
            self.has_only_stop_words = true;
        }
        self.is_shortened |= self.keywords.len() == super::MAX_KEYWORDS;
        if self.words > LONGEST_TYPED && self.is_prose() {
            self.loosen_quotes();
        }
    }

    /// Takes the quotes as a writer's and not as a searcher's: a page gains by having the phrase, but need not.
    pub fn loosen_quotes(&mut self) {
        self.optional.append(&mut self.quoted);
    }

    /// Whether it is written as a question or in sentences, and not as keywords.
    pub fn is_prose(&self) -> bool {
        let text = self.text.trim_end_matches([' ', '"', '”', ')']);
        self.words > SHORTEST_SENTENCE
            && (text.contains(['?', '？']) || text.ends_with(['.', '。']))
    }

    /// The query for a keyword as it was typed.
    pub fn keyword_query(&self, keyword: &Keyword) -> Query {
        phrase(Field::Text, &self.text[keyword.bytes.clone()], 0)
    }

    /// The whole query. A match has the required parts, or if there are none, one of `deciding` or of the
    /// optional parts. The queries in `adding` only add to its score.
    pub fn query(&self, mut deciding: Vec<Query>, adding: Vec<Query>) -> Query {
        deciding.extend_from_slice(&self.optional);
        let mut clauses = Clauses {
            must: [&self.required[..], &self.quoted].concat(),
            should: adding,
            must_not: self.excluded.clone(),
        };
        if !clauses.must.is_empty() || (self.filters.is_empty() && clauses.should.is_empty()) {
            clauses.should.append(&mut deciding);
        }
        clauses.must.extend(join(Operator::Or, deciding));
        clauses.must.extend_from_slice(&self.filters);
        clauses.finish().unwrap_or_else(nothing)
    }
}
