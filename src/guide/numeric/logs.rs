//! Sums of numbers that are known by their logarithms.

use std::f64::consts::{LN_2, LOG2_E};

use libm::log;

/// A term this far under a sum, in the logarithm, is lost in the rounding of a double.
pub(crate) const NEGLIGIBLE: f64 = 40.0;

/// `exp(x)` for `x <= 0`, good to 1e-11, and 0 where that is negligible. Unlike `libm`'s, it inlines.
#[inline]
pub fn share(x: f64) -> f64 {
    // Adding this rounds a number, and leaves it in the lowest bits. A conversion would not vectorize.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    if x > -NEGLIGIBLE {
        let doublings = x * LOG2_E + ROUNDER;
        let rest = x - (doublings - ROUNDER) * LN_2;
        let square = rest * rest;
        let even = 1.0
            + square
                * (1.0 / 2.0 + square * (1.0 / 24.0 + square * (1.0 / 720.0 + square * (1.0 / 40320.0))));
        let odd = 1.0
            + square
                * (1.0 / 6.0 + square * (1.0 / 120.0 + square * (1.0 / 5040.0 + square * (1.0 / 362_880.0))));
        (even + rest * odd) * f64::from_bits((doublings.to_bits() + 1023) << 52)
    } else {
        0.0
    }
}

/// A sum that takes its terms one by one.
#[derive(Clone, Copy)]
pub struct LogSum {
    peak: f64,
    shares: f64,
}

impl LogSum {
    pub const EMPTY: Self = Self { peak: f64::NEG_INFINITY, shares: 0.0 };

    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        self.add_part(term, 1.0);
    }

    /// Adds `part * exp(term)`, for a part that is not tiny.
    #[inline(always)]
    pub fn add_part(&mut self, term: f64, part: f64) {
        if term > self.peak {
            (self.peak, self.shares) = (term, part + self.shares * share(self.peak - term));
        } else {
            self.shares += part * share(term - self.peak);
        }
    }

    pub fn log(self) -> f64 {
        self.peak + log(self.shares)
    }
}

pub fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut sum = LogSum::EMPTY;
    terms.into_iter().for_each(|term| sum.add(term));
    sum.log()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_and_sums_match_the_standard_library() {
        assert!(
            (0..3999).map(|step| -0.01 * f64::from(step)).all(|x| (share(x) / x.exp() - 1.0).abs() < 2e-11)
        );
        assert_eq!([share(f64::NEG_INFINITY), share(f64::NAN)], [0.0; 2]);
        assert!((log_sum([2f64.ln(), f64::NEG_INFINITY, 5f64.ln(), 0.0]) - 8f64.ln()).abs() < 1e-10);
        assert_eq!(log_sum([f64::NEG_INFINITY]), f64::NEG_INFINITY);
    }
}
