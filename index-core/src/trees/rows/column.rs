//! A tree of rows as a column: each row is a document number and one of its values.
//! So every subtree knows its least and greatest value, and the documents that it spans.

use std::ops::{ControlFlow, Range};

use augmap::raw::borrowed::{Filter, NodeRef, aug_filter};

use super::fold::Subtree;
use super::leaf::Leaf;
use super::{Change, Copies, Key, Node, Saver};
use crate::Result;
use crate::store::Packs;

/// How many rows are in memory at once, in the form that the tree's algorithms take.
const BATCH: usize = if cfg!(test) { 50 } else { 1 << 17 };

/// Saves a column with more rows, which must ascend.
pub(crate) fn extend_column(
    saver: &mut Saver<'_>,
    mut root: Option<Node>,
    rows: &[(u32, i64)],
) -> Result<Option<Node>> {
    for (number, batch) in rows.chunks(BATCH).enumerate() {
        if number > 0 {
            saver.flush()?;
        }
        let entry = |&(doc, value): &(u32, i64)| (Key::new(doc.into(), value), Copies::ONE);
        root = saver.change(root, Change::Add, &Vec::from_iter(batch.iter().map(entry)))?;
    }
    Ok(root)
}

/// The rows of some documents, in order.
pub(crate) fn column_rows(
    packs: &Packs,
    root: Option<Node>,
    docs: Range<u32>,
) -> Result<Vec<(u32, i64)>> {
    let rows = Vec::with_capacity(root.map_or(0, |root| root.len.min(docs.len())));
    let mut within = Within {
        packs,
        docs: docs.start.into()..docs.end.into(),
        rows,
    };
    if let Some(node) = root {
        let _ = aug_filter(&Subtree { packs, node }, &mut within)?;
    }
    Ok(within.rows)
}

struct Within<'a> {
    packs: &'a Packs,
    docs: Range<i64>,
    rows: Vec<(u32, i64)>,
}

impl Filter<Subtree<'_>> for Within<'_> {
    fn keep(&mut self, node: &Subtree<'_>) -> Result<bool> {
        Ok(self.docs.start <= node.aug().last && node.aug().first < self.docs.end)
    }

    fn visit(&mut self, node: Node) -> Result<ControlFlow<()>> {
        let leaf = Leaf::read(&node, self.packs)?;
        for row in (0..leaf.len).filter(|&row| self.docs.contains(&leaf.at.get(row))) {
            self.rows
                .push((leaf.at.get(row) as u32, leaf.value.get(row)));
        }
        Ok(ControlFlow::Continue(()))
    }
}
