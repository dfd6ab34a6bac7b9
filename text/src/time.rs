//! Dates and times as machines and people write them. One without an offset is in UTC.
//! Nothing here is part of Sumac's interface: the other crates read all their times through it.

use std::ops::RangeInclusive;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::Offset;
use jiff::{Span, Timestamp};

/// Which comes first in a date such as `03/04/2021`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The day, as in Europe.
    DayFirst,
    /// The month, as in the United States.
    MonthFirst,
    /// The year.
    YearFirst,
}

/// A time in ISO 8601. A date alone means the start of that day.
pub fn parse_iso(text: &str) -> Option<Timestamp> {
    let civil = || Offset::UTC.to_timestamp(text.parse().ok()?).ok();
    text.parse().ok().or_else(civil)
}

/// A time in ISO 8601, as an upper bound: a date alone means the end of that day.
pub fn parse_iso_until(text: &str) -> Option<Timestamp> {
    match text.parse::<Date>() {
        Ok(date) if !text.contains(['T', 't', ' ']) => {
            Offset::UTC.to_timestamp(date.to_datetime(Time::MAX)).ok()
        }
        _ => parse_iso(text),
    }
}

/// Seconds since 1970, from ISO 8601 or MediaWiki's `20010115132700`.
pub fn parse_seconds(text: &str) -> Option<i64> {
    let compact = || {
        Offset::UTC
            .to_timestamp(DateTime::strptime("%Y%m%d%H%M%S", text).ok()?)
            .ok()
    };
    Some(parse_iso(text).or_else(compact)?.as_second())
}

/// The microseconds since 1970 that a year, a month, a day or an instant covers.
pub fn parse_span(text: &str) -> Option<RangeInclusive<i64>> {
    let period = |start: Date, length: Span| {
        let code = |date: Date| Some(Offset::UTC.to_timestamp(date.into()).ok()?.as_microsecond());
        let end = start.checked_add(length).ok().and_then(code);
        // The library's times end some hours short of 9999-12-31, which often stands for "never".
        let start = code(start).or((start.year() > 0).then(|| Timestamp::MAX.as_microsecond()))?;
        Some(start..=end.map_or(Timestamp::MAX.as_microsecond(), |end| end - 1))
    };
    let instant = |time: Timestamp| time.as_microsecond()..=time.as_microsecond();
    let is_digits =
        |part: &str, len| part.len() == len && part.bytes().all(|byte| byte.is_ascii_digit());
    let first_day = |year: &str, month| Date::new(year.parse().ok()?, month, 1).ok();
    if is_digits(text, 4) {
        return period(first_day(text, 1)?, Span::new().years(1));
    }
    if let Some((year, month)) = text.split_once('-')
        && is_digits(year, 4)
        && is_digits(month, 2)
    {
        return period(first_day(year, month.parse().ok()?)?, Span::new().months(1));
    }
    if let (Ok(date), false) = (text.parse(), text.contains(['T', 't', ' '])) {
        return period(date, Span::new().days(1));
    }
    if is_digits(text, 14)
        && let Some(seconds) = parse_seconds(text)
    {
        return Some(seconds * 1_000_000..=seconds * 1_000_000);
    }
    if let Ok(number) = text.parse::<f64>() {
        // A spreadsheet's day number, or a month such as 202006. As seconds it would be early in January 1970.
        if (1e4..1e6).contains(&number) {
            return None;
        }
        let millionths = text
            .parse::<i64>()
            .map_or((number * 1e6).round() as i128, |whole| {
                i128::from(whole) * 1_000_000
            });
        return since_1970(millionths)
            .filter(|_| number.is_finite())
            .map(instant);
    }
    if let Some(time) = parse_iso(text) {
        return Some(instant(time));
    }
    // `03/04/2021` and `3 May 21` could each be several days, and are refused.
    let written = parse_written(text, Order::YearFirst).filter(|_| !has_short_year(text))?;
    match text.contains(':') {
        true => Some(instant(written)),
        false => period(Offset::UTC.to_datetime(written).date(), Span::new().days(1)),
    }
}

