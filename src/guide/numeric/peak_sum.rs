//! Sums and draws over a range of whole numbers whose weights have one peak.
//!
//! Every `stride`-th weight gives the sum of a smooth bell almost exactly, while the stride is about
//! its deviation. Where a bound cuts the bell, and for draws, the others are interpolated.

use std::f64::consts::{LN_2, LOG2_E};

use libm::log;

use super::Span;
use super::curve::Curve;
use crate::support::error::Result;
use crate::support::memory::{Grow, push};
use crate::support::stream::Stream;

/// A bound matters if its weight is within this of the peak, in the logarithm.
const VISIBLE_BOUND: f64 = 11.0;

/// Where the last peak was, and its deviation.
#[derive(Clone, Copy, Debug)]
pub struct Hint {
    pub centre: f64,
    pub spread: f64,
}

#[derive(Clone, Copy)]
pub struct Care {
    /// The stride, in deviations.
    pub stride: f64,
    /// That of a draw, which interpolates between its numbers.
    pub draw_stride: f64,
    /// Under this deviation a bell is too lopsided to skip any number.
    pub smooth: f64,
    /// Weights further under the peak than this, in the logarithm, are left out.
    pub depth: f64,
    /// Further under the peak than this, a smooth bell is continued as a parabola.
    pub exact_depth: f64,
    /// A range of so few numbers is taken whole, whatever its peaks.
    pub whole: i64,
}

impl Care {
    /// The tails of a draw must be right.
    pub fn for_draws(self) -> Self {
        Self { stride: self.draw_stride, exact_depth: self.depth, ..self }
    }
}

pub struct Drawn {
    pub number: i64,
    pub log_chance: f64,
    /// The chance of a number outside a given span.
    pub outside: f64,
}

/// The logarithms of the weights at some of the numbers.
#[derive(Default)]
pub struct Line {
    numbers: Vec<f64>,
    logs: Vec<f64>,
    stride: i64,
    peak: f64,
    is_cut: bool,
    weights: Vec<f64>,
}

impl Line {
    /// Finds the peak of `log_weight` and follows it down on both sides.
    pub fn scan(
        &mut self,
        span: Span,
        hint: &mut Hint,
        care: Care,
        mut log_weight: impl FnMut(i64) -> Result<f64>,
    ) -> Result<()> {
        self.numbers.clear();
        self.logs.clear();
        (self.stride, self.peak, self.is_cut) = (1, f64::NEG_INFINITY, false);
        if span.1 - span.0 < care.whole.max(3) {
            return (span.0..=span.1).try_for_each(|number| self.add(number, log_weight(number)?));
        }
        let Some((centre, stride, near)) = climb(span, hint, care, &mut log_weight)? else {
            return Ok(());
        };
        self.stride = stride;
        let is_bell = stride > 1 && span.0 + 3 * stride < centre && centre + 3 * stride < span.1;
        for side in [-1, 1] {
            if side == -1 {
                self.peak = near.into_iter().fold(f64::NEG_INFINITY, f64::max);
                self.add(centre, near[1])?;
            }
            let (mut number, mut value) = (centre + side * stride, near[(1 + side) as usize]);
            let bound = if side == 1 { span.1 } else { span.0 };
            let mut before = [near[(1 - side) as usize], near[1]];
            while value.is_finite() {
                self.add(number, value)?;
                self.is_cut |= number == bound && value > self.peak - VISIBLE_BOUND;
                if number == bound || value < self.peak - care.depth {
                    break;
                }
                number = (number + side * stride).clamp(span.0, span.1);
                let (rise, bend) = (value - before[1], value - 2.0 * before[1] + before[0]);
                let is_tail = is_bell && value < self.peak - care.exact_depth && rise < 0.0 && bend < 0.0;
                before = [before[1], value];
                value = if is_tail && number != bound { value + rise + bend } else { log_weight(number)? };
            }
            if side == -1 {
                self.numbers.reverse();
                self.logs.reverse();
            }
        }
        Ok(())
    }

    #[inline]
    fn add(&mut self, number: i64, log_weight: f64) -> Result<()> {
        self.peak = self.peak.max(log_weight);
        push(&mut self.numbers, number as f64)?;
        push(&mut self.logs, log_weight)
    }

