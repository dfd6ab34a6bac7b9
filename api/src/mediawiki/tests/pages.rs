//! Finding pages, and their properties.

use serde_json::json;

use super::{Wiki, page, titles};

#[test]
fn titles_are_normalised_and_redirects_followed() {
    let wiki = Wiki::demo();
    let query = &wiki.ask("titles=ada_Byron%23Life|Ada Lovelace|category:none&redirects")["query"];
    let expected = json!({
        "normalized": [
            {"from": "ada_Byron#Life", "to": "Ada Byron"},
            {"from": "category:none", "to": "Category:None"},
        ],
        "redirects": [{"from": "Ada Byron", "to": "Ada Lovelace"}],
        "pages": {
            "2": {"pageid": 2, "ns": 0, "title": "Ada Lovelace"},
            "-1": {"ns": 14, "title": "Category:None", "missing": ""},
        },
    });
    assert_eq!(*query, expected);
    assert_eq!(
        wiki.ask("titles=Paris&redirects")["query"].get("redirects"),
        None
    );
    assert_eq!(
        wiki.first_page("titles=Ada Byron&prop=info")["redirect"],
        true
    );
    assert_eq!(
        wiki.first_page("pageids=9999"),
        json!({"pageid": 9999, "missing": true})
    );
    assert_eq!(wiki.first_page("titles=_")["invalid"], true);
}

#[test]
fn a_broken_or_circular_redirect_ends_at_a_missing_page() {
    let redirect = |title, target: &str| {
        let mut page = page(title, title, "");
        page.redirect = Some(target.into());
        page
    };
    let wiki = Wiki::of([redirect("A", "B"), redirect("B", "A"), redirect("C", "D")]);
    for title in ["A", "C"] {
        assert_eq!(
            wiki.first_page(&format!("titles={title}&redirects"))["missing"],
            true
        );
    }
}

#[test]
fn properties_tell_what_the_dump_said() {
    let wiki = Wiki::demo();
    let form = "prop=info|pageprops|revisions|categories|links|redirects|coordinates";
    let ada = wiki.first_page(&format!("{form}&titles=Ada Lovelace&cllimit=2"));
    let revision = json!({"revid": 1026, "parentid": 0, "timestamp": "2022-04-14T16:07:47Z"});
    assert_eq!(ada["revisions"], json!([revision]));
    assert_eq!(
        titles(&ada["categories"]),
        ["Category:1815 births", "Category:1852 deaths"]
    );
    assert_eq!(
        titles(&ada["links"]),
        [
            "Algorithm",
            "Analytical Engine",
            "Charles Babbage",
            "London"
        ]
    );
    assert_eq!(titles(&ada["redirects"]), ["Ada Byron"]);
    assert_eq!((ada.get("pageprops"), ada.get("coordinates")), (None, None));
    let sydney = &wiki.first_page(&format!("{form}&titles=Sydney"))["coordinates"][0];
    let degrees = ["lat", "lon"].map(|name| sydney[name].as_f64().unwrap().round());
    assert_eq!(degrees, [-34.0, 151.0]);
    let tree = wiki.first_page(&format!("{form}&titles=Tree"));
    assert_eq!(tree["pageprops"], json!({"disambiguation": ""}));
}

#[test]
fn documents_from_outside_a_wiki_can_be_found_again_by_what_search_says() {
    let wiki = Wiki::of([
        page("-1", "snake_case | C#", "otter"),
        page("a/b c", "", "otter"),
        page("007", "Bond", "otter"),
        page("9007199254740993", "Large", "otter"),
    ]);
    let found = wiki.ask("list=search&srsearch=otter")["query"]["search"].take();
    assert_eq!(titles(&found).len(), 4);
    for hit in found.as_array().unwrap() {
        let id = hit["pageid"].as_str().unwrap();
        for (name, value) in [("titles", hit["title"].as_str().unwrap()), ("pageids", id)] {
            let value: String = form_urlencoded::byte_serialize(value.as_bytes()).collect();
            let reply = wiki.ask(&format!("{name}={value}"));
            assert_eq!(reply["query"]["pages"][id]["title"], hit["title"]);
        }
    }
    let beside_missing = wiki.ask("titles=%1FNone%1Fsnake_case | C%23&indexpageids");
    assert_eq!(beside_missing["query"]["pageids"], json!(["-1", "-2"]));
    let url = &wiki.first_page("pageids=a/b c&prop=info&inprop=url")["fullurl"];
    assert_eq!(
        url,
        "http://localhost/api/v1/indexes/wiki/documents/a%2Fb%20c"
    );
}

