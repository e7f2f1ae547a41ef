//! The kinds of diagram. To the engine, each is a few numbers.

use crate::support::enum_names::names;

/// The reduction rules that make a diagram canonical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Plain: no node has two equal edges.
    #[default]
    Bdd,
    /// With complement edges: one terminal, true. Low edges and the root may be negated.
    Bcdd,
    /// Zero-suppressed: no high edge is false, and a skipped variable must be 0.
    Zdd,
    /// Quasi-reduced: no edge skips a variable.
    Qdd,
    /// Algebraic: reduced as a plain one is, with any number of terminals, each of them reached.
    Add,
}

// Programs go through `ALL` and expect each kind to hold every Boolean function.
names!(Kind, "kind", Bdd => "bdd", Bcdd => "bcdd", Zdd => "zdd", Qdd => "qdd"; Add => "add");

impl Kind {
    /// How many terminals open the node array. An add has its own number, which is 2 by default.
    pub const fn terminals(self) -> usize {
        match self {
            Self::Bcdd => 1,
            _ => 2,
        }
    }

    /// In how many ways a low edge can point at one node.
    pub(crate) const fn signs(self) -> u64 {
        match self {
            Self::Bcdd => 2,
            _ => 1,
        }
    }

    /// How many nodes can have the same node for both children. A zdd is counted as the bdd that
    /// has `(low, false)` wherever it has `(low, low)`.
    pub(crate) const fn equal_child_pairs(self) -> u64 {
        match self {
            Self::Bcdd | Self::Qdd => 1,
            Self::Bdd | Self::Zdd | Self::Add => 0,
        }
    }

    /// Whether an edge may pass a level by.
    pub(crate) const fn skips_levels(self) -> bool {
        !matches!(self, Self::Qdd)
    }

    /// Whether a variable that an edge passes by has no effect.
    pub(crate) const fn ignores_skipped_levels(self) -> bool {
        matches!(self, Self::Bdd | Self::Bcdd | Self::Add)
    }

    /// `N(x)`: how many different nodes can be made over `x` lower ones. It saturates.
    pub(crate) const fn pairs(self, x: usize) -> u64 {
        let x = x as u64;
        x.saturating_mul(
            x.saturating_sub(1).saturating_mul(self.signs()).saturating_add(self.equal_child_pairs()),
        )
    }

    /// In how many ways node number `wired` of a level adds `new` entries, 0 to 2, to a frontier
    /// of `entries`.
    pub(crate) const fn ways(self, new: usize, entries: usize, wired: usize) -> u64 {
        match new {
            0 => self.pairs(entries).saturating_sub(wired as u64),
            1 => 2 * self.signs() * entries as u64 + self.equal_child_pairs(),
            _ => self.signs(),
        }
    }

    /// Whether `nodes` nodes can be wired so as to grow a frontier from `from` entries to `to`.
    pub(crate) const fn can_wire(self, from: usize, nodes: usize, to: usize) -> bool {
        from <= to && to <= from + 2 * nodes && nodes as u64 <= self.pairs(to)
    }
}
