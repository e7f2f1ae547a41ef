//! The pairs of children that a node can have, numbered so that those among the first `v` entries
//! of a frontier come first.

use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::memory::reserved;
use crate::support::search::first_where;

/// Two positions in a frontier, and the sign of the low edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    pub low: usize,
    pub high: usize,
    pub negated: bool,
}

impl Pair {
    /// One of the pairs whose later entry is `last`. They go by the other entry, then the sign,
    /// then the side; the pair of `last` with itself ends them.
    #[inline]
    pub fn with_last(kind: Kind, last: usize, digit: u64) -> Self {
        let signed = kind.signs() == 2;
        let other = (digit >> kind.signs()) as usize;
        let (low, high) = if digit & 1 == 0 { (other, last) } else { (last, other) };
        Self { low, high, negated: signed && (other == last || digit & 2 != 0) }
    }

    /// The pair of two new entries.
    #[inline]
    pub fn both_new(entries: usize, digit: u64) -> Self {
        Self { low: entries, high: entries + 1, negated: digit == 1 }
    }

    #[inline]
    pub fn numbered(kind: Kind, number: u64) -> Self {
        // N(last) <= number < N(last + 1), and N(x) is within x of signs * x^2.
        let near = ((number / kind.signs()) as f64).sqrt() as usize;
        let last = near + usize::from(kind.pairs(near + 1) <= number);
        Self::with_last(kind, last, number - kind.pairs(last))
    }

    #[inline]
    pub fn number(self, kind: Kind) -> u64 {
        let (other, last) = (self.low.min(self.high) as u64, self.low.max(self.high));
        let sign = u64::from(self.negated && self.low != self.high);
        kind.pairs(last) + (other << kind.signs()) + 2 * sign + u64::from(self.low > self.high)
    }
}

/// The pairs that the nodes of a level have taken so far, by ascending number.
#[derive(Default)]
pub struct TakenPairs(Vec<u64>);

impl TakenPairs {
    pub fn with_room(nodes: usize) -> Result<Self> {
        reserved(nodes).map(Self)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Takes the pair that `digit` means, for a node that adds `new` to `entries`.
    #[inline]
    pub fn take(&mut self, kind: Kind, entries: usize, new: usize, digit: u64) -> Pair {
        if new == 0 {
            let before = first_where(0..self.0.len(), |at| self.0[at] - at as u64 > digit);
            self.0.insert(before, digit + before as u64);
            return Pair::numbered(kind, digit + before as u64);
        }
        let pair =
            if new == 1 { Pair::with_last(kind, entries, digit) } else { Pair::both_new(entries, digit) };
        self.0.push(pair.number(kind));
        pair
    }

    /// Takes a pair, and gives its digit.
    pub fn digit(&mut self, kind: Kind, entries: usize, new: usize, pair: Pair) -> u64 {
        let number = pair.number(kind);
        let before = self.0.partition_point(|&taken| taken < number);
        self.0.insert(before, number);
        match new {
            0 => number - before as u64,
            1 => number - kind.pairs(entries),
            _ => pair.negated.into(),
        }
    }
}
