//! A function of two whole numbers that is known on a grid: a quadratic, and a small remainder.
//!
//! Between the knots, polynomials follow the remainder. Past them only the quadratic goes on. Sums
//! seek out values that are too high, so anything that magnified the errors of the outer knots would
//! make those grow from level to level.

use std::ops::RangeInclusive;

use super::curve::{Curve, ORDER, stencil};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled};

/// No value is kept as further under the quadratic of the inner knots than this.
const DEEPEST: f64 = 30.0;

pub struct Surface {
    knots: [Vec<f64>; 2],
    quadratic: Quadratic,
    /// A row for each `x`.
    remainders: Vec<f64>,
    /// Where the function is minus infinity. The remainder there only serves the neighbours.
    gaps: Vec<bool>,
}

impl Surface {
    /// `values` has a row for each `x`. The quadratic is believed up to `trust` times as far from the
    /// middle as the knots reach.
    pub fn new(knots: [Vec<f64>; 2], mut values: Vec<f64>, trust: f64) -> Result<Self> {
        let [xs, ys] = &knots;
        let points = || xs.iter().flat_map(|&x| ys.iter().map(move |&y| [x, y]));
        let axes = [xs, ys].map(|knots| Axis::of(knots, trust));
        let fit = |values: &[f64], is_used: &dyn Fn([f64; 2]) -> bool| {
            let known = points().zip(values.iter().copied());
            Quadratic::fit(axes, known.filter(|&(point, value)| value.is_finite() && is_used(point)))
        };
        // Polynomials would ring around a cliff. So far down, its depth matters to no sum.
        let [inner_xs, inner_ys] = [xs, ys].map(|knots| inner(knots));
        let middle = fit(&values, &|[x, y]| inner_xs.contains(&x) && inner_ys.contains(&y));
        if middle.has_all_terms(&knots) {
            let known = values.iter_mut().zip(points()).filter(|(value, _)| value.is_finite());
            known.for_each(|(value, [x, y])| *value = value.max(middle.along(x)(y) - DEEPEST));
        }
        let quadratic = fit(&values, &|_| true);
        let gaps = collected(values.iter().map(|value| !value.is_finite()))?;
        values.iter_mut().zip(points()).for_each(|(value, [x, y])| *value -= quadratic.along(x)(y));

        values.chunks_mut(ys.len()).for_each(|row| fill_gaps(ys, row));
        let mut column = filled(0.0, xs.len())?;
        for place in 0..ys.len() {
            column
                .iter_mut()
                .zip(values[place..].iter().step_by(ys.len()))
                .for_each(|(to, from)| *to = *from);
            fill_gaps(xs, &mut column);
            values[place..].iter_mut().step_by(ys.len()).zip(&column).for_each(|(to, from)| *to = *from);
        }
        Ok(Self { knots, quadratic, remainders: values, gaps })
    }

    /// The knots on each axis.
    pub fn knots(&self) -> [usize; 2] {
        self.knots.each_ref().map(Vec::len)
    }

    /// The function of `y` at one `x`. It keeps its values in `scratch`.
    pub fn row<'a>(
        &'a self,
        x: f64,
        has_gaps: bool,
        scratch: &'a mut Vec<f64>,
    ) -> Result<impl FnMut(f64) -> f64 + 'a> {
        let [xs, ys] = &self.knots;
        let above = xs.partition_point(|&knot| knot < x);
        let (remainders, gaps) = if xs.get(above) == Some(&x) {
            let row = above * ys.len()..(above + 1) * ys.len();
            (
                &self.remainders[row.clone()],
                Some(&self.gaps[row]).filter(|gaps| has_gaps && gaps.contains(&true)),
            )
        } else {
            self.blend_rows(x, above, scratch)?;
            (&scratch[..], None)
        };
        let (mut remainder, quadratic) = (Curve::new(ys, remainders), self.quadratic.along(x));
        let is_gap = move |y: f64| {
            gaps.is_some_and(|gaps| ys.binary_search_by(|knot| knot.total_cmp(&y)).is_ok_and(|at| gaps[at]))
        };
        Ok(move |y: f64| if is_gap(y) { f64::NEG_INFINITY } else { quadratic(y) + remainder.at(y) })
    }

    /// Lagrange's formula serves all columns at once.
    fn blend_rows(&self, x: f64, above: usize, blend: &mut Vec<f64>) -> Result<()> {
        let ([xs, ys], rows) = (&self.knots, stencil(above, self.knots[0].len()));
        blend.clear();
        blend.grow(ys.len())?;
        blend.resize(ys.len(), 0.0);
        for (row, remainders) in rows.clone().zip(self.remainders[rows.start * ys.len()..].chunks(ys.len())) {
            // A known length unrolls the products.
            let weight = match <&[f64; ORDER]>::try_from(&xs[rows.clone()]) {
                Ok(knots) => lagrange(knots, xs[row], x),
                Err(_) => lagrange(&xs[rows.clone()], xs[row], x),
            };
            blend.iter_mut().zip(remainders).for_each(|(sum, remainder)| *sum += weight * remainder);
        }
        Ok(())
    }
}

/// The middle half of the knots' range, and at least the three knots nearest to its centre.
fn inner(knots: &[f64]) -> RangeInclusive<f64> {
    let (first, last) = (knots[0], knots[knots.len() - 1]);
    let above = knots.partition_point(|&knot| knot < first.midpoint(last));
    let (low, high) = (knots[above.saturating_sub(2)], knots[(above + 1).min(knots.len() - 1)]);
    low.min(0.75 * first + 0.25 * last)..=high.max(0.25 * first + 0.75 * last)
}

