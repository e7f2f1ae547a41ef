//! The fitted tables against exact methods, on classes that would otherwise get a whole table.

mod accuracy;
mod corners;
mod plain_sum;
mod sharing;

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::budget::Budget;
use super::fit::distance::Tolerances;
use super::shape::{Shape, Start, State};
use super::space::Space;
use super::tables::Guide;
use super::whole_table::Extent;
use crate::class::{Class, Levels, Support};
use crate::context::Context;
use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::stream::Stream;
use crate::support::work::Work;

fn fitted(class: &Class, size: usize, tolerances: Tolerances) -> Result<Guide> {
    let (levels, work) = (Levels::new(class.clone()).unwrap(), Work::new(1, None));
    Guide::fitted(&levels, &(size..=size), tolerances, &Budget::new(Limits::NONE, &work))
}

/// The guide that a user gets.
fn chosen(class: &Class, size: usize) -> Result<Guide> {
    let (levels, tolerances) =
        (Levels::new(class.clone()).unwrap(), Tolerances::for_counts(class.vars as usize));
    Guide::new(&levels, &(size..=size), tolerances, Limits::NONE, &Work::new(1, None))
}

fn for_counts(class: &Class, size: usize) -> Guide {
    fitted(class, size, Tolerances::for_counts(class.vars as usize)).unwrap()
}

/// The shape, and the logarithm of its weight over its chance.
fn proposal(guide: &Guide, seed: u64, index: u64) -> (Shape, f64) {
    let mut shape = Vec::new();
    let table = &guide.fit().unwrap().table;
    let residual =
        table.propose(Start::ByWeight, &mut shape, &mut Stream::new(seed, index), &Work::new(1, None));
    (shape, residual.unwrap() + table.log_count())
}

fn exact_log(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(64);
    (number >> shift).to_f64().unwrap().ln() + shift as f64 * std::f64::consts::LN_2
}

fn exact_log_count(class: &Class, size: usize) -> f64 {
    exact_log(&Context::new(class.clone()).unwrap().count(size).unwrap())
}

/// From a table with every state, however large that is.
fn whole_log_count(class: &Class, size: usize) -> f64 {
    let (levels, work) = (Levels::new(class.clone()).unwrap(), Work::new(1, None));
    let space = Space::new(&levels, &(size..=size)).unwrap();
    let extent = Extent::within(&space, f64::INFINITY).unwrap().unwrap();
    Guide::whole(space, extent, &Budget::new(Limits::NONE, &work)).unwrap().count.log
}

/// The diagrams of a shape, by the recurrence of one node in whole numbers.
fn exact_weight(kind: Kind, shape: &Shape) -> BigUint {
    let level = |pair: &[State]| {
        let (width, nodes) = (pair[0].width as usize, (pair[0].nodes - pair[1].nodes) as usize);
        let mut ways = vec![BigUint::ZERO; 2 * nodes + 1];
        ways[0] =
            (0..nodes).fold(BigUint::from(1u8), |subsets, taken| subsets * (width - taken) / (taken + 1));
        for wired in 0..nodes {
            for found in (0..=2 * wired + 2).rev() {
                let term =
                    |new: usize| &ways[found - new] * kind.ways(new, width - nodes + found - new, wired);
                ways[found] = (0..=found.min(2)).map(term).sum();
            }
        }
        ways.swap_remove(pair[1].width as usize + nodes - width)
    };
    shape.windows(2).map(level).product::<BigUint>() * 2u8
}

/// Classes with random rules, each with a size that it has.
fn random_classes(number: usize) -> impl Iterator<Item = (Class, usize)> {
    let mut stream = Stream::new(5, 0);
    let one = move || {
        let mut below = |bound: usize| stream.below(bound as u64) as usize;
        let (vars, kind) = (8 + below(14), [Kind::Bdd, Kind::Bcdd, Kind::Qdd][below(3)]);
        let mut class = Class::new(vars as u32).kind(kind).support(Support::ALL[below(3)]);
        if below(3) == 0 {
            class = class.max_width(3 + below(40));
        }
        for least in (0..below(3)).map(|rule| rule * 3) {
            class = class.level_nodes(below(vars) as u32, least..=least + 1 + below(20));
        }
        let (least, greatest) = Levels::new(class.clone()).ok()?.sizes().into_inner();
        Some((class, least + below((greatest - least).min(140) + 1)))
    };
    std::iter::repeat_with(one).flatten().take(number)
}

/// The same with several roots, and the plain ones as adds.
fn random_shared_classes(number: usize) -> impl Iterator<Item = (Class, usize)> {
    let mut stream = Stream::new(6, 0);
    let shared = move |(class, _): (Class, usize)| {
        let mut below = |bound: usize| stream.below(bound as u64) as usize;
        let mut class = class.roots([1, 2, 3, 8, 30][below(5)]);
        if class.kind == Kind::Bdd {
            class = class.kind(Kind::Add).terminals([2, 3, 8, 40][below(4)]);
        }
        let (least, greatest) = Levels::new(class.clone()).ok()?.sizes().into_inner();
        Some((class, least + below((greatest - least).min(140) + 1)))
    };
    random_classes(usize::MAX).filter_map(shared).take(number)
}

