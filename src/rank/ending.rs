//! The least significant part of a rank: the order of the terminals, and then the signs of the roots.
//! Orders are ranked lexicographically, and the first root has the lowest bit.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::diagram::{EndWiring, Ends};

/// Takes that part off a rank. `wiring` has the terminals in order, and no signs.
pub fn unrank(ends: Ends, mut rank: BigUint, wiring: &mut EndWiring) -> BigUint {
    for (bit, root) in wiring.roots[..ends.signs()].iter_mut().enumerate() {
        *root = root.negated_if(rank.bit(bit as u64));
    }
    rank >>= ends.signs();
    let mut skipped = vec![0; ends.terminals];
    for (place, skipped) in skipped.iter_mut().enumerate().rev().skip(1) {
        let (rest, digit) = rank.div_rem(&(ends.terminals - place).into());
        (rank, *skipped) = (rest, digit.to_usize().unwrap_or_default());
    }
    for (place, skipped) in skipped.into_iter().enumerate() {
        wiring.terminals[place..=place + skipped].rotate_right(1);
    }
    rank
}

/// Adds that part to the rank of the rest.
pub fn rank(ends: Ends, mut rank: BigUint, EndWiring { roots, terminals }: &EndWiring) -> BigUint {
    for (place, terminal) in terminals.iter().enumerate() {
        let skipped = terminals[place..].iter().filter(|&later| later < terminal).count();
        rank = rank * (terminals.len() - place) + skipped;
    }
    rank <<= ends.signs();
    for (bit, root) in roots[..ends.signs()].iter().enumerate() {
        rank.set_bit(bit as u64, root.is_negated());
    }
    rank
}

/// Moves to the next ending. After the last it moves to the first, and says false.
#[inline]
pub fn advance(ends: Ends, EndWiring { roots, terminals }: &mut EndWiring) -> bool {
    for root in &mut roots[..ends.signs()] {
        *root = !*root;
        if root.is_negated() {
            return true;
        }
    }
    let falling = terminals.windows(2).rposition(|pair| pair[0] < pair[1]).map_or(0, |place| place + 1);
    terminals[falling..].reverse();
    if falling > 0 {
        let next = falling + terminals[falling..].partition_point(|&later| later < terminals[falling - 1]);
        terminals.swap(falling - 1, next);
    }
    falling > 0
}