/// The weight at `x` of one of the knots.
#[inline(always)]
fn lagrange(knots: &[f64], knot: f64, x: f64) -> f64 {
    let others = knots.iter().filter(|&&other| other != knot);
    let (top, bottom) =
        others.fold((1.0, 1.0), |(top, bottom), other| (top * (x - other), bottom * (knot - other)));
    top / bottom
}

/// Continues the values into each stretch of minus infinity, by a parabola. If all are, they stay so.
fn fill_gaps(knots: &[f64], values: &mut [f64]) {
    let Some(first) = values.iter().position(|value| value.is_finite()) else { return };
    let end = first + values[first..].iter().take_while(|value| value.is_finite()).count();
    for gap in (0..first).chain(end..values.len()) {
        let used =
            if gap < first { first..end.min(first + 3) } else { first.max(end.saturating_sub(3))..end };
        if !values[gap].is_finite() {
            values[gap] = used
                .clone()
                .map(|at| values[at] * lagrange(&knots[used.clone()], knots[at], knots[gap]))
                .sum();
        }
    }
}

/// Maps an axis's knots to the range from -1 to 1.
#[derive(Clone, Copy)]
struct Axis {
    middle: f64,
    scale: f64,
    /// How far the quadratic is believed, after that mapping.
    trusted: f64,
}

impl Axis {
    fn of(knots: &[f64], trust: f64) -> Self {
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let scale = 2.0 / (last - first).max(1.0);
        Self { middle: (first + last) / 2.0, scale, trusted: trust + 2.0 * trust * scale }
    }

    fn map(self, at: f64) -> f64 {
        (at - self.middle) * self.scale
    }
}

#[derive(Clone, Copy)]
struct Quadratic {
    axes: [Axis; 2],
    /// Of 1, x, y, x x, x y and y y.
    coefficients: [f64; 6],
}

impl Quadratic {
    /// By least squares. A term that the points cannot tell from the earlier ones is left out.
    fn fit(axes: [Axis; 2], points: impl Iterator<Item = ([f64; 2], f64)>) -> Self {
        let (mut equations, mut offset) = ([[0.0; 7]; 6], None);
        for ([x, y], value) in points {
            let (x, y) = (axes[0].map(x), axes[1].map(y));
            let terms = [1.0, x, y, x * x, x * y, y * y, value - *offset.get_or_insert(value)];
            for (equation, factor) in equations.iter_mut().zip(terms) {
                equation.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
            }
        }
        for pivot in 0..6 {
            let divisor = equations[pivot][pivot];
            let row = equations[pivot].map(|entry| if divisor > 1e-9 { entry / divisor } else { 0.0 });
            for equation in &mut equations {
                let factor = equation[pivot];
                equation.iter_mut().zip(row).for_each(|(entry, own)| *entry -= factor * own);
            }
            equations[pivot] = row;
        }
        let mut coefficients = equations.map(|equation| equation[6]);
        coefficients[0] += offset.unwrap_or(0.0);
        Self { axes, coefficients }
    }

    /// Whether the points were enough for each term that the knots can show.
    fn has_all_terms(&self, knots: &[Vec<f64>; 2]) -> bool {
        let [xs, ys] = knots.each_ref().map(Vec::len);
        let needed = [true, xs > 1, ys > 1, xs > 2, xs > 1 && ys > 1, ys > 2];
        self.coefficients.iter().zip(needed).all(|(&coefficient, needed)| coefficient != 0.0 || !needed)
    }

    /// The function of `y` at one `x`. Far from the knots it turns down, so that no sum strays there.
    fn along(&self, x: f64) -> impl Fn(f64) -> f64 + use<> {
        let ([one, of_x, of_y, xx, xy, yy], [x_axis, y_axis]) = (self.coefficients, self.axes);
        let penalty = move |axis: Axis, at: f64, bend: f64| {
            let beyond = (at.abs() - axis.trusted).max(0.0);
            (bend.abs() + xy.abs() + 5.0) * beyond * beyond
        };
        let x = x_axis.map(x);
        let (constant, slope) = (one + x * (of_x + x * xx) - penalty(x_axis, x, xx), of_y + x * xy);
        move |y| {
            let y = y_axis.map(y);
            constant + y * (slope + y * yy) - penalty(y_axis, y, yy)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_goes_on_as_its_quadratic_and_keeps_its_gaps() {
        let knots = [vec![0.0, 7.0, 15.0, 30.0], vec![-4.0, -3.0, -2.0, 0.0, 6.0]];
        let truth = |x: f64, y: f64| 1e6 + 9.0 * x - y + 0.01 * x * x - 0.05 * x * y - 0.2 * y * y;
        let known = |x: f64, y: f64| if x == 30.0 && y < -2.0 { f64::NEG_INFINITY } else { truth(x, y) };
        let values = knots[0].iter().flat_map(|&x| knots[1].iter().map(move |&y| known(x, y))).collect();
        let (surface, scratch) = (Surface::new(knots, values, 3.0).unwrap(), &mut Vec::new());
        let mut at = |x, y| surface.row(x, true, scratch).unwrap()(y);
        for (x, y) in [(3.0, 1.0), (29.0, -4.0), (-20.0, 14.0), (50.0, -10.0)] {
            assert!((at(x, y) - truth(x, y)).abs() < 1e-6, "{x}, {y}");
        }
        assert!(at(30.0, -3.0) == f64::NEG_INFINITY && at(500.0, 0.0) < truth(500.0, 0.0) - 1000.0);
    }
}
