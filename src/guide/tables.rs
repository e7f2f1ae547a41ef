//! The guide of a class and its sizes: the table that suits it, and what that table is good for.

use std::ops::RangeInclusive;

use super::banded::Sharing;
use super::budget::Budget;
use super::diagnosis::Diagnosis;
use super::fit::distance::{Fit, Tolerances};
use super::fit::trial_draws::Trials;
use super::log_wirings::memo::MEMO_BYTES;
use super::numeric::Span;
use super::numeric::moments::Normal;
use super::shape::{EndWeights, Shape, Start};
use super::space::Space;
use super::tuning::{
    BAND_BYTES_PER_LEVEL, CORE_BYTES, FULL_WORK_SIZE, LARGEST_WHOLE, LOG_WIRINGS_ERROR, QDD_BYTES,
    QDD_BYTES_PER_LEVEL, SHARED_WORK, SHARED_WORK_PER_LEVEL, SMALL_WHOLE, SMALL_WHOLE_QDD, TRIAL_DRAWS,
    UNSEEN_DRAWS, WHOLE_PER_LEVEL, WORK_PER_STEP,
};
use super::whole_table::{Extent, Whole};
use super::{banded, peak, qdd};
use crate::class::Levels;
use crate::support::error::{Error, ErrorKind, Result};
use crate::support::limits::Limits;
use crate::support::memory::{check_room, collected};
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
    /// About the most that building one takes. The search of a qdd and refined bands may ask for more.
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
        let budget = &Self::budget(levels, limits, work)?;
        let space = Space::new(levels, sizes)?;
        if let Some(extent) = small_extent(&space)? {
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

    /// One guide for each of the [`sizes_that_share`](super::sizes_that_share). `None` if they need guides of their own.
    pub fn shared(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        tolerances: Tolerances,
        limits: Limits,
        work: &Work,
    ) -> Result<Option<Self>> {
        let budget = Self::budget(levels, limits, work)?;
        let space = Space::new(levels, sizes)?;
        if let Some(extent) = small_extent(&space)? {
            return Self::whole(space, extent, &budget).map(Some);
        }
        let has_whole_table =
            |size: &usize| Ok::<_, Error>(small_extent(&Space::new(levels, &(*size..=*size))?)?.is_some());
        if has_whole_table(sizes.start())? || has_whole_table(sizes.end())? {
            return Ok(None);
        }
        let budget = &budget.giving_up_after(SHARED_WORK + SHARED_WORK_PER_LEVEL * levels.vars() as f64);
        match Self::shared_bands(levels, sizes, tolerances, budget) {
            Err(error) if error.kind() == ErrorKind::NotUniform => Ok(None),
            guide => Ok(Some(guide?).filter(|guide| guide.diagnosis.agree())),
        }
    }

    fn budget<'a>(levels: &Levels, limits: Limits, work: &'a Work) -> Result<Budget<'a>> {
        // With many roots this takes long, and it is kept for all that follows.
        work.around(|| EndWeights::new(levels))?;
        Ok(Budget::new(limits.beside(MEMO_BYTES - Self::bytes_to_build(levels)), work))
    }

    pub(super) fn shared_bands(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        tolerances: Tolerances,
        budget: &Budget,
    ) -> Result<Self> {
        let (space, middle) = (Space::new(levels, sizes)?, sizes.start().midpoint(*sizes.end()));
        let starts = space.nodes(0);
        let variance_of_even_law = (starts.len().pow(2) - 1) as f64 / 12.0;
        let of_middle = Space::new(levels, &(middle..=middle))?;
        let top = peak::mean_shape(levels, &of_middle, budget)?;
        let sharing =
            Sharing { starts, variances: collected(top.states.iter().map(Normal::sum_of_variances))? };
        let laws = top.over_sizes(&of_middle, variance_of_even_law)?;
        Self::of_fit(banded::fit(space, laws, Some(&sharing), tolerances, budget)?)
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
        if !levels.kind.skips_levels() {
            return Self::of_fit(qdd::fit(levels, sizes, tolerances, budget)?);
        }
        let space = Space::new(levels, sizes)?;
        let laws = peak::mean_shape(levels, &space, budget)?.states;
        Self::of_fit(banded::fit(space, laws, None, tolerances, budget)?)
    }

    fn of_fit(fit: Fit) -> Result<Self> {
        let log = fit.log_count();
        let count = LogCount { log, error: fit.count_error() + rounding(log, fit.trials.levels.len()) };
        Ok(Self { diagnosis: Diagnosis::new(&fit, &fit.trials)?, table: Table::Fitted(fit), count })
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
    pub fn draw(&self, start: Start, stream: &mut Stream, work: &Work) -> Result<Shape> {
        match &self.table {
            Table::Whole(space, whole) => whole.draw(space, start, stream),
            Table::Fitted(fit) => fit.draw(start, stream, work),
        }
    }

    /// Its diagnosis, with the levels of the shapes from one start.
    pub fn diagnosis_from(&self, start: Start, work: &Work) -> Result<Diagnosis> {
        check_room(self.diagnosis.bytes() as usize)?;
        let (Table::Fitted(fit), Start::With(nodes)) = (&self.table, start) else {
            return Ok(self.diagnosis.clone());
        };
        let mut trials = Trials::new(fit.trials.levels.len(), 0, Some(Span::only(nodes)))?;
        trials.draw_up_to(TRIAL_DRAWS, &*fit.table, &Budget::new(Limits::NONE, work))?;
        Diagnosis::new(fit, &trials)
    }
}

/// `None` if a whole table would take longer than a fitted one.
fn small_extent(space: &Space) -> Result<Option<Extent>> {
    let small = if space.kind.skips_levels() { SMALL_WHOLE } else { SMALL_WHOLE_QDD };
    let of_levels = WHOLE_PER_LEVEL * space.vars() as f64;
    Ok(Extent::within(space, small.terms + of_levels)?
        .filter(|extent| extent.bytes <= small.bytes + of_levels))
}

/// Each level adds a few roundings of a sum as large as the logarithm, and the error of its `log A`.
fn rounding(log_count: f64, vars: usize) -> f64 {
    (vars as f64 + 1.0).sqrt() * (8.0 * f64::EPSILON * log_count.abs() + LOG_WIRINGS_ERROR)
}
