//! Queries: their tree, and the language that people type.

mod clauses;
mod error;
mod filter;
mod json;
mod keywords;
mod lexer;
mod limits;
mod natural;
mod operand;
mod parser;
mod plain;
#[cfg(test)]
mod tests;
mod tree;

pub use error::QueryError;
pub use filter::Fields;
pub use json::from_json;
pub use keywords::{Keyword, MAX_KEYWORDS};
pub use natural::Natural;
pub use parser::{parse, parse_for, parse_natural};
pub use tree::{Field, Filter, Operator, Query, Syntax, Test};
