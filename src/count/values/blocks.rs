//! A table cut into blocks of rows, and the pass over a block's diagonals in which nearly all the time goes.
//!
//! Entry `r` of row `s` adds to row `s + r` of the next table, so a block lies in diagonals of one `s + r`. To move on
//! from `X` to `X + 1`, each entry gains the one beside it in the next diagonal. A pass does that for several `X` at
//! once: each stage works one diagonal behind the stage before, and takes that one's result from a register.

use std::ops::Range;

use bytemuck::Zeroable;

use super::words::{MOST_STAGES, PRODUCTS_AT_ONCE, Shape, Words};
use crate::count::plan::Boundary;

#[derive(Clone)]
pub struct Block {
    pub rows: Range<usize>,
    /// The rows of the next table that it adds to, one for each diagonal.
    pub sums: Range<usize>,
    /// Where it lies among the blocks. Diagonals of zeros come before its first and after its last.
    pub words: Range<usize>,
}

/// They are cut from the last row backwards, so a plan without the first sizes never needs more words.
pub fn blocks(table: &Boundary, Shape { stages, block_rows, .. }: Shape) -> impl Iterator<Item = Block> {
    table.nodes.clone().rev().step_by(block_rows).scan(0, move |end, last| {
        let rows = table.nodes.start.max((last + 1).saturating_sub(block_rows))..last + 1;
        let (sums, start) = (rows.start..last + table.row_len(last), *end);
        *end += (sums.len() + 2 * stages) * block_rows;
        Some(Block { rows, sums, words: start..*end })
    })
}

impl Block {
    /// Copies its rows into `own`.
    pub fn lay_out<W: Words>(&self, boundary: &Boundary, table: &[W::Word], own: &mut [W::Word]) {
        let Shape { stages, block_rows, .. } = W::SHAPE;
        own.fill(W::Word::zeroed());
        for (place, row) in self.rows.clone().enumerate() {
            let places = own[(stages + place) * block_rows + place..].iter_mut().step_by(block_rows);
            places.zip(&table[boundary.row(row)]).for_each(|(place, &word)| *place = word);
        }
    }

    /// One step of a pass: stage `k` gives its share of the value of row `sum - k`, and moves that diagonal on. No entry
    /// of a qdd passes a level, so nothing `MOVES` there.
    ///
    /// `binomials` is laid out as [`binomial_place`] says.
    #[inline(always)]
    pub fn step<W: Words, const MOVES: bool>(
        &self,
        words: W,
        boundary: &Boundary,
        sum: usize,
        own: &mut [W::Word],
        binomials: &[W::Factor],
    ) -> [W::Sum; MOST_STAGES] {
        let Shape { stages, block_rows, .. } = W::SHAPE;
        let diagonal = sum - self.rows.start;
        let window = &mut own[(diagonal + 1) * block_rows..][..(stages + 1) * block_rows];
        // Whole runs of rows unroll. Those outside the diagonal have zeros for their entries or their binomials.
        let hindmost = (sum + 1).saturating_sub(stages).max(self.rows.start);
        let first =
            (hindmost - boundary.longest_with(hindmost)).saturating_sub(self.rows.start) / PRODUCTS_AT_ONCE;
        let end = self.rows.len().min(diagonal + 1).min(block_rows).div_ceil(PRODUCTS_AT_ONCE);
        let mut sums = [words.no_products(); MOST_STAGES];
        for first_row in (first..end).map(|run| run * PRODUCTS_AT_ONCE) {
            let binomials = &binomials[(diagonal + 1 - first_row) * stages..][..PRODUCTS_AT_ONCE * stages];
            let window = &mut window[first_row..][..stages * block_rows + PRODUCTS_AT_ONCE];
            for row in 0..PRODUCTS_AT_ONCE {
                let mut next = window[stages * block_rows + row];
                for (stage, sum) in sums[..stages].iter_mut().enumerate() {
                    let entry = &mut window[(stages - 1 - stage) * block_rows + row];
                    let binomial = binomials[(PRODUCTS_AT_ONCE - 1 - row) * stages + stage];
                    *sum = words.add_product(*sum, *entry, binomial);
                    if MOVES {
                        next = words.add(*entry, next);
                        *entry = next;
                    }
                }
            }
            for sum in &mut sums[..stages] {
                *sum = words.make_room(*sum);
            }
        }
        sums
    }
}

/// Where a stage has its binomial for `r` nodes. It works `stage` diagonals behind the first, so the stages of one row read
/// neighbouring places. Zeros come first, for the rows of a run that start after the diagonal.
pub fn binomial_place(stages: usize, stage: usize, r: usize) -> usize {
    (PRODUCTS_AT_ONCE + r + stage) * stages + stage
}

/// The places of one pass's binomials, for the rows of this table.
pub fn binomial_places(table: &Boundary, Shape { stages, .. }: Shape) -> usize {
    binomial_place(stages, 0, table.widest() + stages + PRODUCTS_AT_ONCE)
}
