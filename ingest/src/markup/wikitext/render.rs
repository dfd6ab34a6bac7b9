//! The second pass: walks text and spans in order, and writes prose.
//! This file has the walk and inline markup; lines, links, tags and templates have their own.

use std::cell::Cell;

use index_core::Page;

use super::cursor::Cursor;
use super::spans::{self, Kind, Span};
use super::{Wiki, entities};
use crate::markup::facts::Facts;
use crate::markup::grid::Grid;
use crate::markup::prose::{Break, Prose};
use crate::markup::scan::{count_while, run_of};

/// Markup nested deeper than this is dropped.
const MAX_DEPTH: usize = 32;

/// A thread keeps its buffers only after pages up to this size, which is MediaWiki's own limit.
const REUSE_BYTES: usize = 2 << 20;

#[derive(Default)]
struct Buffers {
    spans: Vec<Span>,
    out: Prose,
    other: Prose,
    facts: Facts,
}

thread_local! {
    static BUFFERS: Cell<Option<Buffers>> = const { Cell::new(None) };
}

/// What holds until the end of the source line.
#[derive(Clone, Copy, Default)]
pub(super) struct Line {
    /// The line is a list item or the like, which the next does not continue.
    pub stands_alone: bool,
    /// The line is a note above the lead.
    pub hatnote: bool,
    /// The line holds table cells, parted by `||`.
    pub cells: bool,
    /// Those may be parted by `!!` too.
    pub header: bool,
    /// The next `]` ends an external link.
    pub external_link: bool,
    /// The last template on the line stood alone, and so does one right after it.
    pub boxes: bool,
    bold: bool,
}

pub(super) struct Renderer<'a> {
    pub wiki: &'a Wiki,
    pub title: &'a str,
    pub facts: &'a mut Facts,
    /// Where words go now: the body, or while `is_aside` what waits for a place in it.
    pub out: Prose,
    /// The other of those two.
    pub other: Prose,
    pub is_aside: bool,
    pub in_lead: bool,
    pub line: Line,
    /// How many stretches of wikitext are being rendered, one inside the other.
    pub depth: usize,
    /// The open tables, from the outermost.
    pub tables: Vec<Grid>,
    /// Whether the words go into a table's cell.
    pub in_cell: bool,
    /// Whether the words go into a caption or a list that keeps to one line.
    pub run_in: Option<Break>,
    pub in_poem: bool,
    /// Whether `|-|` starts the next of a set of tabs.
    pub in_tabs: bool,
    /// Whether the section lists other sites.
    pub in_links: bool,
    /// Whether the section lists its subject's works, where a citation is content.
    pub in_works: bool,
    /// Whether the page asks for dates as "14 March 1879".
    pub day_first: bool,
}

pub(super) fn render(wiki: &Wiki, wikitext: &str, page: &mut Page) {
    let mut buffers = BUFFERS.take().unwrap_or_default();
    spans::pair(wikitext, &mut buffers.spans);
    let mut renderer = Renderer {
        wiki,
        title: &page.title,
        facts: &mut buffers.facts,
        out: buffers.out,
        other: buffers.other,
        is_aside: false,
        in_lead: true,
        line: Line::default(),
        depth: 0,
        tables: Vec::new(),
        in_tabs: false,
        in_links: false,
        in_cell: false,
        run_in: None,
        in_poem: false,
        in_works: false,
        day_first: false,
    };
    let wikitext = Cursor::new(wikitext, &buffers.spans);
    renderer.walk(wikitext, true);
    renderer.end_section();

    (buffers.out, buffers.other) = (renderer.out, renderer.other);
    buffers.out.move_to(&mut page.text);
    buffers.facts.move_to(page);
    if wikitext.text().len() <= REUSE_BYTES {
        BUFFERS.set(Some(buffers));
    }
}

