//! One version of an index, open for reading: its statistics, its pages, and how it differs from another.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::index::catalog::{self, PageRole, PageRow};
use crate::index::documents::BodyReader;
use crate::index::fields::Schema;
use crate::index::version::Version;
use crate::store::bytes::Reader;
use crate::store::{Pinned, SnapshotId};
use crate::trees::postings::DocNumber;
use crate::trees::table::{Row, TableTree};
use crate::{Changes, Error, Page, PageId, Result, Site, deadline};

/// One version of an index. It never changes, and no garbage collection takes its files while it lives.
pub struct Snapshot {
    pub(crate) version: Version,
    pub(crate) pinned: Pinned,
}

/// A snapshot's sizes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Stats {
    /// Its number.
    pub snapshot: SnapshotId,
    /// Live documents.
    pub documents: u64,
    /// Redirects.
    pub redirects: u64,
    /// The words of all live documents.
    pub words: u64,
    /// Terms in the dictionary, of all fields, the unstemmed words included.
    pub terms: u64,
    /// Changed and deleted documents whose postings wait for a compaction.
    pub retired: u64,
    /// The size of the packs that it needs.
    pub bytes: u64,
    /// The language that it stems in.
    pub language: Option<String>,
    /// The version of the analyzer that made its terms.
    pub analyzer: u32,
    /// The wiki's name.
    pub site: Option<String>,
    /// The declared fields, if there are any.
    #[serde(skip_serializing_if = "Schema::is_empty")]
    #[cfg_attr(feature = "openapi", schema(required = false))]
    pub fields: Schema,
}

/// How one page differs between two snapshots.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Difference {
    /// The page's id.
    pub id: PageId,
    /// What it was; `None` if it was added.
    pub before: Option<PageSummary>,
    /// What it is; `None` if it was removed.
    pub after: Option<PageSummary>,
}

/// A page without its text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct PageSummary {
    /// Its title.
    pub title: String,
    /// For a redirect, its target.
    pub redirect: Option<String>,
    /// Its revision's id.
    pub revision: Option<u64>,
}

impl Snapshot {
    pub(crate) fn open(pinned: Pinned) -> Result<Self> {
        Ok(Self {
            version: Version::new(pinned.packs.clone(), pinned.content()?)?,
            pinned,
        })
    }

    /// Its number.
    pub fn id(&self) -> SnapshotId {
        self.pinned.number()
    }

    /// What its input said of the wiki.
    pub fn site(&self) -> &Site {
        &self.version.contents.site
    }

    /// How far it has followed a live wiki, if it was synced since its last build.
    pub fn sync_position(&self) -> Option<&crate::SyncPosition> {
        self.version.contents.additions.sync.as_ref()
    }

    /// The language that it stems in.
    pub fn language(&self) -> Option<&str> {
        self.version.contents.language.as_deref()
    }

    /// What made its terms, and reads the words of its queries.
    pub fn analyzer(&self) -> &crate::analysis::Analyzer {
        &self.version.analyzer
    }

    /// The fields that were declared.
    pub fn fields(&self) -> &Schema {
        self.version.schema()
    }

    /// A checksum of the packs that it needs, written as a [`Source`](crate::Source)'s is.
    pub fn checksum(&self) -> String {
        format!("xxh3:{:016x}", self.pinned.digest())
    }

    /// Its sizes.
    pub fn stats(&self) -> Stats {
        let contents = &self.version.contents;
        Stats {
            snapshot: self.id(),
            documents: contents.documents,
            redirects: contents.redirects,
            words: contents.words,
            terms: self.version.dictionary().len(),
            retired: contents.retired(),
            bytes: self.pinned.bytes(),
            language: contents.language.clone(),
            analyzer: contents.additions.analyzer.into(),
            site: contents.site.name.clone(),
            fields: self.fields().clone(),
        }
    }

    /// Whether its packs have grown by half, or a quarter of its documents are retired, since it was
    /// written whole. Compacting just then costs a constant share of the writing that led to it.
    pub fn is_worth_compacting(&self) -> bool {
        let contents = &self.version.contents;
        self.pinned.bytes() > contents.compact_bytes * 3 / 2 + (1 << 20)
            || contents.retired() > contents.documents / 3 + 16
    }

    fn document(&self, doc: DocNumber) -> Result<Page> {
        BodyReader::default().page(&self.version, &self.version.head(doc)?)
    }

    /// The document or redirect with this id.
    pub fn page(&self, id: &PageId) -> Result<Option<Page>> {
        let Some(PageRow {
            role,
            title,
            revision,
            timestamp,
            ..
        }) = self.version.page_row(&catalog::id_key(id))?
        else {
            return Ok(None);
        };
        Ok(Some(match role {
            PageRole::Document(doc) => self.document(doc)?,
            PageRole::Redirect { target } => Page {
                id: id.clone(),
                title: title.to_owned(),
                redirect: Some(target.to_owned()),
                revision,
                timestamp,
                ..Page::default()
            },
        }))
    }

