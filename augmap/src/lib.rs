#![doc = include_str!("../README.md")]

mod applications;
mod augmentation;
mod balance;
mod map;
mod monoids;
pub mod raw;
mod set;
mod shared;
#[cfg(test)]
mod tests;

pub use applications::{IntervalMap, RangeSum, RangeTree};
pub use augmentation::Augmentation;
pub use balance::{Avl, Balance, RedBlack, Treap, WeightBalanced};
pub use map::{AugMap, Diff, IntoIter, Iter, ParIter};
pub use monoids::{Map, Max, MaxMap, Min, MinMap, Plain, Sum, SumMap};
pub use set::Set;
pub use shared::SharedMap;
