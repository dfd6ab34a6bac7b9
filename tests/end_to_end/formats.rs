//! What earlier releases stored must open whole. `tests/formats/N` is what [`store`] left in format N:
//! it is never written again, and so [`store`] may only ever be added to under a newer format.

use std::fs;
use std::path::Path;

use index_core::FORMAT_VERSION;
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, files, lines, numbers};
use crate::server::Server;

const WIKI: &str = r#"<mediawiki xml:lang="en">
<siteinfo><sitename>Riverside</sitename><base>https://example.org/wiki/Main_Page</base></siteinfo>
<page><title>Otter</title><ns>0</ns><id>1</id><revision><id>11</id><timestamp>2020-01-02T03:04:05Z</timestamp>
<text>Otters are swimming by the [[Weir]].
== Habits ==
They hold hands. [[Category:Mammals]]</text></revision></page>
<page><title>Weir</title><ns>0</ns><id>2</id><revision><id>12</id>
<text>{{coord|51.5|-0.25}} A low dam at the café in 東京, where a [[Lutra|water dog]] swims.</text></revision></page>
<page><title>Lutra</title><ns>0</ns><id>3</id><redirect title="Otter"/><revision><id>13</id>
<text>#REDIRECT [[Otter]]</text></revision></page>
</mediawiki>"#;

/// Enough for posting trees with branches, a second chunk of each column, and a compression dictionary.
const PAGES: usize = 4200;
const ROWS: usize = 600;

pub(crate) fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

/// An index of three snapshots, a map of each kind, a remote, and a job with the index that it wrote.
fn store() -> Sandbox {
    let sandbox = Sandbox::new();
    let page = |id: usize| {
        let (rare, rule) = (
            "heron ".repeat(usize::from(id.is_multiple_of(40)) * (1 + id % 3)),
            "-".repeat(250),
        );
        lines(&[[
            &id.to_string(),
            "",
            &format!("reed {rare}w{} {rule}", id % 7),
        ]])
    };
    sandbox.write("wiki.xml", WIKI);
    sandbox.write(
        "pages.jsonl",
        (10..10 + PAGES).map(page).collect::<String>(),
    );
    sandbox.write(
        "changes.jsonl",
        lines(&[
            ["40", "Reed", "reed reed bed"],
            ["x y", "", "an otter and a heron"],
        ]),
    );
    let row = |row: usize| {
        format!(
            "{0},{1}.5,{0},{2},g{3},{0},{1},{row},r{row}\n",
            row * 7 % 500,
            row % 11,
            row * 7 % 500 + row % 30,
            row % 2
        )
    };
    let rows: String = (0..ROWS).map(row).collect();
    sandbox.write(
        "rows.csv",
        format!("key,value,start,end,group,x,y,weight,label\n{rows}"),
    );
    for line in [
        "index wiki.xml pages.jsonl",
        "tag first",
        "index --update changes.jsonl",
        "delete 80",
        "map load sum rows.csv --kind sum",
        "map load interval rows.csv --kind interval",
        "map load points rows.csv --kind points",
        "push remote --map sum",
    ] {
        sandbox.run(&words(line));
    }
    run_job(&Server::start(&sandbox, &[]));
    sandbox
}

/// Uploads the wiki, and gives the job's record once it has ended.
fn run_job(server: &Server) -> Value {
    let client = &server.client;
    let upload = client.request("POST", "/api/v1/jobs?index=uploaded&name=wiki.xml");
    let (status, mut job) = client.send(upload, WIKI).unwrap();
    assert_eq!(status, 202, "{job}");
    while job["finished"].is_null() {
        job = client.get(200, &format!("/api/v1/jobs/{}", job["id"]));
    }
    job
}

/// Later releases may add fields, but must give each stored one back.
fn assert_gives_back(reply: &Value, stored: &Value) {
    match stored.as_object() {
        Some(fields) => fields
            .iter()
            .for_each(|(name, field)| assert_gives_back(&reply[name], field)),
        None => assert_eq!(reply, stored),
    }
}

/// Copies the data folder and the remote, under other names where git would pass them over.
pub(crate) fn copy(from: [&Path; 2], to: [&Path; 2]) {
    for (from, to) in from.into_iter().zip(to) {
        for name in files(from).keys() {
            fs::create_dir_all(to.join(name).parent().unwrap()).unwrap();
            fs::copy(from.join(name), to.join(name)).unwrap();
        }
    }
}

