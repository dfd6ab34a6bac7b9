use std::fs;
use std::io::{self, Cursor, Read, Write};

use proptest::prelude::*;
use sumac_ingest::{Input, InputErrorKind as Kind, ReadOptions, decompress};

use crate::samples::*;

fn decompressed(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    decompress(Cursor::new(bytes.to_vec()))?.read_to_end(&mut out)?;
    Ok(out)
}

#[test]
fn every_container_gives_the_same_pages_whole_joined_or_nested() {
    let xml = long_dump(600).into_bytes();
    let expected = pages(&xml);
    assert_eq!(expected.len(), 600);
    for (name, compress) in COMPRESSORS {
        assert!(pages(compress(&xml)) == expected, "{name}");
        let joined = Vec::from_iter(xml.chunks(70_001).flat_map(compress));
        assert!(pages(&joined) == expected, "{name}, joined");
        assert!(pages(gzip(&joined)) == expected, "{name} in gzip");
    }
}

#[test]
fn bz2_blocks_come_in_order_from_many_threads() {
    let xml = long_dump(2000);
    let mut options = ReadOptions::default();
    options.threads = 6;
    let (found, _) = read([input(bz2(xml.as_bytes()))], &options).unwrap();
    assert!(found == pages(xml));
}

#[test]
fn zstd_may_have_a_long_window_and_a_skippable_frame() {
    let skippable = vec![0x50, 0x2a, 0x4d, 0x18, 1, 0, 0, 0, 9];
    let mut encoder = zstd::Encoder::new(skippable, 1).unwrap();
    encoder.window_log(30).unwrap();
    encoder.write_all(long_dump(2).as_bytes()).unwrap();
    assert_eq!(ids(&pages(encoder.finish().unwrap())), ["1", "2"]);
}

