//! A scratch folder to run the binary in, and pages to give it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the demo wiki as snapshot 1.
    pub(crate) fn with_demo() -> Self {
        let sandbox = Self::new();
        sandbox.write("demo.xml", ingest::DEMO_WIKI);
        sandbox.run(&["index", "demo.xml"]);
        sandbox
    }

    /// With these pages as snapshot 1.
    pub(crate) fn with_pages(pages: &[[&str; 3]]) -> Self {
        let sandbox = Self::new();
        sandbox.write("pages.jsonl", lines(pages));
        sandbox.run(&["index", "pages.jsonl"]);
        sandbox
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn index_folder(&self) -> PathBuf {
        self.path("sumac-data/indexes/default")
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    /// A sandbox with the same files.
    pub(crate) fn copy(&self) -> Self {
        let copy = Self::new();
        for name in files(self.0.path()).keys() {
            fs::create_dir_all(copy.path(name).parent().unwrap()).unwrap();
            fs::copy(self.path(name), copy.path(name)).unwrap();
        }
        copy
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sumac"));
        command.args(arguments).current_dir(&self.0).env_clear();
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Standard output and standard error of a command that must end with `status`.
    #[track_caller]
    pub(crate) fn expect(&self, status: i32, arguments: &[&str]) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{arguments:?}: {err}");
        (out, err)
    }

    #[track_caller]
    pub(crate) fn run(&self, arguments: &[&str]) -> String {
        self.expect(0, arguments).0
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.run(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The message of a command that must fail with one line, and no result.
    #[track_caller]
    pub(crate) fn error(&self, arguments: &[&str]) -> String {
        let (out, err) = self.expect(1, arguments);
        assert!(
            out.is_empty() && err.starts_with("error: ") && err.lines().count() == 1,
            "{out}{err}"
        );
        err
    }

    /// The ids of the hits.
    #[track_caller]
    pub(crate) fn search(&self, arguments: &[&str]) -> Vec<String> {
        hits(&self.json(&[&["search"], arguments].concat()), "id")
    }

    /// The numbers of the kept snapshots, newest first.
    pub(crate) fn snapshots(&self) -> Vec<u64> {
        let listed = self.json(&["snapshots"]);
        let snapshots = listed["snapshots"].as_array().unwrap().iter();
        snapshots
            .map(|entry| entry["snapshot"].as_u64().unwrap())
            .collect()
    }

    /// The ids and scores of every page that [`random_pages`] made, for a few queries.
    pub(crate) fn ranking(&self) -> String {
        self.write("probes.tsv", "a\tpage\nb\tw1 OR w7 OR w40\nc\t\"w0 w1\"\n");
        self.run(&["search", "--queries", "probes.tsv", "--limit", "10000"])
    }

    /// Checks that the index is sound, and that its folder holds nothing but what it needs.
    #[track_caller]
    pub(crate) fn assert_tidy(&self) {
        let verified = self.json(&["verify"]);
        let mut files = files(&self.index_folder());
        files.retain(|name, _| name != "HEAD" && name != "LOCK");
        let needed = ["packs", "snapshots"].map(|kind| verified[kind].as_u64().unwrap());
        assert_eq!(
            files.len() as u64,
            needed.iter().sum::<u64>(),
            "{files:?} {verified}"
        );
    }
}

/// One field of each hit of a reply.
pub(crate) fn hits(reply: &Value, field: &str) -> Vec<String> {
    let hits = reply["hits"]
        .as_array()
        .unwrap_or_else(|| panic!("{reply}"))
        .iter();
    hits.map(|hit| hit[field].as_str().unwrap().to_owned())
        .collect()
}

/// Some numbers of a reply.
pub(crate) fn numbers<const N: usize>(reply: &Value, fields: [&str; N]) -> [u64; N] {
    fields.map(|field| {
        reply[field]
            .as_u64()
            .unwrap_or_else(|| panic!("{field} in {reply}"))
    })
}

/// JSON Lines from id, title and text.
pub(crate) fn lines(pages: &[[&str; 3]]) -> String {
    let line = |[id, title, text]: &[&str; 3]| {
        format!("{}\n", json!({ "id": id, "title": title, "text": text }))
    };
    pages.iter().map(line).collect()
}

/// JSON Lines of pages that hold `page` and some of the words `w0`, `w1`, ..., the first more often.
pub(crate) fn random_pages(seed: u64, ids: impl Iterator<Item = usize>) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut page = |id: usize| {
        let words = (0..random.usize(5..60))
            .map(|_| format!(" w{}", (random.f64() * 6.0).exp() as u32 - 1));
        lines(&[[
            &id.to_string(),
            &format!("Page {id}"),
            &words.fold("page".to_owned(), |text, word| text + &word),
        ]])
    };
    ids.map(&mut page).collect()
}

/// The files under a folder, with their sizes. Those that vanish meanwhile are left out.
pub(crate) fn files(folder: &Path) -> BTreeMap<String, u64> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().into_string().unwrap();
        match entry.metadata() {
            Ok(facts) if facts.is_dir() => {
                found.extend(
                    files(&entry.path())
                        .into_iter()
                        .map(|(file, size)| (format!("{name}/{file}"), size)),
                );
            }
            Ok(facts) => drop(found.insert(name, facts.len())),
            Err(_) => {}
        }
    }
    found
}

/// Waits for something that another process does.
#[track_caller]
pub(crate) fn wait_until(mut happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !happened() {
        assert!(
            start.elapsed() < Duration::from_secs(120),
            "it never happened"
        );
        std::thread::yield_now();
    }
}
