//! Shapes, the weight of each of their steps, and what a table that proposes them must say.

use std::f64::consts::LN_2;
use std::sync::{Arc, OnceLock};

use libm::log;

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

/// The decision nodes with which a shape starts.
#[derive(Clone, Copy)]
pub enum Start {
    /// Those of any size, in proportion to its diagrams.
    ByWeight,
    With(i64),
}

/// A table that is only nearly right, so that its shapes have yet to be accepted.
pub trait Proposer: Send + Sync {
    /// Its own estimate of the logarithm of the count.
    fn log_count(&self) -> f64;

    /// Draws into an empty `shape`, and gives its residual: the logarithm of its exact weight over the chance of drawing
    /// it, less the table's own log count for the start. At a dead end the shape ends early, and its weight is 0.
    fn propose(&self, start: Start, shape: &mut Shape, stream: &mut Stream, work: &Work) -> Result<f64>;

    /// The values that it holds for a boundary.
    fn knots(&self, boundary: usize) -> usize;

    /// Its log count for one size.
    #[cfg(test)]
    fn log_count_with(&self, nodes: i64) -> f64;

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

/// So many roots for each entry miss an entry with a chance of under `exp(-50)`, so nearly every map is onto.
const ROOTS_TO_REACH_ALL: usize = 64;

/// The logarithms of the Stirling numbers `S(roots, 1)` to `S(roots, roots)`.
///
/// The recurrence runs on the ratios `S(n, k - 1) / S(n, k)`, which fit in a double where the numbers do not. For small
/// `k` even they vanish, and there `S(n, k)` is `k^n / k!`.
fn log_partitions(roots: usize) -> Result<Vec<f64>> {
    let (mut ratios, mut next) = (vec![0.0; roots + 1], vec![0.0; roots + 1]);
    for known in 1..roots {
        stop_if_asked()?;
        let first = known / (2 * ROOTS_TO_REACH_ALL) + 2;
        for ((width, pair), next) in
            (first as i32..).zip(ratios[first - 1..=known].windows(2)).zip(&mut next[first..])
        {
            *next = pair[1] * (f64::from(width) - 1.0 + pair[0]) / (f64::from(width) + pair[1]);
        }
        next[known + 1] = known as f64 + ratios[known];
        std::mem::swap(&mut ratios, &mut next);
    }
    let mut logs = next;
    logs[roots] = 0.0;
    for width in (1..roots).rev() {
        logs[width] = match width <= roots / ROOTS_TO_REACH_ALL {
            true => roots as f64 * log(width as f64) - log_factorial(width as i64),
            false => logs[width + 1] + log(ratios[width + 1]),
        };
    }
    logs.remove(0);
    Ok(logs)
}

#[cfg(test)]
mod tests {
    use super::super::numeric::logs::log_sum;
    use super::*;

    #[test]
    fn partitions_follow_their_recurrence() {
        let mut logs = vec![0.0];
        for roots in 1..=2000 {
            if roots < 140 || roots % 250 == 0 {
                let found = log_partitions(roots).unwrap();
                assert_eq!(found.len(), roots);
                assert!(found.iter().zip(&logs).all(|(found, log)| (found - log).abs() < 1e-8), "{roots}");
            }
            logs.push(0.0);
            for place in (1..roots).rev() {
                logs[place] = log_sum([logs[place - 1], logs[place] + log(place as f64 + 1.0)]);
            }
        }
    }
}
