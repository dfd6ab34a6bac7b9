//! What writes publish and report, and how they get on with readers and one another.

use super::{Scratch, files, ids, page, redirect, write, write_options};
use crate::{
    Changes, DataFolder, Edit, Error, Mode, Page, Selector, Site, SnapshotId, WriteOptions,
};

fn revision(number: u64, text: &str) -> Page {
    Page {
        revision: Some(number),
        ..page("1", "Otter", text)
    }
}

#[test]
fn writing_the_same_pages_publishes_nothing_and_leaves_no_file() {
    let (scratch, pages) = (
        Scratch::new(),
        [page("1", "Otter", "otter"), redirect("2", "Lutra", "Otter")],
    );
    let index = scratch.with(&pages);
    let before = files(scratch.0.path());
    let outcome = write(&index, Mode::Replace, &pages, 1 << 20).unwrap();
    assert_eq!(
        (outcome.published, outcome.snapshot, outcome.changes),
        (false, SnapshotId(1), Changes::default())
    );
    assert_eq!(files(scratch.0.path()), before);
}

#[test]
fn a_full_write_reworks_only_what_changed() {
    let scratch = Scratch::new();
    let index = scratch.with(&[
        page("1", "A", "a"),
        page("2", "B", "b"),
        page("3", "C", "c"),
        page("4", "D", "d"),
    ]);
    let pages = [
        page("1", "A", "a"),
        page("2", "B", "bb"),
        redirect("3", "C", "A"),
        page("5", "E", "e"),
    ];
    let changes = write(&index, Mode::Replace, &pages, 1 << 20)
        .unwrap()
        .changes;
    assert_eq!(
        changes,
        Changes {
            added: 1,
            changed: 1,
            removed: 2,
            redirects_added: 1,
            ..Changes::default()
        }
    );
    assert_eq!(index.newest().unwrap().stats().retired, 3);
}

#[test]
fn an_update_keeps_the_newer_revision_and_a_full_write_takes_what_it_is_given() {
    let scratch = Scratch::new();
    let index = scratch.with(&[revision(5, "newer")]);
    let outcome = index.edit(Edit::Put(vec![revision(4, "older")])).unwrap();
    assert_eq!((outcome.published, outcome.changes.outdated), (false, 1));
    write(&index, Mode::Replace, &[revision(4, "older")], 1 << 20).unwrap();
    assert_eq!(ids(&index.newest().unwrap(), "older"), ["1"]);
}

#[test]
fn concurrent_edits_are_all_kept_and_each_is_told_its_own_changes() {
    let scratch = Scratch::new();
    let index = scratch.with(&[]);
    // While this writer holds the turn, the edits pile up behind it.
    let blocker = index.writer(&WriteOptions::default()).unwrap();
    let started = std::sync::Barrier::new(17);
    std::thread::scope(|scope| {
        for number in 0..16 {
            let (index, started) = (&index, &started);
            scope.spawn(move || {
                started.wait();
                let outcome = index
                    .edit(Edit::Put(vec![page(&number.to_string(), "", "otter")]))
                    .unwrap();
                assert_eq!(outcome.changes.added, 1);
                assert!(
                    index
                        .snapshot(&outcome.snapshot.into())
                        .unwrap()
                        .page(&number.into())
                        .unwrap()
                        .is_some()
                );
            });
        }
        started.wait();
        drop(blocker);
    });
    assert_eq!(index.newest().unwrap().stats().documents, 16);
    assert!(
        index.history().kept().unwrap() < 17,
        "no two edits shared a commit"
    );
}

#[test]
fn a_writer_elsewhere_is_told_that_the_index_is_busy() {
    let scratch = Scratch::new();
    let index = scratch.with(&[]);
    let _writer = index.writer(&WriteOptions::default()).unwrap();
    assert!(matches!(scratch.index("test").gc(1), Err(Error::Busy(_))));
}

#[test]
fn collection_takes_nothing_from_under_a_reader() {
    let scratch = Scratch::new();
    let index = scratch.with(&[page("1", "Otter", "otter")]);
    let reader = scratch.index("test").newest().unwrap();
    index.edit(Edit::Delete(vec!["1".into()])).unwrap();
    index
        .compact(&write_options(Mode::Update, 1 << 20), &|| false)
        .unwrap();
    assert_eq!(index.gc(1).unwrap().snapshots_in_use, 1);
    assert!(matches!(
        index.snapshot(&SnapshotId(1).into()),
        Err(Error::Gone(SnapshotId(1)))
    ));
    assert_eq!(ids(&reader, "otter"), ["1"]);
    drop(reader);
    assert!(index.gc(1).unwrap().bytes_freed > 0);
}

