//! The counts or the tables modulo one group of primes, by whichever kernel is quicker for a plan on this processor.

use super::field::Field;
use super::kernel;
use super::lanes::{Cell, LANES, Path};
use super::plan::{Goal, Plan};
use super::primes::{self, Group};
#[cfg(target_arch = "x86_64")]
use super::values::{self, Job, Unit};
use crate::diagram::Ends;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;

#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Horner(Path),
    #[cfg(target_arch = "x86_64")]
    Values(Unit, Goal),
}

/// What one thread works in. It is made at first need.
#[derive(Default)]
pub struct Scratch {
    /// The tables of the even boundaries take turns with those of the odd.
    tables: [Vec<Cell>; 2],
    #[cfg(target_arch = "x86_64")]
    values: values::Scratch,
}

impl Engine {
    /// The value basis has more cells where levels have few nodes, and each costs a fraction. Wide words take more
    /// memory, so a count does without them unless it has `room` for them.
    pub fn best(plan: &Plan, goal: Goal, horner_cells: f64, room: f64) -> Self {
        #[cfg(target_arch = "x86_64")]
        for unit in Unit::available().filter(|_| plan.is_countable()) {
            // So many of its cells take as long as one of the Horner scheme. The figures for AVX2 alone are measured,
            // and the others follow from the instructions in a cell. Ranks need the primes of the Horner scheme, and
            // those of IFMA do not fit in the words of AVX2.
            let per_horner_cell = match (unit, Path::best(), goal) {
                (Unit::Ifma(_), ..) if unit.scratch_bytes(plan, goal) > room => 0.0,
                (Unit::Ifma(_), ..) => 2.5,
                (_, Path::Ifma(_), Goal::Counts) => 1.2,
                (_, Path::Ifma(_), Goal::Ranks) => 0.0,
                (_, Path::Avx512(_), Goal::Counts) => 1.5,
                (_, Path::Avx512(_), Goal::Ranks) => 1.2,
                (_, _, Goal::Counts) => 2.8,
                (_, _, Goal::Ranks) => 2.2,
            };
            if unit.cells(plan, goal) < per_horner_cell * horner_cells {
                return Self::Values(unit, goal);
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = (plan, goal, horner_cells, room);
        Self::Horner(Path::best())
    }

    /// The path in whose form it gives tables.
    pub fn path(self) -> Path {
        match self {
            Self::Horner(path) => path,
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, _) => unit.path(),
        }
    }

    /// Two engines have the same primes, or ranges that are far apart, so their shards and checkpoints go together.
    pub fn prime_ceiling(self, plan: &Plan) -> u64 {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, Goal::Counts) => unit.prime_ceiling(plan),
            _ => plan.prime_ceiling(self.path().form()),
        }
    }

    /// The units of progress for one group.
    pub fn cells(self, plan: &Plan) -> f64 {
        match self {
            Self::Horner(_) => plan.cells(),
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, goal) => unit.cells(plan, goal),
        }
    }

    pub fn scratch_bytes(self, plan: &Plan) -> f64 {
        let tables: f64 = match self {
            Self::Horner(_) => {
                table_entries(plan).iter().map(|&cells| cells as f64 * size_of::<Cell>() as f64).sum()
            }
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, goal) => unit.scratch_bytes(plan, goal),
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
                let field = &Field::new(plan, path, primes)?;
                let last = scratch.horner(plan, field, work, |_, _| ())?;
                counts(plan, primes, |place| field.residues(&last[place]))
            }
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, goal) => {
                let job = Job { plan, goal, primes, scratch: &mut scratch.values, work };
                unit.last_table(job, |entry| counts(plan, primes, entry))?
            }
        }
    }

    /// Calls `each` with a boundary and some more of its entries, from the first boundary to the last.
    pub fn tables(
        self,
        plan: &Plan,
        field: &Field,
        scratch: &mut Scratch,
        work: &Work,
        mut each: impl FnMut(usize, &[Cell]),
    ) -> Result<()> {
        let entries = |boundary: usize| plan.boundaries[boundary].entries() as usize;
        match self {
            Self::Horner(_) => scratch
                .horner(plan, field, work, |boundary, table| each(boundary, &table[..entries(boundary)]))
                .map(drop),
            #[cfg(target_arch = "x86_64")]
            Self::Values(unit, goal) => unit
                .tables(Job { plan, goal, primes: field.primes, scratch: &mut scratch.values, work }, each),
        }
    }
}

impl Scratch {
    /// Calls `each` with each boundary and its table, and gives the last.
    fn horner(
        &mut self,
        plan: &Plan,
        field: &Field,
        work: &Work,
        mut each: impl FnMut(usize, &[Cell]),
    ) -> Result<&[Cell]> {
        for (table, entries) in
            self.tables.iter_mut().zip(table_entries(plan)).filter(|pair| pair.0.is_empty())
        {
            *table = filled(Cell::ZERO, entries as usize)?;
        }
        let [mut above, mut below] = self.tables.each_mut();
        kernel::start(plan, field, above, work)?;
        each(0, above);
        for level in 0..plan.vars() {
            let rows = plan.boundaries[level + 1].nodes.clone();
            field.path.run(kernel::Step { plan, field, level, rows, above, below, work })?;
            std::mem::swap(&mut above, &mut below);
            each(level + 1, above);
        }
        Ok(above)
    }
}

fn table_entries(plan: &Plan) -> [u128; 2] {
    let largest = |parity| plan.boundaries.iter().skip(parity).step_by(2).map(|b| b.entries()).max();
    [0, 1].map(|parity| largest(parity).unwrap_or(0))
}

/// From the entries of the last table.
pub(super) fn counts(
    plan: &Plan,
    primes: Group,
    entry: impl Fn(usize) -> [u64; LANES],
) -> Result<Vec<[u64; LANES]>> {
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
