//! Counts and ranks, from a walk over every tree.
//!
//! Within a size, the order is by the number of variables, the places of the leaves, the support, AND before OR, and the
//! negations. It never changes.

use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::formula::Formula;
use super::tree::{Profiler, Tree};
use super::{needed_and_allowed, obeys};
use crate::class::Levels;
use crate::count::{BASE_BYTES, Cost, Counts};
use crate::support::error::{Result, refuse};
use crate::support::limits::Limits;
use crate::support::memory::{Grow, collected, filled, push};
use crate::support::work::Work;

/// 11 variables have 7e9 trees.
const MOST_VARS_TO_COUNT: usize = 10;

/// The index of 10 variables would take 2 GB.
const MOST_VARS_TO_RANK: usize = 9;

/// One job adds so many leaves in every way, which takes some milliseconds.
const LEAVES_OF_A_JOB: usize = 4;

/// The time of one tree in the steps of [`Cost::work`], as measured on 9 variables.
const STEPS_PER_TREE: f64 = 500.0;

/// A tree has fewer gates than leaves, so leaf number `leaf` has at most so many places.
fn radix(leaf: usize) -> u64 {
    (3 * leaf as u64).saturating_sub(2).max(1)
}

/// A tree with a support is a shape. Its key has a digit for each leaf's place, and a last one for the support.
struct Shapes {
    leaves: usize,
    /// Those that the rules allow, ascending.
    supports: Vec<u128>,
}

impl Shapes {
    /// For each number of leaves that has a support.
    fn all(levels: &Levels) -> Result<Vec<Self>> {
        let ((needed, allowed), mut all) = (needed_and_allowed(levels), Vec::new());
        for leaves in 0..=levels.vars() {
            let suits = |set: &u128| {
                set.count_ones() as usize == leaves && set & needed == needed && set & !allowed == 0
            };
            push(&mut all, Self { leaves, supports: collected((0..1 << levels.vars()).filter(suits))? })?;
        }
        all.retain(|shapes| !shapes.supports.is_empty());
        Ok(all)
    }

    /// The trees that each have these leaves in all. `ways[gates]` counts those with so many gates.
    fn trees(&self) -> f64 {
        let mut ways = [0.0; MOST_VARS_TO_COUNT + 1];
        ways[0] = 1.0;
        for leaves in 1..self.leaves {
            for gates in (0..leaves).rev() {
                ways[gates + 1] += ways[gates] * (leaves + gates) as f64;
                ways[gates] *= gates as f64;
            }
        }
        ways.iter().sum()
    }

    /// Each job notes the key of each of its shapes in the tally of its size. Jobs and keys come in ascending order.
    fn tallies<T: Clone + Default + Send>(
        &self,
        levels: &Levels,
        work: &Work,
        note: impl Fn(&mut T, u64) -> Result<()> + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let mut starts = Vec::new();
        grow(&Tree::EMPTY, 0, self.leaves.saturating_sub(LEAVES_OF_A_JOB), &mut |tree, key| {
            push(&mut starts, (tree.clone(), key))
        })?;
        let (greatest, terminals) = (*levels.sizes().end(), levels.ends.terminals);
        work.map_with(
            work.threads(),
            starts.len(),
            || Ok(Profiler::new()),
            |profiler, job| {
                let (mut by_size, mut trees) = (filled(T::default(), greatest + 1)?, 0);
                grow(&starts[job].0, starts[job].1, self.leaves, &mut |tree, key| {
                    trees += 1;
                    let Some((profile, nodes)) = profiler.profile(tree, greatest - terminals) else {
                        return Ok(());
                    };
                    let keys = (key * self.supports.len() as u64..).zip(&self.supports);
                    keys.filter(|&(_, &support)| obeys(levels, support, profile))
                        .try_for_each(|(key, _)| note(&mut by_size[nodes + terminals], key))
                })?;
                work.advance(trees).map(|()| by_size)
            },
        )
    }

    fn key(&self, formula: &Formula) -> Option<u64> {
        let tree =
            formula.places.iter().enumerate().fold(0, |key, (leaf, &place)| key * radix(leaf) + place as u64);
        Some(tree * self.supports.len() as u64 + self.supports.binary_search(&formula.support).ok()? as u64)
    }

    fn formula(&self, key: u64, variant: u64) -> Result<Formula> {
        let (mut tree, support) =
            (key / self.supports.len() as u64, self.supports[key as usize % self.supports.len()]);
        let mut places = filled(0, self.leaves)?;
        for leaf in (0..self.leaves).rev() {
            (tree, places[leaf]) = (tree / radix(leaf), (tree % radix(leaf)) as usize);
        }
        Ok(Formula {
            support,
            places,
            is_or: variant >> self.leaves == 1,
            negations: (variant % (1 << self.leaves)).into(),
        })
    }
}

/// Visits each tree of so many leaves that grows from this one, with the digits of its places.
fn grow(
    tree: &Tree,
    key: u64,
    leaves: usize,
    visit: &mut impl FnMut(&Tree, u64) -> Result<()>,
) -> Result<()> {
    if tree.leaves == leaves {
        return visit(tree, key);
    }
    (0..tree.places()).try_for_each(|place| {
        let mut grown = tree.clone();
        grown.insert(place);
        grow(&grown, key * radix(tree.leaves) + place as u64, leaves, visit)
    })
}

