//! One of several disjoint parts of a job.

use std::ops::Range;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::support::error::{Error, Result, quoted, refuse};

/// Part `index` of `of`, counted from 0. As text it is `I/M`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: u32,
    of: u32,
}

impl Shard {
    /// The only part: all of the job.
    pub const WHOLE: Self = Self { index: 0, of: 1 };

    /// The most parts that a count can be split into.
    pub(crate) const MAX_FOR_COUNT: u32 = 10_000;

    /// Refuses an index that is not less than `of`.
    pub fn new(index: u32, of: u32) -> Result<Self> {
        if index >= of {
            refuse!(InvalidArgument, "there is no shard {index}/{of}: in I/M, I runs from 0 to M - 1");
        }
        Ok(Self { index, of })
    }

    /// Which part it is.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many parts there are.
    pub fn of(self) -> u32 {
        self.of
    }

    /// Its run of `0..total`. The runs follow each other, and differ in length by at most one.
    pub fn part_of(self, total: &BigUint) -> Range<BigUint> {
        total * self.index / self.of..total * (self.index + 1) / self.of
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.split_once('/').map(|(index, of)| (index.trim().parse(), of.trim().parse())) {
            Some((Ok(index), Ok(of))) => Self::new(index, of),
            _ => refuse!(InvalidArgument, "a shard is written I/M, as in 0/4, not {}", quoted(text)),
        }
    }
}
