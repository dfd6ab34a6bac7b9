//! `index --history`, and the reads that span its snapshots.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, numbers};
use crate::server::Server;

/// A revision's id, date and wikitext.
type Revision<'a> = (u32, &'a str, &'a str);

fn page(id: u32, title: &str, tags: &str, revisions: &[Revision<'_>]) -> String {
    let revision = |(id, date, text): &Revision<'_>| {
        format!(
            "<revision><id>{id}</id><timestamp>{date}T12:00:00Z</timestamp><text>{text}</text></revision>"
        )
    };
    let revisions = String::from_iter(revisions.iter().map(revision));
    format!("<page><title>{title}</title><ns>0</ns><id>{id}</id>{tags}{revisions}</page>")
}

fn dump(pages: &[String]) -> String {
    format!("<mediawiki xml:lang=\"en\">{}</mediawiki>", pages.concat())
}

/// Revision 90 was imported: it is the oldest, and has the highest id.
const OTTER: [Revision<'_>; 4] = [
    (1, "2004-01-20", "Otters swim in a river."),
    (2, "2004-03-05", "Otters eat fish."),
    (3, "2004-03-25", "Otters eat eels in a river."),
    (90, "2003-11-02", "A weasel."),
];

fn wiki() -> Sandbox {
    let sandbox = Sandbox::new();
    let lutra = [
        (4, "2004-01-21", "A genus of the river."),
        (5, "2004-06-01", "#REDIRECT [[Otter]]"),
    ];
    let pages = [
        page(1, "Otter", "", &OTTER),
        page(2, "Lutra", "<redirect title=\"Otter\"/>", &lutra),
    ];
    sandbox.write("wiki.xml", dump(&pages));
    sandbox
}

fn column(reply: &Value, list: &str, field: &str) -> Value {
    Value::from_iter(
        reply[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry[field].clone()),
    )
}

#[test]
fn each_period_with_a_change_gets_a_snapshot_dated_at_its_end() {
    let sandbox = wiki();
    let report = sandbox.run(&["index", "--history", "month", "wiki.xml"]);
    assert!(
        report.starts_with("Published 4 snapshots, from 2003-11-30 to 2004-06-30."),
        "{report}"
    );
    let trend = sandbox.json(&["trend", "river"]);
    let ends = ["2003-11-30", "2004-01-31", "2004-03-31", "2004-06-30"];
    assert_eq!(
        column(&trend, "points", "time"),
        json!(ends.map(|day| format!("{day}T23:59:59Z")))
    );
    assert_eq!(column(&trend, "points", "count"), json!([0, 2, 2, 1]));
    assert_eq!(column(&trend, "points", "documents"), json!([1, 2, 2, 1]));
    let everything = sandbox.json(&["trend", "*"]);
    assert_eq!(column(&everything, "points", "count"), json!([1, 2, 2, 1]));
    assert_eq!(sandbox.search(&["swim", "--snapshot", "2004-03-30"]), ["1"]);
    assert!(
        sandbox
            .search(&["fish OR swim", "--snapshot", "2004-03-31"])
            .is_empty()
    );
    assert_eq!(
        sandbox.search(&["lutra", "--snapshot", "2004-05-01"]),
        ["2"]
    );
    assert_eq!(sandbox.search(&["lutra"]), ["1"]);
    assert!(
        sandbox
            .error(&["search", "a", "--snapshot", "2003-01-01"])
            .contains("as old as")
    );
    assert!(
        sandbox
            .run(&["index", "wiki.xml"])
            .starts_with("Nothing changed")
    );
    sandbox.assert_tidy();
}

#[test]
fn a_later_dump_completes_the_last_period_and_adds_its_own() {
    let sandbox = wiki();
    let vole = page(3, "Vole", "", &[(6, "2004-01-01", "A rodent.")]);
    sandbox.write(
        "early.xml",
        dump(&[page(1, "Old title", "", &OTTER[..2]), vole]),
    );
    sandbox.run(&["index", "--history", "month", "early.xml"]);
    let later = sandbox.json(&["index", "--history", "month", "wiki.xml"]);
    assert_eq!(
        later["history"],
        json!({"snapshots": 2, "from": "2004-03-31T23:59:59Z", "to": "2004-06-30T23:59:59Z"})
    );
    assert!(
        later["warnings"][0]
            .as_str()
            .unwrap()
            .starts_with("1 of the index's pages")
    );
    assert_eq!(sandbox.search(&["eels", "--snapshot", "2004-03-31"]), ["1"]);
    for again in ["wiki.xml", "early.xml"] {
        assert_eq!(
            sandbox.json(&["index", "--history", "day", again])["published"],
            false
        );
    }
}

#[test]
fn a_page_may_be_split_over_inputs_and_records_need_only_timestamps() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xml",
        dump(&[page(1, "Otter", "<redirect title=\"Vole\"/>", &OTTER[..1])]),
    );
    sandbox.write(
        "b.jsonl",
        r#"{"id": 1, "text": "later", "timestamp": "2005-05-05T00:00:00Z"}
        {"id": 1, "text": "earlier", "timestamp": "2005-01-01T00:00:00Z"}
        {"id": 2, "text": "timeless"}"#,
    );
    let report = sandbox.json(&["index", "--history", "year", "b.jsonl", "a.xml"]);
    assert!(
        report["warnings"][0]
            .as_str()
            .unwrap()
            .contains("no timestamp")
    );
    assert_eq!(
        sandbox
            .search(&["swim OR timeless", "--snapshot", "1"])
            .len(),
        2
    );
    assert_eq!(sandbox.search(&["later"]), ["1"]);
    assert_eq!(sandbox.snapshots(), [2, 1]);
}

