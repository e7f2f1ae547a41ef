//! One boundary of a qdd's table. A strip holds its logarithm at a few knots, and a state between strips takes its value
//! from the strips around it.

use std::ops::Range;

use super::grid::{Strip, with_widths};
use crate::guide::numeric::Span;
use crate::guide::numeric::interpolation::{Bow, ORDER, Samples, interpolate};
use crate::guide::numeric::peaks::{Peaks, Purpose};
use crate::guide::shape::State;
use crate::support::error::Result;
use crate::support::memory::{Grow, push};

/// The strips of one boundary, with the logarithm of the ways to finish from their knots.
#[derive(Default)]
pub struct Layer {
    pub strips: Vec<Strip>,
    /// Where each strip's knots end.
    ends: Vec<usize>,
    pub knots: Vec<f64>,
    logs: Vec<f64>,
    /// From each knot to the next.
    bows: Vec<Bow>,
    cells: Vec<Cell>,
    /// That of [`Wirings::start`](super::wirings::Wirings::start), for the level above.
    pub log_rising_factor: f64,
}

impl Layer {
    pub fn bytes(&self) -> usize {
        let of_strips =
            self.strips.capacity() * (size_of::<Strip>() + size_of::<usize>() + size_of::<Cell>());
        2 * size_of::<Self>() + of_strips + self.knots.capacity() * (2 * size_of::<f64>() + size_of::<Bow>())
    }

    fn knots_of(&self, place: usize) -> Range<usize> {
        let start = if place > 0 { self.ends[place - 1] } else { 0 };
        start..self.ends[place]
    }

    /// The knots of a strip, and their values.
    pub fn samples_of(&self, place: usize) -> (&[f64], &[f64]) {
        (&self.knots[self.knots_of(place)], &self.logs[self.knots_of(place)])
    }

    /// For nodes that the strip has.
    #[inline]
    fn along(&self, place: usize, nodes: i64) -> f64 {
        let (all, nodes) = (self.knots_of(place), nodes as f64);
        let knot = all.start + self.knots[all].partition_point(|&knot| knot <= nodes) - 1;
        if self.knots[knot] == nodes {
            return self.logs[knot];
        }
        let ends = |all: &[f64]| [all[knot], all[knot + 1]];
        self.bows[knot].value(ends(&self.knots), ends(&self.logs), nodes)
    }

    /// Each run of finite values makes a strip.
    pub fn add(&mut self, strip: &Strip, samples: &Samples) -> Result<()> {
        let mut first = 0;
        for values in samples.values.split(|value| !value.is_finite()) {
            let knots = &samples.knots[first..first + values.len()];
            first += values.len() + 1;
            let Some((&least, &most)) = knots.first().zip(knots.last()) else { continue };
            self.knots.grow(knots.len()).and(self.logs.grow(knots.len()))?;
            self.bows.grow(knots.len())?;
            self.bows
                .extend((0..knots.len() - 1).map(|gap| Bow::new(knots, values, gap)).chain([Bow::default()]));
            self.knots.extend(knots);
            self.logs.extend(values);
            push(&mut self.strips, Strip { nodes: Span::new(least as i64, most as i64), ..*strip })?;
            push(&mut self.ends, self.knots.len())?;
        }
        Ok(())
    }

    /// Once all strips are there, cuts the states up into cells.
    pub fn find_cells(&mut self) -> Result<()> {
        for (place, strip @ &Strip { width, nodes, gaps: [_, gap], shear, .. }) in
            self.strips.iter().enumerate()
        {
            let cell = |nodes: Span| Cell { place, strip: Strip { nodes, ..*strip } };
            if gap == 1 {
                push(&mut self.cells, cell(nodes))?;
                continue;
            }
            for wider in &self.strips[with_widths(&self.strips, Span::only(width + gap))] {
                let shared = nodes.overlap(wider.nodes.shifted(-shear * gap));
                if !shared.is_empty() {
                    push(&mut self.cells, cell(shared))?;
                }
            }
        }
        Ok(())
    }

    /// The place of the strip in whose cell a state lies.
    pub fn cell_of(&self, State { nodes, width }: State) -> Option<usize> {
        let near = &self.cells[self.cells.partition_point(|cell| cell.widths().most < width)..];
        let holds = |cell: &&Cell| cell.widths_with(nodes).contains(width);
        near.iter().take_while(|cell| cell.strip.width <= width).find(holds).map(|cell| cell.place)
    }

