//! One level of the guide: the sum over its nodes and the next width, and a draw from that sum.

use super::band::coordinates;
use super::terms::{Hints, Step};
use super::thin::ThinLevel;
use crate::guide::log_wirings::recurrence::WiringRow;
use crate::guide::numeric::falling::log_binomial;
use crate::guide::numeric::peak_sum::{Care, Hint, Line};
use crate::guide::space::State;
use crate::support::error::Result;
use crate::support::stream::Stream;

pub struct Taken {
    pub next: State,
    /// The logarithm of the level's weight over the chance of drawing it.
    pub log_ratio: f64,
    /// The chance that the draw had of leaving the band below.
    pub outside: f64,
}

/// Room that steps use again and again.
#[derive(Default)]
pub struct Scratch {
    thin: ThinLevel,
    nodes: Line,
    inner: Inner,
}

#[derive(Default)]
struct Inner {
    widths: Line,
    wirings: WiringRow,
    values: Vec<f64>,
}

impl Step<'_> {
    pub fn log_sum(&self, state: State, hints: &mut Hints, scratch: &mut Scratch) -> Result<f64> {
        if scratch.thin.weigh(self, state, hints, &mut scratch.inner.values)? {
            return Ok(scratch.thin.log_sum());
        }
        self.scan_nodes(state, hints, self.care, scratch)?;
        scratch.nodes.log_sum()
    }

    /// `None` at a dead end.
    pub fn draw(
        &self,
        state: State,
        mut hints: Hints,
        scratch: &mut Scratch,
        stream: &mut Stream,
    ) -> Result<Option<Taken>> {
        if scratch.thin.weigh(self, state, &mut hints, &mut scratch.inner.values)? {
            let (next, log_chance, outside) = scratch.thin.draw(self, state, stream);
            let log_weight = self.log_weight(state, next, &mut scratch.inner.wirings);
            return Ok(Some(Taken { next, log_ratio: log_weight - log_chance, outside }));
        }
        let (skips, (least, most)) = (self.space.kind.skips_levels(), self.space.choices(self.level, state));
        let (mut nodes, mut log_chance, mut outside) = (least, 0.0, 0.0);
        let (first, last) = self.below.inside_x();
        if least != most {
            self.scan_nodes(state, &mut hints, self.care.for_draws(), scratch)?;
            let Some(drawn) = scratch.nodes.draw((state.nodes - last, state.nodes - first), stream)? else {
                return Ok(None);
            };
            (nodes, log_chance, outside) = (drawn.number, drawn.log_chance, drawn.outside);
        }
        self.scan_widths(state, nodes, &mut hints.found, self.care.for_draws(), &mut scratch.inner)?;
        let inside = if skips { self.below.inside_y(state.nodes - nodes) } else { (first, last) };
        let Some(drawn) = scratch.inner.widths.draw(inside, stream)? else { return Ok(None) };
        let next = State { nodes: state.nodes - nodes, width: drawn.number };
        // Where the next coordinate was not drawn, it is outside for certain or not at all.
        let [x, y] = coordinates(self.space, next);
        let (settled, (first, last)) = if skips { (x, (first, last)) } else { (y, self.below.inside_y(x)) };
        outside += drawn.outside + f64::from(least == most && (settled < first || last < settled));
        let log_weight = self.log_weight(state, next, &mut scratch.inner.wirings);
        Ok(Some(Taken { next, log_ratio: log_weight - log_chance - drawn.log_chance, outside }))
    }

    /// The true weight of a step.
    fn log_weight(&self, state: State, next: State, wirings: &mut WiringRow) -> f64 {
        let nodes = state.nodes - next.nodes;
        log_binomial(state.width, nodes)
            + wirings.precise(self.space.kind, state.width - nodes, nodes, next.width)
    }

    fn scan_nodes(
        &self,
        state: State,
        hints: &mut Hints,
        care: Care,
        Scratch { nodes, inner, .. }: &mut Scratch,
    ) -> Result<()> {
        let (mut peak, mut last, mut found_at_peak) = (f64::NEG_INFINITY, f64::NEG_INFINITY, hints.found);
        let mut found = hints.found;
        nodes.scan(self.space.choices(self.level, state), &mut hints.nodes, care, |taken| {
            // Far under the peak, a rough sum will do.
            let fall = if last.is_finite() { (peak - last).min(self.care.depth - 6.0) } else { 0.0 };
            self.scan_widths(
                state,
                taken,
                &mut found,
                Care { depth: self.care.depth - fall / 2.0, ..self.care },
                inner,
            )?;
            last = log_binomial(state.width, taken) + inner.widths.log_sum()?;
            if last > peak {
                (peak, found_at_peak) = (last, found);
            }
            Ok(last)
        })?;
        hints.found = found_at_peak;
        Ok(())
    }

    fn scan_widths(
        &self,
        state: State,
        taken: i64,
        found: &mut Hint,
        care: Care,
        inner: &mut Inner,
    ) -> Result<()> {
        let Inner { widths, wirings, values } = inner;
        let (span, nodes, passing) =
            (self.space.next_widths(self.level, state, taken), state.nodes - taken, state.width - taken);
        wirings.start(self.space.kind, passing, taken, span);
        let mut hint = Hint { centre: passing as f64 + found.centre * taken as f64, spread: found.spread };
        if self.space.kind.skips_levels() {
            let mut value = self.below.row(nodes, values)?;
            widths.scan(span, &mut hint, care, |width| Ok(wirings.quick(width) + value(width)))?;
        } else {
            widths.scan(span, &mut hint, care, |width| {
                Ok(wirings.quick(width) + self.below.row(width, values)?(nodes))
            })?;
        }
        if taken > 0 {
            *found = Hint { centre: (hint.centre - passing as f64) / taken as f64, spread: hint.spread };
        }
        Ok(())
    }
}
