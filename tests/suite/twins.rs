//! Twins that keep their model's edges, and what `info` says of those.

use std::collections::BTreeMap;

use bddsmith::{Class, Context, Diagram, Edge, Kind, Method, Options};

use crate::common::{assert_uniform, context, shell};

/// Where each root's edge and each node's two edges go: to a level or a terminal, and with which sign.
fn kept(diagram: &Diagram) -> Vec<Vec<(u32, usize, bool)>> {
    let end = |edge: &Edge| {
        (diagram.nodes()[edge.index()].var, edge.index().min(diagram.terminals()), edge.is_negated())
    };
    let mut all: Vec<_> = diagram
        .nodes()
        .iter()
        .map(|node| vec![(node.var, 0, false), end(&node.low), end(&node.high)])
        .collect();
    all.sort();
    all.push(diagram.roots().iter().map(end).collect());
    all
}

#[test]
fn a_twin_is_uniform_among_the_listed_diagrams_with_its_edges() {
    let plain = Class::new(4);
    for (class, size) in [
        (plain.clone(), 9),
        (plain.clone(), 11),
        (plain.clone().kind(Kind::Bcdd), 8),
        (plain.clone().kind(Kind::Zdd), 10),
        (plain.kind(Kind::Qdd), 11),
        (Class::new(3).kind(Kind::Add).terminals(3), 9),
        (Class::new(3).roots(2), 9),
    ] {
        let mut families = BTreeMap::<_, Vec<_>>::new();
        context(class.clone())
            .list(size)
            .unwrap()
            .for_each(|diagram| families.entry(kept(&diagram)).or_default().push(diagram));
        let mut families: Vec<_> =
            families.into_values().filter(|family| (6..=72).contains(&family.len())).collect();
        families.sort_by_key(Vec::len);
        for family in [&families[0], &families[families.len() / 2], &families[families.len() - 1]] {
            let twins: Vec<_> =
                (0..30 * family.len() as u64).map(|index| family[0].rewired(1, index).unwrap()).collect();
            assert!(twins.iter().all(|twin| family.contains(twin)), "{class}");
            assert_uniform(twins, family.len(), &class.to_string());
        }
    }
}

#[test]
fn a_large_twin_is_valid_and_keeps_the_edges() {
    for kind in [Kind::Bdd, Kind::Bcdd, Kind::Zdd, Kind::Add] {
        let class = Class::new(20).kind(kind).roots(3);
        let model = Context::with_options(class, Options::default().method(Method::Guided))
            .unwrap()
            .sample(5000, 1, 0)
            .unwrap();
        let twin = model.rewired(1, 0).unwrap();
        assert_eq!(Diagram::shared(kind, 20, twin.nodes(), twin.roots()).unwrap(), twin);
        assert!(kept(&twin) == kept(&model) && twin != model && twin != model.rewired(1, 1).unwrap());
    }
}

#[test]
fn the_command_keeps_what_info_says_of_the_edges() {
    let model = "bddsmith sample --vars 10 --size 100 --seed 1 > model";
    let edges = |input: &str| shell(&format!("{model}; {input} | bddsmith info | tail -3")).ok();
    let twin = |keep: &str| edges(&format!("bddsmith sample --like model --keep {keep} --seed 2"));
    assert!(twin("edges") == edges("cat model") && twin("profile") != edges("cat model"));
    shell(&format!("{model}; bddsmith sample --like model --keep edges --roots 2"))
        .refused("keeps the roots");
    shell(&format!("{model}; bddsmith sample --like model --keep edges --work-limit 1e5"))
        .refused("--work-limit");

    // x0 & x2 has edges of the lengths 3, 2, 1 and 1.
    let described = shell("echo a0 | bddsmith info | tail -4").ok();
    assert_eq!(
        described,
        "true rows\t0.25\nwidth\t1\nmean edge length\t1.75\nedges to each terminal\t0.5,0.25\n"
    );
    let one_row = r#"{"kind":"zdd","vars":5000,"root":1,"nodes":[[5000,0,0],[5000,1,1]]}"#;
    assert!(shell(&format!("echo '{one_row}' | bddsmith info")).ok().contains("true rows\t7.080e-1506\n"));
}
