//! The guide of the kinds that skip levels: a band of states around the mean shape, at a few knots.

mod band;
mod core;
mod draw;
mod node_law;
mod place;
mod step;
mod table;
mod thin;

use std::sync::Arc;

use super::budget::Budget;
use super::fit::distance::{Fit, Tolerances};
use super::fit::trial_draws::Trials;
use super::numeric::Span;
use super::numeric::moments::Normal;
use super::space::Space;
use super::tuning::{
    LEAST_TAIL, MOST_BAND_ROUNDS, MOST_LONG_SHARED_ROUNDS, MOST_SHARED_ROUNDS, RESIDUAL_ERROR, TRIAL_DRAWS,
};
use crate::support::error::Result;
use place::Fineness;
use table::Table;

/// For a table that serves each of several sizes on its own.
pub struct Sharing {
    /// Their decision nodes.
    pub starts: Span,
    /// At each boundary, the sum of the variances that the states of one size have.
    pub variances: Vec<f64>,
}

/// Makes tables until one is good, or gives the last. The first lies around `laws`, and each later one around
/// the trials of the one before. Past its edges a band is a parabola, so that is a step of Newton's method.
pub fn fit(
    space: Space,
    mut laws: Vec<Normal>,
    sharing: Option<&Sharing>,
    tolerances: Tolerances,
    budget: &Budget,
) -> Result<Fit> {
    let mut fineness = Fineness::first(space.vars(), tolerances.count_error.is_finite());
    let (space, mut round, mut refinements) = (Arc::new(space), 0, 0);
    let most_rounds = match sharing {
        None => MOST_BAND_ROUNDS,
        Some(_) if fineness.is_long => MOST_LONG_SHARED_ROUNDS,
        Some(_) => MOST_SHARED_ROUNDS,
    };
    loop {
        let table = Table::new(&space, &laws, sharing, fineness, budget)?;
        fineness = table.fineness;
        let mut trials = Trials::new(space.vars(), round, sharing.map(|sharing| sharing.starts))?;
        trials.draw_up_to(TRIAL_DRAWS, &table, budget)?;
        let unseen_error = table.unseen_error(&trials.states, budget)?.max(LEAST_TAIL);
        let left_out = table.weight_outside(&trials.states);
        let mut fit = Fit::new(Box::new(table), trials, unseen_error, left_out);
        round += 1;
        let is_placed = left_out <= RESIDUAL_ERROR;
        let is_good = fit.settle(tolerances, refinements, budget)?;
        if is_good || round == most_rounds || is_placed && tolerances.allows_few_proposals() {
            return Ok(fit);
        }
        if fit.overestimates_count() {
            fineness = fineness.safer();
            refinements += 1;
            continue;
        }
        laws.iter_mut()
            .zip(&fit.trials.states)
            .for_each(|(law, states)| *law = states.normal().unwrap_or(*law));
        if is_placed {
            fineness = fineness.finer();
            refinements += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::class::{Class, Levels};
    use crate::guide::peak::mean_shape;
    use crate::support::limits::Limits;
    use crate::support::work::Work;

    #[test]
    fn bands_in_the_wrong_place_are_found_and_moved() {
        let (levels, work) = (Levels::new(Class::new(32)).unwrap(), Work::new(1, None));
        let budget = &Budget::new(Limits::NONE, &work);
        let space = || Space::new(&levels, &(10_000..=10_000)).unwrap();
        let right = mean_shape(&levels, &space(), budget).unwrap().states;
        let mut wrong = right.clone();
        wrong[20].mean[0] += 14.0 * wrong[20].deviations(0.0)[0];
        let table = Table::new(&Arc::new(space()), &wrong, None, Fineness::first(32, true), budget).unwrap();
        let mut trials = Trials::new(32, 0, None).unwrap();
        trials.draw_up_to(TRIAL_DRAWS, &table, budget).unwrap();
        assert!(table.weight_outside(&trials.states) > 0.01);

        let [right, moved] =
            [right, wrong].map(|laws| fit(space(), laws, None, Tolerances::for_counts(32), budget).unwrap());
        assert!(moved.left_out <= RESIDUAL_ERROR);
        assert!((moved.log_count() - right.log_count()).abs() <= moved.count_error() + right.count_error());
    }
}
