//! A twin in which every edge ends on the level, or at the terminal, where it ends in the model.
//!
//! A walk starts at the model. Each move changes some edges, and is undone if the diagram is then not
//! reduced or has a node without a parent. A move is as likely as its reverse, and one long move can reach any
//! twin, so the walk tends to the uniform law.

use rustc_hash::FxHashMap;

use crate::diagram::{Diagram, Edge, Node};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, copied, filled, push};
use crate::support::stream::Stream;
use crate::support::work::Work;

const MOVES_FOR_EACH_EDGE: usize = 30;
const MORE_MOVES: usize = 2000;

impl Diagram {
    /// A random twin that keeps, for every node, the levels or terminals that its low and its high edge go
    /// to. It has the same names, ids and values. Its law is that of a walk which tends to the uniform one
    /// among such twins. As with [`Method::Guided`](crate::Method::Guided), a later release may give another.
    pub fn rewired(&self, seed: u64, index: u64) -> Result<Self> {
        let (mut walk, stream) = (Walk::new(self)?, &mut Stream::new(seed, index));
        if !walk.movable.is_empty() {
            (0..MOVES_FOR_EACH_EDGE * walk.movable.len() + MORE_MOVES)
                .try_for_each(|_| walk.try_move(stream))?;
        }
        let twin = Self::reachable(self.kind(), self.vars(), &walk.nodes, &walk.roots, &Work::new(1, None))?;
        Ok(twin.labelled(&self.labels))
    }
}

/// Where an edge starts: twice the place of its node, plus 1 for a high edge. The roots follow the nodes.
type Slot = u32;

struct Walk {
    nodes: Vec<Node>,
    roots: Vec<Edge>,
    forbids_equal_edges: bool,
    /// The places of the nodes, by level.
    by_level: Vec<u32>,
    /// The edges that have a choice, by the level that they go to.
    movable: Vec<Slot>,
    /// Where each level starts in those two lists.
    starts: Vec<[u32; 2]>,
    parents: Vec<u32>,
    copies: FxHashMap<Node, u32>,
    /// How many rules are broken.
    faults: i64,
    /// The edges that the current move has changed, as they were.
    changes: Vec<(Slot, Edge)>,
}

impl Walk {
    fn new(model: &Diagram) -> Result<Self> {
        let mut walk = Self {
            nodes: copied(model.nodes())?,
            roots: copied(model.roots())?,
            forbids_equal_edges: model.kind().ignores_skipped_levels(),
            by_level: collected(model.terminals() as u32..model.size() as u32)?,
            movable: Vec::new(),
            starts: Vec::new(),
            parents: filled(0, model.size())?,
            copies: FxHashMap::default(),
            faults: 0,
            changes: Vec::new(),
        };
        walk.copies.grow(model.size())?;
        walk.copies.extend(model.nodes().iter().map(|&node| (node, 1)));
        walk.by_level.sort_unstable_by_key(|&place| (model.nodes()[place as usize].var, place));
        let mut widths = filled(0, model.vars() as usize + 1)?;
        model.decisions().for_each(|(_, node)| widths[node.var as usize] += 1);
        let mut targets = Vec::new();
        for slot in 2 * model.terminals() as u32..(2 * model.size() + model.roots().len()) as u32 {
            let child = walk.edge(slot).index();
            walk.parents[child] += 1;
            if widths[walk.nodes[child].var as usize] > 1 {
                push(&mut targets, (walk.nodes[child].var, slot))?;
            }
        }
        targets.sort_unstable();
        walk.starts = collected((0..=model.vars()).map(|level| {
            let nodes = walk.by_level.partition_point(|&place| walk.nodes[place as usize].var < level);
            [nodes as u32, targets.partition_point(|target| target.0 < level) as u32]
        }))?;
        walk.movable = collected(targets.into_iter().map(|target| target.1))?;
        Ok(walk)
    }

    fn edge(&mut self, slot: Slot) -> &mut Edge {
        let size = self.nodes.len();
        match self.nodes.get_mut(slot as usize / 2) {
            Some(node) if slot.is_multiple_of(2) => &mut node.low,
            Some(node) => &mut node.high,
            None => &mut self.roots[slot as usize - 2 * size],
        }
    }

    /// Each change sends an edge to any node of its level, or swaps the ends of two edges to one level. Another
    /// follows with a chance of 1 in 4.
    fn try_move(&mut self, stream: &mut Stream) -> Result<()> {
        while self.changes.is_empty() || stream.below(4) == 0 {
            let slot = self.movable[stream.below(self.movable.len() as u64) as usize];
            let (child, is_swap) = (self.edge(slot).index(), stream.coin());
            let level = self.nodes[child].var as usize;
            let [start, end] = [level, level + 1].map(|level| self.starts[level][usize::from(is_swap)]);
            let other = (start + stream.below((end - start).into()) as u32) as usize;
            let target =
                if is_swap { self.edge(self.movable[other]).index() } else { self.by_level[other] as usize };
            self.change(slot, target)?;
            if is_swap {
                self.change(self.movable[other], child)?;
            }
        }
        if self.faults > 0 {
            while let Some((slot, edge)) = self.changes.pop() {
                self.set(slot, edge)?;
            }
        }
        self.changes.clear();
        Ok(())
    }

    /// The edge keeps its sign.
    fn change(&mut self, slot: Slot, target: usize) -> Result<()> {
        let old = *self.edge(slot);
        push(&mut self.changes, (slot, old))?;
        self.set(slot, old.redirected(Edge::to(target as u32)))
    }

    fn set(&mut self, slot: Slot, edge: Edge) -> Result<()> {
        let before = self.nodes.get(slot as usize / 2).copied();
        let old = std::mem::replace(self.edge(slot), edge);
        self.parents[old.index()] -= 1;
        self.faults += i64::from(self.parents[old.index()] == 0) - i64::from(self.parents[edge.index()] == 0);
        self.parents[edge.index()] += 1;
        let Some(before) = before else { return Ok(()) };
        let (after, is_redundant) =
            (self.nodes[slot as usize / 2], |node: Node| self.forbids_equal_edges && node.low == node.high);
        self.faults += i64::from(is_redundant(after)) - i64::from(is_redundant(before));
        self.copies.grow(2)?;
        if let Some(copies @ 2..) = self.copies.remove(&before) {
            self.copies.insert(before, copies - 1);
            self.faults -= 1;
        }
        let copies = self.copies.entry(after).or_default();
        *copies += 1;
        self.faults += i64::from(*copies > 1);
        Ok(())
    }
}
