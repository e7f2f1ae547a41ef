//! The count in the value basis, whose cells are far cheaper than those of the Horner scheme.
//!
//! Row `s` of a table holds the differences `D^w P(0)` of a polynomial `P(X)`, where `X` counts the
//! functions below the boundary and `D P(X) = P(X + 1) - P(X)`. A level gives row `e` the values
//!
//! ```text
//! P'[e](X) = sum over r of  C(N(X), r) * D^r P[e - r](X)
//! ```
//!
//! Differences of those values are the next table. The work is cut up as a product of matrices is: into blocks of rows,
//! which are independent, and passes of a few `X`, which share their binomials among all blocks. Only the arithmetic and
//! the sizes of those pieces depend on the vector unit.

mod avx2;
mod blocks;
mod ifma;
mod level;
pub mod shortcut;
#[cfg(test)]
mod tests;
mod words;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use pulp::x86::{V3, V4};

use super::lanes::{Cell, Form, Ifma, LANES, Path};
use super::plan::{Boundary, Goal, Plan};
use super::primes::{self, Group};
use crate::support::error::Result;
use crate::support::memory::filled;
use crate::support::work::Work;
use avx2::Avx2Words;
use ifma::IfmaWords;
use level::Level;
use words::{Shape, Words};

/// A vector unit that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Ifma(Ifma),
    Avx2(V3),
}

impl Unit {
    /// The fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Ifma::try_new().map(Self::Ifma), V3::try_new().map(Self::Avx2)].into_iter().flatten()
    }

    /// The path in whose form it gives tables.
    pub fn path(self) -> Path {
        match self {
            Self::Ifma(simd) => Path::Ifma(simd),
            Self::Avx2(simd) => V4::try_new().map_or(Path::Avx2(simd), Path::Avx512),
        }
    }

    /// For counts. Ranks need the primes of the [`path`](Self::path).
    pub fn prime_ceiling(self, plan: &Plan) -> u64 {
        match self {
            Self::Ifma(_) => plan.prime_ceiling(Form::Montgomery),
            Self::Avx2(_) => avx2::PRIME_CEILING,
        }
    }

    fn shape(self) -> Shape {
        match self {
            Self::Ifma(_) => <IfmaWords>::SHAPE,
            Self::Avx2(_) => Avx2Words::SHAPE,
        }
    }

    /// For one group of primes.
    pub fn cells(self, plan: &Plan, goal: Goal) -> f64 {
        (0..plan.vars()).map(|level| level::cells(plan, goal, self.shape(), level)).sum()
    }

    pub fn scratch_bytes(self, plan: &Plan, goal: Goal) -> f64 {
        Scratch::bytes(plan, goal, self.shape()).iter().sum()
    }

    /// Gives the residues of each entry of the last table to `read`.
    pub fn last_table<T>(
        self,
        job: Job,
        read: impl FnOnce(&dyn Fn(usize) -> [u64; LANES]) -> T,
    ) -> Result<T> {
        let primes = job.primes;
        match self {
            Self::Ifma(simd) => job
                .run(IfmaWords::new(simd, primes), |_, _| ())
                .map(|last| read(&|place| <IfmaWords>::residues(last[place]))),
            Self::Avx2(simd) => job
                .run(Avx2Words::new(simd, primes), |_, _| ())
                .map(|last| read(&|place| Avx2Words::residues(last[place]))),
        }
    }

    /// Calls `each` with a boundary and some more of its entries, in the form of the path.
    pub fn tables(self, job: Job, mut each: impl FnMut(usize, &[Cell])) -> Result<()> {
        let (plan, primes) = (job.plan, job.primes);
        let entries = |boundary: usize| plan.boundaries[boundary].entries() as usize;
        match self {
            Self::Ifma(simd) => job
                .run(IfmaWords::new(simd, primes), |boundary, table| {
                    each(boundary, cast_slice(&table[..entries(boundary)]))
                })
                .map(drop),
            Self::Avx2(simd) => {
                let mut cells = [Cell::ZERO; 128];
                let in_pieces = |boundary: usize, table: &[_]| {
                    for piece in table[..entries(boundary)].chunks(cells.len()) {
                        avx2::to_doubles(simd, primes, piece, &mut cells);
                        each(boundary, &cells[..piece.len()]);
                    }
                };
                job.run(Avx2Words::new(simd, primes), in_pieces).map(drop)
            }
        }
    }
}

