//! Spines, pools, level ranks and weights (the paper's section 3, and its weight of a node).

use std::fmt;

use num_bigint::BigUint;

use crate::diagram::{Diagram, Edge, Kind, Node};
use crate::support::error::{Result, refuse};
use crate::support::memory::{check_room, collected};
use crate::support::product::{decimal_product, product};
use crate::support::work::poll;

/// The tree that a depth-first search of a diagram follows, low child first, without the terminals.
///
/// As text, a node is `var(low,high)`, and a non-tree edge is `-`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spine {
    pub(super) vars: u32,
    pub(super) nodes: Vec<SpineNode>,
}

/// A node of a [`Spine`]. A non-tree edge is `None`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SpineNode {
    /// The variable that it tests.
    pub var: u32,
    /// The place of its low child in the spine.
    pub low: Option<usize>,
    /// The place of its high child in the spine.
    pub high: Option<usize>,
}

/// For each node, whether its low and its high edge are the first to reach a decision node.
pub fn tree_edges(nodes: &[Node], root: Edge, vars: u32) -> Result<Vec<[bool; 2]>> {
    check_room(3 * nodes.len() + 96 * vars as usize)?;
    let mut edges = vec![[false; 2]; nodes.len()];
    let mut reached: Vec<_> = nodes.iter().map(|node| node.var == vars).collect();
    let mut unexplored = vec![(root.index(), 1), (root.index(), 0)];
    for step in 0.. {
        let Some((parent, side)) = unexplored.pop() else { break };
        poll(step)?;
        let node = nodes[parent];
        let child = [node.low, node.high][side].index();
        if !std::mem::replace(&mut reached[child], true) {
            edges[parent][side] = true;
            unexplored.extend([(child, 1), (child, 0)]);
        }
    }
    Ok(edges)
}

impl Spine {
    /// The spine of a plain diagram. A constant has the empty spine.
    pub fn of(diagram: &Diagram) -> Result<Self> {
        diagram.ends().check_one_function("a spine")?;
        if diagram.kind() != Kind::Bdd {
            refuse!(
                InvalidArgument,
                "spines are defined for the kind bdd, not {}: convert it first",
                diagram.kind()
            );
        }
        let node = |(node, [low, high]): (&Node, [bool; 2])| SpineNode {
            var: node.var,
            low: low.then(|| node.low.index() - 2),
            high: high.then(|| node.high.index() - 2),
        };
        let edges = tree_edges(diagram.nodes(), diagram.root(), diagram.vars())?;
        let nodes = collected(diagram.nodes().iter().zip(edges).skip(2).map(node))?;
        Ok(Self { vars: diagram.vars(), nodes })
    }

    pub(crate) fn vars(&self) -> u32 {
        self.vars
    }

    /// Its nodes in postorder: node `i` here is node `i + 2` of a diagram that has this spine.
    pub fn nodes(&self) -> &[SpineNode] {
        &self.nodes
    }

    /// The number of nodes on each variable, top first.
    pub fn profile(&self) -> Vec<usize> {
        let mut profile = vec![0; self.vars as usize];
        for node in &self.nodes {
            profile[node.var as usize] += 1;
        }
        profile
    }

    /// The nodes that precede `node` in preorder and lie below it. With the two terminals they are
    /// its pool. `None` if there is no such node.
    pub fn pool(&self, node: usize) -> Option<Vec<usize>> {
        let var = self.nodes.get(node)?.var;
        Some((0..self.subtree_start(node)).filter(|&earlier| self.nodes[earlier].var > var).collect())
    }

    /// How many nodes of the same variable precede `node`. `None` if there is no such node.
    pub fn level_rank(&self, node: usize) -> Option<usize> {
        let var = self.nodes.get(node)?.var;
        Some(self.nodes[..node].iter().filter(|earlier| earlier.var == var).count())
    }

    /// For each node, in how many ways its non-tree edges can be drawn.
    pub fn node_weights(&self) -> Vec<u64> {
        let (mut seen, mut subtree_sizes) = (Tally(vec![0; self.vars as usize + 1]), Vec::<u64>::new());
        let weight = |node: &SpineNode| {
            let [low, high] =
                [node.low, node.high].map(|child| child.map_or(0, |child| subtree_sizes[child]));
            let index = (self.vars - node.var) as usize;
            let (pool, level_rank) =
                (2 + seen.up_to(index - 1) - low - high, seen.up_to(index) - seen.up_to(index - 1));
            seen.add(index);
            subtree_sizes.push(low + high + 1);
            node_weight(pool, level_rank, low, high)
        };
        self.nodes.iter().map(weight).collect()
    }

    /// The number of diagrams that have this spine.
    pub fn weight(&self) -> BigUint {
        product(&self.weight_factors())
    }

    /// The same in digits. It can be stopped.
    pub(crate) fn weight_in_decimal(&self) -> Result<String> {
        decimal_product(&self.weight_factors())
    }

    /// Both constants have the empty spine.
    fn weight_factors(&self) -> Vec<u64> {
        if self.nodes.is_empty() { vec![2] } else { self.node_weights() }
    }

    /// The first node of its subtree in postorder.
    pub(super) fn subtree_start(&self, mut node: usize) -> usize {
        while let Some(child) = self.nodes[node].low.or(self.nodes[node].high) {
            node = child;
        }
        node
    }
}

/// The weight of a node whose subtrees have `low` and `high` nodes.
pub(super) fn node_weight(pool: u64, level_rank: u64, low: u64, high: u64) -> u64 {
    match (low, high) {
        (0, 0) => (pool * (pool - 1)).saturating_sub(level_rank),
        (0, _) => pool,
        // The paper's proposition lacks this `- 1`, though its algorithm has it: high is not low.
        (_, 0) => pool + low - 1,
        _ => 1,
    }
}

/// The nodes seen of each index, as a Fenwick tree.
struct Tally(Vec<u64>);

impl Tally {
    fn add(&mut self, mut index: usize) {
        while index < self.0.len() {
            self.0[index] += 1;
            index += index & index.wrapping_neg();
        }
    }

    fn up_to(&self, index: usize) -> u64 {
        std::iter::successors(Some(index), |&index| Some(index & index.checked_sub(1)?))
            .map(|index| self.0[index])
            .sum()
    }
}

impl fmt::Display for Spine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Piece {
            Subtree(Option<usize>),
            Mark(&'static str),
        }
        let mut pieces = vec![Piece::Subtree(self.nodes.len().checked_sub(1))];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Mark(mark) => f.write_str(mark)?,
                Piece::Subtree(None) => f.write_str("-")?,
                Piece::Subtree(Some(node)) => {
                    let SpineNode { var, low, high } = self.nodes[node];
                    write!(f, "{var}(")?;
                    pieces.extend([
                        Piece::Mark(")"),
                        Piece::Subtree(high),
                        Piece::Mark(","),
                        Piece::Subtree(low),
                    ]);
                }
            }
        }
        Ok(())
    }
}
