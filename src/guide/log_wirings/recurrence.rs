//! `log A` for one level and every width that can follow it.

use libm::log;

use super::memo::Memo;
use super::saddle::{ByCollisions, Growth};
use crate::diagram::Kind;
use crate::guide::numeric::Span;
use crate::support::error::Result;
use crate::support::memory::filled;
use crate::support::stream::Stream;

/// Up to so many nodes, the recurrence gives the whole row sooner than formulas give a few entries.
pub(crate) const FEW_NODES: usize = 88;

/// The wirings so far by the entries that they found, after two zeros. To stay within a double, they
/// are divided by a scale for each collision, which is an edge that finds nothing new, and by the signs
/// of each node.
pub type Ways = [f64; 2 * FEW_NODES + 5];

const NO_NODES: [f64; 5] = [0.0, 0.0, 1.0, 0.0, 0.0];

/// The scaled ways of a node with one collision and with two, by the entries found after it.
pub struct Recurrence {
    once: Ways,
    /// Before the pairs that earlier nodes took are subtracted.
    twice: Ways,
    pair: f64,
    growth: Growth,
    scale: f64,
}

impl Default for Recurrence {
    fn default() -> Self {
        let growth = Growth { kind: Kind::Bdd, from: 0, to: 0, wired: 0, nodes: 0 };
        Self { once: [0.0; _], twice: [0.0; _], pair: 0.0, growth, scale: 1.0 }
    }
}

impl Recurrence {
    /// For widths up to `growth.to`.
    pub fn start(&mut self, growth: Growth) {
        let (signs, equal_child_pairs, scale) = (
            growth.kind.signs() as f64,
            growth.kind.equal_child_pairs() as f64,
            (growth.from + growth.nodes + 1) as f64,
        );
        let (edge, pair) = (1.0 / (scale * signs), 1.0 / (scale * scale * signs));
        let entries = self.once[..growth.to - growth.from + 1].iter_mut().zip(&mut self.twice);
        for (found, (once, twice)) in entries.enumerate() {
            // The conversion from 32 bits is the only one that vectorizes.
            let width = growth.from as f64 + f64::from(found as i32);
            (*once, *twice) =
                ((2.0 * signs * (width - 1.0) + equal_child_pairs) * edge, growth.free_pairs(width) * pair);
        }
        (self.pair, self.growth, self.scale) = (pair, growth, scale);
    }

    /// The ways in which node number `node` finds no entry, one and two, and so ends at `found`.
    #[inline]
    fn terms(&self, node: usize, found: usize, before: &Ways) -> [f64; 3] {
        let free = self.twice[found] - node as f64 * self.pair;
        // Rounding must not leave a trace of a pair where all are taken.
        let none = if free > 0.5 * self.pair { free } else { 0.0 };
        [none * before[found + 2], self.once[found] * before[found + 1], before[found]]
    }

    /// Adds a node. It leaves out the widths from which the later nodes cannot get to `narrowest`.
    #[inline]
    fn add_node(&self, node: usize, narrowest: usize, before: &Ways, after: &mut Ways) {
        let Growth { from, to, nodes, .. } = self.growth;
        let first = narrowest.saturating_sub(from + 2 * (nodes - node - 1));
        let end = (to - from).min(2 * node + 2).min(2 * FEW_NODES) + 1;
        for found in first..end {
            let [none, one, two] = self.terms(node, found, before);
            after[found + 2] = none + one + two;
        }
        after[..2].fill(0.0);
        after[end + 2..end + 4].fill(0.0);
    }

    /// The ways after each number of nodes.
    pub fn fill(&self, narrowest: usize, rows: &mut [Ways]) {
        rows[0][..5].copy_from_slice(&NO_NODES);
        for node in 0..self.growth.nodes {
            let (before, after) = rows.split_at_mut(node + 1);
            self.add_node(node, narrowest, &before[node], &mut after[0]);
        }
    }

    /// The same for the last row alone, which ends up in `rows[nodes % 2]`.
    fn fill_last(&self, narrowest: usize, rows: &mut [Ways; 2]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                let [before, after] = rows;
                let (mut before, mut after) = (before, after);
                before[..5].copy_from_slice(&NO_NODES);
                for node in 0..self.growth.nodes {
                    self.add_node(node, narrowest, before, after);
                    (before, after) = (after, before);
                }
            },
        );
    }
}

pub struct WiringRow {
    growth: Growth,
    narrowest: usize,
    memo: Option<Memo>,
    /// The row is made when a value is first missing in the memo.
    has_row: bool,
    recurrence: Recurrence,
    log_scale: f64,
    ways: [Ways; 2],
    /// For more nodes than a row has.
    by_collisions: Option<ByCollisions>,
}

impl Default for WiringRow {
    fn default() -> Self {
        let recurrence = Recurrence::default();
        Self {
            growth: recurrence.growth,
            narrowest: 0,
            memo: None,
            has_row: false,
            recurrence,
            log_scale: 0.0,
            ways: [[0.0; _]; 2],
            by_collisions: None,
        }
    }
}

impl WiringRow {
    pub fn start(&mut self, kind: Kind, passing: i64, nodes: i64, widths: Span) {
        let (from, to, nodes) = (passing as usize, widths.most.max(passing) as usize, nodes as usize);
        (self.growth, self.narrowest) = (Growth { kind, from, to, wired: 0, nodes }, widths.least as usize);
        (self.memo, self.has_row, self.by_collisions) = (Memo::of(kind, from, nodes), false, None);
    }

