//! Interpolation by a polynomial through the nearest knots, as weights for the values at those knots.

use std::ops::Range;

use super::Span;
use crate::support::error::Result;
use crate::support::memory::{Grow, push};

/// The most knots that one polynomial goes through.
pub(crate) const ORDER: usize = 6;

/// Past the last knot, a parabola continues the polynomial. It goes through three points that are this
/// share of the last gap apart, which is close enough to keep the slope.
const EDGE_STEP: f64 = 1.0 / 8.0;

/// A logarithm whose knots double their gaps bends twice as much in a gap as on its smoother side.
const MOST_BEND: f64 = 3.0;

/// Past the knots, an upward bend lasts for so many gaps. Without an end it would outgrow every factorial.
const RISING_GAPS: f64 = 4.0;

/// Next to a gap that was halved once more, a gap is twice as long, and a little more by rounding.
const MOST_GAP_RATIO: f64 = 3.0;

/// How much the value at each of `len` knots from `first` on counts.
#[derive(Clone, Copy)]
pub struct Weights {
    first: usize,
    len: usize,
    of: [f64; ORDER],
    /// Which of the gaps between them is nearest.
    gap: usize,
    /// How much the result may bend upwards past the knots.
    most_rise: f64,
    is_outside: bool,
    /// Whether the values are known to have no cliff.
    is_smooth: bool,
}

impl Weights {
    /// The knots are whole numbers, ascending.
    #[inline]
    pub fn at(knots: &[f64], x: f64) -> Self {
        let (count, last) = (knots.len(), knots[knots.len() - 1]);
        let above = if last - knots[0] == (count - 1) as f64 && x == x as i64 as f64 {
            ((x - knots[0]) as usize).min(count)
        } else {
            knots.partition_point(|&knot| knot < x)
        };
        if knots.get(above) == Some(&x) {
            return Self {
                first: above,
                len: 1,
                of: [0.0; ORDER],
                gap: 0,
                most_rise: 0.0,
                is_outside: false,
                is_smooth: false,
            };
        }
        let len = count.min(ORDER);
        let first = above.saturating_sub(ORDER / 2).min(count - len);
        let knots = &knots[first..first + len];
        let of = match above {
            _ if len <= 3 => lagrange(knots, x),
            0 => past_edge(knots, knots[0], knots[1], x),
            _ if above == count => past_edge(knots, last, knots[len - 2], x),
            _ => lagrange(knots, x),
        };
        Self {
            first,
            len,
            of,
            gap: (above.min(count - 1) - first).saturating_sub(1),
            most_rise: f64::INFINITY,
            is_outside: above == 0 || above == count,
            is_smooth: false,
        }
    }

    pub fn rising_at_most(self, bend: f64) -> Self {
        if self.is_outside { Self { most_rise: bend, ..self } } else { self }
    }

    /// For values without a cliff, which need no limit between their knots.
    pub fn smooth_if(self, is_smooth: bool) -> Self {
        Self { is_smooth: is_smooth && !self.is_outside, ..self }
    }

    /// The numbers of the two knots around the point, or of the one that it is.
    pub fn nearest(&self) -> [usize; 2] {
        [self.first + self.gap, self.first + (self.gap + 1).min(self.len - 1)]
    }

    /// `value` takes the number of a knot.
    #[inline]
    pub fn apply_freely(&self, mut value: impl FnMut(usize) -> f64) -> f64 {
        // Values are huge beside their differences, so the weights' rounding must not touch their size.
        let base = value(self.first);
        (1..self.len).fold(0.0, |sum, knot| sum + self.of[knot] * (value(self.first + knot) - base)) + base
    }

    /// The same with a limit. Next to a cliff a polynomial swings far, so the result bends
    /// not much more than the values do on the smoother side.
    #[inline]
    pub fn apply(&self, knots: &[f64], x: f64, mut value: impl FnMut(usize) -> f64) -> f64 {
        if self.len == 1 || self.is_smooth {
            return self.apply_freely(value);
        }
        let base = value(self.first);
        let (knots, mut values, mut sum) = (&knots[self.first..self.first + self.len], [0.0; ORDER], 0.0);
        for (knot, above_base) in values.iter_mut().enumerate().take(self.len).skip(1) {
            *above_base = value(self.first + knot) - base;
            sum += self.of[knot] * *above_base;
        }
        let gap = self.gap;
        let straight =
            values[gap] + (values[gap + 1] - values[gap]) / (knots[gap + 1] - knots[gap]) * (x - knots[gap]);
        if self.len < 4 {
            return base + straight;
        }
        let (bend, reach) = (most_bend(knots, &values, gap), ((x - knots[gap]) * (x - knots[gap + 1])).abs());
        let rising_reach = (RISING_GAPS * (knots[gap + 1] - knots[gap])).powi(2);
        base + sum
            .max(straight - bend * reach)
            .min(straight + bend.min(self.most_rise) * reach.min(rising_reach))
    }
}

/// The interpolated value at `x`.
#[inline]
pub fn interpolate(knots: &[f64], values: &[f64], x: f64) -> f64 {
    Weights::at(knots, x).apply(knots, x, |knot| values[knot])
}

