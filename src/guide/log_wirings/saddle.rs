//! `log A`: the logarithm of the number of ways to wire a level.
//!
//! `A` is the divided difference, at the points `from..=to`, of `f(X)`, the product of `N(X) - i`
//! over the nodes. That is an alternating sum, and also the mean of `f(X) Y / prod(X - j)` over a
//! circle `X = centre + Y` around the points. The circle through the real saddle cancels nothing.

use std::f64::consts::{PI, TAU};

use libm::{exp, log};
use num_complex::Complex64 as Complex;

use crate::diagram::Kind;
use crate::guide::numeric::falling::{complex_log_falling, derivatives, log_falling};
use crate::support::stream::Stream;

/// The recurrence itself fits a double up to this many collisions, and is the quickest way up to
/// this many nodes times collisions.
const FEW_COLLISIONS: usize = 24;
const FEW_STEPS: usize = 800;

/// The terms of an alternating sum add up to about the exponential of the second. Past this they cancel too much.
const MOST_SECOND_TERM: f64 = 3.5;

/// Wirings by their collisions, after two zeros, in units of the ways of a node without any.
pub type ByCollisions = [f64; FEW_COLLISIONS + 3];

/// Wiring `nodes` more nodes, after `wired` others, so as to grow a frontier `from` entries `to`.
/// It must be possible.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub kind: Kind,
    pub from: usize,
    pub to: usize,
    pub wired: usize,
    pub nodes: usize,
}

/// The integrand where it is least on the real axis, and its cumulants in `log Y`.
struct Saddle {
    radius: f64,
    cumulants: [f64; 4],
}

impl Growth {
    /// Good to the rounding of its terms.
    pub fn log_wirings(self) -> f64 {
        self.without_integral(1e-13).unwrap_or_else(|| self.integral(&self.saddle(1e-9), 23.0))
    }

    /// Good to 1e-2, which is enough to guide a draw, and several times as fast.
    pub fn quick_log_wirings(self) -> f64 {
        self.without_integral(1e-5).unwrap_or_else(|| {
            let saddle = self.saddle(1e-4);
            self.expansion(&saddle).unwrap_or_else(|| self.integral(&saddle, 9.0))
        })
    }

    /// The number of functions `X` with which wiring at random is most likely to end at `to`.
    pub fn best_supply(self) -> f64 {
        let slope = |beyond: f64| {
            let x = self.to as f64 + beyond;
            self.f_derivatives(x)[0] - derivatives(x - self.from as f64, self.gained())[0]
        };
        let (mut low, mut high) = (-7.0, 42.0);
        while high - low > 1.0 / (self.nodes as f64).sqrt() / 4.0 {
            let middle = (low + high) / 2.0;
            *(if slope(exp(middle)) < 0.0 { &mut low } else { &mut high }) = middle;
        }
        self.to as f64 + if low == -7.0 { 0.0 } else { exp(low) }
    }

    /// Each node takes any free pair of a `supply` of functions. It tells `note` how many entries each one adds,
    /// and says how wide the frontier got. It stops once that is past `to`.
    #[inline]
    pub fn wire_at_random(self, supply: f64, stream: &mut Stream, mut note: impl FnMut(u8)) -> usize {
        let (all_pairs, mut entries) = (self.free_pairs(supply), self.from);
        for node in 0..self.nodes {
            let none = self.free_pairs(entries as f64) - node as f64;
            let one = self.kind.ways(1, entries, 0) as f64 * (supply - entries as f64);
            let drawn = stream.fraction() * (all_pairs - node as f64);
            let new = u8::from(drawn >= none) + u8::from(drawn >= none + one);
            note(new);
            entries += usize::from(new);
            if entries > self.to {
                break;
            }
        }
        entries
    }

    fn gained(self) -> f64 {
        (self.to - self.from) as f64
    }

    fn centre(self) -> f64 {
        (self.from + self.to) as f64 / 2.0
    }

    /// `N(x)`, less the pairs that are taken.
    pub fn free_pairs<T>(self, x: T) -> T
    where
        T: Copy + std::ops::Mul<Output = T> + std::ops::Mul<f64, Output = T> + std::ops::Add<f64, Output = T>,
    {
        let signs = self.kind.signs() as f64;
        x * (x * signs + (self.kind.equal_child_pairs() as f64 - signs)) + -(self.wired as f64)
    }

    fn log_f(self, x: f64) -> f64 {
        let (pairs, nodes) = (self.free_pairs(x), self.nodes as f64);
        if pairs - nodes > -1.0 { log_falling(pairs, nodes) } else { f64::NEG_INFINITY }
    }

    fn f_derivatives(self, x: f64) -> [f64; 4] {
        let [d1, d2, d3, d4] = derivatives(self.free_pairs(x), self.nodes as f64);
        let bend = 2.0 * self.kind.signs() as f64;
        let slope = bend * (x - 0.5) + self.kind.equal_child_pairs() as f64;
        let square = slope * slope;
        [
            d1 * slope,
            d2 * square + d1 * bend,
            (d3 * square + 3.0 * d2 * bend) * slope,
            (d4 * square + 6.0 * d3 * bend) * square + 3.0 * d2 * bend * bend,
        ]
    }

