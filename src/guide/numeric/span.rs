//! Runs of whole numbers.

use std::ops::RangeInclusive;

/// The whole numbers from `least` to `most`. It is empty if they cross.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub least: i64,
    pub most: i64,
}

impl Span {
    /// Further than any state, and safe to add to.
    const FAR: i64 = i64::MAX / 4;

    /// Its hull with any span is that span.
    pub const EMPTY: Self = Self::new(Self::FAR, -Self::FAR);
    pub const ALL: Self = Self::new(-Self::FAR, Self::FAR);

    pub const fn new(least: i64, most: i64) -> Self {
        Self { least, most }
    }

    pub const fn only(number: i64) -> Self {
        Self::new(number, number)
    }

    pub fn is_empty(self) -> bool {
        self.least > self.most
    }

    pub fn len(self) -> i64 {
        (self.most - self.least + 1).max(0)
    }

    pub fn contains(self, number: i64) -> bool {
        self.least <= number && number <= self.most
    }

    pub fn numbers(self) -> RangeInclusive<i64> {
        self.least..=self.most
    }

    pub fn overlap(self, other: Self) -> Self {
        Self::new(self.least.max(other.least), self.most.min(other.most))
    }

    /// The least span that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.least.min(other.least), self.most.max(other.most))
    }

    pub fn shifted(self, by: i64) -> Self {
        Self::new(self.least + by, self.most + by)
    }

    /// With so many more numbers on each side.
    pub fn widened(self, by: i64) -> Self {
        Self::new(self.least - by, self.most + by)
    }

    /// Its number that is nearest to this one.
    pub fn nearest(self, number: i64) -> i64 {
        number.max(self.least).min(self.most)
    }
}
