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
mod rounds;
mod search;
mod stretches;
mod table;
mod wirings;

use std::ops::RangeInclusive;

use super::budget::Budget;
use super::fit::distance::{Fit, Tolerances};
use super::fit::trial_draws::Trials;
use super::shape::{EndWeights, Proposer};
use super::tuning::{EXTRA_MARGIN_STEP, FIRST_EXTRA_MARGIN, MOST_QDD_TABLES, RESIDUAL_ERROR, TRIAL_DRAWS};
use crate::class::Levels;
use crate::support::error::Result;
use bounds::{Bounds, spare_nodes};
use grid::Grid;
use search::{Round, Search};
use stretches::Middles;
use table::Table;

/// For sizes that all have diagrams.
pub fn fit(
    levels: &Levels,
    sizes: &RangeInclusive<usize>,
    tolerances: Tolerances,
    budget: &Budget,
) -> Result<Fit> {
    let ends = &EndWeights::new(levels)?;
    let (mut extra_margin, mut earlier_left_out) = (FIRST_EXTRA_MARGIN, f64::INFINITY);
    loop {
        let middles = Middles::new(levels, sizes, extra_margin)?;
        extra_margin *= EXTRA_MARGIN_STEP;
        let narrowed = middles.narrow(levels)?;
        if narrowed.sizes().end() < sizes.end() {
            continue;
        }
        let search = Search { bounds: &Bounds::new(&narrowed, sizes)?, ends, budget };
        let found = search.run(spare_nodes(levels, sizes))?;
        let left_out = middles.weight_left_out(&found) + found.dropped_weight();
        if left_out <= RESIDUAL_ERROR {
            return refine(&search, found, left_out, tolerances);
        }
        // If the wide part slides freely, no margin holds it.
        if left_out > 1.0
            || left_out > std::mem::replace(&mut earlier_left_out, left_out) / EXTRA_MARGIN_STEP as f64
        {
            extra_margin = levels.vars();
        }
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
    let grid = Grid::new(search.bounds, found.coarseness);
    let table = Table::new(&grid, found, search.ends, search.budget)?;
    let left_out = match found.agrees_with(table.log_count()) {
        true => left_out + found.doubtful_weight() + table.flaws.left_out,
        false => 1.0,
    };
    let mut trials = Trials::new(search.bounds.vars(), refinements, None)?;
    trials.draw_up_to(TRIAL_DRAWS, &table, search.budget)?;
    let unseen_error = table.flaws.unseen_error;
    Ok(Fit::new(Box::new(table), trials, unseen_error, left_out))
}
