//! Keeps the first matches in the order of a field, and then of id. Those without a value come last.
//!
//! The k-th value so far is a threshold, as the k-th score is in ranking. Where words find the candidates, it drops
//! most before they are looked up. Without words it is the predicate of `aug_filter` on the field's column.

use std::collections::HashSet;
use std::ops::{ControlFlow, Range};

use augmap::raw::borrowed::{Filter, NodeRef, aug_filter};
use serde_json::Value;

use super::collector::{Collector, threshold_for};
use super::columns::column;
use super::condition::for_each_batch;
use super::plan::Plan;
use super::top_docs::Rank;
use super::{count, facets, options::Sort, scan};
use crate::index::catalog::{self, PageRole};
use crate::index::fields::{Column, Extent, Field, FieldKind, MISSING, Part};
use crate::index::version::Version;
use crate::trees::postings::{BATCH, DocNumber};
use crate::{Error, PageId, Result, deadline};

/// The key of a document without a value. Lesser keys come first.
const LAST: u64 = u64::MAX;

/// An order of the documents.
#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    version: &'a Version,
    field: Field<'a>,
    column: &'a Column,
    is_descending: bool,
}

impl<'a> Order<'a> {
    pub(super) fn new(version: &'a Version, sort: &Sort) -> Result<Self> {
        let field = version.schema().resolve(&sort.field)?;
        if field.kind() == FieldKind::Point {
            return Err(Error::Invalid(format!(
                "{} is a point field, which has no order to sort by",
                field.name()
            )));
        }
        Ok(Self {
            version,
            field,
            column: column(version, field)?,
            is_descending: sort.descending,
        })
    }

    /// Of several values, the one that comes first counts.
    #[inline(always)]
    fn deciding(&self, codes: &[i64]) -> i64 {
        if self.is_descending {
            codes[codes.len() - 1]
        } else {
            codes[0]
        }
    }

    /// Takes [`MISSING`] to [`LAST`] in either direction.
    #[inline(always)]
    fn key(&self, code: i64) -> u64 {
        let ascending = (code ^ MISSING).cast_unsigned();
        if self.is_descending {
            !ascending
        } else {
            ascending.wrapping_sub(1)
        }
    }

    fn code_of(&self, doc: DocNumber) -> Result<i64> {
        let mut code = MISSING;
        self.column
            .for_each(&[doc], |_, codes| code = self.deciding(codes))?;
        Ok(code)
    }

    /// The value that a document is sorted by.
    pub(super) fn value(&self, doc: DocNumber) -> Result<Value> {
        facets::value(self.version, self.field, self.code_of(doc)?)
    }

    /// The first `wanted` matches that come after the document `after`. `extra` is one more match.
    pub(super) fn first(
        self,
        plan: &Plan<'_>,
        wanted: usize,
        min_score: Option<f32>,
        after: Option<&PageId>,
        extra: Option<DocNumber>,
    ) -> Result<Vec<DocNumber>> {
        let after = after.map(|id| {
            match self
                .version
                .page_row(&catalog::id_key(id))?
                .map(|row| row.role)
            {
                Some(PageRole::Document(doc)) => {
                    Ok((self.key(self.code_of(doc)?), Rank::new(0.0, id)))
                }
                _ => Err(Error::Invalid(
                    "the cursor names no document; pass a reply's `next` as it is".into(),
                )),
            }
        });
        let after = after.transpose()?;
        if wanted == 0 {
            return Ok(Vec::new());
        }
        let mut top = TopByField {
            order: self,
            wanted,
            threshold: threshold_for(min_score),
            keys: [after.as_ref().map_or(0, |&(key, _)| key), LAST],
            after,
            found: Vec::new(),
            room: 2 * wanted,
        };
        top.collect_unscored(extra.as_slice())?;
        if let Some(root) = self
            .column
            .root()
            .filter(|_| plan.is_wordless() && top.threshold <= 0.0)
        {
            top.keys[1] = LAST - 1;
            let _ = aug_filter(
                &root,
                &mut Descent {
                    plan,
                    top: &mut top,
                    edges: HashSet::new(),
                },
            )?;
            if top.found.iter().filter(|&&(key, _)| key < LAST).count() >= wanted {
                return top.finish();
            }
            // The tree holds no document without a value.
            top.keys = [LAST, LAST];
        }
        count::collect_matches(plan, &mut top)?;
        top.finish()
    }
}

/// Collects into a flat array, which is pruned by selection when it fills. Ids are looked up only at the end.
struct TopByField<'a> {
    order: Order<'a>,
    wanted: usize,
    threshold: f32,
    /// The least and the greatest key that may still be wanted.
    keys: [u64; 2],
    after: Option<(u64, Rank)>,
    found: Vec<(u64, DocNumber)>,
    room: usize,
}

