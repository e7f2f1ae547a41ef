//! Where the weight of a kind that skips levels lies: the mean shape, and the deviations around it.
//!
//! No class with two peaks is known in these kinds, but that is not proved. So the climb starts from an even
//! profile, from one with its nodes near the roots and from one with its nodes near the terminals. If two of
//! them end on different tops that both have weight, the guide refuses.

mod climb;
mod rate;

use std::f64::consts::PI;

use super::budget::Budget;
use super::numeric::moments::Normal;
use super::space::Space;
use super::tuning::{FIRST_SOFTNESS, LAST_SOFTNESS, LIGHT_PEAK, MOST_TIGHTENINGS, SOFTNESS_STEP};
use crate::class::Levels;
use crate::support::error::{Result, refuse};
use crate::support::memory::{collected, try_collected};
use climb::Climber;

/// Its states have the law of the nodes to come and the width at each boundary.
pub fn mean_shape(levels: &Levels, space: &Space, budget: &Budget) -> Result<Climber> {
    let (vars, nodes) = (space.vars() as f64, space.nodes(0).most as f64);
    let leanings: [fn(f64) -> f64; 3] = [|_| 1.0, |depth| (1.0 - depth).powi(3), |depth| depth.powi(3)];
    let mut climbers = try_collected(leanings.into_iter().map(|leaning| {
        let weight = |level: usize| 1 + (f64::from(u16::MAX) * leaning((level as f64 + 0.5) / vars)) as u64;
        start(
            space,
            &levels.profile_like(
                nodes as usize + levels.ends.terminals,
                &collected((0..space.vars()).map(weight))?,
            )?,
        )
    }))?;
    // Stiff bounds stop Newton's method at every one that it meets, so they harden step by step.
    let mut softness = FIRST_SOFTNESS * nodes / vars;
    loop {
        softness = softness.max(LAST_SOFTNESS);
        climbers.iter_mut().try_for_each(|climber| climber.climb(space, softness, budget))?;
        climbers.sort_by(|one, other| other.rate.total_cmp(&one.rate));
        let best = climbers.remove(0);
        climbers.retain(|other| !is_near(&best, other));
        if softness == LAST_SOFTNESS {
            return within_bounds(only_heavy(best, &climbers)?, space, budget);
        }
        climbers.push(best);
        softness /= SOFTNESS_STEP;
    }
}

fn only_heavy(best: Climber, others: &[Climber]) -> Result<Climber> {
    if others.iter().any(|other| other.rate > best.rate - LIGHT_PEAK) {
        refuse!(NotUniform, "the shapes of this class gather around more than one mean");
    }
    Ok(best)
}

fn within_bounds(mut top: Climber, space: &Space, budget: &Budget) -> Result<Climber> {
    for _ in 0..MOST_TIGHTENINGS {
        if !top.tighten(space, LAST_SOFTNESS)? {
            break;
        }
        top.climb(space, LAST_SOFTNESS, budget)?;
    }
    Ok(top)
}

/// Within two deviations and a node, on every boundary.
fn is_near(best: &Climber, other: &Climber) -> bool {
    best.states.iter().zip(&other.states).all(|(best, other)| {
        (0..2)
            .all(|axis| (best.mean[axis] - other.mean[axis]).abs() <= 2.0 * best.deviations(0.0)[axis] + 1.0)
    })
}

/// A profile with widths like those of many levels with few nodes on each, which follow a sine.
fn start(space: &Space, profile: &[usize]) -> Result<Climber> {
    let total = profile.iter().sum::<usize>() as f64;
    let (scale, mut nodes, mut width) =
        ((total + (space.roots + space.terminals) as f64) / PI, total, space.roots as f64);
    let state = |&taken: &usize| {
        let (mean, taken) = ([nodes, width], taken as f64);
        nodes -= taken;
        let usual = scale * libm::sin((total - nodes + space.roots as f64) / scale);
        width = usual.min(width + taken).max(width - taken).min(nodes + space.terminals as f64).max(1.0);
        Normal { mean, covariance: [0.0; 3] }
    };
    Ok(Climber {
        states: collected(profile.iter().chain(&[0]).map(state))?,
        rate: f64::NEG_INFINITY,
        tightening: Vec::new(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::support::error::ErrorKind;

    #[test]
    fn a_second_top_is_refused_unless_it_is_light() {
        let top = |rate| Climber { states: Vec::new(), rate, tightening: Vec::new() };
        assert_eq!(
            only_heavy(top(0.0), &[top(-5.0)]).err().map(|error| error.kind()),
            Some(ErrorKind::NotUniform)
        );
        assert!(only_heavy(top(0.0), &[top(-500.0)]).is_ok());
    }
}