    /// Good to 1e-2, which is enough to guide a draw.
    #[inline]
    pub fn quick(&mut self, width: i64) -> f64 {
        let (memo, growth) = (self.memo, Growth { to: width as usize, ..self.growth });
        let mut compute = || match self.in_row(width) {
            Some(value) => value,
            None if growth.has_few_collisions() => growth.look_up(
                self.by_collisions.get_or_insert_with(|| growth.by_collisions(growth.few_collisions())),
            ),
            None => growth.quick_log_wirings(),
        };
        match memo {
            Some(memo) => memo.get_or(growth.to - growth.from, compute),
            None => compute(),
        }
    }

    /// One value, whatever level was started.
    pub fn precise(&mut self, kind: Kind, passing: i64, nodes: i64, width: i64) -> f64 {
        let Growth { from, to, .. } = self.growth;
        let is_same_level =
            (self.growth.kind, from, self.growth.nodes) == (kind, passing as usize, nodes as usize);
        if is_same_level && self.has_row && (self.narrowest..=to).contains(&(width as usize)) {
            return self.in_row(width).unwrap_or(f64::NEG_INFINITY);
        }
        self.start(kind, passing, nodes, Span::only(width));
        self.in_row(width).unwrap_or_else(|| self.growth.log_wirings())
    }

    #[inline]
    fn in_row(&mut self, width: i64) -> Option<f64> {
        let Growth { kind, from, nodes, .. } = self.growth;
        if nodes > FEW_NODES {
            return None;
        }
        if !std::mem::replace(&mut self.has_row, true) {
            self.recurrence.start(self.growth);
            self.recurrence.fill_last(self.narrowest, &mut self.ways);
            self.log_scale = log(self.recurrence.scale);
        }
        let found = width as usize - from;
        let signs = if kind.signs() == 2 { nodes as f64 * std::f64::consts::LN_2 } else { 0.0 };
        let scales = (2 * nodes - found) as f64 * self.log_scale;
        Some(log(self.ways[nodes % 2][found + 2]) + scales + signs)
    }
}

/// Room for drawing the patterns of levels with few nodes.
pub struct Patterns {
    recurrence: Recurrence,
    rows: Vec<Ways>,
}

impl Patterns {
    /// It serves at most [`FEW_NODES`] of them.
    pub fn new(most_nodes: usize) -> Result<Self> {
        Ok(Self { recurrence: Recurrence::default(), rows: filled([0.0; _], most_nodes.min(FEW_NODES) + 1)? })
    }

    pub fn serves(&self, nodes: usize) -> bool {
        nodes < self.rows.len()
    }

    /// Appends how many entries each node adds, in proportion to the wirings with that pattern.
    pub fn draw(&mut self, growth: Growth, news: &mut Vec<u8>, stream: &mut Stream) {
        let Self { recurrence, rows } = self;
        recurrence.start(growth);
        recurrence.fill(growth.to, rows);
        let (first, mut found) = (news.len(), growth.to - growth.from);
        for node in (0..growth.nodes).rev() {
            let new = stream.pick(&recurrence.terms(node, found, &rows[node]), rows[node + 1][found + 2]);
            news.push(new as u8);
            found -= new;
        }
        news[first..].reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_row_agrees_with_the_formulas() {
        let mut row = WiringRow::default();
        for kind in [Kind::Bdd, Kind::Bcdd, Kind::Qdd] {
            for (from, nodes) in [0, 1, 5, 300, 90_000_000]
                .into_iter()
                .flat_map(|from| [0, 1, 7, FEW_NODES].map(|nodes| (from, nodes)))
            {
                for to in (from..=from + 2 * nodes).filter(|&to| kind.can_wire(from, nodes, to)) {
                    let growth = Growth { kind, from, to, wired: 0, nodes };
                    let precise = row.precise(kind, from as i64, nodes as i64, to as i64);
                    assert!((precise - growth.log_wirings()).abs() < 1e-7, "{growth:?}");
                }
            }
        }
    }

    /// There are more values than slots, so the second pass finds some and computes others again.
    #[test]
    fn the_memo_changes_no_value() {
        let pass = |is_backwards: bool| {
            let (mut row, mut values) = (WiringRow::default(), Vec::new());
            for kind in [Kind::Bdd, Kind::Bcdd, Kind::Qdd] {
                for (from, nodes) in
                    (0..40).flat_map(|from| (1..30).map(move |nodes| (from * from * 11, 4 * nodes)))
                {
                    let mut widths: Vec<_> =
                        (from..=from + 2 * nodes).filter(|&to| kind.can_wire(from, nodes, to)).collect();
                    row.start(
                        kind,
                        from as i64,
                        nodes as i64,
                        Span::new(from as i64, (from + 2 * nodes) as i64),
                    );
                    widths.sort_by_key(|&to| if is_backwards { !to } else { to });
                    for to in widths {
                        let (quick, growth) =
                            (row.quick(to as i64), Growth { kind, from, to, wired: 0, nodes });
                        assert!((quick - growth.quick_log_wirings()).abs() < 1e-2, "{growth:?}");
                        values.push((kind.name(), from, nodes, to, quick.to_bits()));
                    }
                }
            }
            values.sort_unstable();
            values
        };
        assert!(pass(false) == pass(true));
    }
}
