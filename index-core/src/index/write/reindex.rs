//! Indexes a snapshot's stored pages again, as if they were input. Unlike `rebuild` it analyses their text,
//! so the new snapshot may have another analyzer, and its documents another order.

use super::bisection;
use super::commit::Plan;
use super::options::Outcome;
use super::writer::Writer;
use crate::index::catalog::{self, PageRole, PageRow};
use crate::index::documents::{BodyReader, Sample};
use crate::pool::WritePool;
use crate::trees::postings::DocNumber;
use crate::{Action, Page, Result, Snapshot};

/// The fewest documents that one task takes.
const LEAST_SHARE: usize = if cfg!(test) { 7 } else { 4096 };

/// The most documents that the compression dictionary is trained on.
const MOST_SAMPLES: usize = 4096;

/// How the documents are numbered.
#[derive(Clone, Copy)]
pub(crate) enum Order {
    AsBefore,
    /// Similar ones together.
    ByWords,
}

/// Fills a writer that starts from nothing with the live documents and with every redirect.
pub(crate) fn reindex(
    writer: Writer<'_>,
    snapshot: &Snapshot,
    order: Order,
    action: Action,
    cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Outcome> {
    let plan = Plan::new(action, Vec::new(), cancelled);
    let (version, budget, steps) = (
        &snapshot.version,
        writer.workspace.budget,
        &writer.options.steps,
    );
    let order = match order {
        Order::AsBefore => Vec::from_iter(0..version.contents.numbers),
        Order::ByWords => bisection::order(version, &writer.options, &plan)?,
    };
    // The first pages of a new order are all of one kind, and would teach the compression nothing of the others.
    let (mut sample, mut bodies) = (Sample::default(), BodyReader::default());
    for draw in 0..order.len().min(MOST_SAMPLES) as u64 {
        let doc = order[((u128::from(draw.reverse_bits()) * order.len() as u128) >> 64) as usize];
        sample.add(bodies.bytes(version, &version.head(doc)?)?);
        if sample.is_full() {
            break;
        }
    }
    let workspace = &writer.workspace;
    (workspace.compression_dictionary).train(&sample, &mut workspace.output.lease());
    drop(sample);
    steps.begin("indexing pages", order.len());
    // No two pages have one id, so the batches' numbers decide nothing.
    let add_documents = |docs: &[DocNumber]| {
        // One worker takes the whole share, so that neighbours in the order get neighbouring numbers.
        writer.with_worker(docs.len(), |worker, pack| {
            let mut bodies = BodyReader::default();
            for &doc in docs {
                plan.check_cancelled()?;
                if version.columns.stats(doc)?.is_live() {
                    let page = bodies.page(version, &version.head(doc)?)?;
                    worker.put(workspace, pack, (0, 0), &page)?;
                }
                steps.advance(1);
            }
            Ok(())
        })
    };
    let share = order.len().div_ceil(budget.workers * 8).max(LEAST_SHARE);
    WritePool::with(budget.threads, |pool| {
        pool.for_each(budget.workers, order.chunks(share), add_documents, Ok)
    })?;
    drop(order);
    version.pages().for_each(&[], |id, found| {
        let row = found.decode(PageRow::take)?;
        let PageRole::Redirect { target } = row.role else {
            return Ok(());
        };
        let redirect = Page {
            redirect: Some(target.to_owned()),
            revision: row.revision,
            timestamp: row.timestamp,
            ..Page::new(catalog::id_from_key(id), row.title, "")
        };
        writer.add(0, &[redirect])
    })?;
    Ok(Outcome {
        changes: Default::default(),
        ..writer.publish(plan)?.0
    })
}
