//! What a JSON record says of a page.
//! The id and the text must be right; any other value of an unexpected type is just a field.

use std::collections::BTreeMap;
use std::str::FromStr;

use index_core::{Coordinates, Page, Site};
use serde::Deserialize;
use serde_json::value::RawValue;

use super::fields::{Fields, Key, Names};
use super::{enterprise, research};
use crate::error::{Fault, quote};
use crate::formats::format::Parsed;
use crate::limits;
use crate::markup::wikitext::redirect;

/// The line that comes before each record of a CirrusSearch dump.
#[derive(Deserialize)]
pub(super) struct Action<'a> {
    #[serde(rename = "_id", borrow)]
    id: Option<&'a RawValue>,
    #[serde(rename = "_type")]
    kind: Option<String>,
}

#[derive(Deserialize)]
struct OtherName {
    #[serde(default)]
    namespace: i32,
    title: String,
}

#[derive(Deserialize)]
struct GeoTag {
    coord: Coordinates,
    #[serde(default)]
    primary: bool,
    globe: Option<String>,
}

pub(super) fn action<'a>(fields: &Fields<'a>) -> Option<Action<'a>> {
    (fields.count == 1).then(|| fields.get(Key::Action))?
}

fn is_cirrus(fields: &Fields<'_>) -> bool {
    fields.raw(Key::Wiki).is_some() && fields.raw(Key::Namespace).is_some()
}

/// Whether a wiki wrote the record, in CirrusSearch's form or another.
pub(super) fn is_of_wiki(fields: &Fields<'_>) -> bool {
    is_cirrus(fields) || enterprise::is_article(fields)
}

pub(super) fn site(fields: Fields<'_>) -> Option<Site> {
    if enterprise::is_article(&fields) {
        return Some(enterprise::site(&fields));
    }
    is_cirrus(&fields).then(|| {
        let mut site = Site::default();
        site.name = fields.get(Key::Wiki);
        site.language = fields.get(Key::Language);
        site
    })
}

/// Adds the record's page to `pages`, then the redirects to it that the record lists.
pub(super) fn pages(
    mut fields: Fields<'_>,
    action: Option<Action<'_>>,
    named: Names<'_>,
    parsed: &mut Parsed,
) -> Result<(), Fault> {
    let pages = &mut parsed.pages;
    if action.as_ref().and_then(|action| action.kind.as_deref()) == Some("namespace") {
        return Ok(());
    }
    if named.is_empty() && enterprise::is_article(&fields) {
        let (page, other_names) = enterprise::article(&fields)?;
        let redirects = other_names
            .into_iter()
            .map(|title| redirect_to(&page, title, page.namespace));
        let redirects = redirects.collect::<Result<Vec<_>, _>>()?;
        if page.redirect.is_some() {
            parsed.superseded.push(made_up_id(&page.title).into());
        }
        pages.push(page);
        pages.extend(redirects);
        return Ok(());
    }
    let from_wiki = is_cirrus(&fields)
        || ((action.is_some() || fields.raw(Key::PageType).is_some())
            && fields.raw(Key::Namespace).is_some());
    if named.is_empty()
        && let Some(page) = research::kilt(&fields)
    {
        limits::check_id(page.id.as_str())?;
        limits::check_title(&page.title)?;
        pages.push(page);
        return Ok(());
    }
    let id = fields
        .take_with(Key::Id, Some)
        .or(action.and_then(|a| a.id).map(RawValue::get));
    let id = id.ok_or_else(|| lacks(&fields, "the record", &wanted_id(named), NAME_THE_ID))?;
    let mut page = Page::new(read_id(id)?, read_title(&fields)?, "");
    page.namespace = number(&fields, Key::Namespace).unwrap_or(0);
    page.revision = number(&fields, Key::Revision);
    page.timestamp = fields.take(Key::Timestamp).or_else(|| {
        fields.take_with(Key::Timestamp, |raw| {
            text::time::parse_seconds(&serde_json::from_str::<String>(raw).ok()?)
        })
    });

    if from_wiki && fields.get::<String>(Key::PageType).as_deref() == Some("redirect") {
        page.redirect = cirrus_target(&fields, page.namespace);
        if let Some(target) = &page.redirect {
            limits::check_title(target)?;
            page.revision = page.revision.or_else(|| number(&fields, Key::Version));
            parsed.superseded.push(made_up_id(&page.title).into());
            pages.push(page);
            return Ok(());
        }
        // A broken redirect leads nowhere, and has no words to find.
        if fields.text.as_deref().is_none_or(str::is_empty) {
            return Ok(());
        }
    }
    // Beside a real text, `redirect` is someone else's key.
    let text = fields.text.take();
    let target = fields.get::<String>(Key::Redirect);
    let is_exact = target.is_some() && fields.has("redirect_is_exact");
    if text
        .as_ref()
        .is_none_or(|t| t.trim().is_empty() || redirect::target(t).is_some())
        && let Some(target) = target
            .as_ref()
            .and_then(|t| t.split(|c| c == '#' && !is_exact).next())
        && !target.is_empty()
    {
        limits::check_title(target)?;
        page.redirect = Some(target.to_owned());
        pages.push(page);
        return Ok(());
    }

    page.text = text
        .or_else(|| from_wiki.then(String::new))
        .ok_or_else(|| {
            let record = format!("the record with the id {}", quote(page.id.as_str()));
            lacks(&fields, &record, &wanted_text(named), NAME_THE_TEXT)
        })?;
    if fields.is_contents && fields.raw(Key::Title).is_none() {
        research::split_off_title(&mut page);
    }
    page.parent_revision = number(&fields, Key::ParentRevision);
    page.url = fields
        .take::<String>(Key::Url)
        .filter(|url| !url.is_empty());
    page.categories = names(&fields, Key::Categories);
    page.links = names(&fields, Key::Links);
    page.coordinates = fields.take_with(Key::Coordinates, coordinates);
    page.disambiguation = fields.take(Key::Disambiguation).unwrap_or(false);
    let redirects = redirects_to(&page, &fields)?;
    if from_wiki {
        // Its other keys repeat the text, or serve the wiki's own search engine.
        add_cirrus_fields(&fields, &mut page);
    } else {
        page.fields = fields.into_rest();
    }
    pages.push(page);
    pages.extend(redirects);
    Ok(())
}

