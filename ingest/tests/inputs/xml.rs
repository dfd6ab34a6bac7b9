use index_core::Page;
use sumac_ingest::Inputs;

use crate::samples::*;

const MODERN: &str = r#"<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" xml:lang="de">
  <siteinfo>
    <sitename>Bäume</sitename>
    <base>https://trees.example/wiki/Portal/Start</base>
    <case>first-letter</case>
    <namespaces><namespace key="0"/><namespace key="14">Kategorie</namespace></namespaces>
  </siteinfo>
  <page>
    <title>Ulme &amp; Föhre?</title><ns>0</ns><id>7</id><novel><id>1</id></novel>
    <revision>
      <id>71</id><parentid>70</parentid><timestamp>2001-09-09T01:46:40Z</timestamp>
      <contributor><username>A</username><id>999</id></contributor>
      <model>wikitext</model>
      <text bytes="40" xml:space="preserve">Ein [[baum]] &amp; &#x4D;ehr.

Grün.
[[Kategorie:Holz]]</text>
      <content><role>other</role><model>json</model><text>not this</text></content>
    </revision>
  </page>
  <page>
    <title>Rüster</title><ns>0</ns><id>8</id><redirect title="Ulme &amp; Föhre?"/>
    <revision><id>81</id><text>#UMLEITUNG [[ulme]]</text></revision>
  </page>
</mediawiki>"#;

fn history(revisions: &str) -> Vec<Page> {
    pages(dump(&format!(
        "<page><title>Elm</title><id>1</id>{revisions}</page>"
    )))
}

#[test]
fn every_field_comes_from_its_own_element() {
    let mut document = Page::new(7, "Ulme & Föhre?", "Ein baum & Mehr.\nGrün.");
    document.revision = Some(71);
    document.parent_revision = Some(70);
    document.timestamp = Some(1_000_000_000);
    document.url = Some("https://trees.example/wiki/Ulme_%26_F%C3%B6hre%3F".into());
    document.categories = vec!["Holz".into()];
    document.links = vec!["Baum".into()];
    let mut redirect = Page::new(8, "Rüster", "");
    redirect.redirect = Some(document.title.clone());
    redirect.revision = Some(81);
    assert_eq!(pages(MODERN), [document, redirect]);

    let inputs = Inputs::open([input(MODERN)], &options()).unwrap();
    assert_eq!(inputs.site().language.as_deref(), Some("de"));
    assert_eq!(inputs.site().name.as_deref(), Some("Bäume"));
    assert_eq!(inputs.site().namespaces[&14], "Kategorie");
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    let declared = |name: &str| format!("<?xml version='1.0' encoding='{name}'?>\n{MODERN}");
    let marked = format!("\u{feff}{MODERN}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(MODERN, u16::to_le_bytes),
        utf16(&declared("utf-8"), u16::to_be_bytes),
        declared("UTF-16").into_bytes(),
        declared("ISO-8859-1").chars().map(|c| c as u8).collect(),
        MODERN.replace('\n', "\r\n").into_bytes(),
        MODERN.replace('\n', "\r").into_bytes(),
        format!("{}<!-- <page> -->{MODERN}<!-- end -->\n", "\n".repeat(9000)).into_bytes(),
        MODERN.replace("title>", "Title>").into_bytes(),
        MODERN.replace("page>", "mw:page>").into_bytes(),
        MODERN
            .replace("&amp; &#x4D;", "<![CDATA[& M]]>")
            .into_bytes(),
    ];
    for (number, form) in forms.iter().enumerate() {
        assert_eq!(pages(form), pages(MODERN), "form {number}");
    }
}

#[test]
fn without_ns_the_namespace_is_a_prefix_of_the_title() {
    let old = |title| page(1, title, "x").replace("<ns>0</ns>", "");
    let xml = dump(&format!(
        "<siteinfo><namespaces><namespace key=\"100\">Tor</namespace></namespaces></siteinfo>{}{}{}{}",
        old("Tor:Elm"),
        old("User talk:Elm"),
        old("Elm: a life"),
        page(1, "Talk:Elm", "x"),
    ));
    let (found, _) = read([input(&xml)], &every_namespace()).unwrap();
    assert_eq!(
        Vec::from_iter(found.iter().map(|p| p.namespace)),
        [100, 3, 0, 0]
    );
    assert_eq!(pages(xml), found[2..]);
}

