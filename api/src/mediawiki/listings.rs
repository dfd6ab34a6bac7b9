//! The lists that need no search: `allpages`, `backlinks`, `categorymembers` and `random`.
//! The index lists pages in an order of its own, so a reply reads the whole list and keeps its share.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashSet};

use index_core::{Listed, Listing, PageId};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::batch::{Item, ListBatch};
use super::failure::{Failure, Result};
use super::parameters::{MOST_ITEMS, Namespaces};
use super::request::{Request, page_id};
use super::titles::{self, CATEGORY, FILE};

/// The kinds of a category's members, in the order in which they are listed.
const MEMBER_TYPES: [&str; 3] = ["page", "subcat", "file"];
/// How many documents to draw for each random page, before reading all titles instead.
const DRAWS: usize = 100;

/// Which pages of a listing are wanted.
struct Filter {
    namespaces: Namespaces,
    /// Only redirects, or only documents.
    redirects: Option<bool>,
}

impl Filter {
    /// `default` is for the parameter `filterredir`.
    fn new(
        request: &Request<'_>,
        prefix: &str,
        namespaces: &str,
        default: &'static str,
    ) -> Result<Self> {
        let parameters = request.parameters;
        let name = format!("{prefix}filterredir");
        let kind = match parameters.flag(&name) {
            true => parameters.choice(&name, &["all", "redirects", "nonredirects"])?,
            false => default,
        };
        Ok(Self {
            namespaces: parameters.namespaces(&format!("{prefix}namespace"), namespaces)?,
            redirects: (kind != "all").then_some(kind == "redirects"),
        })
    }

    /// The page with its three usual fields, if it is wanted.
    fn admit(&self, request: &Request<'_>, page: Listed<'_>) -> index_core::Result<Option<Item>> {
        if self
            .redirects
            .is_some_and(|wanted| wanted != page.is_redirect)
        {
            return Ok(None);
        }
        let id = page.id();
        let namespace = request.namespace(&id, page.title)?;
        Ok(self.namespaces.contains(namespace).then(|| {
            let title = if page.title.is_empty() {
                id.as_str()
            } else {
                page.title
            };
            let fields = json!({"pageid": page_id(&id), "ns": namespace, "title": title});
            (id, fields)
        }))
    }
}

/// Keeps the first pages from a position on, in the order of a key and then of their ids.
/// The position holds a key, not a count, since not all clients send the snapshot back.
struct Shortlist {
    start: Option<Value>,
    /// Without an id, all pages with this key come after it.
    from: Option<(String, Option<PageId>)>,
    is_descending: bool,
    limit: usize,
    /// One more than the limit, which says where the next batch starts.
    kept: BTreeMap<(String, PageId), Value>,
}

impl Shortlist {
    fn new(request: &Request<'_>, prefix: &str) -> Result<Self> {
        let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
        let position = parameters
            .get(&name("continue"))
            .filter(|text| !text.is_empty());
        let decode_id = |id| PageId::from(&*percent_decode_str(id).decode_utf8_lossy());
        let direction =
            parameters.choice(&name("dir"), &["ascending", "descending", "asc", "desc"])?;
        Ok(Self {
            start: position.map(Value::from),
            from: position.map(|text| match text.rsplit_once('|') {
                Some((key, id)) => (key.to_owned(), Some(decode_id(id))),
                None => (text.to_owned(), None),
            }),
            is_descending: direction.starts_with("desc"),
            limit: parameters.limit(&name("limit"), 10, MOST_ITEMS)?,
            kept: BTreeMap::new(),
        })
    }

    /// How the first of two things compares, when it is listed after the second.
    fn later(&self) -> Ordering {
        if self.is_descending {
            Ordering::Less
        } else {
            Ordering::Greater
        }
    }

    fn last(&self) -> Option<&(String, PageId)> {
        let mut places = self.kept.keys();
        if self.is_descending {
            places.next()
        } else {
            places.next_back()
        }
    }

    fn pop_last(&mut self) -> Option<(String, PageId)> {
        let last = if self.is_descending {
            self.kept.pop_first()
        } else {
            self.kept.pop_last()
        };
        last.map(|(place, _)| place)
    }

