//! Several processes on one index.

use std::io::Write;
use std::process::Stdio;

use index_core::{DataFolder, SearchOptions};

use crate::sandbox::{Sandbox, hits, lines, random_pages, wait_until};
use crate::server::Server;

#[test]
fn a_second_writer_is_told_and_readers_go_on() {
    let sandbox = Sandbox::with_pages(&[["1", "Ash", "tree"]]);
    let server = Server::start(&sandbox, &[]);
    let mut first = sandbox
        .command(&["index", "-"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    // It holds the lock for as long as its input stays open.
    let mut input = first.stdin.take().unwrap();
    let page = lines(&[["2", "Elm", "tree"]]) + &" ".repeat(1 << 12) + "\n";
    wait_until(|| {
        input.write_all(page.as_bytes()).unwrap();
        sandbox.index_folder().join("UNFINISHED").exists()
    });

    for command in [
        "index pages.jsonl",
        "delete 1",
        "tag x",
        "rollback 1",
        "compact",
        "gc --keep 1",
    ] {
        let error = sandbox.error(&Vec::from_iter(command.split(' ')));
        assert!(error.contains("another writer"), "{command}: {error}");
    }
    let (status, reply) = server.client.put(&lines(&[["3", "Oak", "tree"]])).unwrap();
    assert!(
        status >= 400 && reply.to_string().contains("another writer"),
        "{reply}"
    );
    assert_eq!(sandbox.search(&["tree"]), ["1"]);
    assert_eq!(hits(&server.client.search("tree"), "id"), ["1"]);

    drop(input);
    assert!(first.wait().unwrap().success());
    assert_eq!(sandbox.search(&["tree"]), ["2"]);
    sandbox.assert_tidy();
}

#[test]
fn a_server_picks_up_what_another_process_publishes() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, &[]);
    server
        .client
        .get(404, "/api/v1/indexes/default/search?q=tree");
    for (snapshot, id) in [(1, "ash"), (2, "elm")] {
        sandbox.write("pages.jsonl", lines(&[[id, id, "tree"]]));
        sandbox.run(&["index", "pages.jsonl"]);
        let reply = server.client.search("tree");
        assert_eq!(
            (&reply["snapshot"], hits(&reply, "id")),
            (&snapshot.into(), vec![id.to_owned()])
        );
    }
}

#[test]
fn a_cursor_keeps_its_snapshot_until_another_process_prunes_it() {
    let sandbox = Sandbox::with_pages(&[["1", "Ash", "tree"], ["2", "Elm", "tree"]]);
    let server = Server::start(&sandbox, &[]);
    let first = server.client.search("tree&limit=1");
    let next = format!(
        "/api/v1/indexes/default/search?q=tree&cursor={}",
        first["next"].as_str().unwrap()
    );
    sandbox.run(&["delete", "2"]);
    assert_eq!(hits(&server.client.get(200, &next), "id"), ["2"]);
    sandbox.run(&["gc", "--keep", "1"]);
    server.client.get(410, &next);
}

#[test]
fn a_reader_in_another_process_survives_compact_and_gc() {
    let sandbox = Sandbox::new();
    sandbox.write("old.jsonl", random_pages(1, 0..300));
    sandbox.write("new.jsonl", random_pages(2, 0..10));
    sandbox.run(&["index", "old.jsonl"]);
    let expected = sandbox.search(&["w3"]);
    // Opened and not yet read, so that no mapping keeps its files alive.
    let reader = DataFolder::new(sandbox.path("sumac-data"))
        .index("default")
        .unwrap()
        .newest()
        .unwrap();

    sandbox.run(&["index", "new.jsonl"]);
    sandbox.run(&["compact"]);
    assert_eq!(sandbox.json(&["gc", "--keep", "1"])["snapshots_in_use"], 1);
    let found = reader.search("w3", &SearchOptions::default()).unwrap().hits;
    assert_eq!(
        Vec::from_iter(found.iter().map(|hit| hit.id.as_str())),
        expected
    );
    assert_eq!(reader.documents().map(Result::unwrap).count(), 300);

    drop(reader);
    // A child that another test is starting may hold a copy of the lock for a moment.
    wait_until(|| sandbox.json(&["gc", "--keep", "1"])["snapshots_in_use"] == 0);
    sandbox.assert_tidy();
}
