//! A level that takes a small part of a wide frontier, in closed form. Such levels come in thousands.
//!
//! With `r` nodes and `c` collisions, a term is `C(2r, c) / r!` times a factor that is nearly exponential in
//! both. So `r` follows a Poisson law, and each edge collides with the same chance. A draw wires the level at
//! random from a supply of functions that gives this chance, and its weight is then exact without `log A`.

use std::f64::consts::LN_2;

use libm::{exp, log, log1p};

use super::band::Band;
use crate::diagram::Kind;
use crate::guide::numeric::Span;
use crate::guide::numeric::falling::log_factorial;
use crate::guide::numeric::poisson::Poisson;
use crate::guide::numeric::sums::Drawn;
use crate::guide::shape::State;
use crate::support::stream::Stream;

/// The chance of `r` nodes is in proportion to `exp(log_rate r + bend r² / 2) / r!`.
#[derive(Clone, Copy)]
pub struct ThinLaw {
    pub log_rate: f64,
    pub bend: f64,
    /// The entries that are found for each node.
    pub found: f64,
}

impl ThinLaw {
    /// The `usual` nodes are near the mean.
    #[inline]
    pub fn draw(&self, choices: Span, usual: f64, stream: &mut Stream) -> Drawn {
        Poisson::bent(self.log_rate + self.bend * usual, self.bend, usual, choices).draw(stream)
    }
}

pub struct ThinLevel {
    state: State,
    factor: Factor,
    law: Law,
}

/// The logarithm of the nearly exponential factor, as a quadratic in the nodes and the collisions.
struct Factor {
    around: [f64; 2],
    value: f64,
    slopes: [f64; 2],
    /// By nodes twice, by both, and by collisions twice.
    bends: [f64; 3],
}

/// The law of the terms, if the factor were exponential with these slopes.
struct Law {
    slopes: [f64; 2],
    nodes: Poisson,
    collision_chance: f64,
}

impl ThinLevel {
    /// The values of the band below that its closed form reads.
    pub const TERMS: usize = 6;

    /// Around the `usual` nodes and collisions. `None` if the factor bends by more than `most_bend` within a step.
    #[inline]
    pub fn new(
        kind: Kind,
        below: &Band,
        state: State,
        choices: Span,
        usual: [f64; 2],
        most_bend: f64,
    ) -> Option<Self> {
        let step = (usual[0].sqrt() as i64).max(1);
        let (nodes, each) = ((usual[0] + 0.5) as i64, usual[1] / usual[0].max(f64::MIN_POSITIVE));
        let around = [nodes, (nodes as f64 * each + 0.5) as i64];
        if choices.is_empty() || around[0] + 2 * step >= state.width {
            return None;
        }
        let factor =
            Factor::new(around, step, (each + 0.5) as i64, choices.len() == 1, |nodes, collisions| {
                let (r, c) = (nodes as f64, collisions as f64);
                // The entries that a collision can meet, on average, and the next terms of `A` in powers of that.
                let met = state.width as f64 - c / 2.0;
                let signs = kind.signs() as f64;
                let equal_children = c * (1.0 - kind.equal_child_pairs() as f64 / signs) / (2.0 * met);
                let wirings = c * log(met) - equal_children
                    + c * ((c - 1.0) * (2.0 * r - c) / 24.0 - c / (8.0 * signs)) / (met * met);
                let subsets = -log_factorial(state.width - nodes);
                subsets
                    + r * LN_2 * (signs - 1.0)
                    + wirings
                    + below.smooth_row(state.nodes - nodes)(state.width + nodes - collisions)
            });
        // The slopes belong at the law's own mean, which one more round finds closely enough.
        let law = Law::new(factor.slopes_at(usual), choices);
        let (q, collisions) = (law.collision_chance, law.collision_variance(usual[0] + 1.0));
        let bend = (factor.bend_along(q) * (law.nodes.variance + 1.0)).abs()
            + (factor.bends[2] * (collisions + 1.0)).abs();
        (bend <= most_bend).then(|| Self {
            state,
            law: Law::new(factor.slopes_at(law.mean()), choices),
            factor,
        })
    }

