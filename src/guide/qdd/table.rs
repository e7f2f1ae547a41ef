//! The table of a qdd, over the strips that the search kept, and the shapes that it proposes.
//!
//! A strip holds its logarithm at a few knots. A state between strips takes its value from the strips around it.

use libm::{exp, log};

use super::bounds::next_widths;
use super::grid::{Grid, Strip, with_widths};
use super::search::Round;
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::interpolation::{ORDER, Samples, interpolate};
use crate::guide::numeric::peaks::Peaks;
use crate::guide::shape::{EndWeights, Proposer, Shape, State};
use crate::guide::tuning::{
    DRAW_DEPTH, FIRST_GAPS, LEAST_TAIL, LEVELS_PER_POLL, TABLE_DEPTH, WORK_PER_TABLE_TERM, knot_tolerance,
};
use crate::support::error::Result;
use crate::support::memory::{Grow, push, reserved};
use crate::support::stream::Stream;
use crate::support::work::Work;

/// The strips of one boundary, with the logarithm of the ways to finish from their knots.
#[derive(Default)]
struct Layer {
    strips: Vec<Strip>,
    /// Where each strip's knots end.
    ends: Vec<usize>,
    knots: Vec<f64>,
    logs: Vec<f64>,
    cells: Vec<Cell>,
}

impl Layer {
    fn along(&self, place: usize, nodes: i64) -> f64 {
        let knots = if place > 0 { self.ends[place - 1] } else { 0 }..self.ends[place];
        interpolate(&self.knots[knots.clone()], &self.logs[knots], nodes as f64)
    }

    /// Each run of finite values makes a strip.
    fn add(&mut self, strip: &Strip, samples: &Samples) -> Result<()> {
        let mut first = 0;
        for values in samples.values.split(|value| !value.is_finite()) {
            let knots = &samples.knots[first..first + values.len()];
            first += values.len() + 1;
            let Some((&least, &most)) = knots.first().zip(knots.last()) else { continue };
            self.knots.grow(knots.len()).and(self.logs.grow(knots.len()))?;
            self.knots.extend(knots);
            self.logs.extend(values);
            push(&mut self.strips, Strip { nodes: Span::new(least as i64, most as i64), ..*strip })?;
            push(&mut self.ends, self.knots.len())?;
        }
        Ok(())
    }

