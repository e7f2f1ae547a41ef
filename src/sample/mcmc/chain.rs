//! A Metropolis chain on shapes, whose stationary law is their weight.

use super::bulge::{Slides, propose_rotation, propose_terminals};
use super::moves::{ENTRIES_ALONE, Softness, Transfer};
use super::shape::{Shape, Weighed};
use crate::class::Levels;
use crate::support::error::Result;
use crate::support::stream::Stream;
use crate::support::work::Work;

const MOST_CLIMBING_SWEEPS: usize = 400;
const TUNING_SWEEPS: usize = 24;

/// The chain's proposals, fitted to the shapes that it meets. They stay fixed while it samples.
#[derive(Clone, Debug)]
pub struct Tuning {
    softness: Softness,
    /// Each with its typical amount.
    transfers: Vec<(Transfer, f64)>,
    slides: Slides,
}

impl Tuning {
    fn refit(&mut self, state: &Weighed) {
        (self.softness, self.slides) = (Softness::at(state), Slides::at(state));
    }
}

#[derive(Clone)]
pub struct Chain<'a> {
    pub state: Weighed<'a>,
    pub tuning: Tuning,
}

impl<'a> Chain<'a> {
    pub fn new(levels: &'a Levels, shape: Shape) -> Self {
        let state = Weighed::new(levels, shape);
        let softness = Softness::at(&state);
        let with_amount = |transfer| (softness.spread(&transfer), transfer);
        let transfers = Transfer::hierarchy(&state)
            .into_iter()
            .map(with_amount)
            .map(|(amount, transfer)| (transfer, amount))
            .collect();
        Self { tuning: Tuning { softness, transfers, slides: Slides::at(&state) }, state }
    }

    /// Climbs to the mode, and fits the proposals to its surroundings.
    pub fn warm_up(&mut self, stream: &mut Stream, work: &Work) -> Result<()> {
        let (mut best, mut idle) = (self.state.log_weight(), 0);
        for _ in 0..MOST_CLIMBING_SWEEPS {
            work.advance(0)?;
            self.climb(stream);
            self.local_moves(stream);
            idle = if self.state.log_weight() > best + 1.0 { 0 } else { idle + 1 };
            best = best.max(self.state.log_weight());
            if idle == 3 {
                break;
            }
        }
        for (transfer, amount) in &mut self.tuning.transfers {
            *amount = 2.0 * self.tuning.softness.spread(transfer);
        }
        for sweep in 0..TUNING_SWEEPS {
            work.advance(0)?;
            self.tuning.refit(&self.state);
            // Amounts settle where two in five are accepted.
            let gain = 4.0 / (sweep as f64 + 4.0);
            self.block_moves(stream, [libm::exp(-0.8 * gain), libm::exp(1.2 * gain)]);
            self.local_moves(stream);
        }
        Ok(())
    }

    pub fn sweep(&mut self, stream: &mut Stream) {
        self.block_moves(stream, [1.0, 1.0]);
        self.local_moves(stream);
    }

    fn climb(&mut self, stream: &mut Stream) {
        let Self { state, tuning } = self;
        tuning.refit(state);
        for (transfer, typical) in &mut tuning.transfers {
            let last = climb_along(*typical, |amount| {
                let changed = transfer.propose(amount, &tuning.softness, state, stream);
                state.settle(changed, |gain| gain > 0.0)
            });
            *typical = last.unwrap_or((*typical / 4.0).max(tuning.softness.spread(transfer) / 4.0));
        }
        for &(level, typical) in &tuning.slides.starts {
            climb_along(typical, |amount| {
                let changed = tuning.slides.propose(level, amount, state);
                state.settle(changed, |gain| gain > 0.0)
            });
        }
    }

    /// Each typical amount changes by the first factor after a refusal, by the second otherwise.
    fn block_moves(&mut self, stream: &mut Stream, factors: [f64; 2]) {
        let Self { state, tuning } = self;
        for (transfer, typical) in &mut tuning.transfers {
            // Under 1, the typical amount is how often the transfer is worth trying.
            if stream.fraction() < *typical {
                let changed =
                    transfer.propose(draw_amount(*typical, stream), &tuning.softness, state, stream);
                let accepted = state.settle(changed, |gain| stream.accepts(gain));
                *typical = (*typical * factors[usize::from(accepted)]).max(0.1);
            }
        }
    }

