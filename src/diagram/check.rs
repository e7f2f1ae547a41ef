//! The rules of a node array.

use rustc_hash::FxHashMap;

use super::{Edge, Kind, Node, check_roots, check_size, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{Grow, filled};

pub fn check(kind: Kind, vars: u32, nodes: &[Node], roots: &[Edge]) -> Result<()> {
    check_vars(vars.into())?;
    check_size(nodes.len())?;
    check_roots(roots.len())?;
    let terminals = check_terminals(kind, vars, nodes)?;
    roots.iter().try_for_each(|&root| check_root(kind, nodes, root))?;

    let mut first_place = FxHashMap::default();
    first_place.grow(nodes.len())?;
    let mut has_parent = filled(false, nodes.len())?;
    roots.iter().for_each(|root| has_parent[root.index()] = true);
    for (index, &node) in nodes.iter().enumerate().skip(terminals) {
        if let Some(fault) = fault(kind, vars, node, &nodes[..index]) {
            refuse!(InvalidDiagram, "node {index} {fault}");
        }
        if let Some(earlier) = first_place.insert(node, index as u32) {
            refuse!(InvalidDiagram, "node {index} is a duplicate of node {earlier}");
        }
        has_parent[node.low.index()] = true;
        has_parent[node.high.index()] = true;
    }
    let must_be_reached = if kind == Kind::Add { 0 } else { terminals }..nodes.len();
    match must_be_reached.rev().find(|&index| !has_parent[index]) {
        Some(index) => refuse!(InvalidDiagram, "node {index} is not reachable from the root"),
        None => Ok(()),
    }
}

/// Says how many there are.
fn check_terminals(kind: Kind, vars: u32, nodes: &[Node]) -> Result<usize> {
    let terminals = match kind {
        Kind::Add => nodes.iter().take_while(|node| node.var == vars).count().max(1),
        _ => kind.terminals(),
    };
    for index in 0..terminals {
        if nodes.get(index) != Some(&Node::terminal(vars, index as u32)) {
            let terminals = plural(terminals, "terminal");
            refuse!(
                InvalidDiagram,
                "node {index} must be the terminal ({vars}, {index}, {index}): \
                 this {kind} starts with {terminals}"
            );
        }
    }
    Ok(terminals)
}

fn check_root(kind: Kind, nodes: &[Node], root: Edge) -> Result<()> {
    let index = root.index();
    let Some(node) = nodes.get(index) else {
        let size = plural(nodes.len(), "node");
        refuse!(InvalidDiagram, "the root is node {index}, but the array has {size}");
    };
    if root.is_negated() && kind != Kind::Bcdd {
        refuse!(InvalidDiagram, "the root is negated, which only a bcdd allows");
    }
    if !kind.skips_levels() && node.var != 0 {
        refuse!(InvalidDiagram, "the root, node {index}, skips variable 0, which a qdd forbids");
    }
    Ok(())
}

/// What is wrong with a decision node that follows `earlier`.
fn fault(kind: Kind, vars: u32, node: Node, earlier: &[Node]) -> Option<String> {
    let var = node.var;
    if var >= vars {
        return Some(format!("tests variable {var}, but the diagram has {}", plural(vars, "variable")));
    }
    for (side, edge) in [("low", node.low), ("high", node.high)] {
        let index = edge.index();
        if edge.is_negated() && (kind != Kind::Bcdd || side == "high") {
            return Some(format!("has a negated {side} edge, which the kind {kind} forbids"));
        }
        let Some(child) = earlier.get(index) else {
            return Some(format!("has a {side} edge to node {index}, which does not come before it"));
        };
        if child.var <= var {
            return Some(format!(
                "breaks the variable order: it tests variable {var}, and its {side} child, \
                 node {index}, tests variable {}",
                child.var
            ));
        }
        if !kind.skips_levels() && child.var != var + 1 {
            return Some(format!("has a {side} edge that skips variable {}, which a qdd forbids", var + 1));
        }
    }
    match kind {
        Kind::Bdd | Kind::Bcdd | Kind::Add if node.low == node.high => {
            Some(format!("is redundant: both its edges go to node {}", node.low.index()))
        }
        Kind::Zdd if node.high == kind.constant(false) => {
            Some("is redundant: its high edge is false, which a zdd suppresses".into())
        }
        _ => None,
    }
}
