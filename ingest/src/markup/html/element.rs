//! What an element is to a reader, judged by its name and its attributes.
//! The class names are those of MediaWiki, Parsoid, Kiwix and the common site generators.

use std::ops::Range;

/// A start tag. Its buffers are used again for the next.
#[derive(Default)]
pub(super) struct StartTag {
    pub name: String,
    /// The names and values of the attributes, end to end.
    text: String,
    attributes: Vec<(Range<usize>, Range<usize>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ElementRole {
    Inline,
    Block,
    /// An item of a list.
    Item,
    Heading(usize),
    /// Keeps its lines.
    Preformatted,
    Table,
    /// A table of labels and values.
    Infobox,
    Row,
    Cell,
    /// A picture with its caption, or a box beside the text.
    Aside,
    /// Shows nothing, but its links count, like those of a note above an article.
    Note,
    Citation,
    Hidden,
}

fn role_of_class(class: &str) -> Option<ElementRole> {
    Some(match class {
        "navbox"
        | "vertical-navbox"
        | "navbar"
        | "navbox-styles"
        | "sidebar"
        | "toc"
        | "catlinks"
        | "breadcrumb"
        | "breadcrumbs"
        | "subpages"
        | "sistersitebox"
        | "side-box"
        | "printfooter"
        | "noprint"
        | "metadata"
        | "ambox"
        | "mw-editsection"
        | "mw-jump-link"
        | "mw-indicators"
        | "mw-empty-elt"
        | "mw-ref"
        | "reference"
        | "references"
        | "reflist"
        | "mw-references-wrap"
        | "mw-cite-backlink"
        | "citation-comment"
        | "shortdescription"
        | "sortkey"
        | "geo-nondefault"
        | "geo-multi-punct"
        | "headerlink"
        | "footnote-reference"
        | "footnote-definition-label"
        | "sr-only"
        | "visually-hidden" => ElementRole::Hidden,
        "hatnote" | "dablink" | "rellink" | "navigation-not-searchable" => ElementRole::Note,
        "citation" => ElementRole::Citation,
        "thumb" | "gallery" | "quotebox" => ElementRole::Aside,
        "pi-item" => ElementRole::Row,
        "pi-data-label" | "pi-data-value" => ElementRole::Cell,
        "infobox" | "infobox_v2" | "infobox_v3" | "portable-infobox" | "taxobox" => {
            ElementRole::Infobox
        }
        _ => return None,
    })
}

impl StartTag {
    pub(super) fn start(&mut self, name: &str) {
        name.clone_into(&mut self.name);
        self.text.clear();
        self.attributes.clear();
    }

    pub(super) fn add_attribute(&mut self, name: &str) {
        let start = self.text.len();
        self.text.push_str(name);
        self.attributes.push((start..self.text.len(), 0..0));
    }

    pub(super) fn set_value(&mut self, value: &str) {
        if let Some((name, range)) = self.attributes.last_mut() {
            self.text.push_str(value);
            *range = name.end..self.text.len();
        }
    }

    fn find(&self, name: &str) -> Option<&str> {
        let (_, value) = self
            .attributes
            .iter()
            .find(|it| &self.text[it.0.clone()] == name)?;
        Some(&self.text[value.clone()])
    }

    /// The attribute's value, or nothing.
    pub(super) fn get(&self, name: &str) -> &str {
        self.find(name).unwrap_or_default()
    }

    /// Whether an attribute that is a list of words, as `class` is, holds this one.
    pub(super) fn lists(&self, name: &str, word: &str) -> bool {
        self.get(name).split_ascii_whitespace().any(|it| it == word)
    }

    /// Whether the element has neither content nor an end tag.
    pub(super) fn is_void(&self) -> bool {
        matches!(
            &*self.name,
            "area"
                | "base"
                | "br"
                | "col"
                | "embed"
                | "hr"
                | "img"
                | "input"
                | "link"
                | "meta"
                | "param"
                | "source"
                | "track"
                | "wbr"
        )
    }

    /// Whether the element holds the page's own content, so that all around it is the site's.
    pub(super) fn is_main(&self) -> bool {
        self.name == "main" || self.get("role") == "main" || self.get("id") == "mw-content-text"
    }

    fn is_hidden(&self) -> bool {
        let hides = |rule: &str| {
            rule.split_once(':').is_some_and(|(name, value)| {
                name.trim() == "display" && value.trim().starts_with("none")
            })
        };
        self.find("hidden")
            .is_some_and(|value| value != "until-found")
            || self.get("style").split(';').any(hides)
            || matches!(
                self.get("role"),
                "navigation" | "banner" | "contentinfo" | "search" | "doc-noteref"
            )
            || matches!(
                self.get("id"),
                "toc" | "coordinates" | "siteSub" | "contentSub" | "footer" | "sidebar"
            )
    }

    pub(super) fn role(&self) -> ElementRole {
        let by_name = match self.name.as_bytes() {
            // Their classes describe the whole page, as in "has a sidebar".
            b"html" | b"body" | b"main" => return ElementRole::Block,
            b"title" | b"script" | b"style" | b"template" | b"noscript" | b"nav" | b"footer"
            | b"button" | b"select" | b"textarea" | b"svg" | b"iframe" | b"audio" | b"video"
            | b"object" | b"dialog" | b"noembed" | b"noframes" | b"rp" | b"rt" | b"annotation" => {
                return ElementRole::Hidden;
            }
            b"math" if !self.get("alttext").is_empty() => return ElementRole::Hidden,
            [b'h', level @ b'1'..=b'6'] => ElementRole::Heading(usize::from(level - b'0')),
            b"p" | b"div" | b"br" | b"hr" | b"section" | b"article" | b"header" | b"blockquote"
            | b"center" | b"ul" | b"ol" | b"dl" | b"details" | b"summary" | b"address"
            | b"figcaption" | b"caption" | b"form" | b"fieldset" | b"legend" => ElementRole::Block,
            b"li" | b"dt" | b"dd" => ElementRole::Item,
            b"pre" => ElementRole::Preformatted,
            b"table" => ElementRole::Table,
            b"tr" => ElementRole::Row,
            b"td" | b"th" => ElementRole::Cell,
            b"figure" | b"aside" => ElementRole::Aside,
            _ => ElementRole::Inline,
        };
        if self.is_hidden() {
            return ElementRole::Hidden;
        }
        let mut classes = self.get("class").split_ascii_whitespace();
        classes.find_map(role_of_class).unwrap_or(by_name)
    }
}

/// The open elements that this start tag ends although their end tags were left out, and those
/// past which it does not look.
pub(super) fn implied_ends(
    name: &str,
) -> Option<(&'static [&'static str], &'static [&'static str])> {
    Some(match name {
        "li" => (&["li"], &["ul", "ol", "table"]),
        "dt" | "dd" => (&["dt", "dd"], &["dl", "table"]),
        "td" | "th" => (&["td", "th"], &["table"]),
        "tr" => (&["tr"], &["table"]),
        "p" | "div" | "ul" | "ol" | "table" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
            (&["p"], &["table", "div"])
        }
        _ => return None,
    })
}
