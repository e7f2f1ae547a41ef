//! What a table's own draws say of its distance from the uniform law.
//!
//! A proposal is accepted with the chance `exp(residual - ceiling)`, which makes the law exact for all
//! shapes under the ceiling. What is left to estimate is the weight above it, and outside the bands.

use libm::{exp, log};

use super::trials::Pilot;
use crate::guide::banded::step::Scratch;
use crate::guide::banded::table::{Layout, Table};
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::memory::try_collected;
use crate::support::work::Work;

/// A sample is refused if it may be further than this from uniform, in total variation.
pub(crate) const MOST_DISTANCE: f64 = 1e-4;

/// A table with the draws that judged it.
pub struct Fit {
    pub table: Table,
    pub pilot: Pilot,
    pub ceiling: f64,
    /// For each level once it is probed, its [`Table::shortfall`].
    pub shortfalls: Vec<f64>,
}

impl Fit {
    /// Its ceiling is not set yet.
    pub fn new(space: &Space, layouts: Vec<Layout>, round: u64, draws: usize, work: &Work) -> Result<Self> {
        work.begin(layouts.len() as u64);
        let (table, mut pilot) = (Table::new(space, layouts, work)?, Pilot::new(space, round)?);
        pilot.draw_up_to(draws, space, &table, work)?;
        Ok(Self { table, pilot, ceiling: f64::INFINITY, shortfalls: Vec::new() })
    }

    /// Looks for errors of the table where the draws so far have not been.
    pub fn probe(&mut self, space: &Space, work: &Work) -> Result<()> {
        let (scratch, states) = (&mut Scratch::default(), &self.pilot.states[..space.vars()]);
        let level = |(level, states)| {
            work.advance(0).and_then(|()| self.table.shortfall(space, level, states, scratch))
        };
        self.shortfalls = try_collected(states.iter().enumerate().map(level))?;
        Ok(())
    }

    /// Puts the ceiling where the residuals add so much error, unless that takes too many proposals.
    pub fn set_ceiling(&mut self, error: f64, most_proposals: f64) {
        let above = log(self.excess_at_greatest() / error) / self.thinning();
        let needed =
            self.pilot.greatest_residual() + if above.is_nan() { f64::INFINITY } else { above.max(0.0) };
        self.ceiling = needed.min(self.pilot.correction().0 + log(most_proposals));
    }

    /// Above the greatest residual seen, residuals are taken to thin out exponentially on this scale.
    /// A table can be poor at a few states that neither draws nor probes meet, so it has a floor.
    fn tail_scale(&self) -> f64 {
        self.roughness().max(0.12)
    }

    /// The greatest sign of error in the table, from draws and probes.
    pub fn roughness(&self) -> f64 {
        self.shortfalls.iter().fold(3.0 * self.pilot.spread(), |worst, shortfall| worst.max(shortfall / 2.0))
    }

    /// The rate at which their true weight then falls.
    fn thinning(&self) -> f64 {
        (1.0 / self.tail_scale() - 1.0).max(0.0)
    }

    /// The true probability above the greatest residual seen, less what a ceiling there lets pass.
    fn excess_at_greatest(&self) -> f64 {
        let weight = exp(self.pilot.greatest_residual() - self.pilot.correction().0);
        weight / self.thinning() / self.pilot.draws() as f64
    }

    /// How far the small errors of all its sums may take a good table's log count.
    fn drift(&self) -> f64 {
        1.5 + 2e-4 * self.table.bands.len() as f64
    }

    /// Whether the draws found far less than the table promised. They then followed its errors.
    pub fn is_astray(&self) -> bool {
        let correction = self.pilot.correction().0;
        correction < -5.0 * self.drift() || self.pilot.spread() > 20.0 && correction < 1.0
    }

    /// Whether the draws show well enough where the weight lies.
    pub fn is_close(&self) -> bool {
        self.pilot.spread() < 1.0 && self.pilot.correction().0.abs() < 5.0 * self.drift()
    }

    /// The shapes whose residual is above the ceiling come too rarely. This is the probability that they lack.
    pub fn residual_error(&self) -> f64 {
        // Draws that all take one wrong way agree with each other, but not with the table's promise.
        if self.pilot.correction().0 < -self.drift() {
            return 1.0;
        }
        let above = self.ceiling - self.pilot.greatest_residual();
        let error =
            self.excess_at_greatest() * exp(-above.max(0.0) * self.thinning()) + (1.0 - exp(above)).max(0.0);
        if error < 1.0 { error } else { 1.0 }
    }

    /// Outside its bands the table is a guess, so all the weight there counts as error. Draws show
    /// the chance of one step out. Where an edge is many steps away, their spread shows it.
    pub fn edge_error(&self) -> f64 {
        let beyond = self.table.bands.iter().zip(&self.pilot.states).map(|(band, states)| band.tail(states));
        (self.pilot.outside() + beyond.fold(0.0, f64::max) + self.table.cut_off()).min(1.0)
    }

    pub fn distance(&self) -> f64 {
        (self.residual_error() + self.edge_error()).min(1.0)
    }

    /// For one sample, on average.
    pub fn proposals(&self) -> f64 {
        exp(self.ceiling - self.pilot.correction().0)
    }

    pub fn log_count(&self) -> f64 {
        let corrected = self.table.log_count + self.pilot.correction().0;
        if corrected.is_nan() { f64::NEG_INFINITY } else { corrected }
    }
}
