//! The knots of one boundary in a round of the search: the ways to finish from each, and its share of the count.
//!
//! The ways are sums of terms, which read the next boundary along straight lines between its knots. Shares are handed
//! down along those very terms, so that none can pass between two knots and vanish.

use std::ops::Range;

use libm::log;

use super::bounds::next_widths;
use super::grid::{Grid, Strip, with_widths};
use super::wirings::Wirings;
use crate::guide::budget::Budget;
use crate::guide::numeric::Span;
use crate::guide::numeric::logs::{LogSum, share};
use crate::guide::shape::State;
use crate::guide::tuning::WORK_PER_SEARCH_TERM;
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
    guesses: Vec<Guess>,
}

/// A knot that has no term, and whose value was guessed from those of its neighbours.
struct Guess {
    knot: usize,
    /// The nearest knot that has terms.
    neighbour: usize,
}

/// A point on the straight line between two knots.
#[derive(Clone, Copy)]
struct Between {
    knots: [usize; 2],
    /// How far it is from the first to the second, from 0 to 1.
    part: f64,
}

/// Some of the ways to finish from a knot, and where they pass the next boundary.
struct Term {
    from: usize,
    to: Between,
    log: f64,
}

impl Knots {
    /// Every knot has the logarithm `log_ending`.
    pub fn new(grid: &Grid, boundary: usize, strips: Vec<Strip>, log_ending: f64) -> Result<Self> {
        let mut starts = reserved(strips.len() + 1)?;
        let mut nodes = Vec::new();
        for strip in &strips {
            starts.push(nodes.len());
            grid.knots(boundary, strip).try_for_each(|knot| push(&mut nodes, knot))?;
        }
        starts.push(nodes.len());
        Ok(Self { strips, starts, logs: filled(log_ending, nodes.len())?, nodes, guesses: Vec::new() })
    }

    pub fn bytes(&self) -> f64 {
        let of_strips = self.strips.len() * 3 * (size_of::<Strip>() + size_of::<usize>());
        let of_knots = (self.nodes.capacity() + self.logs.len()) * size_of::<f64>();
        (3 * size_of::<Self>() + of_strips + of_knots) as f64
    }

    pub fn of_strip(&self, place: usize) -> Range<usize> {
        self.starts[place]..self.starts[place + 1]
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
        (0..self.strips.len()).try_for_each(|place| self.guess_missing_values(place))
    }

    /// Moves the share of each guessed knot to its neighbour, which can hand it on. Gives the sum of those shares.
    pub fn pass_on_guessed(&self, log_shares: &mut [f64]) -> f64 {
        let pass_on = |&Guess { knot, neighbour }: &Guess| {
            let mut sum = LogSum::EMPTY;
            sum.add(log_shares[knot]);
            sum.add(log_shares[neighbour]);
            log_shares[neighbour] = sum.log();
            share(log_shares[knot].min(0.0))
        };
        self.guesses.iter().map(pass_on).sum()
    }

    /// Takes their shares from the other knots.
    pub fn retain(&self, log_shares: &mut [f64], is_kept: impl Fn(State) -> bool) {
        for (place, &Strip { width, .. }) in self.strips.iter().enumerate() {
            for knot in self.of_strip(place) {
                if log_shares[knot] > f64::NEG_INFINITY && !is_kept(State { nodes: self.nodes[knot], width })
                {
                    log_shares[knot] = f64::NEG_INFINITY;
                }
            }
        }
    }

    /// The logarithms of the next boundary's shares. Those under `least` are not handed on.
    pub fn hand_down(
        &self,
        log_shares: &[f64],
        least: f64,
        next: &Self,
        wirings: &mut Wirings,
        budget: &Budget,
    ) -> Result<Vec<f64>> {
        let is_heavy = |&knot: &usize| log_shares[knot] > least;
        let heavy_part = |place: usize| {
            Some((place, self.of_strip(place).find(is_heavy)?..self.of_strip(place).rfind(is_heavy)? + 1))
        };
        let mut sums = filled(LogSum::EMPTY, next.nodes.len())?;
        let heavy = (0..self.strips.len()).filter_map(heavy_part);
        self.each_term(
            heavy,
            next,
            wirings,
            budget,
            #[inline(always)]
            |Term { from, to, log }| {
                let log_share = log_shares[from] + (log - self.logs[from]);
                if log_share > least {
                    sums[to.knots[0]].add_part(log_share, 1.0 - to.part);
                    if to.part > 0.0 {
                        sums[to.knots[1]].add_part(log_share, to.part);
                    }
                }
            },
        )?;
        collected(sums.into_iter().map(LogSum::log))
    }

    /// Calls `visit` with every term of some knots. They come with the place of their strip.
    #[inline]
    fn each_term(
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
            wirings.start(width);
            for next_place in with_widths(&next.strips, next_widths(width)) {
                let to = &next.strips[next_place];
                if to.nodes.least <= nodes.most - width && nodes.least - width < to.nodes.most + to.gaps[1] {
                    let log_ways = wirings.quick(to.width, to.gaps[1]) + log_measures[next_place];
                    next.read_along(
                        next_place,
                        own,
                        -width,
                        #[inline(always)]
                        |from, to, log| {
                            visit(Term { from: first + from, to, log: log_ways + log });
                        },
                    );
                    next.read_across(
                        next_place,
                        width,
                        own,
                        wirings,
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
        let Range { start: mut knot, end } = self.of_strip(place);
        let skipped = nodes.partition_point(|nodes| nodes + shift < self.nodes[knot]);
        for (from, &nodes) in nodes.iter().enumerate().skip(skipped) {
            while self.nodes[knot] < nodes + shift {
                knot += 1;
                if knot == end {
                    return;
                }
            }
            match self.nodes[knot] - nodes - shift {
                0 => visit(from, Between { knots: [knot; 2], part: 0.0 }, self.logs[knot]),
                short => {
                    let part = short as f64 / (self.nodes[knot] - self.nodes[knot - 1]) as f64;
                    let log = along(self.logs[knot], self.logs[knot - 1], part);
                    visit(from, Between { knots: [knot, knot - 1], part }, log);
                }
            }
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
        wirings: &mut Wirings,
        mut visit: impl FnMut(Term),
    ) {
        let to @ Strip { gaps: [_, gap], .. } = self.strips[place];
        if to.shear != 1 || gap == 1 || to.width + gap > 2 * width {
            return;
        }
        let wider = self.strips[place..].iter().take_while(|strip| strip.width <= to.width + gap);
        for (other, _) in (place..).zip(wider).filter(|(_, strip)| strip.width > to.width) {
            let [log_ways, wider_log_ways] =
                [to.width, to.width + gap].map(|width| wirings.quick(width, gap));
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
                        visit(Term { from, to: Between { knots, part }, log });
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
        let Self { nodes, logs, guesses, .. } = self;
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
        if last >= first + 2 && first > all.start {
            let knot = first - 1;
            logs[knot] = on_line(logs, knot, first, first + 1).min(on_line(logs, knot, first + 1, first + 2));
            push(guesses, Guess { knot, neighbour: first })?;
        }
        if last >= first + 2 && last + 1 < all.end {
            let knot = last + 1;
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