#[test]
#[ignore = "slow"]
fn bands_have_the_exact_counts_and_means() {
    let (work, mut refused) = (Work::new(1, None), 0);
    for (class, size) in
        random_classes(45).chain(random_shared_classes(25)).chain([(Class::new(14).kind(Kind::Qdd), 242)])
    {
        let guide = for_counts(&class, size);
        if !guide.diagnosis.agree() || guide.count.error > 0.01 {
            assert!(chosen(&class, size).unwrap().fit().is_none(), "{class}, size {size}: no whole table");
            refused += 1;
            continue;
        }
        let miss = (guide.count.log - exact_log_count(&class, size)).abs();
        assert!(miss <= guide.count.error, "{class}, size {size}: {miss} for {:?}", guide.count);

        let exact = Context::new(class.clone()).unwrap().sample_batch(size, 1, 0..3000).unwrap();
        let exact: Vec<_> = exact.iter().map(|diagram| diagram.profile()).collect();
        let shapes: Vec<_> = (0..600)
            .map(|index| guide.draw(Start::ByWeight, &mut Stream::new(2, index), &work).unwrap())
            .collect();
        for level in 0..class.vars as usize {
            let mean_of =
                |power| exact.iter().map(|profile| (profile[level] as f64).powi(power)).sum::<f64>() / 3000.0;
            let (mean, deviation) = (mean_of(1), (mean_of(2) - mean_of(1).powi(2)).max(0.0).sqrt());
            let found =
                shapes.iter().map(|shape| (shape[level].nodes - shape[level + 1].nodes) as f64).sum::<f64>()
                    / 600.0;
            assert!(
                (found - mean).abs() < 4.5 * (deviation + 0.05) / 500f64.sqrt(),
                "{class}, size {size}, level {level}"
            );
        }
    }
    assert!(refused <= 4, "{refused} classes were refused");
}

/// A residual stands for a shape's exact weight over its chance. That chance must be how often it comes.
#[test]
fn a_shape_comes_as_often_as_the_table_claims() {
    let draws = 20_000;
    for (class, size) in [
        (Class::new(7), 30),
        (Class::new(6).kind(Kind::Bcdd), 17),
        (Class::new(8).kind(Kind::Qdd), 50),
        // Most of its levels are skipped.
        (Class::new(13), 5),
    ] {
        let (guide, mut seen) = (for_counts(&class, size), HashMap::new());
        for (shape, log_ratio) in (0..draws).map(|index| proposal(&guide, 3, index)) {
            seen.entry(shape).or_insert((log_ratio, 0.0)).1 += 1.0;
        }
        let mut compared = 0;
        for (shape, (log_ratio, times)) in seen.iter().filter(|(_, (log_ratio, _))| log_ratio.is_finite()) {
            let expected = (exact_log(&exact_weight(class.kind, shape)) - log_ratio).exp() * draws as f64;
            if expected > 20.0 {
                assert!(
                    (times - expected).abs() < 4.5 * expected.sqrt(),
                    "{class}: {times} times, not {expected}"
                );
                compared += 1;
            }
        }
        assert!(compared >= 10, "{class}: only {compared} shapes");
    }
}

/// The weight that accepted proposals stand for is held against the exact count. So this also measures the
/// shapes that are never proposed.
#[test]
#[ignore = "slow"]
fn the_reported_distance_is_not_under_the_true_one() {
    let draws = 3000.0;
    for (class, size) in random_classes(30) {
        // With one proposal for each sample, the distance is large enough to measure.
        for max_proposals in [Some(1), None] {
            let guide = fitted(&class, size, Tolerances::for_samples(max_proposals)).unwrap();
            let (all, ceiling) = (
                exact_log_count(&class, size),
                guide.fit().unwrap().table.log_count() + guide.fit().unwrap().ceiling,
            );
            let (mut covered, mut squares, mut over_ceiling) = (0.0, 0.0, 0.0);
            for (_, log_ratio) in (0..draws as u64).map(|index| proposal(&guide, 4, index)) {
                let share = (log_ratio - all).exp();
                (covered, squares) = (covered + share / draws, squares + share * share / draws);
                over_ceiling += share * (1.0 - (ceiling - log_ratio).exp()).max(0.0) / draws;
            }
            let noise = ((squares - covered * covered).max(0.0) / draws).sqrt() + 1.0 / draws;
            let truth = over_ceiling + (1.0 - covered - 4.5 * noise).max(0.0);
            assert!(
                truth.min(1.0) <= guide.diagnosis.distance(),
                "{class}, size {size}: {truth}, but {}",
                guide.diagnosis
            );
        }
    }
}

/// The short way through thin levels changes the proposals, so their weights must still give the count.
#[test]
fn thin_levels_give_the_count_of_a_whole_table() {
    let profile = [vec![1, 2], vec![3; 296], vec![2, 2]].concat();
    let loose = (0..300).fold(Class::new(300).kind(Kind::Bcdd), |class, var| class.level_nodes(var, 0..=2));
    for (class, size) in [(Class::new(300).profile(&profile), 897), (loose, 560)] {
        let banded = for_counts(&class, size);
        let miss = banded.count.log - whole_log_count(&class, size);
        assert!(banded.diagnosis.agree() && miss.abs() <= banded.count.error);
    }
}
