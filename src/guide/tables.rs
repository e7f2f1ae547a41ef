//! The guide of a class and its sizes: a whole table, or a table in bands for each place.

use std::ops::RangeInclusive;

use libm::exp;

use super::banded::band::Band;
use super::diagnosis::{Diagnosis, LevelReport};
use super::fit::check::{Fit, MOST_DISTANCE};
use super::fit::rounds::{Effort, refine, rough};
use super::fit::trials::AT_ONCE;
use super::log_wirings::memo::MEMO_BYTES;
use super::numeric::moments::Moments;
use super::peaks::supplies::mean_shape;
use super::space::{Shape, Space};
use super::whole_table::{Extent, Whole, log_sum};
use crate::class::Levels;
use crate::support::error::{ErrorKind, Result};
use crate::support::memory::collected;
use crate::support::stream::Stream;
use crate::support::work::Work;

/// Where bands fail, a whole table may take a minute.
const MOST_TERMS: f64 = 2e10;

/// The natural logarithm of a count, from [`Context::log_count`](crate::Context::log_count).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct LogCount {
    /// It is minus infinity for a count of 0.
    pub log: f64,
    /// An estimate of how far `log` may be off. While small, it is also the count's relative error.
    pub error: f64,
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub effort: Effort,
    /// The memory to spare: for the many places of a qdd, or for a whole table where bands fail.
    pub most_bytes: f64,
    /// For tests of the bands.
    pub may_be_whole: bool,
}

impl Settings {
    pub fn for_samples(proposals: Option<u32>, most_bytes: f64) -> Self {
        let effort = Effort {
            proposals,
            distance: MOST_DISTANCE / 2.0,
            count_error: f64::INFINITY,
            reach: 6.5,
            refines: true,
        };
        Self { effort, most_bytes, may_be_whole: true }
    }

    pub fn for_counts(vars: usize, most_bytes: f64) -> Self {
        let usual = Self::for_samples(None, most_bytes);
        Self {
            effort: Effort { count_error: if vars <= 100 { 2e-3 } else { 7e-3 }, ..usual.effort },
            ..usual
        }
    }
}

pub struct Guide {
    tables: Tables,
    pub diagnosis: Diagnosis,
    pub count: LogCount,
}

enum Tables {
    Whole(Space, Whole),
    /// With the chance of trying each place.
    Banded(Vec<Place>, Vec<f64>),
    Fitted(super::fit::distance::Fit),
}

/// A place with its table.
struct Place {
    space: Space,
    fit: Fit,
}

impl Guide {
    /// About the most that building one takes: for these sizes together, or for any one of them.
    pub fn bytes_to_build(levels: &Levels, sizes: &RangeInclusive<usize>, any_one: bool) -> Result<f64> {
        let (space, (quick_terms, quick_bytes)) = (Space::new(levels, sizes)?, quick_limits(levels));
        let whole =
            Extent::within(&space, quick_terms)?.map(|extent| extent.bytes + 256.0 * levels.vars() as f64);
        let banded = banded_bytes(levels);
        let bytes = whole.filter(|&bytes| bytes <= quick_bytes).unwrap_or(if any_one {
            banded.max(quick_bytes)
        } else {
            banded
        });
        Ok(bytes + MEMO_BYTES)
    }

    /// For sizes that all have diagrams. Its diagnosis says whether it may be used.
    pub fn new(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        settings: Settings,
        work: &Work,
    ) -> Result<Self> {
        if !levels.kind.skips_levels() {
            let tolerances = super::fit::distance::Tolerances {
                max_proposals: settings.effort.proposals,
                count_error: settings.effort.count_error,
            };
            let fit = super::qdd::fit(levels, sizes, tolerances, &|_| Ok(()), work)?;
            let count = LogCount { log: fit.log_count(), error: fit.count_error() };
            let diagnosis = Diagnosis {
                residual_error: fit.residual_error(),
                edge_error: 0.0,
                left_out: fit.left_out,
                places: 1,
                proposals: fit.proposals(),
                levels: Vec::new(),
            };
            return Ok(Self { tables: Tables::Fitted(fit), diagnosis, count });
        }
        let (quick_terms, quick_bytes) = quick_limits(levels);
        let whole = |most_terms: f64, most_bytes: f64| {
            let space = Space::new(levels, sizes)?;
            let extent = if settings.may_be_whole { Extent::within(&space, most_terms)? } else { None };
            extent
                .filter(|extent| extent.bytes <= most_bytes)
                .map(|extent| Self::whole(space, extent, work))
                .transpose()
        };
        if let Some(guide) = whole(quick_terms, quick_bytes)? {
            return Ok(guide);
        }
        let banded = Self::banded(levels, sizes, settings, work);
        let has_failed = match &banded {
            Ok(Self { diagnosis, count, .. }) => {
                !diagnosis.agree() || count.error > settings.effort.count_error + MOST_DISTANCE
            }
            Err(error) => matches!(error.kind(), ErrorKind::Limit | ErrorKind::NotUniform),
        };
        if !has_failed || settings.effort.is_hasty() {
            return banded;
        }
        whole(MOST_TERMS, settings.most_bytes)?.map_or(banded, Ok)
    }

