//! A run: the postings of some consecutive documents, sorted by term, in memory or spilled.
//! It is a series of segments that can each be read alone, so a merge can start at any term.
//! A written word has a number of documents and no postings.

use std::path::Path;

use super::source::{Receiver, Source, Terms, Union};
use super::stream::{StreamReader, StreamWriter};
use crate::Result;
use crate::index::term;
use crate::store::bytes::{Put, Reader};
use crate::store::disk;
use crate::store::mapping::Mapping;
use crate::trees::postings::{DocNumber, Postings};
use crate::trees::table::Bytes;

/// A segment ends with the term that brings it to this volume.
const SEGMENT_VOLUME: u64 = if cfg!(test) { 100 } else { 1 << 16 };

/// Roughly the work of merging a term.
pub(super) fn volume(term: &[u8], documents: usize, positions: usize) -> u64 {
    match term::is_written(term) {
        true => 32,
        false => (32 + 2 * documents + positions) as u64,
    }
}

struct Segment {
    /// Kept here, so that planning a merge and seeking in it read nothing from the disk.
    first_term: Bytes,
    /// Where its directory and its three streams are, each behind its length.
    start: usize,
    volume: u64,
}

#[derive(Default)]
pub(super) struct RunWriter {
    /// Each term of the open segment, with how many postings and positions it has.
    directory: Vec<u8>,
    /// Its documents, frequencies and position gaps.
    streams: [StreamWriter; 3],
    volume: u64,
    /// The postings and positions of the open term.
    counts: (usize, usize),
    /// The finished segments, but for the first `written` bytes, which have gone to a file.
    bytes: Vec<u8>,
    written: usize,
    segments: Vec<Segment>,
    received: Postings,
}

impl RunWriter {
    /// Adds postings to the open term.
    #[inline]
    pub(super) fn extend(&mut self, docs: &[u32], frequencies: &[u32], gaps: &[u32]) {
        self.counts = (self.counts.0 + docs.len(), self.counts.1 + gaps.len());
        for (stream, numbers) in self.streams.iter_mut().zip([docs, frequencies, gaps]) {
            stream.extend(numbers);
        }
    }

    /// Names the term whose postings were just added. Terms must ascend.
    #[inline]
    pub(super) fn end_term(&mut self, term: &[u8]) {
        let (postings, positions) = std::mem::take(&mut self.counts);
        self.directory.put_bytes(term);
        self.directory.put_varint(postings as u64);
        self.directory.put_varint(positions as u64);
        self.volume += volume(term, postings, positions);
        if self.volume >= SEGMENT_VOLUME {
            self.end_segment();
        }
    }

    fn end_segment(&mut self) {
        if self.volume > 0 {
            self.segments.push(Segment {
                first_term: Reader(&self.directory).bytes().unwrap_or_default().into(),
                start: self.written + self.bytes.len(),
                volume: std::mem::take(&mut self.volume),
            });
            self.bytes.put_bytes(&std::mem::take(&mut self.directory));
            for stream in &mut self.streams {
                self.bytes.put_bytes(&std::mem::take(stream).finish());
            }
        }
    }

    pub(super) fn finish(mut self) -> Run {
        self.end_segment();
        // The budget counts its length.
        self.bytes.shrink_to_fit();
        Run {
            memory: self.bytes,
            spilled: None,
            segments: self.segments,
            first: None,
        }
    }
}

impl Receiver for RunWriter {
    fn postings(&mut self) -> Result<&mut Postings> {
        Ok(&mut self.received)
    }

    fn added(&mut self, _: usize) -> Result<()> {
        let mut received = std::mem::take(&mut self.received);
        let Postings {
            docs,
            frequencies,
            gaps,
        } = &mut received;
        self.extend(docs, frequencies, gaps);
        [docs, frequencies, gaps].into_iter().for_each(Vec::clear);
        self.received = received;
        Ok(())
    }

    fn retire(&mut self, count: u64) {
        self.count(count);
    }

    fn count(&mut self, count: u64) {
        self.counts.0 += count as usize;
    }
}

pub(super) struct Run {
    memory: Vec<u8>,
    spilled: Option<Mapping>,
    segments: Vec<Segment>,
    /// What is added to its documents' numbers. `None` in a run of retired documents,
    /// which adds no postings and only lowers document frequencies.
    pub(super) first: Option<DocNumber>,
}

