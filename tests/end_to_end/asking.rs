//! `sumac ask` and `sumac mcp`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

fn animals() -> Sandbox {
    Sandbox::with_pages(&[
        [
            "1",
            "Otter\u{1b}[2J",
            "A mammal of 東京.\n\n== Diet ==\nIt eats clams\u{1b}[0m. It floats.",
        ],
        ["2", "Heron", "A bird that eats fish."],
    ])
}

#[test]
fn ask_prints_passages_for_a_person_and_for_a_program() {
    let sandbox = animals();
    let shown = sandbox.run(&["ask", "who", "eats", "clams?", "-bird"]);
    assert!(
        shown.contains("§ Diet  id 1, characters 28 to 57") && shown.contains("It floats."),
        "{shown}"
    );
    assert!(
        shown.contains("1 passage in snapshot 1") && !shown.contains('\u{1b}'),
        "{shown}"
    );

    sandbox.write("questions.tsv", "a\twho eats fish\nb\t(zebra\n");
    let printed = sandbox.run(&[
        "ask",
        "--queries",
        "questions.tsv",
        "--json",
        "--limit",
        "1",
    ]);
    let lines = Vec::from_iter(
        printed
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()),
    );
    let alone = sandbox.json(&["ask", "who eats fish", "--limit", "1"]);
    assert_eq!(alone["passages"][0]["text"], "A bird that eats fish.");
    assert_eq!(
        (&lines[0]["name"], &lines[0]["passages"]),
        (&json!("a"), &alone["passages"])
    );
    assert_eq!(
        (&lines[1]["name"], &lines[1]["passages"]),
        (&json!("b"), &json!([]))
    );
    assert_eq!(
        sandbox.json(&["ask", "who eats clamms"])["searched"],
        "who eats clams"
    );
    sandbox.expect(2, &["ask", "fish", "--words", "0"]);
}

#[test]
fn a_model_that_cannot_be_loaded_is_an_error_that_says_what_to_do() {
    let message = animals().error(&["ask", "fish", "--rerank", "./absent"]);
    let advice = if cfg!(feature = "rerank") {
        "neither a folder nor a name"
    } else {
        "--features rerank"
    };
    assert!(message.contains(advice), "{message}");
}

#[cfg(feature = "rerank")]
#[test]
fn a_cross_encoder_puts_the_answer_before_a_page_that_only_repeats_the_question() {
    let sandbox = Sandbox::with_pages(&[
        [
            "1",
            "Quiz night",
            "Round one asks what sea otters eat, and round two what sea lions eat.",
        ],
        ["2", "Diet", "Sea otters feed on urchins, crabs and clams."],
    ]);
    let ids = |options: &[&str]| {
        let reply = sandbox.json(&[&["ask", "what do sea otters eat"], options].concat());
        [0, 1].map(|rank| reply["passages"][rank]["id"].clone())
    };
    assert_eq!(ids(&[]), ["1", "2"]);
    assert_eq!(
        ids(&["--rerank", "cross-encoder/ms-marco-MiniLM-L6-v2"]),
        ["2", "1"]
    );
}

#[test]
fn mcp_answers_on_standard_output_and_ends_with_its_input() {
    assert!(Sandbox::new().error(&["mcp"]).contains("no index"));
    let sandbox = animals();
    let mut child = sandbox
        .command(&["mcp"])
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut replies = BufReader::new(output).lines();
    let mut request = |id: u32, method: &str, params: Value| {
        writeln!(
            input,
            "{}",
            json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
        )
        .unwrap();
        serde_json::from_str::<Value>(&replies.next().unwrap().unwrap()).unwrap()["result"].take()
    };
    let client = json!({"protocolVersion": "2025-11-25", "capabilities": {}, "clientInfo": {"name": "test", "version": "1"}});
    assert_eq!(
        request(1, "initialize", client)["serverInfo"]["name"],
        "sumac"
    );
    let read = request(
        2,
        "tools/call",
        json!({"name": "read", "arguments": {"title": "heron"}}),
    );
    assert_eq!(
        read["content"][0]["text"],
        "Heron (id 2, snapshot 1)\n\nA bird that eats fish."
    );
    let loose =
        json!({"name": "search", "arguments": {"query": "does a heron eat \"raw oysters\"?"}});
    let found = request(3, "tools/call", loose)["content"][0]["text"].to_string();
    assert!(found.contains("Warning: no page has the words in quotes"));
    drop(input);
    assert!(child.wait().unwrap().success());
}
