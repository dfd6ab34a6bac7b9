//! The steps from what the workers flushed to a published snapshot.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use super::family::Events;
use super::fields;
use super::inverter::Inverter;
use super::merge::Merge;
use super::naming::{Naming, apply_edits};
use super::options::{Mode, Outcome};
use super::resolve::{Resolution, Resolver};
use super::run::Run;
use super::sorter::Sorter;
use super::source::Source;
use super::worker::Worker;
use super::workspace::Start;
use super::writer::Writer;
use crate::index::contents::Contents;
use crate::index::documents::{BodyReader, ChunkBits, DocStats, Head, NewColumns};
use crate::index::fields::Extracted;
use crate::index::ranking::Norm;
use crate::index::version::Version;
use crate::index::{catalog, term};
use crate::pool::{WritePool, lock};
use crate::store::record::Content;
use crate::store::{Address, Commit};
use crate::trees::postings::DocNumber;
use crate::trees::table::{TableTree, TableWriter};
use crate::{Action, Changes, Error, Result, Timestamp};

/// An update of so few pages is committed on its caller's thread.
const FEW_PAGES: usize = if cfg!(test) { 2 } else { 8 };
/// The most runs that a task of the merge reads, and how many become one when there are more.
const MOST_RUNS: usize = if cfg!(test) { 5 } else { 512 };
const FAN_IN: usize = if cfg!(test) { 3 } else { 16 };
/// How many retired pages the disk is asked for before their turn comes.
const READ_AHEAD: usize = if cfg!(test) { 2 } else { 64 };

/// What to publish, beside what the writer holds.
pub(super) struct Plan<'a> {
    pub(super) action: Action,
    pub(super) inputs: Vec<crate::Source>,
    /// Snapshots whose postings are copied in.
    pub(super) parts: &'a [&'a dyn Source],
    /// Whether to count each batch's changes apart.
    pub(super) by_batch: bool,
    /// The date of a snapshot of the past.
    pub(super) time: Option<Timestamp>,
    cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        action: Action,
        inputs: Vec<crate::Source>,
        cancelled: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        Self {
            action,
            inputs,
            parts: &[],
            by_batch: false,
            time: None,
            cancelled,
        }
    }

    pub(super) fn check_cancelled(&self) -> Result<()> {
        if (self.cancelled)() {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }
}

