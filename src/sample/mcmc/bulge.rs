//! More proposals for a qdd, whose nodes gather in one bulge that transfers move only slowly.

use std::ops::Range;

use super::shape::Weighed;
use crate::support::stream::Stream;

/// Shifts of the bulge by a fraction of a level. One node less near the top is two less on the next
/// level, and so on down: the whole bulge comes a little later.
#[derive(Clone, Debug, Default)]
pub struct Slides {
    /// The levels on which a slide can start, each with the typical change in its nodes.
    pub starts: Vec<(usize, f64)>,
    /// For each level, the nodes that are free to change, and their slope along the levels.
    profile: Vec<(f64, f64)>,
    peak: usize,
}

impl Slides {
    pub fn at(chain: &Weighed) -> Self {
        let (levels, widths) = (chain.levels, &chain.shape.widths);
        if levels.kind.skips_levels() {
            return Self::default();
        }
        let of_level = |level: usize| {
            let growth = |level: usize| libm::log(widths[level + 1] as f64 / widths[level] as f64);
            let (before, after) = (growth(level.saturating_sub(1)), growth(level));
            // Below a kink, only the levels that slide along tell the slope.
            let slope = after.max((before + after) / 2.0);
            let is_free = levels.most[level] - widths[level] > levels.most[level] / 200 || slope > 0.55;
            let nodes = if is_free { widths[level] as f64 } else { 0.0 };
            (nodes, nodes * slope)
        };
        let profile: Vec<_> = (0..levels.vars()).map(of_level).collect();
        let peak = (0..levels.vars()).max_by_key(|&level| profile[level].0 as usize).unwrap_or(0);
        let collisions = |level: usize| (2 * widths[level - 1] - widths[level]) as f64;
        let rises = |&level: &usize| profile[level].1 > 0.2 * profile[level].0;
        let starts =
            (1..levels.vars()).filter(rises).map(|level| (level, collisions(level).sqrt())).collect();
        Self { starts, profile, peak }
    }

    /// Writes into the chain's trial the slide that changes level `first` by `amount`.
    pub fn propose(&self, first: usize, amount: isize, chain: &mut Weighed) -> Range<usize> {
        let (moved, trial) = (&self.profile[first..], &mut chain.trial);
        // The slopes add up to nearly 0. All levels make up the difference, and the peak the rounding.
        let excess =
            moved.iter().map(|level| level.1).sum::<f64>() / moved.iter().map(|level| level.0).sum::<f64>();
        let direction = |&(nodes, slope): &(f64, f64)| slope - excess * nodes;
        let (scale, mut total) = (amount as f64 / direction(&moved[0]).max(1.0), 0);
        let mut change = |level: usize, change: isize| {
            trial.nodes[level] = trial.nodes[level].wrapping_add_signed(change);
            trial.widths[level] = trial.nodes[level];
        };
        for (level, profile) in (first..).zip(moved) {
            let share = libm::round(scale * direction(profile)) as isize;
            change(level, share);
            total += share;
        }
        change(self.peak.max(first), -total);
        first - 1..self.profile.len()
    }
}

/// Takes a level out and puts it back elsewhere, which shifts those between by a whole level.
pub fn propose_rotation(chain: &mut Weighed, stream: &mut Stream) -> Range<usize> {
    let (vars, trial) = (chain.levels.vars(), &mut chain.trial);
    let [one, other] = [(); 2].map(|()| stream.below(vars as u64) as usize);
    let (first, end) = (one.min(other), one.max(other) + 1);
    trial.nodes[first..end].rotate_left(if one < other { 1 } else { end - first - 1 });
    trial.widths[1..vars].copy_from_slice(&trial.nodes[1..]);
    first.saturating_sub(1)..end
}

/// The smallest qdds may reach one terminal or both.
pub fn propose_terminals(chain: &mut Weighed) -> Range<usize> {
    let vars = chain.levels.vars();
    chain.trial.widths[vars] = 3 - chain.trial.widths[vars];
    vars - 1..vars
}
