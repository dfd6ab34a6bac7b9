//! The natural syntax, and the words as they are written, on which its corrections and all patterns rest.

use super::{Scratch, page, redirect, write_options};
use crate::analysis::AnalyzerVersion;
use crate::query::Syntax;
use crate::{Edit, Index, Mode, Page, Results, SearchOptions, Snapshot, Source, WriteOptions};

fn english(index: &Index, analyzer: AnalyzerVersion, pages: &[Page]) {
    let options = WriteOptions {
        language: Some("en".into()),
        analyzer,
        ..write_options(Mode::Update, 1 << 14)
    };
    let writer = index.writer(&options).unwrap();
    writer.add(0, pages).unwrap();
    writer.commit(Vec::new(), &|| false).unwrap();
}

/// An English index of untitled texts, whose ids count from 0.
fn with_texts(scratch: &Scratch, texts: &[&str]) -> Index {
    let (index, pages) = (scratch.index("test"), texts.iter().enumerate());
    english(
        &index,
        AnalyzerVersion::CURRENT,
        &Vec::from_iter(pages.map(|(id, text)| page(&id.to_string(), "", text))),
    );
    index
}

fn natural() -> SearchOptions {
    SearchOptions {
        syntax: Syntax::Natural,
        ..SearchOptions::default()
    }
}

fn ids(results: &Results) -> String {
    itertools::join(results.hits.iter().map(|hit| &hit.id), " ")
}

fn written_words(snapshot: &Snapshot) -> Vec<(String, u64)> {
    let (mut words, field) = (Vec::new(), snapshot.version.written_field().unwrap());
    let visit = |key: &[u8], found: crate::trees::table::Found<'_>| {
        words.push((
            String::from_utf8_lossy(&key[1..]).into_owned(),
            found.weight,
        ));
        Ok(())
    };
    snapshot
        .version
        .dictionary()
        .for_each(field, visit)
        .unwrap();
    words
}

fn random_pages(random: &mut fastrand::Rng, count: usize) -> Vec<Page> {
    const WORDS: [&str; 12] = [
        "heron", "herons", "nest", "nesting", "nested", "reed", "reeds", "the", "of", "café",
        "cafe", "\n\n",
    ];
    let mut text = |most: usize| {
        Vec::from_iter((0..random.usize(1..most)).map(|_| WORDS[random.usize(..WORDS.len())]))
            .join(" ")
    };
    let mut pages = Vec::from_iter(
        (0..count).map(|number| page("", text(3).trim(), &format!("{} x{number}ing", text(14)))),
    );
    // Some ids come twice.
    pages
        .iter_mut()
        .for_each(|page| page.id = random.u64(..60).into());
    pages
}

#[test]
fn natural_queries_find_what_was_meant_and_rank_the_closest_first() {
    for (texts, query, expected) in [
        (
            &["what do they do", "Herons eat eels."][..],
            "what do herons eat?",
            "1",
        ),
        (
            &[
                "not to be, or to be, or not",
                "he said to be or not to be, and left the stage",
            ],
            "to be or not to be",
            "1 0",
        ),
        (
            &[
                "Who is the drummer?",
                "a drummer of The Who, and of other bands",
            ],
            "drummer of The Who",
            "1 0",
        ),
        (
            &["a grey sky and a heron", "a sky and a grey heron"],
            "grey heron",
            "1 0",
        ),
        (
            &["the organ", "the organs of the town's church"],
            "organs",
            "1 0",
        ),
        (
            &["a resume", "send a résumé to the office"],
            "résumé",
            "1 0",
        ),
        (&["made with Vue.js", "vuejs", "reeds"], "vuejs", "1 0"),
        (&["made with vuejs", "reeds"], "Vue.js", "0"),
        (&["a MiG-3 and a T-34", "34 t"], "t34", "0"),
        (&["she has a B.Sc. now", "reeds"], "bsc", "0"),
        (&["routed by TCPIP", "reeds"], "TCP/IP", "0"),
        (&["12 eggs", "reeds"], "1/2", ""),
        (&["我喝咖啡", "止痛药有吗啡"], "吗啡是什么", "1"),
        (&["we can't", "we can"], "cant", "0"),
        (
            &["grey heron", "heron, grey", "grey heron, stuffed"],
            "\"grey heron\" nest -stuffed",
            "0",
        ),
        (&["北京的冬天", "京都的天空"], "北京冬天怎么样？", "0"),
        (&["猫很喜欢吃鱼", "天空"], "猫吃什么", "0"),
    ] {
        let scratch = Scratch::new();
        let results = with_texts(&scratch, texts)
            .newest()
            .unwrap()
            .search(query, &natural())
            .unwrap();
        assert_eq!(
            (ids(&results).as_str(), results.searched),
            (expected, None),
            "{query}"
        );
    }
}

