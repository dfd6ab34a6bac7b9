//! AVL trees. A tree's rank is its height.

use super::Rotating;

/// The scheme in which the heights of a branch's sides differ by at most one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Avl;

impl Rotating for Avl {
    #[inline]
    fn balanced(left: u32, right: u32) -> bool {
        left.abs_diff(right) <= 1
    }

    #[inline]
    fn above(left: u32, right: u32) -> u32 {
        left.max(right) + 1
    }

    fn halved(leaves: usize) -> u32 {
        leaves.next_power_of_two().ilog2() + 1
    }
}
