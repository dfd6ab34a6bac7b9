//! A Parquet value as JSON. Dates and times become ISO 8601, and bytes that are not text become null.

use jiff::{SignedDuration, Timestamp, civil::Time, tz::Offset};
use parquet::basic::{LogicalType, TimeUnit};
use parquet::record::{Field, Row};
use parquet::schema::types::Type;
use serde::{Serialize, Serializer};

pub(super) struct Cell<'a> {
    field: &'a Field,
    /// The column's type, which the crate leaves some values without. It is not known within lists and groups.
    logical: Option<&'a LogicalType>,
}

impl<'a> Cell<'a> {
    pub(super) fn new(field: &'a Field, column: &'a Type) -> Self {
        Self {
            field,
            logical: column.get_basic_info().logical_type_ref(),
        }
    }

    fn inner(field: &'a Field) -> Self {
        Self {
            field,
            logical: None,
        }
    }
}

/// About what a row takes in memory.
pub(super) fn row_bytes(row: &Row) -> usize {
    size_of::<Row>()
        + row
            .get_column_iter()
            .map(|(name, field)| name.len() + field_bytes(field))
            .sum::<usize>()
}

fn field_bytes(field: &Field) -> usize {
    8 + match field {
        Field::Str(text) => text.len(),
        Field::Bytes(bytes) => bytes.len(),
        Field::Group(row) => row_bytes(row),
        Field::ListInternal(list) => list.elements().iter().map(field_bytes).sum(),
        Field::MapInternal(map) => map
            .entries()
            .iter()
            .map(|(key, value)| field_bytes(key) + field_bytes(value))
            .sum(),
        _ => 0,
    }
}

fn instant(count: i64, unit_nanoseconds: i128) -> Option<Timestamp> {
    let nanoseconds = i128::from(count) * unit_nanoseconds;
    let seconds = nanoseconds.div_euclid(1_000_000_000).try_into().ok()?;
    Timestamp::new(seconds, nanoseconds.rem_euclid(1_000_000_000) as i32).ok()
}

fn time_of_day(since_midnight: SignedDuration) -> Option<Time> {
    Time::midnight().checked_add(since_midnight).ok()
}

/// A decimal's digits, with the point in its place. One of over 38 digits has none.
fn decimal(big_endian: &[u8], scale: i32) -> Option<String> {
    let first = i128::from(*big_endian.first()? as i8);
    let whole = big_endian[1..].iter().try_fold(first, |whole, &byte| {
        whole.checked_mul(256)?.checked_add(byte.into())
    })?;
    let scale = usize::try_from(scale).ok().filter(|&scale| scale <= 76)?;
    let digits = format!("{:0>width$}", whole.unsigned_abs(), width = scale + 1);
    let (before, after) = digits.split_at(digits.len() - scale);
    Some(format!(
        "{}{before}{}{after}",
        if whole < 0 { "-" } else { "" },
        if scale > 0 { "." } else { "" }
    ))
}

fn uuid(bytes: &[u8]) -> String {
    let mut text = String::new();
    for (at, byte) in bytes.iter().enumerate() {
        text.extend(matches!(at, 4 | 6 | 8 | 10).then_some('-'));
        text += &format!("{byte:02x}");
    }
    text
}

fn written<S: Serializer>(
    out: S,
    value: Option<impl std::fmt::Display>,
) -> Result<S::Ok, S::Error> {
    match value {
        Some(value) => out.collect_str(&value),
        None => out.serialize_none(),
    }
}

impl Serialize for Cell<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match (self.field, self.logical) {
            (&Field::Long(count), Some(LogicalType::Timestamp(time)))
                if time.unit == TimeUnit::NANOS =>
            {
                written(out, instant(count, 1))
            }
            (&Field::Long(count), Some(LogicalType::Time(_))) => {
                written(out, time_of_day(SignedDuration::from_nanos(count)))
            }
            (Field::Bytes(bytes), Some(LogicalType::Uuid)) => {
                out.serialize_str(&uuid(bytes.data()))
            }
            (Field::Null, _) => out.serialize_none(),
            (Field::Bool(value), _) => value.serialize(out),
            (Field::Byte(value), _) => value.serialize(out),
            (Field::Short(value), _) => value.serialize(out),
            (Field::Int(value), _) => value.serialize(out),
            (Field::Long(value), _) => value.serialize(out),
            (Field::UByte(value), _) => value.serialize(out),
            (Field::UShort(value), _) => value.serialize(out),
            (Field::UInt(value), _) => value.serialize(out),
            (Field::ULong(value), _) => value.serialize(out),
            (Field::Float16(value), _) => value.to_f32().serialize(out),
            (Field::Float(value), _) => value.serialize(out),
            (Field::Double(value), _) => value.serialize(out),
            (Field::Decimal(value), _) => {
                let number = decimal(value.data(), value.scale())
                    .map(serde_json::value::RawValue::from_string);
                number.and_then(Result::ok).serialize(out)
            }
            (Field::Str(text), _) => text.serialize(out),
            (Field::Bytes(bytes), _) => str::from_utf8(bytes.data()).ok().serialize(out),
            (&Field::Date(days), _) => {
                let start = instant(days.into(), 86_400_000_000_000);
                let date = start.map(|start| Offset::UTC.to_datetime(start).date());
                written(out, date)
            }
            (&Field::TimeMillis(count), _) => {
                written(out, time_of_day(SignedDuration::from_millis(count.into())))
            }
            (&Field::TimeMicros(count), _) => {
                written(out, time_of_day(SignedDuration::from_micros(count)))
            }
            (&Field::TimestampMillis(count), _) => written(out, instant(count, 1_000_000)),
            (&Field::TimestampMicros(count), _) => written(out, instant(count, 1_000)),
            (Field::Group(row), _) => out.collect_map(
                row.get_column_iter()
                    .map(|(name, field)| (name, Cell::inner(field))),
            ),
            (Field::ListInternal(list), _) => {
                out.collect_seq(list.elements().iter().map(Cell::inner))
            }
            (Field::MapInternal(map), _) => {
                out.collect_map(map.entries().iter().map(|(key, value)| {
                    let key = match key {
                        Field::Str(text) => text.clone(),
                        other => serde_json::to_string(&Cell::inner(other))
                            .unwrap_or_default()
                            .trim_matches('"')
                            .to_owned(),
                    };
                    (key, Cell::inner(value))
                }))
            }
        }
    }
}
