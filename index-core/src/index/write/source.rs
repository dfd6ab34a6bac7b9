//! Sorted sources of postings, and the multiway merge that reads several as one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::sorter::{is_truncated, sort_prefix};
use crate::Result;
use crate::trees::postings::Postings;

/// Postings by term, for documents that all come after those of the sources before it.
pub(super) trait Source: Sync {
    /// Adds some terms, each with the volume from there to the next.
    fn sample(&self, samples: &mut Vec<(Vec<u8>, u64)>) -> Result<()>;
    fn terms_from(&self, from: &[u8]) -> Result<Box<dyn Terms + '_>>;
}

/// A cursor over the terms of a source.
pub(super) trait Terms {
    /// `None` past the end.
    fn term(&self) -> Option<&[u8]>;
    /// Hands over the term's postings, and moves to the next.
    fn take(&mut self, out: &mut dyn Receiver) -> Result<()>;
}

/// Takes one term's postings.
pub(super) trait Receiver {
    /// Where to append some; [`Self::added`] must follow.
    fn postings(&mut self) -> Result<&mut Postings>;
    fn added(&mut self, count: usize) -> Result<()>;
    /// This many documents that hold the term are retired.
    fn retire(&mut self, count: u64);
    /// This many documents hold the term, which is a written word and so has no postings.
    fn count(&mut self, count: u64);
}

/// The terms of several sources, in order and each once.
pub(super) struct Union<'a> {
    cursors: Vec<Box<dyn Terms + 'a>>,
    /// Every cursor that is neither `tied` nor at its end, by the [`sort_prefix`] of its term.
    /// Equal terms leave it in order of source, which is the order of their documents.
    queue: BinaryHeap<Reverse<(u128, usize)>>,
    /// The cursors whose terms have the least prefix.
    tied: Vec<usize>,
    /// Whether those terms are so long that they may still differ.
    truncated: bool,
    /// The current term.
    pub(super) term: Vec<u8>,
}

impl<'a> Union<'a> {
    pub(super) fn new(sources: &[&'a dyn Source], from: &[u8]) -> Result<Self> {
        let cursors: Vec<_> = sources
            .iter()
            .map(|source| source.terms_from(from))
            .collect::<Result<_>>()?;
        let tied = (0..cursors.len()).collect();
        Ok(Self {
            cursors,
            queue: BinaryHeap::new(),
            tied,
            truncated: false,
            term: Vec::new(),
        })
    }

    /// Moves to the least term that has not been taken, and says whether there is one.
    pub(super) fn advance(&mut self) -> bool {
        for source in self.tied.drain(..) {
            if let Some(term) = self.cursors[source].term() {
                self.queue.push(Reverse((sort_prefix(term), source)));
            }
        }
        let Some(&Reverse((prefix, _))) = self.queue.peek() else {
            return false;
        };
        while let Some(top) = self.queue.peek_mut().filter(|top| top.0.0 == prefix) {
            self.tied.push(PeekMut::pop(top).0.1);
        }
        self.truncated = is_truncated(prefix);
        let rivals = if self.truncated {
            &self.tied[..]
        } else {
            &self.tied[..1]
        };
        let least = rivals
            .iter()
            .filter_map(|&source| self.cursors[source].term())
            .min();
        self.term.clear();
        self.term.extend_from_slice(least.unwrap_or_default());
        true
    }

    /// Hands over the current term's postings, in order of document.
    pub(super) fn take(&mut self, out: &mut dyn Receiver) -> Result<()> {
        for &source in &self.tied {
            let cursor = &mut self.cursors[source];
            if !self.truncated || cursor.term() == Some(&self.term) {
                cursor.take(out)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::index::write::testing::{inverter, list, run};

    #[test]
    fn terms_come_in_order_and_once_even_if_they_differ_only_past_their_sort_prefix() {
        let [a, b] = ["a", "b"].map(|last| "counterrevolution".to_owned() + last);
        let texts = [
            format!("{b} yew"),
            format!("ash {a}"),
            format!("{b} {a} yew"),
        ];
        let runs = (0..)
            .zip(&texts)
            .map(|(doc, text)| run(&mut inverter(), doc, &[text]));
        let listed = list(&Vec::from_iter(runs), "").into_iter();
        assert_eq!(
            Vec::from_iter(listed.map(|(term, [docs, ..])| (term, docs))),
            [
                ("ash".into(), vec![1]),
                (a, vec![1, 2]),
                (b, vec![0, 2]),
                ("yew".into(), vec![0, 2])
            ]
        );
    }
}