/// The id of a redirect that is known only from its target's list.
fn made_up_id(title: &str) -> String {
    format!("redirect:{title}")
}

/// The full title that a CirrusSearch record of a redirect leads to.
fn cirrus_target(fields: &Fields<'_>, namespace: i32) -> Option<String> {
    #[derive(Deserialize)]
    struct Target {
        #[serde(default)]
        namespace: i32,
        title: String,
        /// With the namespace's name, which `title` lacks.
        link: Option<String>,
    }
    let title = match fields.get::<Target>(Key::RedirectTarget) {
        Some(Target {
            link: Some(link), ..
        }) if !link.is_empty() => link,
        Some(target) if target.namespace != 0 && target.namespace == namespace => {
            with_prefix(fields, target.title)
        }
        Some(target) => target.title,
        None => fields
            .get(Key::RedirectTarget)
            .or_else(|| Some(redirect::target(fields.text.as_deref()?)?.to_owned()))?,
    };
    Some(title.split('#').next()?.trim().replace('_', " ")).filter(|title| !title.is_empty())
}

fn add_cirrus_fields(fields: &Fields<'_>, page: &mut Page) {
    // CirrusSearch moves infoboxes, tables, captions and headings out of the text, and does not say from where.
    for lines in [Key::AuxiliaryText, Key::Headings].map(|key| names(fields, key)) {
        if !lines.is_empty() {
            page.text += if page.text.is_empty() { "" } else { "\n\n" };
            page.text += &lines.join("\n");
        }
    }
    page.revision = page.revision.or_else(|| number(fields, Key::Version));
    let links = names(fields, Key::OutgoingLinks).into_iter();
    page.links.extend(links.map(|link| link.replace('_', " ")));
    page.disambiguation |= names(fields, Key::Templates).iter().any(|template| {
        let name = template.split_once(':').map_or("", |(_, name)| name);
        ["Disambiguation", "Disambig", "Dmbox"].contains(&name)
    });
}

/// CirrusSearch names no namespace but the page's own, so only redirects in that or in the
/// main namespace can be given their full titles. The others are left out.
fn redirects_to(page: &Page, fields: &Fields<'_>) -> Result<Vec<Page>, Fault> {
    let mut redirects = Vec::new();
    let names: Vec<OtherName> = fields.take(Key::Redirect).unwrap_or_default();
    for name in names {
        let title = match name.namespace {
            0 => name.title,
            same if same == page.namespace => with_prefix(fields, name.title),
            _ => continue,
        };
        redirects.push(redirect_to(page, title, name.namespace)?);
    }
    Ok(redirects)
}

