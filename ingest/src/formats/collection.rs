//! The files of an archive, or of a folder of notes, read in turn as one input.
//! Dumps go to their own formats, notes are gathered into chunks, and archives within are entered.

use std::sync::Arc;

use index_core::Site;

use crate::error::{Fault, quote_path};
use crate::formats::format::{Chunk, Flow, Format};
use crate::formats::notes::{self, Markup, Note};
use crate::formats::roles::{Census, FileRole, check_dump};
use crate::formats::single::{Content, Unwrapped};
use crate::formats::sniff::{self, Signature};
use crate::limits;
use crate::options::ReadOptions;
use crate::source::archive::{Entries, Entry};
use crate::source::container::bz2::Blocks;
use crate::source::meter::Meter;
use crate::source::stream::Peeked;

/// What a file counts for towards a chunk's size, apart from its content.
const ENTRY_BYTES: usize = 1024;
const MAX_WARNINGS: usize = 20;

pub(super) struct Collection {
    options: ReadOptions,
    meter: Meter,
    /// The open archives, the innermost last.
    archives: Vec<Archive>,
    /// The dump that is being read, with its path.
    dump: Option<(String, Box<dyn Format>)>,
    dump_chunk: Option<Chunk>,
    notes: Vec<Note>,
    note_bytes: usize,
    /// These wait until it is known whether they lie among notes or beside a dump.
    readmes: Vec<Note>,
    census: Census,
    /// The first data file that was no dump. It is an error, unless it lies among notes.
    refusal: Option<Fault>,
    /// The last file that was cut short, where that is allowed.
    cut: Option<Fault>,
    passed_over: Examples,
    guessed: Examples,
    warnings: Vec<String>,
}

struct Archive {
    /// Empty for the outermost.
    path: String,
    entries: Box<dyn Entries>,
    blocks: Option<Arc<Blocks>>,
}

/// How many files something holds for, and the first few of them.
#[derive(Default)]
struct Examples {
    count: u64,
    first: Vec<String>,
}

impl Examples {
    fn add(&mut self, example: impl FnOnce() -> String) {
        self.count += 1;
        if self.first.len() < 3 {
            self.first.push(example());
        }
    }

    /// `lead` and then the files, if there are any.
    fn describe(&self, lead: &str) -> Option<String> {
        let list = format!("{lead} {}", self.first.join(", "));
        match self.count - self.first.len() as u64 {
            0 => (self.count > 0).then_some(list),
            more => Some(format!("{list} and {more} more")),
        }
    }
}

impl Collection {
    pub(super) fn new(entries: Box<dyn Entries>, options: &ReadOptions, meter: &Meter) -> Self {
        Self {
            options: options.clone(),
            meter: meter.clone(),
            archives: vec![Archive {
                path: String::new(),
                entries,
                blocks: None,
            }],
            dump: None,
            dump_chunk: None,
            notes: Vec::new(),
            note_bytes: 0,
            readmes: Vec::new(),
            census: Census::default(),
            refusal: None,
            cut: None,
            passed_over: Examples::default(),
            guessed: Examples::default(),
            warnings: Vec::new(),
        }
    }

    /// Takes the next file of the innermost archive, or leaves that archive.
    fn step(&mut self) -> Result<(), Fault> {
        let Some(archive) = self.archives.last_mut() else {
            return Ok(());
        };
        let outer = archive.path.clone();
        match archive.entries.next_entry() {
            Ok(Some(entry)) => {
                let path = if outer.is_empty() {
                    entry.path.clone()
                } else {
                    format!("{outer}/{}", entry.path)
                };
                self.take(&path, entry)
                    .or_else(|fault| self.salvage(fault.within(&path)))
            }
            Ok(None) => {
                self.archives.pop();
                Ok(())
            }
            Err(fault) => {
                self.archives.pop();
                self.salvage(if outer.is_empty() {
                    fault
                } else {
                    fault.within(&outer)
                })
            }
        }
    }

    fn take(&mut self, path: &str, entry: Entry) -> Result<(), Fault> {
        let role = FileRole::of(&entry.path);
        let is_packed = entry.file.is_none();
        let content = match (role, entry.content) {
            (FileRole::Hidden, _) => return Ok(()),
            (FileRole::Sidecar, _) => {
                self.census.others += 1;
                return Ok(());
            }
            (_, None) => {
                self.pass_over(path);
                return Ok(());
            }
            (_, Some(content)) => content,
        };
        let file = Unwrapped::new(content, entry.file, is_packed, &self.options, &self.meter)?;
        let is_sidecar = || sniff::sidecar(file.bytes.head()).is_some();
        let verdict = match role {
            FileRole::Note(Markup::Text) | FileRole::Readme(Markup::Text) | FileRole::Data
                if is_sidecar() =>
            {
                self.census.others += 1;
                return Ok(());
            }
            FileRole::Note(markup)
                if check_dump(&file.bytes, Some(markup), &self.options).is_ok() =>
            {
                Ok(())
            }
            FileRole::Note(markup) | FileRole::Readme(markup) => {
                return self.take_note(path, markup, role, file.bytes);
            }
            // Many kinds of document are zip archives inside.
            FileRole::Attachment if Signature::of(file.bytes.head()) == Some(Signature::Zip) => {
                Err(sniff::not_a_dump("a document"))
            }
            FileRole::Dump => Ok(()),
            _ => check_dump(&file.bytes, None, &self.options),
        };
        if let Err(fault) = verdict {
            self.pass_over(path);
            if role == FileRole::Data {
                self.census.others += 1;
                // One that can be salvaged must not hide one that cannot.
                self.refusal.take_if(|first| first.may_be_passed());
                self.refusal.get_or_insert(fault.within(path));
            }
            return Ok(());
        }
        let blocks = file.blocks.clone();
        match file.open(&self.options, &self.meter)? {
            Content::Pages(format) => {
                self.census.dumps += 1;
                self.dump = Some((path.to_owned(), format));
            }
            Content::Archive(_) if self.archives.len() >= limits::ARCHIVE_DEPTH => {
                let message = format!(
                    "archives nest deeper than the limit of {}",
                    limits::ARCHIVE_DEPTH
                );
                return Err(Fault::too_large(message));
            }
            Content::Archive(entries) => self.archives.push(Archive {
                path: path.to_owned(),
                entries,
                blocks,
            }),
            Content::Sidecar(_) => self.census.others += 1,
        }
        Ok(())
    }

