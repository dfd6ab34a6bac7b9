//! The snippets of a page of hits. In a long page positions choose the stretch, and only its piece is read.

use std::ops::Range;

use text::passage::{Window, best_window};

use super::plan::Plan;
use super::positions::Positions;
use crate::index::documents::{BodyReader, Directory, Head, covering};
use crate::index::version::Version;
use crate::snippet::{Highlighter, Snippet};
use crate::trees::postings::DocNumber;
use crate::{Page, Result, deadline};

/// With more terms than this, as a short prefix has, scanning the whole text costs less than looking them all up.
const MOST_TERMS: usize = 128;
/// What is prefetched for more hits than this would leave the cache before its turn.
const PREFETCHED: usize = 16;

pub(super) struct Snippets<'a> {
    version: &'a Version,
    highlighter: Highlighter,
    bodies: BodyReader,
    /// The hits that are stored in pieces, and where the phrases stand in them.
    long: Vec<DocNumber>,
    positions: Option<Positions<'a>>,
}

impl<'a> Snippets<'a> {
    pub(super) fn new(plan: &Plan<'a>, hits: impl Iterator<Item = DocNumber>) -> Result<Self> {
        let (version, highlighter) = (plan.version, highlighter(plan));
        let (phrases, mut long) = (highlighter.phrases(), Vec::new());
        if phrases.iter().map(Vec::len).sum::<usize>() <= MOST_TERMS {
            for (rank, doc) in hits.enumerate() {
                let head = version.head(doc)?;
                if head.is_in_pieces() {
                    long.push(doc);
                } else if rank < PREFETCHED {
                    head.prefetch_block(&version.packs);
                }
            }
        }
        let positions = (!long.is_empty())
            .then(|| Positions::find(version, phrases, &long))
            .transpose()?;
        if let Some(positions) = &positions {
            (0..long.len().min(PREFETCHED))
                .try_for_each(|document| positions.prefetch(document))?;
        }
        Ok(Self {
            version,
            highlighter,
            bodies: BodyReader::default(),
            long,
            positions,
        })
    }

    /// A hit's page without its names, lists and text, and its snippet.
    pub(super) fn of(&mut self, doc: DocNumber, head: &Head<'_>) -> Result<(Page, Snippet)> {
        let (version, long) = (
            self.version,
            self.long.iter().position(|&other| other == doc),
        );
        let shown = match long.zip(head.directory(&version.packs)?) {
            Some((document, directory)) => {
                let matches = self.matches(document)?;
                let page = self.bodies.facts(version, head, &directory)?;
                (page, self.of_pieces(head, &directory, &matches)?)
            }
            None => {
                let (page, text) = self.bodies.text(version, head)?;
                (page, self.highlighter.snippet(text))
            }
        };
        // A snippet that the deadline cut short is not shown.
        deadline::check()?;
        Ok(shown)
    }

    /// Positions do not tell prose from a table or an infobox. So if the best window turns out to
    /// be in one of those, the best after it is read too, provided that it weighs as much.
    fn of_pieces(
        &mut self,
        head: &Head<'_>,
        directory: &Directory<'_>,
        matches: &[(u32, u32)],
    ) -> Result<Snippet> {
        let window = self.window(matches, directory);
        let (positions, weight) = window.map_or((0..=0, 0.0), |it| (it.positions, it.weight));
        let pieces = covering(&directory.pieces, positions);
        let next = directory.pieces.get(pieces.end);
        let (snippet, is_record) = self.read(head, directory, pieces, weight)?;
        if is_record
            && let Some(next) = next
            && let later = &matches[matches.partition_point(|it| it.0 < next.position)..]
            && let Some(window) = self.window(later, directory)
            && window.weight >= weight
            && let pieces = covering(&directory.pieces, window.positions)
            && let (prose, false) = self.read(head, directory, pieces, weight)?
        {
            return Ok(prose);
        }
        Ok(snippet)
    }

    fn read(
        &mut self,
        head: &Head<'_>,
        directory: &Directory<'_>,
        pieces: Range<usize>,
        weight: f32,
    ) -> Result<(Snippet, bool)> {
        let heading = directory.pieces[pieces.start].heading.as_deref();
        let text = self.bodies.pieces(self.version, head, directory, pieces)?;
        Ok(self.highlighter.snippet_of_piece(text, heading, weight))
    }

    /// The positions of the query's phrases in a long hit, each with its phrase, in order.
    fn matches(&mut self, document: usize) -> Result<Vec<(u32, u32)>> {
        let positions = self.positions.as_mut().expect("long hits were looked up");
        let (mut matches, mut starts) = (Vec::with_capacity(64), Vec::with_capacity(64));
        for (number, phrase) in self.highlighter.phrases().iter().enumerate() {
            starts.clear();
            positions.read(document, number, &mut starts)?;
            // A phrase stands where it ends, so that the piece which holds its end is read too.
            let length = phrase.len() as u32 - 1;
            matches.extend(
                starts
                    .iter()
                    .map(|&start| (start.saturating_add(length), number as u32)),
            );
        }
        matches.sort_unstable();
        Ok(matches)
    }

    fn window(&self, matches: &[(u32, u32)], directory: &Directory<'_>) -> Option<Window> {
        let (pieces, weights) = (&directory.pieces, self.highlighter.weights());
        let last = &pieces[pieces.len() - 1];
        let characters_per_position = last.characters as f32 / last.position.max(1) as f32;
        let headed = pieces.iter().find(|piece| piece.heading.is_some());
        let lead_end = headed.map_or(u32::MAX, |piece| piece.position);
        let longest = self
            .highlighter
            .phrases()
            .iter()
            .map(Vec::len)
            .max()
            .unwrap_or(1) as u32;
        let window = best_window(matches, weights, characters_per_position, lead_end);
        window.map(|window| Window {
            positions: window.positions.start().saturating_sub(longest - 1)
                ..=*window.positions.end(),
            ..window
        })
    }
}

fn highlighter(plan: &Plan<'_>) -> Highlighter {
    let (phrases, weights) = plan.scored_phrases().into_iter().unzip();
    Highlighter::new(&plan.version.analyzer, phrases, weights)
        .stopping_when(|| crate::deadline::tick(1).is_err())
}
