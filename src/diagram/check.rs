//! The rules of a node array.

use super::ahead::read_ahead;
use super::alike::{each_alike, hash};
use super::{Edge, Kind, Node, check_roots, check_size, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{collected, filled};

/// Says how many terminals it has.
pub fn check(kind: Kind, vars: u32, nodes: &[Node], roots: &[Edge]) -> Result<usize> {
    check_vars(vars.into())?;
    check_size(nodes.len())?;
    check_roots(roots.len())?;
    let terminals = check_terminals(kind, vars, nodes)?;
    roots.iter().try_for_each(|&root| check_root(kind, nodes, root))?;

    // Children are looked up at random, so their levels are kept in a small array of their own.
    let levels = collected(nodes.iter().map(|node| node.var as u16))?;
    let mut has_parent = filled(0u64, nodes.len().div_ceil(64))?;
    let mut reach = |edge: Edge| has_parent[edge.index() / 64] |= 1 << (edge.index() % 64);
    roots.iter().copied().for_each(&mut reach);
    let mut first_fault = None;
    for (index, &node) in nodes.iter().enumerate().skip(terminals) {
        read_ahead(nodes, index, &levels)?;
        if let Some(fault) = fault(kind, vars, node, &levels[..index]) {
            first_fault = Some((index, fault));
            break;
        }
        reach(node.low);
        reach(node.high);
    }
    let sound = &nodes[..first_fault.as_ref().map_or(nodes.len(), |fault| fault.0)];
    if let Some((index, earlier)) = first_duplicate(sound)? {
        refuse!(InvalidDiagram, "node {index} is a duplicate of node {earlier}");
    }
    if let Some((index, fault)) = first_fault {
        refuse!(InvalidDiagram, "node {index} {fault}");
    }
    let must_be_reached = if kind == Kind::Add { 0 } else { terminals }..nodes.len();
    match must_be_reached.rev().find(|&index| has_parent[index / 64] >> (index % 64) & 1 == 0) {
        Some(index) => refuse!(InvalidDiagram, "node {index} is not reachable from the root"),
        None => Ok(terminals),
    }
}

/// With the node that it repeats.
pub(super) fn first_duplicate(nodes: &[Node]) -> Result<Option<(usize, usize)>> {
    let mut first = None;
    let meet = |earlier: usize, later: usize| {
        let is_duplicate = nodes[earlier] == nodes[later];
        if is_duplicate && first.is_none_or(|(first, _)| later < first) {
            first = Some((later, earlier));
        }
        is_duplicate
    };
    each_alike(nodes.len(), |index| hash(nodes[index].var, nodes[index].low.0, nodes[index].high.0), meet)?;
    Ok(first)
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

/// What is wrong with a decision node that follows nodes on the levels `earlier`.
#[inline]
fn fault(kind: Kind, vars: u32, node: Node, earlier: &[u16]) -> Option<String> {
    let var = node.var;
    if var >= vars {
        return Some(format!("tests variable {var}, but the diagram has {}", plural(vars, "variable")));
    }
    for (side, edge) in [("low", node.low), ("high", node.high)] {
        let index = edge.index();
        if edge.is_negated() && (kind != Kind::Bcdd || side == "high") {
            return Some(format!("has a negated {side} edge, which the kind {kind} forbids"));
        }
        let Some(child) = earlier.get(index).copied().map(u32::from) else {
            return Some(format!("has a {side} edge to node {index}, which does not come before it"));
        };
        if child <= var {
            return Some(format!(
                "breaks the variable order: it tests variable {var}, and its {side} child, \
                 node {index}, tests variable {child}"
            ));
        }
        if !kind.skips_levels() && child != var + 1 {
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
