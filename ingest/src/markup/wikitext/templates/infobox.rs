//! Templates that are records: infoboxes, listings, and rows of tables.
//! Their values are kept under their labels, except those that only steer the layout.

use super::arguments::{Argument, Arguments};
use super::fields::{self, is_setting, numbered};
use crate::markup::grid::Extent;
use crate::markup::prose::Break;
use crate::markup::wikitext::cursor::Cursor;
use crate::markup::wikitext::render::Renderer;

/// The source of a value longer than this keeps its lines.
const LONG_VALUE: usize = 2000;

impl Renderer<'_> {
    pub(super) fn infobox(&mut self, arguments: &Arguments) {
        let shown = arguments.all().iter().copied().filter(fields::is_shown);
        self.record(
            shown,
            if self.in_cell {
                Break::Comma
            } else {
                Break::Line
            },
        );
        self.coordinates_in_fields(arguments);
    }

    /// A record that is an item of a list, such as a hotel in a travel guide. Its name comes first.
    pub(super) fn listing(&mut self, arguments: &Arguments) {
        let mut shown = arguments
            .all()
            .iter()
            .copied()
            .filter(|it| it.name != "id" && fields::is_shown(it))
            .peekable();
        if let Some(name) = shown.next_if(fields::is_name) {
            self.inline(name.value);
        }
        // Here `alt` is another name, and not the description of a picture.
        self.pattern("[ (<alt>)]", arguments);
        self.record(shown, Break::Comma);
        self.out.end_list();
    }

    /// Writes `Label: value` for each field, parted by lines or by commas.
    pub(super) fn record<'a>(&mut self, shown: impl Iterator<Item = Argument<'a>>, by: Break) {
        let outer = self.run_in;
        let mut label = String::new();
        let mut after_sentence = false;
        let mut shown: Vec<_> = shown.map(Some).collect();
        for index in 0..shown.len() {
            let Some(Argument {
                name, mut value, ..
            }) = shown[index]
            else {
                continue;
            };
            let later = &mut shown[index + 1..];
            match fields::labelled_by(name, later).and_then(|at| later[at].take()) {
                Some(next) => {
                    let words = self.capture(value);
                    label = words
                        .as_str()
                        .trim_end_matches([':', ' '])
                        .replace(['\n', '\t'], " ");
                    value = next.value;
                }
                None => fields::label(name, &mut label),
            }
            let is_prose = fields::is_prose(value.text());
            let is_description =
                label.is_empty() && is_prose || matches!(name, "content" | "description");
            self.out.part(if is_description || after_sentence {
                by.max(Break::Stop)
            } else {
                by
            });
            // The full stop of an initial ends no sentence.
            let body = value.text().strip_suffix(['.', '!', '?']);
            after_sentence = is_prose && body.is_some_and(|it| !it.ends_with(char::is_uppercase));
            self.out.label(&label);
            // A labelled list stays on its label's line, unless it is a text or a table of its own.
            let runs_in = by != Break::Line
                || !label.is_empty()
                    && value.bytes().len() < LONG_VALUE
                    && !value.text().contains("{|");
            self.run_in = if runs_in { Some(Break::Comma) } else { outer };
            self.value(value);
            self.out.label("");
        }
        self.run_in = outer;
    }

    /// A row of a table, whose cells are the values.
    pub(super) fn row(&mut self, arguments: &Arguments) {
        self.end_row();
        for argument in arguments.all().iter().filter(|it| fields::is_shown(it)) {
            self.start_cell(Extent::new("", ""));
            let outer = self.run_in.replace(Break::Comma);
            self.value(argument.value);
            self.run_in = outer;
        }
        self.end_row();
    }

    fn value(&mut self, value: Cursor) {
        // Alone, `#1` is a rank and no list.
        match value.plain().starts_with('#') && !value.text().contains('\n') {
            true => self.inline(value),
            false => self.block(value),
        }
    }

    /// A work in a list of the subject's works.
    pub(super) fn citation(&mut self, arguments: &Arguments) {
        self.pattern(
            "<title|titre|titel|título|titulo>[ (<year|date|année|jahr|ano|año>)]",
            arguments,
        );
    }

    /// The captions of a template that shows several pictures or sounds.
    pub(super) fn captions(&mut self, arguments: &Arguments) {
        for &Argument { name, value, .. } in arguments.all() {
            let captioned = matches!(
                numbered(name).0,
                "caption" | "header" | "footer" | "title" | "description" | "text"
            );
            if captioned
                || name.is_empty() && !is_setting(value.plain()) && value.text().contains(' ')
            {
                self.line_break();
                self.inline(value);
            }
        }
    }

    /// A track listing numbers its arguments by row.
    pub(super) fn tracks(&mut self, arguments: &Arguments) {
        let mut row = "";
        for &Argument { name, value, .. } in arguments.all() {
            let (column, number) = numbered(name);
            if !number.is_empty() || column == "headline" {
                self.out.part(if number == row {
                    Break::Cell
                } else {
                    Break::Line
                });
                self.inline(value);
                row = number;
            }
        }
        self.end_item();
    }
}
