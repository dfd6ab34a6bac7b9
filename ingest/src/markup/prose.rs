//! Collects words into lines. Separators wait until words follow, so none is doubled or left over,
//! and punctuation that framed dropped markup goes with it.

/// What parts two runs of words. Of several in a row the strongest is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Break {
    #[default]
    None,
    Space,
    Comma,
    /// Ends a sentence.
    Stop,
    /// Between a label and its value.
    Colon,
    Cell,
    Line,
    Section,
}

/// The longest label, such as `French pronunciation:`, that goes when what it announced was dropped.
const LABEL_LETTERS: usize = 40;

#[derive(Default)]
pub(super) struct Prose {
    text: String,
    pending: Break,
    /// How many cells of the row end before the next words.
    tabs: usize,
    /// The label of the next words, which is dropped if none come.
    label: String,
    /// Whether markup was dropped since the last words.
    gap: bool,
    /// The level and the start of each heading that has nothing under it yet.
    bare_headings: Vec<(usize, usize)>,
}

fn opens(c: char) -> bool {
    matches!(c, '(' | '[' | '（')
}

fn closes(c: char) -> bool {
    matches!(c, ')' | ']' | '）')
}

fn separates(c: char) -> bool {
    matches!(c, ',' | ';' | ':' | '，' | '；' | '、' | '：')
}

