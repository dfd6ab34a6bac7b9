//! `sumac fetch`, against servers on loopback that are laid out as Wikimedia's.

use std::collections::HashMap;
use std::fs;
use std::time::Duration;

use ring::digest;

use crate::mock_server::{MockServer, Request, reply};
use crate::sandbox::{Sandbox, files};

const EXPORTS: &str = "/m/other/mediawiki_content_current/testwiki/";
const SHARDS: [&str; 2] = [
    "testwiki-2026-01-01-p1p9.xml.bz2",
    "testwiki-2026-01-01-p10p99.xml.bz2",
];

/// Sumac tells a format by its content, so the shards need not be compressed.
fn shard(name: &str) -> String {
    let (id, text) = (name.len(), "otter ".repeat(1000));
    format!(
        "<mediawiki><page><title>{name}</title><ns>0</ns><id>{id}</id><revision><text>{text}</text></revision></page></mediawiki>"
    )
}

fn checksum_line(algorithm: &'static digest::Algorithm, name: &str) -> String {
    let digest = digest::digest(algorithm, shard(name).as_bytes());
    String::from_iter(digest.as_ref().iter().map(|byte| format!("{byte:02x}"))) + "  " + name + "\n"
}

fn january(name: &str) -> String {
    format!("{EXPORTS}2026-01-01/xml/bzip2/{name}")
}

/// January's export is complete, and February's is still being written.
fn site() -> HashMap<String, String> {
    let listing = ["2025-12-01", "2026-01-01", "2026-02-01"]
        .map(|day| format!("<a href=\"{day}/\">{day}/</a>"));
    let checksums = SHARDS.map(|name| checksum_line(&digest::SHA256, name));
    let mut site = HashMap::from(SHARDS.map(|name| (january(name), shard(name))));
    site.extend([
        (EXPORTS.to_owned(), listing.concat()),
        (january("SHA256SUMS"), checksums.concat()),
    ]);
    site
}

fn serve(site: &HashMap<String, String>, request: &Request) -> Vec<u8> {
    let start = request.headers.get("range").map(|range| {
        range["bytes=".len()..range.len() - 1]
            .parse::<usize>()
            .unwrap()
    });
    match (site.get(&request.path), start) {
        (None, _) => reply(404, "", ""),
        (Some(file), None) => reply(200, "", file),
        (Some(file), Some(start)) if start >= file.len() => reply(416, "", ""),
        (Some(file), Some(start)) => {
            let range = format!(
                "Content-Range: bytes {start}-{}/{}\r\n",
                file.len() - 1,
                file.len()
            );
            reply(206, &range, &file[start..])
        }
    }
}

fn mirror(site: HashMap<String, String>) -> MockServer {
    MockServer::start(move |request| serve(&site, request))
}

#[track_caller]
fn fetch(sandbox: &Sandbox, server: &MockServer, status: i32, more: &[&str]) -> (String, String) {
    let mirror = format!("{}/m/", server.url);
    sandbox.expect(
        status,
        &[
            &["fetch", "testwiki", "--to", "dumps", "--mirror", &mirror],
            more,
        ]
        .concat(),
    )
}

#[track_caller]
fn assert_complete(sandbox: &Sandbox) {
    assert_eq!(files(&sandbox.path("dumps")).len(), SHARDS.len());
    for name in SHARDS {
        let path = sandbox.path(&format!("dumps/testwiki-2026-01-01/{name}"));
        assert_eq!(fs::read_to_string(path).unwrap(), shard(name));
    }
}

#[test]
fn the_newest_complete_export_is_fetched_once_and_the_printed_command_indexes_it() {
    let (sandbox, server) = (Sandbox::new(), mirror(site()));
    let (out, _) = fetch(&sandbox, &server, 0, &["--contact", "ada@example.org"]);
    assert_complete(&sandbox);
    let agent = format!("Sumac/{} (ada@example.org)", env!("CARGO_PKG_VERSION"));
    assert!(
        server
            .take_requests()
            .iter()
            .all(|request| request.headers["user-agent"] == agent)
    );
    let command = Vec::from_iter(out.lines().last().unwrap().split_whitespace().skip(1));
    assert_eq!(sandbox.json(&command)["documents"], 2);

    sandbox.write(
        &format!("dumps/testwiki-2026-01-01/{}", SHARDS[1]),
        "damaged",
    );
    fetch(&sandbox, &server, 0, &[]);
    assert_complete(&sandbox);
    let paths = server
        .take_requests()
        .into_iter()
        .map(|request| request.path);
    assert_eq!(
        Vec::from_iter(paths.filter(|path| path.ends_with(".bz2"))),
        [january(SHARDS[1])]
    );
}

