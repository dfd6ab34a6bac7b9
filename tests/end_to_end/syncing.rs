//! `sumac sync`, against a small imitation of MediaWiki that can misbehave.
//! `tests/mediawiki` follows a real one through every kind of change.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use jiff::Timestamp;
use serde_json::{Value, json};

use crate::mock_server::{MockServer, Request, reply};
use crate::sandbox::{Sandbox, numbers, wait_until};
use crate::server::Server;

/// May replace the reply that the wiki would give.
type Fault = Box<dyn FnMut(&Request, &mut Value) -> Option<Vec<u8>> + Send>;

#[derive(Default)]
struct State {
    /// Revision and text by id. A page's title is `Page ID`.
    pages: BTreeMap<u32, (i64, String)>,
    changes: Vec<Value>,
    /// Goes on by an hour at each change and each round.
    clock: i64,
    fault: Option<Fault>,
}

impl State {
    fn tick(&mut self) -> String {
        self.clock += 1;
        Timestamp::from_second(1_700_000_000 + 3600 * self.clock)
            .unwrap()
            .to_string()
    }

    /// Without a text, deletes the page. As on old wikis, a log entry has no page id.
    fn change(&mut self, id: u32, text: Option<&str>) {
        let (timestamp, revision) = (self.tick(), self.clock);
        let (kind, pageid) = if text.is_some() {
            ("edit", id)
        } else {
            ("log", 0)
        };
        self.changes.push(json!({"type": kind, "ns": 0, "title": format!("Page {id}"), "pageid": pageid, "revid": revision, "timestamp": timestamp}));
        self.pages.remove(&id);
        self.pages
            .extend(text.map(|text| (id, (revision, text.to_owned()))));
    }

    fn info(&self, id: u32) -> Option<Value> {
        Some(
            json!({"pageid": id, "ns": 0, "title": format!("Page {id}"), "lastrevid": self.pages.get(&id)?.0}),
        )
    }

    fn export(&self, ids: &[u32]) -> String {
        let pages = ids.iter().filter_map(|id| {
            let (revision, text) = self.pages.get(id)?;
            Some(format!("<page><title>Page {id}</title><ns>0</ns><id>{id}</id><revision><id>{revision}</id><text>{text}</text></revision></page>"))
        });
        format!(
            "<mediawiki xml:lang=\"en\">{}</mediawiki>",
            String::from_iter(pages)
        )
    }

    fn answer(&mut self, request: &Request) -> Vec<u8> {
        let asked = |name: &str| request.query.get(name);
        let mut body = json!({"batchcomplete": true});
        let query = if asked("meta").is_some() {
            body["curtimestamp"] = self.tick().into();
            json!({"namespaces": {"-1": {}, "0": {}}, "recentchanges": Vec::from_iter(self.changes.first())})
        } else if let Some(start) = asked("rcstart") {
            json!({"recentchanges": Vec::from_iter(self.changes.iter().filter(|change| change["timestamp"].as_str() >= Some(start.as_str())))})
        } else if let Some(ids) = asked("pageids") {
            let ids = Vec::from_iter(ids.split('|').map(|id| id.parse().unwrap()));
            let pages = ids.iter().map(|&id| {
                self.info(id)
                    .unwrap_or(json!({"pageid": id, "missing": true}))
            });
            json!({"pages": Vec::from_iter(pages), "export": self.export(&ids)})
        } else if let Some(titles) = asked("titles") {
            let pages = titles.split('|').map(|title| {
                self.info(title["Page ".len()..].parse().unwrap())
                    .unwrap_or(json!({"title": title, "missing": true}))
            });
            json!({"pages": Vec::from_iter(pages)})
        } else {
            json!({"pages": Vec::from_iter(self.pages.keys().map(|&id| self.info(id)))})
        };
        body["query"] = query;
        let faulty = self
            .fault
            .as_mut()
            .and_then(|fault| fault(request, &mut body));
        faulty.unwrap_or_else(|| reply(200, "", body.to_string()))
    }
}