#[test]
fn a_7z_archive_gives_its_files_in_turn_from_a_path_or_a_stream() {
    let archive = sevenz(&[
        ("a.jsonl", br#"{"id":1,"text":"a"}"#),
        ("README.txt", b"Two shards."),
        ("b.jsonl", br#"{"id":2,"text":"b"}"#),
    ]);
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, &archive).unwrap();
    let inputs = [input(&archive), Input::Path(file.path().into())];
    let (found, report) = read(inputs, &options()).unwrap();
    assert_eq!(ids(&found), ["1", "2", "1", "2"]);
    let checksum = format!("xxh3:{:016x}", xxhash_rust::xxh3::xxh3_64(&archive));
    for source in report.sources {
        assert_eq!(
            (source.bytes, &source.checksum),
            (archive.len() as u64, &checksum)
        );
    }
    assert_refused(&archive[..archive.len() - 1], Kind::Truncated, &["7z"]);
}

#[test]
fn no_cut_of_a_container_looks_like_its_end() {
    for (name, compress) in COMPRESSORS {
        let whole = compress(b"{\"id\":1,\"text\":\"one\"}\n{\"id\":2,\"text\":\"two\"}\n");
        for length in 6..whole.len() {
            let (kind, message) = fault(read([input(&whole[..length])], &options()));
            assert_eq!(kind, Kind::Truncated, "{name} cut at {length}: {message}");
        }
    }
}

#[test]
fn a_cut_container_gives_the_pages_before_the_cut_if_allowed() {
    let xml = long_dump(600);
    let whole = pages(&xml);
    for (name, compress) in COMPRESSORS {
        let file = compress(xml.as_bytes());
        let (found, report) = read([input(&file[..file.len() * 3 / 4])], &lenient()).unwrap();
        assert!(found.len() > 200 && whole.starts_with(&found), "{name}");
        assert!(report.warnings[0].contains(name));
    }
}

/// The bit at which each block of a bz2 file starts.
fn block_starts(file: &[u8]) -> Vec<usize> {
    let bit = |at: usize| u64::from(file[at / 8] >> (7 - at % 8) & 1);
    let mut window = 0;
    let ends = (0..file.len() * 8).filter(|&at| {
        window = (window << 1 | bit(at)) & 0xffff_ffff_ffff;
        window == 0x3141_5926_5359
    });
    ends.map(|end| end - 47).collect()
}

#[test]
fn a_cut_at_a_bz2_block_boundary_is_a_cut() {
    let file = bz2(long_dump(300).as_bytes());
    let boundary = block_starts(&file)[1].div_ceil(8);
    for length in boundary..boundary + 12 {
        assert_refused(
            &file[..length],
            Kind::Truncated,
            &["bz2", "last good page is \"Tree "],
        );
        let (found, report) = read([input(&file[..length])], &lenient()).unwrap();
        assert!((100..300).contains(&found.len()));
        assert_eq!(report.warnings.len(), 1);
    }
}

#[test]
fn a_marker_within_a_bz2_block_is_no_boundary() {
    // The block's table of the bytes that it uses spells the marker.
    let rows = [(16, 0x3141), (32, 0x5926), (48, 0x5359)];
    let alphabet = rows.iter().flat_map(|&(high, row)| {
        (0..16u8)
            .filter(move |low| row & (0x8000 >> low) != 0)
            .map(move |low| high + low)
    });
    let text = Vec::from_iter(alphabet.cycle().take(150_000));
    let file = bz2(&text);
    assert_eq!(block_starts(&file).len(), 4);
    assert!(decompressed(&file).unwrap() == text);
}

#[test]
fn damage_is_an_error_and_only_checked_blocks_are_salvaged() {
    let xml = long_dump(600);
    for (name, compress) in COMPRESSORS {
        let mut file = compress(xml.as_bytes());
        let middle = file.len() / 2;
        file[middle] ^= 0x10;
        let (kind, message) = fault(read([input(&file)], &options()));
        assert!(
            matches!(kind, Kind::Corrupt | Kind::Malformed),
            "{name}: {message}"
        );
        match read([input(&file)], &lenient()) {
            Ok((found, _)) => assert!(name == "bz2" && pages(&xml).starts_with(&found)),
            Err(_) => assert_ne!(name, "bz2"),
        }
    }
}

#[test]
fn no_flipped_bit_of_a_bz2_file_changes_the_text() {
    let text = b"a rose is a rose is a rooooooooooose";
    let whole = [bz2(&text[..20]), bz2(b""), bz2(&text[20..])].concat();
    for bit in 32..whole.len() * 8 {
        let mut file = whole.clone();
        file[bit / 8] ^= 0x80 >> (bit % 8);
        if let Ok(found) = decompressed(&file) {
            assert_eq!(found, text, "bit {bit}");
        }
    }
}

#[test]
fn bytes_after_a_bz2_stream_are_a_warning() {
    let file = [bz2(long_dump(1).as_bytes()), vec![0; 100]].concat();
    let (found, report) = read([input(file)], &options()).unwrap();
    assert_eq!(found.len(), 1);
    assert_eq!(
        report.warnings,
        ["sample: ignored 100 bytes after the bz2 data"]
    );
}

#[test]
fn decompression_stops_at_the_limit_over_all_inputs() {
    let xml = long_dump(3);
    let limited = |limit: usize| {
        let mut options = lenient();
        options.max_decompressed = Some(limit as u64);
        read([input(gzip(xml.as_bytes())), input(&xml)], &options)
    };
    assert!(limited(2 * xml.len()).is_ok());
    assert_eq!(fault(limited(2 * xml.len() - 1)).0, Kind::TooLarge);
}

#[test]
fn a_folder_is_read_in_natural_order_without_its_sidecars() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: &[u8]| fs::write(folder.path().join(name), content).unwrap();
    let read_folder = || read([Input::Path(folder.path().into())], &options());
    write("SHA256SUMS", b"unread");
    write("dumpstatus.json", b"{}");
    write("offsets.bz2", &bz2(b"600:1:Elm\n"));
    write("sums", format!("{}  wiki\n", "a".repeat(40)).as_bytes());
    assert_eq!(fault(read_folder()).0, Kind::Empty);

    fs::create_dir(folder.path().join("x")).unwrap();
    for (name, id) in [
        ("wiki-p100", 3),
        ("wiki-p9", 1),
        ("wiki-p10", 2),
        ("x/0", 4),
    ] {
        write(name, dump(&page(id, "Elm", "")).as_bytes());
    }
    let (found, report) = read_folder().unwrap();
    assert_eq!(ids(&found), ["1", "2", "3", "4"]);
    assert_eq!(report.sources.len(), 4);

    write("wiki-p11", b"<html>404</html>");
    assert!(fault(read_folder()).1.contains("wiki-p11"));
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn bz2_decodes_what_libbz2_encodes(
        runs in prop::collection::vec((any::<u8>(), prop_oneof![1..7usize, 250..270usize]), 0..400),
        alphabet in prop_oneof![1..4u8, Just(255)],
        repeats in 1..6usize,
    ) {
        let once = runs.iter().flat_map(|&(byte, count)| vec![byte % alphabet; count]);
        let text = Vec::from_iter(once).repeat(repeats);
        prop_assert!(decompressed(&bz2(&text)).unwrap() == text);
    }
}
