//! The elements of MediaWiki's export schemas, followed one event at a time.
//! Of a page's revisions only the newest so far is held, unless its [`Past`] is wanted too.

use std::mem::take;
use std::sync::Arc;

use index_core::{Calendar, Site};
use quick_xml::events::BytesStart;

use super::attributes::{TextAttributes, attribute};
use super::chunk::{Chunk, RawPage, Revision};
use super::dump::Dump;
use super::past::Past;
use super::text::short_text;
use crate::error::{Fault, InputErrorKind, Place, page_label, quote};
use crate::limits;
use crate::options::Namespaces;

/// A dump is taken for a stub, without reading on, when this many pages lack text and none has any.
const STUB_PAGES: u64 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Element {
    /// Anything that pages may lie in.
    Outer,
    Siteinfo,
    Namespaces,
    Page,
    Revision,
    Text,
    /// Markup within the text that should have been escaped.
    InText,
    Field(Field),
    /// An uploaded file, or the text of another slot: passed over, whatever its size.
    Bulk,
    Ignored,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Sitename,
    Base,
    Case,
    Namespace(i32),
    Title,
    Ns,
    PageId,
    RevisionId,
    ParentId,
    Timestamp,
    Model,
}

#[derive(Default)]
struct OpenPage {
    id: String,
    title: String,
    namespace: Option<i32>,
    redirect: Option<String>,
    newest: Option<Revision>,
    past: Past,
    revision: Revision,
    /// Whether the open `<text>` is to be kept.
    wanted: bool,
    /// Whether the open `<text>`, should it be empty, stands for text that is not here.
    withheld: bool,
    /// Whether a revision's text was deleted by the wiki, rather than left out of the dump.
    deleted: bool,
    /// The latest revision whose text is not here.
    hidden: Option<Revision>,
}

#[derive(Default)]
pub(super) struct Structure {
    namespaces: Namespaces,
    /// With one, the last revision of each period is wanted.
    calendar: Option<Calendar>,
    stack: Vec<Element>,
    pub(super) site: Site,
    /// Made from `site` when a page needs it.
    dump: Option<Arc<Dump>>,
    page: OpenPage,
    field: Vec<u8>,
    /// The character data passed over since the last tag.
    passed_over: usize,
    pub(super) chunk: Chunk,
    pub(super) pages_begun: u64,
    any_text: bool,
    stubs: u64,
    /// Wanted pages that were passed over for having no text.
    pub(super) textless: u64,
    last_id: String,
    last_title: String,
}

pub(super) fn unended_page(title: &str) -> String {
    let title = quote(title);
    format!("a <page> starts before the page {title} has ended")
}

