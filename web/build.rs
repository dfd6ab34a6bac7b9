//! Embeds the files again when one is added, which the compiler alone would not notice.

fn main() {
    if !cfg!(debug_assertions) {
        println!("cargo::rerun-if-changed=static");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
