//! A diagram made from the top down. Its entries are numbered as they appear, the root first, and
//! become nodes or terminals later.

use super::{Diagram, Edge, Kind, Node, Postorder};
use crate::support::error::Result;
use crate::support::memory::filled;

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

    /// Makes the last frontier the terminals, false first, and `out` the diagram. `flip` negates it.
    pub fn finish<E>(
        &mut self,
        frontier: &[u32],
        flip: bool,
        out: &mut Diagram,
        poll: impl Fn(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let negate_root = out.kind == Kind::Bcdd && flip;
        let swap = u32::from(flip && !negate_root);
        let terminals = frontier.iter().zip(0..).map(|(&entry, terminal)| (entry, terminal ^ swap));
        self.postorder.write(&self.entries, &[Edge(0).negated_if(negate_root)], terminals, out, poll)?;
        if out.kind == Kind::Zdd {
            for node in &mut out.nodes[2..] {
                node.high = if node.high == Edge(0) { node.low } else { node.high };
            }
        }
        Ok(())
    }
}

impl Diagram {
    /// Becomes what [`TopDownBuilder::finish`] gives with the other `flip`. No node moves.
    pub(crate) fn flip(&mut self) {
        let swapped = |edge: Edge| Edge(edge.0 ^ u32::from(edge.0 < 2));
        if self.kind == Kind::Bcdd {
            self.roots[0] = !self.roots[0];
            return;
        }
        self.roots.iter_mut().for_each(|root| *root = swapped(*root));
        let is_zdd = self.kind == Kind::Zdd;
        for node in &mut self.nodes[2..] {
            let high = swapped(if is_zdd && node.high == node.low { Edge(0) } else { node.high });
            node.low = swapped(node.low);
            node.high = if is_zdd && high == Edge(0) { node.low } else { high };
        }
    }
}
