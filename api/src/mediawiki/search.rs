//! `list=search` and `generator=search`.

use index_core::analysis::fold_title;
use index_core::{PageId, SearchOptions};
use serde_json::{Value, json};

use super::batch::{Item, ListBatch};
use super::failure::{Failure, Result};
use super::parameters::{MOST_ITEMS, Namespaces};
use super::request::{Request, identity, timestamp};
use super::titles;

const FIELDS: [&str; 5] = ["size", "wordcount", "timestamp", "snippet", "sectiontitle"];
const INFO: [&str; 3] = ["totalhits", "suggestion", "rewrittenquery"];
/// The values of `srsort`, each with its sort. Those that promise no order get the ranking's.
const SORTS: [(&str, Option<&str>); 7] = [
    ("relevance", None),
    ("just_match", None),
    ("none", None),
    ("last_edit_asc", Some("timestamp:asc")),
    ("last_edit_desc", Some("timestamp:desc")),
    ("incoming_links_asc", Some("in_links:asc")),
    ("incoming_links_desc", Some("in_links:desc")),
];
/// With fewer hits than this, the query may be misspelled.
const FEW_HITS: usize = 3;

/// A hit, and its rank among the hits of all namespaces.
type Ranked = (usize, PageId);

/// What a request searches for.
struct Search<'a, 'r> {
    request: &'a Request<'r>,
    /// The namespace prefix that was typed, with its colon, and the rest.
    typed: (&'a str, &'a str),
    namespaces: Namespaces,
    /// What the index is asked.
    query: String,
    options: SearchOptions,
}

