//! One version of an index's trees, and the lookups that searching and writing share.
//! A writer with nothing to start from uses the empty version.

use std::sync::{Arc, OnceLock};

use xxhash_rust::xxh3::xxh3_64;

use crate::analysis::{Analyzer, spelling_distance};
use crate::index::catalog::{self, PageRole, PageRow, Prominence, TitleRow};
use crate::index::contents::Contents;
use crate::index::documents::{BodySource, Columns, Head, StoredDictionary};
use crate::index::fields::{ColumnCache, Schema};
use crate::index::ranking::{CLASSES, importance_class, importance_factor};
use crate::index::term;
use crate::store::{Address, Packs};
use crate::trees::postings::{DocNumber, PostingList};
use crate::trees::table::{Node, Table};
use crate::{PageId, Result};

pub(crate) struct Version {
    pub(crate) packs: Arc<Packs>,
    pub(crate) contents: Contents,
    pub(crate) analyzer: Analyzer,
    pub(crate) columns: Columns,
    pub(crate) field_columns: ColumnCache,
    importance: OnceLock<Importance>,
    /// Of the compression dictionary.
    dictionary_hash: OnceLock<u64>,
}

/// The importance factors of one version, as pruning needs them.
pub(crate) struct Importance {
    /// One over each class's factor.
    pub(crate) discounts: [f32; CLASSES],
    pub(crate) greatest: f32,
}

impl Version {
    pub(crate) fn new(packs: Arc<Packs>, contents: Contents) -> Result<Self> {
        let analyzer = Analyzer::new(contents.language.as_deref()).map_err(|error| {
            crate::Error::Invalid(format!(
                "the index was made with a stemmer that this release lacks: {error}"
            ))
        })?;
        let analyzer = analyzer.with_version(contents.additions.analyzer);
        let columns = Columns::new(
            &packs,
            contents.columns,
            contents.numbers,
            contents.additions.chunk_bits,
        );
        Ok(Self {
            field_columns: ColumnCache::new(&contents.additions.fields.schema),
            packs,
            contents,
            analyzer,
            columns,
            importance: OnceLock::new(),
            dictionary_hash: OnceLock::new(),
        })
    }

    pub(crate) fn schema(&self) -> &Schema {
        &self.contents.additions.fields.schema
    }

    /// `None` if no page has an in-link.
    pub(crate) fn importance(&self) -> Option<&Importance> {
        let most_links =
            Some(Prominence(self.contents.titles?.weight).in_links()).filter(|&links| links > 0)?;
        let factor = |class| importance_factor(class, self.contents.documents) as f32;
        Some(self.importance.get_or_init(|| Importance {
            discounts: std::array::from_fn(|class| 1.0 / factor(class as u32)),
            greatest: factor(importance_class(most_links)),
        }))
    }

