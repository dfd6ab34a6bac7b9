//! Takes the values of the fields out of a page: keywords as terms, and the rest as rows of columns.
//! Retiring a page does so again, so these rules are part of the format.

use std::borrow::Cow;

use serde_json::{Map, Value, json};

use super::codes::{number_span, point_code};
use super::schema::{Field, FieldKind, Schema, shortened};
use crate::index::term;
use crate::trees::postings::DocNumber;
use crate::{Error, Page, Result};

/// The most values that one field of one document may have.
const MAX_VALUES: usize = 10_000;
const MAX_KEYWORD_BYTES: usize = 1024;
/// A page's time is held within some 30,000 years of 1970, so that it fits a code in microseconds too.
const MAX_SECONDS: i64 = 1 << 40;

/// How the terms of a keyword field start.
pub(crate) fn keyword_prefix(field: &str) -> Vec<u8> {
    term::key(term::KEYWORD, &format!("{field}\0"))
}

/// The value in lower case, and then as it was written if that differs. So its spellings are neighbours.
pub(crate) fn keyword_key(field: &str, value: &str) -> Vec<u8> {
    let lower = value.to_lowercase();
    let written = if lower == value { "" } else { value };
    term::key(term::KEYWORD, &format!("{field}\0{lower}\0{written}"))
}

/// The value that follows a term's prefix.
pub(crate) fn keyword_of(rest: &str) -> &str {
    match rest.split_once('\0') {
        Some((value, "") | (_, value)) => value,
        None => rest,
    }
}

/// The values of some documents.
#[derive(Default)]
pub(crate) struct Extracted {
    /// For each field's slot, documents and codes in ascending order.
    rows: Vec<Vec<(DocNumber, i64)>>,
    /// A bit for each slot that has had a value.
    seen: u128,
}

impl Extracted {
    /// Adds the values that a page has for `fields`, and gives the terms of its keywords.
    pub(crate) fn add<'a>(
        &mut self,
        fields: impl Iterator<Item = Field<'a>>,
        page: &Page,
        doc: DocNumber,
    ) -> Result<Vec<Vec<u8>>> {
        let (mut terms, mut codes) = (Vec::new(), smallvec::SmallVec::<[i64; 4]>::new());
        for field in fields {
            let terms_before = terms.len();
            match field {
                Field::Timestamp => codes.extend(
                    page.timestamp
                        .map(|time| time.clamp(-MAX_SECONDS, MAX_SECONDS)),
                ),
                Field::Coordinates => {
                    codes.extend(page.coordinates.and_then(|at| point_code(at.lat, at.lon)))
                }
                Field::Namespace => {
                    codes.extend((page.namespace != 0).then_some(page.namespace.into()))
                }
                _ => read(field, page, &mut terms, &mut codes).map_err(|problem| {
                    Error::Invalid(format!(
                        "document {:?}: the {} field {:?} {problem}",
                        shortened(page.id.as_str()),
                        field.kind(),
                        field.name()
                    ))
                })?,
            }
            self.seen |= u128::from(terms.len() > terms_before) << field.slot();
            if !codes.is_empty() {
                codes.sort_unstable();
                codes.dedup();
                self.extend(field, codes.drain(..).map(|code| (doc, code)));
            }
        }
        Ok(terms)
    }

    pub(crate) fn extend(
        &mut self,
        field: Field<'_>,
        rows: impl Iterator<Item = (DocNumber, i64)>,
    ) {
        self.slot(field.slot()).extend(rows);
    }

    fn slot(&mut self, slot: usize) -> &mut Vec<(DocNumber, i64)> {
        if self.rows.len() <= slot {
            self.rows.resize_with(slot + 1, Vec::new);
        }
        &mut self.rows[slot]
    }

    /// Adds later documents, whose numbers are counted from `first`.
    pub(crate) fn append(&mut self, other: Self, first: DocNumber) {
        self.seen |= other.seen;
        for (slot, mut rows) in other.rows.into_iter().enumerate() {
            rows.iter_mut().for_each(|(doc, _)| *doc += first);
            match self.slot(slot) {
                ours if ours.is_empty() => *ours = rows,
                ours => ours.append(&mut rows),
            }
        }
    }

    pub(crate) fn rows(&self, field: Field<'_>) -> &[(DocNumber, i64)] {
        self.rows.get(field.slot()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_any(&self, field: Field<'_>) -> bool {
        self.seen >> field.slot() & 1 != 0 || !self.rows(field).is_empty()
    }
}

impl Schema {
    /// Says which value of the page does not fit its field, if one does not.
    pub fn check(&self, page: &Page) -> Result<()> {
        let fields = self.declared().filter(|_| page.redirect.is_none());
        Extracted::default().add(fields, page, 0).map(drop)
    }
}

/// Reads one declared field. The error completes a sentence about it.
fn read(
    field: Field<'_>,
    page: &Page,
    terms: &mut Vec<Vec<u8>>,
    codes: &mut impl Extend<i64>,
) -> Result<(), String> {
    let (mut values, kind) = (Vec::new(), field.kind());
    follow(&page.fields, field.name(), kind, &mut values);
    let own = values
        .is_empty()
        .then(|| own_value(page, field.name(), kind))
        .flatten();
    own.iter().for_each(|own| flatten(own, kind, &mut values));
    if values.len() > MAX_VALUES {
        return Err(format!("has more than {MAX_VALUES} values"));
    }
    for value in values {
        let text = text_of(value);
        let misfit = |wanted: &str| {
            let value = value.to_string();
            format!("has the value {}; it takes {wanted}", shortened(&value))
        };
        match kind {
            _ if text.as_deref().is_some_and(|text| text.trim().is_empty()) => {}
            FieldKind::Keyword => {
                let text =
                    text.filter(|text| text.len() <= MAX_KEYWORD_BYTES && !text.contains('\0'));
                let text = text.ok_or_else(|| misfit(&format!("a text of up to {MAX_KEYWORD_BYTES} bytes without NUL, a number, true or false")))?;
                terms.push(keyword_key(field.name(), &text));
            }
            FieldKind::Number => {
                let span = text.and_then(|text| number_span(text.trim()));
                let span = span.ok_or_else(|| misfit("a number such as 12 or -0.5"))?;
                if span.is_empty() {
                    let wanted = "whole numbers up to 2^53; declare longer ones as keywords";
                    return Err(misfit(wanted));
                }
                codes.extend([*span.start()]);
            }
            FieldKind::Time => {
                let span = text.and_then(|text| text::time::parse_span(text.trim()));
                let wanted = "a time such as 2021, 2021-03-04 or 2021-03-04T12:00:00Z";
                codes.extend([*span.ok_or_else(|| misfit(wanted))?.start()]);
            }
            FieldKind::Point => codes.extend([point(value).ok_or_else(|| {
                misfit(r#"a latitude and a longitude, such as {"lat": 48.85, "lon": 2.35}"#)
            })?]),
        }
    }
    Ok(())
}

/// Finds the values under a key, or else along a path such as `author.name`. Another case serves if the key is missing.
fn follow<'a>(
    object: &'a Map<String, Value>,
    path: &str,
    kind: FieldKind,
    out: &mut Vec<&'a Value>,
) {
    let member = |name: &str| {
        let in_any_case = || {
            object
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))
        };
        object.get(name).or_else(|| Some(in_any_case()?.1))
    };
    if let Some(value) = member(path) {
        return flatten(value, kind, out);
    }
    let Some((Some(inner), rest)) = path.split_once('.').map(|(key, rest)| (member(key), rest))
    else {
        return;
    };
    let items = inner
        .as_array()
        .map_or(std::slice::from_ref(inner), Vec::as_slice);
    for object in items.iter().filter_map(Value::as_object) {
        follow(object, rest, kind, out);
    }
}

