//! A polynomial that stands in for a costly function across a bell of weights, once a few values show that it may.

use super::Span;
use super::sums::PeakGuess;
use crate::support::error::Result;

/// Where the function is asked, in deviations from the centre. The first four reach as far as all but 1e-4 of the weight.
const POINTS: [f64; 6] = [-1.0, 1.5, -3.5, 4.0, 0.3, 2.8];

/// How much each value may miss what those before it foresee, in tolerances, for the curve to end with it. The fourth
/// lies far out, where a miss is a hundred times the error that is left near the centre.
const ALLOWED_MISSES: [f64; 6] = [0.0, 0.0, 0.0, 60.0, 3.0, 3.0];

/// The curve serves a bell whose centre is within so many deviations of the guess, and that is at most so much wider.
const MOST_SHIFT: f64 = 1.5;
const MOST_WIDENING: f64 = 1.5;

/// In Newton's form.
#[derive(Clone, Copy)]
pub struct Curve {
    points: [f64; POINTS.len()],
    coefficients: [f64; POINTS.len()],
    len: usize,
    around: PeakGuess,
}

impl Curve {
    /// `None` if the span is too short to gain anything, or if the function is not within about `tolerance` of a
    /// polynomial near the centre.
    #[inline]
    pub fn fit(
        span: Span,
        around: PeakGuess,
        tolerance: f64,
        mut function: impl FnMut(i64) -> Result<f64>,
    ) -> Result<Option<Self>> {
        if span.len() <= POINTS.len() as i64 {
            return Ok(None);
        }
        let mut curve = Self { points: [0.0; _], coefficients: [0.0; _], len: 0, around };
        let (mut first, mut last) = (i64::MAX, i64::MIN);
        for (deviations, allowed_miss) in POINTS.into_iter().zip(ALLOWED_MISSES) {
            let mut number = span.nearest((around.centre + deviations * around.deviation + 0.5) as i64);
            if curve.points[..curve.len].contains(&(number as f64)) {
                let free = |number: &i64| {
                    span.contains(*number) && !curve.points[..curve.len].contains(&(*number as f64))
                };
                number = (first..=last + 1).find(free).unwrap_or(first - 1);
            }
            (first, last) = (first.min(number), last.max(number));
            let miss = curve.pass_through(number, function(number)?);
            if !miss.is_finite() {
                return Ok(None);
            }
            if miss.abs() < allowed_miss * tolerance {
                return Ok(Some(curve));
            }
        }
        Ok(None)
    }

    /// The curve of another function through the same points, if they are in the span and have values.
    pub fn alike(&self, span: Span, mut function: impl FnMut(i64) -> Result<f64>) -> Result<Option<Self>> {
        let mut curve = Self { len: 0, ..*self };
        for number in self.points[..self.len].iter().map(|&point| point as i64) {
            if !span.contains(number) || !curve.pass_through(number, function(number)?).is_finite() {
                return Ok(None);
            }
        }
        Ok(Some(curve))
    }

    /// Adds a point, and says by how much the earlier ones missed it.
    #[inline]
    fn pass_through(&mut self, number: i64, value: f64) -> f64 {
        let miss = value - self.at(number);
        let distances: f64 = self.points[..self.len].iter().map(|point| number as f64 - point).product();
        (self.points[self.len], self.coefficients[self.len]) = (number as f64, miss / distances);
        self.len += 1;
        miss
    }

    /// Adds a multiple of a curve through the same points.
    #[inline]
    pub fn add(&mut self, factor: f64, other: &Self) {
        self.coefficients.iter_mut().zip(other.coefficients).for_each(|(own, other)| *own += factor * other);
    }

    #[inline]
    pub fn at(&self, number: i64) -> f64 {
        let terms = self.points[..self.len].iter().zip(self.coefficients).rev();
        terms.fold(0.0, |inner, (point, coefficient)| coefficient + (number as f64 - point) * inner)
    }

    /// Whether the bell that a scan found lies where the function was asked.
    pub fn covers(&self, found: PeakGuess) -> bool {
        let deviation = self.around.deviation.max(0.5);
        (found.centre - self.around.centre).abs() <= MOST_SHIFT * deviation
            && found.deviation <= MOST_WIDENING * deviation
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_follows_a_smooth_function_and_refuses_a_kink() {
        for (centre, deviation) in [(40.0, 6.0), (1.0, 1.0), (0.01, 0.1), (199.0, 1.0)] {
            let fit = |function: fn(f64) -> f64| {
                let around = PeakGuess { centre, deviation };
                Curve::fit(Span::new(0, 200), around, 2e-3, |number| Ok(function(number as f64))).unwrap()
            };
            let smooth = |x: f64| (x + 100.0) * (x + 100.0).ln();
            let curve = fit(smooth).unwrap();
            let near = Span::only(centre as i64).widened(2 * deviation as i64).overlap(Span::new(0, 200));
            assert!(
                near.numbers().all(|number| (curve.at(number) - smooth(number as f64)).abs() < 2e-3),
                "{centre}"
            );
            assert!(
                fit(|x| [1.0, 43.0, 198.0].iter().map(|kink| (x - kink).abs()).sum()).is_none(),
                "{centre}"
            );
            assert!(fit(|_| f64::NEG_INFINITY).is_none());
        }
    }
}
