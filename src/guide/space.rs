//! The states that the shapes of a kind that skips levels pass through, and the steps between them.

use std::ops::RangeInclusive;

use super::numeric::Span;
use super::shape::{EndWeights, State};
use crate::class::Levels;
use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::memory::{check_room, collected};
use crate::support::search::first_where;

/// What the rules of a class imply for one boundary and the level below it.
#[derive(Clone, Copy, Default)]
struct Boundary {
    level: Span,
    /// The nodes to come, by the rules of the levels below.
    below: Span,
    /// The same, and by those above.
    nodes: Span,
    widths: Span,
    /// The least that the nodes to come and the width are together. No level raises that sum.
    least_sum: i64,
    /// The most nodes on any one level below.
    widest_level: i64,
}

/// The shapes of a class and a range of sizes.
pub struct Space {
    pub kind: Kind,
    pub roots: i64,
    pub terminals: i64,
    pub ends: EndWeights,
    boundaries: Vec<Boundary>,
}

impl Space {
    /// For sizes that all have diagrams.
    pub fn new(levels: &Levels, sizes: &RangeInclusive<usize>) -> Result<Self> {
        check_room(Levels::bytes(&levels.class))?;
        let (kind, roots, terminals) = (levels.kind, levels.ends.roots as i64, levels.ends.terminals as i64);
        let total = (*sizes.start() as i64 - terminals, *sizes.end() as i64 - terminals);
        let level = |(&least, &most): (&usize, &usize)| (least as i64, (most as i64).min(total.1));
        let all = levels.least.iter().zip(&levels.most).map(level).chain([(0, 0)]);
        let widths = (*levels.ends.last_widths().start() as i64, terminals);
        let boundary = |level| Boundary { level, widths, least_sum: widths.0, ..Boundary::default() };
        let boundaries = collected(all.map(boundary))?;
        let mut space = Self { kind, roots, terminals, ends: EndWeights::new(levels)?, boundaries };
        space.bound_from_below();
        space.bound_from_above(total);
        Ok(space)
    }

    fn bound_from_below(&mut self) {
        for level in (0..self.vars()).rev() {
            let (next, (least, most)) = (self.boundaries[level + 1], self.boundaries[level].level);
            let narrowest = least.max(next.widths.0 - most).max((next.widths.0 + 1) / 2);
            let children = self.fewest_children(least);
            let below = (least + next.below.0.max(children - self.terminals), most + next.below.1);
            self.boundaries[level] = Boundary {
                below,
                widths: (narrowest, below.1 + self.terminals),
                least_sum: next.least_sum.max(below.0 + narrowest),
                widest_level: most.max(next.widest_level),
                ..self.boundaries[level]
            };
        }
    }

    fn bound_from_above(&mut self, mut nodes: Span) {
        let mut widest = self.roots;
        for here in &mut self.boundaries {
            here.nodes = (nodes.0.max(here.below.0), nodes.1.min(here.below.1));
            here.widths.1 = here.widths.1.min(widest).min(here.nodes.1 + self.terminals);
            let most = here.level.1.min(here.widths.1);
            (nodes, widest) = ((here.nodes.0 - most, here.nodes.1 - here.level.0), here.widths.1 + most);
        }
    }

    pub fn vars(&self) -> usize {
        self.boundaries.len() - 1
    }

    pub fn bytes(&self) -> f64 {
        size_of_val(&self.boundaries[..]) as f64
    }

    /// The nodes to come that a shape can have at a boundary.
    pub fn nodes(&self, boundary: usize) -> Span {
        self.boundaries[boundary].nodes
    }

    /// The widths that a shape can have at a boundary.
    pub fn widths(&self, boundary: usize) -> Span {
        self.boundaries[boundary].widths
    }

    /// The width less `slope` times the nodes to come, where those are within a span.
    pub fn sheared_widths(&self, boundary: usize, slope: i64, nodes: Span) -> Span {
        let Boundary { widths: (least, most), least_sum, .. } = self.boundaries[boundary];
        match slope {
            0 => (least, most),
            1 => (least - nodes.1, (most - nodes.0).min(self.terminals)),
            _ => ((least + nodes.0).max(least_sum), (most + nodes.1).min(self.nodes(0).1 + self.roots)),
        }
    }