/// What one thread works in: a table, the blocks of a table, and binomials. It grows at need.
#[derive(Default)]
pub struct Scratch([Vec<Cell>; 3]);

impl Scratch {
    fn bytes(plan: &Plan, goal: Goal, shape: Shape) -> [f64; 3] {
        let most = |of: &dyn Fn(usize, &Boundary) -> f64| {
            plan.boundaries.iter().enumerate().map(|(level, table)| of(level, table)).fold(0.0, f64::max)
        };
        let entries = most(&|_, table| table.entries() as f64);
        let as_values = most(&|level, table| match shortcut::suits(plan, goal, level) {
            true => table.nodes.len() as f64 * (table.widest() as f64 + 1.0),
            false => 0.0,
        });
        let in_blocks =
            most(&|_, table| blocks::blocks(table, shape).last().map_or(0, |block| block.words.end) as f64);
        let binomials = most(&|_, table| (level::PASSES * blocks::binomial_places(table, shape)) as f64);
        let [table, spare] =
            [entries.max(as_values), in_blocks.max(entries)].map(|words| words * shape.word_bytes as f64);
        [table, spare, binomials * shape.factor_bytes as f64]
    }
}

/// A plan modulo one group of primes.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub goal: Goal,
    pub primes: Group,
    pub scratch: &'a mut Scratch,
    pub work: &'a Work,
}

impl<'a> Job<'a> {
    /// Goes through all the levels, and gives the last table. `each` is called with each boundary and its table.
    fn run<W: Words>(self, words: W, mut each: impl FnMut(usize, &[W::Word])) -> Result<&'a [W::Word]> {
        let Self { plan, goal, primes, scratch, work } = self;
        for (cells, bytes) in scratch.0.iter_mut().zip(Scratch::bytes(plan, goal, W::SHAPE)) {
            let needed = (bytes as usize).div_ceil(size_of::<Cell>());
            if cells.len() < needed {
                *cells = Vec::new();
                *cells = filled(Cell::ZERO, needed)?;
            }
        }
        let [table, spare, binomials] = &mut scratch.0;
        let [table, spare] = [table, spare].map(|cells| cast_slice_mut::<_, W::Word>(cells));
        let binomials = cast_slice_mut(binomials);
        for (lane, prime) in primes.into_iter().enumerate() {
            for (word, ways) in table.iter_mut().zip(super::kernel::first_row(plan, prime, work)?) {
                set_lane::<W>(word, lane, ways);
            }
        }
        let inverses = &inverses::<W>(plan.widest(), primes)?;
        for level in 0..plan.vars() {
            each(level, table);
            Level { plan, goal, level, words, primes, inverses, table, spare, binomials, work }.run()?;
        }
        each(plan.vars(), table);
        Ok(table)
    }
}

fn set_lane<W: Words>(word: &mut W::Word, lane: usize, residue: u64) {
    let mut residues = W::residues(*word);
    residues[lane] = residue;
    *word = W::word(residues);
}

/// The square of the radix over each `r` from 1 to `most`.
fn inverses<W: Words>(most: usize, primes: Group) -> Result<Vec<W::Word>> {
    let mut inverses = filled(W::Word::zeroed(), most + 1)?;
    inverses[1] =
        W::word(primes.map(|prime| primes::multiply(1 << W::RADIX_BITS, 1 << W::RADIX_BITS, prime)));
    for r in 2..=most as u64 {
        inverses[r as usize] = W::word(std::array::from_fn(|lane| {
            let (prime, known) = (primes[lane], W::residues(inverses[(primes[lane] % r) as usize])[lane]);
            primes::multiply(prime - prime / r, known, prime)
        }));
    }
    Ok(inverses)
}