fn redirect_to(page: &Page, title: String, namespace: i32) -> Result<Page, Fault> {
    let id = made_up_id(&title);
    limits::check_id(&id)?;
    let mut redirect = Page::new(id, title, "");
    redirect.namespace = namespace;
    redirect.redirect = Some(page.title.clone());
    Ok(redirect)
}

pub(super) const NAME_THE_ID: &str = "name the one that holds the id with --id-field";
pub(super) const NAME_THE_TITLE: &str = "name the one that holds the title with --title-field";
pub(super) const NAME_THE_TEXT: &str = "name the one that holds the text with --text-field";

pub(super) fn wanted_id(named: Names<'_>) -> String {
    named.id.map_or("\"id\" or \"_id\"".into(), quote)
}

pub(super) fn wanted_text(named: Names<'_>) -> String {
    named
        .text
        .map_or("\"text\", \"contents\" or \"body\"".into(), quote)
}

fn lacks(fields: &Fields<'_>, record: &str, key: &str, advice: &'static str) -> Fault {
    let keys = fields.list();
    Fault::malformed(format!("{record} has no {key}; its keys are {keys}")).advise(advice)
}

fn read_id(raw: &str) -> Result<String, Fault> {
    let id = scalar(raw).filter(|id| !id.is_empty()).ok_or_else(|| {
        let found = quote(raw);
        Fault::malformed(format!(
            "an id is a number or a string that is not empty, not {found}"
        ))
    })?;
    limits::check_id(&id)?;
    Ok(id)
}

fn read_title(fields: &Fields<'_>) -> Result<String, Fault> {
    let Some(raw) = fields.take_with(Key::Title, Some) else {
        return Ok(String::new());
    };
    let invalid = || Fault::malformed(format!("a title is a string, not {}", quote(raw)));
    let title = with_prefix(fields, scalar(raw).ok_or_else(invalid)?);
    limits::check_title(&title)?;
    Ok(title)
}

fn with_prefix(fields: &Fields<'_>, title: String) -> String {
    match fields.take::<String>(Key::NamespaceText) {
        Some(prefix) if !prefix.is_empty() => format!("{}:{title}", prefix.replace('_', " ")),
        _ => title,
    }
}

/// A string's content, or a number's digits however many. Data frames write 12 as `12.0`.
fn scalar(raw: &str) -> Option<String> {
    match raw.as_bytes() {
        [b'"', ..] => serde_json::from_str(raw).ok(),
        [b'-' | b'0'..=b'9', ..] => Some(match raw.split_once('.') {
            Some((whole, fraction)) if fraction.bytes().all(|digit| digit == b'0') => whole.into(),
            _ => raw.into(),
        }),
        _ => None,
    }
}

fn number<T: FromStr>(fields: &Fields<'_>, key: Key) -> Option<T> {
    fields.take_with(key, |raw| scalar(raw)?.trim().parse().ok())
}

/// A list of names, or one name.
fn names(fields: &Fields<'_>, key: Key) -> Vec<String> {
    let list = fields
        .take(key)
        .or_else(|| fields.take(key).map(|one| vec![one]));
    let mut names: Vec<String> = list.unwrap_or_default();
    names.retain(|name| !name.is_empty());
    names
}

fn coordinates(raw: &str) -> Option<Coordinates> {
    let place = if raw.starts_with('{') {
        let parts: BTreeMap<String, &RawValue> = serde_json::from_str(raw).ok()?;
        let degrees = |name| {
            let (_, value) = parts
                .iter()
                .find(|(key, _)| key.eq_ignore_ascii_case(name))?;
            scalar(value.get())?.trim().parse().ok()
        };
        Coordinates {
            lat: degrees("lat")?,
            lon: degrees("lon")?,
        }
    } else {
        let mut tags = serde_json::from_str::<Vec<GeoTag>>(raw).ok()?.into_iter();
        tags.find(|tag| tag.primary && tag.globe.as_deref().is_none_or(|g| g == "earth"))?
            .coord
    };
    (place.lat.abs() <= 90.0 && place.lon.abs() <= 180.0).then_some(place)
}