    /// The strip of a width that holds a number of nodes.
    pub fn holding(&self, State { nodes, width }: State) -> Option<usize> {
        let place = self.strips.partition_point(|strip| (strip.width, strip.nodes.most) < (width, nodes));
        self.strips
            .get(place)
            .filter(|strip| strip.width == width && strip.nodes.least <= nodes)
            .map(|_| place)
    }

    /// The same for a strip next to the one at `place`, on the narrower side or on the wider.
    fn neighbour(&self, place: usize, side: usize, nodes_at: impl Fn(i64) -> i64) -> Option<usize> {
        let own = &self.strips[place];
        let width = own.width + [-1, 1][side] * own.gaps[side];
        let (nodes, mut other) = (nodes_at(width), place);
        loop {
            other = other.wrapping_add_signed([-1, 1][side]);
            let strip =
                self.strips.get(other).filter(|strip| (strip.width - own.width).abs() <= own.gaps[side])?;
            if strip.width == width && strip.nodes.contains(nodes) {
                return Some(other);
            }
        }
    }

    /// The value at a state in a cell of the strip at `place`.
    #[inline]
    pub fn value(&self, place: usize, State { nodes, width }: State) -> f64 {
        let own = &self.strips[place];
        if own.width == width {
            return self.along(place, nodes);
        }
        let nodes_at = |other: i64| nodes + own.shear * (other - width);
        let outwards = |first: usize, side: usize| {
            std::iter::successors(Some(first), move |&place| self.neighbour(place, side, nodes_at))
        };
        let first = outwards(place, 0).take(ORDER / 2).last().unwrap_or(place);
        let (mut widths, mut logs, mut len) = ([0.0; ORDER], [0.0; ORDER], 0);
        for place in outwards(first, 1).take(ORDER) {
            let other = self.strips[place].width;
            (widths[len], logs[len], len) = (other as f64, self.along(place, nodes_at(other)), len + 1);
        }
        interpolate(&widths[..len], &logs[..len], width as f64)
    }

    /// The cells that may have states within both spans.
    pub fn cells_within(&self, nodes: Span, widths: Span) -> impl Iterator<Item = &Cell> {
        let near = &self.cells[self.cells.partition_point(|cell| cell.widths().most < widths.least)..];
        let has_nodes = move |cell: &&Cell| !cell.nodes().overlap(nodes).is_empty();
        near.iter().take_while(move |cell| cell.strip.width <= widths.most).filter(has_nodes)
    }

    /// Weighs the states of some of its cells that have so many nodes to come and a width within `widths`.
    pub fn weigh<'a>(
        &self,
        cells: impl Iterator<Item = &'a Cell>,
        (nodes, widths): (i64, Span),
        purpose: Purpose,
        depth: f64,
        peaks: &mut Peaks,
        mut log_ways: impl FnMut(i64) -> f64,
    ) -> Result<()> {
        peaks.clear();
        for cell in cells {
            peaks.add_part(cell.widths_with(nodes).overlap(widths), cell.place)?;
        }
        peaks.weigh(purpose, depth, |width, place| {
            Ok(log_ways(width) + self.value(place, State { nodes, width }))
        })
    }
}

/// The states from a strip's width up to the next one's, where both strips have values.
pub struct Cell {
    place: usize,
    /// With the nodes that both have.
    strip: Strip,
}

impl Cell {
    fn widths(&self) -> Span {
        Span::new(self.strip.width, self.strip.width + self.strip.gaps[1] - 1)
    }

    /// The nodes to come that its states may have.
    pub fn nodes(&self) -> Span {
        self.strip.nodes.widened(self.strip.gaps[1] - 1)
    }

    /// Those of its widths that go with so many nodes to come.
    fn widths_with(&self, nodes: i64) -> Span {
        let Strip { width, nodes: own, shear, .. } = self.strip;
        let steps = match shear {
            0 if own.contains(nodes) => Span::ALL,
            0 => Span::EMPTY,
            1 => Span::new(nodes - own.most, nodes - own.least),
            _ => own.shifted(-nodes),
        };
        self.widths().overlap(steps.shifted(width))
    }
}
