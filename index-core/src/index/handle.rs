//! An index: the door to its snapshots, and to every way of making the next one.

use std::sync::{Arc, Mutex};

use serde::Serialize;

use crate::analysis::AnalyzerVersion;
use crate::index::contents::Contents;
use crate::index::fields::Schema;
use crate::index::write::{self, Edit, Group, Order, Outcome, WriteOptions, Writer};
use crate::pool::lock;
use crate::store::{DataFolder, History, Selector, SnapshotId, SnapshotInfo};
use crate::{Action, Collected, Error, Result, Snapshot, Source};

/// A named index in a data folder. Share one value among a process's threads, so that their writes take turns.
///
/// ```
/// use sumac_index_core::{DataFolder, Edit, Page, SearchOptions};
///
/// let folder = tempfile::tempdir()?;
/// let index = DataFolder::new(folder.path()).index("notes")?;
/// let page = Page::new("1", "Otter", "Otters hold hands.");
/// index.edit(Edit::Put(vec![page]))?;
/// let before = index.newest()?;
/// index.edit(Edit::Delete(vec!["1".into()]))?;
///
/// let options = SearchOptions::default();
/// assert_eq!(before.search("hands", &options)?.hits[0].title, "Otter");
/// assert!(index.newest()?.search("hands", &options)?.hits.is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Index {
    history: History,
    /// The newest snapshot when last asked, which keeps its packs mapped and checked.
    newest: Mutex<Option<Arc<Snapshot>>>,
    group: Group,
}

/// One line of an index's history.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct IndexSnapshotInfo {
    /// When and how it was made.
    #[serde(flatten)]
    pub info: SnapshotInfo,
    /// How many documents it holds.
    pub documents: u64,
    /// How many redirects it holds.
    pub redirects: u64,
}

impl DataFolder {
    /// The index of this name. It need not exist: the first write makes it.
    pub fn index(&self, name: &str) -> Result<Index> {
        Ok(Index {
            history: self.history(Self::INDEXES, name)?,
            newest: Mutex::default(),
            group: Group::default(),
        })
    }

    /// The names of the indexes, in order.
    pub fn index_names(&self) -> Result<Vec<String>> {
        self.names(Self::INDEXES)
    }
}

impl Index {
    /// Tags, rollback, branches, verification and the rest of what concerns snapshots as such.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// The newest snapshot, whichever process published it.
    pub fn newest(&self) -> Result<Arc<Snapshot>> {
        self.snapshot(&Selector::Newest)
    }

    /// Opens a snapshot, which maps files and rebuilds nothing. Its files stay while the value lives.
    pub fn snapshot(&self, selector: &Selector) -> Result<Arc<Snapshot>> {
        let wanted = self.history.resolve(selector)?;
        if let Some(snapshot) = lock(&self.newest)
            .as_ref()
            .filter(|snapshot| (snapshot.pinned.identity(), snapshot.id()) == wanted)
        {
            return Ok(snapshot.clone());
        }
        let snapshot = Arc::new(Snapshot::open(self.history.pin(selector)?)?);
        if *selector == Selector::Newest {
            // The old one is dropped after the lock: unmapping takes a while.
            let _old = lock(&self.newest).replace(snapshot.clone());
        }
        Ok(snapshot)
    }

    /// Describes up to `limit` kept snapshots older than `before`, newest first.
    pub fn snapshots(
        &self,
        before: Option<SnapshotId>,
        limit: usize,
    ) -> Result<Vec<IndexSnapshotInfo>> {
        let listed = self.history.list::<Contents>(before, limit)?.into_iter();
        let line = |(info, contents): (_, Contents)| IndexSnapshotInfo {
            info,
            documents: contents.documents,
            redirects: contents.redirects,
        };
        Ok(listed.map(line).collect())
    }

