//! `info`.

use std::io::Write;

use bddsmith::{Diagram, Edge, Kind};

use crate::args::InfoArgs;
use crate::sink::Out;
use crate::{Result, input};

pub fn info(args: &InfoArgs) -> Result {
    let mut out = Out::open(args.output.as_deref())?;
    for (place, diagram) in input::diagrams(&args.input, None)?.1.iter().enumerate() {
        let (plain, complemented) = (diagram.convert(Kind::Bdd)?, diagram.convert(Kind::Bcdd)?);
        let profile: Vec<_> = diagram.profile().iter().map(usize::to_string).collect();
        if place > 0 {
            writeln!(out)?;
        }
        writeln!(out, "kind\t{}\nvariables\t{}\nsize\t{}", diagram.kind(), diagram.vars(), diagram.size())?;
        writeln!(out, "profile\t{}", profile.join(","))?;
        let sizes = [
            ("CUDD BDD, Sylvan, OxiDD BCDD", complemented.size()),
            ("CUDD ADD, OxiDD BDD", if plain.size() == 2 { 1 } else { plain.size() }),
            ("CUDD ZDD", zdd_nodes(&plain)),
            ("BuDDy", plain.size() - 2),
            ("lib-bdd", plain.root().index() + 1),
        ];
        sizes.iter().try_for_each(|(packages, size)| writeln!(out, "{packages}\t{size}"))?;
    }
    Out::finish(out)
}

/// Without building the zdd, which can be larger by the number of variables. It has each node whose
/// high edge is not false, and a node on each level that a function other than false passes by.
fn zdd_nodes(plain: &Diagram) -> usize {
    let nodes = plain.nodes();
    let mut passed = vec![0; nodes.len()];
    passed[plain.root().index()] = nodes[plain.root().index()].var;
    for node in &nodes[2..] {
        for child in [node.low.index(), node.high.index()] {
            passed[child] = passed[child].max(nodes[child].var - node.var - 1);
        }
    }
    nodes[2..].iter().filter(|node| node.high != Edge::to(0)).count()
        + passed[1..].iter().map(|&levels| levels as usize).sum::<usize>()
}