    /// A series ends with a term under `least_term`.
    fn without_integral(self, least_term: f64) -> Option<f64> {
        if self.collisions() == 0 {
            Some(self.nodes as f64 * log(self.kind.signs() as f64))
        } else if self.has_few_collisions() {
            Some(self.look_up(&self.by_collisions(self.collisions())))
        } else {
            self.alternating_sum(least_term)
        }
    }

    /// The edges that do not make a new entry.
    fn collisions(self) -> usize {
        2 * self.nodes - (self.to - self.from)
    }

    /// The most for which [`by_collisions`](Self::by_collisions) is the quickest way.
    pub fn few_collisions(self) -> usize {
        FEW_COLLISIONS.min(FEW_STEPS / self.nodes.max(1))
    }

    pub fn has_few_collisions(self) -> bool {
        (1..=self.few_collisions()).contains(&self.collisions())
    }

    /// It serves every `to` with up to so many collisions.
    pub fn by_collisions(self, collisions: usize) -> ByCollisions {
        let (signs, equal_child_pairs) = (self.kind.signs() as f64, self.kind.equal_child_pairs() as f64);
        let (mut ways, per_sign) = ([0.0; _], 1.0 / signs);
        ways[2] = 1.0;
        for node in 0..self.nodes {
            let most = collisions.min(2 * node + 2);
            let mut after = (self.from + 2 * node + 2 - most) as f64;
            for met in (1..most + 1).rev() {
                let (one, none) =
                    (2.0 * signs * (after - 1.0) + equal_child_pairs, self.free_pairs(after) - node as f64);
                ways[met + 2] += (one * ways[met + 1] + none.max(0.0) * ways[met]) * per_sign;
                after += 1.0;
            }
        }
        ways
    }

    pub fn look_up(self, ways: &ByCollisions) -> f64 {
        log(ways[self.collisions() + 2]) + self.nodes as f64 * log(self.kind.signs() as f64)
    }

    /// `(1/b!) sum of (-1)^j C(b, j) f(to - j)`, where little of it cancels.
    fn alternating_sum(self, least_term: f64) -> Option<f64> {
        let (gained, to) = (self.gained(), self.to as f64);
        // The terms are about C(b, j) q^j, where q = f(to - 1) / f(to) is at most this.
        let ratio = exp(-2.0 * self.nodes as f64 / to);
        if gained * ratio > MOST_SECOND_TERM && 4.0 * (self.wired + self.nodes) as f64 <= to * to {
            return None;
        }
        let (first, mut binomial, mut sum, mut magnitude) = (self.log_f(to), 1.0, 1.0, 1.0);
        for j in 1..=self.to - self.from {
            binomial *= (j as f64 - 1.0 - gained) / j as f64;
            let term = binomial * exp(self.log_f(to - j as f64) - first);
            (sum, magnitude) = (sum + term, magnitude + term.abs());
            if term.abs() < least_term || magnitude > 30.0 {
                break;
            }
        }
        (magnitude <= 30.0 && sum * 500.0 > magnitude).then(|| first + log(sum) - log_falling(gained, gained))
    }

    /// By Newton's method in the logarithm of the distance from `to`, until the square of the miss, in
    /// deviations, is under `tolerance`.
    fn saddle(self, tolerance: f64) -> Saddle {
        let (gained, edges, to) = (self.gained(), 2.0 * self.nodes as f64, self.to as f64);
        let mut beyond =
            (gained / libm::expm1(edges / to) * (1.0 + gained / (edges - gained) / 2.0)).max(0.5);
        let mut rounds = 0;
        loop {
            let (of_f, of_points) =
                (self.f_derivatives(to + beyond), derivatives(gained + beyond, gained + 1.0));
            let (radius, mut power) = (beyond + gained / 2.0, 1.0);
            let [d1, d2, d3, d4] = std::array::from_fn(|order| {
                power *= radius;
                power * (of_f[order] - of_points[order])
            });
            let cumulants = [d1 + 1.0, d1 + d2, d1 + 3.0 * d2 + d3, d1 + 7.0 * d2 + 6.0 * d3 + d4];
            rounds += 1;
            if cumulants[0] * cumulants[0] < tolerance * cumulants[1] || rounds == 60 {
                return Saddle { radius, cumulants };
            }
            let step = (-cumulants[0] / cumulants[1].max(1e-3) * radius / beyond).clamp(-1.5, 1.5);
            beyond *= (2.0 + step) / (2.0 - step);
        }
    }

    fn log_integrand(self, y: Complex) -> Complex {
        let x = y + self.centre();
        complex_log_falling(self.free_pairs(x), self.nodes as f64)
            - complex_log_falling(x - self.from as f64, self.gained() + 1.0)
    }

    /// The integrand at the saddle.
    fn log_peak(self, radius: f64) -> f64 {
        let x = self.centre() + radius;
        self.log_f(x) - log_falling(x - self.from as f64, self.gained() + 1.0) + log(radius)
    }

