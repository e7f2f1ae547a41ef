//! One read-once function, and its diagram.

use rustc_hash::FxHashMap;

use super::members;
use super::tree::Tree;
use crate::diagram::{Diagram, Edge, Ends, Kind, Node};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, try_collected};
use crate::support::work::Work;

/// What building a diagram takes besides the diagram: a hash table that is at least 7/16 full, of 32 bytes an entry.
pub(crate) const BYTES_PER_NODE: f64 = 76.0;

/// Leaf `i` is the variable that comes `i`th in the support, and the gates alternate from the root down.
pub struct Formula {
    pub support: u128,
    /// Where each leaf went as the tree grew.
    pub places: Vec<usize>,
    /// Without a variable, AND is true and OR is false. One variable counts as an AND.
    pub is_or: bool,
    /// A bit for each leaf.
    pub negations: u128,
}

/// A gate, with the variables below it.
#[derive(Clone, Copy)]
struct Gate {
    vars: u128,
    dominant: bool,
}

/// A variable's sign, and the gates from it up to the root.
#[derive(Default)]
struct Literal {
    is_negated: bool,
    path: Vec<Gate>,
}

impl Formula {
    /// The functions that share one support and one tree.
    pub fn variants(leaves: usize) -> u64 {
        if leaves < 2 { 2 } else { 2 << leaves }
    }

    pub fn tree(&self) -> Tree {
        let mut tree = Tree::EMPTY;
        self.places.iter().for_each(|&place| tree.insert(place));
        tree
    }

    /// `size` is that of the diagram.
    pub fn diagram(&self, kind: Kind, vars: usize, size: usize, work: &Work) -> Result<Diagram> {
        let diagram = Diagram::with_room(Ends::of(kind), vars as u32, size)?;
        let mut building =
            Building { literals: self.literals(vars)?, known: FxHashMap::default(), diagram, work };
        building.known.grow(size)?;
        building.diagram.roots[0] =
            if self.support == 0 { kind.constant(!self.is_or) } else { building.node(self.support)? };
        Ok(building.diagram)
    }

    /// By variable.
    fn literals(&self, vars: usize) -> Result<Vec<Literal>> {
        let tree = self.tree();
        let mut below = filled(0, tree.gates)?;
        for (leaf, var) in members(self.support).enumerate() {
            tree.path(leaf).for_each(|gate| below[gate] |= 1 << var);
        }
        try_collected((0..vars).map(|var| {
            if self.support >> var & 1 == 0 {
                return Ok(Literal::default());
            }
            let leaf = (self.support & ((1 << var) - 1)).count_ones() as usize;
            let depths = (0..tree.path(leaf).count()).rev();
            let gate = |(gate, depth): (usize, usize)| Gate {
                vars: below[gate],
                dominant: self.is_or ^ (depth % 2 == 1),
            };
            Ok(Literal {
                is_negated: self.negations >> leaf & 1 == 1,
                path: collected(tree.path(leaf).zip(depths).map(gate))?,
            })
        }))
    }
}

/// A cofactor that is not constant is known from the variables that are left in it.
struct Building<'a> {
    literals: Vec<Literal>,
    known: FxHashMap<u128, Edge>,
    diagram: Diagram,
    work: &'a Work,
}

impl Building<'_> {
    /// It goes depth first and low child first, which is the order of a diagram's array.
    fn node(&mut self, left: u128) -> Result<Edge> {
        if let Some(&edge) = self.known.get(&left) {
            return Ok(edge);
        }
        let (low, high) = (self.child(left, false)?, self.child(left, true)?);
        let (negate, place) = (high.is_negated(), self.diagram.nodes.len());
        let node =
            Node { var: left.trailing_zeros(), low: low.negated_if(negate), high: high.negated_if(negate) };
        let edge = Edge::to(place as u32).negated_if(negate);
        self.diagram.nodes.push(node);
        self.known.insert(left, edge);
        self.work.poll(place).map(|()| edge)
    }

    /// The literal's value climbs until it meets a gate for which it is neutral, and which has other variables left.
    fn child(&mut self, left: u128, value: bool) -> Result<Edge> {
        let literal = &self.literals[left.trailing_zeros() as usize];
        let (value, mut left) = (value ^ literal.is_negated, left & (left - 1));
        for gate in &literal.path {
            if value == gate.dominant {
                left &= !gate.vars;
            } else if left & gate.vars != 0 {
                return self.node(left);
            }
        }
        Ok(self.diagram.kind.constant(value))
    }
}
