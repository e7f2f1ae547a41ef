//! The bands against the exact method, on classes that would otherwise get a whole table.

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::fit::rounds::Effort;
use super::space::{Shape, Space, State};
use super::tables::{Guide, Settings};
use super::whole_table::{Extent, Whole};
use crate::class::{Class, Levels, Support};
use crate::context::Context;
use crate::diagram::Kind;
use crate::support::stream::Stream;
use crate::support::work::Work;

fn in_bands() -> Settings {
    Settings { may_be_whole: false, ..Settings::for_counts(10, 1e9) }
}

fn guide(class: &Class, size: usize, settings: Settings) -> Guide {
    Guide::new(&Levels::new(class.clone()).unwrap(), &(size..=size), settings, &Work::new(1, None)).unwrap()
}

fn exact_log(number: &BigUint) -> f64 {
    let shift = number.bits().saturating_sub(64);
    (number >> shift).to_f64().unwrap().ln() + shift as f64 * std::f64::consts::LN_2
}

fn exact_log_count(class: &Class, size: usize) -> f64 {
    exact_log(&Context::new(class.clone()).unwrap().count(size).unwrap())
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
fn bands_have_the_exact_counts_and_means() {
    let (work, mut refused) = (Work::new(1, None), 0);
    for (class, size) in
        random_classes(45).chain(random_shared_classes(25)).chain([(Class::new(14).kind(Kind::Qdd), 242)])
    {
        let guide = guide(&class, size, in_bands());
        // A user gets the whole table then.
        if !guide.diagnosis.agree() || guide.count.error > 0.01 {
            refused += 1;
            continue;
        }
        let miss = (guide.count.log - exact_log_count(&class, size)).abs();
        // The error is three standard errors, and there are many classes.
        assert!(
            miss <= 1.5 * guide.count.error && miss < 0.004,
            "{class}, size {size}: {miss} for {:?}",
            guide.count
        );

        let exact = Context::new(class.clone()).unwrap().sample_batch(size, 1, 0..3000).unwrap();
        let exact: Vec<_> = exact.iter().map(|diagram| diagram.profile()).collect();
        let shapes: Vec<_> =
            (0..600).map(|index| guide.draw(&mut Stream::new(2, index), &work).unwrap()).collect();
        for level in 0..class.vars as usize {
            let mean_of =
                |power| exact.iter().map(|profile| (profile[level] as f64).powi(power)).sum::<f64>() / 3000.0;
            let (mean, spread) = (mean_of(1), (mean_of(2) - mean_of(1).powi(2)).max(0.0).sqrt());
            let found =
                shapes.iter().map(|shape| (shape[level].nodes - shape[level + 1].nodes) as f64).sum::<f64>()
                    / 600.0;
            assert!(
                (found - mean).abs() < 4.5 * (spread + 0.05) / 500f64.sqrt(),
                "{class}, size {size}, level {level}"
            );
        }
    }
    assert!(refused <= 4, "{refused} classes were refused");
}

/// A residual stands for a shape's exact weight over its chance. That chance must be how often it comes.
#[test]
fn a_shape_comes_as_often_as_the_table_claims() {
    let (work, draws) = (Work::new(1, None), 20_000);
    for (class, size) in [(Class::new(7), 30), (Class::new(6).kind(Kind::Bcdd), 17)] {
        let guide = guide(&class, size, in_bands());
        assert!((guide.count.log - exact_log_count(&class, size)).abs() <= 1.5 * guide.count.error);
        let ((space, fit), mut seen) = (guide.places()[0], HashMap::new());
        for index in 0..draws {
            let proposal = fit.table.propose(space, false, &mut Stream::new(3, index), &work).unwrap();
            let key: Vec<_> = proposal.shape.iter().map(|state| (state.nodes, state.width)).collect();
            seen.entry(key).or_insert((proposal, 0.0)).1 += 1.0;
        }
        let mut compared = 0;
        for (proposal, times) in seen.values().filter(|(proposal, _)| proposal.residual.is_finite()) {
            let weight = exact_log(&exact_weight(class.kind, &proposal.shape));
            let expected = (weight - proposal.residual - fit.table.log_count).exp() * draws as f64;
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

/// The distance is the exact weight that proposals above the ceiling lack, and what they never reach.
#[test]
fn the_reported_distance_is_not_under_the_true_one() {
    let (work, draws) = (Work::new(1, None), 3000);
    for (class, size) in random_classes(30).filter(|(class, _)| class.kind != Kind::Qdd) {
        // With one proposal for each sample, the distance is large enough to measure.
        for proposals in [Some(1), None] {
            let effort = Effort {
                proposals,
                count_error: f64::INFINITY,
                refines: proposals.is_none(),
                ..in_bands().effort
            };
            let guide = guide(&class, size, Settings { effort, ..in_bands() });
            let ((space, fit), all) = (guide.places()[0], exact_log_count(&class, size));
            let lack = |index| {
                let residual =
                    fit.table.propose(space, false, &mut Stream::new(4, index), &work).unwrap().residual;
                (residual + fit.table.log_count - all).exp() * (1.0 - (fit.ceiling - residual).exp()).max(0.0)
            };
            let truth = (0..draws).map(lack).sum::<f64>() / draws as f64;
            assert!(
                truth.min(1.0) <= guide.diagnosis.distance(),
                "{class}, size {size}: {truth}, but {}",
                guide.diagnosis
            );
        }
    }
}

#[test]
fn the_check_finds_narrow_bands() {
    for (class, size) in [(Class::new(32), 1000), (Class::new(300).kind(Kind::Bcdd), 900)] {
        let effort = Effort { reach: 1.5, count_error: f64::INFINITY, ..in_bands().effort };
        let broken =
            guide(&class, size, Settings { effort: Effort { refines: false, ..effort }, ..in_bands() });
        assert!(broken.diagnosis.edge_error > 0.01 && !broken.diagnosis.agree(), "{}", broken.diagnosis);
        let mended = guide(&class, size, Settings { effort: Effort { reach: 3.5, ..effort }, ..in_bands() });
        assert!(mended.diagnosis.agree(), "{}", mended.diagnosis);
    }
}

/// The short way through thin levels changes the proposals, so their weights must still give the count.
#[test]
fn thin_levels_give_the_count_of_a_whole_table() {
    let profile = [vec![1, 2], vec![3; 296], vec![2, 2]].concat();
    let loose = (0..300).fold(Class::new(300).kind(Kind::Bcdd), |class, var| class.level_nodes(var, 0..=2));
    for (class, size) in [(Class::new(300).profile(&profile), 897), (loose, 560)] {
        let (levels, work) = (Levels::new(class.clone()).unwrap(), Work::new(1, None));
        let space = Space::new(&levels, &(size..=size)).unwrap();
        let extent = Extent::within(&space, f64::INFINITY).unwrap().unwrap();
        let (whole, banded) = (Whole::new(&space, extent, &work).unwrap(), guide(&class, size, in_bands()));
        assert!(
            banded.diagnosis.agree()
                && (banded.count.log - whole.log_count).abs() <= 1.5 * banded.count.error
        );
    }
}