    /// Calls `admit` only for a page that would be kept, so it may be slow.
    fn offer(
        &mut self,
        key: &str,
        page: Listed<'_>,
        admit: impl FnOnce() -> index_core::Result<Option<Item>>,
    ) -> index_core::Result<()> {
        let against = |other: &str, id: Option<&PageId>| {
            key.cmp(other)
                .then_with(|| id.map_or(Ordering::Equal, |id| page.id().cmp(id)))
        };
        let later = self.later();
        let is_early =
            matches!(&self.from, Some((key, id)) if against(key, id.as_ref()) == later.reverse());
        let is_late = || matches!(self.last(), Some((key, id)) if against(key, Some(id)) == later);
        if is_early || (self.kept.len() > self.limit && is_late()) {
            return Ok(());
        }
        if let Some((id, fields)) = admit()? {
            self.kept.insert((key.to_owned(), id), fields);
            if self.kept.len() > self.limit + 1 {
                self.pop_last();
            }
        }
        Ok(())
    }

    fn finish(mut self) -> ListBatch<Item> {
        let next = (self.kept.len() > self.limit)
            .then(|| self.pop_last())
            .flatten();
        // Programs pass `apcontinue` as `apfrom`, so it is a bare title wherever that is enough.
        let next = next.map(|(key, id)| {
            let id = utf8_percent_encode(id.as_str(), NON_ALPHANUMERIC);
            match self.last().is_some_and(|last| last.0 == key) || key.contains('|') {
                true => format!("{key}|{id}").into(),
                false => key.into(),
            }
        });
        let mut items = Vec::from_iter(self.kept.into_iter().map(|((_, id), fields)| (id, fields)));
        if self.is_descending {
            items.reverse();
        }
        ListBatch {
            items,
            offset: None,
            start: self.start,
            next,
        }
    }
}

/// MediaWiki orders titles by their bytes, with underscores for spaces.
fn write_title_key(name: &str, key: &mut String) {
    key.clear();
    key.extend(
        name.chars()
            .map(|letter| if letter == ' ' { '_' } else { letter }),
    );
}

pub(super) fn all_pages(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
    request
        .parameters
        .refuse(prefix, &["minsize", "maxsize", "prtype", "prlevel"])?;
    parameters.choice(&name("filterlanglinks"), &["all"])?;
    let filter = Filter::new(request, prefix, "0", "all")?;
    let Some(&[namespace]) = filter.namespaces.numbers() else {
        let info = format!("{prefix}namespace takes one namespace.");
        return Err(Failure::new("badvalue", info));
    };
    let lead = titles::prefixed(request.snapshot.site(), namespace, "");
    let part = |parameter| {
        let typed = parameters
            .get(&name(parameter))
            .filter(|typed| !typed.is_empty());
        typed.map(|typed| request.titles().normalize_start(typed))
    };
    let bound = |parameter| part(parameter).map(|name| name.replace(' ', "_"));
    let (mut shortlist, to) = (Shortlist::new(request, prefix)?, bound("to"));
    shortlist.from = shortlist.from.or_else(|| Some((bound("from")?, None)));
    let start = lead.clone() + &part("prefix").unwrap_or_default();
    let mut key = String::new();
    let listing = Listing::TitledFrom(&start);
    request.snapshot.for_each_listed(listing, |page| {
        write_title_key(&page.title[lead.len()..], &mut key);
        if to.as_ref().map(|to| key.cmp(to)) == Some(shortlist.later()) {
            return Ok(());
        }
        shortlist.offer(&key, page, || filter.admit(request, page))
    })?;
    Ok(shortlist.finish())
}

/// The title that a list is about, which no page need have.
fn subject(request: &Request<'_>, prefix: &str) -> Result<String> {
    let Some(id) = request.parameters.get(&format!("{prefix}pageid")) else {
        let typed = request.parameters.required(&format!("{prefix}title"))?;
        return Ok(request
            .page_titled(typed)?
            .map_or_else(|| request.titles().normalize(typed), |page| page.title));
    };
    let missing = Failure::new(
        "nosuchpageid",
        format!("There is no page with ID {id:.80}."),
    );
    Ok(request.page(&id.into())?.ok_or(missing)?.title)
}

/// In order of id, and first of namespace if several were named.
pub(super) fn backlinks(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    request.parameters.refuse(prefix, &["redirect"])?;
    let title = subject(request, prefix)?;
    let filter = Filter::new(request, prefix, "*", "all")?;
    let (mut shortlist, site) = (Shortlist::new(request, prefix)?, request.snapshot.site());
    let listing = Listing::LinkingTo(&title);
    request.snapshot.for_each_listed(listing, |page| {
        // MediaWiki records no link of a page to itself.
        if page.title == title {
            return Ok(());
        }
        let key = match filter.namespaces.numbers() {
            Some([_, _, ..]) => format!("{:010}", titles::namespace(site, page.title)),
            _ => String::new(),
        };
        shortlist.offer(&key, page, || {
            let mut item = filter.admit(request, page)?;
            if let Some((_, fields)) = item.as_mut().filter(|_| page.is_redirect) {
                fields["redirect"] = request.yes();
            }
            Ok(item)
        })
    })?;
    Ok(shortlist.finish())
}

