//! Picks out the words of a typed question that say what it is about.

use std::ops::Range;

use crate::analysis::{Analyzer, PARTICLES, contraction, is_unspaced, unspaced_question_word};

/// The most keywords that a text gives. Later ones are left out.
pub const MAX_KEYWORDS: usize = 256;

/// In a query of up to this many words, a contraction such as "don't" is likely part of a name.
const FEW_WORDS: usize = 3;

/// A word that matters, or two neighbouring characters of a script that does not space its words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Keyword {
    /// Where it stands in the text.
    pub bytes: Range<usize>,
    /// Its terms, which a match has in a row. There is one, except in a pair of characters,
    /// a contraction, or a name made of stop words.
    pub terms: Vec<String>,
    /// How many words come before it, stop words included.
    pub position: u32,
    /// Another way to write it, or the compound that it ends: `nodejs` for the `js` of `Node.js`.
    pub alternative: Option<String>,
}

impl Keyword {
    /// Those of its terms that are Chinese characters. Unlike a kana or a Thai letter, each has a meaning alone.
    pub fn ideographs(&self) -> impl Iterator<Item = &str> {
        let is_ideograph = |c| matches!(c, '\u{3400}'..='\u{9FFF}' | '\u{20000}'..='\u{3FFFF}');
        self.terms
            .iter()
            .map(String::as_str)
            .filter(move |term| term.starts_with(is_ideograph) && !term.starts_with(PARTICLES))
    }
}

struct Word {
    folded: String,
    bytes: Range<usize>,
}

/// The words of a text.
pub(super) struct Sentence<'a> {
    text: &'a str,
    analyzer: &'a Analyzer,
    words: Vec<Word>,
    /// Capitals mean nothing in a headline, where every word has one.
    has_lower_case: bool,
}

