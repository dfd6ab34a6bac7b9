//! Gives the filters of a query their meaning: a keyword's posting list, or a condition on a column.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::{ControlFlow, RangeInclusive};

use jiff::{Span, Timestamp, tz::Offset};

use super::columns::column;
use super::condition::{Condition, for_each_batch};
use super::expand;
use super::plan::TEXT;
use crate::index::fields::{Circle, Field, FieldKind, MISSING, Schema, keyword_key, number_span};
use crate::index::term;
use crate::index::version::Version;
use crate::query::{Fields, Filter, Query, Test};
use crate::trees::postings::PostingList;
use crate::{Error, Result};

/// The most filters on columns that a query may have. Each may read a whole column.
const MAX_CONDITIONS: usize = 64;

/// What a filter asks of a field.
enum Wanted<'f> {
    Keyword(&'f str),
    Codes(RangeInclusive<i64>, Option<Circle>),
}

impl Fields for Schema {
    fn name_length(&self, text: &str) -> Option<usize> {
        let length = text
            .bytes()
            .take(Self::MAX_NAME_BYTES + 1)
            .position(|byte| byte == b':')?;
        let name = &text[..length];
        self.find(name)
            .or_else(|| Field::of_operator(name))
            .map(|_| length)
    }

    fn has_ranges(&self, name: &str) -> bool {
        self.resolve(name)
            .is_ok_and(|field| matches!(field.kind(), FieldKind::Number | FieldKind::Time))
    }

    fn check(&self, filter: &Filter) -> Result<(), String> {
        interpret(self, filter)
            .map(drop)
            .map_err(|error| error.to_string())
    }
}

fn interpret<'s, 'f>(schema: &'s Schema, filter: &'f Filter) -> Result<(Field<'s>, Wanted<'f>)> {
    let field = schema.resolve(&filter.field)?;
    let refusal = |wanted: &str, value: &str| {
        let value: String = value.chars().take(80).collect();
        Error::Invalid(format!("{} takes {wanted}, not {value:?}", filter.field))
    };
    let span = |value: &str| match field.kind() {
        FieldKind::Number => number_span(value)
            .ok_or_else(|| refusal("a number, or a range such as 1..5 or >=3", value)),
        FieldKind::Time => {
            let span = relative_time(value).or_else(|| text::time::parse_span(value));
            let span = span.ok_or_else(|| {
                refusal(
                    "a time such as 2020-06-15, or a range such as 2019..2020 or >now-7d",
                    value,
                )
            })?;
            let unit = field.unit();
            Ok((span.start() + unit - 1).div_euclid(unit)..=span.end().div_euclid(unit))
        }
        kind => Err(Error::Invalid(format!(
            "{} is a {kind} field, which has no ranges",
            filter.field
        ))),
    };
    let wanted = match (&filter.test, field.kind()) {
        (Test::Equals(value), FieldKind::Keyword)
            if field == Field::Namespace && value.parse::<i32>().is_err() =>
        {
            return Err(refusal("a namespace's number", value));
        }
        (Test::Equals(value), FieldKind::Keyword) => Wanted::Keyword(value),
        (Test::Equals(value), FieldKind::Point) => {
            let circle = Circle::parse(value);
            let circle = circle.ok_or_else(|| {
                refusal(
                    "a distance, a latitude and a longitude, such as 50km,48.85,2.35",
                    value,
                )
            })?;
            Wanted::Codes(circle.band(), Some(circle))
        }
        (Test::Equals(value), _) => Wanted::Codes(span(value)?, None),
        (Test::Between(from, to), _) => {
            let spans = |bound: &Bound<String>| -> Result<_> {
                Ok(match bound {
                    Included(value) => Included(span(value)?),
                    Excluded(value) => Excluded(span(value)?),
                    Unbounded => Unbounded,
                })
            };
            let least = match spans(from)? {
                Included(span) => *span.start(),
                Excluded(span) => span.end() + 1,
                Unbounded => MISSING + 1,
            };
            let greatest = match spans(to)? {
                Included(span) => *span.end(),
                Excluded(span) => span.start() - 1,
                Unbounded => i64::MAX,
            };
            Wanted::Codes(least..=greatest, None)
        }
        _ => Wanted::Codes(MISSING + 1..=i64::MAX, None),
    };
    Ok((field, wanted))
}

/// `now` or `today`, less some hours, days, weeks or years, as in `now-7d`.
fn relative_time(text: &str) -> Option<RangeInclusive<i64>> {
    let (base, back) = text.split_once('-').unwrap_or((text, "0d"));
    let (count, unit) = back.split_at_checked(back.len().checked_sub(1)?)?;
    let (count, span) = (count.parse::<u32>().ok()?, Span::new());
    let back = match (base, unit) {
        ("now" | "today", "h") => span.try_hours(count),
        ("now" | "today", "d") => span.try_days(count),
        ("now" | "today", "w") => span.try_weeks(count),
        ("now" | "today", "y") => span.try_years(count),
        _ => return None,
    };
    let then = Offset::UTC
        .to_datetime(Timestamp::now())
        .checked_sub(back.ok()?)
        .ok()?;
    match base {
        "today" => text::time::parse_span(&then.date().to_string()),
        _ => text::time::parse_span(&then.to_string()),
    }
}

