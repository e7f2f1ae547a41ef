//! Where a band lies, and where its knots are.
//!
//! A band is a parallelogram: a span of `x`, the nodes to come, and one of `y`, the width less `slope * x`.
//! Values bend sharply near a bound of the states, so the slope makes the nearest bound a line of equal `y`.

use crate::guide::numeric::Span;
use crate::guide::numeric::interpolation::{Samples, even_knots};
use crate::guide::numeric::moments::Normal;
use crate::guide::numeric::sums::SMOOTH_DEVIATION;
use crate::guide::shape::State;
use crate::guide::space::Space;
use crate::guide::tuning::{
    AtBound, BAND_REACH, CAREFUL_AT_BOUND, CORE_BYTES, CORE_REACH, CURVE_ERROR, DOUBLING_SHARE, FIRST_GAPS,
    KNOT_ERROR, LEVELS_TO_BE_CAREFUL, MOST_CORE_STATES, NEAR_BOUND, NODE_LAW_ERROR, NOISY_KNOTS_PER_GAP,
    QUICK_AT_BOUND, RAGGED_DEVIATION, Reach, SHORT_REACH, SLOW_COMPLETE_REACH, SLOW_PACE, SLOW_REACH,
    THIN_BEND, THIN_DRAW_BEND, knot_tolerance,
};
use crate::support::error::Result;
use crate::support::memory::{collected, copied};

/// How a table's bands are made.
#[derive(Clone, Copy)]
pub struct Fineness {
    /// The gaps between the first knots of an axis, and the error at which a gap in the middle is halved.
    pub gaps: i64,
    pub knot_error: f64,
    /// How far adaptive knots reach.
    pub reach: Reach,
    /// The most that the terms of a thin level may bend at the mean state.
    pub thin_bend: f64,
    /// The most noise that wiring a thin level at random may add to a residual.
    pub draw_bend: f64,
    /// The error of a curve that stands in for the terms of a sum.
    pub curve_error: f64,
    /// What foreseen laws of the nodes may add to the deviation of the residuals, on all levels together.
    pub node_law_error: f64,
    /// Under this deviation, an axis is complete.
    pub ragged_deviation: f64,
    /// The same near a bound of the nodes to come.
    pub at_bound: AtBound,
    /// Under this one, a sum takes every term.
    pub smooth_deviation: f64,
    /// Whether the class has so many levels that most are slow.
    pub is_long: bool,
}

impl Fineness {
    pub fn first(vars: usize, is_for_count: bool) -> Self {
        let is_long = vars >= LEVELS_TO_BE_CAREFUL;
        Self {
            gaps: FIRST_GAPS,
            knot_error: KNOT_ERROR,
            reach: BAND_REACH,
            thin_bend: THIN_BEND,
            curve_error: CURVE_ERROR,
            node_law_error: NODE_LAW_ERROR,
            draw_bend: THIN_DRAW_BEND,
            ragged_deviation: RAGGED_DEVIATION,
            at_bound: if is_long && is_for_count { CAREFUL_AT_BOUND } else { QUICK_AT_BOUND },
            smooth_deviation: SMOOTH_DEVIATION,
            is_long,
        }
    }

    /// Most often a band that misleads has reached over a cliff that no rule shows, such as the full levels under a huge
    /// one, and polynomials have swung there.
    pub fn with_short_reach(self) -> Self {
        Self { reach: SHORT_REACH, ..self }
    }

    /// After a table that misled its trials. The reach has no part in the knots of slow levels.
    pub fn safer(self) -> Self {
        let shorter = self.with_short_reach();
        if self.reach == BAND_REACH && !self.is_long { shorter } else { shorter.with_more_knots() }
    }

    /// Whether an adaptive axis with so many knots shows such swings before any trial does. The bands above it would take
    /// minutes.
    pub fn reaches_too_far(self, knots: usize) -> bool {
        self.reach == BAND_REACH && knots as i64 > NOISY_KNOTS_PER_GAP * self.gaps
    }

