//! Range maps through the command line and their routes.

use std::io::Write;
use std::net::{Shutdown, TcpStream};

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, numbers, wait_until};
use crate::server::{Client, Server};

const RAIN: &str =
    "Day;Millimetres;Place\n24.12.2020;1,5;Oslo\n24.12.2020;1,5;Oslo\n31.12.2020;4;<b>Bergen\n";

#[track_caller]
pub(crate) fn call(client: &Client, status: u16, method: &str, path: &str, body: &str) -> Value {
    let request = client.request(method, &format!("/api/v1/maps/{path}"));
    let (found, reply) = client.send(request, body).unwrap();
    assert_eq!(found, status, "{method} {path}: {reply}");
    reply
}

#[track_caller]
pub(crate) fn get(client: &Client, path: &str) -> Value {
    call(client, 200, "GET", path, "")
}

#[track_caller]
pub(crate) fn post(client: &Client, path: &str, body: &str) -> Value {
    call(client, 200, "POST", path, body)
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn the_commands_of_history_reach_a_loaded_map() {
    let sandbox = Sandbox::new();
    let json = |line| sandbox.json(&words(line));
    sandbox.write("rain.csv", RAIN);
    sandbox.write("bad.csv", "key,value\n2021-01-01,1\n2021-01-02,NaN\n");
    assert!(
        sandbox
            .error(&words("map load rain rain.csv"))
            .contains("give its kind")
    );
    let load = "map load rain rain.csv --kind sum --key day --value millimetres --label place";
    assert_eq!(numbers(&json(load), ["snapshot", "rows"]), [1, 3]);
    assert!(
        sandbox
            .error(&words("map load rain bad.csv"))
            .contains("bad.csv: line 3, column \"value\"")
    );
    json("tag first --map rain");
    assert_eq!(
        numbers(&json(load), ["snapshot", "rows", "added"]),
        [2, 6, 3]
    );
    let range = json("map query rain range --to 2020-12-24 --snapshot first");
    assert_eq!(
        range,
        json!({"snapshot": 1, "count": 2, "sum": 3.0, "min": 1.5, "max": 1.5})
    );
    let top = sandbox.run(&words("map query rain top --k 1"));
    assert_eq!(
        top,
        "key                   value  label\n2020-12-31T00:00:00Z  4.0    <b>Bergen\n"
    );
    assert_eq!(
        numbers(&json("rollback first --map rain"), ["snapshot", "rows"]),
        [3, 3]
    );
    json("branch copy 2 --map rain");
    json("compact --map rain");
    assert_eq!(json("gc --keep 1 --map rain")["snapshots_removed"], 2);
    assert_eq!(json("verify --map rain")["snapshots"], 2);
    assert_eq!(
        json("snapshots --map rain")["snapshots"][1]["inputs"][0]["name"],
        "rain.csv"
    );
    json("map remove rain");
    assert_eq!(
        json("map list")["maps"]
            .as_array()
            .unwrap()
            .iter()
            .map(|map| &map["rows"])
            .collect::<Vec<_>>(),
        [6]
    );
}

#[test]
fn a_map_is_made_filled_paged_combined_and_removed_over_http() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, &[]);
    let client = &server.client;
    let settings = r#"{"kind": "sum", "types": {"key": "integer"}}"#;
    assert_eq!(
        call(client, 201, "PUT", "m", settings)["types"],
        json!({"key": "integer", "value": null})
    );
    call(client, 200, "PUT", "m", settings);
    call(client, 409, "PUT", "m", r#"{"kind": "points"}"#);
    assert_eq!(get(client, "m/range")["count"], 0);
    post(
        client,
        "m/entries",
        r#"[{"key": 9007199254740993, "value": 5}, {"key": 1, "value": 2}, {"key": 1, "value": 2}]"#,
    );
    assert_eq!(get(client, "m/range?from=9007199254740993")["sum"], 5);
    assert_eq!(get(client, "m/range?to=9007199254740992")["sum"], 4);

    let first = get(client, "m/entries?limit=1");
    assert_eq!(
        post(client, "m/delete", r#"{"rows": [{"key": 1, "value": 2}]}"#)["removed"],
        1
    );
    let rest = get(
        client,
        &format!("m/entries?cursor={}", first["next"].as_str().unwrap()),
    );
    assert_eq!(
        (&rest["snapshot"], &rest["entries"][1]["key"]),
        (&json!(2), &json!(9007199254740993u64))
    );
    let many = post(
        client,
        "m/queries?snapshot=2",
        r#"{"queries": [{"op": "rank", "key": 2}, {"op": "select", "rank": 3}]}"#,
    );
    assert_eq!(
        many,
        json!({"snapshot": 2, "results": [{"rank": 2}, {"entry": null}]})
    );
    for (operation, rows) in [("union", 5), ("intersect", 2), ("difference", 1)] {
        let operands = json!({"with": "m", "snapshot": 2, "into": operation}).to_string();
        assert_eq!(
            post(client, &format!("m/{operation}"), &operands)["rows"],
            rows
        );
    }

    post(client, "m/tags", r#"{"name": "full", "snapshot": 2}"#);
    assert_eq!(post(client, "m/delete", r#"{"from": 0}"#)["rows"], 0);
    assert_eq!(
        post(client, "m/rollback", r#"{"snapshot": "full"}"#)["rows"],
        3
    );
    assert_eq!(post(client, "m/compact", "")["snapshot"], 6);
    assert_eq!(post(client, "m/gc", r#"{"keep": 1}"#)["snapshots_kept"], 2);
    assert_eq!(post(client, "m/verify", "")["ok"], true);
    assert_eq!(
        get(client, "m/snapshots")["snapshots"][1]["tags"],
        json!(["full"])
    );
    call(client, 410, "GET", "m/range?snapshot=3", "");
    call(client, 204, "DELETE", "m", "");
    call(client, 404, "GET", "m/range", "");
    assert_eq!(
        client.get(200, "/api/v1/maps")["maps"]
            .as_array()
            .unwrap()
            .len(),
        3
    );
}

#[test]
fn a_bad_request_says_what_is_wrong_and_changes_nothing() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, &[]);
    let client = &server.client;
    post(client, "m/entries?kind=interval", "chr1\t1\t5\n");
    let late_fault =
        "chr1\t1\t2\n".repeat(50_000) + "chr1\t3\t2\n" + &"chr1\t1\t2\n".repeat(50_000);
    for (method, path, body, expected) in [
        (
            "POST",
            "m/entries",
            late_fault.as_str(),
            "line 50001, column \"end\"",
        ),
        ("POST", "m/entries?ky=a", "", "no parameter \"ky\""),
        ("POST", "m/delete", "{}", "from, to and group"),
        (
            "POST",
            "m/queries",
            r#"{"queries": [{"op": "overlap"}, {"op": "top"}]}"#,
            "query 2",
        ),
        ("GET", "m/range", "", "answers stab, overlap and density"),
        ("GET", "m/stab", "", "needs the parameter at"),
        ("GET", "m/stab?at=2021-01-01", "", "needs a number"),
        ("GET", "m/overlap?form=1", "", "no parameter \"form\""),
        ("GET", "m/overlap?cursor=1-1-1-1", "", "cursor"),
        ("GET", "m/density?buckets=0", "", "from 1 to 10000"),
    ] {
        let reply = call(client, 400, method, path, body);
        assert!(
            reply["error"]["message"]
                .as_str()
                .unwrap()
                .contains(expected),
            "{path}: {reply}"
        );
    }
    let address = client
        .request("GET", "/")
        .uri_ref()
        .unwrap()
        .authority()
        .unwrap()
        .to_string();
    let mut cut = TcpStream::connect(&address).unwrap();
    write!(cut, "POST /api/v1/maps/m/entries HTTP/1.1\r\nHost: {address}\r\nContent-Length: 99\r\n\r\nchr1\t1\t2\n").unwrap();
    cut.shutdown(Shutdown::Write).unwrap();
    std::io::copy(&mut cut, &mut std::io::sink()).ok();
    assert_eq!(numbers(&get(client, "m"), ["snapshot", "rows"]), [1, 1]);
}

#[test]
fn the_demo_comes_with_its_three_maps_and_keep_prunes_them() {
    let sandbox = Sandbox::new();
    let server = Server::start(&sandbox, &["--demo", "--keep", "1"]);
    let client = &server.client;
    let documents = &client.get(200, "/api/v1/indexes/demo")["documents"];
    assert_eq!(&get(client, "demo-edits/range")["count"], documents);
    let life = get(client, "demo-lifespans/overlap?limit=1")["intervals"][0].take();
    let alive = |year: &Value| {
        get(client, &format!("demo-lifespans/stab?at={year}"))["intervals"]
            .as_array()
            .unwrap()
            .contains(&life)
    };
    assert!(life["label"].is_string() && alive(&life["start"]) && !alive(&life["end"]));
    assert!(get(client, "demo-places/points")["points"][0]["label"].is_string());
    let derive = client.request("POST", "/api/v1/indexes/demo/derive");
    assert_eq!(client.send(derive, "").unwrap().1["maps"][2]["snapshot"], 2);
    wait_until(|| {
        get(client, "demo-places/snapshots")["snapshots"]
            .as_array()
            .unwrap()
            .len()
            == 1
    });
}