/// What [`interpolate`] adds to the straight line within one gap. It is for values that are read many times.
#[derive(Clone, Copy, Default)]
pub struct Bow {
    /// The bend as a cubic in the distance from the gap's first knot, and its limit.
    bend: [f32; ORDER - 2],
    most_bend: f32,
}

impl Bow {
    /// For the gap after knot number `gap`.
    pub fn new(knots: &[f64], values: &[f64], gap: usize) -> Self {
        let len = knots.len().min(ORDER);
        if len < 4 || knots[gap + 1] - knots[gap] == 1.0 {
            return Self::default();
        }
        let first = (gap + 1).saturating_sub(ORDER / 2).min(knots.len() - len);
        let (knots, values, gap) = (&knots[first..first + len], &values[first..first + len], gap - first);
        let slope = |one: usize, other: usize| (values[other] - values[one]) / (knots[other] - knots[one]);
        let (mut places, mut bends) = ([0.0; ORDER - 2], [0.0; ORDER - 2]);
        for (other, knot) in (0..gap).chain(gap + 2..len).enumerate() {
            places[other] = knots[knot] - knots[gap];
            bends[other] = (slope(gap + 1, knot) - slope(gap, gap + 1)) / places[other];
        }
        // Newton's divided differences, and then their expansion in powers.
        for order in 1..len - 2 {
            for own in (order..len - 2).rev() {
                bends[own] = (bends[own] - bends[own - 1]) / (places[own] - places[own - order]);
            }
        }
        for order in (0..len - 3).rev() {
            (order..len - 3).for_each(|power| bends[power] -= places[order] * bends[power + 1]);
        }
        Self { bend: bends.map(|bend| bend as f32), most_bend: most_bend(knots, values, gap) as f32 }
    }

    /// The value at `x`, from the gap's two knots and their values.
    #[inline]
    pub fn value(&self, [start, end]: [f64; 2], [first, last]: [f64; 2], x: f64) -> f64 {
        let (past, most) = (x - start, f64::from(self.most_bend));
        let bend = self.bend.iter().rev().fold(0.0, |sum, &power| sum * past + f64::from(power));
        first + past * ((last - first) / (end - start) + (x - end) * bend.max(-most).min(most))
    }
}

/// How much a polynomial through four or more knots may bend within a gap.
#[inline]
fn most_bend(knots: &[f64], values: &[f64], gap: usize) -> f64 {
    let slope = |gap: usize| (values[gap + 1] - values[gap]) / (knots[gap + 1] - knots[gap]);
    let bend = |gap: usize| ((slope(gap + 1) - slope(gap)) / (knots[gap + 2] - knots[gap])).abs();
    let last = knots.len() - 4;
    MOST_BEND * bend((gap.max(1) - 1).min(last)).min(bend(gap.clamp(1, last + 1)))
}

/// With so many gaps, unless the span is shorter.
pub fn even_knots(span: Span, gaps: i64) -> impl Iterator<Item = i64> {
    let gaps = gaps.min(span.most - span.least);
    (0..=gaps).map(move |knot| span.least + (2 * knot * (span.most - span.least) + gaps) / (2 * gaps.max(1)))
}

/// A function at knots that lie closer where it is hard to interpolate. It may be minus infinity.
#[derive(Default)]
pub struct Samples {
    pub knots: Vec<f64>,
    pub values: Vec<f64>,
    /// The middles of the gaps that are still to be tested.
    untested: Vec<i64>,
}

impl Samples {
    /// Starts with so many even gaps, and halves each until the value in its middle is foreseen within
    /// the `tolerance` there.
    pub fn take(
        &mut self,
        span: Span,
        gaps: i64,
        tolerance: impl Fn(i64) -> f64,
        mut function: impl FnMut(i64) -> Result<f64>,
    ) -> Result<()> {
        self.knots.clear();
        self.values.clear();
        for knot in even_knots(span, gaps) {
            push(&mut self.knots, knot as f64).and(push(&mut self.values, function(knot)?))?;
        }
        self.untested.clear();
        (1..self.knots.len()).try_for_each(|above| self.test_later(above))?;
        self.test_middles(&tolerance, &mut function)
    }

    /// Ragged values can pass the test of a middle by chance. This also halves each gap that is far longer than a neighbour.
    pub fn even_out_gaps(
        &mut self,
        tolerance: impl Fn(i64) -> f64,
        mut function: impl FnMut(i64) -> Result<f64>,
    ) -> Result<()> {
        loop {
            self.untested.clear();
            for above in 1..self.knots.len() {
                let gap = |above: usize| self.knots[above] - self.knots[above - 1];
                let beside =
                    [above - 1, above + 1].into_iter().filter(|other| (1..self.knots.len()).contains(other));
                if beside.map(gap).any(|other| gap(above) > MOST_GAP_RATIO * other) {
                    self.test_later(above)?;
                }
            }
            if self.untested.is_empty() {
                return Ok(());
            }
            self.test_middles(&tolerance, &mut function)?;
        }
    }

