//! One level of the table: the sum over its nodes and the next width, and a draw from that sum.

use super::band::Band;
use super::place::Fineness;
use super::thin::ThinLevel;
use crate::guide::log_wirings::recurrence::WiringRow;
use crate::guide::numeric::Span;
use crate::guide::numeric::curve::Curve;
use crate::guide::numeric::falling::log_binomial;
use crate::guide::numeric::sums::{Drawn, PeakGuess, PeakSum, Quadrature};
use crate::guide::shape::State;
use crate::guide::space::Space;
use crate::guide::tuning::{
    INNER_DEPTH, LEAST_TERMS_FOR_CURVE, MOST_WIRED_AT_RANDOM, THIN_ROOM, THIN_STATE_BEND, WORK_PER_TABLE_TERM,
};
use crate::support::error::Result;
use crate::support::stream::Stream;

/// Where a level's terms peak.
#[derive(Clone, Copy)]
pub struct Guesses {
    pub nodes: PeakGuess,
    /// Its centre is the entries that are found for each node.
    pub found: PeakGuess,
    pub is_thin: bool,
}

/// Room that steps use again and again.
#[derive(Default)]
pub struct Scratch {
    nodes: PeakSum,
    inner: Inner,
}

#[derive(Default)]
struct Inner {
    widths: PeakSum,
    wirings: WiringRow,
    row: Vec<f64>,
    terms: usize,
}

impl Scratch {
    /// The work of the sums since the last call.
    pub fn take_work(&mut self) -> f64 {
        WORK_PER_TABLE_TERM * std::mem::take(&mut self.inner.terms) as f64
    }
}

#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub space: &'a Space,
    pub level: usize,
    pub below: &'a Band,
    /// Terms this far under the peak, in the logarithm, are left out.
    pub depth: f64,
    pub fineness: Fineness,
}

