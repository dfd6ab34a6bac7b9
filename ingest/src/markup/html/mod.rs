//! Turns HTML into prose, and records what it says of its page.
//! The tokens are read once, with a stack of the open elements and no tree.

mod element;
mod metadata;
#[cfg(test)]
mod tests;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, Tokenizer};
use index_core::Page;

use super::facts::{Standing, TitleList};
use super::grid::{Extent, Grid};
use super::prose::{Break, Prose, names_works};
use super::tex;
use element::{ElementRole, StartTag, implied_ends};
use metadata::Metadata;

/// An element nested deeper than this is read as part of its parent. It bounds the search that an
/// end tag makes.
const MAX_DEPTH: usize = 256;
/// A longer heading was most likely left open, and is read as a paragraph. A `<title>` is cut here.
const HEADING_BYTES: usize = 512;

/// Replaces the page's text, links, categories, coordinates, redirect and disambiguation flag with
/// what `source` gives. An empty title becomes the page's first heading, or its `<title>`.
///
/// Any input is taken, in time linear in its length.
///
/// ```
/// let mut page = index_core::Page::default();
/// sumac_ingest::html::render("<h1>Elm</h1><nav>Home</nav><p>A <a href=Tree>tree</a>.", &mut page);
/// assert_eq!((&*page.title, &*page.text), ("Elm", "A tree."));
/// assert_eq!(page.links, ["Tree"]);
/// ```
pub fn render(source: &str, page: &mut Page) {
    let mut reader = Reader {
        is_titled: !page.title.is_empty(),
        title: std::mem::take(&mut page.title),
        ..Reader::default()
    };
    let mut tag = StartTag::default();
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| -> Option<()> {
        let text = String::from_utf8_lossy;
        match event {
            CallbackEvent::OpenStartTag { name } => tag.start(&text(name)),
            CallbackEvent::AttributeName { name } => tag.add_attribute(&text(name)),
            CallbackEvent::AttributeValue { value } => tag.set_value(&text(value)),
            CallbackEvent::CloseStartTag { self_closing } => reader.start(&tag, self_closing),
            CallbackEvent::EndTag { name } => reader.end(&[&text(name)], &[]),
            CallbackEvent::String { value } => reader.text(&text(value)),
            // Kiwix puts its licence notice between these.
            CallbackEvent::Comment {
                value: b"htdig_noindex",
            } => reader.muted = true,
            CallbackEvent::Comment {
                value: b"/htdig_noindex",
            } => reader.muted = reader.past_main,
            _ => {}
        }
        None
    });
    // The content of `<script>` and its like is text, whatever brackets it holds.
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(source, emitter).for_each(drop);
    reader.finish(page);
}

/// Decodes the character references in the value of an attribute, which has no `"`.
pub(crate) fn unescape(value: &str) -> String {
    let emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| match event {
        CallbackEvent::AttributeValue { value } => {
            Some(String::from_utf8_lossy(value).into_owned())
        }
        _ => None,
    });
    let tag = format!("<a a=\"{value}\">");
    Tokenizer::new_with_emitter(&tag, emitter)
        .flatten()
        .collect()
}

/// What an element hands down to all that it holds.
#[derive(Clone, Copy, Default)]
struct Context {
    hidden: bool,
    /// Whether links count although the text is hidden.
    note: bool,
    /// Whether the words wait for the end of the paragraph, or of the lead.
    aside: bool,
    heading: bool,
    preformatted: bool,
    superscript: bool,
    cell: bool,
    /// Whether the innermost table is an infobox.
    infobox: bool,
    /// Whether links lead to the page's categories.
    categories: bool,
    /// Whether this is the box around the list of those links.
    category_box: bool,
    /// Whether the text is the `<title>`.
    title: bool,
    /// Whether the text is a pair of coordinates.
    geo: bool,
    /// Whether these are the coordinates shown beside the title.
    by_title: bool,
}

struct Open {
    name: String,
    role: ElementRole,
    is_main: bool,
    outer: Context,
}

#[derive(Default)]
struct Reader {
    open: Vec<Open>,
    context: Context,
    body: Prose,
    aside: Prose,
    heading: Prose,
    /// The open tables, each with the number of cells in its current row.
    tables: Vec<(Grid, usize)>,
    metadata: Metadata,
    title: String,
    /// Whether the title was given, and not found in the page.
    is_titled: bool,
    /// The title as it stood where the main content began, which serves only if that has none.
    banner: Option<String>,
    head_title: Prose,
    first_heading: Option<String>,
    past_lead: bool,
    past_main: bool,
    /// Whether nothing is shown, whichever elements are open.
    muted: bool,
    /// Whether the section lists its subject's works, where a citation is content.
    in_works: bool,
}

