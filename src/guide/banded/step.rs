//! One level of the table: the sum over its nodes and the next width.

use super::band::Band;
use super::place::Fineness;
use super::thin::ThinLevel;
use crate::guide::log_wirings::recurrence::WiringRow;
use crate::guide::numeric::Span;
use crate::guide::numeric::curve::Curve;
use crate::guide::numeric::falling::{log_binomial, log_factorial};
use crate::guide::numeric::sums::{PeakGuess, PeakSum, Quadrature};
use crate::guide::shape::State;
use crate::guide::space::Space;
use crate::guide::tuning::{
    INNER_DEPTH, LEAST_TERMS_FOR_CURVE, THIN_ROOM, THIN_STATE_BEND, WORK_PER_TABLE_TERM,
};
use crate::support::error::Result;

/// Where a level's terms peak.
#[derive(Clone, Copy)]
pub struct Guesses {
    pub nodes: PeakGuess,
    /// Its centre is the entries that are found for each node.
    pub found: PeakGuess,
    pub is_thin: bool,
}

/// The sums over the widths from one state, as a function of the nodes.
#[derive(Clone, Copy)]
pub struct Sums {
    pub curve: Curve,
    /// The entries that are found for each node.
    pub found: f64,
}

/// Room that steps use again and again.
#[derive(Default)]
pub struct Scratch {
    pub nodes: PeakSum,
    pub inner: Inner,
}

#[derive(Default)]
pub struct Inner {
    pub widths: PeakSum,
    pub wirings: WiringRow,
    row: Vec<f64>,
    terms: usize,
}

impl Scratch {
    /// The work of the sums since the last call.
    pub fn take_work(&mut self) -> f64 {
        WORK_PER_TABLE_TERM * std::mem::take(&mut self.inner.terms) as f64
    }

    pub fn row(&mut self) -> &mut Vec<f64> {
        &mut self.inner.row
    }

    /// Says whether the peak is where the curve holds, and if so moves the guesses there.
    #[inline]
    pub fn scan_nodes_on(
        &mut self,
        Sums { curve, found }: &Sums,
        state: State,
        choices: Span,
        guesses: &mut Guesses,
        quadrature: Quadrature,
    ) -> Result<bool> {
        let (mut peak, log_orders) = (guesses.nodes, log_factorial(state.width));
        let log_subsets = |taken: i64| log_orders - log_factorial(taken) - log_factorial(state.width - taken);
        self.nodes.scan(choices, &mut peak, quadrature, |taken| Ok(log_subsets(taken) + curve.at(taken)))?;
        if curve.covers(peak) {
            (guesses.nodes, guesses.found.centre) = (peak, *found);
        }
        Ok(curve.covers(peak))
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
    pub fn quadrature(&self) -> Quadrature {
        Quadrature { depth: self.depth, smooth_deviation: self.fineness.smooth_deviation }
    }

    /// The nodes that the level can take, as far as the band below has values.
    pub fn choices(&self, state: State) -> Span {
        let Span { least, most } = self.below.nodes();
        self.space.choices(self.level, state).overlap(Span::new(state.nodes - most, state.nodes - least))
    }

    fn next_widths(&self, state: State, taken: i64) -> Span {
        self.space.next_widths(self.level, state, taken).overlap(self.below.widths(state.nodes - taken))
    }

    /// Whether no bound is near the widths that can follow.
    pub fn has_room_below(&self, state: State, guesses: &Guesses) -> bool {
        let usual = guesses.nodes.centre;
        let (nodes, gain) =
            (state.nodes - (usual + 0.5) as i64, (usual * (guesses.found.centre - 1.0)) as i64);
        let room = (THIN_ROOM * (usual.sqrt() + 1.0)) as i64;
        let near = Span::only(state.width + gain).widened(room);
        self.space.widths_with(self.level + 1, nodes, near).overlap(self.below.widths(nodes)) == near
    }

    /// `None` if a bound is near, or if the terms bend more than `most_bend`.
    pub fn thin(&self, state: State, choices: Span, guesses: &Guesses, most_bend: f64) -> Option<ThinLevel> {
        let usual = [guesses.nodes.centre, guesses.nodes.centre * (2.0 - guesses.found.centre)];
        let new = || ThinLevel::new(self.space.kind, self.below, state, choices, usual, most_bend);
        self.has_room_below(state, guesses).then(new).flatten()
    }

    pub fn as_thin(&self, state: State, choices: Span, guesses: &Guesses) -> Option<ThinLevel> {
        if guesses.is_thin { self.thin(state, choices, guesses, THIN_STATE_BEND) } else { None }
    }

    /// It moves the guesses to this state's peak, unless the level is thin.
    pub fn log_sum(&self, state: State, guesses: &mut Guesses, scratch: &mut Scratch) -> Result<f64> {
        let choices = self.choices(state);
        if let Some(thin) = self.as_thin(state, choices, guesses) {
            scratch.inner.terms += ThinLevel::TERMS;
            return Ok(thin.log_sum());
        }
        let mut moved = *guesses;
        self.scan_nodes(state, choices, &mut moved, self.quadrature(), self.depth, scratch)?;
        *guesses = if guesses.is_thin { *guesses } else { moved };
        Ok(scratch.nodes.log_sum())
    }

    /// The sums over the widths change smoothly with the nodes, so a few of them may give the rest. The curve goes through
    /// the points of `like`, if that is given.
    pub fn fit_sums(
        &self,
        state: State,
        choices: Span,
        guesses: &Guesses,
        like: Option<&Curve>,
        depth: f64,
        inner: &mut Inner,
    ) -> Result<Option<Sums>> {
        let (quadrature, mut found_near_peak) = (Quadrature { depth, ..self.quadrature() }, None);
        let sum = |taken: i64| {
            let mut found = guesses.found;
            found.deviation *= ((taken as f64 + 1.0) / (guesses.nodes.centre + 1.0)).sqrt();
            self.scan_widths(state, taken, &mut found, quadrature, inner)?;
            found_near_peak = found_near_peak.or((taken > 0).then_some(found.centre));
            Ok(inner.widths.log_sum())
        };
        let curve = match like {
            Some(like) => like.alike(choices, sum)?,
            None => Curve::fit(choices, guesses.nodes, self.fineness.curve_error, sum)?,
        };
        Ok(curve.map(|curve| Sums { curve, found: found_near_peak.unwrap_or(guesses.found.centre) }))
    }

    pub fn scan_nodes(
        &self,
        state: State,
        choices: Span,
        guesses: &mut Guesses,
        outer: Quadrature,
        inner_depth: f64,
        scratch: &mut Scratch,
    ) -> Result<()> {
        if let Some(sums) = self.fit_sums(state, choices, guesses, None, inner_depth, &mut scratch.inner)?
            && scratch.scan_nodes_on(&sums, state, choices, guesses, outer)?
        {
            return Ok(());
        }
        let Scratch { nodes, inner } = scratch;
        let (mut peak, mut found, found_at_peak) = (f64::NEG_INFINITY, guesses.found, &mut guesses.found);
        let mut last = peak;
        nodes.scan(choices, &mut guesses.nodes, outer, |taken| {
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

    pub fn scan_widths(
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
