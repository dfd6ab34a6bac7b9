//! Timestamps as inputs write them.
//! One without an offset is UTC, as all of MediaWiki's are.

use jiff::{Timestamp, civil::DateTime, tz::Offset};

/// Seconds since 1970, from RFC 3339, a date and time, or MediaWiki's `20010115132700`.
pub(crate) fn parse(text: &str) -> Option<i64> {
    let timestamp = text.parse::<Timestamp>().ok().or_else(|| {
        let civil = text.parse::<DateTime>();
        let civil = civil.or_else(|_| DateTime::strptime("%Y%m%d%H%M%S", text));
        Offset::UTC.to_timestamp(civil.ok()?).ok()
    });
    Some(timestamp?.as_second())
}

/// Seconds since 1970 as RFC 3339, if they fall in the years that it can write.
pub(crate) fn format(seconds: i64) -> Option<String> {
    Some(Timestamp::from_second(seconds).ok()?.to_string())
}