#[test]
fn what_a_page_redirects_to_today_does_not_reach_into_its_past() {
    let (sandbox, today) = (Sandbox::new(), "<redirect title=\"Otter\"/>");
    let hide = |page: String| page.replace("<text>hidden</text>", "<text deleted=\"deleted\"/>");
    let (list, to_mink) = ("# ash\n# oak", "#REDIRECT [[Mink]]");
    let early = [
        page(1, "Otter", "", &OTTER),
        page(2, "Trees", today, &[(4, "2004-01-02", list)]),
        page(3, "Vison", today, &[(5, "2004-01-02", to_mink)]),
        hide(page(
            4,
            "Neovison",
            today,
            &[(6, "2004-01-02", to_mink), (7, "2005-01-02", "hidden")],
        )),
        hide(page(5, "Lutra", today, &[(8, "2005-01-02", "hidden")])),
        page(6, "Mink", "", &[(9, "2004-01-02", "A weasel.")]),
    ];
    let late = [(2, "Trees"), (3, "Vison")].map(|(id, title)| {
        page(
            id,
            title,
            today,
            &[(10 + id, "2005-01-02", "#ZUMZIEL [[otter]] x")],
        )
    });
    sandbox.write("early.xml", dump(&early));
    sandbox.write("late.xml", dump(&late));
    sandbox.run(&["index", "--history", "year", "early.xml", "late.xml"]);
    for (word, then, now) in [
        ("ash", json!(["Trees"]), json!([])),
        ("vison", json!(["Mink"]), json!(["Otter"])),
        ("neovison", json!(["Mink"]), json!(["Otter"])),
        ("lutra", json!([]), json!(["Otter"])),
    ] {
        let found = ["2004-12-31", "2005-12-31"]
            .map(|date| sandbox.json(&["search", word, "--snapshot", date]));
        assert_eq!(
            found.map(|found| column(&found, "hits", "title")),
            [then, now],
            "{word}"
        );
    }
}

#[test]
fn a_history_that_cannot_be_had_is_explained_and_publishes_nothing() {
    let sandbox = wiki();
    sandbox.write("undated.jsonl", r#"{"id": 1, "text": "timeless"}"#);
    assert!(
        sandbox
            .error(&["index", "--history", "day", "undated.jsonl"])
            .contains("timestamp")
    );
    sandbox.write("cut.xml", &dump(&[page(7, "Eel", "", &OTTER)])[..300]);
    assert!(
        sandbox
            .error(&["index", "--history", "day", "wiki.xml", "cut.xml"])
            .contains("truncated")
    );
    sandbox.expect(2, &["index", "--history", "week", "wiki.xml"]);
    sandbox.error(&["stats"]);

    sandbox.run(&["index", "wiki.xml"]);
    let (out, err) = sandbox.expect(0, &["index", "--history", "day", "wiki.xml"]);
    assert!(
        out.starts_with("Nothing changed") && err.contains("new --index"),
        "{out}{err}"
    );
}

#[test]
fn both_fronts_list_a_pages_versions_and_a_trend_alike() {
    let sandbox = wiki();
    sandbox.run(&["index", "--history", "month", "wiki.xml"]);
    sandbox.run(&["compact"]);
    sandbox.run(&["delete", "1"]);
    let versions = sandbox.json(&["versions", "1"]);
    assert_eq!(
        column(&versions, "versions", "snapshot"),
        json!([6, 3, 2, 1])
    );
    assert_eq!(
        column(&versions, "versions", "change"),
        json!(["removed", "changed", "changed", "added"])
    );
    let titled = sandbox.json(&["versions", "--title", "Lutra"]);
    assert_eq!(
        column(&titled, "versions", "redirect"),
        json!(["Otter", null])
    );
    assert!(
        sandbox
            .error(&["versions", "9"])
            .contains("no kept snapshot")
    );

    let server = Server::start(&sandbox, &[]);
    let get = |status, route: &str| {
        server
            .client
            .get(status, &format!("/api/v1/indexes/default/{route}"))
    };
    assert_eq!(
        get(200, "documents/1/versions")["versions"],
        versions["versions"]
    );
    assert_eq!(
        get(200, "trend?q=river+-genus")["points"],
        sandbox.json(&["trend", "river", "-genus"])["points"]
    );
    let first = get(200, "trend?q=river&snapshot=2004-04-01&limit=2");
    assert_eq!(column(&first, "points", "snapshot"), json!([2, 3]));
    assert_eq!(numbers(&first, ["snapshot", "next"]), [3, 2]);
    assert_eq!(
        column(
            &get(200, "documents/1/versions?before=3&limit=1"),
            "versions",
            "revision"
        ),
        json!([1])
    );
    get(404, "documents/2/versions?snapshot=1");
    for refused in [
        "trend",
        "trend?q=fish+AND",
        "trend?q=a&limit=10001",
        "trend?q=a&offset=1",
    ] {
        get(400, refused);
    }
}
