//! Sampling beyond the tables: a Markov chain on the shape, then uniform wiring.
//!
//! For each size, chains from very different starts run once, on streams of their own, and must
//! agree. A sample goes on from one of them for the same length again, on the sample's stream.

mod bulge;
mod chain;
mod diagnosis;
mod moves;
pub(super) mod shape;
mod start;

use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

pub use diagnosis::Diagnosis;

use super::wiring;
use crate::class::Levels;
use crate::diagram::{Diagram, check_size};
use crate::support::error::{Result, refuse};
use crate::support::stream::Stream;
use crate::support::threads::lock;
use crate::support::work::Work;
use chain::{Chain, Tuning};
use diagnosis::Record;
use shape::{Shape, Weighed};
use start::STARTS;

const MAX_VARS: usize = 4096;

/// Without a setting, chains start at the first length and double until they agree.
const DEFAULT_SWEEPS: RangeInclusive<u32> = 100..=12_800;

/// So many levels' worth of chains are kept.
const KEPT_LEVELS: usize = 1 << 13;

/// The compared chains of the sizes used so far.
#[derive(Default)]
pub struct Chains(Mutex<FxHashMap<usize, Arc<Compared>>>);

struct Compared {
    ends: Vec<(Shape, Tuning)>,
    diagnosis: Diagnosis,
}

pub struct Sampler<'a> {
    levels: &'a Levels,
    sweeps: Option<u32>,
    chains: &'a Chains,
}

impl<'a> Sampler<'a> {
    /// For sizes that all have diagrams.
    pub fn new(
        levels: &'a Levels,
        sweeps: Option<u32>,
        chains: &'a Chains,
        sizes: &RangeInclusive<usize>,
    ) -> Result<Self> {
        check_size(*sizes.end())?;
        if levels.vars() > MAX_VARS {
            refuse!(Limit, "the mcmc method takes at most {MAX_VARS} variables, not {}", levels.vars());
        }
        Ok(Self { levels, sweeps, chains })
    }

    /// What the chains of one size take, with the weights that they remember.
    pub fn bytes(&self) -> f64 {
        ((2 << 20) + 4096 * self.levels.vars()) as f64
    }

    pub fn diagnosis(&self, size: usize, work: &Work) -> Result<Diagnosis> {
        Ok(self.compared(size, work)?.diagnosis.clone())
    }

    pub fn draw(&self, size: usize, stream: &mut Stream, work: &Work) -> Result<Diagram> {
        let Compared { ends, diagnosis } = &*self.compared(size, &work.within_job())?;
        if !diagnosis.agree() {
            refuse!(ChainsDisagree, "at size {size}, {}; ask for more sweeps", diagnosis.verdict());
        }
        let (shape, tuning) = ends[stream.below(ends.len() as u64) as usize].clone();
        let mut chain = Chain { state: Weighed::new(self.levels, shape), tuning };
        for _ in 0..diagnosis.sweeps {
            work.advance(0)?;
            chain.sweep(stream);
        }
        wiring::wire(self.levels.kind, &chain.state.shape, stream, work)
    }

    fn compared(&self, size: usize, work: &Work) -> Result<Arc<Compared>> {
        if let Some(compared) = lock(&self.chains.0).get(&size) {
            return Ok(compared.clone());
        }
        let compared = Arc::new(self.compare(size, work)?);
        let mut kept = lock(&self.chains.0);
        if kept.len() * (self.levels.vars() + 4) > KEPT_LEVELS {
            kept.clear();
        }
        kept.insert(size, compared.clone());
        Ok(compared)
    }

    fn compare(&self, size: usize, work: &Work) -> Result<Compared> {
        crate::support::memory::check_room(self.bytes() as usize)?;
        let mut runs = work.map(STARTS.len(), |start| {
            let mut stream = Stream::private(start as u64);
            let shape = STARTS[start].shape(self.levels, size, &mut stream, work)?;
            Ok((Chain::new(self.levels, shape), stream))
        })?;
        let (mut sweeps, most_sweeps) =
            self.sweeps.map_or(DEFAULT_SWEEPS.into_inner(), |sweeps| (sweeps, sweeps));
        loop {
            work.begin(u64::from(sweeps) * STARTS.len() as u64);
            let records;
            (runs, records) = work
                .map(STARTS.len(), |start| record(runs[start].clone(), sweeps, work))?
                .into_iter()
                .unzip();
            let diagnosis = Diagnosis { sweeps, starts: STARTS.map(|start| start.name).into(), records };
            if diagnosis.agree() || sweeps >= most_sweeps {
                let ends = runs.into_iter().map(|(chain, _)| (chain.state.shape, chain.tuning)).collect();
                return Ok(Compared { ends, diagnosis });
            }
            sweeps *= 2;
        }
    }
}

fn record<'a>(
    (mut chain, mut stream): (Chain<'a>, Stream),
    sweeps: u32,
    work: &Work,
) -> Result<((Chain<'a>, Stream), Record)> {
    chain.warm_up(&mut stream, work)?;
    let mut record = Record::new(chain.state.levels.vars());
    for _ in 0..sweeps {
        chain.sweep(&mut stream);
        record.add(&chain.state);
        work.advance(1)?;
    }
    Ok(((chain, stream), record))
}
