//! Postings as plain arrays, on their way from one list into another.

use super::DocNumber;

/// Decoded postings, in order of document.
#[derive(Default)]
pub(crate) struct Postings {
    pub(crate) docs: Vec<DocNumber>,
    pub(crate) frequencies: Vec<u32>,
    /// The position gaps of each posting in turn. Empty for a term without positions.
    pub(crate) gaps: Vec<u32>,
}

impl Postings {
    pub(super) fn push(&mut self, doc: DocNumber, frequency: u32) {
        self.docs.push(doc);
        self.frequencies.push(frequency);
    }

    /// Gives new numbers to the postings from `from` on, and drops those that get none.
    pub(crate) fn renumber(
        &mut self,
        from: usize,
        number: impl Fn(DocNumber) -> Option<DocNumber>,
    ) {
        let positional = !self.gaps.is_empty();
        let gaps_of = |frequency: u32| if positional { frequency as usize } else { 0 };
        let mut read = self.gaps.len()
            - self.frequencies[from..]
                .iter()
                .map(|&frequency| gaps_of(frequency))
                .sum::<usize>();
        let (mut kept, mut written) = (from, read);
        for index in from..self.docs.len() {
            let frequency = self.frequencies[index];
            if let Some(doc) = number(self.docs[index]) {
                (self.docs[kept], self.frequencies[kept]) = (doc, frequency);
                if read != written {
                    self.gaps
                        .copy_within(read..read + gaps_of(frequency), written);
                }
                kept += 1;
                written += gaps_of(frequency);
            }
            read += gaps_of(frequency);
        }
        self.truncate(kept, written);
    }

    pub(super) fn truncate(&mut self, postings: usize, gaps: usize) {
        self.docs.truncate(postings);
        self.frequencies.truncate(postings);
        self.gaps.truncate(gaps);
    }
}