impl TopByField<'_> {
    #[inline(always)]
    fn admits(&self, key: u64) -> bool {
        (self.keys[0] <= key) & (key <= self.keys[1])
    }

    /// Keeps the first `wanted`, and all that tie with the last of them.
    fn prune(&mut self) {
        if self.found.len() >= self.wanted {
            let (_, &mut (last, _), _) = self
                .found
                .select_nth_unstable_by_key(self.wanted - 1, |&(key, _)| key);
            self.found.retain(|&(key, _)| key <= last);
            self.keys[1] = self.keys[1].min(last);
            self.room = 2 * self.found.len();
        }
    }

    fn finish(mut self) -> Result<Vec<DocNumber>> {
        self.prune();
        let rank = |&(key, doc): &(u64, DocNumber)| {
            deadline::tick(1)?;
            Ok((key, Rank::of(self.order.version, doc, 0.0)?, doc))
        };
        let ranked = self.found.iter().map(rank);
        let first = itertools::process_results(ranked, |all| {
            itertools::Itertools::k_smallest(all, self.wanted)
        });
        first.map(|first| first.map(|(.., doc)| doc).collect())
    }
}

impl Collector for TopByField<'_> {
    const NARROWS: bool = true;

    fn threshold(&self) -> f32 {
        self.threshold
    }

    fn collect(&mut self, doc: DocNumber, _: f32) -> Result<()> {
        let key = self.order.key(self.order.code_of(doc)?);
        let is_passed = match &self.after {
            Some((after, rank)) if key == *after => {
                Rank::of(self.order.version, doc, 0.0)? <= *rank
            }
            _ => false,
        };
        if self.admits(key) && !is_passed {
            self.found.push((key, doc));
            if self.found.len() >= self.room {
                self.prune();
            }
        }
        Ok(())
    }

    fn retain_competitive(&self, docs: &mut [DocNumber]) -> Result<usize> {
        let (mut kept, mut len, order) = ([0; BATCH], 0, self.order);
        order.column.for_each(docs, |index, codes| {
            kept[len % BATCH] = docs[index];
            len += usize::from(self.admits(order.key(order.deciding(codes))));
        })?;
        docs[..len].copy_from_slice(&kept[..len]);
        Ok(len)
    }
}

/// Enters the more promising side first, so that the threshold tightens soonest.
struct Descent<'p, 'a> {
    plan: &'p Plan<'p>,
    top: &'p mut TopByField<'a>,
    /// The first and last documents of the leaves visited, which other leaves may share.
    edges: HashSet<DocNumber>,
}

impl Descent<'_, '_> {
    /// The least and the greatest key beneath a node; `None` if it has no value.
    fn keys(&self, part: &Part<'_>) -> Option<[u64; 2]> {
        let Extent {
            least, greatest, ..
        } = part.aug();
        let [a, b] = [least, greatest].map(|code| self.top.order.key(code));
        (least <= greatest).then_some([a.min(b), a.max(b)])
    }
}

impl Filter<Part<'_>> for Descent<'_, '_> {
    fn keep(&mut self, part: &Part<'_>) -> Result<bool> {
        Ok(self.keys(part).is_some_and(|[least, greatest]| {
            least <= self.top.keys[1] && self.top.keys[0] <= greatest
        }))
    }

    fn right_first(&self, left: &Part<'_>, right: &Part<'_>) -> bool {
        self.keys(right) < self.keys(left)
    }

    fn visit(&mut self, mut docs: Range<DocNumber>) -> Result<ControlFlow<()>> {
        let has_two = docs.len() > 1;
        docs.start += u32::from(!docs.is_empty() && !self.edges.insert(docs.start));
        docs.end -= u32::from(has_two && !self.edges.insert(docs.end - 1));
        for_each_batch(docs, |docs| scan::offer(self.plan, docs, self.top))
            .map(ControlFlow::Continue)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Page;
    use crate::tests::{Scratch, page};

    #[test]
    fn pruning_keeps_the_first_keys_with_all_their_ties_and_tightens_the_threshold() {
        let scratch = Scratch::new();
        let dated = Page {
            timestamp: Some(0),
            ..page("1", "", "otter")
        };
        let snapshot = scratch.with(&[dated]).newest().unwrap();
        let order = |sort: &str| Order::new(&snapshot.version, &sort.parse().unwrap()).unwrap();
        for (sort, codes) in [
            ("timestamp:asc", [-5, 0, 7, MISSING]),
            ("timestamp:desc", [7, 0, -5, MISSING]),
        ] {
            assert!(
                codes
                    .map(|code| order(sort).key(code))
                    .is_sorted_by(|a, b| a < b)
            );
        }
        let mut top = TopByField {
            order: order("timestamp:asc"),
            wanted: 2,
            threshold: -1.0,
            keys: [0, LAST],
            after: None,
            found: Vec::from_iter([9, 4, LAST, 1, 4, 5].into_iter().zip(0..)),
            room: 4,
        };
        top.prune();
        top.found.sort_unstable();
        assert_eq!(top.found, [(1, 3), (4, 1), (4, 4)]);
        assert!(top.admits(4) && !top.admits(5));
    }
}
