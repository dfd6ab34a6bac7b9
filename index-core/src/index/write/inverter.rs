//! Turns documents into a run: their terms in order, each with its postings and positions.
//! Documents are kept as one array of term numbers, which a counting sort turns inside out.

use text::passage::Piece;

use super::run::{Run, RunWriter};
use super::sorter::{sort_by_prefix, sort_prefix, whole_key};
use super::source::Receiver;
use super::vocabulary::{NONE, Vocabulary};
use crate::Page;
use crate::analysis::Analyzer;
use crate::index::term;

/// Documents start at multiples of this, so a small table tells which one a token is in.
const ALIGNMENT: usize = 16;

/// A term, with how many tokens it has and how many documents have it as a written word.
/// The counts are sorted along with it, since looking them up afterwards would miss the cache.
#[derive(Clone, Copy)]
struct RunTerm {
    number: u32,
    tokens: u32,
    written: u32,
}

pub(super) struct Inverter {
    vocabulary: Vocabulary,
    /// Each document's terms, then its categories, links and keywords, then padding.
    tokens: Vec<u32>,
    starts: Vec<u32>,
    /// The document of each [`ALIGNMENT`] tokens.
    owners: Vec<u32>,
    /// The offsets of the tokens, grouped by term.
    sorted: Vec<u32>,
    run_words: usize,
}

impl Inverter {
    pub(super) fn new(analyzer: Analyzer, run_words: usize) -> Self {
        let [tokens, starts, owners, sorted] = Default::default();
        Self {
            vocabulary: Vocabulary::new(analyzer),
            tokens,
            starts,
            owners,
            sorted,
            run_words,
        }
    }

    /// Adds the next document with the terms of its keywords, and gives its length.
    pub(super) fn add(&mut self, page: &Page, keywords: &[Vec<u8>]) -> u32 {
        self.add_in_pieces(page, keywords, &mut [])
    }

    /// As [`Self::add`], and gives the pieces of the text their positions.
    pub(super) fn add_in_pieces(
        &mut self,
        page: &Page,
        keywords: &[Vec<u8>],
        pieces: &mut [Piece<'_>],
    ) -> u32 {
        let start = self.tokens.len();
        // A run that looks likely to fill up gets its room at once. Doubling would copy it, and end at twice its size.
        if (self.run_words / 16..self.run_words).contains(&start) {
            (self.tokens).reserve_exact(self.run_words + self.run_words / 16 - start);
        }
        let length = self
            .vocabulary
            .number_document(page, pieces, &mut self.tokens);
        let categories = page.categories.iter().map(|name| term::category_key(name));
        for key in categories.chain(page.links.iter().map(|title| term::key(term::LINK, title))) {
            self.tokens.push(self.vocabulary.number(&key));
        }
        for key in keywords {
            self.tokens.push(self.vocabulary.number(key));
        }
        self.tokens
            .resize(self.tokens.len().next_multiple_of(ALIGNMENT), NONE);
        self.owners
            .resize(self.tokens.len() / ALIGNMENT, self.starts.len() as u32);
        self.starts.push(start as u32);
        length as u32
    }

    /// Leaves only the written words of the documents that have been added.
    pub(super) fn keep_written_words(&mut self) {
        self.tokens.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.tokens.len() >= self.run_words || self.vocabulary.size() >= self.run_words * 10
    }

    /// The run of the documents added since the last one, numbered from zero.
    pub(super) fn finish_run(&mut self) -> Run {
        let mut next = vec![0u32; self.vocabulary.len()];
        for &term in &self.tokens {
            next[term as usize] += 1;
        }
        let present = (1..next.len() as u32)
            .filter(|&term| next[term as usize] > 0 || self.vocabulary.written_count(term) > 0);
        let mut terms = Vec::from_iter(present.map(|number| {
            let (tokens, written) = (next[number as usize], self.vocabulary.written_count(number));
            let term = RunTerm {
                number,
                tokens,
                written,
            };
            (sort_prefix(self.vocabulary.term(number)), term)
        }));
        sort_by_prefix(&mut terms, |term| self.vocabulary.term(term.number));

        // `next` turns from each term's count into where its next token goes in `sorted`.
        let padding = std::mem::take(&mut next[NONE as usize]);
        let mut total = padding;
        for (_, term) in &terms {
            next[term.number as usize] = total;
            total += term.tokens;
        }
        if self.sorted.len() < self.tokens.len() {
            self.sorted = vec![0; self.tokens.capacity()];
        }
        let sorted = self.sorted.as_mut_slice();
        for (offset, &term) in self.tokens.iter().enumerate() {
            let next = &mut next[term as usize];
            let slot = std::mem::replace(next, *next + 1);
            sorted[slot as usize] = offset as u32;
        }

        let run = self.write_run(&terms, padding as usize);
        self.tokens.clear();
        self.starts.clear();
        self.owners.clear();
        self.vocabulary.next_run(self.run_words * 5);
        run
    }

    /// The terms' offsets follow each other in `sorted`, from `start` on.
    fn write_run(&mut self, terms: &[(u128, RunTerm)], mut start: usize) -> Run {
        let mut run = RunWriter::default();
        // Index 0 of each is spare: postings are counted from 1 as they begin.
        let (mut docs, mut counts) = (
            vec![0; self.starts.len() + 1],
            vec![0; self.starts.len() + 1],
        );
        for &(prefix, entry) in terms {
            let (prefix, end) = (prefix.to_be_bytes(), start + entry.tokens as usize);
            let term = whole_key(&prefix).unwrap_or_else(|| self.vocabulary.term(entry.number));
            if term::is_written(term) {
                run.count(entry.written.into());
                run.end_term(term);
                continue;
            }
            let offsets = &mut self.sorted[start..end];
            let (mut postings, mut last_doc, mut after_last) = (0, u32::MAX, 0);
            // Offsets ascend, so a term's tokens in one document are neighbours. Each offset becomes
            // the gap from the one before, and `counts` holds running totals until the next loop.
            for (seen, slot) in offsets.iter_mut().enumerate() {
                let doc = self.owners[*slot as usize / ALIGNMENT];
                let from = self.starts[doc as usize].max(after_last);
                postings += usize::from(doc != last_doc);
                (docs[postings], counts[postings]) = (doc, seen as u32 + 1);
                (last_doc, after_last) = (doc, *slot + 1);
                *slot -= from;
            }
            for posting in (1..=postings).rev() {
                counts[posting] -= counts[posting - 1];
            }
            let gaps = if term::is_word(term) { &*offsets } else { &[] };
            run.extend(&docs[1..=postings], &counts[1..=postings], gaps);
            run.end_term(term);
            start = end;
        }
        run.finish()
    }
}

#[cfg(test)]
mod tests {
    use crate::index::write::testing::{inverter, list, run};

    #[test]
    fn a_run_holds_each_terms_documents_frequencies_and_gaps_and_nothing_of_the_run_before() {
        let mut inverter = inverter();
        let texts = ["elm oak elm", "", "ash", &("yew ".repeat(17) + "elm")];
        assert_eq!(
            list(&[run(&mut inverter, 7, &texts)], "b"),
            [
                ("elm".into(), [vec![7, 10], vec![2, 1], vec![0, 1, 17]]),
                ("oak".into(), [vec![7], vec![1], vec![1]]),
                ("yew".into(), [vec![10], vec![17], vec![0; 17]]),
            ]
        );
        assert_eq!(
            list(&[run(&mut inverter, 0, &["oak"])], ""),
            [("oak".into(), [vec![0], vec![1], vec![0]])]
        );
    }
}
