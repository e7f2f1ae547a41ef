//! Exactly uniform formulas, drawn until one obeys the rules and has a size that was asked for.
//!
//! A seed must give the same sample for ever, so nothing here may change what it takes from the stream.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::formula::Formula;
use super::tree::{Profiler, Tree};
use super::{MOST_VARS, members, needed_and_allowed, obeys};
use crate::class::Levels;
use crate::diagram::MAX_SIZE;
use crate::support::error::{Result, error, plural, refuse};
use crate::support::limits::{DEFAULT_WORK_LIMIT, Limits};
use crate::support::memory::{check_room, copied};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// The time of one leaf of a trial in the steps of [`Cost::work`](crate::Cost::work), as measured on 44 variables.
const STEPS_PER_LEAF: f64 = 200.0;

/// Under the default work limit, one sample gets only this share of it, which is about 20 s. A size that takes longer
/// is mostly a mistake, and the whole limit would be more than an hour.
const SHARE_OF_DEFAULT_LIMIT: f64 = 0.004;

/// Trials between two reports of progress.
const TRIALS_PER_REPORT: u64 = 256;

/// So many functions show which sizes are usual.
const TRIALS_FOR_ADVICE: usize = 400;

/// More than a table of big numbers takes, for each pair of a number of leaves and a number of gates.
const BYTES_PER_ENTRY: usize = 512;

/// The trees with one number of leaves and one of gates.
struct Trees {
    count: BigUint,
    /// The share of them whose last leaf made a gate is `(threshold + remainder / count) / 2^64`.
    threshold: u128,
    remainder: BigUint,
}

impl Trees {
    fn last_leaf_makes_gate(&self, stream: &mut Stream) -> bool {
        let word = u128::from(stream.word());
        word < self.threshold || word == self.threshold && stream.rank_below(&self.count) < self.remainder
    }
}

/// [`Trees`] by their leaves and then their gates. Their counts are the Ward numbers.
pub struct Forest(Vec<Vec<Trees>>);

impl Forest {
    pub fn new(most_leaves: usize) -> Result<Self> {
        check_room(most_leaves * most_leaves * BYTES_PER_ENTRY)?;
        let trees = |joining: BigUint, making: BigUint| {
            let count = joining + &making;
            let (threshold, remainder) = (making << 64u8).div_rem(&count.clone().max(BigUint::one()));
            Trees { count, threshold: threshold.to_u128().unwrap_or_default(), remainder }
        };
        let mut rows =
            vec![vec![trees(BigUint::one(), BigUint::ZERO)], vec![trees(BigUint::one(), BigUint::ZERO)]];
        for leaves in 2..=most_leaves {
            let before = |gates: usize, places: usize| {
                rows[leaves - 1].get(gates).map_or(BigUint::ZERO, |trees| &trees.count * places)
            };
            let row = (0..leaves)
                .map(|gates| trees(before(gates, gates), before(gates.wrapping_sub(1), leaves + gates - 2)));
            rows.push(row.collect());
        }
        Ok(Self(rows))
    }

    /// It first settles which leaves make a gate, from the last leaf back.
    fn draw(&self, leaves: usize, mut gates: usize, places: &mut [usize], stream: &mut Stream) -> Tree {
        let (mut tree, mut makes_gate) = (Tree::EMPTY, [false; MOST_VARS]);
        for leaf in (1..leaves).rev() {
            makes_gate[leaf] = self.0[leaf + 1][gates].last_leaf_makes_gate(stream);
            gates -= usize::from(makes_gate[leaf]);
        }
        for leaf in 0..leaves {
            let (first, end) =
                if makes_gate[leaf] { (tree.gates, tree.places()) } else { (0, tree.gates.max(1)) };
            places[leaf] = first + stream.below((end - first) as u64) as usize;
            tree.insert(places[leaf]);
        }
        tree
    }
}

/// The functions with at most so many leaves and, among those with just so many, at most so many gates.
struct Stratum {
    functions_so_far: BigUint,
    leaves: usize,
    gates: usize,
}

/// Proposes uniformly among the functions whose support the rules allow, and that have no more variables than nodes.
pub struct Rejection<'a> {
    levels: &'a Levels,
    forest: &'a Forest,
    sizes: RangeInclusive<usize>,
    strata: Vec<Stratum>,
    needed: u128,
    optional: Vec<usize>,
}

impl<'a> Rejection<'a> {
    /// The units of progress of one sample.
    pub(crate) const PROGRESS: u64 = 1 << 20;

    /// The sizes are among those of the levels.
    pub fn new(levels: &'a Levels, forest: &'a Forest, sizes: RangeInclusive<usize>) -> Result<Self> {
        check_room(levels.vars() * levels.vars() * BYTES_PER_ENTRY)?;
        let (needed, allowed) = needed_and_allowed(levels);
        let (optional, mut strata): (Vec<_>, _) = (members(allowed & !needed).collect(), Vec::new());
        let most_leaves = (allowed.count_ones() as usize).min(sizes.end() - levels.ends.terminals);
        let (mut supports, mut sum) = (BigUint::one(), BigUint::ZERO);
        for (chosen, leaves) in (needed.count_ones() as usize..=most_leaves).enumerate() {
            let labellings = &supports << if leaves < 2 { 1 } else { leaves + 1 };
            for (gates, trees) in forest.0[leaves].iter().enumerate() {
                sum += &labellings * &trees.count;
                strata.push(Stratum { functions_so_far: sum.clone(), leaves, gates });
            }
            supports = supports * (optional.len() - chosen) / (chosen + 1);
        }
        Ok(Self { levels, forest, sizes, strata, needed, optional })
    }

