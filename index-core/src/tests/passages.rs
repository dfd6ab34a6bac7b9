//! Passages: what they hold, and that they depend on nothing but the live pages.

use super::{Scratch, page, redirect, write};
use crate::snippet::sections;
use crate::{Error, Mode, Page, Passage, PassageOptions, Snapshot, WriteOptions};

const WORDS: [&str; 20] = [
    "otter",
    "Rivers",
    "eats",
    "fish",
    "the",
    "of",
    "Straße",
    "İzmir",
    "хлеб",
    "東京",
    "大学",
    "ภาษาไทย",
    "مدرسة",
    "हिन्दी",
    "🦦",
    "e\u{301}te\u{301}",
    "10,000",
    "C++",
    "–",
    "\"said\"",
];
const BETWEEN: [&str; 12] = [
    " ",
    " ",
    " ",
    " ",
    " ",
    ", ",
    ". The ",
    "。",
    "\n",
    "\r\n\r\n",
    "\t",
    "\n\n== Of fish ==\n",
];

fn random_text(random: &mut fastrand::Rng, words: usize) -> String {
    let mut pick = |list: &[&'static str]| list[random.usize(..list.len())];
    String::from_iter((0..words).flat_map(|_| [pick(&WORDS), pick(&BETWEEN)]))
}

fn random_pages(random: &mut fastrand::Rng, ids: std::ops::Range<usize>) -> Vec<Page> {
    let one = |id: usize| {
        let words = [0, 5, 30, 300][random.usize(..4)];
        page(&id.to_string(), WORDS[id % 11], &random_text(random, words))
    };
    ids.map(one).collect()
}

fn ask(snapshot: &Snapshot, question: &str, limit: usize, words: usize) -> Vec<Passage> {
    let options = PassageOptions {
        limit,
        words,
        ..PassageOptions::default()
    };
    snapshot.passages(question, &options).unwrap().passages
}

#[test]
fn a_passage_is_its_documents_text_between_its_offsets_and_overlaps_no_other() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(1));
    let pages = random_pages(&mut random, 0..30);
    let snapshot = scratch.with(&pages).newest().unwrap();
    for words in [1, 2, 7, 30, 100, 1000] {
        let question = random_text(&mut random, 5);
        let passages = ask(&snapshot, &question, 40, words);
        assert!(passages.len() > 10 && passages.is_sorted_by(|a, b| a.score >= b.score));
        for (rank, passage) in passages.iter().enumerate() {
            let text = &pages
                .iter()
                .find(|page| page.id == passage.id)
                .unwrap()
                .text;
            let before = String::from_iter(text.chars().take(passage.start));
            assert!(
                text[before.len()..].starts_with(&passage.text),
                "{passage:?}"
            );
            assert_eq!(passage.text.chars().count(), passage.end - passage.start);
            assert_eq!(
                passage.section,
                sections(&before).pop().map(|section| section.name)
            );
            assert!(!passage.text.contains("=="), "{passage:?}");
            assert!(
                (1..=words).contains(&passage.text.split_whitespace().count()),
                "{passage:?}"
            );
            assert!(
                snapshot.version.analyzer.terms(&passage.text).len() <= words,
                "{passage:?}"
            );
            let overlaps = |other: &Passage| {
                other.id == passage.id && other.start < passage.end && passage.start < other.end
            };
            assert!(!passages[..rank].iter().any(overlaps), "{passage:?}");
        }
        assert_eq!(ask(&snapshot, &question, 3, words), passages[..3]);
    }
}

#[test]
fn passages_after_updates_and_a_compaction_equal_those_of_a_fresh_build() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(2));
    let mut pages = random_pages(&mut random, 0..150);
    let index = scratch.with(&pages);
    pages.splice(100.., random_pages(&mut random, 120..190));
    write(&index, Mode::Replace, &pages, 1 << 20).unwrap();
    let fresh = scratch.index("fresh");
    write(&fresh, Mode::Replace, &pages, 1 << 20).unwrap();
    for _ in 0..2 {
        for words in 1..8 {
            let question = random_text(&mut random, words) + "otter";
            let [updated, fresh] =
                [&index, &fresh].map(|index| ask(&index.newest().unwrap(), &question, 10, 20));
            assert_eq!((updated.len(), &updated), (10, &fresh), "{question}");
        }
        index.compact(&WriteOptions::default(), &|| false).unwrap();
    }
}

#[test]
fn the_sentence_that_matches_is_found_deep_in_a_long_page() {
    let filler = "Nothing of note happens here. ".repeat(200);
    let text = format!(
        "It is a mammal. {filler}\n== Diet ==\nIt sleeps by day. It eats urchins at night. It floats.\n== Range ==\n{filler}"
    );
    let mut pages =
        Vec::from_iter((2..60).map(|id| page(&id.to_string(), "", "Who eats at noon?")));
    pages.extend([
        page("1", "Sea otter", &text),
        redirect("0", "Kalan", "Sea otter"),
    ]);
    pages[0].categories.push("Riddles".into());
    let scratch = Scratch::new();
    let snapshot = scratch.with(&pages).newest().unwrap();
    let best = |question, words| ask(&snapshot, question, 1, words).remove(0);

    let found = best("What is it that a \"kalan eats\" at night?", 9);
    assert_eq!(
        (found.text.as_str(), found.section.as_deref()),
        ("It eats urchins at night. It floats.", Some("Diet"))
    );
    assert_eq!(best("sea otter diet", 4).text, "It sleeps by day.");
    assert_eq!(best("What is a sea otter?", 4).text, "It is a mammal.");
    assert_eq!(best("eats urchins incategory:Riddles", 9).id, pages[0].id);
    assert_eq!(best("eats urchins -floats", 9).text, "Who eats at noon?");
    for question in ["", "?!", "zebra"] {
        assert_eq!(ask(&snapshot, question, 5, 100), []);
    }
}

#[test]
fn a_passage_is_found_by_whatever_made_its_page_match() {
    for (question, answer) in [
        ("vuejs", "It runs on Vue.js."),
        ("e-book", "It is an ebook."),
        ("summertime", "It nests in summer."),
        ("migrat*", "It migrates south."),
        ("herron~1", "It is a heron."),
        ("猫吃什么", "猫是动物。"),
    ] {
        let text = format!("Some other words first. {answer}\nSome other words last.");
        let scratch = Scratch::new();
        let snapshot = scratch.with(&[page("1", "", &text)]).newest().unwrap();
        assert_eq!(ask(&snapshot, question, 1, 6)[0].text, answer);
    }
}

#[test]
fn options_out_of_range_and_a_past_deadline_are_refused_and_a_long_question_is_cut() {
    let scratch = Scratch::new();
    let snapshot = scratch.with(&[page("1", "", "otter")]).newest().unwrap();
    let with = |limit, words, deadline| {
        snapshot.passages(
            "otter",
            &PassageOptions {
                limit,
                words,
                deadline,
            },
        )
    };
    for (limit, words) in [(1001, 1), (1, 0), (1, 1001)] {
        assert!(matches!(with(limit, words, None), Err(Error::Invalid(_))));
    }
    assert!(matches!(
        with(1, 1, Some(std::time::Instant::now())),
        Err(Error::Deadline)
    ));
    let found = snapshot
        .passages(&"otter ".repeat(100_000), &PassageOptions::default())
        .unwrap();
    assert_eq!((found.passages.len(), found.warnings.len()), (1, 1));
}
