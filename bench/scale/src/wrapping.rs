//! Builds an index with more than 2^32 bytes, postings and positions, and checks its answers.

use index_core::{Page, Ranking, SearchOptions, WriteOptions};

const WORDS: usize = 2000;
const PAGES: usize = 2_200_000;
const BATCH: usize = 100;

fn word(number: usize) -> String {
    let letter = |number: usize| char::from(b'a' + (number % 26) as u8);
    [1, 26, 26 * 26]
        .map(|step| letter(number % WORDS / step))
        .iter()
        .collect()
}

/// Gives the bytes on disk. Panics at a wrong answer.
pub fn check() -> f64 {
    let folder = engines::scratch("wrapping");
    engines::clear(&folder);
    // Page n holds every word once, in order, starting from word n.
    let twice: String = (0..2 * WORDS).map(|number| word(number) + " ").collect();
    let page = |number: usize| {
        Page::new(
            number as u64,
            "",
            twice[number % WORDS * 4..][..WORDS * 4].to_owned(),
        )
    };
    let index = engines::open(&folder);
    let writer = index
        .writer(&WriteOptions::default())
        .expect("the index opens");
    std::thread::scope(|scope| {
        for thread in 0..2 {
            let writer = &writer;
            scope.spawn(move || {
                for batch in (thread..PAGES / BATCH).step_by(2) {
                    let pages: Vec<_> = (batch * BATCH..).take(BATCH).map(page).collect();
                    writer
                        .add(batch as u64, &pages)
                        .expect("the pages are added");
                }
            });
        }
    });
    writer
        .commit(Vec::new(), &|| false)
        .expect("the index is written");

    let (snapshot, bytes) = (
        index.newest().expect("the index opens"),
        engines::size(&folder),
    );
    assert!(PAGES * WORDS > 1 << 32 && bytes > (1u64 << 32) as f64);
    assert_eq!(snapshot.stats().words, (PAGES * WORDS) as u64);
    let mut options = SearchOptions::default();
    (options.count, options.ranking) = (true, Ranking::Bm25);
    for number in (0..WORDS).step_by(97) {
        let total = |query: String| snapshot.search(&query, &options).expect("it answers").total;
        let (first, second) = (word(number), word(number + 1));
        assert_eq!(total(format!("{first} {second}")), Some(PAGES as u64));
        // The pages that start with the second word end with the first.
        assert_eq!(
            total(format!("\"{first} {second}\"")),
            Some((PAGES - PAGES / WORDS) as u64)
        );
        assert_eq!(total(format!("\"{second} {first}\"")), Some(0));
    }
    let last = snapshot.page(&page(PAGES - 1).id).expect("it answers");
    assert_eq!(last.map(|last| last.text), Some(page(PAGES - 1).text));
    engines::clear(&folder);
    bytes
}
