//! A diagram made from the top down. Its entries are numbered as they appear, those of the roots first, and
//! become nodes or terminals later.

use super::{Diagram, Edge, Ends, Kind, Node, Postorder};
use crate::support::error::Result;
use crate::support::memory::{collected, filled};

/// How the roots meet the first frontier, and the last frontier the terminals.
#[derive(Clone, Debug)]
pub struct EndWiring {
    /// The entry of each root, with its sign. No root skips an entry that no earlier root has.
    pub roots: Vec<Edge>,
    /// All the terminals. The entries of the last frontier take them in this order.
    pub terminals: Vec<u32>,
}

impl EndWiring {
    /// All roots on one entry, and the terminals in order.
    pub fn new(ends: Ends) -> Result<Self> {
        Ok(Self { roots: filled(Edge(0), ends.roots)?, terminals: collected(0..ends.terminals as u32)? })
    }
}

pub struct TopDownBuilder {
    entries: Vec<Node>,
    postorder: Postorder,
}

impl TopDownBuilder {
    pub fn new(size: usize) -> Result<Self> {
        Ok(Self { entries: filled(Node::terminal(0, 0), size)?, postorder: Postorder::with_room(size)? })
    }

    /// Makes an entry a node.
    #[inline]
    pub fn set(&mut self, entry: u32, level: usize, [low, high]: [u32; 2], negated: bool) {
        self.entries[entry as usize] =
            Node { var: level as u32, low: Edge(low).negated_if(negated), high: Edge(high) };
    }

    /// Makes the last frontier the terminals, and `out` the diagram.
    pub fn finish<E>(
        &mut self,
        frontier: &[u32],
        ends: &EndWiring,
        out: &mut Diagram,
        poll: impl Fn(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let terminals = frontier.iter().copied().zip(ends.terminals.iter().copied());
        self.postorder.write(&self.entries, &ends.roots, terminals, out, poll)?;
        if out.kind == Kind::Zdd {
            for node in &mut out.nodes[2..] {
                node.high = if node.high == Edge(0) { node.low } else { node.high };
            }
        }
        Ok(())
    }
}

impl Diagram {
    /// Becomes what [`TopDownBuilder::finish`] gives for one function with the other sign, or the
    /// other order of the terminals. No node moves.
    pub(crate) fn flip(&mut self) {
        let swapped = |edge: Edge| Edge(edge.0 ^ u32::from(edge.0 < 2));
        if self.kind == Kind::Bcdd {
            self.roots[0] = !self.roots[0];
            return;
        }
        self.roots[0] = swapped(self.roots[0]);
        let is_zdd = self.kind == Kind::Zdd;
        for node in &mut self.nodes[2..] {
            let high = swapped(if is_zdd && node.high == node.low { Edge(0) } else { node.high });
            node.low = swapped(node.low);
            node.high = if is_zdd && high == Edge(0) { node.low } else { high };
        }
    }
}
