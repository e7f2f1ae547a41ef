//! The search for the states of a qdd that carry weight. It starts from all states, so it needs no guess.
//!
//! A round sums the ways above and below each knot of a grid, with straight lines between knots. It keeps
//! the knots whose share of the count could matter within the grid's error, and the next round looks at
//! those more closely. The rounds check one another: their counts must agree within that error.

use libm::log;

use super::bounds::{Bounds, next_widths};
use super::grid::{Grid, Strip, with_widths};
use super::wirings::Wirings;
use crate::guide::numeric::Span;
use crate::guide::numeric::logs::{LogSum, log_sum};
use crate::guide::shape::EndWeights;
use crate::guide::tuning::{SEARCH_DEPTH, SEARCH_SLACK};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, push, reserved};
use crate::support::work::Work;

/// The knots of one boundary.
struct Layer {
    strips: Vec<Strip>,
    /// Where each strip's knots start, and where the last one's end.
    starts: Vec<usize>,
    nodes: Vec<i64>,
    /// The logarithm of the ways to finish from each knot.
    below: Vec<f64>,
}

/// One strip's knots with a logarithm for each.
#[derive(Clone, Copy)]
struct Line<'a> {
    nodes: &'a [i64],
    logs: &'a [f64],
}

/// A part of a strip that may carry weight.
#[derive(Clone, Copy)]
pub struct Kept {
    pub strip: Strip,
    /// The nodes of its heaviest knot.
    pub peak: i64,
    /// The knots that are within half the round's depth.
    pub core: Span,
}

/// What a round found.
pub struct Round {
    /// For each boundary, the parts of its strips that may carry weight.
    pub kept: Vec<Vec<Kept>>,
    pub log_count: f64,
    /// How far under the count, in the logarithm, the knots that it dropped were.
    pub depth: f64,
}

pub struct Search<'a> {
    pub bounds: &'a Bounds,
    pub ends: &'a EndWeights,
    /// Is told the bytes that a round holds, and may refuse them.
    pub check_bytes: &'a dyn Fn(f64) -> Result<()>,
}

impl Search<'_> {
    /// Over the states that an earlier round kept, or over all. `caution` multiplies the depth.
    pub fn round(
        &self,
        earlier: Option<&Round>,
        coarseness: f64,
        caution: f64,
        work: &Work,
    ) -> Result<Round> {
        let (grid, vars) = (Grid::new(self.bounds, coarseness), self.bounds.vars());
        let (mut layers, mut bytes, mut wirings) = (reserved::<Layer>(vars + 1)?, 0.0, Wirings::default());
        work.begin(2 * vars as u64);
        for boundary in (0..=vars).rev() {
            let strips = match earlier {
                Some(earlier) => {
                    grid.strips_around(boundary, earlier.kept[boundary].iter().map(|kept| kept.strip))?
                }
                None => grid.all_strips(boundary)?,
            };
            let mut layer = Layer::new(&grid, boundary, strips)?;
            bytes += layer.bytes();
            (self.check_bytes)(bytes)?;
            layer.below = match layers.last() {
                Some(next) => layer.sums_below(next, &mut wirings, work)?,
                None => collected(layer.nodes.iter().map(|_| self.ends.log_ending))?,
            };
            layers.push(layer);
            work.advance(1)?;
        }
        layers.reverse();
        self.keep_heavy(&layers, caution * (SEARCH_DEPTH + SEARCH_SLACK * coarseness), &mut wirings, work)
    }

    /// Goes down with the ways to get to each knot.
    fn keep_heavy(&self, layers: &[Layer], depth: f64, wirings: &mut Wirings, work: &Work) -> Result<Round> {
        let starts = |(place, strip): (usize, &Strip)| {
            std::iter::repeat_n(self.ends.log_start(strip.width), layers[0].knots(place).len())
        };
        let mut above = collected(layers[0].strips.iter().enumerate().flat_map(starts))?;
        let log_count =
            log_sum((0..layers[0].strips.len()).flat_map(|place| layers[0].log_weights(place, &above)));
        let mut round = Round { kept: reserved(layers.len())?, log_count, depth };
        round.keep(&layers[0], &above)?;
        for pair in layers.windows(2) {
            above = pair[1].sums_above(&pair[0], &above, wirings, work)?;
            round.keep(&pair[1], &above)?;
            work.advance(1)?;
        }
        Ok(round)
    }
}

