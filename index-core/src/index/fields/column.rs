//! One field's codes by document number, open for reading: a tree of least and greatest codes
//! to descend, and arrays to look single documents up in, each decoded when it is first needed.

use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

use augmap::raw::borrowed::{NodeRef, Opened};

use super::codes::MISSING;
use super::schema::{Field, Schema};
use crate::pool::lock;
use crate::store::Packs;
use crate::trees::postings::DocNumber;
use crate::trees::rows::{self, Node, column_rows};
use crate::{Error, Result};

/// How many documents are decoded together.
const CHUNK: u32 = if cfg!(test) { 8 } else { 1024 };

/// The codes of consecutive documents. Each has at least one, which may be [`MISSING`].
enum Chunk {
    Single(Box<[i64; CHUNK as usize]>),
    /// Where each document's codes start, and the codes, in ascending order for each.
    Lists(Box<[usize]>, Box<[i64]>),
}

impl Chunk {
    /// `rows` may come in any order.
    fn new(mut rows: Vec<(DocNumber, i64)>) -> Self {
        let mut single = Box::new([MISSING; CHUNK as usize]);
        if rows.iter().all(|&(doc, code)| {
            std::mem::replace(&mut single[(doc % CHUNK) as usize], code) == MISSING
        }) {
            return Self::Single(single);
        }
        rows.sort_unstable();
        let (mut starts, mut codes, mut rows) = (vec![0], Vec::new(), rows.iter().peekable());
        for slot in 0..CHUNK {
            let start = codes.len();
            codes.extend(
                std::iter::from_fn(|| rows.next_if(|(doc, _)| doc % CHUNK == slot))
                    .map(|row| row.1),
            );
            codes.extend((codes.len() == start).then_some(MISSING));
            starts.push(codes.len());
        }
        Self::Lists(starts.into(), codes.into())
    }
}

/// A column's augmented value: bounds on a subtree's codes, and the documents that it spans.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    /// Above `greatest` if there is no code.
    pub(crate) least: i64,
    pub(crate) greatest: i64,
    pub(crate) docs: Range<DocNumber>,
}

enum Tree {
    Stored(Arc<Packs>, Option<Node>),
    /// A complete binary tree over the chunks, in which node `n` has the children `2n` and `2n + 1`.
    Derived(Box<[Extent]>),
}

pub(crate) struct Column {
    tree: Tree,
    chunks: Box<[OnceLock<Chunk>]>,
    numbers: DocNumber,
    /// For keywords, the values in order. A code is a position here.
    pub(crate) labels: Vec<Box<str>>,
}

impl Column {
    /// A column in packs, for so many document numbers. Nothing is read.
    pub(crate) fn stored(packs: &Arc<Packs>, root: Option<Node>, numbers: DocNumber) -> Self {
        Self {
            tree: Tree::Stored(packs.clone(), root),
            chunks: (0..numbers.div_ceil(CHUNK))
                .map(|_| OnceLock::new())
                .collect(),
            numbers,
            labels: Vec::new(),
        }
    }

    /// A column in memory, of the documents and codes that `fill` gives in any order. It returns the labels.
    pub(crate) fn derived(
        numbers: DocNumber,
        fill: impl FnOnce(&mut dyn FnMut(DocNumber, i64)) -> Result<Vec<Box<str>>>,
    ) -> Result<Self> {
        let mut chunks = vec![Vec::new(); numbers.div_ceil(CHUNK) as usize];
        let labels = fill(&mut |doc, code| {
            if doc < numbers {
                chunks[(doc / CHUNK) as usize].push((doc, code));
            }
        })?;
        let leaves = chunks.len().next_power_of_two();
        let empty = Extent {
            least: i64::MAX,
            greatest: MISSING,
            docs: numbers..numbers,
        };
        let mut tree = vec![empty; 2 * leaves];
        for ((extent, rows), first) in tree[leaves..]
            .iter_mut()
            .zip(&chunks)
            .zip((0..).step_by(CHUNK as usize))
        {
            extent.docs = first..numbers.min(first + CHUNK);
            for &(_, code) in rows {
                (extent.least, extent.greatest) =
                    (extent.least.min(code), extent.greatest.max(code));
            }
        }
        for node in (1..leaves).rev() {
            let (left, right) = (&tree[2 * node], &tree[2 * node + 1]);
            tree[node] = Extent {
                least: left.least.min(right.least),
                greatest: left.greatest.max(right.greatest),
                docs: left.docs.start..right.docs.end,
            };
        }
        let chunks = chunks
            .into_iter()
            .map(|rows| Chunk::new(rows).into())
            .collect();
        Ok(Self {
            tree: Tree::Derived(tree.into()),
            chunks,
            numbers,
            labels,
        })
    }

