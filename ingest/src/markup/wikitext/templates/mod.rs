//! Templates. Their definitions are not expanded: a table says what the common ones show,
//! and the rest are judged by their shape.

mod arguments;
mod arithmetic;
mod climate;
mod coordinates;
mod fields;
mod infobox;
mod languages;
mod numbers;
mod pattern;
mod places;
mod shape;
mod table;

use memchr::memmem;

use super::cursor::Cursor;
use super::render::Renderer;
use super::spans::Kind;
use super::tables::skip_attributes;
use super::tag_names::Tag;
use super::titles::{Prefix, TEMPLATE};
use crate::markup::prose::Break;
use crate::markup::scan::{KEY_BYTES, key, starts_with};
use crate::markup::tex;
use arguments::Arguments;
use shape::Position;
use table::Rule;

impl Renderer<'_> {
    /// Renders what stands between `{{` and `}}`.
    pub(super) fn template(&mut self, template: Cursor, after: &mut Cursor) {
        let (name, arguments) = template.split_once(b'|');
        let mut name = name.trim();
        if let (function, Some(value)) = name.split_once(b':') {
            match function.text().to_ascii_lowercase().as_str() {
                "#tag" => return self.tag_function(value.trim().text(), arguments),
                "#expr" => {
                    return match arithmetic::evaluate(value.text()) {
                        Some(number) => self.out.write(&number.to_string()),
                        None => self.out.gap(),
                    };
                }
                "formatnum" if starts_with(value.trim().bytes(), "{{inflation") => {
                    return self.drop_remark(after);
                }
                "formatnum" => return self.number(value.trim()),
                "lc" | "uc" | "lcfirst" | "ucfirst" => return self.inline(value.trim()),
                "subst" | "safesubst" | "msg" => name = value.trim(),
                _ if self.wiki.titles.split(name.plain()).0
                    == Some(Prefix::Namespace(TEMPLATE)) =>
                {
                    name = value.trim();
                }
                _ => {}
            }
        }
        if let Some(country) = places::country(name.text()) {
            let english = self.wiki.language == "en";
            self.out.write(if english { country } else { name.text() });
            // A wiki shows a flag and a name, and its editors need no space before a place.
            if after.span_kind() == Some(Kind::Link) {
                self.out.part(Break::Space);
            }
            return;
        }
        let (written, buffer) = (name.plain(), &mut [0; KEY_BYTES]);
        let name = key(written, buffer);
        let Some(rule) = table::rule(name, self.wiki) else {
            // Parser functions and magic words, such as `#if:` and `DEFAULTSORT:`, show nothing.
            if name.starts_with('#')
                || name.contains(':') && !arguments.is_some_and(fields::has_infobox_shape)
            {
                return self.drop_template(template);
            }
            return self.unknown_template(written, template, arguments, *after);
        };
        match rule {
            Rule::Drop => self.drop_template(template),
            Rule::Note if self.position(template, *after) == Position::Alone => {
                self.unknown_template(written, template, arguments, *after)
            }
            Rule::Note => self.drop_template(template),
            Rule::Citation if !(self.in_works && self.out.at_line_start()) => self.out.gap(),
            Rule::Computed => self.drop_remark(after),
            Rule::Bar if self.in_tabs && after.text().starts_with("-{{!}}") => {
                after.eat("-");
                after.take_span();
                self.tab(after);
            }
            Rule::Bar => {
                self.out.part(Break::Space);
                after.eat("-");
                after.eat("}");
                skip_attributes(after);
            }
            // The mark that ends the clause takes the place of the second dash.
            Rule::Dashed
                if after
                    .plain()
                    .trim_start_matches(' ')
                    .starts_with(['.', ',', ';', ':', ')']) =>
            {
                self.pattern("— <1>", &Arguments::parse(arguments))
            }
            _ => self.apply(rule, name, &Arguments::parse(arguments)),
        }
    }

    /// Whether the table has a rule for what stands between `{{` and `}}`.
    pub(super) fn knows(&self, template: Cursor) -> bool {
        let name = template.split_once(b'|').0.trim().plain();
        table::rule(key(name, &mut [0; KEY_BYTES]), self.wiki).is_some()
    }

    fn apply(&mut self, rule: Rule, name: &str, arguments: &Arguments) {
        match rule {
            Rule::Drop | Rule::Note | Rule::Bar | Rule::Computed => {}
            Rule::Bracketed => {
                self.out.write("[");
                self.pattern("<1>", arguments);
                self.out.write("]");
            }
            Rule::Dashed => self.pattern("— <1> —", arguments),
            Rule::Title => match arguments.get("1").filter(Cursor::is_plain) {
                Some(title) => {
                    self.unqualified(title.text());
                    self.pattern("<@1>[ <2>]", arguments);
                }
                None => self.pattern("<1>[ <2>]", arguments),
            },
            Rule::Formula => tex::write(arguments.text("1"), &mut self.out),
            Rule::Era => {
                self.pattern("<1> ", arguments);
                self.out.write(&name.to_uppercase());
            }
            Rule::District => self.district(arguments),
            Rule::Sounds | Rule::SoundsApart if self.in_lead => self.out.gap(),
            Rule::Sounds => self.pattern("<2|1>", arguments),
            Rule::SoundsApart => self.join(arguments.positional(), ""),
            Rule::DayFirst => self.day_first = true,
            Rule::Text(text) => self.out.write(text),
            Rule::Show(pattern) => self.pattern(pattern, arguments),
            Rule::Named(pattern) => {
                self.out.write_any(&name.to_uppercase());
                self.pattern(pattern, arguments);
            }
            Rule::Aside(pattern) => self.aside(|this| this.pattern(pattern, arguments)),
            Rule::Citation => self.citation(arguments),
            Rule::Last => arguments
                .positional()
                .next_back()
                .into_iter()
                .for_each(|it| self.inline(it)),
            Rule::Join(separator) => self.join(arguments.positional(), separator),
            Rule::JoinWords(separator) => {
                let skipped = usize::from(arguments.get("lang").is_none());
                self.join(arguments.positional().skip(skipped), separator);
            }
            Rule::Labels => {
                self.out.write("(");
                self.apply(Rule::JoinWords(", "), name, arguments);
                self.out.gap();
                self.out.write(")");
            }
            Rule::FormOf => {
                self.out.write_any(name);
                let old = arguments.get("lang").is_some();
                self.pattern(if old { " <@1><1>" } else { " <@2|1><2|1>" }, arguments);
            }
            Rule::Status(word) => match arguments.get("1") {
                Some(text) => self.inline(text),
                None => self.out.write(word),
            },
            Rule::List => self.list(arguments, self.in_cell),
            Rule::RunInList => self.list(arguments, true),
            Rule::Infobox => self.aside(|this| this.infobox(arguments)),
            Rule::Captions => self.aside(|this| this.captions(arguments)),
            Rule::Row => self.row(arguments),
            Rule::Listing => self.listing(arguments),
            Rule::Measure => self.measure(arguments),
            Rule::Tracks => self.tracks(arguments),
            Rule::Climate => self.aside(|this| this.climate(arguments)),
            Rule::TableStart => self.open_table(),
            Rule::TableEnd => self.close_table(),
            // On a travel guide, `see` is a sight.
            Rule::Hatnote { .. }
                if arguments.get("1").is_none() && arguments.get("name").is_some() =>
            {
                self.listing(arguments)
            }
            Rule::Hatnote { first, step } => {
                let targets = (first..first + 12).step_by(step);
                for target in targets.filter_map(|position| arguments.get(&position.to_string())) {
                    self.add_link_to(target);
                    if !target.is_plain() {
                        self.capture(target);
                    }
                }
            }
            Rule::Language => self.language(name, arguments),
            Rule::Chinese => self.chinese(arguments),
            Rule::Convert => self.convert(arguments),
            Rule::Fraction => self.fraction(arguments),
            Rule::Date => self.date(arguments),
            Rule::AsOf => {
                let lower = arguments.get("lc").is_some();
                self.out.write(if lower { "as of " } else { "As of " });
                self.date(arguments);
            }
            Rule::Coordinates => self.coordinates(name, arguments),
            Rule::PageName => self.out.write_any(self.title),
            Rule::Disambiguation => self.facts.disambiguation = true,
        }
    }

    /// `{{#tag:name|content}}` is the element `<name>content</name>`.
    fn tag_function(&mut self, name: &str, arguments: Option<Cursor>) {
        let tag = Tag::named(name.as_bytes()).unwrap_or(Tag::Inline);
        match arguments {
            Some(arguments) => self.whole_element(tag, arguments.split_once(b'|').0),
            None => self.out.gap(),
        }
    }

    /// A dropped template that holds a heading was most likely left open and met a stray `}}`,
    /// so the sections in it are kept.
    fn drop_template(&mut self, template: Cursor) {
        self.out.gap();
        if memmem::find(template.bytes(), b"\n==").is_some() {
            let mut rest = template;
            rest.take_outer(|byte, next| (byte == b'\n') & ((next == b'=') | (next == b'\n')));
            self.block(rest);
        }
        self.add_categories_in(template);
    }

    /// Without its figure, a remark such as "(equivalent to $ in )" is dropped whole.
    fn drop_remark(&mut self, after: &mut Cursor) {
        self.out.gap();
        let mut ahead = *after;
        for _ in 0..4 {
            ahead.take_until(|byte, _| matches!(byte, b'(' | b')' | b'\n'));
            if ahead.eat(")") {
                if self.out.drop_open_bracket() {
                    *after = ahead;
                }
                return;
            }
            if ahead.take_span().is_none() {
                return;
            }
        }
    }

    fn join<'a>(&mut self, parts: impl Iterator<Item = Cursor<'a>>, separator: &str) {
        for (index, part) in parts.enumerate() {
            if index > 0 {
                self.out.write(separator);
            }
            self.argument(part);
        }
    }

    /// The items are the positional arguments, or the lines of a list in them.
    fn list(&mut self, arguments: &Arguments, run_in: bool) {
        let outer = self.run_in;
        self.run_in = if run_in { Some(Break::Comma) } else { outer };
        let start = self.out.as_str().len();
        for mut item in arguments
            .get("title")
            .into_iter()
            .chain(arguments.positional())
        {
            if !run_in || self.out.as_str().len() > start {
                self.end_item();
            } else {
                self.out.part(Break::Space);
                item.eat("*");
            }
            self.block(item);
        }
        self.out.end_list();
        self.run_in = outer;
    }
}