#[test]
fn a_word_that_the_index_lacks_is_corrected_unless_it_is_quoted() {
    let scratch = Scratch::new();
    let snapshot = with_texts(&scratch, &["The café's herons", "the bats"])
        .newest()
        .unwrap();
    let search = |query| {
        snapshot
            .search(query, &natural())
            .map(|results| (ids(&results), results.searched))
            .unwrap()
    };
    assert_eq!(
        search("Teh herrons of a caffe?"),
        ("0".into(), Some("the herons of a café?".into()))
    );
    assert_eq!(search("\"herrons\""), (String::new(), None));
    assert_eq!(search("cats"), (String::new(), None));
}

#[test]
fn a_corrected_word_ranks_as_if_it_had_been_typed() {
    let (scratch, texts) = (Scratch::new(), ["the organs", "the organization of a town"]);
    let snapshot = with_texts(&scratch, &texts).newest().unwrap();
    let [wrong, right] = ["organizaton", "organization"].map(|query| {
        let hits = snapshot.search(query, &natural()).unwrap().hits;
        Vec::from_iter(hits.into_iter().map(|hit| (hit.id, hit.score)))
    });
    assert_eq!((&wrong, right[0].0.as_str()), (&right, "1"));
}

#[test]
fn what_passes_a_limit_is_left_out_with_a_warning() {
    let scratch = Scratch::new();
    let snapshot = with_texts(&scratch, &["heron"]).newest().unwrap();
    for rest in [
        "a* ".repeat(40),
        "\"a b\"~5000".into(),
        "reed ".repeat(5000),
        format!("-{}", "東".repeat(5000)),
    ] {
        let results = snapshot
            .search(&format!("heron {rest}"), &natural())
            .unwrap();
        assert_eq!(
            (results.hits.len(), results.warnings.len()),
            (1, 1),
            "{rest:.20}: {:?}",
            results.warnings
        );
    }
}

#[test]
fn patterns_match_words_as_they_are_written() {
    let scratch = Scratch::new();
    let index = with_texts(&scratch, &["generously", "a general", "the sun"]);
    index
        .edit(Edit::Put(vec![page("3", "Generosity", "")]))
        .unwrap();
    let snapshot = index.newest().unwrap();
    for (query, expected) in [
        ("generousl*", "0"),
        ("generously~1", "0"),
        ("generusly~1", "0"),
        ("running~1", ""),
        ("intitle:generosi*", "3"),
    ] {
        assert_eq!(super::ids(&snapshot, query).join(" "), expected, "{query}");
    }
}

