//! The knots of one boundary in a round of the search, and the ways to finish from each.
//!
//! The ways are sums of terms, which read the next boundary along straight lines between its knots.

use std::ops::Range;

use libm::log;

use super::bounds::next_widths;
use super::grid::{Grid, Strip, with_widths};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::logs::LogSum;
use crate::guide::tuning::{PAD_NODES, READ_TOWARDS_GUESS, WORK_PER_SEARCH_TERM};
use crate::support::error::Result;
use crate::support::memory::{collected, filled, push, reserved};

pub struct Knots {
    pub strips: Vec<Strip>,
    /// Where each strip's knots start, and where the last one's end.
    starts: Vec<usize>,
    /// The nodes to come at each knot.
    pub nodes: Vec<i64>,
    /// The logarithm of the ways to finish from each knot.
    pub logs: Vec<f64>,
    pub guesses: Vec<Guess>,
    /// That of [`Wirings::start`], for the level above.
    log_rising_factor: f64,
    /// For each knot, how the logarithm rises with the nodes since the knot before.
    slopes: Vec<f64>,
    extents: Vec<Extent>,
}

/// The part of a strip that has values.
struct Extent {
    /// From the first knot that has terms to the last.
    knots: Range<usize>,
    /// The nodes that terms may read. They stop short of a guess at an end, or every level would guess one knot further.
    nodes: Span,
}

/// A knot that has no term, and whose value was guessed from those of its neighbours.
pub struct Guess {
    pub knot: usize,
    /// The nearest knot that has terms.
    pub neighbour: usize,
}

/// A point on the straight line between two knots.
#[derive(Clone, Copy)]
pub struct Between {
    pub knots: [usize; 2],
    /// How far it is from the first to the second, from 0 to 1.
    pub part: f64,
}

/// Some of the ways to finish from a knot, and where they pass the next boundary.
pub struct Term {
    pub from: usize,
    pub to: Between,
    /// The place of the strip that has both knots, if one does.
    pub along: Option<usize>,
    pub log: f64,
}

impl Knots {
    /// Every knot has the logarithm `log_ending`.
    pub fn new(
        grid: &Grid,
        boundary: usize,
        strips: Vec<Strip>,
        log_ending: f64,
        log_rising_factor: f64,
    ) -> Result<Self> {
        let mut starts = reserved(strips.len() + 1)?;
        let mut nodes = Vec::new();
        for strip in &strips {
            starts.push(nodes.len());
            grid.knots(boundary, strip).try_for_each(|knot| push(&mut nodes, knot))?;
        }
        starts.push(nodes.len());
        let whole =
            |(strip, ends): (&Strip, &[usize])| Extent { knots: ends[0]..ends[1], nodes: strip.nodes };
        let extents = collected(strips.iter().zip(starts.windows(2)).map(whole))?;
        let (logs, slopes) = (filled(log_ending, nodes.len())?, filled(0.0, nodes.len())?);
        Ok(Self { strips, starts, nodes, logs, guesses: Vec::new(), log_rising_factor, slopes, extents })
    }

    pub fn bytes(&self) -> f64 {
        let of_strips = self.strips.len() * 3 * (size_of::<Strip>() + size_of::<Extent>());
        let of_knots = (self.nodes.capacity() + 2 * self.logs.len()) * size_of::<f64>();
        (3 * size_of::<Self>() + of_strips + of_knots) as f64
    }

    pub fn of_strip(&self, place: usize) -> Range<usize> {
        self.starts[place]..self.starts[place + 1]
    }

    /// Those of a strip without the guesses at its ends.
    pub fn summed_knots(&self, place: usize) -> Range<usize> {
        self.extents[place].knots.clone()
    }

    /// The span of their nodes.
    pub fn hull(&self, knots: impl Iterator<Item = usize>) -> Span {
        knots.map(|knot| Span::only(self.nodes[knot])).fold(Span::EMPTY, Span::hull)
    }

    /// The logarithm of the states that each knot of a strip stands for, by the trapezoid rule.
    pub fn log_measures(&self, place: usize) -> impl Iterator<Item = f64> {
        let nodes = &self.nodes[self.of_strip(place)];
        (0..nodes.len()).map(move |knot| {
            let before = if knot > 0 { nodes[knot - 1] } else { nodes[0] - 1 };
            let after = nodes.get(knot + 1).copied().unwrap_or(nodes[knot] + 1);
            self.strips[place].log_measure() + log((after - before) as f64 / 2.0)
        })
    }