/// What a walk takes that keeps so many bytes for each shape. It refuses too many variables.
fn cost(levels: &Levels, job: &str, most_vars: usize, bytes: f64) -> Result<(Cost, Vec<Shapes>)> {
    if levels.vars() > most_vars {
        refuse!(
            Limit,
            "{job} read-once functions walks every formula, and so takes at most {most_vars} variables, not {}. Samples reach further",
            levels.vars()
        );
    }
    let all = Shapes::all(levels)?;
    let shapes: f64 = all.iter().map(|shapes| shapes.trees() * shapes.supports.len() as f64).sum();
    let tallies = 8.0 * *levels.sizes().end() as f64 + size_of::<Tree>() as f64;
    let jobs = Shapes { leaves: levels.vars().saturating_sub(LEAVES_OF_A_JOB), supports: Vec::new() }.trees();
    let work = STEPS_PER_TREE * all.iter().map(Shapes::trees).sum::<f64>();
    Ok((Cost { memory: BASE_BYTES + 3.0 * jobs * tallies + shapes * bytes, work }, all))
}

fn begin(cost: Cost, limits: Limits, work: &Work) -> Result<()> {
    let task = "walking all read-once formulas";
    limits.check(task, cost.memory).and_then(|()| limits.check_work(task, cost.work))?;
    work.begin((cost.work / STEPS_PER_TREE) as u64);
    Ok(())
}

pub fn counts_cost(levels: &Levels) -> Result<Cost> {
    Ok(cost(levels, "counting", MOST_VARS_TO_COUNT, 0.0)?.0)
}

/// Of every size of the levels, though some may have no diagram.
pub fn counts(levels: &Levels, limits: Limits, work: &Work) -> Result<Counts> {
    let (cost, all) = cost(levels, "counting", MOST_VARS_TO_COUNT, 0.0)?;
    begin(cost, limits, work)?;
    let mut by_size = filled(0, levels.sizes().end() + 1)?;
    for shapes in all {
        let add_one = |count: &mut u64, _| {
            *count += 1;
            Ok(())
        };
        for job in shapes.tallies(levels, work, add_one)? {
            by_size
                .iter_mut()
                .zip(job)
                .for_each(|(sum, count)| *sum += count * Formula::variants(shapes.leaves));
        }
    }
    counts_from(levels.sizes(), |size| by_size[size])
}

fn counts_from(sizes: RangeInclusive<usize>, count: impl Fn(usize) -> u64) -> Result<Counts> {
    Ok(Counts {
        first_size: *sizes.start(),
        counts: collected(sizes.map(count).map(BigUint::from))?,
        of_everything: None,
    })
}

/// The keys of all shapes of a class, by their leaves and their size.
pub struct Index(Vec<(Shapes, Vec<Vec<u32>>)>);

impl Index {
    pub fn new(levels: &Levels, limits: Limits, work: &Work) -> Result<Self> {
        // The jobs' lists may have twice the room that they need, and are then copied.
        let (cost, all) =
            cost(levels, "ranking or listing", MOST_VARS_TO_RANK, 3.0 * size_of::<u32>() as f64)?;
        begin(cost, limits, work)?;
        let mut index = Vec::new();
        for shapes in all {
            let jobs = shapes.tallies(levels, work, |keys: &mut Vec<u32>, key| push(keys, key as u32))?;
            let mut by_size = filled(Vec::new(), levels.sizes().end() + 1)?;
            for (size, keys) in by_size.iter_mut().enumerate() {
                keys.grow(jobs.iter().map(|job| job[size].len()).sum())?;
                jobs.iter().for_each(|job| keys.extend_from_slice(&job[size]));
            }
            push(&mut index, (shapes, by_size))?;
        }
        Ok(Self(index))
    }

    /// For each number of leaves: its keys of that size, and the functions that they stand for.
    fn parts(&self, size: usize) -> impl Iterator<Item = (&Shapes, &[u32], u64)> {
        self.0.iter().map(move |(shapes, by_size)| {
            let keys = by_size.get(size).map_or(&[][..], Vec::as_slice);
            (shapes, keys, keys.len() as u64 * Formula::variants(shapes.leaves))
        })
    }

    pub fn count(&self, size: usize) -> u64 {
        self.parts(size).map(|(_, _, count)| count).sum()
    }

    pub fn counts(&self, sizes: RangeInclusive<usize>) -> Result<Counts> {
        counts_from(sizes, |size| self.count(size))
    }

    pub fn unrank(&self, size: usize, rank: u64) -> Result<Formula> {
        let mut left = rank;
        for (shapes, keys, count) in self.parts(size) {
            let variants = Formula::variants(shapes.leaves);
            match left.checked_sub(count) {
                Some(rest) => left = rest,
                None => return shapes.formula(keys[(left / variants) as usize].into(), left % variants),
            }
        }
        refuse!(RankTooLarge, "rank {rank} is too large: size {size} has {} diagrams", self.count(size))
    }

    /// `None` if the formula is not in the class with that size.
    pub fn rank(&self, size: usize, formula: &Formula) -> Option<u64> {
        let leaves = formula.places.len();
        let before: u64 =
            self.parts(size).filter(|part| part.0.leaves < leaves).map(|(_, _, count)| count).sum();
        let (shapes, keys, _) = self.parts(size).find(|part| part.0.leaves == leaves)?;
        let shape = keys.binary_search(&(shapes.key(formula)? as u32)).ok()? as u64;
        Some(
            before
                + shape * Formula::variants(leaves)
                + (u64::from(formula.is_or) << leaves)
                + formula.negations as u64,
        )
    }
}
