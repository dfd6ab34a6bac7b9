//! Decides what becomes of each id: which of its revisions stays, and what that replaces.
//! It is a sort-merge join, by id, of the input's mentions with the old table of pages.

use std::collections::BTreeMap;

use super::family::Events;
use super::options::Mode;
use super::sorter::Sorter;
use super::warnings::{Collisions, Rival};
use crate::index::catalog::{self, PageRole, PageRow};
use crate::index::documents::DocStats;
use crate::index::version::Version;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::{DocNumber, END};
use crate::trees::table::{Cursor, Row, TableWriter};
use crate::{Changes, Result};

/// Stands for the number of a document that was not indexed, being the same as the one in the index.
pub(super) const UNCHANGED: DocNumber = END;

/// One mention of an id in the input.
#[derive(Clone, Copy)]
pub(super) struct Mention<'a> {
    /// The batch, and the position in it.
    pub(super) order: (u64, u64),
    /// `None` deletes.
    pub(super) row: Option<PageRow<'a>>,
}

impl<'a> Mention<'a> {
    pub(super) fn put(&self, out: &mut Vec<u8>) {
        out.put_varint(self.order.0);
        out.put_varint(self.order.1);
        if let Some(row) = self.row {
            row.put(out);
        }
    }

    pub(super) fn parse(bytes: &'a [u8]) -> Self {
        let mut reader = Reader(bytes);
        let order = reader
            .varint()
            .zip(reader.varint())
            .expect("written by `put`");
        Self {
            order,
            row: PageRow::take(&mut reader),
        }
    }
}

/// What the ids came to.
#[derive(Default)]
pub(super) struct Resolution {
    pub(super) changes: Changes,
    pub(super) any_change: bool,
    /// What each batch changed, as if the batches had been written one by one.
    pub(super) by_batch: Option<BTreeMap<u64, Changes>>,
    /// Old documents that go. Their titles lie all over the disk, so their events are left to the caller.
    pub(super) retired: Vec<DocNumber>,
    /// Whether a new document lost to another of its id. Its statistics then say that it is retired.
    pub(super) any_superseded: bool,
    pub(super) collisions: Collisions,
}

pub(super) struct Resolver<'a, 'b> {
    pub(super) base: &'a Version,
    pub(super) mode: Mode,
    /// Of the new documents.
    pub(super) doc_stats: &'a mut [DocStats],
    pub(super) pages: &'a mut TableWriter<'b>,
    pub(super) events: &'a mut Events<'b>,
    pub(super) resolution: Resolution,
}