impl Structure {
    pub(super) fn new(namespaces: Namespaces, calendar: Option<Calendar>) -> Self {
        Self {
            namespaces,
            calendar,
            ..Self::default()
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn in_text(&self) -> bool {
        matches!(self.stack.last(), Some(Element::Text | Element::InText))
    }

    /// The title of the page that is open, which is empty until it has been read.
    pub(super) fn open_page(&self) -> Option<&str> {
        let open = self.stack.contains(&Element::Page);
        open.then_some(&self.page.title)
    }

    pub(super) fn take_chunk(&mut self) -> Option<Chunk> {
        let any_ended = self.chunk.seen > 0;
        (any_ended || !self.chunk.pages.is_empty()).then(|| Chunk {
            last_seen: any_ended.then(|| page_label(&self.last_id, &self.last_title)),
            ..take(&mut self.chunk)
        })
    }

    /// Forgets the open page, and with `root` all open elements.
    pub(super) fn abandon(&mut self, root: bool) {
        let outer = self
            .stack
            .iter()
            .take_while(|&&element| element == Element::Outer && !root);
        self.stack.truncate(outer.count());
        self.field.clear();
    }

    /// Opens an element. `place` tells where its content starts.
    pub(super) fn start(
        &mut self,
        tag: &BytesStart<'_>,
        is_empty: bool,
        place: impl FnOnce() -> Place,
    ) -> Result<(), Fault> {
        use {Element as E, Field as F};
        if self.stack.len() == limits::DEPTH {
            let message = format!("elements nest deeper than the limit of {}", limits::DEPTH);
            return Err(Fault::too_large(message));
        }
        let name = tag.local_name().into_inner();
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let element = match self.stack.last().copied().unwrap_or(E::Outer) {
            E::Outer if is("page") => {
                self.page = OpenPage::default();
                self.pages_begun += 1;
                E::Page
            }
            E::Outer if is("siteinfo") => E::Siteinfo,
            E::Outer if is("logitem") => E::Ignored,
            E::Outer if is("mediawiki") => {
                let language = attribute(tag, "xml:lang")?.filter(|code| !code.is_empty());
                self.site = Site::default();
                self.site.language = language;
                self.dump = None;
                E::Outer
            }
            E::Outer => E::Outer,
            E::Siteinfo if is("sitename") => E::Field(F::Sitename),
            E::Siteinfo if is("base") => E::Field(F::Base),
            E::Siteinfo if is("case") => E::Field(F::Case),
            E::Siteinfo if is("namespaces") => E::Namespaces,
            E::Namespaces if is("namespace") => attribute(tag, "key")?
                .and_then(|key| key.trim().parse().ok())
                .map_or(E::Ignored, |key| E::Field(F::Namespace(key))),
            E::Page if is("title") => E::Field(F::Title),
            E::Page if is("ns") => E::Field(F::Ns),
            E::Page if is("id") => E::Field(F::PageId),
            E::Page if is("revision") => E::Revision,
            E::Page if is("redirect") => {
                let target = attribute(tag, "title")?.unwrap_or_default();
                limits::check_title(&target)?;
                self.page.redirect = Some(target);
                E::Ignored
            }
            E::Revision if is("id") => E::Field(F::RevisionId),
            E::Revision if is("parentid") => E::Field(F::ParentId),
            E::Revision if is("timestamp") => E::Field(F::Timestamp),
            E::Revision if is("model") => E::Field(F::Model),
            E::Page | E::Revision if is("text") => {
                self.start_text(tag, place())?;
                E::Text
            }
            E::Text | E::InText => {
                let close = if is_empty { "/>" } else { ">" };
                self.literal(&format!("<{}{close}", &**tag))?;
                E::InText
            }
            _ if is("page") && self.stack.contains(&E::Page) && self.stack.len() <= 3 => {
                return Err(Fault::malformed(unended_page(&self.page.title)));
            }
            _ if is("contents") || is("text") => E::Bulk,
            _ => E::Ignored,
        };
        self.stack.push(element);
        self.passed_over = 0;
        if is_empty { self.end(None) } else { Ok(()) }
    }

    fn start_text(&mut self, tag: &BytesStart<'_>, place: Place) -> Result<(), Fault> {
        let text = TextAttributes::of(tag)?;
        let namespace = self.namespace();
        let page = &mut self.page;
        page.wanted = page.title.is_empty() || self.namespaces.contains(namespace);
        page.withheld = text.deleted || text.size.map_or(text.elsewhere, |size| size > 0);
        page.deleted |= text.deleted;
        page.revision.text.clear();
        if page.wanted {
            // The stated size is before escaping, and is only a hint.
            let hint = text.size.unwrap_or(0).min(1 << 20) as usize;
            page.revision.text.reserve(hint + hint / 4);
        }
        page.revision.place = Some(place);
        Ok(())
    }

    /// Takes character data as it is written, in any number of parts.
    #[inline]
    pub(super) fn characters(&mut self, raw: &[u8]) -> Result<(), Fault> {
        match self.stack.last() {
            Some(Element::Text | Element::InText) => {
                let page = &mut self.page;
                if !raw.trim_ascii_start().is_empty() {
                    self.any_text = true;
                    page.withheld = false;
                }
                if page.revision.text.len() + raw.len() > limits::PAGE_BYTES {
                    let title = quote(&page.title);
                    return Err(limits::page_too_large(&format!("the page {title}")));
                }
                if page.wanted {
                    page.revision.text.extend_from_slice(raw);
                }
            }
            Some(Element::Field(_)) if self.field.len() + raw.len() > limits::MARKUP_BYTES => {
                let message = "a title, id or other field is longer than the limit";
                return Err(Fault::too_large(message));
            }
            Some(Element::Field(_)) => self.field.extend_from_slice(raw),
            None | Some(Element::Outer | Element::Bulk) => {}
            Some(_) => {
                self.passed_over += raw.len();
                if self.passed_over > limits::MARKUP_BYTES {
                    let limit = limits::MARKUP_BYTES >> 20;
                    return Err(Fault::too_large(format!(
                        "an element other than <text> is longer than the limit of {limit} MiB"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Takes character data in which an ampersand stands for itself.
    pub(super) fn literal(&mut self, text: &str) -> Result<(), Fault> {
        for part in text.split_inclusive('&') {
            self.characters(part.as_bytes())?;
            if part.ends_with('&') {
                self.characters(b"amp;")?;
            }
        }
        Ok(())
    }

    /// Closes the innermost element; `name` is that of its end tag, if it has one.
    pub(super) fn end(&mut self, name: Option<&str>) -> Result<(), Fault> {
        self.passed_over = 0;
        match (self.stack.pop(), name) {
            (Some(Element::InText), Some(name)) => self.literal(&format!("</{name}>"))?,
            (Some(Element::Text), _) if self.page.withheld => self.page.revision.place = None,
            (Some(Element::Field(field)), _) => self.end_field(field)?,
            (Some(Element::Revision), _) => self.end_revision(),
            (Some(Element::Page), _) => self.end_page()?,
            (Some(Element::Siteinfo), _) => self.dump = None,
            _ => {}
        }
        Ok(())
    }

    fn end_field(&mut self, field: Field) -> Result<(), Fault> {
        let value = short_text(self.field.trim_ascii())?;
        self.field.clear();
        let (site, page) = (&mut self.site, &mut self.page);
        match field {
            _ if value.is_empty() => {}
            Field::Sitename => site.name = Some(value),
            Field::Base => site.base = Some(value).filter(|url| url.len() <= limits::TITLE_BYTES),
            Field::Case => site.case_sensitive = value.eq_ignore_ascii_case("case-sensitive"),
            Field::Namespace(_) if site.namespaces.len() == limits::NAMESPACES => {
                let message = format!("there are more than {} namespaces", limits::NAMESPACES);
                return Err(Fault::too_large(message));
            }
            Field::Namespace(number) => {
                limits::check_title(&value)?;
                site.namespaces.insert(number, value);
            }
            Field::Title => {
                limits::check_title(&value)?;
                page.title = value;
            }
            Field::PageId => {
                limits::check_id(&value)?;
                page.id = value;
            }
            Field::Ns => {
                let invalid =
                    |_| Fault::malformed(format!("<ns> is {}, not a number", quote(&value)));
                page.namespace = Some(value.parse().map_err(invalid)?);
            }
            Field::RevisionId => page.revision.id = value.parse().ok(),
            Field::ParentId => page.revision.parent = value.parse().ok(),
            Field::Timestamp => page.revision.timestamp = ::text::time::parse_seconds(&value),
            Field::Model => {
                let marked_up = ["wikitext", "proofread-page", "proofread-index"];
                page.revision.is_plain = !marked_up.iter().any(|m| value.eq_ignore_ascii_case(m));
            }
        }
        Ok(())
    }

    fn end_revision(&mut self) {
        let revision = take(&mut self.page.revision);
        let page = &mut self.page;
        if revision.place.is_none() {
            if revision.timestamp > page.hidden.as_ref().and_then(|hidden| hidden.timestamp) {
                page.hidden = Some(revision);
            }
            return;
        }
        let (earlier, newest) = match page.newest.take() {
            Some(newest) if revision.is_older_than(&newest) => (Some(revision), newest),
            earlier => (earlier, revision),
        };
        let newest = page.newest.insert(newest);
        if let Some((calendar, earlier)) = self.calendar.zip(earlier).filter(|_| page.wanted) {
            let period = calendar.period_end(earlier.timestamp);
            if period != calendar.period_end(newest.timestamp) {
                page.past.offer(period, earlier);
                self.release_past(false);
            }
        }
    }

    fn release_past(&mut self, has_ended: bool) {
        while let Some(revision) = self.page.past.release(has_ended) {
            let (dump, namespace) = (Arc::clone(self.dump()), self.namespace());
            let OpenPage { id, title, .. } = &self.page;
            self.chunk.pages.push(RawPage {
                dump,
                id: if id.is_empty() { title } else { id }.clone(),
                title: title.clone(),
                namespace,
                redirect: None,
                is_past: true,
                revision,
            });
        }
    }

    /// If the newest revision is hidden, `<redirect>` still tells what it said.
    fn date_hidden_redirect(&mut self) {
        let page = &mut self.page;
        let is_redirect = page.redirect.as_ref().is_some_and(|to| !to.is_empty());
        if let Some(hidden) = page.hidden.take()
            && (is_redirect && self.calendar.is_some())
            && (page.newest.as_ref()).is_none_or(|newest| newest.is_older_than(&hidden))
        {
            page.revision = Revision {
                is_plain: true,
                place: Some(Place::START),
                ..hidden
            };
            self.end_revision();
        }
    }

    fn end_page(&mut self) -> Result<(), Fault> {
        // A page written by hand may hold its text without a revision around it.
        self.end_revision();
        self.date_hidden_redirect();
        self.release_past(true);
        let namespace = self.namespace();
        let page = take(&mut self.page);
        if page.title.is_empty() {
            return Err(Fault::malformed("a <page> has no <title>"));
        }
        if page.newest.is_none() && !page.deleted {
            self.stubs += 1;
            if self.stubs >= STUB_PAGES {
                self.check_not_stub()?;
            }
        }
        self.chunk.seen += 1;
        self.last_id.clone_from(&page.id);
        self.last_title.clone_from(&page.title);
        if !self.namespaces.contains(namespace) {
            return Ok(());
        }
        if page.newest.is_none() && page.redirect.as_ref().is_none_or(String::is_empty) {
            self.textless += 1;
            return Ok(());
        }
        let dump = Arc::clone(self.dump());
        self.chunk.pages.push(RawPage {
            dump,
            is_past: self.calendar.is_some(),
            // Files made for Special:Import need no ids, and a title is as unique.
            id: if page.id.is_empty() {
                page.title.clone()
            } else {
                page.id
            },
            title: page.title,
            namespace,
            redirect: page.redirect,
            revision: page.newest.unwrap_or_default(),
        });
        Ok(())
    }

    pub(super) fn check_not_stub(&self) -> Result<(), Fault> {
        if self.any_text || self.stubs == 0 {
            return Ok(());
        }
        let message = format!(
            "this is a stub dump: none of the {} pages read has text; give a pages-articles dump",
            self.pages_begun
        );
        Err(Fault::new(InputErrorKind::Stub, message))
    }

    fn dump(&mut self) -> &Arc<Dump> {
        self.dump
            .get_or_insert_with(|| Arc::new(Dump::new(&self.site)))
    }

    fn namespace(&mut self) -> i32 {
        let stated = self.page.namespace;
        stated.unwrap_or_else(|| Arc::clone(self.dump()).namespace_of(&self.page.title))
    }
}
