//! `index`, `delete`, `extract`, `get`, `stats` and `merge`.

use std::fs::File;

use crate::sandbox::{Sandbox, lines, numbers, random_pages};

const COUNTS: [&str; 5] = ["snapshot", "documents", "added", "changed", "removed"];

#[test]
fn index_replaces_update_adds_and_delete_removes() {
    let sandbox = Sandbox::with_pages(&[
        ["1", "Ash", "tree"],
        ["2", "Elm", "tree"],
        ["3", "Oak", "tree"],
    ]);
    sandbox.write(
        "next.jsonl",
        lines(&[
            ["1", "Ash", "tree"],
            ["2", "Elm", "tall tree"],
            ["4", "Yew", "tree"],
        ]),
    );
    assert_eq!(
        numbers(&sandbox.json(&["index", "next.jsonl"]), COUNTS),
        [2, 3, 1, 1, 1]
    );
    assert_eq!(
        numbers(&sandbox.json(&["index", "next.jsonl"]), COUNTS),
        [2, 3, 0, 0, 0]
    );
    assert!(
        sandbox
            .run(&["index", "next.jsonl"])
            .starts_with("Nothing changed.")
    );

    sandbox.write("more.jsonl", lines(&[["-5", "Fir", "tree"]]));
    assert_eq!(
        numbers(&sandbox.json(&["index", "--update", "more.jsonl"]), COUNTS),
        [3, 4, 1, 0, 0]
    );
    let (out, err) = sandbox.expect(0, &["delete", "1", "-5", "99", "--json"]);
    assert_eq!(numbers(&out.parse().unwrap(), COUNTS), [4, 2, 0, 0, 2]);
    assert_eq!(err, "warning: there is no document with the id \"99\"\n");
    assert_eq!(sandbox.search(&["tree"]), ["4", "2"]);
    assert_eq!(
        numbers(
            &sandbox.json(&["stats", "--snapshot", "3"]),
            ["documents", "redirects"]
        ),
        [4, 0]
    );
}

#[test]
fn an_extract_read_from_standard_input_gives_the_same_index() {
    let sandbox = Sandbox::with_demo();
    sandbox.write("demo.jsonl", sandbox.run(&["extract", "demo.xml"]));
    let mut command = sandbox.command(&["index", "-", "--json"]);
    let output = command
        .stdin(File::open(sandbox.path("demo.jsonl")).unwrap())
        .output()
        .unwrap();
    let outcome = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(
        numbers(
            &outcome,
            ["added", "changed", "removed", "redirects_changed"]
        ),
        [0; 4]
    );
    assert!(output.stderr.is_empty(), "progress is for terminals only");
}

#[test]
fn get_finds_by_id_title_and_redirect() {
    let sandbox = Sandbox::new();
    let redirects = r#"{"id": 8, "title": "Lutra", "redirect": "Otter"} {"id": 9, "title": "Lost", "redirect": "Nowhere"}"#;
    sandbox.write(
        "pages.jsonl",
        lines(&[["7", "Otter", "Swims.\n\nDives."]]) + &redirects.replace("} {", "}\n{"),
    );
    sandbox.run(&["index", "pages.jsonl"]);
    for arguments in [
        &["get", "7"][..],
        &["get", "--title", "otter"],
        &["get", "--title", "Lutra"],
    ] {
        assert_eq!(sandbox.run(arguments), "Otter\nid  7\n\nSwims.\n\nDives.\n");
    }
    assert_eq!(sandbox.json(&["get", "8"])["redirect"], "Otter");
    assert_eq!(
        sandbox.json(&["get", "--title", "Lost"])["redirect"],
        "Nowhere"
    );
    assert!(
        sandbox
            .error(&["get", "07"])
            .contains("no document with the id \"07\"")
    );
    assert!(
        sandbox
            .error(&["get", "--title", "Mink"])
            .contains("\"Mink\"")
    );
}

#[test]
fn the_data_folder_comes_from_the_option_then_the_environment() {
    let sandbox = Sandbox::new();
    sandbox.write("pages.jsonl", lines(&[["1", "Ash", "tree"]]));
    for arguments in [
        &["index", "pages.jsonl"][..],
        &["index", "pages.jsonl", "--data", "b", "--index", "trees"],
    ] {
        assert!(
            sandbox
                .command(arguments)
                .env("SUMAC_DATA", "a")
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    assert_eq!(sandbox.search(&["tree", "--data", "a"]), ["1"]);
    assert_eq!(
        sandbox.search(&["tree", "--data", "b", "--index", "trees"]),
        ["1"]
    );
    assert!(!sandbox.path("sumac-data").exists());
}

#[test]
fn the_language_stems_and_is_fixed() {
    let sandbox = Sandbox::new();
    sandbox.write("pages.jsonl", lines(&[["1", "Otter", "swimming"]]));
    sandbox.run(&["index", "pages.jsonl", "--language", "en"]);
    assert_eq!(sandbox.search(&["swims"]), ["1"]);
    assert!(
        sandbox
            .error(&["index", "pages.jsonl", "--language", "none"])
            .contains("cannot change")
    );
}

#[test]
fn merged_parts_rank_as_one_build() {
    let sandbox = Sandbox::new();
    sandbox.write("a.jsonl", random_pages(1, 0..200));
    sandbox.write("b.jsonl", random_pages(2, 150..300));
    let whole = sandbox.copy();
    whole.run(&["index", "a.jsonl", "b.jsonl", "--threads", "1"]);
    sandbox.run(&["index", "a.jsonl", "--data", "a"]);
    sandbox.run(&[
        "index",
        "b.jsonl",
        "--data",
        "b",
        "--memory",
        "1MB",
        "--threads",
        "3",
    ]);
    assert_eq!(sandbox.json(&["merge", "a", "b"])["documents"], 300);
    assert_eq!(sandbox.ranking(), whole.ranking());

    sandbox.run(&["index", "b.jsonl", "--data", "stemmed", "--language", "en"]);
    assert!(
        sandbox
            .error(&["merge", "a", "stemmed"])
            .contains("--language")
    );
}
