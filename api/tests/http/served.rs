//! A server on a scratch folder, and a client that sends exactly the bytes it is told to.

use std::fs::File;
use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::path::Path;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use index_core::DataFolder;
use serde_json::{Value, json};
use sumac_api::{Server, ServerOptions};
use tempfile::TempDir;
use tokio::sync::oneshot;

pub(crate) const ZOO: &str = "/api/v1/indexes/zoo";
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) struct Served {
    pub(crate) address: SocketAddr,
    pub(crate) options: ServerOptions,
    pub(crate) stop: Option<oneshot::Sender<()>>,
    thread: Option<JoinHandle<()>>,
    folder: TempDir,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: u16,
    /// In lower case.
    pub(crate) head: String,
    pub(crate) text: String,
}

impl Reply {
    pub(crate) fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.read_to_end(&mut bytes).unwrap();
        let whole = String::from_utf8(bytes).unwrap();
        let (head, text) = whole.split_once("\r\n\r\n").expect("a reply");
        Self {
            status: head[9..12].parse().unwrap(),
            head: head.to_lowercase(),
            text: text.to_owned(),
        }
    }

    #[track_caller]
    pub(crate) fn json(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text);
        assert!(
            self.head.contains("content-type: application/json"),
            "{}",
            self.head
        );
        serde_json::from_str(&self.text).unwrap()
    }

    /// The message of an error that must have this status and code.
    #[track_caller]
    pub(crate) fn error(&self, status: u16, code: &str) -> String {
        let error = &self.json(status)["error"];
        assert_eq!(error["code"], code, "{error}");
        error["message"].as_str().unwrap().to_owned()
    }
}

/// One member of each object in an array.
pub(crate) fn column(rows: &Value, name: &str) -> Value {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| row[name].clone())
        .collect()
}

/// Asks until the server's own thread has got there.
#[track_caller]
pub(crate) fn until<T>(mut ask: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(answer) = ask() {
            return answer;
        }
        assert!(began.elapsed() < PATIENCE, "it never happened");
        std::thread::yield_now();
    }
}

impl Served {
    pub(crate) fn with(choose: impl FnOnce(&mut ServerOptions, &Path)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut options = ServerOptions::new(DataFolder::new(folder.path().join("data")));
        (options.listen, options.index) = ("127.0.0.1:0".into(), "zoo".into());
        choose(&mut options, folder.path());
        let mut served = Self {
            address: ([127, 0, 0, 1], 0).into(),
            options,
            stop: None,
            thread: None,
            folder,
        };
        served.restart();
        served
    }

    pub(crate) fn empty() -> Self {
        Self::with(|_, _| ())
    }

    /// A server whose index `zoo` has one snapshot, of three documents and a redirect.
    pub(crate) fn zoo() -> Self {
        let served = Self::empty();
        served.put_documents(json!([
            {"id": 1, "title": "Otter", "categories": ["Mammals"], "links": ["Heron"],
             "text": "A river mammal.\n\n== Diet ==\nIt cracks <b>clams</b> & eats fish."},
            {"id": 2, "title": "Heron", "text": "A river bird that spears fish."},
            {"id": 3, "title": "Camel", "text": "A desert mammal.", "links": ["Lutra"]},
            {"id": 4, "title": "Lutra", "redirect": "Otter"},
        ]));
        served
    }

    pub(crate) fn path(&self) -> &Path {
        self.folder.path()
    }

    pub(crate) fn restart(&mut self) {
        self.halt();
        let server = Server::bind(self.options.clone()).unwrap();
        let (stop, stopped) = oneshot::channel();
        self.address.set_port(server.address().port());
        self.stop = Some(stop);
        self.thread = Some(std::thread::spawn(|| {
            server
                .run_until(async { stopped.await.unwrap_or(()) })
                .unwrap()
        }));
    }

    fn halt(&mut self) {
        self.stop = None;
        if let Some(thread) = self.thread.take() {
            thread.join().unwrap();
        }
    }

    /// Holds the lock of `zoo`, as a writer in another process would.
    pub(crate) fn rival_writer(&self) -> File {
        let lock = File::open(self.path().join("data/indexes/zoo/LOCK")).unwrap();
        lock.lock().unwrap();
        lock
    }

    /// Sends a request's head. `line` is the method and the target.
    pub(crate) fn begin(&self, line: &str, headers: &[&str]) -> TcpStream {
        let mut head = format!("{line} HTTP/1.1\r\nconnection: close\r\n");
        if !headers.iter().any(|header| header.starts_with("host:")) {
            head += &format!("host: {}\r\n", self.address);
        }
        head.extend(headers.iter().flat_map(|header| [header, "\r\n"]));
        let mut stream = TcpStream::connect(self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.write_all((head + "\r\n").as_bytes()).unwrap();
        stream
    }

    pub(crate) fn send(&self, line: &str, headers: &[&str], body: &str) -> Reply {
        let length = format!("content-length: {}", body.len());
        let mut stream = self.begin(line, &[headers, &[&length]].concat());
        stream.write_all(body.as_bytes()).unwrap();
        Reply::read(stream)
    }

    pub(crate) fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), &[], "")
    }

    pub(crate) fn post(&self, path: &str, body: Value) -> Reply {
        self.send(
            &format!("POST {path}"),
            &["content-type: application/json"],
            &body.to_string(),
        )
    }

    pub(crate) fn delete(&self, path: &str) -> Reply {
        self.send(&format!("DELETE {path}"), &[], "")
    }

    pub(crate) fn put_documents(&self, documents: Value) -> Value {
        self.post(&format!("{ZOO}/documents"), documents).json(200)
    }

    pub(crate) fn search(&self, parameters: &str) -> Reply {
        self.get(&format!("{ZOO}/search?{parameters}"))
    }

    #[track_caller]
    pub(crate) fn titles(&self, parameters: &str) -> Value {
        column(&self.search(parameters).json(200)["hits"], "title")
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.halt();
    }
}
