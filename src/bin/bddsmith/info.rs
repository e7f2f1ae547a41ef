//! `info`.

use std::io::Write;

use bddsmith::unstable::{Number, zdd_nodes};
use bddsmith::{Diagram, Kind};

use crate::args::InfoArgs;
use crate::sink::Out;
use crate::{Result, input};

pub fn info(args: &InfoArgs) -> Result {
    let mut out = Out::open(args.output.path())?;
    for (place, diagram) in input::diagrams(&args.input, None)?.1.iter().enumerate() {
        let sizes = sizes(diagram)?;
        if place > 0 {
            writeln!(out)?;
        }
        describe(diagram, &mut out)?;
        sizes.iter().try_for_each(|(packages, size)| writeln!(out, "{packages}\t{size}"))?;
    }
    Out::finish(out)
}

fn describe(diagram: &Diagram, out: &mut impl Write) -> std::io::Result<()> {
    let profile: Vec<_> = diagram.profile().iter().map(usize::to_string).collect();
    writeln!(out, "kind\t{}\nvariables\t{}\nsize\t{}", diagram.kind(), diagram.vars(), diagram.size())?;
    writeln!(out, "profile\t{}", profile.join(","))?;
    if diagram.roots().len() > 1 {
        writeln!(out, "roots\t{}", diagram.roots().len())?;
    }
    if diagram.kind() == Kind::Add {
        writeln!(out, "terminals\t{}", diagram.terminals())?;
    }
    // As in JSON, so that no name can break the line.
    let values: Vec<_> = diagram.values().iter().copied().map(Number).collect();
    for (key, list) in [
        ("values", serde_json::to_string(&values)?),
        ("names", serde_json::to_string(diagram.names())?),
        ("ids", serde_json::to_string(diagram.ids())?),
        ("root names", serde_json::to_string(diagram.root_names())?),
    ] {
        if list != "[]" {
            writeln!(out, "{key}\t{list}")?;
        }
    }
    Ok(())
}

/// As each package that can hold the diagram counts it.
fn sizes(diagram: &Diagram) -> Result<Vec<(&'static str, usize)>> {
    if diagram.kind() == Kind::Add {
        return Ok(vec![("CUDD ADD", diagram.size())]);
    }
    let plain = diagram.convert(Kind::Bdd)?;
    let is_one_constant = plain.size() == 2 && plain.roots().iter().all(|&root| root == plain.root());
    let mut sizes = vec![
        ("CUDD BDD, Sylvan, OxiDD BCDD", diagram.convert(Kind::Bcdd)?.size()),
        ("CUDD ADD, OxiDD BDD", plain.size() - usize::from(is_one_constant)),
        ("CUDD ZDD", zdd_nodes(&plain)?),
        ("BuDDy", plain.size() - 2),
    ];
    sizes.extend((plain.roots().len() == 1).then(|| ("lib-bdd", plain.root().index() + 1)));
    Ok(sizes)
}
