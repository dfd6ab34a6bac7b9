//! From inputs to a published snapshot: the one call behind `sumac index` and reindexing jobs.

use index_core::{Index, Mode, Outcome, WriteOptions};

use crate::{Error, Input, Inputs, Progress, ReadOptions, Stage};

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
        }
    }
}

/// What indexing came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Indexed {
    /// The snapshot, and what changed.
    pub outcome: Outcome,
    /// What the user should know of the inputs.
    pub warnings: Vec<String>,
}

/// Reads `inputs` into `index` and publishes one snapshot. On any error the index stays as it was.
pub fn index(
    index: &Index,
    inputs: Vec<Input>,
    options: &IndexOptions,
    progress: &Progress,
) -> Result<Indexed, Error> {
    let reading = ReadOptions {
        memory: options.read.memory / 8,
        ..options.read.clone()
    };
    let inputs = Inputs::open(inputs, &reading)?;
    let mut writing = WriteOptions::default();
    writing.mode = options.mode;
    writing.language.clone_from(&options.language);
    writing.site = inputs.site().clone();
    writing.memory = options.read.memory - reading.memory;
    writing.threads = reading.threads;
    let writer = index.writer(&writing)?;

    let (_, report) = inputs.read(
        progress,
        || (),
        |(), batch| {
            writer
                .add(batch.sequence, &batch.pages)
                .map_err(Error::from)
        },
    )?;
    progress.enter(Stage::Writing);
    let outcome = writer.commit(report.sources, &|| progress.is_cancelled())?;
    progress.enter(Stage::Done);
    Ok(Indexed {
        outcome,
        warnings: report.warnings,
    })
}
