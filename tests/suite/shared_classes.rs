//! Classes with several roots, and of adds, against every tuple of small functions.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use bddsmith::{BigUint, Class, Context, ErrorKind, Kind, Method, Options, PartialCount, Shard};

use crate::common::{assert_refused, assert_uniform, context, reference, shell};
use crate::shared_files::table;

/// The kind, the variables, the roots and the values of a function.
type Small = (Kind, u32, usize, usize);

fn small_classes() -> impl Iterator<Item = Small> {
    let boolean = [(0, 3), (1, 7), (2, 2), (2, 3), (3, 2)];
    let boolean = Kind::ALL.iter().flat_map(move |&kind| boolean.map(|(vars, roots)| (kind, vars, roots, 2)));
    let adds =
        [(0, 4, 3), (1, 3, 4), (1, 3, 6), (2, 1, 4), (2, 2, 4), (3, 1, 1), (3, 1, 2), (3, 1, 3), (3, 1, 4)];
    boolean.chain(adds.map(|(vars, roots, values)| (Kind::Add, vars, roots, values)))
}

fn class((kind, vars, roots, values): Small) -> Class {
    Class::new(vars).kind(kind).roots(roots).terminals(if kind == Kind::Bcdd { 1 } else { values })
}

/// Each tuple of functions with its profile, from the definitions and with nothing from the library.
fn brute_force((kind, vars, roots, values): Small) -> HashMap<Vec<usize>, Vec<usize>> {
    let cofactor =
        |rows: &[usize], value: usize| rows.iter().copied().skip(value).step_by(2).collect::<Vec<_>>();
    let has_node = |rows: &&Vec<usize>| match kind {
        Kind::Qdd => true,
        Kind::Zdd => cofactor(rows, 1).contains(&1),
        _ => cofactor(rows, 0) != cofactor(rows, 1),
    };
    let node = |rows: &Vec<usize>| {
        rows.iter().map(|row| row ^ if kind == Kind::Bcdd { rows[0] } else { 0 }).collect()
    };
    let with_profile = |rows: Vec<usize>| {
        let mut functions: BTreeSet<Vec<usize>> = rows.chunks(1 << vars).map(Vec::from).collect();
        let level = |_| {
            let nodes = functions.iter().filter(has_node).map(node).collect::<BTreeSet<Vec<_>>>().len();
            functions = functions.iter().flat_map(|rows| [cofactor(rows, 0), cofactor(rows, 1)]).collect();
            nodes
        };
        (rows, (0..vars).map(level).collect())
    };
    let length = (roots << vars) as u32;
    (0..values.pow(length))
        .map(|number| (0..length).map(|row| number / values.pow(row) % values).collect::<Vec<_>>())
        .filter(|rows| kind != Kind::Add || (0..values).all(|value| rows.contains(&value)))
        .map(with_profile)
        .collect()
}

#[test]
fn each_tuple_is_listed_once_and_ranks_back() {
    for small in small_classes() {
        let (context, mut unseen) = (context(class(small)), brute_force(small));
        context.distribution().unwrap().verify().unwrap();
        for size in context.sizes() {
            for (rank, diagram) in (0u32..).map(BigUint::from).zip(context.list(size).unwrap()) {
                let rows: Vec<_> = table(&diagram).into_iter().map(|value| value as usize).collect();
                assert_eq!(
                    (diagram.size(), Some(diagram.profile())),
                    (size, unseen.remove(&rows)),
                    "{small:?}"
                );
                assert_eq!(context.unrank(size, &rank).unwrap(), diagram, "{small:?}");
                assert_eq!(context.rank(&diagram).unwrap(), rank, "{small:?}");
            }
        }
        assert!(unseen.is_empty(), "{small:?}");
    }
}

#[test]
fn rules_on_levels_give_the_sizes_and_counts_of_brute_force() {
    for small @ (_, vars, ..) in small_classes().filter(|small| small.1 > 0) {
        let mut by_profile = HashMap::new();
        brute_force(small)
            .into_values()
            .for_each(|profile| *by_profile.entry(profile).or_insert(0usize) += 1);
        let ranges = [0..=0, 1..=1, 2..=2, 0..=2, 3..=4, 1..=9];
        for number in 0..ranges.len().pow(vars) {
            let rule = |var: u32| ranges[number / ranges.len().pow(var) % ranges.len()].clone();
            let class = (0..vars).fold(class(small), |class, var| class.level_nodes(var, rule(var)));
            let mut expected = BTreeMap::new();
            for (profile, count) in &by_profile {
                if (0..).zip(profile).all(|(var, nodes)| rule(var).contains(nodes)) {
                    let terminals = if small.0 == Kind::Bcdd { 1 } else { small.3 };
                    *expected.entry(profile.iter().sum::<usize>() + terminals).or_insert(0) += count;
                }
            }
            if expected.is_empty() {
                assert_refused(Context::new(class), ErrorKind::EmptyClass, "level");
                continue;
            }
            assert!(context(class.clone()).sizes().eq(expected.keys().copied()), "{class}");
            for (size, count) in expected {
                // A context of its own has tables that are cut down to this size.
                let context = context(class.clone());
                assert!((context.log_count(size).unwrap().log - (count as f64).ln()).abs() < 1e-9, "{class}");
                assert_eq!(context.count(size).unwrap(), count.into(), "{class}");
                assert_eq!(context.list(size).unwrap().count(), count, "{class}");
            }
        }
    }
}

