//! The evidence for the guide, through the public interface. `src/guide/tests` forces the bands on.

use std::collections::HashSet;

use bddsmith::{Class, Context, Diagram, ErrorKind, Format, Kind, Method, Options, Sizes, Support};
use proptest::prelude::*;

use crate::common::{
    assert_refused, assert_uniform, context, log_of, random_class, reference, seeded, sha256, shell, written,
};
use crate::identities;
use crate::spread::Spread;

fn guided(class: Class) -> Context {
    Context::with_options(class, Options::default().method(Method::Guided)).unwrap()
}

#[track_caller]
fn assert_valid(diagram: &Diagram, size: usize) {
    assert_eq!(diagram.size(), size);
    assert!(
        Diagram::new(diagram.kind(), diagram.vars(), diagram.nodes(), diagram.root()).unwrap() == *diagram
    );
}

/// The mean and the standard deviation of each level.
fn moments(diagrams: &[Diagram]) -> Vec<(f64, f64)> {
    let profiles: Vec<_> = diagrams.iter().map(Diagram::profile).collect();
    let mean_of = |level: usize, power| {
        profiles.iter().map(|profile| (profile[level] as f64).powi(power)).sum::<f64>()
            / profiles.len() as f64
    };
    (0..profiles[0].len())
        .map(|level| (mean_of(level, 1), (mean_of(level, 2) - mean_of(level, 1).powi(2)).max(0.0).sqrt()))
        .collect()
}

