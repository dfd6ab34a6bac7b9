//! Keeps what depends on more than one page: a document's names, its in-links, and the titles table.
//! Each title that a change touches is worked out afresh, so the result never depends on history.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::sorter::Sorter;
use crate::analysis::Analyzer;
use crate::index::catalog::{self, Prominence, Role, TitleRow};
use crate::index::documents::Profile;
use crate::index::ranking::{importance_class, name_impact};
use crate::index::term;
use crate::index::version::Version;
use crate::pool::lock;
use crate::store::Output;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::{DocNumber, PostingsWriter};
use crate::trees::table::{Bytes, Node, Row, TableTree, TableWriter};
use crate::{Error, Result};

/// What happened to the page with some title, or to the redirects and links that point at it.
pub(super) struct Events<'a> {
    sorter: Sorter<'a>,
    value: Vec<u8>,
}

/// Each document with a title gets a posting for each word of the redirects to that title. That is
/// a product, so the postings beyond the first document's are limited.
const MOST_SHARED_NAMES: usize = if cfg!(test) { 10_000 } else { 1_000_000 };

const REMOVE: u8 = 0;
const ADD_DOCUMENT: u8 = 1;
const ADD_REDIRECT: u8 = 2;
const RELINK: u8 = 3;

impl<'a> Events<'a> {
    pub(super) fn new(sorter: Sorter<'a>) -> Self {
        Self {
            sorter,
            value: Vec::new(),
        }
    }

    fn push(&mut self, title: &str, kind: u8, id: &[u8], rest: &[u8]) -> Result<()> {
        if title.is_empty() {
            return Ok(());
        }
        self.value.clear();
        self.value.push(kind);
        self.value.put_bytes(id);
        self.value.extend_from_slice(rest);
        self.sorter
            .push(&catalog::target_prefix(title), &self.value)
    }

    /// A document with this title, or a redirect to it, is gone.
    pub(super) fn remove(&mut self, title: &str, id: &[u8]) -> Result<()> {
        self.push(title, REMOVE, id, &[])
    }

    pub(super) fn add_document(&mut self, title: &str, id: &[u8], doc: DocNumber) -> Result<()> {
        self.push(title, ADD_DOCUMENT, id, &doc.to_le_bytes())
    }

    pub(super) fn add_redirect(&mut self, target: &str, id: &[u8], title: &str) -> Result<()> {
        self.push(target, ADD_REDIRECT, id, title.as_bytes())
    }

    /// The links to `title` changed in number. Pages that are new have their own events.
    pub(super) fn relink(events: &Mutex<Self>, base: &Version, title: &str) -> Result<()> {
        base.for_each_namesake(title, |_, row, _| match row.role {
            _ if row.title != title => Ok(()),
            Role::Document(_) => lock(events).push(title, RELINK, &[], &[]),
            Role::Redirect { target } => lock(events).push(target, RELINK, &[], &[]),
        })
    }
}

/// The documents with one title and the redirects to it, each by id key.
#[derive(Clone, Default, PartialEq)]
struct Family<'a> {
    documents: BTreeMap<Bytes, DocNumber>,
    redirects: BTreeMap<Bytes, &'a str>,
}

/// The roots of the tables that naming keeps, and the profiles whose importance changed.
pub(super) struct Named<'a> {
    pub(super) titles: Option<Node>,
    pub(super) redirects_by_target: Option<Node>,
    pub(super) profiles: Vec<(DocNumber, Profile)>,
    /// The dictionary's edits of name terms, for [`apply_edits`].
    pub(super) name_edits: Sorter<'a>,
}

pub(super) struct Naming<'a> {
    base: &'a Version,
    output: &'a Output<'a>,
    memory: usize,
    /// False in a compaction, which must take whatever the index holds.
    has_limits: bool,
    new_profiles: &'a [Profile],
    /// The dictionary with its link terms up to date.
    links: TableTree,
    /// Edits of the titles table, and of the postings of name terms.
    titles: Sorter<'a>,
    names: Sorter<'a>,
    redirects_by_target: TableWriter<'a>,
    profiles: Vec<(DocNumber, Profile)>,
}

impl<'a> Naming<'a> {
    pub(super) fn new(
        base: &'a Version,
        output: &'a Output<'a>,
        memory: usize,
        new_profiles: &'a [Profile],
        links: TableTree,
        has_limits: bool,
    ) -> Self {
        let [titles, names] = [(); 2].map(|()| Sorter::new(output.transaction().folder(), memory));
        let redirects_by_target = TableWriter::new(
            TableTree::new(&base.packs, base.contents.redirects_by_target),
            output,
            memory,
        );
        Self {
            base,
            output,
            memory,
            has_limits,
            new_profiles,
            links,
            titles,
            names,
            redirects_by_target,
            profiles: Vec::new(),
        }
    }

