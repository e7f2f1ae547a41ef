//! The logarithm of a level's weight as a smooth function of real states, by Stirling's formula.
//!
//! A level has `r` nodes, `a` entries that pass, `b` that are found, and `c = 2r - b` collisions. Its rate is
//!
//! ```text
//! log C(a + r, r)  +  log S(a, b, c)  +  log [N(w') falling r] - 2r log w'
//! S(a, b, c) = (b + c)! / b!  times the least of  exp(az) ((exp(z) - 1) / z)^b / z^c
//! ```
//!
//! `S` counts the ways for the edges to reach `a` old entries and all of `b` new ones, and the last part is the
//! chance that the nodes differ. With Stirling's formula the top of the rate is the mean, even of a number
//! that is mostly 0. Bounds are soft: a number that falls under its bound by `x` costs `40 x + x² / (2 softness)`.
//! Under a huge level, thousands can be gained for each node past a bound, so bounds can also be tightened by as much as they yield.

use libm::{expm1, log, log1p};

use crate::diagram::Kind;
use crate::guide::numeric::Span;
use crate::guide::numeric::chain::Pair;

/// The nodes to come and the width, above a level and below it.
type Vector = [f64; 4];

/// A number with its slopes in those four.
#[derive(Clone, Copy)]
pub struct Form {
    pub value: f64,
    slopes: Vector,
}

impl Form {
    pub fn variables(above: Pair, below: Pair) -> [Self; 4] {
        let values = [above[0], above[1], below[0], below[1]];
        std::array::from_fn(|own| Self {
            value: values[own],
            slopes: std::array::from_fn(|other| f64::from(other == own)),
        })
    }

    const fn constant(value: f64) -> Self {
        Self { value, slopes: [0.0; 4] }
    }

    /// `self + factor * other`.
    fn plus(self, factor: f64, other: Self) -> Self {
        let slopes = std::array::from_fn(|variable| self.slopes[variable] + factor * other.slopes[variable]);
        Self { value: self.value + factor * other.value, slopes }
    }

    /// A function of it, with this value and this slope.
    fn mapped(self, value: f64, slope: f64) -> Self {
        Self { value, slopes: self.slopes.map(|own| own * slope) }
    }
}

/// A number for each bound that a level's rate meets, in their order. The first level of all has the most.
pub type ByBound = [f32; 18];

/// A sum of terms, with its first and second derivatives.
pub struct Rate {
    pub value: f64,
    pub slopes: Vector,
    pub bends: [Vector; 4],
    softness: f64,
    tightening: ByBound,
    /// How far each number is under its tightened bound.
    pub shortfalls: ByBound,
    bounds_met: usize,
}

impl Rate {
    pub fn new(softness: f64, tightening: ByBound) -> Self {
        let (slopes, bends) = ([0.0; 4], [[0.0; 4]; 4]);
        Self {
            value: 0.0,
            slopes,
            bends,
            softness,
            tightening,
            shortfalls: ByBound::default(),
            bounds_met: 0,
        }
    }

    /// `nodes` is what the rules allow the level.
    #[inline]
    pub fn add_level(&mut self, kind: Kind, nodes: Span, [t, w, next_t, next_w]: [Form; 4]) {
        let taken = t.plus(-1.0, next_t);
        let passing = w.plus(-1.0, taken);
        let found = next_w.plus(-1.0, passing);
        let collisions = taken.plus(1.0, taken).plus(-1.0, found);
        self.add_bounds(taken, Span::new(if nodes.least > 0 { nodes.least } else { i64::MIN }, nodes.most));
        let [r, a, b, c] = [taken, passing, found, collisions].map(|number| self.positive(number));
        self.add_falling(r, a);
        self.add(r.value * (1.0 - log(r.value)), -log(r.value), r);
        self.add_bend(-1.0 / r.value, r, r);
        self.add_reaching(a, b, c);

        let width = self.positive(next_w.plus(-1.0, Form::constant(1.0))).plus(1.0, Form::constant(1.0));
        let (x, signs) = (width.value, kind.signs() as f64);
        // The last term keeps a pair for the first node, whose frontier has hardly more than one entry on average.
        let linear = kind.equal_child_pairs() as f64 - signs;
        let pairs = width
            .mapped(x * (signs * x + linear) + 1.0 / (x * x), 2.0 * signs * x + linear - 2.0 / (x * x * x));
        let free = self.positive(pairs.plus(-1.0, taken));
        let by_free = self.add_falling(r, free);
        self.add_bend(2.0 * signs * by_free, width, width);

        // The entries that `S` has counted. With `w'` in their place, passing a bound would gain `2r / w'` for each entry.
        let reached = width.plus(1.0, a).plus(-1.0, passing).plus(1.0, b).plus(-1.0, found);
        self.add(-2.0 * r.value * log(reached.value), -2.0 * log(reached.value), r);
        self.add(0.0, -2.0 * r.value / reached.value, reached);
        self.add_bend(2.0 * r.value / (reached.value * reached.value), reached, reached);
        self.add_bend(-4.0 / reached.value, r, reached);
    }

    /// The ways in which the roots make a first frontier.
    pub fn add_roots(&mut self, roots: i64, width: Form) {
        let collisions = Form::constant(roots as f64).plus(-1.0, width);
        let [b, c] = [width, collisions].map(|number| self.positive(number));
        self.add_reaching(Form::constant(0.0), b, c);
    }

    pub fn add_bounds(&mut self, number: Form, span: Span) {
        self.positive(number.plus(-1.0, Form::constant(span.least as f64)));
        self.positive(Form::constant(span.most as f64).plus(-1.0, number));
    }

