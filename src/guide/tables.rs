//! The guide of a class and its sizes: the table that suits it, and what that table is good for.

use std::ops::RangeInclusive;

use super::budget::Budget;
use super::diagnosis::Diagnosis;
use super::fit::distance::{Fit, Tolerances};
use super::log_wirings::memo::MEMO_BYTES;
use super::shape::{EndWeights, Shape};
use super::space::Space;
use super::tuning::{
    BAND_BYTES_PER_LEVEL, CORE_BYTES, FULL_WORK_SIZE, LOG_WIRINGS_ERROR, QDD_BYTES, QDD_BYTES_PER_LEVEL,
    UNSEEN_DRAWS, WHOLE_BYTES, WHOLE_PER_LEVEL, WHOLE_TERMS, WORK_PER_STEP,
};
use super::whole_table::{Extent, Whole};
use super::{banded, peak, qdd};
use crate::class::Levels;
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::stream::Stream;
use crate::support::work::Work;

/// The natural logarithm of a count, from [`Context::log_count`](crate::Context::log_count).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LogCount {
    /// It is minus infinity for a count of 0.
    pub log: f64,
    /// How far `log` may be off: 4.5 standard errors of the guide's trial draws, and an allowance for shapes
    /// that they did not meet. While small, it is also the count's relative error.
    pub error: f64,
}

pub struct Guide {
    table: Table,
    pub diagnosis: Diagnosis,
    pub count: LogCount,
}

enum Table {
    Whole(Space, Whole),
    Fitted(Fit),
}

impl Guide {
    /// About the most that building one takes. The search of a qdd may ask for more.
    pub fn bytes_to_build(levels: &Levels) -> f64 {
        let (fixed, per_level) = if levels.kind.skips_levels() {
            (WHOLE_BYTES.max(CORE_BYTES), BAND_BYTES_PER_LEVEL)
        } else {
            (QDD_BYTES, QDD_BYTES_PER_LEVEL)
        };
        MEMO_BYTES + fixed + per_level * levels.vars() as f64
    }

    /// The steps of an exact count that take about as long as one guide and its trials.
    pub fn work_to_count(levels: &Levels, size: usize) -> f64 {
        let draws = UNSEEN_DRAWS / Tolerances::for_counts(levels.vars()).count_error;
        WORK_PER_STEP * draws * levels.vars() as f64 * (size as f64 / FULL_WORK_SIZE).sqrt().min(1.0)
    }

    /// For sizes that all have diagrams. Its diagnosis says whether it may be used. The limits have set
    /// [`bytes_to_build`](Self::bytes_to_build) aside.
    pub fn new(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        tolerances: Tolerances,
        limits: Limits,
        work: &Work,
    ) -> Result<Self> {
        // With many roots this takes long, and it is kept for all that follows.
        work.around(|| EndWeights::new(levels))?;
        let budget = &Budget::new(limits.beside(MEMO_BYTES - Self::bytes_to_build(levels)), work);
        if !levels.kind.skips_levels() {
            return Self::fitted(qdd::fit(levels, sizes, tolerances, budget)?);
        }
        let (space, of_levels) = (Space::new(levels, sizes)?, WHOLE_PER_LEVEL * levels.vars() as f64);
        match Extent::within(&space, WHOLE_TERMS + of_levels)?
            .filter(|extent| extent.bytes <= WHOLE_BYTES + of_levels)
        {
            Some(extent) => Self::whole(space, extent, budget),
            None => Self::banded(levels, space, tolerances, budget),
        }
    }

    pub(super) fn whole(space: Space, extent: Extent, budget: &Budget) -> Result<Self> {
        let whole = Whole::new(&space, extent, budget)?;
        let count = LogCount { log: whole.log_count, error: rounding(whole.log_count, space.vars()) };
        Ok(Self { table: Table::Whole(space, whole), diagnosis: Diagnosis::default(), count })
    }

    pub(super) fn banded(
        levels: &Levels,
        space: Space,
        tolerances: Tolerances,
        budget: &Budget,
    ) -> Result<Self> {
        let laws = peak::mean_shape(levels, &space, budget)?;
        Self::fitted(banded::fit(space, laws, tolerances, budget)?)
    }

    fn fitted(fit: Fit) -> Result<Self> {
        let log = fit.log_count();
        let count = LogCount { log, error: fit.count_error() + rounding(log, fit.trials.levels.len()) };
        Ok(Self { diagnosis: Diagnosis::new(&fit)?, table: Table::Fitted(fit), count })
    }

    pub fn bytes(&self) -> f64 {
        match &self.table {
            Table::Whole(space, whole) => whole.bytes + space.bytes(),
            Table::Fitted(fit) => fit.bytes() + self.diagnosis.bytes(),
        }
    }

    #[cfg(test)]
    pub(super) fn fit(&self) -> Option<&Fit> {
        if let Table::Fitted(fit) = &self.table { Some(fit) } else { None }
    }

    /// For a guide whose diagnosis agrees.
    pub fn draw(&self, stream: &mut Stream, work: &Work) -> Result<Shape> {
        match &self.table {
            Table::Whole(space, whole) => whole.draw(space, stream),
            Table::Fitted(fit) => loop {
                work.advance(0)?;
                let (shape, log_chance) = fit.propose(stream, work)?;
                if stream.accepts(log_chance) {
                    return Ok(shape);
                }
            },
        }
    }
}

/// Each level adds a few roundings of a sum as large as the logarithm, and the error of its `log A`.
fn rounding(log_count: f64, vars: usize) -> f64 {
    (vars as f64 + 1.0).sqrt() * (8.0 * f64::EPSILON * log_count.abs() + LOG_WIRINGS_ERROR)
}
