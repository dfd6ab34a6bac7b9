//! `prop=`: what a query can say of each of its pages.

use index_core::Page;
use index_core::snippet::escape_html;
use percent_encoding::utf8_percent_encode;
use serde_json::{Value, json};

use super::extract::Extract;
use super::failure::{Failure, Result};
use super::page_set::Entry;
use super::parameters::MOST_ITEMS;
use super::request::{Request, UNRESERVED, direction, identity, timestamp};
use super::{html, titles};

pub(super) const NAMES: [&str; 9] = [
    "info",
    "pageprops",
    "extracts",
    "revisions",
    "categories",
    "links",
    "langlinks",
    "redirects",
    "coordinates",
];
/// The most pages whose text one reply holds.
const MOST_TEXTS: usize = 20;

/// The parameter and the position with which a property goes on, if it has more.
type Rest = Option<(&'static str, usize)>;

/// Adds the property `name`, one of [`NAMES`], to the pages.
pub(super) fn add(request: &Request<'_>, name: &str, entries: &mut [Entry]) -> Result<Rest> {
    match name {
        "info" => info(request, entries).map(|()| None),
        "pageprops" => page_properties(request, entries).map(|()| None),
        "extracts" => extracts(request, entries),
        "revisions" => revisions(request, entries),
        "categories" => categories(request, entries),
        "links" => links(request, entries),
        "langlinks" => language_links(request, entries),
        "redirects" => redirects(request, entries),
        _ => {
            coordinates(request, entries);
            Ok(None)
        }
    }
}

fn info(request: &Request<'_>, entries: &mut [Entry]) -> Result<()> {
    let wanted =
        (request.parameters).wanted("inprop", &[], &["url", "protection", "displaytitle"])?;
    for Entry { page, fields } in entries {
        fields["contentmodel"] = "wikitext".into();
        fields["lastrevid"] = page.revision.unwrap_or(0).into();
        fields["length"] = page.text.len().into();
        if let Some(language) = &request.snapshot.site().language {
            fields["pagelanguage"] = language.as_str().into();
            fields["pagelanguagehtmlcode"] = language.as_str().into();
            fields["pagelanguagedir"] = direction(language).into();
        }
        if let Some(time) = timestamp(page) {
            fields["touched"] = time;
        }
        if page.redirect.is_some() {
            fields["redirect"] = request.yes();
        }
        if wanted.contains(&"url") {
            fields["fullurl"] = request.url(page)?.into();
            fields["canonicalurl"] = fields["fullurl"].clone();
        }
        if wanted.contains(&"displaytitle") {
            fields["displaytitle"] = escape_html(&page.title).into();
        }
        if wanted.contains(&"protection") {
            fields["protection"] = json!([]);
        }
    }
    Ok(())
}

fn page_properties(request: &Request<'_>, entries: &mut [Entry]) -> Result<()> {
    let wanted = request.parameters.values("ppprop")?;
    if wanted.is_empty() || wanted.contains(&"disambiguation") {
        for entry in entries.iter_mut().filter(|entry| entry.page.disambiguation) {
            entry.fields["pageprops"] = json!({"disambiguation": ""});
        }
    }
    Ok(())
}

fn coordinates(request: &Request<'_>, entries: &mut [Entry]) {
    for Entry { page, fields } in entries {
        if let Some(place) = page.coordinates {
            fields["coordinates"] = json!([
                {"lat": place.lat, "lon": place.lon, "primary": request.yes(), "globe": "earth"}
            ]);
        }
    }
}

fn extracts(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let extract = Extract::new(request)?;
    let limit = request
        .parameters
        .limit("exlimit", MOST_TEXTS, MOST_TEXTS)?;
    some_pages(request, entries, "excontinue", limit, |entry| {
        entry.fields["extract"] = extract.of(&entry.page).into();
        Ok(())
    })
}

/// The one revision that a snapshot holds. Clients need both ids, so an unknown one is 0.
fn revisions(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let parameters = request.parameters;
    let supported = ["ids", "timestamp", "content"];
    let wanted = parameters.wanted("rvprop", &supported[..2], &supported)?;
    let with_content = wanted.contains(&"content");
    if with_content && !parameters.flag("rvparse") {
        let info = "Wikitext is not supported by Sumac, which keeps plain text; \
                    use prop=extracts, or add rvparse for HTML.";
        return Err(Failure::new("badvalue", info));
    }
    let unsupported = ["start", "startid", "end", "endid", "user", "section"];
    parameters.refuse("rv", &unsupported)?;
    let limit = if with_content { MOST_TEXTS } else { MOST_ITEMS };
    some_pages(request, entries, "rvcontinue", limit, |entry| {
        let Entry { page, fields } = entry;
        let mut revision = json!({});
        if wanted.contains(&"ids") {
            revision["revid"] = page.revision.unwrap_or(0).into();
            revision["parentid"] = page.parent_revision.unwrap_or(0).into();
        }
        if let Some(time) = timestamp(page).filter(|_| wanted.contains(&"timestamp")) {
            revision["timestamp"] = time;
        }
        if with_content {
            revision[request.text_key("content")] = html::parsed(request, page)?.into();
        }
        fields["revisions"] = json!([revision]);
        Ok(())
    })
}

fn categories(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let (parameters, site) = (request.parameters, request.snapshot.site());
    parameters.refuse("cl", &["categories"])?;
    parameters.choice("clshow", &["!hidden"])?;
    parameters.choice("cldir", &["ascending"])?;
    let all = |page: &Page| {
        let title = |name: &String| titles::prefixed(site, titles::CATEGORY, name);
        Ok(page.categories.iter().map(title).collect())
    };
    let names = ["categories", "cllimit", "clcontinue"];
    some_titles(request, entries, names, all, |title| {
        Ok(json!({"ns": titles::CATEGORY, "title": title}))
    })
}

fn links(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let (parameters, site) = (request.parameters, request.snapshot.site());
    parameters.refuse("pl", &["titles"])?;
    parameters.choice("pldir", &["ascending"])?;
    let namespaces = parameters.namespaces("plnamespace", "*")?;
    let all = |page: &Page| {
        let links = page.links.iter().chain(&page.redirect);
        let links = links.filter(|title| namespaces.contains(titles::namespace(site, title)));
        Ok(links.cloned().collect())
    };
    let names = ["links", "pllimit", "plcontinue"];
    some_titles(request, entries, names, all, |title| {
        Ok(json!({"ns": titles::namespace(site, title), "title": title}))
    })
}

/// Only those that the page's own wikitext has.
fn language_links(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let (parameters, site) = (request.parameters, request.snapshot.site());
    parameters.refuse("ll", &["title"])?;
    parameters.choice("lldir", &["ascending"])?;
    let has_urls =
        !parameters.wanted("llprop", &[], &["url"])?.is_empty() || parameters.flag("llurl");
    let all = |page: &Page| {
        let links = page.fields.get("langlinks").and_then(Value::as_object);
        // A code becomes part of a host's name, and a record from JSON may hold anything.
        let links = links.into_iter().flatten().filter(|(code, _)| {
            code.bytes()
                .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
        });
        let links =
            links.filter(|(code, _)| parameters.get("lllang").is_none_or(|only| only == *code));
        Ok(links
            .filter_map(|(code, title)| Some(format!("{code} {}", title.as_str()?)))
            .collect())
    };
    // The sister of `https://en.wikivoyage.org/` is on `wikivoyage.org` too.
    let host = site.base.as_deref().and_then(|base| base.split('/').nth(2));
    let family = host
        .and_then(|host| Some(host.split_once('.')?.1))
        .filter(|family| family.starts_with("wik"));
    let family = family.unwrap_or("wikipedia.org");
    let names = ["langlinks", "lllimit", "llcontinue"];
    some_titles(request, entries, names, all, |link| {
        let (code, title) = link.split_once(' ').unwrap_or_default();
        let mut fields = json!({"lang": code, request.text_key("title"): title});
        if has_urls {
            let path = utf8_percent_encode(&title.replace(' ', "_"), UNRESERVED).to_string();
            fields["url"] = format!("https://{code}.{family}/wiki/{path}").into();
        }
        Ok(fields)
    })
}

fn redirects(request: &Request<'_>, entries: &mut [Entry]) -> Result<Rest> {
    let all = |page: &Page| Ok(request.snapshot.redirects_to(&page.title)?);
    let names = ["redirects", "rdlimit", "rdcontinue"];
    some_titles(request, entries, names, all, |title| {
        let page = request.page_titled(title)?;
        let mut fields = page.map_or_else(|| json!({"title": title}), |page| identity(&page));
        fields["ns"] = titles::namespace(request.snapshot.site(), title).into();
        Ok(fields)
    })
}

/// Describes up to `limit` pages, from where the parameter `position` says.
fn some_pages(
    request: &Request<'_>,
    entries: &mut [Entry],
    position: &'static str,
    limit: usize,
    describe: impl FnMut(&mut Entry) -> Result<()>,
) -> Result<Rest> {
    let start = request.parameters.number(position)?.unwrap_or(0);
    let end = start.saturating_add(limit);
    entries
        .iter_mut()
        .take(end)
        .skip(start)
        .try_for_each(describe)?;
    Ok((end < entries.len()).then_some((position, end)))
}

/// Lists a stretch of all the pages' titles, taken page by page and sorted within each.
/// A count is enough for a position, because the continuation fixes the snapshot.
fn some_titles(
    request: &Request<'_>,
    entries: &mut [Entry],
    [field, limit, position]: [&'static str; 3],
    all: impl Fn(&Page) -> Result<Vec<String>>,
    describe: impl Fn(&str) -> Result<Value>,
) -> Result<Rest> {
    let start = request.parameters.number(position)?.unwrap_or(0);
    let end = start.saturating_add(request.parameters.limit(limit, 10, MOST_ITEMS)?);
    let mut passed = 0;
    for Entry { page, fields } in entries {
        let mut titles = all(page)?;
        titles.sort_unstable();
        let stretch = titles.iter().take(end.saturating_sub(passed));
        let stretch = stretch.skip(start.saturating_sub(passed));
        fields[field] = stretch
            .map(|title| describe(title))
            .collect::<Result<_>>()?;
        passed += titles.len();
    }
    Ok((end < passed).then_some((position, end)))
}
