//! Scores the best matches of a natural query again, for what the engine cannot bound: closeness, exact spelling and related words.
//! Closeness follows Metzler and Croft's sequential dependence model, over neighbouring keywords.
//!
//! A bonus is never negative, and which matches get one does not depend on the page of hits that is asked for.
//! So the rescored matches stay ahead of all others, and every page is cut from one ranking.

use super::collector::Collector;
use super::evaluate::Evaluator;
use super::feedback::{self, Feedback};
use super::natural::Interpretation;
use super::plan::Plan;
use super::positions::{Positions, name_impacts};
use super::results::Bonuses;
use super::top_docs::{Rank, TopDocs};
use crate::analysis::ExactSpelling;
use crate::index::documents::{BodyReader, covering};
use crate::index::ranking::Norm;
use crate::trees::postings::DocNumber;
use crate::{Ranking, Result, deadline};

/// How many matches are scored again.
pub(super) const CANDIDATES: usize = if cfg!(test) { 12 } else { 30 };
/// Spelling takes reading a page. Past this many keywords it counts for little, and only so many pages are read.
const FEW_KEYWORDS: usize = 2;
const SPELLED_CANDIDATES: usize = feedback::PAGES;
/// Of a long page, only the first few pieces that have the word are read.
const SPELLED_PIECES: usize = 3;

/// Shares of the lesser idf of two neighbouring keywords: for standing as they do in the query, and for being near.
const IN_ORDER: f64 = 0.3;
const NEAR: f64 = 0.3;
/// A share of a keyword's idf. The title says what a page is about, which saturation hides once the text has the word.
const IN_TITLE: f64 = 0.1;
/// A share of a lone keyword's idf, whose form is all that tells "animation" from "animals".
/// Among several keywords the others tell it, so the share falls with the square of their number.
const SPELLING: f64 = 0.5;
/// No bonus is a greater share of the sum of the query's idf.
pub(super) const GREATEST_SHARE: f64 =
    (1.0 + IN_ORDER + NEAR + IN_TITLE) * (1.0 + feedback::SHARE) - 1.0 + SPELLING;

/// Documents with their scores, best first.
type Ranked = Vec<(DocNumber, f32)>;

/// The matches that were scored again.
#[derive(Default)]
pub(super) struct Rescored {
    pub(super) bonuses: Vec<(DocNumber, Bonuses)>,
    /// Those that reach the least score only by their bonuses.
    pub(super) lifted: Vec<DocNumber>,
}

/// The `wanted` best matches that reach `min_score` and come `after`, by their final scores.
/// `top` gives the same by the engine's scores.
pub(super) fn rank(
    natural: &Interpretation<'_>,
    (wanted, min_score, after): (usize, Option<f32>, Option<Rank>),
    mut top: impl FnMut(usize, Option<f32>, Option<Rank>) -> Result<Ranked>,
) -> Result<(Ranked, Rescored)> {
    let (plan, is_first_page) = (&natural.plan, after.is_none());
    let mut best = top(
        if is_first_page {
            wanted.max(CANDIDATES)
        } else {
            CANDIDATES
        },
        None,
        None,
    )?;
    let mut rest = best.split_off(best.len().min(CANDIDATES));
    let docs = Vec::from_iter(best.iter().map(|&(doc, _)| doc));
    if !is_first_page && docs.len() == CANDIDATES {
        rest = top(wanted + CANDIDATES, min_score, after.clone())?;
        rest.retain(|(doc, _)| !docs.contains(doc));
    }
    let (mut ranking, mut rescored) = (
        TopDocs::new(plan.version, wanted, min_score, after),
        Rescored::default(),
    );
    let evaluator = Evaluator::new(plan);
    let bonuses = bonuses(natural, &best)?;
    for ((doc, before), bonuses) in best.into_iter().zip(bonuses) {
        let importance = evaluator.factor(plan.version.columns.stats(doc)?);
        let score = (f64::from(before) + importance * bonuses.sum()) as f32;
        ranking.collect(doc, score)?;
        if min_score.is_some_and(|least| before < least && least <= score) {
            rescored.lifted.push(doc);
        }
        rescored.bonuses.push((doc, bonuses));
    }
    rest.into_iter()
        .try_for_each(|(doc, score)| ranking.collect(doc, score))?;
    Ok((ranking.finish()?, rescored))
}

