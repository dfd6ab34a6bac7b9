//! A search from end to end: parse, plan, put an exact title first, rank, count, and present.

use std::hash::{Hash, Hasher};

use super::collector::Collector;
use super::engine::Engine;
use super::natural::{self, Interpretation};
use super::plan::Plan;
use super::rescoring::{self, Rescored};
use super::snippets::Snippets;
use super::top_by_field::Order;
use super::top_docs::{Rank, TopDocs};
use super::{Explanation, Hit, PageCursor, Results, SearchOptions, facets, planner};
use crate::deadline;
use crate::index::ranking::IMPORTANCE_SHARE;
use crate::query::{self, Query, Syntax};
use crate::trees::postings::DocNumber;
use crate::{Error, Ranking, Result, Snapshot};

/// With fewer hits than this, the query may be misspelled.
const FEW_HITS: usize = 3;

/// The page whose title the query is.
#[derive(Clone, Copy)]
struct Pin {
    doc: DocNumber,
    /// Its score as any other page, if it matches as one.
    own: Option<f32>,
    bonus: f32,
}

impl Pin {
    fn score(self) -> f32 {
        self.own.unwrap_or(0.0) + self.bonus
    }

    /// The page, if it is a match only because the query names it.
    fn as_extra_match(self, min_score: Option<f32>) -> Option<DocNumber> {
        let counts = |score: f32| min_score.is_none_or(|least| score >= least);
        (counts(self.score()) && !self.own.is_some_and(counts)).then_some(self.doc)
    }
}

impl Snapshot {
    /// Searches for a query as people type it.
    pub fn search(&self, text: &str, options: &SearchOptions) -> Result<Results> {
        deadline::at_latest(options.deadline, || self.answer_typed(text, options))
    }

    fn answer_typed(&self, text: &str, options: &SearchOptions) -> Result<Results> {
        if options.browses(text) {
            return self.answer(&Query::All, None, options);
        }
        if options.syntax == Syntax::Natural {
            return self.answer_natural(text, options);
        }
        let (analyzer, schema) = (&self.version.analyzer, self.version.schema());
        let parse = |syntax| query::parse_for(text, syntax, options.operator, analyzer, schema);
        let query = match parse(options.syntax) {
            Ok(query) => query,
            // A title need not be a well-formed query.
            Err(error)
                if options.ranking != Ranking::Wiki
                    || self.version.closest_title(text, true)?.is_none() =>
            {
                return Err(error.into());
            }
            Err(_) => parse(Syntax::Plain)?,
        };
        let mut results = self.answer(&query, Some(text), options)?;
        // A large index has hits for a common misspelling too.
        let is_doubtful =
            results.hits.len() < FEW_HITS.min(options.limit) || !text.trim().contains(' ');
        if is_doubtful && options.wants_suggestion() {
            results.suggestion = self.did_you_mean(text)?;
        }
        Ok(results)
    }

    fn answer_natural(&self, text: &str, options: &SearchOptions) -> Result<Results> {
        let parsed = query::parse_natural(text, &self.version.analyzer, self.version.schema());
        let natural = natural::interpret(&self.version, text, parsed, options.ranking)?;
        // The spelling that a correction is shown in depends on the order of documents, and the ranking must not.
        let corrected = natural
            .corrected
            .as_ref()
            .filter(|_| !natural.plan.restricts);
        let name = corrected.map(|corrected| self.version.analyzer.fold_title(corrected));
        let name = name.as_deref().unwrap_or(text);
        let mut results = self.answer_plan(
            &natural.query,
            &natural.plan,
            Some(name),
            Some(&natural),
            options,
        )?;
        if options.wants_suggestion() && natural.corrected.is_none() {
            results.suggestion = self.did_you_mean(text)?;
        }
        (results.searched, results.warnings) = (natural.corrected, natural.warnings);
        Ok(results)
    }