#[test]
fn a_reader_of_a_deleted_index_never_reads_its_namesake() {
    let scratch = Scratch::new();
    scratch.with(&[page("1", "Otter", "otter")]);
    let reader = scratch.index("test").newest().unwrap();
    scratch.index("test").history().destroy().unwrap();
    scratch.with(&[page("1", "Heron", "heron")]);
    assert!(matches!(reader.page(&"1".into()), Err(Error::NotFound(_))));
}

#[test]
fn a_cancelled_or_failed_write_publishes_nothing() {
    let scratch = Scratch::new();
    let index = scratch.with(&[page("1", "Otter", "otter")]);
    let before = files(scratch.0.path());
    for bad in [false, true] {
        let writer = index.writer(&write_options(Mode::Replace, 4000)).unwrap();
        writer
            .add(0, &[page("2", "Rye", &"rye ".repeat(500))])
            .unwrap();
        assert_eq!(
            writer
                .add(1, &[page(if bad { "" } else { "3" }, "", "")])
                .is_err(),
            bad
        );
        assert!(writer.commit(Vec::new(), &|| !bad).is_err());
        assert_eq!(files(scratch.0.path()), before);
    }
}

#[test]
fn snapshots_are_found_by_number_tag_and_time() {
    let scratch = Scratch::new();
    let index = scratch.with(&[page("1", "Otter", "otter")]);
    index.edit(Edit::Delete(vec!["1".into()])).unwrap();
    index.history().tag("before", &"1".into()).unwrap();
    let first = index.history().info(&"1".into()).unwrap().time;
    let find = |name: &str| {
        index
            .snapshot(&Selector::from(name))
            .map(|snapshot| snapshot.id().0)
    };
    assert_eq!(
        ["before", &first.to_string(), "2", "latest", "2999-01-01"].map(|name| find(name).unwrap()),
        [1, 1, 2, 2, 2]
    );
    assert!(
        ["3", "after", "2001-01-01T00:00"]
            .iter()
            .all(|name| matches!(find(name), Err(Error::NotFound(_))))
    );
    assert!(
        ["7", "latest", "../up", ""]
            .iter()
            .all(|tag| index.history().tag(tag, &Selector::Newest).is_err())
    );
    assert!(
        ["..", "a/b", ".hidden", ""]
            .iter()
            .all(|name| DataFolder::new(scratch.0.path()).index(name).is_err())
    );
}

#[test]
fn the_language_comes_from_the_first_dump_and_then_stays() {
    let scratch = Scratch::new();
    let index = scratch.with(&[]);
    let site = Site {
        language: Some("en".into()),
        ..Site::default()
    };
    let writer = index
        .writer(&WriteOptions {
            site,
            ..WriteOptions::default()
        })
        .unwrap();
    writer.add(0, &[page("1", "", "running otters")]).unwrap();
    writer.commit(Vec::new(), &|| false).unwrap();
    assert_eq!(ids(&index.newest().unwrap(), "runs otter"), ["1"]);
    assert!(matches!(
        index.writer(&WriteOptions {
            language: Some("de".into()),
            ..WriteOptions::default()
        }),
        Err(Error::Invalid(_))
    ));
}

#[test]
fn pages_stored_before_and_after_the_compression_dictionary_is_trained_read_alike() {
    let text = |number: usize| format!("The otter number {} lives by the river.", number * 7919);
    let pages: Vec<_> = (0..300)
        .map(|number| page(&number.to_string(), "", &text(number)))
        .collect();
    let scratch = Scratch::new();
    let index = scratch.with(&pages[..5]);
    let check = |stored: usize| {
        let snapshot = index.newest().unwrap();
        for page in &pages[..stored] {
            assert_eq!(snapshot.page(&page.id).unwrap().as_ref(), Some(page));
        }
        snapshot.version.contents.compression_dictionary
    };
    assert_eq!(check(5), None);
    write(&index, Mode::Update, &pages[5..200], 1 << 20).unwrap();
    let trained = check(200).unwrap();
    write(&index, Mode::Update, &pages[200..], 1 << 20).unwrap();
    assert_eq!(check(300), Some(trained));
    index.compact(&Default::default(), &|| false).unwrap();
    index.gc(1).unwrap();
    assert_ne!(check(300).unwrap(), trained);
}

#[test]
fn a_page_that_is_edited_often_leaves_one_posting_in_a_short_list() {
    let scratch = Scratch::new();
    let index = scratch.with(&[page("2", "Heron", "river")]);
    for number in 1..=20 {
        let pages = [revision(number, &format!("river otter {number}"))];
        write(&index, Mode::Update, &pages, 1 << 20).unwrap();
    }
    let snapshot = index.newest().unwrap();
    let postings = |term: &str| {
        let list = snapshot.version.postings(term.as_bytes()).unwrap().unwrap();
        (list.root.len, list.live)
    };
    assert_eq!(["river", "otter"].map(postings), [(2, 2), (1, 1)]);
    assert_eq!(ids(&snapshot, "\"river otter 20\""), ["1"]);
}
