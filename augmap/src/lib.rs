//! Persistent, parallel, augmented ordered maps.

mod augmentation;
mod balance;
mod map;
pub mod raw;

pub use augmentation::Augmentation;
pub use balance::{Avl, Balance, RedBlack, Treap, WeightBalanced};
pub use map::{AugMap, Iter};