    /// After a table that was too rough. On a long run, errors most often come from a bound, and more knots everywhere would
    /// let them grow. So those come second.
    pub fn finer(self) -> Self {
        if self.is_long && self.at_bound != CAREFUL_AT_BOUND {
            Self { at_bound: CAREFUL_AT_BOUND, ..self }
        } else {
            self.with_more_knots()
        }
    }

    /// Some 2.5 times as many.
    fn with_more_knots(self) -> Self {
        Self {
            gaps: self.gaps * 3 / 2 + 1,
            knot_error: self.knot_error / 4.0,
            thin_bend: self.thin_bend / 2.0,
            curve_error: self.curve_error / 8.0,
            node_law_error: self.node_law_error / 1.5,
            draw_bend: self.draw_bend / 4.0,
            ragged_deviation: self.ragged_deviation * 1.5,
            smooth_deviation: self.smooth_deviation * 1.5,
            ..self
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    /// Few numbers are likely, and their values are ragged. Each has a knot, and the band ends with them.
    Complete,
    /// The level changes the state little, as thousands around it may do. Knots far from the mean, or uneven ones,
    /// would pass growing errors on through all of them. So a few even ones lie near the mean.
    Slow,
    /// Knots reach far, and crowd where the values are hard to follow.
    Adaptive,
}

#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub space: &'a Space,
    pub boundary: usize,
    pub law: &'a Normal,
    /// The mean nodes of the level below.
    pub taken: f64,
    /// Of the nodes to come and of the width together, among the shapes of one size.
    pub variance: f64,
    pub is_shared: bool,
    pub fineness: Fineness,
}

impl Place<'_> {
    /// With 1, `y` counts the nodes that no edge has found. With -1 it counts collisions, and with 0 it is the width.
    pub fn slope(&self) -> i64 {
        let looseness = |slope: i64| {
            let y = self.law.centre(slope as f64)[1];
            let Span { least, most } =
                self.space.sheared_widths(self.boundary, slope, self.space.nodes(self.boundary));
            // Among several sizes, the bound on the sum is far from all but the greatest, and values do not bend there.
            let to_most = if self.is_shared && slope == -1 { f64::INFINITY } else { most as f64 - y };
            let to_bound = (y - least as f64).min(to_most).abs();
            // Far from all bounds, the coordinate that varies least is the best.
            to_bound.min(NEAR_BOUND * self.law.deviations(slope as f64)[1] + to_bound.sqrt())
        };
        [1, -1, 0].into_iter().min_by(|&one, &other| looseness(one).total_cmp(&looseness(other))).unwrap_or(0)
    }

    /// Rounding each of its numbers alone could cross the nearest bound.
    pub fn mean_state(&self) -> State {
        let (slope, nodes) = (self.slope(), self.space.nodes(self.boundary));
        let [x, y] = self.law.centre(slope as f64).map(|mean| mean.round() as i64);
        let x = nodes.nearest(x);
        State {
            nodes: x,
            width: self.space.sheared_widths(self.boundary, slope, nodes).nearest(y) + slope * x,
        }
    }

    fn is_slow(&self) -> bool {
        self.taken < SLOW_PACE * self.variance
    }

    pub fn spacings(&self, slope: i64) -> [Spacing; 2] {
        let smooth = if self.is_slow() { Spacing::Slow } else { Spacing::Adaptive };
        let (centre, deviations, nodes) = (
            self.law.centre(slope as f64),
            self.law.deviations(slope as f64),
            self.space.nodes(self.boundary),
        );
        let free_nodes = self.taken - self.space.level(self.boundary).least as f64;
        let bounds = [nodes, self.space.sheared_widths(self.boundary, slope, nodes)];
        [0, 1].map(|axis| {
            let room =
                (centre[axis] - bounds[axis].least as f64).min(bounds[axis].most as f64 - centre[axis]);
            let AtBound { most_nodes, near, factor } = [self.fineness.at_bound, QUICK_AT_BOUND][axis];
            let meets_bound =
                free_nodes < most_nodes && room < near.deviations * deviations[axis] + near.states as f64;
            let ragged_deviation = self.fineness.ragged_deviation * if meets_bound { factor } else { 1.0 };
            if deviations[axis] < ragged_deviation { Spacing::Complete } else { smooth }
        })
    }

