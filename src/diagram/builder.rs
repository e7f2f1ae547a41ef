//! A unique table: makes nodes bottom-up, reduced by the rules of a kind.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Diagram, Edge, Kind, Node, check_size};
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::work::Work;

pub struct Builder {
    graph: Diagram,
    unique: FxHashMap<Node, Edge>,
}

impl Builder {
    pub fn new(kind: Kind, vars: u32) -> Result<Self> {
        Ok(Self { graph: Diagram::with_room(kind, vars, 16)?, unique: FxHashMap::default() })
    }

    /// The edge for "if `var` then `high` else `low`". Both lie below `var`.
    pub fn node(&mut self, var: u32, low: Edge, high: Edge) -> Result<Edge> {
        let redundant = match self.graph.kind {
            Kind::Bdd | Kind::Bcdd => low == high,
            Kind::Zdd => high == Kind::Zdd.constant(false),
            Kind::Qdd => false,
        };
        if redundant {
            return Ok(low);
        }
        let negate = high.is_negated();
        let node = Node { var, low: low.negated_if(negate), high: high.negated_if(negate) };
        self.unique.grow(1)?;
        let regular = match self.unique.entry(node) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let nodes = &mut self.graph.nodes;
                check_size(nodes.len() + 1)?;
                nodes.grow(1)?;
                nodes.push(node);
                *place.insert(Edge(nodes.len() as u32 - 1))
            }
        };
        Ok(regular.negated_if(negate))
    }

    /// For a caller that goes up level by level: forgets the nodes below, and makes room for so many.
    pub fn start_level(&mut self, nodes: usize) -> Result<()> {
        self.unique = FxHashMap::default();
        self.unique.grow(nodes)
    }

    /// The diagram of the last edge that is needed.
    pub fn finish(self, root: Edge, work: &Work) -> Result<Diagram> {
        drop(self.unique);
        Diagram::reachable_within(self.graph.kind, self.graph.vars, &self.graph.nodes, root, work)
    }

    /// The diagram of one of the edges made so far.
    pub fn diagram(&self, root: Edge) -> Result<Diagram> {
        Diagram::reachable(self.graph.kind, self.graph.vars, &self.graph.nodes, root)
    }
}
