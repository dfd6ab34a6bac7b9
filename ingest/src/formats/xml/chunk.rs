//! Pages whose text is still as the file has it.
//! Decoding and stripping that text is the costly part of reading, and any thread may do it.

use std::sync::Arc;

use index_core::Page;

use super::dump::Dump;
use super::text::unescape;
use crate::error::{Fault, Place, page_label};
use crate::formats::format::Parsed;
use crate::limits;

#[derive(Default)]
pub(super) struct Chunk {
    pub(super) pages: Vec<RawPage>,
    /// Pages completed, those passed over included.
    pub(super) seen: u64,
    pub(super) last_seen: Option<String>,
}

pub(super) struct RawPage {
    pub(super) dump: Arc<Dump>,
    pub(super) id: String,
    pub(super) title: String,
    pub(super) namespace: i32,
    /// The target that `<redirect>` names; empty in schemas that name none.
    pub(super) redirect: Option<String>,
    /// Whether a later revision may follow, here or in another file.
    pub(super) is_past: bool,
    pub(super) revision: Revision,
}

#[derive(Default)]
pub(super) struct Revision {
    pub(super) id: Option<u64>,
    pub(super) parent: Option<u64>,
    pub(super) timestamp: Option<i64>,
    /// Whether the content model is other than wikitext.
    pub(super) is_plain: bool,
    pub(super) text: Vec<u8>,
    /// Where the text starts; `None` if the dump leaves it out.
    pub(super) place: Option<Place>,
}

impl Revision {
    /// Time comes first, since an imported old revision has a new id.
    pub(super) fn is_older_than(&self, other: &Self) -> bool {
        match self.timestamp.zip(other.timestamp) {
            Some((this, that)) if this != that => this < that,
            _ => self
                .id
                .zip(other.id)
                .is_some_and(|(this, that)| this < that),
        }
    }
}

impl Chunk {
    pub(super) fn parse(self) -> Result<Parsed, Fault> {
        let mut pages: Vec<Page> = Vec::with_capacity(self.pages.len());
        let mut source = String::new();
        for raw in self.pages {
            let page = raw.finish(&mut source);
            pages.push(page.map_err(|fault| Fault {
                last_good: pages.last().map(|p| page_label(p.id.as_str(), &p.title)),
                ..fault
            })?);
        }
        Ok(Parsed {
            pages,
            seen: self.seen,
            last_seen: self.last_seen,
            ..Parsed::default()
        })
    }
}

impl RawPage {
    fn finish(self, source: &mut String) -> Result<Page, Fault> {
        let Self { dump, revision, .. } = self;
        let place = revision.place.unwrap_or(Place::START);
        source.clear();
        unescape(&revision.text, place, source)?;

        // `<redirect>` tells what the page is today. For a revision of the past, its text must agree.
        let link = || {
            let (_, link) = source.split_once("[[")?;
            Some(dump.wiki.normalize_title(link.split(['|', ']']).next()?))
        };
        let agrees = |target: &&str| {
            // A namespace has several names.
            let name = |title: &str| {
                title
                    .rsplit(':')
                    .next()
                    .map(|name| name.trim().to_lowercase())
            };
            let target = name(target.split('#').next().unwrap_or_default());
            source.trim_start().starts_with(['#', '＃', '\u{feff}'])
                && link().is_some_and(|link| name(&link) == target)
        };
        let stated = self.redirect.as_deref();
        let redirect = match stated.filter(|to| !self.is_past || revision.is_plain || agrees(to)) {
            None if revision.is_plain => None,
            // What a vandal once wrote must not stop a whole history.
            None => dump
                .wiki
                .redirect_target(source)
                .filter(|target| !self.is_past || target.len() <= limits::TITLE_BYTES),
            Some("") => dump.wiki.redirect_target(source).or_else(link),
            Some(target) => target.split('#').next().map(|t| t.trim().to_owned()),
        };
        let mut page = Page::new(self.id, self.title, "");
        page.namespace = self.namespace;
        page.redirect = redirect.filter(|target| !target.is_empty());
        page.revision = revision.id;
        page.timestamp = revision.timestamp;
        if let Some(target) = &page.redirect {
            limits::check_title(target).map_err(|fault| fault.at(place))?;
            return Ok(page);
        }
        page.parent_revision = revision.parent;
        page.url = dump.url(&page.title);
        if revision.is_plain {
            page.text = std::mem::take(source);
        } else {
            dump.wiki.render(source, &mut page);
        }
        Ok(page)
    }
}
