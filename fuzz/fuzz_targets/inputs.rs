//! The XML and JSON readers, and the recognition of encodings before them.
//! Whatever is taken must print as JSON Lines that read back the same.

#![no_main]

use ingest::{Error, Input, Inputs, Namespaces, Progress, ReadOptions};

const OPENINGS: [&str; 4] = [
    "",
    "<mediawiki><page><title>Elm</title><id>1</id><revision><text>a</text></revision></page>",
    "<page><title>Elm</title><revision><text>",
    "{\"index\":{\"_id\":1}}\n{\"title\":\"Elm\",\"text\":\"a\"",
];

fn extract(bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    let mut options = ReadOptions::default();
    options.namespaces = Namespaces::ALL;
    options.allow_truncated = true;
    options.threads = 1;
    options.memory = 0;
    options.max_decompressed = Some(4 << 20);
    let input = Input::Bytes {
        name: "fuzz".into(),
        bytes: bytes.into(),
    };
    let mut lines = Vec::new();
    ingest::extract(
        Inputs::open([input], &options)?,
        &Progress::new(),
        &mut lines,
    )?;
    Ok(lines)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [opening, rest @ ..] = data else { return };
    let opening = OPENINGS[usize::from(*opening) % OPENINGS.len()];
    match extract([opening.as_bytes(), rest].concat()) {
        Ok(lines) if lines.is_empty() => {}
        Ok(lines) => assert!(extract(lines.clone()).unwrap() == lines),
        Err(error) => assert!(!error.to_string().contains(char::is_control)),
    }
});
