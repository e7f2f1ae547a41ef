//! One level in the value basis: the values of each row of the next table, and then their differences.

use std::ops::Range;

use bytemuck::Zeroable;

use super::blocks::{Block, binomial_place, binomial_places, blocks};
use super::shortcut;
use super::words::{Shape, Words};
use crate::count::plan::{Boundary, Goal, Plan};
use crate::count::primes::Group;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;

/// So many passes go through a block one behind the other, each through so many diagonals at a time. The table then
/// comes from memory once for all of them.
pub(crate) const PASSES: usize = 4;
const STRETCH: usize = 48;

/// The differences of a row are taken so many at a time, in registers.
const DIFFERENCES_AT_ONCE: usize = 8;

/// What a difference costs, in cells.
const DIFFERENCE_COST: f64 = 0.25;

/// Reducing the sum of a diagonal's products costs so many cells.
const REDUCTION_COST: f64 = 3.0;

/// About the cells of one level.
pub fn cells(plan: &Plan, goal: Goal, shape: Shape, level: usize) -> f64 {
    let (upper, lower) = (&plan.boundaries[level], &plan.boundaries[level + 1]);
    if shortcut::suits(plan, goal, level) {
        return upper.nodes.len() as f64 * plan.kind.pairs(lower.widest()) as f64 * lower.widest() as f64;
    }
    let difference_cost = if shortcut::suits(plan, goal, level + 1) { 0.0 } else { DIFFERENCE_COST };
    let stride = upper.nodes.len().div_ceil(32);
    let values =
        |sum: usize| (lower.widest().min(sum + plan.ends.roots) + 1).next_multiple_of(shape.stages) as f64;
    let entries = |sum: usize| {
        let entries = (upper.longest_with(sum) + 1).saturating_sub(sum.saturating_sub(upper.nodes.end - 1));
        entries as f64 + REDUCTION_COST * (entries / shape.block_rows + 1) as f64 + shape.stages as f64
    };
    let steps = wanted_sums(upper, lower).step_by(stride).map(|sum| entries(sum) * values(sum));
    let differences =
        lower.nodes.clone().step_by(stride).map(|row| difference_cost * (lower.row_len(row) as f64).powi(2));
    steps.chain(differences).sum::<f64>() * stride as f64 + 4.0 * (upper.widest() * lower.widest()) as f64
}

/// The diagonals that can add to the next table.
fn wanted_sums(upper: &Boundary, lower: &Boundary) -> Range<usize> {
    lower.nodes.start.max(upper.nodes.start)..upper.last_diagonal() + 1
}

pub struct Level<'a, W: Words> {
    pub plan: &'a Plan,
    pub goal: Goal,
    pub level: usize,
    pub words: W,
    pub primes: Group,
    /// The square of the radix over each `r` from 1, so that two products with it divide by `r`.
    pub inverses: &'a [W::Word],
    /// The table above at first, and then the one below.
    pub table: &'a mut [W::Word],
    pub spare: &'a mut [W::Word],
    pub binomials: &'a mut [W::Factor],
    pub work: &'a Work,
}

/// Where the values of the next table's rows go.
struct Targets {
    first_sum: usize,
    /// For each row, the place of its first value, and as many places as it has values.
    rows: Vec<Range<usize>>,
    /// From one value of a row to the next.
    stride: usize,
}

impl<'a, W: Words> Level<'a, W> {
    pub fn run(self) -> Result<()> {
        let (words, moves) = (self.words, self.plan.kind.skips_levels());
        if shortcut::suits(self.plan, self.goal, self.level) {
            words.vectorize(
                #[inline(always)]
                || self.by_shortcut(),
            )
        } else if moves {
            words.vectorize(
                #[inline(always)]
                || self.by_blocks::<true>(),
            )
        } else {
            words.vectorize(
                #[inline(always)]
                || self.by_blocks::<false>(),
            )
        }
    }

    fn boundaries(&self) -> (&'a Boundary, &'a Boundary) {
        (&self.plan.boundaries[self.level], &self.plan.boundaries[self.level + 1])
    }

    /// Clears their places. A shortcut reads the values of all the rows at one `X` together.
    fn targets(&mut self, keeps_values: bool) -> Result<Targets> {
        let (upper, lower) = self.boundaries();
        let (values, sums) = (lower.widest() + 1, wanted_sums(upper, lower));
        let row = |sum: usize| match keeps_values && lower.nodes.contains(&sum) {
            true => sum - lower.nodes.start..sum - lower.nodes.start + values,
            false => lower.row(sum),
        };
        let stride = if keeps_values { lower.nodes.len() } else { 1 };
        self.table[..if keeps_values { stride * values } else { lower.entries() as usize }]
            .fill(W::Word::zeroed());
        Ok(Targets { first_sum: sums.start, rows: collected(sums.map(row))?, stride })
    }

    #[inline(always)]
    fn by_blocks<const MOVES: bool>(mut self) -> Result<()> {
        let ((upper, lower), stages) = (self.boundaries(), W::SHAPE.stages);
        let blocks = collected(blocks(upper, W::SHAPE))?;
        for block in &blocks {
            self.work.advance(0)?;
            block.lay_out::<W>(upper, self.table, &mut self.spare[block.words.clone()]);
        }
        let keeps_values = shortcut::suits(self.plan, self.goal, self.level + 1);
        let (targets, values) = (self.targets(keeps_values)?, lower.widest() + 1);
        let jobs = values.div_ceil(PASSES * stages) * blocks.len();
        let cells_of_job = (cells(self.plan, self.goal, W::SHAPE, self.level) / jobs as f64) as u64;
        for first_x in (0..values).step_by(PASSES * stages) {
            let passes = PASSES.min((values - first_x).div_ceil(stages));
            let mut first_sums = [0; PASSES];
            for (pass, first_sum) in first_sums[..passes].iter_mut().enumerate() {
                self.fill_binomials(pass, first_x + pass * stages);
                // The rows before this one have all their values, and no later row reads their diagonals.
                let done = targets.rows.iter().take_while(|row| row.len() <= first_x + pass * stages);
                *first_sum = targets.first_sum + done.count();
            }
            for block in &blocks {
                self.passes::<MOVES>(block, first_x, &first_sums[..passes], &targets);
                self.work.advance(cells_of_job)?;
            }
        }
        for row in targets.rows.into_iter().filter(|_| !keeps_values) {
            self.work.advance(0)?;
            take_differences(self.words, &mut self.table[row]);
        }
        Ok(())
    }

