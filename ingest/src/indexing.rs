//! From inputs to a published snapshot: the one call behind `sumac index` and reindexing jobs.

use index_core::{
    Backfill, Calendar, DatedSnapshots, Index, Mode, Outcome, Period, Schema, WriteOptions,
};

use crate::{Batch, Error, Input, Inputs, Progress, ReadOptions, Stage, disk_space};

/// The allocator keeps some megabytes for each thread that has worked, so a budget affords only so many of them.
const BYTES_PER_THREAD: usize = 48 << 20;
const FEW_THREADS: usize = 4;

/// How to index.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct IndexOptions {
    /// How to read. Its threads and its memory are those of the whole job.
    pub read: ReadOptions,
    /// What becomes of the pages that the inputs lack. By default they go.
    pub mode: Mode,
    /// The language to stem in, or `none`. By default the first input's.
    pub language: Option<String>,
    /// Publishes nothing if a greater share of the documents would go: from 0 to 1.
    pub max_removed: Option<f64>,
    /// Publishes a dated snapshot for each such period in which a page changed. No page then goes, whatever the mode.
    pub history: Option<Period>,
    /// Fields to declare, beside those that the index remembers.
    pub fields: Schema,
}

impl Default for IndexOptions {
    fn default() -> Self {
        let read = ReadOptions {
            memory: 1 << 30,
            ..ReadOptions::default()
        };
        Self {
            read,
            mode: Mode::Replace,
            language: None,
            max_removed: None,
            history: None,
            fields: Schema::default(),
        }
    }
}

impl IndexOptions {
    /// Reads a share for [`Self::max_removed`], written as `0.5` or `50%`.
    pub fn parse_share(text: &str) -> Result<f64, &'static str> {
        let share = match text.trim().strip_suffix('%') {
            Some(percent) => percent.trim().parse().map(|percent: f64| percent / 100.0),
            None => text.trim().parse(),
        };
        share
            .ok()
            .filter(|share| (0.0..=1.0).contains(share))
            .ok_or("give a share from 0 to 1, such as 0.5 or 50%")
    }
}

/// What indexing came to.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Indexed {
    /// The snapshot, and what changed.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// For a history, its snapshots. The outcome is then the newest's, with the changes of all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub history: Option<DatedSnapshots>,
    /// What the user should know of the inputs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// Reads `inputs` into `index` and publishes one snapshot. On any error the index stays as it was.
///
/// A [history](IndexOptions::history) is many snapshots. None is published before all inputs have been read.
pub fn index(
    index: &Index,
    inputs: Vec<Input>,
    options: &IndexOptions,
    progress: &Progress,
) -> Result<Indexed, Error> {
    let mut schema = match index.history().exists()? {
        true => index.newest()?.fields().clone(),
        false => Schema::default(),
    };
    schema.declare_all(&options.fields)?;
    let calendar = options
        .history
        .map(|period| Calendar::new(period, index.history()));
    let affordable = (options.read.memory / BYTES_PER_THREAD).max(FEW_THREADS);
    let reading = ReadOptions {
        calendar: calendar.transpose()?,
        schema,
        memory: options.read.memory / 8,
        threads: options.read.threads.min(affordable),
        ..options.read.clone()
    };
    let inputs = Inputs::open(inputs, &reading)?;
    let mut writing = WriteOptions::default();
    writing.mode = options.mode;
    writing.language.clone_from(&options.language);
    writing.fields.clone_from(&options.fields);
    writing.max_removed = options.max_removed;
    writing.site = inputs.site().clone();
    writing.memory = options.read.memory - reading.memory;
    writing.threads = reading.threads;
    writing.steps = progress.steps().clone();
    if let Some(calendar) = reading.calendar {
        return index_history(index, inputs, calendar, writing, progress);
    }
    let writer = index.writer(&writing)?;

    let add = |(): &mut (), batch: Batch| {
        writer.add(batch.sequence, &batch.pages)?;
        disk_space::check(&writer, index.history().path(), progress);
        // As the last batch, since what they supersede may come at any place in the input.
        writer
            .delete(u64::MAX, &batch.superseded)
            .map_err(Error::from)
    };
    let (_, mut report) = inputs.read(progress, || (), add)?;
    progress.enter(Stage::Writing);
    let outcome = writer.commit(report.sources, &|| progress.is_cancelled())?;
    report.warnings.extend(writing.warnings.take());
    if let outdated @ 1.. = outcome.changes.outdated {
        let pages = if outdated == 1 { "page" } else { "pages" };
        report.warnings.push(format!(
            "left out {outdated} {pages} of which the index has a newer revision"
        ));
    }
    progress.enter(Stage::Done);
    Ok(Indexed {
        outcome,
        history: None,
        warnings: report.warnings,
    })
}

fn index_history(
    index: &Index,
    inputs: Inputs,
    calendar: Calendar,
    mut writing: WriteOptions,
    progress: &Progress,
) -> Result<Indexed, Error> {
    let sorting = writing.memory / 4;
    writing.memory -= sorting;
    writing.mode = Mode::Update;
    let begin = || index.writer(&writing);
    let backfill = Backfill::new(index.history(), calendar, sorting, &begin)?;
    let add =
        |(): &mut (), batch: Batch| Ok::<_, Error>(backfill.add(batch.sequence, &batch.pages)?);
    let (_, mut report) = inputs.read(progress, || (), add)?;
    progress.enter(Stage::Writing);
    let (outcome, dated) = backfill.commit(&report.sources, &|| progress.is_cancelled())?;
    report.warnings.extend(writing.warnings.take());
    progress.enter(Stage::Done);
    Ok(Indexed {
        outcome,
        history: Some(dated),
        warnings: report.warnings,
    })
}