    /// A Gaussian and its first correction, where the next would be negligible.
    fn expansion(
        self,
        &Saddle { radius, cumulants: [mean, variance, third, fourth] }: &Saddle,
    ) -> Option<f64> {
        let (skew, kurtosis) =
            (third * third / (variance * variance * variance), fourth / (variance * variance));
        let correction =
            kurtosis / 8.0 - skew * 5.0 / 24.0 + mean * (third / variance - mean) / variance / 2.0;
        (variance > 4.0 && skew < 0.3 && kurtosis.abs() < 0.3)
            .then(|| self.log_peak(radius) - 0.5 * log(TAU * variance) + correction)
    }

    /// The trapezoid rule, from the saddle on until the terms are `depth` under it.
    fn integral(self, &Saddle { radius, cumulants: [_, variance, third, _] }: &Saddle, depth: f64) -> f64 {
        // The rule's error is the weight of the terms this far from the mean.
        let reach = (1.84 * depth * variance).sqrt() + 0.4 * depth * (third / variance).abs().max(1.0);
        let (steps, peak) = ((reach / 2.0).ceil(), self.log_peak(radius) - log(radius));
        let mut sum = 0.5;
        for step in 1..=steps as usize {
            let angle = PI * step as f64 / steps;
            let (sin, cos) = libm::sincos(angle);
            let term = self.log_integrand(Complex::new(cos, sin) * radius) - peak;
            if term.re < -depth || term.re.is_nan() {
                break;
            }
            sum += exp(term.re) * libm::cos(term.im + angle) * if step == steps as usize { 0.5 } else { 1.0 };
        }
        peak + log(radius * sum / steps)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;
    use num_traits::ToPrimitive;

    use super::*;

    fn exact_log(number: &BigUint) -> f64 {
        let shift = number.bits().saturating_sub(64);
        (number >> shift).to_f64().unwrap().ln() + shift as f64 * std::f64::consts::LN_2
    }

    /// Every `to` for these levels: tiny, saturated, almost no collisions, almost no new entries.
    #[test]
    fn log_wirings_match_exact_integers() {
        let starts = [
            (0, 0),
            (1, 0),
            (3, 0),
            (3, 5),
            (20, 0),
            (20, 370),
            (300, 0),
            (300, 9000),
            (10_000, 0),
            (9_000_000, 0),
        ];
        let (mut worst, mut worst_quick) = (0.0f64, 0.0f64);
        for kind in [Kind::Bdd, Kind::Bcdd, Kind::Qdd] {
            for (from, wired) in starts {
                let mut row = vec![BigUint::from(1u8)];
                for nodes in 1..=if kind == Kind::Bdd && wired == 0 { 900 } else { 160 } {
                    let entry = |at: usize| {
                        let before = |new: usize| {
                            Some(
                                row.get(at.checked_sub(new)?)?
                                    * kind.ways(new, from + at - new, wired + nodes - 1),
                            )
                        };
                        (0..3).filter_map(before).sum()
                    };
                    row = (0..=2 * nodes).map(entry).collect();
                    for (at, exact) in row
                        .iter()
                        .enumerate()
                        .filter(|(_, exact)| exact.bits() > 0 && (nodes < 60 || nodes % 20 == 0))
                    {
                        let (growth, exact) =
                            (Growth { kind, from, to: from + at, wired, nodes }, exact_log(exact));
                        let [precise, quick] = [growth.log_wirings(), growth.quick_log_wirings()]
                            .map(|found| (found - exact).abs());
                        assert!(
                            precise < 1e-7 && quick < 1e-2,
                            "{growth:?} is off by {precise:e} and {quick:e}"
                        );
                        (worst, worst_quick) = (worst.max(precise), worst_quick.max(quick));
                    }
                }
            }
        }
        println!("largest errors: {worst:e} and {worst_quick:e}");
    }

    /// Beyond exact integers, the recurrence of one node must still hold.
    #[test]
    fn huge_levels_satisfy_the_recurrence() {
        for (from, nodes) in [(0, 2_000_000), (50_000, 1_000_000), (5_000_000, 3_000), (3_000_000, 400_000)] {
            for gained in [2, 3, 40, 2_000, nodes / 3, nodes, 2 * nodes - 900, 2 * nodes - 9, 2 * nodes - 2] {
                let (kind, to) = (Kind::Bcdd, from + gained);
                if !kind.can_wire(from, nodes, to - 2) {
                    continue;
                }
                let whole = Growth { kind, from, to, wired: 0, nodes };
                let share = |new: usize| {
                    let before = Growth { to: to - new, nodes: nodes - 1, ..whole }.log_wirings();
                    kind.ways(new, to - new, nodes - 1) as f64 * (before - whole.log_wirings()).exp()
                };
                let total: f64 = (0..3).map(share).sum();
                assert!((total - 1.0).abs() < 1e-5, "{whole:?}: {total}");
                assert!((whole.quick_log_wirings() - whole.log_wirings()).abs() < 1e-2, "{whole:?}");
            }
        }
    }
}