/// Runs the search whose parameters start with `prefix`, and adds its `searchinfo` to `query`.
pub(super) fn list(
    request: &Request<'_>,
    prefix: &str,
    query: &mut Value,
) -> Result<ListBatch<Item>> {
    let search = Search::new(request, prefix)?;
    if prefix.starts_with('g') {
        let ranked = search.rank(prefix, &[], query)?;
        return Ok(ranked.with(ranked.items.iter().map(|(_, id)| (id.clone(), Value::Null))));
    }
    let fields = request.parameters.wanted("srprop", &FIELDS[..4], &FIELDS)?;
    let ranked = search.rank(prefix, &INFO, query)?;
    let first = ranked.items.first().map_or(0, |(rank, _)| *rank);
    let mut detailed = Vec::new();
    if let Some((last, _)) = ranked.items.last()
        && (fields.contains(&"snippet") || fields.contains(&"sectiontitle"))
    {
        let mut options = search.options.clone();
        (options.offset, options.limit, options.details) = (first, last - first + 1, true);
        detailed = request.snapshot.search(&search.query, &options)?.hits;
    }

    let mut items = Vec::new();
    for (rank, id) in &ranked.items {
        let Some(page) = request.page(id)? else {
            continue;
        };
        let snippet = (detailed.get(rank - first)).and_then(|hit| hit.snippet.as_ref());
        let mut item = identity(&page);
        for &field in &fields {
            let value = match field {
                "size" => Some(page.text.len().into()),
                "wordcount" => Some(page.text.split_whitespace().count().into()),
                "timestamp" => timestamp(&page),
                "snippet" => snippet.map(|snippet| {
                    snippet
                        .html(r#"<span class="searchmatch">"#, "</span>")
                        .into()
                }),
                _ => snippet.and_then(|snippet| Some(snippet.section.clone()?.into())),
            };
            if let Some(value) = value {
                item[field] = value;
            }
        }
        items.push((page.id, item));
    }
    Ok(ranked.with(items))
}

impl<'a, 'r> Search<'a, 'r> {
    fn new(request: &'a Request<'r>, prefix: &str) -> Result<Self> {
        let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
        let typed = parameters.required(&name("search"))?;
        parameters.choice(&name("what"), &["text"])?;
        let sort = parameters.choice(&name("sort"), &SORTS.map(|(name, _)| name))?;
        let asked = parameters.namespaces(&name("namespace"), "0")?;
        // As in MediaWiki, a typed namespace prefix overrides the parameter.
        let (namespaces, text) = match (typed.strip_prefix("all:"), request.typed_namespace(typed))
        {
            _ if !request.is_wiki() => (asked, typed),
            (Some(rest), _) => (Namespaces(None), rest),
            (_, Some((namespace, rest))) => (Namespaces(Some(vec![namespace])), rest),
            _ => (asked, typed),
        };
        // A namespace's pages share the start of their titles, which spares sifting through the articles.
        let query = match namespaces.numbers() {
            Some(&[only]) if only > 0 && request.is_wiki() => {
                let start = titles::prefixed(request.snapshot.site(), only, "");
                format!("prefix:\"{start}\" {text}")
            }
            _ => text.to_owned(),
        };
        let mut options = SearchOptions::default();
        options.details = false;
        let (_, field) = SORTS.into_iter().find(|(name, _)| *name == sort).unzip();
        options.sort = field.flatten().map(str::parse).transpose()?;
        Ok(Self {
            request,
            typed: typed.split_at(typed.len() - text.len()),
            namespaces,
            query,
            options,
        })
    }

    fn rank(
        &self,
        prefix: &str,
        default_info: &[&'static str],
        query: &mut Value,
    ) -> Result<ListBatch<Ranked>> {
        let (parameters, name) = (self.request.parameters, |name| format!("{prefix}{name}"));
        let info = parameters.wanted(&name("info"), default_info, &INFO)?;
        let limit = parameters.limit(&name("limit"), 10, MOST_ITEMS)?;
        let offset = parameters.number(&name("offset"))?.unwrap_or(0);
        let most = SearchOptions::MAX_HITS;
        if offset >= most {
            let info =
                format!("Only the first {most} results can be had; make the search narrower.");
            return Err(Failure::new("cirrussearch-offset-too-large", info));
        }

        // The engine knows no namespaces, so if the best hits hold an unwanted one, all are sifted.
        let (mut kept, mut total) = (Vec::new(), None);
        for depth in [most.min(offset + limit + 1), most] {
            let mut options = self.options.clone();
            (options.limit, options.count) = (depth, info.contains(&"totalhits"));
            let results = self.request.snapshot.search(&self.query, &options)?;
            let found = results.hits.len();
            kept.clear();
            for (rank, hit) in results.hits.into_iter().enumerate() {
                let namespace = self.request.namespace(&hit.id, &hit.title)?;
                if self.namespaces.contains(namespace) {
                    kept.push((rank, hit.id));
                }
            }
            if kept.len() == found {
                total = results.total;
                break;
            }
            total = results.total.map(|_| kept.len() as u64);
        }

        // Clients take any `searchinfo` for a suggestion when they asked for one, so it is never empty.
        if let Some(total) = total {
            query["searchinfo"] = json!({"totalhits": total});
        }
        if info.contains(&"suggestion")
            && offset == 0
            && kept.len() < FEW_HITS.min(limit)
            && let Some(suggestion) = self.suggest()?
        {
            query["searchinfo"]["suggestion"] = suggestion.into();
        }
        Ok(ListBatch::of(kept, offset, limit))
    }

    /// Clients open a suggestion as a title, so one that names a page is spelled as that name is.
    fn suggest(&self) -> Result<Option<String>> {
        let (snapshot, (namespace, text)) = (self.request.snapshot, self.typed);
        let Some(mended) = snapshot.did_you_mean(text)? else {
            return Ok(None);
        };
        let mended = format!("{namespace}{mended}");
        let closest = snapshot.complete(&mended, 1)?.pop();
        let name = closest.map(|page| page.redirect.unwrap_or(page.title));
        let name = name.filter(|name| fold_title(name) == fold_title(&mended));
        Ok(name.or(Some(mended)))
    }
}
