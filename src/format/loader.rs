//! Nodes as other packages number them, children first, checked as they come.

use std::cell::Cell;

use super::by_id::ById;
use crate::diagram::{Builder, Diagram, Edge, Kind, check_vars};
use crate::support::error::{Result, plural, refuse};
use crate::support::memory::try_collected;
use crate::support::work::Work;

/// A node's number in the file, and whether the edge negates it.
pub type Reference = (u64, bool);

/// Is set once a file of a BDD has a node with equal children. A ZDD may have those.
pub type LooksLikeZdd = Cell<bool>;

pub struct Loader<'a> {
    looks_like_zdd: &'a LooksLikeZdd,
    kind: Kind,
    vars: u32,
    builder: Builder,
    known: ById<Known>,
}

struct Known {
    edge: Edge,
    var: u16,
    is_used: bool,
}

impl<'a> Loader<'a> {
    pub fn new(kind: Kind, vars: u64, looks_like_zdd: &'a LooksLikeZdd) -> Result<Self> {
        let vars = check_vars(vars)?;
        Ok(Self {
            looks_like_zdd,
            kind,
            vars,
            builder: Builder::for_distinct_nodes(kind, vars)?,
            known: ById::new(),
        })
    }

    /// For the formats in which 0 is false and 1 is true.
    pub fn with_terminals(kind: Kind, vars: u64, looks_like_zdd: &'a LooksLikeZdd) -> Result<Self> {
        let mut loader = Self::new(kind, vars, looks_like_zdd)?;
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
        if low == high && matches!(self.kind, Kind::Bdd | Kind::Bcdd) {
            self.looks_like_zdd.set(true);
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
        if let Some(id) = self.known.iter().filter(|(_, known)| !known.is_used).map(|(id, _)| id).min() {
            refuse!(Format, "no root reaches node {id}: the file is truncated or inconsistent");
        }
        drop(self.known);
        self.builder.finish(&roots, &Work::current())
    }

    pub fn knows(&mut self, id: u64) -> bool {
        self.known.get_mut(id).is_some()
    }

    fn follow(&mut self, (id, negated): Reference) -> Option<(Edge, u32)> {
        let known = self.known.get_mut(id)?;
        known.is_used = true;
        Some((known.edge.negated_if(negated), known.var.into()))
    }

    fn define(&mut self, id: u64, known: Known) -> Result<()> {
        if self.known.get_mut(id).is_some() {
            refuse!(Format, "node {id} is defined twice");
        }
        self.known.insert(id, known)
    }
}
