//! From a diagram back to its formula.
//!
//! At a node of a read-once function, the neutral value of the top variable's gate leaves all other variables. The dominant
//! value also takes away those below that gate. So the supports along one path tell every gate.

use super::formula::Formula;
use super::members;
use super::tree::Profiler;
use crate::diagram::{Diagram, Edge};
use crate::support::error::Result;
use crate::support::memory::{check_room, reserved};
use crate::support::work::Work;

/// More than the lists of a formula take.
const LIST_BYTES: usize = 1 << 16;

struct Gate {
    vars: u128,
    is_or: bool,
}

/// `None` unless the function is read-once. The diagram is a bdd or a bcdd with one root.
pub fn formula_of(diagram: &Diagram, work: &Work) -> Result<Option<Formula>> {
    let mut supports: Vec<u128> = reserved(diagram.size())?;
    supports.resize(diagram.terminals(), 0);
    for (_, node) in diagram.decisions() {
        supports.push(1 << node.var | supports[node.low.index()] | supports[node.high.index()]);
    }
    check_room(LIST_BYTES)?;
    let Some(formula) = guess(diagram, &supports) else { return Ok(None) };
    let nodes = diagram.size() - diagram.terminals();
    if Profiler::new().profile(&formula.tree(), nodes).is_none_or(|(_, sum)| sum != nodes) {
        return Ok(None);
    }
    let built = formula.diagram(diagram.kind(), diagram.vars() as usize, diagram.size(), work)?;
    Ok(((built.nodes(), built.root()) == (diagram.nodes(), diagram.root())).then_some(formula))
}

/// It is right if the function is read-once.
fn guess(diagram: &Diagram, supports: &[u128]) -> Option<Formula> {
    let (truth, support_of) = (diagram.kind().constant(true), |edge: Edge| supports[edge.index()]);
    // For each variable: whether its high edge is the neutral one, and where the other leads.
    let (mut edge, mut steps) = (diagram.root(), Vec::new());
    while support_of(edge) != 0 {
        let (node, left) = (diagram.nodes()[edge.index()], support_of(edge));
        let [low, high] = [node.low, node.high].map(|child| child.negated_if(edge.is_negated()));
        let rest = left & (left - 1);
        let is_high = if rest == 0 { high == truth } else { support_of(high) == rest };
        edge = if is_high { high } else { low };
        (support_of(edge) == rest).then_some(())?;
        steps.push((left, is_high, if is_high { low } else { high }));
    }
    let (mut gates, mut negations) = (Vec::new(), 0);
    for &(left, is_high, dominant) in steps.iter().rev() {
        let rest = left & (left - 1);
        let is_or =
            rest != 0 && add_leaf(&mut gates, left ^ rest, rest & !support_of(dominant), dominant == truth);
        negations = negations << 1 | u128::from(is_high == is_or);
    }
    let support = support_of(diagram.root());
    let is_or = gates.iter().find(|gate| gate.vars == support).map_or(edge != truth, |root| root.is_or);
    Some(Formula { support, places: places(&gates, support)?, is_or, negations })
}

/// Puts a variable under one gate with its siblings, and says whether that gate is an OR.
fn add_leaf(gates: &mut Vec<Gate>, leaf: u128, siblings: u128, root_is_or: bool) -> bool {
    let is_above = |gate: &Gate| gate.vars & siblings == siblings && gate.vars != siblings;
    let parent = gates.iter().filter(|gate| is_above(gate)).min_by_key(|gate| gate.vars);
    let is_or = parent.map_or(root_is_or, |parent| !parent.is_or);
    gates.iter_mut().filter(|gate| is_above(gate)).for_each(|gate| gate.vars |= leaf);
    match gates.iter_mut().find(|gate| gate.vars == siblings) {
        Some(gate) if gate.is_or == is_or => gate.vars |= leaf,
        found => {
            // Without this variable, the children of its one sibling had moved up into the parent.
            if found.is_none() && siblings.count_ones() > 1 {
                gates.push(Gate { vars: siblings, is_or: !is_or });
            }
            gates.push(Gate { vars: siblings | leaf, is_or });
        }
    }
    is_or
}

/// Each leaf goes to the lowest gate that it shares with earlier ones.
fn places(gates: &[Gate], support: u128) -> Option<Vec<usize>> {
    let mut made: Vec<u128> = Vec::new();
    let place = |(leaf, var): (usize, usize)| {
        if leaf == 0 {
            return Some(0);
        }
        let earlier = support & ((1 << var) - 1);
        let gate = gates
            .iter()
            .map(|gate| gate.vars)
            .filter(|vars| vars >> var & 1 == 1 && vars & earlier != 0)
            .min()?;
        if let Some(number) = made.iter().position(|&vars| vars == gate) {
            return Some(number);
        }
        let sibling = match members(earlier).position(|var| 1 << var == gate & earlier) {
            Some(sibling) => sibling,
            None => leaf + made.iter().position(|vars| vars & earlier == gate & earlier)?,
        };
        made.push(gate);
        Some(made.len() - 1 + sibling)
    };
    members(support).enumerate().map(place).collect()
}
