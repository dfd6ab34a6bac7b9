//! `list=geosearch`: the pages about places near a point, nearest first.

use index_core::Coordinates;

use super::batch::{Item, ListBatch};
use super::failure::{Failure, Result};
use super::parameters::MOST_ITEMS;
use super::request::{Request, identity};

/// In metres, as on Wikipedia.
const RADII: std::ops::RangeInclusive<usize> = 10..=10_000;
const DEFAULT_RADIUS: usize = 500;

pub(super) fn list(request: &Request<'_>, prefix: &str) -> Result<ListBatch<Item>> {
    let (parameters, name) = (request.parameters, |name| format!("{prefix}{name}"));
    parameters.refuse(prefix, &["bbox", "maxdim"])?;
    parameters.choice(&name("sort"), &["distance"])?;
    parameters.choice(&name("globe"), &["earth"])?;
    parameters.choice(&name("primary"), &["primary", "all"])?;
    let radius = parameters
        .number(&name("radius"))?
        .unwrap_or(DEFAULT_RADIUS);
    if !RADII.contains(&radius) {
        let (least, most) = RADII.into_inner();
        let info = format!("{prefix}radius must be from {least} to {most} metres.");
        return Err(Failure::new("outofrange", info));
    }
    let (centre, own) = match parameters.get(&name("page")) {
        Some(title) => {
            let page = request.page_titled(&request.titles().normalize(title))?;
            let page = page.and_then(|page| Some((page.coordinates?, Some(page.id))));
            let info = "That page is missing, or has no coordinates.";
            page.ok_or_else(|| Failure::new("no-coordinates", info))?
        }
        None => {
            let centre = coordinates(parameters.required(&name("coord"))?);
            let info = "Give a latitude and a longitude in degrees, as in 48.85|2.35.";
            let centre = centre.ok_or_else(|| Failure::new("invalid-coord", info))?;
            (centre, None)
        }
    };
    let namespaces = parameters.namespaces(&name("namespace"), "0")?;
    let limit = parameters.limit(&name("limit"), 10, MOST_ITEMS)?;
    let mut items = Vec::new();
    for (id, distance) in request.snapshot.nearby(centre, radius as f64)? {
        if items.len() == limit {
            break;
        }
        let page = request
            .page(&id)?
            .filter(|page| namespaces.contains(page.namespace) && own.as_ref() != Some(&id));
        if let Some((place, page)) = page.and_then(|page| Some((page.coordinates?, page))) {
            let mut fields = identity(&page);
            (fields["lat"], fields["lon"]) = (place.lat.into(), place.lon.into());
            (fields["dist"], fields["primary"]) =
                (((distance * 10.0).round() / 10.0).into(), request.yes());
            items.push((id, fields));
        }
    }
    Ok(ListBatch {
        items,
        offset: Some(0),
        start: None,
        next: None,
    })
}

fn coordinates(text: &str) -> Option<Coordinates> {
    let (lat, lon) = text.split_once('|')?;
    let (lat, lon): (f64, f64) = (lat.trim().parse().ok()?, lon.trim().parse().ok()?);
    (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(Coordinates { lat, lon })
}