impl Step<'_> {
    fn quadrature(&self) -> Quadrature {
        Quadrature { depth: self.depth, smooth_deviation: self.fineness.smooth_deviation }
    }

    /// The nodes that the level can take, as far as the band below has values.
    fn choices(&self, state: State) -> Span {
        let Span { least, most } = self.below.nodes();
        self.space.choices(self.level, state).overlap(Span::new(state.nodes - most, state.nodes - least))
    }

    fn next_widths(&self, state: State, taken: i64) -> Span {
        self.space.next_widths(self.level, state, taken).overlap(self.below.widths(state.nodes - taken))
    }

    /// `None` if a bound is near the widths that can follow, or if the terms bend more than `most_bend`.
    pub fn thin(&self, state: State, guesses: &Guesses, most_bend: f64) -> Option<ThinLevel> {
        let (usual, choices) = (guesses.nodes.centre, self.choices(state));
        let (nodes, gain) =
            (state.nodes - (usual + 0.5) as i64, (usual * (guesses.found.centre - 1.0)) as i64);
        let room = (THIN_ROOM * (usual.sqrt() + 1.0)) as i64;
        let near = Span::only(state.width + gain).widened(room);
        if self.space.widths_with(self.level + 1, nodes, near).overlap(self.below.widths(nodes)) != near {
            return None;
        }
        ThinLevel::new(
            self.space.kind,
            self.below,
            state,
            choices,
            [usual, usual * (2.0 - guesses.found.centre)],
            most_bend,
        )
    }

    fn as_thin(&self, state: State, guesses: &Guesses) -> Option<ThinLevel> {
        if guesses.is_thin { self.thin(state, guesses, THIN_STATE_BEND) } else { None }
    }

    /// It moves the guesses to this state's peak, unless the level is thin.
    pub fn log_sum(&self, state: State, guesses: &mut Guesses, scratch: &mut Scratch) -> Result<f64> {
        if let Some(thin) = self.as_thin(state, guesses) {
            scratch.inner.terms += ThinLevel::TERMS;
            return Ok(thin.log_sum());
        }
        let mut moved = *guesses;
        self.scan_nodes(state, &mut moved, self.quadrature(), self.depth, scratch)?;
        *guesses = if guesses.is_thin { *guesses } else { moved };
        Ok(scratch.nodes.log_sum())
    }

    /// The next state, and the logarithm of the level's exact weight over the chance of drawing it. `None` at
    /// a dead end.
    pub fn draw(
        &self,
        state: State,
        mut guesses: Guesses,
        scratch: &mut Scratch,
        stream: &mut Stream,
    ) -> Result<Option<(State, f64)>> {
        let (thin, Span { least, most }) = (self.as_thin(state, &guesses), self.choices(state));
        let (taken, log_chance) = match &thin {
            _ if least == most => (least, 0.0),
            Some(thin) => thin.draw_nodes(stream),
            None => {
                self.scan_nodes(state, &mut guesses, self.quadrature().finer(), INNER_DEPTH, scratch)?;
                let Some(drawn) = scratch.nodes.draw(stream)? else { return Ok(None) };
                (drawn.number, drawn.log_chance)
            }
        };
        let (width, of_width) = match thin
            .filter(|_| taken <= MOST_WIRED_AT_RANDOM)
            .and_then(|thin| thin.draw_width(self.below, taken, self.fineness.draw_bend, stream))
        {
            Some(drawn) => drawn,
            None => {
                let inner = &mut scratch.inner;
                self.scan_widths(state, taken, &mut guesses.found, self.quadrature().finer(), inner)?;
                let Some(Drawn { number, log_chance }) = inner.widths.draw(stream)? else { return Ok(None) };
                (
                    number,
                    inner.wirings.precise(self.space.kind, state.width - taken, taken, number) - log_chance,
                )
            }
        };
        let next = State { nodes: state.nodes - taken, width };
        Ok(self
            .space
            .allows(self.level + 1, next)
            .then(|| (next, log_binomial(state.width, taken) - log_chance + of_width)))
    }

    fn scan_nodes(
        &self,
        state: State,
        guesses: &mut Guesses,
        outer: Quadrature,
        inner_depth: f64,
        scratch: &mut Scratch,
    ) -> Result<()> {
        if self.scan_nodes_on_curve(state, guesses, outer, inner_depth, scratch)? {
            return Ok(());
        }
        let Scratch { nodes, inner } = scratch;
        let (mut peak, mut found, found_at_peak) = (f64::NEG_INFINITY, guesses.found, &mut guesses.found);
        let mut last = peak;
        nodes.scan(self.choices(state), &mut guesses.nodes, outer, |taken| {
            // Far under the peak, a rough sum will do.
            let depth = (inner_depth - (peak - last).max(0.0)).max(INNER_DEPTH / 2.0);
            self.scan_widths(state, taken, &mut found, Quadrature { depth, ..self.quadrature() }, inner)?;
            last = log_binomial(state.width, taken) + inner.widths.log_sum();
            if last > peak {
                (peak, *found_at_peak) = (last, found);
            }
            Ok(last)
        })
    }

    /// The sums over the widths change smoothly with the nodes, so a few of them may give the rest. Says whether they did.
    fn scan_nodes_on_curve(
        &self,
        state: State,
        guesses: &mut Guesses,
        outer: Quadrature,
        inner_depth: f64,
        Scratch { nodes, inner }: &mut Scratch,
    ) -> Result<bool> {
        let (choices, quadrature) =
            (self.choices(state), Quadrature { depth: inner_depth, ..self.quadrature() });
        let mut found_near_peak = None;
        let curve = Curve::fit(choices, guesses.nodes, self.fineness.curve_error, |taken| {
            let mut found = guesses.found;
            found.deviation *= ((taken as f64 + 1.0) / (guesses.nodes.centre + 1.0)).sqrt();
            self.scan_widths(state, taken, &mut found, quadrature, inner)?;
            found_near_peak = found_near_peak.or((taken > 0).then_some(found.centre));
            Ok(inner.widths.log_sum())
        })?;
        let Some(curve) = curve else { return Ok(false) };
        let mut peak = guesses.nodes;
        nodes.scan(choices, &mut peak, outer, |taken| {
            Ok(log_binomial(state.width, taken) + curve.at(taken))
        })?;
        if curve.covers(peak) {
            guesses.nodes = peak;
            guesses.found.centre = found_near_peak.unwrap_or(guesses.found.centre);
        }
        Ok(curve.covers(peak))
    }

    fn scan_widths(
        &self,
        state: State,
        taken: i64,
        found: &mut PeakGuess,
        quadrature: Quadrature,
        inner: &mut Inner,
    ) -> Result<()> {
        let Inner { widths, wirings, row, terms } = inner;
        let (span, passing) = (self.next_widths(state, taken), state.width - taken);
        wirings.start(self.space.kind, passing, taken, span);
        let mut guess = PeakGuess { centre: passing as f64 + found.centre * taken as f64, ..*found };
        let mut value = self.below.row(state.nodes - taken, row)?;
        let curve = match quadrature.terms(guess).min(span.len() as f64) > LEAST_TERMS_FOR_CURVE {
            true => Curve::fit(span, guess, self.fineness.curve_error, |width| Ok(value(width)))?,
            false => None,
        };
        let mut on_curve = guess;
        if let Some(curve) = &curve {
            widths
                .scan(span, &mut on_curve, quadrature, |width| Ok(wirings.quick(width) + curve.at(width)))?;
        }
        if curve.is_some_and(|curve| curve.covers(on_curve)) {
            guess = on_curve;
        } else {
            widths.scan(span, &mut guess, quadrature, |width| Ok(wirings.quick(width) + value(width)))?;
        }
        *terms += widths.terms();
        if taken > 0 {
            *found = PeakGuess { centre: (guess.centre - passing as f64) / taken as f64, ..guess };
        }
        Ok(())
    }
}
