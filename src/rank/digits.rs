//! A diagram as its shape and its wiring: the digits of its rank.

use std::ops::Range;

use super::pairs::{Pair, TakenPairs};
use crate::diagram::{Diagram, Edge, EndWiring, Ends, Kind, Node};
use crate::support::error::Result;
use crate::support::memory::{check_room, filled};

/// The boundary below `level`: the nodes above it, and the width of its frontier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub level: usize,
    pub nodes: usize,
    pub width: usize,
}

/// The nodes of a level and the width of the frontier above it, in the order of ranks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Candidate {
    pub nodes: usize,
    pub width: usize,
}

#[derive(Clone, Debug)]
pub struct RankDigits {
    /// For each boundary, the nodes above it.
    pub nodes_above: Vec<usize>,
    /// For each boundary, the width of its frontier.
    pub widths: Vec<usize>,
    /// For each node, top level first.
    pub choices: Vec<Choice>,
    pub ends: EndWiring,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Choice {
    /// Which entry of the frontier above it the node is.
    pub position: usize,
    /// How many entries it adds to the next frontier.
    pub new: usize,
    /// In which of the ways to do that.
    pub digit: u64,
}

impl RankDigits {
    /// With only its last boundary filled in.
    pub fn ending(ends: Ends, vars: usize, nodes: usize, width: usize) -> Result<Self> {
        let (choices, ends) = (filled(Choice::default(), nodes)?, EndWiring::new(ends)?);
        Ok(Self { nodes_above: filled(nodes, vars + 1)?, widths: filled(width, vars + 1)?, choices, ends })
    }

    pub fn of(diagram: &Diagram) -> Result<Self> {
        let mut ends = EndWiring::new(diagram.ends())?;
        check_room(256 * diagram.size() + 48 * diagram.vars() as usize)?;
        let (kind, vars, nodes) = (diagram.kind(), diagram.vars() as usize, diagram.nodes());
        let (mut frontier, mut positions) = (Vec::new(), vec![None; nodes.len()]);
        for (entry, root) in ends.roots.iter_mut().zip(diagram.roots()) {
            *entry = root.redirected(Edge::to(position_of(*root, &mut positions, &mut frontier) as u32));
        }
        let mut digits =
            Self { nodes_above: vec![0], widths: vec![frontier.len()], choices: Vec::new(), ends };
        let mut taken = TakenPairs::default();
        for var in 0..vars as u32 {
            let (chosen, passing): (Vec<_>, Vec<_>) =
                frontier.iter().copied().enumerate().partition(|&(_, index)| nodes[index].var == var);
            frontier = passing.into_iter().map(|(_, index)| index).collect();
            for (position, &index) in frontier.iter().enumerate() {
                positions[index] = Some(position);
            }
            taken.clear();
            for (position, index) in chosen {
                let (node, entries) = (as_counted(kind, nodes[index]), frontier.len());
                let [low, high] =
                    [node.low, node.high].map(|child| position_of(child, &mut positions, &mut frontier));
                let new = frontier.len() - entries;
                let digit =
                    taken.digit(kind, entries, new, Pair { low, high, negated: node.low.is_negated() });
                digits.choices.push(Choice { position, new, digit });
            }
            digits.nodes_above.push(digits.choices.len());
            digits.widths.push(frontier.len());
        }
        let unreached = (0..diagram.terminals()).filter(|&terminal| positions[terminal].is_none());
        digits.ends.terminals =
            frontier.into_iter().chain(unreached).map(|terminal| terminal as u32).collect();
        Ok(digits)
    }

    pub fn vars(&self) -> usize {
        self.widths.len() - 1
    }

    /// The places of a level's nodes among the choices.
    pub fn level(&self, level: usize) -> Range<usize> {
        self.nodes_above[level]..self.nodes_above[level + 1]
    }

    /// The entries that pass a level by.
    pub fn passing(&self, level: usize) -> usize {
        self.widths[level] - self.level(level).len()
    }

    pub fn state_below(&self, level: usize) -> State {
        State { level, nodes: self.nodes_above[level + 1], width: self.widths[level + 1] }
    }

    pub fn candidate(&self, level: usize) -> Candidate {
        Candidate { nodes: self.level(level).len(), width: self.widths[level] }
    }

    pub fn set_candidate(&mut self, level: usize, candidate: Candidate) {
        self.nodes_above[level] = self.nodes_above[level + 1] - candidate.nodes;
        self.widths[level] = candidate.width;
    }
}

/// A node that is not in the frontier yet joins it at the end.
fn position_of(edge: Edge, positions: &mut [Option<usize>], frontier: &mut Vec<usize>) -> usize {
    *positions[edge.index()].get_or_insert_with(|| {
        frontier.push(edge.index());
        frontier.len() - 1
    })
}

/// A zdd is counted as the bdd that has `(low, false)` wherever it has `(low, low)`.
fn as_counted(kind: Kind, node: Node) -> Node {
    if kind == Kind::Zdd && node.low == node.high { Node { high: Edge(0), ..node } } else { node }
}
