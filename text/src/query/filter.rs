//! Filters on fields, as they are typed and as JSON. Values stay as they were written:
//! only the index knows which names are fields, and what their values mean.

use std::ops::Bound::{self, Excluded, Included, Unbounded};

use serde_json::{Map, Value};

use super::clauses::{join, nothing};
use super::tree::{Filter, Test};
use super::{Operator, Query};

/// What a parser must know of an index's fields.
pub trait Fields {
    /// The length of the field's name that `text` starts with, if a colon follows it.
    fn name_length(&self, text: &str) -> Option<usize>;

    /// Whether `..`, `<` and `>` make a range of the field's values, or are only text.
    fn has_ranges(&self, name: &str) -> bool;

    /// Says what is wrong with a filter's values, if anything is.
    fn check(&self, filter: &Filter) -> Result<(), String>;
}

/// No fields at all.
impl Fields for () {
    fn name_length(&self, _: &str) -> Option<usize> {
        None
    }

    fn has_ranges(&self, _: &str) -> bool {
        false
    }

    fn check(&self, _: &Filter) -> Result<(), String> {
        Ok(())
    }
}

/// Splits off what follows a field's colon: one value, or several in parentheses.
pub(super) fn split_values(text: &str) -> (&str, &str) {
    let group = text.strip_prefix('(').and_then(|mut rest| {
        loop {
            rest = rest.trim_start();
            match rest.strip_prefix(')') {
                Some(after) => break Some(after),
                None if rest.is_empty() => break None,
                None => rest = split_value(rest).2,
            }
        }
    });
    let rest = group.unwrap_or_else(|| split_value(text).2);
    text.split_at(text.len() - rest.len())
}

/// A value, whether it was in quotes, and what follows. Within `"`, a backslash protects `"` and itself.
fn split_value(text: &str) -> (String, bool, &str) {
    if let Some(inside) = text.strip_prefix('"') {
        let (mut value, mut letters) = (String::new(), inside.char_indices().peekable());
        while let Some((at, letter)) = letters.next() {
            if letter == '"' {
                return (value, true, &inside[at + 1..]);
            }
            let protected =
                letters.next_if(|&(_, next)| letter == '\\' && matches!(next, '"' | '\\'));
            value.push(protected.map_or(letter, |(_, next)| next));
        }
    }
    if let Some((value, rest)) = text
        .strip_prefix(['“', '„', '«'])
        .and_then(|inside| inside.split_once(['”', '“', '»']))
    {
        return (value.to_owned(), true, rest);
    }
    let (value, rest) = split_bare(text);
    (value.to_owned(), false, rest)
}

/// Splits off all up to white space, or to a parenthesis that was opened elsewhere.
pub(super) fn split_bare(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let end = text.find(|c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth < 0 || c.is_whitespace()
    });
    text.split_at(end.unwrap_or(text.len()))
}

/// The query for a field's name and what [`split_values`] gave.
pub(super) fn typed(fields: &dyn Fields, name: &str, values: &str) -> Result<Query, String> {
    let group = values
        .strip_prefix('(')
        .and_then(|inside| inside.strip_suffix(')'));
    let (mut rest, mut filters) = (group.unwrap_or(values).trim(), Vec::new());
    while !rest.is_empty() {
        let (value, is_quoted, after) = split_value(rest);
        if after.len() == rest.len() {
            break;
        }
        rest = after.trim_start();
        let test = match value.as_str() {
            "OR" if !is_quoted && group.is_some() => continue,
            "AND" | "NOT" if !is_quoted && group.is_some() => {
                return Err(format!(
                    "only OR may stand between the values of {name}:( ); repeat {name}: for each value"
                ));
            }
            "*" if !is_quoted => Test::Exists,
            // In a sentence, punctuation may follow.
            _ if fields.has_ranges(name) => range(value.trim_end_matches([',', ';', '?', '!'])),
            _ => Test::Equals(value),
        };
        let filter = Filter::new(name, test);
        fields.check(&filter)?;
        filters.push(Query::Filter(Box::new(filter)));
    }
    Ok(join(Operator::Or, filters).unwrap_or_else(nothing))
}

fn range(text: &str) -> Test {
    let bound = |text: &str, is_included| match (text.trim(), is_included) {
        (value, true) => Included(value.to_owned()),
        (value, false) => Excluded(value.to_owned()),
    };
    let or_equal = |rest: &str| bound(rest.trim_start_matches('='), rest.starts_with('='));
    let end = |text: &str, is_included| match text {
        "" | "*" => Unbounded,
        _ => bound(text, is_included),
    };
    if let Some(rest) = text.strip_prefix('>') {
        Test::Between(or_equal(rest), Unbounded)
    } else if let Some(rest) = text.strip_prefix('<') {
        Test::Between(Unbounded, or_equal(rest))
    } else if let Some((from, to)) = text.split_once("..") {
        let upper = end(to.trim_start_matches('<'), !to.starts_with('<'));
        Test::Between(end(from, true), upper)
    } else {
        Test::Equals(text.to_owned())
    }
}

/// The keys that go with `filter` in a JSON tree.
pub(super) const JSON_TESTS: [&str; 7] = ["equals", "gte", "gt", "lte", "lt", "near", "exists"];

/// Reads `{"filter": "year", "gte": 1990}` and its like.
pub(super) fn from_json(name: &str, object: &Map<String, Value>) -> Result<Query, String> {
    let text = |value: &Value| match value {
        Value::String(text) => Ok(text.clone()),
        Value::Number(_) | Value::Bool(_) => {
            Ok(value.to_string().trim_end_matches(".0").to_owned())
        }
        _ => Err("a value must be a string, a number, true or false".to_owned()),
    };
    let bound = |included: &str, excluded: &str| -> Result<Bound<String>, String> {
        match (object.get(included), object.get(excluded)) {
            (Some(_), Some(_)) => Err(format!("give {included} or {excluded}, not both")),
            (Some(value), _) => text(value).map(Included),
            (_, Some(value)) => text(value).map(Excluded),
            _ => Ok(Unbounded),
        }
    };
    let filter = |test| Query::Filter(Box::new(Filter::new(name, test)));
    let given: Vec<_> = JSON_TESTS
        .into_iter()
        .filter(|key| object.contains_key(*key))
        .collect();
    match given[..] {
        [key @ ("equals" | "near")] => {
            let values = object[key].as_array().map_or(std::slice::from_ref(&object[key]), Vec::as_slice);
            let filters = values.iter().map(|value| Ok(filter(Test::Equals(text(value)?))));
            let filters = filters.collect::<Result<Vec<_>, String>>()?;
            join(Operator::Or, filters).ok_or_else(|| format!("{key} needs at least one value"))
        }
        ["exists"] if object["exists"] == true => Ok(filter(Test::Exists)),
        ["gte" | "gt" | "lte" | "lt", ..] if given.iter().all(|key| JSON_TESTS[1..5].contains(key)) => {
            Ok(filter(Test::Between(bound("gte", "gt")?, bound("lte", "lt")?)))
        }
        _ => Err(r#"a filter takes equals, or near, or "exists": true, or bounds among gte, gt, lte and lt"#.to_owned()),
    }
}
