//! Every kind and subclass, against the subfunctions of every function of up to 4 variables.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use bddsmith::{BigUint, Class, Context, Diagram, ErrorKind, Kind, Support, TruthTable};

use crate::common::{assert_refused, context};

/// From the definition of each kind, with nothing from the library.
fn profile(kind: Kind, vars: u32, function: usize) -> Vec<usize> {
    let mut subfunctions =
        BTreeSet::from([(0..1 << vars).map(|row| function >> row & 1 == 1).collect::<Vec<_>>()]);
    let cofactor =
        |rows: &[bool], value: usize| rows.iter().copied().skip(value).step_by(2).collect::<Vec<_>>();
    let level = |_| {
        let has_node = |rows: &&Vec<bool>| match kind {
            Kind::Bdd | Kind::Bcdd => cofactor(rows, 0) != cofactor(rows, 1),
            Kind::Zdd => cofactor(rows, 1).contains(&true),
            _ => true,
        };
        let node = |rows: &Vec<bool>| {
            rows.iter().map(|&row| row ^ (kind == Kind::Bcdd && rows[0])).collect::<Vec<_>>()
        };
        let nodes = subfunctions.iter().filter(has_node).map(node).collect::<BTreeSet<_>>().len();
        subfunctions = subfunctions.iter().flat_map(|rows| [cofactor(rows, 0), cofactor(rows, 1)]).collect();
        nodes
    };
    (0..vars).map(level).collect()
}

fn function_of(diagram: &Diagram) -> usize {
    let value = |row: usize| {
        diagram.evaluate(&(0..diagram.vars()).map(|var| row >> var & 1 == 1).collect::<Vec<_>>())
    };
    (0..1 << diagram.vars()).map(|row| usize::from(value(row).unwrap()) << row).sum()
}

#[test]
fn each_function_is_listed_once_and_ranks_back() {
    for (&kind, vars) in Kind::ALL.iter().flat_map(|kind| (0..=4).map(move |vars| (kind, vars))) {
        let (context, mut seen) = (context(Class::new(vars).kind(kind)), vec![false; 1 << (1 << vars)]);
        for size in context.sizes() {
            for (rank, diagram) in (0u32..).map(BigUint::from).zip(context.list(size).unwrap()) {
                let function = function_of(&diagram);
                assert!(!std::mem::replace(&mut seen[function], true));
                assert_eq!((diagram.size(), diagram.profile()), (size, profile(kind, vars, function)));
                let table = TruthTable::from_fn(vars, |row| function >> row & 1 == 1).unwrap();
                assert_eq!(table.compact(kind).unwrap(), diagram);
                assert_eq!(diagram.truth_table().unwrap(), table);
                assert_eq!(context.unrank(size, &rank).unwrap(), diagram);
                assert_eq!(context.rank(&diagram).unwrap(), rank);
            }
        }
        assert!(seen.iter().all(|&seen| seen), "{kind} on {vars}");
    }
}

type Rule = Box<dyn Fn(&[usize]) -> bool>;

fn subclasses(class: &Class, vars: u32) -> Vec<(Class, Rule)> {
    let mut all: Vec<(Class, Rule)> = Vec::new();
    for (&support, width) in
        Support::ALL.iter().flat_map(|support| (0..=5).map(move |width| (support, width)))
    {
        let needed = match support {
            Support::Top => 1,
            Support::All => vars as usize,
            _ => 0,
        };
        for (var, nodes) in [(0, 0..=9), (0, 0..=0), (vars / 2, 2..=3), (vars - 1, 0..=1), (vars - 1, 2..=9)]
        {
            let class = class.clone().support(support).max_width(width).level_nodes(var, nodes.clone());
            let rule = move |profile: &[usize]| {
                !profile[..needed].contains(&0)
                    && profile.iter().all(|&here| here <= width)
                    && nodes.contains(&profile[var as usize])
            };
            all.push((class, Box::new(rule)));
        }
    }
    for number in 0..5usize.pow(vars) {
        let wanted: Vec<_> = (0..vars).map(|var| number / 5usize.pow(var) % 5).collect();
        all.push((class.clone().profile(&wanted), Box::new(move |profile| profile == wanted)));
    }
    all
}

#[test]
fn subclasses_have_the_counts_and_the_diagrams_of_brute_force() {
    for (&kind, vars) in Kind::ALL.iter().flat_map(|kind| (1..=4).map(move |vars| (kind, vars))) {
        let mut by_profile = HashMap::new();
        for function in 0..1 << (1 << vars) {
            *by_profile.entry(profile(kind, vars, function)).or_insert(0usize) += 1;
        }
        for (class, allows) in subclasses(&Class::new(vars).kind(kind), vars) {
            let mut expected = BTreeMap::new();
            for (profile, count) in by_profile.iter().filter(|(profile, _)| allows(profile)) {
                *expected.entry(profile.iter().sum::<usize>() + kind.terminals()).or_insert(0) += count;
            }
            if expected.is_empty() {
                assert_refused(Context::new(class), ErrorKind::EmptyClass, "level");
                continue;
            }
            let context = context(class.clone());
            let counts = context.distribution().unwrap();
            assert!(
                counts.iter().map(|(size, count)| (size, count.try_into().unwrap())).eq(expected.clone()),
                "{class}"
            );
            for (size, count) in expected {
                // A context of its own has tables that are cut down to this size.
                let context = Context::new(class.clone()).unwrap();
                let mut listed = 0;
                for (rank, diagram) in context.list(size).unwrap().enumerate() {
                    assert!(allows(&diagram.profile()), "{class}");
                    assert!(rank % 37 != 0 || context.rank(&diagram).unwrap() == rank.into(), "{class}");
                    listed += 1;
                }
                assert_eq!(listed, count, "{class}, size {size}");
            }
        }
    }
}