impl Round {
    /// Keeps each heavy knot, and the way to its neighbours.
    fn keep(&mut self, layer: &Layer, above: &[f64]) -> Result<()> {
        let (mut all, mut log_shares) = (Vec::new(), Vec::new());
        for (place, strip) in layer.strips.iter().enumerate() {
            let (nodes, mut first) = (&layer.nodes[layer.knots(place)], 0);
            log_shares.clear();
            log_shares.grow(nodes.len())?;
            log_shares.extend(layer.log_weights(place, above).map(|log| log - self.log_count));
            for run in log_shares.split(|&log_share| log_share < -self.depth) {
                let knots = first..first + run.len();
                first = knots.end + 1;
                let Some(peak) =
                    knots.clone().max_by(|&one, &other| log_shares[one].total_cmp(&log_shares[other]))
                else {
                    continue;
                };
                let span = (
                    if knots.start > 0 { nodes[knots.start - 1] + 1 } else { nodes[0] },
                    nodes.get(knots.end).map_or(strip.nodes.1, |next| next - 1),
                );
                let mut core =
                    knots.filter(|&knot| log_shares[knot] > -self.depth / 2.0).map(|knot| nodes[knot]);
                let core = core.next().map_or((1, 0), |least| (least, core.next_back().unwrap_or(least)));
                let log_share = log_sum(run.iter().copied());
                push(
                    &mut all,
                    Kept { strip: Strip { nodes: span, log_share, ..*strip }, peak: nodes[peak], core },
                )?;
            }
        }
        self.kept.push(all);
        Ok(())
    }
}

impl Layer {
    fn new(grid: &Grid, boundary: usize, strips: Vec<Strip>) -> Result<Self> {
        let (mut starts, mut nodes) = (reserved(strips.len() + 1)?, Vec::new());
        for strip in &strips {
            starts.push(nodes.len());
            grid.knots(boundary, strip).try_for_each(|knot| push(&mut nodes, knot))?;
        }
        starts.push(nodes.len());
        Ok(Self { strips, starts, nodes, below: Vec::new() })
    }

    fn bytes(&self) -> f64 {
        let of_strips = self.strips.len() * 3 * (size_of::<Strip>() + size_of::<usize>());
        (3 * size_of::<Self>() + of_strips + (self.nodes.capacity() + self.nodes.len()) * size_of::<f64>())
            as f64
    }

    fn knots(&self, place: usize) -> std::ops::Range<usize> {
        self.starts[place]..self.starts[place + 1]
    }

    fn line<'a>(&'a self, place: usize, logs: &'a [f64]) -> Line<'a> {
        Line { nodes: &self.nodes[self.knots(place)], logs: &logs[self.knots(place)] }
    }

    /// The logarithm of the diagrams that each knot of a strip stands for.
    fn log_weights<'a>(&'a self, place: usize, above: &'a [f64]) -> impl Iterator<Item = f64> {
        let (above, below) = (self.line(place, above), self.line(place, &self.below));
        let log_measure = self.strips[place].log_measure();
        (0..above.nodes.len())
            .map(move |knot| above.logs[knot] + below.logs[knot] + above.log_measure(knot) + log_measure)
    }
}

impl Line<'_> {
    /// The numbers of nodes that a knot stands for, by the trapezoid rule.
    fn log_measure(&self, knot: usize) -> f64 {
        let before = if knot > 0 { self.nodes[knot - 1] } else { self.nodes[0] - 1 };
        let after = self.nodes.get(knot + 1).copied().unwrap_or(self.nodes[knot] + 1);
        if after - before == 2 { 0.0 } else { log((after - before) as f64 / 2.0) }
    }

    /// Calls `visit` with the place of each of `nodes` that is on the line once it is shifted, and the value there.
    #[inline]
    fn sample(&self, nodes: &[i64], shift: i64, mut visit: impl FnMut(usize, f64)) {
        let mut knot = 0;
        for (place, &nodes) in
            nodes.iter().enumerate().skip(nodes.partition_point(|nodes| nodes + shift < self.nodes[0]))
        {
            while self.nodes[knot] < nodes + shift {
                knot += 1;
                if knot == self.nodes.len() {
                    return;
                }
            }
            let short = self.nodes[knot] - nodes - shift;
            let value = match short {
                0 => self.logs[knot],
                _ => between(
                    self.logs[knot],
                    self.logs[knot - 1],
                    short,
                    self.nodes[knot] - self.nodes[knot - 1],
                ),
            };
            visit(place, value);
        }
    }
}

/// The value `steps` of `length` along a straight line. It is NaN or minus infinity if an end has no weight.
#[inline]
fn between(start: f64, end: f64, steps: i64, length: i64) -> f64 {
    start + (end - start) * (steps as f64 / length as f64)
}

