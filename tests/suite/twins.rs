//! Twins that keep their model's edges, and what `info` says of those.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use bddsmith::{Class, Context, Diagram, Edge, Kind, Method, Node, Options};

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

/// The diagrams of a size that are twins of each other, from the smallest family with so many members to the largest.
fn families(class: &Class, size: usize, members: RangeInclusive<usize>) -> Vec<Vec<Diagram>> {
    let mut families = BTreeMap::<_, Vec<_>>::new();
    for diagram in context(class.clone()).list(size).unwrap() {
        families.entry(kept(&diagram)).or_default().push(diagram);
    }
    let mut families: Vec<_> =
        families.into_values().filter(|family| members.contains(&family.len())).collect();
    families.sort_by_key(Vec::len);
    families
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
        let families = families(&class, size, 6..=72);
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

/// Copies of a model on variables of their own, each with its own roots. Their twins are independent.
fn product(model: &Diagram, copies: u32) -> Diagram {
    let (terminals, vars) = (model.terminals(), model.vars() * copies);
    let mut nodes: Vec<_> =
        model.nodes()[..terminals].iter().map(|&node| Node { var: vars, ..node }).collect();
    let mut roots = Vec::new();
    for copy in 0..copies {
        let added = nodes.len() - terminals;
        let moved = |edge: Edge| {
            let place = Edge::to((edge.index() + if edge.index() < terminals { 0 } else { added }) as u32);
            if edge.is_negated() { !place } else { place }
        };
        let copied = |node: &Node| Node {
            var: node.var + copy * model.vars(),
            low: moved(node.low),
            high: moved(node.high),
        };
        nodes.extend(model.nodes()[terminals..].iter().map(copied));
        roots.extend(model.roots().iter().copied().map(moved));
    }
    Diagram::shared(model.kind(), vars, &nodes, &roots).unwrap()
}

/// The whole tree under an edge, with the variables counted from the first of their copy.
fn unfolded(diagram: &Diagram, edge: Edge, vars: u32) -> String {
    let (Node { var, low, high }, sign) =
        (diagram.nodes()[edge.index()], if edge.is_negated() { "-" } else { "" });
    match edge.index() < diagram.terminals() {
        true => format!("{sign}{}", edge.index()),
        false => format!(
            "{sign}({} {} {})",
            var % vars,
            unfolded(diagram, low, vars),
            unfolded(diagram, high, vars)
        ),
    }
}

/// In a large model, the few long moves cannot make up for a move that the sweeps lack.
#[test]
fn each_part_of_a_large_product_is_uniform() {
    const COPIES: u32 = 2000;
    for (class, size) in [
        (Class::new(2), 5),
        (Class::new(4), 9),
        (Class::new(4), 11),
        (Class::new(4).kind(Kind::Bcdd), 8),
        (Class::new(4).kind(Kind::Zdd), 10),
        (Class::new(3).kind(Kind::Add).terminals(3), 9),
        (Class::new(2).roots(4), 8),
        (Class::new(3).roots(2), 9),
    ] {
        let families = families(&class, size, 2..=48);
        for family in families.iter().rev().step_by(families.len().div_ceil(12)) {
            let twin = product(&family[0], COPIES).rewired(1, 0).unwrap();
            let part = |roots: &[Edge]| {
                roots.iter().map(|&root| unfolded(&twin, root, family[0].vars())).collect::<Vec<_>>()
            };
            let parts: Vec<_> = twin.roots().chunks(family[0].roots().len()).map(part).collect();
            assert_uniform(parts, family.len(), &format!("{class}: {:?}", family[0].nodes()));
        }
    }
}

/// Many levels of one node, or nearly full or full ones, lie over one narrow level, and each node is a root. With one node
/// over two, each output is the XOR or the XNOR of its own variable and a shared one.
#[test]
fn nodes_over_a_narrow_shared_level_get_uniform_children() {
    let node = |var, low, high| Node { var, low: Edge::to(low), high: Edge::to(high) };
    for (width, per_level, levels) in
        [(2, 1, 64), (2, 1, 4096), (2, 2, 2048), (3, 5, 2048), (3, 6, 2048), (4, 11, 1024)]
    {
        let mut nodes: Vec<_> = (0..width).map(|value| node(levels + 1, value, value)).collect();
        nodes.extend((0..width).map(|value| node(levels, value, (value + 1) % width)));
        let shared = width..2 * width;
        let pairs = shared.clone().flat_map(|low| shared.clone().map(move |high| (low, high)));
        let pairs = pairs.filter(|(low, high)| low != high).take(per_level);
        nodes.extend((0..levels).flat_map(|var| pairs.clone().map(move |(low, high)| node(var, low, high))));
        let roots: Vec<_> = (2 * width..nodes.len() as u32).map(Edge::to).collect();
        let model = Diagram::shared(Kind::Add, levels + 1, &nodes, &roots).unwrap();

        let children_of_first_roots = |twin: Diagram| {
            let at = |edge: Edge| twin.nodes()[edge.index()];
            let children =
                |roots: &[Edge]| [at(roots[0]).low, at(roots[0]).high].map(|child| at(child).low.index());
            twin.roots().chunks(per_level).map(children).collect::<Vec<_>>()
        };
        let twins = (0..4096 / u64::from(levels)).map(|index| model.rewired(1, index).unwrap());
        let what = format!("{levels} levels of {per_level} over {width}");
        assert_uniform(twins.flat_map(children_of_first_roots), (width * (width - 1)) as usize, &what);
    }
}
