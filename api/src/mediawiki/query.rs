//! `action=query`: runs the modules asked for, and says how to continue those that have more.

use serde_json::{Map, Value, json};

use super::batch::{Item, ListBatch};
use super::failure::{Failure, Result};
use super::page_set::PageSet;
use super::request::Request;
use super::{completion, listings, nearby, properties, search, site};

/// Each list's name, the prefix of its parameters, and the name of its position. Each is a generator too.
const LISTS: &[(&str, &str, &str)] = &[
    ("search", "sr", "offset"),
    ("prefixsearch", "ps", "offset"),
    ("allpages", "ap", "continue"),
    ("backlinks", "bl", "continue"),
    ("categorymembers", "cm", "continue"),
    ("random", "rn", "continue"),
    ("geosearch", "gs", "continue"),
];
const META: [&str; 2] = ["siteinfo", "userinfo"];
/// Stands among the finished modules for the pages, with their generator and properties.
const PAGES: &str = "pages";

/// The pages of a list whose parameters start with `prefix`, each with what the list says of it.
fn run(
    request: &Request<'_>,
    module: &str,
    prefix: &str,
    query: &mut Value,
) -> Result<ListBatch<Item>> {
    match module {
        "search" => search::list(request, prefix, query),
        "prefixsearch" => completion::list(request, prefix),
        "allpages" => listings::all_pages(request, prefix),
        "backlinks" => listings::backlinks(request, prefix),
        "categorymembers" => listings::category_members(request, prefix),
        "geosearch" => nearby::list(request, prefix),
        _ => listings::random(request, prefix),
    }
}

/// The prefix of a list's parameters, and the parameter that holds its position.
fn parameter_names(module: &str, is_generator: bool) -> (String, String) {
    let (_, prefix, position) = LISTS
        .iter()
        .find(|list| list.0 == module)
        .expect("the name was checked");
    let prefix = format!("{}{prefix}", if is_generator { "g" } else { "" });
    let position = format!("{prefix}{position}");
    (prefix, position)
}

/// The `continue` object, which a client adds to its request to get the rest.
struct Continuation<'a> {
    /// Where each module that has more goes on.
    positions: Map<String, Value>,
    /// The modules that later requests leave out.
    finished: Vec<&'a str>,
}

pub(super) fn answer(request: &Request<'_>) -> Result<Value> {
    let parameters = request.parameters;
    let mut continuation = Continuation {
        positions: Map::new(),
        finished: parameters.values("continue")?,
    };
    let (mut query, mut reply) = (json!({}), json!({}));
    for module in modules(request, "meta", &META)? {
        match module {
            "siteinfo" => site::siteinfo(request, &mut query)?,
            _ => query[module] = site::userinfo(request),
        }
    }
    for module in modules(request, "list", &list_names())? {
        if continuation.finished.contains(&module) {
            continue;
        }
        let (prefix, position) = parameter_names(module, false);
        let list = run(request, module, &prefix, &mut query)?;
        match list.next {
            Some(next) => continuation.resume(&position, next),
            None => continuation.finished.push(module),
        }
        query[module] = list.items.into_iter().map(|(_, fields)| fields).collect();
    }
    if continuation.finished.contains(&PAGES) || pages(request, &mut query, &mut continuation)? {
        reply["batchcomplete"] = request.yes();
    }
    if !continuation.positions.is_empty() {
        continuation.finished.retain(|&module| module != "-");
        reply["continue"] = continuation.positions.into();
        reply["continue"]["continue"] = format!("-||{}", continuation.finished.join("|")).into();
        reply["continue"]["snapshot"] = request.snapshot.id().to_string().into();
    }
    if query != json!({}) {
        reply["query"] = query;
    }
    Ok(reply)
}

fn list_names() -> Vec<&'static str> {
    LISTS.iter().map(|list| list.0).collect()
}

fn modules<'a>(request: &Request<'a>, name: &str, supported: &[&str]) -> Result<Vec<&'a str>> {
    let modules = request.parameters.values(name)?;
    match modules.iter().find(|module| !supported.contains(module)) {
        Some(module) => Err(Failure::unsupported(name, module, supported)),
        None => Ok(modules),
    }
}

/// Adds the pages with their properties, and says whether those are now complete.
fn pages<'a>(
    request: &Request<'a>,
    query: &mut Value,
    continuation: &mut Continuation<'a>,
) -> Result<bool> {
    let parameters = request.parameters;
    let mut wanted = parameters.wanted("prop", &[], &properties::NAMES)?;
    wanted.retain(|name| !continuation.finished.contains(name));
    let mut set = PageSet::default();
    let mut generator = None;
    if parameters.flag("generator") {
        let module = parameters.choice("generator", &list_names())?;
        let (prefix, position) = parameter_names(module, true);
        let batch = run(request, module, &prefix, query)?;
        set.add_generated(request, &batch)?;
        generator = Some((position, batch));
    } else {
        set.add_named(request)?;
    }

    let mut complete = true;
    for name in wanted {
        match properties::add(request, name, &mut set.found)? {
            Some((parameter, next)) => {
                continuation.resume(parameter, next.into());
                complete = false;
            }
            None => continuation.finished.push(name),
        }
    }
    set.write(request, query);

    // A generator moves on only when its pages have all their properties, which then start afresh.
    if complete {
        (continuation.finished).retain(|name| !properties::NAMES.contains(name));
        match generator.and_then(|(name, batch)| Some((name, batch.next?))) {
            Some((name, next)) => continuation.resume(&name, next),
            None => continuation.finished.push(PAGES),
        }
    } else if let Some((name, batch)) = generator
        && let Some(start) = batch.start
    {
        continuation.resume(&name, start);
    }
    Ok(complete)
}

impl Continuation<'_> {
    fn resume(&mut self, parameter: &str, position: Value) {
        self.positions.insert(parameter.into(), position);
    }
}
