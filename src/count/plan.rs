//! Which entries of the tables a count needs, and how many bits.
//!
//! Boundary `i` lies above level `i`. Its table has a row for each number of nodes above it, and in
//! each row an entry for each width of the frontier, from 0.

use std::ops::{Range, RangeInclusive};

use super::bits::count_bits;
use super::lanes::Form;
use super::primes::{self, Group};
use crate::class::Levels;
use crate::diagram::{Ends, Kind};
use crate::support::error::Result;
use crate::support::memory::check_room;

/// Sizes are cut here, so that sums of them fit. What is that large gets refused all the same.
const SIZE_CUT: usize = usize::MAX >> 3;

pub struct Plan {
    pub kind: Kind,
    pub ends: Ends,
    pub sizes: RangeInclusive<usize>,
    /// The numbers of nodes that each level may have.
    pub level_nodes: Vec<RangeInclusive<usize>>,
    pub boundaries: Vec<Boundary>,
    /// No count has more.
    pub bits: f64,
}

/// Counts read only the last table, and ranks read them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Counts,
    Ranks,
}

#[derive(Clone, Debug)]
pub struct Boundary {
    /// The numbers of nodes above it that can end in one of the sizes.
    pub nodes: Range<usize>,
    /// No frontier is wider.
    cap: usize,
    /// Nor are a frontier and the nodes above it together more than this.
    room: usize,
    /// Each node above adds at most one entry to these.
    roots: usize,
}

impl Plan {
    /// For sizes that all have diagrams.
    pub fn new(levels: &Levels, sizes: RangeInclusive<usize>) -> Result<Self> {
        check_room(Levels::bytes(&levels.class))?;
        let (ends @ Ends { kind, roots, terminals }, vars) = (levels.ends, levels.vars());
        let nodes_in = |size: usize| size.min(SIZE_CUT) - terminals;
        let (fewest, most) = (nodes_in(*sizes.start()), nodes_in(*sizes.end()));
        let level_nodes: Vec<_> =
            (0..vars).map(|var| levels.least[var]..=levels.most[var].min(most)).collect();

        let add = |(least, most): (usize, usize), level: &RangeInclusive<usize>| {
            (least + level.start(), SIZE_CUT.min(most + level.end()))
        };
        let mut below = vec![(0, 0); vars + 1];
        for var in (0..vars).rev() {
            below[var] = add(below[var + 1], &level_nodes[var]);
        }
        let mut above = (0, 0);
        let mut boundaries = Vec::with_capacity(vars + 1);
        for (var, &(least_below, most_below)) in below.iter().enumerate() {
            let nodes = above.0.max(fewest.saturating_sub(most_below))..above.1.min(most - least_below) + 1;
            let (cap, room) = match level_nodes.get(var) {
                // The frontier of a qdd is the next level, whole.
                Some(level) if !kind.skips_levels() => (*level.end(), most - below[var + 1].0),
                _ => (most_below + terminals, most + terminals),
            };
            boundaries.push(Boundary {
                cap: cap.min(nodes.end - 1 + roots).min((room + roots.min(room)) / 2),
                nodes,
                room,
                roots,
            });
            above = level_nodes.get(var).map_or(above, |level| add(above, level));
        }
        let bits = count_bits(ends, &level_nodes, most);
        Ok(Self { kind, ends, sizes, level_nodes, boundaries, bits })
    }

    pub fn vars(&self) -> usize {
        self.level_nodes.len()
    }

    /// The widest frontier. No level has more nodes than that.
    pub fn widest(&self) -> usize {
        self.boundaries.iter().map(Boundary::widest).max().unwrap_or(0).max(2)
    }

    pub fn prime_ceiling(&self, form: Form) -> u64 {
        let entries = self.widest().min(1 << 18) + 2;
        form.prime_ceiling(4 * self.kind.pairs(entries))
    }

    /// The primes under a ceiling that keep its factorials invertible.
    pub fn prime_groups(&self, ceiling: u64) -> impl Iterator<Item = Group> + use<> {
        primes::groups(self.widest() as u64 + 8, ceiling)
    }
}

impl Boundary {
    pub fn widest(&self) -> usize {
        self.cap.min(self.room - self.nodes.start)
    }

    /// The most that the nodes above it and its frontier are together.
    #[cfg(target_arch = "x86_64")]
    pub fn last_diagonal(&self) -> usize {
        self.nodes.end - 1 + self.row_len(self.nodes.end - 1) - 1
    }

    /// The widest frontier that makes this sum with the nodes above it.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub fn longest_with(&self, sum: usize) -> usize {
        self.cap.min((sum + self.roots) / 2).min(sum - self.nodes.start)
    }

    /// The entries in the row for `nodes`.
    pub fn row_len(&self, nodes: usize) -> usize {
        self.cap.min(nodes + self.roots).min(self.room - nodes) + 1
    }

    /// Where that row lies in the table, or nowhere if it has none.
    pub fn row(&self, nodes: usize) -> Range<usize> {
        if !self.nodes.contains(&nodes) {
            return 0..0;
        }
        let start = (self.entries_before(nodes) - self.entries_before(self.nodes.start)) as usize;
        start..start + self.row_len(nodes)
    }

    pub fn entries(&self) -> u128 {
        self.entries_before(self.nodes.end) - self.entries_before(self.nodes.start)
    }

    /// Full rows, less a triangle at either end.
    fn entries_before(&self, nodes: usize) -> u128 {
        let triangle = |side: usize| side as u128 * (side as u128 + 1) / 2;
        let side = self.cap.saturating_sub(self.roots);
        let narrow_start = triangle(side) - triangle(side.saturating_sub(nodes));
        let narrow_end = triangle((self.cap + nodes).saturating_sub(self.room + 1));
        (self.cap as u128 + 1) * nodes as u128 - narrow_start - narrow_end
    }
}
