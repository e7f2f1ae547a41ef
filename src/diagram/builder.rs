//! A unique table: makes nodes bottom-up, reduced by the rules of a kind.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::check::first_duplicate;
use super::{Diagram, Edge, Ends, Kind, Node, Postorder, check_size};
use crate::support::error::{Result, refuse};
use crate::support::memory::{Grow, collected, push, reserved};
use crate::support::work::{Work, poll};

pub struct Builder {
    graph: Diagram,
    /// Without it, equal nodes are merged at the end.
    unique: Option<FxHashMap<Node, Edge>>,
    /// The terminals of an add, by the bits of their numbers. They lie anywhere among the nodes.
    numbers: FxHashMap<u64, Edge>,
    /// How many nodes have been asked for.
    asked: usize,
}

impl Builder {
    pub fn new(kind: Kind, vars: u32) -> Result<Self> {
        let ends = if kind == Kind::Add { Ends { terminals: 0, ..Ends::of(kind) } } else { Ends::of(kind) };
        let graph = Diagram::with_room(ends, vars, 16)?;
        Ok(Self { graph, unique: Some(FxHashMap::default()), numbers: FxHashMap::default(), asked: 0 })
    }

    /// For nodes from another package, which nearly always differ. It is much quicker on many nodes, but two
    /// of its edges may stand for one function.
    pub fn for_distinct_nodes(kind: Kind, vars: u32) -> Result<Self> {
        Ok(Self { unique: None, ..Self::new(kind, vars)? })
    }

    /// The edge to the terminal that is worth `value`.
    pub fn terminal(&mut self, value: f64) -> Result<Edge> {
        match self.graph.kind {
            _ if value.is_nan() => refuse!(InvalidDiagram, "a terminal is not a number"),
            Kind::Add => self.numbers.grow(1)?,
            kind if value == 0.0 || value == 1.0 => return Ok(kind.constant(value == 1.0)),
            kind => refuse!(InvalidDiagram, "a terminal is worth {value}, and a {kind} has only 0 and 1"),
        }
        // Adding 0 makes the two zeros one.
        Ok(match self.numbers.entry((value + 0.0).to_bits()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                let terminal = Node::terminal(self.graph.vars, self.graph.nodes.len() as u32);
                *place.insert(append(&mut self.graph.nodes, terminal)?)
            }
        })
    }

    /// The edge for "if `var` then `high` else `low`". Both lie below `var`.
    pub fn node(&mut self, var: u32, low: Edge, high: Edge) -> Result<Edge> {
        self.asked += 1;
        poll(self.asked)?;
        let redundant = match self.graph.kind {
            Kind::Bdd | Kind::Bcdd | Kind::Add => low == high,
            Kind::Zdd => high == Kind::Zdd.constant(false),
            Kind::Qdd => false,
        };
        if redundant {
            return Ok(low);
        }
        let negate = high.is_negated();
        let node = Node { var, low: low.negated_if(negate), high: high.negated_if(negate) };
        let Some(unique) = &mut self.unique else {
            return Ok(append(&mut self.graph.nodes, node)?.negated_if(negate));
        };
        unique.grow(1)?;
        let regular = match unique.entry(node) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => *place.insert(append(&mut self.graph.nodes, node)?),
        };
        Ok(regular.negated_if(negate))
    }

    /// Makes all of `nodes`, in which children come first, and gives the edges for `roots`.
    pub fn copy(&mut self, nodes: &[Node], roots: &[Edge], worth: impl Fn(Edge) -> f64) -> Result<Vec<Edge>> {
        let mut images: Vec<Edge> = reserved(nodes.len())?;
        let image = |images: &[Edge], edge: Edge| edge.redirected(images[edge.index()]);
        for node in nodes {
            images.push(match node.var == self.graph.vars {
                true => self.terminal(worth(node.low))?,
                false => self.node(node.var, image(&images, node.low), image(&images, node.high))?,
            });
        }
        collected(roots.iter().map(|&root| image(&images, root)))
    }

    /// Makes room for so many nodes. It forgets the earlier ones, so none of the new may equal those.
    pub fn start_afresh(&mut self, nodes: usize) -> Result<()> {
        self.unique.insert(FxHashMap::default()).grow(nodes)
    }

    /// The diagram of some of the edges that were made.
    pub fn finish(self, roots: &[Edge], work: &Work) -> Result<Diagram> {
        if self.unique.is_none() && first_duplicate(&self.graph.nodes)?.is_some() {
            return self.merge(roots, work);
        }
        let Self { graph: Diagram { kind, vars, nodes, .. }, unique, numbers, .. } = self;
        drop(unique);
        if kind != Kind::Add {
            return Diagram::reachable(kind, vars, &nodes, roots, work);
        }
        let mut terminals =
            collected(numbers.into_iter().map(|(bits, edge)| (f64::from_bits(bits), edge.0)))?;
        terminals.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let ends = Ends { kind, roots: roots.len(), terminals: terminals.len() };
        let mut diagram = Diagram::with_room(ends, vars, nodes.len())?;
        let places = terminals.iter().map(|terminal| terminal.1).zip(0..);
        Postorder::with_room(nodes.len())?
            .write(&nodes, roots, places, &mut diagram, |place| work.poll(place))?;
        diagram.keeping_reached_terminals(|terminal| terminals[terminal.index()].0)
    }

    fn merge(self, roots: &[Edge], work: &Work) -> Result<Diagram> {
        let mut numbers = FxHashMap::default();
        numbers.grow(self.numbers.len())?;
        numbers.extend(self.numbers.iter().map(|(&bits, &terminal)| (terminal, f64::from_bits(bits))));
        let worth = |terminal| numbers.get(&terminal).copied().unwrap_or_else(|| self.graph.worth(terminal));
        let mut merged = Self::new(self.graph.kind, self.graph.vars)?;
        let roots = merged.copy(&self.graph.nodes, roots, worth)?;
        merged.finish(&roots, work)
    }
}

fn append(nodes: &mut Vec<Node>, node: Node) -> Result<Edge> {
    check_size(nodes.len() + 1)?;
    push(nodes, node).map(|()| Edge(nodes.len() as u32 - 1))
}
