//! The built-in demo wiki: a small MediaWiki dump, written by a language model,
//! with people, places and data structures.

/// The demo wiki, as a MediaWiki XML dump in UTF-8.
pub const DEMO_WIKI: &[u8] = include_bytes!("../demo/demo-wiki.xml");

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use index_core::{Page, Site};

    use super::DEMO_WIKI;
    use crate::wikitext::Wiki;

    fn pages() -> Vec<Page> {
        let wiki = Wiki::new(&Site::default());
        let between =
            |xml: &'static str, open, close| Some(xml.split_once(open)?.1.split_once(close)?.0);
        let read = |xml| {
            let wikitext = between(xml, "preserve\">", "</text>").unwrap();
            let mut page = Page {
                title: between(xml, "<title>", "</title>").unwrap().into(),
                redirect: wiki.redirect_target(wikitext),
                ..Page::default()
            };
            wiki.render(
                &wikitext.replace("&lt;", "<").replace("&gt;", ">"),
                &mut page,
            );
            page
        };
        str::from_utf8(DEMO_WIKI)
            .unwrap()
            .split("<page>")
            .skip(1)
            .map(read)
            .collect()
    }

    #[test]
    fn every_link_and_redirect_leads_to_an_article() {
        let pages = pages();
        let articles = pages.iter().filter(|page| page.redirect.is_none());
        let titles: BTreeSet<_> = articles.map(|page| &page.title).collect();
        assert!(titles.len() >= 60);
        for page in &pages {
            assert!(!page.links.is_empty(), "{}", page.title);
            for link in page.links.iter().chain(&page.redirect) {
                assert!(titles.contains(link), "{} links to {link}", page.title);
            }
        }
    }

    #[test]
    fn people_have_the_years_of_their_categories_and_cities_have_places() {
        for page in pages() {
            for category in &page.categories {
                if let Some((year, "births" | "deaths")) = category.split_once(' ') {
                    let lead = page.text.lines().next().unwrap();
                    assert!(lead.contains(year), "{}", page.title);
                }
                if category.starts_with("Cities") {
                    assert!(page.coordinates.is_some(), "{}", page.title);
                }
            }
        }
    }
}
