//! The counts modulo one group of primes, by whichever kernel is quicker for a plan on this processor.

use super::field::Field;
use super::kernel;
use super::lanes::{Cell, LANES, Path};
use super::plan::Plan;
use super::primes::{self, Group};
#[cfg(target_arch = "x86_64")]
use super::{values, words};
use crate::diagram::Ends;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;

#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Horner(Path),
    #[cfg(target_arch = "x86_64")]
    Values(pulp::x86::V3),
}

/// What one thread works in. It is made at first need.
#[derive(Default)]
pub struct Scratch {
    /// The tables of the even boundaries take turns with those of the odd.
    tables: [Vec<Cell>; 2],
    #[cfg(target_arch = "x86_64")]
    values: Option<values::Scratch>,
}

impl Engine {
    /// The value basis has more cells where levels have few nodes, and each costs a fraction.
    pub fn best(plan: &Plan, horner_cells: f64) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new() {
            // So many of its cells take as long as one of the Horner scheme. The last figure is measured, and
            // the others follow from the Horner scheme's speed on those paths.
            let per_horner_cell = match Path::best() {
                Path::Ifma(_) => 1.2,
                Path::Avx512(_) => 1.5,
                _ => 2.8,
            };
            if plan.is_countable() && values::cells(plan) < per_horner_cell * horner_cells {
                return Self::Values(simd);
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (plan, horner_cells);
        Self::Horner(Path::best())
    }

    /// The ranges of the two kernels' primes are far apart, so their shards and checkpoints go together.
    pub fn prime_ceiling(self, plan: &Plan) -> u64 {
        match self {
            Self::Horner(path) => plan.prime_ceiling(path.form()),
            #[cfg(target_arch = "x86_64")]
            Self::Values(_) => words::PRIME_CEILING,
        }
    }

    /// The units of progress for one group.
    pub fn cells(self, plan: &Plan) -> f64 {
        match self {
            Self::Horner(_) => plan.cells(),
            #[cfg(target_arch = "x86_64")]
            Self::Values(_) => values::cells(plan),
        }
    }

    pub fn scratch_bytes(self, plan: &Plan) -> f64 {
        let tables = match self {
            Self::Horner(_) => {
                table_entries(plan).iter().map(|&cells| cells as f64 * size_of::<Cell>() as f64).sum()
            }
            #[cfg(target_arch = "x86_64")]
            Self::Values(_) => values::Scratch::bytes(plan),
        };
        tables + plan.field_bytes()
    }

    /// For each size.
    pub fn residues(
        self,
        plan: &Plan,
        primes: Group,
        scratch: &mut Scratch,
        work: &Work,
    ) -> Result<Vec<[u64; LANES]>> {
        match self {
            Self::Horner(path) => {
                for (table, entries) in
                    scratch.tables.iter_mut().zip(table_entries(plan)).filter(|pair| pair.0.is_empty())
                {
                    *table = filled(Cell::ZERO, entries as usize)?;
                }
                let (field, [mut above, mut below]) =
                    (&Field::new(plan, path, primes)?, scratch.tables.each_mut());
                kernel::start(plan, field, above, work)?;
                for level in 0..plan.vars() {
                    let rows = plan.boundaries[level + 1].nodes.clone();
                    path.run(kernel::Step { plan, field, level, rows, above, below, work })?;
                    std::mem::swap(&mut above, &mut below);
                }
                counts(plan, primes, |place| field.residues(&above[place]))
            }
            #[cfg(target_arch = "x86_64")]
            Self::Values(simd) => {
                let made = scratch.values.take().map_or_else(|| values::Scratch::new(plan), Ok)?;
                let last = scratch.values.insert(made).count(plan, simd, primes, work)?;
                counts(plan, primes, |place| last[place].residues())
            }
        }
    }
}

fn table_entries(plan: &Plan) -> [u128; 2] {
    let largest = |parity| plan.boundaries.iter().skip(parity).step_by(2).map(|b| b.entries()).max();
    [0, 1].map(|parity| largest(parity).unwrap_or(0))
}

/// From the entries of the last table.
fn counts(plan: &Plan, primes: Group, entry: impl Fn(usize) -> [u64; LANES]) -> Result<Vec<[u64; LANES]>> {
    let signs = primes.map(|prime| (0..plan.ends.signs()).fold(1, |power, _| 2 * power % prime));
    collected(plan.sizes.clone().map(|size| {
        let row = plan.boundaries[plan.vars()].row(size - plan.ends.terminals);
        let unsigned = endings(plan.ends, primes, row.map(&entry));
        std::array::from_fn(|lane| primes::multiply(unsigned[lane], signs[lane], primes[lane]))
    }))
}

/// The diagrams of some first entries of a row of the last table, without the signs of their roots. The entry
/// for `w` holds `w!` of the orders of the terminals.
pub fn endings(ends: Ends, primes: Group, row: impl Iterator<Item = [u64; LANES]>) -> [u64; LANES] {
    row.enumerate().skip(*ends.last_widths().start()).fold([0; LANES], |sum, (width, residues)| {
        let orders = (width + 1..=ends.terminals).product::<usize>() as u64;
        std::array::from_fn(|lane| (sum[lane] + orders * residues[lane]) % primes[lane])
    })
}
