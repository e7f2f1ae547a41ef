//! A twin in which every edge ends on the level, or at the terminal, where it ends in the model.
//!
//! A walk starts at the model. Each move changes some edges, and is undone if the diagram is then not reduced or has
//! a node without a parent. A move is as likely as its reverse, so it keeps the uniform law. One long move can reach any
//! twin, so the walk tends to that law.
//!
//! Most moves are short, and sweep over the edges into one level at a time. Only nodes of one sort, whose levels and
//! children's levels agree, can become equal. Nodes lie by sort and each sort has its own set, so a sweep stays in the cache.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::diagram::{Diagram, Edge, Node};
use crate::support::error::Result;
use crate::support::limits::Limits;
use crate::support::memory::{Grow, collected, filled, push};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// Each sweep sends every edge to any node, and swaps it with any other. After 2, large twins shared no more with their
/// models than independent twins do.
const SWEEPS: usize = 12;

/// So many edges in a row are swapped with as many others in a row, which share their lines of the cache.
const SWAPS_IN_A_ROW: u32 = 16;

/// A sort is crowded if its nodes, and the pairs of equal children, take one in so many of the pairs. A change of one edge
/// then often fails, and over a level of two it always does.
const PAIRS_PER_CROWDED_NODE: u64 = 4;

/// Long moves are for the few nodes of a nearly full level, which no short move can change.
const LONG_MOVES: usize = 2000;
const EDGES_PER_LONG_MOVE: usize = 16;

/// The steps of an exact count that take as long as a move.
const WORK_PER_MOVE: f64 = 150.0;

/// Moves between two reports of progress.
const MOVES_PER_REPORT: usize = 1 << 14;

impl Diagram {
    /// A random twin that keeps, for every node, the levels or terminals that its low and its high edge go
    /// to. It has the same names, ids and values. Its law is that of a walk which tends to the uniform one
    /// among such twins. As with [`Method::Guided`](crate::Method::Guided), a later release may give another.
    /// [`Options::around`](crate::Options::around) gives it a progress callback and a work limit.
    pub fn rewired(&self, seed: u64, index: u64) -> Result<Self> {
        self.rewired_by(SWEEPS, &mut Stream::new(seed, index))
    }

    fn rewired_by(&self, sweeps: usize, stream: &mut Stream) -> Result<Self> {
        let (work, edges) = (Work::current(), 2 * self.size() + self.roots().len());
        let task = format!("rewiring {} nodes", self.size());
        Limits::current().check_work(task, WORK_PER_MOVE * (2 * sweeps * edges + LONG_MOVES) as f64)?;
        let mut walk = Walk::new(self, &work)?;
        work.begin(((sweeps + 1) * walk.movable.len()) as u64);
        for level in 0..walk.levels.len() {
            for _ in 0..sweeps {
                walk.sweep(level, stream, &work)?;
            }
        }
        let long_moves =
            if walk.movable.is_empty() { 0 } else { LONG_MOVES + walk.movable.len() / EDGES_PER_LONG_MOVE };
        for done in 1..=long_moves {
            walk.long_move(stream)?;
            if done % MOVES_PER_REPORT == 0 {
                work.advance((MOVES_PER_REPORT * EDGES_PER_LONG_MOVE) as u64)?;
            }
        }
        Ok(Self::reachable(self.kind(), self.vars(), &walk.nodes, &walk.roots, &work)?.labelled(&self.labels))
    }
}

/// Where an edge starts: twice the place of its node, plus 1 for a high edge. The roots follow the nodes.
type Slot = u32;

/// The sort of a node that has no other of its sort.
const ALONE: u32 = u32::MAX;

/// One with several nodes.
struct Level {
    nodes: Range<u32>,
    /// The places in `movable` of the edges into it.
    edges: Range<u32>,
    /// The nodes of each crowded sort that has both its children here.
    crowds: Vec<Range<u32>>,
}

struct Walk {
    nodes: Vec<Node>,
    roots: Vec<Edge>,
    forbids_equal_edges: bool,
    /// The edges that have a choice, by the level that they go to.
    movable: Vec<Slot>,
    levels: Vec<Level>,
    parents: Vec<u32>,
    sorts: Vec<u32>,
    /// For each sort, the children of its nodes.
    taken: Vec<FxHashSet<u64>>,
    /// The edges that the current move has changed, as they were.
    changes: Vec<(Slot, Edge)>,
    /// The nodes that have a set and that it has changed, each with the children that it had.
    changed_nodes: Vec<(u32, u64)>,
}

