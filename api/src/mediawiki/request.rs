//! One request on one snapshot: how it finds pages, and how its reply spells things.

use std::cell::OnceCell;

use index_core::{Deadline, Page, PageId, Snapshot};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::failure::Result;
use super::parameters::Parameters;
use super::titles::Speller;

/// JavaScript reads no larger whole number exactly.
const LARGEST_EXACT: u64 = (1 << 53) - 1;
pub(super) const UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub(super) struct Request<'a> {
    pub(super) parameters: &'a Parameters,
    pub(super) snapshot: &'a Snapshot,
    pub(super) index_name: &'a str,
    /// The scheme and host by which the client reached this server.
    pub(super) origin: &'a str,
    /// Whether the reply is in `formatversion=2`.
    pub(super) modern: bool,
    speller: OnceCell<Speller<'a>>,
}

impl<'a> Request<'a> {
    pub(super) fn new(
        parameters: &'a Parameters,
        snapshot: &'a Snapshot,
        index_name: &'a str,
        origin: &'a str,
    ) -> Result<Self> {
        let modern = parameters.choice("formatversion", &["1", "2", "latest"])? != "1";
        Ok(Self {
            parameters,
            snapshot,
            index_name,
            origin,
            modern,
            speller: OnceCell::new(),
        })
    }

    /// It is made on first use, since most requests spell their titles as the wiki does.
    pub(super) fn titles(&self) -> &Speller<'a> {
        self.speller
            .get_or_init(|| Speller::new(self.snapshot.site()))
    }

    /// The namespace that a query or a title starts with, and the rest.
    pub(super) fn typed_namespace<'b>(&self, typed: &'b str) -> Option<(i32, &'b str)> {
        typed
            .contains(':')
            .then(|| self.titles().split(typed))
            .flatten()
    }

    /// Whether the pages came from a wiki's dump, and so have namespaces and the shape of rendered wikitext.
    pub(super) fn is_wiki(&self) -> bool {
        !self.snapshot.site().namespaces.is_empty()
    }

    /// The wiki's language, else the one that the index stems in, else the code for an unknown one.
    pub(super) fn language(&self) -> &'a str {
        let language = self.snapshot.site().language.as_deref();
        language.or(self.snapshot.language()).unwrap_or("und")
    }

    /// A flag that is set.
    pub(super) fn yes(&self) -> Value {
        if self.modern { true.into() } else { "".into() }
    }

    /// The key of an object's main text.
    pub(super) fn text_key(&self, name: &'static str) -> &'static str {
        if self.modern { name } else { "*" }
    }

    /// Reads a page unless the deadline has passed, which bounds every loop over pages.
    pub(super) fn page(&self, id: &PageId) -> Result<Option<Page>> {
        Deadline::current().check()?;
        Ok(self.snapshot.page(id)?.map(with_title))
    }

    /// The page with exactly this title. A document without a title goes by its id.
    pub(super) fn page_titled(&self, title: &str) -> Result<Option<Page>> {
        Deadline::current().check()?;
        if let Some(page) = self.snapshot.page_titled(title)? {
            return Ok(Some(page));
        }
        let page = self.snapshot.page(&title.into())?;
        Ok(page.filter(|page| page.title.is_empty()).map(with_title))
    }

    /// Only a title with a colon can be outside the main namespace, so most pages need not be read.
    pub(super) fn namespace(&self, id: &PageId, title: &str) -> index_core::Result<i32> {
        if !title.contains(':') {
            return Ok(0);
        }
        Deadline::current().check()?;
        Ok(self.snapshot.page(id)?.map_or(0, |page| page.namespace))
    }

    /// Where a page, or a redirect's target, can be read: at its source, or else on this server.
    pub(super) fn url(&self, page: &Page) -> Result<String> {
        let target = match &page.redirect {
            Some(title) => self.page_titled(title)?,
            None => None,
        };
        let page = target.as_ref().unwrap_or(page);
        if let Some(url) = page.url.as_ref().filter(|url| is_web(url)) {
            return Ok(url.clone());
        }
        let (origin, index) = (self.origin, self.index_name);
        let id = utf8_percent_encode(page.id.as_str(), UNRESERVED);
        Ok(format!("{origin}/api/v1/indexes/{index}/documents/{id}"))
    }
}

/// Whether an address is safe as a link. A document's own may be anything, such as `javascript:`.
pub(super) fn is_web(url: &str) -> bool {
    let starts = |scheme: &&str| {
        url.get(..scheme.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(scheme))
    };
    ["http://", "https://", "//"].iter().any(starts)
}

fn with_title(mut page: Page) -> Page {
    if page.title.is_empty() {
        page.title = page.id.to_string();
    }
    page
}

/// A number where that loses nothing, else a string.
pub(super) fn page_id(id: &PageId) -> Value {
    match id.as_str().parse::<u64>() {
        Ok(number) if number <= LARGEST_EXACT && PageId::from(number) == *id => number.into(),
        _ => id.as_str().into(),
    }
}

/// The three fields that name a page wherever one is listed.
pub(super) fn identity(page: &Page) -> Value {
    json!({"pageid": page_id(&page.id), "ns": page.namespace, "title": page.title})
}

/// `rtl` for a language that is written from right to left, else `ltr`.
pub(super) fn direction(language: &str) -> &'static str {
    let from_right = "ar arc ary arz azb ckb dv fa glk he ks lrc mzn nqo pnb ps sd skr ug ur yi";
    if from_right.split(' ').any(|code| code == language) {
        "rtl"
    } else {
        "ltr"
    }
}

/// When the page's revision was made, if that is known.
pub(super) fn timestamp(page: &Page) -> Option<Value> {
    let time = jiff::Timestamp::from_second(page.timestamp?).ok()?;
    Some(time.to_string().into())
}
