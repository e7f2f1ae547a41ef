//! A Poisson law that is cut to a span, and may be bent a little.

use libm::{exp, log};

use super::Span;
use super::falling::log_factorial;
use super::sums::Drawn;
use crate::support::stream::Stream;

/// Terms under this share of the greatest are left out. They are 1e-10 of the sum together.
const LEAST_SHARE: f64 = 1e-11;

/// The weight of `n` is `rate^n / n!`.
#[derive(Clone, Copy)]
pub struct Poisson {
    span: Span,
    mode: i64,
    rate: f64,
    pub log_rate: f64,
    /// The logarithm of a weight also has `bend (n - mode)² / 2`.
    bend: f64,
    pub log_sum: f64,
    pub mean: f64,
    pub variance: f64,
}

impl Poisson {
    /// The span is not empty.
    #[inline]
    pub fn new(log_rate: f64, span: Span) -> Self {
        let rate = exp(log_rate);
        let mode = span.nearest(rate as i64);
        let whole = Self { span, mode, rate, log_rate, bend: 0.0, log_sum: rate, mean: rate, variance: rate };
        let reach = reach(rate);
        if span.least as f64 <= (rate - reach).max(0.0) && rate + reach <= span.most as f64 {
            return whole;
        }
        whole.summed()
    }

    /// The weight of `n` is `exp(log_rate n + bend (n - around)² / 2) / n!`. The bend must be far under `1 / around`.
    #[inline]
    pub fn bent(log_rate: f64, bend: f64, around: f64, span: Span) -> Self {
        let mode = span.nearest(exp(log_rate) as i64);
        let log_rate = log_rate + bend * (mode as f64 - around);
        // Far enough out, any upward bend would outgrow the factorial.
        let span = Span::new(span.least, span.most.min(mode + reach(mode as f64) as i64));
        Self { span, mode, rate: exp(log_rate), log_rate, bend, log_sum: 0.0, mean: 0.0, variance: 0.0 }
            .summed()
    }

    #[inline]
    fn summed(self) -> Self {
        let mut sums = [0.0; 3];
        self.find(|number, share| {
            let x = (number - self.mode) as f64;
            sums = [sums[0] + share, sums[1] + share * x, sums[2] + share * x * x];
            false
        });
        let (log_sum, shift) = (self.log_weight(self.mode) + log(sums[0]), sums[1] / sums[0]);
        Self { log_sum, mean: self.mode as f64 + shift, variance: sums[2] / sums[0] - shift * shift, ..self }
    }

    fn log_weight(&self, number: i64) -> f64 {
        number as f64 * self.log_rate - log_factorial(number)
            + self.bend * (number - self.mode).pow(2) as f64 / 2.0
    }

    /// The first number at which `is_found`, given its weight over that of the mode.
    #[inline]
    fn find(&self, mut is_found: impl FnMut(i64, f64) -> bool) -> Option<i64> {
        let half_bend = if self.bend == 0.0 { 1.0 } else { exp(self.bend / 2.0) };
        let (mut number, mut share, mut factor) = (self.mode, 1.0, self.rate * half_bend);
        while number <= self.span.most && share > LEAST_SHARE {
            if is_found(number, share) {
                return Some(number);
            }
            number += 1;
            (share, factor) = (share * (factor / number as f64), factor * (half_bend * half_bend));
        }
        (number, share, factor) = (self.mode, 1.0, half_bend / self.rate);
        while number > self.span.least && share > LEAST_SHARE {
            (share, factor) = (share * (factor * number as f64), factor * (half_bend * half_bend));
            number -= 1;
            if is_found(number, share) {
                return Some(number);
            }
        }
        None
    }

    pub fn draw(&self, stream: &mut Stream) -> Drawn {
        let mut left = stream.fraction() * exp(self.log_sum - self.log_weight(self.mode));
        let is_found = |_, share| {
            left -= share;
            left < 0.0
        };
        let number = self.find(is_found).unwrap_or(self.mode);
        Drawn { number, log_chance: self.log_weight(number) - self.log_sum }
    }
}

/// Past this distance from the rate, the terms are under the least share.
pub fn reach(rate: f64) -> f64 {
    7.0 * rate.sqrt() + 10.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_as_often_as_their_chances_say() {
        let stream = &mut Stream::new(1, 0);
        for (rate, span) in
            [(0.3, (0, 99)), (0.3, (1, 99)), (40.0, (0, 999)), (40.0, (0, 30)), (500.0, (490, 520))]
        {
            let (law, mut seen) = (
                Poisson::bent(log(rate), -0.1 / (rate + 1.0), rate, Span::new(span.0, span.1)),
                std::collections::BTreeMap::new(),
            );
            for Drawn { number, log_chance } in (0..20_000).map(|_| law.draw(stream)) {
                seen.entry(number).or_insert((20_000.0 * exp(log_chance), 0.0)).1 += 1.0;
            }
            assert!(
                seen.values().all(|(due, came)| (due - came).abs() < 4.5 * due.sqrt() + 2.0),
                "{rate} {span:?}"
            );
            let mean = seen.iter().map(|(&number, (_, came))| number as f64 * came).sum::<f64>() / 20_000.0;
            assert!((mean - law.mean).abs() < 0.03 * law.variance.sqrt(), "{rate} {span:?}");
        }
    }
}