    /// Moves between single levels. They connect the shapes that the blocks would miss.
    fn local_moves(&mut self, stream: &mut Stream) {
        let Self { state, tuning } = self;
        let vars = state.levels.vars();
        for level in (0..vars).chain(0..vars) {
            if let Some(transfer) = Transfer::from_level(level, state, stream) {
                let amount = draw_amount(2.0 * tuning.softness.spread(&transfer), stream);
                let changed = transfer.propose(amount, &tuning.softness, state, stream);
                state.settle(changed, |gain| stream.accepts(gain));
            }
        }
        if state.levels.kind.skips_levels() {
            self.sparse_moves(stream);
        } else if vars > 0 {
            self.bulge_moves(stream);
        }
    }

    /// Where most levels are empty, moves that start from a level mostly find nothing to move.
    /// These start from a node.
    fn sparse_moves(&mut self, stream: &mut Stream) {
        let Self { state, tuning } = self;
        let (vars, nodes) = (state.levels.vars(), state.shape.nodes.iter().sum::<usize>());
        let level_of_a_node = |shape: &Shape, stream: &mut Stream| {
            let mut before = stream.below(nodes as u64) as usize;
            shape
                .nodes
                .iter()
                .position(|&here| before.checked_sub(here).map(|rest| before = rest).is_none())
                .unwrap_or(0)
        };
        for _ in 0..if nodes <= vars { 4 * nodes.min(32) } else { 0 } {
            let (from, direction) = (level_of_a_node(&state.shape, stream), stream.below(6) as usize);
            let (to, direction) = if direction >= ENTRIES_ALONE {
                (level_of_a_node(&state.shape, stream), ENTRIES_ALONE)
            } else {
                let distance = libm::pow(vars as f64, stream.fraction()) as isize;
                (from.wrapping_add_signed(if stream.coin() { distance } else { -distance }), direction)
            };
            let Some(transfer) = Transfer::between(from, to, direction, vars) else { continue };
            // Hastings's correction: a fuller level is picked more often.
            let odds = if direction == ENTRIES_ALONE {
                1.0
            } else {
                (state.shape.nodes[to] + 1) as f64 / state.shape.nodes[from] as f64
            };
            let changed = transfer.propose(if to < from { 1 } else { -1 }, &tuning.softness, state, stream);
            state.settle(changed, |gain| stream.accepts(gain + libm::log(odds)));
        }
    }

    fn bulge_moves(&mut self, stream: &mut Stream) {
        let Self { state, tuning } = self;
        for &(level, typical) in tuning.slides.starts.iter().chain(&tuning.slides.starts) {
            let changed = tuning.slides.propose(level, draw_amount(typical, stream), state);
            state.settle(changed, |gain| stream.accepts(gain));
        }
        for _ in 0..8 {
            let changed = propose_rotation(state, stream);
            state.settle(changed, |gain| stream.accepts(gain));
        }
        if stream.coin() {
            let changed = propose_terminals(state);
            state.settle(changed, |gain| stream.accepts(gain));
        }
    }
}

/// Takes ever longer steps for as long as they gain weight, and gives the length of the last.
fn climb_along(typical: f64, mut gains: impl FnMut(isize) -> bool) -> Option<f64> {
    let first = typical.max(1.0) as isize;
    let mut amount = [first, -first].into_iter().find(|&amount| gains(amount))?;
    while gains(2 * amount) {
        amount *= 2;
    }
    Some(amount.abs() as f64)
}

/// Never 0, and as often negative as positive.
fn draw_amount(typical: f64, stream: &mut Stream) -> isize {
    let amount = 1 + (stream.fraction() * (2.0 * typical).max(1.1)) as isize;
    if stream.coin() { amount } else { -amount }
}
