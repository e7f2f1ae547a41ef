//! Exactly which states a qdd can have.
//!
//! Two profiles of a class give a third by the smaller, or the greater, number on each level. So through
//! each width of a level there is a least and a greatest profile, and every total between is possible.

use std::ops::RangeInclusive;

use crate::class::Levels;
use crate::guide::numeric::Span;
use crate::support::error::Result;
use crate::support::memory::{collected, reserved};
use crate::support::search::first_where;

/// The nodes of each level, and the sums of those above.
struct Profile {
    nodes: Vec<i64>,
    above: Vec<i64>,
}

impl Profile {
    fn new(nodes: impl Iterator<Item = i64>) -> Result<Self> {
        let nodes = collected(nodes)?;
        let mut above = reserved(nodes.len() + 1)?;
        above.push(0);
        nodes.iter().for_each(|nodes| above.push(above[above.len() - 1] + nodes));
        Ok(Self { nodes, above })
    }

    /// The nodes from a level on, if it has `width` and each level follows by `next` until it meets this profile.
    fn joined_below(&self, level: usize, mut width: i64, next: impl Fn(i64, i64) -> i64) -> i64 {
        let (mut sum, mut level) = (0, level);
        while self.nodes.get(level).is_some_and(|&own| own != width) {
            (sum, level) = (sum + width, level + 1);
            width = self.nodes.get(level).map_or(0, |&own| next(width, own));
        }
        sum + self.above[self.nodes.len()] - self.above[level]
    }

    /// The same for the nodes above a level.
    fn joined_above(&self, mut level: usize, mut width: i64, next: impl Fn(i64, i64) -> i64) -> i64 {
        let mut sum = 0;
        while level > 0 && self.nodes.get(level) != Some(&width) {
            level -= 1;
            width = next(width, self.nodes[level]);
            sum += width;
        }
        sum + self.above[level]
    }
}

pub struct Bounds {
    least: Profile,
    /// The least profile with two nodes on every level. Below two nodes, a qdd never gets back to one.
    least_in_pairs: Profile,
    most: Profile,
    /// The decision nodes of the sizes.
    pub total: Span,
}

impl Bounds {
    /// For sizes that all have diagrams.
    pub fn new(levels: &Levels, sizes: &RangeInclusive<usize>) -> Result<Self> {
        let terminals = levels.ends.terminals;
        let total = Span::new((sizes.start() - terminals) as i64, (sizes.end() - terminals) as i64);
        let spare = spare_nodes(levels, sizes);
        let of_rules = |level: usize| {
            let least = levels.smallest[level];
            Span::new(least as i64, levels.most[level].min(least + spare) as i64)
        };
        let loose = Self::with_widths(&collected((0..levels.vars()).map(of_rules))?, total)?;
        Self::with_widths(&collected((0..levels.vars()).map(|level| loose.widths_of_sizes(level)))?, total)
    }

    fn with_widths(widths: &[Span], total: Span) -> Result<Self> {
        Ok(Self {
            least: Profile::new(widths.iter().map(|span| span.least))?,
            least_in_pairs: Profile::new(widths.iter().map(|span| span.least.max(2)))?,
            most: Profile::new(widths.iter().map(|span| span.most))?,
            total,
        })
    }

    /// Near the greatest size a level must be wide, and under many roots it is as wide as the size allows. Most weight
    /// is then at a bound of its widths, so a grid has to know that bound.
    fn widths_of_sizes(&self, level: usize) -> Span {
        let Span { least, most } = self.widths(level);
        let totals = |width: usize| {
            let (above, below) =
                (self.nodes_above(level, width as i64), self.nodes_below(level, width as i64));
            Span::new(above.least + below.least, above.most + below.most)
        };
        let narrowest =
            first_where(least as usize..most as usize, |width| totals(width).most >= self.total.least);
        let too_wide =
            first_where(narrowest + 1..most as usize + 1, |width| totals(width).least > self.total.most);
        Span::new(narrowest as i64, too_wide as i64 - 1)
    }

    pub fn vars(&self) -> usize {
        self.least.nodes.len()
    }

    /// The widths of a boundary. Those of the last are the terminals that are reached.
    pub fn widths(&self, boundary: usize) -> Span {
        self.least
            .nodes
            .get(boundary)
            .map_or(Span::new(1, 2), |&least| Span::new(least, self.most.nodes[boundary]))
    }

    /// About the widest level of a typical shape. Without a rule, that has a quarter of the spare nodes.
    pub fn widest(&self) -> i64 {
        let spare = self.total.most - self.least.above[self.vars()];
        self.least
            .nodes
            .iter()
            .zip(&self.most.nodes)
            .map(|(least, &most)| most.min(least + spare / 4))
            .max()
            .unwrap_or(1)
    }

    /// The nodes to come that go with a width.
    pub fn nodes(&self, boundary: usize, width: i64) -> Span {
        let (below, above) = (self.nodes_below(boundary, width), self.nodes_above(boundary, width));
        Span::new(
            below.least.max(self.total.least - above.most),
            below.most.min(self.total.most - above.least),
        )
    }

    /// Those with which a qdd can be finished, whether or not the levels above lead there.
    pub fn nodes_below(&self, boundary: usize, width: i64) -> Span {
        let least = if width == 1 { &self.least } else { &self.least_in_pairs };
        Span::new(
            least.joined_below(boundary, width, |width, own| own.max(next_widths(width).least)),
            self.most.joined_below(boundary, width, |width, own| own.min(2 * width)),
        )
    }

    fn nodes_above(&self, boundary: usize, width: i64) -> Span {
        let most = || self.most.joined_above(boundary, width, |width, own| own.min(width * width));
        let least = self.least.joined_above(boundary, width, |width, own| own.max((width + 1) / 2));
        Span::new(least, if width == 1 { boundary as i64 } else { most() })
    }
}

/// The nodes of the greatest size that the smallest diagrams do not have.
pub fn spare_nodes(levels: &Levels, sizes: &RangeInclusive<usize>) -> usize {
    sizes.end() - levels.sizes().start()
}

/// The widths that can follow a level.
pub fn next_widths(width: i64) -> Span {
    Span::new((width - 1).isqrt() + 1, 2 * width)
}
