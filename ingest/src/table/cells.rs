//! From a cell's text to a scalar. Some cells can be read in two ways, and then their column decides.

use index_core::maps::{Scalar, Type};

use super::TableOptions;
use super::dates::{self, Order};
use crate::error::quote;

/// What stands before a number's fraction. The other mark may group its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// What is known of how a column is written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Habits {
    mark: Option<Mark>,
    order: Option<Order>,
}

pub(super) fn looks_scalar(text: &str) -> bool {
    Habits::default().read(text, false, None).is_ok()
}

impl Habits {
    pub(super) fn given(options: &TableOptions) -> Self {
        Self {
            mark: options.decimal,
            order: options.dates,
        }
    }

    /// Habits under which no cell is undecided.
    pub(super) fn any() -> Self {
        Self {
            mark: Some(Mark::Point),
            order: Some(Order::DayFirst),
        }
    }

    pub(super) fn or(self, other: Self) -> Self {
        Self {
            mark: self.mark.or(other.mark),
            order: self.order.or(other.order),
        }
    }

    /// Reads a cell and learns from it. Gives `None` while it can be read in two ways.
    /// A `literal` is written as in JSON, and `declared` is the column's type in the map.
    pub(super) fn read(
        &mut self,
        text: &str,
        literal: bool,
        declared: Option<Type>,
    ) -> Result<Option<Scalar>, String> {
        let text = text.trim();
        if text.is_empty() {
            return Err("the cell is empty".into());
        }
        if declared == Some(Type::Time)
            && matches!(text.len(), 8 | 14)
            && let Some(seconds) = crate::time::parse(text)
        {
            return Ok(jiff::Timestamp::from_second(seconds).ok().map(Scalar::Time));
        }
        if let Ok(number) = text.parse() {
            return Ok(Some(Scalar::Integer(number)));
        }
        let numbers = match literal {
            true => [plain_number(text); 2],
            false => [Mark::Point, Mark::Comma].map(|mark| number(text, mark)),
        };
        if numbers != [None; 2] {
            return match choose(&mut self.mark, [Mark::Point, Mark::Comma], numbers) {
                Some(Some((_, true))) if declared != Some(Type::Decimal) => Err(format!(
                    "{} does not fit a 64-bit integer; declare the type as decimal to round it",
                    quote(text)
                )),
                Some(found) => Ok(found.map(|(number, _)| number)),
                None => Err(format!(
                    "{} has another decimal mark than the option decimal, or the column's other cells",
                    quote(text)
                )),
            };
        }
        let orders = [Order::DayFirst, Order::MonthFirst];
        let day_first = dates::parse(text, orders[0]);
        let times = match text
            .get(..4)
            .is_some_and(|year| year.parse::<u16>().is_ok())
        {
            true => [day_first.or_else(|| time_in_iso(text)); 2],
            false => [day_first, dates::parse(text, orders[1])],
        };
        if times == [None; 2] {
            return Err(format!(
                "{} is neither a finite number nor a date",
                quote(text)
            ));
        }
        let time = choose(&mut self.order, orders, times).map(|time| time.map(Scalar::Time));
        time.ok_or_else(|| format!("{} has day and month in another order than the option dates, or the column's other cells", quote(text)))
    }

    /// Reads a cell that nothing in the table could settle, if custom does.
    pub(super) fn read_by_custom(
        self,
        text: &str,
        delimiter: Option<u8>,
    ) -> Result<Scalar, String> {
        let semicolons = delimiter == Some(b';');
        let custom = Self {
            mark: (text.contains(',') == semicolons).then_some(if semicolons {
                Mark::Comma
            } else {
                Mark::Point
            }),
            order: text
                .split(' ')
                .next()
                .is_some_and(|date| date.contains('.'))
                .then_some(Order::DayFirst),
        };
        self.or(custom).read(text, false, None)?.ok_or_else(|| match number(text, Mark::Point) {
            Some(_) => format!("{} may have a decimal mark or a thousands mark; set the option decimal to point or comma", quote(text)),
            None => format!("{} may have the day or the month first; set the option dates to dmy or mdy", quote(text)),
        })
    }
}

fn time_in_iso(text: &str) -> Option<jiff::Timestamp> {
    match text.parse() {
        Ok(Scalar::Time(time)) => Some(time),
        _ => None,
    }
}

/// Picks the reading that goes with `habit`, or sets the habit if only one reading is possible.
/// `None` if the cell goes against the habit, and `Some(None)` if it is undecided.
fn choose<H: Copy + PartialEq, T: Copy + PartialEq>(
    habit: &mut Option<H>,
    habits: [H; 2],
    readings: [Option<T>; 2],
) -> Option<Option<T>> {
    if habit.is_none() && readings[0].is_some() != readings[1].is_some() {
        *habit = Some(habits[usize::from(readings[1].is_some())]);
    }
    match *habit {
        Some(habit) => readings[usize::from(habit == habits[1])].map(Some),
        None => Some(readings[0].filter(|_| readings[0] == readings[1])),
    }
}

/// A number as a program writes it, and whether it is a whole number that had to be rounded.
fn plain_number(text: &str) -> Option<(Scalar, bool)> {
    if let Ok(number) = text.parse() {
        return Some((Scalar::Integer(number), false));
    }
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())?;
    Some((Scalar::Decimal(number), !text.contains(['.', 'e', 'E'])))
}

/// The same for a number as people write it, such as `-1 234,50 €` or `($12.00)`.
fn number(text: &str, mark: Mark) -> Option<(Scalar, bool)> {
    let (fraction_mark, group_mark) = if mark == Mark::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let is_padding =
        |sign: char| sign.is_whitespace() || matches!(sign, '$' | '€' | '£' | '¥' | '₹');
    let text = text.trim_matches(is_padding);
    let bracketed = text
        .strip_prefix('(')
        .and_then(|text| text.strip_suffix(')'));
    let negative = bracketed.or_else(|| text.strip_prefix(['-', '−']));
    let text = negative
        .or_else(|| text.strip_prefix('+'))
        .unwrap_or(text)
        .trim_matches(is_padding);
    let (whole, rest) = text.split_at(text.find([fraction_mark, 'e', 'E']).unwrap_or(text.len()));
    let groups = whole.split([group_mark, ' ', '\u{a0}', '\u{202f}', '\'', '’']);
    let last = groups.clone().count() - 1;
    // Indian usage has groups of two before the last.
    let is_group = |(position, digits): (usize, &str)| {
        digits.bytes().all(|byte| byte.is_ascii_digit())
            && match position {
                0 => last == 0 || ((1..=3).contains(&digits.len()) && !digits.starts_with('0')),
                _ => {
                    digits.len() == 3 || (digits.len() == 2 && position < last && group_mark == ',')
                }
            }
    };
    if !groups.clone().enumerate().all(is_group) || rest.contains(group_mark) {
        return None;
    }
    let mut plain = String::with_capacity(text.len() + 1);
    plain.extend(negative.map(|_| '-'));
    plain.extend(groups);
    plain.extend(
        rest.chars()
            .map(|sign| if sign == fraction_mark { '.' } else { sign }),
    );
    plain_number(&plain)
}
