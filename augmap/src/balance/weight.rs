//! Weight-balanced trees. A tree's rank is its number of leaves.

use super::Rotating;

/// The default scheme: each side of a branch holds at least 29% of its leaves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct WeightBalanced;

/// One single or double rotation a level is enough for any share from 2/11 to 1 - 1/√2.
const LEAST_PERCENT: u64 = 29;

const TOO_LARGE: &str = "a weight-balanced tree must have fewer than 2^32 leaves";

impl Rotating for WeightBalanced {
    #[inline]
    fn balanced(left: u32, right: u32) -> bool {
        let (left, right) = (u64::from(left), u64::from(right));
        100 * left.min(right) >= LEAST_PERCENT * (left + right)
    }

    #[inline]
    fn above(left: u32, right: u32) -> u32 {
        left.checked_add(right).expect(TOO_LARGE)
    }

    fn halved(leaves: usize) -> u32 {
        leaves.try_into().expect(TOO_LARGE)
    }
}