impl<'a> Resolver<'a, '_> {
    /// Walks the mentions beside the old pages, both in order of id.
    /// `passed` is told now and then how many more there have been, and may stop the walk.
    pub(super) fn resolve(
        mut self,
        mentions: Sorter<'_>,
        passed: &dyn Fn(usize) -> Result<()>,
    ) -> Result<Resolution> {
        let mut old_pages = self.base.pages().cursor(&[])?;
        let mut untold = 0;
        mentions.for_each_group(|id, mentions| {
            untold += mentions.len();
            if untold >= TableWriter::BATCH {
                passed(std::mem::take(&mut untold))?;
            }
            self.pass_unmentioned(&mut old_pages, Some(id))?;
            let old = old_pages
                .current()
                .filter(|&(key, _)| key == id)
                .map(|(_, found)| found.decode(PageRow::take))
                .transpose()?;
            if old.is_some() {
                old_pages.advance()?;
            }
            let mut mentions: smallvec::SmallVec<[Mention<'_>; 2]> =
                mentions.iter().map(|bytes| Mention::parse(bytes)).collect();
            mentions.sort_unstable_by_key(|mention| mention.order);
            for pair in mentions.windows(2) {
                if let (Some(a), Some(b)) = (pair[0].row, pair[1].row)
                    && a.hash != b.hash
                {
                    let rivals = [a, b].map(|row| Rival {
                        title: row.title,
                        revision: row.revision,
                        timestamp: row.timestamp,
                    });
                    self.resolution
                        .collisions
                        .note(|| catalog::id_from_key(id), rivals);
                }
            }
            let new = self.winner(old, &mentions);
            let differs = self.replace(id, old, new)?;
            for role in mentions
                .iter()
                .filter_map(|mention| Some(mention.row?.role))
            {
                if let PageRole::Document(doc @ ..UNCHANGED) = role
                    && !(differs && new.is_some_and(|new| new.role == role))
                {
                    self.doc_stats[(doc - self.base.contents.numbers) as usize] = DocStats::RETIRED;
                    self.resolution.any_superseded = true;
                }
            }
            Ok(())
        })?;
        self.pass_unmentioned(&mut old_pages, None)?;
        Ok(self.resolution)
    }

    /// Moves past the old pages before `id`, removing them if the input replaces everything.
    fn pass_unmentioned(&mut self, old_pages: &mut Cursor<'a>, id: Option<&[u8]>) -> Result<()> {
        if self.mode == Mode::Update {
            return id.map_or(Ok(()), |id| old_pages.seek(id));
        }
        while let Some((key, found)) = old_pages
            .current()
            .filter(|&(key, _)| id.is_none_or(|id| key < id))
        {
            self.replace(key, Some(found.decode(PageRow::take)?), None)?;
            old_pages.advance()?;
        }
        Ok(())
    }

    /// Each mention in turn takes the place of what came before it, unless it is an older revision.
    fn winner<'r>(
        &mut self,
        old: Option<PageRow<'r>>,
        mentions: &[Mention<'r>],
    ) -> Option<PageRow<'r>> {
        let mut winner = old.filter(|_| self.mode == Mode::Update);
        for mention in mentions {
            let outdated = mention
                .row
                .zip(winner)
                .is_some_and(|(row, winner)| row.is_older_than(&winner));
            let batch = self
                .resolution
                .by_batch
                .as_mut()
                .map(|batches| batches.entry(mention.order.0).or_default());
            if outdated {
                batch
                    .into_iter()
                    .chain([&mut self.resolution.changes])
                    .for_each(|changes| changes.outdated += 1);
            } else {
                batch.map(|batch| batch.count(winner.as_ref(), mention.row.as_ref()));
                winner = mention.row;
            }
        }
        winner
    }

    /// Records the change, and says whether there is one.
    fn replace(
        &mut self,
        id: &[u8],
        old: Option<PageRow<'_>>,
        new: Option<PageRow<'_>>,
    ) -> Result<bool> {
        if !self.resolution.changes.count(old.as_ref(), new.as_ref()) {
            return Ok(false);
        }
        self.resolution.any_change = true;
        match old.map(|old| old.role) {
            Some(PageRole::Document(doc)) => self.resolution.retired.push(doc),
            Some(PageRole::Redirect { target }) => self.events.remove(target, id)?,
            None => {}
        }
        let Some(mut new) = new else {
            return self.pages.push(id, None).map(|()| true);
        };
        match new.role {
            PageRole::Document(doc) => {
                self.events
                    .add_document(std::mem::take(&mut new.title), id, doc)?
            }
            PageRole::Redirect { target } => self.events.add_redirect(target, id, new.title)?,
        }
        let mut value = Vec::with_capacity(32);
        new.put(&mut value);
        self.pages
            .push(id, Some(Row::new(0, &value)))
            .map(|()| true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::store::Output;
    use crate::tests::{Scratch, page};
    use crate::trees::table::TableTree;
    use crate::{Page, PageId};

    /// Resolves mentions of (id, revision) against the pages "1" and "2", both of revision 5.
    /// No revision deletes. Also says which of the mentions' documents are still live.
    fn resolve(mode: Mode, mentioned: &[(&str, Option<u64>)]) -> (Resolution, Vec<bool>) {
        let old = ["1", "2"].map(|id| Page {
            revision: Some(5),
            ..page(id, "", "otter")
        });
        let scratch = Scratch::new();
        let index = scratch.with(&old);
        let base = &index.newest().unwrap().version;
        let output = Output::new(index.history().begin().unwrap(), 1 << 20);
        let sorter = || Sorter::new(output.transaction().folder(), 1 << 20);
        let mut mentions = sorter();
        for (number, &(id, revision)) in (0..).zip(mentioned) {
            let row = revision.map(|_| PageRow {
                hash: number,
                revision,
                timestamp: None,
                role: PageRole::Document(2 + number as DocNumber),
                title: "",
            });
            let mut bytes = Vec::new();
            Mention {
                order: (number, 0),
                row,
            }
            .put(&mut bytes);
            mentions
                .push(&catalog::id_key(&PageId::from(id)), &bytes)
                .unwrap();
        }
        let mut doc_stats = vec![DocStats::new(1, 0); mentioned.len()];
        let pages = TableTree::new(&base.packs, base.contents.pages);
        let resolver = Resolver {
            base,
            mode,
            doc_stats: &mut doc_stats,
            pages: &mut TableWriter::new(pages, &output, 1 << 20),
            events: &mut Events::new(sorter()),
            resolution: Resolution::default(),
        };
        let resolution = resolver.resolve(mentions, &|_| Ok(())).unwrap();
        (
            resolution,
            doc_stats.into_iter().map(DocStats::is_live).collect(),
        )
    }

    #[test]
    fn an_update_takes_the_newest_revision_and_retires_the_others() {
        let mentioned = [
            ("1", Some(7)),
            ("1", Some(6)),
            ("2", Some(4)),
            ("3", Some(1)),
            ("3", None),
        ];
        let (resolution, live) = resolve(Mode::Update, &mentioned);
        let expected = Changes {
            changed: 1,
            outdated: 2,
            ..Changes::default()
        };
        assert_eq!(
            (resolution.changes, resolution.retired),
            (expected, vec![0])
        );
        assert_eq!(live[..4], [true, false, false, false]);
    }

    #[test]
    fn a_full_write_takes_an_older_revision_and_removes_what_it_does_not_mention() {
        let (resolution, live) = resolve(Mode::Replace, &[("2", Some(4))]);
        let expected = Changes {
            changed: 1,
            removed: 1,
            ..Changes::default()
        };
        assert_eq!(
            (resolution.changes, resolution.retired),
            (expected, vec![0, 1])
        );
        assert_eq!(live, [true]);
    }
}
