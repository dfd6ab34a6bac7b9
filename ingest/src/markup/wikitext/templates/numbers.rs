//! Templates for measures, numbers and dates.
//! They show what the author wrote; conversions and ages, which are computed, are left out.

use super::arguments::Arguments;
use crate::markup::prose::Break;
use crate::markup::wikitext::cursor::Cursor;
use crate::markup::wikitext::render::Renderer;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// How the word between the two ends of a range is written, if it is one.
fn range_word(code: &str) -> Option<&'static str> {
    Some(match code {
        "-" | "–" | "&ndash;" => "–",
        "to" | "to(-)" => " to ",
        "and" | "and(-)" | "&" => " and ",
        "or" => " or ",
        "by" => " by ",
        "x" | "×" => " × ",
        "+/-" | "±" => " ± ",
        "," => ", ",
        _ => return None,
    })
}

/// How a unit is written, where that differs from its code.
fn unit_name(code: &str) -> Option<&'static str> {
    Some(match code {
        "C" | "C-change" => "°C",
        "F" | "F-change" => "°F",
        "sqmi" => "sq mi",
        "sqft" => "sq ft",
        "sqkm" => "km2",
        "cuft" => "cu ft",
        "cuft/s" => "cu ft/s",
        "cuin" => "cu in",
        "acre" => "acres",
        "kn" => "knots",
        "LT" => "long tons",
        "ST" => "short tons",
        "MT" => "tonnes",
        "USgal" => "US gallons",
        "impgal" => "imperial gallons",
        "oilbbl" => "barrels",
        "PD/sqmi" => "per sq mi",
        "PD/km2" | "PD/sqkm" => "per km2",
        _ => return None,
    })
}

fn is_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

impl Renderer<'_> {
    /// Groups a long number's digits or writes its decimal comma, on wikis whose way we know.
    pub(super) fn number(&mut self, number: Cursor) {
        let text = number.text();
        let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
        if !text.bytes().all(|b| b.is_ascii_digit() || b == b'.') {
            return self.inline(number);
        }
        match self.wiki.language.as_str() {
            "en" | "ja" | "zh" | "ko" if whole.len() > 3 => {}
            "fr" | "de" | "pt" | "es" | "it" | "nl" | "pl" | "ru" | "sv" | "uk" => {
                return self.out.write(&text.replacen('.', ",", 1));
            }
            _ => return self.out.write(text),
        }
        let (head, mut groups) = whole.split_at((whole.len() - 1) % 3 + 1);
        self.out.write(head);
        while let Some((group, rest)) = groups.split_at_checked(3) {
            self.out.write(",");
            self.out.write(group);
            groups = rest;
        }
        self.out.write(fraction);
    }

    /// `5|km`, `5|to|8|km` or `6|ft|2|in`; what follows names the units to convert to.
    pub(super) fn convert(&mut self, arguments: &Arguments) {
        let mut parts = arguments.positional();
        while let Some(amount) = parts.next() {
            self.number(amount);
            let Some(unit) = parts.next() else { return };
            if let Some(word) = range_word(unit.text()) {
                self.out.write(word);
                continue;
            }
            self.unit(unit);
            let mut ahead = parts.clone();
            if !(ahead.next().is_some_and(|it| is_number(it.text())) && ahead.next().is_some()) {
                return;
            }
            self.out.part(Break::Space);
        }
    }

    fn unit(&mut self, mut unit: Cursor) {
        self.out.part(Break::Space);
        for (code, word) in [("e3", "thousand "), ("e6", "million "), ("e9", "billion ")] {
            if unit.eat(code) {
                self.out.write(word);
            }
        }
        match unit_name(unit.text()) {
            Some(name) => self.out.write(name),
            None => self.inline(unit),
        }
    }

    /// An amount and its units, each of which may be followed by its power: `310|km|2`.
    pub(super) fn measure(&mut self, arguments: &Arguments) {
        let mut parts = arguments.positional();
        parts
            .next()
            .into_iter()
            .for_each(|amount| self.number(amount));
        self.pattern("[–<à|–>][ et <et>][×10^<e>]", arguments);
        for part in parts {
            if part.text().parse::<i8>().is_err() {
                self.out.part(Break::Space);
            }
            self.inline(part);
        }
    }

    pub(super) fn fraction(&mut self, arguments: &Arguments) {
        if self.out.as_str().ends_with(|c: char| c.is_ascii_digit()) {
            self.out.part(Break::Space);
        }
        let pattern = match arguments.positional().count() {
            0 => "/",
            1 => "1/<1>",
            2 => "<1>/<2>",
            _ => "<1> <2>/<3>",
        };
        self.pattern(pattern, arguments);
    }

    /// A year, and perhaps a month and a day; or a date already in words.
    pub(super) fn date(&mut self, arguments: &Arguments) {
        let part = |number, name| arguments.get(number).or_else(|| arguments.get(name));
        let Some(year) = part("1", "year") else {
            return self.out.gap();
        };
        let is_spaced_figures = year.bytes().iter().all(|b| matches!(b, b'0'..=b'9' | b' '));
        if is_spaced_figures && year.text().split(' ').count() == 3 {
            return self.out.write(&year.text().replace(' ', "/"));
        }
        // Most languages but English give the day first.
        if year.text().len() <= 2
            && (arguments.text("3").len() > 2
                || !is_number(arguments.text("2")) && arguments.get("3").is_none())
        {
            let separator = if is_number(arguments.text("2")) {
                "/"
            } else {
                " "
            };
            return self.join(arguments.positional().take(3), separator);
        }
        let month = part("2", "month").map_or("", |it| it.text());
        let by_name = || {
            MONTHS
                .iter()
                .position(|name| month.len() >= 3 && name.starts_with(month))
        };
        let month = month.parse().ok().or_else(|| Some(by_name()? + 1));
        let (Ok(year), Some(month @ 1..=12)) = (year.text().parse::<i32>(), month) else {
            return self.inline(year);
        };
        let day = part("3", "day").and_then(|it| it.text().parse::<u8>().ok());
        let day_first = self.day_first || arguments.text("df").starts_with(['y', 'Y']);
        let name = MONTHS[month - 1];
        self.out.write(&match (self.wiki.language.as_str(), day) {
            ("en", Some(day)) if day_first => format!("{day} {name} {year}"),
            ("en", Some(day)) => format!("{name} {day}, {year}"),
            ("en", None) => format!("{name} {year}"),
            ("ja" | "zh", Some(day)) => format!("{year}年{month}月{day}日"),
            ("ja" | "zh", None) => format!("{year}年{month}月"),
            (_, Some(day)) => format!("{year}-{month:02}-{day:02}"),
            (_, None) => format!("{year}-{month:02}"),
        });
    }
}
