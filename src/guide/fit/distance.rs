//! The distance from the uniform law, and the error of the count, that a table's trial draws show.
//!
//! A proposal is accepted with the chance `exp(residual - ceiling)`, which makes the law exact for all
//! shapes under the ceiling. What is left to estimate is the weight above it, and the weight of the
//! shapes that the table does not cover.

use libm::{exp, log};

use super::trial_draws::Trials;
use crate::guide::budget::Budget;
use crate::guide::shape::{Proposer, Shape, Start};
use crate::guide::tuning::{
    COUNT_DRIFT, COUNT_DRIFT_PER_LEVEL, COUNT_ERROR, COUNT_ERROR_OF_FEW_VARS, FEW_PROPOSALS,
    FEW_PROPOSALS_PER_LEVEL, FEW_VARS, HOPELESS_PROPOSALS, MOST_COUNT_DRAWS, MOST_DISTANCE, MOST_PROPOSALS,
    NODES_PER_PROPOSED_LEVEL, RESIDUAL_ERROR, STANDARD_ERRORS, TAIL_PER_DEVIATION, TRIAL_DRAWS, UNSEEN_DRAWS,
    WORK_PER_TRIAL_LEVEL,
};
use crate::support::error::{Result, refuse};
use crate::support::memory::reserved;
use crate::support::stream::Stream;
use crate::support::work::Work;

/// What a caller asks of a table.
#[derive(Clone, Copy)]
pub struct Tolerances {
    /// The most shapes to propose for one sample, on average.
    pub max_proposals: Option<u32>,
    /// The error of the log count.
    pub count_error: f64,
}

impl Tolerances {
    pub fn for_samples(max_proposals: Option<u32>) -> Self {
        Self { max_proposals, count_error: f64::INFINITY }
    }

    pub fn for_counts(vars: usize) -> Self {
        Self {
            max_proposals: None,
            count_error: if vars <= FEW_VARS { COUNT_ERROR_OF_FEW_VARS } else { COUNT_ERROR },
        }
    }

    /// Whether more proposals would help sooner than a finer table.
    pub fn allows_few_proposals(&self) -> bool {
        self.max_proposals.is_some_and(|most| f64::from(most) < FEW_PROPOSALS)
    }
}

/// A table with the draws that judge it.
pub struct Fit {
    pub table: Box<dyn Proposer>,
    pub trials: Trials,
    /// The scale of the table's errors at states that the trials did not meet.
    pub unseen_error: f64,
    /// The weight of the shapes that the table does not cover.
    pub left_out: f64,
    pub ceiling: f64,
}

impl Fit {
    /// Its ceiling is not set yet.
    pub fn new(table: Box<dyn Proposer>, trials: Trials, unseen_error: f64, left_out: f64) -> Self {
        Self { table, trials, unseen_error, left_out, ceiling: f64::INFINITY }
    }

    /// Sets the ceiling, draws as many trials as the count needs, and says whether a finer table is not
    /// worth making. The proposals and the trials that are allowed grow as `(refinements + 1)²`.
    pub fn settle(&mut self, tolerances: Tolerances, refinements: u64, budget: &Budget) -> Result<bool> {
        let allowance = (refinements + 1).pow(2);
        let levels = self.trials.levels.len() as f64;
        let nodes = self.trials.states[0].normal().unwrap_or_default().mean[0];
        let few_proposals =
            FEW_PROPOSALS + FEW_PROPOSALS_PER_LEVEL * levels + nodes / levels / NODES_PER_PROPOSED_LEVEL;
        let work_of_trial = WORK_PER_TRIAL_LEVEL * levels;
        let most_draws = (budget.spent() / work_of_trial).max((MOST_COUNT_DRAWS * allowance) as f64);
        loop {
            self.set_ceiling(tolerances.max_proposals.map_or(MOST_PROPOSALS, f64::from));
            let needed = self.draws_for(tolerances.count_error).max(TRIAL_DRAWS as f64);
            let is_promising = self.distance() <= MOST_DISTANCE
                && self.proposals() <= few_proposals * allowance as f64
                && needed <= most_draws;
            if !is_promising || needed <= self.trials.draws() as f64 {
                return Ok(is_promising);
            }
            self.trials.draw_up_to(needed as usize + TRIAL_DRAWS / 2, &*self.table, budget)?;
        }
    }

