//! What the entries of a ZIM file give: articles, redirects, and the facts of its wiki.
//! Any thread may do this, since each reads the file for itself.

use index_core::{Page, Site};

use super::cluster::Cluster;
use super::directory::{Directory, Entry, Header, Target};
use crate::error::{Fault, Place};
use crate::formats::notes::{self, Markup};
use crate::limits;
use crate::markup::html;
use crate::source::meter::Meter;

/// The buffer for reading one entry here and another there.
const ENTRY_BYTES: usize = 512;
const MAX_REDIRECT_HOPS: usize = 8;
/// The articles of one cluster are in memory together. Kiwix's clusters hold about 2 MiB.
const CLUSTER_BYTES: usize = 128 << 20;

/// ZIM names a language by three letters, and wikis by two where there are two.
const LANGUAGES: &str = "ara:ar bel:be ben:bn bul:bg cat:ca ces:cs dan:da deu:de ell:el eng:en epo:eo est:et \
    eus:eu fas:fa fin:fi fra:fr gle:ga heb:he hin:hi hrv:hr hun:hu hye:hy ind:id ita:it jpn:ja kor:ko lit:lt \
    nep:ne nld:nl nno:nn nob:nb nor:no pol:pl por:pt ron:ro rus:ru slk:sk sot:st spa:es srp:sr swe:sv tam:ta \
    tha:th tur:tr ukr:uk vie:vi yid:yi zho:zh";

/// Where an article lies. The order is that of the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Article {
    pub(super) cluster: u32,
    pub(super) blob: u32,
    pub(super) entry: u32,
}

pub(super) fn site(header: &Header, meter: &Meter) -> Result<Site, Fault> {
    let mut directory = header.directory(ENTRY_BYTES);
    let mut metadata = |name| -> Result<Option<String>, Fault> {
        let Some(Target::Blob { cluster, blob, .. }) =
            directory.find(b'M', name)?.map(|entry| entry.target)
        else {
            return Ok(None);
        };
        let mut cluster = Cluster::open(header, cluster, meter)?;
        let value = String::from_utf8_lossy(cluster.blob(blob)?);
        let value = format!("{:.256}", value.trim());
        Ok(Some(value).filter(|value| !value.is_empty()))
    };
    let mut site = Site::default();
    site.name = metadata("Title")?;
    site.language = metadata("Language")?.map(|list| {
        let code = list.split(',').next().unwrap_or_default().trim();
        let short = LANGUAGES
            .split(' ')
            .find_map(|pair| pair.strip_prefix(code)?.strip_prefix(':'));
        short.unwrap_or(code).to_owned()
    });
    site.case_sensitive = metadata("Name")?.is_some_and(|name| name.contains("wiktionary"));
    Ok(site)
}

fn title_of(entry: &Entry) -> String {
    let title = if entry.title.is_empty() {
        &entry.path
    } else {
        &entry.title
    };
    title[..title.floor_char_boundary(limits::TITLE_BYTES)].to_owned()
}

/// An entry's path is its id. A web archive's paths can be of any length, so a long one ends in its hash.
fn id_of(path: &str) -> String {
    match path.len() {
        0 => "/".to_owned(),
        1..=index_core::PageId::MAX_BYTES => path.to_owned(),
        _ => format!(
            "{}…{:016x}",
            &path[..path.floor_char_boundary(1000)],
            xxhash_rust::xxh3::xxh3_64(path.as_bytes())
        ),
    }
}

/// The pages of some articles, which are of one cluster and in order.
pub(super) fn articles(
    header: &Header,
    articles: &[Article],
    meter: &Meter,
) -> Result<Vec<Page>, Fault> {
    let mut directory = header.directory(ENTRY_BYTES);
    let mut cluster = Cluster::open(header, articles[0].cluster, meter)?;
    let (place, mut total, mut pages) = (Place::of_byte(cluster.start), 0, Vec::new());
    for (at, article) in articles.iter().enumerate() {
        let entry = directory.entry(article.entry)?;
        let bytes = cluster
            .blob(article.blob)
            .map_err(|fault| fault.within(&entry.path))?;
        if at > 0 && articles[at - 1].blob == article.blob {
            meter.count(bytes.len())?;
        }
        total += bytes.len();
        if total > CLUSTER_BYTES {
            let message = format!(
                "the pages of a cluster are larger than the limit of {} MiB",
                CLUSTER_BYTES >> 20
            );
            return Err(Fault::too_large(message).at(place));
        }
        // Nobody can mend a page of a ZIM file, so it is read as a browser would read it.
        let source = notes::decode(bytes, Markup::Html)
            .map_or_else(|_| String::from_utf8_lossy(bytes), |(text, _)| text);
        // A title that only repeats a file's name gives way to the page's heading.
        let is_untitled =
            entry.title.is_empty() && Markup::of_name(&entry.path) == Some(Markup::Html);
        let title = (!is_untitled).then(|| title_of(&entry));
        let mut page = Page::new(id_of(&entry.path), title.unwrap_or_default(), "");
        Markup::Html.render(&source, &entry.path, &mut page);
        if page.redirect.is_none()
            && let Some((url, revision)) = origin(&source)
        {
            (page.url, page.revision) = (Some(url), revision);
        }
        pages.push(page);
    }
    Ok(pages)
}

/// The address and revision that Kiwix's notice under an article says it was taken from.
fn origin(source: &str) -> Option<(String, Option<u64>)> {
    let notice = &source[memchr::memmem::rfind(source.as_bytes(), b"<!--htdig_noindex-->")?..];
    let (address, _) = notice.split_once(" href=\"")?.1.split_once('"')?;
    let address = html::unescape(address);
    let (url, revision) = address.rsplit_once("oldid=")?;
    let is_web = url.starts_with("https://") || url.starts_with("http://");
    let url = url.trim_end_matches(['?', '&']);
    is_web.then(|| (url.to_owned(), revision.parse().ok()))
}

/// The pages of those redirect entries that lead to an article under another title.
pub(super) fn redirects(header: &Header, entries: Vec<Entry>) -> Result<Vec<Page>, Fault> {
    let mut directory = header.directory(ENTRY_BYTES);
    let mut pages = Vec::new();
    for entry in entries {
        let title = title_of(&entry);
        if let Some(target) = follow(&mut directory, entry.target)?
            .filter(|target| *target != title && !target.is_empty())
        {
            let mut page = Page::new(id_of(&entry.path), title, "");
            page.redirect = Some(target);
            pages.push(page);
        }
    }
    Ok(pages)
}

/// The title of the article at the end of a chain of redirects.
fn follow(directory: &mut Directory, mut target: Target) -> Result<Option<String>, Fault> {
    for _ in 0..MAX_REDIRECT_HOPS {
        let Target::Entry(index) = target else { break };
        let entry = directory.entry(index)?;
        if entry.is_content() && matches!(entry.target, Target::Blob { is_html: true, .. }) {
            return Ok(Some(title_of(&entry)));
        }
        target = entry.target;
    }
    Ok(None)
}
