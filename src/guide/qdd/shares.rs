//! The shares of one boundary's knots, and how they go down to the next.
//!
//! They follow the very terms that made the knots' values, so that none can pass between two knots and vanish.

use std::ops::Range;

use libm::log;

use super::knots::{Between, Guess, Knots, Term};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::logs::{log_sum, share};
use crate::guide::shape::State;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};

/// Each list has an item for each knot.
pub struct Shares<'a> {
    pub layer: &'a Knots,
    pub logs: Vec<f64>,
    /// The [period](super::periods) of the knot's heaviest term.
    pub periods: Vec<i64>,
    /// The nodes from the knot to the mean of the states whose share it has.
    offsets: Vec<f64>,
}

/// How shares go down.
#[derive(Clone, Copy)]
pub struct Handing {
    /// Terms under this logarithm are left out.
    pub least: f64,
    /// Whether a term between two knots gives a part to each, however little the states there weigh. Level after level,
    /// that gives every peak long tails, which a deep round would keep. So there a term goes to the nearest knot alone.
    pub splits_terms: bool,
}

/// What one knot has got so far.
#[derive(Clone, Copy)]
struct Intake {
    /// The logarithm of its heaviest term, which is the unit of the two sums.
    greatest: f64,
    shares: f64,
    offsets: f64,
    period: i64,
}

impl<'a> Shares<'a> {
    /// For shares that lie right at their knots.
    pub fn new(layer: &'a Knots, logs: Vec<f64>) -> Result<Self> {
        Ok(Self { layer, periods: filled(1, logs.len())?, offsets: filled(0.0, logs.len())?, logs })
    }

    pub fn sum(&self) -> f64 {
        libm::exp(log_sum(self.logs.iter().copied()))
    }

    /// Moves the share of each guessed knot to its neighbour, which can hand it on. Gives the sum of those shares.
    pub fn pass_on_guessed(&mut self) -> f64 {
        let pass_on = |&Guess { knot, neighbour }: &Guess| {
            self.logs[neighbour] = log_sum([self.logs[knot], self.logs[neighbour]]);
            share(self.logs[knot].min(0.0))
        };
        self.layer.guesses.iter().map(pass_on).sum()
    }

    /// Takes their shares from the other knots.
    pub fn retain(&mut self, is_kept: impl Fn(State) -> bool) {
        for (place, strip) in self.layer.strips.iter().enumerate() {
            for knot in self.layer.of_strip(place) {
                let state = State { nodes: self.layer.nodes[knot], width: strip.width };
                if self.logs[knot] > f64::NEG_INFINITY && !is_kept(state) {
                    self.logs[knot] = f64::NEG_INFINITY;
                }
            }
        }
    }

    /// Those of the next boundary.
    pub fn hand_down(
        &self,
        next: &'a Knots,
        Handing { least, splits_terms }: Handing,
        wirings: &mut Wirings,
        budget: &Budget,
    ) -> Result<Self> {
        let (layer, mut intakes) = (self.layer, filled(Intake::EMPTY, next.nodes.len())?);
        let is_heavy = |&knot: &usize| self.logs[knot] > least;
        let heavy_part = |place: usize| {
            Some((place, layer.of_strip(place).find(is_heavy)?..layer.of_strip(place).rfind(is_heavy)? + 1))
        };
        layer.each_term(
            (0..layer.strips.len()).filter_map(heavy_part),
            next,
            wirings,
            budget,
            #[inline(always)]
            |Term { from, to: Between { knots, part }, along, log }| {
                let (log_share, period) = (self.logs[from] + (log - layer.logs[from]), self.periods[from]);
                if log_share.is_nan() || log_share <= least {
                    return;
                }
                let summed = along.filter(|_| !splits_terms).map(|place| next.summed_knots(place));
                if let Some(summed) = summed.filter(|summed| knots.iter().all(|knot| summed.contains(knot))) {
                    let [one, other] = knots.map(|knot| next.nodes[knot]);
                    let nodes = one as f64 + (other - one) as f64 * part + self.offsets[from];
                    let knot = nearest(&next.nodes, summed, knots[0], nodes);
                    // This period has the search keep the other knot too.
                    let period = period.max(one - other + 1);
                    intakes[knot].add(log_share, 1.0, period, nodes - next.nodes[knot] as f64);
                } else {
                    intakes[knots[0]].add(log_share, 1.0 - part, period, 0.0);
                    if part > 0.0 {
                        intakes[knots[1]].add(log_share, part, period, 0.0);
                    }
                }
            },
        )?;
        Ok(Self {
            layer: next,
            logs: collected(intakes.iter().map(|intake| intake.greatest + log(intake.shares)))?,
            periods: collected(intakes.iter().map(|intake| intake.period))?,
            offsets: collected(
                intakes.iter().map(|intake| intake.offsets / intake.shares.max(f64::MIN_POSITIVE)),
            )?,
        })
    }
}

impl Intake {
    const EMPTY: Self = Self { greatest: f64::NEG_INFINITY, shares: 0.0, offsets: 0.0, period: 1 };

    #[inline(always)]
    fn add(&mut self, log_share: f64, mut part: f64, period: i64, offset: f64) {
        let ratio = share(-(log_share - self.greatest).abs());
        if log_share > self.greatest {
            *self = Self {
                greatest: log_share,
                shares: self.shares * ratio,
                offsets: self.offsets * ratio,
                period,
            };
        } else {
            part *= ratio;
        }
        self.shares += part;
        self.offsets += part * offset;
    }
}

/// The one of some `knots` that is nearest to the `wanted` nodes, from one that is near.
#[inline(always)]
fn nearest(nodes: &[i64], knots: Range<usize>, mut near: usize, wanted: f64) -> usize {
    let middle = |knot: usize| (nodes[knot] + nodes[knot + 1]) as f64 / 2.0;
    while near > knots.start && wanted < middle(near - 1) {
        near -= 1;
    }
    while near + 1 < knots.end && wanted > middle(near) {
        near += 1;
    }
    near
}
