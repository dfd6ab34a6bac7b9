//! Every way of making a map's next snapshot.

use serde::Serialize;

use super::contents::Contents;
use super::{Batch, MapKind, MapSnapshot, RangeMap, Scalar, Shape, Type, Window};
use crate::pool::WritePool;
use crate::store::record::Content;
use crate::store::{Commit, Output, Transaction};
use crate::trees::rows::{Change, Copies, Entry, Key, RowTree, Saver, collect, sort};
use crate::{Action, Error, Result, SnapshotId, Source};

const PACK_SIZE: usize = if cfg!(test) { 64 << 10 } else { 64 << 20 };
/// A write of so few rows stays on its caller's thread, since it would take half as long again if it woke another.
const FEW_ROWS: usize = if cfg!(test) { 8 } else { 256 };

/// What a write published.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Written {
    /// The map's name.
    pub name: String,
    /// The new snapshot.
    pub snapshot: SnapshotId,
    /// How many rows it holds.
    pub rows: u64,
    /// How many were added.
    pub added: u64,
    /// How many were removed.
    pub removed: u64,
    /// How many bad rows of the table were left out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub skipped: Option<u64>,
    /// What was guessed in reading the rows, and may be wrong.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// Which rows to delete.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Deletion {
    /// One equal row for each of these.
    Rows(Batch),
    /// The keys of a sum map, both ends included; or the starts of intervals, without `to`.
    Range {
        /// The lower end.
        from: Option<Scalar>,
        /// The upper end.
        to: Option<Scalar>,
        /// The group of intervals. Without one, all groups.
        group: Option<String>,
    },
    /// The points in a window.
    Window(Window),
}

/// How often a row that two maps hold `a` and `b` times is in the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetOperation {
    /// `a + b`.
    Union,
    /// The smaller of the two.
    Intersect,
    /// `a - b`, or never.
    Difference,
}

/// The snapshot to publish, but for its trees.
struct Plan<'a> {
    action: Action,
    inputs: Vec<Source>,
    /// The snapshot that it shares structure with.
    base: Option<&'a MapSnapshot>,
    contents: Contents,
}

impl<'a> Plan<'a> {
    /// For a snapshot that is written whole, and has no rows yet.
    fn whole(action: Action, shape: Shape) -> Self {
        Self {
            action,
            inputs: Vec::new(),
            base: None,
            contents: Contents::new(shape),
        }
    }

    fn update(base: &'a MapSnapshot) -> Self {
        Self {
            action: Action::Update,
            inputs: Vec::new(),
            base: Some(base),
            contents: base.contents.clone(),
        }
    }

    /// Notes where a batch came from, and gives its rows in order.
    fn take(&mut self, mut batch: Batch) -> Result<Vec<Entry>> {
        if !batch.columns.is_empty() {
            self.contents.columns = std::mem::take(&mut batch.columns);
        }
        self.inputs.extend(batch.source.take());
        let (shape, entries) = batch.conform(self.contents.shape)?;
        self.contents.shape = shape;
        Ok(on_write_pool(entries.len(), || sort(entries)))
    }
}

/// Keeps what `work` forks off rayon's global pool, which queries use. It gets as many threads as that has.
fn on_write_pool<R: Send>(rows: usize, work: impl FnOnce() -> R + Send) -> R {
    if rows <= FEW_ROWS {
        return work();
    }
    WritePool::with(rayon::current_num_threads(), |pool| pool.install(work))
}

impl RangeMap {
    /// The shape to read rows for this map in: its own, with what the user says of kind and types.
    pub fn shape_for_rows(&self, kind: Option<MapKind>, types: &[(String, Type)]) -> Result<Shape> {
        let existing = self.existing()?;
        let Some(kind) = kind.or(existing.as_ref().map(|map| map.shape().kind())) else {
            return Err(Error::NotFound(format!(
                "there is no map named {:?}; to make it, give its kind: sum, interval or points",
                self.history.name()
            )));
        };
        let declare =
            |shape: Shape, (name, declared): &(String, Type)| shape.declare(name, *declared);
        let asked = types.iter().try_fold(Shape::new(kind), declare)?;
        existing.map_or(Ok(asked), |map| {
            map.shape().unite(asked).ok_or_else(|| self.taken(&map))
        })
    }

    /// Makes the map, with no rows, and says whether it is new. One that exists must fit the shape.
    pub fn create(&self, shape: Shape) -> Result<bool> {
        let transaction = self.history.begin()?;
        let Some(existing) = self.existing()? else {
            self.publish_with(transaction, Plan::whole(Action::Build, shape), &[])?;
            return Ok(true);
        };
        if existing.shape().unite(shape) == Some(existing.shape()) {
            return Ok(false);
        }
        Err(self.taken(&existing))
    }

    fn taken(&self, existing: &MapSnapshot) -> Error {
        let (name, shape) = (self.history.name(), existing.shape());
        Error::Exists(format!(
            "the map {name:?} exists already ({shape}); delete it, or choose another name"
        ))
    }

    /// Adds rows, making the map if need be.
    pub fn add(&self, mut batch: Batch) -> Result<Written> {
        let transaction = self.history.begin()?;
        let base = self.existing()?;
        let mut plan = match &base {
            Some(base) => Plan::update(base),
            None => Plan::whole(Action::Build, batch.shape()),
        };
        let (warnings, skipped) = (std::mem::take(&mut batch.warnings), batch.skipped);
        let entries = plan.take(batch)?;
        let written = self.publish_with(transaction, plan, &entries)?;
        Ok(Written {
            warnings,
            skipped: (skipped > 0).then_some(skipped),
            ..written
        })
    }

