use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use super::*;
use crate::analysis::{Analyzer, AnalyzerVersion};

fn show(query: &Query) -> String {
    let name = |field: &Field| if *field == Field::Title { "title:" } else { "" };
    match query {
        Query::Phrase {
            field,
            text,
            slop: 0,
        } => format!("{}<{text}>", name(field)),
        Query::Phrase { field, text, slop } => format!("{}<{text}>~{slop}", name(field)),
        Query::Prefix { field, text } => format!("{}{text}*", name(field)),
        Query::Fuzzy { field, text, edits } => format!("{}{text}~{edits}", name(field)),
        Query::InCategory(name) => format!("category:{name}"),
        Query::LinksTo(title) => format!("link:{title}"),
        Query::TitlePrefix(start) => format!("start:{start}"),
        Query::Filter(_) | Query::All => format!("{query:?}"),
        Query::Boost(query, boost) => format!("{}^{boost}", show(query)),
        Query::Boolean {
            must,
            should,
            must_not,
        } => {
            let parts: Vec<String> = [("+", must), ("", should), ("-", must_not)]
                .iter()
                .flat_map(|(sign, parts)| {
                    parts
                        .iter()
                        .map(move |part| format!("{sign}{}", show(part)))
                })
                .collect();
            format!("[{}]", parts.join(" "))
        }
    }
}

fn check(syntax: Syntax, operator: Operator, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            show(&parse(text, syntax, operator).unwrap()),
            *expected,
            "{text}"
        );
    }
}

#[test]
fn operators_bind_as_documented() {
    check(
        Syntax::Full,
        Operator::And,
        &[
            ("a +b -c !d NOT e", "[+<a> +<b> -<c> -<d> -<e>]"),
            ("a b OR c", "[+<a> +[<b> <c>]]"),
            ("a AND b OR c AND NOT d", "[[+<a> +<b>] [+<c> -<d>]]"),
            ("a OR NOT b", "[<a> [-<b>]]"),
            ("NOT NOT a", "<a>"),
            ("(a OR b)^2 -(c d)", "[+[<a> <b>]^2 -[+<c> +<d>]]"),
            ("“a b”~2^1.5", "<a b>~2^1.5"),
            (
                "ab* cat~ horse~ horse~1^3",
                "[+ab* +cat~1 +horse~2 +horse~1^3]",
            ),
            ("jean-pa* 東京*", "[+[+<jean> +pa*] +<東京>]"),
            (
                "intitle:(a b*) -intitle:\"c d\"",
                "[+[+title:<a> +title:b*] -title:<c d>]",
            ),
            (
                "incategory:\"A b|C\" linksto:D_(e)",
                "[+[category:A b category:C] +link:D_(e)]",
            ),
            ("a prefix:List of (b", "[+<a> +start:List of (b]"),
        ],
    );
}

#[test]
fn filters_still_narrow_when_words_are_optional() {
    check(
        Syntax::Full,
        Operator::Or,
        &[
            ("a +b c", "[+<b> <a> <c>]"),
            ("a b incategory:C", "[+[<a> <b>] +category:C]"),
            ("a incategory:C OR linksto:D", "[+<a> +[category:C link:D]]"),
        ],
    );
}

#[test]
fn ordinary_text_is_read_as_words() {
    check(
        Syntax::Full,
        Operator::And,
        &[
            ("", "[]"),
            ("& () !!! \"\" * -(", "[]"),
            ("OR", "<OR>"),
            ("C++ Help! what?", "[+<C++> +<Help!> +<what?>]"),
            ("a - b --c", "[+<a> +<b> +<--c>]"),
            ("2^x 10^6 x^0", "[+<2^x> +<10^6> +<x^0>]"),
            ("\"a b", "[+<\"a> +<b>]"),
            ("a) (b", "[+<a> +<b>]"),
            ("(f(x)) (R)-carvone", "[+<f(x)> +<R> +<-carvone>]"),
            (
                "http://a.example/b?c=d intitle:",
                "[+<http://a.example/b?c=d> +<intitle:>]",
            ),
            ("ORANGE NOTE and", "[+<ORANGE> +<NOTE> +<and>]"),
        ],
    );
}

#[test]
fn plain_syntax_has_only_words() {
    check(
        Syntax::Plain,
        Operator::Or,
        &[
            ("-a AND \"b/c-d\"*", "[<a> <AND> <b> <c> <d>]"),
            ("東京大学、山 x", "[<東京> <京大> <大学> <山> <x>]"),
        ],
    );
    check(
        Syntax::Plain,
        Operator::And,
        &[("東京大学 x", "[+<東京大学> +<x>]")],
    );
}