fn answers(sandbox: &Sandbox) -> Vec<Value> {
    let queries = [
        "reed",
        "heron OR w3",
        "\"heron heron w6\"",
        "lutra",
        "swim",
        "cafe",
        "東京",
        "incategory:mammals",
        "linksto:Weir",
    ];
    let mut commands = Vec::new();
    for snapshot in ["first", "2", "latest"] {
        commands
            .extend(queries.map(|query| vec!["search", query, "--count", "--snapshot", snapshot]));
    }
    commands.extend(
        [
            "get 1",
            "get 2",
            "get 4000",
            "get --title lutra",
            "diff first latest",
            "map query sum entries --limit 1000",
            "map query interval overlap --from 0 --to 600 --limit 1000",
            "map query points points --limit 1000",
            "map query points window --x-min 30 --x-max 400 --y-min 2 --y-max 7",
        ]
        .map(words),
    );
    let answer = |command: Vec<&str>| {
        let mut answer = sandbox.json(&command);
        // These tell of the run, and of the history's random identity.
        for field in ["took_us", "next"] {
            answer.as_object_mut().unwrap().remove(field);
        }
        answer
    };
    commands.into_iter().map(answer).collect()
}

#[test]
fn every_format_opens_whole_and_can_be_written_on() {
    for version in 1..=FORMAT_VERSION {
        let (old, fresh) = (Sandbox::new(), store());
        let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/formats/{version}"));
        let kept = [&*kept.join("data"), &*kept.join("remote")];
        if version == FORMAT_VERSION && !kept[0].exists() {
            copy([&fresh.path("sumac-data"), &fresh.path("remote")], kept);
            panic!("tests/formats/{version} was missing and has been written: commit it");
        }
        copy(kept, [&old.path("sumac-data"), &old.path("remote")]);

        let json = |line| old.json(&words(line));
        assert_eq!(
            numbers(
                &json("stats"),
                ["snapshot", "documents", "redirects", "retired"]
            ),
            [3, 4202, 1, 2]
        );
        assert_eq!(old.search(&["lutra"]), ["1"]);
        assert_eq!(old.search(&["\"reed bed\""]), ["40"]);
        let passage = &json("ask who holds hands")["passages"][0];
        assert_eq!(
            [&passage["section"], &passage["text"]],
            ["Habits", "They hold hands."]
        );
        assert_eq!(json("search heron --count")["total"], 104);
        assert_eq!(json("map query sum range")["sum"], json!(3285.0));
        assert_eq!(json("map query interval stab --at 7")["count"], 9);
        assert_eq!(
            numbers(&json("map query points window"), ["count", "sum"]),
            [600, 179_700]
        );
        assert_eq!(json("pull remote --map sum --data pulled")["snapshot"], 1);
        assert_eq!(answers(&old), answers(&fresh));

        let server = Server::start(&old, &[]);
        let job = server.client.get(200, "/api/v1/jobs/1");
        assert_eq!(numbers(&job["result"], ["documents", "redirects"]), [2, 1]);
        let stored = fs::read(kept[0].join("jobs/1/job.json")).unwrap();
        assert_gives_back(&job, &serde_json::from_slice(&stored).unwrap());
        let next = run_job(&server);
        assert_eq!(
            (&next["id"], &next["status"]),
            (&json!(2), &json!("succeeded"))
        );
        drop(server);

        // Retiring a page analyses its stored text again, which must give the terms that it gave then.
        for line in [
            "delete 2 120",
            "index --update more.jsonl",
            "compact",
            "map load points more.csv",
            "verify",
        ] {
            for sandbox in [&old, &fresh] {
                sandbox.write("more.jsonl", lines(&[["2", "Weir", "a café by the reeds"]]));
                sandbox.write("more.csv", "x,y,weight\n100,5,9\n");
                sandbox.run(&words(line));
            }
        }
        assert_eq!(answers(&old), answers(&fresh));
    }
}

#[test]
fn an_index_of_format_1_keeps_its_analyzer_until_it_is_upgraded() {
    let old = Sandbox::new();
    let kept = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1");
    copy(
        [&kept.join("data"), &kept.join("remote")],
        [&old.path("sumac-data"), &old.path("remote")],
    );
    old.write(
        "more.jsonl",
        lines(&[["usa", "", "navigation in the U.S.A."]]),
    );
    old.run(&words("index --update more.jsonl"));
    let finds = |snapshot| {
        ["usa", "navigati*"].map(|query| old.search(&[query, "--snapshot", snapshot]).len())
    };
    assert_eq!(finds("latest"), [0, 0]);
    assert_eq!(
        old.search(&["--syntax", "natural", "where are the oters?"])[0],
        "1"
    );

    let before = answers(&old);
    assert_eq!(old.json(&["upgrade"])["snapshot"], 5);
    assert_eq!([finds("4"), finds("latest")], [[0, 0], [1, 1]]);
    assert_eq!(old.json(&["stats"])["analyzer"], 2);
    assert_eq!(old.json(&words("diff 4 5"))["pages"], json!([]));
    let hits = |answers: Vec<Value>| {
        Vec::from_iter(answers.into_iter().map(|mut answer| answer["total"].take()))
    };
    assert_eq!(hits(answers(&old)), hits(before));
    assert_eq!(old.run(&["upgrade"]), "Snapshot 5 is up to date.\n");
    old.run(&["verify"]);
}
