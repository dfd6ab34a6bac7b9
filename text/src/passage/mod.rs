//! Passages: the stretches of a page that best match a query. The positions of the query's words choose
//! them, so only the pieces of text around the chosen places are read. Shared with `sumac-index-core`.

mod boundaries;
mod pieces;
mod question;
mod sentences;
#[cfg(test)]
mod tests;
mod window;

pub use pieces::{Piece, PositionNoter, split_into_pieces};
pub use question::{Anchor, Matches, Question, TermInPage};
pub use sentences::{Sentence, grow, sentences};
pub use window::{Window, best_window};
