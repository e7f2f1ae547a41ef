//! The draw of one level: first its nodes, and then the width below it.
//!
//! Any law would do for these, as long as its chances are known, since the residual makes up for the difference. So each
//! part takes the quickest way that is close enough.

use libm::{exp, expm1, log};

use super::band::Band;
use super::node_law::Shortcut;
use super::step::{Guesses, Scratch, Step};
use crate::guide::log_wirings::saddle::Growth;
use crate::guide::numeric::Span;
use crate::guide::numeric::falling::{log_binomial, log_falling};
use crate::guide::numeric::poisson::reach;
use crate::guide::numeric::sums::Drawn;
use crate::guide::shape::State;
use crate::guide::tuning::{INNER_DEPTH, MOST_WIRED_AT_RANDOM, SKIP_SPREAD};
use crate::support::error::Result;
use crate::support::stream::Stream;

/// A shape as far as it is drawn.
pub struct Walk {
    pub state: State,
    /// The logarithm of its exact weight over its chance.
    pub log_ratio: f64,
    /// The table's value of the state, if the last level has looked it up.
    value: Option<f64>,
}

impl Walk {
    pub fn new(state: State, log_ratio: f64) -> Self {
        Self { state, log_ratio, value: None }
    }
}

impl Step<'_> {
    /// Takes the walk past this level. `None` at a dead end.
    pub fn draw(
        &self,
        Walk { state, mut log_ratio, value }: Walk,
        mut guesses: Guesses,
        shortcut: Shortcut,
        scratch: &mut Scratch,
        stream: &mut Stream,
    ) -> Result<Option<Walk>> {
        let mut allowed = Span::ALL;
        if let Shortcut::Skip(band) = shortcut
            && let Some([here, below]) = self.values_for_skip(band, state, value, &guesses, scratch)?
        {
            let chance_of_nodes = -expm1(below - here);
            if stream.fraction() >= chance_of_nodes {
                return Ok(Some(Walk { state, log_ratio: log_ratio + (here - below), value: Some(below) }));
            }
            (allowed.least, log_ratio) = (1, log_ratio - log(chance_of_nodes));
        }
        let choices = self.choices(state).overlap(allowed);
        let Some(taken) = self.draw_nodes(state, choices, &mut guesses, shortcut, scratch, stream)? else {
            return Ok(None);
        };
        let Some((width, of_width)) = self.draw_width(state, taken.number, guesses, scratch, stream)? else {
            return Ok(None);
        };
        let next = State { nodes: state.nodes - taken.number, width };
        log_ratio += log_binomial(state.width, taken.number) - taken.log_chance + of_width;
        Ok(self.space.allows(self.level + 1, next).then(|| Walk::new(next, log_ratio)))
    }

    /// `None` if their difference is so unlike the usual one that it may be an error of the table.
    #[inline]
    fn values_for_skip(
        &self,
        band: &Band,
        state: State,
        known: Option<f64>,
        guesses: &Guesses,
        scratch: &mut Scratch,
    ) -> Result<Option<[f64; 2]>> {
        let here = if known.is_some() { known } else { band.value_between_knots(state, scratch.row())? };
        let values = here.zip(self.below.value_between_knots(state, scratch.row())?);
        let is_usual = |&(here, below): &(f64, f64)| {
            here - below > guesses.nodes.centre / SKIP_SPREAD
                && here - below < guesses.nodes.centre * SKIP_SPREAD
        };
        Ok(values
            .filter(|values| is_usual(values) && self.space.allows(self.level + 1, state))
            .map(Into::into))
    }

    /// It moves the guess of the entries found to this state.
    fn draw_nodes(
        &self,
        state: State,
        choices: Span,
        guesses: &mut Guesses,
        shortcut: Shortcut,
        scratch: &mut Scratch,
        stream: &mut Stream,
    ) -> Result<Option<Drawn>> {
        if choices.len() <= 1 {
            return Ok((!choices.is_empty()).then_some(Drawn { number: choices.least, log_chance: 0.0 }));
        }
        let quadrature = self.quadrature().finer();
        if let Shortcut::Sums(foresight) = shortcut
            && let Some(sums) = foresight.at(state)
            && scratch.scan_nodes_on(&sums, state, choices, guesses, quadrature)?
        {
            return scratch.nodes.draw(stream);
        }
        let foreseen = if let Shortcut::Thin(foresight) = shortcut { foresight.at(state) } else { None };
        if let Some(law) = foreseen.or_else(|| Some(self.as_thin(state, choices, guesses)?.node_law())) {
            guesses.found.centre = law.found;
            return Ok(Some(law.draw(choices, guesses.nodes.centre, stream)));
        }
        self.scan_nodes(state, choices, guesses, quadrature, INNER_DEPTH, scratch)?;
        scratch.nodes.draw(stream)
    }

    /// The next width, and the logarithm of its exact wirings over its chance.
    fn draw_width(
        &self,
        state: State,
        taken: i64,
        mut guesses: Guesses,
        Scratch { inner, .. }: &mut Scratch,
        stream: &mut Stream,
    ) -> Result<Option<(i64, f64)>> {
        if taken == 0 {
            return Ok(self.below.has_value(state).then_some((state.width, 0.0)));
        }
        if guesses.is_thin
            && taken <= MOST_WIRED_AT_RANDOM
            && self.has_room_below(state, &guesses)
            && let Some(drawn) = draw_thin_width(self, state, taken, 1.0 - guesses.found.centre / 2.0, stream)
        {
            return Ok(Some(drawn));
        }
        self.scan_widths(state, taken, &mut guesses.found, self.quadrature().finer(), inner)?;
        Ok(inner.widths.draw(stream)?.map(|Drawn { number, log_chance }| {
            (number, inner.wirings.precise(self.space.kind, state.width - taken, taken, number) - log_chance)
        }))
    }
}

/// The next width, and the logarithm of its exact wirings over its chance. `None` if that would be too rough. About
/// the part `q` of the edges collide.
///
/// Wiring at random from `X` functions ends at `w'` in proportion to `A (X - passing) ... (X - w' + 1)`. So
/// `X - w'` should be the factor by which one more entry raises the ways below.
fn draw_thin_width(step: &Step, state: State, taken: i64, q: f64, stream: &mut Stream) -> Option<(i64, f64)> {
    let (from, r) = (state.width - taken, taken as f64);
    // The last term is half the skew, which puts the best straight line through few numbers.
    let (mean, variance) = (2.0 * r * (1.0 - q) + (q - 0.5), 2.0 * r * q * (1.0 - q));
    let near = from + (mean + 0.5) as i64;
    let [fewer, usual, more] = [near - 1, near, near + 1].map(step.below.smooth_row(state.nodes - taken));
    let (middle, bend) = (from as f64 + mean, more - 2.0 * usual + fewer);
    let unfound = exp((more - fewer) / 2.0 + bend * (middle - near as f64));
    let supply = middle + unfound - 0.5;
    let widest = supply as i64 - 2;
    let has_room = widest >= from + 2 * taken || widest as f64 >= middle + reach(variance);
    if !has_room || ((bend + 1.0 / unfound) * variance).abs() > step.fineness.draw_bend {
        return None;
    }
    let growth = Growth {
        kind: step.space.kind,
        from: from as usize,
        to: widest as usize,
        wired: 0,
        nodes: taken as usize,
    };
    let to = growth.wire_at_random(supply, stream, |_| ()) as i64;
    let log_ratio =
        log_falling(growth.free_pairs(supply), r) - log_falling(supply - from as f64, (to - from) as f64);
    Some((to, if to <= widest { log_ratio } else { f64::NEG_INFINITY }))
}
