//! The text of one candidate page, read and split into sentences a piece at a time, and the passages taken from it.
//! A page that is stored whole is cut as a writer would cut it, so its passages do not depend on how it is stored.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;
use text::passage::{Matches, Piece, PositionNoter, Sentence, grow, sentences, split_into_pieces};

use crate::index::documents::{BodyReader, Directory, Head, PIECE_BYTES, covering};
use crate::index::version::Version;
use crate::trees::postings::DocNumber;
use crate::{PageId, Result, deadline};

/// Some whole sentences or table rows of one section of a document.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Passage {
    /// The document's id.
    pub id: PageId,
    /// The document's title.
    pub title: String,
    /// The heading that the passage stands under, if any.
    pub section: Option<String>,
    /// The document's text from `start` to `end`.
    pub text: String,
    /// How many characters of the document's text come before the passage.
    pub start: usize,
    /// How many come before its end.
    pub end: usize,
    /// How well it matches. Scores of different questions cannot be compared.
    pub score: f32,
    /// Where the document can be read.
    pub url: Option<String>,
}

enum Stored<'a> {
    InPieces(Directory<'a>),
    Whole(String, Vec<Piece<'static>>),
}

pub(super) struct PageText<'a> {
    version: &'a Version,
    head: Head<'a>,
    url: Option<String>,
    most_words: usize,
    stored: Stored<'a>,
    /// The pieces that have been read, each with its sentences.
    read: BTreeMap<usize, (String, Vec<Sentence>)>,
    /// The bytes of the passages that have been taken.
    taken: Vec<Range<usize>>,
}

fn cut_as_a_writer(version: &Version, text: &str) -> Vec<Piece<'static>> {
    let mut pieces = split_into_pieces(text, PIECE_BYTES);
    if pieces.len() > 1 {
        let (mut noter, mut end) = (PositionNoter::new(&mut pieces), 0);
        version
            .analyzer
            .for_each_position(text, |_, bytes, position| {
                noter.word(bytes.start, position);
                end = position.saturating_add(1);
            });
        noter.finish(end);
    }
    let owned = |piece: Piece<'_>| Piece {
        heading: piece
            .heading
            .map(|heading| Cow::Owned(heading.into_owned())),
        bytes: piece.bytes,
        characters: piece.characters,
        position: piece.position,
    };
    pieces.into_iter().map(owned).collect()
}

/// The sentence that a passage for `position` grows from: the one that holds it, or else the next that is no heading.
fn core(sentences: &[Sentence], position: u32) -> Option<usize> {
    let first = sentences.partition_point(|sentence| sentence.positions.end <= position);
    (first..sentences.len())
        .find(|&at| sentences[at].heading.is_none() && !sentences[at].positions.is_empty())
}

impl<'a> PageText<'a> {
    pub(super) fn open(
        version: &'a Version,
        doc: DocNumber,
        most_words: usize,
        bodies: &mut BodyReader,
    ) -> Result<Self> {
        let head = version.head(doc)?;
        let (page, stored) = match head.directory(&version.packs)? {
            Some(directory) => (
                bodies.facts(version, &head, &directory)?,
                Stored::InPieces(directory),
            ),
            None => {
                let (page, text) = bodies.text(version, &head)?;
                (
                    page,
                    Stored::Whole(text.to_owned(), cut_as_a_writer(version, text)),
                )
            }
        };
        Ok(Self {
            version,
            head,
            url: page.url,
            most_words,
            stored,
            read: BTreeMap::new(),
            taken: Vec::new(),
        })
    }

    fn pieces(&self) -> &[Piece<'a>] {
        match &self.stored {
            Stored::InPieces(directory) => &directory.pieces,
            Stored::Whole(_, pieces) => pieces,
        }
    }