#[track_caller]
fn assert_moments(found: &[(f64, f64)], expected: &[(f64, f64)], samples: f64, what: &str) {
    for (level, (found, expected)) in found.iter().zip(expected).enumerate() {
        // The constants allow for levels that hardly ever vary.
        assert!(
            (found.0 - expected.0).abs() < 4.5 * (expected.1 + 0.05) / samples.sqrt(),
            "{what}, level {level}: {found:?}, {expected:?}"
        );
        assert!(
            (found.1 - expected.1).abs() < 4.5 * (expected.1 + 0.5) / (2.0 * samples).sqrt(),
            "{what}, level {level}: {found:?}, {expected:?}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_listed_diagram_of_a_random_class_is_equally_likely((class, flags) in random_class(2..=7, 4), place: prop::sample::Index) {
        let Ok(exact) = Context::new(class.clone()) else { return Err(TestCaseError::reject("empty")) };
        let counts = exact.counts(0..=14).unwrap();
        let sizes: Vec<_> = exact.sizes().take(14).filter(|&size| counts.get(size).is_some_and(|count| count.bits() <= 9)).collect();
        prop_assume!(!sizes.is_empty());
        let size = *place.get(&sizes);
        let listed: HashSet<Diagram> = exact.list(size).unwrap().collect();
        let samples = guided(class).sample_batch(size, 1, 0..24 * listed.len() as u64 + 100).unwrap();
        prop_assert!(samples.iter().all(|sample| listed.contains(sample)));
        assert_uniform(samples, listed.len(), &format!("{flags} --size {size}"));
    }
}

/// The commonest size lies inside the first range, and past the end of the others.
#[test]
fn a_range_gives_each_size_its_share() {
    for (class, sizes) in
        [(Class::new(12), 300..=762), (Class::new(12), 700..=720), (Class::new(9).kind(Kind::Qdd), 9..=140)]
    {
        let (counts, draws) = (context(class.clone()).counts(sizes.clone()).unwrap(), 1500);
        let all = log_of(&sizes.clone().filter_map(|size| counts.get(size)).sum());
        let samples = guided(class).sample_batch(sizes.clone(), 1, 0..draws).unwrap();
        for size in sizes {
            let expected = counts.get(size).map_or(0.0, |count| (log_of(count) - all).exp()) * draws as f64;
            let found = samples.iter().filter(|sample| sample.size() == size).count() as f64;
            assert!(
                (found - expected).abs() <= 4.5 * expected.sqrt() + 0.9 + expected.min(1.0),
                "{size}: {found}, {expected}"
            );
        }
    }
}

#[test]
fn levels_have_the_exact_moments() {
    for case in reference()["bdd_level_moments"]["cases"].as_array().unwrap() {
        let (vars, size) = (case["vars"].as_u64().unwrap(), case["size"].as_u64().unwrap());
        let expected: Vec<_> = (0..vars as usize)
            .map(|level| ["mean", "sd"].map(|key| case[key][level].as_f64().unwrap()).into())
            .collect();
        let samples = guided(Class::new(vars as u32)).sample_batch(size as usize, 1, 0..500).unwrap();
        assert_moments(&moments(&samples), &expected, 500.0, &format!("{vars} variables"));
    }
}

#[test]
fn other_kinds_have_the_moments_of_the_exact_sampler() {
    for kind in [Kind::Bcdd, Kind::Zdd, Kind::Qdd] {
        for (class, size) in [
            (Class::new(14).kind(kind), if kind == Kind::Qdd { 242 } else { 150 }),
            (Class::new(30).kind(kind), if kind == Kind::Qdd { 45 } else { 25 }),
            (Class::new(14).kind(kind).support(Support::All).max_width(12), 100),
        ] {
            let exact = context(class.clone()).sample_batch(size, 1, 0..10_000).unwrap();
            let samples = guided(class.clone()).sample_batch(size, 1, 0..500).unwrap();
            assert_moments(&moments(&samples), &moments(&exact), 470.0, &class.to_string());
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_check_passes_at_a_million_nodes() {
    for &kind in Kind::ALL {
        let context = guided(Class::new(64).kind(kind));
        let diagnosis = context.diagnose(1_000_000).unwrap();
        assert!(diagnosis.agree() && diagnosis.distance() > 0.0, "{diagnosis}");
        let diagram = context.sample(1_000_000, 1, 0).unwrap();
        assert_valid(&diagram, 1_000_000);
        if kind == Kind::Bcdd {
            let twin = guided(Class::like(&diagram)).sample(.., 1, 0).unwrap();
            assert!(twin.profile() == diagram.profile() && twin != diagram);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_feasible_size_gives_a_valid_diagram(
        vars in 0..19u32,
        kind in prop::sample::select(Kind::ALL),
        width in prop_oneof![Just(usize::MAX), 1..300usize],
        place in prop_oneof![Just(0.0), Just(1.0), 0.0..0.05, 0.0..1.0, 0.99..1.0],
    ) {
        let context = guided(Class::new(vars).kind(kind).max_width(width));
        let (least, greatest) = context.sizes().into_inner();
        let size = least + ((greatest - least) as f64 * place) as usize;
        let diagram = context.sample(size, 1, 0).unwrap();
        assert_valid(&diagram, size);
        prop_assert!(diagram.profile().iter().all(|&nodes| nodes <= width));
    }
}

#[test]
#[ignore = "slow"]
fn many_variables_work() {
    for (class, size) in [
        (Class::new(1000), 10),
        (Class::new(1000), 5000),
        (Class::new(279).level_nodes(83, 267..=267), 700),
        (Class::new(300).kind(Kind::Bcdd), 1_000_000),
        (Class::new(1000).kind(Kind::Qdd), 20_000),
        (
            Class::new(9504)
                .kind(Kind::Qdd)
                .level_nodes(18, 0..=2)
                .level_nodes(7663, 16..=9999)
                .level_nodes(9488, 591..=9999)
                .level_nodes(9489, 297..=9999),
            15_573,
        ),
        (Class::new(17_365), 40_000),
        (Class::new(20_000).support(Support::All), 20_002),
        (Class::new(900).kind(Kind::Qdd).max_width(2), 1400),
    ] {
        assert_valid(&guided(class).sample(size, 1, 0).unwrap(), size);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn large_sizes_of_random_classes_are_sampled((class, flags) in random_class(16..=60, 3000), place in 0.0..1.0f64) {
        let Ok(exact) = Context::new(class.clone()) else { return Err(TestCaseError::reject("empty")) };
        let (least, greatest) = exact.sizes().into_inner();
        let size = least + ((greatest - least).min(60_000) as f64 * place) as usize;
        assert_valid(&guided(class).sample(size, 1, 0).expect(&flags), size);
    }
}

/// The digest holds for this version alone, but on every processor.
#[test]
fn a_sample_depends_on_neither_threads_nor_processor() {
    let with = |threads| {
        Context::with_options(Class::new(24), Options::default().method(Method::Guided).threads(threads))
            .unwrap()
    };
    let sizes = Sizes::Evenly(5000..=5001);
    let batch = with(3).sample_batch(sizes.clone(), 7, 0..4).unwrap();
    assert_eq!(with(1).sample(sizes, 7, 3).unwrap(), batch[3]);
    assert_eq!(sha256(written(Format::Json, &batch[3]))[..16], *"ca694da93209e9d4");
}

#[test]
fn it_is_never_chosen_silently_and_refuses_rather_than_be_biased() {
    assert_refused(
        context(Class::new(64)).sample(1_000_000, 1, 0),
        ErrorKind::Limit,
        "the methods auto and guided sample",
    );
    let hasty =
        Context::with_options(Class::new(64), Options::default().method(Method::Guided).max_proposals(1))
            .unwrap();
    assert_refused(hasty.sample(10_000, 1, 0), ErrorKind::NotUniform, "with 1 proposal for each");
}

#[test]
#[ignore = "slow"]
fn auto_is_exact_where_that_is_quick() {
    let auto =
        |vars| Context::with_options(Class::new(vars), Options::default().method(Method::Auto)).unwrap();
    assert_eq!(auto(9).sample(132, 7, 0).unwrap(), context(Class::new(9)).sample(132, 7, 0).unwrap());
    assert_eq!(auto(32).sample(3000, 7, 0).unwrap(), guided(Class::new(32)).sample(3000, 7, 0).unwrap());
    let (long, within) =
        (Class::new(10_000), Options::default().method(Method::Auto).memory_limit(100 << 20));
    assert_eq!(auto(10_000).sample(30, 7, 0).unwrap(), context(long.clone()).sample(30, 7, 0).unwrap());
    assert_valid(&Context::with_options(long, within).unwrap().sample(30, 7, 0).unwrap(), 30);
}

#[test]
#[ignore = "slow"]
fn the_identities_hold_on_random_classes() {
    let few_levels = Spread { vars: 14..=60, sizes: 1000..=30_000, level_rules: 3 }.requests(1).take(16);
    let many_levels = Spread { vars: 100..=400, sizes: 300..=30_000, level_rules: 2 }.requests(2).take(4);
    for (seed, request) in (0..).zip(few_levels.chain(many_levels)) {
        identities::check(&request, seed).unwrap();
    }
}

/// Version 1.1.0 refused these, or took very long.
#[test]
fn classes_with_awkward_rules_are_sampled() {
    for flags in [
        "--kind qdd --vars 32 --max-width 30000 --size 200000",
        "--vars 13 --roots 20 --support all",
        "--vars 28 --level 21=3006 --size 6069",
        "--vars 35 --level 24=10147 --size 22438 --work-limit 2e10",
        "--kind add --vars 132 --terminals 2914 --size 2926..5852",
        "--kind qdd --vars 178 --roots 594 --size 10654",
        "--vars 35 --size 18558 --level 3=0..7",
        "--kind bcdd --vars 20 --size 5321 --max-width 684 --level 8=248..684",
        "--kind qdd --vars 29 --size 3150 --max-width 577 --level 19=308..577",
        "--kind bcdd --vars 27 --size 29070 --level 7=0..95",
    ] {
        assert!(
            shell(&format!("bddsmith sample --method auto --seed 1 {flags} | bddsmith info"))
                .ok()
                .contains("size")
        );
    }
}
