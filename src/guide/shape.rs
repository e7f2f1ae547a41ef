//! Shapes, the weight of each of their steps, and what a table that proposes them must say.

use std::f64::consts::LN_2;
use std::sync::{Arc, OnceLock};

use super::numeric::falling::log_factorial;
use crate::class::Levels;
use crate::support::error::Result;
use crate::support::memory::{check_room, get_or_make};
use crate::support::stream::Stream;
use crate::support::work::{Work, stop_if_asked};

/// The boundary above a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    /// The decision nodes still to come.
    pub nodes: i64,
    /// The entries of the frontier.
    pub width: i64,
}

/// The state at each boundary, from the roots to the terminals.
pub type Shape = Vec<State>;

/// A table that is only nearly right, so that its shapes have yet to be accepted.
pub trait Proposer: Send + Sync {
    /// Its own estimate of the logarithm of the count.
    fn log_count(&self) -> f64;

    /// Draws into an empty `shape`, and gives the logarithm of the shape's exact weight over the chance
    /// of drawing it. At a dead end the shape ends early, and its weight is 0.
    fn propose(&self, shape: &mut Shape, stream: &mut Stream, work: &Work) -> Result<f64>;

    /// The values that it holds for a boundary.
    fn knots(&self, boundary: usize) -> usize;

    /// Whether a proposal can pass a state.
    #[cfg(test)]
    fn has_value(&self, boundary: usize, state: State) -> bool;

    fn bytes(&self) -> f64;
}

/// The ways to attach the roots and the terminals.
#[derive(Clone)]
pub struct EndWeights {
    log_starts: Arc<OnceLock<Vec<f64>>>,
    /// The logarithm of the ways in which the last frontier becomes the terminals, and the roots get signs.
    pub log_ending: f64,
}

impl EndWeights {
    pub fn new(levels: &Levels) -> Result<Self> {
        let ends = levels.ends;
        check_room(3 * size_of::<f64>() * ends.roots)?;
        get_or_make(&levels.log_starts, || log_partitions(ends.roots))?;
        let log_ending = log_factorial(ends.terminals as i64) + ends.signs() as f64 * LN_2;
        Ok(Self { log_starts: levels.log_starts.clone(), log_ending })
    }

    /// The logarithm of the ways in which the roots make a first frontier of this width.
    pub fn log_start(&self, width: i64) -> f64 {
        self.log_starts.get().map_or(0.0, |logs| logs[width as usize - 1])
    }
}

/// The logarithms of the Stirling numbers `S(roots, 1)` to `S(roots, roots)`. Each is kept as a fraction
/// and a power of 2, since a logarithm in each step would take ten times as long.
fn log_partitions(roots: usize) -> Result<Vec<f64>> {
    let mut numbers = vec![(1.0, 0); roots];
    for known in 2..roots {
        stop_if_asked()?;
        for place in (1..known).rev() {
            let ((fewer, fewer_power), (same, power)) = (numbers[place - 1], numbers[place]);
            let (fraction, gain) =
                libm::frexp((place + 1) as f64 * same + libm::ldexp(fewer, fewer_power - power));
            numbers[place] = (fraction, power + gain);
        }
    }
    Ok(numbers.into_iter().map(|(fraction, power)| libm::log(fraction) + f64::from(power) * LN_2).collect())
}
