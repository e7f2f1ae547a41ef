use bddsmith::strategy::diagrams;
use bddsmith::{Class, Diagram, ErrorKind};
use proptest::prelude::*;
use proptest::test_runner::{TestError, TestRunner};

use crate::common::{assert_refused, context, seeded};

#[test]
fn a_planted_failure_shrinks_to_a_smallest_diagram() {
    let fails = |diagram: &Diagram| diagram.profile().iter().any(|&nodes| nodes >= 2);
    let listing = context(Class::new(5));
    let smallest = listing.sizes().flat_map(|size| listing.list(size).unwrap()).find(fails).unwrap();
    let outcome = TestRunner::new(ProptestConfig { max_shrink_iters: 10_000, ..seeded(256) }).run(
        &diagrams(context(Class::new(5)), 0..=19).unwrap(),
        |diagram| {
            prop_assert!(!fails(&diagram));
            Ok(())
        },
    );
    assert!(
        matches!(outcome, Err(TestError::Fail(_, ref found)) if fails(found) && found.size() == smallest.size()),
        "{outcome:?}, not {smallest:?}"
    );
}

#[test]
fn sizes_without_diagrams_are_refused() {
    assert_refused(diagrams(context(Class::new(3)), 8..=9), ErrorKind::EmptyClass, "sizes run from 2 to 7");
}

#[test]
fn it_goes_past_the_tables_and_shrinks_there() {
    let auto = bddsmith::Options::default().method(bddsmith::Method::Auto);
    let context = bddsmith::Context::with_options(bddsmith::Class::new(40), auto).unwrap();
    let strategy = bddsmith::strategy::diagrams(context, 2..=5000).unwrap();
    let mut runner = proptest::test_runner::TestRunner::new(proptest::test_runner::Config {
        max_shrink_iters: 100_000,
        ..crate::common::seeded(20)
    });
    let outcome = runner.run(&strategy, |diagram| {
        proptest::prop_assert!(diagram.size() < 600);
        Ok(())
    });
    let Err(proptest::test_runner::TestError::Fail(_, shrunk)) = outcome else {
        panic!("no large diagram came")
    };
    assert!(shrunk.size() == 600, "{}", shrunk.size());
}

#[test]
fn it_shrinks_within_its_sizes() {
    let outcome = TestRunner::new(ProptestConfig { max_shrink_iters: 10_000, ..seeded(5) })
        .run(&diagrams(context(Class::new(7)), 12..=40).unwrap(), |_| Err(TestCaseError::fail("")));
    assert!(matches!(outcome, Err(TestError::Fail(_, ref found)) if found.size() == 12), "{outcome:?}");
}