    /// Once all strips are there, cuts the states up into cells.
    fn find_cells(&mut self) -> Result<()> {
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
    fn cell_of(&self, State { nodes, width }: State) -> Option<usize> {
        let near = &self.cells[self.cells.partition_point(|cell| cell.widths().most < width)..];
        let holds = |cell: &&Cell| cell.widths_with(nodes).contains(width);
        near.iter().take_while(|cell| cell.strip.width <= width).find(holds).map(|cell| cell.place)
    }

    /// The strip of a width that holds a number of nodes.
    fn holding(&self, State { nodes, width }: State) -> Option<usize> {
        let place = self.strips.partition_point(|strip| (strip.width, strip.nodes.most) < (width, nodes));
        self.strips
            .get(place)
            .filter(|strip| strip.width == width && strip.nodes.least <= nodes)
            .map(|_| place)
    }

    /// The value at a state in a cell of the strip at `place`.
    fn value(&self, place: usize, State { nodes, width }: State) -> f64 {
        let own = &self.strips[place];
        if own.width == width {
            return self.along(place, nodes);
        }
        let nodes_at = |other: i64| nodes + own.shear * (other - width);
        let next = |place: usize, side: usize| {
            let other = self.strips[place].width + [-1, 1][side] * self.strips[place].gaps[side];
            self.holding(State { nodes: nodes_at(other), width: other })
        };
        let outwards =
            |first: usize, side: usize| std::iter::successors(Some(first), move |&place| next(place, side));
        let first = outwards(place, 0).take(ORDER / 2).last().unwrap_or(place);
        let (mut widths, mut logs, mut len) = ([0.0; ORDER], [0.0; ORDER], 0);
        for place in outwards(first, 1).take(ORDER) {
            let other = self.strips[place].width;
            (widths[len], logs[len], len) = (other as f64, self.along(place, nodes_at(other)), len + 1);
        }
        interpolate(&widths[..len], &logs[..len], width as f64)
    }

    /// Weighs the states with so many nodes to come and a width within `widths`.
    fn weigh(
        &self,
        nodes: i64,
        widths: Span,
        depth: f64,
        peaks: &mut Peaks,
        mut log_ways: impl FnMut(i64) -> f64,
    ) -> Result<()> {
        peaks.clear();
        let near = &self.cells[self.cells.partition_point(|cell| cell.widths().most < widths.least)..];
        for cell in near.iter().take_while(|cell| cell.strip.width <= widths.most) {
            peaks.add_part(cell.widths_with(nodes).overlap(widths), cell.place)?;
        }
        peaks.weigh(depth, |width, place| Ok(log_ways(width) + self.value(place, State { nodes, width })))
    }
}

/// The states from a strip's width up to the next one's, where both strips have values.
struct Cell {
    place: usize,
    /// With the nodes that both have.
    strip: Strip,
}

impl Cell {
    fn widths(&self) -> Span {
        Span::new(self.strip.width, self.strip.width + self.strip.gaps[1] - 1)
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

pub struct Table {
    layers: Vec<Layer>,
    ends: EndWeights,
    log_count: f64,
    /// The scale of its errors between knots, and the weight of the strips that its cells do not cover well.
    pub unseen_error: f64,
    pub left_out: f64,
}

impl Table {
    /// A strip that may hold all the weight is interpolated within `knot_error`, and a lighter one less well.
    pub fn new(
        grid: &Grid,
        found: &Round,
        knot_error: f64,
        ends: &EndWeights,
        budget: &Budget,
    ) -> Result<Self> {
        let boundaries = found.kept.len();
        let (mut layers, depth) = (reserved::<Layer>(boundaries)?, TABLE_DEPTH + log(boundaries as f64));
        let (peaks, wirings, mut samples) =
            (&mut Peaks::default(), &mut Wirings::default(), Samples::default());
        let (mut unseen_error, mut left_out) = (0.0f64, 0.0);
        budget.work.begin(boundaries as u64);
        for (boundary, all_kept) in found.kept.iter().enumerate().rev() {
            let mut log_sum = |State { nodes, width }| {
                let Some(next) = layers.last() else { return Ok(ends.log_ending) };
                wirings.start(width);
                let mut terms = 0.0;
                next.weigh(nodes - width, next_widths(width), depth, peaks, |width| {
                    terms += 1.0;
                    wirings.quick(width, 1)
                })?;
                budget.spend(WORK_PER_TABLE_TERM * terms).map(|()| peaks.log_sum())
            };
            let mut layer = Layer::default();
            for strip in grid.strips_enclosing(boundary, all_kept.iter().map(|kept| kept.strip))? {
                let tolerance = knot_tolerance(knot_error, strip.log_share);
                let span = strip.nodes;
                samples.take(
                    span,
                    FIRST_GAPS,
                    |_| tolerance,
                    |nodes| log_sum(State { nodes, width: strip.width }),
                )?;
                if samples.knots.len() as i64 <= span.most - span.least || strip.gaps != [1, 1] {
                    unseen_error = unseen_error.max(LEAST_TAIL);
                }
                layer.add(&strip, &samples)?;
            }
            layer.find_cells()?;
            // Each heavy state must have a value. The middles between strips are where the table is worst.
            for kept in all_kept.iter().filter(|kept| !kept.core.is_empty()) {
                for step in [-kept.strip.gaps[0] / 2, 0, kept.strip.gaps[1] / 2] {
                    let state = |nodes: i64| State {
                        nodes: nodes + kept.strip.shear * step,
                        width: kept.strip.width + step,
                    };
                    let is_lost = |state: State| {
                        let possible = grid.bounds.nodes(boundary, state.width);
                        layer.cell_of(State { nodes: possible.nearest(state.nodes), ..state }).is_none()
                    };
                    if [kept.core.least, kept.core.most].map(state).into_iter().any(is_lost) {
                        left_out += exp(kept.strip.log_share);
                    }
                    if let Some(place) = layer.cell_of(state(kept.peak)).filter(|_| step > 0) {
                        let shortfall = log_sum(state(kept.peak))? - layer.value(place, state(kept.peak));
                        unseen_error = unseen_error.max(shortfall / (1.0 - kept.strip.log_share).max(1.0));
                    }
                }
            }
            layers.push(layer);
            budget.work.advance(1)?;
        }
        layers.reverse();
        let mut table = Self { layers, ends: ends.clone(), log_count: 0.0, unseen_error, left_out };
        table.log_count = table.first_nodes(peaks)?.log_sum();
        Ok(table)
    }

    fn draw_depth(&self) -> f64 {
        DRAW_DEPTH + log(self.layers.len() as f64)
    }

    fn weigh_first_widths(&self, nodes: i64, peaks: &mut Peaks) -> Result<()> {
        let widths = Span::new(1, self.layers[0].strips.last().map_or(0, |strip| strip.width));
        self.layers[0].weigh(nodes, widths, self.draw_depth(), peaks, |width| self.ends.log_start(width))
    }

    /// The weight of each size, by its decision nodes.
    fn first_nodes(&self, inner: &mut Peaks) -> Result<Peaks> {
        let (mut knots, mut peaks) =
            (crate::support::memory::copied(&self.layers[0].knots)?, Peaks::default());
        knots.sort_unstable_by(f64::total_cmp);
        knots.dedup();
        for (place, &knot) in knots.iter().enumerate() {
            let last = knots.get(place + 1).map_or(knot, |next| next - 1.0);
            peaks.add_part(Span::new(knot as i64, last as i64), 0)?;
        }
        peaks.weigh(self.draw_depth(), |nodes, _| {
            self.weigh_first_widths(nodes, inner).map(|()| inner.log_sum())
        })?;
        Ok(peaks)
    }
}

impl Proposer for Table {
    fn log_count(&self) -> f64 {
        self.log_count
    }

    fn propose(&self, shape: &mut Shape, stream: &mut Stream, work: &Work) -> Result<f64> {
        let (peaks, wirings, depth) = (&mut Peaks::default(), &mut Wirings::default(), self.draw_depth());
        let Some(size) = self.first_nodes(peaks)?.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
        self.weigh_first_widths(size.number, peaks)?;
        let Some(roots) = peaks.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
        let mut state = State { nodes: size.number, width: roots.number };
        let mut log_ratio = self.ends.log_start(state.width) - size.log_chance - roots.log_chance;
        shape.push(state);
        for (level, next) in self.layers[1..].iter().enumerate() {
            work.poll_every(LEVELS_PER_POLL, level)?;
            let (nodes, widths) = (state.nodes - state.width, next_widths(state.width));
            wirings.start(state.width);
            next.weigh(nodes, widths, depth, peaks, |width| wirings.quick(width, 1))?;
            let Some(drawn) = peaks.draw(stream)? else { return Ok(f64::NEG_INFINITY) };
            log_ratio += wirings.precise(drawn.number) - drawn.log_chance;
            state = State { nodes, width: drawn.number };
            shape.push(state);
        }
        Ok(log_ratio + self.ends.log_ending)
    }

    fn knots(&self, boundary: usize) -> usize {
        self.layers[boundary].knots.len()
    }

    #[cfg(test)]
    fn has_value(&self, boundary: usize, state: State) -> bool {
        self.layers[boundary].cell_of(state).is_some()
    }

    fn bytes(&self) -> f64 {
        let of_layer = |layer: &Layer| {
            let of_strips =
                layer.strips.capacity() * (size_of::<Strip>() + size_of::<usize>() + size_of::<Cell>());
            2 * size_of::<Layer>() + of_strips + layer.knots.capacity() * 2 * size_of::<f64>()
        };
        self.layers.iter().map(of_layer).sum::<usize>() as f64
    }
}
