//! What reaches the screen or the pipe.

use crate::sandbox::{Sandbox, lines};

#[test]
fn control_characters_in_users_text_never_come_out_raw() {
    let hostile = "x\u{1b}]0;owned\u{7}\u{9b}2J\r\u{202e}y";
    let text = format!("Lead.\n\n== {hostile} ==\notter {hostile}");
    let sandbox = Sandbox::with_pages(&[["1", "Plain", "plain"]]);
    let file = if cfg!(unix) { hostile } else { "pages" };
    sandbox.write(file, lines(&[[hostile, hostile, &text]]));
    sandbox.write("q.tsv", "a\totter\n");
    sandbox.run(&["index", file]);
    let commands: [(i32, &[&str]); 9] = [
        (0, &["search", "otter", "--explain"]),
        (0, &["search", "--queries", "q.tsv"]),
        (0, &["get", hostile]),
        (0, &["diff", "1", "2"]),
        (1, &["stats", "--data", hostile]),
        (1, &["index", &format!("{hostile}.missing")]),
        (1, &["search", "--queries", file]),
        (2, &["search", "x", "--limit", hostile]),
        (0, &["snapshots"]),
    ];
    for (status, command) in commands {
        for json in [&[][..], &["--json"]] {
            let (out, err) = sandbox.expect(status, &[command, json].concat());
            let said = out + &err;
            assert!(
                !said.contains(['\u{1b}', '\u{7}', '\u{9b}', '\r', '\u{202e}']),
                "{command:?}: {said:?}"
            );
        }
    }
    assert_eq!(sandbox.json(&["get", hostile])["title"], hostile);
}

#[test]
fn matches_are_coloured_only_where_colour_is_wanted() {
    let sandbox = Sandbox::with_pages(&[["1", "Otter", "It eats fish."]]);
    assert!(!sandbox.run(&["search", "fish"]).contains('\u{1b}'));
    let output = sandbox
        .command(&["search", "fish"])
        .env("CLICOLOR_FORCE", "1")
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(
        text.contains("It eats \u{1b}[33m\u{1b}[1mfish\u{1b}[0m."),
        "{text:?}"
    );
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with_demo();
    sandbox.write("q.tsv", "a\ttree\n");
    for command in [
        "search tree",
        "search tree --json",
        "search --queries q.tsv",
        "extract demo.xml",
        "get 1",
        "stats",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox
            .command(&Vec::from_iter(command.split(' ')))
            .stdout(writer)
            .output()
            .unwrap();
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{command}: {output:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_under_the_output_is_a_failure() {
    let sandbox = Sandbox::with_demo();
    for command in [&["stats"][..], &["extract", "demo.xml"]] {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        let output = sandbox.command(command).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1));
        assert!(
            output
                .stderr
                .starts_with(b"error: cannot write the output: No space"),
            "{output:?}"
        );
    }
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Sandbox::new().run(&["completions", shell]);
        assert!(
            script.contains("rollback") && script.contains("allow-truncated"),
            "{shell}"
        );
    }
}
