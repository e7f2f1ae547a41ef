//! The states that one round of the search looks at.
//!
//! A grid has some widths of each boundary, and for each of them some spans of nodes to come. Its
//! coarseness is about how much one level's logarithm may be off because of the states that it skips.

use std::ops::Range;

use super::bounds::Bounds;
use super::slides::NODES_OF_A_RUN;
use crate::guide::numeric::Span;
use crate::guide::tuning::{
    LEVELS_UNDER_ROOTS, NODE_COST, PAD_GAPS, PAD_NODES, WIDEST_OVER_FALLING, WIDTH_PER_NODE_LEFT,
};
use crate::support::error::Result;
use crate::support::memory::{collected, push};

/// One width with a span of nodes to come. It stands for the widths around it too.
#[derive(Clone, Copy, Debug)]
pub struct Strip {
    pub width: i64,
    pub nodes: Span,
    /// The distances to the narrower and to the wider neighbour on the grid.
    pub gaps: [i64; 2],
    /// How the span moves with the width: -1, 0 or 1 node for each entry.
    pub shear: i64,
    /// The logarithm of its share of the count, as far as that is known.
    pub log_share: f64,
}

impl Strip {
    fn within(self, nodes: Span) -> Option<Self> {
        let nodes = self.nodes.overlap(nodes);
        (!nodes.is_empty()).then_some(Self { nodes, ..self })
    }

    /// How far the nodes of the widths that it stands for may lie from its own.
    pub fn pad(&self) -> i64 {
        PAD_GAPS * self.gaps[0].max(self.gaps[1]) + PAD_NODES
    }

    /// The logarithm of the widths that it stands for, by the trapezoid rule.
    pub fn log_measure(&self) -> f64 {
        if self.gaps == [1, 1] { 0.0 } else { libm::log((self.gaps[0] + self.gaps[1]) as f64 / 2.0) }
    }
}

/// The places of the strips within some widths. Strips are sorted by width, and then by nodes.
pub fn with_widths(strips: &[Strip], widths: Span) -> Range<usize> {
    strips.partition_point(|strip| strip.width < widths.least)
        ..strips.partition_point(|strip| strip.width <= widths.most)
}

pub struct Grid<'a> {
    pub bounds: &'a Bounds,
    coarseness: f64,
    widest: f64,
    complete: Complete,
    /// For each boundary. Without them, any level may be followed by a wider one.
    rising: &'a [Octaves],
}

/// A set of widths, in which all from one power of 2 up to the next go together.
#[derive(Clone, Copy, Default)]
pub struct Octaves(u64);

impl Octaves {
    /// Those of the strips whose level may be followed by a wider one.
    pub fn rising(bounds: &Bounds, boundary: usize, strips: impl Iterator<Item = Strip>) -> Self {
        let in_a_run = NODES_OF_A_RUN * (bounds.vars() - boundary) as i64;
        let rising = strips.filter(|strip| strip.nodes.most - in_a_run > 2 * strip.width);
        let widths = rising.flat_map(|Strip { width, gaps, .. }| [width - gaps[0], width + gaps[1]]);
        Self(widths.fold(0, |octaves, width| octaves | 1 << width.max(1).ilog2()))
    }

    fn contains(self, width: i64) -> bool {
        self.0 >> width.max(1).ilog2() & 1 == 1
    }
}

/// A grid has every width up to these.
#[derive(Clone, Copy)]
pub struct Complete {
    /// With any of these, it also has every width of the first level.
    pub under_roots: i64,
    pub elsewhere: i64,
}

impl<'a> Grid<'a> {
    pub fn new(bounds: &'a Bounds, coarseness: f64, complete: Complete, rising: &'a [Octaves]) -> Self {
        Self { bounds, coarseness, widest: bounds.widest() as f64, complete, rising }
    }

    /// The gap at a distance from a bound, if the logarithm has a deviation of `deviation` there. It is a power of 2.
    fn gap(&self, distance: i64, deviation: f64) -> i64 {
        let gap = (self.coarseness.sqrt() * deviation).max(self.coarseness / NODE_COST) as i64;
        1 << gap.min(distance / 2).max(1).ilog2()
    }

    /// A deviation is about the root of the distance from the nearest bound, or of the widest level.
    fn deviation(&self, distance: i64) -> f64 {
        (distance as f64).min(self.widest).sqrt()
    }

    /// The gap is proportional to the width, so that twice a width is on the grid too: a level that
    /// doubles hands its relative error on to the widest one. A level that no wider one follows hands on none.
    fn has_width(&self, boundary: usize, width: i64) -> bool {
        let (all, Complete { under_roots, elsewhere }) = (self.bounds.widths(boundary), self.complete);
        let distance = (width - all.least).min(all.most - width);
        let may_rise = self.rising.get(boundary).is_none_or(|octaves| octaves.contains(width));
        let widest = if may_rise { self.widest } else { self.widest.min(WIDEST_OVER_FALLING * width as f64) };
        let deviation = (width as f64 / widest.sqrt()).min(self.deviation(distance));
        width <= elsewhere
            || boundary == 0 && under_roots > 0
            || boundary < LEVELS_UNDER_ROOTS && width <= under_roots
            || width % self.gap(distance, deviation) == 0
    }

    /// The next width of the grid in a direction, or one past the bound.
    fn neighbour(&self, boundary: usize, width: i64, direction: i64) -> i64 {
        let multiple = |bits: u32| {
            if direction > 0 { (width | ((1 << bits) - 1)) + 1 } else { (width - 1) >> bits << bits }
        };
        (0..).map(multiple).find(|&next| self.has_width(boundary, next)).unwrap_or_default()
    }

