//! Which reader answers which query, alone or in a batch.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::maps::answer::{Aggregate, MOST_TEXT, WindowSum, too_much_text};
use crate::maps::{Answer, Description, MapKind, MapSnapshot, Query, Question};
use crate::{Deadline, Error, Result, deadline};

impl MapSnapshot {
    /// The most queries in one call of [`Self::answer_all`].
    const MOST_QUERIES: usize = 10_000;
    /// The most rows, buckets and cells that those may ask for together.
    const MOST_ITEMS: usize = 2_000_000;

    /// Says what the map is and holds.
    pub fn describe(&self) -> Result<Description> {
        let (all, kind) = (self.summary(), self.shape().kind());
        let along = self.extent(0, all.first, all.last);
        let extent = match kind {
            MapKind::Sum => vec![("key", along), ("value", self.extent(1, all.min, all.max))],
            MapKind::Interval => vec![("key", self.extent(0, all.first, all.max))],
            MapKind::Points => {
                let by_y = self.summary_by_y()?;
                vec![("x", along), ("y", self.extent(1, by_y.first, by_y.last))]
            }
        };
        Ok(Description {
            name: self.name.clone(),
            snapshot: self.id(),
            kind,
            types: self.shape().types(),
            rows: all.count,
            columns: self.contents.columns.clone(),
            extent: (all.count > 0).then(|| extent.into_iter().collect()),
            groups: self.groups(1000)?,
        })
    }

    /// What the asker may not have meant: reversed bounds, or a date alone that leaves out rows of that day.
    pub fn warnings(&self, question: &Question) -> Vec<String> {
        let has_rows = |query| {
            matches!(
                self.answer(query),
                Ok(Answer::Range(Aggregate { count: 1.., .. })
                    | Answer::Window(WindowSum { count: 1.., .. }))
            )
        };
        let mut warnings = question.reversed.clone();
        for (rest_of_day, warning) in &question.cut_days {
            warnings.extend(has_rows(rest_of_day).then(|| warning.clone()));
        }
        warnings
    }

    /// Answers one query.
    pub fn answer(&self, query: &Query) -> Result<Answer> {
        query.size()?;
        deadline::check()?;
        self.dispatch(query, false)
    }

    fn dispatch(&self, query: &Query, wrap: bool) -> Result<Answer> {
        match query {
            Query::Wrapped(query) => self.dispatch(query, true),
            Query::Range { from, to } => self.range(*from, *to).map(Answer::Range),
            Query::Entries {
                from,
                to,
                min_value,
                paging,
            } => self.entries(*from, *to, *min_value, paging),
            Query::Top { from, to, k } => self.top(*from, *to, *k),
            Query::Histogram { from, to, buckets } => self.histogram(*from, *to, *buckets),
            Query::Rank { key } => self.rank(*key),
            Query::Select { rank } => self.select(*rank),
            Query::Stab { at, group, paging } => self.stab(*at, group.as_deref(), paging),
            Query::Overlap {
                from,
                to,
                group,
                paging,
            } => self.overlap(*from, *to, group.as_deref(), paging),
            Query::Density {
                from,
                to,
                group,
                buckets,
            } => self.density(*from, *to, group.as_deref(), *buckets),
            Query::Window(window) => self.window(window, wrap),
            Query::Points { window, paging } => self.points(window, wrap, paging),
            Query::Grid {
                window,
                columns,
                rows,
            } => self.grid(window, wrap, *columns, *rows),
        }
    }

    /// Answers many queries in parallel. An error says which query is at fault, counting from 1.
    pub fn answer_all(&self, queries: &[Query]) -> Result<Vec<Answer>> {
        let items = queries
            .iter()
            .filter_map(|query| query.size().ok())
            .sum::<usize>();
        if queries.len() > Self::MOST_QUERIES || items > Self::MOST_ITEMS {
            return Err(Error::Invalid(format!(
                "ask at most {} queries at once, for at most {} rows, buckets and cells in all",
                Self::MOST_QUERIES,
                Self::MOST_ITEMS
            )));
        }
        let (deadline, text_bytes) = (Deadline::current(), AtomicUsize::new(0));
        let answer = |query| {
            if text_bytes.load(Relaxed) > MOST_TEXT {
                return Err(too_much_text());
            }
            let answer = deadline.enforce(|| self.answer(query))?;
            text_bytes.fetch_add(answer.text_bytes(), Relaxed);
            Ok(answer)
        };
        // The pool takes up another batch only when it runs out of work, so it gets this one in short turns.
        const TURN: Duration = Duration::from_millis(5);
        let least = rayon::current_num_threads();
        let (mut answers, mut turn) = (Vec::with_capacity(queries.len()), least);
        while answers.len() < queries.len() {
            let (began, rest) = (Instant::now(), &queries[answers.len()..]);
            let these = rest[..turn.min(rest.len())].par_iter();
            for answer in these.map(answer).collect::<Vec<_>>() {
                answers.push(answer.map_err(|error| match error {
                    Error::Invalid(problem) => {
                        Error::Invalid(format!("query {}: {problem}", answers.len() + 1))
                    }
                    error => error,
                })?);
            }
            let is_short = began.elapsed() < TURN;
            turn = if is_short { turn * 2 } else { turn / 2 }.clamp(least, 256 * least);
        }
        Ok(answers)
    }
}
