//! Where a sentence starts, for cutting a text into pieces and a piece into sentences.

use crate::snippet::starts_sentence;

/// A line this long that stops in mid-sentence was wrapped by an editor.
const WRAPPED_LINE: usize = 50;

/// Whether a language writes "3rd" as "3.", so that a point after a small number ends no sentence.
pub(super) fn has_ordinal_points(language: Option<&str>) -> bool {
    let languages = [
        "cs", "da", "de", "et", "eu", "fi", "hu", "no", "pl", "sr", "tr",
    ];
    language.is_some_and(|language| languages.contains(&language))
}

/// Whether a sentence starts at byte `at`, which is not the last. See [`has_ordinal_points`].
pub(super) fn starts(text: &str, at: usize, ordinal_points: bool) -> bool {
    let (before, after) = text.split_at(at);
    if let Some(line) = before.strip_suffix('\n') {
        let tail = &line.as_bytes()[line.len().saturating_sub(WRAPPED_LINE)..];
        let is_wrapped = after.starts_with(char::is_lowercase)
            && tail.len() == WRAPPED_LINE
            && !tail.iter().any(|byte| matches!(byte, b'\n' | b'\t'))
            && !line.trim_end().ends_with(['.', '!', '?', ':', '=']);
        return !is_wrapped && !after.starts_with(['\n', '\r']);
    }
    let closers = ['"', '”', '’', ')', '）', '」', '』'];
    if after.starts_with(char::is_whitespace) || after.starts_with(&closers[1..]) {
        return false;
    }
    let ended = before.strip_suffix(' ').unwrap_or(before);
    if let Some(quoted) = ended.strip_suffix(closers) {
        let is_spaced = ended.len() < before.len() && !after.starts_with(char::is_lowercase);
        return quoted.ends_with(['。', '！', '？'])
            || is_spaced && quoted.ends_with(['.', '!', '?']);
    }
    // "am 3. Oktober", a numbered item and "Prof. Smith" go on.
    let goes_on = ended.strip_suffix('.').is_some_and(|rest| {
        let word = rest.rsplit([' ', '\n', '(']).next().unwrap_or_default();
        let starts_line =
            rest.len() == word.len() || rest[..rest.len() - word.len()].ends_with('\n');
        (ordinal_points || starts_line)
            && (1..=2).contains(&word.len())
            && word.bytes().all(|byte| byte.is_ascii_digit())
            || matches!(
                word,
                "Mrs" | "Prof" | "Gen" | "Rev" | "v" | "vs" | "ca" | "bzw"
            )
    });
    !goes_on
        && (starts_sentence(text, at) || !ended.is_empty() && starts_sentence(text, ended.len()))
}