    fn whole(space: Space, extent: Extent, work: &Work) -> Result<Self> {
        let whole = Whole::new(&space, extent, work)?;
        let count = LogCount { log: whole.log_count, error: rounding(whole.log_count, space.vars()) };
        Ok(Self { tables: Tables::Whole(space, whole), diagnosis: Diagnosis::default(), count })
    }

    fn banded(
        levels: &Levels,
        sizes: &RangeInclusive<usize>,
        settings: Settings,
        work: &Work,
    ) -> Result<Self> {
        let space = Space::new(levels, sizes)?;
        let profile = levels.profile_like(*sizes.end(), &collected(levels.most.iter().map(|_| 1 << 16))?)?;
        let rough = rough(&space, &mean_shape(&space, &profile, work)?, work)?;
        let places = vec![Place { fit: refine(rough, &space, settings.effort, work)?, space }];
        let log = log_sum(&collected(places.iter().map(|place| place.fit.log_count()))?);
        // A place whose count is not known at all could be any share of the whole.
        let share = |place: &Place| {
            Some(exp(place.fit.log_count() - log))
                .filter(|_| place.fit.log_count().is_finite())
                .unwrap_or(1.0)
        };
        let mean =
            |of: &dyn Fn(&Place) -> f64| places.iter().map(|place| share(place) * of(place)).sum::<f64>();
        let Place { fit: heaviest, space } = &places[0];
        let level = |(moments, band): (&Moments, &Band)| {
            let [spread, residual] = moments.spreads(0.0);
            LevelReport { mean: moments.mean[0], spread, residual, knots: band.knots() }
        };
        let diagnosis = Diagnosis {
            residual_error: mean(&|place| place.fit.residual_error()),
            edge_error: mean(&|place| place.fit.edge_error()),
            left_out: 0.0,
            places: places.len(),
            proposals: mean(&|place| place.fit.proposals()),
            levels: collected(heaviest.pilot.levels.iter().zip(&heaviest.table.bands).map(level))?,
        };
        let error = 3.0 * mean(&|place| place.fit.pilot.correction().1)
            + diagnosis.distance()
            + rounding(log, space.vars());
        // Trying each place in proportion to its ceiling is right whatever the estimates of the counts.
        let chances =
            collected(places.iter().map(|place| exp(place.fit.table.log_count + place.fit.ceiling - log)))?;
        Ok(Self { tables: Tables::Banded(places, chances), diagnosis, count: LogCount { log, error } })
    }

    pub fn bytes(&self) -> f64 {
        match &self.tables {
            Tables::Whole(space, whole) => whole.bytes + 128.0 * space.vars() as f64,
            Tables::Fitted(fit) => fit.table.bytes(),
            Tables::Banded(places, _) => {
                places.iter().map(|place| place.fit.table.bytes() + 256.0 * place.space.vars() as f64).sum()
            }
        }
    }

    #[cfg(test)]
    pub(super) fn places(&self) -> Vec<(&Space, &Fit)> {
        let Tables::Banded(places, _) = &self.tables else { return Vec::new() };
        places.iter().map(|place| (&place.space, &place.fit)).collect()
    }

    /// For a guide whose diagnosis agrees.
    pub fn draw(&self, stream: &mut Stream, work: &Work) -> Result<Shape> {
        let (places, chances) = match &self.tables {
            Tables::Whole(space, whole) => return whole.draw(space, stream),
            Tables::Banded(places, chances) => (places, chances),
            Tables::Fitted(fit) => loop {
                work.advance(0)?;
                let (shape, log_chance) = fit.propose(stream, work)?;
                if stream.accepts(log_chance) {
                    return Ok(shape);
                }
            },
        };
        loop {
            work.advance(0)?;
            let Place { space, fit } = &places[stream.pick(chances, chances.iter().sum())];
            let proposal = fit.table.propose(space, false, stream, work)?;
            if stream.accepts(proposal.residual - fit.ceiling) {
                return Ok(proposal.shape);
            }
        }
    }
}

/// For building the bands of one place, and for keeping those of the few that a qdd mostly has.
fn banded_bytes(levels: &Levels) -> f64 {
    let one = (levels.vars() * (1400 + 24 * AT_ONCE)) as f64 + 1e6;
    if levels.kind.skips_levels() { one } else { one + 6e6 }
}

/// The terms and the bytes of a whole table that is about as quick as bands. A qdd needs bands for
/// many places, and a narrow one for very many.
fn quick_limits(levels: &Levels) -> (f64, f64) {
    let (terms, bytes) = match levels.most.iter().max() {
        _ if levels.kind.skips_levels() => (3e6, 2e6),
        Some(..=128) => (5e9, 2.5e8),
        _ => (5e8, 3e7),
    };
    (terms + 2000.0 * levels.vars() as f64, bytes + 2000.0 * levels.vars() as f64)
}

/// Each level adds the rounding of a sum as large as the logarithm, and the error of its `log A`.
fn rounding(log_count: f64, vars: usize) -> f64 {
    (vars as f64 + 1.0).sqrt() * (8.0 * f64::EPSILON * log_count.abs() + 1e-7)
}
