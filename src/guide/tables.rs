//! The guide of a class and its sizes: the table that suits it, and what that table is good for.

use std::ops::RangeInclusive;

use super::budget::Budget;
use super::diagnosis::Diagnosis;
use super::fit::distance::{Fit, Tolerances};
use super::log_wirings::memo::MEMO_BYTES;
use super::shape::{EndWeights, Shape};
use super::space::Space;
use super::tuning::{
    BAND_BYTES_PER_LEVEL, CORE_BYTES, FULL_WORK_SIZE, LARGEST_WHOLE, LOG_WIRINGS_ERROR, QDD_BYTES,
    QDD_BYTES_PER_LEVEL, SMALL_WHOLE, SMALL_WHOLE_QDD, UNSEEN_DRAWS, WHOLE_PER_LEVEL, WORK_PER_STEP,
};
use super::whole_table::{Extent, Whole};
use super::{banded, peak, qdd};
use crate::class::Levels;
use crate::support::error::{ErrorKind, Result};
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
            (SMALL_WHOLE.bytes.max(CORE_BYTES), BAND_BYTES_PER_LEVEL)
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
        let of_levels = WHOLE_PER_LEVEL * levels.vars() as f64;
        let small = if levels.kind.skips_levels() { SMALL_WHOLE } else { SMALL_WHOLE_QDD };
        let space = Space::new(levels, sizes)?;
        let extent = Extent::within(&space, small.terms + of_levels)?;
        if let Some(extent) = extent.filter(|extent| extent.bytes <= small.bytes + of_levels) {
            return Self::whole(space, extent, budget);
        }
        let fitted = Self::fitted(levels, sizes, tolerances, budget);
        let is_refused = match &fitted {
            Ok(guide) => !guide.diagnosis.agree() && !tolerances.allows_few_proposals(),
            Err(error) => error.kind() == ErrorKind::NotUniform,
        };
        if is_refused
            && let Some(extent) = Extent::within(&space, LARGEST_WHOLE.terms)?
            && extent.bytes <= LARGEST_WHOLE.bytes
        {
            drop(fitted);
            budget.check_bytes(extent.bytes)?;
            return Self::whole(space, extent, budget);
        }
        fitted
    }

    pub(super) fn whole(space: Space, extent: Extent, budget: &Budget) -> Result<Self> {
        let whole = Whole::new(&space, extent, budget)?;
        let count = LogCount { log: whole.log_count, error: rounding(whole.log_count, space.vars()) };
        Ok(Self { table: Table::Whole(space, whole), diagnosis: Diagnosis::default(), count })
    }

    /// In bands, or in the strips of a qdd.
    pub(super) fn fitted(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        tolerances: Tolerances,
        budget: &Budget,
    ) -> Result<Self> {
        let fit = if levels.kind.skips_levels() {
            let space = Space::new(levels, sizes)?;
            let laws = peak::mean_shape(levels, &space, budget)?;
            banded::fit(space, laws, tolerances, budget)?
        } else {
            qdd::fit(levels, sizes, tolerances, budget)?
        };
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
