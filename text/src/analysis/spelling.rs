//! How words are misspelled, and whether a text spells a word exactly as it was typed.

use memchr::memmem::Finder;
use unicode_normalization::UnicodeNormalization;

use super::characters::{CharacterRole, character, is_unspaced};

/// The cost of the mistakes that good writers make: a letter doubled or not, two letters swapped,
/// or one letter for another of like sound.
pub const SLIP: f32 = 3.0;
/// The cost of leaving out a letter, or of adding a vowel.
pub const OMISSION: f32 = 4.5;
const OTHER_EDIT: f32 = 6.0;
/// People seldom get the first letter wrong.
const FIRST_LETTER: f32 = 2.0;

/// How unlikely it is that someone who means `meant` types `typed`, as a negative natural logarithm.
/// It is an edit distance in which each kind of edit has its own cost. Both words are folded.
///
/// ```
/// use sumac_text::analysis::typo_cost;
/// assert!(typo_cost("hopefull", "hopeful") < typo_cost("hopefull", "hopefully"));
/// ```
pub fn typo_cost(typed: &str, meant: &str) -> f32 {
    let [typed, meant] = [typed, meant].map(|word| Vec::from_iter(word.chars()));
    let is_vowel = |letter| "aeiouy".contains(letter);
    let is_doubled = |word: &[char], end: usize| end >= 2 && word[end - 1] == word[end - 2];
    let added = |end: usize| match typed[end - 1] {
        _ if is_doubled(&typed, end) => SLIP,
        letter if is_vowel(letter) => OMISSION,
        _ => OTHER_EDIT,
    };
    let omitted = |end| {
        if is_doubled(&meant, end) {
            SLIP
        } else {
            OMISSION
        }
    };
    let changed = |a: char, b: char| {
        let sound_alike = ["aeiouy", "csz", "ckq", "gj"]
            .iter()
            .any(|group| group.contains(a) && group.contains(b));
        match (a == b, sound_alike) {
            (true, _) => 0.0,
            (_, true) => SLIP,
            _ => OTHER_EDIT,
        }
    };
    // `costs[i][j]` is for the first `i` letters of `typed` and the first `j` of `meant`.
    let mut costs = vec![vec![0.0; meant.len() + 1]; typed.len() + 1];
    for i in 0..=typed.len() {
        for j in usize::from(i == 0)..=meant.len() {
            let is_swap = i > 1 && j > 1 && typed[i - 2..i] == [meant[j - 1], meant[j - 2]];
            let ways = [
                (i > 0).then(|| costs[i - 1][j] + added(i)),
                (j > 0).then(|| costs[i][j - 1] + omitted(j)),
                (i > 0 && j > 0).then(|| costs[i - 1][j - 1] + changed(typed[i - 1], meant[j - 1])),
                is_swap.then(|| costs[i - 2][j - 2] + SLIP),
            ];
            costs[i][j] = ways.into_iter().flatten().fold(f32::INFINITY, f32::min);
        }
    }
    let first = if typed.first() == meant.first() {
        0.0
    } else {
        FIRST_LETTER
    };
    costs[typed.len()][meant.len()] + first
}

/// A word with its accents and its ending, to be looked for in texts. Capitals make no difference.
///
/// ```
/// let typed = sumac_text::analysis::ExactSpelling::new("résumé");
/// assert!(typed.is_in("Résumé writing") && !typed.is_in("resume, résumés"));
/// ```
pub struct ExactSpelling {
    forms: Vec<Finder<'static>>,
    is_unspaced: bool,
}

impl ExactSpelling {
    /// For a word as it was typed.
    pub fn new(typed: &str) -> Self {
        let lower = typed.to_lowercase();
        let mut rest = lower.chars();
        let capitalised = rest
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(rest)
            .collect();
        let mut forms = vec![
            lower.clone(),
            capitalised,
            typed.to_uppercase(),
            typed.to_owned(),
        ];
        if !typed.is_ascii() {
            forms = forms
                .iter()
                .flat_map(|form| [form.nfc().collect(), form.nfd().collect()])
                .collect();
        }
        let is_new = |&(number, form): &(usize, &String)| {
            !form.is_empty() && !forms[..number].contains(form)
        };
        Self {
            forms: forms
                .iter()
                .enumerate()
                .filter(is_new)
                .map(|(_, form)| Finder::new(form).into_owned())
                .collect(),
            is_unspaced: is_unspaced(typed),
        }
    }

    /// Whether `text` has it as a whole word.
    pub fn is_in(&self, text: &str) -> bool {
        let continues = |c| {
            matches!(
                character(c).role,
                CharacterRole::Letter | CharacterRole::Mark
            )
        };
        self.forms.iter().any(|form| {
            form.find_iter(text.as_bytes()).any(|start| {
                let (before, after) = (&text[..start], &text[start + form.needle().len()..]);
                self.is_unspaced || !(before.ends_with(continues) || after.starts_with(continues))
            })
        })
    }
}
