//! Answers a question with passages. The top-k engine finds candidate pages, and a best-first search then
//! goes from page to anchor to sentence. Each step only lowers a score, so it reads no more than the answer needs.

mod page_text;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::time::Instant;

use text::passage::{Matches, Question, TermInPage};

use self::page_text::PageText;
pub use self::page_text::Passage;
use super::engine::Engine;
use super::natural::{self, Interpretation};
use super::plan::Plan;
use super::positions::{Positions, name_impacts};
use super::top_docs::TopDocs;
use crate::index::documents::BodyReader;
use crate::index::ranking::{self, Norm};
use crate::index::version::Version;
use crate::query::parse_natural;
use crate::trees::postings::{DocNumber, name_strength};
use crate::{Error, Ranking, Result, Snapshot, SnapshotId, deadline};

/// The fewest pages that are looked into, and the fewest places in each.
const CANDIDATES: usize = 100;
const ANCHORS: usize = 256;
/// The most phrases beside the keywords, such as other spellings and the words of a prefix.
const MOST_OTHER_PHRASES: usize = 64;
/// BM25's `b` for choosing those pages, and for a page's own part in a passage's score. A search has 0.75.
const CANDIDATE_LENGTH_SHARE: f64 = 0.2;
const PAGE_LENGTH_SHARE: f64 = 0.4;
/// How much of a search's factor for in-links counts. A question is seldom about the best-known page.
const IMPORTANCE_SHARE: f32 = 0.2;

/// How to choose passages. Start from the default and set what differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PassageOptions {
    /// How many passages to give, up to [`Self::MAX_LIMIT`].
    pub limit: usize,
    /// The most words in one, from 1 to [`Self::MAX_WORDS`]. In Chinese and the like, a character is a word.
    pub words: usize,
    /// When to give up.
    pub deadline: Option<Instant>,
}

impl PassageOptions {
    /// The most passages for one question.
    pub const MAX_LIMIT: usize = 1000;
    /// The most that `words` may be.
    pub const MAX_WORDS: usize = 1000;

    /// Says which option is out of its range, if one is.
    pub fn check(&self) -> Result<()> {
        let problem = match (self.limit, self.words) {
            (..=Self::MAX_LIMIT, 1..=Self::MAX_WORDS) => return Ok(()),
            (..=Self::MAX_LIMIT, _) => format!("words must be from 1 to {}", Self::MAX_WORDS),
            _ => format!(
                "a question has {} passages at most; ask for fewer",
                Self::MAX_LIMIT
            ),
        };
        Err(Error::Invalid(problem))
    }
}

impl Default for PassageOptions {
    fn default() -> Self {
        Self {
            limit: 5,
            words: 100,
            deadline: None,
        }
    }
}

/// The passages for one question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Passages {
    /// The snapshot that answered.
    pub snapshot: SnapshotId,
    /// Best first. No two overlap.
    pub passages: Vec<Passage>,
    /// The question as it was searched, if a misspelled word was corrected.
    pub searched: Option<String>,
    /// Doubts about the question.
    pub warnings: Vec<String>,
}

/// What is still to be worked out about an entry of the search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    /// Only the page's frequencies are known.
    Page,
    /// The positions are known, but no text has been read.
    Anchor,
    /// The score is final.
    Sentence,
}

/// The greater comes first: by score, then by the page's rank among the candidates, then by position.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Scores are never negative, so their bits sort as they do.
    score: u32,
    origin: Reverse<Origin>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Origin {
    candidate: u32,
    position: u32,
    stage: Stage,
}

impl Entry {
    fn new(score: f32, candidate: usize, position: u32, stage: Stage) -> Self {
        Self {
            score: score.to_bits(),
            origin: Reverse(Origin {
                candidate: candidate as u32,
                position,
                stage,
            }),
        }
    }
}

struct Candidate<'a> {
    doc: DocNumber,
    length: u32,
    /// What its scores are multiplied by, for its in-links.
    factor: f32,
    terms: Vec<TermInPage>,
    matches: Option<Matches<'a>>,
    text: Option<PageText<'a>>,
}

impl Snapshot {
    /// The passages that best match a question, as a person or a language model would type it.
    /// Filters and `-word` work as in the natural syntax. Quotes do not, since a question often quotes loosely.
    pub fn passages(&self, question: &str, options: &PassageOptions) -> Result<Passages> {
        options.check()?;
        let mut natural = parse_natural(question, &self.version.analyzer, self.version.schema());
        natural.quoted.clear();
        deadline::at_latest(options.deadline, || {
            deadline::check()?;
            let mut natural = natural::interpret(&self.version, question, natural, Ranking::Wiki)?;
            Ok(Passages {
                snapshot: self.id(),
                passages: find(&self.version, &mut natural, options)?,
                searched: natural.corrected,
                warnings: natural.warnings,
            })
        })
    }
}

