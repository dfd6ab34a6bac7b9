//! The queries of a sum map.

use std::iter::repeat_n;
use std::ops::Bound::{Excluded, Included};

use super::bounds::{Bounds, End};
use super::page::Page;
use crate::Result;
use crate::maps::answer::{
    Aggregate, Answer, Bucket, Entries, Histogram, MOST_TEXT, Rank, Selected, Top, too_much_text,
};
use crate::maps::{MapKind, MapSnapshot, Paging, Scalar};
use crate::trees::rows::{ALL, Cuts, Key, Node, Summary, for_each_kept};

impl MapSnapshot {
    /// The cuts around a range of keys, both ends included.
    pub(crate) fn keys(&self, from: Option<Scalar>, to: Option<Scalar>) -> Result<[i128; 2]> {
        self.require(MapKind::Sum)?;
        self.cuts(&Bounds::of_key(from, to, End::Included), ALL)
    }

    pub(super) fn aug_range(
        &self,
        root: &Option<Node>,
        group: &str,
        cuts: [i128; 2],
    ) -> Result<Summary> {
        let mut summary = [Summary::EMPTY];
        Cuts(&cuts).fold(self.packs(), root.as_ref(), group, &mut summary)?;
        Ok(summary[0])
    }

    /// Count, sum and extremes of the values whose keys lie in a range, both ends included.
    /// Takes O(log n), and allocates nothing.
    pub fn range(&self, from: Option<Scalar>, to: Option<Scalar>) -> Result<Aggregate> {
        Ok(self.aggregate(&self.aug_range(&self.contents.rows, "", self.keys(from, to)?)?))
    }

    pub(crate) fn histogram(
        &self,
        from: Option<Scalar>,
        to: Option<Scalar>,
        buckets: usize,
    ) -> Result<Answer> {
        self.require(MapKind::Sum)?;
        let (bounds, all) = (Bounds::of_key(from, to, End::Included), self.summary());
        let (cuts, edges) = self.divide(&bounds, [all.first, all.last], buckets)?;
        let mut summaries = vec![Summary::EMPTY; edges.len()];
        let rows = self.contents.rows.as_ref();
        Cuts(&cuts).fold(self.packs(), rows, "", &mut summaries)?;
        let buckets = edges.into_iter().zip(&summaries);
        let buckets = buckets.map(|(edges, summary)| Bucket {
            edges,
            values: self.aggregate(summary),
        });
        Ok(Answer::Histogram(Histogram {
            buckets: buckets.collect(),
        }))
    }

    pub(crate) fn entries(
        &self,
        from: Option<Scalar>,
        to: Option<Scalar>,
        min_value: Option<Scalar>,
        paging: &Paging,
    ) -> Result<Answer> {
        let [from, to] = self.keys(from, to)?.map(|cut| Key::before("", cut));
        let [least, _] = min_value.map_or(Ok(ALL), |bound| self.cuts_at(1, "min_value", bound))?;
        let mut page = Page::new(self, paging)?;
        for_each_kept(
            &self.tree(),
            self.packs(),
            (Included(page.start(from)), Excluded(to)),
            &|summary| i128::from(summary.max) >= least,
            &mut |key, copies| page.offer(key, copies),
        )?;
        let (entries, next) = page.finish()?;
        Ok(Answer::Entries(Entries { entries, next }))
    }

    pub(crate) fn top(&self, from: Option<Scalar>, to: Option<Scalar>, k: usize) -> Result<Answer> {
        let [from, to] = self.keys(from, to)?.map(|cut| Key::before("", cut));
        let within = self.tree().range(self.packs(), from..to)?;
        let best = within.top_k(self.packs(), k, |summary| summary.max)?;
        let keys = best
            .iter()
            .flat_map(|(key, copies)| repeat_n(key, copies.count.min(k as u64) as usize))
            .take(k);
        if keys.clone().map(|key| key.label().len()).sum::<usize>() > MOST_TEXT {
            return Err(too_much_text());
        }
        Ok(Answer::Top(Top {
            entries: keys.map(|key| self.row(key)).collect(),
        }))
    }

    pub(crate) fn rank(&self, key: Scalar) -> Result<Answer> {
        self.require(MapKind::Sum)?;
        let [cut, _] = self.cuts_at(0, "key", key)?;
        let rank = self
            .aug_range(&self.contents.rows, "", [ALL[0], cut])?
            .count;
        Ok(Answer::Rank(Rank { rank }))
    }

    pub(crate) fn select(&self, rank: u64) -> Result<Answer> {
        self.require(MapKind::Sum)?;
        let (tree, packs) = (self.tree(), self.packs());
        let position = tree.aug_select(packs, |summary| summary.count > rank)?;
        let entry = position.map_or(Ok(None), |position| tree.select(packs, position))?;
        Ok(Answer::Select(Selected {
            entry: entry.map(|(key, _)| self.row(&key)),
        }))
    }
}