impl Writer<'_> {
    /// Publishes the snapshot, durably and all at once, unless nothing changed.
    /// `cancelled` is asked now and then; if it says yes, nothing is published.
    pub fn commit(
        self,
        inputs: Vec<crate::Source>,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome> {
        let action = match self.options.mode {
            Mode::Replace => Action::Build,
            Mode::Update => Action::Update,
        };
        Ok(self.publish(Plan::new(action, inputs, cancelled))?.0)
    }

    pub(super) fn publish(self, plan: Plan<'_>) -> Result<(Outcome, BTreeMap<u64, Changes>)> {
        if self.failed.load(Ordering::Relaxed) {
            return Err(Error::Invalid(
                "a batch of this write failed, so it cannot be committed".into(),
            ));
        }
        let is_small = plan.action == Action::Update
            && self.mentioned.load(Ordering::Relaxed) <= FEW_PAGES
            && self.options.fields.is_empty();
        let threads = if is_small {
            1
        } else {
            self.workspace.budget.threads
        };
        let (resolution, contents) =
            WritePool::with(threads, |pool| self.write_trees(&plan, pool))?;
        let outcome = |snapshot, published, contents: &Contents| Outcome {
            snapshot,
            published,
            documents: contents.documents,
            redirects: contents.redirects,
            changes: resolution.changes,
        };
        let base = match &self.workspace.start {
            Start::Snapshot(snapshot) => Some(&snapshot.pinned),
            Start::Nothing(_) => None,
        };
        let position = &self.contents.additions.sync;
        let has_moved =
            position.is_some() && *position != self.workspace.base().contents.additions.sync;
        let outcome = match (contents, base) {
            (None, Some(base)) if !has_moved => outcome(base.number(), false, &self.contents),
            (contents, _) => {
                let mut contents = contents.unwrap_or(self.contents);
                self.options.steps.begin("saving", 0);
                let transaction = self.workspace.output.finish()?;
                if contents.compact_bytes == 0 {
                    contents.compact_bytes = transaction.bytes_written();
                }
                plan.check_cancelled()?;
                let commit = Commit {
                    action: plan.action,
                    inputs: plan.inputs,
                    time: plan.time,
                    base,
                    content: contents.to_bytes(),
                };
                outcome(transaction.publish(commit)?, true, &contents)
            }
        };
        Ok((outcome, resolution.by_batch.unwrap_or_default()))
    }

    /// Writes every tree that changes, and gives the new contents; `None` if no page changed.
    fn write_trees(
        &self,
        plan: &Plan<'_>,
        pool: &WritePool,
    ) -> Result<(Resolution, Option<Contents>)> {
        let (workspace, output) = (&self.workspace, &self.workspace.output);
        let (base, budget) = (workspace.base(), workspace.budget);
        let steps = &self.options.steps;
        steps.begin("resolving pages", self.mentioned.load(Ordering::Relaxed));
        let workers = std::mem::take(&mut *lock(&self.idle)).into_iter().flatten();
        // A page's old version has most of the words of its new one, so an update keeps the stemmed vocabularies.
        let inverters = Mutex::new(Vec::new());
        let flush = |mut worker: Box<Worker>| {
            worker.flush(workspace, &mut output.lease())?;
            lock(&inverters).extend((plan.action == Action::Update).then_some(worker.inverter));
            Ok(())
        };
        pool.for_each(budget.workers, workers, flush, Ok)?;
        plan.check_cancelled()?;

        let (mut columns, mentions) = lock(&self.workspace.gathered).take_pages();
        let pages = TableTree::new(&base.packs, base.contents.pages);
        let mut pages = TableWriter::new(pages, output, budget.table);
        let mut events = Events::new(Sorter::new(output.transaction().folder(), budget.table));
        let resolution = Resolution {
            by_batch: plan.by_batch.then(BTreeMap::new),
            ..Resolution::default()
        };
        let resolver = Resolver {
            base,
            mode: self.options.mode,
            doc_stats: &mut columns.doc_stats,
            pages: &mut pages,
            events: &mut events,
            resolution,
        };
        let mut resolution = pool.install(|| {
            resolver.resolve(mentions, &|done| {
                steps.advance(done);
                plan.check_cancelled()
            })
        })?;
        self.options.warnings.add(resolution.collisions.warning());
        let (removed, held) = (resolution.changes.removed, base.contents.documents);
        let allowed = self.options.max_removed.unwrap_or(f64::INFINITY);
        if removed as f64 / held as f64 > allowed {
            return Err(Error::TooManyRemoved {
                removed,
                held,
                allowed,
            });
        }
        if !resolution.any_change && workspace.schema == *base.schema() {
            return Ok((resolution, None));
        }
        let mut contents = self.recount(&columns, &resolution)?;
        contents.pages = pool.install(|| pages.finish())?;
        resolution.retired.sort_unstable();
        let retired = (resolution.retired.iter()).map(|&doc| base.columns.record(doc));
        let retired = retired.collect::<Result<Vec<_>>>()?;
        self.invert_retired(base, &retired, inverters, |_| {}, plan, pool)?;
        for head in retired {
            let head = Head::read(&base.packs, head)?;
            events.remove(head.title, &catalog::id_key(&head.id.into()))?;
        }
        if resolution.any_superseded && term::keeps_written_words(&workspace.analyzer) {
            // The merge filters the postings of a new document that lost, but its written words are only counts.
            let new = columns.doc_stats.iter().zip(&columns.records);
            let lost = new.filter_map(|(stats, &head)| (!stats.is_live()).then_some(head));
            output.flush()?;
            let stored = Version::new(base.packs.clone(), contents.clone())?;
            let (lost, narrow) = (Vec::from_iter(lost), Inverter::keep_written_words);
            self.invert_retired(&stored, &lost, Mutex::default(), narrow, plan, pool)?;
        }
        steps.begin("writing fields", 0);
        let mut values = fields::declare(workspace, &resolution.retired, pool, &|| {
            plan.check_cancelled()
        })?;
        values.append(std::mem::take(&mut columns.values), base.contents.numbers);
        contents.additions.fields = pool.install(|| fields::save(workspace, &values))?;
        if plan.parts.is_empty() && contents.documents > 0 {
            self.options
                .warnings
                .add(fields::warning(workspace, &values));
        }
        drop(values);

        let runs = self.merge_runs_in_levels(plan, pool)?;
        let runs = runs.iter().map(|run| run as &dyn Source);
        let merge = Merge {
            base,
            sources: plan.parts.iter().copied().chain(runs).collect(),
            doc_stats: &columns.doc_stats,
            any_superseded: resolution.any_superseded,
            retired: Merge::bits(&resolution.retired),
            norm: Norm::new(if contents.reference_length > 0.0 {
                contents.reference_length
            } else {
                1.0
            }),
            output,
        };
        let mut replaced = self.write_dictionary(&merge, events, &mut contents, plan, pool)?;
        let retired = resolution.retired.iter();
        replaced.extend(retired.map(|&doc| (doc, DocStats::RETIRED)));
        contents.columns = pool.install(|| {
            columns.save(
                &base.columns,
                contents.additions.chunk_bits,
                &replaced,
                output,
            )
        })?;
        Ok((resolution, Some(contents)))
    }

    /// The statistics after the changes.
    fn recount(&self, columns: &NewColumns, resolution: &Resolution) -> Result<Contents> {
        let (mut contents, changes) = (self.contents.clone(), resolution.changes);
        contents.language_fixed |= resolution.any_change;
        contents.compression_dictionary = self.workspace.compression_dictionary.address();
        if contents.numbers == 0 {
            contents.additions.chunk_bits = ChunkBits::for_documents(columns.doc_stats.len());
        }
        contents.numbers += columns.doc_stats.len() as DocNumber;
        contents.documents = contents.documents + changes.added - changes.removed;
        contents.redirects =
            contents.redirects + changes.redirects_added - changes.redirects_removed;
        contents.words += columns
            .doc_stats
            .iter()
            .filter(|stats| stats.is_live())
            .map(|stats| u64::from(stats.length()))
            .sum::<u64>();
        for &doc in &resolution.retired {
            contents.words -= u64::from(self.workspace.base().columns.stats(doc)?.length());
        }
        if contents.reference_length == 0.0 && contents.words > 0 {
            contents.reference_length = contents.average_length();
        }
        Ok(contents)
    }

    /// Analyses the documents with these heads again, into runs that take them out of the document frequencies.
    fn invert_retired(
        &self,
        base: &Version,
        retired: &[Address],
        inverters: Mutex<Vec<Inverter>>,
        narrow: fn(&mut Inverter),
        plan: &Plan<'_>,
        pool: &WritePool,
    ) -> Result<()> {
        let workspace = &self.workspace;
        let (budget, analyzer) = (workspace.budget, &workspace.analyzer);
        self.options
            .steps
            .begin("retiring old pages", retired.len());
        let invert = |docs: &[Address]| {
            let used = lock(&inverters).pop();
            let mut inverter =
                used.unwrap_or_else(|| Inverter::new(analyzer.clone(), budget.run_words));
            let mut bodies = BodyReader::default();
            let mut ahead = docs.iter().map(|&head| base.read_ahead(head));
            ahead.by_ref().take(READ_AHEAD).collect::<Result<()>>()?;
            for (done, &head) in (1..).zip(docs) {
                ahead.next().transpose()?;
                let page = bodies.page(base, &Head::read(&base.packs, head)?)?;
                let keywords = base.schema().declared().filter(|field| field.is_terms());
                inverter.add(&page, &Extracted::default().add(keywords, &page, 0)?);
                self.options.steps.advance(1);
                if inverter.is_full() || done == docs.len() {
                    plan.check_cancelled()?;
                    narrow(&mut inverter);
                    workspace.keep_run(inverter.finish_run())?;
                }
            }
            Ok(())
        };
        let share = retired.len().div_ceil(budget.workers).max(64);
        pool.for_each(budget.workers, retired.chunks(share), invert, Ok)
    }

    /// Gives at most [`MOST_RUNS`] runs: those of retired documents, then the others in order.
    /// Each level merges groups of neighbours, and only as many groups as it must.
    fn merge_runs_in_levels(&self, plan: &Plan<'_>, pool: &WritePool) -> Result<Vec<Run>> {
        let folder = self.workspace.output.transaction().folder();
        let mut runs = std::mem::take(&mut lock(&self.workspace.gathered).runs);
        runs.sort_unstable_by_key(|run| run.first);
        while runs.len() > MOST_RUNS {
            let (mut excess, mut groups) = (runs.len() - MOST_RUNS, Vec::<Vec<Run>>::new());
            for run in runs.drain(..) {
                match groups.last_mut() {
                    Some(group)
                        if excess > 0
                            && group.len() < FAN_IN
                            && group[0].first.is_some() == run.first.is_some() =>
                    {
                        group.push(run);
                        excess -= 1;
                    }
                    _ => groups.push(vec![run]),
                }
            }
            let merge = |group: &mut Vec<Run>| {
                plan.check_cancelled()?;
                *group = vec![Run::merge(group, folder)?];
                self.options.steps.advance(1);
                Ok(())
            };
            self.options.steps.begin(
                "merging runs",
                groups.iter().filter(|group| group.len() > 1).count(),
            );
            let crowded = groups.iter_mut().filter(|group| group.len() > 1);
            pool.for_each(usize::MAX, crowded, merge, Ok)?;
            runs.extend(groups.into_iter().flatten());
        }
        Ok(runs)
    }

    /// Merges the postings and works in the names. Gives the statistics of the documents whose importance changed.
    /// Tasks return their edits, and only this thread changes the dictionary.
    fn write_dictionary(
        &self,
        merge: &Merge<'_>,
        events: Events<'_>,
        contents: &mut Contents,
        plan: &Plan<'_>,
        pool: &WritePool,
    ) -> Result<Vec<(DocNumber, DocStats)>> {
        let (base, output, budget) = (merge.base, merge.output, self.workspace.budget);
        let dictionary = TableTree::new(&base.packs, base.contents.dictionary);
        let mut dictionary = TableWriter::new(dictionary, output, budget.dictionary);
        let [fields, words] = merge.ranges(budget)?;
        // A small merge stays on one thread, and so in one pack.
        let is_small = fields.len() + words.len() <= 2;
        let tasks = if is_small { 1 } else { budget.open_packs };

        // Links come first, because naming counts them.
        let steps = &self.options.steps;
        steps.begin("merging links and categories", fields.len());
        let events = Mutex::new(events);
        let merge_fields = |range| {
            plan.check_cancelled()?;
            merge.range(&range, |key| match key {
                [term::LINK, title @ ..] => {
                    Events::relink(&events, base, &String::from_utf8_lossy(title))
                }
                _ => Ok(()),
            })
        };
        pool.for_each(tasks, fields, merge_fields, |edits| {
            steps.advance(1);
            pool.install(|| dictionary.apply(edits))
        })?;

        let events = events.into_inner().expect("no task has panicked");
        let naming = Naming {
            base,
            analyzer: &self.workspace.analyzer,
            output,
            budget,
            has_limits: !matches!(plan.action, Action::Compact | Action::Upgrade),
            new_doc_stats: merge.doc_stats,
            links: pool.install(|| dictionary.current())?,
        };
        steps.begin("naming titles", events.len());
        let (edits, redirects_by_target) = naming.run(events, pool, |done| {
            steps.advance(done);
            plan.check_cancelled()
        })?;

        let merge_words = |range| {
            plan.check_cancelled()
                .and_then(|()| merge.range(&range, |_| Ok(())))
        };
        steps.begin("merging words", words.len());
        // Titles are written by one task, so the words keep the other threads busy meanwhile.
        let named = pool.scope(|mut titles_task| {
            titles_task.spawn(|| edits.write());
            let early = is_small.then(|| titles_task.next()).flatten();
            pool.for_each(tasks, words, merge_words, |edits| {
                steps.advance(1);
                pool.install(|| dictionary.apply(edits))
            })?;
            steps.begin("writing titles", 0);
            early
                .or_else(|| titles_task.next())
                .expect("it was spawned")
        })?;
        contents.dictionary = pool.install(|| {
            apply_edits(named.name_edits, &mut dictionary)?;
            dictionary.finish()
        })?;
        (contents.titles, contents.redirects_by_target) = (named.titles, redirects_by_target);
        Ok(named.doc_stats)
    }
}