    /// Begins a write of any size, making the index if need be.
    pub fn writer(&self, options: &WriteOptions) -> Result<Writer<'_>> {
        let transaction = self.history.begin()?;
        let base = self.history.exists()?.then(|| self.newest()).transpose()?;
        Writer::new(&self.history, transaction, base, options)
    }

    /// Makes a small change, and returns once it is durable. Calls from several threads share commits.
    pub fn edit(&self, edit: Edit) -> Result<Outcome> {
        self.group
            .write(edit, || self.writer(&WriteOptions::default()))
    }

    /// Publishes the newest snapshot's pages again, in new packs and without dead weight.
    /// The old packs go when [`Self::gc`] prunes the snapshots that need them.
    /// Of `options`, only the memory and the threads count.
    pub fn compact(
        &self,
        options: &WriteOptions,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome> {
        let (writer, newest) = self.rewriter(options)?;
        let versions = [&newest.version];
        let mut outcome =
            write::rebuild(writer, &versions, Action::Compact, Vec::new(), cancelled)?;
        outcome.changes = Default::default();
        Ok(outcome)
    }

    /// The newest snapshot, and a write that starts from nothing and has its settings.
    fn rewriter(&self, options: &WriteOptions) -> Result<(Writer<'_>, Arc<Snapshot>)> {
        let transaction = self.history.begin_existing()?;
        let newest = self.newest()?;
        let writer = Writer::new(&self.history, transaction, None, &newest.settings(options))?;
        Ok((writer, newest))
    }

    /// As [`Self::compact`], and numbers similar documents together. No result changes, and queries get faster.
    /// It analyses every page again, so it takes longer than a build.
    pub fn reorder(
        &self,
        options: &WriteOptions,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome> {
        let (writer, newest) = self.rewriter(options)?;
        write::reindex(writer, &newest, Order::ByWords, Action::Compact, cancelled)
    }

    /// Publishes the newest snapshot's pages again, under the current analyzer and format, unless it has those.
    /// Of `options`, only the memory and the threads count.
    pub fn upgrade(
        &self,
        options: &WriteOptions,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome> {
        let transaction = self.history.begin_existing()?;
        let newest = self.newest()?;
        if newest.version.analyzer.version() == AnalyzerVersion::CURRENT {
            return Ok(newest.unchanged());
        }
        let options = WriteOptions {
            analyzer: AnalyzerVersion::CURRENT,
            ..newest.settings(options)
        };
        let writer = Writer::new(&self.history, transaction, None, &options)?;
        write::reindex(writer, &newest, Order::AsBefore, Action::Upgrade, cancelled)
    }

    /// Publishes the union of parts that were built apart, which ranks as one build of them all would.
    /// Of pages with one id the newer revision stays, else the later part's. No text is analysed again.
    /// Of `options`, only the memory and the threads count.
    pub fn merge(
        &self,
        parts: &[(Source, Arc<Snapshot>)],
        options: &WriteOptions,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Outcome> {
        let Some((_, first)) = parts.first() else {
            return Err(Error::Invalid("a merge needs at least one part".into()));
        };
        let transaction = self.history.begin()?;
        let existing = self.history.exists()?.then(|| self.newest()).transpose()?;
        let named = parts.iter().map(|(source, part)| (&*source.name, part));
        let own = existing.iter().map(|own| (self.history.name(), own));
        let mut all = named
            .chain(own)
            .filter(|(_, part)| part.version.contents.language_fixed);
        let model = all.next();
        if let Some((name, part)) = model
            && let Some((other_name, other)) =
                all.find(|(_, other)| other.language() != part.language())
        {
            let [ours, theirs] = [part, other].map(|part| part.language().unwrap_or("none"));
            return Err(Error::Invalid(format!(
                "{name:?} was indexed with the language {ours} and {other_name:?} with {theirs}; index them with the same --language"
            )));
        }
        let mut settings = model.map_or(first, |(_, part)| part).settings(options);
        // One part's position says nothing of the others' pages.
        settings.sync_position = None;
        settings.analyzer = shared_analyzer(parts)?;
        settings.fields = existing.map(|old| old.fields().clone()).unwrap_or_default();
        let fields = shared_fields(parts)?.unwrap_or(first.fields());
        settings.fields.declare_all(fields)?;
        let writer = Writer::new(&self.history, transaction, None, &settings)?;
        let versions: Vec<_> = parts.iter().map(|(_, part)| &part.version).collect();
        let sources = parts.iter().map(|(source, _)| source.clone()).collect();
        write::rebuild(writer, &versions, Action::Merge, sources, cancelled)
    }

    /// [`History::gc`], after letting go of any older snapshot that this value had open.
    pub fn gc(&self, keep: usize) -> Result<Collected> {
        self.newest()?;
        self.history.gc(keep)
    }
}

/// The version of the analyzer that made the terms of all the parts.
fn shared_analyzer(parts: &[(Source, Arc<Snapshot>)]) -> Result<AnalyzerVersion> {
    let filled = parts
        .iter()
        .filter(|(_, part)| part.version.contents.pages.is_some());
    let versions = filled.map(|(source, part)| (part.version.analyzer.version(), &source.name));
    match versions.clone().min().zip(versions.max()) {
        Some(((older, name), (newer, other))) if older != newer => Err(Error::Invalid(format!(
            "{name:?} has version {} of the analyzer and {other:?} has version {}; run `sumac upgrade` on {name:?} first",
            u32::from(older),
            u32::from(newer)
        ))),
        same => Ok(same.map_or(AnalyzerVersion::CURRENT, |((version, _), _)| version)),
    }
}

/// The fields of the parts that have documents, which must agree. `None` if none has any.
fn shared_fields(parts: &[(Source, Arc<Snapshot>)]) -> Result<Option<&Schema>> {
    let mut filled = parts
        .iter()
        .filter(|(_, part)| part.version.contents.documents > 0);
    let Some((source, part)) = filled.next() else {
        return Ok(None);
    };
    match filled.find(|(_, other)| other.fields() != part.fields()) {
        Some((other_source, other)) => Err(Error::Invalid(format!(
            "{:?} has the fields [{}] and {:?} has [{}]; declare the same in both with --field",
            source.name,
            part.fields(),
            other_source.name,
            other.fields()
        ))),
        None => Ok(Some(part.fields())),
    }
}

impl Snapshot {
    /// The outcome of a write that leaves this snapshot the newest.
    #[doc(hidden)]
    pub fn unchanged(&self) -> Outcome {
        Outcome {
            snapshot: self.id(),
            published: false,
            documents: self.version.contents.documents,
            redirects: self.version.contents.redirects,
            changes: Default::default(),
        }
    }
    /// `options`, with this snapshot's language, analyzer, site, fields and sync position.
    fn settings(&self, options: &WriteOptions) -> WriteOptions {
        let language = self
            .version
            .contents
            .language_fixed
            .then(|| self.language().unwrap_or("none").to_owned());
        WriteOptions {
            language,
            site: self.site().clone(),
            analyzer: self.version.analyzer.version(),
            fields: self.fields().clone(),
            sync_position: self.sync_position().cloned(),
            ..options.clone()
        }
    }
}
