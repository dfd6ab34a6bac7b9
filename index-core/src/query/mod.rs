//! Queries: their tree, and the language that people type.

mod tree;

pub use tree::{Field, Operator, Query, Syntax};
