//! The count in the value basis, whose cells are far cheaper than those of the Horner scheme.
//!
//! Row `s` of a table holds the differences `D^w P(0)` of a polynomial `P(X)`, where `X` counts the
//! functions below the boundary and `D P(X) = P(X + 1) - P(X)`. A level gives row `e` the values
//!
//! ```text
//! P'[e](X) = sum over r of  C(N(X), r) * D^r P[e - r](X)
//! ```
//!
//! So the table is laid out in diagonals of one `e`. For each `X`, a diagonal gives one value as a dot
//! product, and then moves on to `X + 1` by adding the next diagonal. Differences of the values are the
//! next table.

pub mod avx2;
pub mod shortcut;

use std::ops::Range;

use pulp::x86::V3;

use super::plan::{Boundary, Goal, Plan};
use super::primes::{self, Group};
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;
use avx2::{PRODUCTS_AT_ONCE, Sum, Word, Words};

/// So many values of `X` go through the diagonals one behind the other, each through so many diagonals at a
/// time. Then the binomials stay in the first cache, and the diagonals in the second.
const WAVE: usize = 8;
const STRETCH: usize = 16;

/// The differences of a row are taken so many at a time, in registers.
const DIFFERENCES_AT_ONCE: usize = 8;

/// What a difference costs, in cells.
const DIFFERENCE_COST: f64 = 0.2;

/// The numbers of nodes `r` that diagonal `e` of a table has.
fn diagonal(table: &Boundary, e: usize) -> Range<usize> {
    let (first, end) = (e.saturating_sub(table.nodes.end - 1), table.longest_with(e) + 1);
    first..end.max(first)
}

/// The diagonals that can add to the next table.
fn diagonals(upper: &Boundary, lower: &Boundary) -> Range<usize> {
    lower.nodes.start.max(upper.nodes.start)..upper.last_diagonal() + 1
}

/// About the cells of one level.
fn level_cells(plan: &Plan, goal: Goal, level: usize) -> f64 {
    let (upper, lower) = (&plan.boundaries[level], &plan.boundaries[level + 1]);
    if shortcut::suits(plan, goal, level) {
        return upper.nodes.len() as f64 * plan.kind.pairs(lower.widest()) as f64 * lower.widest() as f64;
    }
    let difference_cost = if shortcut::suits(plan, goal, level + 1) { 0.0 } else { DIFFERENCE_COST };
    let stride = upper.nodes.len().div_ceil(32);
    let width = |e: usize| lower.widest().min(e + plan.ends.roots) as f64 + 1.0;
    let steps =
        diagonals(upper, lower).step_by(stride).map(|e| (diagonal(upper, e).len() as f64 + 8.0) * width(e));
    let differences =
        lower.nodes.clone().step_by(stride).map(|e| difference_cost * (lower.row_len(e) as f64).powi(2));
    steps.chain(differences).sum::<f64>() * stride as f64 + 4.0 * (upper.widest() * lower.widest()) as f64
}

/// For one group of primes.
pub fn cells(plan: &Plan, goal: Goal) -> f64 {
    (0..plan.vars()).map(|level| level_cells(plan, goal, level)).sum()
}

/// What one thread works in.
pub struct Scratch {
    table: Vec<Word>,
    diagonals: Vec<Word>,
    binomials: Vec<Word>,
}

impl Scratch {
    /// Each diagonal ends with a zero, and a diagonal of zeros follows the last.
    fn lengths(plan: &Plan, goal: Goal) -> [u128; 3] {
        let most = |of: fn(&Boundary) -> u128| plan.boundaries.iter().map(of).max().unwrap_or(0);
        let padded =
            |table: &Boundary| table.entries() + (table.nodes.len() + 2 * table.widest() + 2) as u128;
        let as_values =
            plan.boundaries.iter().enumerate().filter(|&(level, _)| shortcut::suits(plan, goal, level));
        let values = as_values.map(|(_, table)| table.nodes.len() as u128 * (table.widest() as u128 + 1));
        [values.fold(most(Boundary::entries), u128::max), most(padded), (WAVE * (plan.widest() + 1)) as u128]
    }

