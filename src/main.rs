//! The `sumac` command line.

fn main() {}