fn children(node: Node) -> u64 {
    u64::from(node.low.0) << 32 | u64::from(node.high.0)
}

impl Walk {
    fn new(model: &Diagram, work: &Work) -> Result<Self> {
        let (terminals, old) = (model.terminals(), model.nodes());
        let sort_of = |node: &Node| {
            [node.var, old[node.low.index()].var, old[node.high.index()].var].map(|var| !var as u16)
        };
        let mut order = collected(old.iter().zip(0u32..).map(|(node, place)| (sort_of(node), place)))?;
        work.sort(&mut order)?;
        let mut places = filled(Edge(0), old.len())?;
        order.iter().zip(0..).for_each(|(&(_, place), new)| places[place as usize] = Edge(new));
        let moved = |edge: Edge| edge.redirected(places[edge.index()]);
        let mut walk = Self {
            nodes: collected(order.iter().map(|&(_, place)| old[place as usize]).map(|node| Node {
                low: moved(node.low),
                high: moved(node.high),
                ..node
            }))?,
            roots: collected(model.roots().iter().copied().map(moved))?,
            forbids_equal_edges: model.kind().ignores_skipped_levels(),
            movable: Vec::new(),
            levels: Vec::new(),
            parents: filled(0, old.len())?,
            sorts: filled(ALONE, old.len())?,
            taken: Vec::new(),
            changes: Vec::new(),
            changed_nodes: Vec::new(),
        };
        let mut start = terminals;
        for sort in order[terminals..].chunk_by(|one, other| one.0 == other.0) {
            work.advance(0)?;
            walk.add_sort(start..start + sort.len())?;
            start += sort.len();
        }
        walk.find_movable(terminals, work)?;
        let mut start = terminals as u32;
        for sort in order[terminals..].chunk_by(|one, other| one.0 == other.0) {
            walk.note_if_crowded(start..start + sort.len() as u32)?;
            start += sort.len() as u32;
        }
        Ok(walk)
    }

    fn note_if_crowded(&mut self, sort: Range<u32>) -> Result<()> {
        let Node { low, high, .. } = self.nodes[sort.start as usize];
        let [low, high] = [low, high].map(|child| child.index() as u32);
        let place = self.levels.partition_point(|level| level.nodes.end <= low);
        let holds_both = |level: &&mut Level| level.nodes.contains(&low) && level.nodes.contains(&high);
        let Some(level) = self.levels.get_mut(place).filter(holds_both) else { return Ok(()) };
        let width = level.nodes.len() as u64;
        let is_crowded = PAIRS_PER_CROWDED_NODE * (sort.len() as u64 + width) >= width * width;
        if is_crowded { push(&mut level.crowds, sort) } else { Ok(()) }
    }

    fn add_sort(&mut self, nodes: Range<usize>) -> Result<()> {
        if nodes.len() == 1 {
            return Ok(());
        }
        // With twice the room, a set clears the marks of removed items without growing.
        let mut taken = FxHashSet::default();
        taken.grow(2 * nodes.len() + 2)?;
        taken.extend(self.nodes[nodes.clone()].iter().copied().map(children));
        self.sorts[nodes].fill(self.taken.len() as u32);
        push(&mut self.taken, taken)
    }

    fn find_movable(&mut self, terminals: usize, work: &Work) -> Result<()> {
        let slots = 2 * terminals as u32..(2 * self.nodes.len() + self.roots.len()) as u32;
        for slot in slots.clone() {
            work.poll(slot as usize)?;
            let child = self.edge(slot).index();
            self.parents[child] += 1;
        }
        // For each variable, where its next edge goes.
        let (mut next, mut start, mut edges) =
            (filled(None, self.nodes[0].var as usize + 1)?, terminals as u32, 0);
        for level in self.nodes[terminals..].chunk_by(|one, other| one.var == other.var) {
            let nodes = start..start + level.len() as u32;
            start = nodes.end;
            if level.len() > 1 {
                let first = edges;
                edges += self.parents[nodes.start as usize..nodes.end as usize].iter().sum::<u32>();
                next[level[0].var as usize] = Some(first);
                push(&mut self.levels, Level { nodes, edges: first..edges, crowds: Vec::new() })?;
            }
        }
        self.movable = filled(0, edges as usize)?;
        for slot in slots {
            work.poll(slot as usize)?;
            let child = self.edge(slot).index();
            if let Some(place) = &mut next[self.nodes[child].var as usize] {
                self.movable[*place as usize] = slot;
                *place += 1;
            }
        }
        Ok(())
    }

