//! Opens the column of any field. Numbers, times and points are stored as columns; the column of
//! a keyword, of in-links or of lengths is worked out once for a snapshot from what it does store.

use std::collections::BTreeMap;

use crate::index::catalog::{PageRole, Prominence, TitleRow};
use crate::index::documents::BodyReader;
use crate::index::fields::{Column, Extracted, Field, MISSING, keyword_of, keyword_prefix};
use crate::index::term;
use crate::index::version::Version;
use crate::trees::postings::PostingList;
use crate::trees::rows::decimal_code;
use crate::{Result, deadline};

pub(super) fn column<'a>(version: &'a Version, field: Field<'_>) -> Result<&'a Column> {
    version.field_columns.get(field, || match field {
        _ if let Some(prefix) = term_prefix(field) => uninvert(version, &prefix),
        Field::Namespace => namespaces(version),
        Field::InLinks => in_links(version),
        Field::Words => Column::derived(version.contents.numbers, |add| {
            for doc in 0..version.contents.numbers {
                let stats = version.columns.stats(doc)?;
                stats
                    .is_live()
                    .then(|| add(doc, decimal_code(stats.length().into())));
            }
            Ok(Vec::new())
        }),
        _ => stored(version, field),
    })
}

/// How the terms of a field start, if its values are terms.
pub(super) fn term_prefix(field: Field<'_>) -> Option<Vec<u8>> {
    match field {
        Field::Category => Some(vec![term::CATEGORY]),
        _ => field.is_terms().then(|| keyword_prefix(field.name())),
    }
}

fn stored(version: &Version, field: Field<'_>) -> Result<Column> {
    let (fields, numbers) = (&version.contents.additions.fields, version.contents.numbers);
    if fields.holds(field) {
        return Ok(Column::stored(&version.packs, fields.root(field), numbers));
    }
    // An index of format 1 has the values only in its pages.
    Column::derived(numbers, |add| {
        let (mut bodies, mut values) = (BodyReader::default(), Extracted::default());
        for doc in 0..numbers {
            if version.columns.stats(doc)?.is_live() {
                values.add(
                    [field].into_iter(),
                    &bodies.page(version, &version.head(doc)?)?,
                    doc,
                )?;
            }
        }
        values
            .rows(field)
            .iter()
            .for_each(|&(doc, code)| add(doc, code));
        Ok(Vec::new())
    })
}

/// Turns the terms with a prefix inside out. A document's codes are the ranks of its terms.
fn uninvert(version: &Version, prefix: &[u8]) -> Result<Column> {
    Column::derived(version.contents.numbers, |add| {
        let mut labels = Vec::new();
        version.dictionary().for_each(prefix, |key, found| {
            let code = labels.len() as i64;
            labels.push(keyword_of(&String::from_utf8_lossy(&key[prefix.len()..])).into());
            PostingList::open(found)?.for_each(|doc, _| {
                add(doc, code);
                Ok(())
            })
        })?;
        Ok(labels)
    })
}

/// Namespace 0 has no stored rows.
fn namespaces(version: &Version) -> Result<Column> {
    let (stored, docs) = (
        stored(version, Field::Namespace)?,
        Vec::from_iter(0..version.contents.numbers),
    );
    let number = |codes: &[i64]| if codes[0] == MISSING { 0 } else { codes[0] };
    let mut ranks = BTreeMap::new();
    stored.for_each(&docs, |_, codes| _ = ranks.insert(number(codes), 0))?;
    ranks
        .values_mut()
        .zip(0..)
        .for_each(|(rank, next)| *rank = next);
    Column::derived(version.contents.numbers, |add| {
        stored.for_each(&docs, |index, codes| {
            add(docs[index], ranks[&number(codes)])
        })?;
        Ok(ranks
            .keys()
            .map(|number| number.to_string().into())
            .collect())
    })
}

/// A document without a title is not in the table of titles, and nothing links to it.
fn in_links(version: &Version) -> Result<Column> {
    let mut counts = vec![0; version.contents.numbers as usize];
    version.titles().for_each(&[], |_, found| {
        if let PageRole::Document(doc) = found.decode(TitleRow::take)?.role
            && let Some(count) = counts.get_mut(doc as usize)
        {
            *count = Prominence(found.weight).in_links();
        }
        Ok(())
    })?;
    deadline::check()?;
    Column::derived(version.contents.numbers, |add| {
        (0..)
            .zip(counts)
            .for_each(|(doc, count)| add(doc, decimal_code(count as f64)));
        Ok(Vec::new())
    })
}