struct Wiki {
    state: Arc<Mutex<State>>,
    server: MockServer,
    sandbox: Sandbox,
}

impl Wiki {
    fn with_pages(count: u32, text: &str) -> Self {
        let state = Arc::<Mutex<State>>::default();
        (1..=count).for_each(|id| state.lock().unwrap().change(id, Some(text)));
        let shared = state.clone();
        let server = MockServer::start(move |request| shared.lock().unwrap().answer(request));
        Self {
            state,
            server,
            sandbox: Sandbox::new(),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    fn fail(&self, fault: impl FnMut(&Request, &mut Value) -> Option<Vec<u8>> + Send + 'static) {
        self.state().fault = Some(Box::new(fault));
    }

    fn mend(&self) {
        self.state().fault = None;
    }

    #[track_caller]
    fn sync(&self, more: &[&str]) -> Value {
        self.sandbox
            .json(&[&["sync", &self.server.url], more].concat())
    }

    #[track_caller]
    fn sync_error(&self, more: &[&str]) -> String {
        self.sandbox
            .error(&[&["sync", &self.server.url, "--retry-for", "1ms"], more].concat())
    }

    /// The ids that were downloaded since the last call.
    fn downloaded(&self) -> Vec<String> {
        let requests = self.server.take_requests();
        let lists = requests
            .iter()
            .filter_map(|request| request.query.get("pageids"));
        lists
            .flat_map(|ids| ids.split('|').map(str::to_owned))
            .collect()
    }
}

#[test]
fn only_changed_pages_are_downloaded_and_a_quiet_round_publishes_nothing() {
    let wiki = Wiki::with_pages(3, "otter");
    assert_eq!(numbers(&wiki.sync(&[]), ["snapshot", "added"]), [1, 3]);
    wiki.downloaded();
    wiki.state().change(1, Some("beaver"));
    wiki.state().change(2, None);
    let synced = wiki.sync(&[]);
    assert_eq!(
        numbers(&synced, ["snapshot", "changed", "removed"]),
        [2, 1, 1]
    );
    assert_eq!(synced["compared"], false);
    assert_eq!(wiki.downloaded(), ["1", "2"]);
    assert_eq!(wiki.sync(&[])["published"], false);
    assert!(wiki.downloaded().is_empty());
}

#[test]
fn the_position_goes_with_the_snapshot() {
    let wiki = Wiki::with_pages(3, "otter");
    wiki.sync(&[]);
    wiki.state().change(1, Some("beaver"));
    wiki.sync(&[]);
    wiki.sandbox.run(&["rollback", "1"]);
    wiki.sandbox.run(&["compact"]);
    wiki.sandbox
        .write("note.jsonl", r#"{"id": "note", "text": "mine"}"#);
    wiki.sandbox.run(&["index", "--update", "note.jsonl"]);
    assert_eq!(wiki.sync(&[])["compared"], false);
    assert_eq!(wiki.sandbox.search(&["beaver"]), ["1"]);

    // A new build says nothing of how recent it is.
    let dump = wiki.state().export(&[1, 2]);
    wiki.sandbox.write("dump.xml", dump);
    wiki.sandbox.run(&["index", "dump.xml", "note.jsonl"]);
    wiki.downloaded();
    let synced = wiki.sync(&[]);
    assert_eq!(wiki.downloaded(), ["3"]);
    assert_eq!(synced["documents"], 4);
    assert!(
        synced["warnings"][0]
            .as_str()
            .unwrap()
            .contains("whose ids no wiki gives out")
    );
}

#[test]
fn an_interrupted_fill_keeps_its_pages_and_downloads_only_the_rest() {
    let wiki = Wiki::with_pages(120, &"otter ".repeat(1000));
    wiki.fail(|request, _| {
        request
            .query
            .get("pageids")?
            .starts_with("101|")
            .then(|| reply(503, "", ""))
    });
    assert!(wiki.sync_error(&["--memory", "1MB"]).contains("503"));
    wiki.mend();
    wiki.downloaded();
    assert_eq!(numbers(&wiki.sync(&[]), ["added", "documents"]), [20, 120]);
    assert_eq!(wiki.downloaded().len(), 20);
}

#[test]
fn no_failing_or_empty_reply_removes_a_page_or_skips_a_change() {
    let wiki = Wiki::with_pages(3, "otter");
    wiki.sync(&[]);
    wiki.state().change(1, Some("beaver"));
    wiki.state().change(2, None);
    let bodies = [
        "",
        "<html>Back soon</html>",
        "{}",
        r#"{"batchcomplete": true}"#,
        r#"{"query": {"pages": []}}"#,
        r#"{"error": {"code": "readapidenied"}}"#,
    ];
    let replies = bodies.map(|body| reply(200, "", body)).into_iter().chain([
        reply(404, "", ""),
        reply(500, "", ""),
        Vec::new(),
    ]);
    for faulty in replies {
        for step in ["meta", "rcstart", "titles", "pageids", "generator"] {
            let faulty = faulty.clone();
            wiki.fail(move |request, _| request.query.contains_key(step).then(|| faulty.clone()));
            wiki.sync_error(if step == "generator" {
                &["--compare"]
            } else {
                &[]
            });
        }
    }
    assert_eq!(wiki.sandbox.snapshots(), [1]);
    wiki.mend();
    assert_eq!(numbers(&wiki.sync(&[]), ["changed", "removed"]), [1, 1]);
}

#[test]
fn what_a_well_formed_but_empty_list_left_out_comes_later() {
    let empty = |list: &'static str, parameter: &'static str| {
        let mut is_first = true;
        move |request: &Request, body: &mut Value| {
            if request.query.contains_key(parameter) && std::mem::take(&mut is_first) {
                body["query"][list] = json!([]);
            }
            None
        }
    };
    let wiki = Wiki::with_pages(3, "otter");
    wiki.fail(empty("pages", "generator"));
    assert_eq!(wiki.sync(&[])["documents"], 0);
    assert_eq!(wiki.sync(&[])["documents"], 3);

    wiki.state().change(4, Some("mink"));
    wiki.fail(empty("recentchanges", "rcstart"));
    let server = Server::start(
        &wiki.sandbox,
        &["--sync", &wiki.server.url, "--sync-every", "1s"],
    );
    wait_until(|| wiki.sandbox.json(&["stats"])["documents"] == 4);
    drop(server);
}

#[test]
fn after_a_history_dump_the_next_round_compares() {
    let wiki = Wiki::with_pages(3, "otter");
    wiki.sync(&[]);
    let deleted = r#"{"id": 9, "text": "mink", "timestamp": "2020-01-01T00:00:00Z"}"#;
    wiki.sandbox.write("past.jsonl", deleted);
    wiki.sandbox
        .run(&["index", "--history", "year", "past.jsonl"]);
    assert_eq!(numbers(&wiki.sync(&[]), ["removed", "documents"]), [1, 3]);
}

#[test]
fn a_page_goes_only_when_the_wiki_says_that_it_is_missing() {
    let wiki = Wiki::with_pages(3, "otter");
    wiki.sync(&[]);
    wiki.state().change(1, Some("beaver"));
    wiki.state().change(4, Some("mink"));
    let without_the_first = wiki.state().export(&[3, 4]);
    wiki.fail(move |request, body| {
        if request.query.contains_key("generator") {
            body["query"]["pages"].as_array_mut()?.remove(2);
        }
        body["query"]["export"] = without_the_first.clone().into();
        None
    });
    let synced = wiki.sync(&["--compare"]);
    assert_eq!(numbers(&synced, ["added", "changed", "removed"]), [1, 0, 0]);
    assert!(
        synced["warnings"][0]
            .as_str()
            .unwrap()
            .contains("withholds the text of 1 page")
    );
    wiki.mend();
    wiki.sync(&[]);
    assert_eq!(wiki.sandbox.search(&["beaver"]), ["1"]);
}

#[test]
fn another_wiki_does_not_replace_the_index_unless_that_is_allowed() {
    let wiki = Wiki {
        sandbox: Sandbox::with_demo(),
        ..Wiki::with_pages(3, "otter")
    };
    assert!(wiki.sync_error(&[]).contains("--max-removed 1"));
    assert_eq!(wiki.sync(&["--max-removed", "1"])["documents"], 3);
}

#[test]
fn a_lagging_wiki_is_given_the_time_that_it_asks_for() {
    let (wiki, mut is_first) = (Wiki::with_pages(1, "otter"), true);
    wiki.fail(move |_, _| {
        std::mem::take(&mut is_first).then(|| {
            reply(
                200,
                "Retry-After: 2\r\n",
                r#"{"error": {"code": "maxlag"}}"#,
            )
        })
    });
    wiki.sync(&[]);
    let requests = wiki.server.take_requests();
    assert!(requests[1].time - requests[0].time >= Duration::from_secs(2));
    assert!(requests.iter().all(|request| request.query["maxlag"] == "5"
        && request.headers["user-agent"].starts_with("Sumac/")));

    wiki.fail(|_, _| Some(reply(429, "Retry-After: 3600\r\n", "")));
    assert!(wiki.sync_error(&[]).contains("a wait of 3600 s"));
}

#[test]
fn an_endless_list_a_huge_reply_and_a_redirect_to_another_host_are_refused() {
    let wiki = Wiki::with_pages(1, "otter");
    wiki.fail(|_, body| {
        body["continue"] = json!({"gapcontinue": "A"});
        None
    });
    assert!(wiki.sync_error(&[]).contains("never ends"));

    let mut bomb = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut bomb, &vec![b' '; 17 << 20]).unwrap();
    let bomb = bomb.finish().unwrap();
    wiki.fail(move |_, _| Some(reply(200, "Content-Encoding: gzip\r\n", &bomb)));
    assert!(wiki.sync_error(&[]).contains("larger than the limit"));

    // The same mock under another name.
    let location = format!(
        "Location: {}/\r\n",
        wiki.server.url.replace("127.0.0.1", "localhost")
    );
    wiki.fail(move |_, _| Some(reply(302, &location, "")));
    assert!(
        wiki.sync_error(&[])
            .contains("it redirects to http://localhost")
    );
}

#[test]
fn a_server_follows_the_wiki_and_shows_its_lag_and_its_failures() {
    let wiki = Wiki::with_pages(2, "otter");
    let url = wiki.server.url.replace("//", "//ada:secret@");
    let server = Server::start(
        &wiki.sandbox,
        &["--sync", &url, "--sync-every", "20ms", "--read-only"],
    );
    let status = || server.client.get(200, "/api/v1/indexes")["sync"].take();
    wait_until(|| status()["lag_seconds"].is_number());
    wiki.fail(|_, _| Some(reply(404, "", "")));
    wait_until(|| status()["error"].is_string());
    assert!(!status().to_string().contains("secret"));
    assert_eq!(
        server.client.search("otter")["hits"]
            .as_array()
            .unwrap()
            .len(),
        2
    );

    wiki.state().change(1, Some("beaver"));
    wiki.mend();
    wait_until(|| {
        server.client.search("beaver")["hits"][0]["id"] == "1" && status()["error"].is_null()
    });
    let metrics = server.client.get(200, "/metrics");
    for series in [
        "sumac_sync_lag_seconds{index=\"default\"} ",
        "sumac_sync_failures_total{index=\"default\"} ",
    ] {
        assert!(metrics.as_str().unwrap().contains(series), "{metrics}");
    }
}