    /// A support and a tree, whose places it writes.
    fn propose(&self, places: &mut [usize], stream: &mut Stream) -> (u128, Tree) {
        let rank = stream.rank_below(&self.strata[self.strata.len() - 1].functions_so_far);
        let Stratum { leaves, gates, .. } =
            self.strata[self.strata.partition_point(|stratum| stratum.functions_so_far <= rank)];
        let (mut support, mut wanted) = (self.needed, leaves as u64 - u64::from(self.needed.count_ones()));
        for (&var, left) in self.optional.iter().zip((1..=self.optional.len() as u64).rev()) {
            if wanted == left || stream.below(left) < wanted {
                (support, wanted) = (support | 1 << var, wanted - 1);
            }
        }
        (support, self.forest.draw(leaves, gates, places, stream))
    }

    /// A formula with the size of its diagram.
    pub fn draw(&self, stream: &mut Stream, limits: Limits, work: &Work) -> Result<(Formula, usize)> {
        let steps = limits.work.min(SHARE_OF_DEFAULT_LIMIT * limits.work.max(DEFAULT_WORK_LIMIT));
        let most_trials = (steps / STEPS_PER_LEAF / self.levels.vars().max(1) as f64) as u64;
        let (mut profiler, mut places, mut reported) = (Profiler::new(), [0; MOST_VARS], 0);
        let terminals = self.levels.ends.terminals;
        for trial in 1..=most_trials {
            let (support, tree) = self.propose(&mut places, stream);
            match profiler.profile(&tree, MAX_SIZE.min(*self.sizes.end()) - terminals) {
                Some((profile, nodes))
                    if nodes + terminals >= *self.sizes.start() && obeys(self.levels, support, profile) =>
                {
                    let is_or = tree.leaves != 1 && stream.coin();
                    let negations = u128::from(stream.word()) | u128::from(stream.word()) << 64;
                    work.advance(Self::PROGRESS - reported)?;
                    return Ok((
                        Formula { support, places: copied(&places[..tree.leaves])?, is_or, negations },
                        nodes + terminals,
                    ));
                }
                // To pass over it would change the law.
                None if *self.sizes.end() > MAX_SIZE => refuse!(
                    Limit,
                    "the function that was drawn has more than {MAX_SIZE} nodes, which is the limit. A range of sizes leaves such \
                     functions out"
                ),
                _ if trial % TRIALS_PER_REPORT == 0 => {
                    let spent = (Self::PROGRESS as f64 * trial as f64 / most_trials as f64) as u64;
                    work.advance(spent - std::mem::replace(&mut reported, spent))?;
                }
                _ => {}
            }
        }
        let error = error!(
            Limit,
            "none of {} had that size and obeyed the rules, and more are past the work limit, which you can raise. {}",
            plural(most_trials, "read-once function"),
            self.usual_sizes()?
        );
        Err(error.remedied_by(|remedies| remedies.more_work = true))
    }

    fn usual_sizes(&self) -> Result<String> {
        let (all, mut stream) = (Self::new(self.levels, self.forest, 0..=usize::MAX)?, Stream::private(0));
        let (mut profiler, mut places) = (Profiler::new(), [0; MOST_VARS]);
        let mut sizes = [0; TRIALS_FOR_ADVICE].map(|_| {
            let tree = all.propose(&mut places, &mut stream).1;
            profiler
                .profile(&tree, usize::MAX)
                .map_or(usize::MAX, |(_, nodes)| nodes.saturating_add(self.levels.ends.terminals))
        });
        sizes.sort_unstable();
        let [low, middle, high] = [1, 10, 19].map(|twentieth| sizes[TRIALS_FOR_ADVICE * twentieth / 20]);
        Ok(format!(
            "Without rules on levels, nine in ten have about {low} to {high} nodes, and the median is {middle}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_trees_number_as_in_oeis_a000311() {
        let forest = Forest::new(10).unwrap();
        let totals = forest.0[1..].iter().map(|row| row.iter().map(|trees| &trees.count).sum::<BigUint>());
        assert!(
            totals.eq([1u32, 1, 4, 26, 236, 2752, 39208, 660032, 12818912, 282137824].map(BigUint::from))
        );
    }

    #[test]
    fn a_word_at_the_threshold_is_decided_by_the_remainder() {
        let tied = |index| {
            let mut stream = Stream::new(1, index);
            let trees =
                Trees { count: 4u8.into(), threshold: stream.clone().word().into(), remainder: 1u8.into() };
            trees.last_leaf_makes_gate(&mut stream)
        };
        assert!((200..300).contains(&(0..1000).filter(|&index| tied(index)).count()));
    }
}
