//! Counting: one recurrence over the levels, modulo many primes, recombined at the end.

mod bits;
mod cost;
mod counts;
mod crt;
mod engine;
mod field;
pub(crate) mod kernel;
pub(crate) mod lanes;
mod partial;
mod partial_file;
mod plan;
mod primes;
pub mod probe;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod values;
mod waves;

use std::path::Path as FilePath;
use std::sync::Mutex;

pub(crate) use cost::BASE_BYTES;
pub use cost::Cost;
pub use counts::Counts;
pub(crate) use crt::Crt;
pub(crate) use engine::{Engine, Scratch, endings};
pub(crate) use field::Field;
pub use partial::PartialCount;
pub(crate) use plan::{Goal, Plan};
pub(crate) use primes::{Group, bits as group_bits, groups_for};

use crate::class::Levels;
use crate::support::error::{Result, refuse};
use crate::support::limits::Limits;
use crate::support::shard::Shard;
use crate::support::threads::lock;
use crate::support::work::Work;
use lanes::Cell;
use partial::{GroupResidues, Header};
use partial_file::Checkpoint;

/// A count of some sizes, or one shard of it, with as many threads as its memory allows.
pub struct Counter {
    plan: Plan,
    engine: Engine,
    header: Header,
    threads: usize,
    cost: Cost,
}

impl Counter {
    pub fn new(levels: &Levels, plan: Plan, shard: Shard, limits: Limits) -> Result<Self> {
        let cells = plan.cells();
        // The other half is for the results, and for a second thread.
        let engine = Engine::best(&plan, Goal::Counts, cells, (limits.free() - BASE_BYTES) / 2.0);
        Self::with_engine(levels, engine, plan, cells, shard, limits)
    }

    /// The work is that of the Horner scheme, so that no limit depends on the processor.
    fn with_engine(
        levels: &Levels,
        engine: Engine,
        plan: Plan,
        cells: f64,
        shard: Shard,
        limits: Limits,
    ) -> Result<Self> {
        let header = Header::new(levels, &plan, shard)?;
        let (groups, per_thread) =
            (groups_for(header.shard_bits(), engine.prime_ceiling(&plan)), engine.scratch_bytes(&plan));
        // Each size has its residues, their text or its count, and that count's digits.
        let sizes = (plan.sizes.end() - plan.sizes.start()) as f64 + 1.0;
        let results = sizes * (groups * size_of::<Cell>() as f64 + plan.bits / 8.0 + 64.0);
        let cost = |threads: usize| {
            Cost::new(&plan, cells / f64::from(shard.of()), results + per_thread * threads as f64)
        };
        let fits = |&threads: &usize| cost(threads).memory <= limits.free();
        let threads = (1..=limits.threads.min(groups as usize)).rfind(fits).unwrap_or(1);
        Ok(Self { cost: cost(threads), plan, engine, header, threads })
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn check(&self, limits: Limits) -> Result<()> {
        self.cost.check("counting", &self.plan, limits)
    }

    /// For the only shard of a count.
    pub fn counts(self, levels: &Levels, work: &Work) -> Result<Counts> {
        if self.header.everything {
            let groups = enough_groups(
                self.plan.prime_groups(self.engine.prime_ceiling(&self.plan)),
                self.header.shard_bits(),
            )?;
            if let Some(counts) = self.count_in_waves(levels, &groups, waves::SPARE_BITS, work)? {
                return Ok(counts);
            }
        }
        self.run(None, work)?.counts(work)
    }

    /// Computes the residues that `checkpoint` does not hold yet, and keeps them there.
    pub fn run(self, checkpoint: Option<&FilePath>, work: &Work) -> Result<PartialCount> {
        let mut checkpoint = Checkpoint::open(checkpoint, &self.header)?;
        let groups = self.missing_groups(checkpoint.partial())?;
        work.begin((self.engine.cells(&self.plan) * groups.len() as f64) as u64);
        let shared = Mutex::new(&mut checkpoint);
        let outcome = work.map_with(
            self.threads,
            groups.len(),
            || Ok(Scratch::default()),
            |scratch, index| {
                let residues = self.engine.residues(&self.plan, groups[index], scratch, work)?;
                lock(&shared).add(GroupResidues { primes: groups[index], residues })
            },
        );
        // What was finished before a cancellation is worth keeping too.
        let partial = checkpoint.close();
        outcome.and(partial)
    }

    fn missing_groups(&self, known: &PartialCount) -> Result<Vec<Group>> {
        let (index, of) = self.header.shard;
        let mine = self
            .plan
            .prime_groups(self.engine.prime_ceiling(&self.plan))
            .skip(index as usize)
            .step_by(of as usize);
        enough_groups(mine.filter(|group| !known.has_any_of(group)), self.header.shard_bits() - known.bits())
    }
}

/// The first of `groups` that hold `bits`.
pub(crate) fn enough_groups(mut groups: impl Iterator<Item = Group>, mut bits: f64) -> Result<Vec<Group>> {
    let mut enough = Vec::new();
    while bits > 0.0 {
        let Some(group) = groups.next() else { refuse!(Limit, "the primes run out: ask for fewer shards") };
        bits -= primes::bits(&group);
        enough.push(group);
    }
    Ok(enough)
}
