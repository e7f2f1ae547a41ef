//! What trial draws say of a table: where shapes pass, and how far the table is from the truth.

use libm::{exp, log};

use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::moments::Moments;
use crate::guide::shape::{Proposer, Shape, Start};
use crate::guide::tuning::{DRAWS_AT_ONCE, LEVELS_FOR_THREADS, TRIAL_DRAWS, WORK_PER_TRIAL_LEVEL};
use crate::support::error::Result;
use crate::support::memory::{filled, push, reserved};
use crate::support::stream::Stream;

/// What a table's log count lacks, by its trials.
#[derive(Clone, Copy, Debug)]
pub struct Correction {
    pub log: f64,
    pub standard_error: f64,
}

pub struct Trials {
    /// The nodes to come and the width at each boundary.
    pub states: Vec<Moments>,
    /// The nodes of each level, and the width below it.
    pub levels: Vec<Moments>,
    /// Minus infinity for a dead end.
    residuals: Vec<f64>,
    first_stream: u64,
    /// If a table is to serve each of these decision nodes on its own, the trials start evenly among them.
    pub starts: Option<Span>,
}

impl Trials {
    /// Each round has streams of its own, so that no table is judged on the draws that placed it.
    pub fn new(vars: usize, round: u64, starts: Option<Span>) -> Result<Self> {
        let (states, levels) = (filled(Moments::default(), vars + 1)?, filled(Moments::default(), vars)?);
        Ok(Self { states, levels, residuals: Vec::new(), first_stream: round << 32, starts })
    }

    pub fn draws(&self) -> usize {
        self.residuals.len()
    }

    /// The first trials have both ends of the starts among them.
    fn start(&self, trial: usize) -> Start {
        let (place, last) = ((trial % TRIAL_DRAWS) as i64, TRIAL_DRAWS as i64 - 1);
        self.starts.map_or(Start::ByWeight, |span| Start::With(span.least + (span.len() - 1) * place / last))
    }

    pub fn bytes(&self) -> f64 {
        (2 * size_of_val(&self.states[..]) + self.residuals.capacity() * size_of::<f64>()) as f64
    }

    pub fn draw_up_to(&mut self, draws: usize, table: &dyn Proposer, budget: &Budget) -> Result<()> {
        let work = budget.work;
        work.begin(draws.saturating_sub(self.draws()) as u64);
        let threads = if self.levels.len() < LEVELS_FOR_THREADS { 1 } else { work.threads() };
        while self.draws() < draws {
            let first = self.first_stream + self.draws() as u64;
            let draw = |_: &mut (), offset: usize| {
                let mut shape = reserved(self.states.len())?;
                let stream = &mut Stream::private(first + offset as u64);
                let residual = table.propose(self.start(self.draws() + offset), &mut shape, stream, work)?;
                work.advance(1).map(|()| (shape, residual))
            };
            let number = DRAWS_AT_ONCE.min(draws - self.draws());
            budget.spend(WORK_PER_TRIAL_LEVEL * (number * self.levels.len()) as f64)?;
            for (shape, residual) in work.map_with(threads, number, || Ok(()), draw)? {
                self.add(&shape, residual)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, shape: &Shape, residual: f64) -> Result<()> {
        for (moments, state) in self.states.iter_mut().zip(shape) {
            moments.add([state.nodes as f64, state.width as f64]);
        }
        for (moments, pair) in self.levels.iter_mut().zip(shape.windows(2)) {
            moments.add([(pair[0].nodes - pair[1].nodes) as f64, pair[1].width as f64]);
        }
        push(&mut self.residuals, residual)
    }

    fn completed(&self) -> impl Iterator<Item = f64> {
        self.residuals.iter().copied().filter(|residual| residual.is_finite())
    }

    pub fn greatest_residual(&self) -> f64 {
        self.completed().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The deviation of the residuals.
    pub fn deviation(&self) -> f64 {
        let mut moments = Moments::default();
        self.completed().for_each(|residual| moments.add([residual, 0.0]));
        moments.normal().map_or(f64::INFINITY, |law| law.deviations(0.0)[0])
    }

    pub fn correction(&self) -> Correction {
        let (greatest, mut moments) = (self.greatest_residual(), Moments::default());
        self.residuals.iter().for_each(|residual| moments.add([exp(residual - greatest), 0.0]));
        match moments.normal().filter(|_| greatest.is_finite()) {
            Some(law) => Correction {
                log: greatest + log(law.mean[0]),
                standard_error: law.deviations(0.0)[0] / law.mean[0] / moments.seen.sqrt(),
            },
            None => Correction { log: greatest, standard_error: f64::INFINITY },
        }
    }
}
