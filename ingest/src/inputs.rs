//! The way in: a list of inputs is opened, then read on all cores.
//! Also the short way for a request's body, which is read on the caller's thread.

use std::collections::VecDeque;
use std::io::Cursor;
use std::path::Path;

use index_core::{Page, Site};

use crate::error::{Error, Fault, InputError, Place};
use crate::feed::{Feed, Waiting};
use crate::formats::format::{Flow, Format};
use crate::formats::{json, roles};
use crate::ledger::{Ledger, Report};
use crate::options::{Namespaces, ReadOptions};
use crate::pipeline::{self, Batch};
use crate::progress::Progress;
use crate::source::encoding;
use crate::source::folder;
use crate::source::input::Input;
use crate::source::sidecar::is_sidecar;

/// Inputs that are ready to be read.
///
/// ```
/// use sumac_ingest::{Error, Input, Inputs, Progress, ReadOptions};
///
/// let bytes = br#"{"id": 1, "title": "Elm", "text": "A tree."}"#.as_slice().into();
/// let input = Input::Bytes { name: "trees".into(), bytes };
/// let inputs = Inputs::open([input], &ReadOptions::default())?;
/// let (titles, report) = inputs.read(&Progress::new(), Vec::new, |titles, batch| {
///     titles.extend(batch.pages.into_iter().map(|page| page.title));
///     Ok::<(), Error>(())
/// })?;
/// assert_eq!(titles.concat(), ["Elm"]);
/// assert_eq!(report.pages_seen, 1);
/// # Ok::<(), Error>(())
/// ```
pub struct Inputs {
    feed: Feed,
    site: Site,
    bytes_total: Option<u64>,
    options: ReadOptions,
}

impl Inputs {
    /// Expands folders, checks that every file exists, and reads the head of the first input.
    pub fn open(
        inputs: impl IntoIterator<Item = Input>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let mut waiting = VecDeque::new();
        let mut wait = |input, is_shard| waiting.push_back(Waiting { input, is_shard });
        let (mut first_folder, mut note_bytes) = (None, 0);
        for input in inputs {
            match input {
                Input::Path(path) if path.is_dir() => {
                    let files = folder::list(&path)?;
                    if roles::holds_notes(&files, options) {
                        let sizes = files.iter().filter_map(|file| file.path.metadata().ok());
                        note_bytes += sizes.map(|metadata| metadata.len()).sum::<u64>();
                        wait(Input::Path(path), false);
                        continue;
                    }
                    let mut shards = files;
                    shards.retain(|file| !file.relative.split('/').any(is_sidecar));
                    if shards.is_empty() {
                        return Err(no_shards(&path).into());
                    }
                    first_folder.get_or_insert(path);
                    for shard in shards {
                        wait(Input::Path(shard.path), true);
                    }
                }
                input => wait(input, false),
            }
        }
        let sizes = waiting.iter().map(|waiting| size(&waiting.input));
        let sizes = sizes.collect::<Result<Vec<_>, _>>()?;
        let bytes_total = sizes.into_iter().chain([Some(note_bytes)]).sum();

        let mut feed = Feed::new(waiting, options);
        let site = feed.read_site();
        if feed.is_finished() {
            Ledger::default().report(&feed, &options.namespaces)?;
            return Err(no_shards(&first_folder.unwrap_or_else(|| "the input".into())).into());
        }
        Ok(Self {
            feed,
            site,
            bytes_total,
            options: options.clone(),
        })
    }

    /// What the first input says of its wiki.
    pub fn site(&self) -> &Site {
        &self.site
    }

    pub(crate) fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// Hands every batch of pages to `consume`, on a rayon pool of `threads` threads.
    ///
    /// There is a state from `make_worker` for each thread, and those are returned. Batches are
    /// consumed in any order, but each state's come in ascending order. An id may come more than once.
    ///
    /// Of several errors, the earliest in input order is returned. Batches will have been
    /// consumed before it was found, so publish nothing until this returns. A panic in
    /// `consume` stops the other threads and then carries on in the caller.
    pub fn read<W: Send, E: From<Error> + Send>(
        self,
        progress: &Progress,
        make_worker: impl Fn() -> W + Sync,
        consume: impl Fn(&mut W, Batch) -> Result<(), E> + Sync,
    ) -> Result<(Vec<W>, Report), E> {
        self.read_within(u64::MAX, progress, make_worker, consume)
    }

    /// Like `read`, but at most `lead` batches are begun from the earliest unfinished one on.
    pub(crate) fn read_within<W: Send, E: From<Error> + Send>(
        self,
        lead: u64,
        progress: &Progress,
        make_worker: impl Fn() -> W + Sync,
        consume: impl Fn(&mut W, Batch) -> Result<(), E> + Sync,
    ) -> Result<(Vec<W>, Report), E> {
        progress.begin(self.bytes_total);
        let options = &self.options;
        let read = pipeline::run(self.feed, options, progress, lead, make_worker, consume)?;
        if let Some(total) = self.bytes_total {
            // Files that were passed over count as read.
            progress.set_bytes_read(total);
        }
        Ok(read)
    }
}

fn size(input: &Input) -> Result<Option<u64>, InputError> {
    match input {
        Input::Path(path) | Input::File { path, .. } => match path.metadata() {
            // A folder of notes, whose files have been counted.
            Ok(metadata) if metadata.is_dir() => Ok(Some(0)),
            Ok(metadata) => Ok(metadata.is_file().then_some(metadata.len())),
            Err(error) => Err(Fault::from(error).in_file(&input.name())),
        },
        Input::Stdin => Ok(None),
        Input::Bytes { bytes, .. } => Ok(Some(bytes.len() as u64)),
    }
}

fn no_shards(folder: &Path) -> InputError {
    let message = "there is no dump and no note in it";
    Fault::empty(message).in_file(&folder.to_string_lossy())
}

/// The pages in a body of JSON Lines or a JSON array, in order and of every namespace.
///
/// Records are read as they are from a file. An empty body is an error; `[]` is not.
pub fn parse_json(body: &[u8]) -> Result<Vec<Page>, Error> {
    let parse = || {
        if body.trim_ascii().is_empty() {
            return Err(Fault::empty("there is nothing in it"));
        }
        let text = encoding::to_utf8(Box::new(Cursor::new(body.to_vec())))?;
        let options = ReadOptions {
            namespaces: Namespaces::ALL,
            ..ReadOptions::serial()
        };
        let mut reader = json::Reader::new(text, Place::START, &options);
        let mut pages = Vec::new();
        loop {
            let flow = reader.advance(body.len() + 1);
            if let Some(chunk) = reader.take_chunk() {
                pages.append(&mut chunk.parse(&options)?.pages);
            }
            if flow? == Flow::End {
                return Ok(pages);
            }
        }
    };
    parse().map_err(|mut fault| {
        // A body has no options to be pointed at.
        (fault.salvageable, fault.advice) = (false, None);
        fault.in_file("the body").into()
    })
}
