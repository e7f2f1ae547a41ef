//! Counts against published numbers and closed forms.

use bddsmith::{BigUint, Class, Context, ErrorKind, Kind, Support};

use crate::common::{assert_refused, context, reference, sha256};

#[test]
fn distributions_match_the_reference_tables() {
    for kind in [Kind::Bdd, Kind::Bcdd, Kind::Qdd] {
        for (vars, table) in reference()[kind.name()]["vars"].as_object().unwrap() {
            let counts = context(Class::new(vars.parse().unwrap()).kind(kind)).distribution().unwrap();
            let found: serde_json::Value =
                counts.iter().map(|(size, count)| (size.to_string(), count.to_string())).collect();
            assert_eq!(&found, table, "{kind} on {vars}");
        }
    }
}

#[test]
fn both_closed_forms_and_the_peers_numbers_hold_up_to_12_variables() {
    for (&kind, vars) in Kind::ALL.iter().flat_map(|kind| (0..=12).map(move |vars| (kind, vars))) {
        let counts = context(Class::new(vars).kind(kind)).distribution().unwrap();
        counts.verify().unwrap();
        if vars >= 9 && matches!(kind, Kind::Bdd | Kind::Zdd) {
            assert_eq!(sha256(counts.to_string()), reference()["bdd_count_sha256"]["vars"][vars.to_string()]);
        }
    }
}

#[test]
fn greatest_sizes_are_those_of_the_oeis() {
    let found: Vec<_> = (1..=16).map(|vars| *context(Class::new(vars)).sizes().end()).collect();
    assert_eq!(serde_json::json!(found), reference()["greatest_bdd_size"]["sizes"]);
    assert_eq!(context(Class::new(1000)).sizes(), 2..=usize::MAX);
}

#[test]
fn nine_variables_have_the_figures_of_the_paper() {
    let counts = context(Class::new(9).support(Support::Top)).distribution().unwrap();
    let total: BigUint = counts.iter().map(|(_, count)| count).sum();
    assert_eq!(total, (BigUint::from(1u8) << 512) - (BigUint::from(1u8) << 256));
    let in_10_000 = |from, to| {
        ((from..=to).map(|size| counts.get(size).unwrap()).sum::<BigUint>() * 20_000u32 / &total + 1u8) / 2u8
    };
    assert_eq!(counts.iter().max_by_key(|&(_, count)| count).unwrap().0, 132);
    assert_eq!((in_10_000(132, 132) + 5u8) / 10u8, 144u8.into());
    // The paper says 99.8% for sizes from 125. That holds from 124.
    assert_eq!([in_10_000(125, 143), in_10_000(124, 143)], [9954u32, 9983].map(BigUint::from));
}

#[test]
fn one_size_alone_has_the_count_that_the_distribution_gives_it() {
    for &kind in Kind::ALL {
        let class = Class::new(8).kind(kind);
        let (whole, sweeping) = (context(class.clone()).distribution().unwrap(), context(class.clone()));
        for size in 0..90 {
            let expected = whole.get(size).cloned().unwrap_or_default();
            assert_eq!(context(class.clone()).count(size).unwrap(), expected);
            assert_eq!(sweeping.count(size).unwrap(), expected);
        }
    }
}

/// A diagram of `n` nodes tests at most `n` variables, which can be any of them.
#[test]
fn many_variables_follow_from_the_counts_with_full_support() {
    for kind in [Kind::Bdd, Kind::Bcdd, Kind::Zdd] {
        let (mut subsets, mut expected) = (BigUint::from(1u8), BigUint::ZERO);
        for tested in 1..=24u32 {
            subsets = subsets * (1001 - tested) / tested;
            expected +=
                &subsets * context(Class::new(tested).kind(kind).support(Support::All)).count(25).unwrap();
        }
        assert_eq!(context(Class::new(1000).kind(kind)).count(25).unwrap(), expected);
    }
}

#[test]
fn an_impossible_class_names_the_level_and_why() {
    let refused = |class, words| assert_refused(Context::new(class), ErrorKind::EmptyClass, words);
    refused(
        Class::new(3).profile(&[1, 3, 2]),
        "level 1 must have 3 nodes, but the levels above it have edges to spare for only 2",
    );
    refused(
        Class::new(3).profile(&[1, 2, 3]),
        "level 2 must have 3 nodes, but the nodes below it make different pairs for only 2",
    );
    refused(
        Class::new(2).profile(&[0, 1]).support(Support::Top),
        "on level 0, support top asks for at least 1",
    );
    assert_refused(Context::new(Class::new(3).profile(&[1, 1])), ErrorKind::InvalidArgument, "2 levels");
    assert_refused(
        context(Class::new(3).max_width(1)).distribution().unwrap().verify(),
        ErrorKind::InvalidArgument,
        "closed forms",
    );
}
