//! The paper's applications. Each is a monoid and a few calls of the public interface.

mod interval_map;
mod range_sum;
mod range_tree;

pub use interval_map::IntervalMap;
pub use range_sum::RangeSum;
pub use range_tree::RangeTree;
