//! Sums and draws over a span of whole numbers whose weights have one peak.
//!
//! Every `stride`-th weight gives the sum of a smooth bell almost exactly, while the stride is about its
//! deviation. Where an end of the span cuts the bell, the weights between are interpolated. Where a cliff
//! does, all are weighed. A draw shifts its numbers by a random offset, so that every number can come, and it
//! knows its chance exactly.

use libm::log;

use super::Span;
use super::interpolation::interpolate;
use super::logs::share;
use crate::support::error::Result;
use crate::support::memory::{Grow, push};
use crate::support::stream::Stream;

// None of these thresholds can bias a draw: a worse value makes sums rougher or slower.

/// The stride that is aimed at and the longest that is kept, in deviations. A Gaussian's sum is then off
/// by 2e-5 and by 1e-3.
const STRIDE: f64 = 1.3;
const LONGEST_STRIDE: f64 = 1.6;

/// Under this deviation a bell is too lopsided to skip numbers. A Poisson law is interpolated to a few
/// percent there, and to 0.1% at twice that.
pub(crate) const SMOOTH_DEVIATION: f64 = 2.5;

/// Within so many deviations of an end, that deviation is larger by this factor. Both suit a Poisson law with a
/// mean of 13, whose weight at 0 is no longer visible.
const NEAR_END: f64 = 3.7;
const END_FACTOR: f64 = 1.5;

/// An end cuts the bell if its weight is within this of the peak, in the logarithm: 1e-4 of it.
const VISIBLE_END: f64 = 9.0;

/// A cliff falls by the second value in one stride, from within the first of the peak. A Gaussian falls by at most 7 there.
const TOP_OF_CLIFF: f64 = 6.0;
const CLIFF: f64 = 25.0;

/// The interpolated numbers for each deviation of a bell that is cut. Its sum then varies by about 1%
/// with the offset.
const FINE_STEPS: f64 = 32.0;

/// A walk starts again with a longer stride after so many steps for each unit of its smooth deviation. A bell
/// takes at most 14.
const LONGEST_WALK: f64 = 16.0;

/// Each walk changes the stride by up to this factor, so these many cross any span and settle.
const STRIDE_CHANGE: f64 = 4.0;
const MOST_WALKS: usize = 40;

/// Where a peak is expected, and its deviation.
#[derive(Clone, Copy, Debug)]
pub struct PeakGuess {
    pub centre: f64,
    pub deviation: f64,
}

/// Which numbers a scan weighs.
#[derive(Clone, Copy)]
pub struct Quadrature {
    /// It ends where the logarithms are this far under the peak.
    pub depth: f64,
    /// Under this deviation it weighs every number.
    pub smooth_deviation: f64,
}

impl Quadrature {
    pub fn rough(depth: f64) -> Self {
        Self { depth, smooth_deviation: SMOOTH_DEVIATION }
    }

    /// About how many numbers a scan of this bell weighs.
    pub fn terms(self, bell: PeakGuess) -> f64 {
        let strides = if bell.deviation < self.smooth_deviation { bell.deviation } else { 1.0 / STRIDE };
        2.0 * (2.0 * self.depth).sqrt() * strides + 2.0
    }

    pub fn finer(self) -> Self {
        Self { smooth_deviation: 2.0 * self.smooth_deviation, ..self }
    }
}

pub struct Drawn {
    pub number: i64,
    pub log_chance: f64,
}

/// The weights at some numbers around a peak.
#[derive(Default)]
pub struct PeakSum {
    numbers: Vec<f64>,
    logs: Vec<f64>,
    /// The weights over `exp(peak)`, and their sum.
    shares: Vec<f64>,
    total: f64,
    peak: f64,
    stride: i64,
    /// The stride of the interpolated numbers, if an end cuts the bell.
    fine_stride: Option<i64>,
}

