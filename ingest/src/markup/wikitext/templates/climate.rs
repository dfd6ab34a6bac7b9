//! Tables of climate, whose arguments are each one measure in one month, as `Jan high C` and `tmax-jan` are.

use super::arguments::{Argument, Arguments};
use super::fields;
use crate::markup::prose::Break;
use crate::markup::wikitext::render::Renderer;

/// In English and French, with the whole year.
const MONTHS: &str = "jan feb fev mar apr avr may mai jun jui jul aug aou sep oct nov dec year ann";
/// A real table has about twenty.
const MOST_MEASURES: usize = 64;

/// The month and the measure that an argument's name holds.
fn month_and_measure(name: &str) -> Option<(&str, &str)> {
    let splits = [
        name.split_once(' '),
        name.rsplit_once('-')
            .map(|(measure, month)| (month, measure)),
    ];
    let is_month = |word: &str| {
        MONTHS
            .split(' ')
            .any(|month| month.eq_ignore_ascii_case(word))
    };
    splits
        .into_iter()
        .flatten()
        .find(|(month, _)| is_month(month))
}

impl Renderer<'_> {
    pub(super) fn climate(&mut self, arguments: &Arguments) {
        let (mut rows, mut others) = (Vec::<(&str, Vec<(&str, Argument)>)>::new(), Vec::new());
        for &argument in arguments.all().iter().filter(|it| fields::is_shown(it)) {
            let cell = month_and_measure(argument.name);
            let row = cell.and_then(|(_, measure)| rows.iter().position(|row| row.0 == measure));
            match (cell, row) {
                (Some((month, _)), Some(row)) => rows[row].1.push((month, argument)),
                (Some((month, measure)), None) if rows.len() < MOST_MEASURES => {
                    rows.push((measure, vec![(month, argument)]))
                }
                _ if argument.name.ends_with("colour") => {}
                _ => others.push(argument),
            }
        }
        self.record(others.into_iter(), Break::Line);
        let (mut heading, mut label) = (Vec::new(), String::new());
        for (measure, mut cells) in rows {
            // The whole year is the last column, wherever its argument stands.
            cells.sort_by_key(|&(month, _)| matches!(month, "year" | "ann"));
            // A row without some month gets a heading of its own, so that no value stands under another month.
            let months = Vec::from_iter(cells.iter().map(|&(month, _)| month));
            if !heading.starts_with(&months) {
                self.out.part(Break::Line);
                self.out.write(if self.wiki.language == "fr" {
                    "Mois"
                } else {
                    "Month"
                });
                for month in &months {
                    self.out.part(Break::Cell);
                    self.out.write(month);
                }
                heading = months;
            }
            fields::label(measure, &mut label);
            self.out.part(Break::Line);
            self.out.write(&label);
            for (_, argument) in cells {
                self.out.part(Break::Cell);
                self.inline(argument.value);
            }
        }
        self.out.part(Break::Line);
    }
}