impl Run {
    /// Merges runs into one on disk. They must all be of retired documents, or follow each other.
    pub(super) fn merge(runs: &[Self], folder: &Path) -> Result<Self> {
        let sources: Vec<_> = runs.iter().map(|run| run as &dyn Source).collect();
        let (mut terms, mut merged) = (Union::new(&sources, &[])?, RunWriter::default());
        let spilled = disk::spill(folder, |file| {
            while terms.advance() {
                terms.take(&mut merged).map_err(std::io::Error::other)?;
                merged.end_term(&terms.term);
                file.write_all(&merged.bytes)?;
                merged.written += merged.bytes.drain(..).len();
            }
            merged.end_segment();
            file.write_all(&std::mem::take(&mut merged.bytes))
        })?;
        Ok(Self {
            spilled: Some(spilled),
            first: runs[0].first.map(|_| 0),
            ..merged.finish()
        })
    }

    /// The memory that it takes.
    pub(super) fn size(&self) -> usize {
        self.memory.len()
    }

    pub(super) fn spill(&mut self, folder: &Path) -> Result<()> {
        let bytes = std::mem::take(&mut self.memory);
        self.spilled = Some(disk::spill(folder, |file| file.write_all(&bytes))?);
        Ok(())
    }

    fn bytes_from(&self, start: usize) -> Reader<'_> {
        Reader(&self.spilled.as_deref().unwrap_or(&self.memory)[start..])
    }
}

impl Source for Run {
    fn sample(&self, samples: &mut Vec<(Vec<u8>, u64)>) -> Result<()> {
        samples.extend(
            self.segments
                .iter()
                .map(|segment| (segment.first_term.to_vec(), segment.volume)),
        );
        Ok(())
    }

    fn terms_from(&self, from: &[u8]) -> Result<Box<dyn Terms + '_>> {
        let after = self
            .segments
            .partition_point(|segment| *segment.first_term <= *from);
        let mut terms = RunTerms {
            later_segments: self.bytes_from(
                self.segments[..after]
                    .last()
                    .map_or(0, |segment| segment.start),
            ),
            directory: Reader(&[]),
            streams: [(); 3].map(|()| StreamReader::new(&[])),
            first: self.first,
            current: None,
        };
        terms.advance();
        while let Some((term, documents, gaps)) = terms.current.filter(|&(term, ..)| term < from) {
            let postings = if term::is_written(term) { 0 } else { documents };
            for (stream, count) in terms.streams.iter_mut().zip([postings, postings, gaps]) {
                stream.skip(count);
            }
            terms.advance();
        }
        Ok(Box::new(terms))
    }
}

struct RunTerms<'a> {
    later_segments: Reader<'a>,
    directory: Reader<'a>,
    streams: [StreamReader<'a>; 3],
    first: Option<DocNumber>,
    /// The term at which the streams stand, with how many postings and positions it has.
    current: Option<(&'a [u8], usize, usize)>,
}

impl RunTerms<'_> {
    fn advance(&mut self) {
        if self.directory.is_empty() {
            let mut part = || self.later_segments.bytes().unwrap_or_default();
            self.directory = Reader(part());
            self.streams.fill_with(|| StreamReader::new(part()));
        }
        let directory = &mut self.directory;
        self.current = directory
            .bytes()
            .and_then(|term| Some((term, directory.number()?, directory.number()?)));
    }
}

impl Terms for RunTerms<'_> {
    fn term(&self) -> Option<&[u8]> {
        self.current.map(|(term, ..)| term)
    }

    fn take(&mut self, out: &mut dyn Receiver) -> Result<()> {
        let (term, postings, positions) = self.current.unwrap_or_default();
        match self.first {
            None => out.retire(postings as u64),
            Some(_) if term::is_written(term) => out.count(postings as u64),
            Some(first) => {
                let Postings {
                    docs,
                    frequencies,
                    gaps,
                } = out.postings()?;
                self.streams[0].read(postings, first, docs);
                self.streams[1].read(postings, 0, frequencies);
                self.streams[2].read(positions, 0, gaps);
                out.added(postings)?;
            }
        }
        self.advance();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::index::write::testing::{inverter, list, run};

    #[test]
    fn merged_runs_equal_one_run_of_all_their_documents() {
        let mut random = fastrand::Rng::with_seed(3);
        let words = Vec::from_iter(
            (0..40).map(|number| format!("{}{number}", "w".repeat(1 + number % 20))),
        );
        let texts = Vec::from_iter((0..60).map(|_| {
            Vec::from_iter((0..30).map(|_| words[random.usize(..40)].as_str())).join(" ")
        }));
        let runs = Vec::from_iter(
            (0..)
                .step_by(7)
                .zip(texts.chunks(7))
                .map(|(first, texts)| run(&mut inverter(), first, texts)),
        );
        let folder = tempfile::tempdir().unwrap();
        let merged = [Run::merge(&runs, folder.path()).unwrap()];
        let whole = [run(&mut inverter(), 0, &texts)];
        for word in &words {
            assert_eq!(list(&merged, word), list(&whole, word));
        }
    }
}