    /// The number itself where it is well over the softness, and else a little over 0. It adds the cost of the rest.
    #[inline]
    fn positive(&mut self, number: Form) -> Form {
        let (bound, softness) = (self.bounds_met, self.softness);
        self.bounds_met += 1;
        let x = number.value - f64::from(self.tightening[bound]);
        if x > FAR_FROM_BOUND * softness {
            return number;
        }
        let root = (x * x + 4.0 * softness * softness).sqrt();
        let (greater, lesser) = ((root + x.abs()) / 2.0, 2.0 * softness * softness / (root + x.abs()));
        let (over, under) = if x > 0.0 { (greater, lesser) } else { (lesser, greater) };
        self.shortfalls[bound] = (-x).max(0.0) as f32;
        let (cost, fall) = (BOUND_COST + under / softness, under / root);
        self.add(-under * (BOUND_COST + cost) / 2.0, cost * fall, number);
        self.add_bend(-fall * (fall / softness + 2.0 * cost * over / (root * root)), number, number);
        number.mapped(over, over / root)
    }

    /// `log [(taken + left)! / left!]`. It gives its slope in `left`.
    #[inline]
    fn add_falling(&mut self, taken: Form, left: Form) -> f64 {
        let sum = taken.value + left.value;
        let (by_taken, by_left) = (log(sum), log1p(taken.value / left.value));
        self.add(taken.value * (by_taken - 1.0), by_taken, taken);
        self.add(left.value * by_left, by_left, left);
        self.add_bend(1.0 / sum, taken, taken.plus(2.0, left));
        self.add_bend(-taken.value / (sum * left.value), left, left);
        by_left
    }

    /// `log S`.
    #[inline]
    fn add_reaching(&mut self, a: Form, b: Form, c: Form) {
        // At the least, `c = az + b excess(z)`. That is convex in z, so Newton's method descends to it.
        let mut z = c.value / (a.value + b.value / 2.0);
        let (excess, stiffness) = loop {
            let (excess, slope) = excess(z);
            let stiffness = z * (a.value + b.value * slope);
            let step = (a.value * z + b.value * excess - c.value) / stiffness;
            if step.is_nan() || step < 1e-9 {
                break (excess, stiffness);
            }
            z *= 1.0 - step;
        };
        let by_found = if z < SMALL_Z { z * (0.5 + z / 24.0) } else { z + log(-expm1(-z) / z) };
        self.add_falling(c, b);
        for (slope, number) in [(z, a), (by_found, b), (-log(z), c)] {
            self.add(slope * number.value, slope, number);
        }
        let pull = a.mapped(0.0, z).plus(excess, b).plus(-1.0, c);
        self.add_bend(-1.0 / stiffness, pull, pull);
    }

    #[inline]
    fn add(&mut self, value: f64, slope: f64, number: Form) {
        self.value += value;
        self.slopes = Form { value, slopes: self.slopes }.plus(slope, number).slopes;
    }

    /// Adds the second derivatives of `factor * one * other / 2`, as if both were linear.
    #[inline]
    fn add_bend(&mut self, factor: f64, one: Form, other: Form) {
        for (row, bends) in self.bends.iter_mut().enumerate() {
            for (column, bend) in bends.iter_mut().enumerate() {
                *bend += factor / 2.0
                    * (one.slopes[row] * other.slopes[column] + other.slopes[row] * one.slopes[column]);
            }
        }
    }
}

/// What a unit under a bound costs at least. It is more than the slope of any factorial here, so the rate stays
/// concave where a soft number levels off.
const BOUND_COST: f64 = 40.0;

/// So many times the softness from a bound, a number changes by under 1e-8 of itself.
const FAR_FROM_BOUND: f64 = 1e4;

/// Under this, two terms of each series in `z` are good to 1e-9.
const SMALL_Z: f64 = 0.01;

/// `z / (1 - exp(-z)) - 1`, the collisions for each entry that is found, and its slope.
fn excess(z: f64) -> (f64, f64) {
    if z < SMALL_Z {
        return (z * (0.5 + z / 12.0), 0.5 + z / 6.0);
    }
    let reached = -expm1(-z);
    (z / reached - 1.0, (reached - z * (1.0 - reached)) / (reached * reached))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::guide::log_wirings::saddle::Growth;
    use crate::guide::numeric::falling::log_binomial;

    #[test]
    fn it_is_near_the_exact_logarithm_and_has_its_own_derivatives() {
        let rate = |[t, w, next_t, next_w]: Vector| {
            let mut rate = Rate::new(1e-4, ByBound::default());
            rate.add_level(Kind::Bcdd, Span::new(0, 1 << 40), Form::variables([t, w], [next_t, next_w]));
            rate
        };
        for [w, r, next_w] in
            [[9000, 3000, 10_000], [9000, 8800, 300], [90_000, 300, 90_100], [500, 490, 980]]
        {
            let growth = Growth { kind: Kind::Bcdd, from: w - r, to: next_w, wired: 0, nodes: r };
            let exact = log_binomial(w as i64, r as i64) + growth.log_wirings();
            let at = [r, w, 0, next_w].map(|number| number as f64);
            assert!((rate(at).value - exact).abs() < 12.0, "{growth:?}");
            for variable in 0..4 {
                let moved = |by: f64| {
                    rate(std::array::from_fn(|other| at[other] + by * f64::from(other == variable)))
                };
                let (less, more) = (moved(-0.01), moved(0.01));
                assert!(
                    ((more.value - less.value) / 0.02 - rate(at).slopes[variable]).abs() < 1e-5,
                    "{growth:?}"
                );
                for other in 0..4 {
                    let bend = (more.slopes[other] - less.slopes[other]) / 0.02;
                    assert!((bend - rate(at).bends[variable][other]).abs() < 1e-5, "{growth:?}");
                }
            }
        }
    }
}
