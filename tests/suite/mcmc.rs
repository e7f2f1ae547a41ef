//! The evidence for the Markov chain.

use bddsmith::{Class, Context, Diagram, ErrorKind, Format, Kind, Method, Options, Sizes, Support};
use proptest::prelude::*;

use crate::common::{assert_refused, assert_uniform, context, reference, seeded, sha256, written};

fn chain(class: Class) -> Context {
    Context::with_options(class, Options::default().method(Method::Mcmc)).unwrap()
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

#[test]
fn every_diagram_of_small_classes_is_equally_likely() {
    for &kind in Kind::ALL {
        let (three, four) = (Class::new(3).kind(kind), Class::new(4).kind(kind));
        let every_size = context(three.clone()).sizes().map(|size| (three.clone(), size));
        let others = [
            (four.clone(), context(four.clone()).sizes().start() + 2),
            (four.clone().profile(if kind == Kind::Qdd { &[1, 1, 2, 2] } else { &[1, 2, 1, 1] }), 0),
        ];
        for (class, size) in every_size.chain(others) {
            let context = chain(class.clone());
            let size = size.max(*context.sizes().start());
            let outcomes = usize::try_from(context.count(size).unwrap()).unwrap();
            assert_uniform(
                context.sample_batch(size, 1, 0..16 * outcomes as u64 + 200).unwrap(),
                outcomes,
                &format!("{class}, size {size}"),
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
        let samples = chain(Class::new(vars as u32)).sample_batch(size as usize, 1, 0..500).unwrap();
        assert_moments(&moments(&samples), &expected, 500.0, &format!("{vars} variables"));
    }
}

#[test]
fn other_kinds_have_the_moments_of_the_exact_sampler() {
    for kind in [Kind::Bcdd, Kind::Zdd, Kind::Qdd] {
        for (class, size) in [
            (Class::new(16).kind(kind), 150),
            (Class::new(30).kind(kind), if kind == Kind::Qdd { 45 } else { 25 }),
            (Class::new(14).kind(kind).support(Support::All).max_width(12), 100),
        ] {
            let exact = context(class.clone()).sample_batch(size, 1, 0..10_000).unwrap();
            let samples = chain(class.clone()).sample_batch(size, 1, 0..500).unwrap();
            assert_moments(&moments(&samples), &moments(&exact), 470.0, &class.to_string());
        }
    }
}

#[test]
fn chains_from_different_starts_agree_at_a_million_nodes() {
    for &kind in Kind::ALL {
        let context = chain(Class::new(64).kind(kind));
        let diagnosis = context.diagnose(1_000_000).unwrap();
        assert!(diagnosis.agree(), "{diagnosis}");
        let diagram = context.sample(1_000_000, 1, 0).unwrap();
        assert_valid(&diagram, 1_000_000);
        if kind == Kind::Bcdd {
            let twin = chain(Class::like(&diagram)).sample(.., 1, 0).unwrap();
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
        let context = chain(Class::new(vars).kind(kind).max_width(width));
        let (least, greatest) = context.sizes().into_inner();
        let size = least + ((greatest - least) as f64 * place) as usize;
        let diagram = context.sample(size, 1, 0).unwrap();
        assert_valid(&diagram, size);
        prop_assert!(diagram.profile().iter().all(|&nodes| nodes <= width));
    }
}

#[test]
fn a_thousand_variables_work() {
    for (kind, size) in [(Kind::Bdd, 10), (Kind::Bcdd, 2_000_000), (Kind::Qdd, 20_000)] {
        assert_valid(&chain(Class::new(1000).kind(kind)).sample(size, 1, 0).unwrap(), size);
    }
}

/// The digest holds for this version alone, but on every processor.
#[test]
fn a_sample_depends_on_neither_threads_nor_processor() {
    let with = |threads| {
        Context::with_options(Class::new(24), Options::default().method(Method::Mcmc).threads(threads))
            .unwrap()
    };
    let sizes = Sizes::Evenly(5000..=5001);
    let batch = with(3).sample_batch(sizes.clone(), 7, 0..4).unwrap();
    assert_eq!(with(1).sample(sizes, 7, 3).unwrap(), batch[3]);
    assert_eq!(sha256(written(Format::Json, &batch[3]))[..16], *"6758a42353de495e");
}

#[test]
fn it_is_never_chosen_silently_and_refuses_rather_than_be_biased() {
    assert_refused(context(Class::new(64)).sample(1_000_000, 1, 0), ErrorKind::Limit, "--method mcmc");
    assert_refused(chain(Class::new(64)).sample(100..=200, 1, 0), ErrorKind::InvalidArgument, "evenly");
    let hasty =
        Context::with_options(Class::new(64), Options::default().method(Method::Mcmc).sweeps(2)).unwrap();
    assert_refused(hasty.sample(10_000, 1, 0), ErrorKind::ChainsDisagree, "disagree after 2 sweeps");
}