impl PeakSum {
    /// Weighs numbers from the guess outwards. It corrects the guess. A weight may be 0.
    #[inline]
    pub fn scan(
        &mut self,
        span: Span,
        guess: &mut PeakGuess,
        Quadrature { depth, smooth_deviation }: Quadrature,
        mut log_weight: impl FnMut(i64) -> Result<f64>,
    ) -> Result<()> {
        (self.total, self.peak) = (0.0, f64::NEG_INFINITY);
        if span.is_empty() {
            return Ok(());
        }
        let (mut least_deviation, mut most_deviation) = (0.0, f64::INFINITY);
        for _ in 0..MOST_WALKS {
            // Next to an end, the logarithm may bend as that of a factorial does at 0.
            let room = (guess.centre - span.least as f64).min(span.most as f64 - guess.centre);
            let is_lopsided = guess.deviation
                < smooth_deviation * if room < NEAR_END * guess.deviation { END_FACTOR } else { 1.0 };
            self.stride = if is_lopsided {
                1
            } else {
                ((guess.deviation * STRIDE) as i64).min((span.most - span.least) / 5).max(1)
            };
            let may_give_up = least_deviation < most_deviation && most_deviation == f64::INFINITY;
            let most_steps =
                if may_give_up { (LONGEST_WALK * smooth_deviation) as usize } else { usize::MAX };
            let is_whole = self.walk(span, guess.centre, depth, most_steps, &mut log_weight)?;
            let found = self.moments();
            let stride = self.stride as f64;
            if !is_whole {
                least_deviation = (STRIDE_CHANGE * stride / STRIDE).max(END_FACTOR * smooth_deviation);
                *guess = PeakGuess { deviation: least_deviation, ..found.unwrap_or(*guess) };
                continue;
            }
            let is_ragged = self.stride > 1 && (self.logs.contains(&f64::NEG_INFINITY) || self.has_cliff());
            let Some(found) = found else { return Ok(()) };
            // After a wild guess, the length of the span has set the stride.
            let was_wild = guess.deviation > STRIDE_CHANGE * found.deviation;
            let suits = !was_wild
                && found.deviation * LONGEST_STRIDE >= stride
                && found.deviation >= smooth_deviation
                && !is_ragged;
            if self.stride == 1 || suits {
                *guess = found;
                let is_visible = |place: usize, end: i64| {
                    self.numbers[place] == end as f64 && self.logs[place] > self.peak - VISIBLE_END
                };
                let is_cut = self.stride > 1
                    && (is_visible(0, span.least) || is_visible(self.logs.len() - 1, span.most));
                self.fine_stride = is_cut.then(|| ((found.deviation / FINE_STEPS) as i64).max(1));
                return Ok(());
            }
            most_deviation = (stride - 1.0) / STRIDE / if is_ragged { STRIDE_CHANGE } else { 1.0 };
            let deviation = found.deviation.max(stride / STRIDE / STRIDE_CHANGE).min(most_deviation);
            *guess = PeakGuess { deviation, ..found };
        }
        self.total = 0.0;
        Ok(())
    }

    /// A sum over a cliff depends on where the strides happen to fall.
    #[inline]
    fn has_cliff(&self) -> bool {
        let is_cliff = |pair: &[f64]| {
            pair[0].max(pair[1]) > self.peak - TOP_OF_CLIFF && (pair[0] - pair[1]).abs() > CLIFF
        };
        self.logs.windows(2).any(is_cliff)
    }

    /// Says whether it got to the depth, or to the end of the span, on both sides.
    #[inline]
    fn walk(
        &mut self,
        span: Span,
        centre: f64,
        depth: f64,
        most_steps: usize,
        log_weight: &mut impl FnMut(i64) -> Result<f64>,
    ) -> Result<bool> {
        // A much shorter gap before an end would magnify noise in the interpolation.
        let slack = self.stride / 2;
        let snapped = |number: i64| match number {
            _ if number <= span.least + slack => span.least,
            _ if number >= span.most - slack => span.most,
            _ => number,
        };
        let start = snapped((centre + 0.5) as i64);
        self.numbers.clear();
        self.logs.clear();
        self.peak = log_weight(start)?;
        push(&mut self.numbers, start as f64).and(push(&mut self.logs, self.peak))?;
        for (step, end) in [(-self.stride, span.least), (self.stride, span.most)] {
            let (mut number, mut last) = (start, self.logs[self.logs.len() - 1]);
            while number != end && last >= self.peak - depth {
                if self.logs.len() > most_steps {
                    return Ok(false);
                }
                number = snapped(number + step);
                last = log_weight(number)?;
                self.peak = if last > self.peak { last } else { self.peak };
                push(&mut self.numbers, number as f64).and(push(&mut self.logs, last))?;
            }
            if step < 0 {
                self.numbers.reverse();
                self.logs.reverse();
            }
        }
        self.shares.grow(self.logs.len()).map(|()| true)
    }

    /// Fills in the shares. `None` if all weights are 0.
    #[inline]
    fn moments(&mut self) -> Option<PeakGuess> {
        let (origin, mut sums) = (self.numbers[0], [0.0; 3]);
        self.shares.clear();
        let peak = self.peak;
        self.shares.extend(self.logs.iter().map(|log| share(log - peak)));
        for (number, share) in self.numbers.iter().zip(&self.shares) {
            let x = number - origin;
            sums = [sums[0] + share, sums[1] + share * x, sums[2] + share * x * x];
        }
        self.total = sums[0];
        let mean = sums[1] / self.total;
        let deviation = (sums[2] / self.total - mean * mean).max(0.0).sqrt();
        (self.total > 0.0).then_some(PeakGuess { centre: origin + mean, deviation })
    }

    /// The numbers that the last scan weighed.
    pub fn terms(&self) -> usize {
        self.numbers.len()
    }

    fn ends(&self) -> Span {
        Span::new(self.numbers[0] as i64, self.numbers[self.numbers.len() - 1] as i64)
    }

    fn share_at(&self, x: f64) -> f64 {
        share((interpolate(&self.numbers, &self.logs, x) - self.peak).min(1.0))
    }

