//! A title's family is the documents that have the title and the redirects to it. A write notes what
//! happens to each family as events, and the old family and its events give the new one.

use std::collections::BTreeMap;
use std::sync::Mutex;

use super::sorter::{Record, Sorter};
use crate::Result;
use crate::index::catalog::{self, PageRole};
use crate::index::version::Version;
use crate::pool::lock;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::DocNumber;
use crate::trees::table::{Bytes, TableWriter};

/// What happened to the page with some title, or to the redirects and links that point at it.
pub(super) struct Events<'a> {
    sorter: Sorter<'a>,
    value: Vec<u8>,
}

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

    pub(super) fn len(&self) -> usize {
        self.sorter.len()
    }

    /// The events in order of their titles' keys, in batches that part no title's events.
    pub(super) fn batches(&mut self) -> Result<impl Iterator<Item = Vec<Record<'_>>>> {
        let mut events = self.sorter.sorted()?.peekable();
        Ok(std::iter::from_fn(move || {
            let mut batch = Vec::from_iter(events.by_ref().take(TableWriter::BATCH));
            let (last, _) = *batch.last()?;
            batch.extend(std::iter::from_fn(|| {
                events.next_if(|(key, _)| *key == last)
            }));
            Some(batch)
        }))
    }

    /// The links to `title` changed in number. Pages that are new have their own events.
    pub(super) fn relink(events: &Mutex<Self>, base: &Version, title: &str) -> Result<()> {
        base.for_each_namesake(title, |_, row, _| match row.role {
            _ if row.title != title => Ok(()),
            PageRole::Document(_) => lock(events).push(title, RELINK, &[], &[]),
            PageRole::Redirect { target } => lock(events).push(target, RELINK, &[], &[]),
        })
    }
}

/// The documents with one title and the redirects to it, each by id key.
#[derive(Clone, Default)]
pub(super) struct Family<'a> {
    pub(super) documents: BTreeMap<Bytes, DocNumber>,
    pub(super) redirects: BTreeMap<Bytes, &'a str>,
}

impl<'a> Family<'a> {
    pub(super) fn read(version: &'a Version, title: &str) -> Result<Self> {
        let mut family = Self::default();
        version.for_each_namesake(title, |id, row, _| {
            if let (PageRole::Document(doc), true) = (row.role, row.title == title) {
                family.documents.insert(id.into(), doc);
            }
            Ok(())
        })?;
        version.for_each_redirect(title, |id, name| {
            family.redirects.insert(id.into(), name);
        })?;
        Ok(family)
    }

    /// The family once the events have happened; `None` if it has only gained or lost links,
    /// as most of an update's have. Removals come first, since a page may go and come again.
    pub(super) fn after(&self, events: &[Record<'a>]) -> Option<Self> {
        if events.iter().all(|(_, event)| event[0] == RELINK) {
            return None;
        }
        let mut family = self.clone();
        let events = events.iter().filter_map(|(_, event)| {
            let mut reader = Reader(event);
            Some((reader.u8()?, Bytes::from(reader.bytes()?), reader))
        });
        for (_, id, _) in events.clone().filter(|&(kind, ..)| kind == REMOVE) {
            family.documents.remove(&id);
            family.redirects.remove(&id);
        }
        for (kind, id, mut rest) in events {
            match kind {
                ADD_DOCUMENT => family.documents.extend(rest.u32().map(|doc| (id, doc))),
                ADD_REDIRECT => family
                    .redirects
                    .extend(str::from_utf8(rest.0).map(|name| (id, name))),
                _ => {}
            }
        }
        Some(family)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removals_come_before_additions_and_links_alone_change_no_family() {
        let folder = tempfile::tempdir().unwrap();
        let mut events = Events::new(Sorter::new(folder.path(), 1 << 20));
        events.add_document("Elm", b"1", 8).unwrap();
        events.remove("Elm", b"1").unwrap();
        events.remove("Elm", b"2").unwrap();
        events.add_redirect("Elm", b"3", "Ulmus").unwrap();
        events.push("Oak", RELINK, &[], &[]).unwrap();
        let events = Vec::from_iter(events.batches().unwrap().flatten());
        let id = |id: &[u8]| Bytes::from(id);
        let old = Family {
            documents: [(id(b"1"), 5)].into(),
            redirects: [(id(b"2"), "Elms")].into(),
        };
        let new = old.after(&events[..4]).unwrap();
        assert_eq!(new.documents, [(id(b"1"), 8)].into());
        assert_eq!(new.redirects, [(id(b"3"), "Ulmus")].into());
        assert!(old.after(&events[4..]).is_none());
    }
}
