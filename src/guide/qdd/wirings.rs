//! `log A` of one level of a qdd, for the hundreds of widths below it that a sum asks about.

use std::array::from_fn;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use rustc_hash::FxBuildHasher;

use super::bounds::next_widths;
use crate::diagram::Kind;
use crate::guide::log_wirings::recurrence::WiringRow;
use crate::guide::tuning::NARROW;
use crate::support::error::Result;
use crate::support::memory::filled;

/// The values that are kept. A draw asks for widths in order, so few do. The grids of all boundaries have the same widths,
/// with about one pair that matters for each so many nodes.
const LEAST_SLOTS: usize = 64;
const MOST_SLOTS: usize = 1 << 18;
const NODES_PER_SLOT: usize = 2;

/// Narrow levels come in thousands, and small counts should be exact up to rounding. So these have precise values.
static OF_NARROW_LEVELS: LazyLock<[[f64; 2 * NARROW + 1]; NARROW + 1]> = LazyLock::new(|| {
    let mut row = WiringRow::default();
    from_fn(|nodes| {
        let (nodes, widths) = (nodes as i64, next_widths(nodes.max(1) as i64));
        from_fn(|width| match width as i64 {
            width if (widths.least..=2 * nodes).contains(&width) => row.precise(Kind::Qdd, 0, nodes, width),
            _ => f64::NEG_INFINITY,
        })
    })
});

/// It is so smooth that a cubic through values on a lattice gives the others.
pub struct Wirings {
    log_rising_factor: f64,
    row: WiringRow,
    nodes: i64,
    /// The least width below, and the fourth root of the nodes.
    narrowest: i64,
    root: f64,
    /// The nodes and the width, with their value.
    known: Vec<([u32; 2], f64)>,
}

impl Wirings {
    pub fn for_one_draw() -> Result<Self> {
        Self::for_grids(0)
    }

    /// For a class with so many nodes to spare.
    pub fn for_grids(spare_nodes: usize) -> Result<Self> {
        let slots = (spare_nodes / NODES_PER_SLOT).next_power_of_two().clamp(LEAST_SLOTS, MOST_SLOTS);
        let (row, known) = (WiringRow::default(), filled(([0; 2], 0.0), slots)?);
        Ok(Self { log_rising_factor: 0.0, row, nodes: 0, narrowest: 0, root: 0.0, known })
    }

    /// If a narrow level leads to a wide one, quick values have a factor for the [slides](super::slides).
    #[inline]
    pub fn start(&mut self, nodes: i64, log_rising_factor: f64) {
        self.log_rising_factor = log_rising_factor;
        if nodes <= NARROW as i64 {
            self.nodes = nodes;
        } else if nodes != self.nodes {
            let widths = next_widths(nodes);
            self.row.start(Kind::Qdd, 0, nodes, widths);
            (self.nodes, self.narrowest, self.root) = (nodes, widths.least, (nodes as f64).sqrt().sqrt());
        }
    }

    /// Good to 1e-2. The caller's widths are so far `apart`.
    #[inline]
    pub fn quick(&mut self, width: i64, apart: i64) -> f64 {
        if let Some(row) = OF_NARROW_LEVELS.get(self.nodes as usize) {
            let log_factor = if width > NARROW as i64 { self.log_rising_factor } else { 0.0 };
            return row.get(width as usize).map_or(f64::NEG_INFINITY, |log| log + log_factor);
        }
        // The fourth derivative is about 2 / collisions³ + 12 nodes / room⁴, and this gap keeps the error under 4e-3.
        let (collisions, room) = ((2 * self.nodes - width) as f64, (width - self.narrowest) as f64);
        let gap = (collisions.sqrt() * collisions.sqrt().sqrt()).min(room / self.root) as i64 / 3;
        if gap < 2 * apart {
            return self.known(width, apart.ilog2());
        }
        let bits = gap.ilog2();
        let (knot, x) = (width >> bits, (width % (1 << bits)) as f64 / f64::from(1 << bits));
        let [before, here, next, last] =
            [knot - 1, knot, knot + 1, knot + 2].map(|knot| self.known(knot << bits, bits));
        let bends = (2.0 - x) * (before - 2.0 * here + next) + (1.0 + x) * (here - 2.0 * next + last);
        here + x * (next - here) - x * (1.0 - x) * bends / 6.0
    }

    /// Widths that are `1 << bits` apart get neighbouring slots.
    #[inline]
    fn known(&mut self, width: i64, bits: u32) -> f64 {
        let key = [self.nodes as u32, width as u32];
        let first = FxBuildHasher.hash_one([key[0], bits]) as usize;
        let place = first.wrapping_add((width >> bits) as usize) & (self.known.len() - 1);
        if self.known[place].0 != key {
            self.known[place] = (key, self.row.quick(width));
        }
        self.known[place].1
    }

    pub fn precise(&mut self, width: i64) -> f64 {
        if let Some(row) = OF_NARROW_LEVELS.get(self.nodes as usize) {
            return row[width as usize];
        }
        let nodes = std::mem::take(&mut self.nodes);
        self.row.precise(Kind::Qdd, 0, nodes, width)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quick_values_are_near_precise_ones() {
        let mut wirings = Wirings::for_one_draw().unwrap();
        for nodes in [1, 50, 300, 5000, 3_000_000] {
            let crate::guide::numeric::Span { least, most } = next_widths(nodes);
            let distances = (0..400)
                .map(|step| 1.04f64.powi(step) as i64 - 1)
                .filter(|&distance| distance <= most - least);
            for width in distances.flat_map(|distance| [least + distance, most - distance]) {
                wirings.start(nodes, 0.0);
                assert!(
                    (wirings.quick(width, 1) - wirings.precise(width)).abs() < 1.5e-2,
                    "{nodes} to {width}"
                );
            }
        }
    }
}
