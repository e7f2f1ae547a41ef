//! The states that a shape passes through, and the steps between them.

use std::ops::RangeInclusive;

pub use super::numeric::Span;
use super::shape::EndWeights;
pub use super::shape::{Shape, State};
use crate::class::Levels;
use crate::diagram::Kind;
use crate::support::error::Result;
use crate::support::memory::{check_room, collected};
use crate::support::search::first_where;

/// Doubling for longer than this passes every size, so a narrow stretch is followed no further.
const LOOK_AHEAD: usize = 64;

/// What the rules of a class imply for one boundary and the level below it.
#[derive(Clone, Copy, Default)]
struct Boundary {
    level: Span,
    /// The nodes to come, by the rules of the levels below.
    below: Span,
    /// The same, and by those above.
    nodes: Span,
    widths: Span,
    /// The most nodes on any one level below.
    widest_level: i64,
    /// The fewest nodes to come in a qdd that has two entries here: it never gets back to one.
    fewest_in_pairs: i64,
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
        let (kind, ends, terminals) = (levels.kind, levels.ends, levels.ends.terminals as i64);
        let total = (*sizes.start() as i64 - terminals, *sizes.end() as i64 - terminals);
        let least = if kind.skips_levels() { &levels.least } else { &levels.smallest };
        let level = |(&least, &most): (&usize, &usize)| (least as i64, (most as i64).min(total.1));
        let all = least.iter().zip(&levels.most).map(level).chain([(0, 0)]);
        let widths = (*ends.last_widths().start() as i64, terminals);
        let boundaries = collected(all.map(|level| Boundary { level, widths, ..Boundary::default() }))?;
        let mut space =
            Self { kind, roots: ends.roots as i64, terminals, ends: EndWeights::new(levels)?, boundaries };
        space.bound_from_below();
        space.bound_from_above(total);
        Ok(space)
    }

    fn bound_from_below(&mut self) {
        for level in (0..self.vars()).rev() {
            let (next, (least, most)) = (self.boundaries[level + 1], self.boundaries[level].level);
            let children = self.fewest_children(least);
            let below = (least + next.below.0.max(children - self.terminals), most + next.below.1);
            self.boundaries[level] = Boundary {
                below,
                widths: if self.kind.skips_levels() {
                    (least.max(next.widths.0 - most).max(1), below.1 + self.terminals)
                } else {
                    (least, most)
                },
                widest_level: most.max(next.widest_level),
                fewest_in_pairs: least.max(2) + next.fewest_in_pairs,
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

    /// Whether typical shapes have so many levels that the errors of all of them add up.
    pub fn is_long(&self) -> bool {
        self.kind.skips_levels() && self.vars() > 80
    }

    /// The nodes to come that a shape can have at a boundary.
    pub fn nodes(&self, boundary: usize) -> Span {
        self.boundaries[boundary].nodes
    }

    /// The widths that a shape can have at a boundary.
    pub fn widths(&self, boundary: usize) -> Span {
        self.boundaries[boundary].widths
    }

    /// The nodes that the rules allow a level.
    pub fn level(&self, level: usize) -> Span {
        self.boundaries[level].level
    }

    /// The entries that the last frontier must have. Each node adds at most one.
    pub fn last_width(&self) -> i64 {
        self.widths(self.vars()).0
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

    /// It is true of every state that can be completed, and of very few others.
    pub fn allows(&self, boundary: usize, state: State) -> bool {
        let here = &self.boundaries[boundary];
        let widest = if self.kind.skips_levels() || boundary == self.vars() {
            state.nodes + self.terminals
        } else {
            here.level.1
        };
        (here.below.0..=here.below.1).contains(&state.nodes)
            && (here.widths.0.max(self.last_width() - state.nodes)..=widest).contains(&state.width)
            && self.is_wide_enough(boundary, state)
            && self.is_narrow_enough(boundary, state)
    }

    /// The part of a span of nodes to come that [`allows`](Self::allows) takes with a width.
    pub fn nodes_with(&self, boundary: usize, width: i64, span: Span) -> Span {
        let all = self.nodes(boundary);
        let span =
            (span.0.max(all.0).max(width - self.terminals).max(self.last_width() - width), span.1.min(all.1));
        (
            first_with(span, |nodes| self.is_narrow_enough(boundary, State { nodes, width })),
            last_with(span, |nodes| self.is_wide_enough(boundary, State { nodes, width })),
        )
    }

    /// Whether the frontier, doubling as fast as it may, can reach the nodes to come.
    fn is_wide_enough(&self, boundary: usize, State { mut nodes, mut width }: State) -> bool {
        for here in self.boundaries[boundary..].iter().take(LOOK_AHEAD) {
            if nodes <= 0 || width >= here.widest_level {
                return nodes <= here.below.1;
            }
            let taken = width.min(here.level.1);
            (nodes, width) = (nodes - taken, taken + if self.kind.skips_levels() { width } else { taken });
        }
        true
    }

    /// Whether a qdd, narrowing as fast as it may, needs no more than the nodes to come.
    fn is_narrow_enough(&self, boundary: usize, State { mut nodes, mut width }: State) -> bool {
        if self.kind.skips_levels() || width == 1 {
            return true;
        }
        for here in &self.boundaries[boundary..] {
            if width <= 2 || here.level.1 == 0 {
                return nodes >= here.fewest_in_pairs && (width <= 2 || here.level.1 > 0);
            }
            let taken = width.max(here.level.0);
            (nodes, width) = (nodes - taken, self.fewest_children(taken).max(2));
        }
        true
    }

    /// The nodes that a level can take from the state above it.
    pub fn choices(&self, level: usize, state: State) -> Span {
        let ((least, most), next) = (self.level(level), &self.boundaries[level + 1]);
        let least =
            least.max(state.nodes - next.below.1).max(if self.kind.skips_levels() { 0 } else { state.width });
        let most = most.min(state.nodes - next.below.0).min(state.width);
        let has_pairs =
            |taken: i64| self.kind.pairs((state.nodes - taken + self.terminals) as usize) >= taken as u64;
        let is_enough = |taken: i64| {
            let widest = State { nodes: state.nodes - taken, width: state.width + taken };
            widest.width >= next.widths.0 && self.is_wide_enough(level + 1, widest)
        };
        (first_with((least, most), is_enough), last_with((least, most), has_pairs))
    }

    /// The widths that can follow, when a level takes so many nodes.
    pub fn next_widths(&self, level: usize, state: State, taken: i64) -> Span {
        let (next, nodes, passing) = (&self.boundaries[level + 1], state.nodes - taken, state.width - taken);
        let is_free = self.kind.skips_levels() || level + 1 == self.vars();
        let least =
            passing.max(next.widths.0).max(self.fewest_children(taken)).max(self.last_width() - nodes);
        let span =
            (least, (passing + 2 * taken).min(if is_free { nodes + self.terminals } else { next.level.1 }));
        (
            first_with(span, |width| self.is_wide_enough(level + 1, State { nodes, width })),
            last_with(span, |width| self.is_narrow_enough(level + 1, State { nodes, width })),
        )
    }
}

/// The first number of the span from which `holds` stays true, or one past the span.
pub fn first_with((least, most): Span, holds: impl Fn(i64) -> bool) -> i64 {
    if least > most || holds(least) {
        return least;
    }
    least + first_where(1..(most - least + 1) as usize, |offset| holds(least + offset as i64)) as i64
}

/// The last number of the span up to which `holds` is true, or one before the span.
pub fn last_with((least, most): Span, holds: impl Fn(i64) -> bool) -> i64 {
    -first_with((-most, -least), |number| holds(-number))
}