impl Reader {
    fn out(&mut self) -> &mut Prose {
        match self.context {
            Context { heading: true, .. } => &mut self.heading,
            Context { aside: true, .. } => &mut self.aside,
            _ => &mut self.body,
        }
    }

    /// The innermost table, and where its words go.
    fn table(&mut self) -> Option<(&mut (Grid, usize), &mut Prose)> {
        let out = if self.context.aside {
            &mut self.aside
        } else {
            &mut self.body
        };
        Some((self.tables.last_mut()?, out))
    }

    fn text(&mut self, text: &str) {
        if self.context.title {
            self.head_title.write_any(text);
        } else if self.context.geo
            && let Some(place) = metadata::place(text)
        {
            let standing = match (self.context.by_title, self.past_lead) {
                (true, _) => Standing::Title,
                (false, false) => Standing::Lead,
                (false, true) => Standing::Body,
            };
            self.metadata.facts.add_place(standing, place);
        }
        if self.context.hidden || self.muted {
            return;
        }
        if std::mem::take(&mut self.context.superscript) {
            self.out().exponent(text);
        }
        let mut rest = text;
        while let Some((at, odd)) = rest.char_indices().find(|&(_, c)| {
            c.is_control()
                || matches!(
                    c,
                    '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
                )
        }) {
            self.out().write_any(&rest[..at]);
            match odd {
                '\n' if self.context.preformatted => self.end_line(ElementRole::Block),
                _ => self.out().write_char(odd),
            }
            rest = &rest[at + odd.len_utf8()..];
        }
        self.out().write_any(rest);
    }

    /// Ends a paragraph or an item. In a cell or a heading the line goes on.
    fn end_line(&mut self, role: ElementRole) {
        let Context {
            heading,
            cell,
            infobox,
            aside,
            ..
        } = self.context;
        let by = match self.table() {
            _ if heading => Break::Space,
            Some(((grid, _), out)) if cell => match grid.item_break(out) {
                Break::Comma if role != ElementRole::Item && !infobox => Break::Space,
                by => by,
            },
            _ => Break::Line,
        };
        self.out().part(by);
        if by == Break::Line && self.past_lead && !aside {
            self.body.append(Break::Line, &mut self.aside);
        }
    }

    fn start(&mut self, tag: &StartTag, self_closing: bool) {
        if let Some((names, limits)) = implied_ends(&tag.name) {
            self.end(names, limits);
        }
        self.metadata.read(tag);
        let shown = !(self.context.hidden || self.muted);
        let is_main = shown && tag.is_main();
        if is_main {
            self.body.clear();
            self.aside.clear();
            self.metadata.facts.links = TitleList::default();
            self.past_lead = false;
            // A heading before the content is the site's banner.
            self.banner = self
                .banner
                .take()
                .or_else(|| (!self.is_titled).then(|| std::mem::take(&mut self.title)));
        }
        match &*tag.name {
            "a" if self.context.categories => self.metadata.add_category(tag),
            "a" if shown || self.context.note => self.metadata.add_link(tag),
            "math" if shown => tex::write(tag.get("alttext"), self.out()),
            "img" if shown && tag.get("class").contains("mwe-math-fallback") => {
                tex::write(tag.get("alt"), self.out())
            }
            _ => {}
        }
        let role = match tag.role() {
            // Nothing under a hidden element has a role, so no table is open there.
            _ if !shown => ElementRole::Inline,
            ElementRole::Citation if self.in_works => ElementRole::Inline,
            ElementRole::Heading(_) if self.context.aside || self.context.heading => {
                ElementRole::Block
            }
            role => role,
        };
        if tag.is_void() || self_closing || self.open.len() == MAX_DEPTH {
            if !matches!(role, ElementRole::Inline | ElementRole::Hidden) {
                self.end_line(role);
            }
            return;
        }
        let outer = self.context;
        self.context.title = tag.name == "title" && shown;
        self.context.geo = tag.lists("class", "geo");
        self.context.by_title |= tag.get("id") == "coordinates";
        self.context.categories |= tag.name == "ul" && outer.category_box;
        self.context.category_box = tag.get("id") == "mw-normal-catlinks";
        self.enter(role, tag);
        self.open.push(Open {
            name: tag.name.clone(),
            role,
            is_main,
            outer,
        });
    }

