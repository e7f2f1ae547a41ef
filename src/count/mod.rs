//! Counting: one recurrence over the levels, modulo many primes, recombined at the end.

mod bits;
mod cost;
mod counts;
mod crt;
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

use std::path::Path as FilePath;
use std::sync::Mutex;

pub(crate) use cost::BASE_BYTES;
pub use cost::Cost;
pub use counts::Counts;
pub(crate) use crt::Crt;
pub(crate) use field::Field;
pub use partial::PartialCount;
pub(crate) use plan::Plan;
pub(crate) use primes::Group;

use crate::class::Levels;
use crate::support::error::{Result, refuse};
use crate::support::limits::Limits;
use crate::support::memory::{filled, reserved};
use crate::support::shard::Shard;
use crate::support::threads::lock;
use crate::support::work::Work;
use lanes::{Cell, Path};
use partial::{GroupResidues, Header};
use partial_file::Checkpoint;

/// A count of some sizes, or one shard of it, with as many threads as its memory allows.
pub struct Counter {
    plan: Plan,
    path: Path,
    header: Header,
    threads: usize,
    cells: f64,
    cost: Cost,
}

impl Counter {
    pub fn new(levels: &Levels, plan: Plan, path: Path, shard: Shard, limits: Limits) -> Result<Self> {
        let header = Header::new(levels, &plan, shard)?;
        let groups = plan.groups_for(header.shard_bits(), path.form());
        let tables: f64 = scratch_entries(&plan).iter().map(|&entries| entries as f64).sum();
        let per_thread = tables * size_of::<Cell>() as f64 + plan.field_bytes();
        // Each size has its residues, their text or its count, and that count's digits.
        let sizes = (plan.sizes.end() - plan.sizes.start()) as f64 + 1.0;
        let results = sizes * (groups * size_of::<Cell>() as f64 + plan.bits / 8.0 + 64.0);
        let cells = plan.cells();
        let cost = |threads: usize| {
            Cost::new(&plan, cells / f64::from(shard.of()), results + per_thread * threads as f64)
        };
        let fits = |&threads: &usize| cost(threads).memory <= limits.free();
        let threads = (1..=limits.threads.min(groups as usize)).rfind(fits).unwrap_or(1);
        Ok(Self { cost: cost(threads), plan, path, header, threads, cells })
    }

    pub fn cost(&self) -> Cost {
        self.cost
    }

    pub fn check(&self, limits: Limits) -> Result<()> {
        self.cost.check("counting", &self.plan, limits)
    }

    /// Computes the residues that `checkpoint` does not hold yet, and keeps them there.
    pub fn run(self, checkpoint: Option<&FilePath>, work: &Work) -> Result<PartialCount> {
        let mut checkpoint = Checkpoint::open(checkpoint, &self.header)?;
        let groups = self.missing_groups(checkpoint.partial())?;
        work.begin((self.cells * groups.len() as f64) as u64);
        let shared = Mutex::new(&mut checkpoint);
        let [even, odd] = scratch_entries(&self.plan);
        let scratch = || Ok([filled(Cell::ZERO, even as usize)?, filled(Cell::ZERO, odd as usize)?]);
        let outcome = work.map_with(self.threads, groups.len(), scratch, |tables, index| {
            let share = share(&self.plan, self.path, groups[index], tables, work)?;
            lock(&shared).add(share)
        });
        // What was finished before a cancellation is worth keeping too.
        let partial = checkpoint.close();
        outcome.and(partial)
    }

    fn missing_groups(&self, known: &PartialCount) -> Result<Vec<Group>> {
        let (index, of) = self.header.shard;
        let mine = self.plan.prime_groups(self.path.form()).skip(index as usize).step_by(of as usize);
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

/// A count holds two tables at a time: those of the even boundaries take turns with the odd.
fn scratch_entries(plan: &Plan) -> [u128; 2] {
    let largest = |parity| plan.boundaries.iter().skip(parity).step_by(2).map(|b| b.entries()).max();
    [0, 1].map(|parity| largest(parity).unwrap_or(0))
}

/// The counts modulo one group.
fn share(
    plan: &Plan,
    path: Path,
    primes: Group,
    tables: &mut [Vec<Cell>; 2],
    work: &Work,
) -> Result<GroupResidues> {
    let field = &Field::new(plan, path, primes)?;
    let [mut above, mut below] = tables.each_mut();
    kernel::start(plan, field, above, work)?;
    for level in 0..plan.vars() {
        path.run(kernel::Step { plan, field, level, above, below, work })?;
        std::mem::swap(&mut above, &mut below);
    }
    let mut residues = reserved(plan.sizes.clone().count())?;
    let signs = primes.map(|prime| (0..plan.ends.signs()).fold(1, |power, _| 2 * power % prime));
    for size in plan.sizes.clone() {
        let row = &above[plan.boundaries[plan.vars()].row(size - plan.ends.terminals)];
        let unsigned = field.endings(plan.ends, row, plan.ends.terminals);
        residues
            .push(std::array::from_fn(|lane| primes::multiply(unsigned[lane], signs[lane], primes[lane])));
    }
    Ok(GroupResidues { primes, residues })
}
