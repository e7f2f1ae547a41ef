//! The paper's Algorithm 1: the weights of all subtrees of a size in one context, by profile.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::tree::node_weight;

/// A profile has a byte for each index, and no count here reaches 2^(2^7).
pub const MAX_INDEX: u32 = 7;

/// The number of nodes of index `i`, in byte `i`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Profile(u64);

impl Profile {
    pub const EMPTY: Self = Self(0);
    /// The pool of the root.
    pub const TERMINALS: Self = Self(2);

    /// The paper's `e(k)`.
    pub fn unit(index: u32) -> Self {
        Self(1 << (8 * index))
    }

    pub fn at(self, index: u32) -> u64 {
        self.0 >> (8 * index) & 0xff
    }

    /// The paper's norm.
    pub fn nodes(self) -> u64 {
        self.0.to_le_bytes().into_iter().map(u64::from).sum()
    }

    /// The index of its highest node.
    pub fn index(self) -> u32 {
        self.0.checked_ilog2().unwrap_or(0) / 8
    }

    fn up_to(self, index: u32) -> Self {
        Self(self.0 & (u64::MAX >> (8 * (MAX_INDEX - index))))
    }

    pub fn without(self, part: Self) -> Option<Self> {
        (0..=MAX_INDEX).all(|index| part.at(index) <= self.at(index)).then(|| Self(self.0 - part.0))
    }
}

impl std::ops::Add for Profile {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

/// Each profile that has valid subtrees, ascending, with the sum of their weights.
pub type Weights = Arc<[(Profile, u128)]>;

#[derive(Debug, Default)]
pub struct Memo(FxHashMap<(u64, u32, Profile), Weights>);

impl Memo {
    /// The subtrees of `size` nodes whose root has any index up to `index`, when the nodes before
    /// them have the profile `seen`: the paper's unions `d0` and `d1`. The empty subtree weighs 1,
    /// and its parent accounts for the non-tree edge.
    pub fn subtrees(&mut self, size: u64, index: u32, seen: Profile) -> Weights {
        let key = (size, index, seen.up_to(index));
        if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        let weights: Weights = match size {
            0 => Arc::new([(Profile::EMPTY, 1)]),
            _ if size >= 1 << index => Arc::new([]),
            _ => self
                .subtrees(size, index - 1, seen)
                .iter()
                .copied()
                .chain(self.count(size, index, seen))
                .collect(),
        };
        self.0.insert(key, weights.clone());
        weights
    }

    /// The paper's `count(n, p, s)`: the root has exactly this index.
    fn count(&mut self, size: u64, index: u32, seen: Profile) -> BTreeMap<Profile, u128> {
        let mut weights = FxHashMap::default();
        for low_size in 0..size {
            let high_size = size - 1 - low_size;
            let own = root_weight(index, seen, low_size, high_size);
            if own == 0 || high_size >= 1 << (index - 1) {
                continue;
            }
            for &(low, low_weight) in self.subtrees(low_size, index - 1, seen).iter() {
                for &(high, high_weight) in self.subtrees(high_size, index - 1, seen + low).iter() {
                    *weights.entry(low + high + Profile::unit(index)).or_default() +=
                        own * low_weight * high_weight;
                }
            }
        }
        weights.into_iter().collect()
    }

    /// The weight of all subtrees with one profile.
    pub fn weight(&mut self, profile: Profile, seen: Profile) -> u128 {
        let weights = self.subtrees(profile.nodes(), profile.index(), seen);
        weights.binary_search_by_key(&profile, |&(profile, _)| profile).map_or(0, |found| weights[found].1)
    }
}

/// What was seen below the root's index is its pool, and what was seen at it is its level rank.
pub fn root_weight(index: u32, seen: Profile, low_size: u64, high_size: u64) -> u128 {
    node_weight(seen.up_to(index - 1).nodes(), seen.at(index), low_size, high_size).into()
}
