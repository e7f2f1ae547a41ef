//! Nodes as other packages number them, children first, checked as they come.

use rustc_hash::FxHashMap;

use crate::diagram::{Builder, Diagram, Edge, Kind, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::{Grow, push, try_collected};
use crate::support::work::Work;

/// A node's number in the file, and whether the edge negates it.
pub type Reference = (u64, bool);

pub struct Loader {
    kind: Kind,
    vars: u32,
    builder: Builder,
    /// Most files number their nodes in turn. These are the first ones that are, from `first_id` on.
    in_turn: Vec<Known>,
    first_id: u64,
    others: FxHashMap<u64, Known>,
}

struct Known {
    edge: Edge,
    var: u16,
    is_used: bool,
}

impl Loader {
    pub fn new(kind: Kind, vars: u64) -> Result<Self> {
        let vars = check_vars(vars)?;
        let builder = Builder::for_distinct_nodes(kind, vars)?;
        Ok(Self { kind, vars, builder, in_turn: Vec::new(), first_id: 0, others: FxHashMap::default() })
    }

    /// For the formats in which 0 is false and 1 is true.
    pub fn with_terminals(kind: Kind, vars: u64) -> Result<Self> {
        let mut loader = Self::new(kind, vars)?;
        loader.terminal(0, 0.0)?;
        loader.terminal(1, 1.0)?;
        Ok(loader)
    }

    pub fn terminal(&mut self, id: u64, value: f64) -> Result<()> {
        let edge = self.builder.terminal(value)?;
        self.define(id, Known { edge, var: self.vars as u16, is_used: true })
    }

    pub fn node(&mut self, id: u64, var: u32, low: Reference, high: Reference) -> Result<()> {
        if var >= self.vars {
            refuse!(
                Format,
                "node {id} tests variable {var}, but the file has {}",
                plural(self.vars, "variable")
            );
        }
        let mut child = |child: Reference| match self.follow(child) {
            Some(_) if child.1 && self.kind != Kind::Bcdd => {
                refuse!(Format, "node {id} has a negated edge, and the kind {} has none", self.kind)
            }
            Some((edge, child_var)) if child_var > var => Ok(edge),
            Some(_) => {
                refuse!(Format, "node {id} breaks the variable order: its child {} is not below it", child.0)
            }
            None => refuse!(
                Format,
                "node {id} has the child {}, which is missing, comes later or makes a cycle",
                child.0
            ),
        };
        let (low, high) = (child(low)?, child(high)?);
        let edge = self.builder.node(var, low, high)?;
        self.define(id, Known { edge, var: var as u16, is_used: false })
    }

    /// The diagram of the roots. Every node must be under one: else the file has lost its end.
    pub fn finish(mut self, roots: &[Reference]) -> Result<Diagram> {
        let root = |&root: &Reference| match self.follow(root) {
            Some(_) if root.1 && self.kind != Kind::Bcdd => {
                refuse!(Format, "a root is negated, which the kind {} forbids", self.kind)
            }
            Some((edge, _)) => Ok(edge),
            None => refuse!(Format, "the root, node {}, is missing", root.0),
        };
        let roots = try_collected(roots.iter().map(root))?;
        let in_turn =
            self.in_turn.iter().zip(0..).map(|(known, place)| (self.first_id.wrapping_add(place), known));
        let all = in_turn.chain(self.others.iter().map(|(&id, known)| (id, known)));
        if let Some(id) = all.filter(|(_, known)| !known.is_used).map(|(id, _)| id).min() {
            refuse!(Format, "no root reaches node {id}: the file is truncated or inconsistent");
        }
        drop((self.in_turn, self.others));
        self.builder.finish(&roots, &Work::new(1, None))
    }

    fn find(&mut self, id: u64) -> Option<&mut Known> {
        let place = usize::try_from(id.wrapping_sub(self.first_id)).unwrap_or(usize::MAX);
        self.in_turn.get_mut(place).or_else(|| self.others.get_mut(&id))
    }

    fn follow(&mut self, (id, negated): Reference) -> Option<(Edge, u32)> {
        let known = self.find(id)?;
        known.is_used = true;
        Some((known.edge.negated_if(negated), known.var.into()))
    }

    fn define(&mut self, id: u64, known: Known) -> Result<()> {
        if self.find(id).is_some() {
            refuse!(Format, "node {id} is defined twice");
        }
        if self.in_turn.is_empty() {
            self.first_id = id;
        }
        if id.wrapping_sub(self.first_id) == self.in_turn.len() as u64 {
            return push(&mut self.in_turn, known);
        }
        self.others.grow(1).map(|()| _ = self.others.insert(id, known))
    }
}