    fn test_middles(
        &mut self,
        tolerance: &impl Fn(i64) -> f64,
        function: &mut impl FnMut(i64) -> Result<f64>,
    ) -> Result<()> {
        let mut tested = 0;
        while let Some(&middle) = self.untested.get(tested) {
            let (value, above) =
                (function(middle)?, self.knots.partition_point(|&knot| knot < middle as f64));
            let is_foreseen = match self.finite_around(above) {
                Some(run) => {
                    let foreseen = interpolate(&self.knots[run.clone()], &self.values[run], middle as f64);
                    (foreseen - value).abs() <= tolerance(middle)
                }
                None => [self.values[above - 1], value, self.values[above]] == [f64::NEG_INFINITY; 3],
            };
            self.knots.grow(1).and(self.values.grow(1))?;
            self.knots.insert(above, middle as f64);
            self.values.insert(above, value);
            if !is_foreseen {
                self.test_later(above).and(self.test_later(above + 1))?;
            }
            tested += 1;
        }
        Ok(())
    }

    fn test_later(&mut self, above: usize) -> Result<()> {
        let [before, after] = [above - 1, above].map(|knot| self.knots[knot] as i64);
        if after - before > 1 { push(&mut self.untested, before + (after - before) / 2) } else { Ok(()) }
    }

    /// The run of finite values that holds the gap before knot number `above`.
    fn finite_around(&self, above: usize) -> Option<Range<usize>> {
        let finite = |values: &mut dyn Iterator<Item = &f64>| {
            values.take(ORDER).take_while(|value| value.is_finite()).count()
        };
        let (before, after) =
            (finite(&mut self.values[..above].iter().rev()), finite(&mut self.values[above..].iter()));
        (before > 0 && after > 0).then_some(above - before..above + after)
    }
}

#[inline]
fn lagrange(knots: &[f64], x: f64) -> [f64; ORDER] {
    #[inline(always)]
    fn of_length(knots: &[f64], x: f64) -> [f64; ORDER] {
        let mut weights = [0.0; ORDER];
        for (own, (weight, knot)) in weights.iter_mut().zip(knots).enumerate() {
            let others = knots.iter().enumerate().filter(|&(other, _)| other != own);
            let (above, below) = others
                .fold((1.0, 1.0), |(above, below), (_, other)| (above * (x - other), below * (knot - other)));
            *weight = above / below;
        }
        weights
    }
    // A known length unrolls the products.
    if knots.len() == ORDER { of_length(&knots[..ORDER], x) } else { of_length(knots, x) }
}

#[cold]
fn past_edge(knots: &[f64], edge: f64, inner: f64, x: f64) -> [f64; ORDER] {
    let step = ((inner - edge).abs() * EDGE_STEP).max(1.0).copysign(inner - edge);
    let points = [edge, edge + step, edge + 2.0 * step];
    let (shares, inside) = (lagrange(&points, x), points.map(|point| lagrange(knots, point)));
    std::array::from_fn(|knot| (0..3).map(|point| shares[point] * inside[point][knot]).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bow_gives_the_interpolated_values_even_next_to_a_cliff() {
        let knots = [
            1e6,
            1e6 + 700.0,
            1e6 + 1500.0,
            1e6 + 1900.0,
            1e6 + 2100.0,
            1e6 + 2101.0,
            1e6 + 2500.0,
            1e6 + 4000.0,
        ];
        let smooth = knots.map(|knot: f64| 1e7 + 900.0 * (knot - 999_000.0).ln());
        let mut cliff = smooth;
        cliff[0] -= 5000.0;
        for (values, len) in
            [smooth, cliff].into_iter().flat_map(|values| (2..=8).map(move |len| (values, len)))
        {
            let (knots, values) = (&knots[..len], &values[..len]);
            for gap in 0..len - 1 {
                let x = (0.3 * knots[gap] + 0.7 * knots[gap + 1]).round();
                let found = Bow::new(knots, values, gap).value(
                    [knots[gap], knots[gap + 1]],
                    [values[gap], values[gap + 1]],
                    x,
                );
                assert!((found - interpolate(knots, values, x)).abs() < 1e-4, "gap {gap} of {len} knots");
            }
        }
    }

    #[test]
    fn it_is_exact_on_quintics_inside_and_on_parabolas_everywhere() {
        let quintic = |x: f64| x * (x * x * (0.001 * x * x - 0.2) + 3.0);
        let parabola = |x: f64| 1e6 + x * (2.0 - 0.1 * x);
        for knots in [[-9.0, -4.0, 0.0, 1.0, 3.0, 7.0, 12.0, 31.0], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]]
        {
            for x in (-100..=100).map(|half| f64::from(half) / 2.0) {
                assert!((interpolate(&knots, &knots.map(parabola), x) - parabola(x)).abs() < 1e-5, "{x}");
                if (knots[0]..=knots[7]).contains(&x) {
                    let unlimited = Weights::at(&knots, x).apply_freely(|knot| quintic(knots[knot]));
                    assert!((unlimited - quintic(x)).abs() < 1e-8, "{x}");
                }
            }
        }
    }
}
