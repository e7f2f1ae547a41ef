//! The guide with every state in its table. It is exact up to rounding, and needs no check.

use libm::{exp, log};

use super::budget::Budget;
use super::numeric::Span;
use super::numeric::falling::log_binomial;
use super::numeric::logs::{NEGLIGIBLE, log_sum};
use super::shape::{Shape, Start, State};
use super::space::Space;
use super::tuning::WORK_PER_WHOLE_TERM;
use crate::support::error::Result;
use crate::support::memory::{Grow, collected, filled, push, reserved, try_collected};
use crate::support::stream::Stream;

/// The states of one width at one boundary.
struct Row {
    fewest_nodes: i64,
    /// Of their completions.
    logs: Vec<f64>,
}

pub struct Whole {
    /// For each boundary, from its least width on.
    rows: Vec<Vec<Row>>,
    /// `log A` by the entries that pass, the nodes, and the entries found.
    wirings: Vec<Vec<Vec<f64>>>,
    pub log_count: f64,
    pub bytes: f64,
}

/// The states that a table needs: at each boundary, the nodes to come for each width.
pub struct Extent {
    spans: Vec<Vec<Span>>,
    /// For each number of passing entries, the most nodes of a level.
    most_nodes: Vec<i64>,
    terms: f64,
    pub bytes: f64,
}

impl Extent {
    /// `None` if the table would have more than so many terms.
    pub fn within(space: &Space, most_terms: f64) -> Result<Option<Self>> {
        let mut extent =
            Self { spans: reserved(space.vars() + 1)?, most_nodes: Vec::new(), terms: 0.0, bytes: 0.0 };
        let first = |width| space.nodes_with(0, width, space.nodes(0));
        let (mut above, mut terms) = (collected(space.widths(0).numbers().map(first))?, 0.0);
        for level in 0..space.vars() {
            let Span { least: narrowest, most: widest } = space.widths(level + 1);
            terms += 20.0 * (widest - narrowest) as f64;
            if terms > most_terms {
                return Ok(None);
            }
            let mut below = filled(Span::EMPTY, (widest - narrowest + 1) as usize)?;
            for (width, &span) in
                (space.widths(level).least..).zip(&above).filter(|(_, span)| !span.is_empty())
            {
                extent.bytes += 8.0 * (span.most - span.least) as f64 + 80.0;
                for (taken, next) in steps(space, level, width, span.most) {
                    terms += (span.most - span.least + 4) as f64 * next.len() as f64;
                    if terms > most_terms {
                        return Ok(None);
                    }
                    for reached in next.numbers().map(|width| (width - narrowest) as usize) {
                        below[reached] = below[reached].hull(span.shifted(-taken));
                    }
                    extent.note_level(width - taken, taken)?;
                }
            }
            for (width, span) in (narrowest..).zip(&mut below).filter(|(_, span)| !span.is_empty()) {
                *span = space.nodes_with(level + 1, width, *span);
            }
            extent.spans.push(std::mem::replace(&mut above, below));
        }
        extent.spans.push(above);
        let cells: f64 = extent.most_nodes.iter().map(|&nodes| ((nodes + 2) * (nodes + 7)) as f64).sum();
        extent.bytes += 8.0 * cells + 64.0 * extent.spans.iter().map(Vec::len).sum::<usize>() as f64;
        extent.terms = terms + 10.0 * cells;
        Ok((extent.terms <= most_terms).then_some(extent))
    }

    fn note_level(&mut self, passing: i64, nodes: i64) -> Result<()> {
        while self.most_nodes.len() <= passing as usize {
            push(&mut self.most_nodes, 0)?;
        }
        self.most_nodes[passing as usize] = self.most_nodes[passing as usize].max(nodes);
        Ok(())
    }
}

/// The nodes that a level can take from a width, each with the widths that can follow.
fn steps(space: &Space, level: usize, width: i64, most_nodes: i64) -> impl Iterator<Item = (i64, Span)> {
    let (Span { least, most }, next) = (space.level(level), space.widths(level + 1));
    let least = if space.kind.skips_levels() { least } else { least.max(width) };
    (least..=most.min(width).min(most_nodes)).map(move |taken| {
        let fewest = (width - taken).max(next.least).max(space.fewest_children(taken));
        (taken, Span::new(fewest, (width + taken).min(next.most)))
    })
}

impl Whole {
    pub fn new(space: &Space, extent: Extent, budget: &Budget) -> Result<Self> {
        let work = budget.work;
        budget.spend(WORK_PER_WHOLE_TERM * extent.terms)?;
        let wirings = try_collected(
            (0..).zip(&extent.most_nodes).map(|(passing, &nodes)| triangle(space, passing, nodes)),
        )?;
        let row = |span: &Span| {
            Ok(Row { fewest_nodes: span.least, logs: filled(space.ends.log_ending, span.len() as usize)? })
        };
        let rows = try_collected(extent.spans.iter().map(|spans| try_collected(spans.iter().map(row))))?;
        let mut whole = Self { rows, wirings, log_count: 0.0, bytes: extent.bytes };
        work.begin(space.vars() as u64);
        for level in (0..space.vars()).rev() {
            for place in 0..whole.rows[level].len() {
                work.advance(0)?;
                whole.rows[level][place].logs = whole.sums(space, level, place)?;
            }
            work.advance(1)?;
        }
        whole.log_count = log_sum(whole.first_states(space).map(|(_, log)| log));
        Ok(whole)
    }

