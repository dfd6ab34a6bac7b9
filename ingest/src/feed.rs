//! The inputs one after another, as a single series of numbered chunks.
//! This is the serial part of reading, which runs on the caller's thread.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use index_core::{Site, Source, WritePool};

use crate::error::Fault;
use crate::formats::format::{Chunk, Flow, Format};
use crate::formats::open::{Opening, open};
use crate::options::ReadOptions;
use crate::source::input::{Input, Raw};
use crate::source::stream::Tally;

pub(crate) struct Waiting {
    pub(crate) input: Input,
    /// Whether it was found in a folder, rather than asked for by name.
    pub(crate) is_shard: bool,
}

/// What became of an input.
pub(crate) struct Outcome {
    pub(crate) source: Source,
    pub(crate) warnings: Vec<String>,
    /// The fault at which it was cut short, if that was allowed.
    pub(crate) cut: Option<Fault>,
}

pub(crate) struct Job {
    pub(crate) sequence: u64,
    /// The input's position in `Feed::outcomes`.
    pub(crate) input: usize,
    pub(crate) chunk: Chunk,
}

pub(crate) struct Feed {
    options: ReadOptions,
    waiting: VecDeque<Waiting>,
    current: Option<(Box<dyn Format>, Tally)>,
    /// One for each input that was begun.
    pub(crate) outcomes: Vec<Outcome>,
    /// The fault that ended the feed, in the last input that was begun.
    pub(crate) fault: Option<Fault>,
    next_sequence: u64,
    finished_bytes: u64,
    decompressed: Arc<AtomicU64>,
}

impl Feed {
    pub(crate) fn new(waiting: VecDeque<Waiting>, options: &ReadOptions) -> Self {
        Self {
            options: options.clone(),
            waiting,
            current: None,
            outcomes: Vec::new(),
            fault: None,
            next_sequence: 0,
            finished_bytes: 0,
            decompressed: Arc::default(),
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.fault.is_some() || (self.current.is_none() && self.waiting.is_empty())
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.finished_bytes + self.current.as_ref().map_or(0, |(_, tally)| tally.bytes())
    }

    /// Opens the first input that can be read, and reads what it says of its wiki.
    pub(crate) fn read_site(&mut self) -> Site {
        while !self.is_finished() {
            match self.current.as_mut().map(|(source, _)| source.read_site()) {
                None => self.open_next(),
                Some(Ok(site)) => return site,
                Some(Err(fault)) => self.close(Err(fault)),
            }
        }
        Site::default()
    }

    /// Does a bounded piece of work, which may or may not complete some pages.
    pub(crate) fn step(&mut self, pool: &WritePool) -> Option<Job> {
        let Some((source, _)) = &mut self.current else {
            self.open_next();
            return None;
        };
        if let Some(blocks) = source.blocks() {
            blocks.decode_on(pool);
        }
        let flow = source.advance(self.options.batch_bytes());
        let chunk = source.take_chunk();
        if !matches!(flow, Ok(Flow::More)) {
            self.close(flow.map(drop));
        }
        let job = Job {
            sequence: self.next_sequence,
            input: self.outcomes.len() - 1,
            chunk: chunk?,
        };
        self.next_sequence += 1;
        Some(job)
    }

    fn open_next(&mut self) {
        let Some(Waiting { input, is_shard }) = self.waiting.pop_front() else {
            return;
        };
        self.outcomes.push(Outcome {
            source: Source::new(input.name(), 0, String::new()),
            warnings: Vec::new(),
            cut: None,
        });
        let raw = match Raw::open(input) {
            Ok(raw) => raw,
            Err(fault) => return self.fault = Some(fault),
        };
        let tally = raw.tally.clone();
        match open(raw, &self.options, &self.decompressed) {
            Ok(Opening::Pages(source)) => self.current = Some((source, tally)),
            Ok(Opening::Sidecar(_)) if is_shard => drop(self.outcomes.pop()),
            Ok(Opening::Sidecar(fault)) | Err(fault) => self.record(tally, Vec::new(), Err(fault)),
        }
    }

    fn close(&mut self, end: Result<(), Fault>) {
        if let Some((source, tally)) = self.current.take() {
            self.record(tally, source.warnings(), end);
        }
    }

    fn record(&mut self, mut tally: Tally, warnings: Vec<String>, end: Result<(), Fault>) {
        let allowed = |fault: &Fault| self.options.allow_truncated && fault.may_be_passed();
        let cut = match end {
            Err(fault) if !allowed(&fault) => return self.fault = Some(fault),
            end => end.err(),
        };
        // The checksum covers the whole file, also what no decoder asked for.
        if let Err(error) = io::copy(&mut tally, &mut io::sink()) {
            return self.fault = Some(error.into());
        }
        self.finished_bytes += tally.bytes();
        if let Some(outcome) = self.outcomes.last_mut() {
            outcome.source.bytes = tally.bytes();
            outcome.source.checksum = tally.checksum();
            (outcome.warnings, outcome.cut) = (warnings, cut);
        }
    }
}
