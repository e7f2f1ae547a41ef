//! Read-once functions, against their truth tables, published totals and chi-square.

use std::collections::{BTreeSet, HashSet};

use bddsmith::{
    BigUint, Class, Context, Diagram, ErrorKind, Format, Functions, Kind, Method, Options, Sizes, Support,
    TruthTable,
};

use crate::common::{assert_refused, assert_uniform, context, sha256, shell, written};

fn read_once(vars: u32) -> Class {
    Class::new(vars).functions(Functions::ReadOnce)
}

/// By the definition: literals, and the AND or the OR of two such functions without a common variable.
fn truth_tables(vars: u32) -> BTreeSet<u32> {
    let everywhere = (0..1 << vars).fold(0, |table, row| table | 1 << row);
    let mut by_support = vec![BTreeSet::from([0, everywhere])];
    for support in 1..1usize << vars {
        let mut found = BTreeSet::new();
        if support.is_power_of_two() {
            let literal =
                (0..1 << vars).filter(|row| row & support != 0).fold(0, |table, row| table | 1 << row);
            found.extend([literal, literal ^ everywhere]);
        }
        for part in (1..support).filter(|part| part & support == *part) {
            for (f, g) in
                by_support[part].iter().flat_map(|f| by_support[support ^ part].iter().map(move |g| (f, g)))
            {
                found.extend([f & g, f | g]);
            }
        }
        by_support.push(found);
    }
    by_support.into_iter().flatten().collect()
}

fn compacted(vars: u32, table: u32, kind: Kind) -> Diagram {
    TruthTable::new(vars, table.to_le_bytes()[..(1usize << vars).div_ceil(8)].to_vec())
        .unwrap()
        .compact(kind)
        .unwrap()
}

#[test]
fn lists_hold_just_the_functions_of_the_definition_and_rank_back() {
    type Rules = (fn(Class) -> Class, fn(&[usize]) -> bool);
    let rules: [Rules; 4] = [
        (|class| class, |_| true),
        (
            |class| class.support(Support::Top).max_width(2),
            |nodes| nodes[0] > 0 && nodes.iter().all(|&nodes| nodes <= 2),
        ),
        (|class| class.level_nodes(1, 0..=0).level_nodes(3, 2..=2), |nodes| (nodes[1], nodes[3]) == (0, 2)),
        (|class| class.profile(&[1, 2, 3, 2, 1]), |nodes| nodes == [1, 2, 3, 2, 1]),
    ];
    for (vars, kind) in (0..=5).flat_map(|vars| [(vars, Kind::Bdd), (vars, Kind::Bcdd)]) {
        let all: Vec<_> = truth_tables(vars).into_iter().map(|table| compacted(vars, table, kind)).collect();
        for (restrict, obeys) in &rules[..if vars == 5 { 4 } else { 1 }] {
            let class = restrict(read_once(vars).kind(kind));
            let (counting, context) = (context(class.clone()), context(class.clone()));
            let mut left: HashSet<_> = all.iter().filter(|diagram| obeys(&diagram.profile())).collect();
            for (size, count) in counting.distribution().unwrap().iter() {
                let listed: Vec<_> = context.list(size).unwrap().collect();
                assert_eq!(BigUint::from(listed.len()), *count);
                for (rank, diagram) in (0u32..).map(BigUint::from).zip(listed) {
                    assert!(left.remove(&diagram) && diagram.size() == size, "{class}");
                    assert_eq!(
                        (context.rank(&diagram), context.unrank(size, &rank)),
                        (Ok(rank), Ok(diagram))
                    );
                }
            }
            assert!(left.is_empty(), "{class}");
        }
    }
}

#[test]
fn no_other_function_has_a_rank() {
    let tables = truth_tables(4);
    for kind in [Kind::Bdd, Kind::Bcdd] {
        let context = context(read_once(4).kind(kind));
        for table in (0..1 << 16).filter(|table| !tables.contains(table)) {
            assert_refused(context.rank(&compacted(4, table, kind)), ErrorKind::NotInClass, "not read-once");
        }
    }
}

#[test]
fn the_totals_are_those_of_oeis_a224766() {
    let totals = [2, 8, 64, 832, 15104, 352256, 10037248, 337936384, 13126565888u64];
    for (vars, total) in (1..).zip(totals) {
        let counts = context(read_once(vars).support(Support::All)).distribution().unwrap();
        assert_eq!(counts.iter().map(|(_, count)| count).sum::<BigUint>(), total.into());
    }
    let of_six =
        "8\t25216\n9\t59136\n10\t81664\n11\t79616\n12\t53376\n13\t22016\n14\t21504\n15\t3072\n16\t6656\n";
    assert_eq!(shell("bddsmith count --functions read-once --vars 6 --support all").ok(), of_six);
}

