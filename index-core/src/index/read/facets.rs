//! Counts the values of fields over all the matches of a query, exactly.
//! A document counts once for each value that it has, and once for each bucket that it has a value in.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use serde_json::Value;

use super::collector::{Collector, threshold_for};
use super::columns::{column, term_prefix};
use super::options::{Facet, SearchOptions};
use super::plan::Plan;
use super::results::FacetCount;
use super::{count, histogram};
use crate::index::documents::BodyReader;
use crate::index::fields::{Column, Field, FieldKind, MISSING, number_value, time_value};
use crate::index::term;
use crate::index::version::Version;
use crate::trees::postings::DocNumber;
use crate::{Error, Result, deadline};

const LABELS_PER_SORTED_DOCUMENT: usize = if cfg!(test) { 1 } else { 64 };

/// The counts of each facet, by the name that was asked for.
pub(super) type Facets = BTreeMap<String, Vec<FacetCount>>;

struct AllMatches {
    threshold: f32,
    docs: Vec<DocNumber>,
}

impl Collector for AllMatches {
    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn collect(&mut self, doc: DocNumber, _: f32) -> Result<()> {
        self.collect_unscored(&[doc])
    }

    fn collect_unscored(&mut self, docs: &[DocNumber]) -> Result<()> {
        self.docs.extend_from_slice(docs);
        Ok(())
    }
}

/// The number of matches and their facets, as far as `options` ask for them. `extra` are matches that the plan alone does not give.
pub(super) fn tally(
    plan: &Plan<'_>,
    options: &SearchOptions,
    extra: Vec<DocNumber>,
) -> Result<(Option<u64>, Facets)> {
    if options.facets.is_empty() {
        let total = options
            .count
            .then(|| count::count(plan, options.min_score))
            .transpose()?;
        return Ok((total.map(|total| total + extra.len() as u64), Facets::new()));
    }
    let (version, limit) = (plan.version, options.facet_limit);
    let fields = options.facets.iter().map(|facet| field_of(version, facet));
    let fields = fields.collect::<Result<Vec<_>>>()?;
    let mut matches = AllMatches {
        threshold: threshold_for(options.min_score),
        docs: extra,
    };
    // Over all documents, a term's count is in the dictionary.
    let is_everything = plan.is_wordless()
        && plan.conditions.is_empty()
        && matches.threshold <= 0.0
        && matches.docs.is_empty();
    let prefixes = Vec::from_iter(
        fields
            .iter()
            .map(|&field| term_prefix(field).filter(|_| is_everything)),
    );
    let total = match prefixes.iter().all(Option::is_some) {
        true => version.contents.documents,
        false => count::collect_matches(plan, &mut matches).map(|_| matches.docs.len() as u64)?,
    };
    let (docs, mut facets) = (&matches.docs, Facets::new());
    for ((facet, field), prefix) in options.facets.iter().zip(fields).zip(prefixes) {
        deadline::tick(docs.len() / 128)?;
        let (column, value) = (column(version, field)?, |code| value(version, field, code));
        let counts: Result<_> = if field.kind() == FieldKind::Keyword {
            let entry = |(rank, count)| {
                Ok(FacetCount {
                    value: value(rank as i64)?,
                    end: None,
                    count,
                })
            };
            let first = match prefix {
                Some(prefix) => commonest(present(&document_frequencies(version, &prefix)?), limit),
                None => commonest_keywords(column, docs, limit)?,
            };
            first.into_iter().map(entry).collect()
        } else {
            let (cuts, counts) =
                histogram::count(field, column, docs, facet.interval.as_deref(), limit)?;
            let entry = |(bucket, count): (usize, _)| {
                Ok(FacetCount {
                    value: value(cuts[bucket])?,
                    end: Some(value(cuts[bucket + 1])?),
                    count,
                })
            };
            commonest(present(&counts), limit)
                .into_iter()
                .map(entry)
                .collect()
        };
        facets.insert(facet.field.clone(), counts?);
    }
    Ok((options.count.then_some(total), facets))
}