impl Prose {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.bare_headings.clear();
        self.label.clear();
        (self.pending, self.tabs, self.gap) = (Break::None, 0, false);
    }

    pub(super) fn as_str(&self) -> &str {
        &self.text
    }

    /// Hands the finished text over, and is then ready for the next page.
    pub(super) fn move_to(&mut self, text: &mut String) {
        self.drop_bare_headings(0);
        self.text.trim_start_matches('\t').clone_into(text);
        self.clear();
    }

    /// Whether the next words will start a line.
    pub(super) fn at_line_start(&self) -> bool {
        self.pending >= Break::Line || self.text.is_empty()
    }

    /// Whether the next words will start a line, a cell or an item.
    pub(super) fn at_item_start(&self) -> bool {
        self.pending >= Break::Comma || self.text.is_empty()
    }

    /// Whether the page or the section has no words yet.
    pub(super) fn at_section_start(&self) -> bool {
        self.text.is_empty() || !self.bare_headings.is_empty()
    }

    pub(super) fn part(&mut self, by: Break) {
        self.pending = self.pending.max(by);
        if by >= Break::Line {
            self.tabs = 0;
        }
    }

    /// Ends a cell, even an empty one. `row` is the length that the text had when the row began.
    pub(super) fn end_cell(&mut self, row: usize) {
        self.tabs += 1;
        // A break that the cell's content left pending must not end the row.
        self.pending = if self.text.len() > row {
            Break::Cell
        } else {
            self.pending.max(Break::Cell)
        };
    }

    /// Has the next words follow `name: `. An empty name takes that back.
    pub(super) fn label(&mut self, name: &str) {
        name.clone_into(&mut self.label);
        if !name.is_empty() {
            self.part(Break::Space);
        }
    }

    /// Takes back a comma or a full stop that no item followed.
    pub(super) fn end_list(&mut self) {
        if matches!(self.pending, Break::Comma | Break::Stop) {
            self.pending = Break::None;
        }
    }

    /// Notes that markup was dropped here.
    pub(super) fn gap(&mut self) {
        self.gap = true;
    }

    /// Adds text that holds no line end and no two spaces in a row.
    #[inline]
    pub(super) fn write(&mut self, mut words: &str) {
        let spaced = words.starts_with(' ');
        if spaced {
            self.part(Break::Space);
            words = &words[1..];
        }
        if self.gap {
            words = self.close_gap(words, spaced);
            if self.pending == Break::Space && self.text.ends_with(opens) && self.label.is_empty() {
                self.pending = Break::None;
            }
        }
        if words.is_empty() {
            return;
        }
        if self.pending != Break::None {
            self.write_break(words);
        }
        self.text.push_str(words);
        self.gap = false;
        if words.ends_with(' ') {
            self.text.pop();
            self.pending = Break::Space;
        }
    }

    pub(super) fn write_char(&mut self, letter: char) {
        if letter.is_whitespace() || letter.is_control() {
            self.part(Break::Space);
        } else if !matches!(
            letter,
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}'
        ) {
            self.write(letter.encode_utf8(&mut [0; 4]));
        }
    }

    /// Starts a superscript, and keeps `10<sup>3</sup>` from reading as 103.
    pub(super) fn exponent(&mut self, superscript: &str) {
        let numeric = superscript.starts_with(|c: char| c.is_ascii_digit() || "-−&".contains(c));
        if numeric && self.text.ends_with(|c: char| c.is_ascii_digit()) {
            self.write("^");
        }
    }

    /// Adds any text, with its white space collapsed.
    pub(super) fn write_any(&mut self, text: &str) {
        for (index, word) in text.split(char::is_whitespace).enumerate() {
            if index > 0 {
                self.part(Break::Space);
            }
            self.write(word);
        }
    }

    #[inline]
    fn write_break(&mut self, before: &str) {
        match std::mem::take(&mut self.pending) {
            _ if self.text.is_empty() => {}
            Break::None => {}
            Break::Space => self.text.push(' '),
            Break::Comma
                if self.text.ends_with(separates)
                    || before.starts_with(separates)
                    || before.starts_with(opens) =>
            {
                self.text.push(' ');
            }
            Break::Comma => self.text.push_str(", "),
            Break::Stop if self.text.ends_with(['.', '!', '?', '。']) => self.text.push(' '),
            Break::Stop => self.text.push_str(". "),
            Break::Colon if self.text.ends_with([':', '：']) => self.text.push(' '),
            Break::Colon => self.text.push_str(": "),
            Break::Cell => self.tabs = self.tabs.max(1),
            Break::Line => self.text.push('\n'),
            Break::Section => self.text.push_str("\n\n"),
        }
        self.text
            .extend(std::iter::repeat_n('\t', std::mem::take(&mut self.tabs)));
        if !self.label.is_empty() {
            self.text.push_str(&self.label);
            self.text.push_str(": ");
            self.label.clear();
        }
        self.bare_headings.clear();
    }

    /// Mends the punctuation on both sides of dropped markup, and gives what is left to write.
    /// `spaced` says that a space stood right before the words.
    fn close_gap<'a>(&mut self, mut words: &'a str, spaced: bool) -> &'a str {
        while let Some(next) = words.chars().next() {
            let after = &words[next.len_utf8()..];
            let stop = matches!(next, '.' | '。')
                && !after.starts_with(|c: char| c == '.' || c.is_ascii_alphanumeric());
            let dash = matches!(next, '-' | '–' | '—') && after.starts_with(' ');
            if !(separates(next) || closes(next) || stop || dash) {
                break;
            }
            if self.pending >= Break::Comma || self.text.is_empty() {
                if closes(next) {
                    break;
                }
            } else {
                self.drop_label();
                if !dash && self.text.ends_with(separates) {
                    self.text.pop();
                }
                if !self.text.ends_with(opens) {
                    // French sets a space before these marks.
                    if !(dash || spaced && matches!(next, ':' | ';')) {
                        self.pending = Break::None;
                    }
                    break;
                }
                self.pending = Break::None;
                if closes(next) {
                    self.text.pop();
                    self.reopen_break();
                    if after.starts_with(' ') {
                        self.part(Break::Space);
                    }
                }
            }
            words = after.strip_prefix(' ').unwrap_or(after);
        }
        words
    }

    /// Removes the words that announced dropped markup in brackets: `label:`, `or`, `pronounced`.
    fn drop_label(&mut self) {
        let joiners = [":", "：", "(or", " or", "(also", " also", "pronounced"];
        let Some(joiner) = joiners.iter().find(|it| self.text.ends_with(**it)) else {
            return;
        };
        let letters = self.text.char_indices().rev().take(LABEL_LETTERS);
        let mut label = letters
            .skip(1)
            .skip_while(|&(_, c)| c.is_alphabetic() || c == ' ');
        let is_colon = !joiner.ends_with(char::is_alphabetic);
        if let Some((at, c)) = label
            .next()
            .filter(|&(_, c)| opens(c) || c == ';' && is_colon)
        {
            self.text.truncate(at + c.len_utf8());
        }
    }

    /// Removes a short remark whose round bracket is still open, if there is one.
    pub(super) fn drop_open_bracket(&mut self) -> bool {
        if self.pending >= Break::Cell {
            return false;
        }
        let mut letters = self.text.char_indices().rev().take(LABEL_LETTERS);
        let Some((at, '(')) = letters.find(|(_, c)| matches!(c, '(' | ')' | '\n' | '\t')) else {
            return false;
        };
        self.text.truncate(at);
        self.reopen_break();
        true
    }

    /// Makes trailing white space pending again, after the words behind it were removed.
    fn reopen_break(&mut self) {
        let length = self.text.trim_ascii_end().len();
        let space = &self.text[length..];
        self.tabs = space.matches('\t').count();
        self.pending = match space.trim_end_matches('\t') {
            "" if self.tabs > 0 => Break::Cell,
            "" => Break::None,
            " " => Break::Space,
            "\n" => Break::Line,
            _ => Break::Section,
        };
        self.text.truncate(length);
    }

    /// Adds the lines of `other` after a break, and empties it.
    pub(super) fn append(&mut self, by: Break, other: &mut Self) {
        if !other.text.is_empty() {
            self.part(by);
            self.gap = false;
            self.write(&other.text);
            self.part(Break::Line);
        }
        other.clear();
    }

    /// Starts a section, and forgets the empty ones that it ends.
    pub(super) fn heading(&mut self, level: usize, name: &str) {
        self.drop_bare_headings(level);
        self.bare_headings.push((level, self.text.len()));
        if !self.text.is_empty() {
            self.text.push_str("\n\n");
        }
        let signs = &"======"[..level];
        self.text.push_str(signs);
        for word in name.split_ascii_whitespace().chain([signs]) {
            self.text.push(' ');
            self.text.push_str(word);
        }
        (self.pending, self.tabs) = (Break::Line, 0);
    }

    /// Removes trailing headings of this level or deeper that have nothing under them.
    pub(super) fn drop_bare_headings(&mut self, level: usize) {
        while let Some((_, start)) = self.bare_headings.pop_if(|bare| bare.0 >= level) {
            self.text.truncate(start);
        }
    }
}

/// Whether a heading is one like "Selected works", as opposed to "Works cited".
pub(super) fn names_works(heading: &str) -> bool {
    let last = heading.rsplit(' ').next().unwrap_or_default();
    let words = [
        "works",
        "publications",
        "books",
        "writings",
        "novels",
        "œuvres",
        "Œuvres",
        "ouvrages",
        "werke",
        "schriften",
        "obras",
        "opere",
        "著書",
        "著作",
    ];
    words.iter().any(|word| word.eq_ignore_ascii_case(last)) && !heading.starts_with("Cited")
}
