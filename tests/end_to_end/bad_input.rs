//! Bad inputs and wrong usage: one clear error, the right exit status, and nothing lost.

use ingest::DEMO_WIKI;

use crate::sandbox::{Sandbox, files, numbers};

#[test]
fn every_bad_input_gives_one_error_and_leaves_the_previous_snapshot() {
    let sandbox = Sandbox::with_demo();
    let before = files(&sandbox.index_folder());
    let good = br#"{"id": "new", "title": "New", "text": "zyzzyva"}"#;
    let packed = zstd::encode_all(DEMO_WIKI, 1).unwrap();
    sandbox.write("good.jsonl", good);
    std::fs::create_dir(sandbox.path("hollow")).unwrap();
    let cases: [(&str, Option<&[u8]>, &str); 10] = [
        ("missing.xml", None, "cannot read"),
        ("hollow", None, "no "),
        ("void.xml", Some(b""), "empty"),
        ("blank.xml", Some(b" \r\n\n"), "empty"),
        (
            "cut.xml",
            Some(&DEMO_WIKI[..DEMO_WIKI.len() / 2]),
            "--allow-truncated",
        ),
        (
            "cut.xml.zst",
            Some(&packed[..packed.len() - 20]),
            "truncated",
        ),
        (
            "cut.jsonl",
            Some(&[good, &b"\n"[..], &good[..30]].concat()),
            "truncated",
        ),
        (
            "404.xml.bz2",
            Some(b"<!DOCTYPE html><html><body>Not Found</body></html>"),
            "HTML",
        ),
        ("prose.txt", Some(b"Dear diary,\n"), "JSON"),
        ("image.png", Some(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), "JSON"),
    ];
    for (name, bytes, cause) in cases {
        if let Some(bytes) = bytes {
            sandbox.write(name, bytes);
        }
        for command in [
            &["index", name][..],
            &["index", "--update", "good.jsonl", name],
        ] {
            let error = sandbox.error(command);
            assert!(error.contains(name) && error.contains(cause), "{error}");
            assert_eq!(files(&sandbox.index_folder()), before, "{name}");
        }
    }
    assert!(sandbox.error(&["index", "-"]).contains("empty"));
    assert_eq!(sandbox.snapshots(), [1]);
    assert!(sandbox.search(&["zyzzyva"]).is_empty());
    sandbox.assert_tidy();
}

#[test]
fn allow_truncated_takes_the_complete_pages_with_a_warning() {
    let sandbox = Sandbox::new();
    let cut = &DEMO_WIKI[..DEMO_WIKI.len() / 2];
    sandbox.write("cut.xml", cut);
    let (out, err) = sandbox.expect(0, &["index", "cut.xml", "--allow-truncated", "--json"]);
    assert!(err.starts_with("warning: cut.xml"), "{err}");
    let [documents, redirects] = numbers(&out.parse().unwrap(), ["documents", "redirects"]);
    assert_eq!(
        (documents + redirects) as usize,
        String::from_utf8_lossy(cut).matches("</page>").count()
    );
}

#[test]
fn commands_on_a_missing_index_fail_and_create_nothing() {
    let sandbox = Sandbox::new();
    for command in [
        "search x",
        "get 1",
        "stats",
        "snapshots",
        "diff 1 2",
        "verify",
        "delete 1",
        "tag x",
        "tag --delete x",
        "rollback 1",
        "branch x",
        "gc --keep 1",
        "compact",
        "merge part",
    ] {
        let error = sandbox.error(&Vec::from_iter(command.split(' ')));
        assert!(
            error.contains("there is no index named \"default\""),
            "{command}: {error}"
        );
    }
    sandbox.error(&["index", "missing.xml"]);
    assert_eq!(sandbox.path("").read_dir().unwrap().count(), 0);
}

#[test]
fn wrong_usage_exits_with_2() {
    let sandbox = Sandbox::new();
    for command in [
        "",
        "serach x",
        "search",
        "search x --limti 3",
        "search x --limit",
        "search x --limit 10001",
        "search x --operator xor",
        "search x --min-score nan",
        "search x --format trec",
        "search x --queries q",
        "search x --threads 0",
        "index",
        "index x --memory 512",
        "index x --language klingon",
        "index x --namespaces talk",
        "get",
        "get 1 --title x",
        "delete",
        "gc",
        "gc --keep 0",
        "rollback",
        "serve --query-timeout 5",
    ] {
        let (out, err) = sandbox.expect(2, &Vec::from_iter(command.split_whitespace()));
        assert!(out.is_empty() && !err.is_empty(), "{command}");
    }
}

#[test]
fn names_cannot_leave_the_data_folder() {
    let sandbox = Sandbox::with_demo();
    let before = files(&sandbox.path(""));
    for command in [
        &["index", "demo.xml", "--index", "../../x"][..],
        &["branch", "../../x"],
        &["tag", "../../x"],
    ] {
        assert!(sandbox.error(command).contains("is not a valid"));
    }
    assert_eq!(files(&sandbox.path("")), before);
}

#[test]
fn verify_names_a_damaged_file() {
    let sandbox = Sandbox::with_demo();
    let pack = sandbox
        .index_folder()
        .join("packs")
        .read_dir()
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let mut bytes = std::fs::read(pack.path()).unwrap();
    bytes[20] ^= 1;
    std::fs::write(pack.path(), bytes).unwrap();
    let name = pack.file_name().into_string().unwrap();
    let (out, err) = sandbox.expect(1, &["verify", "--json"]);
    assert!(out.contains(&name) && err.contains(&name), "{out}{err}");
}