impl Layer {
    /// Calls `visit` with the places of each strip and each one of the next layer that it can lead to.
    fn each_step(
        &self,
        next: &Self,
        wirings: &mut Wirings,
        work: &Work,
        mut visit: impl FnMut(usize, usize, &mut Wirings),
    ) -> Result<()> {
        for (place, &Strip { width, nodes, .. }) in self.strips.iter().enumerate() {
            work.poll(place << 10 | 0x3ff)?;
            wirings.start(width);
            let places = with_widths(&next.strips, next_widths(width));
            for (next_place, to) in places.clone().zip(&next.strips[places]) {
                if to.nodes.0 <= nodes.1 - width && nodes.0 - width < to.nodes.1 + to.gaps[1] {
                    visit(place, next_place, wirings);
                }
            }
        }
        Ok(())
    }

    fn sums_below(&self, next: &Self, wirings: &mut Wirings, work: &Work) -> Result<Vec<f64>> {
        let mut sums = filled(LogSum::EMPTY, self.nodes.len())?;
        let log_measures = collected(next.strips.iter().map(Strip::log_measure))?;
        self.each_step(next, wirings, work, |place, next_place, wirings| {
            let (width, to, line) =
                (self.strips[place].width, &next.strips[next_place], next.line(next_place, &next.below));
            let (nodes, sums) = (&self.nodes[self.knots(place)], &mut sums[self.knots(place)]);
            let log_ways = wirings.quick(to.width, to.gaps[1]);
            line.sample(nodes, -width, |knot, value| {
                sums[knot].add(log_ways + log_measures[next_place] + value)
            });
            // Where few nodes are left below the next level, the total decides that level's width, and the
            // best one lies between two strips. These terms are on lines from each knot of one to the other.
            let gap = to.gaps[1];
            if to.shear != 1 || gap == 1 || to.width + gap > 2 * width {
                return;
            }
            let wider = next.strips[next_place..].iter().take_while(|strip| strip.width <= to.width + gap);
            for (other, _) in (next_place..).zip(wider).filter(|(_, strip)| strip.width > to.width) {
                let wider_log_ways = wirings.quick(to.width + gap, gap);
                next.line(other, &next.below).sample(line.nodes, gap, |knot, end| {
                    let (from, start) = (line.nodes[knot] + width, line.logs[knot] + log_ways);
                    let reached = nodes.partition_point(|&nodes| nodes <= from)..nodes.len();
                    for knot in reached.take_while(|&knot| nodes[knot] < from + gap) {
                        sums[knot].add(between(start, end + wider_log_ways, nodes[knot] - from, gap));
                    }
                });
            }
        })?;
        self.logs_of(sums)
    }

    fn sums_above(
        &self,
        upper: &Self,
        above: &[f64],
        wirings: &mut Wirings,
        work: &Work,
    ) -> Result<Vec<f64>> {
        let mut sums = filled(LogSum::EMPTY, self.nodes.len())?;
        let log_measures = collected(upper.strips.iter().map(Strip::log_measure))?;
        upper.each_step(self, wirings, work, |from, place, wirings| {
            let (nodes, sums) = (&self.nodes[self.knots(place)], &mut sums[self.knots(place)]);
            let log_weight =
                wirings.quick(self.strips[place].width, self.strips[place].gaps[1]) + log_measures[from];
            upper
                .line(from, above)
                .sample(nodes, upper.strips[from].width, |knot, value| sums[knot].add(log_weight + value));
        })?;
        self.logs_of(sums)
    }

    fn logs_of(&self, sums: Vec<LogSum>) -> Result<Vec<f64>> {
        let mut logs = collected(sums.into_iter().map(LogSum::log))?;
        (0..self.strips.len())
            .for_each(|place| fill_holes(&self.nodes[self.knots(place)], &mut logs[self.knots(place)]));
        Ok(logs)
    }
}

/// Every knot is a possible state, even if no way on the grid passes it. Such a knot gets the value of a
/// straight line through its neighbours. At an end that is the lower of two lines, since one neighbour may
/// have lost its best way.
fn fill_holes(nodes: &[i64], logs: &mut [f64]) {
    let on_line = |logs: &[f64], knot: usize, one: usize, other: usize| {
        between(logs[one], logs[other], nodes[knot] - nodes[one], nodes[other] - nodes[one])
    };
    let Some(first) = logs.iter().position(|log| log.is_finite()) else { return };
    let mut last = first;
    for known in first + 1..logs.len() {
        if logs[known].is_finite() {
            (last + 1..known).for_each(|knot| logs[knot] = on_line(logs, knot, last, known));
            last = known;
        }
    }
    if last >= first + 2 && first > 0 {
        logs[first - 1] =
            on_line(logs, first - 1, first, first + 1).min(on_line(logs, first - 1, first + 1, first + 2));
    }
    if last >= first + 2 && last + 1 < logs.len() {
        logs[last + 1] =
            on_line(logs, last + 1, last, last - 1).min(on_line(logs, last + 1, last - 1, last - 2));
    }
}