    fn take_note(
        &mut self,
        path: &str,
        markup: Markup,
        role: FileRole,
        file: Peeked,
    ) -> Result<(), Fault> {
        let is_readme = matches!(role, FileRole::Readme(_));
        if sniff::is_binary(file.head())
            || (is_readme && self.readmes.len() as u64 > Census::FEW_READMES)
        {
            self.pass_over(path);
            return Ok(());
        }
        self.readmes.push(Note::read(path, markup, file)?);
        match is_readme {
            true => self.census.readmes += 1,
            false => self.census.notes += 1,
        }
        if self.census.surely_notes() {
            self.release_readmes();
        }
        Ok(())
    }

    fn release_readmes(&mut self) {
        for note in self.readmes.drain(..) {
            if let Some(encoding) = note.guessed {
                self.guessed
                    .add(|| format!("{} as {}", quote_path(&note.path), encoding.name()));
            }
            self.note_bytes += note.source.len();
            self.notes.push(note);
        }
    }

    fn pass_over(&mut self, path: &str) {
        self.passed_over.add(|| quote_path(path));
    }

    fn warn(&mut self, path: &str, warning: &str) {
        match self.warnings.len() {
            ..MAX_WARNINGS => self
                .warnings
                .push(format!("in {}: {warning}", quote_path(path))),
            MAX_WARNINGS => self
                .warnings
                .push("there are more warnings like these".into()),
            _ => {}
        }
    }

    /// Lets the files after a cut one be read, if that is allowed. The input then ends with the
    /// last such fault, so that it counts as cut.
    fn salvage(&mut self, fault: Fault) -> Result<(), Fault> {
        if !(self.options.allow_truncated && fault.may_be_passed()) {
            return Err(fault);
        }
        self.cut = Some(match self.cut.take() {
            // The archive has run into the cut that its last file did.
            Some(earlier) if fault.entry.is_none() && earlier.message == fault.message => earlier,
            Some(earlier) => {
                self.warn(&earlier.entry.unwrap_or_default(), &earlier.message);
                fault
            }
            None => fault,
        });
        Ok(())
    }

    fn close_dump(&mut self, end: Result<(), Fault>) -> Result<(), Fault> {
        let Some((path, format)) = self.dump.take() else {
            return Ok(());
        };
        for warning in format.warnings() {
            self.warn(&path, &warning);
        }
        end.or_else(|fault| self.salvage(fault.within(&path)))
    }

    fn finish(&mut self) -> Result<(), Fault> {
        if self.census.are_notes() {
            self.release_readmes();
        } else if let Some(fault) = self.refusal.take() {
            self.salvage(fault)?;
        } else if self.census.dumps == 0 && self.cut.is_none() {
            let mut message = "there is no dump and no note in it".to_owned();
            message.extend(self.passed_over.describe(", only"));
            return Err(Fault::empty(message));
        }
        self.cut.take().map_or(Ok(()), Err)
    }
}

impl Format for Collection {
    /// What the first dump says, unless a note comes before it.
    fn read_site(&mut self) -> Result<Site, Fault> {
        while self.notes.is_empty() && !self.archives.is_empty() {
            match self.dump.as_mut().map(|(_, format)| format.read_site()) {
                None => self.step()?,
                Some(Ok(site)) => return Ok(site),
                Some(Err(fault)) => self.close_dump(Err(fault))?,
            }
        }
        Ok(Site::default())
    }

    fn advance(&mut self, bytes: usize) -> Result<Flow, Fault> {
        if let Some((path, format)) = self.dump.as_mut().filter(|_| self.notes.is_empty()) {
            let (flow, path) = (format.advance(bytes), path.clone());
            self.dump_chunk = format.take_chunk().map(|chunk| {
                Chunk::new(move |options| chunk.parse(options).map_err(|fault| fault.within(&path)))
            });
            if !matches!(flow, Ok(Flow::More)) {
                self.close_dump(flow.map(drop))?;
            }
            return Ok(Flow::More);
        }
        let mut entries = 0;
        while self.dump.is_none() && self.note_bytes + entries * ENTRY_BYTES < bytes {
            if self.archives.is_empty() {
                return self.finish().map(|()| Flow::End);
            }
            self.step()?;
            entries += 1;
        }
        Ok(Flow::More)
    }

    fn take_chunk(&mut self) -> Option<Chunk> {
        self.note_bytes = 0;
        self.dump_chunk
            .take()
            .or_else(|| notes::chunk(std::mem::take(&mut self.notes)))
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.warnings.clone();
        let lead = "passed over what is no dump and no note:";
        warnings.extend(self.passed_over.describe(lead));
        let lead = "guessed the encoding of what is not UTF-8:";
        warnings.extend(self.guessed.describe(lead));
        warnings
    }

    fn blocks(&self) -> Option<Arc<Blocks>> {
        let of_dump = self.dump.as_ref().and_then(|(_, format)| format.blocks());
        let mut outwards = self.archives.iter().rev();
        of_dump.or_else(|| outwards.find_map(|archive| archive.blocks.clone()))
    }
}
