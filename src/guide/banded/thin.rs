//! The terms of a level that takes very few nodes from a wide frontier.
//!
//! Such levels come in thousands, and a step over one moves so little that the values below are a
//! quadratic. One triangle of wirings then serves every number of nodes, and the terms of a row follow
//! from one another by products. A draw gets its exact weight afterwards, as on any other level.

use libm::{exp, log};

use super::terms::{Hints, Step};
use crate::guide::log_wirings::recurrence::{Recurrence, Ways};
use crate::guide::log_wirings::saddle::Growth;
use crate::guide::numeric::falling::log_factorial;
use crate::guide::numeric::peak_sum::Hint;
use crate::guide::space::{Span, State};
use crate::support::error::Result;
use crate::support::stream::Stream;

const MOST_NODES: usize = 36;

/// The frontier and the nodes to come must be this many times the usual nodes of the level.
const WIDE: f64 = 36.0;

/// The quadratic must foresee one more value this well.
const TOLERANCE: f64 = 1e-3;

pub struct ThinLevel {
    recurrence: Recurrence,
    /// By nodes and by the entries that they find, after the two zeros of [`Ways`]. Each row has a scale of its own.
    terms: [Ways; MOST_NODES + 1],
    sums: [f64; MOST_NODES + 1],
    /// Each row's weight, relative to `exp(peak)`.
    weights: [f64; MOST_NODES + 1],
    nodes: Span,
    peak: f64,
}

impl Default for ThinLevel {
    fn default() -> Self {
        Self {
            recurrence: Recurrence::default(),
            terms: [[0.0; _]; _],
            sums: [0.0; _],
            weights: [0.0; _],
            nodes: (0, 0),
            peak: 0.0,
        }
    }
}

/// The smooth part of the values below, around a step of `nodes` that gains `gain` entries.
struct Quadratic {
    nodes: f64,
    gain: f64,
    /// Of 1, n, g, n n, n g and g g, for `n` more nodes and `g` more entries.
    coefficients: [f64; 6],
}

impl ThinLevel {
    /// Says whether the level is thin enough. If so, it has weighed the terms and moved the hints.
    pub fn weigh(
        &mut self,
        step: &Step,
        state: State,
        hints: &mut Hints,
        values: &mut Vec<f64>,
    ) -> Result<bool> {
        let (space, usual) = (step.space, hints.nodes.centre.max(0.0));
        if !space.kind.skips_levels()
            || usual > 10.0
            || (state.nodes.min(state.width) as f64) < WIDE * usual.max(4.0)
        {
            return Ok(false);
        }
        let (least, most) = space.choices(step.level, state);
        let last =
            most.min((usual + (2.0 * step.care.depth * usual).sqrt() + step.care.depth / 3.0 + 1.0) as i64);
        let is_free = |taken: i64| {
            let all = (state.width - taken, (state.width + taken).min(state.nodes - taken + space.terminals));
            space.next_widths(step.level, state, taken) == all
        };
        if least > last || last > MOST_NODES as i64 || !is_free(least) || !is_free(last) {
            return Ok(false);
        }
        self.nodes = (least, last);
        let Some(below) = Quadratic::around(step, state, self.nodes, hints, values)? else {
            return Ok(false);
        };
        let found = self.fill(step, state, &below);
        let total: f64 = self.rows().map(|taken| self.weights[taken]).sum();
        if !total.is_finite() || last < most && self.weights[last as usize] > exp(-step.care.depth) {
            return Ok(false);
        }
        let mean = |of: &dyn Fn(usize) -> f64| {
            self.rows().map(|taken| self.weights[taken] * of(taken)).sum::<f64>() / total
        };
        let nodes = mean(&|taken| taken as f64);
        hints.nodes = Hint { centre: nodes, spread: nodes.sqrt() };
        hints.found.centre = mean(&|taken| found[taken]) / nodes.max(1e-9);
        Ok(true)
    }

    fn rows(&self) -> std::ops::RangeInclusive<usize> {
        self.nodes.0 as usize..=self.nodes.1 as usize
    }