    /// The span of each axis, if it reaches `more` deviations than usual.
    fn spans(&self, slope: i64, more: f64) -> [Span; 2] {
        let (centre, deviations, spacings) =
            (self.law.centre(slope as f64), self.law.deviations(slope as f64), self.spacings(slope));
        let around = |axis: usize, all: Span| {
            let reach = match spacings[axis] {
                Spacing::Slow
                    if axis == 0
                        && centre[0] - (all.least as f64) < BAND_REACH.deviations * deviations[0] =>
                {
                    SHORT_REACH
                }
                Spacing::Slow => SLOW_REACH,
                Spacing::Complete if self.is_slow() && self.taken < DOUBLING_SHARE * self.law.mean[1] => {
                    SLOW_COMPLETE_REACH
                }
                Spacing::Complete => BAND_REACH,
                Spacing::Adaptive => self.fineness.reach,
            };
            let middle = (centre[axis].round() as i64).min(all.most).max(all.least);
            let reach = ((reach.deviations + more) * deviations[axis]) as i64 + reach.states;
            Span::new((middle - reach).max(all.least), (middle + reach).min(all.most).max(middle))
        };
        let xs = around(0, self.space.nodes(self.boundary));
        [xs, around(1, self.space.sheared_widths(self.boundary, slope, xs))]
    }

    /// The spans of the states whose values are worth writing out, if they are few enough.
    pub fn core(&self, slope: i64) -> Option<[Span; 2]> {
        let (centre, deviations) = (self.law.centre(slope as f64), self.law.deviations(slope as f64));
        let reach = deviations.map(|deviation| CORE_REACH.deviations * deviation + CORE_REACH.states as f64);
        let most = MOST_CORE_STATES.min(CORE_BYTES / (size_of::<f64>() * (self.space.vars() + 1)) as f64);
        ((2.0 * reach[0] + 2.0) * (2.0 * reach[1] + 2.0) <= most).then(|| {
            [0, 1].map(|axis| {
                Span::new((centre[axis] - reach[axis]) as i64, (centre[axis] + reach[axis]) as i64)
            })
        })
    }

    /// Whether these slow knots end within half a deviation of where this band's would. Keeping them saves an
    /// interpolation, and its error.
    pub fn is_suited_by(&self, slope: i64, axis: usize, knots: &[f64]) -> bool {
        let [inner, outer] = [-0.5, 0.5].map(|more| self.spans(slope, more)[axis]);
        let own = ends(knots);
        (outer.least..=inner.least).contains(&own.least) && (inner.most..=outer.most).contains(&own.most)
    }

    /// The values on the line through the mean decide where adaptive knots are.
    pub fn knots(
        &self,
        slope: i64,
        axis: usize,
        samples: &mut Samples,
        mut value: impl FnMut(i64, i64) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let (spans, Fineness { gaps, knot_error, .. }) = (self.spans(slope, 0.0), self.fineness);
        let gaps = match self.spacings(slope)[axis] {
            Spacing::Complete => i64::MAX,
            Spacing::Slow => 2 * gaps,
            Spacing::Adaptive => {
                let (centre, deviation) =
                    (self.law.centre(slope as f64), self.law.deviations(slope as f64)[axis]);
                let [x, y] = [0, 1].map(|axis| spans[axis].nearest(centre[axis].round() as i64));
                let tolerance = |at: i64| {
                    knot_tolerance(knot_error, -((at as f64 - centre[axis]) / deviation).powi(2) / 2.0)
                };
                samples.take(spans[axis], gaps, tolerance, |at| {
                    if axis == 0 { value(at, y) } else { value(x, at) }
                })?;
                return copied(&samples.knots);
            }
        };
        collected(even_knots(spans[axis], gaps).map(|knot| knot as f64))
    }
}

pub fn ends(knots: &[f64]) -> Span {
    Span::new(knots[0] as i64, knots[knots.len() - 1] as i64)
}
