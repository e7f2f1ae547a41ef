//! The paper's unranking, once the profile is chosen: the spine, then the pointers.

use super::count::{Memo, Profile, root_weight};
use super::{Spine, SpineNode};
use crate::diagram::{Diagram, Edge, Kind, Node};
use crate::support::error::{Result, error};

/// Grows a spine in postorder. It enters only subtrees of positive weight, so never a dead end.
pub struct Grower<'a> {
    pub memo: &'a mut Memo,
    pub spine: Spine,
    pub rank: u128,
}

impl Grower<'_> {
    /// Adds the subtree that holds the rank, if each subtree with this profile takes `stride` ranks
    /// for each unit of its weight. Gives its root and its weight.
    pub fn grow(&mut self, profile: Profile, seen: Profile, stride: u128) -> (Option<usize>, u128) {
        let index = profile.index();
        let Some(children) = profile.without(Profile::unit(index)) else { return (None, 1) };
        for low_size in 0..=children.nodes() {
            let own = root_weight(index, seen, low_size, children.nodes() - low_size);
            for &(low, low_weight) in self.memo.subtrees(low_size, index - 1, seen).iter() {
                let Some(high) = children.without(low) else { continue };
                let low_stride = stride * own * self.memo.weight(high, seen + low);
                if self.rank >= low_stride * low_weight {
                    self.rank -= low_stride * low_weight;
                    continue;
                }
                let (low_root, low_weight) = self.grow(low, seen, low_stride);
                let (high_root, high_weight) = self.grow(high, seen + low, stride * own * low_weight);
                self.spine.nodes.push(SpineNode {
                    var: self.spine.vars - index,
                    low: low_root,
                    high: high_root,
                });
                return (Some(self.spine.nodes.len() - 1), own * low_weight * high_weight);
            }
        }
        (None, 0)
    }
}

impl Spine {
    /// The diagram of a rank under the spine's weight: a digit for each node picks its pointers.
    pub(super) fn with_pointers(&self, mut rank: u128) -> Result<Diagram> {
        let mut nodes = vec![Node::terminal(self.vars, 0), Node::terminal(self.vars, 1)];
        for (place, (node, weight)) in self.nodes.iter().zip(self.node_weights()).enumerate() {
            let targets = |tree_child: Option<usize>, before: usize| match tree_child {
                Some(child) => vec![Edge(child as u32 + 2)],
                None => (0..before + 2)
                    .filter(|&earlier| nodes[earlier].var > node.var)
                    .map(|at| Edge(at as u32))
                    .collect(),
            };
            let (lows, highs) = (targets(node.low, self.subtree_start(place)), targets(node.high, place));
            let wired = (lows
                .iter()
                .flat_map(|&low| highs.iter().map(move |&high| Node { var: node.var, low, high })))
            .filter(|candidate| candidate.low != candidate.high && !nodes.contains(candidate))
            .nth((rank % u128::from(weight)) as usize);
            nodes.push(wired.ok_or_else(|| error!(Internal, "node {place} of {self} has too few pointers"))?);
            rank /= u128::from(weight);
        }
        let root = if self.nodes.is_empty() { rank as u32 } else { nodes.len() as u32 - 1 };
        Diagram::new(Kind::Bdd, self.vars, &nodes, Edge(root))
    }
}
