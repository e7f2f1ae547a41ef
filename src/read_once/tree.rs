//! A tree without order whose leaves are numbered, and whose gates each have at least two children.
//!
//! It grows by one leaf at a time, and each sequence of places gives another tree.

use super::MOST_VARS;

/// The parent of the root.
const NONE: u8 = u8::MAX;

#[derive(Clone)]
pub struct Tree {
    pub leaves: usize,
    /// They are numbered in the order in which they were made.
    pub gates: usize,
    above_leaf: [u8; MOST_VARS],
    above_gate: [u8; MOST_VARS],
    children: [u8; MOST_VARS],
}

impl Tree {
    pub const EMPTY: Self = Self {
        leaves: 0,
        gates: 0,
        above_leaf: [NONE; MOST_VARS],
        above_gate: [NONE; MOST_VARS],
        children: [0; MOST_VARS],
    };

    /// The places for the next leaf: under each gate, then beside each leaf, then beside each gate. The last two sorts
    /// make a gate.
    pub fn places(&self) -> usize {
        (self.leaves + 2 * self.gates).max(1)
    }

    pub fn insert(&mut self, place: usize) {
        if self.leaves > 0 {
            let gate = place.min(self.gates);
            if let Some(sibling) = place.checked_sub(self.gates) {
                let above = match sibling.checked_sub(self.leaves) {
                    None => &mut self.above_leaf[sibling],
                    Some(sibling) => &mut self.above_gate[sibling],
                };
                self.above_gate[gate] = std::mem::replace(above, gate as u8);
                (self.children[gate], self.gates) = (1, gate + 1);
            }
            self.above_leaf[self.leaves] = gate as u8;
            self.children[gate] += 1;
        }
        self.leaves += 1;
    }

    /// The gates from a leaf up to the root.
    pub fn path(&self, leaf: usize) -> impl Iterator<Item = usize> {
        let known = |gate: u8| (gate != NONE).then_some(usize::from(gate));
        std::iter::successors(known(self.above_leaf[leaf]), move |&gate| known(self.above_gate[gate]))
    }
}

/// A gate, once the variables above some level have values. A value is neutral for a gate if it leaves the result to the
/// other children, as 1 does for AND, and dominant otherwise. The gates alternate, so what is neutral for one is dominant
/// for its parent.
#[derive(Clone, Copy, Default)]
struct Gate {
    /// The product of its children's outcomes.
    product: f64,
    /// How many of its children cannot be neutral.
    never_neutral: u8,
    has_dominant_child: bool,
}

impl Gate {
    /// Its cofactors, besides a constant that would dominate its parent.
    fn outcomes(self) -> f64 {
        self.product + f64::from(i8::from(self.has_dominant_child) - i8::from(self.never_neutral == 0))
    }
}

/// Finds the nodes on the level of each leaf. It is kept from tree to tree for its memory.
pub struct Profiler {
    gates: [Gate; MOST_VARS],
    profile: [usize; MOST_VARS],
}

impl Profiler {
    pub fn new() -> Self {
        Self { gates: [Gate::default(); MOST_VARS], profile: [0; MOST_VARS] }
    }

    /// The profile with its sum, or `None` as soon as that is past `most_nodes`. Every number here is at most a few times
    /// the sum, and so exact.
    pub fn profile(&mut self, tree: &Tree, most_nodes: usize) -> Option<(&[usize], usize)> {
        for (gate, &children) in self.gates.iter_mut().zip(&tree.children[..tree.gates]) {
            *gate = Gate { product: 1.0, never_neutral: children, has_dominant_child: false };
        }
        let mut sum = 0;
        for leaf in 0..tree.leaves {
            self.profile[leaf] = self.assign(tree, leaf) as usize;
            sum = self.profile[leaf].saturating_add(sum);
            if sum > most_nodes {
                return None;
            }
        }
        Some((&self.profile[..tree.leaves], sum))
    }

    /// The nodes of a leaf's level are the product of the outcomes of all siblings along its path.
    fn assign(&mut self, tree: &Tree, leaf: usize) -> f64 {
        let (mut nodes, mut before, mut after) = (1.0, 1.0, 1.0);
        let (mut becomes_neutral, mut can_dominate) = (true, true);
        for gate in tree.path(leaf) {
            let (old, gate) = (self.gates[gate], &mut self.gates[gate]);
            let siblings = old.product / before;
            nodes *= siblings;
            *gate = Gate {
                product: siblings * after,
                never_neutral: old.never_neutral - u8::from(becomes_neutral),
                has_dominant_child: old.has_dominant_child | can_dominate,
            };
            (before, after) = (old.outcomes(), gate.outcomes());
            becomes_neutral = gate.has_dominant_child & !old.has_dominant_child;
            can_dominate = gate.never_neutral == 0;
        }
        nodes
    }
}