    /// Works the events in, a title at a time: the old family and its events give the new one.
    pub(super) fn run(mut self, events: Events<'_>, analyzer: &Analyzer) -> Result<Named<'a>> {
        events.sorter.for_each_group(|key, events| {
            let title = str::from_utf8(&key[..key.len() - 1]).expect("made from a string");
            let old = self.old_family(title)?;
            let new = after(&old, events);
            self.list_titles(title, &old, &new)?;
            // Most titles of an update have only gained or lost links.
            if old == new {
                return Ok(());
            }
            self.list_redirects(key, &old, &new)?;
            self.post_names(analyzer, title, &old, &new)
        })?;
        let redirects_by_target = self.redirects_by_target.finish()?;
        let mut titles = TableWriter::new(
            TableTree::new(&self.base.packs, self.base.contents.titles),
            self.output,
            self.memory,
        );
        apply_edits(self.titles, &mut titles)?;
        let titles = titles.finish()?;
        let name_edits = write_names(self.base, self.output, self.names)?;
        Ok(Named {
            name_edits,
            titles,
            redirects_by_target,
            profiles: self.profiles,
        })
    }

    fn old_family(&self, title: &str) -> Result<Family<'a>> {
        let mut family = Family::default();
        self.base.for_each_namesake(title, |id, row, _| {
            if let (Role::Document(doc), true) = (row.role, row.title == title) {
                family.documents.insert(id.into(), doc);
            }
            Ok(())
        })?;
        self.base.for_each_redirect(title, |id, name| {
            family.redirects.insert(id.into(), name);
        })?;
        Ok(family)
    }

    fn list_redirects(&mut self, prefix: &[u8], old: &Family<'_>, new: &Family<'_>) -> Result<()> {
        for id in itertools::Itertools::dedup(itertools::merge(
            old.redirects.keys(),
            new.redirects.keys(),
        )) {
            let name = new.redirects.get(id);
            if name != old.redirects.get(id) {
                self.redirects_by_target.push(
                    &[prefix, id].concat(),
                    name.map(|name| Row::new(0, name.as_bytes())),
                )?;
            }
        }
        Ok(())
    }

    fn list_titles(&mut self, title: &str, old: &Family<'_>, new: &Family<'_>) -> Result<()> {
        for id in old
            .documents
            .keys()
            .filter(|&id| !new.documents.contains_key(id))
        {
            self.list_title(id, title, None)?;
        }
        for (id, name) in old
            .redirects
            .iter()
            .filter(|&(id, name)| new.redirects.get(id) != Some(name))
        {
            self.list_title(id, name, None)?;
        }
        let mut in_links = 0;
        // Two redirects may have one title, and a link to it still counts once.
        for name in itertools::Itertools::unique(new.redirects.values())
            .chain([&title])
            .filter(|_| !new.documents.is_empty())
        {
            in_links += self
                .links
                .get(&term::key(term::LINK, name))?
                .map_or(0, |row| row.weight);
        }
        let mut of_target = None;
        for (id, &doc) in &new.documents {
            let before = match doc.checked_sub(self.base.contents.numbers) {
                Some(new) => self.new_profiles[new as usize],
                None => self.base.columns.profile(doc)?,
            };
            let profile = Profile::new(before.length(), importance_class(in_links));
            if profile != before {
                self.profiles.push((doc, profile));
            }
            let prominence = Prominence::of_document(in_links, before.length());
            of_target.get_or_insert(prominence.of_redirect());
            self.list_title(id, title, Some((Role::Document(doc), prominence)))?;
        }
        for (id, name) in &new.redirects {
            self.list_title(
                id,
                name,
                Some((
                    Role::Redirect { target: title },
                    of_target.unwrap_or_default(),
                )),
            )?;
        }
        Ok(())
    }

