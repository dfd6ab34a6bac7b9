//! The words that say nothing about what a question is after. They are indexed like any other,
//! so these lists can change without changing the format.

use std::collections::HashSet;
use std::sync::OnceLock;

use unicode_normalization::UnicodeNormalization;

use super::{Analyzer, AnalyzerVersion, is_unspaced};

/// NLTK's lists, as `build.rs` joins them.
const NLTK: &str = include_str!(concat!(env!("OUT_DIR"), "/nltk.tsv"));

/// NLTK's English list has words that often matter, such as "won" and the "d" of "vitamin d".
const ENGLISH: &str = "a about after again all also am an and any anyone are as at be because been before being \
    between both but by can could did do does doing during each either for from had has have having he her here \
    hers herself him himself his how i if in into is it its itself just many me might more most much must my myself \
    no nor not of on only or other our ours ourselves please shall she should so some someone such than that the \
    their theirs them themselves then there these they this those through to too until upon very was we were what \
    whats when where whether which while who whom whose why will with would you your yours yourself";

/// Those that spell another word without their apostrophe, as "we'll" does, are left out.
const CONTRACTIONS: &str = "aren't can't couldn't didn't doesn't don't hadn't hasn't haven't i'm isn't i've shouldn't \
    they'll they're they've wasn't weren't we've won't wouldn't you'd you'll you're you've";

/// What each language adds to NLTK's list, if that has one: chiefly its question words.
const ADDITIONS: [(&str, &str); 27] = [
    ("en", ENGLISH),
    ("ar", "ما ماذا من متى أين كيف لماذا كم هل أي"),
    (
        "ca",
        "què qui quan on com quin quina quins quines quant quants l d",
    ),
    (
        "cs",
        "co kdo kdy kde kam jak proč kolik který která které jaký jaká jaké a je jsou byl byla bylo na o s se v ve z že",
    ),
    (
        "da",
        "hvad hvem hvornår hvor hvordan hvorfor hvilken hvilket hvilke",
    ),
    (
        "de",
        "wann warum weshalb wieso wer wen wem wessen woher wohin wofür womit wodurch worauf woraus worin wovon wozu viele wieviel wurde wurden worden gibt",
    ),
    ("el", "τι ποιος ποια ποιο πότε πού πώς γιατί πόσο πόσα"),
    (
        "es",
        "qué quién quiénes cuándo dónde cómo cuál cuáles cuánto cuánta cuántos cuántas",
    ),
    ("eu", "zer nor noiz non nola zergatik zein zenbat"),
    (
        "fa",
        "چه چیست کیست کجا کجاست چرا چگونه چطور کدام چند آیا و در به از که را با است این آن",
    ),
    ("fi", "mikä mitä kuka milloin missä miten kuinka miksi"),
    (
        "fr",
        "quoi quand où comment pourquoi combien quel quelle quels quelles lequel laquelle a cet cette",
    ),
    (
        "hi",
        "क्या कौन कब कहाँ कहां कैसे क्यों कितना कितने किस का की के को में से है हैं था थी और पर ने",
    ),
    (
        "hu",
        "mi ki mikor hol hogyan miért melyik milyen hány mennyi",
    ),
    ("id", "apa siapa kapan mana bagaimana mengapa berapa"),
    (
        "it",
        "cosa chi quando dove come perché quale quali qual quanto quanti quante",
    ),
    ("ne", "के को कहिले कहाँ कसरी किन कति"),
    ("nl", "wat wie wanneer waar hoe waarom welk welke hoeveel"),
    (
        "no",
        "hva hvem når hvor hvordan hvorfor hvilken hvilket hvilke",
    ),
    (
        "pl",
        "co kto kiedy gdzie jak dlaczego ile który która które jaki jaka jakie czy a do i jest na o się są to w z że",
    ),
    (
        "pt",
        "quê quem quando onde como porque qual quais quanto quanta quantos quantas",
    ),
    ("ro", "ce cine când unde cum care cât câte câți"),
    (
        "ru",
        "что кто когда где куда как почему зачем сколько какой какая какое какие каком который такое",
    ),
    ("sv", "vad vem när var hur varför vilken vilket vilka"),
    ("ta", "என்ன யார் எப்போது எங்கே எப்படி ஏன்"),
    ("tr", "ne kim nerede nasıl neden hangi kaç nedir"),
    (
        "uk",
        "що хто коли де куди як чому скільки який яка яке які чи таке а в до з і й на не та у це",
    ),
];