    pub fn bytes(plan: &Plan, goal: Goal) -> f64 {
        Self::lengths(plan, goal).iter().map(|&words| words as f64).sum::<f64>() * size_of::<Word>() as f64
    }

    pub fn suits(&self, plan: &Plan, goal: Goal) -> bool {
        let own = [&self.table, &self.diagonals, &self.binomials].map(|words| words.len() as u128);
        own.into_iter().zip(Self::lengths(plan, goal)).all(|(own, needed)| own >= needed)
    }

    pub fn new(plan: &Plan, goal: Goal) -> Result<Self> {
        let [table, diagonals, binomials] =
            Self::lengths(plan, goal).map(|words| filled(Word::ZERO, words as usize));
        Ok(Self { table: table?, diagonals: diagonals?, binomials: binomials? })
    }

    /// Goes through all the levels, and gives the last table. For ranks, `each` is called with each boundary
    /// and its table.
    pub fn count(
        &mut self,
        plan: &Plan,
        (simd, goal): (V3, Goal),
        primes: Group,
        work: &Work,
        mut each: impl FnMut(usize, &[Word]),
    ) -> Result<&[Word]> {
        for (lane, prime) in primes.into_iter().enumerate() {
            let first = super::kernel::first_row(plan, prime, work)?;
            self.table.iter_mut().zip(first).for_each(|(word, ways)| word.set(lane, ways));
        }
        let (words, inverses) = (Words::new(simd, primes), inverses(plan.widest(), primes)?);
        for level in 0..plan.vars() {
            each(level, &self.table);
            let step = Step { plan, goal, level, words, primes, inverses: &inverses };
            let diagonals =
                (!shortcut::suits(plan, goal, level)).then(|| self.lay_out(plan, goal, level)).transpose()?;
            // The closure must use up what it holds. One that can be called again is called through a shim,
            // which is neither inlined nor compiled for AVX2.
            simd.vectorize(
                #[inline(always)]
                || match diagonals {
                    Some(diagonals) => step.run(self, &diagonals, work),
                    None => step.run_shortcut(self, work),
                },
            )?;
        }
        each(plan.vars(), &self.table);
        Ok(&self.table)
    }

    /// Copies the table into diagonals.
    fn lay_out(&mut self, plan: &Plan, goal: Goal, level: usize) -> Result<Vec<Diagonal>> {
        let (upper, lower, mut end) = (&plan.boundaries[level], &plan.boundaries[level + 1], 0);
        let (wanted, keeps_values) = (diagonals(upper, lower), shortcut::suits(plan, goal, level + 1));
        let row = |e: usize| match keeps_values && lower.nodes.contains(&e) {
            true => e - lower.nodes.start..e - lower.nodes.start + lower.widest() + 1,
            false => lower.row(e),
        };
        let laid_out = collected(wanted.clone().map(|e| {
            let (nodes, start) = (diagonal(upper, e), end);
            end += nodes.len() + 1;
            Diagonal { start, skipped: nodes.start + 1 - diagonal(upper, e + 1).start, nodes, row: row(e) }
        }))?;
        laid_out
            .iter()
            .for_each(|diagonal| self.diagonals[diagonal.start + diagonal.nodes.len()] = Word::ZERO);
        self.diagonals[end..end + upper.widest() + 2].fill(Word::ZERO);
        for s in upper.nodes.clone() {
            for (r, &word) in self.table[upper.row(s)].iter().enumerate().skip(wanted.start.saturating_sub(s))
            {
                let diagonal = &laid_out[s + r - wanted.start];
                self.diagonals[diagonal.start + r - diagonal.nodes.start] = word;
            }
        }
        Ok(laid_out)
    }
}

struct Diagonal {
    start: usize,
    /// Its entries, by their `r`.
    nodes: Range<usize>,
    /// The entries of the next diagonal before the one that its first entry gains.
    skipped: usize,
    /// Where its first value goes in the next table, and as many places as it has values.
    row: Range<usize>,
}

