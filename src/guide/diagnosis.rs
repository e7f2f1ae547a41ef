//! The guide's report on itself.

use std::fmt;

use super::fit::check::MOST_DISTANCE;
use crate::support::error::plural;

/// How far from uniform the samples of [`Method::Guided`](crate::Method::Guided) may be. Its `Display`
/// is a table whose last line is the verdict.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnosis {
    pub(super) residual_error: f64,
    pub(super) edge_error: f64,
    /// The weight of the places of a qdd's bulge that have no table.
    pub(super) left_out: f64,
    pub(super) places: usize,
    /// For one sample, on average.
    pub(super) proposals: f64,
    /// Of the heaviest place. A whole table has none.
    pub(super) levels: Vec<LevelReport>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LevelReport {
    pub mean: f64,
    pub spread: f64,
    pub residual: f64,
    pub knots: [usize; 2],
}

impl Diagnosis {
    /// Whether the guide agrees with its own draws so well that the distance is at most 1e-4.
    pub fn agree(&self) -> bool {
        self.distance() <= MOST_DISTANCE
    }

    /// An estimate of the total variation distance between the samples' law and the uniform one. It
    /// is 0 where the guide's table is whole, and so exact up to rounding.
    pub fn distance(&self) -> f64 {
        let sum = self.residual_error + self.edge_error + self.left_out;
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

    pub(crate) fn verdict(&self) -> String {
        let (distance, proposals) = (self.distance(), plural(self.proposals(), "proposal"));
        if self.places == 0 {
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
        if self.places > 0 {
            writeln!(
                f,
                "{:>5}{:>14}{:>10}{:>10}{:>10}",
                "level", "mean nodes", "spread", "residual", "knots"
            )?;
            for (level, LevelReport { mean, spread, residual, knots: [rows, columns] }) in
                self.levels.iter().enumerate()
            {
                writeln!(
                    f,
                    "{level:>5}{mean:>14.2}{spread:>10.2}{residual:>10.1e}{:>10}",
                    format!("{rows}x{columns}")
                )?;
            }
            writeln!(f, "distance from the residuals: {:.1e}", self.residual_error)?;
            writeln!(f, "weight past the bands' edges: {:.1e}", self.edge_error)?;
            if self.places > 1 || self.left_out > 0.0 {
                writeln!(
                    f,
                    "weight outside the bulge's {}: {:.1e}",
                    plural(self.places, "place"),
                    self.left_out
                )?;
            }
        }
        f.write_str(&self.verdict())
    }
}
