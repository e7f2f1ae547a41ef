//! The search for the states of a qdd that carry weight. It starts from all states, so it needs no guess.
//!
//! A round sums the ways to finish from each knot of a grid, from the bottom up, and then hands the count's shares
//! down. It keeps the knots whose share could matter within the grid's error, and the next round looks at those
//! more closely.

use libm::exp;

use super::bounds::Bounds;
use super::grid::{Complete, Grid, Octaves, Strip, with_widths};
use super::knots::Knots;
use super::shares::{Handing, Shares};
use super::slides::{NODES_OF_A_RUN, Slide, Unbroken, log_rising_factor};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::logs::{NEGLIGIBLE, log_sum};
use crate::guide::shape::{EndWeights, State};
use crate::guide::tuning::{
    MOST_COARSENESS_TO_SPLIT, NARROW, ROOTS_PER_CROWDED_NODE, SEARCH_DEPTH, SEARCH_SLACK,
};
use crate::support::error::Result;
use crate::support::memory::{collected, copied, filled, push, reserved};

/// A part of a strip that may carry weight.
#[derive(Clone, Copy)]
pub struct Kept {
    pub strip: Strip,
    /// The nodes of its heaviest knot.
    pub peak: i64,
    /// Its heavy knots.
    pub core: Span,
}

impl Kept {
    /// The strip with so many more nodes at each end, and the widths that the next round looks at on each side. From a
    /// heavy strip they include the neighbour, and a node more for it, since its weight may not move as the shear says.
    fn with_reach(&self, more_nodes: i64) -> (Strip, [i64; 2]) {
        let more = i64::from(!self.core.is_empty());
        let strip = Strip { nodes: self.strip.nodes.widened(more_nodes + more), ..self.strip };
        (strip, strip.gaps.map(|gap| gap - 1 + more))
    }
}

/// The states that a round looks at.
#[derive(Clone, Copy)]
pub enum Scope<'a> {
    All,
    /// Those that an earlier round kept, with so many more nodes at each end of a strip.
    Around(&'a Round, i64),
}

/// What a round found.
pub struct Round {
    /// For each boundary, the parts of its strips that may carry weight.
    pub kept: Vec<Vec<Kept>>,
    pub log_count: f64,
    /// How far under the count, in the logarithm, the knots that it dropped were.
    pub depth: f64,
    pub coarseness: f64,
    /// For each boundary, the widths at which its grid allowed for a wider level below.
    pub rising: Vec<Octaves>,
    /// The share of the knots next to a possible state that it did not look at. If the earlier round dropped
    /// weight by mistake, this shows it.
    pub weight_on_rim: f64,
    /// The share that passed knots with a guessed value, or that some boundary lacks.
    pub weight_missing: f64,
    /// For each slide, the share of its [doubts](Slide::doubts).
    pub doubts_of_slides: Vec<f64>,
}

pub struct Search<'a> {
    pub bounds: &'a Bounds,
    pub slides: &'a [Slide],
    pub spare_nodes: usize,
    pub roots: usize,
    pub ends: &'a EndWeights,
    pub budget: &'a Budget<'a>,
}

