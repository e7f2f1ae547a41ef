//! What a number of draws say of a table: where shapes pass, and how far the table is from the truth.

use libm::{exp, log};

use crate::guide::banded::band::coordinates;
use crate::guide::banded::table::{Proposal, Table};
use crate::guide::numeric::moments::Moments;
use crate::guide::space::Space;
use crate::support::error::Result;
use crate::support::memory::{filled, push};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// So many draws are held at once.
pub(crate) const AT_ONCE: usize = 8;

pub struct Pilot {
    /// The coordinates of the states at each boundary.
    pub states: Vec<Moments>,
    /// For each level, its nodes and its part of the residual.
    pub levels: Vec<Moments>,
    /// Minus infinity for a dead end.
    residuals: Vec<f64>,
    outside: f64,
    first_stream: u64,
}

impl Pilot {
    /// Each round has streams of its own, so that no table is judged on the draws that placed it.
    pub fn new(space: &Space, round: u64) -> Result<Self> {
        let [states, levels] = [1, 0].map(|more| filled(Moments::default(), space.vars() + more));
        Ok(Self {
            states: states?,
            levels: levels?,
            residuals: Vec::new(),
            outside: 0.0,
            first_stream: round << 32,
        })
    }

    pub fn draws(&self) -> usize {
        self.residuals.len()
    }

    pub fn draw_up_to(&mut self, draws: usize, space: &Space, table: &Table, work: &Work) -> Result<()> {
        work.begin(draws.saturating_sub(self.draws()) as u64);
        // A thread costs more to start than a few levels take.
        let threads = if space.vars() < 200 { 1 } else { work.threads() };
        while self.draws() < draws {
            let first = self.first_stream + self.draws() as u64;
            let draw = |_: &mut (), offset: usize| {
                let proposal =
                    table.propose(space, true, &mut Stream::private(first + offset as u64), work)?;
                work.advance(1).map(|()| proposal)
            };
            for proposal in work.map_with(threads, AT_ONCE.min(draws - self.draws()), || Ok(()), draw)? {
                self.add(space, &proposal)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, space: &Space, Proposal { shape, residual, outside, parts }: &Proposal) -> Result<()> {
        for (moments, &state) in self.states.iter_mut().zip(shape) {
            moments.add(coordinates(space, state).map(|coordinate| coordinate as f64));
        }
        for ((moments, pair), &part) in self.levels.iter_mut().zip(shape.windows(2)).zip(parts) {
            moments.add([(pair[0].nodes - pair[1].nodes) as f64, part.into()]);
        }
        self.outside += outside;
        push(&mut self.residuals, *residual)
    }

    fn completed(&self) -> impl Iterator<Item = f64> + Clone {
        self.residuals.iter().copied().filter(|residual| residual.is_finite())
    }

    /// The share of the draws that met a dead end.
    pub fn dead_ends(&self) -> f64 {
        1.0 - self.completed().count() as f64 / self.draws() as f64
    }

    /// The mean chance of a draw to leave the bands.
    pub fn outside(&self) -> f64 {
        self.outside / self.draws() as f64
    }

    pub fn greatest_residual(&self) -> f64 {
        self.completed().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The deviation of the residuals.
    pub fn spread(&self) -> f64 {
        let mut moments = Moments::default();
        self.completed().for_each(|residual| moments.add([residual, 0.0]));
        if moments.seen < 2.0 { f64::INFINITY } else { moments.spreads(0.0)[0] }
    }

    /// What the table's log count lacks, and the standard error of that.
    pub fn correction(&self) -> (f64, f64) {
        let (greatest, mut moments) = (self.greatest_residual(), Moments::default());
        if !greatest.is_finite() {
            return (greatest, f64::INFINITY);
        }
        self.residuals.iter().for_each(|residual| moments.add([exp(residual - greatest), 0.0]));
        (greatest + log(moments.mean[0]), moments.spreads(0.0)[0] / moments.mean[0] / moments.seen.sqrt())
    }
}
