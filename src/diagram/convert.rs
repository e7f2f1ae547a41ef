//! The same function as a diagram of another kind, in one pass over the array.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Builder, Diagram, Edge, Kind, check_size, signs};
use crate::support::error::Result;
use crate::support::memory::{Grow, copied, filled, reserved, try_collected};
use crate::support::work::Work;

impl Diagram {
    /// The same function as a diagram of another kind. It builds no truth table. An add
    /// converts if its values are 0 and 1.
    pub fn convert(&self, kind: Kind) -> Result<Self> {
        match self.as_kind(kind)? {
            Cow::Owned(converted) => Ok(converted),
            Cow::Borrowed(_) => {
                let (nodes, roots) = (copied(&self.nodes)?, copied(&self.roots)?);
                Ok(Self { nodes, roots, labels: self.labels.clone(), ..*self })
            }
        }
    }

    pub(crate) fn as_kind(&self, kind: Kind) -> Result<Cow<'_, Self>> {
        let converted = match (self.kind, kind) {
            _ if kind == self.kind => return Ok(Cow::Borrowed(self)),
            (Kind::Bdd, Kind::Bcdd) => signs::with_signs(self)?,
            (Kind::Bcdd, Kind::Bdd) => signs::without_signs(self)?,
            _ => self.rebuilt_as(kind)?,
        };
        Ok(Cow::Owned(converted.labelled(&self.labels)))
    }

    fn rebuilt_as(&self, kind: Kind) -> Result<Self> {
        if !(self.kind.ignores_skipped_levels() && kind.ignores_skipped_levels()) {
            check_size(total(&self.skipped_levels()?[self.terminals()..]))?;
        }
        let conversion = Conversion {
            source: self,
            target: kind,
            builder: Builder::new(kind, self.vars)?,
            images: reserved(self.size())?,
            lifted: FxHashMap::default(),
            falses: Vec::new(),
        };
        conversion.run()
    }

    /// For each node, the levels that the longest edge to it passes by. A kind that reads those
    /// differently needs a node for every one.
    fn skipped_levels(&self) -> Result<Vec<u32>> {
        let mut longest = filled(0, self.size())?;
        self.roots.iter().for_each(|root| longest[root.index()] = self.nodes[root.index()].var);
        for (_, node) in self.decisions() {
            for child in [node.low.index(), node.high.index()] {
                longest[child] = (self.nodes[child].var - node.var - 1).max(longest[child]);
            }
        }
        Ok(longest)
    }
}

/// The decision nodes of the function's zdd, without building it: it can be larger by the number of
/// variables. It has each node of the bdd whose high edge is not false, and a node on each level that
/// a function other than false passes by.
pub fn zdd_nodes(diagram: &Diagram) -> Result<usize> {
    let plain = diagram.as_kind(Kind::Bdd)?;
    let kept = plain.decisions().filter(|(_, node)| node.high != Kind::Bdd.constant(false)).count();
    Ok(kept + total(&plain.skipped_levels()?[1..]))
}

fn total(levels: &[u32]) -> usize {
    levels.iter().map(|&levels| levels as usize).sum()
}

struct Conversion<'a> {
    source: &'a Diagram,
    target: Kind,
    builder: Builder,
    /// For each source node, its image; then that of its negation, if the source has such edges.
    images: Vec<[Edge; 2]>,
    /// For a source edge, its image as seen from 1, 2, ... levels above its node.
    lifted: FxHashMap<Edge, Vec<Edge>>,
    /// The constant false as seen from each level. Only in a qdd do they differ.
    falses: Vec<Edge>,
}

impl Conversion<'_> {
    fn run(mut self) -> Result<Diagram> {
        let source = self.source;
        self.builder.start_afresh(source.size())?;
        self.falses = filled(self.builder.terminal(0.0)?, source.vars as usize + 1)?;
        for var in (0..source.vars).rev() {
            let below = self.falses[var as usize + 1];
            self.falses[var as usize] = self.builder.node(var, below, below)?;
        }
        for terminal in 0..source.terminals() as u32 {
            let value = source.worth(Edge(terminal));
            self.images.push([self.builder.terminal(value)?, self.builder.terminal(1.0 - value)?]);
        }
        for (_, node) in source.decisions() {
            let regular = self.node(node.var, node.low, node.high)?;
            let negation = match source.kind {
                Kind::Bcdd => self.node(node.var, !node.low, !node.high)?,
                _ => regular,
            };
            self.images.push([regular, negation]);
        }
        let roots = try_collected(source.roots.iter().map(|&root| self.image(root, 0)))?;
        self.builder.finish(&roots, &Work::current())
    }

    fn node(&mut self, var: u32, low: Edge, high: Edge) -> Result<Edge> {
        let (low, high) = (self.image(low, var + 1)?, self.image(high, var + 1)?);
        self.builder.node(var, low, high)
    }

    /// The image of a source edge that starts above `level`. Where the kinds read a skipped level
    /// differently, the image spells that level out.
    fn image(&mut self, edge: Edge, level: u32) -> Result<Edge> {
        let image = self.images[edge.index()][usize::from(edge.is_negated())];
        let var = self.source.nodes[edge.index()].var;
        if var == level || (self.source.kind.ignores_skipped_levels() && self.target.ignores_skipped_levels())
        {
            return Ok(image);
        }
        self.lifted.grow(1)?;
        let chain = self.lifted.entry(edge).or_default();
        for skipped in (level..var - chain.len() as u32).rev() {
            let low = chain.last().copied().unwrap_or(image);
            let high = match self.source.kind {
                Kind::Zdd => self.falses[skipped as usize + 1],
                _ => low,
            };
            chain.grow(1)?;
            chain.push(self.builder.node(skipped, low, high)?);
        }
        Ok(chain[(var - level - 1) as usize])
    }
}