    #[inline]
    fn edge(&mut self, slot: Slot) -> &mut Edge {
        let size = self.nodes.len();
        match self.nodes.get_mut(slot as usize / 2) {
            Some(node) if slot.is_multiple_of(2) => &mut node.low,
            Some(node) => &mut node.high,
            None => &mut self.roots[slot as usize - 2 * size],
        }
    }

    fn sweep(&mut self, level: usize, stream: &mut Stream, work: &Work) -> Result<()> {
        let Level { nodes, edges, .. } = &self.levels[level];
        let (nodes, edges) = (nodes.clone(), edges.clone());
        for first in edges.clone().step_by(MOVES_PER_REPORT) {
            let places = first..edges.end.min(first + MOVES_PER_REPORT as u32);
            let mut other = 0;
            for place in places.clone() {
                let goes_on = (place - first) % SWAPS_IN_A_ROW != 0 && other + 1 < edges.end as usize;
                other = if goes_on { other + 1 } else { any_of(&edges, stream) };
                let slot = self.movable[place as usize];
                let child = self.edge(slot).index();
                // Taking a node's only parent would be undone.
                if self.parents[child] > 1 {
                    self.change(slot, any_of(&nodes, stream))?;
                    self.keep_or_undo();
                }
                self.swap(slot, self.movable[other])?;
                self.keep_or_undo();
            }
            work.advance(places.len() as u64)?;
        }
        (0..self.levels[level].crowds.len())
            .try_for_each(|crowd| self.sweep_crowd(level, crowd, stream, work))
    }

    /// Each node draws both its children afresh, and then trades them with another node of its sort.
    fn sweep_crowd(&mut self, level: usize, crowd: usize, stream: &mut Stream, work: &Work) -> Result<()> {
        let (children, crowd) = (self.levels[level].nodes.clone(), self.levels[level].crowds[crowd].clone());
        for node in crowd.clone() {
            work.poll(node as usize)?;
            (0..2).try_for_each(|side| self.change(2 * node + side, any_of(&children, stream)))?;
            self.keep_or_undo();
            let other = any_of(&crowd, stream) as u32;
            (0..2).try_for_each(|side| self.swap(2 * node + side, 2 * other + side))?;
            self.keep_or_undo();
        }
        Ok(())
    }

    /// Each change sends any edge to any node of its level, or swaps it with any other into that level. Another
    /// follows with a chance of 1 in 4.
    fn long_move(&mut self, stream: &mut Stream) -> Result<()> {
        while self.changes.is_empty() || stream.below(4) == 0 {
            let place = stream.below(self.movable.len() as u64) as u32;
            let (slot, level) = (
                self.movable[place as usize],
                &self.levels[self.levels.partition_point(|level| level.edges.end <= place)],
            );
            match stream.coin() {
                true => self.swap(slot, self.movable[any_of(&level.edges, stream)])?,
                false => self.change(slot, any_of(&level.nodes, stream))?,
            }
        }
        self.keep_or_undo();
        Ok(())
    }

    #[inline]
    fn swap(&mut self, one: Slot, other: Slot) -> Result<()> {
        let [of_one, of_other] = [one, other].map(|slot| self.edge(slot).index());
        self.change(one, of_other).and(self.change(other, of_one))
    }

    /// The edge keeps its sign.
    #[inline]
    fn change(&mut self, slot: Slot, target: usize) -> Result<()> {
        let (old, node) = (*self.edge(slot), slot / 2);
        push(&mut self.changes, (slot, old))?;
        let has_set = self.sorts.get(node as usize).is_some_and(|&sort| sort != ALONE);
        if has_set && self.changed_nodes.iter().all(|&(changed, _)| changed != node) {
            push(&mut self.changed_nodes, (node, children(self.nodes[node as usize])))?;
        }
        self.set(slot, old.redirected(Edge::to(target as u32)));
        Ok(())
    }

    #[inline]
    fn set(&mut self, slot: Slot, edge: Edge) {
        let old = std::mem::replace(self.edge(slot), edge);
        self.parents[old.index()] -= 1;
        self.parents[edge.index()] += 1;
    }