    /// Strips for every state of a boundary.
    pub fn all_strips(&self, boundary: usize) -> Result<Vec<Strip>> {
        let all = self.bounds.widths(boundary);
        let everything = Strip {
            width: all.least,
            nodes: Span::new(0, self.bounds.total.most),
            gaps: [1, all.most + 1],
            shear: 0,
            log_share: 0.0,
        };
        self.strips_around(boundary, [(everything, [0, all.most])].into_iter())
    }

    /// Strips for all states that are near the `kept` ones of a coarser grid.
    pub fn strips_around(
        &self,
        boundary: usize,
        kept: impl Iterator<Item = (Strip, [i64; 2])>,
    ) -> Result<Vec<Strip>> {
        let strips = self.copy_to_widths(boundary, kept)?;
        collected(strips.into_iter().filter_map(|strip| self.bounded(boundary, strip)))
    }

    /// Strips between which all states near the `kept` ones of this grid lie. A thin strip may move with the
    /// width a little otherwise than its shear says, so these reach further.
    pub fn strips_enclosing(&self, boundary: usize, kept: impl Iterator<Item = Strip>) -> Result<Vec<Strip>> {
        let padded = |strip @ Strip { nodes, gaps, .. }| {
            // The nodes of the first boundary are the sizes that were asked for.
            let pad = if gaps == [1, 1] || boundary == 0 { 0 } else { strip.pad() };
            (Strip { nodes: nodes.widened(pad), ..strip }, gaps.map(|gap| if gap > 1 { gap } else { 0 }))
        };
        let finishing = |strip: Strip| strip.within(self.bounds.nodes_below(boundary, strip.width));
        collected(self.copy_to_widths(boundary, kept.map(padded))?.into_iter().filter_map(finishing))
    }

    /// Copies each strip to the widths of this grid within its reach, and joins the copies that touch.
    fn copy_to_widths(
        &self,
        boundary: usize,
        strips: impl Iterator<Item = (Strip, [i64; 2])>,
    ) -> Result<Vec<Strip>> {
        let (all, mut copies) = (self.bounds.widths(boundary), Vec::new());
        for (strip, reach) in strips {
            let mut widths = Span::new(strip.width - reach[0], strip.width + reach[1]);
            // Where levels no longer rise, this grid may be the coarser one.
            if !self.has_width(boundary, strip.width) {
                let [narrower, wider] =
                    [-1, 1].map(|direction| self.neighbour(boundary, strip.width, direction));
                widths = widths.hull(Span::new(narrower, wider));
            }
            let widths = widths.overlap(all);
            let mut width = self.neighbour(boundary, widths.least - 1, 1);
            while width <= widths.most {
                let shift = strip.shear * (width - strip.width);
                let gaps =
                    [-1, 1].map(|direction| (self.neighbour(boundary, width, direction) - width).abs());
                push(&mut copies, Strip { width, nodes: strip.nodes.shifted(shift), gaps, ..strip })?;
                width += gaps[1];
            }
        }
        copies.sort_unstable_by_key(|strip| (strip.width, strip.nodes, strip.shear));
        copies.dedup_by(|next, joined| {
            // A single knot that was dropped makes no break.
            let touches = next.width == joined.width && next.nodes.least <= joined.nodes.most + 2;
            if touches {
                let nodes = joined.nodes.hull(next.nodes);
                *joined = Strip { nodes, ..if next.log_share > joined.log_share { *next } else { *joined } };
            }
            touches
        });
        Ok(copies)
    }

    /// Its possible part, which follows the nearer bound of its nodes, since that is what makes a span thin. So does
    /// a level that takes nearly all nodes: those that it leaves then decide the weight, wherever the bounds are.
    fn bounded(&self, boundary: usize, strip: Strip) -> Option<Strip> {
        let possible = self.bounds.nodes(boundary, strip.width);
        let strip @ Strip { width, nodes, gaps, .. } = strip.within(possible)?;
        let all = self.bounds.widths(boundary);
        let shear = if boundary == 0 || all.len() == 1 {
            0
        } else if (nodes.most - width) * WIDTH_PER_NODE_LEFT < width && possible.len() > strip.pad() {
            1
        } else {
            let step = if width > all.least { -gaps[0] } else { gaps[1] };
            let other = self.bounds.nodes(boundary, width + step);
            let is_low = nodes.least - possible.least < possible.most - nodes.most;
            let moved = if is_low { other.least - possible.least } else { other.most - possible.most };
            (moved as f64 / step as f64).round().clamp(-1.0, 1.0) as i64
        };
        Some(Strip { shear, ..strip })
    }

    /// The knots of a strip. They keep their distance from the nearer bound from level to level, so that a
    /// long run of equal levels needs no interpolation.
    pub fn knots(&self, boundary: usize, strip: &Strip) -> impl Iterator<Item = i64> {
        let (possible, Strip { width, nodes: Span { least: first, most: last }, .. }) =
            (self.bounds.nodes(boundary, strip.width), *strip);
        std::iter::successors(Some(first), move |&knot| {
            let (above_least, under_most) = (knot - possible.least, possible.most - knot);
            let distance = above_least.min(under_most);
            // A level's own edges make its logarithm bend more where few nodes are left for them.
            let gap = self.gap(
                distance,
                self.deviation(distance) * (above_least as f64 / width as f64).sqrt().min(1.0),
            );
            let step =
                if above_least < under_most { gap - above_least % gap } else { (under_most - 1) % gap + 1 };
            (knot < last).then(|| (knot + step).min(last))
        })
    }
}