#[test]
fn keywords_are_the_words_that_matter() {
    for (language, text, expected) in [
        ("en", "Why don't the herons migrate?", "herons migrate"),
        ("en", "to be or not", "to be or not"),
        ("en", "don't panic", "don't=dont panic"),
        (
            "en",
            "Who drummed for The Who in World War I?",
            "drummed The Who World War I",
        ),
        (
            "en",
            "Can I take vitamin A, as the WHO says?",
            "take vitamin A WHO says",
        ),
        ("en", "cant swim", "cant=can't swim"),
        ("en", "WHAT IS A HERON", "HERON"),
        ("en", "is Vue.js in the U.K.", "Vue js=vuejs U.K=U K"),
        ("de", "Wann wurde die Brücke gebaut?", "Brücke gebaut"),
        ("fr", "Où est l'école ?", "école=lecole"),
        ("none", "熊猫吃什么？水", "熊猫 猫吃 水"),
        ("none", "呢绒贵吗？", "呢绒 绒贵"),
        ("fr", "Où est le maïs, mais ou", "maïs"),
        ("es", "¿Qué té te gusta?", "té gusta"),
    ] {
        let analyzer = Analyzer::for_dump(Some(language)).with_version(AnalyzerVersion::V2);
        let show = |keyword: Keyword| match keyword.alternative {
            Some(other) => format!("{}={other}", &text[keyword.bytes]),
            None => text[keyword.bytes].to_owned(),
        };
        let keywords = parse_natural(text, &analyzer, &()).keywords;
        let found: Vec<_> = keywords.into_iter().map(show).collect();
        assert_eq!(found.join(" "), expected);
    }
}

#[test]
fn natural_syntax_obeys_quotes_signs_and_filters() {
    check(
        Syntax::Natural,
        Operator::And,
        &[
            ("where do herons nest AND", "[<herons> <nest>]"),
            ("herons -grey (at -5) NOT", "[<herons> <5> -<grey>]"),
            (
                "\"grey heron\"~2 nest",
                "[+<grey heron>~2 <grey> <heron> <nest>]",
            ),
            ("heron~1 eg*", "[<heron> <eg> heron~1 eg*]"),
            (
                "herons nest incategory:B OR incategory:C intitle:x",
                "[+[<herons> <nest>] +[category:B category:C] +title:<x>]",
            ),
            ("?!", "[]"),
        ],
    );
    let pasted = "heron (".repeat(5000);
    let natural = parse_natural(&pasted, &Analyzer::default(), &());
    assert!(natural.is_shortened && natural.keywords.len() == MAX_KEYWORDS);
}

#[test]
fn errors_point_at_the_place() {
    for (text, position) in [
        ("café AND".to_owned(), 5),
        ("a OR OR b".to_owned(), 5),
        ("AND a".to_owned(), 0),
        ("(a NOT) b".to_owned(), 3),
        ("x \"a b\"~99999999999".to_owned(), 2),
        ("x (a^9999)^9999".to_owned(), 2),
        (format!("{}a{}", "(".repeat(33), ")".repeat(33)), 32),
        ("a ".repeat(1025), 2048),
        ("é".repeat(9000), 8192),
    ] {
        let error = parse(&text, Syntax::Full, Operator::And).unwrap_err();
        assert_eq!(error.position, Some(position), "{error}");
    }
}

#[test]
fn json_trees_say_what_typed_queries_say() {
    let tree = json!({"and": [
        {"or": ["a", {"prefix": "b"}], "field": "title", "boost": 2},
        {"phrase": "c d", "slop": 1},
        {"fuzzy": "e", "edits": 2},
        {"category": "F"},
        {"not": {"term": "g"}},
    ]});
    let typed = "intitle:(a OR b*)^2 \"c d\"~1 e~2 incategory:F -g";
    assert_eq!(from_json(&tree), parse(typed, Syntax::Full, Operator::And));
}

#[test]
fn json_errors_name_the_path() {
    let deep = (0..40).fold(json!("a"), |inner, _| json!({"not": inner}));
    for (tree, start) in [
        (
            json!({"and": ["a", {"term": 1}]}),
            "query.and[1].term: expected a string",
        ),
        (json!({"or": []}), "query.or: expected an array"),
        (
            json!({"term": "a", "slop": 1}),
            "query: \"slop\" does not go",
        ),
        (
            json!({"not": {"term": "a", "boost": 0}}),
            "query.not: a boost",
        ),
        (json!({"fuzzy": "a", "edits": 3}), "query: edits must"),
        (json!({"trem": "a"}), "query: expected one of"),
        (deep, "query.not.not."),
    ] {
        let message = from_json(&tree).unwrap_err().message;
        assert!(message.starts_with(start), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn natural_syntax_is_never_refused(
        text in "([aIé東吗2 ().'\"“+!*~^:|-]|The |OR |NOT |intitle:|prefix:|incategory:){0,14}"
    ) {
        let analyzer = Analyzer::default().with_version(AnalyzerVersion::V2);
        prop_assert!(parse_for(&text, Syntax::Natural, Operator::And, &analyzer, &()).is_ok());
    }

    #[test]
    fn text_without_operator_words_never_fails(
        text in "([aé東2 ()\"“+!*~^:|-]|intitle:|prefix:|linksto:|incategory:){0,12}"
    ) {
        let parsed = parse(&text, Syntax::Full, Operator::And);
        prop_assert!(parsed.is_ok(), "{parsed:?}");
    }
}
