//! Gives each distinct term of a worker a small number.
//! Words are remembered as they are spelled, so each is stemmed once.

use std::hash::BuildHasher;

use foldhash::HashMap;
use hashbrown::HashTable;
use text::passage::{Piece, PositionNoter};

use crate::Page;
use crate::analysis::Analyzer;
use crate::index::term;

/// Stands for no term.
pub(super) const NONE: u32 = 0;

/// A word of up to twelve bytes, padded with zeroes, which no word holds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
struct ShortWord(u64, u32);

impl ShortWord {
    #[inline(always)]
    fn new(word: &[u8]) -> Option<Self> {
        let len = word.len();
        if !(1..=12).contains(&len) {
            return None;
        }
        // Loads that overlap, where a copy would be a call.
        Some(
            if let (Some(&first), Some(&last)) = (word.first_chunk(), word.last_chunk()) {
                Self(
                    u64::from_le_bytes(first),
                    (u64::from(u32::from_le_bytes(last)) >> (8 * (12 - len))) as u32,
                )
            } else if let (Some(&first), Some(&last)) = (word.first_chunk(), word.last_chunk()) {
                Self(
                    u64::from(u32::from_le_bytes(first))
                        | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4)),
                    0,
                )
            } else {
                let byte = |index: usize| u64::from(word[index]) << (8 * index);
                Self(byte(0) | byte(len / 2) | byte(len - 1), 0)
            },
        )
    }

    fn to_bytes(self) -> [u8; 16] {
        (u128::from(self.0) | u128::from(self.1) << 64).to_le_bytes()
    }
}

/// Sixteen bytes, so that a lookup touches one cache line.
#[derive(Clone, Copy, Default)]
struct Slot {
    word: ShortWord,
    term: u32,
}

/// What is known of a word as it is written.
#[derive(Clone, Copy, Default)]
struct Written {
    stem: u32,
    /// The last document that had it, by [`Vocabulary::documents`].
    seen: u32,
    /// How many documents of the run have it.
    count: u32,
}

pub(super) struct Vocabulary {
    analyzer: Analyzer,
    /// Open addressing, at most half full.
    slots: Vec<Slot>,
    used: usize,
    /// Random, so that no input can be made to collide.
    seeds: [u64; 2],
    long_words: HashMap<Box<[u8]>, u32>,
    /// Stems, and the terms of the other fields: each one's hash, so that growing reads no term, and its number.
    derived: HashTable<(u32, u32)>,
    /// The terms end to end, and where each ends.
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// By number, if the analyzer keeps written words. A word's number is then that of its written form.
    written: Vec<Written>,
    documents: u32,
    /// Words waiting to be looked up, each with its first slot and its index among the tokens.
    waiting: Vec<(ShortWord, u32, u32)>,
}

impl Vocabulary {
    pub(super) fn new(analyzer: Analyzer) -> Self {
        let random = std::hash::RandomState::new();
        Self {
            analyzer,
            slots: vec![Slot::default(); 256],
            used: 0,
            seeds: [0, 1].map(|seed| random.hash_one(seed)),
            long_words: HashMap::default(),
            derived: HashTable::new(),
            bytes: Vec::new(),
            ends: vec![0],
            written: vec![Written::default()],
            documents: 0,
            waiting: Vec::new(),
        }
    }

    /// One more than the highest term number.
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Roughly the memory in use.
    pub(super) fn size(&self) -> usize {
        self.used * 48
            + self.long_words.len() * 64
            + self.derived.len() * 40
            + self.bytes.len()
            + self.ends.len() * 8
            + size_of_val(self.written.as_slice())
    }

    fn clear(&mut self) {
        self.slots.fill(Slot::default());
        self.used = 0;
        self.long_words.clear();
        self.derived.clear();
        self.bytes.clear();
        self.ends.truncate(1);
        self.written.truncate(1);
    }

    pub(super) fn term(&self, number: u32) -> &[u8] {
        &self.bytes[self.ends[number as usize - 1]..self.ends[number as usize]]
    }

    /// How many documents of the run have the term as a written word. Zero for any other term.
    pub(super) fn written_count(&self, number: u32) -> u32 {
        self.written
            .get(number as usize)
            .map_or(0, |word| word.count)
    }

    /// Starts the next run. The words are kept unless they take `most` bytes.
    pub(super) fn next_run(&mut self, most: usize) {
        if self.size() >= most {
            self.clear();
        }
        self.written.iter_mut().for_each(|word| word.count = 0);
    }