    fn load(&mut self, number: usize, bodies: &mut BodyReader) -> Result<()> {
        if self.read.contains_key(&number) {
            return Ok(());
        }
        let piece = &self.pieces()[number];
        let text = match &self.stored {
            Stored::InPieces(directory) => {
                bodies.pieces(self.version, &self.head, directory, number..number + 1)?
            }
            Stored::Whole(text, _) => &text[piece.bytes.clone()],
        };
        deadline::tick(1 + text.len() / 256)?;
        let sentences = sentences(&self.version.analyzer, text, piece, self.most_words);
        self.read.insert(number, (text.to_owned(), sentences));
        Ok(())
    }

    fn is_taken(&self, sentence: &Sentence) -> bool {
        self.taken
            .iter()
            .any(|taken| taken.contains(&sentence.bytes.start))
    }

    /// The positions of the sentence for `position`, and of its paragraph. `None` if it can give no new passage.
    pub(super) fn surroundings(
        &mut self,
        position: u32,
        bodies: &mut BodyReader,
    ) -> Result<Option<(Range<u32>, Range<u32>)>> {
        let number = covering(self.pieces(), position..=position).start;
        self.load(number, bodies)?;
        let (_, sentences) = &self.read[&number];
        let Some(core) = core(sentences, position).filter(|&core| !self.is_taken(&sentences[core]))
        else {
            return Ok(None);
        };
        let first = (0..=core)
            .rfind(|&at| sentences[at].starts_line)
            .unwrap_or(0);
        let is_next = |&at: &usize| sentences[at].starts_line || sentences[at].heading.is_some();
        let last = (core + 1..sentences.len())
            .find(is_next)
            .unwrap_or(sentences.len())
            - 1;
        let paragraph =
            sentences[first].positions.start.min(position)..sentences[last].positions.end;
        Ok(Some((sentences[core].positions.clone(), paragraph)))
    }

    /// Takes the passage around `position`, unless an earlier one holds its sentence.
    pub(super) fn take(
        &mut self,
        position: u32,
        score: f32,
        matches: &Matches<'_>,
        bodies: &mut BodyReader,
    ) -> Result<Option<Passage>> {
        if self.surroundings(position, bodies)?.is_none() {
            return Ok(None);
        }
        let reach = self.most_words as u32;
        let own = covering(self.pieces(), position..=position).start;
        let near = covering(
            self.pieces(),
            position.saturating_sub(reach)..=position.saturating_add(reach),
        );
        let (mut text, mut sentences) = (String::new(), Vec::new());
        let mut start = 0;
        for number in near.clone() {
            self.load(number, bodies)?;
            let (piece, own_sentences) = &self.read[&number];
            if number == own {
                start = sentences.len() + core(own_sentences, position).unwrap_or(0);
            }
            text.push_str(piece);
            sentences.extend_from_slice(own_sentences);
        }
        let worth = |sentence: &Sentence| matches.worth(&sentence.positions);
        let chosen = grow(
            &sentences,
            start,
            self.most_words,
            |sentence| self.is_taken(sentence),
            worth,
        );
        let bytes = sentences[chosen.start].bytes.start..sentences[chosen.end - 1].bytes.end;
        self.taken.push(bytes.clone());

        let first = &self.pieces()[near.start];
        let part = |bytes: Range<usize>| {
            &text[bytes.start - first.bytes.start..bytes.end - first.bytes.start]
        };
        let heading = sentences[..chosen.start]
            .iter()
            .rev()
            .find_map(|sentence| sentence.heading.clone());
        let shown = part(bytes.clone()).trim_start();
        let before = first.characters
            + part(first.bytes.start..bytes.end - shown.len())
                .chars()
                .count();
        let shown = shown.trim_end();
        Ok(Some(Passage {
            id: self.head.id.into(),
            title: self.head.title.to_owned(),
            section: heading
                .map(part)
                .or(first.heading.as_deref())
                .map(str::to_owned),
            text: shown.to_owned(),
            start: before,
            end: before + shown.chars().count(),
            score,
            url: self.url.clone(),
        }))
    }
}
