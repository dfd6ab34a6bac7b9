//! Joins NLTK's stop words into one string, with a line for each language: its code and its words, between tabs.
//! As arrays they would be twelve thousand pointers, which the loader relocates at the start of every process.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let line = |code: &&str| format!("{code}\t{}\n", stop_words::get(code).join("\t"));
    let lists = String::from_iter(stop_words::available_languages().iter().map(line));
    let folder = env::var_os("OUT_DIR").expect("Cargo names it");
    println!("cargo::rerun-if-changed=build.rs");
    fs::write(Path::new(&folder).join("nltk.tsv"), lists)
}