impl Search<'_> {
    /// No width is skipped where values jump. They do between the widths that pass a gate and those that do not. Under
    /// many roots, levels are as narrow as they can be, and values jump at each width that is a square, or that leaves
    /// a square to the next level.
    pub fn grid<'a>(&'a self, coarseness: f64, rising: &'a [Octaves]) -> Grid<'a> {
        let is_crowded = self.roots > ROOTS_PER_CROWDED_NODE * self.spare_nodes;
        let complete = Complete {
            under_roots: if is_crowded { self.roots.isqrt() as i64 } else { 0 },
            elsewhere: if self.slides.is_empty() { 0 } else { 2 * NARROW as i64 },
        };
        Grid::new(self.bounds, coarseness, complete, rising)
    }

    /// `caution` multiplies the depth.
    pub fn round(&self, scope: Scope, coarseness: f64, caution: f64) -> Result<Round> {
        let wirings = &mut Wirings::for_grids(self.spare_nodes)?;
        self.budget.work.begin(2 * self.bounds.vars() as u64);
        let rising = match scope {
            Scope::All => Vec::new(),
            Scope::Around(earlier, _) => {
                collected(earlier.kept.iter().enumerate().map(|(boundary, kept)| {
                    Octaves::rising(self.bounds, boundary, kept.iter().map(|kept| kept.strip))
                }))?
            }
        };
        let layers = self.sum_upwards(scope, &self.grid(coarseness, &rising), wirings)?;

        let mut log_shares = self.first_log_weights(&layers[0])?;
        let log_count = log_sum(log_shares.iter().copied());
        log_shares.iter_mut().for_each(|log| *log -= log_count);
        let mut round = Round {
            kept: reserved(layers.len())?,
            log_count,
            depth: caution * (SEARCH_DEPTH + SEARCH_SLACK * coarseness),
            coarseness,
            rising,
            weight_on_rim: 0.0,
            weight_missing: 0.0,
            doubts_of_slides: filled(0.0, self.slides.len())?,
        };
        let handing = Handing {
            least: -round.depth - NEGLIGIBLE,
            splits_terms: coarseness <= MOST_COARSENESS_TO_SPLIT,
        };
        let doubts = collected(self.slides.iter().map(|slide| slide.doubts(self.spare_nodes)))?;
        let (mut shares, mut least_sum) = (Shares::new(&layers[0], log_shares)?, 1.0f64);
        for boundary in 0..layers.len() {
            least_sum = least_sum.min(shares.sum());
            round.keep(self.bounds, &shares)?;
            shares.add_gaps_to_periods(round.heavy());
            round.weight_missing += shares.pass_on_guessed();
            for (doubts, share) in doubts.iter().zip(&mut round.doubts_of_slides) {
                for doubt in doubts.iter().filter(|doubt| *doubt.boundaries.start() == boundary) {
                    *share += self.share_of(doubt, &layers, &shares, -round.depth, wirings)?;
                }
            }
            if let Some(next) = layers.get(boundary + 1) {
                shares = shares.hand_down(next, handing, wirings, self.budget)?;
                self.budget.work.advance(1)?;
            }
        }
        round.weight_missing += 1.0 - least_sum;
        Ok(round)
    }

    /// From the shares of its first boundary. Those under `least` are dropped.
    fn share_of(
        &self,
        shapes: &Unbroken,
        layers: &[Knots],
        all: &Shares,
        least: f64,
        wirings: &mut Wirings,
    ) -> Result<f64> {
        let (first, last) = shapes.boundaries.clone().into_inner();
        let mut shares = Shares::new(&layers[first], copied(&all.logs)?)?;
        shares.retain(|state| shapes.first_widths.contains(state.width));
        for next in &layers[first + 1..last + 1] {
            shares.retain(|state| state.width > NODES_OF_A_RUN);
            shares = shares.hand_down(next, Handing { least, splits_terms: true }, wirings, self.budget)?;
            shares.pass_on_guessed();
        }
        shares.retain(|State { nodes, width }| {
            width > NODES_OF_A_RUN
                && shapes.last_widths.contains(width)
                && nodes - self.bounds.nodes_below(last, width).least >= shapes.least_spare
        });
        Ok(shares.sum())
    }

    /// The knots of each boundary, from the top.
    fn sum_upwards(&self, scope: Scope, grid: &Grid, wirings: &mut Wirings) -> Result<Vec<Knots>> {
        let mut layers = reserved::<Knots>(self.bounds.vars() + 1)?;
        let mut bytes = 0.0;
        for boundary in (0..=self.bounds.vars()).rev() {
            let strips = match scope {
                Scope::All => grid.all_strips(boundary)?,
                Scope::Around(earlier, more_nodes) => grid.strips_around(
                    boundary,
                    earlier.kept[boundary].iter().map(|kept| kept.with_reach(more_nodes)),
                )?,
            };
            let log_rising_factor = log_rising_factor(self.slides, boundary);
            let mut knots = Knots::new(grid, boundary, strips, self.ends.log_ending, log_rising_factor)?;
            bytes += knots.bytes();
            self.budget.check_bytes(bytes)?;
            if let Some(next) = layers.last() {
                knots.sum_over(next, wirings, self.budget)?;
            }
            layers.push(knots);
            self.budget.work.advance(1)?;
        }
        layers.reverse();
        Ok(layers)
    }

    /// The logarithm of the diagrams that each knot of the first boundary stands for.
    fn first_log_weights(&self, knots: &Knots) -> Result<Vec<f64>> {
        collected(knots.strips.iter().enumerate().flat_map(|(place, strip)| {
            let logs = knots.logs[knots.of_strip(place)].iter().zip(knots.log_measures(place));
            logs.map(|(log, log_measure)| self.ends.log_start(strip.width) + log + log_measure)
        }))
    }
}