    /// `None` if it is known that no document has a value.
    pub(crate) fn root(&self) -> Option<Part<'_>> {
        match &self.tree {
            Tree::Stored(packs, root) => {
                root.map(|node| Part::Stored(rows::Subtree { packs, node }, self.numbers))
            }
            Tree::Derived(tree) => Some(Part::Derived(tree, 1)),
        }
    }

    #[cold]
    fn decode(&self, number: u32) -> Result<&Chunk> {
        let (Tree::Stored(packs, root), Some(cell)) =
            (&self.tree, self.chunks.get(number as usize))
        else {
            return Err(Error::Invalid(
                "the index is damaged: a document number is out of range".into(),
            ));
        };
        let rows = column_rows(packs, *root, number * CHUNK..number * CHUNK + CHUNK)?;
        Ok(cell.get_or_init(|| Chunk::new(rows)))
    }

    /// Gives `visit` the index and the codes of each of `docs`: one or more, which ascend.
    /// Where documents have one code each, the inner loop has no branch of its own.
    #[inline(always)]
    pub(crate) fn for_each(
        &self,
        docs: &[DocNumber],
        mut visit: impl FnMut(usize, &[i64]),
    ) -> Result<()> {
        let mut index = 0;
        while let Some(number) = docs.get(index).map(|doc| doc / CHUNK) {
            let chunk = match self.chunks.get(number as usize).and_then(OnceLock::get) {
                Some(chunk) => chunk,
                None => self.decode(number)?,
            };
            let slots = docs[index..]
                .iter()
                .take_while(|&doc| doc / CHUNK == number)
                .map(|doc| (doc % CHUNK) as usize);
            match chunk {
                Chunk::Single(codes) => {
                    for slot in slots {
                        visit(index, &[codes[slot]]);
                        index += 1;
                    }
                }
                Chunk::Lists(starts, codes) => {
                    for slot in slots {
                        visit(index, &codes[starts[slot]..starts[slot + 1]]);
                        index += 1;
                    }
                }
            }
        }
        Ok(())
    }
}

/// A part of a column as `augmap`'s borrowed node.
pub(crate) enum Part<'a> {
    /// With the count of document numbers, which no extent passes.
    Stored(rows::Subtree<'a>, DocNumber),
    Derived(&'a [Extent], usize),
}

impl NodeRef for Part<'_> {
    type Aug = Extent;
    type Key = ();
    /// A document with several values may also be the last or the first of the leaves beside it.
    type Leaf = Range<DocNumber>;
    type Error = Error;

    #[inline]
    fn aug(&self) -> Extent {
        match *self {
            Self::Stored(ref subtree, numbers) => {
                let summary = subtree.aug();
                let [start, end] = [summary.first, summary.last.saturating_add(1)]
                    .map(|doc| doc.clamp(0, numbers.into()) as DocNumber);
                Extent {
                    least: summary.min,
                    greatest: summary.max,
                    docs: start..end,
                }
            }
            Self::Derived(tree, node) => tree[node].clone(),
        }
    }

    fn open(&self) -> Result<Opened<Self>> {
        let children = match *self {
            Self::Stored(ref subtree, numbers) => match subtree.open()? {
                Opened::Branch(left, _, right) => {
                    Some([left, right].map(|side| Self::Stored(side, numbers)))
                }
                _ => None,
            },
            Self::Derived(tree, node) => (2 * node < tree.len())
                .then(|| [2 * node, 2 * node + 1].map(|child| Self::Derived(tree, child))),
        };
        Ok(match children {
            Some([left, right]) => Opened::Branch(left, (), right),
            None => Opened::Leaf(self.aug().docs),
        })
    }
}

/// The columns of one snapshot that queries have needed, by the slot of their field.
pub(crate) struct ColumnCache(Box<[(Mutex<()>, OnceLock<Column>)]>);

impl ColumnCache {
    pub(crate) fn new(schema: &Schema) -> Self {
        Self(
            (0..Field::OWN.len() + schema.iter().count())
                .map(|_| Default::default())
                .collect(),
        )
    }

    /// One thread opens a column while any others wait, so that it is in memory only once.
    pub(crate) fn get(
        &self,
        field: Field<'_>,
        open: impl FnOnce() -> Result<Column>,
    ) -> Result<&Column> {
        let (opening, cell) = &self.0[field.slot()];
        if let Some(column) = cell.get() {
            return Ok(column);
        }
        let _opening = lock(opening);
        match cell.get() {
            Some(column) => Ok(column),
            None => open().map(|column| cell.get_or_init(|| column)),
        }
    }
}