    /// Each with the logarithm of its diagrams.
    fn first_states(&self, space: &Space) -> impl Iterator<Item = (State, f64)> {
        (space.widths(0).least..).zip(&self.rows[0]).flat_map(move |(width, row)| {
            let weighed =
                move |(nodes, log): (i64, &f64)| (State { nodes, width }, log + space.ends.log_start(width));
            (row.fewest_nodes..=i64::MAX).zip(&row.logs).map(weighed)
        })
    }

    /// Calls `visit` with each step from a row: the nodes taken, the next width, the step's log
    /// weight, the place in the row of the first state that can take it, and the values that those reach.
    fn each_step(
        &self,
        space: &Space,
        level: usize,
        width: i64,
        span: Span,
        mut visit: impl FnMut(State, f64, usize, &[f64]),
    ) {
        for (taken, widths) in steps(space, level, width, span.most) {
            let (subsets, wirings) =
                (log_binomial(width, taken), &self.wirings[(width - taken) as usize][taken as usize]);
            for next in widths.numbers() {
                let below = &self.rows[level + 1][(next - space.widths(level + 1).least) as usize];
                let from = below.fewest_nodes.max(span.least - taken);
                let to =
                    below.fewest_nodes.saturating_add(below.logs.len() as i64 - 1).min(span.most - taken);
                if from <= to {
                    let reached = &below.logs
                        [(from - below.fewest_nodes) as usize..=(to - below.fewest_nodes) as usize];
                    let log_weight = subsets + wirings[(next - width + taken) as usize];
                    visit(
                        State { nodes: from, width: next },
                        log_weight,
                        (from + taken - span.least) as usize,
                        reached,
                    );
                }
            }
        }
    }

    fn sums(&self, space: &Space, level: usize, place: usize) -> Result<Vec<f64>> {
        let (row, width) = (&self.rows[level][place], space.widths(level).least + place as i64);
        if row.logs.is_empty() {
            return Ok(Vec::new());
        }
        let span = Span::new(row.fewest_nodes, row.fewest_nodes + row.logs.len() as i64 - 1);
        let (mut peaks, mut sums) =
            (filled(f64::NEG_INFINITY, row.logs.len())?, filled(0.0, row.logs.len())?);
        self.each_step(space, level, width, span, |_, log_weight, first, reached| {
            for (peak, value) in peaks[first..].iter_mut().zip(reached) {
                *peak = if log_weight + value > *peak { log_weight + value } else { *peak };
            }
        });
        self.each_step(space, level, width, span, |_, log_weight, first, reached| {
            for ((sum, peak), value) in sums[first..].iter_mut().zip(&peaks[first..]).zip(reached) {
                if log_weight + value > peak - NEGLIGIBLE {
                    *sum += exp(log_weight + value - peak);
                }
            }
        });
        peaks.iter_mut().zip(sums).for_each(|(peak, sum)| *peak += log(sum));
        Ok(peaks)
    }

    pub fn draw(&self, space: &Space, start: Start, stream: &mut Stream) -> Result<Shape> {
        let is_wanted =
            |(state, _): &(State, f64)| !matches!(start, Start::With(nodes) if nodes != state.nodes);
        let first_states = || self.first_states(space).filter(is_wanted);
        let log_count = log_sum(first_states().map(|(_, log)| log));
        let mut weights = collected(first_states().map(|(_, log)| exp(log - log_count)))?;
        let mut states = collected(first_states().map(|(state, _)| state))?;
        let (mut state, mut shape) = (states[stream.pick(&weights, 1.0)], reserved(self.rows.len())?);
        shape.push(state);
        for level in 0..space.vars() {
            let row = &self.rows[level][(state.width - space.widths(level).least) as usize];
            let (total, span) =
                (row.logs[(state.nodes - row.fewest_nodes) as usize], Span::only(state.nodes));
            let most: i64 = steps(space, level, state.width, state.nodes).map(|(_, next)| next.len()).sum();
            weights.clear();
            states.clear();
            weights.grow(most as usize).and(states.grow(most as usize))?;
            self.each_step(space, level, state.width, span, |next, log_weight, _, reached| {
                if log_weight + reached[0] > total - NEGLIGIBLE {
                    weights.push(exp(log_weight + reached[0] - total));
                    states.push(next);
                }
            });
            state = states[stream.pick(&weights, weights.iter().sum())];
            shape.push(state);
        }
        Ok(shape)
    }
}

/// `log A` for up to so many nodes, by the recurrence of one node.
fn triangle(space: &Space, passing: usize, most_nodes: i64) -> Result<Vec<Vec<f64>>> {
    let mut rows = reserved(most_nodes as usize + 1)?;
    rows.push(vec![0.0]);
    for wired in 0..most_nodes as usize {
        let before: &Vec<f64> = &rows[wired];
        let term = |found: usize, new: usize| match found
            .checked_sub(new)
            .and_then(|had| Some((had, before.get(had)?)))
        {
            Some((had, log_ways)) => log_ways + log(space.kind.ways(new, passing + had, wired) as f64),
            None => f64::NEG_INFINITY,
        };
        rows.push(collected(
            (0..=2 * wired + 2).map(|found| log_sum([0, 1, 2].map(|new| term(found, new)))),
        )?);
    }
    Ok(rows)
}
