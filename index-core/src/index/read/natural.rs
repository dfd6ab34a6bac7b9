//! Decides what a query in the natural syntax searches for. The parser has picked the words that matter;
//! this adds what the index knows of them: other ways to write a word, and corrections.

use std::ops::Range;

use super::plan::Plan;
use super::{count, planner, suggestion};
use crate::analysis::SLIP;
use crate::index::version::Version;
use crate::index::{ranking, term};
use crate::query::{Field, Keyword, Natural, Query};
use crate::{Error, Ranking, Result};

/// The most words of a query that are tried as compounds or corrected. Each try walks the dictionary.
const MOST_DOUBTS: usize = 8;
/// A word in fewer documents than this, plus one for each [`DOCUMENTS_PER_RARE`], may be a compound written as one.
const RARE: u64 = 10;
const DOCUMENTS_PER_RARE: u64 = 10_000;
const MOST_COMPOUND_BYTES: usize = 32;
/// A shorter word of the index is seldom two, unless it has a digit as "F16" does.
const LEAST_COMPOUND_BYTES: usize = 4;
/// A shorter end of a word is too often another word by chance, and so is one that leaves less of the word over.
const SHORTEST_PART: usize = 6;
const SHORTEST_REST: usize = 4;
/// Each end is half of what the compound says.
const PART_BOOST: f32 = 0.5;
/// The greatest cost of a typo that is corrected unasked. A short word has too many neighbours to guess among.
const COST_PER_LETTER: f32 = 1.25;
/// Up to this many words that are nearly all stop words may be a name or a quotation, and are also tried as a phrase.
const QUOTATION_WORDS: Range<usize> = 2..17;
/// With this boost, one occurrence of the phrase outweighs many of its words apart.
const QUOTATION_BOOST: f32 = 2.0;

/// A natural query, as one snapshot understands it.
pub(super) struct Interpretation<'a> {
    /// What the engine is asked.
    pub(super) query: Query,
    pub(super) plan: Plan<'a>,
    /// The words that matter, in order. A corrected one has its new term.
    pub(super) keywords: Vec<Keyword>,
    /// Each of those as it was typed, or as it was corrected.
    pub(super) spellings: Vec<String>,
    /// The typed text with its corrections, if there are any.
    pub(super) corrected: Option<String>,
    /// What had to be left out.
    pub(super) warnings: Vec<String>,
}

/// `natural` is `text` as it was parsed. Never fails for anything that the text holds.
pub(super) fn interpret<'a>(
    version: &'a Version,
    text: &str,
    mut natural: Natural,
    ranking: Ranking,
) -> Result<Interpretation<'a>> {
    let mut warnings = Vec::from_iter(
        natural
            .is_shortened
            .then(|| "the query is long, so only its start was searched".to_owned()),
    );
    warnings.extend(
        natural
            .fault
            .iter()
            .map(|fault| format!("a part was searched as plain words, because {fault}")),
    );
    let mut words = Words {
        version,
        doubts: 0,
        deciding: Vec::new(),
        corrections: Vec::new(),
    };
    let mut keywords = std::mem::take(&mut natural.keywords);
    let mut spellings = Vec::with_capacity(keywords.len());
    for keyword in &mut keywords {
        let corrected = words.add(&natural, keyword)?;
        spellings.push(corrected.unwrap_or_else(|| text[keyword.bytes.clone()].to_owned()));
    }
    let Words {
        mut deciding,
        corrections,
        ..
    } = words;
    let mut adding = Vec::new();
    if QUOTATION_WORDS.contains(&natural.words)
        && (natural.has_only_stop_words || keywords.len() == 1)
        && natural.literal.is_empty()
    {
        let whole = Query::Boost(Box::new(phrase(&natural.text)), QUOTATION_BOOST);
        deciding.push(whole);
    }
    // Single characters say too little to make a match, unless no pair of them occurs.
    let characters = keywords
        .iter()
        .filter(|keyword| keyword.terms.len() > 1)
        .flat_map(Keyword::ideographs);
    adding.extend(itertools::Itertools::dedup(characters).map(phrase));
    if !adding.is_empty()
        && !has_match(
            version,
            natural.query(deciding.clone(), Vec::new()),
            ranking,
        )?
    {
        deciding.append(&mut adding);
    }

    // A question often quotes from memory.
    if !natural.quoted.is_empty()
        && natural.is_prose()
        && !has_match(version, natural.query(Vec::new(), Vec::new()), ranking)?
    {
        natural.loosen_quotes();
        warnings
            .push("no page has the words in quotes, so they were also searched apart".to_owned());
    }

    // What passes a limit is left out: first the patterns, then all that is not a word.
    let mut attempts = [
        "words with *, ~ or ^ were searched as plain words",
        "quotes, signs and filters were left out",
    ]
    .into_iter();
    let (query, plan) = loop {
        let query = natural.query(deciding.clone(), adding.clone());
        let plan = query
            .check_limits()
            .map_err(Error::from)
            .and_then(|()| planner::plan(version, &query, ranking));
        match (plan, attempts.next()) {
            (Err(error @ (Error::Invalid(_) | Error::Query(_))), Some(left_out)) => {
                if attempts.len() == 0 {
                    for parts in [
                        &mut natural.required,
                        &mut natural.quoted,
                        &mut natural.filters,
                        &mut natural.excluded,
                    ] {
                        parts.clear();
                    }
                } else if std::mem::take(&mut natural.optional).is_empty() {
                    continue;
                }
                warnings.push(format!("{left_out}, because {error}"));
            }
            (plan, _) => break (query, plan?),
        }
    };
    let corrected = (!corrections.is_empty()).then(|| suggestion::replace(text, &corrections));
    Ok(Interpretation {
        query,
        plan,
        keywords,
        spellings,
        corrected,
        warnings,
    })
}

