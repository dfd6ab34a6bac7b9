//! What format 2 added must open whole too. `tests/formats/2/additions` is what [`store`] left, and is
//! never written again. The answers are spelled out, so that they hold whatever a later writer does.

use std::path::Path;

use index_core::{DataFolder, Mode, Page, SyncPosition, WriteOptions};
use serde_json::{Value, json};

use crate::formats::{copy, words};
use crate::sandbox::{Sandbox, hits, lines, numbers};

/// Enough for columns with branches, and for an order that differs from that of the ids.
const ALBUMS: usize = 600;

const PAST: &str = r#"<mediawiki xml:lang="en"><page><title>Otter</title><ns>0</ns><id>1</id>
<revision><id>1</id><timestamp>2004-01-20T12:00:00Z</timestamp><text>{{coord|51.5|-0.25}} Otters swim.</text></revision>
<revision><id>2</id><timestamp>2004-03-05T12:00:00Z</timestamp><text>Otters eat eels.</text></revision>
</page></mediawiki>"#;

fn album(id: usize) -> Value {
    let (genre, instrument) = [("Jazz", "piano"), ("rock", "guitar"), ("folk", "fiddle")][id % 3];
    json!({
        "id": id,
        "text": format!("A {instrument} record, take{} of {instrument}{}.", id % 5, id % 4),
        "year": 1900 + id % 100,
        "genre": [genre, "live"],
        "sold": format!("2020-{:02}-15T10:00:00Z", 1 + id % 12),
        "studio": {"place": [id as f64 / 10.0, -2.5]},
        "note": {"kept": true},
    })
}

/// It is long enough to be stored in pieces, and has more bytes than characters.
fn long_text() -> String {
    let filler = "Nothing happens at the café in 東京 today. ".repeat(120);
    format!(
        "Navigation in the U.S.A.\n{filler}\n== Tools ==\n{filler}\nThe pilots write C++ for 10,000 ships.\n{filler}"
    )
}

fn sync_position() -> SyncPosition {
    let mut position = SyncPosition::new("https://example.org/w/api.php".into(), vec![0, 14]);
    (position.time, position.pending) = ("2021-02-03T04:05:06Z".parse().ok(), vec![7]);
    position
}

fn fixture(path: &str) -> Sandbox {
    let (sandbox, kept) = (
        Sandbox::new(),
        Path::new(env!("CARGO_MANIFEST_DIR")).join(path),
    );
    copy(
        [&kept.join("data"), &kept.join("remote")],
        [&sandbox.path("sumac-data"), &sandbox.path("remote")],
    );
    sandbox
}

/// An index for each addition, and a remote with the albums.
fn store() -> Sandbox {
    let sandbox = fixture("tests/formats/1");
    for unused in [
        "remote",
        "sumac-data/maps",
        "sumac-data/jobs",
        "sumac-data/indexes/default",
    ] {
        std::fs::remove_dir_all(sandbox.path(unused)).unwrap();
    }
    let albums = (0..ALBUMS).map(|id| format!("{}\n", album(id)));
    sandbox.write("albums.jsonl", String::from_iter(albums));
    sandbox.write(
        "change.jsonl",
        r#"{"id": 3, "text": "A harp.", "year": 2024.5}"#,
    );
    sandbox.write("long.jsonl", lines(&[["1", "Sailing", &long_text()]]));
    sandbox.write(
        "more.jsonl",
        lines(&[["usa", "", "navigation in the U.S.A."]]),
    );
    sandbox.write("past.xml", PAST);
    for line in [
        "index albums.jsonl --field year:number --field genre:keyword --field sold:time --field studio.place:point",
        "compact --reorder",
        "index --update change.jsonl",
        "push remote",
        "index long.jsonl --language en --index long",
        "index --history month past.xml --index past",
        "index --update more.jsonl --index uploaded",
        "upgrade --index uploaded",
    ] {
        sandbox.run(&words(line));
    }
    let mut options = WriteOptions::default();
    (options.mode, options.sync_position) = (Mode::Replace, Some(sync_position()));
    let index = DataFolder::new(sandbox.path("sumac-data"))
        .index("live")
        .unwrap();
    let writer = index.writer(&options).unwrap();
    writer
        .add(0, &[Page::new("1", "Otter", "It swims.")])
        .unwrap();
    writer.commit(Vec::new(), &|| false).unwrap();
    sandbox
}