#[test]
fn counts_equal_the_reference_and_the_closed_forms() {
    for case in reference()["several_roots_and_values"]["cases"].as_array().unwrap() {
        let flag = |key: &str| case.get(key).map_or(String::new(), |value| format!(" --{key} {value}"));
        let flags = ["kind", "vars", "roots", "terminals"].map(flag).concat();
        let printed = shell(&format!("bddsmith count --verify{flags}")).ok();
        let counts = printed.lines().map(|line| line.split_once('\t').unwrap());
        assert_eq!(
            counts.map(|(size, count)| (size, count.to_owned())).collect::<serde_json::Value>(),
            case["counts"]
        );
    }
    for small in [(Kind::Bcdd, 5, 9, 2), (Kind::Qdd, 2, 150, 2), (Kind::Add, 5, 2, 60), (Kind::Add, 40, 3, 1)]
    {
        context(class(small)).distribution().unwrap().verify().unwrap();
    }
}

#[test]
fn large_ranks_come_back() {
    for (small, size) in
        [((Kind::Bcdd, 12, 70, 2), 90), ((Kind::Add, 9, 5, 40), 110), ((Kind::Zdd, 30, 8, 2), 60)]
    {
        let context = context(class(small));
        for diagram in context.sample_batch(size, 1, 0..20).unwrap() {
            let rank = context.rank(&diagram).unwrap();
            let next = context.unrank(size, &(&rank + 1u8)).unwrap();
            assert!(context.list_from(size, &rank).unwrap().take(2).eq([diagram, next]));
        }
    }
}

#[test]
fn samples_are_uniform_by_every_method() {
    let cases = [
        ((Kind::Bcdd, 1, 4, 2), 2),
        ((Kind::Qdd, 1, 5, 2), 5),
        ((Kind::Add, 2, 2, 3), 4),
        ((Kind::Zdd, 2, 3, 2), 4),
    ];
    for ((small, size), method) in
        cases.iter().flat_map(|&case| [(case, Method::Exact), (case, Method::Guided)])
    {
        let context = Context::with_options(class(small), Options::default().method(method)).unwrap();
        let count = usize::try_from(context.count(size).unwrap()).unwrap();
        assert_uniform(
            context.sample_batch(size, 3, 0..40 * count as u64).unwrap(),
            count,
            &format!("{small:?}"),
        );
    }
    let whole_class = context(class((Kind::Bcdd, 2, 2, 2))).sample_batch(.., 3, 0..10_000).unwrap();
    assert_uniform(whole_class, 256, "all pairs");
}

#[test]
fn the_guide_samples_many_roots_and_terminals() {
    for (small, size) in [
        ((Kind::Add, 40, 50, 1000), 100_000),
        ((Kind::Add, 20, 1, 3000), 6100),
        ((Kind::Bcdd, 200, 2000, 2), 3000),
        ((Kind::Qdd, 30, 40, 2), 20_000),
    ] {
        let context = Context::with_options(class(small), Options::default().method(Method::Auto)).unwrap();
        let diagram = context.sample(size, 1, 0).unwrap();
        assert_eq!(
            (diagram.size(), diagram.roots().len(), diagram.terminals().max(2)),
            (size, small.2, small.3)
        );
        assert_eq!(
            bddsmith::Diagram::shared(small.0, small.1, diagram.nodes(), diagram.roots()).unwrap(),
            diagram
        );
    }
}

#[test]
fn shards_merge_only_within_one_class() {
    let part = |roots: usize, index: u32| {
        let context = context(class((Kind::Add, 4, roots, 3)));
        let (mut file, shard) = (Vec::new(), Shard::new(index, 2).unwrap());
        context.partial_count(context.sizes(), shard, None).unwrap().write(&mut file).unwrap();
        assert!(file.starts_with(b"bddsmith partial count, version 2\n"));
        PartialCount::read(&file).unwrap()
    };
    PartialCount::merge(&[("a", &part(2, 0)), ("b", &part(2, 1))]).unwrap().verify().unwrap();
    assert_refused(
        PartialCount::merge(&[("a", &part(2, 0)), ("b", &part(3, 1))]),
        ErrorKind::InvalidArgument,
        "3 roots",
    );
}

#[test]
fn the_command_takes_a_file_together_and_gives_its_twin() {
    let twin = "printf '96\\ne8\\n' > adder; bddsmith sample --like adder --together --seed 1 --format dddmp";
    let shape = |input: &str| shell(&format!("{input} | bddsmith info --together | sed -n 2,5p")).ok();
    assert_eq!(shape("printf '96\\ne8\\n'"), "variables\t3\nsize\t10\nprofile\t2,4,2\nroots\t2\n");
    assert_eq!(
        shape(&format!("{twin} | bddsmith convert --together --kind bdd")),
        shape("printf '96\\ne8\\n'")
    );
    let class = "--vars 5 --kind add --terminals 4 --roots 3";
    let ranked =
        format!("bddsmith unrank {class} --size 20 123456789 --format dddmp | bddsmith rank --together");
    assert_eq!(shell(&ranked).ok(), "123456789\n");
    shell("bddsmith count --vars 3 --terminals 3").refused("takes the kind add");
    shell("bddsmith sample --vars 2 --kind add --terminals 5").refused("too few to reach 5 terminals");
    shell("bddsmith count --vars 2 --roots 1e5").refused("limit of 65535");
    shell("bddsmith spines --vars 2 --roots 2").refused("not bdd with 2 roots");
}
