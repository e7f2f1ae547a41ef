//! Exact samples.

use bddsmith::{Class, Context, Kind, Options, Sizes, Support};

use crate::common::{assert_uniform, context};

#[test]
fn samples_are_uniform_within_a_size_a_range_or_a_class() {
    for &kind in Kind::ALL {
        let three = Class::new(3).kind(kind);
        let cases = [
            (three.clone(), 5..=5),
            (three.clone(), 4..=6),
            (three.clone(), 0..=99),
            (three.support(Support::All).max_width(1), 0..=99),
        ];
        for (class, sizes) in cases.into_iter().chain([(
            Class::new(4).kind(kind).profile(&[1, 2, 2, 1 + usize::from(kind != Kind::Bcdd)]),
            0..=99,
        )]) {
            let context = context(class.clone());
            let outcomes = context
                .counts(sizes.clone())
                .unwrap()
                .iter()
                .map(|(_, count)| usize::try_from(count).unwrap())
                .sum();
            assert_uniform(
                context.sample_batch(sizes, 1, 0..30 * outcomes as u64).unwrap(),
                outcomes,
                &class.to_string(),
            );
        }
    }
}

#[test]
fn sizes_come_evenly_when_asked_and_each_is_uniform() {
    let samples = context(Class::new(3)).sample_batch(Sizes::Evenly(4..=99), 2, 0..20_000).unwrap();
    assert_uniform(samples.iter().map(|diagram| diagram.size()), 4, "sizes");
    assert_uniform(samples.iter().filter(|diagram| diagram.size() == 5), 62, "size 5");
}

#[test]
fn a_sample_depends_on_neither_threads_nor_batches_nor_earlier_calls() {
    let with = |threads, memory| {
        Context::with_options(Class::new(9), Options::default().threads(threads).memory_limit(memory))
            .unwrap()
    };
    let used = with(1, 1 << 30);
    used.sample(Sizes::Evenly(0..=200), 0, 0).unwrap();
    for sizes in [Sizes::from(100), Sizes::from(90..=110), Sizes::Evenly(90..=110), Sizes::from(..)] {
        let one_by_one: Vec<_> = (5..45).map(|index| used.sample(sizes.clone(), 7, index).unwrap()).collect();
        assert_eq!(with(7, 1 << 30).sample_batch(sizes.clone(), 7, 5..45).unwrap(), one_by_one);
        assert_eq!(with(2, 12 << 20).sample_batch(sizes, 7, 5..45).unwrap(), one_by_one);
    }
}

#[test]
fn a_function_of_24_variables_needs_no_tables() {
    let diagram = context(Class::new(24)).sample(.., 1, 0).unwrap();
    let ones: u32 = diagram.truth_table().unwrap().bytes().iter().map(|byte| byte.count_ones()).sum();
    assert!(ones.abs_diff(1 << 23) < 5 << 11);
    assert_eq!(diagram.profile()[..12], (0..12).map(|level| 1 << level).collect::<Vec<_>>());
}
