//! `info`.

use std::f64::consts::{LN_2, LOG10_E};
use std::io::Write;

use bddsmith::unstable::{Number, zdd_nodes};
use bddsmith::{Diagram, Edge, Kind};

use crate::args::InfoArgs;
use crate::sink::Out;
use crate::{Result, input};

pub fn info(args: &InfoArgs) -> Result {
    args.limit.apply();
    let mut out = Out::open(args.output.path())?;
    for (place, diagram) in input::diagrams(&args.input, None)?.1.iter().enumerate() {
        let plain = (diagram.kind() != Kind::Add).then(|| diagram.convert(Kind::Bdd)).transpose()?;
        let sizes = plain.as_ref().map_or_else(|| Ok(vec![("CUDD ADD", diagram.size())]), sizes)?;
        if place > 0 {
            writeln!(out)?;
        }
        describe(diagram, &mut out)?;
        sizes.iter().try_for_each(|(packages, size)| writeln!(out, "{packages}\t{size}"))?;
        plain.iter().try_for_each(|plain| writeln!(out, "true rows\t{}", true_rows(plain).join(",")))?;
        describe_edges(diagram, &mut out)?;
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

/// As each package that can hold its functions counts them.
fn sizes(plain: &Diagram) -> Result<Vec<(&'static str, usize)>> {
    let is_one_constant = plain.size() == 2 && plain.roots().iter().all(|&root| root == plain.root());
    let mut sizes = vec![
        ("CUDD BDD, Sylvan, OxiDD BCDD", plain.convert(Kind::Bcdd)?.size()),
        ("CUDD ADD, OxiDD BDD", plain.size() - usize::from(is_one_constant)),
        ("CUDD ZDD", zdd_nodes(plain)?),
        ("BuDDy", plain.size() - 2),
    ];
    sizes.extend((plain.roots().len() == 1).then(|| ("lib-bdd", plain.root().index() + 1)));
    Ok(sizes)
}

/// The share for each root. It goes through logarithms, since that of a feature model can be under any double.
fn true_rows(plain: &Diagram) -> Vec<String> {
    let mut logs = vec![f64::NEG_INFINITY, 0.0];
    for node in &plain.nodes()[2..] {
        let (low, high) = (logs[node.low.index()], logs[node.high.index()]);
        logs.push(low.max(high) + (-(low - high).abs()).exp().ln_1p() - LN_2);
    }
    let share = |root: &Edge| match logs[root.index()] {
        f64::NEG_INFINITY => decimal(0.0),
        log if log > -7.0 => decimal(log.exp()),
        log => {
            // A mantissa that would round to 10 belongs to the next exponent.
            let exponent = (log * LOG10_E - 9.9995f64.log10()).floor() + 1.0;
            format!("{:.3}e{exponent}", 10f64.powf(log * LOG10_E - exponent))
        }
    };
    plain.roots().iter().map(share).collect()
}

/// The terminals of a Boolean diagram are false and true. In a bcdd those are the two signs of an edge.
fn describe_edges(diagram: &Diagram, out: &mut impl Write) -> std::io::Result<()> {
    let (nodes, is_signed) = (diagram.nodes(), diagram.kind() == Kind::Bcdd);
    let (decisions, mut length) = (&nodes[diagram.terminals()..], 0.0);
    let mut to_terminals = vec![0.0; diagram.terminals() + usize::from(is_signed)];
    for (node, edge) in decisions.iter().flat_map(|node| [(node, node.low), (node, node.high)]) {
        length += f64::from(nodes[edge.index()].var - node.var);
        if edge.index() < diagram.terminals() {
            to_terminals[if is_signed { usize::from(!edge.is_negated()) } else { edge.index() }] += 1.0;
        }
    }
    let mean = |sum: f64| decimal(sum / (2 * decisions.len()).max(1) as f64);
    writeln!(
        out,
        "width\t{}\nmean edge length\t{}",
        diagram.profile().iter().max().unwrap_or(&0),
        mean(length)
    )?;
    writeln!(
        out,
        "edges to each terminal\t{}",
        to_terminals.into_iter().map(mean).collect::<Vec<_>>().join(",")
    )
}

/// To six places, without zeros at the end.
fn decimal(number: f64) -> String {
    ((number * 1e6).round() / 1e6).to_string()
}
