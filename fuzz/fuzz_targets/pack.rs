//! Changes bytes of a pack and reads the index in every way. Checksums are off in fuzzing
//! builds, so each decoder meets the damage itself: it may fail, but never panic or hang.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use index_core::{DataFolder, Edit, Page, SearchOptions};

struct Sound {
    folder: tempfile::TempDir,
    path: PathBuf,
    pack: Vec<u8>,
}

static SOUND: LazyLock<Sound> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let index = DataFolder::new(folder.path()).index("fuzz").unwrap();
    let page = |number: u64| {
        let mut page = Page::new(
            if number.is_multiple_of(50) {
                format!("p{number}")
            } else {
                number.to_string()
            },
            if number < 40 {
                format!("Otter w{number}")
            } else {
                String::new()
            },
            format!(
                "otter w{} {}salt",
                number % 45,
                "river ".repeat(number as usize % 4)
            ),
        );
        page.redirect = (number % 20 == 19).then(|| "Otter w1".into());
        page.links = vec![format!("Otter w{}", number % 3)];
        page
    };
    index.edit(Edit::Put((0..450).map(page).collect())).unwrap();
    index.edit(Edit::Delete(vec![7.into()])).unwrap();
    let path = index.history().path().join("packs/00000001.pack");
    let pack = fs::read(&path).unwrap();
    assert!(pack.len() <= 1 << 16, "every byte is within reach");
    Sound { pack, path, folder }
});

libfuzzer_sys::fuzz_target!(|changes: Vec<(u16, u8)>| {
    let mut pack = SOUND.pack.clone();
    for (place, byte) in changes.into_iter().take(8) {
        pack[usize::from(place) % SOUND.pack.len()] = byte;
    }
    fs::remove_file(&SOUND.path).unwrap();
    fs::write(&SOUND.path, pack).unwrap();
    let index = DataFolder::new(SOUND.folder.path()).index("fuzz").unwrap();
    let (old, new) = (
        index.snapshot(&"1".into()).unwrap(),
        index.newest().unwrap(),
    );
    let mut options = SearchOptions::default();
    (options.limit, options.count, options.explain) = (2, true, true);
    for query in [
        "otter w1",
        "\"river salt\" OR w2",
        "\"otter salt\"~2 -w3",
        "w1* linksto:Otter_w1",
        "rivr",
        "prefix:ott",
    ] {
        drop(old.search(query, &options));
    }
    drop((
        old.complete("ott", 3),
        old.complete("oter", 3),
        old.page(&19.into()),
        old.page(&"p50".into()),
    ));
    drop((
        old.terms("", None, 50),
        old.term("salt", 2),
        old.term_tree("salt", 9),
        old.diff(&new, None, 9),
    ));
});
