//! The canonical order: depth-first postorder from each root in turn, low child first.

use super::{Diagram, Edge, MAX_VARS, Node};
use crate::support::error::Result;
use crate::support::memory::{prefetch_one, reserved};
use crate::support::work::poll;

const UNSEEN: u32 = u32::MAX;

/// Whether a children-first array is in canonical order already, with no node to spare. It reads only along
/// the walk, so it is much quicker than writing the array anew.
pub fn is_canonical(nodes: &[Node], terminals: usize, roots: &[Edge]) -> Result<bool> {
    let (mut ancestors, mut next) = (reserved(nodes.len().min(MAX_VARS as usize))?, terminals);
    for root in roots {
        let mut at = root.index();
        while at >= next {
            let (low, high) = (nodes[at].low.index(), nodes[at].high.index());
            if low.max(high) >= next {
                ancestors.push(at);
                at = if low >= next { low } else { high };
            } else if at == next {
                poll(next)?;
                (at, next) = (ancestors.pop().unwrap_or(at), next + 1);
            } else {
                return Ok(false);
            }
        }
    }
    Ok(next == nodes.len())
}

/// Room for the walk, which a listing uses again and again.
pub struct Postorder {
    new_index: Vec<u32>,
    ancestors: Vec<u32>,
}

impl Postorder {
    pub fn with_room(size: usize) -> Result<Self> {
        Ok(Self { new_index: reserved(size)?, ancestors: reserved(size.min(MAX_VARS as usize))? })
    }

    /// Makes `out` the part of `graph` that `roots` reach. The graph is acyclic, in any order;
    /// `terminals` gives the place of each terminal in it, and its place in a diagram. `poll`
    /// is called with each node's place, and can stop the walk.
    pub fn write<E>(
        &mut self,
        graph: &[Node],
        roots: &[Edge],
        terminals: impl Iterator<Item = (u32, u32)>,
        out: &mut Diagram,
        poll: impl Fn(usize) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.new_index.clear();
        self.new_index.resize(graph.len(), UNSEEN);
        let new_index = &mut self.new_index[..];
        for (in_graph, in_diagram) in terminals {
            new_index[in_graph as usize] = in_diagram;
        }
        out.nodes.truncate(out.terminals());

        for (root, new_root) in roots.iter().zip(&mut out.roots) {
            let mut at = root.index();
            while new_index[at] == UNSEEN {
                let node = graph[at];
                // A large graph is not in the cache. Its four places are then fetched at once, and not in turn.
                prefetch_one(&graph[node.low.index()]);
                prefetch_one(&graph[node.high.index()]);
                let (low, high) = (new_index[node.low.index()], new_index[node.high.index()]);
                if low == UNSEEN || high == UNSEEN {
                    self.ancestors.push(at as u32);
                    at = if low == UNSEEN { node.low.index() } else { node.high.index() };
                } else {
                    poll(out.nodes.len())?;
                    new_index[at] = out.nodes.len() as u32;
                    let low = node.low.redirected(Edge(low));
                    out.nodes.push(Node { var: node.var, low, high: Edge(high) });
                    at = self.ancestors.pop().map_or(at, |parent| parent as usize);
                }
            }
            *new_root = root.redirected(Edge(new_index[root.index()]));
        }
        Ok(())
    }
}