    /// Sets the ways to finish from those of the next boundary.
    pub fn sum_over(&mut self, next: &Self, wirings: &mut Wirings, budget: &Budget) -> Result<()> {
        let mut sums = filled(LogSum::EMPTY, self.nodes.len())?;
        self.each_term(
            (0..self.strips.len()).map(|place| (place, self.of_strip(place))),
            next,
            wirings,
            budget,
            #[inline(always)]
            |term| sums[term.from].add(term.log),
        )?;
        self.logs.iter_mut().zip(sums).for_each(|(log, sum)| *log = sum.log());
        (0..self.strips.len()).try_for_each(|place| self.guess_missing_values(place))?;
        for (knot, slope) in self.slopes.iter_mut().enumerate().skip(1) {
            let rise =
                (self.logs[knot] - self.logs[knot - 1]) / (self.nodes[knot] - self.nodes[knot - 1]) as f64;
            *slope = if rise.is_finite() { rise } else { 0.0 };
        }
        Ok(())
    }

    /// Calls `visit` with every term of some knots. They come with the place of their strip.
    #[inline]
    pub fn each_term(
        &self,
        knots: impl Iterator<Item = (usize, Range<usize>)>,
        next: &Self,
        wirings: &mut Wirings,
        budget: &Budget,
        mut visit: impl FnMut(Term),
    ) -> Result<()> {
        let log_measures = collected(next.strips.iter().map(Strip::log_measure))?;
        for (place, knots) in knots {
            let (width, first, own) = (self.strips[place].width, knots.start, &self.nodes[knots]);
            let nodes = Span::new(own[0], own[own.len() - 1]);
            let mut terms = 0;
            wirings.start(width, next.log_rising_factor);
            // A term across reads the ways to the next width too, which come next.
            let mut last = (0, 0.0);
            let mut log_wirings = |width: i64, apart: i64| {
                if last.0 != width {
                    last = (width, wirings.quick(width, apart));
                }
                last.1
            };
            for next_place in with_widths(&next.strips, next_widths(width)) {
                let to = &next.strips[next_place];
                if to.nodes.least <= nodes.most - width && nodes.least - width < to.nodes.most + to.gaps[1] {
                    let log_ways = log_wirings(to.width, to.gaps[1]);
                    next.read_along(
                        next_place,
                        own,
                        -width,
                        #[inline(always)]
                        |from, to, log| {
                            visit(Term {
                                from: first + from,
                                to,
                                along: Some(next_place),
                                log: log_ways + log_measures[next_place] + log,
                            });
                        },
                    );
                    next.read_across(
                        next_place,
                        width,
                        own,
                        &mut log_wirings,
                        #[inline(always)]
                        |term| visit(Term { from: first + term.from, ..term }),
                    );
                    terms += own.len();
                }
            }
            budget.spend(WORK_PER_SEARCH_TERM * terms as f64)?;
        }
        Ok(())
    }

    /// Calls `visit` with the place of each of `nodes` that is on a strip once it is shifted, with that point, and with
    /// the value there.
    #[inline]
    fn read_along(
        &self,
        place: usize,
        nodes: &[i64],
        shift: i64,
        mut visit: impl FnMut(usize, Between, f64),
    ) {
        let (all, readable) = (self.of_strip(place), self.extents[place].nodes.shifted(-shift));
        let skipped = nodes.partition_point(|&nodes| nodes < readable.least);
        let Some(first) = nodes.get(skipped) else { return };
        let mut knot = all.start
            + if skipped > 0 { 0 } else { self.nodes[all].partition_point(|&own| own < first + shift) };
        for (from, &nodes) in (skipped..).zip(&nodes[skipped..]) {
            if nodes > readable.most {
                return;
            }
            while self.nodes[knot] < nodes + shift {
                knot += 1;
            }
            let short = self.nodes[knot] - nodes - shift;
            let before = knot - usize::from(short > 0);
            let part = short as f64 / (self.nodes[knot] - self.nodes[before]).max(1) as f64;
            visit(
                from,
                Between { knots: [knot, before], part },
                self.logs[knot] - self.slopes[knot] * short as f64,
            );
        }
    }

