//! `snapshots`, `diff`, `tag`, `rollback`, `branch`, `gc` and `compact`.

use crate::sandbox::{Sandbox, lines, numbers};

/// Snapshot 1 has the trees 1 and 2; snapshot 2 renames 2, adds 3 and lacks 1.
fn two_snapshots() -> Sandbox {
    let sandbox = Sandbox::with_pages(&[["1", "Ash", "tree"], ["2", "Elm", "tree"]]);
    sandbox.write(
        "next.jsonl",
        lines(&[["2", "Ulmus", "tree"], ["3", "Oak", "tree"]]),
    );
    sandbox.run(&["index", "next.jsonl"]);
    sandbox
}

#[test]
fn an_old_snapshot_is_searched_by_number_tag_or_time() {
    let sandbox = two_snapshots();
    sandbox.run(&["tag", "first", "1"]);
    let first = &sandbox.json(&["snapshots"])["snapshots"][1];
    assert_eq!(first["inputs"][0]["name"], "pages.jsonl");
    for name in ["1", "first", first["time"].as_str().unwrap()] {
        assert_eq!(sandbox.search(&["tree", "--snapshot", name]), ["1", "2"]);
    }
    assert_eq!(sandbox.search(&["tree"]), ["2", "3"]);
    let table = sandbox.run(&["snapshots"]);
    assert!(
        table
            .lines()
            .nth(2)
            .unwrap()
            .contains("first  pages.jsonl ("),
        "{table}"
    );
    assert!(
        sandbox
            .error(&["search", "tree", "--snapshot", "2001-01-01"])
            .contains("as old as")
    );
}

#[test]
fn diff_lists_and_counts() {
    let sandbox = two_snapshots();
    assert_eq!(
        sandbox.run(&["diff", "1", "2"]),
        "- 1\tAsh\n~ 2\tUlmus (was Elm)\n+ 3\tOak\nFrom snapshot 1 to 2: 1 added, 1 changed, 1 removed.\n"
    );
    let report = sandbox.json(&["diff", "2", "1", "--limit", "1"]);
    assert_eq!(
        numbers(&report, ["from", "to", "added", "changed", "removed"]),
        [2, 1, 1, 1, 1]
    );
    assert_eq!(report["pages"].as_array().unwrap().len(), 1);
}

#[test]
fn rollback_publishes_and_a_branch_goes_its_own_way() {
    let sandbox = two_snapshots();
    assert_eq!(
        numbers(&sandbox.json(&["rollback", "1"]), ["snapshot", "origin"]),
        [3, 1]
    );
    sandbox.run(&["branch", "trial", "2"]);
    sandbox.run(&["delete", "2", "--index", "trial"]);
    assert_eq!(sandbox.search(&["tree"]), ["1", "2"]);
    assert_eq!(sandbox.search(&["tree", "--index", "trial"]), ["3"]);
    assert!(
        sandbox
            .error(&["branch", "trial"])
            .contains("exists already")
    );
}

#[test]
fn gc_spares_a_tagged_snapshot_until_the_tag_goes() {
    let sandbox = two_snapshots();
    sandbox.run(&["tag", "first", "1"]);
    assert_eq!(sandbox.json(&["compact"])["snapshot"], 3);
    sandbox.run(&["gc", "--keep", "1"]);
    assert_eq!(sandbox.snapshots(), [3, 1]);
    assert!(
        sandbox
            .error(&["stats", "--snapshot", "2"])
            .contains("pruned")
    );
    sandbox.run(&["tag", "--delete", "first"]);
    sandbox.run(&["gc", "--keep", "1"]);
    assert_eq!(sandbox.snapshots(), [3]);
    assert_eq!(sandbox.search(&["tree"]), ["2", "3"]);
    sandbox.assert_tidy();
}
