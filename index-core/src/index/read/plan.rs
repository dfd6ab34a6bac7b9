//! A query with its terms looked up: the words, the tree over them, and what follows for pruning.

use super::condition::Condition;
use crate::index::ranking::Norm;
use crate::index::version::Version;
use crate::trees::postings::{DocNumber, PostingList};
use crate::{Ranking, Result};

/// The *zones* of a document, as indices: its names (title and redirects) and its text. A word has a list for each.
pub(super) const NAMES: usize = 0;
pub(super) const TEXT: usize = 1;

/// A term, a filter, or all the expansions of a prefix or a fuzzy word taken as one.
pub(super) struct Word<'a> {
    /// The term, or how the query wrote the rest.
    pub(super) label: String,
    pub(super) lists: [Option<PostingList<'a>>; 2],
    /// Zero for a filter.
    pub(super) idf: f64,
    /// The terms that it expands to, with no entry for a plain term.
    pub(super) expansions: Vec<String>,
    pub(super) role: WordRole,
}

/// One posting list of a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ListId {
    pub(super) word: usize,
    pub(super) zone: usize,
}

/// What the tree says of a word, whatever the other words do.
#[derive(Clone, Copy, Default)]
pub(super) struct WordRole {
    /// The score is at most the sum, over all words, of this times the word's weight.
    pub(super) share: f32,
    /// Every match has it.
    pub(super) required: bool,
    /// No match has it.
    pub(super) forbidden: bool,
    /// A phrase needs its positions.
    pub(super) positional: bool,
}

impl Word<'_> {
    /// How many postings leading with it would walk.
    pub(super) fn cost(&self) -> u64 {
        self.lists
            .iter()
            .flatten()
            .map(|list| u64::from(list.root.len))
            .sum()
    }
}

/// Words in a row, and what the tree says of them.
pub(super) struct Phrase {
    pub(super) words: Vec<usize>,
    pub(super) slop: u32,
    /// The rarest of its words, and how much of that word's share is the phrase's.
    pub(super) anchor: usize,
    pub(super) share: f32,
    pub(super) required: bool,
}

pub(super) enum Clause {
    /// One word, or words in a row. Scores `idf` times its weight.
    Words {
        words: Vec<usize>,
        slop: u32,
        /// Its boost, and once roles are assigned, that times its words' idf.
        idf: f64,
        /// Its place among the plan's phrases, if it is more than one word.
        phrase: Option<usize>,
    },
    /// All of `must`; without any, one of `should`; and none of `must_not`.
    Boolean {
        must: Vec<Clause>,
        should: Vec<Clause>,
        must_not: Vec<Clause>,
    },
    /// Every document, with no score.
    Everything,
}

impl Clause {
    pub(super) fn nothing() -> Self {
        Self::Boolean {
            must: Vec::new(),
            should: Vec::new(),
            must_not: Vec::new(),
        }
    }

    fn as_word(&self) -> Option<usize> {
        match self {
            Self::Words { words, .. } if words.len() == 1 => Some(words[0]),
            _ => None,
        }
    }