/// `2^64 / r` for each `r` from 1. With two products, each of which divides by 2^32, it divides by `r`.
fn inverses(most: usize, primes: Group) -> Result<Vec<Word>> {
    let mut inverses = filled(Word::ZERO, most + 1)?;
    for (lane, prime) in primes.into_iter().enumerate() {
        inverses[1].set(lane, primes::multiply(1 << 32, 1 << 32, prime));
        for r in 2..=most as u64 {
            let known = inverses[(prime % r) as usize].residues()[lane];
            inverses[r as usize].set(lane, (prime - prime / r) * known % prime);
        }
    }
    Ok(inverses)
}

#[derive(Clone, Copy)]
struct Step<'a> {
    plan: &'a Plan,
    goal: Goal,
    level: usize,
    words: Words,
    primes: Group,
    inverses: &'a [Word],
}

impl Step<'_> {
    #[inline(always)]
    fn run(self, scratch: &mut Scratch, diagonals: &[Diagonal], work: &Work) -> Result<()> {
        let (upper, lower) = (&self.plan.boundaries[self.level], &self.plan.boundaries[self.level + 1]);
        let (length, values) = (upper.widest() + 1, lower.widest() + 1);
        let cells_of_wave = level_cells(self.plan, self.goal, self.level) / values.div_ceil(WAVE) as f64;
        // A shortcut reads the values of all the rows at one `X` together.
        let (keeps_values, rows) = (shortcut::suits(self.plan, self.goal, self.level + 1), lower.nodes.len());
        let (stride, entries) =
            if keeps_values { (rows, rows * values) } else { (1, lower.entries() as usize) };
        scratch.table[..entries].fill(Word::ZERO);
        for first_x in (0..values).step_by(WAVE) {
            self.fill_binomials(first_x, &mut scratch.binomials[..WAVE * length]);
            // The rows before this one have all their values, and no later row reads their diagonals.
            let first =
                diagonals.iter().position(|diagonal| diagonal.row.len() > first_x).unwrap_or(diagonals.len());
            let diagonals = &diagonals[first..];
            for front in (0..diagonals.len() + WAVE).step_by(STRETCH) {
                for (behind, binomials) in
                    scratch.binomials.chunks(length).take(WAVE.min(values - first_x)).enumerate()
                {
                    let [from, to] = [front, front + STRETCH]
                        .map(|place| place.saturating_sub(behind).min(diagonals.len()));
                    for Diagonal { start, nodes, skipped, row } in &diagonals[from..to] {
                        let (this, next) = scratch.diagonals[*start..].split_at_mut(nodes.end - nodes.start);
                        let value = self.advance(this, &next[1 + skipped..], &binomials[nodes.start..]);
                        if row.start + first_x + behind < row.end {
                            scratch.table[row.start + (first_x + behind) * stride] = value;
                        }
                    }
                }
            }
            work.advance(cells_of_wave as u64)?;
        }
        for diagonal in diagonals.iter().filter(|_| !keeps_values) {
            work.advance(0)?;
            take_differences(self.words, &mut scratch.table[diagonal.row.clone()]);
        }
        Ok(())
    }

    /// The table holds values, and the room for diagonals takes the next table meanwhile.
    #[inline(always)]
    fn run_shortcut(self, scratch: &mut Scratch, work: &Work) -> Result<()> {
        let (upper, lower) = (&self.plan.boundaries[self.level], &self.plan.boundaries[self.level + 1]);
        let (rows, length, next) =
            (upper.nodes.len(), upper.widest() + 1, &mut scratch.diagonals[..lower.entries() as usize]);
        let mut out = filled(Word::ZERO, rows + length)?;
        next.fill(Word::ZERO);
        for x in 0..=lower.widest() {
            if x % WAVE == 0 {
                self.fill_binomials(x, &mut scratch.binomials[..WAVE * length]);
            }
            let pairs = self.plan.kind.pairs(x) as usize;
            let (binomials, out) =
                (&scratch.binomials[x % WAVE * length..][..=pairs], &mut out[..rows + pairs]);
            shortcut::level_at(self.words, &scratch.table[x * rows..], binomials, out);
            for (e, &value) in (upper.nodes.start..).zip(&*out) {
                lower.row(e).nth(x).into_iter().for_each(|place| next[place] = value);
            }
            work.advance((3 * rows * pairs) as u64)?;
        }
        for e in lower.nodes.clone() {
            take_differences(self.words, &mut next[lower.row(e)]);
        }
        scratch.table[..next.len()].copy_from_slice(next);
        Ok(())
    }

    /// For each `x` of a wave, `C(N(x), r) * 2^32` for each `r` that the level may have, and else 0. The
    /// products for one `x` wait for each other, so those of the wave take turns.
    #[inline(always)]
    fn fill_binomials(self, first_x: usize, all: &mut [Word]) {
        let (words, allowed, length) = (self.words, &self.plan.level_nodes[self.level], all.len() / WAVE);
        let residues = |number: u64| Word::of(self.primes.map(|prime| number % prime));
        let mut left: [_; WAVE] =
            std::array::from_fn(|behind| residues(self.plan.kind.pairs(first_x + behind)));
        let mut binomials = [residues(1 << 32); WAVE];
        for r in 0..length {
            for (behind, (binomial, left)) in binomials.iter_mut().zip(&mut left).enumerate() {
                if r > 0 && r <= *allowed.end() {
                    *binomial = words.multiply(*binomial, words.multiply(*left, self.inverses[r]));
                    *left = words.subtract(*left, Word::ONE);
                }
                all[behind * length + r] = if allowed.contains(&r) { *binomial } else { Word::ZERO };
            }
        }
    }

    /// Gives a diagonal's value at this `X`, and moves it to the next. No entry of a qdd passes a level, so
    /// its diagonals stay as they are.
    #[inline(always)]
    fn advance(self, this: &mut [Word], next: &[Word], binomials: &[Word]) -> Word {
        let (words, mut sum, moves) = (self.words, self.words.no_products(), self.plan.kind.skips_levels());
        let (next, binomials) = (&next[..this.len()], &binomials[..this.len()]);
        let ((this, last), (next, next_last)) =
            (this.as_chunks_mut::<PRODUCTS_AT_ONCE>(), next.as_chunks::<PRODUCTS_AT_ONCE>());
        let (binomials, last_binomials) = binomials.as_chunks::<PRODUCTS_AT_ONCE>();
        for ((this, next), binomials) in this.iter_mut().zip(next).zip(binomials) {
            sum = advance_some(words, sum, this, next, binomials, moves);
        }
        sum = advance_some(words, sum, last, next_last, last_binomials, moves);
        words.reduce(sum)
    }
}