#[test]
fn samples_are_uniform_from_the_index_and_by_rejection() {
    // Of ten variables, so many may stand in a function.
    let few = |vars| (vars..10).fold(read_once(10), |class, var| class.level_nodes(var * 3 % 10, 0..=0));
    for (class, sizes) in [
        (read_once(3), 0..=99),
        (read_once(4).kind(Kind::Bcdd), 6..=7),
        (few(4), 0..=99),
        (few(5).support(Support::Top).max_width(3), 10..=11),
        (few(6).kind(Kind::Bcdd), 0..=3),
    ] {
        let context = context(class.clone());
        let count = context
            .counts(sizes.clone())
            .unwrap()
            .iter()
            .map(|(_, count)| usize::try_from(count).unwrap())
            .sum();
        let samples = context.sample_batch(sizes.clone(), 1, 0..20 * count as u64).unwrap();
        assert!(samples.iter().all(|sample| sizes.contains(&sample.size())));
        assert_uniform(samples, count, &class.to_string());
    }
    for (class, sizes) in [(read_once(5), 11), (few(4), 7)] {
        let samples = context(class).sample_batch(Sizes::Evenly(2..=sizes + 1), 1, 0..2000).unwrap();
        assert_uniform(samples.iter().map(Diagram::size), sizes, "the sizes");
    }
}

#[test]
fn the_sizes_of_samples_on_nine_variables_follow_the_counts() {
    let context = context(read_once(9));
    let (counts, samples) =
        (context.distribution().unwrap(), context.sample_batch(.., 1, 0..50_000).unwrap());
    let share = |count: &BigUint| u64::try_from(count).unwrap() as f64;
    let total: f64 = counts.iter().map(|(_, count)| share(count)).sum();
    for (size, count) in counts.iter() {
        let (expected, seen) =
            (share(count) / total * 50_000.0, samples.iter().filter(|sample| sample.size() == size).count());
        assert!(
            (seen as f64 - expected).abs() < 4.0 * expected.sqrt() + 2.0,
            "size {size}: {seen}, not {expected}"
        );
    }
}

#[test]
fn seeds_and_ranks_give_the_same_diagrams_for_ever() {
    let mut bytes = Vec::new();
    for (class, sizes) in [
        (read_once(7), Sizes::from(..)),
        (read_once(8).kind(Kind::Bcdd), Sizes::Evenly(1..=31)),
        (read_once(40), Sizes::from(..)),
        (read_once(44), Sizes::from(5000)),
        (read_once(100).level_nodes(7, 1..=1), Sizes::Evenly(4..=9)),
    ] {
        let with =
            |threads| Context::with_options(class.clone(), Options::default().threads(threads)).unwrap();
        for (index, sample) in (0..).zip(with(3).sample_batch(sizes.clone(), 7, 0..4).unwrap()) {
            assert_eq!(with(1).sample(sizes.clone(), 7, index).as_ref(), Ok(&sample));
            assert_eq!(
                Diagram::new(sample.kind(), sample.vars(), sample.nodes(), sample.root()).as_ref(),
                Ok(&sample)
            );
            bytes.extend(written(Format::Json, &sample));
        }
    }
    bytes.extend(context(read_once(5)).list(7).unwrap().flat_map(|diagram| written(Format::Hex, &diagram)));
    assert_eq!(sha256(bytes)[..16], *"64e79e70a0465c69");
}

#[test]
fn shrinking_keeps_a_function_read_once() {
    let context = context(read_once(20));
    let is_wide = |diagram: &Diagram| diagram.profile().iter().any(|&nodes| nodes > 1);
    // With any function, three nodes would do.
    assert_eq!(context.shrink(&context.sample(100, 1, 0).unwrap(), is_wide).unwrap().size(), 6);
}

#[test]
fn rejection_obeys_the_limits_and_the_callback() {
    let with = |options| Context::with_options(read_once(44), options).unwrap();
    assert_refused(
        with(Options::default().work_limit(1e8)).sample(4_000_000, 1, 0),
        ErrorKind::Limit,
        "and the median is",
    );
    assert_refused(
        with(Options::default().progress(|done| done == 0.0)).sample(4_000_000, 1, 0),
        ErrorKind::Cancelled,
        "cancelled",
    );
    assert_refused(
        with(Options::default().memory_limit(50 << 20)).sample_batch(.., 1, 0..2000),
        ErrorKind::Limit,
        "memory limit",
    );
}

#[test]
fn what_the_class_cannot_do_is_refused_with_its_reason() {
    for (flags, reason) in [
        ("count --vars 4 --kind zdd", "a bdd or a bcdd with one root"),
        ("sample --vars 4 --roots 2", "a bdd or a bcdd with one root"),
        ("sample --vars 40 --method guided", "the guide weighs"),
        ("count --vars 40 --size 100 --approximate", "the guide weighs"),
        ("count --vars 11", "at most 10 variables"),
        ("count --vars 9 --work-limit 1e6", "work limit"),
        ("count --vars 4 --shard 1/2", "no shards"),
        ("count --vars 4 --method spine", "takes all functions"),
        ("count --vars 4 --verify", "all functions"),
        ("list --vars 10 --size 12", "at most 9 variables"),
        ("unrank --vars 2 --size 4 8", "has 8 diagrams"),
        ("sample --vars 129", "at most 128 variables"),
        ("sample --vars 128 --seed 1", "more than 100000000 nodes"),
        ("sample --vars 9 --level 8=2", "at most 1 nodes on level 8"),
        ("sample --vars 7 --size 25", "sizes run from 2 to 24"),
    ] {
        shell(&format!("bddsmith {flags} --functions read-once")).refused(reason);
    }
    shell("echo 8 | bddsmith sample --like - --keep edges --functions read-once").refused("not read-once");
    let auto = Context::with_options(read_once(30), Options::default().method(Method::Auto)).unwrap();
    assert_eq!(auto.sample(500, 1, 0), context(read_once(30)).sample(500, 1, 0));
}