/// The best pages by BM25 with little regard to length, which would bury a long page with one good paragraph.
fn best_pages(plan: &mut Plan<'_>, count: usize) -> Result<Vec<DocNumber>> {
    let average = plan.version.contents.average_length();
    // The names stay in the plan, and in-links are left for later.
    (plan.ranking, plan.norm) = (
        Ranking::Bm25,
        Norm::with_length_share(average, CANDIDATE_LENGTH_SHARE),
    );
    let mut best = TopDocs::new(plan.version, count, None, None);
    Engine::new(plan, false).run(&mut best)?;
    Ok(best.finish()?.into_iter().map(|(doc, _)| doc).collect())
}

/// The distinct keywords as phrases, and the question as their numbers and positions.
fn keywords(natural: &Interpretation<'_>) -> (Vec<Vec<String>>, Vec<(usize, u32)>) {
    let (mut phrases, mut sequence) = (Vec::<Vec<String>>::new(), Vec::new());
    for keyword in &natural.keywords {
        let known = phrases.iter().position(|phrase| *phrase == keyword.terms);
        sequence.push((known.unwrap_or(phrases.len()), keyword.position));
        phrases.extend(known.is_none().then(|| keyword.terms.clone()));
    }
    (phrases, sequence)
}

fn find(
    version: &Version,
    natural: &mut Interpretation<'_>,
    options: &PassageOptions,
) -> Result<Vec<Passage>> {
    if options.limit == 0 {
        return Ok(Vec::new());
    }
    let docs = best_pages(&mut natural.plan, CANDIDATES.max(2 * options.limit))?;
    let (mut phrases, sequence) = keywords(natural);
    // Whatever else made a page a candidate must be found in it too.
    let (typed, mut other_idfs) = (phrases.len(), Vec::new());
    for (phrase, idf) in natural.plan.scored_phrases() {
        if other_idfs.len() < MOST_OTHER_PHRASES && !phrases.contains(&phrase) {
            phrases.push(phrase);
            other_idfs.push(idf);
        }
    }
    let mut positions = Positions::find(version, &phrases, &docs)?;
    let impacts = name_impacts(version, &phrases, &docs)?;
    let (contents, norm) = (
        &version.contents,
        Norm::with_length_share(version.contents.average_length(), PAGE_LENGTH_SHARE),
    );
    let idf = |phrase| {
        let frequencies = positions.document_frequencies(phrase);
        frequencies
            .map(|frequency| ranking::idf(contents.documents, frequency))
            .sum::<f64>() as f32
    };
    let idfs = Vec::from_iter((0..typed).map(idf).chain(other_idfs));
    let question = Question::new(
        &idfs,
        &sequence,
        contents.average_length() as f32,
        options.words,
    );

    let (mut candidates, mut queue) = (Vec::with_capacity(docs.len()), BinaryHeap::new());
    for (index, &doc) in docs.iter().enumerate() {
        let stats = version.columns.stats(doc)?;
        let (length, norm) = (stats.length(), norm.of(stats.length()) as f32);
        let term = |(phrase, impacts): (usize, &Vec<u32>)| {
            let frequency = positions.frequency(index, phrase);
            let strength = frequency as f32 / norm + name_strength(impacts[index]);
            TermInPage {
                frequency,
                weight: strength / (1.0 + strength),
                in_names: impacts[index] > 0,
            }
        };
        let terms = Vec::from_iter(impacts.iter().enumerate().map(term));
        let importance = ranking::importance_factor(stats.class(), contents.documents) as f32;
        let factor = 1.0 + IMPORTANCE_SHARE * (importance - 1.0);
        queue.push(Entry::new(
            question.bound(&terms, length) * factor,
            index,
            0,
            Stage::Page,
        ));
        candidates.push(Candidate {
            doc,
            length,
            factor,
            terms,
            matches: None,
            text: None,
        });
    }

    let (mut passages, mut bodies) = (Vec::new(), BodyReader::default());
    while passages.len() < options.limit
        && let Some(Entry { score, origin }) = queue.pop()
    {
        deadline::tick(1)?;
        let Reverse(Origin {
            candidate,
            position,
            stage,
        }) = origin;
        let (score, index) = (f32::from_bits(score), candidate as usize);
        let page = &mut candidates[index];
        let Some(matches) = &page.matches else {
            positions.prefetch(index)?;
            let matches = question.matches(&page.terms, page.length, |phrase, out| {
                positions.read(index, phrase, out)
            })?;
            let anchors = matches.anchors(ANCHORS.max(8 * options.limit));
            deadline::tick(anchors.len() * phrases.len() / 256)?;
            for anchor in anchors {
                queue.push(Entry::new(
                    score.min(anchor.bound * page.factor),
                    index,
                    anchor.position,
                    Stage::Anchor,
                ));
            }
            page.matches = Some(matches);
            continue;
        };
        let text = match &mut page.text {
            Some(text) => text,
            none => none.insert(PageText::open(
                version,
                page.doc,
                options.words,
                &mut bodies,
            )?),
        };
        if stage == Stage::Sentence {
            passages.extend(text.take(position, score, matches, &mut bodies)?);
        } else if let Some((sentence, paragraph)) = text.surroundings(position, &mut bodies)? {
            let exact = matches.score(position, &sentence, &paragraph) * page.factor;
            queue.push(Entry::new(
                score.min(exact),
                index,
                position,
                Stage::Sentence,
            ));
        }
    }
    Ok(passages)
}