#[test]
fn extracts_end_where_they_are_asked_to() {
    let text = "J. Doe ran <far>. She won.\n\n== Life ==\n\n=== Youth ===\nShe swam. She dived.";
    let wiki = Wiki::of([
        page("1", "A", text),
        page("2", "B", "== Only ==\nBody."),
        page("3", "C", &"川は長い。".repeat(20).replace('。', "")),
        page("4", "D", "川だ。海だ。"),
    ]);
    let sections = "J. Doe ran <far>. She won.\n\n== Life ==\n\n\n=== Youth ===\nShe swam.";
    for (form, expected) in [
        ("A&explaintext&exintro", "J. Doe ran <far>. She won."),
        ("A&explaintext&exsentences=1", "J. Doe ran <far>."),
        ("A&explaintext&exsentences=2", "J. Doe ran <far>. She won."),
        ("A&explaintext&exsentences=3", sections),
        (
            "A&explaintext&exsentences=9",
            &format!("{sections} She dived."),
        ),
        ("A&explaintext&exchars=4", "J. Doe..."),
        (
            "A&explaintext&exintro&exchars=99",
            "J. Doe ran <far>. She won.",
        ),
        ("A&exsentences=1", "<p>J. Doe ran &lt;far&gt;.</p>"),
        ("B&explaintext&exintro", ""),
        ("B&explaintext", "\n\n== Only ==\nBody."),
        ("B&explaintext&exsectionformat=plain", "\n\nOnly\nBody."),
        ("B", "<h2>Only</h2>\n<p>Body.</p>"),
        ("C&explaintext&exchars=3", "川は長..."),
        ("D&explaintext&exsentences=1", "川だ。"),
    ] {
        let page = wiki.first_page(&format!("prop=extracts&titles={form}"));
        assert_eq!(page["extract"], expected, "{form}");
    }
}

#[test]
fn a_summary_passes_over_the_infobox() {
    let wiki = Wiki::demo();
    let ada = wiki.first_page("prop=extracts&explaintext&exsentences=3&titles=Ada Lovelace");
    let (_, third) = ada["extract"]
        .as_str()
        .unwrap()
        .split_once("Analytical Engine.")
        .unwrap();
    assert!(
        third.starts_with("\n\n== Life ==\nShe was the daughter"),
        "{third}"
    );
}

#[test]
fn a_disambiguation_lists_its_meanings_as_escaped_html() {
    let text = "Mere may be:\nMere (lake), near a <town>\n\"Mere\" (song)";
    let links = ["Mere (lake)", "Town", "Mere & \"Co\"", "Help:Lists"].map(String::from);
    let mut list = page("1", "Mere", text);
    list.disambiguation = true;
    list.links = links.into();
    let mut lake = page("2", "Mere (lake)", "");
    lake.url = Some("javascript:x".into());
    let reply = Wiki::of([list, lake]).ask("prop=revisions&rvprop=content&rvparse&titles=Mere");
    let expected = "<div class=\"mw-parser-output\"><p>Mere may be:</p>\n<ul>\
        <li><a title=\"Mere (lake)\">Mere (lake)</a>, near a &lt;town&gt;</li>\
        <li><a title=\"Mere &amp; &quot;Co&quot;\">Mere &amp; &quot;Co&quot;</a></li></ul></div>";
    assert_eq!(reply["query"]["pages"]["1"]["revisions"][0]["*"], expected);
}
