//! Seeded pages and queries over a vocabulary small enough for phrases, ties and shared titles to occur.

use fastrand::Rng;

use crate::Page;
use crate::query::{Field, Query};

const WORDS: [&str; 20] = [
    "the",
    "of",
    "otter",
    "river",
    "rivet",
    "rover",
    "salt",
    "marsh",
    "heron",
    "tide",
    "kiln",
    "flax",
    "quince",
    "oats",
    "rye",
    "moth",
    "electroencephalogram",
    "electroencephalograph",
    "木",
    "fife",
];

fn word(random: &mut Rng) -> &'static str {
    WORDS[random.usize(..WORDS.len()).min(random.usize(..WORDS.len()))]
}

fn words(random: &mut Rng, count: usize) -> String {
    itertools::join((0..count).map(|_| word(random)), " ")
}

fn title(random: &mut Rng) -> String {
    let count = random.usize(1..3);
    let title = words(random, count);
    if random.u8(..4) == 0 {
        title.to_uppercase()
    } else {
        title
    }
}

pub(super) fn id(random: &mut Rng, ids: u64) -> crate::PageId {
    let number = random.u64(..ids);
    if number.is_multiple_of(4) {
        format!("p{number}").into()
    } else {
        number.into()
    }
}

/// `scale` stretches the texts, so that the average length moves between writes.
pub(super) fn page(random: &mut Rng, ids: u64, scale: usize) -> Page {
    let mut page = Page {
        id: id(random, ids),
        title: title(random),
        revision: random.bool().then(|| random.u64(..9)),
        ..Page::default()
    };
    if random.u8(..5) == 0 {
        page.redirect = Some(title(random));
        return page;
    }
    let length = random.usize(..4) * random.usize(..=scale);
    page.text = words(random, length);
    page.categories
        .extend(random.bool().then(|| word(random).to_owned()));
    page.links = (0..random.usize(..4)).map(|_| title(random)).collect();
    page.links.sort();
    page.links.dedup();
    page
}

pub(super) fn pages(random: &mut Rng, count: usize, ids: u64) -> Vec<Page> {
    let scale = [2, 6, 40][random.usize(..3)];
    (0..count).map(|_| page(random, ids, scale)).collect()
}

pub(super) fn query(random: &mut Rng, depth: u32) -> Query {
    let field = if random.u8(..8) == 0 {
        Field::Title
    } else {
        Field::Text
    };
    let parts = |most: usize, random: &mut Rng| {
        (0..random.usize(..=most))
            .map(|_| query(random, depth - 1))
            .collect::<Vec<_>>()
    };
    match random.u8(..if depth == 0 { 16 } else { 50 }) {
        0..9 => Query::Phrase {
            field,
            text: if random.u8(..20) == 0 {
                "absent"
            } else {
                word(random)
            }
            .into(),
            slop: 0,
        },
        9..12 => {
            let count = random.usize(2..4);
            Query::Phrase {
                field,
                text: words(random, count),
                slop: random.u32(..3) * random.u32(..2),
            }
        }
        12 => Query::Prefix {
            field,
            text: word(random).chars().take(2).collect(),
        },
        13 => Query::Fuzzy {
            field,
            text: word(random).into(),
            edits: random.u8(1..3),
        },
        14 => Query::InCategory(word(random).into()),
        15 if random.bool() => Query::LinksTo(word(random).into()),
        15 => Query::TitlePrefix(word(random).chars().take(2).collect()),
        16..19 => Query::Boost(Box::new(query(random, depth - 1)), random.f32() * 3.0 + 0.1),
        _ => {
            let [must, should, must_not] =
                [random.usize(..4), random.usize(..5), random.usize(..2)]
                    .map(|most| parts(most, random));
            if must.len() + should.len() + must_not.len() == 0 {
                query(random, depth)
            } else {
                Query::Boolean {
                    must,
                    should,
                    must_not,
                }
            }
        }
    }
}
