//! Pages as simple HTML, made from their plain text: paragraphs, headings, and a disambiguation's list.

use std::collections::{HashMap, HashSet};

use index_core::Page;
use index_core::snippet::escape_html;

use super::failure::Result;
use super::request::{Request, is_web};
use super::titles;
use crate::parts::{Part, parts};

/// No wiki's title is longer, in bytes.
const LONGEST_TITLE: usize = 255;

pub(super) fn paragraphs(parts: &[Part<'_>]) -> String {
    let mut html = Vec::new();
    for (heading, body) in parts {
        if let Some((level, name)) = heading {
            html.push(format!("<h{level}>{}</h{level}>", escape_html(name)));
        }
        let lines = body.lines().filter(|line| !line.trim().is_empty());
        html.extend(lines.map(|line| format!("<p>{}</p>", escape_html(line))));
    }
    html.join("\n")
}

/// What `rvparse` gives.
pub(super) fn parsed(request: &Request<'_>, page: &Page) -> Result<String> {
    let html = if page.disambiguation {
        meanings(request, page)?
    } else {
        paragraphs(&parts(&page.text))
    };
    Ok(format!(r#"<div class="mw-parser-output">{html}</div>"#))
}

/// The opening line, and a list of the articles linked to, each with the rest of the line that it starts.
fn meanings(request: &Request<'_>, page: &Page) -> Result<String> {
    let site = request.snapshot.site();
    let links = page.links.iter().map(String::as_str);
    let links: Vec<_> = links
        .filter(|link| titles::namespace(site, link) == 0)
        .collect();
    let known: HashSet<_> = links.iter().copied().collect();
    let mut descriptions = HashMap::new();
    for line in page.text.lines() {
        let ends = line.char_indices().chain([(line.len(), ' ')]);
        let ends = ends.take_while(|&(at, _)| at <= LONGEST_TITLE);
        let ends =
            ends.filter(|&(at, next)| !next.is_alphanumeric() && known.contains(&line[..at]));
        if let Some((title, rest)) = ends.last().map(|(at, _)| line.split_at(at)) {
            descriptions.entry(title).or_insert(rest);
        }
    }
    let described = Vec::from_iter(descriptions.values().copied())
        .join("\n")
        .to_lowercase();

    let opening = page.text.lines().next().unwrap_or_default();
    let mut html = paragraphs(&parts(opening)) + "\n<ul>";
    for link in links {
        let target = request.page_titled(link)?;
        // A link inside another meaning's description is not a meaning.
        let description = match descriptions.get(link) {
            Some(description) => escape_html(description),
            None if described.contains(&link.to_lowercase()) => continue,
            None => String::new(),
        };
        let target = target.filter(|page| page.url.as_deref().is_none_or(is_web));
        let url = target.map(|page| request.url(&page)).transpose()?;
        let href = url.map(|url| format!(r#" href="{}""#, escape_html(&url)));
        let (href, title) = (href.unwrap_or_default(), escape_html(link));
        html += &format!(r#"<li><a{href} title="{title}">{title}</a>{description}</li>"#);
    }
    Ok(html + "</ul>")
}