fn phrase(text: &str) -> Query {
    Query::Phrase {
        field: Field::Text,
        text: text.to_owned(),
        slop: 0,
    }
}

/// A query that cannot be planned is taken to match, and is dealt with later.
fn has_match(version: &Version, query: Query, ranking: Ranking) -> Result<bool> {
    match planner::plan(version, &query, ranking) {
        Ok(plan) => Ok(count::count(&plan, None)? > 0),
        Err(Error::Invalid(_)) => Ok(true),
        Err(error) => Err(error),
    }
}

/// The queries of a text's keywords, as they are gathered.
struct Words<'a> {
    version: &'a Version,
    /// How many keywords have been tried as compounds or corrected.
    doubts: usize,
    deciding: Vec<Query>,
    corrections: Vec<(Range<usize>, String)>,
}

impl Words<'_> {
    /// Gives the word of the index that replaces the keyword, if it is corrected.
    fn add(&mut self, natural: &Natural, keyword: &mut Keyword) -> Result<Option<String>> {
        let (version, typed) = (self.version, &natural.text[keyword.bytes.clone()]);
        let is_literal = natural
            .literal
            .iter()
            .any(|bytes| bytes.contains(&keyword.bytes.start));
        self.deciding.push(natural.keyword_query(keyword));
        if let Some(alternative) = keyword.alternative.as_ref().filter(|_| !is_literal) {
            self.add_alternative(keyword, alternative)?;
        }
        let [term] = &keyword.terms[..] else {
            return Ok(None);
        };
        let documents = self.frequency(term.as_bytes())?;
        if is_literal
            || self.doubts == MOST_DOUBTS
            || documents >= RARE + version.contents.documents / DOCUMENTS_PER_RARE
        {
            return Ok(None);
        }
        self.doubts += 1;
        let is_unknown = documents == 0 && self.frequency(&term::key(term::NAME, term))? == 0;
        let mut word = String::new();
        version
            .analyzer
            .for_each_word(typed, |folded, _| word.push_str(folded));
        let parts = self.split(&word, is_unknown)?;
        if let Some(parts) = &parts {
            self.add_alternative(keyword, parts)?;
        }
        // In "Node.js", a part that the index lacks is no mistake if the index has the whole.
        let most = if parts.is_some() {
            SLIP
        } else {
            COST_PER_LETTER * word.chars().count() as f32
        };
        if is_unknown
            && version.closest_title(&natural.text, false)?.is_none()
            && !self.is_part_of_known(natural, keyword)?
            && let Some(correction) =
                suggestion::correct(version, &word)?.filter(|correction| correction.cost <= most)
        {
            let meant = suggestion::spell(version, &correction, &word)?;
            // A mistyped stop word matters no more than one that is typed right.
            if natural.words == 1 || !version.analyzer.is_stop_word(&meant) {
                self.deciding.push(phrase(&meant));
                keyword.terms = version.analyzer.terms(&meant);
            }
            self.corrections.push((keyword.bytes.clone(), meant));
            return Ok(Some(correction.word));
        }
        if is_unknown && parts.is_none() {
            self.add_known_ends(&word)?;
        }
        Ok(None)
    }

    /// A compound that no page has is still about its parts: "wintertime" is about "winter".
    fn add_known_ends(&mut self, word: &str) -> Result<()> {
        let cuts = word
            .char_indices()
            .map(|(at, _)| at)
            .filter(|_| word.len() <= MOST_COMPOUND_BYTES);
        let starts = cuts.clone().rev().map(|at| &word[..at]);
        for ends in [
            Vec::from_iter(starts),
            Vec::from_iter(cuts.map(|at| &word[at..])),
        ] {
            let is_long = |end: &&str| {
                end.chars().count() >= SHORTEST_PART && word.len() - end.len() >= SHORTEST_REST
            };
            for end in ends.into_iter().filter(is_long) {
                if !self.version.analyzer.is_stop_word(end) && self.is_term(end)? {
                    self.deciding
                        .push(Query::Boost(Box::new(phrase(end)), PART_BOOST));
                    break;
                }
            }
        }
        Ok(())
    }

    fn frequency(&self, key: &[u8]) -> Result<u64> {
        Ok(self
            .version
            .dictionary()
            .get(key)?
            .map_or(0, |found| found.weight))
    }

    /// Whether the index has, as one word, a compound that `keyword` is a part of.
    fn is_part_of_known(&self, natural: &Natural, keyword: &Keyword) -> Result<bool> {
        let (before, rest) = natural.text.split_at(keyword.bytes.start);
        let start = before.trim_end_matches(|c: char| !c.is_whitespace()).len();
        let end = before.len() + rest.find(char::is_whitespace).unwrap_or(rest.len());
        let (analyzer, mut joined) = (&self.version.analyzer, String::new());
        analyzer.for_each_word(&natural.text[start..end], |word, _| joined.push_str(word));
        Ok(self.frequency(analyzer.stem(&joined).as_bytes())? > 0)
    }

    /// Another spelling is rare for being unusual, not for saying more, so it counts no more than the keyword.
    fn add_alternative(&mut self, keyword: &Keyword, alternative: &str) -> Result<()> {
        let idf = |terms: &[String]| -> Result<f64> {
            let documents = self.version.contents.documents;
            terms
                .iter()
                .map(|term| Ok(ranking::idf(documents, self.frequency(term.as_bytes())?)))
                .sum()
        };
        let share = idf(&keyword.terms)? / idf(&self.version.analyzer.terms(alternative))?;
        self.deciding.push(Query::Boost(
            Box::new(phrase(alternative)),
            share.clamp(0.01, 1.0) as f32,
        ));
        Ok(())
    }

    /// The two words that `word` joins, if documents have them in a row: `node js` for `nodejs`.
    /// A known word is not split at a stop word, or "therapist" would be.
    fn split(&self, word: &str, is_unknown: bool) -> Result<Option<String>> {
        let (analyzer, mut best) = (&self.version.analyzer, (0, None));
        let is_short = word.len() < LEAST_COMPOUND_BYTES && !word.contains(char::is_numeric);
        if word.len() > MOST_COMPOUND_BYTES || is_short && !is_unknown {
            return Ok(None);
        }
        for (at, _) in word.char_indices().skip(1) {
            let (left, right) = word.split_at(at);
            let is_number =
                !left.ends_with(char::is_alphabetic) && !right.starts_with(char::is_alphabetic);
            let has_stop_word = analyzer.is_stop_word(left) || analyzer.is_stop_word(right);
            if is_number
                || right == "s"
                || (has_stop_word && !is_unknown)
                || !self.is_term(left)?
                || !self.is_term(right)?
            {
                continue;
            }
            let parts = format!("{left} {right}");
            let matches = count::count(
                &planner::plan(self.version, &phrase(&parts), Ranking::Wiki)?,
                None,
            )?;
            if matches > best.0 {
                best = (matches, Some(parts));
            }
        }
        Ok(best.1)
    }

    fn is_term(&self, word: &str) -> Result<bool> {
        let stem = self.version.analyzer.stem(word);
        Ok(self.frequency(stem.as_bytes())? > 0
            || self.frequency(&term::key(term::NAME, &stem))? > 0)
    }
}