    fn enter(&mut self, role: ElementRole, tag: &StartTag) {
        match role {
            ElementRole::Inline => self.context.superscript |= tag.name == "sup",
            ElementRole::Block | ElementRole::Item => self.end_line(role),
            ElementRole::Preformatted => {
                self.end_line(role);
                self.context.preformatted = true;
            }
            ElementRole::Heading(_) => self.context.heading = true,
            ElementRole::Hidden | ElementRole::Citation | ElementRole::Note => {
                self.out().gap();
                (self.context.hidden, self.context.note) = (true, role == ElementRole::Note);
            }
            ElementRole::Aside => {
                self.context.aside |= !self.context.cell;
                self.end_line(role);
            }
            ElementRole::Table | ElementRole::Infobox => {
                self.context.aside |= !self.past_lead;
                // Some infoboxes are a box around several tables.
                self.context.infobox =
                    role == ElementRole::Infobox || self.context.infobox && !self.context.cell;
                self.context.cell = false;
                self.tables.push(Default::default());
                self.end_line(role);
            }
            ElementRole::Row => self.end_row(),
            ElementRole::Cell => {
                let infobox = self.context.infobox;
                self.context.cell = true;
                match self.table() {
                    Some(((_, cells @ 1), out)) if infobox => {
                        *cells += 1;
                        out.part(Break::Colon);
                    }
                    Some(((grid, cells), out)) => {
                        *cells += 1;
                        let rows = if infobox { "" } else { tag.get("rowspan") };
                        grid.start_cell(Extent::new(rows, tag.get("colspan")), out);
                    }
                    None => self.out().part(Break::Cell),
                }
            }
        }
    }

    fn end_row(&mut self) {
        match self.table() {
            Some(((grid, cells), out)) => {
                grid.end_row(out);
                *cells = 0;
            }
            None => self.out().part(Break::Line),
        }
    }

    /// Closes the innermost element with one of these names, and all that is open in it.
    fn end(&mut self, names: &[&str], limits: &[&str]) {
        let stops = |open: &Open| names.contains(&&*open.name) || limits.contains(&&*open.name);
        if let Some(at) = self.open.iter().rposition(stops)
            && names.contains(&&*self.open[at].name)
        {
            self.close_from(at);
        }
    }

    fn close_from(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(Open {
                role,
                is_main,
                outer,
                ..
            }) = self.open.pop()
        {
            match role {
                ElementRole::Table | ElementRole::Infobox => {
                    self.end_row();
                    self.tables.pop();
                }
                ElementRole::Row => self.end_row(),
                ElementRole::Aside => self.end_line(role),
                _ => {}
            }
            self.context = outer;
            match role {
                ElementRole::Heading(level) => self.end_heading(level),
                ElementRole::Block
                | ElementRole::Item
                | ElementRole::Preformatted
                | ElementRole::Table
                | ElementRole::Infobox => self.end_line(role),
                _ => {}
            }
            self.past_main |= is_main;
            self.muted |= is_main;
        }
    }

    fn end_heading(&mut self, level: usize) {
        let heading = std::mem::take(&mut self.heading);
        let name = heading.as_str();
        if name.is_empty() {
            return;
        }
        if name.len() > HEADING_BYTES {
            self.body.part(Break::Line);
            self.body.write(name);
            return self.body.part(Break::Line);
        }
        let on_top = !self.past_lead && self.body.as_str().is_empty();
        if self.title.is_empty() && (level == 1 || on_top && self.head_title.as_str().is_empty()) {
            name.clone_into(&mut self.title);
        }
        if on_top && name == self.title {
            return;
        }
        if on_top && level == 1 {
            // A title other than the given one would stand between the lead and the start.
            self.aside.part(Break::Line);
            self.aside.write(name);
            return self.aside.part(Break::Line);
        }
        self.first_heading.get_or_insert_with(|| name.to_owned());
        self.end_section();
        self.body.heading(level.max(2), name);
        self.in_works = names_works(name) || self.in_works && level > 2;
    }

    fn end_section(&mut self) {
        let by = if self.past_lead {
            Break::Line
        } else {
            Break::Section
        };
        self.body.append(by, &mut self.aside);
        self.past_lead = true;
    }

    fn finish(mut self, page: &mut Page) {
        self.close_from(0);
        self.end_section();
        self.body.move_to(&mut page.text);
        self.metadata.facts.move_to(page);
        page.redirect = self.metadata.redirect;
        let head_title = self.head_title.as_str();
        let head_title = &head_title[..head_title.floor_char_boundary(HEADING_BYTES)];
        let mut titles = [
            self.title,
            self.banner.unwrap_or_default(),
            head_title.to_owned(),
        ]
        .into_iter()
        .chain(self.first_heading);
        page.title = titles.find(|title| !title.is_empty()).unwrap_or_default();
    }
}
