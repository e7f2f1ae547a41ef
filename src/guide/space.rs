//! The states that shapes pass through, and the steps between them. For a qdd these bounds hold too, but are loose.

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
        let total = Span::new(*sizes.start() as i64 - terminals, *sizes.end() as i64 - terminals);
        let level =
            |(&least, &most): (&usize, &usize)| Span::new(least as i64, (most as i64).min(total.most));
        let all = levels.least.iter().zip(&levels.most).map(level).chain([Span::only(0)]);
        let widths = Span::new(*levels.ends.last_widths().start() as i64, terminals);
        let boundary = |level| Boundary { level, widths, least_sum: widths.least, ..Boundary::default() };
        let boundaries = collected(all.map(boundary))?;
        let mut space = Self { kind, roots, terminals, ends: EndWeights::new(levels)?, boundaries };
        space.bound_from_below();
        space.bound_from_above(total);
        Ok(space)
    }

    fn bound_from_below(&mut self) {
        for level in (0..self.vars()).rev() {
            let (next, Span { least, most }) = (self.boundaries[level + 1], self.boundaries[level].level);
            let narrowest = least.max(next.widths.least - most).max((next.widths.least + 1) / 2);
            let children = self.fewest_children(least);
            let below =
                Span::new(least + next.below.least.max(children - self.terminals), most + next.below.most);
            self.boundaries[level] = Boundary {
                below,
                widths: Span::new(narrowest, below.most + self.terminals),
                least_sum: next.least_sum.max(below.least + narrowest),
                widest_level: most.max(next.widest_level),
                ..self.boundaries[level]
            };
        }
    }

    fn bound_from_above(&mut self, mut nodes: Span) {
        let mut widest = self.roots;
        for here in &mut self.boundaries {
            here.nodes = nodes.overlap(here.below);
            here.widths.most = here.widths.most.min(widest).min(here.nodes.most + self.terminals);
            let most = here.level.most.min(here.widths.most);
            nodes = Span::new(here.nodes.least - most, here.nodes.most - here.level.least);
            widest = here.widths.most + most;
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
        let Boundary { widths: Span { least, most }, least_sum, .. } = self.boundaries[boundary];
        match slope {
            0 => Span::new(least, most),
            1 => Span::new(least - nodes.most, (most - nodes.least).min(self.terminals)),
            _ => Span::new(
                (least + nodes.least).max(least_sum),
                (most + nodes.most).min(self.nodes(0).most + self.roots),
            ),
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
        here.nodes.contains(nodes) && width <= here.widths.most.min(self.nodes(0).most - nodes + self.roots)
    }

    /// It is true of every state that can be finished, and of very few others.
    pub fn allows(&self, boundary: usize, State { nodes, width }: State) -> bool {
        !self.widths_with(boundary, nodes, Span::only(width)).is_empty()
            && self.boundaries[boundary].below.contains(nodes)
    }

    /// The part of a span of nodes to come that can go with a width.
    pub fn nodes_with(&self, boundary: usize, width: i64, span: Span) -> Span {
        let here = &self.boundaries[boundary];
        let least = span.least.max(here.nodes.least).max(width - self.terminals).max(here.least_sum - width);
        let is_reachable = |nodes| self.is_wide_enough(boundary, State { nodes, width });
        Span::new(least, last_with(Span::new(least, span.most.min(here.nodes.most)), is_reachable))
    }

    /// The part of a span of widths that can go with the nodes to come.
    #[inline]
    pub fn widths_with(&self, boundary: usize, nodes: i64, span: Span) -> Span {
        let here = &self.boundaries[boundary];
        let span = Span::new(
            span.least.max(here.widths.least).max(here.least_sum - nodes),
            span.most.min(nodes + self.terminals),
        );
        Span::new(first_with(span, |width| self.is_wide_enough(boundary, State { nodes, width })), span.most)
    }

    /// Whether the frontier, doubling as fast as it may, can reach the nodes to come.
    fn is_wide_enough(&self, boundary: usize, State { mut nodes, mut width }: State) -> bool {
        // Doubling for longer than this passes every size, so a narrow stretch is followed no further.
        for here in self.boundaries[boundary..].iter().take(i64::BITS as usize) {
            if nodes <= 0 || width >= here.widest_level {
                return nodes <= here.below.most;
            }
            let taken = width.min(here.level.most);
            (nodes, width) = (nodes - taken, width + taken);
        }
        true
    }

    /// The nodes that a level can take from the state above it.
    pub fn choices(&self, level: usize, State { nodes, width }: State) -> Span {
        let (Span { least, most }, next) = (self.level(level), &self.boundaries[level + 1]);
        let span = Span::new(
            least.max(nodes - next.below.most).max(next.widths.least - width),
            most.min(nodes - next.below.least).min(width),
        );
        let has_pairs =
            |taken: i64| self.kind.pairs((nodes - taken + self.terminals) as usize) >= taken as u64;
        let is_enough =
            |taken: i64| self.is_wide_enough(level + 1, State { nodes: nodes - taken, width: width + taken });
        Span::new(first_with(span, is_enough), last_with(span, has_pairs))
    }

    /// The widths that can follow, when a level takes so many nodes.
    pub fn next_widths(&self, level: usize, State { nodes, width }: State, taken: i64) -> Span {
        self.widths_with(
            level + 1,
            nodes - taken,
            Span::new((width - taken).max(self.fewest_children(taken)), width + taken),
        )
    }
}

/// The first number of the span from which `holds` stays true, or one past the span.
fn first_with(Span { least, most }: Span, holds: impl Fn(i64) -> bool) -> i64 {
    if least > most || holds(least) {
        return least;
    }
    least + first_where(1..(most - least + 1) as usize, |offset| holds(least + offset as i64)) as i64
}

/// The last number of the span up to which `holds` is true, or one before the span.
fn last_with(Span { least, most }: Span, holds: impl Fn(i64) -> bool) -> i64 {
    -first_with(Span::new(-most, -least), |number| holds(-number))
}