    /// Fills in the weight of every number, relative to the peak, and gives their sum.
    fn weigh_all(&mut self) -> Result<f64> {
        let (first, last) = (self.numbers[0] as i64, self.numbers[self.numbers.len() - 1] as i64);
        self.weights.clear();
        self.weights.grow((last - first + 1) as usize)?;
        if self.stride == 1 {
            self.weights.extend(self.logs.iter().map(|value| weight(value - self.peak)));
        } else {
            let mut curve = Curve::new(&self.numbers, &self.logs);
            // Between knots of a rough function, a polynomial can overshoot by far.
            self.weights.extend((first..=last).map(|number| (curve.at(number as f64) - self.peak).min(2.0)));
            self.weights.iter_mut().for_each(|value| *value = weight(*value));
        }
        Ok(self.weights.iter().sum())
    }

    pub fn log_sum(&mut self) -> Result<f64> {
        if self.logs.len() <= 1 || self.peak == f64::NEG_INFINITY {
            return Ok(self.peak);
        }
        let on_lattice =
            || self.stride as f64 * self.logs.iter().map(|value| weight(value - self.peak)).sum::<f64>();
        let sum = if self.is_cut && self.stride > 1 { self.weigh_all()? } else { on_lattice() };
        Ok(self.peak + log(sum))
    }

    /// `None` if no number is possible.
    pub fn draw(&mut self, inside: Span, stream: &mut Stream) -> Result<Option<Drawn>> {
        if self.peak == f64::NEG_INFINITY {
            return Ok(None);
        }
        let (first, is_outside) = (self.numbers[0] as i64, |number| number < inside.0 || inside.1 < number);
        if self.logs.len() == 1 {
            return Ok(Some(Drawn { number: first, log_chance: 0.0, outside: f64::from(is_outside(first)) }));
        }
        let sum = self.weigh_all()?;
        let offset = stream.pick(&self.weights, sum);
        let outside: f64 = (first..)
            .zip(&self.weights)
            .filter(|&(number, _)| is_outside(number))
            .map(|(_, weight)| weight)
            .sum();
        Ok(Some(Drawn {
            number: first + offset as i64,
            log_chance: log(self.weights[offset] / sum),
            outside: outside / sum,
        }))
    }
}