fn stored() -> Sandbox {
    const KEPT: &str = "tests/formats/2/additions";
    static WRITTEN: std::sync::Once = std::sync::Once::new();
    WRITTEN.call_once(|| {
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join(KEPT);
        if !kept.exists() && index_core::FORMAT_VERSION == 2 {
            let fresh = store();
            copy(
                [&fresh.path("sumac-data"), &fresh.path("remote")],
                [&kept.join("data"), &kept.join("remote")],
            );
            panic!("{KEPT} was missing and has been written: commit it");
        }
    });
    fixture(KEPT)
}

#[test]
fn fields_open_in_a_reordered_index_and_from_a_remote() {
    let old = stored();
    old.run(&words("pull remote --data pulled"));
    for data in ["sumac-data", "pulled"] {
        let json = |line: &str| old.json(&words(&format!("{line} --data {data}")));
        let count = |query: &str| json(&format!("search {query} --count"))["total"].take();
        for (query, total) in [
            ("piano", 199),
            ("piano --snapshot 1", 200),
            ("year:1990..1999", 60),
            ("year:>2024", 1),
            ("genre:JAZZ", 199),
            ("guitar genre:live", 200),
            ("sold:2020-06", 50),
            ("studio.place:12km,30,-2.5", 3),
            ("year:* -sold:*", 1),
        ] {
            assert_eq!(count(query), total, "{query}");
        }
        let sorted = json("search * --sort year:desc --limit 3 --facet genre");
        assert_eq!(hits(&sorted, "id"), ["3", "99", "199"]);
        let facet = [("live", 599), ("folk", 200), ("rock", 200), ("Jazz", 199)];
        let facet = facet.map(|(value, count)| json!({"value": value, "count": count}));
        assert_eq!(sorted["facets"]["genre"], json!(facet));
        let mut fields = album(17);
        fields
            .as_object_mut()
            .unwrap()
            .retain(|key, _| key != "id" && key != "text");
        assert_eq!(json("get 17")["fields"], fields);

        // Retiring a document takes its values out of the columns, and its keywords out of the counts.
        for line in ["delete 5 99", "compact", "verify"] {
            json(line);
            assert_eq!([count("sold:2020-06"), count("genre:live")], [49, 597]);
        }
    }
}

#[test]
fn a_page_in_pieces_opens_with_its_words_as_written() {
    let (old, text) = (stored(), long_text());
    let json = |line: &str| old.json(&words(&format!("{line} --index long")));
    for line in ["verify", "compact"] {
        json(line);
        assert_eq!(json("get 1")["text"], text);
        for query in ["usa", "navigati*", "c++", "10000", "\"pilots write\""] {
            assert_eq!(old.search(&[query, "--index", "long"]), ["1"], "{query}");
        }
        assert_eq!(json("search pilots")["hits"][0]["section"], "Tools");
        let passage = &json("ask what do pilots write")["passages"][0];
        let [start, end] = numbers(passage, ["start", "end"]).map(|offset| offset as usize);
        let cut = String::from_iter(text.chars().take(end).skip(start));
        assert!(cut.contains("The pilots write C++"), "{cut}");
        assert_eq!([&passage["section"], &passage["text"]], ["Tools", &cut]);
    }
    json("delete 1");
    assert_eq!(numbers(&json("stats"), ["documents", "terms"]), [0, 0]);
}

#[test]
fn a_past_opens_with_its_dates_and_its_own_columns() {
    let old = stored();
    let search = |line: &str| old.search(&words(&format!("{line} --index past")));
    for query in ["swim", "lasteditdate:2004-01", "nearcoord:51.5,-0.25"] {
        assert_eq!(search(&format!("{query} --snapshot 2004-03-30")), ["1"]);
        assert!(search(query).is_empty(), "{query}");
    }
    let trend = old.json(&words("trend eels --index past"));
    assert_eq!(trend["points"][1]["time"], "2004-03-31T23:59:59Z");
    assert_eq!(trend["points"][1]["count"], 1);
}

#[test]
fn an_index_opens_that_was_begun_in_format_1_and_then_upgraded() {
    let old = stored();
    let finds = |query| {
        ["1", "2", "3"].map(|snapshot| {
            (old.search(&[query, "--index", "uploaded", "--snapshot", snapshot])).len()
        })
    };
    assert_eq!(
        ["lutra", "navigation", "usa"].map(finds),
        [[1, 1, 1], [0, 1, 1], [0, 0, 1]]
    );
    old.run(&words("verify --index uploaded"));
}

#[test]
fn the_position_in_a_live_wiki_opens() {
    let old = stored();
    let index = DataFolder::new(old.path("sumac-data"))
        .index("live")
        .unwrap();
    assert_eq!(
        index.newest().unwrap().sync_position(),
        Some(&sync_position())
    );
}
