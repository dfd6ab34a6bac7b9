//! Lists that a query makes for itself: the union of a pattern's terms, a range of titles, and all documents.

use std::collections::BTreeSet;

use super::fuzzy::{self, Extent};
use super::plan::{NAMES, TEXT};
use crate::analysis::Analyzer;
use crate::index::catalog::{PageRole, TitleRow};
use crate::index::ranking::{Norm, name_strength};
use crate::index::term;
use crate::index::version::Version;
use crate::trees::postings::{DocNumber, PostingList};
use crate::trees::table::{Found, Table};
use crate::{Error, Result};

const MAX_PATTERNS: usize = 32;
const MAX_EXPANSIONS: usize = 10_000;

#[derive(Clone, Copy)]
pub(super) enum Pattern {
    Prefix,
    Fuzzy(u8),
}

impl Pattern {
    /// Visits the keys of one field of the dictionary that fit, each without its field.
    fn for_each<'a>(
        self,
        dictionary: Table<'a>,
        field: &[u8],
        word: &str,
        mut visit: impl FnMut(&[u8], Found<'a>) -> Result<()>,
    ) -> Result<()> {
        let mut visit = |key: &[u8], found| visit(&key[field.len()..], found);
        match self {
            Self::Prefix => dictionary.for_each(&[field, word.as_bytes()].concat(), visit),
            Self::Fuzzy(edits) => fuzzy::walk(
                dictionary,
                field,
                word,
                (edits, 0),
                Extent::Whole,
                |key, found, _| visit(key, found),
            ),
        }
    }

    pub(super) fn label(self, word: &str) -> String {
        match self {
            Self::Prefix => format!("{word}*"),
            Self::Fuzzy(edits) => format!("{word}~{edits}"),
        }
    }
}

/// What a query's patterns have used so far.
#[derive(Default)]
pub(super) struct Allowance {
    patterns: usize,
    /// Of the names and of the text.
    expansions: [usize; 2],
}

