//! The table in bands, and the shapes that it proposes.

use std::sync::Arc;

use libm::log;

use super::Sharing;
use super::band::Band;
use super::draw::Walk;
use super::node_law::NodeLaws;
use super::place::{Fineness, Place};
use super::step::{Guesses, Scratch, Step};
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::interpolation::Samples;
use crate::guide::numeric::moments::{Moments, Normal};
use crate::guide::numeric::sums::{Drawn, PeakGuess, PeakSum, Quadrature};
use crate::guide::shape::{Proposer, Shape, Start, State};
use crate::guide::space::Space;
use crate::guide::tuning::{
    DRAW_DEPTH, LEVELS_PER_POLL, MISS_AT_CHECKS, MOST_NODES_TO_SKIP, PROBE_DEVIATIONS, TABLE_DEPTH,
};
use crate::support::error::Result;
use crate::support::memory::reserved;
use crate::support::stream::Stream;
use crate::support::work::Work;

pub struct Table {
    space: Arc<Space>,
    /// For each boundary, and for each level.
    bands: Vec<Band>,
    guesses: Vec<Guesses>,
    node_laws: NodeLaws,
    /// The law that the first band was placed by.
    first: Normal,
    pub fineness: Fineness,
    log_count: f64,
}

impl Table {
    /// Around a law for each boundary. It takes a safer fineness if this one reaches too far.
    pub fn new(
        space: &Arc<Space>,
        laws: &[Normal],
        sharing: Option<&Sharing>,
        fineness: Fineness,
        budget: &Budget,
    ) -> Result<Self> {
        let (vars, scratch, samples) = (space.vars(), &mut Scratch::default(), &mut Samples::default());
        let (mut bands, mut all_guesses) = (reserved(vars + 1)?, reserved(vars)?);
        let place = |boundary: usize| {
            let (law, below) = (&laws[boundary], &laws[vars.min(boundary + 1)]);
            let variance = sharing.map_or(law.sum_of_variances(), |sharing| sharing.variances[boundary]);
            Place {
                space,
                boundary,
                law,
                taken: law.mean[0] - below.mean[0],
                variance,
                is_shared: sharing.is_some(),
                fineness,
            }
        };
        bands.push(Band::new(place(vars), None, samples, |_| Ok(space.ends.log_ending))?);
        let mut bytes = 0;
        budget.work.begin(vars as u64);
        for level in (0..vars).rev() {
            let step = Step {
                space,
                level,
                below: &bands[bands.len() - 1],
                depth: depth(space, TABLE_DEPTH),
                fineness,
            };
            let guesses =
                guesses(&step, place(level).mean_state(), [&laws[level], &laws[level + 1]], scratch)?;
            let mut moving = guesses;
            let band = Band::new(place(level), Some(step.below), samples, |state| {
                budget.spend(scratch.take_work())?;
                step.log_sum(state, &mut moving, scratch)
            })?;
            if fineness.reaches_too_far(band.adaptive_knots()) {
                drop((bands, all_guesses));
                return Self::new(space, laws, sharing, fineness.with_short_reach(), budget);
            }
            bytes += band.bytes();
            budget.check_bytes(bytes as f64)?;
            bands.push(band);
            all_guesses.push(guesses);
            budget.work.advance(1)?;
        }
        bands.reverse();
        all_guesses.reverse();
        let mut table = Self {
            space: space.clone(),
            bands,
            guesses: all_guesses,
            node_laws: NodeLaws::default(),
            first: laws[0],
            fineness,
            log_count: 0.0,
        };
        table.log_count = table.first_nodes()?.log_sum();
        table.node_laws = table.fit_node_laws(laws, budget)?;
        Ok(table)
    }

    fn fit_node_laws(&self, laws: &[Normal], budget: &Budget) -> Result<NodeLaws> {
        let is_sparse = |guesses: &Guesses| guesses.nodes.centre < MOST_NODES_TO_SKIP;
        let fitted = self.guesses.iter().filter(|guesses| !is_sparse(guesses)).count();
        let tolerance = MISS_AT_CHECKS * self.fineness.node_law_error / (fitted as f64).sqrt();
        let (scratch, mut node_laws) = (&mut Scratch::default(), NodeLaws::default());
        for (level, (guesses, bands)) in self.guesses.iter().zip(self.bands.windows(2)).enumerate() {
            if is_sparse(guesses) {
                node_laws.add_sparse(bands[0].is_like(&bands[1]))?;
            } else {
                let step = self.step(level, depth(&self.space, TABLE_DEPTH));
                node_laws.add_fitted(&step, &laws[level], guesses, tolerance, scratch)?;
                budget.spend(scratch.take_work())?;
            }
        }
        Ok(node_laws)
    }