    /// The nodes that the rules allow a level.
    pub fn level(&self, level: usize) -> Span {
        self.boundaries[level].level
    }

    /// The fewest entries over which there are so many different nodes.
    pub fn fewest_children(&self, nodes: i64) -> i64 {
        let near = (nodes as f64 / self.kind.signs() as f64).sqrt() as i64;
        (near..).find(|&entries| self.kind.pairs(entries as usize) >= nodes as u64).unwrap_or(near)
    }

    /// It is true of every state that the levels above can lead to.
    pub fn is_reached(&self, boundary: usize, State { nodes, width }: State) -> bool {
        let here = &self.boundaries[boundary];
        (here.nodes.0..=here.nodes.1).contains(&nodes)
            && width <= here.widths.1.min(self.nodes(0).1 - nodes + self.roots)
    }

    /// It is true of every state that can be finished, and of very few others.
    pub fn allows(&self, boundary: usize, State { nodes, width }: State) -> bool {
        let (least, most) = self.widths_with(boundary, nodes, (width, width));
        least <= most
            && (self.boundaries[boundary].below.0..=self.boundaries[boundary].below.1).contains(&nodes)
    }

    /// The part of a span of nodes to come that can go with a width.
    pub fn nodes_with(&self, boundary: usize, width: i64, span: Span) -> Span {
        let here = &self.boundaries[boundary];
        let least = span.0.max(here.nodes.0).max(width - self.terminals).max(here.least_sum - width);
        let is_reachable = |nodes| self.is_wide_enough(boundary, State { nodes, width });
        (least, last_with((least, span.1.min(here.nodes.1)), is_reachable))
    }

    /// The part of a span of widths that can go with the nodes to come.
    #[inline]
    pub fn widths_with(&self, boundary: usize, nodes: i64, span: Span) -> Span {
        let here = &self.boundaries[boundary];
        let span =
            (span.0.max(here.widths.0).max(here.least_sum - nodes), span.1.min(nodes + self.terminals));
        (first_with(span, |width| self.is_wide_enough(boundary, State { nodes, width })), span.1)
    }

    /// Whether the frontier, doubling as fast as it may, can reach the nodes to come.
    fn is_wide_enough(&self, boundary: usize, State { mut nodes, mut width }: State) -> bool {
        // Doubling for longer than this passes every size, so a narrow stretch is followed no further.
        for here in self.boundaries[boundary..].iter().take(i64::BITS as usize) {
            if nodes <= 0 || width >= here.widest_level {
                return nodes <= here.below.1;
            }
            let taken = width.min(here.level.1);
            (nodes, width) = (nodes - taken, width + taken);
        }
        true
    }

    /// The nodes that a level can take from the state above it.
    pub fn choices(&self, level: usize, State { nodes, width }: State) -> Span {
        let ((least, most), next) = (self.level(level), &self.boundaries[level + 1]);
        let span = (
            least.max(nodes - next.below.1).max(next.widths.0 - width),
            most.min(nodes - next.below.0).min(width),
        );
        let has_pairs =
            |taken: i64| self.kind.pairs((nodes - taken + self.terminals) as usize) >= taken as u64;
        let is_enough =
            |taken: i64| self.is_wide_enough(level + 1, State { nodes: nodes - taken, width: width + taken });
        (first_with(span, is_enough), last_with(span, has_pairs))
    }

    /// The widths that can follow, when a level takes so many nodes.
    pub fn next_widths(&self, level: usize, State { nodes, width }: State, taken: i64) -> Span {
        self.widths_with(
            level + 1,
            nodes - taken,
            ((width - taken).max(self.fewest_children(taken)), width + taken),
        )
    }
}

/// The first number of the span from which `holds` stays true, or one past the span.
fn first_with((least, most): Span, holds: impl Fn(i64) -> bool) -> i64 {
    if least > most || holds(least) {
        return least;
    }
    least + first_where(1..(most - least + 1) as usize, |offset| holds(least + offset as i64)) as i64
}

/// The last number of the span up to which `holds` is true, or one before the span.
fn last_with((least, most): Span, holds: impl Fn(i64) -> bool) -> i64 {
    -first_with((-most, -least), |number| holds(-number))
}
