use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::analysis::{Analyzer, AnalyzerVersion};
use crate::snippet::sections;

fn english() -> Analyzer {
    Analyzer::for_dump(Some("en")).with_version(AnalyzerVersion::V2)
}

fn whole(text: &str) -> Piece<'_> {
    Piece {
        bytes: 0..text.len(),
        ..Piece::default()
    }
}

fn split(text: &str, most_words: usize) -> Vec<&str> {
    let found = sentences(&english(), text, &whole(text), most_words);
    Vec::from_iter(
        found
            .into_iter()
            .map(|sentence| text[sentence.bytes].trim()),
    )
}

fn words(text: &str, first: u32) -> Vec<(String, u32)> {
    let mut words = Vec::new();
    english().for_each_position(text, |word, _, position| {
        words.push((word.to_owned(), first + position))
    });
    words
}

#[test]
fn sentences_end_at_stops_and_lines_but_not_at_abbreviations() {
    let expected = [
        "Prof. J. Smith said \"no.\"",
        "They lost in round 12.",
        "(It rained.)",
        "Then, e.g. here, it stopped.",
    ];
    assert_eq!(split(&expected.join(" "), 100), expected);
    assert_eq!(split("1. Boil it.\n2. Eat", 100), ["1. Boil it.", "2. Eat"]);
    let (german, text) = (Analyzer::new(Some("de")).unwrap(), "Am 3. Mai kam er!");
    assert_eq!(sentences(&german, text, &whole(text), 100).len(), 1);
    assert_eq!(
        split("他说：“好。”她走了。下雨了", 100),
        ["他说：“好。”", "她走了。", "下雨了"]
    );
    assert_eq!(
        split("One\n\n== Two ==\nthree", 100),
        ["One", "== Two ==", "three"]
    );
}

#[test]
fn a_table_row_and_a_wrapped_sentence_stay_whole() {
    assert_eq!(
        split("Won. Lost.\t1990\nDrawn.\t1991", 100),
        ["Won. Lost.\t1990", "Drawn.\t1991"]
    );
    let wrapped =
        "An editor that wraps its lines has put the end of this sentence\non a line of its own.";
    assert_eq!(
        split(&format!("{wrapped}\nitem\nitem"), 100),
        [wrapped, "item", "item"]
    );
}

#[test]
fn a_passage_fills_its_paragraph_first_and_stops_at_a_heading() {
    let text = "Zero.\n== H ==\nOne one.\nTwo two. Three three. Four four.\nFive five.";
    let all = sentences(&english(), text, &whole(text), 100);
    let grown = |most_words, taken: usize| {
        let chosen = grow(
            &all,
            3,
            most_words,
            |sentence| *sentence == all[taken],
            |_| 0.0,
        );
        text[all[chosen.start].bytes.start..all[chosen.end - 1].bytes.end].trim()
    };
    assert_eq!(grown(7, 0), "Two two. Three three. Four four.");
    assert_eq!(grown(100, 0), &text[14..]);
    assert_eq!(grown(100, 5), "One one.\nTwo two. Three three.");
}

#[test]
fn the_window_with_most_weight_wins_unless_the_lead_comes_close() {
    let matches = [
        (3, 0),
        (500, 1),
        (600, 1),
        (900, 0),
        (910, 1),
        (2000, 0),
        (2001, 1),
    ];
    let best = |weights: [f32; 2]| best_window(&matches, &weights, 6.0, 100).unwrap().positions;
    assert_eq!(best([1.0, 1.0]), 900..=910);
    assert_eq!(best([1.0, 0.2]), 3..=3);
    assert_eq!(best_window(&[], &[1.0], 6.0, 100), None);
}

#[test]
fn near_keywords_in_the_order_of_the_question_score_most_and_bounds_hold() {
    let question = Question::new(&[3.0, 3.0], &[(0, 0), (1, 1)], 100.0, 100);
    let places = [[1000, 2000, 3001, 4000], [1500, 2030, 3000, 4001]];
    let term = TermInPage {
        frequency: 4,
        weight: 0.5,
        in_names: false,
    };
    let read = |keyword: usize, out: &mut Vec<u32>| {
        out.extend(places[keyword]);
        Ok::<_, ()>(())
    };
    let matches = question.matches(&[term; 2], 5000, read).unwrap();
    let anchors = matches.anchors(100);
    let bound = |position| {
        anchors
            .iter()
            .find(|anchor| anchor.position == position)
            .unwrap()
            .bound
    };
    assert!(
        [1000, 2000, 3000, 4000]
            .map(bound)
            .is_sorted_by(|a, b| a < b)
    );
    // The page's start has no keyword, so it is a passage only of a page that the question names.
    assert_eq!(anchors[0].position, 1000);
    let named = [TermInPage {
        in_names: true,
        ..term
    }; 2];
    assert_eq!(
        question.matches(&named, 5000, read).unwrap().anchors(100)[0].position,
        0
    );
    for &Anchor { position, bound } in &anchors {
        let (everything, alone) = (0..5000, position..position + 1);
        assert!(bound <= question.bound(&[term; 2], 5000));
        assert!((matches.score(position, &everything, &everything) - bound).abs() < 1e-4);
        assert!(matches.score(position, &alone, &alone) <= bound + 1e-4);
    }
    assert!(matches.score(2000, &(2000..2010), &(2000..2040)) < bound(2000));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pieces_have_the_words_positions_and_headings_of_the_whole(
        text in "([a-cAé東。，=1,'\u{301} .\t\n]{1,20}|\n== [HK] ==\n|== x == |\n\n|\\. B){0,60}",
        size in 8usize..80,
    ) {
        let mut pieces = split_into_pieces(&text, size);
        let (mut noter, mut end) = (PositionNoter::new(&mut pieces), 0);
        english().for_each_position(&text, |_, bytes, position| {
            noter.word(bytes.start, position);
            end = position + 1;
        });
        noter.finish(end);
        let (mut joined, mut found, mut headings) = (String::new(), Vec::new(), Vec::new());
        for piece in &pieces {
            prop_assert_eq!(piece.characters, joined.chars().count());
            prop_assert_eq!(piece.heading.as_deref(), headings.last().map(String::as_str));
            let own = &text[piece.bytes.clone()];
            joined += own;
            found.extend(words(own, piece.position));
            headings.extend(sections(own).into_iter().map(|section| section.name));
        }
        prop_assert_eq!(&joined, &text);
        prop_assert_eq!(found, words(&text, 0));
        prop_assert_eq!(headings, Vec::from_iter(sections(&text).into_iter().map(|section| section.name)));
    }

    #[test]
    fn sentences_cover_the_text_and_keep_to_the_limit(
        text in "([a-cAé東。”=\\-\u{a0} .\t\n]{1,30}|\n== H ==\n|x{70}| - - - ){0,30}",
        most_words in 1usize..20,
    ) {
        let found = sentences(&english(), &text, &whole(&text), most_words);
        prop_assert_eq!(&String::from_iter(found.iter().map(|sentence| &text[sentence.bytes.clone()])), &text);
        let names = found.iter().filter_map(|sentence| Some(text[sentence.heading.clone()?].to_owned()));
        prop_assert!(names.eq(sections(&text).into_iter().map(|section| section.name)));
        for sentence in found.iter().filter(|sentence| sentence.heading.is_none()) {
            let own = &text[sentence.bytes.clone()];
            prop_assert!(own.split_whitespace().count() <= most_words, "{own:?}");
            prop_assert!(sentence.words <= most_words, "{own:?}");
        }
    }
}