    /// Searches for a query that a program has built. No title is put first.
    pub fn search_tree(&self, query: &Query, options: &SearchOptions) -> Result<Results> {
        query.check_limits()?;
        deadline::at_latest(options.deadline, || self.answer(query, None, options))
    }

    fn answer(
        &self,
        query: &Query,
        typed: Option<&str>,
        options: &SearchOptions,
    ) -> Result<Results> {
        let plan = planner::plan(&self.version, query, options.ranking)?;
        self.answer_plan(query, &plan, typed, None, options)
    }

    fn answer_plan<'a>(
        &'a self,
        query: &Query,
        plan: &'a Plan<'a>,
        typed: Option<&str>,
        natural: Option<&Interpretation<'_>>,
        options: &SearchOptions,
    ) -> Result<Results> {
        options.check()?;
        let after = options
            .after
            .as_ref()
            .map(|cursor| self.resume(cursor, fingerprint(query, options)))
            .transpose()?;
        let mut engine = Engine::new(plan, options.explain);
        let headroom = natural.map_or(0.0, |_| rescoring::GREATEST_SHARE);
        let pin = typed
            .filter(|_| options.ranking == Ranking::Wiki)
            .map(|text| self.pin(text, plan, headroom, &mut engine))
            .transpose()?
            .flatten();

        // One more than asked for tells whether there is a next page.
        let end = options.offset + options.limit;
        let wanted = end + usize::from(options.details);
        let extra = pin.and_then(|pin| pin.as_extra_match(options.min_score));
        let order = options
            .sort
            .as_ref()
            .map(|sort| Order::new(&self.version, sort))
            .transpose()?;
        let mut top = |wanted, min_score, after| {
            let mut collector = TopDocs::new(&self.version, wanted, min_score, after);
            if let Some(pin) = pin {
                collector.collect(pin.doc, pin.score())?;
                collector.pinned = Some(pin.doc);
            }
            engine.run(&mut collector)?;
            collector.finish()
        };
        let (ranked, mut rescored) = match (order, natural) {
            (Some(order), _) => {
                let after = options.after.as_ref().map(|cursor| &cursor.id);
                let docs = order.first(plan, wanted, options.min_score, after, extra)?;
                let mut ranked = engine.scores(&docs)?;
                for (doc, score) in &mut ranked {
                    *score = pin.filter(|pin| pin.doc == *doc).map_or(*score, Pin::score);
                }
                (ranked, Rescored::default())
            }
            // Bonuses decide how many matches reach a least score.
            (None, Some(natural)) if options.limit > 0 || options.min_score.is_some() => {
                rescoring::rank(natural, (wanted, options.min_score, after), top)?
            }
            _ if options.limit == 0 => Default::default(),
            _ => (top(wanted, options.min_score, after)?, Rescored::default()),
        };
        let effort = options.explain.then(|| engine.effort());
        let page = ranked.iter().take(end).skip(options.offset);
        let (docs, titled) = (
            page.clone().map(|&(doc, _)| doc),
            options.titles || options.details,
        );
        if titled {
            self.version.prefetch_heads(docs)?;
        } else {
            self.version.columns.prefetch_orders(docs)?;
        }

        rescored.lifted.extend(extra);
        let (total, facets) = facets::tally(plan, options, rescored.lifted)?;

        let mut hits = Vec::with_capacity(ranked.len());
        let mut details = options
            .details
            .then(|| Snippets::new(plan, page.clone().map(|&(doc, _)| doc)))
            .transpose()?;
        for &(doc, score) in page {
            let head = titled.then(|| self.version.head(doc)).transpose()?;
            let (id, title) = match &head {
                Some(head) => (head.id.into(), head.title.to_owned()),
                None => (self.version.id(doc)?, String::new()),
            };
            let mut hit = Hit {
                id,
                title,
                score,
                url: None,
                snippet: None,
                fields: Default::default(),
                sort_value: None,
                explanation: None,
            };
            if let Some((snippets, head)) = details.as_mut().zip(head) {
                let (page, snippet) = snippets.of(doc, &head)?;
                (hit.url, hit.snippet) = (page.url, Some(snippet));
                hit.fields = page.fields;
                hit.sort_value = order.map(|order| order.value(doc)).transpose()?;
            }
            if options.explain {
                deadline::tick(plan.words.len())?;
                let bonus = pin
                    .filter(|pin| pin.doc == doc)
                    .map_or(0.0, |pin| pin.bonus);
                let bonuses = rescored.bonuses.iter().find(|(other, _)| *other == doc);
                hit.explanation = Some(Explanation {
                    bonuses: bonuses.map(|&(_, bonuses)| bonuses),
                    ..self.explain(plan, &mut engine, doc, bonus)?
                });
            }
            hits.push(hit);
        }
        let next = hits
            .last()
            .filter(|_| ranked.len() > end)
            .map(|last| PageCursor {
                snapshot: self.id(),
                identity: self.pinned.identity(),
                query: fingerprint(query, options),
                score: last.score,
                id: last.id.clone(),
            });
        Ok(Results {
            snapshot: self.id(),
            hits,
            total,
            facets,
            next,
            searched: None,
            warnings: Vec::new(),
            suggestion: None,
            effort,
        })
    }

    fn resume(&self, cursor: &PageCursor, query: u32) -> Result<Rank> {
        if cursor.identity != self.pinned.identity() {
            return Err(Error::Gone(cursor.snapshot));
        }
        if (cursor.snapshot, cursor.query) != (self.id(), query) {
            return Err(Error::Invalid(
                "the cursor belongs to another query, ranking or snapshot, or to another sort"
                    .into(),
            ));
        }
        Ok(Rank::new(cursor.score, &cursor.id))
    }

    /// `headroom` is the greatest share of the query's idf that another page may gain later.
    fn pin(
        &self,
        text: &str,
        plan: &Plan<'_>,
        headroom: f64,
        engine: &mut Engine<'_>,
    ) -> Result<Option<Pin>> {
        // In `python -snake` the sign is meant, unless a title has it too.
        let Some(doc) = self.version.closest_title(text, plan.restricts)? else {
            return Ok(None);
        };
        let mut ceiling = 0.0;
        plan.root.for_each_scored(&mut |_, _, idf| ceiling += idf);
        let factor = engine.evaluator.factor(self.version.columns.stats(doc)?);
        let sum = engine.score_alone(&plan.root, doc)?;
        let own = sum.map(|sum| (sum * factor) as f32);
        Ok(Some(Pin {
            doc,
            own,
            bonus: (1.0 + ceiling * (1.0 + headroom) * (1.0 + IMPORTANCE_SHARE)) as f32,
        }))
    }

    fn explain(
        &self,
        plan: &Plan<'_>,
        engine: &mut Engine<'_>,
        doc: DocNumber,
        title_bonus: f32,
    ) -> Result<Explanation> {
        engine.evaluator.notes = Some(Vec::new());
        engine.score_alone(&plan.root, doc)?;
        let (terms, stats) = (
            engine.evaluator.notes.take().unwrap_or_default(),
            self.version.columns.stats(doc)?,
        );
        Ok(Explanation {
            terms,
            bonuses: None,
            length: stats.length(),
            importance: engine.evaluator.factor(stats),
            title_bonus: title_bonus.into(),
        })
    }
}

/// Tells one search's cursors from another's.
fn fingerprint(query: &Query, options: &SearchOptions) -> u32 {
    let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
    (format!("{query:?}"), options.ranking).hash(&mut hasher);
    if options.syntax == Syntax::Natural {
        "rescored".hash(&mut hasher);
    }
    options.sort.iter().for_each(|sort| sort.hash(&mut hasher));
    hasher.finish() as u32
}
