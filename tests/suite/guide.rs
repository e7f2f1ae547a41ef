//! The evidence for the guide, through the public interface. `src/guide/tests.rs` forces the bands on.

use std::collections::HashSet;

use bddsmith::{Class, Context, Diagram, ErrorKind, Format, Kind, Method, Options, Sizes, Support};
use num_bigint::BigUint;
use proptest::prelude::*;

use crate::common::{
    assert_refused, assert_uniform, context, random_class, reference, seeded, sha256, shell, written,
};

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

fn log_of(count: &BigUint) -> f64 {
    let shift = count.bits().saturating_sub(64);
    (u64::try_from(count >> shift).unwrap() as f64).ln() + shift as f64 * std::f64::consts::LN_2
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

#[test]
fn log_counts_match_the_reference() {
    for case in reference()["bdd_log_counts"]["cases"].as_array().unwrap() {
        let [vars, size, log] = ["vars", "size", "log"].map(|key| case[key].as_f64().unwrap());
        let found = context(Class::new(vars as u32)).log_count(size as usize).unwrap();
        assert!(found.error < 0.003 && (found.log - log).abs() < found.error + 0.002, "{found:?}, not {log}");
    }
    assert_eq!(context(Class::new(3)).log_count(8).unwrap().log, f64::NEG_INFINITY);
}

#[test]
fn the_command_counts_a_range_approximately() {
    let exact = context(Class::new(11)).distribution().unwrap();
    let ran = shell("bddsmith count --vars 11 --approximate");
    assert!(ran.stderr.contains("error"), "{}", ran.stderr);
    let lines = ran.ok();
    assert_eq!(lines.lines().count(), context(Class::new(11)).sizes().count());
    for (size, count) in lines.lines().map(|line| line.split_once('\t').unwrap()) {
        let (digits, exponent) = count.split_once("e+").unwrap();
        let log =
            digits.parse::<f64>().unwrap().ln() + exponent.parse::<f64>().unwrap() * std::f64::consts::LN_10;
        assert!((log - log_of(exact.get(size.parse().unwrap()).unwrap())).abs() < 0.003, "{size}: {count}");
    }
    assert!(shell("bddsmith count --vars 64 --size 1e6 --approximate").ok().ends_with("e+6763437\n"));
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
fn many_variables_work() {
    for (class, size) in [
        (Class::new(1000), 10),
        (Class::new(1000), 5000),
        (Class::new(279).level_nodes(83, 267..=267), 700),
        (Class::new(300).kind(Kind::Bcdd), 1_000_000),
        (Class::new(1000).kind(Kind::Qdd), 20_000),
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
        // A qdd with a wide level far up has its bulge anywhere below, which takes minutes.
        prop_assume!(!flags.contains("qdd") || !flags.contains("--level"));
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
    assert_eq!(sha256(written(Format::Json, &batch[3]))[..16], *"30f91ec3c3ac190e");
}

#[test]
fn it_is_never_chosen_silently_and_refuses_rather_than_be_biased() {
    assert_refused(context(Class::new(64)).sample(1_000_000, 1, 0), ErrorKind::Limit, "--method auto");
    let hasty =
        Context::with_options(Class::new(64), Options::default().method(Method::Guided).max_proposals(1))
            .unwrap();
    assert_refused(hasty.sample(10_000, 1, 0), ErrorKind::NotUniform, "with 1 proposal for each");
}

#[test]
fn auto_is_exact_where_that_is_quick() {
    let auto =
        |vars| Context::with_options(Class::new(vars), Options::default().method(Method::Auto)).unwrap();
    assert_eq!(auto(9).sample(132, 7, 0).unwrap(), context(Class::new(9)).sample(132, 7, 0).unwrap());
    assert_eq!(auto(32).sample(3000, 7, 0).unwrap(), guided(Class::new(32)).sample(3000, 7, 0).unwrap());
}

/// The peaks of these nearly tie, and the rule lies across them. No subclass may count more than its class.
#[test]
fn a_rule_hides_no_peak_of_a_qdd() {
    let qdd = |vars, width| Class::new(vars).kind(Kind::Qdd).max_width(width);
    for (class, size, level, nodes, fewer) in
        [(qdd(40, 500), 8000, 20, 245..=500, 267..=458), (qdd(32, 1000), 10_000, 15, 100..=1000, 125..=256)]
    {
        let count = |nodes| context(class.clone().level_nodes(level, nodes)).log_count(size).unwrap();
        let (whole, part) = (count(nodes), count(fewer));
        assert!(part.log <= whole.log + whole.error + part.error, "{class}: {part:?} of {whole:?}");
    }
}
