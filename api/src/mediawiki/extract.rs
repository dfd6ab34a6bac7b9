//! `prop=extracts`: a page's text or its beginning, plain or as HTML.

use index_core::Page;
use index_core::snippet::{lead, sentence_starts};

use super::failure::{Failure, Result};
use super::html;
use super::request::Request;
use crate::parts::{Part, parts};

/// How many characters an extract may run over in order to end with a word.
const SLACK: usize = 40;

/// What a request asks of its extracts.
pub(super) struct Extract {
    intro: bool,
    sentences: Option<usize>,
    characters: Option<usize>,
    plain: bool,
    /// How plain text marks its headings: `wiki`, `plain` or `raw`.
    headings: &'static str,
    is_wiki: bool,
}

impl Extract {
    pub(super) fn new(request: &Request<'_>) -> Result<Self> {
        let parameters = request.parameters;
        let extract = Self {
            intro: parameters.flag("exintro"),
            sentences: parameters.number("exsentences")?,
            characters: parameters.number("exchars")?,
            plain: parameters.flag("explaintext"),
            headings: parameters.choice("exsectionformat", &["wiki", "plain", "raw"])?,
            is_wiki: request.is_wiki(),
        };
        if extract.sentences.is_some() && extract.characters.is_some() {
            let info = "The exsentences and exchars parameters cannot be used together.";
            return Err(Failure::new("invalidparammix", info));
        }
        Ok(extract)
    }

    pub(super) fn of(&self, page: &Page) -> String {
        let mut parts = parts(if self.intro {
            lead(&page.text)
        } else {
            &page.text
        });
        // Infoboxes and captions follow the lead. Clients take all before the first heading for the summary.
        if self.is_wiki && is_wikitext(page) {
            parts[0].1 = lead(parts[0].1);
        }
        let mut ellipsis = "";
        if let Some(count) = self.sentences {
            cut(&mut parts, count, sentence_starts, |_, start| start);
        } else if let Some(count) = self.characters {
            let starts = |text| str::char_indices(text).map(|(at, _)| at);
            if cut(&mut parts, count, starts, end_of_word) {
                ellipsis = "...";
            }
        }
        if !self.plain {
            return html::paragraphs(&parts) + ellipsis;
        }
        let mut extract = String::new();
        for (heading, body) in parts {
            if let Some((level, name)) = heading {
                let signs = "=".repeat(level.into());
                extract += &match self.headings {
                    "wiki" => format!("\n\n{signs} {name} {signs}\n"),
                    // TextExtracts' markers are control characters, which MediaWiki replaces in a reply.
                    "raw" => format!("\n\n\u{fffd}\u{fffd}{level}\u{fffd}\u{fffd}{name}\n"),
                    _ => format!("\n\n{name}\n"),
                };
            }
            extract += body;
        }
        extract + ellipsis
    }
}

/// False for a wiki's code, and for a document that was added beside its pages. Their blank lines mean nothing.
fn is_wikitext(page: &Page) -> bool {
    const MODULE: i32 = 828;
    let has_ending = |end| page.title.ends_with(end);
    let is_code = page.namespace == MODULE || [".js", ".css", ".json"].into_iter().any(has_ending);
    page.revision.is_some() && (page.namespace == 0 || !is_code)
}

/// Keeps the first `count` of the units that begin at `starts`, and says whether there were more.
fn cut<'a, I: IntoIterator<Item = usize>>(
    parts: &mut Vec<Part<'a>>,
    count: usize,
    starts: impl Fn(&'a str) -> I,
    end: impl Fn(&str, usize) -> usize,
) -> bool {
    let units = parts.iter().enumerate();
    let mut units =
        units.flat_map(|(part, &(_, body))| starts(body).into_iter().map(move |at| (part, at)));
    let Some((part, at)) = units.nth(count.max(1)) else {
        return false;
    };
    drop(units);
    let body = parts[part].1;
    let kept = body[..end(body, at)].trim_end();
    let is_shorter = kept.len() < body.len() || part + 1 < parts.len();
    parts.truncate(part + 1);
    parts[part].1 = kept;
    while parts.pop_if(|(_, body)| body.is_empty()).is_some() {}
    is_shorter
}

/// The end of the word that `at` lies in, unless that is far, as in scripts without spaces.
fn end_of_word(text: &str, at: usize) -> usize {
    if !text[..at].ends_with(char::is_alphanumeric) {
        return at;
    }
    let rest = text[at..].char_indices().chain([(text.len() - at, ' ')]);
    let end = rest
        .take(SLACK)
        .find(|(_, letter)| !letter.is_alphanumeric());
    at + end.map_or(0, |(length, _)| length)
}
