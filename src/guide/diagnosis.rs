//! The guide's report on itself.

use std::fmt;

use super::fit::distance::Fit;
use super::fit::trial_draws::Trials;
use super::tuning::MOST_DISTANCE;
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::collected;

/// What to try when the guide refuses a class.
pub(crate) const ADVICE: &str = "try a nearby size or fewer rules";

/// How far from uniform the samples of [`Method::Guided`](crate::Method::Guided) may be. Its `Display`
/// is a table whose last line is the verdict.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnosis {
    residual_error: f64,
    left_out: f64,
    /// For one sample, on average.
    proposals: f64,
    /// A whole table has none.
    levels: Vec<LevelReport>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct LevelReport {
    mean: f64,
    deviation: f64,
    knots: usize,
}

impl Diagnosis {
    /// The levels are those of `trials`.
    pub(super) fn new(fit: &Fit, trials: &Trials) -> Result<Self> {
        let levels = collected(trials.levels.iter().enumerate().map(|(level, nodes)| {
            let nodes = nodes.normal().unwrap_or_default();
            LevelReport {
                mean: nodes.mean[0],
                deviation: nodes.deviations(0.0)[0],
                knots: fit.table.knots(level),
            }
        }))?;
        Ok(Self {
            residual_error: fit.residual_error(),
            left_out: fit.left_out,
            proposals: fit.proposals(),
            levels,
        })
    }

    pub(super) fn bytes(&self) -> f64 {
        size_of_val(&self.levels[..]) as f64
    }

    /// Refuses a guide that could be biased.
    pub(crate) fn check(&self, size: usize, advice: &str) -> Result<()> {
        if !self.agree() {
            refuse!(NotUniform, "at size {size}, {}; {advice}", self.verdict());
        }
        Ok(())
    }

    /// Whether the distance is at most 1e-4, so that the guide gives samples.
    pub fn agree(&self) -> bool {
        self.distance() <= MOST_DISTANCE
    }

    /// An estimate of the total variation distance between the samples' law and the uniform one. It
    /// is 0 where the guide's table is whole, and so exact up to rounding.
    pub fn distance(&self) -> f64 {
        let sum = self.residual_error + self.left_out;
        if sum < 1.0 { sum } else { 1.0 }
    }

    /// How many shapes the guide proposes for one sample, on average and rounded up.
    pub fn proposals(&self) -> u32 {
        ((self.proposals - 1e-6).ceil() as u32).max(1)
    }

    /// Another name for [`proposals`](Self::proposals).
    pub fn sweeps(&self) -> u32 {
        self.proposals()
    }

    fn verdict(&self) -> String {
        let (distance, proposals) = (self.distance(), plural(self.proposals(), "proposal"));
        if self.levels.is_empty() {
            "samples are uniform up to rounding: the guide's table is whole".into()
        } else if self.agree() {
            format!("samples are about {distance:.1e} from uniform, with {proposals} for each")
        } else {
            format!(
                "no sample of this class could be shown to be within {MOST_DISTANCE:e} of uniform: \
                 with {proposals} for each, the distance is about {distance:.1e}"
            )
        }
    }
}

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.levels.is_empty() {
            writeln!(f, "{:>5}{:>14}{:>10}{:>10}", "level", "mean nodes", "deviation", "knots")?;
            for (level, LevelReport { mean, deviation, knots }) in self.levels.iter().enumerate() {
                writeln!(f, "{level:>5}{mean:>14.2}{deviation:>10.2}{knots:>10}")?;
            }
            writeln!(f, "distance from the residuals: {:.1e}", self.residual_error)?;
            writeln!(f, "weight outside the table: {:.1e}", self.left_out)?;
        }
        f.write_str(&self.verdict())
    }
}
