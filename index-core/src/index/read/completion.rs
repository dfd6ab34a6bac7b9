//! Completes titles, most prominent first, by a best-first descent of the titles table.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use serde::Serialize;

use super::SearchOptions;
use super::expand::fold_start;
use super::fuzzy::{self, Extent};
use crate::index::catalog::{PageRole, Prominence, TitleRow};
use crate::{Error, PageId, Result, Snapshot};

/// With fewer letters than this, one typo would leave too little to go on.
const LEAST_FOR_TYPO: usize = 3;
/// No title is longer.
const LONGEST: usize = 1024;

/// A page whose title, or a redirect to which, starts with what was typed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Completion {
    /// The page's id.
    pub id: PageId,
    /// Its title.
    pub title: String,
    /// The redirect that matched, if it was one.
    pub redirect: Option<String>,
    /// How many links lead to the page, through redirects too.
    pub in_links: u64,
}

impl Snapshot {
    /// Up to `limit` pages whose names start with `typed`, in any case and punctuation: the page so named,
    /// then by in-links, then by length. If no name starts so, one typo is allowed.
    pub fn complete(&self, typed: &str, limit: usize) -> Result<Vec<Completion>> {
        if limit > SearchOptions::MAX_HITS {
            return Err(Error::Invalid(format!(
                "limit may be {} at most",
                SearchOptions::MAX_HITS
            )));
        }
        let start = fold_start(&self.version.analyzer, typed.trim_start());
        if start.is_empty() || start.len() > LONGEST || limit == 0 {
            return Ok(Vec::new());
        }
        let mut rows = Vec::with_capacity(limit.min(16) + 1);
        self.version
            .for_each_namesake(typed, |_, row, prominence| {
                rows.extend((prominence.0 > 0).then_some((row, prominence)));
                Ok(())
            })?;
        rows.sort_by_key(|(row, prominence)| {
            (
                crate::analysis::spelling_distance(typed, row.title),
                Reverse(prominence.0),
            )
        });
        self.most_prominent(start.as_bytes(), limit, &mut rows)?;
        if rows.is_empty() && start.chars().count() >= LEAST_FOR_TYPO {
            fuzzy::walk(
                self.version.titles(),
                &[],
                &start,
                (1, 0),
                Extent::Start,
                |near, _, _| self.most_prominent(near, limit, &mut rows),
            )?;
            rows.sort_by_key(|(_, prominence)| Reverse(prominence.0));
        }

        let (mut completions, mut seen) = (
            Vec::with_capacity(rows.len().min(limit)),
            foldhash::HashSet::default(),
        );
        for (row, prominence) in rows {
            if completions.len() < limit
                && let Some(doc) = self.version.follow(row)?.filter(|&doc| seen.insert(doc))
            {
                let head = self.version.head(doc)?;
                let redirect =
                    matches!(row.role, PageRole::Redirect { .. }).then(|| row.title.to_owned());
                completions.push(Completion {
                    id: head.id.into(),
                    title: head.title.to_owned(),
                    redirect,
                    in_links: prominence.in_links(),
                });
            }
        }
        Ok(completions)
    }

    /// Appends the best name of each of the `limit` most prominent pages with a name that starts so.
    fn most_prominent<'a>(
        &'a self,
        start: &[u8],
        limit: usize,
        rows: &mut Vec<(TitleRow<'a>, Prominence)>,
    ) -> Result<()> {
        let (mut pages, mut found_pages) = (foldhash::HashSet::default(), 0);
        self.version.titles().heaviest((start, &[]), |_, found| {
            if found.weight == 0 {
                return Ok(ControlFlow::Break(()));
            }
            let row = found.decode(TitleRow::take)?;
            let is_new = match row.role {
                PageRole::Document(_) => pages.insert(row.title) | true,
                PageRole::Redirect { target } => pages.insert(target),
            };
            if is_new {
                rows.push((row, Prominence(found.weight)));
                found_pages += 1;
            }
            Ok(if found_pages < limit {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })
    }
}