    fn table(&self, root: Option<Node>) -> Table<'_> {
        Table {
            packs: &self.packs,
            root,
        }
    }

    pub(crate) fn dictionary(&self) -> Table<'_> {
        self.table(self.contents.dictionary)
    }

    /// How the dictionary's keys start for the words as they are written; `None` if it has only their stems.
    pub(crate) fn written_field(&self) -> Option<&'static [u8]> {
        match self.analyzer.language() {
            None => Some(&[]),
            Some(_) => term::keeps_written_words(&self.analyzer).then_some(&[term::WRITTEN]),
        }
    }

    pub(crate) fn pages(&self) -> Table<'_> {
        self.table(self.contents.pages)
    }

    pub(crate) fn titles(&self) -> Table<'_> {
        self.table(self.contents.titles)
    }

    pub(crate) fn postings(&self, term: &[u8]) -> Result<Option<PostingList<'_>>> {
        self.dictionary()
            .get(term)?
            .map(PostingList::open)
            .transpose()
    }

    pub(crate) fn page_row(&self, id_key: &[u8]) -> Result<Option<PageRow<'_>>> {
        self.pages()
            .get(id_key)?
            .map(|found| found.decode(PageRow::take))
            .transpose()
    }

    pub(crate) fn head(&self, doc: DocNumber) -> Result<Head<'_>> {
        Head::read(&self.packs, self.columns.record(doc)?)
    }

    /// Has the system read a document's head and the bytes before it, which hold all of a usual body.
    pub(crate) fn read_ahead(&self, head: Address) -> Result<()> {
        let from = head.offset.saturating_sub(16 << 10);
        self.packs.get(head.pack)?.read_ahead(from..head.offset);
        Ok(())
    }

    /// A document's id. If it is a number, the columns have it.
    pub(crate) fn id(&self, doc: DocNumber) -> Result<PageId> {
        Ok(match self.columns.order(doc)? {
            u64::MAX => self.head(doc)?.id.into(),
            number => number.into(),
        })
    }

    /// Prefetches documents' heads: first where they all are, and then the heads.
    pub(crate) fn prefetch_heads(
        &self,
        docs: impl Iterator<Item = DocNumber> + Clone,
    ) -> Result<()> {
        self.columns.prefetch_records(docs.clone())?;
        for doc in docs {
            self.packs.prefetch(self.columns.record(doc)?, 128);
        }
        Ok(())
    }

    /// Visits the pages whose titles fold as `title` does, in order of id, each with its id's key.
    pub(crate) fn for_each_namesake<'a>(
        &'a self,
        title: &str,
        mut visit: impl FnMut(&[u8], TitleRow<'a>, Prominence) -> Result<()>,
    ) -> Result<()> {
        if self.contents.titles.is_none() {
            return Ok(());
        }
        let prefix = catalog::title_prefix(&self.analyzer, title);
        self.titles().for_each(&prefix, |key, found| {
            visit(
                &key[prefix.len()..],
                found.decode(TitleRow::take)?,
                Prominence(found.weight),
            )
        })
    }

    /// The document that a redirect to `title` leads to: of those so titled, the first by id.
    pub(crate) fn titled(&self, title: &str) -> Result<Option<(DocNumber, Prominence)>> {
        let prefix = catalog::title_prefix(&self.analyzer, title);
        let mut cursor = self.titles().cursor(&prefix)?;
        while let Some((_, found)) = cursor.current().filter(|(key, _)| key.starts_with(&prefix)) {
            let row = found.decode(TitleRow::take)?;
            if let (PageRole::Document(doc), true) = (row.role, row.title == title) {
                return Ok(Some((doc, Prominence(found.weight))));
            }
            cursor.advance()?;
        }
        Ok(None)
    }

    /// The document that a row of the titles table stands for.
    pub(crate) fn follow(&self, row: TitleRow<'_>) -> Result<Option<DocNumber>> {
        match row.role {
            PageRole::Document(doc) => Ok(Some(doc)),
            PageRole::Redirect { target } => Ok(self.titled(target)?.map(|(doc, _)| doc)),
        }
    }

    /// The document that `text` names, itself or through a redirect, in any case and, unless `literally`,
    /// with any punctuation. The closest spelling wins; then a page over a redirect, the more prominent, the first id.
    pub(crate) fn closest_title(&self, text: &str, literally: bool) -> Result<Option<DocNumber>> {
        let text = text.trim();
        let mut best = None;
        self.for_each_namesake(text, |_, row, prominence| {
            let is_redirect = matches!(row.role, PageRole::Redirect { .. });
            let key = (
                spelling_distance(text, row.title),
                is_redirect,
                std::cmp::Reverse(prominence.0),
            );
            let fits = !literally || row.title.to_lowercase() == text.to_lowercase();
            if fits
                && self.analyzer.is_same_name(text, row.title)
                && prominence.0 > 0
                && best.is_none_or(|(best, _)| key < best)
            {
                best = Some((key, row));
            }
            Ok(())
        })?;
        best.map_or(Ok(None), |(_, row)| self.follow(row))
    }

    /// Visits the redirects to `title` in order of id, with each one's id key and title.
    pub(crate) fn for_each_redirect<'a>(
        &'a self,
        title: &str,
        mut visit: impl FnMut(&[u8], &'a str),
    ) -> Result<()> {
        if self.contents.redirects_by_target.is_none() || title.is_empty() {
            return Ok(());
        }
        let prefix = catalog::target_prefix(title);
        self.table(self.contents.redirects_by_target)
            .for_each(&prefix, |key, found| {
                visit(
                    &key[prefix.len()..],
                    found.decode(|reader| str::from_utf8(reader.0).ok())?,
                );
                Ok(())
            })
    }

    /// A document's title, then the titles of the redirects to it.
    pub(crate) fn names(&self, doc: DocNumber) -> Result<Vec<&str>> {
        let title = self.head(doc)?.title;
        let mut names = vec![title];
        self.for_each_redirect(title, |_, name| names.push(name))?;
        Ok(names)
    }
}

impl BodySource for Version {
    fn packs(&self) -> &Packs {
        &self.packs
    }

    fn compression_dictionary(&self) -> Result<Option<StoredDictionary<'_>>> {
        let stored = |address| {
            let bytes = self.packs.record(address)?;
            let hash = *self.dictionary_hash.get_or_init(|| xxh3_64(bytes));
            Ok(StoredDictionary { bytes, hash })
        };
        self.contents.compression_dictionary.map(stored).transpose()
    }
}