/// `exp` to eight digits, up to 700. It has no branch or division, so a loop over it vectorizes. A draw
/// knows its chance from these same weights, so their error is no bias.
#[inline]
fn weight(log_weight: f64) -> f64 {
    // Adding this leaves a whole number in the low bits of a double.
    const SHIFTER: f64 = (3u64 << 51) as f64;
    const TAYLOR: [f64; 7] = [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    let shifted = log_weight * LOG2_E + SHIFTER;
    let rest = log_weight - (shifted - SHIFTER) * LN_2;
    let series = TAYLOR.iter().fold(1.0 / 5040.0, |sum, term| sum * rest + term);
    let power_of_two = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    if log_weight < -700.0 { 0.0 } else { series * power_of_two }
}

/// Newton's method within a bracket. It gives a number near the peak, a stride that suits the
/// deviation there, and the values at that number and its two neighbours.
fn climb(
    span: Span,
    hint: &mut Hint,
    care: Care,
    log_weight: &mut impl FnMut(i64) -> Result<f64>,
) -> Result<Option<(i64, i64, [f64; 3])>> {
    let stride_for = |spread: f64| {
        if spread < care.smooth {
            1
        } else {
            ((spread * care.stride) as i64).clamp(1, ((span.1 - span.0) / 6).max(1))
        }
    };
    let (mut low, mut high) = (span.0 as f64, span.1 as f64);
    for round in 0..80 {
        let stride = stride_for(hint.spread);
        let centre = ((hint.centre + 0.5) as i64).clamp(span.0 + stride, span.1 - stride);
        let near = [log_weight(centre - stride)?, log_weight(centre)?, log_weight(centre + stride)?];
        let (here, step) = (centre as f64, stride as f64);
        if !near.iter().all(|value| value.is_finite()) {
            if stride == 1 && near[1].is_finite() {
                return Ok(Some((centre, 1, near)));
            }
            let Some(possible) = nearest_possible(span, centre, log_weight)? else { return Ok(None) };
            if stride == 1 && (possible == span.0 || possible == span.1) {
                let near = if possible == span.0 {
                    [f64::NEG_INFINITY, log_weight(possible)?, log_weight(possible + 1)?]
                } else {
                    [log_weight(possible - 1)?, log_weight(possible)?, f64::NEG_INFINITY]
                };
                return Ok(Some((possible, 1, near)));
            }
            *hint = Hint { centre: possible as f64, spread: hint.spread / 4.0 };
            continue;
        }
        let (slope, bend) = ((near[2] - near[0]) / 2.0, 2.0 * near[1] - near[0] - near[2]);
        *(if slope > 0.0 { &mut low } else { &mut high }) = here;
        let shift = if bend > 1e-9 { slope / bend * step } else { slope.signum() * (high - low) };
        let wanted = (here + shift).clamp(span.0 as f64, span.1 as f64);
        let mut spread = (step / bend.max(1e-9).sqrt()).min(8.0 * hint.spread.max(1.0));
        if wanted != here + shift {
            // Against a bound, the weights fall at the rate of the slope.
            spread = spread.min(2.0 * step / slope.abs().max(1e-9));
        }
        let suits = |wanted: i64| 4 * stride <= 5 * wanted && 2 * wanted <= 3 * stride + 1;
        let is_near = (wanted - here).abs() <= 3.0 * step || high - low <= 2.0 * step;
        let is_inside = low <= wanted && wanted <= high;
        *hint = Hint { centre: if is_inside { wanted } else { (low + high) / 2.0 }, spread };
        if (is_near && (suits(stride_for(spread)) || round > 20)) || round == 79 {
            return Ok(Some((centre, stride, near)));
        }
    }
    Ok(None)
}

/// Looks at ever greater distances, and at the ends.
fn nearest_possible(
    span: Span,
    centre: i64,
    log_weight: &mut impl FnMut(i64) -> Result<f64>,
) -> Result<Option<i64>> {
    let mut distance = 0;
    while distance <= 2 * (span.1 - span.0) {
        for number in [centre - distance, centre + distance].map(|number| number.clamp(span.0, span.1)) {
            if log_weight(number)?.is_finite() {
                return Ok(Some(number));
            }
        }
        distance += 1 + distance / 8;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use libm::exp;

    use super::*;

    #[test]
    fn weights_are_exponentials() {
        for log_weight in (-70_000..=200).map(|hundredths| f64::from(hundredths) / 100.0) {
            assert!((weight(log_weight) / exp(log_weight) - 1.0).abs() < 1e-8, "{log_weight}");
        }
        assert_eq!([0.0, -800.0, f64::NEG_INFINITY].map(weight), [1.0, 0.0, 0.0]);
    }

    /// Poisson weights, free and cut by a bound on either side of the peak, from hints far off.
    #[test]
    fn sums_match_those_over_every_number() {
        for mean in [0.3, 4.0, 11.0, 150.0, 40_000.0f64] {
            let log_weight = |number: i64| number as f64 * log(mean) - libm::lgamma(number as f64 + 1.0);
            let at = |deviations: f64| (mean + deviations * mean.sqrt()).max(0.0) as i64;
            for span in [(0, 100_000), (0, at(0.5)), (0, at(-3.0)), (at(1.0), 100_000), (at(20.0), 100_000)] {
                let peak = (span.0..=span.1).map(log_weight).fold(f64::MIN, f64::max);
                let exact = peak + log((span.0..=span.1).map(|number| exp(log_weight(number) - peak)).sum());
                for (centre, spread) in [(0.0, 1.0), (90_000.0, 500.0), (mean, mean.sqrt())] {
                    let (mut line, care) = (
                        Line::default(),
                        Care {
                            stride: 1.1,
                            draw_stride: 1.1,
                            smooth: 2.5,
                            depth: 16.0,
                            exact_depth: 5.0,
                            whole: 0,
                        },
                    );
                    line.scan(span, &mut Hint { centre, spread }, care, |number| Ok(log_weight(number)))
                        .unwrap();
                    let error = line.log_sum().unwrap() - exact;
                    assert!(error.abs() < 2e-3, "{mean} over {span:?} from {centre}: {error}");
                }
            }
        }
    }
}