    fn step(&self, level: usize, depth: f64) -> Step<'_> {
        Step { space: &self.space, level, below: &self.bands[level + 1], depth, fineness: self.fineness }
    }

    /// The weight that the worst band misses, by the law of the trials there.
    pub fn weight_outside(&self, states: &[Moments]) -> f64 {
        let outside = |boundary: usize| {
            states[boundary]
                .normal()
                .map_or(1.0, |law| self.bands[boundary].weight_outside(&self.space, boundary, &law))
        };
        (0..self.bands.len()).map(outside).fold(0.0, f64::max)
    }

    /// The scale of a tail of residuals that would explain the errors on a ring around each band's trials. Few
    /// draws get that far, and the bands are worst there.
    pub fn unseen_error(&self, states: &[Moments], budget: &Budget) -> Result<f64> {
        let (scratch, row, mut worst) = (&mut Scratch::default(), &mut Vec::new(), 0.0f64);
        for (level, (band, &(mut guesses))) in self.bands.iter().zip(&self.guesses).enumerate() {
            budget.spend(scratch.take_work())?;
            let (step, Some(law)) =
                (self.step(level, depth(&self.space, TABLE_DEPTH)), states[level].normal())
            else {
                break;
            };
            for state in band.ring(&law, PROBE_DEVIATIONS) {
                if band.has_value(state)
                    && self.space.is_reached(level, state)
                    && self.space.allows(level, state)
                {
                    let short = step.log_sum(state, &mut guesses, scratch)?
                        - band.row(state.nodes, row)?(state.width);
                    worst = worst.max(short);
                }
            }
        }
        Ok(worst / (PROBE_DEVIATIONS * PROBE_DEVIATIONS / 2.0))
    }

    fn first_guess(&self, axis: usize) -> PeakGuess {
        PeakGuess { centre: self.first.mean[axis], deviation: self.first.deviations(0.0)[axis] }
    }

    /// The weight of each size, by its decision nodes.
    fn first_nodes(&self) -> Result<PeakSum> {
        let (mut sum, depth) = (PeakSum::default(), depth(&self.space, DRAW_DEPTH));
        sum.scan(
            self.space.nodes(0).overlap(self.bands[0].nodes()),
            &mut self.first_guess(0),
            Quadrature::rough(depth).finer(),
            |nodes| Ok(self.first_widths(nodes)?.log_sum()),
        )?;
        Ok(sum)
    }

    /// The weight of each number of different roots.
    fn first_widths(&self, nodes: i64) -> Result<PeakSum> {
        let (mut sum, row, space) = (PeakSum::default(), &mut Vec::new(), &self.space);
        let mut value = self.bands[0].row(nodes, row)?;
        let widths = space.widths_with(0, nodes, space.widths(0).overlap(self.bands[0].widths(nodes)));
        sum.scan(
            widths,
            &mut self.first_guess(1),
            Quadrature::rough(depth(space, DRAW_DEPTH)).finer(),
            |width| Ok(value(width) + space.ends.log_start(width)),
        )?;
        Ok(sum)
    }
}

/// What each level leaves out adds up.
fn depth(space: &Space, depth: f64) -> f64 {
    depth + log(space.vars() as f64)
}

/// For the mean state of a level.
fn guesses(
    step: &Step,
    state: State,
    [above, below]: [&Normal; 2],
    scratch: &mut Scratch,
) -> Result<Guesses> {
    let Span { least, most } = step.space.level(step.level);
    let taken = (above.mean[0] - below.mean[0]).clamp(least as f64, most as f64);
    let found = ((below.mean[1] - above.mean[1] + taken) / taken.max(f64::MIN_POSITIVE)).clamp(0.0, 2.0);
    let mut guesses = Guesses {
        nodes: PeakGuess { centre: taken, deviation: taken.sqrt() },
        found: PeakGuess { centre: found, deviation: (taken * found * (1.0 - found / 2.0)).sqrt() },
        is_thin: false,
    };
    if step.space.allows(step.level, state) {
        guesses.is_thin = step.thin(state, step.choices(state), &guesses, step.fineness.thin_bend).is_some();
        step.log_sum(state, &mut guesses, scratch)?;
    }
    Ok(guesses)
}

impl Proposer for Table {
    fn log_count(&self) -> f64 {
        self.log_count
    }

    fn propose(&self, start: Start, shape: &mut Shape, stream: &mut Stream, work: &Work) -> Result<f64> {
        let (scratch, ends, depth) =
            (&mut Scratch::default(), &self.space.ends, depth(&self.space, DRAW_DEPTH));
        let size = match start {
            Start::ByWeight => self.first_nodes()?.draw(stream)?,
            Start::With(number) => Some(Drawn { number, log_chance: 0.0 }),
        };
        let Some(size) = size else { return Ok(f64::NEG_INFINITY) };
        let mut first_widths = self.first_widths(size.number)?;
        let log_count = if let Start::ByWeight = start { self.log_count } else { first_widths.log_sum() };
        let Some(roots) = first_widths.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
        let log_ratio = ends.log_start(roots.number) - size.log_chance - roots.log_chance;
        let mut walk = Walk::new(State { nodes: size.number, width: roots.number }, log_ratio);
        shape.push(walk.state);
        for (level, &guesses) in self.guesses.iter().enumerate() {
            work.poll_every(LEVELS_PER_POLL, level)?;
            let shortcut = self.node_laws.shortcut(level, &self.bands[level]);
            let Some(next) = self.step(level, depth).draw(walk, guesses, shortcut, scratch, stream)? else {
                return Ok(f64::NEG_INFINITY);
            };
            walk = next;
            shape.push(walk.state);
        }
        Ok(walk.log_ratio + ends.log_ending - log_count)
    }

    fn knots(&self, boundary: usize) -> usize {
        self.bands[boundary].knots()
    }

    #[cfg(test)]
    fn log_count_with(&self, nodes: i64) -> f64 {
        self.first_widths(nodes).unwrap().log_sum()
    }

    #[cfg(test)]
    fn has_value(&self, boundary: usize, state: State) -> bool {
        self.bands[boundary].has_value(state)
    }

    fn bytes(&self) -> f64 {
        let of_bands = self.bands.iter().map(Band::bytes).sum::<usize>();
        (of_bands + size_of_val(&self.guesses[..]) + self.node_laws.bytes()) as f64 + self.space.bytes()
    }
}