/// The bonuses of the best matches.
fn bonuses(natural: &Interpretation<'_>, best: &Ranked) -> Result<Vec<Bonuses>> {
    let (plan, keywords) = (&natural.plan, &natural.keywords);
    let docs = &Vec::from_iter(best.iter().map(|&(doc, _)| doc));
    // Each term once for each offset in the query, though pairs of characters overlap.
    let (mut offsets, mut terms) = (Vec::new(), Vec::new());
    for (offset, term) in keywords
        .iter()
        .flat_map(|keyword| (keyword.position..).zip(&keyword.terms))
    {
        if offsets.last().is_none_or(|&last| last < offset) && idf(plan, term) > 0.0 {
            offsets.push(offset);
            terms.push(vec![term.clone()]);
        }
    }
    let mut bonuses = vec![Bonuses::default(); docs.len()];
    let mut positions = Positions::find(plan.version, &terms, docs)?;
    if terms.len() > 1 {
        add_closeness(plan, &terms, &offsets, &mut positions, docs, &mut bonuses)?;
    }
    if plan.ranking == Ranking::Wiki {
        for (term, impacts) in terms.iter().zip(name_impacts(plan.version, &terms, docs)?) {
            let worth = IN_TITLE * idf(plan, &term[0]);
            for (bonuses, _) in bonuses
                .iter_mut()
                .zip(impacts)
                .filter(|&(_, impact)| impact > 0)
            {
                bonuses.title_words += worth;
            }
        }
    }
    let read = if keywords.len() <= FEW_KEYWORDS {
        CANDIDATES
    } else {
        SPELLED_CANDIDATES
    };
    let spelled = keywords
        .iter()
        .zip(&natural.spellings)
        .filter_map(|(keyword, spelling)| {
            let idf: f64 = keyword.terms.iter().map(|term| idf(plan, term)).sum();
            Some(Spelled {
                term: offsets.binary_search(&keyword.position).ok()?,
                spelling: ExactSpelling::new(spelling),
                worth: SPELLING * idf / keywords.len().pow(2) as f64,
            })
        });
    let (spelled, mut bodies) = (Vec::from_iter(spelled), BodyReader::default());
    // A lone word has many meanings, and feedback would favour one of them.
    let has_feedback =
        terms.len() > 1 && plan.version.contents.documents >= feedback::FEWEST_DOCUMENTS;
    let mut feedback = has_feedback.then(Feedback::default);
    // Reading is dear, so it starts with the best by what is known so far.
    let (evaluator, mut order) = (Evaluator::new(plan), Vec::with_capacity(best.len()));
    for (index, (&(doc, score), bonuses)) in best.iter().zip(&bonuses).enumerate() {
        let importance = evaluator.factor(plan.version.columns.stats(doc)?);
        order.push((
            f64::from(score) + importance * bonuses.sum(),
            importance,
            index,
        ));
    }
    order.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (rank, &(.., index)) in order.iter().enumerate().take(read) {
        let doc = docs[index];
        bonuses[index].spelling =
            spelling_bonus(plan, &spelled, &mut positions, &mut bodies, (index, doc))?;
        if let Some(feedback) = feedback.as_mut().filter(|_| rank < feedback::PAGES) {
            feedback.learn(
                plan,
                bodies.first_piece(plan.version, &plan.version.head(doc)?)?,
            );
        }
    }
    if let Some((feedback, &(score, importance, _))) = feedback.zip(order.first()) {
        for (bonuses, agreement) in bonuses.iter_mut().zip(feedback.agreement(plan, docs)?) {
            bonuses.related_words = feedback::SHARE * score / importance * agreement;
        }
    }
    Ok(bonuses)
}

/// Zero for a term that no document has.
fn idf(plan: &Plan<'_>, term: &str) -> f64 {
    let known = plan
        .words
        .iter()
        .find(|word| word.label == term && word.lists.iter().any(Option::is_some));
    known.map_or(0.0, |word| word.idf)
}

