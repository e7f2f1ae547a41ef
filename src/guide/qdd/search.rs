//! The search for the states of a qdd that carry weight. It starts from all states, so it needs no guess.
//!
//! A round sums the ways above and below each knot of a grid, with straight lines between knots. It keeps
//! the knots whose share of the count could matter within the grid's error, and the next round looks at
//! those more closely. The rounds check one another: their counts must agree within that error.

use libm::{exp, log};

use super::bounds::{Bounds, next_widths};
use super::grid::{Grid, Strip, with_widths};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::logs::{LogSum, log_sum};
use crate::guide::shape::EndWeights;
use crate::guide::tuning::{SEARCH_DEPTH, SEARCH_SLACK, WORK_PER_SEARCH_TERM};
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, push, reserved};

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

impl Kept {
    /// The widths that the next round looks at on each side. From a heavy strip they include the neighbour.
    fn with_reach(&self) -> (Strip, [i64; 2]) {
        (self.strip, self.strip.gaps.map(|gap| gap - i64::from(self.core.is_empty())))
    }
}

/// What a round found.
pub struct Round {
    /// For each boundary, the parts of its strips that may carry weight.
    pub kept: Vec<Vec<Kept>>,
    pub log_count: f64,
    /// How far under the count, in the logarithm, the knots that it dropped were.
    pub depth: f64,
    pub coarseness: f64,
    /// The share of the knots next to a possible state that it did not look at. If the earlier round dropped
    /// weight by mistake, this shows it.
    pub weight_on_rim: f64,
}

pub struct Search<'a> {
    pub bounds: &'a Bounds,
    pub ends: &'a EndWeights,
    pub budget: &'a Budget<'a>,
}

impl Search<'_> {
    /// Over the states that an earlier round kept, or over all. `caution` multiplies the depth.
    pub fn round(&self, earlier: Option<&Round>, coarseness: f64, caution: f64) -> Result<Round> {
        let budget = self.budget;
        let (grid, vars) = (Grid::new(self.bounds, coarseness), self.bounds.vars());
        let (mut layers, mut bytes, mut wirings) = (reserved::<Layer>(vars + 1)?, 0.0, Wirings::default());
        budget.work.begin(2 * vars as u64);
        for boundary in (0..=vars).rev() {
            let strips = match earlier {
                Some(earlier) => {
                    grid.strips_around(boundary, earlier.kept[boundary].iter().map(Kept::with_reach))?
                }
                None => grid.all_strips(boundary)?,
            };
            let mut layer = Layer::new(&grid, boundary, strips)?;
            bytes += layer.bytes();
            self.budget.check_bytes(bytes)?;
            layer.below = match layers.last() {
                Some(next) => layer.sums_below(next, &mut wirings, budget)?,
                None => collected(layer.nodes.iter().map(|_| self.ends.log_ending))?,
            };
            layers.push(layer);
            budget.work.advance(1)?;
        }
        layers.reverse();
        self.keep_heavy(&layers, coarseness, caution, &mut wirings, budget)
    }

    /// Goes down with the ways to get to each knot.
    fn keep_heavy(
        &self,
        layers: &[Layer],
        coarseness: f64,
        caution: f64,
        wirings: &mut Wirings,
        budget: &Budget,
    ) -> Result<Round> {
        let starts = |(place, strip): (usize, &Strip)| {
            std::iter::repeat_n(self.ends.log_start(strip.width), layers[0].knots(place).len())
        };
        let mut above = collected(layers[0].strips.iter().enumerate().flat_map(starts))?;
        let log_count =
            log_sum((0..layers[0].strips.len()).flat_map(|place| layers[0].log_weights(place, &above)));
        let depth = caution * (SEARCH_DEPTH + SEARCH_SLACK * coarseness);
        let mut round =
            Round { kept: reserved(layers.len())?, log_count, depth, coarseness, weight_on_rim: 0.0 };
        round.keep(self.bounds, &layers[0], &above)?;
        for pair in layers.windows(2) {
            above = pair[1].sums_above(&pair[0], &above, wirings, budget)?;
            round.keep(self.bounds, &pair[1], &above)?;
            budget.work.advance(1)?;
        }
        Ok(round)
    }
}