#[test]
fn pages_of_hits_are_cut_from_one_ranking_whose_scores_are_explained() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(5));
    let index = scratch.index("test");
    english(
        &index,
        AnalyzerVersion::CURRENT,
        &random_pages(&mut random, 100),
    );
    let snapshot = index.newest().unwrap();
    for query in [
        "herons nesting",
        "café",
        "nest of the reed heron -\"cafe of\"",
        "of the",
    ] {
        let search = |options: SearchOptions| snapshot.search(query, &options).unwrap();
        let all = search(SearchOptions {
            limit: 100,
            explain: true,
            count: true,
            ..natural()
        });
        assert!(
            all.hits.len() > 14 && all.total == Some(all.hits.len() as u64),
            "{query}"
        );
        assert!(
            all.hits
                .is_sorted_by(|a, b| (b.score, &a.id) < (a.score, &b.id))
        );
        for hit in &all.hits {
            let why = hit.explanation.as_ref().unwrap();
            let sum = why.terms.iter().map(|term| term.score).sum::<f64>()
                + why.bonuses.map_or(0.0, crate::Bonuses::sum);
            assert!((why.importance * sum + why.title_bonus - f64::from(hit.score)).abs() < 1e-4);
        }
        for limit in [1, 5, 12] {
            let (mut after, mut offset) = (None, 0);
            for expected in all.hits.chunks(limit) {
                let expected = itertools::join(expected.iter().map(|hit| &hit.id), " ");
                assert_eq!(
                    ids(&search(SearchOptions {
                        limit,
                        offset,
                        ..natural()
                    })),
                    expected
                );
                let next = search(SearchOptions {
                    limit,
                    after,
                    ..natural()
                });
                assert_eq!(ids(&next), expected);
                (after, offset) = (next.next, offset + limit);
            }
            assert_eq!(after, None);
        }
        for least in [all.hits[3].score, all.hits[14].score] {
            let kept = all.hits.iter().filter(|hit| hit.score >= least).count();
            let results = search(SearchOptions {
                limit: 100,
                count: true,
                min_score: Some(least),
                ..natural()
            });
            assert_eq!(
                (results.hits.len(), results.total),
                (kept, Some(kept as u64))
            );
        }
    }
}

#[test]
fn updates_merges_and_upgrades_give_the_words_and_ranking_of_a_fresh_build() {
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(8));
    let [updated, old, merged, fresh] =
        ["updated", "old", "merged", "fresh"].map(|name| scratch.index(name));
    let (mut parts, options) = (Vec::new(), write_options(Mode::Update, 1 << 14));
    for round in 0..3 {
        let (mut pages, part) = (
            random_pages(&mut random, 40),
            scratch.index(&format!("part{round}")),
        );
        pages.push(redirect("r", "Grey bird", "heron"));
        for (index, analyzer) in [
            (&updated, AnalyzerVersion::V2),
            (&part, AnalyzerVersion::V2),
            (&old, AnalyzerVersion::V1),
        ] {
            english(index, analyzer, &pages);
        }
        parts.push((
            Source::new(format!("part{round}"), 0, String::new()),
            part.newest().unwrap(),
        ));
    }
    merged.merge(&parts, &options, &|| false).unwrap();
    let mut pages = Vec::from_iter(
        updated
            .newest()
            .unwrap()
            .documents()
            .map(|each| each.unwrap().0),
    );
    pages.push(redirect("r", "Grey bird", "heron"));
    english(&fresh, AnalyzerVersion::V2, &pages);

    old.compact(&options, &|| false).unwrap();
    assert_eq!(old.newest().unwrap().stats().analyzer, 1);
    parts[1].1 = old.newest().unwrap();
    let refusal = merged
        .merge(&parts, &options, &|| false)
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("\"part1\"") && refusal.contains("sumac upgrade"),
        "{refusal}"
    );
    assert!(old.upgrade(&options, &|| false).unwrap().published);
    assert!(!old.upgrade(&options, &|| false).unwrap().published);

    let answers = |index: &Index| {
        let snapshot = index.newest().unwrap();
        let hits = [
            "herons nesting",
            "nestng reeds",
            "grey bird",
            "\"reed nest\"",
            "x1* café",
        ]
        .map(|query| {
            let hits = snapshot
                .search(
                    query,
                    &SearchOptions {
                        limit: 30,
                        ..natural()
                    },
                )
                .unwrap()
                .hits;
            Vec::from_iter(hits.into_iter().map(|hit| (hit.id, hit.score)))
        });
        (written_words(&snapshot), hits)
    };
    let expected = answers(&fresh);
    assert!(expected.0.iter().any(|(word, _)| word == "nesting"));
    for index in [&updated, &merged, &old] {
        assert_eq!(answers(index), expected);
    }
}