    /// Where few nodes are left below a level, the total decides its width, and the best one lies between two
    /// strips. Those terms are on lines from each knot of one strip to the next wider one. `width` and `nodes` are
    /// those of the level above.
    fn read_across(
        &self,
        place: usize,
        width: i64,
        nodes: &[i64],
        mut log_wirings: impl FnMut(i64, i64) -> f64,
        mut visit: impl FnMut(Term),
    ) {
        let to @ Strip { gaps: [_, gap], .. } = self.strips[place];
        if to.shear != 1 || gap == 1 || to.width + gap > 2 * width {
            return;
        }
        let wider = self.strips[place..].iter().take_while(|strip| strip.width <= to.width + gap);
        for (other, _) in (place..).zip(wider).filter(|(_, strip)| strip.width > to.width) {
            let [log_ways, wider_log_ways] = [to.width, to.width + gap].map(|width| log_wirings(width, gap));
            // The lines that start too early for the first of `nodes`, or too late for the last, have no term.
            let own = &self.nodes[self.of_strip(place)];
            let skipped = own.partition_point(|start| start + width + gap <= nodes[0]);
            let starts = &own
                [skipped..own.partition_point(|start| start + width < nodes[nodes.len() - 1]).max(skipped)];
            let mut reached = 0;
            self.read_along(
                other,
                starts,
                gap,
                #[inline(always)]
                |start, end, log_at_end| {
                    let knots =
                        [self.starts[place] + skipped + start, end.knots[usize::from(end.part > 0.5)]];
                    let least = self.nodes[knots[0]] + width;
                    while nodes[reached] <= least {
                        reached += 1;
                    }
                    for from in (reached..nodes.len()).take_while(|&from| nodes[from] < least + gap) {
                        let part = (nodes[from] - least) as f64 / gap as f64;
                        let log = along(self.logs[knots[0]] + log_ways, log_at_end + wider_log_ways, part);
                        visit(Term { from, to: Between { knots, part }, along: None, log });
                    }
                },
            );
        }
    }

    /// Every knot is a possible state, even if no way on the grid leads on from it. Such a knot gets the value of a
    /// straight line through its neighbours. At an end that is the lower of two lines, since one neighbour may
    /// have lost its best way.
    fn guess_missing_values(&mut self, place: usize) -> Result<()> {
        let all = self.of_strip(place);
        let Self { nodes, logs, guesses, extents, .. } = self;
        let extent = &mut extents[place];
        extent.nodes = Span::EMPTY;
        let on_line = |logs: &[f64], knot: usize, one: usize, other: usize| {
            along(
                logs[one],
                logs[other],
                (nodes[knot] - nodes[one]) as f64 / (nodes[other] - nodes[one]) as f64,
            )
        };
        let Some(first) = all.clone().find(|&knot| logs[knot].is_finite()) else { return Ok(()) };
        let mut last = first;
        for known in first + 1..all.end {
            if logs[known].is_finite() {
                for knot in last + 1..known {
                    logs[knot] = on_line(logs, knot, last, known);
                    push(
                        guesses,
                        Guess { knot, neighbour: if knot - last < known - knot { last } else { known } },
                    )?;
                }
                last = known;
            }
        }
        *extent = Extent { knots: first..last + 1, nodes: Span::new(nodes[first], nodes[last]) };
        let reach = |gap: i64| gap.min(((gap as f64 * READ_TOWARDS_GUESS) as i64).max(PAD_NODES));
        if last >= first + 2 && first > all.start {
            let knot = first - 1;
            extent.nodes.least -= reach(nodes[first] - nodes[knot]);
            logs[knot] = on_line(logs, knot, first, first + 1).min(on_line(logs, knot, first + 1, first + 2));
            push(guesses, Guess { knot, neighbour: first })?;
        }
        if last >= first + 2 && last + 1 < all.end {
            let knot = last + 1;
            extent.nodes.most += reach(nodes[knot] - nodes[last]);
            logs[knot] = on_line(logs, knot, last, last - 1).min(on_line(logs, knot, last - 1, last - 2));
            push(guesses, Guess { knot, neighbour: last })?;
        }
        Ok(())
    }
}

/// The value a part of the way along a straight line. It is NaN or minus infinity if an end has no weight.
#[inline]
fn along(start: f64, end: f64, part: f64) -> f64 {
    start + (end - start) * part
}