impl Round {
    /// Keeps each heavy knot and the way to its neighbours. Where a neighbour has no value, it keeps more.
    fn keep(&mut self, bounds: &Bounds, layer: &Layer, above: &[f64]) -> Result<()> {
        let (boundary, mut all, mut log_shares) = (self.kept.len(), Vec::new(), Vec::new());
        for (place, strip) in layer.strips.iter().enumerate() {
            let (nodes, mut first) = (&layer.nodes[layer.knots(place)], 0);
            log_shares.clear();
            log_shares.grow(nodes.len())?;
            log_shares.extend(layer.log_weights(place, above).map(|log| log - self.log_count));
            let possible = bounds.nodes(boundary, strip.width);
            for run in log_shares.split(|&log_share| log_share < -self.depth) {
                let knots = first..first + run.len();
                first = knots.end + 1;
                let Some(peak) =
                    knots.clone().max_by(|&one, &other| log_shares[one].total_cmp(&log_shares[other]))
                else {
                    continue;
                };
                let mut end_past = |knot: usize, direction: i64| {
                    let next = knot.checked_add_signed(direction as isize).filter(|&next| next < nodes.len());
                    let before_next = next.map_or(nodes[knot], |next| nodes[next] - direction);
                    if next.is_some_and(|next| log_shares[next].is_finite()) {
                        return before_next;
                    }
                    let end = possible.nearest(before_next + direction * strip.pad());
                    if next.is_none() && end != nodes[knot] {
                        self.weight_on_rim += exp(log_shares[knot]);
                    }
                    end
                };
                let span = Span::new(end_past(knots.start, -1), end_past(knots.end - 1, 1));
                let core = knots.filter(|&knot| log_shares[knot] > -self.depth / 2.0);
                let core = core.map(|knot| Span::only(nodes[knot])).fold(Span::EMPTY, Span::hull);
                let strip = Strip { nodes: span, log_share: log_sum(run.iter().copied()), ..*strip };
                if layer.lacks_neighbour(bounds, boundary, &strip, nodes[peak]) {
                    self.weight_on_rim += exp(strip.log_share);
                }
                push(&mut all, Kept { strip, peak: nodes[peak], core })?;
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

    /// Whether a possible state next to a strip's `peak`, at the next width of the grid, has no strip near it.
    fn lacks_neighbour(&self, bounds: &Bounds, boundary: usize, strip: &Strip, peak: i64) -> bool {
        let (all, pad) = (bounds.widths(boundary), strip.pad());
        [-strip.gaps[0], strip.gaps[1]].into_iter().any(|step| {
            let (width, nodes) = (strip.width + step, peak + strip.shear * step);
            let is_near = |span: Span| !span.is_empty() && span.widened(pad).contains(nodes);
            all.contains(width)
                && bounds.nodes(boundary, width).contains(nodes)
                && !self.strips[with_widths(&self.strips, Span::only(width))]
                    .iter()
                    .any(|other| is_near(other.nodes))
        })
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
        budget: &Budget,
        mut visit: impl FnMut(usize, usize, &mut Wirings),
    ) -> Result<()> {
        for (place, &Strip { width, nodes, .. }) in self.strips.iter().enumerate() {
            budget.spend(WORK_PER_SEARCH_TERM * (self.knots(place).len() * next.strips.len()) as f64)?;
            wirings.start(width);
            let places = with_widths(&next.strips, next_widths(width));
            for (next_place, to) in places.clone().zip(&next.strips[places]) {
                if to.nodes.least <= nodes.most - width && nodes.least - width < to.nodes.most + to.gaps[1] {
                    visit(place, next_place, wirings);
                }
            }
        }
        Ok(())
    }

    /// Where few nodes are left below a level, the total decides its width, and the best one lies between two
    /// strips. Those terms are on lines from each knot of one strip to the next wider one. For a level of this
    /// `width` above, `visit` gets a place among its `nodes`, the knot at which the line starts, and the term.
    fn between_strips(
        &self,
        place: usize,
        width: i64,
        nodes: &[i64],
        wirings: &mut Wirings,
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        let (to @ Strip { gaps: [_, gap], .. }, line) = (self.strips[place], self.line(place, &self.below));
        if to.shear != 1 || gap == 1 || to.width + gap > 2 * width {
            return;
        }
        let wider = self.strips[place..].iter().take_while(|strip| strip.width <= to.width + gap);
        for (other, _) in (place..).zip(wider).filter(|(_, strip)| strip.width > to.width) {
            let [log_ways, wider_log_ways] =
                [to.width, to.width + gap].map(|width| wirings.quick(width, gap));
            self.line(other, &self.below).sample(line.nodes, gap, |start, end| {
                let from = line.nodes[start] + width;
                let reached = nodes.partition_point(|&nodes| nodes <= from)..nodes.len();
                for knot in reached.take_while(|&knot| nodes[knot] < from + gap) {
                    visit(
                        knot,
                        start,
                        between(line.logs[start] + log_ways, end + wider_log_ways, nodes[knot] - from, gap),
                    );
                }
            });
        }
    }

    fn sums_below(&self, next: &Self, wirings: &mut Wirings, budget: &Budget) -> Result<Vec<f64>> {
        let mut sums = filled(LogSum::EMPTY, self.nodes.len())?;
        let log_measures = collected(next.strips.iter().map(Strip::log_measure))?;
        self.each_step(next, wirings, budget, |place, next_place, wirings| {
            let (width, to, line) =
                (self.strips[place].width, &next.strips[next_place], next.line(next_place, &next.below));
            let (nodes, sums) = (&self.nodes[self.knots(place)], &mut sums[self.knots(place)]);
            let log_ways = wirings.quick(to.width, to.gaps[1]);
            line.sample(nodes, -width, |knot, value| {
                sums[knot].add(log_ways + log_measures[next_place] + value)
            });
            next.between_strips(next_place, width, nodes, wirings, |knot, _, term| sums[knot].add(term));
        })?;
        self.logs_of(sums)
    }

    fn sums_above(
        &self,
        upper: &Self,
        above: &[f64],
        wirings: &mut Wirings,
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let mut sums = filled(LogSum::EMPTY, self.nodes.len())?;
        let log_measures = collected(upper.strips.iter().map(Strip::log_measure))?;
        upper.each_step(self, wirings, budget, |from, place, wirings| {
            let (nodes, sums) = (&self.nodes[self.knots(place)], &mut sums[self.knots(place)]);
            let log_weight =
                wirings.quick(self.strips[place].width, self.strips[place].gaps[1]) + log_measures[from];
            upper
                .line(from, above)
                .sample(nodes, upper.strips[from].width, |knot, value| sums[knot].add(log_weight + value));
            // The start of a line takes on the weight that passes through the line.
            let (line, below) = (upper.line(from, above), self.line(place, &self.below));
            self.between_strips(place, upper.strips[from].width, line.nodes, wirings, |knot, start, term| {
                let log_measure = log_measures[from] - self.strips[place].log_measure();
                sums[start].add(line.logs[knot] + term - below.logs[start] + log_measure);
            });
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
