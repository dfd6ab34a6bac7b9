//! Writes the columns of the fields, and builds a field that the stored documents lack from those documents.

use super::inverter::Inverter;
use super::workspace::Workspace;
use crate::Result;
use crate::index::documents::BodyReader;
use crate::index::fields::{Extracted, Field, StoredFields};
use crate::index::version::Version;
use crate::pool::WritePool;
use crate::trees::postings::{DocNumber, END};
use crate::trees::rows::{Saver, column_rows, extend_column};

/// How many documents one task reads.
const SHARE: usize = if cfg!(test) { 7 } else { 16_384 };

/// Stored documents that go into the next snapshot.
pub(super) struct Kept<'a> {
    pub(super) version: &'a Version,
    /// Their old numbers, with [`END`] for a gap. Their new numbers follow one another from `first`.
    pub(super) docs: &'a [DocNumber],
    pub(super) first: DocNumber,
}

impl Kept<'_> {
    /// Reads the values that the documents have for `fields`. Keywords go into runs, and so do those
    /// of the `dropped` fields, as retired ones. The other values are returned, under their new numbers.
    pub(super) fn backfill(
        &self,
        workspace: &Workspace<'_>,
        fields: &[Field<'_>],
        dropped: &[Field<'_>],
        pool: &WritePool,
        check_cancelled: &(dyn Fn() -> Result<()> + Sync),
    ) -> Result<Extracted> {
        let read = |(docs, start): (&[DocNumber], DocNumber)| {
            check_cancelled()?;
            let (mut bodies, mut values) = (BodyReader::default(), Extracted::default());
            let [mut added, mut removed] = [(); 2]
                .map(|()| Inverter::new(workspace.analyzer.clone(), workspace.budget.run_words));
            let mut run_start = start;
            for (&old, new) in docs.iter().zip(start..) {
                let (mut terms, mut old_terms) = (Vec::new(), Vec::new());
                if old != END {
                    let page = bodies.page(self.version, &self.version.head(old)?)?;
                    terms = values.add(fields.iter().copied(), &page, new)?;
                    old_terms = Extracted::default().add(dropped.iter().copied(), &page, new)?;
                }
                added.add(&crate::Page::default(), &terms);
                removed.add(&crate::Page::default(), &old_terms);
                if added.is_full()
                    || removed.is_full()
                    || new + 1 == start + docs.len() as DocNumber
                {
                    let mut run = added.finish_run();
                    run.first = Some(std::mem::replace(&mut run_start, new + 1));
                    workspace.keep_run(run)?;
                    workspace.keep_run(removed.finish_run())?;
                }
            }
            Ok((start, values))
        };
        let mut shares = Vec::new();
        if !fields.is_empty() {
            let tasks = self.docs.chunks(SHARE).zip((self.first..).step_by(SHARE));
            pool.for_each(workspace.budget.workers, tasks, read, |share| {
                shares.push(share);
                Ok(())
            })?;
        }
        shares.sort_unstable_by_key(|&(start, _)| start);
        let mut all = Extracted::default();
        shares
            .into_iter()
            .for_each(|(_, values)| all.append(values, 0));
        Ok(all)
    }

    /// The values of all the workspace's fields: copied where they are stored, and else backfilled.
    /// There must be no gaps. The terms that the version has are the caller's to copy.
    pub(super) fn copy(
        &self,
        workspace: &Workspace<'_>,
        pool: &WritePool,
        check_cancelled: &(dyn Fn() -> Result<()> + Sync),
    ) -> Result<Extracted> {
        let Version {
            packs, contents, ..
        } = self.version;
        let stored = &contents.additions.fields;
        let (held, lacking): (Vec<_>, Vec<_>) = workspace
            .schema
            .stored()
            .partition(|&field| stored.holds(field));
        let mut values = self.backfill(workspace, &lacking, &[], pool, check_cancelled)?;
        for field in held {
            let mut kept = self.docs.iter().zip(self.first..).peekable();
            let renumber = |(doc, code)| {
                while kept.next_if(|&(&old, _)| old < doc).is_some() {}
                kept.peek()
                    .filter(|&&(&old, _)| old == doc)
                    .map(|&(_, new)| (new, code))
            };
            values.extend(
                field,
                column_rows(packs, stored.root(field), 0..contents.numbers)?
                    .into_iter()
                    .filter_map(renumber),
            );
        }
        Ok(values)
    }
}

/// Builds the fields that this write declares, for the documents of its base that stay. `retired` must ascend.
pub(super) fn declare(
    workspace: &Workspace<'_>,
    retired: &[DocNumber],
    pool: &WritePool,
    check_cancelled: &(dyn Fn() -> Result<()> + Sync),
) -> Result<Extracted> {
    let version = workspace.base();
    let fields: Vec<_> = newly_declared(workspace).collect();
    if fields.is_empty() {
        return Ok(Extracted::default());
    }
    let is_replaced =
        |old: &Field<'_>| old.is_terms() && fields.iter().any(|new| new.name() == old.name());
    let dropped: Vec<_> = version.schema().declared().filter(is_replaced).collect();
    let stays = |doc| {
        Ok(
            if version.columns.stats(doc)?.is_live() && retired.binary_search(&doc).is_err() {
                doc
            } else {
                END
            },
        )
    };
    let docs = &(0..version.contents.numbers)
        .map(stays)
        .collect::<Result<Vec<_>>>()?;
    Kept {
        version,
        docs,
        first: 0,
    }
    .backfill(workspace, &fields, &dropped, pool, check_cancelled)
}

/// The fields that the base lacks, or has as another kind.
fn newly_declared<'a>(workspace: &'a Workspace<'_>) -> impl Iterator<Item = Field<'a>> {
    let stored = &workspace.base().contents.additions.fields;
    workspace
        .schema
        .declared()
        .filter(|&field| !stored.holds(field))
}

/// Saves the base's columns with `values` added. A changed page has a new number, so rows are only ever added
/// at the end. Those of retired documents stay until a compaction, as their postings do.
pub(super) fn save(workspace: &Workspace<'_>, values: &Extracted) -> Result<StoredFields> {
    let base = workspace.base();
    let old = &base.contents.additions.fields;
    let mut new = StoredFields {
        schema: workspace.schema.clone(),
        has_own_columns: old.has_own_columns || base.contents.numbers == 0,
        ..StoredFields::default()
    };
    let mut saver = Saver::new(&base.packs, workspace.output.lease());
    for field in workspace.schema.stored() {
        if new.holds(field) {
            let root = extend_column(&mut saver, old.root(field), values.rows(field))?;
            new.columns
                .extend(root.map(|root| (field.column_name(), root)));
        }
    }
    Ok(new)
}

/// A field that no document has is likely misspelled.
pub(super) fn warning(workspace: &Workspace<'_>, values: &Extracted) -> Option<String> {
    let unused = newly_declared(workspace).filter(|&field| !values.has_any(field));
    let names = itertools::join(unused.map(|field| format!("{:?}", field.name())), ", ");
    (!names.is_empty()).then(|| format!("no document has a value for {names}; a field's name is a key of the records, in the same case"))
}
