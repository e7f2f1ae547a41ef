//! The guide of a qdd. All that is special to that kind stands in this folder.
//!
//! No entry passes a level of a qdd, so a shape is just its widths. They rise by doubling to one wide part
//! and fall again. That part can start on many levels and in many ways, and these peaks of weight nearly
//! tie. So a search over all states finds the strips that carry weight, and the table covers just those.

mod bounds;
mod fill;
mod grid;
mod knots;
mod layer;
mod periods;
mod rounds;
mod search;
mod shares;
mod slides;
mod stretches;
mod table;
mod wirings;

use std::ops::RangeInclusive;

use super::budget::Budget;
use super::fit::distance::{Fit, Tolerances};
use super::fit::trial_draws::Trials;
use super::shape::{EndWeights, Proposer};
use super::tuning::{MOST_QDD_TABLES, RESIDUAL_ERROR, TRIAL_DRAWS};
use crate::class::Levels;
use crate::support::error::Result;
use bounds::{Bounds, spare_nodes};
use search::{Round, Search};
use stretches::Stretches;
use table::Table;

/// For sizes that all have diagrams.
pub fn fit(
    levels: &Levels,
    sizes: &RangeInclusive<usize>,
    tolerances: Tolerances,
    budget: &Budget,
) -> Result<Fit> {
    let (ends, spare_nodes) = (&EndWeights::new(levels)?, spare_nodes(levels, sizes));
    let mut stretches = Stretches::new(levels, sizes)?;
    loop {
        let narrowed = stretches.narrow(levels)?;
        if narrowed.sizes().end() < sizes.end() {
            stretches.widen_all();
            continue;
        }
        let (bounds, slides) = (&Bounds::new(&narrowed, sizes)?, &stretches.slides()?);
        let search = Search { bounds, slides, spare_nodes, roots: levels.ends.roots, ends, budget };
        let found = search.run()?;
        let of_stretches = stretches.weights_left_out(&found)?;
        let left_out = of_stretches.iter().sum::<f64>() + found.dropped_weight();
        if left_out <= RESIDUAL_ERROR || left_out.is_nan() {
            return refine(&search, found, left_out, tolerances);
        }
        stretches.widen(&of_stretches, RESIDUAL_ERROR - found.dropped_weight());
    }
}

/// Makes finer and finer tables until one is good, or gives the last.
fn refine(search: &Search, mut found: Round, left_out: f64, tolerances: Tolerances) -> Result<Fit> {
    let mut refinements = 0;
    loop {
        let mut fit = judged_table(search, &found, left_out, refinements)?;
        let is_good = fit.settle(tolerances, refinements, search.budget)?;
        refinements += 1;
        if is_good || refinements == MOST_QDD_TABLES || tolerances.allows_few_proposals() {
            return Ok(fit);
        }
        found = search.finer(&found)?;
    }
}

/// The table of the states that a round kept, with its first trials.
fn judged_table(search: &Search, found: &Round, left_out: f64, refinements: u64) -> Result<Fit> {
    let table = Table::new(search, found, refinements)?;
    let left_out = match found.agrees_with(table.log_count()) {
        true => left_out + found.doubtful_weight() + table.flaws.left_out,
        false => 1.0,
    };
    let mut trials = Trials::new(search.bounds.vars(), refinements, None)?;
    trials.draw_up_to(TRIAL_DRAWS, &table, search.budget)?;
    let unseen_error = table.flaws.unseen_error;
    Ok(Fit::new(Box::new(table), trials, unseen_error, left_out))
}
