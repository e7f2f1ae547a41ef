//! One level of the count, modulo one group of primes.
//!
//! A table holds `G[s][w] = w! * (top parts with s nodes and a frontier of w)`. Row `e` of the next
//! table is a Horner scheme over `r`, the nodes of this level, from the most down to 0:
//!
//! ```text
//! row[a] <- signs * a(a-1) * (row[a-2] + 2 row[a-1] + row[a])
//!         + twins * a * (row[a-1] + row[a])
//!         - r * row[a]
//!         + G[e-r][a+r] / r!
//! ```

use std::ops::Range;

use super::field::Field;
use super::lanes::{Cell, Job, Lanes};
use super::plan::Plan;
use super::primes::multiply;
use crate::support::error::Result;
use crate::support::memory::filled;
use crate::support::work::Work;

/// Rows are made together, to read the table above less often, while they fit in this.
const BLOCK_BYTES: usize = 512 << 10;
const BLOCK_ROWS: usize = 8;

/// Cells between two reports of progress: about a millisecond.
const CELLS_PER_REPORT: usize = 1 << 20;
const ROOTS_PER_POLL: usize = 256;

/// The one row of the first table: the ways to map the roots onto each number of entries.
pub fn first_row(plan: &Plan, prime: u64, work: &Work) -> Result<Vec<u64>> {
    let mut ways = filled(0, plan.boundaries[0].row_len(0))?;
    ways[0] = 1;
    for root in 0..plan.ends.roots {
        work.poll_every(ROOTS_PER_POLL, root)?;
        for width in (1..ways.len().min(root + 2)).rev() {
            ways[width] = multiply(ways[width] + ways[width - 1], width as u64, prime);
        }
        ways[0] = 0;
    }
    Ok(ways)
}

pub fn start(plan: &Plan, field: &Field, table: &mut [Cell], work: &Work) -> Result<()> {
    for (lane, prime) in field.primes.into_iter().enumerate() {
        for (cell, ways) in table.iter_mut().zip(first_row(plan, prime, work)?) {
            cell.0[lane] = field.path.form().encode(ways, prime);
        }
    }
    Ok(())
}

/// Fills some rows of the table below `level`, which `below` starts with, from the table above it.
pub struct Step<'a> {
    pub plan: &'a Plan,
    pub field: &'a Field,
    pub level: usize,
    pub rows: Range<usize>,
    pub above: &'a [Cell],
    pub below: &'a mut [Cell],
    pub work: &'a Work,
}

impl Job for Step<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Result<()> {
        if self.plan.kind.equal_child_pairs() == 1 {
            self.fill::<L, true>(lanes)
        } else {
            self.fill::<L, false>(lanes)
        }
    }
}

impl Step<'_> {
    #[inline(always)]
    fn fill<L: Lanes, const TWINS: bool>(self, lanes: L) -> Result<()> {
        let Self { plan, field, level, rows, above, below, work } = self;
        let (upper, lower) = (&plan.boundaries[level], &plan.boundaries[level + 1]);
        let allowed = &plan.level_nodes[level];
        let most = upper.widest().min(*allowed.end());
        let passing = if plan.kind.skips_levels() { usize::MAX } else { 1 };
        let block = (BLOCK_BYTES / size_of::<Cell>() / (lower.widest() + 1)).clamp(1, BLOCK_ROWS);
        let mut cells = 0;

        for first in rows.clone().step_by(block) {
            let (end, skipped) = (rows.end.min(first + block), lower.row(rows.start).start);
            let place = |index: usize| lower.row((first + index).min(end - 1));
            let places: [_; BLOCK_ROWS] =
                std::array::from_fn(|index| place(index).start - skipped..place(index).end - skipped);
            below[places[0].start..places[end - first - 1].end].fill(Cell::ZERO);
            // Past these lengths the rows are still zero.
            let mut live = [0; BLOCK_ROWS];
            for source in upper.nodes.start.max(first.saturating_sub(most))..end {
                let source_row = &above[upper.row(source)];
                for target in first.max(source)..end {
                    let (r, live) = (target - source, &mut live[target - first]);
                    let row = &mut below[places[target - first].clone()];
                    let terms = source_row.get(r..).filter(|_| allowed.contains(&r)).unwrap_or(&[]);
                    let terms = &terms[..terms.len().min(passing).min(row.len())];
                    *live = if *live == 0 { terms.len() } else { terms.len().max(*live + 2).min(row.len()) };
                    if *live > 0 {
                        horner::<L, TWINS>(lanes, field, r, &mut row[..*live], terms);
                        cells += *live;
                    }
                }
                if cells > CELLS_PER_REPORT {
                    work.advance(std::mem::take(&mut cells) as u64)?;
                }
            }
        }
        work.advance(cells as u64)
    }
}

/// One step of the scheme. `terms` is no longer than `row`.
#[inline(always)]
pub fn horner<L: Lanes, const TWINS: bool>(
    lanes: L,
    field: &Field,
    r: usize,
    row: &mut [Cell],
    terms: &[Cell],
) {
    let moduli = [lanes.load(field.moduli[0]), lanes.load(field.moduli[1])];
    let (minus_r, factor) = (lanes.load(field.negatives[r]), lanes.load(field.term_factors[r]));
    let (mut previous, mut previous_two) = (lanes.load(Cell::ZERO), lanes.load(Cell::ZERO));

    macro_rules! update {
        ($cell:ident, $smalls:ident $(, $term:expr)?) => {{
            let old = lanes.load(*$cell);
            let two = lanes.add(old, previous);
            let four = [lanes.splat($smalls[0]), lanes.add(two, previous_two)];
            (previous, previous_two) = (old, two);
            *$cell = lanes.store(if TWINS {
                lanes.dot(moduli, [$($term,)? [minus_r, old], [lanes.splat($smalls[1]), two], four])
            } else {
                lanes.dot(moduli, [$($term,)? [minus_r, old], four])
            });
        }};
    }

    let (with_terms, rest) = row.split_at_mut(terms.len());
    for ((cell, smalls), &term) in with_terms.iter_mut().zip(&field.smalls).zip(terms) {
        update!(cell, smalls, [factor, lanes.load(term)]);
    }
    for (cell, smalls) in rest.iter_mut().zip(&field.smalls[terms.len()..]) {
        update!(cell, smalls);
    }
}