#[test]
fn old_redirects_are_found_by_the_bare_element_or_the_keyword() {
    for revisions in [
        "<redirect/><revision><text>#ohjaa tänne [[wych_elm#Bark|x]]</text></revision>",
        "<revision><text>#redirect [[wych elm#Bark]]</text></revision>",
    ] {
        assert_eq!(history(revisions)[0].redirect.as_deref(), Some("Wych elm"));
    }
}

#[test]
fn a_history_gives_its_newest_revision_with_text() {
    let revision = |id, year, text| {
        format!(
            "<revision><id>{id}</id><timestamp>{year}-01-01T00:00:00Z</timestamp>{text}</revision>"
        )
    };
    let mut revisions = [
        revision(1, 2001, "<text>#REDIRECT [[Oak]]</text>"),
        revision(2, 2003, "<text>same second</text>"),
        revision(3, 2003, "<text>newest</text>"),
        revision(4, 2004, "<text bytes=\"9\" deleted=\"deleted\"/>"),
        revision(5, 2002, "<text>imported</text>"),
    ];
    for _ in 0..revisions.len() {
        revisions.rotate_left(1);
        let found = history(&revisions.concat());
        assert_eq!(
            (found.len(), found[0].revision, &*found[0].text),
            (1, Some(3), "newest")
        );
    }
    let blanked = revisions.concat() + &revision(6, 2006, "<text bytes=\"0\"/>");
    assert_eq!(history(&blanked)[0].text, "");
}

#[test]
fn a_history_may_be_larger_than_the_limit_on_a_page() {
    let old = format!("<revision><text>{}</text></revision>", "x".repeat(1 << 20));
    let found = history(&(old.repeat(40) + "<revision><text>last</text></revision>"));
    assert_eq!(found[0].text, "last");
}

#[test]
fn other_content_models_are_plain_text() {
    let found = history("<revision><model>json</model><text>[[1,2]]</text></revision>");
    assert_eq!(found[0].text, "[[1,2]]");
}

#[test]
fn pages_may_lie_under_any_root_or_none_and_dumps_may_be_joined() {
    let (one, two) = (page(1, "Elm", "a"), page(2, "Oak", "b"));
    for xml in [
        format!("<file><part>{one}</part>{two}</file>"),
        format!("{one}{two}"),
        format!("{one}{two}</mediawiki>"),
        format!(
            "{}\u{feff}<?xml version=\"1.0\"?>{}",
            dump(&one),
            dump(&two)
        ),
    ] {
        assert_eq!(ids(&pages(xml)), ["1", "2"]);
    }
}

#[test]
fn an_id_that_comes_twice_is_handed_on_twice_and_a_title_serves_for_none() {
    let nameless = page(2, "Oak", "").replace("<id>2</id>", "");
    let xml = dump(&(page(1, "Elm", "a") + &page(1, "Elm", "b") + &nameless));
    assert_eq!(ids(&pages(xml)), ["1", "1", "Oak"]);
}

#[test]
fn urls_follow_the_base_if_it_is_a_web_address() {
    for (base, url) in [
        (
            "http://a.example/index.php?title=Main",
            Some("http://a.example/index.php?title=A_(b)"),
        ),
        (
            "http://a.example/w/index.php/Main",
            Some("http://a.example/w/index.php/A_(b)"),
        ),
        ("http://a.example/Main", Some("http://a.example/A_(b)")),
        ("http://a.example", Some("http://a.example/A_(b)")),
        ("javascript:x//", None),
    ] {
        let xml = format!(
            "<siteinfo><base>{base}</base></siteinfo>{}",
            page(1, "A (b)", "")
        );
        assert_eq!(pages(dump(&xml))[0].url.as_deref(), url);
    }
}
