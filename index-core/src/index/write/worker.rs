//! A worker stores and inverts pages, and flushes them to the workspace a run at a time.
//! It numbers its documents from zero; the flush gives them the next free numbers, all consecutive.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::inverter::Inverter;
use super::resolve::{Mention, UNCHANGED};
use super::workspace::Workspace;
use crate::index::catalog::{self, PageRole, PageRow};
use crate::index::documents::{self, DocStats, Document, NewColumns, PIECE_BYTES, StoredWriter};
use crate::pool::lock;
use crate::store::Lease;
use crate::store::bytes::{Put, Reader};
use crate::trees::postings::DocNumber;
use crate::{Error, Page, PageId, Result};

pub(super) struct Worker {
    pub(super) inverter: Inverter,
    stored: StoredWriter,
    columns: NewColumns,
    /// Id keys and mentions, whose documents are numbered from zero until they are flushed.
    mentions: Vec<u8>,
    scratch: Vec<u8>,
}

impl Worker {
    pub(super) fn new(workspace: &Workspace<'_>) -> Self {
        let inverter = Inverter::new(workspace.analyzer.clone(), workspace.budget.run_words);
        Self {
            inverter,
            stored: StoredWriter::default(),
            columns: NewColumns::default(),
            mentions: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub(super) fn put(
        &mut self,
        workspace: &Workspace<'_>,
        pack: &mut Lease<'_>,
        order: (u64, u64),
        page: &Page,
    ) -> Result<()> {
        page.check()?;
        let id = catalog::id_key(&page.id);
        self.scratch.clear();
        match &page.redirect {
            None => documents::put_body(page, &mut self.scratch),
            Some(target) => {
                self.scratch.put_bytes(target.as_bytes());
                self.scratch.put_optional(page.revision);
                self.scratch
                    .put_optional(page.timestamp.map(i64::cast_unsigned));
            }
        }
        let hash = xxh3_64_with_seed(
            &self.scratch,
            xxh3_64(page.title.as_bytes()) ^ u64::from(page.redirect.is_some()),
        );
        let role = match &page.redirect {
            Some(target) => PageRole::Redirect { target },
            None if workspace
                .base()
                .page_row(&id)?
                .is_some_and(|old| old.hash == hash) =>
            {
                PageRole::Document(UNCHANGED)
            }
            None => PageRole::Document(self.index(workspace, pack, page)?),
        };
        let row = PageRow {
            hash,
            revision: page.revision,
            timestamp: page.timestamp,
            role,
            title: &page.title,
        };
        self.mention(
            workspace,
            pack,
            &id,
            Mention {
                order,
                row: Some(row),
            },
        )
    }

    pub(super) fn delete(
        &mut self,
        workspace: &Workspace<'_>,
        pack: &mut Lease<'_>,
        order: (u64, u64),
        id: &PageId,
    ) -> Result<()> {
        self.mention(
            workspace,
            pack,
            &catalog::id_key(id),
            Mention { order, row: None },
        )
    }

    /// Inverts and stores a document whose body is in `scratch`.
    fn index(
        &mut self,
        workspace: &Workspace<'_>,
        pack: &mut Lease<'_>,
        page: &Page,
    ) -> Result<DocNumber> {
        let doc = self.columns.doc_stats.len() as DocNumber;
        let keywords = self
            .columns
            .values
            .add(workspace.schema.stored(), page, doc)?;
        let mut pieces = text::passage::split_into_pieces(&page.text, PIECE_BYTES);
        let length = self.inverter.add_in_pieces(page, &keywords, &mut pieces);
        if length > DocStats::MAX_LENGTH {
            return Err(Error::Invalid(format!(
                "page {:?} has more than {} words",
                page.id.as_str(),
                DocStats::MAX_LENGTH
            )));
        }
        self.columns.doc_stats.push(DocStats::new(length, 0));
        self.columns.orders.push(documents::id_order(&page.id));
        let document = Document {
            id: page.id.as_str(),
            title: &page.title,
            body: &self.scratch,
            pieces: &pieces,
        };
        self.stored.push(
            document,
            &workspace.compression_dictionary,
            pack,
            &mut self.columns.records,
        )?;
        Ok(doc)
    }

    fn mention(
        &mut self,
        workspace: &Workspace<'_>,
        pack: &mut Lease<'_>,
        id: &[u8],
        mention: Mention<'_>,
    ) -> Result<()> {
        self.scratch.clear();
        mention.put(&mut self.scratch);
        self.mentions.put_bytes(id);
        self.mentions.put_bytes(&self.scratch);
        if self.inverter.is_full() || self.mentions.len() > workspace.budget.run_words {
            self.flush(workspace, pack)?;
        }
        Ok(())
    }

    pub(super) fn flush(&mut self, workspace: &Workspace<'_>, pack: &mut Lease<'_>) -> Result<()> {
        self.stored.flush(
            &workspace.compression_dictionary,
            pack,
            &mut self.columns.records,
        )?;
        let run = (!self.columns.doc_stats.is_empty()).then(|| self.inverter.finish_run());
        let mut gathered = lock(&workspace.gathered);
        let first = gathered.number(workspace.base().contents.numbers, &mut self.columns)?;
        let mut mentions = Reader(&self.mentions);
        while let Some((id, mention)) = mentions.bytes().zip(mentions.bytes()) {
            let mut mention = Mention::parse(mention);
            if let Some(PageRow {
                role: PageRole::Document(doc @ ..UNCHANGED),
                ..
            }) = &mut mention.row
            {
                *doc += first;
            }
            self.scratch.clear();
            mention.put(&mut self.scratch);
            gathered.mentions.push(id, &self.scratch)?;
        }
        drop(gathered);
        self.mentions.clear();
        run.map_or(Ok(()), |mut run| {
            run.first = Some(first);
            workspace.keep_run(run)
        })
    }
}