    /// It gives the mean of the entries that each row finds.
    fn fill(&mut self, step: &Step, state: State, below: &Quadratic) -> [f64; MOST_NODES + 1] {
        let (kind, last, width) = (step.space.kind, self.nodes.1 as usize, state.width as f64);
        let from = (width - below.nodes) as usize;
        self.recurrence.start(Growth { kind, from, to: from + 2 * last, wired: 0, nodes: last });
        self.recurrence.fill(from, &mut self.terms);
        // Finding b of the e entries that are left takes a factor e (e - 1) ... off the values' divisor.
        let unfound = (state.nodes + step.space.terminals - state.width) as f64;
        let (mut falling, log_unfound) = ([1.0; 2 * MOST_NODES + 1], log(unfound + 1.0));
        for found in 0..2 * last {
            falling[found + 1] = falling[found] * (unfound - found as f64).max(0.0) / (unfound + 1.0);
        }
        let [one, of_n, of_g, nn, ng, gg] = below.coefficients;
        let (bend, per_node) = (exp(2.0 * gg), log(width * kind.signs() as f64) + 2.0 * log_unfound);
        let (mut subsets, mut means) = (1.0, [0.0; MOST_NODES + 1]);
        for (taken, mean) in means[..=last].iter_mut().enumerate() {
            if taken >= self.nodes.0 as usize {
                // Without a collision, each node gains one entry. Each collision has `n` entries fewer to
                // meet than the triangle had.
                let (n, g) = (taken as f64 - below.nodes, taken as f64 - below.gain);
                let per_collision = self.recurrence.log_scale
                    - log_unfound
                    - n / (width - (below.nodes - below.gain - n) / 2.0)
                    - (of_g + ng * n + 2.0 * gg * g);
                let (mut power, mut ratio, mut sum, mut moment) = (1.0, exp(per_collision + gg), 0.0, 0.0);
                for (found, term) in self.terms[taken][2..2 * taken + 3].iter_mut().enumerate().rev() {
                    *term *= power * falling[found];
                    (sum, moment) = (sum + *term, moment + *term * found as f64);
                    (power, ratio) = (power * ratio, ratio * bend);
                }
                let value = one + n * (of_n + nn * n + ng * g) + g * (of_g + gg * g);
                self.weights[taken] = log(sum * subsets) + taken as f64 * per_node + value;
                (self.sums[taken], *mean) = (sum, moment / sum);
            }
            subsets *= (1.0 - taken as f64 / width) / (taken + 1) as f64;
        }
        let peak = self.rows().map(|taken| self.weights[taken]).fold(f64::NEG_INFINITY, f64::max);
        self.rows().for_each(|taken| self.weights[taken] = exp(self.weights[taken] - peak));
        self.peak = peak - log_factorial(unfound as i64);
        means
    }

    pub fn log_sum(&self) -> f64 {
        self.peak + log(self.weights[self.rows()].iter().sum())
    }

    /// The next state, the logarithm of its chance, and the chance of one outside the band.
    pub fn draw(&self, step: &Step, state: State, stream: &mut Stream) -> (State, f64, f64) {
        let (weights, terms) =
            (&self.weights[self.rows()], |taken: usize| &self.terms[taken][2..2 * taken + 3]);
        let next = |taken: usize, found: usize| State {
            nodes: state.nodes - taken as i64,
            width: state.width - taken as i64 + found as i64,
        };
        let total: f64 = weights.iter().sum();
        let chance =
            |taken: usize, found: usize| self.weights[taken] / total * terms(taken)[found] / self.sums[taken];
        let is_outside =
            |taken, found| !step.below.holds([next(taken, found).nodes, next(taken, found).width]);
        let outside = self
            .rows()
            .filter(|&taken| is_outside(taken, 0) || is_outside(taken, 2 * taken))
            .flat_map(|taken| {
                (0..=2 * taken)
                    .filter(move |&found| is_outside(taken, found))
                    .map(move |found| chance(taken, found))
            });
        let taken = self.nodes.0 as usize + stream.pick(weights, total);
        let found = stream.pick(terms(taken), self.sums[taken]);
        (next(taken, found), log(chance(taken, found)), outside.sum())
    }
}

impl Quadratic {
    /// `None` where the values below are not smooth enough.
    fn around(
        step: &Step,
        state: State,
        nodes: Span,
        hints: &Hints,
        values: &mut Vec<f64>,
    ) -> Result<Option<Self>> {
        let middle = (hints.nodes.centre.round() as i64).clamp(nodes.0, nodes.1);
        let gain = ((hints.found.centre.clamp(0.0, 2.0) - 1.0) * middle as f64).round() as i64;
        let mut row = |more: i64| -> Result<_> {
            let mut row = step.below.smooth_row(state.nodes - middle - more, values)?;
            Ok([-2, 0, 2, 4].map(|more| row(state.width + gain + more)))
        };
        let here: [f64; 4] = row(0)?;
        let third = |[a, b, c, d]: [f64; 4]| (d - 3.0 * c + 3.0 * b - a).abs() / 8.0;
        let mut coefficients =
            [here[1], 0.0, (here[2] - here[0]) / 4.0, 0.0, 0.0, (here[2] - 2.0 * here[1] + here[0]) / 8.0];
        let mut misfit = third(here);
        if nodes.0 < nodes.1 {
            let (fewer, more, most) = (row(-2)?, row(2)?, row(4)?);
            coefficients[1] = (more[1] - fewer[1]) / 4.0;
            coefficients[3] = (more[1] - 2.0 * here[1] + fewer[1]) / 8.0;
            coefficients[4] = (more[2] - more[0] - fewer[2] + fewer[0]) / 16.0;
            misfit += third([fewer[1], here[1], more[1], most[1]]);
        }
        Ok((misfit <= TOLERANCE).then_some(Self { nodes: middle as f64, gain: gain as f64, coefficients }))
    }
}