fn flatten<'a>(value: &'a Value, kind: FieldKind, out: &mut Vec<&'a Value>) {
    match value {
        Value::Null => {}
        Value::Array(items) if kind == FieldKind::Point && items.iter().any(Value::is_number) => {
            out.push(value)
        }
        Value::Array(items) => items.iter().for_each(|item| flatten(item, kind, out)),
        _ => out.push(value),
    }
}

/// A reader takes these keys out of a record and into the page, and they can be declared all the same.
fn own_value(page: &Page, name: &str, kind: FieldKind) -> Option<Value> {
    Some(match name {
        "id" => json!(page.id),
        "title" => json!(page.title),
        "url" => json!(page.url),
        "namespace" => json!(page.namespace),
        "revision" => json!(page.revision),
        "timestamp" if kind == FieldKind::Number => json!(page.timestamp),
        "timestamp" => json!(page.timestamp.and_then(text::time::format)),
        "category" | "categories" => json!(page.categories),
        "links" => json!(page.links),
        "coordinates" => json!(page.coordinates),
        _ => return None,
    })
}

/// Data frames write 12 as `12.0`, which is the same keyword.
fn text_of(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        Value::Number(_) | Value::Bool(_) => {
            let mut text = value.to_string();
            text.truncate(text.strip_suffix(".0").unwrap_or(&text).len());
            Some(text.into())
        }
        _ => None,
    }
}

fn point(value: &Value) -> Option<i64> {
    let degrees = |value: &Value| text_of(value)?.trim().parse().ok();
    let pair = |value: &Value| Some([degrees(value.get(0)?)?, degrees(value.get(1)?)?]);
    let [lat, lon] = match value {
        Value::String(text) => {
            pair(&text.split(',').collect()).filter(|_| text.matches(',').count() == 1)?
        }
        Value::Array(items) => pair(value).filter(|_| items.len() == 2)?,
        // GeoJSON has the longitude first.
        _ if value["type"] == "Point" => {
            pair(&value["coordinates"]).map(|[lon, lat]| [lat, lon])?
        }
        _ => {
            let members = value.as_object()?;
            let named = |names: &[&str]| {
                let is_named = |key: &str| names.iter().any(|name| key.eq_ignore_ascii_case(name));
                degrees(members.iter().find(|(key, _)| is_named(key))?.1)
            };
            let lat = named(&["lat", "latitude"])?;
            [lat, named(&["lon", "lng", "long", "longitude"])?]
        }
    };
    point_code(lat, lon)
}
