//! Turns a query into a plan: analyses its words and finds their posting lists.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::expand::{self, Pattern};
use super::filters::{self, Separated};
use super::plan::{Clause, NAMES, Plan, TEXT, Word, WordRole};
use crate::index::ranking;
use crate::index::term;
use crate::index::version::Version;
use crate::query::{Field, Query};
use crate::trees::postings::PostingList;
use crate::{Error, Ranking, Result};

/// The most words that a query may come to once it is analysed.
const MAX_WORDS: usize = 4096;

struct Planner<'a> {
    version: &'a Version,
    ranking: Ranking,
    words: Vec<Word<'a>>,
    /// The field of each word that is a plain term.
    fields: Vec<Option<Field>>,
    uses: usize,
    restricts: bool,
    /// How many filters on columns have been listed.
    conditions: usize,
    expansions: expand::Allowance,
}

/// Listing a document that passes a filter costs about as much as testing this many candidates.
const LISTING_COST: u64 = 4;
/// Fewer candidates than this are tested in less time than it takes to weigh that.
const MANY_CANDIDATES: u64 = if cfg!(test) { 8 } else { 4096 };

pub(super) fn plan<'a>(version: &'a Version, query: &Query, ranking: Ranking) -> Result<Plan<'a>> {
    let Some(Separated {
        rest,
        mut conditions,
    }) = filters::separate(version, query)?
    else {
        return plan_lists(version, query, ranking);
    };
    let mut plan = plan_lists(version, &rest, ranking)?;
    // A filter leads if its column's tree leaves far fewer documents than the words would find.
    let candidates: u64 = plan.cover.iter().map(|&word| plan.words[word].cost()).sum();
    for (index, &(ref condition, filter)) in conditions.iter().enumerate() {
        if !condition.is_negated
            && candidates >= MANY_CANDIDATES
            && condition.reaches_fewer_than(candidates / LISTING_COST)?
        {
            let both = Query::Boolean {
                must: vec![rest, filter.clone()],
                should: Vec::new(),
                must_not: Vec::new(),
            };
            plan = plan_lists(version, &both, ranking)?;
            conditions.remove(index);
            break;
        }
    }
    plan.restricts = true;
    plan.conditions
        .extend(conditions.into_iter().map(|(condition, _)| condition));
    Ok(plan)
}

/// Plans a query so that every part of it has a posting list.
fn plan_lists<'a>(version: &'a Version, query: &Query, ranking: Ranking) -> Result<Plan<'a>> {
    let expansions = expand::Allowance::default();
    let mut planner = Planner {
        version,
        ranking,
        words: Vec::new(),
        fields: Vec::new(),
        uses: 0,
        restricts: false,
        conditions: 0,
        expansions,
    };
    let mut root = planner.clause(query, 1.0)?.unwrap_or_else(Clause::nothing);
    planner.find_terms()?;
    let mut cover = match root.cover(&planner.words) {
        Some(cover) => cover,
        None if matches!(root, Clause::Everything) => Vec::new(),
        None => vec![planner.add("*".into(), [None, expand::everything(version)?], 0.0)],
    };
    let Planner {
        mut words,
        restricts,
        ..
    } = planner;
    let mut phrases = Vec::new();
    root.assign_roles(&mut words, &mut phrases, true, true);
    if !words
        .iter()
        .map(|word| word.role.share)
        .sum::<f32>()
        .lt(&1e30)
    {
        return Err(Error::Invalid(
            "the query's boosts multiply to too much".into(),
        ));
    }
    cover.sort_unstable_by_key(|&word| (words[word].cost(), word));
    cover.dedup();
    Ok(Plan {
        version,
        ranking,
        norm: ranking::Norm::new(version.contents.average_length()),
        words,
        phrases,
        root,
        cover,
        restricts,
        conditions: Vec::new(),
    })
}

impl<'a> Planner<'a> {
    /// `None` for a part without words, which its parent leaves out.
    fn clause(&mut self, query: &Query, boost: f64) -> Result<Option<Clause>> {
        let mut slop = 0;
        let words = match query {
            Query::Boost(query, factor) => return self.clause(query, boost * f64::from(*factor)),
            Query::Boolean {
                must,
                should,
                must_not,
            } => return self.boolean([must, should, must_not], boost),
            Query::Phrase {
                field,
                text,
                slop: allowed,
            } => {
                slop = *allowed;
                let terms = self.version.analyzer.terms(text);
                terms
                    .into_iter()
                    .map(|term| self.term(*field, term))
                    .collect::<Result<_>>()?
            }
            Query::Prefix { field, text } => {
                return self.pattern(*field, text, Pattern::Prefix, boost);
            }
            Query::Fuzzy { field, text, edits } => {
                return self.pattern(*field, text, Pattern::Fuzzy(*edits), boost);
            }
            Query::InCategory(name) => self.filter(
                format!("incategory:{name}"),
                self.version.postings(&term::category_key(name))?,
            ),
            Query::LinksTo(title) => {
                let key = term::key(term::LINK, &self.version.contents.site.spell_title(title));
                let list = match self.version.postings(&term::key(term::LINK, title))? {
                    None => self.version.postings(&key)?,
                    exact => exact,
                };
                self.filter(format!("linksto:{title}"), list)
            }
            Query::All => return Ok(Some(Clause::Everything)),
            Query::Filter(filter) => {
                let list = filters::list(self.version, filter, &mut self.conditions)?;
                self.filter(format!("{}:", filter.field), list)
            }
            Query::TitlePrefix(start) => {
                let list = expand::titles_starting(self.version, start)?;
                self.filter(format!("prefix:{start}"), list)
            }
            _ => {
                return Err(Error::Invalid(
                    "the index cannot answer this kind of query".into(),
                ));
            }
        };
        Ok(self.words_clause(words, slop, boost))
    }