    /// Words of which every match has at least one, as cheap as can be; `None` if there are no such.
    pub(super) fn cover(&self, all: &[Word<'_>]) -> Option<Vec<usize>> {
        match self {
            Self::Words { words, .. } => Some(vec![rarest(words, all)]),
            Self::Boolean { must, should, .. } if must.is_empty() => {
                should.iter().try_fold(Vec::new(), |mut cover, clause| {
                    cover.extend(clause.cover(all)?);
                    Some(cover)
                })
            }
            Self::Boolean { must, .. } => {
                let covers = must.iter().filter_map(|clause| clause.cover(all));
                covers.min_by_key(|cover| cover.iter().map(|&word| all[word].cost()).sum::<u64>())
            }
            Self::Everything => None,
        }
    }

    /// Fills in the words' roles, and lists the phrases. `required` says that every match matches this clause;
    /// `scored`, that it lies under no negation.
    pub(super) fn assign_roles(
        &mut self,
        all: &mut [Word<'_>],
        phrases: &mut Vec<Phrase>,
        required: bool,
        scored: bool,
    ) {
        match self {
            Self::Words {
                words,
                slop,
                idf,
                phrase,
            } => {
                *idf *= words.iter().map(|&word| all[word].idf).sum::<f64>();
                // A phrase is no more frequent than any of its words, so the rarest can stand for it.
                let (anchor, share) = (rarest(words, all), if scored { *idf as f32 } else { 0.0 });
                // Rounded up, or many small shares would be lost beside a large one.
                let sum = &mut all[anchor].role.share;
                *sum = if *sum > 0.0 {
                    (*sum + share).next_up()
                } else {
                    share
                };
                if words.len() > 1 {
                    *phrase = Some(phrases.len());
                    phrases.push(Phrase {
                        words: words.clone(),
                        slop: *slop,
                        anchor,
                        share,
                        required,
                    });
                }
                for &word in words.iter() {
                    all[word].role.required |= required;
                    all[word].role.positional |= words.len() > 1;
                }
            }
            Self::Boolean {
                must,
                should,
                must_not,
            } => {
                for clause in must.iter_mut() {
                    clause.assign_roles(all, phrases, required, scored);
                }
                let alone = must.is_empty() && should.len() == 1;
                for clause in should {
                    clause.assign_roles(all, phrases, required && alone, scored);
                }
                for clause in must_not {
                    clause.assign_roles(all, phrases, false, false);
                    if let Some(word) = clause.as_word() {
                        all[word].role.forbidden |= required;
                    }
                }
            }
            Self::Everything => {}
        }
    }

    /// Whether a document matches just if it has a word of the cover, all the required words and no forbidden one.
    pub(super) fn is_flat(&self) -> bool {
        let words = |clauses: &[Self]| clauses.iter().all(|clause| clause.as_word().is_some());
        match self {
            Self::Words { words, .. } => words.len() == 1,
            Self::Boolean {
                must,
                should,
                must_not,
            } => words(if must.is_empty() { should } else { must }) && words(must_not),
            Self::Everything => false,
        }
    }

    /// Visits the words and phrases that can add to a score, each with its slop and its idf.
    pub(super) fn for_each_scored(&self, visit: &mut impl FnMut(&[usize], u32, f64)) {
        match self {
            Self::Words {
                words, slop, idf, ..
            } => visit(words, *slop, *idf),
            Self::Boolean { must, should, .. } => must
                .iter()
                .chain(should)
                .for_each(|clause| clause.for_each_scored(visit)),
            Self::Everything => {}
        }
    }
}

fn rarest(words: &[usize], all: &[Word<'_>]) -> usize {
    words
        .iter()
        .copied()
        .min_by_key(|&word| all[word].cost())
        .unwrap_or(0)
}

pub(super) struct Plan<'a> {
    pub(super) version: &'a Version,
    pub(super) ranking: Ranking,
    pub(super) norm: Norm,
    pub(super) words: Vec<Word<'a>>,
    pub(super) phrases: Vec<Phrase>,
    pub(super) root: Clause,
    /// Distinct words of which every match has at least one, rarest first.
    pub(super) cover: Vec<usize>,
    /// Whether it forbids or filters anything, and so is more than words.
    pub(super) restricts: bool,
    /// What every match must pass, beside matching the root.
    pub(super) conditions: Vec<Condition<'a>>,
}

impl Plan<'_> {
    /// Whether only conditions decide what matches. Such a plan has no cover.
    pub(super) fn is_wordless(&self) -> bool {
        matches!(self.root, Clause::Everything)
    }

    /// Each run of terms that adds to a score where a text has it, with its idf.
    pub(super) fn scored_phrases(&self) -> Vec<(Vec<String>, f32)> {
        let mut phrases = Vec::new();
        self.root.for_each_scored(&mut |words, slop, idf| {
            let labels = words.iter().map(|&word| self.words[word].label.clone());
            let alone = |term| (vec![term], idf as f32);
            match &self.words[words[0]] {
                word if word.idf == 0.0 => {}
                _ if slop > 0 => phrases.extend(labels.map(alone)),
                word if word.expansions.is_empty() => phrases.push((labels.collect(), idf as f32)),
                word => phrases.extend(word.expansions.iter().cloned().map(alone)),
            }
        });
        phrases
    }

    /// Whether a document passes every condition.
    pub(super) fn admits(&self, doc: DocNumber) -> Result<bool> {
        for condition in &self.conditions {
            if condition.retain(&mut [doc])? == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What the stored strengths of the text are multiplied by to be bounds under this plan's norm.
    pub(super) fn drift(&self) -> f32 {
        let contents = &self.version.contents;
        contents.drift() * self.norm.gain_over(Norm::new(contents.average_length()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::read::testing::with_plan;

    #[test]
    fn the_cover_is_the_cheapest_set_of_words_of_which_every_match_has_one() {
        for (query, cover) in [
            ("two AND five AND three", "five"),
            ("two OR fifty OR three", "fifty three two"),
            ("three AND (five OR fifty)", "fifty five"),
            ("five AND (two OR fifty)", "five"),
            ("\"two three\" OR five", "five three"),
            ("+two fifty -five", "two"),
        ] {
            with_plan(query, |plan| {
                let labels = plan.cover.iter().map(|&word| &*plan.words[word].label);
                assert_eq!(Vec::from_iter(labels).join(" "), cover, "{query}");
            });
        }
    }

    #[test]
    fn a_word_is_required_or_forbidden_only_if_it_is_so_in_every_match() {
        with_plan("+two -three +(five OR (and -fifty))", |plan| {
            let having = |has: fn(&WordRole) -> bool| {
                let words = plan.words.iter().filter(|word| has(&word.role));
                Vec::from_iter(words.map(|word| &*word.label))
            };
            assert_eq!(having(|role| role.required), ["two"]);
            assert_eq!(having(|role| role.forbidden), ["three"]);
            assert_eq!(having(|role| role.share > 0.0), ["two", "five", "and"]);
        });
    }
}
