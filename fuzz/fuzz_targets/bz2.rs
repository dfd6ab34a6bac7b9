//! The bz2 block splitter and decoder, beside libbz2.
//! Checksums would stop most random bytes early, so the bytes are also compressed, then damaged.

#![no_main]

use std::io::{self, Read};

use ingest::fuzzing::decode_bz2;

const LIMIT: u64 = 4 << 20;

fn read(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LIMIT).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn compress(text: &[u8]) -> Vec<u8> {
    read(bzip2::read::BzEncoder::new(
        text,
        bzip2::Compression::fast(),
    ))
    .unwrap()
}

/// Whatever libbz2 takes, we take alike, but for randomised blocks.
fn compare(file: &[u8], ahead: usize) -> io::Result<Vec<u8>> {
    let ours = decode_bz2(file, ahead, LIMIT);
    match (&ours, read(bzip2::read::MultiBzDecoder::new(file))) {
        (Ok(ours), Ok(theirs)) => assert!(*ours == theirs),
        // libbz2 lets a code pass that has no room for its symbols, if they are not used.
        (Err(error), Ok(theirs)) if (theirs.len() as u64) < LIMIT => {
            let message = error.to_string();
            assert!(
                message.contains("randomised") || message.contains("invalid"),
                "{message}"
            );
        }
        _ => {}
    }
    ours
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [mode, high, low, change, text @ ..] = data else {
        return;
    };
    let ahead = usize::from(mode >> 6) + 1;
    if mode & 1 == 0 {
        let _ = compare(&[b"BZh91AY&SY", text].concat(), ahead);
        return;
    }
    let (first, second) = text.split_at(text.len() / 2);
    let (first, second) = (compress(first), compress(second));
    let mut file = [first.as_slice(), &second].concat();
    assert!(decode_bz2(&file, ahead, LIMIT).unwrap() == text);

    let at = 4 + usize::from(u16::from_be_bytes([*high, *low])) % (file.len() - 4);
    assert_eq!(
        decode_bz2(&file[..at], ahead, LIMIT).is_ok(),
        at == first.len()
    );
    file[at] ^= change;
    let _ = compare(&file, ahead);
});