    /// Puts it where the residuals above add their share of the distance, unless that takes too many proposals.
    fn set_ceiling(&mut self, most_proposals: f64) {
        let above = log(self.excess_at_greatest() / RESIDUAL_ERROR) / self.decay_rate();
        let needed =
            self.trials.greatest_residual() + if above.is_nan() { f64::INFINITY } else { above.max(0.0) };
        self.ceiling = needed.min(self.trials.correction().log + log(most_proposals));
    }

    /// Above the greatest residual seen, residuals are taken to get rarer exponentially, on this scale.
    fn tail_scale(&self) -> f64 {
        self.unseen_error.max(TAIL_PER_DEVIATION * self.trials.deviation())
    }

    /// The rate at which their true weight then falls.
    fn decay_rate(&self) -> f64 {
        (1.0 / self.tail_scale() - 1.0).clamp(0.0, f64::MAX)
    }

    /// The true probability above the greatest residual seen, less what a ceiling there lets pass.
    fn excess_at_greatest(&self) -> f64 {
        let weight = exp(self.trials.greatest_residual() - self.trials.correction().log);
        weight / self.decay_rate() / self.trials.draws() as f64
    }

    /// Draws that all follow one error of the table agree with each other, but find less than it promised.
    pub fn overestimates_count(&self) -> bool {
        self.trials.correction().log
            < -(COUNT_DRIFT + COUNT_DRIFT_PER_LEVEL * self.trials.levels.len() as f64)
    }

    /// The shapes whose residual is above the ceiling come too rarely. This is the probability that they lack.
    pub fn residual_error(&self) -> f64 {
        let above = self.ceiling - self.trials.greatest_residual();
        let error = self.excess_at_greatest() * exp(-above.max(0.0) * self.decay_rate())
            + (1.0 - exp(above)).max(0.0);
        if error < 1.0 && !self.overestimates_count() { error } else { 1.0 }
    }

    pub fn distance(&self) -> f64 {
        (self.residual_error() + self.left_out).min(1.0)
    }

    /// For one sample, on average.
    pub fn proposals(&self) -> f64 {
        exp(self.ceiling - self.trials.correction().log)
    }

    pub fn log_count(&self) -> f64 {
        self.table.log_count() + self.trials.correction().log
    }

    pub fn count_error(&self) -> f64 {
        self.error_of_noise() + self.error_of_rare_shapes() + self.distance()
    }

    fn error_of_noise(&self) -> f64 {
        STANDARD_ERRORS * self.trials.correction().standard_error
    }

    /// From shapes that are too rare to be among the trials.
    fn error_of_rare_shapes(&self) -> f64 {
        if self.unseen_error > 0.0 { UNSEEN_DRAWS / self.trials.draws() as f64 } else { 0.0 }
    }

    /// The trials that bring the count's error down to `error`. With `factor²` times as many as now, that is
    /// `noise / factor + rare / factor²`.
    fn draws_for(&self, error: f64) -> f64 {
        let allowed = error - MOST_DISTANCE;
        let (noise, rare) = (self.error_of_noise() / allowed, self.error_of_rare_shapes() / allowed);
        let factor = noise / 2.0 + (noise * noise / 4.0 + rare).sqrt();
        factor * factor * self.trials.draws() as f64
    }

    pub fn bytes(&self) -> f64 {
        self.table.bytes() + self.trials.bytes()
    }

    /// Proposes shapes until one is accepted.
    pub fn draw(&self, start: Start, stream: &mut Stream, work: &Work) -> Result<Shape> {
        let mut shape = reserved(self.trials.states.len())?;
        for _ in 0..HOPELESS_PROPOSALS {
            work.advance(0)?;
            shape.clear();
            let residual = self.table.propose(start, &mut shape, stream, work)?;
            if stream.accepts(residual - self.ceiling) {
                return Ok(shape);
            }
        }
        refuse!(NotUniform, "the guide accepted none of {HOPELESS_PROPOSALS} shapes; try a nearby size")
    }
}
