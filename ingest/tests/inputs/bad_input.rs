use sumac_ingest::{Input, InputErrorKind as Kind, Inputs};

use crate::samples::*;

#[test]
fn what_is_no_dump_is_named() {
    for (content, kind, word) in [
        ("", Kind::Empty, "empty"),
        ("\u{feff} \n", Kind::Empty, "empty"),
        ("<!DOCTYPE html>\n<p>Not found", Kind::NotADump, "HTML"),
        ("<html><body>502<br></body></html>", Kind::NotADump, "HTML"),
        (
            "<?xml version=\"1.0\"?><Error><Code>1</Code></Error>",
            Kind::NotADump,
            "no <page>",
        ),
        ("600:1:Elm\n600:2:Oak\n", Kind::NotADump, "multistream"),
        ("<doc id=\"1\">\nElm\n</doc>", Kind::NotADump, "--json"),
        ("PK\x03\x04", Kind::NotADump, "zip"),
        ("id,\x1b[2Jtext\n", Kind::NotADump, "\"id,\\u{1b}[2Jtext\""),
    ] {
        assert_refused(content, kind, &["sample: ", word]);
        assert_refused(bz2(content.as_bytes()), kind, &[word]);
        assert_eq!(fault(read([input(content)], &lenient())).0, kind);
    }
}

#[test]
fn a_missing_file_fails_before_anything_is_read() {
    let inputs = [input(long_dump(1)), Input::Path("no/such/dump".into())];
    let (kind, message) = fault(Inputs::open(inputs, &options()));
    assert_eq!(kind, Kind::Unreadable);
    assert!(message.starts_with("no/such/dump: "), "{message}");
}

#[test]
fn a_stub_dump_is_named_and_a_lone_page_without_text_is_warned_of() {
    let stub = page(1, "Elm", "").replace("<text></text>", "<text bytes=\"12\" id=\"3\"/>");
    assert_refused(dump(&stub), Kind::Stub, &["stub dump"]);
    assert_refused(
        format!("<mediawiki>{}<<", stub.repeat(1000)),
        Kind::Stub,
        &[],
    );
    let (found, report) = read([input(dump(&(stub + &page(2, "Oak", "x"))))], &options()).unwrap();
    assert_eq!(ids(&found), ["2"]);
    assert_eq!(
        report.warnings,
        ["sample: left out 1 page that has no revision with text"]
    );
}

#[test]
fn every_cut_of_a_dump_fails_or_gives_just_its_complete_pages() {
    let xml = dump(&(page(1, "Élm", "a &amp; é<!-- c -->") + &page(2, "Oak", "<![CDATA[b]]>")));
    for length in 1..xml.trim_end().len() {
        let cut = &xml.as_bytes()[..length];
        let complete = cut.windows(7).filter(|w| w == b"</page>").count();
        assert_refused(cut, Kind::Truncated, &["sample, line "]);
        match read([input(cut)], &lenient()) {
            Ok((found, report)) => {
                assert_eq!(found, pages(&xml)[..complete]);
                assert!(report.warnings[0].contains("truncated"));
            }
            Err(_) => assert_eq!(complete, 0),
        }
    }
}

#[test]
fn a_cut_is_told_with_its_place_and_the_inputs_after_it_are_read_if_allowed() {
    let xml = long_dump(100);
    let cut = &xml[..xml.find("<id>900</id>").unwrap()];
    let place = format!("line 360 (byte {} of the text)", cut.len());
    let words = [
        &place,
        "within the page \"Tree 90\"",
        "last good page is \"Tree 89\" (id 89)",
    ];
    assert_refused(cut, Kind::Truncated, &words);
    let (found, report) = read([input(cut), input(&xml)], &lenient()).unwrap();
    assert_eq!(
        (found.len(), report.warnings.len(), report.sources.len()),
        (189, 1, 2)
    );
}

#[test]
fn malformed_xml_is_never_misread() {
    let xml = long_dump(100);
    let (before, after) = xml.split_once("<id>900</id><text>").unwrap();
    for (bad, word) in [
        (&b"<text>caf\xe9 "[..], "not valid UTF-8"),
        (b"<text>a & b", "ampersand"),
        (b"<text>&bomb;", "\"&bomb;\""),
        (b"<text>&#xD800;", "no character reference"),
        (b"<text></txet>", "malformed"),
        (b"<page>", "before the page \"Tree 90\" has ended"),
    ] {
        let file = [before.as_bytes(), bad, after.as_bytes()].concat();
        assert_refused(&file, Kind::Malformed, &["line 360 ", word, "\"Tree 89\""]);
        assert!(read([input(file)], &lenient()).is_err());
    }
    let lone_surrogate = [&[0xff, 0xfe, b'<', 0, 0, 0xd8][..], &[b'a', 0].repeat(9)].concat();
    assert_refused(lone_surrogate, Kind::Malformed, &["not valid UTF-16LE"]);
    assert_refused(
        "<?xml version='1.0' encoding='runes'?>",
        Kind::Malformed,
        &["\"runes\""],
    );
}

#[test]
fn declared_entities_are_not_expanded() {
    let xml = format!(
        "<!DOCTYPE mediawiki [<!ENTITY a \"x\">]>{}",
        dump(&page(1, "Elm", "&a;"))
    );
    assert_refused(xml, Kind::Malformed, &["not expanded"]);
}

#[test]
fn junk_after_the_root_is_a_warning() {
    for junk in ["done", "\0\0\0", "<br><page>", "<", "<!x"] {
        let (found, report) = read([input(long_dump(1) + junk)], &options()).unwrap();
        assert_eq!(found.len(), 1);
        assert_eq!(
            report.warnings,
            ["sample: ignored junk after the root element, from line 7"]
        );
    }
}

#[test]
fn no_page_in_the_namespaces_points_at_the_option() {
    let (found, report) =
        read([input(long_dump(2).replace("<ns>0", "<ns>4"))], &options()).unwrap();
    assert_eq!((found.len(), report.pages_seen), (0, 2));
    assert!(report.warnings[0].contains("--namespaces"));
}

#[test]
fn limits_are_enforced_before_the_end_is_reached() {
    let huge = "x".repeat(33 << 20);
    for (content, word) in [
        (
            format!("<page><title>Elm</title><revision><text>{huge}"),
            "32 MiB",
        ),
        (format!("{{\"id\":1,\"text\":\"{huge}"), "32 MiB"),
        (format!("<mediawiki a=\"{huge}"), "longer than the limit"),
        (format!("<page><title>{huge}"), "longer than the limit"),
        (page(1, &huge[..1025], ""), "limit of 1024"),
        ("<a>".repeat(65), "deeper"),
        (format!("{{\"a\":{}", "[".repeat(64)), "deeper"),
    ] {
        assert_refused(content, Kind::TooLarge, &[word]);
    }
}
