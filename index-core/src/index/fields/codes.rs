//! Numbers, times and points: as people write them, and as the codes that columns hold.
//! A written value stands for a *span* of codes, as `2020-06` stands for all of June.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use serde_json::Value;

use crate::trees::rows::{decimal_code, decimal_of};

/// The code of no value. It is below every other.
pub(crate) const MISSING: i64 = i64::MIN;

/// In the codes of a time.
pub(crate) const SECOND: i64 = 1_000_000;

/// The least code that is not below the number, and the greatest that is not above it.
/// The span is empty for a whole number with more digits than a code has.
pub(crate) fn number_span(text: &str) -> Option<RangeInclusive<i64>> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())?;
    let code = decimal_code(number);
    let excess = text
        .parse::<i128>()
        .map_or(0, |whole| (whole - number as i128).signum());
    Some(code + i64::from(excess > 0)..=code - i64::from(excess < 0))
}

pub(crate) fn number_value(code: i64) -> Value {
    match decimal_of(code) {
        whole if whole as i64 as f64 == whole && whole.abs() < 9e18 => (whole as i64).into(),
        number => number.into(),
    }
}

pub(crate) fn time_value(microseconds: i64) -> Value {
    let [least, greatest] = [Timestamp::MIN, Timestamp::MAX].map(Timestamp::as_microsecond);
    let within = microseconds.clamp(least, greatest);
    Timestamp::from_microsecond(within).map_or(Value::Null, |time| time.to_string().into())
}

/// The steps to a degree in a point's code. One is about a centimetre.
const STEPS: f64 = 1e7;
/// The Earth's mean radius, in metres.
const RADIUS: f64 = 6_371_008.8;

/// The latitude is in the high half, so a range of codes is a band around the Earth.
pub(super) fn point_code(lat: f64, lon: f64) -> Option<i64> {
    let [high, low] = [lat, lon + 180.0].map(|degrees| (degrees * STEPS).round() as i64);
    (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(high << 32 | low)
}

fn point_of(code: i64) -> [f64; 2] {
    [
        (code >> 32) as f64 / STEPS,
        f64::from(code as u32) / STEPS - 180.0,
    ]
    .map(f64::to_radians)
}

/// The points within some distance of a centre, along the surface of a sphere. Angles are in radians.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Circle {
    centre: [f64; 2],
    radius: f64,
    /// No point of it differs more in longitude.
    half_width: f64,
}

impl Circle {
    /// Reads `50km,48.85,2.35`. Without a distance it is 5 km, as on Wikipedia.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (distance, lat, lon) = match *text.split(',').map(str::trim).collect::<Vec<_>>() {
            [distance, lat, lon] => (distance, lat, lon),
            [lat, lon] => ("5km", lat, lon),
            _ => return None,
        };
        let units = [
            ("km", 1000.0),
            ("mi", 1609.344),
            ("ft", 0.3048),
            ("yd", 0.9144),
            ("m", 1.0),
        ];
        let distance = distance.to_ascii_lowercase();
        let metres = units.into_iter().find_map(|(unit, metres)| {
            Some(distance.strip_suffix(unit)?.trim().parse::<f64>().ok()? * metres)
        });
        let radius = (metres.filter(|&metres| metres >= 0.0)? / RADIUS).min(std::f64::consts::PI);
        let centre = point_of(point_code(lat.parse().ok()?, lon.parse().ok()?)?);
        let holds_a_pole = centre[0].abs() + radius >= std::f64::consts::FRAC_PI_2 - 1e-6;
        let half_width = if holds_a_pole {
            f64::INFINITY
        } else {
            (radius.sin() / centre[0].cos()).asin() + 1e-6
        };
        Some(Self {
            centre,
            radius,
            half_width,
        })
    }

    /// The codes of the latitudes that it touches.
    pub(crate) fn band(&self) -> RangeInclusive<i64> {
        let [south, north] = [-self.radius, self.radius]
            .map(|reach| ((self.centre[0] + reach).to_degrees().clamp(-91.0, 91.0) * STEPS) as i64);
        (south - 2) << 32..=(north + 2) << 32
    }

    /// The metres from its centre to a point.
    pub(crate) fn distance(&self, code: i64) -> f64 {
        2.0 * RADIUS * self.haversine_to(point_of(code)).sqrt().asin()
    }

    fn haversine_to(&self, [lat, lon]: [f64; 2]) -> f64 {
        let [own_lat, own_lon] = self.centre;
        (haversine(lat - own_lat) + lat.cos() * own_lat.cos() * haversine(lon - own_lon)).min(1.0)
    }

    /// By the haversine formula, which needs no special case at the antimeridian or a pole.
    pub(crate) fn contains(&self, code: i64) -> bool {
        let point = point_of(code);
        let east = (point[1] - self.centre[1]).abs();
        east.min(std::f64::consts::TAU - east) <= self.half_width
            && self.haversine_to(point) <= haversine(self.radius) + 1e-24
    }
}

fn haversine(angle: f64) -> f64 {
    (angle / 2.0).sin().powi(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_number_between_two_codes_equals_neither() {
        let [below, between, above] = ["9007199254740992", "9007199254740993", "9007199254740994"]
            .map(|text| number_span(text).unwrap());
        assert_eq!(
            (between.end(), between.start()),
            (below.end(), above.start())
        );
        assert_eq!(number_span("-0.0"), number_span("0"));
    }

    #[test]
    fn a_circle_reaches_across_the_antimeridian_and_over_a_pole() {
        let holds = |circle: &str, lat, lon| {
            let (circle, code) = (
                Circle::parse(circle).unwrap(),
                point_code(lat, lon).unwrap(),
            );
            circle.band().contains(&code) && circle.contains(code)
        };
        // A tenth of a degree on a great circle is 11.12 km.
        assert!(holds("11.2km,0,179.95", 0.0, -179.95) && !holds("11.1km,0,179.95", 0.0, -179.95));
        assert!(
            holds("11.2km,89.95,10", 89.95, -170.0) && !holds("11.1km,89.95,10", 89.95, -170.0)
        );
        assert!(holds("0m,-90,0", -90.0, 123.0) && holds("0m,10,180", 10.0, -180.0));
        assert!(holds("99999km,10,20", -10.0, -160.0));
        assert!(
            ["5,1,1", "-1km,0,0", "1km,91,0", "1km,NaN,0", "1"]
                .iter()
                .all(|text| Circle::parse(text).is_none())
        );
    }
}
