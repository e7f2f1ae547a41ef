//! Narrows the middle of long stretches of levels with one rule, which spares the search most of a long qdd.
//!
//! Far from other rules, wide levels lie between runs of narrow ones, and can slide along the stretch with
//! no loss of weight. So wide levels in the middle weigh at most as much as those next to it, times its
//! length. The search measures that, and the margins grow until it is negligible.

use std::ops::{Range, RangeInclusive};

use libm::exp;

use super::bounds::spare_nodes;
use super::search::Round;
use crate::class::Levels;
use crate::guide::tuning::{FULL_LEVELS_PER_SHORTFALL, NARROW, RISING_LEVELS_PER_FALL};
use crate::support::error::Result;
use crate::support::memory::push;

/// Without its wide levels, a qdd is a run of levels with one node, and then one with this many.
pub const NODES_OF_A_RUN: usize = 2;

/// The levels to narrow.
pub struct Middles(Vec<Range<usize>>);

impl Middles {
    /// Each margin has `extra_margin` levels more than the spare nodes can fill.
    pub fn new(levels: &Levels, sizes: &RangeInclusive<usize>, extra_margin: usize) -> Result<Self> {
        let (vars, spare) = (levels.vars(), spare_nodes(levels, sizes));
        let rule = |level: usize| levels.smallest[level]..=levels.most[level].min(spare);
        let is_bound_by_doubling = |level: usize| {
            level + 1 < vars && levels.most[level + 1] == 2 * levels.most[level] && levels.most[level] < spare
        };
        let mut middles = Vec::new();
        let mut start = 0;
        while start < vars {
            let first_alike = (start..vars).find(|&level| !is_bound_by_doubling(level)).unwrap_or(start);
            let end = (first_alike..vars).find(|&level| rule(level) != rule(first_alike)).unwrap_or(vars);
            let (narrowest, widest) = rule(first_alike).into_inner();
            if narrowest <= NODES_OF_A_RUN && widest > NARROW {
                let margin = levels_to_hold(spare, widest) + extra_margin;
                // Without roots or a rule above to hold them, wide levels slide to the lower end.
                let is_held_above = levels.ends.roots > 1
                    || levels.smallest[..first_alike].iter().any(|&nodes| nodes > NODES_OF_A_RUN);
                let middle =
                    if is_held_above { first_alike + margin } else { start }..end.saturating_sub(margin);
                if !middle.is_empty() {
                    push(&mut middles, middle)?;
                }
            }
            start = end;
        }
        Ok(Self(middles))
    }

    pub fn narrow(&self, levels: &Levels) -> Result<Levels> {
        let is_narrowed = |level: usize| self.0.iter().any(|middle| middle.contains(&level));
        levels.narrowed(|level| 0..=if is_narrowed(level) { NARROW } else { usize::MAX })
    }

    /// A bound on the weight that narrowing leaves out, from what a search found near the narrowed bound.
    pub fn weight_left_out(&self, found: &Round) -> f64 {
        let near_bound = |level: usize| -> f64 {
            let wide = found.kept[level].iter().filter(|kept| kept.strip.width as usize > NARROW / 2);
            wide.map(|kept| exp(kept.strip.log_share)).sum()
        };
        self.0.iter().map(|middle| middle.len() as f64 * middle.clone().map(near_bound).sum::<f64>()).sum()
    }
}

/// The levels that a wide part of so many nodes takes: those at the greatest width, those that double up to it, and a
/// few for what the first lack and for the way down.
fn levels_to_hold(nodes: usize, widest: usize) -> usize {
    let (full, rising) = (nodes / widest, widest.ilog2() as usize);
    full + rising + full / FULL_LEVELS_PER_SHORTFALL + rising / RISING_LEVELS_PER_FALL
}