    /// As [`Self::page`], without reading the text.
    pub fn page_summary(&self, id: &PageId) -> Result<Option<PageSummary>> {
        self.summary(self.version.page_row(&catalog::id_key(id))?)
    }

    /// Visits every document and redirect in order of id, without reading any text.
    pub fn for_each_page_summary(&self, mut visit: impl FnMut(PageId, PageSummary)) -> Result<()> {
        self.version.pages().for_each(&[], |id, found| {
            if let Some(summary) = self.summary(Some(found.decode(PageRow::take)?))? {
                visit(catalog::id_from_key(id), summary);
            }
            Ok(())
        })
    }

    /// The document or redirect with exactly this title; of several, a document, and then the first by id.
    pub fn page_titled(&self, title: &str) -> Result<Option<Page>> {
        let mut ids = Vec::new();
        self.version.for_each_namesake(title, |id, row, _| {
            ids.extend((row.title == title).then(|| {
                (
                    matches!(row.role, PageRole::Redirect { .. }),
                    catalog::id_from_key(id),
                )
            }));
            Ok(())
        })?;
        ids.into_iter()
            .min()
            .map_or(Ok(None), |(_, id)| self.page(&id))
    }

    /// The document that `title` names, itself or through a redirect, in any case and punctuation.
    pub fn find_title(&self, title: &str) -> Result<Option<Page>> {
        self.version
            .closest_title(title, false)?
            .map(|doc| self.document(doc))
            .transpose()
    }

    /// The titles of the redirects to the page with exactly this title.
    pub fn redirects_to(&self, title: &str) -> Result<Vec<String>> {
        let mut titles = Vec::new();
        self.version
            .for_each_redirect(title, |_, name| titles.push(name.to_owned()))?;
        Ok(itertools::Itertools::unique(titles.into_iter()).collect())
    }

    /// How many links lead to the page with exactly this title, through redirects too.
    pub fn in_links(&self, title: &str) -> Result<u64> {
        Ok(self
            .version
            .titled(title)?
            .map_or(0, |(_, prominence)| prominence.in_links()))
    }

    /// Every document with its length in words, in no set order.
    pub fn documents(&self) -> impl Iterator<Item = Result<(Page, u32)>> + '_ {
        let mut bodies = BodyReader::default();
        let mut read = move |doc| {
            let stats = self.version.columns.stats(doc)?;
            let page = || {
                Ok((
                    bodies.page(&self.version, &self.version.head(doc)?)?,
                    stats.length(),
                ))
            };
            stats.is_live().then(page).transpose()
        };
        (0..self.version.contents.numbers).filter_map(move |doc| read(doc).transpose())
    }

    /// Counts the pages that differ in `newer`, and lists up to `limit` of those after the id `after`, in order of id.
    /// Subtrees that the two share are skipped, so the time follows the change, unless a compaction lies between.
    pub fn diff(
        &self,
        newer: &Self,
        after: Option<&PageId>,
        limit: usize,
    ) -> Result<(Changes, Vec<Difference>)> {
        if self.pinned.identity() != newer.pinned.identity() {
            return Err(Error::Invalid(
                "only snapshots of one index can be compared".into(),
            ));
        }
        let (after, mut changes, mut listed) =
            (after.map(catalog::id_key), Changes::default(), Vec::new());
        let mut compare = |id: &[u8], old: Option<&Row>, new: Option<&Row>| {
            deadline::tick(1)?;
            let (old, new) = (self.decode(old)?, newer.decode(new)?);
            if changes.count(old.as_ref(), new.as_ref())
                && listed.len() < limit
                && after.as_deref().is_none_or(|after| id > after)
            {
                listed.push(Difference {
                    id: catalog::id_from_key(id),
                    before: self.summary(old)?,
                    after: newer.summary(new)?,
                });
            }
            Ok(())
        };
        let [old, new] = [self, newer].map(|snapshot| {
            TableTree::new(&snapshot.version.packs, snapshot.version.contents.pages)
        });
        let mut result: Result<()> = Ok(());
        old.diff(&new, |id, old, new| {
            result = compare(id, old, new);
            if result.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        result.map(|()| (changes, listed))
    }

    fn decode<'a>(&self, row: Option<&'a Row>) -> Result<Option<PageRow<'a>>> {
        let decode = |row: &'a Row| {
            PageRow::take(&mut Reader(&row.value))
                .ok_or_else(|| self.version.packs.inconsistent("a page's row is malformed"))
        };
        row.map(decode).transpose()
    }

    pub(super) fn summary(&self, row: Option<PageRow<'_>>) -> Result<Option<PageSummary>> {
        let Some(row) = row else {
            return Ok(None);
        };
        let (title, redirect) = match row.role {
            PageRole::Document(doc) => (self.version.head(doc)?.title, None),
            PageRole::Redirect { target } => (row.title, Some(target.to_owned())),
        };
        Ok(Some(PageSummary {
            title: title.to_owned(),
            redirect,
            revision: row.revision,
        }))
    }
}