    #[inline]
    fn keep_or_undo(&mut self) {
        let breaks_rule = |&(slot, old): &(Slot, Edge)| {
            let is_redundant = |node: &Node| self.forbids_equal_edges && node.low == node.high;
            self.parents[old.index()] == 0 || self.nodes.get(slot as usize / 2).is_some_and(is_redundant)
        };
        if self.changes.iter().any(breaks_rule) || !self.take_new_children() {
            while let Some((slot, edge)) = self.changes.pop() {
                self.set(slot, edge);
            }
        }
        self.changes.clear();
        self.changed_nodes.clear();
    }

    /// Changes nothing, and says so, if two nodes have become equal.
    #[inline]
    fn take_new_children(&mut self) -> bool {
        let Self { nodes, sorts, taken, changed_nodes, .. } = self;
        let entries = || {
            changed_nodes
                .iter()
                .map(|&(node, old)| (sorts[node as usize] as usize, old, children(nodes[node as usize])))
        };
        entries().for_each(|(sort, old, _)| _ = taken[sort].remove(&old));
        let Some(added) = entries().position(|(sort, _, new)| !taken[sort].insert(new)) else { return true };
        entries().take(added).for_each(|(sort, _, new)| _ = taken[sort].remove(&new));
        entries().for_each(|(sort, old, _)| _ = taken[sort].insert(old));
        false
    }
}

#[inline]
fn any_of(numbers: &Range<u32>, stream: &mut Stream) -> usize {
    numbers.start as usize + stream.below(numbers.len() as u64) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Class, Context, Kind, Method, Options};

    /// A number for each node that does not depend on its place, but on what lies two steps below it and on
    /// how many parents those nodes have.
    fn marks(diagram: &Diagram) -> FxHashSet<[u32; 14]> {
        let (nodes, mut parents) = (diagram.nodes(), vec![0; diagram.size()]);
        diagram
            .decisions()
            .for_each(|(_, node)| [node.low, node.high].iter().for_each(|child| parents[child.index()] += 1));
        let mark = |place: usize| {
            let mut tree = [place; 7];
            (1..7).for_each(|at| {
                tree[at] = [nodes[tree[(at - 1) / 2]].high, nodes[tree[(at - 1) / 2]].low][at % 2].index()
            });
            std::array::from_fn(|at| if at < 7 { nodes[tree[at]].var } else { parents[tree[at - 7]] })
        };
        (0..nodes.len()).map(mark).collect()
    }

    /// Twins of one model are held against those of another twin, which a far longer walk has made.
    #[test]
    fn a_large_twin_has_forgotten_its_model() {
        let guided = |class| Context::with_options(class, Options::default().method(Method::Guided)).unwrap();
        let random = |class: Class| guided(class).sample(30_000, 1, 0).unwrap();
        // The words with 60 ones among 240, whose nodes have at most two parents each.
        let mut builder = crate::diagram::Builder::new(Kind::Bdd, 240).unwrap();
        let mut row: Vec<_> = (0..=61).map(|ones| builder.terminal(f64::from(ones == 60)).unwrap()).collect();
        for var in (0..240).rev() {
            (0..=60).for_each(|ones| row[ones] = builder.node(var, row[ones], row[ones + 1]).unwrap());
        }
        let regular = builder.finish(&row[..1], &Work::current()).unwrap();
        for model in [random(Class::new(40)), random(Class::new(19).kind(Kind::Bcdd)), regular] {
            let twin = |sweeps, seed| marks(&model.rewired_by(sweeps, &mut Stream::new(seed, 0)).unwrap());
            let (own, far) = (marks(&model), twin(10 * SWEEPS, 1));
            let shared = |sweeps, with: &FxHashSet<_>| twin(sweeps, 2).intersection(with).count() as f64;
            let usual = [
                own.intersection(&far).count() as f64,
                twin(10 * SWEEPS, 3).intersection(&far).count() as f64,
            ];
            let is_usual = |sweeps| {
                [&own, &far].into_iter().zip(usual).all(|(with, usual)| {
                    (shared(sweeps, with) - usual).abs() < 5.0 * (2.0 * usual + 4.0).sqrt()
                })
            };
            assert!(is_usual(SWEEPS) && !is_usual(0));
        }
    }
}