#[inline(always)]
fn advance_some(
    words: Words,
    mut sum: Sum,
    this: &mut [Word],
    next: &[Word],
    binomials: &[Word],
    moves: bool,
) -> Sum {
    for ((this, &next), &binomial) in this.iter_mut().zip(next).zip(binomials) {
        sum = words.add_product(sum, *this, binomial);
        if moves {
            *this = words.add(*this, next);
        }
    }
    words.make_room(sum)
}

/// From the values at 0, 1, ... to the differences at 0. Each pass takes several orders at once.
#[inline(always)]
fn take_differences(words: Words, row: &mut [Word]) {
    for done in (0..row.len()).step_by(DIFFERENCES_AT_ONCE) {
        let (mut before, rest) = ([Word::ZERO; DIFFERENCES_AT_ONCE], &mut row[done..]);
        let (first, later) = rest.split_at_mut(DIFFERENCES_AT_ONCE.min(rest.len()));
        for (orders, entry) in first.iter_mut().enumerate() {
            for before in &mut before[..orders] {
                (*before, *entry) = (*entry, words.subtract(*entry, *before));
            }
            before[orders] = *entry;
        }
        for entry in later {
            let mut value = *entry;
            for before in &mut before {
                (*before, value) = (value, words.subtract(value, *before));
            }
            *entry = value;
        }
    }
}
