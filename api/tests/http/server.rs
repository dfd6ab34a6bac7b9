use std::io::{Read, Write};
use std::net::TcpStream;

use serde_json::Value;
use sumac_api::{Server, ServerOptions};

use crate::served::{Reply, Served, ZOO, until};

#[test]
fn every_refusal_is_json() {
    let served = Served::zoo();
    served.get("/nowhere").error(404, "not_found");
    let wrong = served.delete("/healthz");
    wrong.error(405, "method_not_allowed");
    assert!(wrong.head.contains("allow: get"));
    let search = format!("POST {ZOO}/search");
    served.send(&search, &[], "{\"q\": ").error(400, "invalid");
    Reply::read(served.begin(&search, &["content-length: 1048577"])).error(413, "too_large");
    let mut chunked = served.begin(&search, &["transfer-encoding: chunked"]);
    write!(chunked, "100001\r\n{}", " ".repeat(0x10_0001)).unwrap();
    Reply::read(chunked).error(413, "too_large");
}

#[test]
fn a_mistyped_parameter_is_refused_and_changes_nothing() {
    let served = Served::zoo();
    let history = || served.get(&format!("{ZOO}/snapshots?snapshot=1")).json(200);
    let before = history();
    for (method, path, body, name) in [
        ("GET", "search?q=otter&snapshto=1", "", "snapshto"),
        ("GET", "suggest?q=o&limt=1", "", "limt"),
        ("POST", "search", r#"{"q": "otter", "limt": 1}"#, "limt"),
        ("POST", "search?limit=1", r#"{"q": "otter"}"#, "limit"),
        ("POST", "tags?snapshot=1", r#"{"name": "v1"}"#, "snapshot"),
        ("DELETE", "documents/1?dry_run=true", "", "dry_run"),
    ] {
        let reply = served.send(&format!("{method} {ZOO}/{path}"), &[], body);
        assert!(reply.error(400, "invalid").contains(name), "{path}");
    }
    assert_eq!(history(), before);
    served.search("query=otter&%6Cimit=1&").json(200);
    served.get("/healthz?probe=1").json(200);
}

#[test]
fn a_client_that_sends_everything_first_still_reads_its_refusal() {
    let served = Served::with(|options, _| options.max_upload = 1);
    served
        .send("POST /api/v1/jobs", &[], &" ".repeat(32 << 20))
        .error(413, "too_large");
}

#[test]
fn stopping_finishes_the_request_in_flight() {
    let mut served = Served::zoo();
    let body = r#"{"id": 9, "text": "late"}"#;
    let length = format!("content-length: {}", body.len());
    let mut stream = served.begin(
        &format!("POST {ZOO}/documents"),
        &[&length, "expect: 100-continue"],
    );
    stream
        .read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()])
        .unwrap();
    served.stop = None;
    until(|| TcpStream::connect(served.address).err());
    stream.write_all(body.as_bytes()).unwrap();
    assert_eq!(Reply::read(stream).json(200)["added"], 1);
}

#[test]
fn metrics_count_by_route_not_by_path() {
    let served = Served::zoo();
    for id in [1, 2] {
        served.get(&format!("{ZOO}/documents/{id}")).json(200);
    }
    let metrics = served.get("/metrics").text;
    for line in [
        r#"sumac_http_requests_total{status="200",method="GET",route="/api/v1/indexes/{index}/documents/{id}"} 2"#,
        r#"sumac_index_documents{index="zoo"} 3"#,
    ] {
        assert!(
            metrics.lines().any(|found| found == line),
            "{line} in {metrics}"
        );
    }
}

#[test]
fn the_dashboard_comes_under_a_strict_policy_and_is_revalidated() {
    let served = Served::empty();
    let page = served.get("/?q=otter");
    assert!(
        page.head.contains("text/html")
            && page.head.contains("default-src 'none'")
            && !page.head.contains("unsafe")
    );
    let tag = page
        .head
        .lines()
        .find_map(|line| line.strip_prefix("etag: "))
        .unwrap();
    assert_eq!(
        served
            .send("GET /", &[&format!("if-none-match: {tag}")], "")
            .status,
        304
    );
}

#[test]
fn the_openapi_document_describes_each_operation_and_defines_what_it_refers_to() {
    let reply = Served::empty().get("/openapi.json");
    let document = reply.json(200);
    for reference in reply.text.split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
    let items = document["paths"].as_object().unwrap().values();
    let operations: Vec<&Value> = items
        .flat_map(|item| item.as_object().unwrap().values())
        .collect();
    let names: std::collections::HashSet<_> = operations
        .iter()
        .map(|operation| &operation["operationId"])
        .collect();
    assert!(names.len() == operations.len() && names.len() > 20);
    assert!(
        operations
            .iter()
            .all(|operation| operation["summary"].is_string())
    );
}

#[test]
fn unusable_options_are_refused_at_the_start() {
    let served = Served::empty();
    let refusal = |change: &dyn Fn(&mut ServerOptions)| {
        let mut options = served.options.clone();
        change(&mut options);
        Server::bind(options).err().unwrap().to_string()
    };
    assert!(
        refusal(&|options| options.listen = served.address.to_string()).contains("cannot listen")
    );
    assert!(refusal(&|options| options.token = Some(String::new())).contains("token"));
    assert!(refusal(&|options| options.cors = vec!["example.org".into()]).contains("origin"));
    assert!(
        refusal(&|options| options.import_dir = Some(served.path().join("missing")))
            .contains("missing")
    );
}