#[test]
fn a_cut_download_resumes_after_the_wait_that_the_server_asks_for() {
    let (site, mut tries) = (site(), 0);
    let server = MockServer::start(move |request| {
        let whole = serve(&site, request);
        tries += usize::from(request.path.ends_with(".bz2"));
        match tries {
            1 => whole[..whole.len() - 100].to_vec(),
            2 => reply(429, "Retry-After: 2\r\n", ""),
            _ => whole,
        }
    });
    let sandbox = Sandbox::new();
    fetch(&sandbox, &server, 0, &[]);
    assert_complete(&sandbox);
    let requests = server.take_requests();
    let [.., refused, resumed, _] = &requests[..] else {
        panic!()
    };
    assert_eq!(
        resumed.headers["range"],
        format!("bytes={}-", shard(SHARDS[0]).len() - 100)
    );
    assert!(resumed.time - refused.time >= Duration::from_secs(2));
}

#[test]
fn a_proxys_failure_and_a_cut_reply_of_no_stated_length_are_tried_again() {
    let cut = format!("HTTP/1.1 200 X\r\n\r\n{}", &shard(SHARDS[0])[..500]);
    let (site, mut faults) = (site(), vec![cut.into_bytes(), reply(522, "", "")]);
    let server = MockServer::start(move |request| {
        let fault = faults.pop_if(|_| request.path == january(SHARDS[0]));
        fault.unwrap_or_else(|| serve(&site, request))
    });
    let sandbox = Sandbox::new();
    fetch(&sandbox, &server, 0, &[]);
    assert_complete(&sandbox);
}

#[test]
fn a_refusal_and_a_file_that_is_not_of_the_dump_are_named() {
    let (sandbox, refusing) = (Sandbox::new(), MockServer::start(|_| reply(403, "", "")));
    assert!(
        fetch(&sandbox, &refusing, 1, &[])
            .1
            .contains("403 Forbidden")
    );
    let folder = sandbox.path("dumps/testwiki-2026-01-01.partial");
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("old.xml"), "").unwrap();
    let (_, error) = fetch(&sandbox, &mirror(site()), 1, &[]);
    assert!(error.contains("old.xml is not part of this dump"));
}

#[test]
fn whatever_an_earlier_run_left_ends_as_the_right_file() {
    let whole = shard(SHARDS[0]);
    let ignoring_ranges = MockServer::start(|request| {
        serve(
            &site(),
            &Request {
                headers: HashMap::new(),
                ..request.clone()
            },
        )
    });
    for server in [mirror(site()), ignoring_ranges] {
        for left in [&whole[..500], "damaged", &whole, &format!("{whole}more")] {
            let sandbox = Sandbox::new();
            fs::create_dir_all(sandbox.path("dumps/testwiki-2026-01-01.partial")).unwrap();
            sandbox.write(
                &format!("dumps/testwiki-2026-01-01.partial/{}.part", SHARDS[0]),
                left,
            );
            fetch(&sandbox, &server, 0, &[]);
            assert_complete(&sandbox);
        }
    }
}

#[test]
fn a_wrong_or_oversized_file_leaves_nothing_that_looks_complete() {
    let mut site = site();
    site.insert(january(SHARDS[1]), "something else".into());
    let (sandbox, server) = (Sandbox::new(), mirror(site));
    assert!(
        fetch(&sandbox, &server, 1, &["--max-file", "1KiB"])
            .1
            .contains("larger than the limit")
    );
    assert!(
        fetch(&sandbox, &server, 1, &[])
            .1
            .contains("does not match its checksum")
    );
    let left = Vec::from_iter(files(&sandbox.path("dumps")).into_keys());
    assert_eq!(left, [format!("testwiki-2026-01-01.partial/{}", SHARDS[0])]);
}

#[test]
fn a_name_from_the_server_cannot_leave_the_folder() {
    let mut site = site();
    site.insert(
        january("SHA256SUMS"),
        checksum_line(&digest::SHA256, "../../outside"),
    );
    let sandbox = Sandbox::new();
    assert!(
        fetch(&sandbox, &mirror(site), 1, &[])
            .1
            .contains("not a plain file name")
    );
    assert!(files(&sandbox.path("")).is_empty());
}

#[test]
fn a_server_without_exports_gives_the_classic_dump_or_says_that_it_has_none() {
    let (sandbox, name) = (Sandbox::new(), "testwiki-20260120-pages-articles.xml.bz2");
    assert!(
        fetch(&sandbox, &mirror(HashMap::new()), 1, &[])
            .1
            .contains("no complete dump of testwiki")
    );
    let checksums = ["testwiki-20260120-page.sql.gz", name]
        .map(|name| checksum_line(&digest::SHA1_FOR_LEGACY_USE_ONLY, name));
    let site = HashMap::from([
        (
            "/m/testwiki/latest/testwiki-latest-sha1sums.txt".to_owned(),
            checksums.concat(),
        ),
        (
            "/m/testwiki/latest/testwiki-latest-pages-articles.xml.bz2".to_owned(),
            shard(name),
        ),
    ]);
    fetch(&sandbox, &mirror(site), 0, &[]);
    assert_eq!(
        Vec::from_iter(files(&sandbox.path("dumps")).into_keys()),
        [format!("testwiki-2026-01-20/{name}")]
    );
}
