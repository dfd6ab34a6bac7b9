//! Any text, as a typed query, a JSON tree, a title and a page to take a snippet from.
//! The first byte chooses the language; the first line is the query and the rest is the page.
#![no_main]

use index_core::analysis::{Analyzer, MAX_WORD_BYTES, fold_title, spelling_distance};
use index_core::query::{Operator, Syntax, from_json, parse};
use index_core::snippet::{Highlighter, lead, sections};

const LANGUAGES: &str = "none ar ca cs da de el en eo es et eu fa fi fr ga hi hu hy id it lt ne \
    nl no pl pt ro ru sr st sv ta tr uk yi";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else {
        return;
    };
    let text = String::from_utf8_lossy(text);
    let (query, page) = text.split_once('\n').unwrap_or((&text, ""));

    for syntax in [Syntax::Full, Syntax::Plain] {
        for operator in [Operator::And, Operator::Or] {
            if let Err(error) = parse(query, syntax, operator) {
                assert!(error.position.unwrap() < query.chars().count());
            }
        }
    }
    if let Ok(Ok(tree)) = serde_json::from_str(query).map(|tree| from_json(&tree)) {
        tree.check_limits().unwrap();
    }

    assert!(fold_title(query).bytes().all(|byte| byte >= b' '));
    spelling_distance(query, lead(page));

    let language = LANGUAGES.split(' ').cycle().nth(choice.into());
    let analyzer = Analyzer::new(language).unwrap();
    let phrases: Vec<_> = query.split(' ').map(|part| analyzer.terms(part)).collect();
    for term in phrases.iter().flatten() {
        assert!((1..=MAX_WORD_BYTES).contains(&term.len()));
        assert!(term.bytes().all(|byte| byte > b' '));
    }
    let snippet = Highlighter::new(&analyzer, phrases, Vec::new()).snippet(page);
    assert!(!snippet.text.contains(char::is_control));
    assert!(!snippet.html("", "").contains(['<', '>']));
    for section in sections(page) {
        assert!(page[section.range].starts_with("=="));
    }
});
