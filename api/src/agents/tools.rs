//! The tools that a language model is offered: `search`, `ask` and `read`.
//! Each answers in plain text of a bounded size, since the answer goes into the model's context.

use std::fmt::Write;
use std::ops::Range;

use index_core::query::Syntax;
use index_core::snippet::{Section, sections};
use index_core::{Page, PageId, SearchOptions, Selector, Snapshot};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::answer::{self, PassagesReply};
use crate::http::error::{ApiError, ApiResult};
use crate::http::extract::SnapshotName;
use crate::http::state::Shared;
use crate::http::target::Target;

/// The most hits or passages in one answer, and the most words in a passage.
const MOST_RESULTS: usize = 20;
const MOST_WORDS: usize = 300;
/// The most characters of a page that one call of `read` gives.
const READ_CHARACTERS: usize = 8000;
/// The most characters of a title, a heading or a URL, and of the list of a page's sections.
const NAME_CHARACTERS: usize = 300;
const OUTLINE_CHARACTERS: usize = 1500;

/// A tool's name, its description, and the JSON Schema of its arguments.
pub(super) fn descriptions() -> [(&'static str, &'static str, Value); 3] {
    let schema = |required: &[&str], mut properties: Value| {
        properties["as_of"] = json!({
            "type": "string",
            "description": "Answer from the index as it was: a date such as 2024-01-31, a tag, or a snapshot's number. By default the newest.",
        });
        json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
    };
    let text = |description: &str| json!({"type": "string", "description": description});
    let number = |default: usize, most: usize, description: &str| json!({"type": "integer", "minimum": 1, "maximum": most, "default": default, "description": description});
    [
        (
            "search",
            "Find pages by keywords or by name. Gives each page's title, id and a short snippet.",
            schema(
                &["query"],
                json!({
                    "query": text("Keywords or a name. \"A phrase\" must match, -word must not, and incategory:Name filters."),
                    "limit": number(8, MOST_RESULTS, "How many pages to give."),
                }),
            ),
        ),
        (
            "ask",
            "Find the passages most likely to hold the answer to a question. Use it first for a matter of fact.",
            schema(
                &["query"],
                json!({
                    "query": text("One question. Matching is by words, so name things as an article would."),
                    "limit": number(5, MOST_RESULTS, "How many passages to give."),
                    "words": number(100, MOST_WORDS, "The most words in one passage."),
                }),
            ),
        ),
        (
            "read",
            "Read a page or one of its sections. Give `title` or `id`. A long text comes in parts, and each says how to get the next.",
            schema(
                &[],
                json!({
                    "title": text("The page's title, or a redirect to it."),
                    "id": text("The page's id, as `search` and `ask` give it."),
                    "section": text("A heading. Gives only that section, with its subsections."),
                    "offset": {"type": "integer", "minimum": 0, "description": "The character of the page's text to start at, as `ask` or an earlier `read` gives it."},
                }),
            ),
        ),
    ]
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Asking {
    query: String,
    limit: Option<usize>,
    words: Option<usize>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected an id, as text or a number")]
enum Id {
    Number(u64),
    Text(String),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reading {
    title: Option<String>,
    id: Option<Id>,
    section: Option<String>,
    offset: Option<usize>,
}

fn parse<T: DeserializeOwned>(arguments: Value) -> ApiResult<T> {
    serde_path_to_error::deserialize(arguments).map_err(|error| {
        ApiError::invalid(format!(
            "in the arguments, {}",
            clip(&error.to_string(), NAME_CHARACTERS)
        ))
    })
}

/// Runs one of the tools in [`descriptions`].
pub(super) fn call(
    target: &Target,
    selector: Selector,
    tool: &str,
    mut arguments: serde_json::Map<String, Value>,
) -> ApiResult<String> {
    // Models often fill the arguments that they do not need with empty text.
    arguments.retain(|name, value| name == "query" || !value.is_null() && *value != "");
    let selector = match arguments.remove("as_of") {
        Some(name) => SnapshotName::selector(Some(&parse(name)?)),
        None => selector,
    };
    let snapshot = target.snapshot(&selector)?;
    match tool {
        "search" => search(&snapshot, parse(arguments.into())?),
        "ask" => ask(&target.state, &snapshot, parse(arguments.into())?),
        _ => read(&snapshot, parse(arguments.into())?),
    }
}

fn within(name: &str, value: Option<usize>, default: usize, most: usize) -> ApiResult<usize> {
    Some(value.unwrap_or(default))
        .filter(|value| (1..=most).contains(value))
        .ok_or_else(|| ApiError::invalid(format!("{name} must be from 1 to {most}")))
}

/// The byte at which character number `count` of `text` starts, or its end.
fn byte_of(text: &str, count: usize) -> usize {
    text.char_indices()
        .nth(count)
        .map_or(text.len(), |(at, _)| at)
}

/// At most `most` characters of `text`, on one line.
fn clip(text: &str, most: usize) -> String {
    let end = byte_of(text, most);
    text[..end].replace(char::is_control, " ") + if end < text.len() { "…" } else { "" }
}

/// The line that names a page: `Otter § Diet (id 736) https://…`.
fn heading(
    title: &str,
    section: Option<String>,
    id: &PageId,
    more: &str,
    url: Option<String>,
) -> String {
    let [section, url] = [(" § ", section), (" ", url)].map(|(before, text)| {
        text.map_or(String::new(), |text| {
            before.to_owned() + &clip(&text, NAME_CHARACTERS)
        })
    });
    let title = clip(title, NAME_CHARACTERS);
    let id = clip(id.as_str(), PageId::MAX_BYTES);
    format!("{title}{section} (id {id}{more}){url}")
}

fn search(snapshot: &Snapshot, arguments: Asking) -> ApiResult<String> {
    let mut options = SearchOptions::default();
    options.syntax = Syntax::Natural;
    options.limit = within("limit", arguments.limit, 8, MOST_RESULTS)?;
    let results = snapshot.search(&arguments.query, &options)?;
    let mut out = String::new();
    for (rank, hit) in (1..).zip(results.hits) {
        let snippet = hit.snippet.unwrap_or_default();
        let heading = heading(&hit.title, snippet.section, &hit.id, "", hit.url);
        write!(out, "{rank}. {heading}\n{}\n\n", snippet.text).ok();
    }
    if out.is_empty() {
        out += "No page matches. Try other words.\n";
    }
    out += &notes(results.searched, results.warnings);
    if let Some(suggestion) = results.suggestion {
        writeln!(out, "Did you mean: {}", clip(&suggestion, NAME_CHARACTERS)).ok();
    }
    Ok(format!("{out}From snapshot {}.", snapshot.id()))
}

fn ask(state: &Shared, snapshot: &Snapshot, arguments: Asking) -> ApiResult<String> {
    let limit = within("limit", arguments.limit, 5, MOST_RESULTS)?;
    let words = within("words", arguments.words, 100, MOST_WORDS)?;
    let options = answer::options(Some(limit), Some(words))?;
    let reply = PassagesReply::ask(snapshot, &arguments.query, &options, state.reranker())?;
    let mut out = String::new();
    for (rank, passage) in (1..).zip(reply.passages) {
        let offset = format!(", offset {}", passage.start);
        let (section, url) = (passage.section, passage.url);
        let heading = heading(&passage.title, section, &passage.id, &offset, url);
        write!(out, "{rank}. {heading}\n{}\n\n", passage.text).ok();
    }
    if out.is_empty() {
        out += "No passage matches. Try other words.\n";
    }
    out += &notes(reply.searched, reply.warnings);
    Ok(format!("{out}From snapshot {}.", snapshot.id()))
}

/// A line for each way in which the query was not taken as it was written.
fn notes(searched: Option<String>, warnings: Vec<String>) -> String {
    let searched = searched.map(|text| format!("Searched for: {}\n", clip(&text, NAME_CHARACTERS)));
    let warnings = warnings.iter().map(|text| format!("Warning: {text}.\n"));
    searched.into_iter().chain(warnings).collect()
}

fn find_page(snapshot: &Snapshot, title: Option<String>, id: Option<Id>) -> ApiResult<Page> {
    let id = id.map(|id| match id {
        Id::Number(number) => PageId::from(number),
        Id::Text(text) => text.into(),
    });
    let (mut page, relation, name) = match (&id, &title) {
        (Some(id), _) => (snapshot.page(id)?, "has the id", id.as_str()),
        (None, Some(title)) => (snapshot.find_title(title)?, "is titled", title.as_str()),
        (None, None) => return Err(ApiError::invalid("give `title` or `id`")),
    };
    if let Some(target) = page.as_ref().and_then(|page| page.redirect.as_ref()) {
        page = snapshot.find_title(target)?;
    }
    page.ok_or_else(|| {
        ApiError::not_found(format!(
            "no page {relation} {:?} in snapshot {}; use `search` to find one",
            clip(name, NAME_CHARACTERS),
            snapshot.id()
        ))
    })
}

fn outline(sections: &[Section]) -> String {
    let names = Vec::from_iter(sections.iter().map(|section| section.name.as_str()));
    clip(&names.join("; "), OUTLINE_CHARACTERS)
}

/// The bytes of the first section so named, with its subsections.
fn section_bytes(sections: &[Section], name: &str) -> ApiResult<Range<usize>> {
    let fold = |name: &str| name.replace('_', " ").to_lowercase();
    let wanted = fold(name.trim_matches(['=', ' ']));
    let mut rest = sections.iter();
    let Some(first) = rest.find(|section| fold(&section.name) == wanted) else {
        let known = match sections {
            [] => "it has no sections".to_owned(),
            _ => format!("its sections are: {}", outline(sections)),
        };
        return Err(ApiError::not_found(format!(
            "the page has no section {:?}; {known}",
            clip(name, NAME_CHARACTERS)
        )));
    };
    let last = rest.take_while(|later| later.level > first.level).last();
    Ok(first.range.start..last.unwrap_or(first).range.end)
}

fn read(snapshot: &Snapshot, arguments: Reading) -> ApiResult<String> {
    let page = find_page(snapshot, arguments.title, arguments.id)?;
    let (text, sections) = (&page.text, sections(&page.text));
    let scope = match &arguments.section {
        Some(name) => section_bytes(&sections, name)?,
        None => 0..text.len(),
    };
    let characters = |end: usize| text[..end].chars().count();
    let start = byte_of(text, arguments.offset.unwrap_or(0)).max(scope.start);
    if start >= scope.end && !scope.is_empty() {
        return Err(ApiError::invalid(format!(
            "offset must be less than {}, where the text ends",
            characters(scope.end)
        )));
    }
    let mut part = &text[start..scope.end];
    let longest = byte_of(part, READ_CHARACTERS);
    if longest < part.len() {
        let last = |sign| part[..longest].rfind(sign).filter(|&at| at > longest / 2);
        let gap = last('\n').or_else(|| last(' '));
        part = &part[..gap.map_or(longest, |at| at + 1)];
    }
    let end = start + part.len();

    let snapshot = format!(", snapshot {}", snapshot.id());
    let mut out = heading(&page.title, None, &page.id, &snapshot, page.url);
    if start == 0 && end < scope.end && !sections.is_empty() {
        write!(out, "\nSections: {}", outline(&sections)).ok();
    }
    write!(out, "\n\n{}", part.trim_end()).ok();
    if end < scope.end {
        let (next, last) = (characters(end), characters(scope.end));
        write!(out, "\n\n[The text goes on to character {last}. For the next part, call `read` again with offset {next}.]").ok();
    }
    Ok(out)
}