/// Whether plain text may stop being mere words here. 0xC2 starts a no-break space or a soft hyphen.
#[inline(always)]
fn is_markup(byte: u8, next: u8) -> bool {
    let doubled =
        (byte == next) & ((byte == b' ') | (byte == b'\'') | (byte == b'_') | (byte == b'!'));
    let bracket = (byte | 0x20).wrapping_sub(b'{') < 3;
    doubled | bracket | (byte < b' ') | (byte == b'&') | (byte == 0xc2)
}

impl Renderer<'_> {
    /// Renders a stretch that starts within a line.
    pub(super) fn inline(&mut self, text: Cursor) {
        let outer = std::mem::take(&mut self.line);
        self.walk(text, false);
        self.line = outer;
    }

    /// Renders a stretch that may start with a list item or a table.
    pub(super) fn block(&mut self, text: Cursor) {
        let outer = (
            std::mem::take(&mut self.line),
            self.tables.len(),
            self.in_cell,
        );
        self.walk(text, true);
        if self.line.stands_alone {
            self.end_item();
        }
        self.tables.truncate(outer.1);
        (self.line, self.in_cell) = (outer.0, outer.2);
    }

    /// Renders an infobox or a caption, which must not interrupt the sentence or the lead it is in.
    pub(super) fn aside(&mut self, render: impl FnOnce(&mut Self)) {
        let outer = (self.is_aside, self.run_in.take());
        let in_place = !self.in_lead && self.out.at_line_start();
        let by = if self.in_cell {
            Break::Space
        } else {
            Break::Line
        };
        self.set_aside(self.is_aside || !(in_place || self.in_cell));
        self.out.part(by);
        render(self);
        self.out.part(by);
        self.set_aside(outer.0);
        self.run_in = outer.1;
    }

    pub(super) fn set_aside(&mut self, aside: bool) {
        if aside != self.is_aside {
            std::mem::swap(&mut self.out, &mut self.other);
            self.is_aside = aside;
        }
    }

    /// What a stretch renders to, kept out of the page's text.
    pub(super) fn capture(&mut self, text: Cursor) -> Prose {
        let outer = std::mem::take(&mut self.out);
        let was = (self.is_aside, self.run_in.replace(Break::Space));
        // As if already aside, so that nothing is swapped while the buffer is out.
        self.is_aside = true;
        self.inline(text);
        (self.is_aside, self.run_in) = was;
        std::mem::replace(&mut self.out, outer)
    }

    fn walk(&mut self, mut text: Cursor, starts_line: bool) {
        if self.depth == MAX_DEPTH {
            return self.out.gap();
        }
        self.depth += 1;
        if starts_line {
            self.start_line(&mut text);
        }
        loop {
            self.out.write(text.take_until(is_markup));
            match text.take_span() {
                Some((kind, span)) => self.span(kind, span, &mut text),
                None if text.is_empty() => break,
                None => self.markup(&mut text),
            }
        }
        self.depth -= 1;
    }

    fn span(&mut self, kind: Kind, span: Cursor, after: &mut Cursor) {
        match kind {
            Kind::Link => self.link(span.inside(2, 2), after),
            Kind::Template => self.template(span.inside(2, 2), after),
            Kind::Parameter => match span.inside(3, 3).split_once(b'|') {
                (_, Some(default)) => self.inline(default),
                _ => self.out.gap(),
            },
            Kind::Variants => self.variants(span.inside(2, 2)),
            Kind::Comment => {}
            Kind::Element(tag) => self.element(tag, span, after),
            Kind::EndTag(tag) => self.end_tag(tag),
            Kind::Unclosed => self.unclosed(span.text(), after),
        }
    }

    /// Of a template that never closes, only the name is lost.
    fn unclosed(&mut self, opener: &str, after: &mut Cursor) {
        if opener == "-{" {
            self.out.write(opener);
        } else if opener.starts_with('{') {
            let name = count_while(after.plain().as_bytes(), |b| {
                !matches!(b, b'|' | b'\n' | b'.')
            });
            if name < 64 {
                after.advance(name);
                after.eat("|");
            }
        }
    }

    /// Handles the byte at which `is_markup` stopped.
    fn markup(&mut self, text: &mut Cursor) {
        let plain = text.plain();
        match plain.as_bytes() {
            [b'\n', ..] => {
                text.advance(1);
                self.end_line();
                self.start_line(text);
            }
            [b'\'', b'\'', ..] => self.apostrophes(text),
            [b' ', ..] => {
                text.advance(run_of(b' ', plain.as_bytes()));
                self.out.part(Break::Space);
            }
            [b'|', b'-', b'|', ..] if self.in_tabs => {
                text.advance(3);
                self.tab(text);
            }
            [b'|', b'|', ..] if self.line.cells => self.next_cell(text),
            [b'!', b'!', ..] if self.line.header => self.next_cell(text),
            [b'}', b'}', ..] | [b']', b']', ..] if !self.line.external_link => text.advance(2),
            [b']', ..] if self.line.external_link => {
                self.line.external_link = false;
                text.advance(1);
            }
            [b'[', ..] if self.external_link(text) => {}
            [b'_', b'_', ..] if self.switch(text) => {}
            _ => {
                let first = plain.chars().next().unwrap_or_default();
                let (letter, length) = entities::decode(plain).unwrap_or((first, first.len_utf8()));
                self.out.write_char(letter);
                text.advance(length);
            }
        }
    }

    /// Drops the marks of italics and bold, and keeps an apostrophe that stands beside them.
    fn apostrophes(&mut self, text: &mut Cursor) {
        let count = run_of(b'\'', text.plain().as_bytes());
        let after_word = text
            .previous()
            .is_some_and(|c| c.is_alphanumeric() || c == ']');
        text.advance(count);
        let in_word = || after_word && text.plain().starts_with(char::is_alphabetic);
        let marks = match count {
            3 if !self.line.bold && in_word() && !bold_closes(text.bytes()) => 2,
            4 => 3,
            _ => count.min(5),
        };
        (marks..count).for_each(|_| self.out.write("'"));
        self.line.bold ^= marks != 2;
    }

    /// Drops a behaviour switch such as `__NOTOC__`.
    fn switch(&mut self, text: &mut Cursor) -> bool {
        let rest = &text.plain()[2..];
        let letter = |c: char| c.is_alphabetic() && !c.is_lowercase() || c == '_';
        let mut letters = rest.char_indices().take(40).take_while(|&(_, c)| letter(c));
        let end = letters.find(|&(at, _)| rest[at..].starts_with("__"));
        let Some((length @ 3.., _)) = end else {
            return false;
        };
        let name = &rest[..length];
        // The C preprocessor's names look alike.
        if matches!(name, "FILE" | "LINE" | "DATE" | "TIME" | "STDC" | "VA_ARGS") {
            return false;
        }
        self.facts.disambiguation |= name == "DISAMBIG";
        text.advance(length + 4);
        true
    }

    /// Writes the first of the spellings that a wiki with several scripts chooses from.
    fn variants(&mut self, rule: Cursor) {
        let text = match rule.split_once(b'|') {
            (flags, Some(_)) if matches!(flags.text().trim(), "H" | "T" | "-") => return,
            (_, Some(text)) | (text, None) => text,
        };
        let is_code = |code: &str| {
            let language = code.split('-').next().unwrap_or_default();
            matches!(language, "zh" | "sr" | "kk" | "gan" | "ku" | "uz" | "wuu")
        };
        match text.split_once(b';').0.split_once(b':') {
            (code, Some(spelling)) if is_code(code.text().trim()) => self.inline(spelling.trim()),
            _ => self.inline(text),
        }
    }
}

/// Whether bold marks follow soon on this line. If not, `'''` was an apostrophe and italics.
fn bold_closes(rest: &[u8]) -> bool {
    let line = rest.windows(3).take(300);
    line.take_while(|three| three[0] != b'\n')
        .any(|three| three == b"'''")
}
