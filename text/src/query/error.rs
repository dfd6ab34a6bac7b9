//! Why a query was refused, and where.

/// A query that is malformed or too large.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}{}", position.map(|at| format!(" (at position {at})")).unwrap_or_default())]
#[non_exhaustive]
pub struct QueryError {
    /// What is wrong. For a JSON tree, it starts with the path.
    pub message: String,
    /// The place in a typed query, in characters from 0.
    pub position: Option<usize>,
}

impl QueryError {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            position: None,
        }
    }

    /// Points the error at a byte of the typed query.
    pub(super) fn at(mut self, text: &str, byte: usize) -> Self {
        self.position = Some(text[..byte].chars().count());
        self
    }
}