/// By kind, and then by title in capitals, which is MediaWiki's order where no page sets a sort key.
pub(super) fn category_members(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
    request.parameters.refuse(
        prefix,
        &[
            "start",
            "end",
            "starthexsortkey",
            "endhexsortkey",
            "startsortkeyprefix",
            "endsortkeyprefix",
        ],
    )?;
    parameters.choice(&name("sort"), &["sortkey"])?;
    let types = parameters.wanted(&name("type"), &MEMBER_TYPES, &MEMBER_TYPES)?;
    let shown = parameters.wanted(&name("prop"), &["ids", "title"], &["ids", "title", "type"])?;
    let (site, title) = (request.snapshot.site(), subject(request, prefix)?);
    let Some((CATEGORY, category)) = titles::split(site, &title) else {
        return Err(Failure::new(
            "invalidcategory",
            "The category's title must start with its namespace, as in Category:Lakes.",
        ));
    };
    let filter = Filter::new(request, prefix, "*", "all")?;
    let mut shortlist = Shortlist::new(request, prefix)?;
    let listing = Listing::InCategory(category);
    request.snapshot.for_each_listed(listing, |page| {
        let (kind, name) = match titles::split(site, page.title) {
            Some((CATEGORY, name)) => (1, name),
            Some((FILE, name)) => (2, name),
            Some((_, name)) => (0, name),
            None => (0, page.title),
        };
        if !types.contains(&MEMBER_TYPES[kind]) {
            return Ok(());
        }
        // The kinds keep their order when the direction is reversed.
        let rank = if shortlist.is_descending {
            MEMBER_TYPES.len() - kind
        } else {
            kind
        };
        shortlist.offer(&format!("{rank}{}", name.to_uppercase()), page, || {
            let Some((id, mut all)) = filter.admit(request, page)? else {
                return Ok(None);
            };
            all["type"] = MEMBER_TYPES[kind].into();
            let fields = shown.iter().flat_map(|&property| match property {
                "ids" => &["pageid"][..],
                "title" => &["ns", "title"],
                _ => &["type"],
            });
            let fields = fields.map(|&field| (field, all[field].take()));
            Ok(Some((id, fields.collect())))
        })
    })?;
    Ok(shortlist.finish())
}

/// Distinct pages. The position is the seed, so that a generator's pages stay while their properties are continued.
pub(super) fn random(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
    request.parameters.refuse(prefix, &["minsize", "maxsize"])?;
    let default = if parameters.flag(&name("redirect")) {
        "redirects"
    } else {
        "nonredirects"
    };
    let filter = Filter::new(request, prefix, "*", default)?;
    let limit = parameters.limit(&name("limit"), 1, MOST_ITEMS)?;
    let seed = parameters
        .number(&name("continue"))?
        .unwrap_or_else(|| fastrand::usize(..1 << 31));
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let mut items = Vec::new();
    let mut seen = HashSet::new();
    let draws = if filter.redirects == Some(false) {
        DRAWS * limit
    } else {
        0
    };
    for _ in 0..draws {
        let drawn = request.snapshot.draw_document(random.u64(..))?;
        if let Some(page) = drawn.filter(|page| seen.insert(page.id())) {
            items.extend(filter.admit(request, page)?);
        }
        if items.len() == limit {
            break;
        }
    }
    if items.len() < limit {
        // Each page draws a lot, and the lowest win.
        let (mut winners, wanted) = (BTreeMap::new(), limit - items.len());
        let start = match filter.namespaces.numbers() {
            Some(&[only]) => titles::prefixed(request.snapshot.site(), only, ""),
            _ => String::new(),
        };
        let listing = Listing::TitledFrom(&start);
        request.snapshot.for_each_listed(listing, |page| {
            let lot = random.u64(..);
            if winners.len() < wanted || Some(&lot) < winners.keys().next_back() {
                let item = filter
                    .admit(request, page)?
                    .filter(|(id, _)| !seen.contains(id));
                winners.extend(item.map(|item| (lot, item)));
                if winners.len() > wanted {
                    winners.pop_last();
                }
            }
            Ok(())
        })?;
        items.extend(winners.into_values());
    }
    for (_, fields) in &mut items {
        *fields = json!({"id": fields["pageid"], "ns": fields["ns"], "title": fields["title"]});
    }
    Ok(ListBatch {
        items,
        offset: None,
        start: Some(seed.to_string().into()),
        next: None,
    })
}