impl Round {
    /// A knot is heavy over this logarithm of its share.
    fn heavy(&self) -> f64 {
        -self.depth / 2.0
    }

    /// An allowance for all the knots that it dropped, each of which has less than the square of this.
    pub fn dropped_weight(&self) -> f64 {
        exp(self.heavy())
    }

    /// The weight that a table of the kept states may lack.
    pub fn doubtful_weight(&self) -> f64 {
        self.weight_on_rim + self.weight_missing
    }

    /// Keeps each knot within the depth, and the way to its neighbours. Where a neighbour has no share, it keeps more.
    fn keep(&mut self, bounds: &Bounds, shares: &Shares) -> Result<()> {
        let (boundary, layer, heavy) = (self.kept.len(), shares.layer, self.heavy());
        let all_log_shares = shares.spread_across(heavy)?;
        let spread = shares.spread_along(&all_log_shares, -self.depth - NEGLIGIBLE)?;
        let mut kept = Vec::new();
        for (place, strip) in layer.strips.iter().enumerate() {
            let (nodes, own_log_shares) =
                (&layer.nodes[layer.of_strip(place)], &all_log_shares[layer.of_strip(place)]);
            let log_shares = &spread[layer.of_strip(place)];
            let possible = bounds.nodes(boundary, strip.width);
            let mut first = 0;
            for run in log_shares.split(|&log_share| log_share.is_nan() || log_share < -self.depth) {
                let knots = first..first + run.len();
                first = knots.end + 1;
                let Some(peak) = knots
                    .clone()
                    .max_by(|&one, &other| own_log_shares[one].total_cmp(&own_log_shares[other]))
                else {
                    continue;
                };
                let mut end_past = |knot: usize, direction: i64| {
                    let next = knot.checked_add_signed(direction as isize).filter(|&next| next < nodes.len());
                    let before_next = next.map_or(nodes[knot], |next| nodes[next] - direction);
                    if let Some(next) = next.filter(|&next| log_shares[next].is_finite()) {
                        // Without its light neighbour, a heavy knot would be on the rim of the next round.
                        return if log_shares[knot] > heavy { nodes[next] } else { before_next };
                    }
                    let end = possible.nearest(before_next + direction * strip.pad());
                    if next.is_none() && end != nodes[knot] {
                        self.weight_on_rim += exp(log_shares[knot]);
                    }
                    end
                };
                let span = Span::new(end_past(knots.start, -1), end_past(knots.end - 1, 1));
                let core = knots.clone().filter(|&knot| own_log_shares[knot] > heavy);
                let core = layer.hull(core.map(|knot| layer.of_strip(place).start + knot));
                let log_share = log_sum(own_log_shares[knots].iter().copied());
                let strip = Strip { nodes: span, log_share, ..*strip };
                if lacks_neighbour(&layer.strips, bounds, boundary, &strip, nodes[peak]) {
                    self.weight_on_rim += exp(strip.log_share);
                }
                push(&mut kept, Kept { strip, peak: nodes[peak], core })?;
            }
        }
        self.kept.push(kept);
        Ok(())
    }
}

/// Whether a possible state next to a strip's `peak`, at the next width of the grid, has none of `strips` near it.
fn lacks_neighbour(strips: &[Strip], bounds: &Bounds, boundary: usize, strip: &Strip, peak: i64) -> bool {
    [-strip.gaps[0], strip.gaps[1]].into_iter().any(|step| {
        let (width, beside) = (strip.width + step, peak + strip.shear * step);
        if !bounds.widths(boundary).contains(width) {
            return false;
        }
        // The bounds may move otherwise than the shear says, by a node for each entry.
        let possible = bounds.nodes(boundary, width).overlap(Span::only(beside).widened(step.abs()));
        let is_near = |other: &Strip| !other.nodes.widened(strip.pad()).overlap(possible).is_empty();
        !possible.is_empty() && !strips[with_widths(strips, Span::only(width))].iter().any(is_near)
    })
}
