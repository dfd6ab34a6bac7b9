//! The queries of an interval map. Lists prune by the greatest end. Counts need no list:
//! the intervals that meet a range are those that start before its end, less those that end by its start.

use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::ControlFlow;

use super::bounds::{Bounds, End};
use super::page::Page;
use crate::Result;
use crate::maps::answer::{Answer, Density, Intervals, Stretch};
use crate::maps::{Group, MapKind, MapSnapshot, Paging, Scalar};
use crate::trees::rows::{ALL, Copies, Cuts, Entry, Key, Node, Summary, for_each_kept};

impl MapSnapshot {
    pub(crate) fn stab(&self, at: Scalar, group: Option<&str>, paging: &Paging) -> Result<Answer> {
        self.require(MapKind::Interval)?;
        let [_, above] = self.cuts_at(0, "at", at)?;
        self.meeting(Some([above, above]), group, paging)
    }

    pub(crate) fn overlap(
        &self,
        from: Option<Scalar>,
        to: Option<Scalar>,
        group: Option<&str>,
        paging: &Paging,
    ) -> Result<Answer> {
        self.require(MapKind::Interval)?;
        let low = from.map(|from| self.cuts_at(0, "from", from)).transpose()?;
        let high = to.map(|to| self.cuts_at(0, "to", to)).transpose()?;
        let cuts = [
            low.map_or(ALL[0], |low| low[1]),
            high.map_or(ALL[1], |high| high[0]),
        ];
        // Two fractions may lie between the same two integers, and then only they can tell.
        let empty = match (from, to) {
            (Some(Scalar::Decimal(from)), Some(Scalar::Decimal(to))) if from >= to => true,
            _ => cuts[0] > cuts[1],
        };
        self.meeting((!empty).then_some(cuts), group, paging)
    }

    /// The intervals whose end is not below the first cut, and whose start is below the second.
    fn meeting(
        &self,
        cuts: Option<[i128; 2]>,
        group: Option<&str>,
        paging: &Paging,
    ) -> Result<Answer> {
        let mut page = Page::new(self, paging)?;
        let mut count = 0;
        if let Some([least_end, past_start]) = cuts {
            count = self.count_meeting(group, &[least_end], &[past_start])?[0];
            if count > 0 && paging.limit > 0 {
                let start = page.start(Key::before(group.unwrap_or_default(), ALL[0]));
                let enter = |summary: &Summary| {
                    i128::from(summary.max) >= least_end && i128::from(summary.first) < past_start
                };
                self.for_each_interval(start, group, &enter, &mut |key, copies| {
                    page.offer(key, copies)
                })?;
            }
        }
        let (intervals, next) = page.finish()?;
        Ok(Answer::Intervals(Intervals {
            count,
            intervals,
            next,
        }))
    }

    /// `aug_filter`, from `start` to the end of the group or of the map.
    fn for_each_interval(
        &self,
        start: Key,
        group: Option<&str>,
        enter: &dyn Fn(&Summary) -> bool,
        visit: &mut dyn FnMut(&Key, &Copies) -> ControlFlow<()>,
    ) -> Result<()> {
        let end = group.map_or(Unbounded, |group| Excluded(Key::before(group, ALL[1])));
        let range = (Included(start), end);
        for_each_kept(&self.tree(), self.packs(), range, enter, visit)
    }

    fn count_meeting(
        &self,
        group: Option<&str>,
        least_ends: &[i128],
        past_starts: &[i128],
    ) -> Result<Vec<u64>> {
        let (starts, ends) = match group {
            Some(_) => (&self.contents.rows, &self.contents.ends),
            None => (&self.contents.all_starts, &self.contents.all_ends),
        };
        let group = group.unwrap_or_default();
        let started = self.count_below(starts, group, past_starts)?;
        let ended = self.count_below(ends, group, least_ends)?;
        Ok(started
            .iter()
            .zip(ended)
            .map(|(started, ended)| started.saturating_sub(ended))
            .collect())
    }

    /// `aug_left` at each of some ascending cuts.
    fn count_below(&self, root: &Option<Node>, group: &str, cuts: &[i128]) -> Result<Vec<u64>> {
        let mut between = vec![Summary::EMPTY; cuts.len()];
        Cuts(&[&ALL[..1], cuts].concat()).fold(self.packs(), root.as_ref(), group, &mut between)?;
        let running = between.iter().scan(0u64, |below, summary| {
            *below = below.wrapping_add(summary.count);
            Some(*below)
        });
        Ok(running.collect())
    }

    pub(crate) fn density(
        &self,
        from: Option<Scalar>,
        to: Option<Scalar>,
        group: Option<&str>,
        buckets: usize,
    ) -> Result<Answer> {
        self.require(MapKind::Interval)?;
        let all = group.map_or(Ok(self.summary()), |group| {
            self.aug_range(&self.contents.rows, group, ALL)
        })?;
        let bounds = Bounds::of_key(from, to, End::Excluded);
        let (cuts, edges) = self.divide(&bounds, [all.first, all.max], buckets)?;
        let least_ends: Vec<_> = cuts.iter().take(edges.len()).map(|cut| cut + 1).collect();
        let counts = self.count_meeting(group, &least_ends, cuts.get(1..).unwrap_or_default())?;
        let buckets = edges
            .into_iter()
            .zip(counts)
            .map(|(edges, count)| Stretch { edges, count });
        Ok(Answer::Density(Density {
            buckets: buckets.collect(),
        }))
    }

    pub(crate) fn starting_in(
        &self,
        from: Option<Scalar>,
        to: Option<Scalar>,
        group: Option<&str>,
    ) -> Result<Vec<Entry>> {
        self.require(MapKind::Interval)?;
        let [from, to] = self.cuts(&Bounds::of_key(from, to, End::Excluded), ALL)?;
        let enter =
            |summary: &Summary| i128::from(summary.last) >= from && i128::from(summary.first) < to;
        let mut found = Vec::new();
        let start = Key::before(group.unwrap_or_default(), from);
        self.for_each_interval(start, group, &enter, &mut |key, copies| {
            found.push((key.clone(), *copies));
            ControlFlow::Continue(())
        })?;
        Ok(found)
    }

    pub(crate) fn groups(&self, limit: usize) -> Result<Vec<Group>> {
        let mut groups: Vec<Group> = Vec::new();
        while groups.len() < limit {
            let after = Key::before(groups.last().map_or("", |last| &last.group), ALL[1]);
            let mut next = None;
            self.for_each_interval(after, None, &|_| true, &mut |key, _| {
                next = Some(key.group().to_owned());
                ControlFlow::Break(())
            })?;
            let Some(group) = next else { break };
            let all = self.aug_range(&self.contents.rows, &group, ALL)?;
            groups.push(Group {
                group,
                rows: all.count,
                extent: self.extent(0, all.first, all.max),
            });
        }
        Ok(groups)
    }
}
