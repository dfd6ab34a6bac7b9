//! Keeps what depends on more than one page: a document's names, its in-links, and the titles table.
//! Each title that a change touches is worked out afresh, so the result never depends on history.

use std::sync::Mutex;

use super::budget::Budget;
use super::family::{Events, Family};
use super::sorter::{Record, Sorter};
use crate::analysis::Analyzer;
use crate::index::catalog::{self, PageRole, Prominence, TitleRow};
use crate::index::documents::DocStats;
use crate::index::ranking::{importance_class, name_impact};
use crate::index::term;
use crate::index::version::Version;
use crate::pool::{WritePool, lock};
use crate::store::Output;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::{DocNumber, PostingsWriter};
use crate::trees::table::{Bytes, Edit, Node, Row, TableTree, TableWriter};
use crate::{Error, Result};

/// Each document with a title gets a posting for each word of the redirects to that title. That is
/// a product, so the postings beyond the first document's are limited.
const MOST_SHARED_NAMES: usize = if cfg!(test) { 10_000 } else { 1_000_000 };

pub(super) struct Naming<'a> {
    pub(super) base: &'a Version,
    pub(super) analyzer: &'a Analyzer,
    pub(super) output: &'a Output<'a>,
    pub(super) budget: Budget,
    /// False in a compaction, which must take whatever the index holds.
    pub(super) has_limits: bool,
    pub(super) new_doc_stats: &'a [DocStats],
    /// The dictionary with its link terms up to date.
    pub(super) links: TableTree,
}

/// The edits that some families call for.
pub(super) struct Edits<'a> {
    naming: &'a Naming<'a>,
    /// Of the titles table, and of the postings of name terms.
    titles: Sorter<'a>,
    names: Sorter<'a>,
    doc_stats: Vec<(DocNumber, DocStats)>,
}

/// The root of the titles table, and the statistics of the documents whose importance changed.
pub(super) struct Named<'a> {
    pub(super) titles: Option<Node>,
    pub(super) doc_stats: Vec<(DocNumber, DocStats)>,
    /// The dictionary's edits of name terms, for [`apply_edits`].
    pub(super) name_edits: Sorter<'a>,
}

impl Naming<'_> {
    /// Works out every family that has events, in parallel, since none depends on another.
    /// Gives their edits, and the new root of the redirects. `passed` is told how many more events are done, and may stop it.
    pub(super) fn run(
        &self,
        mut events: Events<'_>,
        pool: &WritePool,
        passed: impl Fn(usize) -> Result<()>,
    ) -> Result<(Edits<'_>, Option<Node>)> {
        let (tasks, memory) = (self.budget.workers, self.budget.table);
        let mut redirects = self.table(self.base.contents.redirects_by_target);
        let idle = Mutex::new(Vec::new());
        let work = |batch: Vec<Record<'_>>| {
            let used = lock(&idle).pop();
            let mut edits = used.unwrap_or_else(|| Edits::new(self, memory / tasks));
            let mut redirects = Vec::new();
            for events in batch.chunk_by(|a, b| a.0 == b.0) {
                edits.add_family(events, &mut redirects)?;
            }
            lock(&idle).push(edits);
            Ok((batch.len(), redirects))
        };
        pool.for_each(tasks, events.batches()?, work, |(done, edits)| {
            passed(done)?;
            pool.install(|| redirects.apply(edits))
        })?;
        drop(events);
        let mut all = Edits::new(self, memory);
        for edits in idle.into_inner().expect("no task has panicked") {
            all.titles.append(edits.titles)?;
            all.names.append(edits.names)?;
            all.doc_stats.extend(edits.doc_stats);
        }
        Ok((all, pool.install(|| redirects.finish())?))
    }

    fn table(&self, root: Option<Node>) -> TableWriter<'_> {
        let table = TableTree::new(&self.base.packs, root);
        TableWriter::new(table, self.output, self.budget.table)
    }
}

impl<'a> Edits<'a> {
    fn new(naming: &'a Naming<'a>, memory: usize) -> Self {
        let folder = naming.output.transaction().folder();
        let [titles, names] = [(); 2].map(|()| Sorter::new(folder, memory));
        Self {
            naming,
            titles,
            names,
            doc_stats: Vec::new(),
        }
    }