impl<'a> Sentence<'a> {
    pub(super) fn new(text: &'a str, analyzer: &'a Analyzer) -> Self {
        let mut words = Vec::new();
        analyzer.for_each_word(text, |word, bytes| {
            words.push(Word {
                folded: word.to_owned(),
                bytes,
            })
        });
        let has_lower_case = words
            .iter()
            .any(|word| text[word.bytes.clone()].starts_with(char::is_lowercase));
        Self {
            text,
            analyzer,
            words,
            has_lower_case,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.words.len()
    }

    pub(super) fn keywords(&self, drops_stop_words: bool) -> Vec<Keyword> {
        let (mut found, mut start) = (Vec::new(), 0);
        while start < self.words.len() && found.len() < MAX_KEYWORDS {
            start = if is_unspaced(&self.words[start].folded) {
                self.take_unspaced(start, drops_stop_words, &mut found)
            } else {
                self.take_compound(start, drops_stop_words, &mut found)
            };
        }
        found.truncate(MAX_KEYWORDS);
        found
    }

    fn typed(&self, word: usize) -> &str {
        &self.text[self.words[word].bytes.clone()]
    }

    /// What stands between a word and the one before it.
    fn before(&self, word: usize) -> &str {
        let start = word
            .checked_sub(1)
            .map_or(0, |previous| self.words[previous].bytes.end);
        &self.text[start..self.words[word].bytes.start]
    }

    /// The end of the run that starts with the word `start`, and goes on while `continues` holds.
    fn run_end(&self, start: usize, continues: impl Fn(usize) -> bool) -> usize {
        (start + 1..self.words.len())
            .find(|&word| !continues(word))
            .unwrap_or(self.words.len())
    }

    fn keyword(&self, words: Range<usize>) -> Keyword {
        let terms = self.words[words.clone()]
            .iter()
            .map(|word| self.analyzer.stem(&word.folded).into_owned());
        Keyword {
            bytes: self.words[words.start].bytes.start..self.words[words.end - 1].bytes.end,
            terms: terms.collect(),
            position: words.start as u32,
            alternative: None,
        }
    }

    /// Nothing tells where the words of a run end, so any two neighbours may be one.
    fn take_unspaced(
        &self,
        start: usize,
        drops_stop_words: bool,
        found: &mut Vec<Keyword>,
    ) -> usize {
        let question_word = |word: usize| {
            let at = self.words[word].bytes.start;
            unspaced_question_word(&self.text[at..])
                .filter(|_| drops_stop_words)
                .map(|length| at + length)
        };
        if let Some(end) = question_word(start) {
            return self.run_end(start, |word| self.words[word].bytes.start < end);
        }
        let end = self.run_end(start, |word| {
            self.before(word).is_empty()
                && is_unspaced(&self.words[word].folded)
                && question_word(word).is_none()
        });
        let width = (end - start).min(2);
        found.extend(
            (start..=end - width)
                .take(MAX_KEYWORDS)
                .map(|first| self.keyword(first..first + width)),
        );
        end
    }

    /// Takes a word, with any that a sign joins to it, as in "Node.js" and "TCP/IP".
    fn take_compound(
        &self,
        start: usize,
        drops_stop_words: bool,
        found: &mut Vec<Keyword>,
    ) -> usize {
        let end = self.run_end(start, |word| {
            let is_joined = match self.before(word) {
                "." | "-" | "'" | "’" => true,
                // "1/2" is not 12.
                "/" | "&" | "_" => self.typed(word).starts_with(char::is_alphabetic),
                _ => false,
            };
            is_joined && !is_unspaced(&self.words[word].folded)
        });
        let joined: String = self.words[start..end]
            .iter()
            .map(|word| word.folded.as_str())
            .collect();
        let is_compound = end - start > 1;
        if let Some(contraction) = contraction(self.analyzer, &joined) {
            if !drops_stop_words || self.words.len() <= FEW_WORDS {
                found.push(Keyword {
                    alternative: Some(if is_compound {
                        joined
                    } else {
                        contraction.to_owned()
                    }),
                    ..self.keyword(start..end)
                });
            }
            return end;
        }
        let name_end = self.run_end(start, |word| {
            self.is_stop_word(start) && self.is_capital_stop_word(word)
        });
        if drops_stop_words
            && name_end > end
            && self.is_capital_stop_word(start)
            && self.typed(end) != "I"
        {
            found.push(self.keyword(start..name_end));
            return name_end;
        }
        let count = found.len();
        for word in (start..end).filter(|&word| !drops_stop_words || self.matters(word)) {
            // "J.R.R." is one word, and "J. R. R." three.
            let typed = self.typed(word);
            let is_dotted = typed.contains('.') && !typed.contains(char::is_numeric);
            found.push(Keyword {
                alternative: is_dotted.then(|| typed.replace('.', " ")),
                ..self.keyword(word..word + 1)
            });
        }
        if let Some(last) = found[count..].last_mut().filter(|_| is_compound) {
            last.alternative = Some(joined);
        }
        end
    }

    fn is_stop_word(&self, word: usize) -> bool {
        let folded = self.words[word].folded.as_str();
        let is_ending = matches!(self.before(word), "'" | "’")
            && matches!(folded, "d" | "ll" | "m" | "re" | "t" | "ve");
        is_ending || self.analyzer.is_typed_stop_word(folded, self.typed(word))
    }

    fn is_capital_stop_word(&self, word: usize) -> bool {
        self.has_lower_case
            && self.typed(word).starts_with(char::is_uppercase)
            && self.is_stop_word(word)
    }

    fn matters(&self, word: usize) -> bool {
        let typed = self.typed(word);
        if !self.is_stop_word(word) || typed.contains('.') {
            return true;
        }
        if !self.is_capital_stop_word(word) || matches!(typed, "AND" | "OR" | "NOT") {
            return false;
        }
        let starts_sentence =
            |word| word == 0 || self.before(word).contains(['.', '?', '!', ':', '\n']);
        match typed {
            // The numeral of "World War I" follows a name, and the pronoun seldom does.
            "I" => {
                !starts_sentence(word)
                    && !starts_sentence(word - 1)
                    && self.typed(word - 1).starts_with(char::is_uppercase)
            }
            _ => !starts_sentence(word) || typed.chars().skip(1).any(char::is_uppercase),
        }
    }
}
