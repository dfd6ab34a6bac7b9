//! From text to terms: cutting it into words, folding them, and stemming them.
//! Stored indexes depend on every choice made here, so a change is a change of format.

mod accents;
mod analyzer;
mod characters;
mod languages;
mod numbers;
mod positions;
mod reader;
mod spelling;
mod stop_words;
#[cfg(test)]
mod tests;
mod titles;
mod variants;
mod version;
mod words;

pub use analyzer::Analyzer;
#[doc(hidden)]
pub use characters::is_unspaced;
pub use languages::UnknownLanguage;
pub use positions::PARAGRAPH_GAP;
pub use reader::MAX_WORD_BYTES;
pub use spelling::{ExactSpelling, typo_cost};
#[doc(hidden)]
pub use spelling::{OMISSION, SLIP};
pub(crate) use stop_words::{PARTICLES, contraction, unspaced_question_word};
pub use titles::{fold_title, spelling_distance};
pub use version::AnalyzerVersion;
pub use words::for_each_word;
pub(crate) use words::{BLOCK, pack_bits};