    /// Each pass starts at its own row of the next table, and stays behind the pass before it.
    #[inline(always)]
    fn passes<const MOVES: bool>(
        &mut self,
        block: &Block,
        first_x: usize,
        first_sums: &[usize],
        targets: &Targets,
    ) {
        let upper = self.boundaries().0;
        let (words, stages, own) = (self.words, W::SHAPE.stages, &mut self.spare[block.words.clone()]);
        let (sums, length) = (&block.sums, binomial_places(upper, W::SHAPE));
        let end = sums.end + stages - 1;
        for front in (first_sums[0].max(sums.start)..end + PASSES * stages).step_by(STRETCH) {
            for (pass, (&first_sum, binomials)) in
                first_sums.iter().zip(self.binomials.chunks(length)).enumerate()
            {
                let behind = pass * stages;
                let from = front.saturating_sub(behind).max(first_sum).max(sums.start);
                for sum in from..end.min((front + STRETCH).saturating_sub(behind)) {
                    let shares = block.step::<W, MOVES>(words, upper, sum, own, binomials);
                    for (stage, &share) in shares[..stages].iter().enumerate() {
                        let (row, x) =
                            (sum.wrapping_sub(stage + targets.first_sum), first_x + behind + stage);
                        if let Some(row) = targets.rows.get(row).filter(|row| x < row.len()) {
                            let value = &mut self.table[row.start + x * targets.stride];
                            *value = words.add(*value, words.reduce(share));
                        }
                    }
                }
            }
        }
    }

    /// The table holds values, and the spare words take the next table meanwhile.
    #[inline(always)]
    fn by_shortcut(mut self) -> Result<()> {
        let ((upper, lower), stages) = (self.boundaries(), W::SHAPE.stages);
        let (rows, entries) = (upper.nodes.len(), lower.entries() as usize);
        let mut out = filled(W::Word::zeroed(), rows + upper.widest() + 1)?;
        self.spare[..entries].fill(W::Word::zeroed());
        for x in 0..=lower.widest() {
            let (stage, pairs) = (x % stages, self.plan.kind.pairs(x) as usize);
            if stage == 0 {
                self.fill_binomials(0, x);
            }
            let binomials =
                collected((0..pairs + 1).map(|r| self.binomials[binomial_place(stages, stage, r)]))?;
            shortcut::level_at(self.words, &self.table[x * rows..], &binomials, &mut out[..rows + pairs]);
            for (row, &value) in (upper.nodes.start..).zip(&out[..rows + pairs]) {
                lower.row(row).nth(x).into_iter().for_each(|place| self.spare[place] = value);
            }
            self.work.advance((3 * rows * pairs) as u64)?;
        }
        for row in lower.nodes.clone() {
            take_differences(self.words, &mut self.spare[lower.row(row)]);
        }
        self.table[..entries].copy_from_slice(&self.spare[..entries]);
        Ok(())
    }

    /// For each `x` of a pass, `C(N(x), r)` times the radix for each `r` that the level may have, and else 0. The products
    /// for one `x` wait for each other, so the stages take turns.
    #[inline(always)]
    fn fill_binomials(&mut self, pass: usize, first_x: usize) {
        let (words, stages, allowed) = (self.words, W::SHAPE.stages, &self.plan.level_nodes[self.level]);
        let upper = &self.plan.boundaries[self.level];
        let length = binomial_places(upper, W::SHAPE);
        let all = &mut self.binomials[pass * length..][..length];
        all.fill(W::Factor::zeroed());
        let residues = |number: u64| W::word(self.primes.map(|prime| number % prime));
        let (one, radix) = (residues(1), residues(1 << W::RADIX_BITS));
        let mut chains = [(radix, one); super::words::MOST_STAGES];
        for (stage, (_, pairs_left)) in chains[..stages].iter_mut().enumerate() {
            *pairs_left = residues(self.plan.kind.pairs(first_x + stage));
        }
        for r in 0..upper.widest().min(*allowed.end()) + 1 {
            for (stage, (binomial, pairs_left)) in chains[..stages].iter_mut().enumerate() {
                if r > 0 {
                    *binomial = words.multiply(
                        *binomial,
                        words.factor(words.multiply(*pairs_left, words.factor(self.inverses[r]))),
                    );
                    *pairs_left = words.subtract(*pairs_left, one);
                }
                if r >= *allowed.start() {
                    all[binomial_place(stages, stage, r)] = words.factor(*binomial);
                }
            }
        }
    }
}

/// From the values at 0, 1, ... to the differences at 0. Each pass takes several orders at once.
#[inline(always)]
fn take_differences<W: Words>(words: W, row: &mut [W::Word]) {
    for done in (0..row.len()).step_by(DIFFERENCES_AT_ONCE) {
        let (mut before, rest) = ([W::Word::zeroed(); DIFFERENCES_AT_ONCE], &mut row[done..]);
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