fn add_closeness(
    plan: &Plan<'_>,
    terms: &[Vec<String>],
    offsets: &[u32],
    positions: &mut Positions<'_>,
    docs: &[DocNumber],
    bonuses: &mut [Bonuses],
) -> Result<()> {
    let idfs = Vec::from_iter(terms.iter().map(|term| idf(plan, &term[0])));
    let pairs =
        Vec::from_iter((1..terms.len()).filter(|&second| terms[second - 1] != terms[second]));
    let norm = Norm::new(plan.version.contents.average_length());
    let (mut before, mut after) = (Vec::new(), Vec::new());
    (0..docs.len()).try_for_each(|index| positions.prefetch(index))?;
    for (index, (&doc, bonuses)) in docs.iter().zip(bonuses).enumerate() {
        let norm = norm.of(plan.version.columns.stats(doc)?.length());
        // The term whose positions are in `after`. It is the first of the next pair.
        let mut held = None;
        for &second in &pairs {
            let first = second - 1;
            if positions.frequency(index, first) == 0 || positions.frequency(index, second) == 0 {
                continue;
            }
            std::mem::swap(&mut before, &mut after);
            if held.replace(second) != Some(first) {
                before.clear();
                positions.read(index, first, &mut before)?;
            }
            after.clear();
            positions.read(index, second, &mut after)?;
            let counts = count_pairs(&before, &after, offsets[second] - offsets[first]);
            let [in_order, near] = counts.map(|count| count / (count + norm));
            bonuses.closeness +=
                idfs[first].min(idfs[second]) * (IN_ORDER * in_order + NEAR * near);
        }
    }
    Ok(())
}

/// A keyword as it was typed.
struct Spelled {
    /// The index of its first term among the query's.
    term: usize,
    spelling: ExactSpelling,
    worth: f64,
}

/// Reads no more of the page than it must: nothing for a word that the title spells so, or that the text lacks.
fn spelling_bonus(
    plan: &Plan<'_>,
    spelled: &[Spelled],
    positions: &mut Positions<'_>,
    bodies: &mut BodyReader,
    (index, doc): (usize, DocNumber),
) -> Result<f64> {
    let (version, head) = (plan.version, plan.version.head(doc)?);
    let mut is_exact = Vec::from_iter(
        spelled
            .iter()
            .map(|word| plan.ranking == Ranking::Wiki && word.spelling.is_in(head.title)),
    );
    let check = |text: &str, is_exact: &mut [bool]| {
        for (word, is_exact) in spelled.iter().zip(is_exact) {
            *is_exact = *is_exact || word.spelling.is_in(text);
        }
        deadline::tick(1 + spelled.len() * text.len() / 4096)
    };
    let (directory, mut occurrences, mut read) =
        (head.directory(&version.packs)?, Vec::new(), Vec::new());
    for (number, word) in spelled.iter().enumerate() {
        if is_exact[number] || positions.frequency(index, word.term) == 0 {
            continue;
        }
        let Some(directory) = &directory else {
            check(bodies.text(version, &head)?.1, &mut is_exact)?;
            break;
        };
        occurrences.clear();
        positions.read(index, word.term, &mut occurrences)?;
        let pieces = occurrences
            .iter()
            .map(|&position| covering(&directory.pieces, position..=position));
        for piece in itertools::Itertools::dedup(pieces).take(SPELLED_PIECES) {
            if !is_exact[number] && !read.contains(&piece) {
                read.push(piece.clone());
                check(
                    bodies.pieces(version, &head, directory, piece)?,
                    &mut is_exact,
                )?;
            }
        }
    }
    Ok(spelled
        .iter()
        .zip(is_exact)
        .fold(0.0, |sum, (word, is_exact)| {
            sum + word.worth * f64::from(is_exact)
        }))
}

/// How many of `first` have one of `second` within the next `distance` positions, and how near the two come:
/// each of `first` counts 1 if one of `second` is beside it, 2/3 if one word is between them, and so on.
fn count_pairs(first: &[u32], second: &[u32], distance: u32) -> [f64; 2] {
    let (mut in_order, mut near, mut next) = (0.0, 0.0, 0);
    for &position in first {
        next += second[next..]
            .iter()
            .take_while(|&&other| other <= position)
            .count();
        let after = second.get(next).map_or(u32::MAX, |other| other - position);
        let before = second[..next]
            .last()
            .map_or(u32::MAX, |other| position.abs_diff(*other));
        in_order += f64::from(after <= distance);
        near += 2.0 / (1.0 + f64::from(after.min(before)));
    }
    [in_order, near]
}

#[cfg(test)]
mod tests {
    use super::count_pairs;

    #[test]
    fn a_pair_is_in_order_within_its_distance_and_near_on_either_side() {
        assert_eq!(count_pairs(&[4], &[5], 1), [1.0, 1.0]);
        assert_eq!(count_pairs(&[4], &[3, 7], 2), [0.0, 1.0]);
        assert_eq!(count_pairs(&[4, 20], &[7, 13], 3), [1.0, 0.75]);
    }
}