/// `None` for a filter that a posting list answers.
fn condition<'a>(
    version: &'a Version,
    filter: &Filter,
    is_negated: bool,
) -> Result<Option<Condition<'a>>> {
    let (field, wanted) = interpret(version.schema(), filter)?;
    if field.is_terms() && matches!(wanted, Wanted::Keyword(_)) {
        return Ok(None);
    }
    let column = column(version, field)?;
    let (codes, circle) = match wanted {
        Wanted::Codes(codes, circle) => (codes, circle),
        Wanted::Keyword(namespace) => {
            let rank = column
                .labels
                .iter()
                .position(|label| label.parse::<i32>() == namespace.parse());
            let code = rank.map_or(i64::MAX, |rank| rank as i64);
            (code..=code, None)
        }
    };
    Ok(Some(Condition {
        column,
        codes,
        circle,
        is_negated,
    }))
}

/// The documents that pass a filter, as a list that can stand anywhere in a query.
pub(super) fn list<'a>(
    version: &'a Version,
    filter: &Filter,
    conditions: &mut usize,
) -> Result<Option<PostingList<'a>>> {
    let Some(condition) = condition(version, filter, false)? else {
        return match interpret(version.schema(), filter)? {
            (Field::Category, Wanted::Keyword(name)) => version.postings(&term::category_key(name)),
            (field, Wanted::Keyword(value)) => keyword_list(version, field, value),
            _ => Ok(None),
        };
    };
    *conditions += 1;
    check_count(*conditions)?;
    let mut docs = Vec::new();
    condition.for_each_run(|run| {
        let keep = |batch: &mut [_]| {
            let len = condition.retain(batch)?;
            let len = version.columns.retain_live(&mut batch[..len])?;
            docs.extend_from_slice(&batch[..len]);
            Ok(())
        };
        for_each_batch(run, keep).map(ControlFlow::Continue)
    })?;
    expand::filter(version, docs.into_iter())
}

/// The documents with the value as it is spelled, or if there are none, with it in any case.
fn keyword_list<'a>(
    version: &'a Version,
    field: Field<'_>,
    value: &str,
) -> Result<Option<PostingList<'a>>> {
    if let Some(exact) = version.postings(&keyword_key(field.name(), value))? {
        return Ok(Some(exact));
    }
    let mut spellings = Vec::new();
    version.dictionary().for_each(
        &keyword_key(field.name(), &value.to_lowercase()),
        |_, found| {
            spellings.push(found);
            Ok(())
        },
    )?;
    expand::unite(version, &spellings, TEXT)
}

fn check_count(conditions: usize) -> Result<()> {
    match conditions {
        0..=MAX_CONDITIONS => Ok(()),
        _ => Err(Error::Invalid(format!(
            "a query may have {MAX_CONDITIONS} filters on numbers, times and points at most"
        ))),
    }
}

/// A query without the filters on columns that every match must pass or fail, and those filters.
/// They need no list: it is enough to test the candidates that the rest finds.
pub(super) struct Separated<'a, 'q> {
    pub(super) rest: Query,
    pub(super) conditions: Vec<(Condition<'a>, &'q Query)>,
}

/// `None` if the query has no such filter.
pub(super) fn separate<'a, 'q>(
    version: &'a Version,
    query: &'q Query,
) -> Result<Option<Separated<'a, 'q>>> {
    if !has_decisive_filter(query) {
        return Ok(None);
    }
    let mut conditions = Vec::new();
    let rest = without_conditions(version, query, &mut conditions)?;
    check_count(conditions.len())?;
    Ok(Some(Separated { rest, conditions }))
}

fn has_decisive_filter(query: &Query) -> bool {
    match query {
        Query::Boolean { must, must_not, .. } => {
            must.iter().chain(must_not).any(has_decisive_filter)
        }
        _ => matches!(query, Query::Filter(_)),
    }
}

fn without_conditions<'a, 'q>(
    version: &'a Version,
    query: &'q Query,
    taken: &mut Vec<(Condition<'a>, &'q Query)>,
) -> Result<Query> {
    let mut take = |query: &'q Query, is_negated| -> Result<bool> {
        let Query::Filter(filter) = query else {
            return Ok(false);
        };
        let condition = condition(version, filter, is_negated)?;
        Ok(condition
            .map(|condition| taken.push((condition, query)))
            .is_some())
    };
    let Query::Boolean {
        must,
        should,
        must_not,
    } = query
    else {
        return Ok(if take(query, false)? {
            Query::All
        } else {
            query.clone()
        });
    };
    let mut forbidden = Vec::new();
    for part in must_not {
        if !take(part, true)? {
            forbidden.push(part.clone());
        }
    }
    let must = must
        .iter()
        .map(|part| without_conditions(version, part, taken));
    let mut must = must.collect::<Result<Vec<_>>>()?;
    // What only forbids matches every other document.
    must.extend((should.is_empty() && forbidden.len() < must_not.len()).then_some(Query::All));
    Ok(Query::Boolean {
        must,
        should: should.clone(),
        must_not: forbidden,
    })
}
