//! Reads places on Earth from `{{coord}}`, its counterparts, and the fields of older infoboxes.
//! Angles come as decimal degrees, or as degrees, minutes and seconds.

use index_core::Coordinates;

use super::arguments::Arguments;
use crate::markup::facts::Standing;
use crate::markup::wikitext::render::Renderer;

/// Latitude and longitude as the fields of an infobox name their parts.
const FIELDS: [[[&str; 4]; 2]; 4] = [
    [
        ["latd", "latm", "lats", "latNS"],
        ["longd", "longm", "longs", "longEW"],
    ],
    [
        ["lat_d", "lat_m", "lat_s", "lat_NS"],
        ["long_d", "long_m", "long_s", "long_EW"],
    ],
    [
        ["lat_deg", "lat_min", "lat_sec", "lat_dir"],
        ["lon_deg", "lon_min", "lon_sec", "lon_dir"],
    ],
    [
        ["lat_degrees", "lat_minutes", "lat_seconds", "lat_direction"],
        [
            "long_degrees",
            "long_minutes",
            "long_seconds",
            "long_direction",
        ],
    ],
];

/// Reads up to three numbers, and then perhaps a hemisphere.
fn angle<'a>(parts: impl IntoIterator<Item = &'a str>) -> Option<f64> {
    let (mut degrees, mut sign) = (None, 1.0);
    let mut divisors = [1.0, 60.0, 3600.0].into_iter();
    for part in parts.into_iter().map(str::trim).filter(|it| !it.is_empty()) {
        match part {
            "N" | "n" | "E" | "e" | "O" => break,
            "S" | "s" | "W" | "w" => return Some(-degrees?),
            _ => {}
        }
        let number: f64 = part.replace('−', "-").parse().ok()?;
        if number.is_sign_negative() {
            sign = -1.0;
        }
        *degrees.get_or_insert(0.0) += number.abs() / divisors.next()?;
    }
    Some(sign * degrees?)
}

fn place(lat: Option<f64>, lon: Option<f64>) -> Option<Coordinates> {
    let (lat, lon) = (lat?, lon?);
    let wrapped = if lon.abs() > 180.0 {
        lon - 360f64.copysign(lon)
    } else {
        lon
    };
    (lat.abs() <= 90.0 && lon.abs() <= 360.0).then_some(Coordinates { lat, lon: wrapped })
}

/// The place in arguments named for the two angles, whose parts are parted by slashes.
fn named_place(arguments: &Arguments) -> Option<Coordinates> {
    let names = [
        ["NS", "EW"],
        ["latitude", "longitude"],
        ["Breitengrad", "Längengrad"],
    ];
    names.into_iter().find_map(|names| {
        let [lat, lon] = names.map(|name| angle(arguments.text(name).split('/')));
        place(lat, lon)
    })
}

fn positional_place(arguments: &Arguments) -> Option<Coordinates> {
    let parts: Vec<&str> = arguments.positional().take(8).map(|it| it.text()).collect();
    let hemisphere = parts
        .iter()
        .position(|it| matches!(*it, "N" | "S" | "n" | "s"));
    let (lat, lon) = match hemisphere {
        Some(at) => parts.split_at(at + 1),
        None => parts.get(..2)?.split_at(1),
    };
    place(angle(lat.iter().copied()), angle(lon.iter().copied()))
}

/// The angles as the author gave them, `10°30′S 20°15′W`, if each ends in its hemisphere.
fn in_sexagesimal<'a>(parts: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut parts = parts.filter(|part| !part.is_empty());
    let mut angle = || {
        let (mut text, mut signs) = (String::new(), ["°", "′", "″"].into_iter());
        loop {
            let part = parts.next()?;
            text.push_str(part);
            if matches!(part, "N" | "S" | "E" | "W" | "O") {
                return Some(text);
            }
            part.parse::<f64>().ok()?;
            text.push_str(signs.next()?);
        }
    };
    Some(format!("{} {}", angle()?, angle()?))
}

fn is_on_earth(arguments: &Arguments) -> bool {
    let options = arguments.positional().map(|it| it.plain());
    let globes = options.filter_map(|it| Some(it.split_once("globe:")?.1));
    globes.chain([arguments.text("globe")]).all(|globe| {
        let name = globe.split('_').next().unwrap_or_default();
        name.is_empty() || name.eq_ignore_ascii_case("earth")
    })
}

impl Renderer<'_> {
    pub(super) fn coordinates(&mut self, template: &str, arguments: &Arguments) {
        self.out.gap();
        let named = named_place(arguments);
        let Some(place) = named.or_else(|| positional_place(arguments)) else {
            return;
        };
        // With named angles, the place is the page's own unless a text is asked for.
        let display = match arguments.text("display") {
            "" if named.is_some() && arguments.get("text").is_none() => "title",
            // Wikivoyage marks the place that a guide is about.
            "" if template == "geo" => "title",
            display => display,
        };
        if is_on_earth(arguments) {
            let by_title = display.contains("title") || matches!(display, "t" | "it" | "ti");
            let standing = if by_title {
                Standing::Title
            } else {
                self.standing()
            };
            self.facts.add_place(standing, place);
        }
        if matches!(display, "title" | "t") {
            return;
        }
        let parts = arguments.positional().map(|it| it.text());
        let written = in_sexagesimal(parts).unwrap_or_else(|| {
            let round = |angle: f64| (angle.abs() * 1e4).round() / 1e4;
            let north = if place.lat < 0.0 { 'S' } else { 'N' };
            let east = if place.lon < 0.0 { 'W' } else { 'E' };
            format!("{}°{north} {}°{east}", round(place.lat), round(place.lon))
        });
        self.out.write(&written);
    }

    /// Records an infobox's place. Angles in parts are also shown, as one line.
    pub(super) fn coordinates_in_fields(&mut self, arguments: &Arguments) {
        let fields = FIELDS
            .iter()
            .find(|[lat, _]| arguments.get(lat[0]).is_some());
        let in_parts = fields.and_then(|fields| {
            let parts = fields.map(|names| names.map(|name| arguments.text(name)));
            if let Some(written) = in_sexagesimal(parts.into_iter().flatten()) {
                self.end_item();
                self.out.write(&written);
            }
            place(angle(parts[0]), angle(parts[1]))
        });
        if let Some(place) = in_parts.or_else(|| named_place(arguments))
            && is_on_earth(arguments)
        {
            self.facts.add_place(self.standing(), place);
        }
    }

    fn standing(&self) -> Standing {
        if self.in_lead {
            Standing::Lead
        } else {
            Standing::Body
        }
    }
}
