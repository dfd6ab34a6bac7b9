//! The paper's plan, as it is written there: make a map from document to score for each term,
//! combine the maps by `intersect`, `union` and `difference`, and take the best by `aug_filter`.
//! It reads every posting, and so serves as the oracle for the lazy engine.

use augmap::{AugMap, Augmentation};

use super::engine::Engine;
use super::plan::{Clause, Plan, Word};
use super::planner;
use super::top_docs::Rank;
use crate::query::Query;
use crate::trees::postings::DocNumber;
use crate::{PageId, Ranking, Result, Snapshot};

/// Document numbers to scores, augmented by the greatest score.
pub struct Scores;

impl Augmentation for Scores {
    type Key = u32;
    type Value = f64;
    type Aug = f64;

    fn identity() -> f64 {
        f64::NEG_INFINITY
    }

    fn base(_: &u32, score: &f64) -> f64 {
        *score
    }

    fn combine(left: &f64, right: &f64) -> f64 {
        left.max(*right)
    }
}

/// Matches and their scores. The keys mean something only to the snapshot that gave them.
pub type ScoredDocuments = AugMap<Scores>;

impl Snapshot {
    /// Every match of `query`, with its score.
    pub fn matches(&self, query: &Query, ranking: Ranking) -> Result<ScoredDocuments> {
        query.check_limits()?;
        let plan = planner::plan(&self.version, query, ranking)?;
        let mut engine = Engine::new(&plan, false);
        let sums = materialise(&plan, &plan.root, &mut engine)?;
        let mut scored = Vec::new();
        for (&doc, &sum) in sums.iter() {
            if plan.admits(doc)? {
                let stats = self.version.columns.stats(doc)?;
                scored.push((doc, sum * engine.evaluator.factor(stats)));
            }
        }
        Ok(scored.into_iter().collect())
    }

    /// The `limit` best of `matches`, as a search would order and score them.
    pub fn best(&self, matches: &ScoredDocuments, limit: usize) -> Result<Vec<(PageId, f32)>> {
        let least = matches
            .top_k(limit, |greatest| greatest.to_bits())
            .last()
            .map_or(f32::INFINITY, |&(_, score)| score as f32);
        let mut best = Vec::new();
        for (&doc, &score) in matches
            .clone()
            .aug_filter(|&greatest| greatest as f32 >= least)
            .iter()
        {
            best.push((
                Rank::of(&self.version, doc, score as f32)?,
                doc,
                score as f32,
            ));
        }
        best.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        best.into_iter()
            .take(limit)
            .map(|(_, doc, score)| Ok((self.version.head(doc)?.id.into(), score)))
            .collect()
    }
}

fn materialise(
    plan: &Plan<'_>,
    clause: &Clause,
    engine: &mut Engine<'_>,
) -> Result<ScoredDocuments> {
    let add = |a: &f64, b: &f64| a + b;
    let mut each = |clauses: &[Clause]| {
        clauses
            .iter()
            .map(|clause| materialise(plan, clause, engine))
            .collect::<Result<Vec<_>>>()
    };
    match clause {
        Clause::Everything => live(plan, 0..plan.version.contents.numbers),
        Clause::Boolean {
            must,
            should,
            must_not,
        } => {
            let required = each(must)?
                .into_iter()
                .reduce(|all, next| all.intersect(next, add));
            let matches = each(should)?.into_iter().fold(
                required.clone().unwrap_or_default(),
                |all, next| match &required {
                    Some(required) => {
                        all.union(next.intersect(required.clone(), |score, _| *score), add)
                    }
                    None => all.union(next, add),
                },
            );
            Ok(each(must_not)?
                .into_iter()
                .fold(matches, AugMap::difference))
        }
        Clause::Words { words, .. } => {
            let holders = words
                .iter()
                .map(|&word| holders(plan, &plan.words[word]))
                .collect::<Result<Vec<_>>>()?;
            let holders = holders
                .into_iter()
                .reduce(|all, next| all.intersect(next, add))
                .unwrap_or_default();
            let mut scored = Vec::new();
            for (&doc, _) in holders.iter() {
                scored.extend(engine.score_alone(clause, doc)?.map(|score| (doc, score)));
            }
            Ok(scored.into_iter().collect())
        }
    }
}

/// The live documents that hold a word anywhere, each scoring nothing.
fn holders(plan: &Plan<'_>, word: &Word<'_>) -> Result<ScoredDocuments> {
    let mut docs = Vec::new();
    for list in word.lists.iter().flatten() {
        list.for_each(|doc, _| {
            docs.push(doc);
            Ok(())
        })?;
    }
    live(plan, docs.into_iter())
}

fn live(plan: &Plan<'_>, docs: impl Iterator<Item = DocNumber>) -> Result<ScoredDocuments> {
    let scored = |doc| {
        Ok(plan
            .version
            .columns
            .stats(doc)?
            .is_live()
            .then_some((doc, 0.0)))
    };
    docs.filter_map(|doc| scored(doc).transpose()).collect()
}
