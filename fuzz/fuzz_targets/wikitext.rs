//! The wikitext scanner, which must take any text.

#![no_main]

use std::sync::LazyLock;

use index_core::{Page, Site};
use ingest::wikitext::Wiki;

static WIKI: LazyLock<Wiki> = LazyLock::new(|| Wiki::new(&Site::default()));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    WIKI.render(&text, &mut Page::default());
    WIKI.redirect_target(&text);
    WIKI.normalize_title(&text);
});
