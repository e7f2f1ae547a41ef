//! `B(a) = A(a, r, w') / a!` for one `w'`, as residues. The kernel's recurrence, transposed, gives row `r` from
//! the one before. Rows are made when they are first read, for the groups of primes that are asked for.

use std::ops::Range;
use std::sync::OnceLock;

use super::packed::Packed;
use crate::count::Field;
use crate::count::lanes::{Cell, Job, Lanes};
use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::memory::{collected, filled};
use crate::support::work::Work;

/// On the way to a far row, those from the last multiple of this on are kept. Other states start near it.
pub(crate) const KEPT_ON_THE_WAY: usize = 4;

/// What a row of one group takes besides its cells.
const ROW_BYTES: usize = 32;

pub struct WiringResidues {
    width: usize,
    groups: usize,
    /// For each `a`, the small factors of `B(a)`, `B(a + 1)` and `B(a + 2)`.
    factors: Vec<[u64; 3]>,
    /// By `r`, and then by group. Each step divides by the radix, as [`Field::term_factors`] expects.
    rows: Vec<OnceLock<Packed>>,
}

impl WiringResidues {
    /// For levels of at most so many nodes, with no row made.
    pub fn bytes(width: usize, nodes: usize, groups: f64) -> f64 {
        (width as f64 + 16.0) * size_of::<[u64; 3]>() as f64
            + (nodes as f64 + 1.0) * size_of::<OnceLock<Packed>>() as f64 * groups
    }

    /// Of a row of so many cells, each of `entry` bytes in all groups together.
    pub fn row_bytes(cells: f64, groups: f64, entry: f64) -> f64 {
        cells * entry + groups * ROW_BYTES as f64
    }

    pub fn new(kind: Kind, fields: &[Field], width: usize, most_nodes: usize) -> Result<Self> {
        let factors = |a: usize| {
            let next = a as u64 + 1;
            [kind.pairs(a), kind.ways(1, a, 0) * next, kind.signs() * next * (next + 1)]
                .map(|small| fields[0].path.form().small(small))
        };
        let rows = collected((0..(most_nodes + 1) * fields.len()).map(|_| OnceLock::new()))?;
        Ok(Self { width, groups: fields.len(), factors: collected((0..=width).map(factors))?, rows })
    }

    /// The `a` that row `nodes` has.
    pub fn passing(&self, nodes: usize) -> Range<usize> {
        self.width.saturating_sub(2 * nodes)..self.width + 1
    }

    #[inline]
    pub fn row(&self, nodes: usize, group: usize) -> Option<&Packed> {
        self.rows[nodes * self.groups + group].get()
    }

    /// Sees to it that these first fields have a row. `charge` is told the bytes of each row before it is made.
    pub fn make_row(&self, nodes: usize, fields: &[Field], charge: impl Fn(f64), work: &Work) -> Result<()> {
        // Groups get their rows in order, so the last one tells.
        let Some(first) =
            (0..fields.len()).rev().take_while(|&group| self.row(nodes, group).is_none()).last()
        else {
            return Ok(());
        };
        let (form, mut cells) = (fields[0].path.form(), filled(Cell::ZERO, self.width + 3)?);
        for (group, field) in fields.iter().enumerate().skip(first) {
            work.advance(0)?;
            cells[self.passing(nodes)].fill(Cell::ZERO);
            let known = (0..nodes).rev().find_map(|known| Some((known, self.row(known, group)?)));
            match known {
                Some((known, row)) => {
                    self.passing(known).enumerate().for_each(|(at, a)| cells[a] = row.get(at))
                }
                None => cells[self.width] = field.inverse_factorials[self.width],
            }
            for next in known.map_or(0, |(known, _)| known + 1)..=nodes {
                if next > 0 {
                    field.path.run(AddNode { table: self, field, wired: next - 1, cells: &mut cells });
                }
                if next / KEPT_ON_THE_WAY == nodes / KEPT_ON_THE_WAY {
                    let made = &cells[self.passing(next)];
                    charge(Self::row_bytes(made.len() as f64, 1.0, Packed::cell_bytes(form) as f64));
                    let mut row = Packed::with_room(form, made.len())?;
                    row.extend(made);
                    // Another thread may have made the same row meanwhile.
                    _ = self.rows[next * self.groups + group].set(row);
                }
            }
        }
        Ok(())
    }
}

struct AddNode<'a> {
    table: &'a WiringResidues,
    field: &'a Field,
    wired: usize,
    /// `B`, with two zeros after it.
    cells: &'a mut [Cell],
}

impl Job for AddNode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { table, field, wired, cells } = self;
        let (moduli, minus_wired) = (field.moduli_in(lanes), lanes.load(field.negatives[wired]));
        for a in table.passing(wired + 1) {
            let ([none, one, two], here) = (table.factors[a], lanes.load(cells[a]));
            let products = [
                [minus_wired, here],
                [lanes.splat(none), here],
                [lanes.splat(one), lanes.load(cells[a + 1])],
                [lanes.splat(two), lanes.load(cells[a + 2])],
            ];
            cells[a] = lanes.store(lanes.dot(moduli, products));
        }
    }
}
