//! Links: which of them show a label, and which are recorded as links or categories.
//! Files, which share their brackets, are in `files`.

use super::cursor::Cursor;
use super::files::is_file_name;
use super::render::Renderer;
use super::spans::Kind;
use super::titles::{CATEGORY, FILE, MEDIA, Prefix};
use crate::markup::scan::starts_with;

const SCHEMES: [&str; 9] = [
    "http://", "https://", "//", "ftp://", "ftps://", "irc://", "git://", "mailto:", "news:",
];

fn is_url(text: &str) -> bool {
    SCHEMES
        .iter()
        .any(|scheme| starts_with(text.as_bytes(), scheme))
}

/// Whether this is `[[Wikipedia:Title]]` on a line of its own, which Wikivoyage puts in its sidebar.
fn is_sidebar_link(link: Cursor, after: &Cursor) -> bool {
    starts_with(link.bytes(), "wikipedia:")
        && link.before().ends_with("\n[[")
        && matches!(after.bytes().first(), None | Some(b'\n' | b'\r'))
}

impl Renderer<'_> {
    /// Renders what stands between `[[` and `]]`.
    pub(super) fn link(&mut self, link: Cursor, after: &Cursor) {
        let mut target = link;
        let title = target.take_until(|byte, _| (byte == b'|') | (byte == b':') | (byte == b'\n'));
        if target.is_empty() {
            self.add_article_link(title);
            return self.inline(link);
        }
        if target.eat("|") && !target.is_empty() {
            self.add_article_link(title);
            return self.inline(target);
        }
        let (target, label) = link.split_once(b'|');
        let mut target = target.trim();
        if target.plain().contains('\n') {
            // No title has lines: the brackets were left open, and met stray ones.
            return self.inline(link);
        }
        let forced = target.eat(":");
        let (prefix, name) = self.wiki.titles.split(target.plain());
        match prefix {
            Some(Prefix::Namespace(CATEGORY)) if !forced => {
                let name = self.capture_name(target, name);
                return self.add_category(&name);
            }
            Some(Prefix::Namespace(FILE)) if !forced => return self.file(label),
            Some(Prefix::Language) if !forced && label.is_none() => {
                let code = target.plain().split(':').next().unwrap_or_default();
                return self.facts.add_language_link(code, name);
            }
            None if label.is_none() && is_sidebar_link(link, after) => return,
            None if is_url(name) => {
                let (_, words) = link.split_once(b' ');
                return words.into_iter().for_each(|words| self.inline(words));
            }
            // An alias of the file namespace that we have not heard of.
            None if !forced && name.contains(':') && is_file_name(name) => return self.file(label),
            _ => self.add_link_to(target),
        }
        match label {
            Some(label) if !label.is_empty() => self.inline(label),
            // An empty label stands for the title without its prefix and its qualifier.
            Some(_) => self.unqualified(name),
            None if prefix == Some(Prefix::Site) && target.is_plain() => self.out.write_any(name),
            None => self.inline(target),
        }
    }

    /// Writes a title without its qualifier: `Mere (town)` gives `Mere`.
    pub(super) fn unqualified(&mut self, title: &str) {
        self.out
            .write_any(title.split(" (").next().unwrap_or_default());
    }

    /// The end of a target from `name` on, where that may hold comments or templates.
    fn capture_name(&mut self, mut target: Cursor, name: &str) -> String {
        if target.is_plain() {
            return name.to_owned();
        }
        target.advance(target.plain().len() - name.len());
        self.capture(target).as_str().to_owned()
    }

    /// Records a link to a title that has no colon, and so no prefix.
    fn add_article_link(&mut self, title: &str) {
        if is_legal(title) {
            self.facts.links.add(self.wiki.titles.normalize_name(title));
        }
    }

    /// Records a link, unless it leads to a file, a category or another site.
    pub(super) fn add_link_to(&mut self, target: Cursor) {
        let mut rest = target;
        // `{{!}}` is how a label is given inside a template's argument.
        let title = target.plain();
        let whole = match rest.next_span() {
            Some((Kind::Template, template)) => template.text() == "{{!}}",
            Some(_) => false,
            None => true,
        };
        if whole {
            self.add_link(title);
        }
    }

    pub(super) fn add_link(&mut self, title: &str) {
        let titles = &self.wiki.titles;
        match titles.split(title.trim_start_matches([':', ' '])).0 {
            Some(Prefix::Language | Prefix::Site | Prefix::Namespace(CATEGORY | FILE | MEDIA)) => {}
            _ if is_legal(title) => self.facts.links.add(titles.normalize(title)),
            _ => {}
        }
    }

    fn add_category(&mut self, name: &str) {
        if is_legal(name) {
            self.facts
                .categories
                .add(self.wiki.titles.normalize_name(name));
        }
    }

    /// A category counts even where the markup around it is dropped.
    pub(super) fn add_categories_in(&mut self, dropped: Cursor) {
        for target in dropped.link_targets() {
            if let (Some(Prefix::Namespace(CATEGORY)), name) = self.wiki.titles.split(target) {
                self.add_category(name);
            }
        }
    }

    /// Whether this is `[{{address|12}} label]`, with a template that we do not know.
    fn starts_made_address(&self, mut text: Cursor) -> bool {
        text.advance(1);
        let Some((Kind::Template, template)) = text.take_span() else {
            return false;
        };
        text.plain().starts_with(' ') && !self.knows(template.inside(2, 2))
    }

    /// Takes the bracket and the address of `[https://… label]`, if that stands here.
    pub(super) fn external_link(&mut self, text: &mut Cursor) -> bool {
        if !is_url(&text.plain()[1..]) && !self.starts_made_address(*text) {
            return false;
        }
        text.advance(1);
        loop {
            text.take_until(|byte, _| (byte <= b' ') | (byte == b']') | (byte == b'"'));
            if text.span_kind() != Some(Kind::Template) {
                break;
            }
            text.take_span();
        }
        if text.eat("]") {
            self.out.gap();
        } else {
            text.eat(" ");
            self.line.external_link = true;
        }
        true
    }
}

fn is_legal(title: &str) -> bool {
    let illegal = |byte: u8| matches!(byte, b'\n' | b'<' | b'>' | b'[' | b']' | b'{' | b'}');
    !title
        .bytes()
        .fold(false, |found, byte| found | illegal(byte))
}