/// The lists of all the terms that fit a pattern, as if they were one term, and those terms.
pub(super) fn word<'a>(
    version: &'a Version,
    word: &str,
    pattern: Pattern,
    zones: [bool; 2],
    used: &mut Allowance,
) -> Result<([Option<PostingList<'a>>; 2], Vec<String>)> {
    used.patterns += 1;
    if used.patterns > MAX_PATTERNS {
        return Err(Error::Invalid(format!(
            "a query may have {MAX_PATTERNS} words with * or ~ at most"
        )));
    }
    let (dictionary, analyzer) = (version.dictionary(), &version.analyzer);
    let count = |used: &mut usize| {
        *used += 1;
        if *used > MAX_EXPANSIONS {
            let label = pattern.label(word);
            return Err(Error::Invalid(format!(
                "{label} takes the query past {MAX_EXPANSIONS} words; give more of its letters"
            )));
        }
        Ok(())
    };
    // Each written word that fits leads to its stem. So does the word itself: `running*` finds "runs".
    let (has_written, stem) = (term::keeps_written_words(analyzer), analyzer.stem(word));
    let mut stems = BTreeSet::from([stem.as_bytes().to_vec()]);
    if has_written {
        pattern.for_each(dictionary, &[term::WRITTEN], word, |written, _| {
            stems.insert(
                analyzer
                    .stem(&String::from_utf8_lossy(written))
                    .as_bytes()
                    .to_vec(),
            );
            count(&mut (stems.len() - 1))
        })?;
    }
    let (mut lists, mut terms) = ([None, None], Vec::new());
    for zone in [NAMES, TEXT].into_iter().filter(|&zone| zones[zone]) {
        let field: &[u8] = if zone == NAMES { &[term::NAME] } else { &[] };
        let (mut entries, mut stems) = (Vec::new(), stems.clone());
        let mut add = |term: &[u8], found| {
            terms.extend((zone == TEXT).then(|| String::from_utf8_lossy(term).into_owned()));
            entries.push(found);
            count(&mut used.expansions[zone])
        };
        // Terms stand in for the words that are not kept as written: those of redirects, or in an old snapshot all.
        if !has_written || zone == NAMES {
            let is_among_stems = !has_written && matches!(pattern, Pattern::Fuzzy(_));
            pattern.for_each(
                dictionary,
                field,
                if is_among_stems { &stem } else { word },
                |term, found| {
                    if has_written
                        && matches!(pattern, Pattern::Fuzzy(_))
                        && dictionary.get(term)?.is_some()
                    {
                        return Ok(());
                    }
                    stems.remove(term);
                    add(term, found)
                },
            )?;
        }
        for stem in stems {
            if let Some(found) = dictionary.get(&[field, &stem].concat())? {
                add(&stem, found)?;
            }
        }
        lists[zone] = unite(version, &entries, zone)?;
    }
    Ok((lists, terms))
}

/// In a text the frequencies add up; in names the greatest impact stands.
pub(super) fn unite<'a>(
    version: &'a Version,
    entries: &[Found<'a>],
    zone: usize,
) -> Result<Option<PostingList<'a>>> {
    match entries {
        [] => return Ok(None),
        [only] => return PostingList::open(*only).map(Some),
        _ => {}
    }
    let mut frequencies = vec![0u32; version.contents.numbers as usize];
    for &entry in entries {
        let list = PostingList::open(entry)?;
        list.for_each(|doc, frequency| {
            if version.columns.stats(doc)?.is_live() {
                let sum = &mut frequencies[doc as usize];
                *sum = if zone == NAMES {
                    frequency.max(*sum)
                } else {
                    sum.saturating_add(frequency)
                };
            }
            Ok(())
        })?;
    }
    let norm = Norm::new(version.contents.reference_length);
    let postings = (0..)
        .zip(frequencies)
        .filter(|&(_, frequency)| frequency > 0)
        .map(|(doc, frequency)| {
            let length = version.columns.stats(doc)?.length();
            let strength = if zone == NAMES {
                name_strength(frequency)
            } else {
                (f64::from(frequency) / norm.of(length)) as f32
            };
            Ok((doc, frequency, strength))
        });
    PostingList::gather(&version.packs, postings)
}

pub(super) fn filter(
    version: &Version,
    docs: impl Iterator<Item = DocNumber>,
) -> Result<Option<PostingList<'_>>> {
    PostingList::gather(&version.packs, docs.map(|doc| Ok((doc, 1, 0.0))))
}

pub(super) fn everything(version: &Version) -> Result<Option<PostingList<'_>>> {
    let mut list = filter(version, 0..version.contents.numbers)?;
    list.iter_mut()
        .for_each(|list| list.live = version.contents.documents);
    Ok(list)
}

/// The documents whose titles start with `start`, whatever their case and punctuation.
pub(super) fn titles_starting<'a>(
    version: &'a Version,
    start: &str,
) -> Result<Option<PostingList<'a>>> {
    let mut docs = Vec::new();
    version.titles().for_each(
        fold_start(&version.analyzer, start).as_bytes(),
        |_, found| {
            if let PageRole::Document(doc) = found.decode(TitleRow::take)?.role {
                docs.push(doc);
            }
            Ok(())
        },
    )?;
    docs.sort_unstable();
    filter(version, docs.into_iter())
}

/// Folds the start of a title. One that ends in a space or a sign has finished its last word.
pub(super) fn fold_start(analyzer: &Analyzer, start: &str) -> String {
    let (folded, continued) = (
        analyzer.fold_title(start),
        analyzer.fold_title(&format!("{start}a")),
    );
    match continued.strip_suffix('a') {
        Some(finished)
            if finished.strip_suffix(' ') == Some(&folded)
                && !start.ends_with(char::is_alphanumeric) =>
        {
            finished.to_owned()
        }
        _ => folded,
    }
}