/// Seconds since 1970 as RFC 3339, if they fall in the years that it can write.
pub fn format(seconds: i64) -> Option<String> {
    Some(Timestamp::from_second(seconds).ok()?.to_string())
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Zones by their minutes east of UTC.
const ZONES: [(i32, &str); 23] = [
    (-600, "hst"),
    (-540, "akst"),
    (-480, "pst akdt"),
    (-420, "mst pdt"),
    (-360, "cst mdt"),
    (-300, "est cdt"),
    (-240, "edt ast"),
    (-180, "brt adt"),
    (0, "wet"),
    (60, "cet mez bst west wat"),
    (120, "cest mesz eet sast cat"),
    (180, "eest msk eat"),
    (300, "pkt"),
    (330, "ist"),
    (420, "ict wib"),
    (480, "hkt sgt awst"),
    (540, "jst kst"),
    (570, "acst"),
    (600, "aest"),
    (630, "acdt"),
    (660, "aedt"),
    (720, "nzst"),
    (780, "nzdt"),
];

/// Names that other zones share: China's time is also CST, and Ireland's and Israel's are also IST.
pub const SHARED_ZONE_NAMES: [&str; 3] = ["CST", "IST", "AST"];

fn zone_offset(name: &str) -> Option<i32> {
    let found = ZONES
        .iter()
        .find(|(_, names)| names.split(' ').any(|known| known == name));
    found.map(|&(minutes, _)| minutes)
}

/// A Unix time, in millionths of its unit. Its size tells seconds from milliseconds, microseconds and nanoseconds.
pub fn since_1970(millionths: i128) -> Option<Timestamp> {
    let units = [1, 1000, 1_000_000, 1_000_000_000].into_iter();
    let micros = units
        .map(|unit| millionths / unit)
        .find(|micros| micros.unsigned_abs() < 10u128.pow(17))?;
    Timestamp::from_microsecond(micros as i64).ok()
}

/// Whether a date leaves out its century, as `3/14/55` does.
pub fn has_short_year(text: &str) -> bool {
    let date = text.split(':').next().unwrap_or_default();
    date.split(|sign: char| !sign.is_ascii_digit())
        .all(|digits| digits.len() < 4)
}

/// A date as people write it, such as `14 March 2021 3:09 pm CET` or `03/14/21`.
pub fn parse_written(text: &str, order: Order) -> Option<Timestamp> {
    let (date, clock) = match text.find(':') {
        Some(colon) => text.split_at(
            text[..colon]
                .trim_end_matches(|digit: char| digit.is_ascii_digit())
                .len(),
        ),
        None => (text, ""),
    };
    let date = date
        .strip_suffix(['T', 't'])
        .filter(|date| date.ends_with(|digit: char| digit.is_ascii_digit()))
        .unwrap_or(date);
    let (time, offset) = if clock.is_empty() {
        (Time::midnight(), Offset::UTC)
    } else {
        time(clock)?
    };
    offset
        .to_timestamp(day(date, order)?.to_datetime(time))
        .ok()
}

/// The position of the name that `word` is, or abbreviates.
fn named(names: &[&str], word: &str) -> Option<usize> {
    let begins = |name: &&str| {
        name.get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word))
    };
    names.iter().position(begins).filter(|_| word.len() >= 3)
}

fn digits<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

