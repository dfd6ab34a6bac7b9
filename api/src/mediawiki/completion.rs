//! Title completion: `action=opensearch`, and `prefixsearch` as a list or a generator.

use std::cmp::Reverse;

use index_core::analysis::fold_title;
use index_core::{Completion, SearchOptions};
use serde_json::{Value, json};

use super::batch::{Item, ListBatch};
use super::failure::Result;
use super::parameters::{MOST_ITEMS, Namespaces};
use super::request::{Request, identity};
use super::titles;

/// The index allows no typo in fewer letters, but it counts a namespace's prefix among them.
const LEAST_FOR_TYPO: usize = 3;

pub(super) fn opensearch(request: &Request<'_>) -> Result<Value> {
    let parameters = request.parameters;
    let resolve = parameters.choice("redirects", &["return", "resolve"])? == "resolve";
    let (mut titles, mut urls) = (Vec::new(), Vec::new());
    for completion in complete(request, "")?.items {
        if let Some(page) = request.page(&completion.id)? {
            urls.push(request.url(&page)?);
            let redirect = completion.redirect.filter(|_| !resolve);
            titles.push(redirect.unwrap_or(page.title));
        }
    }
    // Wikipedia's descriptions are empty too.
    let descriptions = vec![""; titles.len()];
    let typed = parameters.get("search");
    Ok(json!([typed, titles, descriptions, urls]))
}

/// The pages whose own titles matched, so redirects stand for themselves.
pub(super) fn list(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    let (completions, mut items) = (complete(request, prefix)?, Vec::new());
    for completion in &completions.items {
        let page = match &completion.redirect {
            Some(title) => request.page_titled(title)?,
            None => request.page(&completion.id)?,
        };
        items.extend(page.map(|page| (page.id.clone(), identity(&page))));
    }
    Ok(completions.with(items))
}

/// Runs the completion whose parameters start with `prefix`.
pub(super) fn complete(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Completion>> {
    let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
    // A search box that has been cleared still asks.
    let typed = match parameters.get(&name("search")) {
        Some(typed) => typed,
        None => parameters.required(&name("search"))?,
    };
    let namespaces = parameters.namespaces(&name("namespace"), "0")?;
    let limit = parameters.limit(&name("limit"), 10, MOST_ITEMS)?;
    let offset = parameters.number(&name("offset"))?.unwrap_or(0);
    let (site, needed) = (request.snapshot.site(), offset.saturating_add(limit + 1));
    let within = |namespace, name: &str| {
        let start = titles::prefixed(site, namespace, name);
        let mut found = starting(request, &start, &Namespaces(Some(vec![namespace])), needed)?;
        if name.chars().count() < LEAST_FOR_TYPO {
            let start = fold_title(&start);
            found.retain(|found| {
                fold_title(found.redirect.as_ref().unwrap_or(&found.title)).starts_with(&start)
            });
        }
        Result::<_>::Ok(found)
    };

    // As in MediaWiki, a typed namespace prefix overrides the parameter.
    if let Some((namespace, name)) = request.typed_namespace(typed) {
        let found = within(namespace, name)?;
        if request.is_wiki() || !found.is_empty() {
            return Ok(ListBatch::of(found, offset, limit));
        }
    }
    let mut found = Vec::new();
    if namespaces.contains(0) {
        found = starting(request, typed, &namespaces, needed)?;
    }
    let all = Vec::from_iter(site.namespaces.keys().copied());
    let wanted = namespaces.numbers().unwrap_or(&all).iter();
    for &namespace in wanted.filter(|&&namespace| namespace > 0 && !typed.is_empty()) {
        let (mut more, is_first) = (within(namespace, typed)?, found.is_empty());
        more.retain(|new| found.iter().all(|old| old.id != new.id));
        found.append(&mut more);
        if !is_first {
            found.sort_by_cached_key(|found| {
                let is_exact = fold_title(&found.title) == fold_title(typed);
                Reverse((is_exact, found.in_links))
            });
        }
    }
    Ok(ListBatch::of(found, offset, limit))
}

/// The first `needed` completions that lie in these namespaces.
fn starting(
    request: &Request<'_>,
    start: &str,
    namespaces: &Namespaces,
    needed: usize,
) -> Result<Vec<Completion>> {
    let (most, mut kept) = (SearchOptions::MAX_HITS, Vec::new());
    for depth in [most.min(needed), most] {
        let found = request.snapshot.complete(start, depth)?;
        let exhausted = found.len() < depth;
        kept.clear();
        for completion in found {
            if namespaces.contains(request.namespace(&completion.id, &completion.title)?) {
                kept.push(completion);
            }
            if kept.len() == needed {
                break;
            }
        }
        if exhausted || kept.len() == needed {
            break;
        }
    }
    Ok(kept)
}