    /// Publishes a snapshot that holds exactly these rows, making the map if need be.
    pub fn replace(&self, batch: Batch) -> Result<Written> {
        let transaction = self.history.begin()?;
        let (existing, shape) = (self.existing()?, batch.shape());
        if let Some(existing) = &existing
            && existing.shape().kind() != shape.kind()
        {
            return Err(self.taken(existing));
        }
        let mut plan = Plan::whole(Action::Build, shape);
        let entries = plan.take(batch)?;
        let written = self.publish_with(transaction, plan, &entries)?;
        Ok(Written {
            removed: existing.map_or(0, |old| old.rows()),
            ..written
        })
    }

    /// Publishes a snapshot without some rows.
    pub fn delete(&self, deletion: Deletion) -> Result<Written> {
        let transaction = self.history.begin_existing()?;
        let base = self.newest()?;
        let most = match &deletion {
            Deletion::Rows(batch) => batch.len(),
            _ => usize::MAX,
        };
        self.publish(transaction, Plan::update(&base), most, |contents, saver| {
            let (rows, packs) = (base.tree(), base.packs());
            let doomed = match deletion {
                Deletion::Rows(batch) => {
                    let batch = RowTree::from_sorted(sort(batch.conform(contents.shape)?.1));
                    collect(&rows.intersect(packs, batch, Copies::fewer)?, packs, ..)?
                }
                Deletion::Range { from, to, group }
                    if group.is_none() && contents.shape.kind() == MapKind::Sum =>
                {
                    let [from, to] = base.keys(from, to)?.map(|cut| Key::before("", cut));
                    let (left, right) = (rows.range(packs, ..from)?, rows.range(packs, to..)?);
                    contents.rows = saver.save(&RowTree::join2(left, right, packs)?)?;
                    return Ok(());
                }
                Deletion::Range { from, to, group } => {
                    base.starting_in(from, to, group.as_deref())?
                }
                Deletion::Window(window) => base.lying_in(&window)?,
            };
            contents.change(saver, Change::Remove, &doomed)
        })
    }

    /// Makes this map, which must not exist yet, from two others.
    pub fn combine(
        &self,
        operation: SetOperation,
        left: &MapSnapshot,
        right: &MapSnapshot,
    ) -> Result<Written> {
        let shape = left.shape().unite(right.shape()).ok_or_else(|| {
            let [left, right] =
                [left, right].map(|map| format!("{:?} ({})", map.name, map.shape()));
            Error::Invalid(format!("the maps {left} and {right} differ in shape"))
        })?;
        let transaction = self.history.begin()?;
        if let Some(existing) = self.existing()? {
            return Err(self.taken(&existing));
        }
        // The right is brought into memory, since one operation reads from one store.
        let (ours, packs) = (left.tree(), left.packs());
        let result = on_write_pool(usize::MAX, || {
            let theirs = RowTree::from_sorted(collect(&right.tree(), right.packs(), ..)?);
            match operation {
                SetOperation::Union => ours.union(packs, theirs, Copies::plus),
                SetOperation::Intersect => ours.intersect(packs, theirs, Copies::fewer),
                SetOperation::Difference => {
                    let common = ours.clone().intersect(packs, theirs, Copies::fewer)?;
                    ours.union(packs, common, Copies::minus)
                }
            }
        })?;
        let mut entries = collect(&result, packs, ..)?;
        drop(result);
        entries.retain(|(_, copies)| copies.count > 0);
        let mut plan = Plan::whole(Action::Merge, shape);
        plan.contents.columns = left.contents.columns.clone();
        self.publish_with(transaction, plan, &entries)
    }

    /// Publishes the newest snapshot's rows again, in new packs and without dead weight.
    /// The old packs go when [`Self::gc`] prunes the snapshots that need them.
    pub fn compact(&self) -> Result<Written> {
        let transaction = self.history.begin_existing()?;
        let old = self.newest()?;
        let entries = collect(&old.tree(), old.packs(), ..)?;
        let mut plan = Plan::whole(Action::Compact, old.shape());
        plan.contents.columns = old.contents.columns.clone();
        let written = self.publish_with(transaction, plan, &entries)?;
        Ok(Written {
            added: 0,
            ..written
        })
    }

    /// Publishes the plan's contents with these sorted rows added.
    fn publish_with(
        &self,
        transaction: Transaction<'_>,
        plan: Plan<'_>,
        entries: &[Entry],
    ) -> Result<Written> {
        self.publish(transaction, plan, entries.len(), |contents, saver| {
            contents.change(saver, Change::Add, entries)
        })
    }

    /// Publishes what `change` makes of the plan's contents. It touches at most so many `rows`.
    fn publish(
        &self,
        transaction: Transaction<'_>,
        plan: Plan<'_>,
        rows: usize,
        change: impl FnOnce(&mut Contents, &mut Saver<'_>) -> Result<()> + Send,
    ) -> Result<Written> {
        let mut contents = plan.contents;
        let (base, before) = (plan.base.map(|base| &base.pinned), contents.count());
        let packs = transaction.packs(base);
        let output = Output::new(transaction, PACK_SIZE);
        on_write_pool(rows, || {
            change(&mut contents, &mut Saver::new(&packs, output.lease()))
        })?;
        let transaction = output.finish()?;
        if before == 0 {
            contents.whole_bytes = transaction.bytes_written();
            contents.whole_rows = contents.count();
        }
        let snapshot = transaction.publish(Commit {
            time: None,
            action: plan.action,
            inputs: plan.inputs,
            base,
            content: contents.to_bytes(),
        })?;
        let rows = contents.count();
        Ok(Written {
            name: self.history.name().to_owned(),
            snapshot,
            rows,
            added: rows.saturating_sub(before),
            removed: before.saturating_sub(rows),
            skipped: None,
            warnings: Vec::new(),
        })
    }
}
