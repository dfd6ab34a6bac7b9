//! Titles as clients type them: their namespace, and their spelling on this wiki.

use index_core::Site;

pub(super) const CATEGORY: i32 = 14;

/// The English names of the namespaces from 0 on, which work on every wiki.
const CANONICAL: [&str; 16] = [
    "",
    "Talk",
    "User",
    "User talk",
    "Project",
    "Project talk",
    "File",
    "File talk",
    "MediaWiki",
    "MediaWiki talk",
    "Template",
    "Template talk",
    "Help",
    "Help talk",
    "Category",
    "Category talk",
];

pub(super) fn canonical_names<'a>() -> impl Iterator<Item = (i32, &'a str)> {
    (0..).zip(CANONICAL)
}

/// The wiki's own names, then the English ones.
pub(super) fn namespace_names(site: &Site) -> impl Iterator<Item = (i32, &str)> {
    let local = site.namespaces.iter();
    (local.map(|(&number, name)| (number, name.as_str()))).chain(canonical_names())
}

/// The namespace that a title's prefix names, if it names one, and the rest of the title.
fn split<'a>(site: &Site, title: &'a str) -> Option<(i32, &'a str)> {
    let (prefix, rest) = title.split_once(':')?;
    let prefix = prefix.replace('_', " ").trim().to_lowercase();
    let (number, _) = namespace_names(site).find(|(_, name)| name.to_lowercase() == prefix)?;
    Some((number, rest))
}

pub(super) fn namespace(site: &Site, title: &str) -> i32 {
    split(site, title).map_or(0, |(number, _)| number)
}

/// The full title of `name` in a namespace.
pub(super) fn prefixed(site: &Site, namespace: i32, name: &str) -> String {
    match namespace_names(site).find(|&(number, _)| number == namespace) {
        Some((_, prefix)) if !prefix.is_empty() => format!("{prefix}:{name}"),
        _ => name.to_owned(),
    }
}

/// A typed title as the wiki spells it, without a `#fragment`.
pub(super) fn normalize(site: &Site, typed: &str) -> String {
    let title = typed.split_once('#').map_or(typed, |(title, _)| title);
    let title = title.trim_start().trim_start_matches(':');
    let (namespace, name) = split(site, title).unwrap_or((0, title));
    prefixed(site, namespace, &site.spell_title(name))
}