    pub fn log_sum(&self) -> f64 {
        let (Law { slopes, nodes, collision_chance: q }, mean) = (&self.law, self.law.mean());
        let covariance = [
            nodes.variance,
            2.0 * q * nodes.variance,
            self.law.collision_variance(mean[0]) + 4.0 * q * q * nodes.variance,
        ];
        let [rr, rc, cc] = std::array::from_fn(|place| self.factor.bends[place] * covariance[place]);
        let mean_log_factor = self.factor.at(mean) + rr / 2.0 + rc + cc / 2.0;
        let subsets = log_factorial(self.state.width);
        subsets + nodes.log_sum + mean_log_factor - slopes[0] * mean[0] - slopes[1] * mean[1]
    }

    pub fn node_law(&self) -> ThinLaw {
        let Law { nodes, collision_chance, .. } = self.law;
        // Each node also widens the law of the collisions, over which the factor bends.
        let widening = self.factor.bends[2] * self.law.collision_variance(1.0) / 2.0;
        let bend = self.factor.bend_along(collision_chance);
        ThinLaw {
            log_rate: nodes.log_rate + widening - bend * nodes.mean,
            bend,
            found: 2.0 * (1.0 - collision_chance),
        }
    }
}

impl Factor {
    /// From differences over a `step`. Each further node brings its usual collisions, since the factor is smoothest that way.
    #[inline]
    fn new(
        [r, c]: [i64; 2],
        step: i64,
        each: i64,
        has_fixed_nodes: bool,
        log_factor: impl Fn(i64, i64) -> f64,
    ) -> Self {
        let (value, length) = (log_factor(r, c), step as f64);
        let change = |nodes: i64, more: i64| {
            (log_factor(r + nodes * step, c + (nodes * each + more) * step) - value) / length
        };
        let (fewer_c, more_c) = (change(0, -1), change(0, 1));
        let [fewer_r, more_r, both] =
            if has_fixed_nodes { [0.0, 0.0, more_c] } else { [change(-1, 0), change(1, 0), change(1, 1)] };
        let [rr, rc, cc] =
            [more_r + fewer_r, both - more_r - more_c, more_c + fewer_c].map(|change| change / length);
        let (by_collisions, each) = ((more_c - fewer_c) / 2.0, each as f64);
        Self {
            around: [r as f64, c as f64],
            value,
            slopes: [(more_r - fewer_r) / 2.0 - each * by_collisions, by_collisions],
            bends: [rr - each * (2.0 * rc - each * cc), rc - each * cc, cc],
        }
    }

    /// The bend by nodes whose edges collide with this chance.
    fn bend_along(&self, chance: f64) -> f64 {
        self.bends[0] + 4.0 * chance * (self.bends[1] + chance * self.bends[2])
    }

    fn slopes_at(&self, point: [f64; 2]) -> [f64; 2] {
        let ([r, c], [rr, rc, cc]) = ([0, 1].map(|axis| point[axis] - self.around[axis]), self.bends);
        [self.slopes[0] + rr * r + rc * c, self.slopes[1] + rc * r + cc * c]
    }

    fn at(&self, point: [f64; 2]) -> f64 {
        let slopes = self.slopes_at(point);
        self.value
            + (0..2)
                .map(|axis| (self.slopes[axis] + slopes[axis]) / 2.0 * (point[axis] - self.around[axis]))
                .sum::<f64>()
    }
}

impl Law {
    #[inline]
    fn new(slopes: [f64; 2], choices: Span) -> Self {
        let odds = exp(slopes[1]);
        Self {
            slopes,
            nodes: Poisson::new(slopes[0] + 2.0 * log1p(odds), choices),
            collision_chance: odds / (1.0 + odds),
        }
    }

    fn collision_variance(&self, nodes: f64) -> f64 {
        2.0 * nodes * self.collision_chance * (1.0 - self.collision_chance)
    }

    fn mean(&self) -> [f64; 2] {
        [self.nodes.mean, 2.0 * self.collision_chance * self.nodes.mean]
    }
}
