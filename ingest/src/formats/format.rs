//! What the formats have in common: an input is cut into chunks by one thread at a time,
//! and any thread parses a chunk into pages.

use std::sync::Arc;

use index_core::{Page, PageId, Site};

use crate::error::{Fault, page_label};
use crate::options::ReadOptions;
use crate::source::container::bz2::Blocks;

/// Whether an input has more to give.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    More,
    End,
}

/// An open input of one format. Its methods run on one thread at a time, so they only find
/// where pages end, and leave all other work to the chunks.
pub(crate) trait Format: Send {
    /// What the input says of its wiki. This is asked before `advance`, or never.
    fn read_site(&mut self) -> Result<Site, Fault> {
        Ok(Site::default())
    }

    /// Reads about `bytes` more, which may end in the middle of a page.
    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault>;

    /// The pages that were completed. This is asked after every `advance`, even one that failed.
    fn take_chunk(&mut self) -> Option<Chunk>;

    /// What the user should know, once the input has been read.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The bz2 blocks that idle threads can decode ahead of `advance`.
    fn blocks(&self) -> Option<Arc<Blocks>> {
        None
    }
}

type Parse = dyn FnOnce(&ReadOptions) -> Result<Parsed, Fault> + Send;

/// Whole pages as the input has them, with the way to parse them.
pub(crate) struct Chunk(Box<Parse>);

#[derive(Default)]
pub(crate) struct Parsed {
    /// The pages in the chosen namespaces.
    pub(crate) pages: Vec<Page>,
    /// The pages in all namespaces.
    pub(crate) seen: u64,
    /// Names the last of those, for messages.
    pub(crate) last_seen: Option<String>,
    /// The made-up ids of redirects that turned out to have records of their own.
    pub(crate) superseded: Vec<PageId>,
    /// How many half records were left out.
    pub(crate) halves: u64,
    /// How many records that no wiki wrote were left out for their namespace. Their key may mean something else.
    pub(crate) unwanted: u64,
}

impl Parsed {
    /// What some pages come to, in a format that has no redirects to make up.
    pub(crate) fn of(mut pages: Vec<Page>, options: &ReadOptions) -> Self {
        let last_seen = pages
            .last()
            .map(|page| page_label(page.id.as_str(), &page.title));
        let seen = pages.len() as u64;
        pages.retain(|page| options.namespaces.contains(page.namespace));
        Self {
            pages,
            seen,
            last_seen,
            ..Self::default()
        }
    }
}

impl Chunk {
    pub(crate) fn new(
        parse: impl FnOnce(&ReadOptions) -> Result<Parsed, Fault> + Send + 'static,
    ) -> Self {
        Self(Box::new(parse))
    }

    pub(crate) fn parse(self, options: &ReadOptions) -> Result<Parsed, Fault> {
        self.0(options)
    }
}