    /// Appends the term at each position of a document's text, and counts its written words,
    /// if those are kept. Gives the pieces their positions, and returns the number of words in the text.
    pub(super) fn number_document(
        &mut self,
        page: &Page,
        pieces: &mut [Piece<'_>],
        tokens: &mut Vec<u32>,
    ) -> usize {
        let start = tokens.len();
        let length = self.number_words(&page.text, pieces, tokens);
        if !term::keeps_written_words(&self.analyzer) {
            return length;
        }
        let text_end = tokens.len();
        self.number_words(&page.title, &mut [], tokens);
        self.documents += 1;
        for token in &mut tokens[start..] {
            let word = &mut self.written[*token as usize];
            word.count += u32::from(word.seen != self.documents);
            (word.seen, *token) = (self.documents, word.stem);
        }
        tokens.truncate(text_end);
        length
    }

    /// Appends each word's number, and [`NONE`] for each position between words. Gives the number of words.
    fn number_words(
        &mut self,
        text: &str,
        pieces: &mut [Piece<'_>],
        tokens: &mut Vec<u32>,
    ) -> usize {
        let (mut noter, first, mut gaps) = (PositionNoter::new(pieces), tokens.len(), 0);
        // Lookups are made in bursts, so that their slots reach the cache while the scanning goes on.
        self.analyzer.clone().for_each_gap(
            text,
            #[inline(always)]
            |word, bytes, gap| {
                if gap > 0 {
                    gaps += gap as usize;
                    tokens.resize(tokens.len() + gap as usize, NONE);
                }
                let term = match ShortWord::new(word.as_bytes()) {
                    Some(short) => {
                        let slot = self.first_slot(short);
                        prefetch_index::prefetch_index(&self.slots, slot);
                        self.waiting.push((short, slot as u32, tokens.len() as u32));
                        NONE
                    }
                    None => self.long_word(word),
                };
                noter.word(bytes.start, (tokens.len() - first) as u32);
                tokens.push(term);
                if self.waiting.len() >= 512 {
                    self.look_up(tokens);
                }
            },
        );
        noter.finish((tokens.len() - first) as u32);
        self.look_up(tokens);
        tokens.len() - first - gaps
    }

    #[inline]
    fn first_slot(&self, word: ShortWord) -> usize {
        let product =
            u128::from(word.0 ^ self.seeds[0]) * u128::from(u64::from(word.1) ^ self.seeds[1]);
        let folded = product as u64 ^ (product >> 64) as u64;
        (folded.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (self.slots.len() - 1)
    }

    fn look_up(&mut self, tokens: &mut [u32]) {
        let mut waiting = std::mem::take(&mut self.waiting);
        // First without a branch: most words are in their first slot. The table grows only after this pass.
        let mut missed = 0;
        for index in 0..waiting.len() {
            let (word, first, token) = waiting[index];
            let slot = self.slots[first as usize];
            tokens[token as usize] = slot.term;
            waiting[missed] = (word, first, token);
            missed += usize::from((slot.word.0 ^ word.0) | u64::from(slot.word.1 ^ word.1) != 0);
        }
        for &(word, _, token) in &waiting[..missed] {
            tokens[token as usize] = self.short_word(word);
        }
        waiting.clear();
        self.waiting = waiting;
    }

    /// The slot that holds the word, or the free one that would.
    #[inline]
    fn slot(&self, word: ShortWord) -> usize {
        let mut index = self.first_slot(word);
        while self.slots[index].term != NONE && self.slots[index].word != word {
            index = (index + 1) & (self.slots.len() - 1);
        }
        index
    }

    fn short_word(&mut self, word: ShortWord) -> u32 {
        let index = self.slot(word);
        if self.slots[index].term != NONE {
            return self.slots[index].term;
        }
        let bytes = word.to_bytes();
        let term = self.new_word(
            str::from_utf8(&bytes)
                .expect("made from a string")
                .trim_end_matches('\0'),
        );
        self.slots[index] = Slot { word, term };
        self.used += 1;
        if self.used * 2 > self.slots.len() {
            let larger = vec![Slot::default(); self.slots.len() * 2];
            // Earlier words are the more common ones, and go in first to keep their first slots.
            let mut old = std::mem::replace(&mut self.slots, larger);
            old.retain(|slot| slot.term != NONE);
            old.sort_unstable_by_key(|slot| slot.term);
            for slot in old {
                let index = self.slot(slot.word);
                self.slots[index] = slot;
            }
        }
        term
    }

    #[inline(never)]
    fn long_word(&mut self, word: &str) -> u32 {
        if let Some(&term) = self.long_words.get(word.as_bytes()) {
            return term;
        }
        let term = self.new_word(word);
        self.long_words.insert(word.as_bytes().into(), term);
        term
    }

    fn new_word(&mut self, word: &str) -> u32 {
        if self.analyzer.language().is_none() {
            return self.new_term(word.as_bytes());
        }
        let stem = self.analyzer.stem(word);
        let stem = self.number(stem.as_bytes());
        if !term::keeps_written_words(&self.analyzer) {
            return stem;
        }
        self.bytes.push(term::WRITTEN);
        let number = self.new_term(word.as_bytes());
        self.written.resize(number as usize, Written::default());
        self.written.push(Written {
            stem,
            ..Written::default()
        });
        number
    }

    /// The number of a stem, or of a term of another field.
    pub(super) fn number(&mut self, term: &[u8]) -> u32 {
        // The table takes its tags from the top of a hash, and its places from the bottom.
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = self.long_words.hasher().hash_one(term) as u32;
        let is_same = |&(other, number): &(u32, u32)| other == hash && self.term(number) == term;
        if let Some(&(_, number)) = self.derived.find(spread(hash), is_same) {
            return number;
        }
        let number = self.new_term(term);
        (self.derived).insert_unique(spread(hash), (hash, number), |&(hash, _)| spread(hash));
        number
    }

    fn new_term(&mut self, term: &[u8]) -> u32 {
        self.bytes.extend_from_slice(term);
        self.ends.push(self.bytes.len());
        self.ends.len() as u32 - 1
    }
}
