use index_core::{Coordinates, Page};
use proptest::prelude::*;
use serde_json::json;
use sumac_ingest::{InputErrorKind as Kind, Inputs, Progress, extract, parse_json};

use crate::samples::*;

#[test]
fn the_same_records_in_any_layout_give_the_same_pages() {
    let expected = [Page::new(1, "Elm", "a \"}\\"), Page::new(2, "", "é")];
    let (one, two) = (
        r#"{"id":1,"title":"Elm","text":"a \"}\\"}"#,
        r#"{"id":"2","text":"\u00e9"}"#,
    );
    let pretty = serde_json::to_string_pretty(&one.parse::<serde_json::Value>().unwrap()).unwrap();
    for form in [
        format!("{one}\n{two}"),
        format!("\u{feff}\r\n{one}\r\n\r\n  \r\n\u{feff}{two}\r\n"),
        format!("{one}\r{two}\r"),
        format!("{one}{two}"),
        format!("[{one},{two}]"),
        format!("[\n{pretty},\n{two}\n]\n"),
        format!("{pretty}\n{two}\n"),
        format!("{one}\n{}", r#"{"_id":"2","title":null,"text":"é"}"#),
        format!(
            "{one}\n{}",
            r#"{"ID":2.0,"Contents":"é","text":"","url":""}"#
        ),
        format!("{one}\n{}", r#"{"body":["é"],"id":2}"#),
    ] {
        assert_eq!(pages(&form), expected, "{form}");
        assert_eq!(parse_json(form.as_bytes()).unwrap(), expected, "{form}");
    }
}

#[test]
fn keys_that_mean_nothing_to_us_or_have_another_type_are_fields() {
    for (record, fields) in [
        (
            r#"{"_id":"2","title":null,"text":"é","metadata":{"id":9}}"#,
            json!({"metadata": {"id": 9}}),
        ),
        (
            r#"{"body":["é"],"id":2,"links":3,"redirect":"x","timestamp":"May"}"#,
            json!({"links": 3, "redirect": "x", "timestamp": "May"}),
        ),
        (
            r#"{"body":{},"doc_id":7,"id":2,"text":"é","Language":"fr","version":null,"Year":1.5}"#,
            json!({"body": {}, "doc_id": 7, "Language": "fr", "version": null, "Year": 1.5}),
        ),
        (
            r#"{"id":2,"text":"é","n":123456789012345678901234567890,"far":1e999}"#,
            json!({"n": "123456789012345678901234567890", "far": "1e999"}),
        ),
        (
            r#"{"id":2,"text":"é","a":1,"fields":{"title":2}}"#,
            json!({"a": 1, "title": 2}),
        ),
        (
            r#"{"id":2,"text":"é","a":1,"fields":{"a":2}}"#,
            json!({"a": 1, "fields": {"a": 2}}),
        ),
    ] {
        let mut expected = [Page::new(2, "", "é")];
        expected[0].fields = fields.as_object().unwrap().clone();
        assert_eq!(pages(record), expected);
        assert_eq!(parse_json(record.as_bytes()).unwrap(), expected);
        let mut lines = Vec::new();
        extract(
            Inputs::open([input(record)], &options()).unwrap(),
            &Progress::new(),
            &mut lines,
        )
        .unwrap();
        assert_eq!(pages(lines), expected);
    }
}

#[test]
fn named_keys_take_the_place_of_the_usual_ones() {
    let record = r#"{"id":1,"SKU":"a7","text":"t","about":{"name":"Oar","kind":"ash"},"plot":{"long":["b","c"]},"short":"a"}"#;
    let options = naming("sku", "about.name", "short,plot.long");
    for file in [
        record.to_owned(),
        format!("{{\"total\":1,\"items\":[{record}]}}"),
    ] {
        let (found, report) = read([input(file)], &options).unwrap();
        let mut expected = Page::new("a7", "Oar", "a\n\nb\n\nc");
        expected.fields = json!({"id": 1, "text": "t", "about": {"kind": "ash"}})
            .as_object()
            .unwrap()
            .clone();
        assert_eq!((found, report.warnings), (vec![expected], vec![]));
    }
    for (options, words) in [
        (naming("ean", "", ""), ["no \"ean\"", "--id-field"]),
        (naming("", "", "blurb"), ["no \"blurb\"", "--text-field"]),
    ] {
        let (_, message) = fault(read([input(record)], &options));
        assert!(
            words.iter().all(|word| message.contains(word)) && message.contains("\"SKU\""),
            "{message}"
        );
    }
    let (_, report) = read([input(record)], &naming("", "label", "")).unwrap();
    assert!(report.warnings[0].contains("\"label\""));
}

#[test]
fn a_record_that_is_left_out_for_its_namespace_is_told_of_unless_a_wiki_wrote_it() {
    let kept = r#"{"id":1,"text":"a"}"#;
    for (other, warnings) in [
        (r#"{"id":2,"text":"b","ns":250}"#, 1),
        (r#"{"id":2,"text":"b","namespace":14,"wiki":"trees"}"#, 0),
    ] {
        let file = format!("{kept}\n{other}\n");
        let (found, report) = read([input(&file)], &options()).unwrap();
        assert_eq!((found.len(), report.warnings.len()), (1, warnings));
        assert!((report.warnings.iter()).all(|line| line.contains("left out 1 of its records")));
        let (found, report) = read([input(&file)], &every_namespace()).unwrap();
        assert_eq!((found.len(), report.warnings.len()), (2, 0));
    }
}

#[test]
fn a_flashrag_passage_opens_with_its_title() {
    for (contents, title, text) in [
        (
            "\"The \"\"Elm\"\" Inn\"\nA pub.",
            "The \"Elm\" Inn",
            "A pub.",
        ),
        ("Elm\nA tree.\nTall.", "Elm", "A tree.\nTall."),
        ("Elms are\ntrees.", "", "Elms are\ntrees."),
        (
            "\"Go\", he said, \"now\"\nShe went.",
            "",
            "\"Go\", he said, \"now\"\nShe went.",
        ),
    ] {
        assert_eq!(
            pages(json!({"id": 1, "contents": contents}).to_string()),
            [Page::new(1, title, text)]
        );
    }
}

#[test]
fn a_kilt_record_gives_headings_links_and_categories() {
    let record = json!({
        "wikipedia_id": "7", "wikipedia_title": "Elm", "categories": "Trees,Flora of Ely, Nevada",
        "text": ["Elm\n", "A tree.\n", "Section::::Uses.\n", "Section::::Uses.:Boats.\n", "BULLET::::- keels\n"],
        "anchors": [{"href": "woody%20plant"}, {"href": "Woody plant#Bark"}, {"href": "http%3A//example.org"}],
        "history": {"revid": 5, "parentid": 4, "timestamp": "1970-01-01T00:01:00Z", "url": ""},
    });
    let mut expected = Page::new(7, "Elm", "A tree.\n\n== Uses ==\n\n=== Boats ===\nkeels");
    (
        expected.revision,
        expected.parent_revision,
        expected.timestamp,
    ) = (Some(5), Some(4), Some(60));
    expected.categories = vec!["Trees".into(), "Flora of Ely, Nevada".into()];
    expected.links = vec!["Woody plant".into()];
    assert_eq!(pages(record.to_string()), [expected]);
}

#[test]
fn an_enterprise_article_gives_its_rendered_text_and_its_redirects() {
    let article = json!({
        "name": "Orme", "identifier": 7, "namespace": {"identifier": 0}, "url": "https://example.org/wiki/Orme",
        "version": {"identifier": 5}, "previous_version": {"identifier": 4}, "date_modified": "1970-01-01T00:01:00Z",
        "in_language": {"identifier": "fr"}, "is_part_of": {"identifier": "frwiki"},
        "categories": [{"name": "Catégorie:Arbres"}], "redirects": [{"name": "Ulmus"}],
        "article_body": {"html": "<p>Un <a href='./Arbre'>arbre</a>.</p>", "wikitext": "{{x}}"},
    });
    let file = gzip(&tar(&[(
        "frwiki_namespace_0_0.ndjson",
        format!("{article}\n").as_bytes(),
    )]));
    let mut page = Page::new(7, "Orme", "Un arbre.");
    (page.revision, page.parent_revision, page.timestamp) = (Some(5), Some(4), Some(60));
    (page.categories, page.links) = (vec!["Arbres".into()], vec!["Arbre".into()]);
    page.url = Some("https://example.org/wiki/Orme".into());
    let mut redirect = Page::new("redirect:Ulmus", "Ulmus", "");
    redirect.redirect = Some("Orme".into());
    assert_eq!(pages(&file), [page, redirect]);
    assert_eq!(
        Inputs::open([input(file)], &options())
            .unwrap()
            .site()
            .language
            .as_deref(),
        Some("fr")
    );
}

#[test]
fn a_numeric_id_keeps_all_its_digits() {
    let found = pages(r#"{"id":123456789012345678901234567890,"revid":"4","text":""}"#);
    assert_eq!(ids(&found), ["123456789012345678901234567890"]);
    assert_eq!(found[0].revision, Some(4));
}

#[test]
fn coordinates_may_be_written_as_text() {
    let found = pages(r#"{"id":1,"text":"","coordinates":{"Lat":"1.5","LON":-2}}"#);
    assert_eq!(
        found[0].coordinates,
        Some(Coordinates {
            lat: 1.5,
            lon: -2.0
        })
    );
}

#[test]
fn a_cirrus_record_takes_its_id_from_the_action_line_and_lists_its_redirects() {
    let record = |id: u64| {
        let action = json!({"index": {"_type": "page", "_id": id.to_string()}});
        let record = json!({
            "wiki": "trees", "language": "fr", "namespace": 14, "namespace_text": "Catégorie",
            "title": "Ormes", "text": "Des arbres.", "version": 5, "category": ["Arbres"],
            "timestamp": "1970-01-01T00:01:00Z", "outgoing_link": ["Orme_blanc"],
            "redirect": [{"namespace": 0, "title": "Ulmus"}],
            "coordinates": [{"coord": {"lat": 1.5, "lon": 2}, "primary": true, "globe": "earth"}],
        });
        format!("{action}\n{record}\n")
    };
    let file = String::from_iter((1..=300).map(record));
    let (found, report) = read([input(&file)], &every_namespace()).unwrap();
    assert_eq!((found.len(), report.pages_seen), (600, 300));
    for (id, pair) in (1..).zip(found.chunks(2)) {
        let mut document = Page::new(id, "Catégorie:Ormes", "Des arbres.");
        document.namespace = 14;
        document.revision = Some(5);
        document.timestamp = Some(60);
        document.categories = vec!["Arbres".into()];
        document.links = vec!["Orme blanc".into()];
        document.coordinates = Some(Coordinates { lat: 1.5, lon: 2.0 });
        let mut redirect = Page::new("redirect:Ulmus", "Ulmus", "");
        redirect.redirect = Some("Catégorie:Ormes".into());
        assert_eq!(pair, [document, redirect]);
    }
    let inputs = Inputs::open([input(&file)], &options()).unwrap();
    assert_eq!(inputs.site().language.as_deref(), Some("fr"));
    assert_refused(
        file + "{\"index\":{\"_id\":1}}\n",
        Kind::Truncated,
        &["action line"],
    );
}

#[test]
fn a_bad_record_is_named_with_its_line_and_the_page_before_it() {
    let good = String::from_iter((1..=500).map(|id| format!("{{\"id\":{id},\"text\":\"x\"}}\n")));
    let long = "x".repeat(1025);
    for (bad, kind, word) in [
        (r#"{"text":"x"}"#.into(), Kind::Malformed, "no \"id\""),
        (
            r#"{"id":"","text":"x"}"#.into(),
            Kind::Malformed,
            "not empty",
        ),
        (
            r#"{"id":[1],"text":"x"}"#.into(),
            Kind::Malformed,
            "an id is",
        ),
        (
            r#"{"id":1,"abstract":"x"}"#.into(),
            Kind::Malformed,
            "no \"text\"",
        ),
        (
            r#"{"id":1,"text":{}}"#.into(),
            Kind::Malformed,
            "as a string",
        ),
        (
            r#"{"id":1,"text":"\ud800"}"#.into(),
            Kind::Malformed,
            "JSON",
        ),
        (
            r#"{"id":1,"title":NaN}"#.into(),
            Kind::Malformed,
            "at \"NaN",
        ),
        (r#"{"id":1,"text":"x"#.into(), Kind::Malformed, "JSON"),
        (
            b"{\"id\":1,\"text\":\"\xe9\"}".to_vec(),
            Kind::Malformed,
            "UTF-8",
        ),
        (
            json!({"id": long, "text": ""}).to_string().into(),
            Kind::TooLarge,
            "the id",
        ),
        (
            json!({"id": 1, "title": long, "text": ""})
                .to_string()
                .into(),
            Kind::TooLarge,
            "the title",
        ),
    ] {
        let file = [good.as_bytes(), &bad, b"\n", good.as_bytes(), b"nonsense\n"].concat();
        assert_refused(
            file,
            kind,
            &["sample, line 501 ", word, "last good page is id \"500\""],
        );
    }
}

#[test]
fn a_cut_record_or_array_is_truncated() {
    let one = r#"{"id":1,"text":"a"}"#;
    for file in [
        format!("{one}\n{{\"id\":2,\"te"),
        format!("[{one},{{\"id\":2"),
        format!("[{one}"),
    ] {
        assert_refused(&file, Kind::Truncated, &["--allow-truncated"]);
        assert_eq!(ids(&read([input(&file)], &lenient()).unwrap().0), ["1"]);
        assert_eq!(fault(parse_json(file.as_bytes())).0, Kind::Truncated);
    }
    assert_refused("[1, 2]", Kind::Malformed, &["expected a JSON object"]);
    assert_eq!(parse_json(b"[]").unwrap(), []);
    assert_eq!(fault(parse_json(b" ")).0, Kind::Empty);
}

prop_compose! {
    fn any_page()(
        (id, title, text) in (".{1,9}", ".{0,9}", "(?s).{0,400}"),
        (namespace, revision, parent_revision, timestamp, disambiguation) in any::<(i32, Option<u64>, Option<u64>, Option<i32>, bool)>(),
        (redirect, url) in (prop::option::of("[^#]{1,9}"), prop::option::of(".{1,9}")),
        names in prop::collection::vec(".{1,9}", 0..4),
        place in prop::option::of((-90.0..90.0, -180.0..180.0)),
    ) -> Page {
        let timestamp = timestamp.map(i64::from);
        let mut page = Page::new(id, title, "");
        (page.namespace, page.redirect, page.revision, page.timestamp) = (namespace, redirect, revision, timestamp);
        if page.redirect.is_none() {
            (page.text, page.parent_revision, page.url, page.disambiguation) = (text, parent_revision, url, disambiguation);
            page.coordinates = place.map(|(lat, lon)| Coordinates { lat, lon });
            page.links = names.iter().rev().cloned().collect();
            page.categories = names;
        }
        page
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn extracted_pages_read_back_equal_and_in_order(expected in prop::collection::vec(any_page(), 1..60)) {
        let records = Vec::from_iter(expected.iter().map(|p| json!({
            "id": p.id, "title": p.title, "ns": p.namespace, "redirect": p.redirect,
            "text": p.text, "revid": p.revision, "parent_revision": p.parent_revision,
            "timestamp": p.timestamp, "url": p.url, "categories": p.categories,
            "links": p.links, "coordinates": p.coordinates, "disambiguation": p.disambiguation,
        })));
        let array = serde_json::to_vec_pretty(&records).unwrap();
        let mut lines = Vec::new();
        let inputs = Inputs::open([input(array)], &every_namespace()).unwrap();
        extract(inputs, &Progress::new(), &mut lines).unwrap();
        prop_assert_eq!(read([input(lines)], &every_namespace()).unwrap().0, expected);
    }
}

#[test]
fn the_limit_on_nesting_holds_on_every_line() {
    let body = |depth| {
        let value = "[".repeat(depth) + &"]".repeat(depth);
        let brackets = "[".repeat(100);
        format!("{{\"id\":1,\"text\":\"\"}}\n{{\"id\":2,\"text\":\"{brackets}\",\"x\":{value}}}\n")
    };
    assert_eq!(
        sumac_ingest::parse_json(body(63).as_bytes()).unwrap().len(),
        2
    );
    let error = sumac_ingest::parse_json(body(64).as_bytes())
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("line 2") && error.contains("limit of 64"),
        "{error}"
    );
}

#[test]
fn a_redirect_keeps_the_hash_of_its_target_only_if_it_is_said_to_be_exact() {
    for (more, target) in [("", "C"), (r#","redirect_is_exact":true"#, "C#")] {
        let record = format!(r#"{{"id":1,"title":"C sharp","redirect":"C#"{more}}}"#);
        assert_eq!(
            parse_json(record.as_bytes()).unwrap()[0]
                .redirect
                .as_deref(),
            Some(target)
        );
    }
}
