//! The pages that a query is about: named or generated, normalised, and followed through redirects.

use index_core::{Page, PageId};
use percent_encoding::utf8_percent_encode;
use serde_json::{Map, Value, json};
use unicode_normalization::UnicodeNormalization;

use super::batch::{Item, ListBatch};
use super::failure::{Failure, Result};
use super::request::{Request, UNRESERVED, identity, page_id};
use super::titles;

/// A longer chain of redirects is taken for a circle, which leads to no page.
const MOST_HOPS: usize = 8;

/// A page, and what the reply says of it.
pub(super) struct Entry {
    pub(super) page: Page,
    pub(super) fields: Value,
}

#[derive(Default)]
pub(super) struct PageSet {
    pub(super) found: Vec<Entry>,
    /// What the reply says of pages that are missing or invalid.
    absent: Vec<Value>,
    normalized: Vec<Value>,
    redirects: Vec<Value>,
}

impl PageSet {
    /// Adds the pages of `titles` or `pageids`.
    pub(super) fn add_named(&mut self, request: &Request<'_>) -> Result<()> {
        let parameters = request.parameters;
        parameters.refuse("", &["revids"])?;
        if parameters.flag("titles") && parameters.flag("pageids") {
            let info = "The titles and pageids parameters cannot be used together.";
            return Err(Failure::new("multisource", info));
        }
        // Outside a wiki a title or an id may hold a bar, and clients send it as it is.
        let whole = |name| parameters.get(name).filter(|value| value.contains('|'));
        if let Some(title) = whole("titles")
            && let Some(page) = request.page_titled(title)?
        {
            return self.add(request, page, None);
        }
        if let Some(id) = whole("pageids")
            && let Some(page) = request.page(&id.into())?
        {
            return self.add(request, page, None);
        }
        for title in parameters.values("titles")? {
            self.add_titled(request, title)?;
        }
        for id in parameters.values("pageids")?.into_iter().map(PageId::from) {
            match request.page(&id)? {
                Some(page) => self.add(request, page, None)?,
                None => {
                    (self.absent).push(json!({"pageid": page_id(&id), "missing": request.yes()}))
                }
            }
        }
        Ok(())
    }

    pub(super) fn add_generated(
        &mut self,
        request: &Request<'_>,
        batch: &ListBatch<Item>,
    ) -> Result<()> {
        for (before, (id, _)) in batch.items.iter().enumerate() {
            if let Some(page) = request.page(id)? {
                let rank = batch.offset.map(|offset| offset + before + 1);
                self.add(request, page, rank)?;
            }
        }
        Ok(())
    }

    pub(super) fn add_titled(&mut self, request: &Request<'_>, typed: &str) -> Result<()> {
        // Titles from outside a wiki need not follow its spelling.
        if let Some(page) = request.page_titled(typed)? {
            return self.add(request, page, None);
        }
        let composed: String = typed.nfc().collect();
        if composed != typed {
            // MediaWiki's replies cannot hold text that is not composed, so it names that by its bytes.
            let from = utf8_percent_encode(typed, UNRESERVED).to_string();
            self.normalized
                .push(json!({"fromencoded": request.yes(), "from": from, "to": composed}));
            return self.add_titled(request, &composed);
        }
        let title = request.titles().normalize(typed);
        if title.is_empty() {
            let (invalid, reason) = (request.yes(), "The title is empty.");
            (self.absent)
                .push(json!({"title": typed, "invalid": invalid, "invalidreason": reason}));
            return Ok(());
        }
        if title != typed {
            let mut entry = json!({"from": typed, "to": title});
            if request.modern {
                entry["fromencoded"] = false.into();
            }
            self.normalized.push(entry);
        }
        match request.page_titled(&title)? {
            Some(page) => self.add(request, page, None)?,
            None => self.add_missing(request, &title),
        }
        Ok(())
    }

    /// `rank` is the page's place among a generator's results, from 1.
    fn add(&mut self, request: &Request<'_>, mut page: Page, rank: Option<usize>) -> Result<()> {
        let mut hops = 0;
        while request.parameters.flag("redirects")
            && let Some(target) = &page.redirect
        {
            let hop = json!({"from": page.title, "to": target});
            push_once(&mut self.redirects, hop);
            hops += 1;
            match request.page_titled(target)? {
                Some(next) if hops <= MOST_HOPS => page = next,
                _ => {
                    self.add_missing(request, target);
                    return Ok(());
                }
            }
        }
        if self.found.iter().all(|entry| entry.page.id != page.id) {
            let mut fields = identity(&page);
            if let Some(rank) = rank {
                fields["index"] = rank.into();
            }
            self.found.push(Entry { page, fields });
        }
        Ok(())
    }

    fn add_missing(&mut self, request: &Request<'_>, title: &str) {
        let namespace = titles::namespace(request.snapshot.site(), title);
        let fields = json!({"ns": namespace, "title": title, "missing": request.yes()});
        push_once(&mut self.absent, fields);
    }

    /// Empty lists are left out: clients take their presence to mean that something happened.
    pub(super) fn write(self, request: &Request<'_>, query: &mut Value) {
        for (name, list) in [
            ("normalized", self.normalized),
            ("redirects", self.redirects),
        ] {
            if !list.is_empty() {
                query[name] = list.into();
            }
        }
        let found = self.found.into_iter();
        let mut pages: Vec<_> =
            (found.map(|entry| (entry.page.id.to_string(), entry.fields))).collect();
        for fields in self.absent {
            let own = match &fields["pageid"] {
                Value::Null => None,
                Value::String(id) => Some(id.clone()),
                number => Some(number.to_string()),
            };
            // A document's id may itself be "-1".
            let mut keys = own
                .into_iter()
                .chain((1..).map(|number| format!("-{number}")));
            let key = keys.find(|key| pages.iter().all(|(taken, _)| taken != key));
            pages.extend(key.map(|key| (key, fields)));
        }
        if pages.is_empty() {
            return;
        }
        if request.parameters.flag("indexpageids") {
            query["pageids"] = pages.iter().map(|(key, _)| key.as_str()).collect();
        }
        query["pages"] = if request.modern {
            pages.into_iter().map(|(_, fields)| fields).collect()
        } else {
            Map::from_iter(pages).into()
        };
    }
}

fn push_once(list: &mut Vec<Value>, item: Value) {
    if !list.contains(&item) {
        list.push(item);
    }
}