    fn list_title(
        &mut self,
        id: &[u8],
        title: &str,
        listing: Option<(Role<'_>, Prominence)>,
    ) -> Result<()> {
        let (mut key, mut value) = (
            catalog::title_prefix(&self.base.analyzer, title),
            Vec::with_capacity(64),
        );
        key.extend_from_slice(id);
        if let Some((role, prominence)) = listing {
            value.put_varint(prominence.0);
            TitleRow { title, role }.put(&mut value);
        }
        self.titles.push(&key, &value)
    }

    fn post_names(
        &mut self,
        analyzer: &Analyzer,
        title: &str,
        old: &Family<'_>,
        new: &Family<'_>,
    ) -> Result<()> {
        let impacts = |family: &Family<'_>| {
            let mut impacts = Vec::new();
            let names = [(title, true)]
                .into_iter()
                .chain(family.redirects.values().map(|&name| (name, false)));
            for (name, is_title) in names.filter(|_| !family.documents.is_empty()) {
                let start = impacts.len();
                analyzer.for_each_word(name, |word, _| {
                    impacts.push((Bytes::from(analyzer.stem(word).as_bytes()), 0))
                });
                let impact = name_impact(is_title, impacts.len() - start);
                impacts[start..]
                    .iter_mut()
                    .for_each(|(_, each)| *each = impact);
            }
            impacts.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
            impacts.dedup_by(|next, greatest| next.0 == greatest.0);
            impacts
        };
        let (before, after) = (impacts(old), impacts(new));
        let shared = |family: &Family<'_>, words: usize| match family.redirects.len() {
            0 => 0,
            _ => {
                family.documents.len().saturating_sub(1)
                    * words.saturating_sub(title.split(' ').count())
            }
        };
        if self.has_limits
            && shared(new, after.len()) > shared(old, before.len()).max(MOST_SHARED_NAMES)
        {
            return Err(Error::Invalid(format!(
                "{} documents have the title {title:?}, and the redirects to it have {} different words; \
                 the limit for the product is {MOST_SHARED_NAMES}. Give the documents titles of their own",
                new.documents.len(),
                after.len()
            )));
        }
        // A posting that is in one family and not the same in the other is removed, or set.
        for (family, impacts, other, other_impacts, set) in [
            (old, &before, new, &after, false),
            (new, &after, old, &before, true),
        ] {
            for (id, &doc) in &family.documents {
                let stays = other.documents.get(id) == Some(&doc);
                for (word, impact) in impacts
                    .iter()
                    .filter(|&entry| !(stays && other_impacts.binary_search(entry).is_ok()))
                {
                    let edit = u64::from(doc) << 32 | u64::from(if set { *impact } else { 0 });
                    self.names.push(word, &edit.to_le_bytes())?;
                }
            }
        }
        Ok(())
    }
}

/// The family once the events have happened: removals first, as a page may go and come again.
fn after<'a>(old: &Family<'a>, events: &[&'a [u8]]) -> Family<'a> {
    let mut family = old.clone();
    let parse = |event: &&'a [u8]| {
        let mut reader = Reader(event);
        Some((reader.u8()?, Bytes::from(reader.bytes()?), reader))
    };
    for (_, id, _) in events
        .iter()
        .filter(|event| event[0] == REMOVE)
        .filter_map(parse)
    {
        family.documents.remove(&id);
        family.redirects.remove(&id);
    }
    for (kind, id, mut rest) in events.iter().filter_map(parse) {
        match kind {
            ADD_DOCUMENT => family.documents.extend(rest.u32().map(|doc| (id, doc))),
            ADD_REDIRECT => family
                .redirects
                .extend(str::from_utf8(rest.0).map(|name| (id, name))),
            _ => {}
        }
    }
    family
}

/// Unlike the text's, a name's postings change in place: a redirect can come or go while its target stays.
fn write_names<'a>(
    base: &Version,
    output: &Output<'_>,
    mut names: Sorter<'a>,
) -> Result<Sorter<'a>> {
    let mut writer = PostingsWriter::new(output.lease(), &base.packs);
    let (postings, mut value, mut edit) = (names.take(), Vec::new(), Vec::new());
    let mut edits = names;
    postings.for_each_group(|word, changes| {
        let mut changes: Vec<u64> = changes
            .iter()
            .filter_map(|change| Reader(change).u64())
            .collect();
        changes.sort_unstable();
        // Of a removal and a setting for one document, the setting sorts last and stands.
        let changes = changes
            .chunk_by(|a, b| a >> 32 == b >> 32)
            .map(|same| same[same.len() - 1]);
        let changes = changes.map(|change| {
            (
                (change >> 32) as DocNumber,
                Some(change as u32).filter(|&impact| impact > 0),
            )
        });
        let key = [&[term::NAME], word].concat();
        value.clear();
        let changes: Vec<_> = changes.collect();
        let len = writer.edit_names(base.postings(&key)?.as_ref(), &changes, &mut value)?;
        edit.clear();
        if len > 0 {
            edit.put_varint(len);
            edit.extend_from_slice(&value);
        }
        edits.push(&key, &edit)
    })?;
    Ok(edits)
}

/// Applies edits to a table. Each is a weight and then a value, or is empty and removes its key.
/// A page that keeps its folded title is both removed and added, and the addition stands.
pub(super) fn apply_edits(edits: Sorter<'_>, table: &mut TableWriter<'_>) -> Result<()> {
    edits.for_each_group(|key, edits| {
        let row = edits.iter().find_map(|edit| {
            let mut reader = Reader(edit);
            Some(Row::new(reader.varint()?, reader.0))
        });
        table.push(key, row)
    })
}
