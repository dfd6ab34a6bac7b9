//! Writes snapshots anew as one, without their retired documents and without analysing any text.
//! With one snapshot this is compaction; with several, a merge of parts.

use super::commit::Plan;
use super::fields::Kept;
use super::options::Outcome;
use super::resolve::Mention;
use super::run::volume;
use super::source::{Receiver, Source, Terms};
use super::workspace::Workspace;
use super::writer::Writer;
use crate::index::catalog::{PageRole, PageRow};
use crate::index::documents::{BodyReader, DocStats, Document, NewColumns, StoredWriter};
use crate::index::term;
use crate::index::version::Version;
use crate::pool::{WritePool, lock};
use crate::trees::postings::{DocNumber, END, PostingList};
use crate::trees::table::Cursor;
use crate::{Action, Result};

/// How many documents one task copies.
const SHARE: usize = if cfg!(test) { 7 } else { 4096 };
const SAMPLE_EVERY: u64 = if cfg!(test) { 200 } else { 1 << 18 };

/// A snapshot that is being copied.
struct Part<'a> {
    version: &'a Version,
    /// Each document's new number, or [`END`] for a retired one.
    numbers: Vec<DocNumber>,
}

/// Fills a writer that starts from nothing. Of pages with one id, the newer revision stays, else the later part's.
pub(crate) fn rebuild(
    writer: Writer<'_>,
    versions: &[&Version],
    action: Action,
    inputs: Vec<crate::Source>,
    cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Outcome> {
    let mut plan = Plan::new(action, inputs, cancelled);
    let mut parts = Vec::new();
    for (batch, version) in (0..).zip(versions) {
        let part = Part {
            version,
            numbers: copy_documents(&writer, version, &plan)?,
        };
        part.mention_pages(&writer.workspace, batch)?;
        parts.push(part);
    }
    let parts: Vec<_> = parts.iter().map(|part| part as &dyn Source).collect();
    plan.parts = &parts;
    Ok(writer.publish(plan)?.0)
}

/// Stores the live documents again, in their old order, and gives their new numbers.
fn copy_documents(
    writer: &Writer<'_>,
    version: &Version,
    plan: &Plan<'_>,
) -> Result<Vec<DocNumber>> {
    let (workspace, steps) = (&writer.workspace, &writer.options.steps);
    let (mut live, mut columns) = (Vec::new(), NewColumns::default());
    for doc in 0..version.contents.numbers {
        let stats = version.columns.stats(doc)?;
        if stats.is_live() {
            live.push(doc);
            columns.doc_stats.push(DocStats::new(stats.length(), 0));
            columns.orders.push(version.columns.order(doc)?);
        }
    }
    columns.records.resize(live.len(), Default::default());
    steps.begin("copying pages", live.len());
    let shares = live.chunks(SHARE).zip(columns.records.chunks_mut(SHARE));
    let copy = |(docs, out): (&[DocNumber], &mut [_])| {
        plan.check_cancelled()?;
        let (mut pack, mut stored, mut bodies, mut records) = (
            workspace.output.lease(),
            StoredWriter::default(),
            BodyReader::default(),
            Vec::new(),
        );
        for &doc in docs {
            let head = version.head(doc)?;
            let directory = head.directory(&version.packs)?;
            let document = Document {
                id: head.id,
                title: head.title,
                body: bodies.bytes(version, &head)?,
                pieces: directory
                    .as_ref()
                    .map_or(&[], |directory| &directory.pieces),
            };
            stored.push(
                document,
                &workspace.compression_dictionary,
                &mut pack,
                &mut records,
            )?;
        }
        stored.flush(&workspace.compression_dictionary, &mut pack, &mut records)?;
        out.copy_from_slice(&records);
        steps.advance(docs.len());
        Ok(())
    };
    let budget = workspace.budget;
    WritePool::with(budget.threads, |pool| {
        pool.for_each(budget.open_packs, shares, copy, Ok)
    })?;
    let first = lock(&workspace.gathered).number(0, &mut columns)?;
    let kept = Kept {
        version,
        docs: &live,
        first,
    };
    let values = WritePool::with(budget.threads, |pool| {
        kept.copy(workspace, pool, &|| plan.check_cancelled())
    })?;
    lock(&workspace.gathered).columns.values.append(values, 0);
    let mut numbers = vec![END; version.contents.numbers as usize];
    for (new, old) in (first..).zip(live) {
        numbers[old as usize] = new;
    }
    Ok(numbers)
}

impl Part<'_> {
    fn number(&self, doc: DocNumber) -> Option<DocNumber> {
        self.numbers
            .get(doc as usize)
            .copied()
            .filter(|&number| number != END)
    }

    fn mention_pages(&self, workspace: &Workspace<'_>, batch: u64) -> Result<()> {
        let (mut gathered, mut value) = (lock(&workspace.gathered), Vec::new());
        self.version.pages().for_each(&[], |id, found| {
            let mut row = found.decode(PageRow::take)?;
            if let PageRole::Document(doc) = row.role {
                row.title = self.version.head(doc)?.title;
                row.role = PageRole::Document(self.number(doc).ok_or_else(|| {
                    self.version
                        .packs
                        .inconsistent("a page's document is retired")
                })?);
            }
            value.clear();
            Mention {
                order: (batch, 0),
                row: Some(row),
            }
            .put(&mut value);
            gathered.mentions.push(id, &value)
        })
    }
}

impl Source for Part<'_> {
    fn sample(&self, samples: &mut Vec<(Vec<u8>, u64)>) -> Result<()> {
        let start = samples.len();
        self.version.dictionary().for_each(&[], |term, found| {
            let volume = volume(term, found.weight as usize, found.weight as usize * 2);
            match samples[start..].last_mut() {
                Some((_, total)) if *total < SAMPLE_EVERY => *total += volume,
                _ => samples.push((term.to_vec(), volume)),
            }
            Ok(())
        })
    }

    fn terms_from(&self, from: &[u8]) -> Result<Box<dyn Terms + '_>> {
        // Names are worked out anew, since a redirect and its target may come from different parts.
        let cursor = self
            .version
            .dictionary()
            .cursor(from.max(&[term::NAME + 1]))?;
        Ok(Box::new(PartTerms { part: self, cursor }))
    }
}

struct PartTerms<'a> {
    part: &'a Part<'a>,
    cursor: Cursor<'a>,
}

impl Terms for PartTerms<'_> {
    fn term(&self) -> Option<&[u8]> {
        self.cursor.current().map(|(term, _)| term)
    }

    fn take(&mut self, out: &mut dyn Receiver) -> Result<()> {
        if let Some((key, found)) = self.cursor.current() {
            if term::is_written(key) {
                out.count(found.weight);
                return self.cursor.advance();
            }
            let list = PostingList::open(found)?;
            list.for_each_leaf(|leaf| {
                let postings = out.postings()?;
                let from = postings.docs.len();
                postings.extend_from_leaf(&list, &leaf)?;
                postings.renumber(from, |doc| self.part.number(doc));
                let count = postings.docs.len() - from;
                out.added(count)
            })?;
        }
        self.cursor.advance()
    }
}