    /// Writes the titles table, and the postings of names.
    pub(super) fn write(self) -> Result<Named<'a>> {
        let Naming { base, output, .. } = self.naming;
        let mut titles = self.naming.table(base.contents.titles);
        apply_edits(self.titles, &mut titles)?;
        Ok(Named {
            titles: titles.finish()?,
            name_edits: write_names(base, output, self.names)?,
            doc_stats: self.doc_stats,
        })
    }

    /// Takes the events of one title. The edits of the redirects table go to `redirects`, in order.
    fn add_family(&mut self, events: &[Record<'_>], redirects: &mut Vec<Edit>) -> Result<()> {
        let (prefix, _) = events[0];
        let title = str::from_utf8(&prefix[..prefix.len() - 1]).expect("made from a string");
        let old = Family::read(self.naming.base, title)?;
        let Some(new) = old.after(events) else {
            return self.list_titles(title, &old, &old);
        };
        let ids = itertools::merge(old.redirects.keys(), new.redirects.keys());
        for id in itertools::Itertools::dedup(ids) {
            let name = new.redirects.get(id);
            if name != old.redirects.get(id) {
                let row = name.map(|name| Row::new(0, name.as_bytes()));
                redirects.push(([prefix, id].concat().as_slice().into(), row));
            }
        }
        self.list_titles(title, &old, &new)?;
        self.post_names(title, &old, &new)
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
        // Two redirects may have one title, and a link to it still counts once.
        let mut links = Vec::new();
        if !new.documents.is_empty() {
            links.extend(
                new.redirects
                    .values()
                    .map(|name| term::key(term::LINK, name)),
            );
            links.sort_unstable();
            links.dedup();
            links.push(term::key(term::LINK, title));
        }
        let in_links = self.naming.links.weigh(&links)?;
        let mut of_target = None;
        for (id, &doc) in &new.documents {
            let before = match doc.checked_sub(self.naming.base.contents.numbers) {
                Some(new) => self.naming.new_doc_stats[new as usize],
                None => self.naming.base.columns.stats(doc)?,
            };
            let stats = DocStats::new(before.length(), importance_class(in_links));
            if stats != before {
                self.doc_stats.push((doc, stats));
            }
            let prominence = Prominence::of_document(in_links, before.length());
            of_target.get_or_insert(prominence.of_redirect());
            self.list_title(id, title, Some((PageRole::Document(doc), prominence)))?;
        }
        for (id, name) in &new.redirects {
            self.list_title(
                id,
                name,
                Some((
                    PageRole::Redirect { target: title },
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
        listing: Option<(PageRole<'_>, Prominence)>,
    ) -> Result<()> {
        let (mut key, mut value) = (
            catalog::title_prefix(&self.naming.base.analyzer, title),
            Vec::with_capacity(64),
        );
        key.extend_from_slice(id);
        if let Some((role, prominence)) = listing {
            value.put_varint(prominence.0);
            TitleRow { title, role }.put(&mut value);
        }
        self.titles.push(&key, &value)
    }

    fn post_names(&mut self, title: &str, old: &Family<'_>, new: &Family<'_>) -> Result<()> {
        let analyzer = self.naming.analyzer;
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
        if self.naming.has_limits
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{Scratch, page, redirect};
    use crate::{Page, PageId};

    /// Each edited name, with its number of documents.
    type Names = Vec<(String, Option<u64>)>;

    /// What some events do to "Elm", to which "Wych" redirects, while a page links to "Orme".
    /// Gives the names, the changed statistics, and the number of titles.
    fn name(happen: impl FnOnce(&mut Events<'_>) -> Result<()>) -> (Names, Vec<DocStats>, u64) {
        let linking = Page {
            links: vec!["Orme".into()],
            ..page("2", "", "see")
        };
        let scratch = Scratch::new();
        let index = scratch.with(&[
            page("1", "Elm", "tall tree"),
            linking,
            redirect("3", "Wych", "Elm"),
        ]);
        let base = &index.newest().unwrap().version;
        let output = &Output::new(index.history().begin().unwrap(), 1 << 20);
        let mut events = Events::new(Sorter::new(output.transaction().folder(), 1 << 20));
        happen(&mut events).unwrap();
        let naming = Naming {
            base,
            analyzer: &Analyzer::new(None).unwrap(),
            output,
            budget: Budget::new(1 << 20, 1),
            has_limits: true,
            new_doc_stats: &[],
            links: TableTree::new(&base.packs, base.contents.dictionary),
        };
        let (edits, _) = WritePool::with(1, |pool| naming.run(events, pool, |_| Ok(()))).unwrap();
        let mut named = edits.write().unwrap();
        let names = named.name_edits.sorted().unwrap().map(|(key, edit)| {
            let word = String::from_utf8(key[1..].to_vec()).unwrap();
            (word, Reader(edit).varint())
        });
        let stats = named.doc_stats.iter().map(|&(_, stats)| stats);
        (names.collect(), stats.collect(), named.titles.unwrap().len)
    }

    #[test]
    fn a_new_redirect_brings_its_target_its_words_and_its_in_links() {
        let id = catalog::id_key(&PageId::from("4"));
        assert_eq!(
            name(|events| events.add_redirect("Elm", &id, "Orme")),
            (
                vec![("orme".into(), Some(1))],
                vec![DocStats::new(2, importance_class(1))],
                3
            )
        );
    }

    #[test]
    fn a_removed_redirect_takes_only_its_own_words_and_title() {
        let id = catalog::id_key(&PageId::from("3"));
        assert_eq!(
            name(|events| events.remove("Elm", &id)),
            (vec![("wych".into(), None)], vec![], 1)
        );
    }
}
