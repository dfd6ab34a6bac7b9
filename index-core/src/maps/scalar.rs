//! Integers, decimals and times: as people write them, and as the codes that trees hold.
//! A code is an `i64` that sorts as its scalar does, so one tree serves all three.

use std::fmt;
use std::str::FromStr;

use jiff::Timestamp;
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::trees::rows::{Sum, Summary, decimal_code, decimal_of, rounded};
use crate::{Error, Result};

/// What a column holds. The order of the variants is part of the file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Type {
    /// Whole numbers of 64 bits.
    Integer,
    /// Finite floating-point numbers of 64 bits.
    Decimal,
    /// Instants, to the microsecond.
    Time,
}

/// A key, a coordinate, a value or a weight.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Scalar {
    /// A whole number.
    Integer(i64),
    /// Any other number.
    Decimal(f64),
    /// An instant.
    Time(Timestamp),
}

/// The sum of values or weights.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Total {
    /// Exact.
    Integer(i128),
    /// Added up in twice the precision, and then rounded to as many decimal places as the values have.
    Decimal(f64),
}

impl Total {
    /// No `f64` is exactly 0.10, so a sum of cents is slightly off a whole number of cents.
    /// Rounding to the `places` that the values have gives the sum of what was written.
    pub(super) fn of(summary: &Summary, places: Option<u32>) -> Self {
        match summary.sum {
            Sum::Integer(sum) => Self::Integer(sum),
            Sum::Decimal(sum, lost) => {
                let rounded = places.and_then(|places| rounded(sum, lost, places));
                Self::Decimal(rounded.unwrap_or(sum + lost))
            }
        }
    }
}

/// The fewest decimal places, from `least` up to twelve, in which a number can be written.
pub(super) fn places_for(least: u32, number: f64) -> Option<u32> {
    (least..=12)
        .find(|&places| number.fract() == 0.0 || rounded(number, 0.0, places) == Some(number))
}

impl Type {
    pub(super) fn scalar(self, code: i64) -> Scalar {
        match self {
            Self::Integer => Scalar::Integer(code),
            Self::Decimal => Scalar::Decimal(decimal_of(code)),
            Self::Time => Scalar::Time(Timestamp::from_microsecond(code).unwrap_or_default()),
        }
    }

    /// The code of a scalar that a column of this type can hold.
    pub(super) fn code(self, scalar: Scalar) -> Option<i64> {
        const EXACT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;
        match (self, scalar) {
            (Self::Integer, Scalar::Integer(number)) => Some(number),
            (Self::Integer, Scalar::Decimal(number)) => {
                (number.fract() == 0.0 && number.abs() < EXACT).then_some(number as i64)
            }
            (Self::Decimal, Scalar::Integer(number)) => Some(decimal_code(number as f64)),
            (Self::Decimal, Scalar::Decimal(number)) => {
                number.is_finite().then(|| decimal_code(number))
            }
            (Self::Time, Scalar::Time(time)) => Some(time.as_microsecond()),
            _ => None,
        }
    }

    /// The least code that is not below `bound`, and the least that is above it.
    pub(super) fn cuts_at(self, bound: Scalar, name: &str) -> Result<[i128; 2]> {
        match (self.code(bound), self, bound) {
            (Some(code), ..) => Ok([code.into(), i128::from(code) + 1]),
            (None, Self::Integer, Scalar::Decimal(number)) if number.is_finite() => {
                let whole = [
                    number.ceil() as i128,
                    (number.floor() as i128).saturating_add(1),
                ];
                Ok(whole.map(|cut| cut.clamp(i64::MIN.into(), i128::from(i64::MAX) + 1)))
            }
            _ => Err(Error::Invalid(format!(
                "{name} is {bound}, but this map needs {}",
                match self {
                    Self::Time => "a time, such as 2021-03-04T12:00:00Z",
                    _ => "a number",
                }
            ))),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for Type {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut all = [Self::Integer, Self::Decimal, Self::Time].into_iter();
        all.find(|known| known.to_string() == text).ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not a type; use integer, decimal or time"
            ))
        })
    }
}

impl Scalar {
    /// Roughly where it lies on its axis.
    pub(super) fn magnitude(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Decimal(number) => number,
            Self::Time(time) => time.as_microsecond() as f64,
        }
    }

    pub(super) fn exceeds(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(ours), Self::Integer(theirs)) => ours > theirs,
            (Self::Time(ours), Self::Time(theirs)) => ours > theirs,
            _ => self.magnitude() > other.magnitude(),
        }
    }

    /// The narrowest type that holds it as written.
    pub fn type_of(self) -> Type {
        match self {
            Self::Integer(_) => Type::Integer,
            Self::Decimal(_) => Type::Decimal,
            Self::Time(_) => Type::Time,
        }
    }
}

/// Reads a number, or a time in ISO 8601, which is in UTC unless it has an offset.
impl FromStr for Scalar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        let decimal = || text.parse().ok().filter(|number: &f64| number.is_finite());
        // A URL turns the plus sign of an offset into a space.
        let restored = || {
            let (time, offset) = text.rsplit_once(' ')?;
            text::time::parse_iso(&format!("{time}+{offset}"))
        };
        let time = || text::time::parse_iso(text).or_else(restored);
        (text.parse().ok().map(Self::Integer))
            .or_else(|| decimal().map(Self::Decimal))
            .or_else(|| time().map(Self::Time))
            .ok_or_else(|| {
                let shown: String = text.chars().take(60).collect();
                Error::Invalid(format!(
                    "{shown:?} is neither a number nor a time such as 2021-03-04T12:00:00Z"
                ))
            })
    }
}

impl From<i64> for Scalar {
    fn from(number: i64) -> Self {
        Self::Integer(number)
    }
}

impl From<f64> for Scalar {
    fn from(number: f64) -> Self {
        Self::Decimal(number)
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(f),
            Self::Decimal(number) => fmt::Debug::fmt(number, f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(f),
            Self::Decimal(number) => fmt::Debug::fmt(number, f),
        }
    }
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor)
    }
}

struct ScalarVisitor;

impl Visitor<'_> for ScalarVisitor {
    type Value = Scalar;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number or a time")
    }

    fn visit_i64<E>(self, number: i64) -> Result<Scalar, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Scalar, E> {
        Ok(i64::try_from(number).map_or(Scalar::Decimal(number as f64), Scalar::Integer))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Scalar, E> {
        Ok(number.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Scalar, E> {
        text.parse().map_err(E::custom)
    }
}

#[cfg(feature = "openapi")]
mod schemas {
    use utoipa::openapi::schema::{SchemaType, Type};
    use utoipa::openapi::{ObjectBuilder, RefOr, Schema};
    use utoipa::{PartialSchema, ToSchema};

    impl ToSchema for super::Scalar {}
    impl PartialSchema for super::Scalar {
        fn schema() -> RefOr<Schema> {
            let either = SchemaType::from_iter([Type::Number, Type::String]);
            let text = "An integer of 64 bits, a decimal, or a time in RFC 3339.";
            let schema = ObjectBuilder::new().schema_type(either);
            schema.description(Some(text)).into()
        }
    }

    impl ToSchema for super::Total {}
    impl PartialSchema for super::Total {
        fn schema() -> RefOr<Schema> {
            let text = "A sum. That of integers is exact, and may need 128 bits.";
            let schema = ObjectBuilder::new().schema_type(Type::Number);
            schema.description(Some(text)).into()
        }
    }
}