    pub fn log_sum(&self) -> f64 {
        let Some(fine) = self.fine_stride.filter(|_| self.total > 0.0) else {
            return self.peak + log(self.total * self.stride as f64);
        };
        // Blocks of one length cover the numbers, and each counts with its middle.
        let Span { least: first, most: last } = self.ends();
        let blocks = (last - first) / fine + 1;
        let length = (last - first + 1) as f64 / blocks as f64;
        let middle = |block: i64| first as f64 - 0.5 + (block as f64 + 0.5) * length;
        self.peak + log(length * (0..blocks).map(|block| self.share_at(middle(block))).sum::<f64>())
    }

    /// `None` if all weights are 0. It uses up the scan.
    pub fn draw(&mut self, stream: &mut Stream) -> Result<Option<Drawn>> {
        if self.total == 0.0 {
            return Ok(None);
        }
        let (stride, Span { least: mut first, most: last }) =
            (self.fine_stride.unwrap_or(self.stride), self.ends());
        if self.stride > 1 {
            first += stream.below(stride as u64) as i64;
            let mut shares = std::mem::take(&mut self.shares);
            shares.clear();
            shares.grow(((last - first) / stride + 1) as usize)?;
            shares.extend((first..=last).step_by(stride as usize).map(|number| self.share_at(number as f64)));
            (self.total, self.shares) = (shares.iter().sum(), shares);
        }
        let place = stream.pick(&self.shares, self.total);
        let log_chance = log(self.shares[place] / (self.total * stride as f64));
        Ok(Some(Drawn { number: first + place as i64 * stride, log_chance }))
    }
}

#[cfg(test)]
mod tests {
    use super::super::falling::log_factorial;
    use super::super::logs::log_sum;
    use super::*;

    /// Poisson laws, whole and cut on either side, from good guesses and from wild ones.
    fn cases() -> impl Iterator<Item = (f64, Span, PeakGuess)> {
        [0.01, 2.0, 9.0, 40.0, 5000.0, 300_000.0].into_iter().flat_map(|mean: f64| {
            let at = |deviations: f64| (mean + deviations * mean.sqrt()).max(0.0) as i64;
            let spans =
                [(0, 400_000), (at(-1.0), 400_000), (0, at(0.5)), (at(8.0), 400_000), (at(0.0), at(0.0))];
            let guesses = [(mean, mean.sqrt()), (0.0, 0.0), (390_000.0, 1.0), (7.0, 1e5)];
            spans.into_iter().flat_map(move |(least, most)| {
                guesses
                    .map(|(centre, deviation)| (mean, Span { least, most }, PeakGuess { centre, deviation }))
            })
        })
    }

    #[test]
    fn sums_and_the_chances_of_draws_match_every_term() {
        let (mut sum, stream) = (PeakSum::default(), &mut Stream::new(1, 0));
        for (mean, span, guess) in cases() {
            let poisson = |number: i64| number as f64 * mean.ln() - log_factorial(number);
            let (exact, what) = (log_sum(span.numbers().map(poisson)), format!("{mean} {span:?} {guess:?}"));
            let mut mean_ratio = 0.0;
            for quadrature in [Quadrature::rough(16.0), Quadrature::rough(24.0).finer()].repeat(100) {
                sum.scan(span, &mut guess.clone(), quadrature, |number| Ok(poisson(number))).unwrap();
                assert!((sum.log_sum() - exact).abs() < 5e-3, "{what}: {}", sum.log_sum() - exact);
                let drawn = sum.draw(stream).unwrap().unwrap();
                mean_ratio += (poisson(drawn.number) - drawn.log_chance - exact).exp() / 200.0;
            }
            assert!((mean_ratio - 1.0).abs() < 5e-3, "{what}: {mean_ratio}");
        }
    }

    #[test]
    fn a_bell_that_ends_at_a_cliff_has_its_sum() {
        let (mut sum, span) = (PeakSum::default(), Span::new(0, 2000));
        for edge in 570..630 {
            let log_weight = |number: i64| {
                -((number - 600) as f64 / 24.0).powi(2) / 2.0 - 120.0 * (number - edge).max(0) as f64
            };
            let guess = &mut PeakGuess { centre: 583.0, deviation: 15.0 };
            sum.scan(span, guess, Quadrature::rough(16.0), |number| Ok(log_weight(number))).unwrap();
            assert!((sum.log_sum() - log_sum(span.numbers().map(log_weight))).abs() < 1e-3, "{edge}");
        }
    }

    #[test]
    fn weights_of_zero_are_passed_over() {
        let (mut sum, guess) = (PeakSum::default(), PeakGuess { centre: 3.0, deviation: 9.0 });
        let within = |span: Span| move |number| Ok(log(f64::from(span.contains(number))));
        sum.scan(Span::new(0, 200), &mut guess.clone(), Quadrature::rough(16.0), within(Span::new(90, 139)))
            .unwrap();
        assert!((sum.log_sum() - 50f64.ln()).abs() < 1e-9);
        sum.scan(Span::new(0, 200), &mut guess.clone(), Quadrature::rough(16.0), within(Span::EMPTY))
            .unwrap();
        assert!(sum.log_sum() == f64::NEG_INFINITY && sum.draw(&mut Stream::new(1, 0)).unwrap().is_none());
    }
}