    fn words_clause(&self, words: Vec<usize>, slop: u32, boost: f64) -> Option<Clause> {
        (!words.is_empty()).then_some(Clause::Words {
            words,
            slop,
            idf: boost,
            phrase: None,
        })
    }

    fn boolean(&mut self, parts: [&Vec<Query>; 3], boost: f64) -> Result<Option<Clause>> {
        let [must, should, must_not] = parts.map(|queries| {
            queries
                .iter()
                .filter_map(|query| self.clause(query, boost).transpose())
                .collect::<Result<Vec<_>>>()
        });
        let (mut must, mut should, must_not) = (must?, should?, must_not?);
        self.restricts |= !must_not.is_empty();
        while must.len() > 1
            && let Some(needless) = must
                .iter()
                .position(|clause| matches!(clause, Clause::Everything))
        {
            must.remove(needless);
        }
        if must_not.is_empty() && must.len() + should.len() <= 1 {
            return Ok(must.pop().or(should.pop()));
        }
        if must.is_empty() && should.is_empty() {
            must.push(Clause::Everything);
        }
        Ok(Some(Clause::Boolean {
            must,
            should,
            must_not,
        }))
    }

    fn add(&mut self, label: String, lists: [Option<PostingList<'a>>; 2], idf: f64) -> usize {
        self.words.push(Word {
            label,
            lists,
            idf,
            expansions: Vec::new(),
            role: WordRole::default(),
        });
        self.fields.push(None);
        self.words.len() - 1
    }

    fn filter(&mut self, label: String, list: Option<PostingList<'a>>) -> Vec<usize> {
        self.restricts = true;
        vec![self.add(label, [None, list], 0.0)]
    }

    /// Whether a word of this field is looked for in the names, and in the text.
    fn zones(&mut self, field: Field) -> [bool; 2] {
        self.restricts |= field == Field::Title;
        [
            field == Field::Title || self.ranking == Ranking::Wiki,
            field == Field::Text,
        ]
    }

    fn idf(&self, field: Field, [names, text]: &[Option<PostingList<'a>>; 2]) -> f64 {
        let counted = match (field, self.ranking) {
            (Field::Title, Ranking::Wiki) => names,
            (Field::Title, Ranking::Bm25) => return 0.0,
            _ => text,
        };
        ranking::idf(
            self.version.contents.documents,
            counted.as_ref().map_or(0, |list| list.live),
        )
    }

    fn term(&mut self, field: Field, term: String) -> Result<usize> {
        self.uses += 1;
        if self.uses > MAX_WORDS {
            return Err(Error::Invalid(format!(
                "the query has more than {MAX_WORDS} words"
            )));
        }
        if let Some(word) = (0..self.words.len())
            .find(|&word| self.fields[word] == Some(field) && self.words[word].label == term)
        {
            return Ok(word);
        }
        let word = self.add(term, [None, None], 0.0);
        self.fields[word] = Some(field);
        Ok(word)
    }

    /// Gives the plain terms their lists and their idf. Looked up together, they wait for memory together.
    fn find_terms(&mut self) -> Result<()> {
        let mut wanted = SmallVec::<[_; 8]>::new();
        for word in 0..self.words.len() {
            let Some(field) = self.fields[word] else {
                continue;
            };
            let zones = self.zones(field);
            wanted.extend(
                [NAMES, TEXT]
                    .into_iter()
                    .filter(|&zone| zones[zone])
                    .map(|zone| (word, zone)),
            );
        }
        let key = |&(word, zone): &(usize, usize)| match zone {
            NAMES => Cow::Owned(term::key(term::NAME, &self.words[word].label)),
            _ => Cow::Borrowed(self.words[word].label.as_bytes()),
        };
        let keys: SmallVec<[_; 8]> = wanted.iter().map(key).collect();
        let entries = self
            .version
            .dictionary()
            .get_each(keys.iter().map(|key| &**key))?;
        drop(keys);
        for (&(word, zone), entry) in wanted.iter().zip(entries) {
            self.words[word].lists[zone] = entry.map(PostingList::open).transpose()?;
        }
        for word in 0..self.words.len() {
            if let Some(field) = self.fields[word] {
                self.words[word].idf = self.idf(field, &self.words[word].lists);
            }
        }
        Ok(())
    }

    /// The pattern applies to the last word of `text`; any before it are required as they are.
    fn pattern(
        &mut self,
        field: Field,
        text: &str,
        pattern: Pattern,
        boost: f64,
    ) -> Result<Option<Clause>> {
        let mut spelled = Vec::new();
        self.version
            .analyzer
            .for_each_word(text, |word, _| spelled.push(word.to_owned()));
        let Some(last) = spelled.pop() else {
            return Ok(None);
        };
        let mut words = Vec::new();
        for word in spelled {
            words.push(self.term(field, self.version.analyzer.stem(&word).into_owned())?);
        }
        let zones = self.zones(field);
        let (lists, expansions) =
            expand::word(self.version, &last, pattern, zones, &mut self.expansions)?;
        let idf = self.idf(field, &lists);
        let word = self.add(pattern.label(&last), lists, idf);
        self.words[word].expansions = expansions;
        let parts = [words, vec![word]]
            .into_iter()
            .filter_map(|words| self.words_clause(words, 0, boost));
        let mut must: Vec<_> = parts.collect();
        Ok(if must.len() == 1 {
            must.pop()
        } else {
            Some(Clause::Boolean {
                must,
                should: Vec::new(),
                must_not: Vec::new(),
            })
        })
    }
}