/// Question words of Chinese, Japanese, Korean and Thai. Of two that start alike, the longer comes first.
const UNSPACED: &str = "什么时候 什麼時候 为什么 為什麼 是什么 是什麼 什么 什麼 怎么样 怎麼樣 怎么 怎麼 怎样 怎樣 如何 多少 \
    哪一个 哪一個 哪个 哪個 哪些 哪里 哪裡 哪儿 哪种 哪種 请问 請問 是否 何时 何時 为何 為何 谁 誰 \
    何ですか 何を 何が ですか ますか でしょうか とは どこ なぜ どうして どのように どんな \
    무엇 어디 언제 누구 어떻게 입니까 인가요 \
    อะไร ที่ไหน อย่างไร ทำไม เมื่อไหร่ เมื่อไร เท่าไหร่ เท่าไร ใคร หรือไม่";

/// These ask a question at the end of a clause. Elsewhere they may begin a word, as in 吗啡, morphine.
pub(crate) const PARTICLES: [char; 4] = ['吗', '嗎', '呢', '哪'];

impl Analyzer {
    /// Whether a folded word is a stop word or a question word. An index without a language is taken for English.
    pub fn is_stop_word(&self, word: &str) -> bool {
        static SETS: [OnceLock<HashSet<String>>; ADDITIONS.len()] = [const { OnceLock::new() }; _];
        let language = self.language().unwrap_or("en");
        let Some(number) = ADDITIONS.iter().position(|&(code, _)| code == language) else {
            return false;
        };
        let set = SETS[number].get_or_init(|| {
            let listed = (NLTK.lines().filter(|_| language != "en"))
                .find_map(|line| line.strip_prefix(language)?.strip_prefix('\t'));
            let entries = || {
                let listed = listed.into_iter().flat_map(|words| words.split('\t'));
                listed.chain(ADDITIONS[number].1.split(' '))
            };
            // As they are written too, for `is_typed_stop_word`.
            let mut set = HashSet::from_iter(entries().map(str::to_owned));
            for version in [AnalyzerVersion::V1, AnalyzerVersion::V2] {
                let folding = Analyzer::default().with_version(version);
                for entry in entries() {
                    set.extend(
                        <[String; 1]>::try_from(folding.terms(entry))
                            .into_iter()
                            .flatten(),
                    );
                }
            }
            set
        });
        set.contains(word)
    }

    /// As [`Self::is_stop_word`], but accents that were typed must be the stop word's own: "maïs" is not "mais".
    pub(crate) fn is_typed_stop_word(&self, folded: &str, typed: &str) -> bool {
        // A capital "İ" keeps its dot in lower case.
        let written = || {
            typed
                .to_lowercase()
                .nfkc()
                .filter(|&c| c != '\u{307}')
                .collect::<String>()
        };
        self.is_stop_word(folded)
            && (typed.is_ascii() || !folded.is_ascii() || self.is_stop_word(&written()))
    }
}

/// The English contraction, such as "don't", that `word` is without its apostrophe.
pub(crate) fn contraction(analyzer: &Analyzer, word: &str) -> Option<&'static str> {
    if !matches!(analyzer.language(), None | Some("en"))
        || !word.ends_with(['t', 'm', 'e', 'l', 'd'])
    {
        return None;
    }
    let is_word = |known: &&str| {
        known.len() == word.len() + 1
            && known.bytes().filter(|&byte| byte != b'\'').eq(word.bytes())
    };
    CONTRACTIONS.split(' ').find(is_word)
}

/// The length of the question word of an unspaced script that `text` starts with, if it does.
pub(crate) fn unspaced_question_word(text: &str) -> Option<usize> {
    let after_particle = text
        .strip_prefix(PARTICLES)
        .filter(|rest| !is_unspaced(rest));
    let mut words = UNSPACED.split(' ').filter(|word| text.starts_with(word));
    (words.next().map(str::len)).or(after_particle.map(|rest| text.len() - rest.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_has_its_own_list_from_first_word_to_last() {
        let is_stop_word =
            |language, word| Analyzer::new(Some(language)).unwrap().is_stop_word(word);
        assert!(is_stop_word("de", "aber") && is_stop_word("de", "zwischen"));
        assert!(!is_stop_word("de", "de") && !is_stop_word("fr", "aber"));
        assert!(!is_stop_word("en", "won"));
    }
}
