//! The tree under [`AugMap`](crate::AugMap), for those who keep subtrees outside memory.
//!
//! A subtree may be a [`Stub`]: a summary and an address. An algorithm that must look inside asks
//! the [`Layout`] to load one level, and passes on its error. Nothing loaded is cached, and a
//! subtree in which an operation changes nothing stays the stub that it was.
//!
//! Operations that take a tree by value reuse its nodes where no other version shares them. To keep
//! the tree in case of an error, pass a clone. Costs are as in the [crate's documentation](crate),
//! and each node visited is at most one load.

mod aggregate;
mod batch;
mod build;
mod diff;
mod filter;
mod join;
mod layout;
mod leaf;
mod merge;
mod point;
mod search;
mod sort;
mod span;
mod stored;
mod tree;

pub use layout::{Layout, Level, Memory, Sink, Stub};
pub use tree::Tree;

pub(crate) use layout::{Aug, Entry, Key, Value};
pub(crate) use tree::View;

/// Below about this many entries of work, forking costs more than it gains.
const GRAIN: usize = 8192;

/// Runs both closures: in parallel if `work`, counted in entries, is above the grain.
#[inline]
fn fork<A: Send, B: Send, E: Send>(
    work: usize,
    left: impl FnOnce() -> Result<A, E> + Send,
    right: impl FnOnce() -> Result<B, E> + Send,
) -> Result<(A, B), E> {
    if work <= GRAIN {
        return Ok((left()?, right()?));
    }
    let (left, right) = in_parallel(left, right);
    Ok((left?, right?))
}

/// Kept out of line, so that rayon's jobs are not part of every recursive frame.
#[inline(never)]
fn in_parallel<A: Send, B: Send>(
    left: impl FnOnce() -> A + Send,
    right: impl FnOnce() -> B + Send,
) -> (A, B) {
    rayon::join(left, right)
}
