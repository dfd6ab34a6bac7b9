//! Links, categories, places, titles and redirects.

use index_core::Site;

use super::{Wiki, page, page_on, site};

#[test]
fn links_are_normalised_and_kept_once_in_order() {
    let page = page(
        "{{about|x|y|mere (town)}}{{Infobox a|b=[[fen_land]]}}[[eel#Life|eels]] [[Eel]] [[#Top]] \
         [[File:a.png|thumb|[[Reed]]]] [[de:See]] [[wikt:mere]] [[:Category:Lakes]] \
         {{main|Ice{{!}}ice|Snow}} [[help:contents]] <ref>[[Source]]</ref>",
    );
    let titles = [
        "Mere (town)",
        "Fen land",
        "Eel",
        "Reed",
        "Ice",
        "Snow",
        "Help:Contents",
    ];
    assert_eq!(page.links, titles);
}

#[test]
fn categories_are_found_under_any_name_and_inside_dropped_templates() {
    let page = page_on(
        &site("fi", &[(14, "Luokka")]),
        "[[luokka: järvet|M]][[Category:1901_births]]{{x|[[Luokka:Suot]]}}[[Luokka:Järvet]]\
         <!-- [[Luokka:Ei]] -->[[Luokka:A<!-- b -->]]",
    );
    assert_eq!(page.categories, ["Järvet", "1901 births", "Suot", "A"]);
    assert_eq!(page.text, "");
}

#[test]
fn the_place_is_the_one_the_page_is_about() {
    for (wikitext, place) in [
        ("{{coord|10|30|S|20|15|36|W}}", Some((-10.5, -20.26))),
        ("{{Coord|-1.5|2.5|type:city}}", Some((-1.5, 2.5))),
        (
            "{{coord|1|2}}\n==A==\n{{coord|3|N|4|E|display=title}}",
            Some((3.0, 4.0)),
        ),
        ("==A==\n{{coord|1|2}}\n{{geo|3|4|zoom=9}}", Some((3.0, 4.0))),
        ("==A==\n{{coord|1|2}}", Some((1.0, 2.0))),
        ("==A==\n{{coord|1|2}} {{coord|3|4}} {{coord|5|6}}", None),
        ("{{Coordinate|NS=1/30//N|EW=2/15/0/W}}", Some((1.5, -2.25))),
        (
            "{{Infobox a|latd=1|latm=30|latNS=S|longd=2|longEW=E}}",
            Some((-1.5, 2.0)),
        ),
        ("{{coord|1|N|2|E|globe:moon}}", None),
        ("{{coord|91|2}}{{coord|NaN|2}}{{coord|1}}", None),
    ] {
        let found = page(wikitext).coordinates.map(|it| (it.lat, it.lon));
        assert_eq!(found, place, "{wikitext}");
    }
}

#[test]
fn disambiguation_is_told_by_template_or_switch() {
    for wikitext in [
        "{{Disambig}}",
        "{{school disambiguation}}",
        "{{Begriffsklärung}}",
        "__DISAMBIG__",
    ] {
        assert!(page(wikitext).disambiguation, "{wikitext}");
    }
    for wikitext in [
        "{{disambiguation needed}}",
        "{{italic disambiguation}}",
        "[[A (disambiguation)]]",
    ] {
        assert!(!page(wikitext).disambiguation, "{wikitext}");
    }
}

#[test]
fn titles_are_spelled_as_pages_are() {
    let wiki = Wiki::new(&site("de", &[(14, "Kategorie")]));
    for (link, title) in [
        (" élan__vital  #x", "Élan vital"),
        (":category : seen", "Kategorie:Seen"),
        ("A&amp;B&nbsp;c&#39;s%20d\u{200e}", "A&B c's d"),
        ("100% ßig", "100% ßig"),
        ("ß", "ß"),
        ("alien: isolation", "Alien: isolation"),
    ] {
        assert_eq!(wiki.normalize_title(link), title);
    }
    let mut dictionary = Site::default();
    dictionary.case_sensitive = true;
    assert_eq!(Wiki::new(&dictionary).normalize_title("mere"), "mere");
    assert_eq!(Wiki::new(&site("tr", &[])).normalize_title("ince"), "İnce");
}

#[test]
fn a_redirect_is_told_from_a_numbered_list() {
    let wiki = Wiki::new(&Site::default());
    for keyword in [
        "\n#redirect: ",
        "#REDIRECT\n",
        "#WEITERLEITUNG ",
        "#виж ",
        "#転送",
        "#AANSTUUR ",
    ] {
        let target = wiki.redirect_target(&format!("{keyword}[[mere_lake#Fish|x]]\n{{{{R}}}}"));
        assert_eq!(target.as_deref(), Some("Mere lake"), "{keyword}");
    }
    for text in [
        "# [[A]]",
        "#See [[A]]",
        "#NASA [[A]]\n#ESA [[B]]",
        "a #REDIRECT [[A]]",
        "#REDIRECT [[#A]]",
    ] {
        assert_eq!(wiki.redirect_target(text), None, "{text}");
    }
}

#[test]
fn links_to_other_languages_are_kept_as_a_field() {
    let page = page("[[fr:Petit_lac]] [[:es:Lago]] [[DE:See]] [[fr:Mare]]");
    assert_eq!(
        page.fields["langlinks"],
        serde_json::json!({"de": "See", "fr": "Petit lac"})
    );
}
