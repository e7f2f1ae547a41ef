//! The proposals of the chain. Each is as likely as its reverse.
//!
//! A level has `r` nodes and adds `b` entries, and both have fixed sums over the levels. A move
//! takes an amount from one block of levels and gives it to another, along one direction in
//! `(r, b)`. In a qdd the nodes are the frontier, so there only `r` moves.

use std::ops::Range;

use super::shape::Weighed;
use crate::support::stream::Stream;

/// Nodes that add no entry, one each or two each; and entries alone.
const DIRECTIONS: [(isize, isize); 4] = [(1, 0), (1, 1), (1, 2), (0, 1)];
pub const ENTRIES_ALONE: usize = 3;

/// Two blocks of levels, the first above the second, and a direction.
#[derive(Clone, Debug)]
pub struct Transfer {
    pub direction: usize,
    pub blocks: [Range<usize>; 2],
}

/// How far each level can go along each direction, as running sums of a rough variance. A block
/// shares out its amount by these, so that levels at a bound do not hold it back.
#[derive(Clone, Debug)]
pub struct Softness(Vec<Vec<f64>>);

impl Transfer {
    /// The halves of all levels, the halves of those, and so on: one move for each wavelength.
    pub fn hierarchy(chain: &Weighed) -> Vec<Self> {
        let (mut transfers, mut blocks) = (Vec::new(), vec![(0, chain.levels.vars())]);
        while let Some((start, end)) = blocks.pop() {
            let middle = (start + end) / 2;
            if start < middle {
                let blocks_here = [start..middle, middle..end];
                transfers.extend(
                    (0..directions(chain)).map(|direction| Self { direction, blocks: blocks_here.clone() }),
                );
                blocks.extend([(middle, end), (start, middle)]);
            }
        }
        transfers
    }

    /// Between `level` and one other, mostly a near one: the cost is in the levels between.
    pub fn from_level(level: usize, chain: &Weighed, stream: &mut Stream) -> Option<Self> {
        let (vars, direction) = (chain.levels.vars(), stream.below(directions(chain) as u64) as usize);
        let keeps_widths = !chain.levels.kind.skips_levels() || DIRECTIONS[direction] == (1, 1);
        let other = if keeps_widths && stream.coin() {
            stream.below(vars as u64) as usize
        } else {
            level.saturating_add((1.0 / (1.0 - stream.fraction())) as usize)
        };
        Self::between(level, other, direction, vars)
    }

    /// Unless they are one level, or one is past the last.
    pub fn between(one: usize, other: usize, direction: usize, vars: usize) -> Option<Self> {
        let (upper, lower) = (one.min(other), one.max(other));
        (upper < lower && lower < vars)
            .then(|| Self { direction, blocks: [upper..upper + 1, lower..lower + 1] })
    }

    /// Writes the move into the chain's trial, and gives the levels that it changes.
    pub fn propose(
        &self,
        amount: isize,
        softness: &Softness,
        chain: &mut Weighed,
        stream: &mut Stream,
    ) -> Range<usize> {
        let ([upper, lower], sums) = (&self.blocks, &softness.0[self.direction]);
        let (skips, trial) = (chain.levels.kind.skips_levels(), &mut chain.trial);
        let (nodes, entries) = if skips { DIRECTIONS[self.direction] } else { (1, 0) };
        let mut widening = 0;
        for (block, amount, until) in [(upper, amount, lower.start), (lower, -amount, lower.end)] {
            // Rounding from a random offset gives each level its share on average.
            let (offset, mut given) = (stream.fraction(), 0);
            let scale = amount.abs() as f64 / softness.of(self.direction, block);
            for level in block.start..until {
                let due = ((sums[level + 1] - sums[block.start]) * scale + offset) as isize;
                let due = if level + 1 < block.end { due.min(amount.abs()) } else { amount.abs() };
                let share = (due - std::mem::replace(&mut given, due)) * amount.signum();
                trial.nodes[level] = trial.nodes[level].wrapping_add_signed(share * nodes);
                if skips {
                    widening += share * (entries - nodes);
                    trial.widths[level + 1] = trial.widths[level + 1].wrapping_add_signed(widening);
                } else {
                    trial.widths[level] = trial.nodes[level];
                }
            }
        }
        upper.start.saturating_sub(usize::from(!skips))..lower.end
    }
}

fn directions(chain: &Weighed) -> usize {
    if chain.levels.kind.skips_levels() { DIRECTIONS.len() } else { 2 }
}

impl Softness {
    /// A count that is `q` away from its bound varies by about the root of `q`.
    pub fn at(chain: &Weighed) -> Self {
        let (levels, shape) = (chain.levels, &chain.shape);
        let collisions = |level: usize| shape.nodes[level] + shape.widths[level] - shape.widths[level + 1];
        let variance = |direction: usize, level: usize| {
            let (nodes, below) = (shape.nodes[level], shape.widths[level + 1]);
            let (passing, spare_pairs) =
                (shape.widths[level] - nodes, levels.kind.pairs(below) as usize - nodes);
            let room = (nodes - levels.least[level]).min(levels.most[level] - nodes).min(spare_pairs);
            let stiffness = |change: isize, gap: usize| (change * change) as f64 / (gap as f64 + 0.05);
            let (r, b) = DIRECTIONS[direction];
            1.0 / match (levels.kind.skips_levels(), direction) {
                (true, _) => {
                    stiffness(r, room)
                        + stiffness(r, passing)
                        + stiffness(b, below - passing)
                        + stiffness(2 * r - b, collisions(level))
                }
                (false, 0) => stiffness(1, room),
                (false, _) => {
                    stiffness(1, room)
                        + stiffness(2, collisions(level))
                        + stiffness(1, collisions(level.saturating_sub(1)))
                }
            }
        };
        let sums = |direction| {
            let running = (0..levels.vars()).scan(0.0, move |sum, level| {
                *sum += variance(direction, level);
                Some(*sum)
            });
            [0.0].into_iter().chain(running).collect()
        };
        Self((0..directions(chain)).map(sums).collect())
    }

    fn of(&self, direction: usize, block: &Range<usize>) -> f64 {
        self.0[direction][block.end] - self.0[direction][block.start]
    }

    /// About the standard deviation of the amount that a transfer can move.
    pub fn spread(&self, transfer: &Transfer) -> f64 {
        let [upper, lower] = transfer.blocks.each_ref().map(|block| self.of(transfer.direction, block));
        (upper * lower / (upper + lower)).sqrt()
    }
}