fn field_of<'a>(version: &'a Version, facet: &Facet) -> Result<Field<'a>> {
    let field = version.schema().resolve(&facet.field)?;
    let problem = match field.kind() {
        FieldKind::Point => "is a point field, which has no facet",
        FieldKind::Keyword if facet.interval.is_some() => {
            "is a keyword field, whose facet takes no interval"
        }
        _ => return Ok(field),
    };
    Err(Error::Invalid(format!("{} {problem}", field.name())))
}

/// In the order of the column's labels, which are the same terms.
fn document_frequencies(version: &Version, prefix: &[u8]) -> Result<Vec<u32>> {
    let mut counts = Vec::new();
    version.dictionary().for_each(prefix, |_, found| {
        counts.push(found.weight as u32);
        Ok(())
    })?;
    Ok(counts)
}

fn commonest_keywords(
    column: &Column,
    docs: &[DocNumber],
    limit: usize,
) -> Result<Vec<(usize, u64)>> {
    // A wiki has millions of categories. Sorting those of a few documents costs less than a counter for each.
    if docs.len() * LABELS_PER_SORTED_DOCUMENT < column.labels.len() {
        let mut all = Vec::new();
        column.for_each(docs, |_, codes| {
            all.extend(codes.iter().filter(|&&code| code != MISSING))
        })?;
        all.sort_unstable();
        let runs = all
            .chunk_by(i64::eq)
            .map(|same| (same[0] as usize, same.len() as u32));
        return Ok(commonest(runs, limit));
    }
    // The last counter takes the documents without a value, so that the loop need not branch.
    let spare = column.labels.len();
    let mut counts = vec![0; spare + 1];
    column.for_each(docs, |_, codes| {
        for &code in codes {
            counts[code.cast_unsigned().min(spare as u64) as usize] += 1;
        }
    })?;
    Ok(commonest(present(&counts[..spare]), limit))
}

/// The counts that are not zero, each with its position.
fn present(counts: &[u32]) -> impl Iterator<Item = (usize, u32)> {
    counts
        .iter()
        .copied()
        .enumerate()
        .filter(|&(_, count)| count > 0)
}

/// Positions and their counts, the greatest count first, and equal ones in order.
fn commonest(counts: impl Iterator<Item = (usize, u32)>, limit: usize) -> Vec<(usize, u64)> {
    let first = counts
        .map(|(position, count)| (Reverse(count), position))
        .k_smallest_relaxed(limit);
    first
        .map(|(Reverse(count), position)| (position, count.into()))
        .collect()
}

/// A code as a reply shows it.
pub(super) fn value(version: &Version, field: Field<'_>, code: i64) -> Result<Value> {
    let label = match field.kind() {
        _ if code == MISSING => return Ok(Value::Null),
        FieldKind::Number => return Ok(number_value(code)),
        FieldKind::Time => return Ok(time_value(code.saturating_mul(field.unit()))),
        _ => &*column(version, field)?.labels[code as usize],
    };
    Ok(match field {
        Field::Namespace => label.parse::<i64>().ok().into(),
        Field::Category => spell_category(version, label)?.into(),
        _ => label.into(),
    })
}

/// The dictionary has a category in lower case, and its pages have it as it is written.
fn spell_category(version: &Version, folded: &str) -> Result<String> {
    let (key, mut written) = (term::category_key(folded), None);
    if let Some(list) = version.postings(&key)? {
        list.try_for_each(|doc, _| {
            if !version.columns.stats(doc)?.is_live() {
                return Ok(ControlFlow::Continue(()));
            }
            let page = BodyReader::default().page(version, &version.head(doc)?)?;
            written = page
                .categories
                .into_iter()
                .find(|name| term::category_key(name) == key);
            Ok(ControlFlow::Break(()))
        })?;
    }
    Ok(written.unwrap_or_else(|| folded.to_owned()))
}