fn day(text: &str, order: Order) -> Option<Date> {
    let (mut numbers, mut count, mut month_name) = ([""; 3], 0, None);
    for word in text
        .split(['-', '/', '.', ',', ' ', '\u{a0}', '年', '月', '日'])
        .filter(|word| !word.is_empty())
    {
        if word.starts_with(|digit: char| digit.is_ascii_digit()) {
            let ordinal = ["st", "nd", "rd", "th"]
                .iter()
                .find_map(|ending| word.strip_suffix(ending));
            *numbers.get_mut(count)? = ordinal.unwrap_or(word);
            count += 1;
        } else if let (Some(month), None) = (named(&MONTHS, word), month_name) {
            month_name = Some(month as i8 + 1);
        } else if word != "at" {
            named(&WEEKDAYS, word)?;
        }
    }
    let is_year = |word: &str| word.len() == 4;
    let (year, month, day) = match (month_name, &numbers[..count]) {
        _ if text.starts_with('-') => return None,
        (Some(month), &[year]) if is_year(year) => (year, month, "1"),
        (Some(month), &[year, day]) if is_year(year) => (year, month, day),
        (Some(month), &[year, day]) if order == Order::YearFirst && !is_year(day) => {
            (year, month, day)
        }
        (Some(month), &[day, year]) => (year, month, day),
        (None, &[year, month]) if is_year(year) && text.contains(['-', '/']) => {
            (year, digits(month)?, "1")
        }
        (None, &[year, month, day]) if is_year(year) || order == Order::YearFirst => {
            (year, digits(month)?, day)
        }
        (None, &[day, month, year]) if order == Order::DayFirst => (year, digits(month)?, day),
        (None, &[month, day, year]) => (year, digits(month)?, day),
        _ => return None,
    };
    let year = match (year.len(), digits::<i16>(year)?) {
        (4, year) => year,
        // As POSIX has it.
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    Date::new(year, month, digits(day)?).ok()
}

fn time(text: &str) -> Option<(Time, Offset)> {
    let (clock, rest) = text.split_at(
        text.find(|mark| !matches!(mark, '0'..='9' | ':' | '.' | ','))
            .unwrap_or(text.len()),
    );
    let (clock, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let mut fields = clock.splitn(3, ':').map(digits::<i8>);
    let mut hour = fields.next()??;
    let minute = fields.next()??;
    let second = fields.next().unwrap_or(Some(0))?;
    let nanoseconds = match fraction.len() {
        0 => 0,
        len => digits::<i32>(fraction)? * 10i32.pow(9u32.checked_sub(len as u32)?),
    };
    let rest: String = rest
        .chars()
        .filter(|&mark| !mark.is_whitespace() && mark != '.')
        .collect();
    let rest = rest.to_ascii_lowercase();
    let mut zone = rest.as_str();
    for (half, hours) in [("am", 0), ("pm", 12)] {
        if let Some(after) = zone.strip_prefix(half).filter(|_| (1..=12).contains(&hour)) {
            (zone, hour) = (after, hour % 12 + hours);
        }
    }
    let zone = ["z", "utc", "gmt"]
        .iter()
        .find_map(|name| zone.strip_prefix(name))
        .unwrap_or(zone);
    let seconds = match zone.split_at_checked(1) {
        None if zone.is_empty() => 0,
        _ if let Some(minutes) = zone_offset(zone) => minutes * 60,
        Some((sign @ ("+" | "-"), offset)) => {
            let (hours, minutes) = offset
                .split_once(':')
                .or_else(|| offset.split_at_checked(2))
                .unwrap_or((offset, ""));
            let minutes = if minutes.is_empty() {
                0
            } else {
                digits::<u8>(minutes).filter(|&minutes| minutes < 60)?
            };
            (i32::from(digits::<u8>(hours)?) * 3600 + i32::from(minutes) * 60)
                * if sign == "-" { -1 } else { 1 }
        }
        _ => return None,
    };
    Some((
        Time::new(hour, minute, second, nanoseconds).ok()?,
        Offset::from_seconds(seconds).ok()?,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parse_spans_as_much_as_was_left_unsaid() {
        for (text, first, last) in [
            (
                "2020",
                "2020-01-01T00:00:00Z",
                "2020-12-31T23:59:59.999999Z",
            ),
            (
                "2020-02",
                "2020-02-01T00:00:00Z",
                "2020-02-29T23:59:59.999999Z",
            ),
            (
                "14 March 1879",
                "1879-03-14T00:00:00Z",
                "1879-03-14T23:59:59.999999Z",
            ),
            (
                "20200615",
                "2020-06-15T00:00:00Z",
                "2020-06-15T23:59:59.999999Z",
            ),
            (
                "2020-06-01 10:30+02:00",
                "2020-06-01T08:30:00Z",
                "2020-06-01T08:30:00Z",
            ),
            (
                "1600000000500",
                "2020-09-13T12:26:40.5Z",
                "2020-09-13T12:26:40.5Z",
            ),
        ] {
            let (start, end) = parse_span(text).expect(text).into_inner();
            let show = |micros| Timestamp::from_microsecond(micros).unwrap().to_string();
            assert_eq!([start, end].map(show), [first, last]);
        }
        assert!(
            parse_span("9999-12-31")
                .is_some_and(|span| span.start() > parse_span("9998").unwrap().end())
        );
        for text in [
            "",
            "2020-13",
            "2021-02-29",
            "03/04/2021",
            "3 May 21",
            "NaN",
            "inf",
            "soon",
            "43996",
            "43996.5",
            "202006",
        ] {
            assert_eq!(parse_span(text), None, "{text}");
        }
    }
}
